//! Repairing: the data sets of one file, inside whatever packs them.

mod choice;
mod diff;
pub mod passes;
mod survivors;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use super::front::{job, write_to};
use super::{Checker, Input, Outcome, Remark};
use crate::base::error::Error;
use crate::finding::{Applicability, Code};
use crate::report::format::summary::{counted, grouped};
use crate::source::{self, Source};
use passes::MOST_PASSES;

/// What [`Checker::fix`] repairs and writes. By default it makes the safe repairs, and writes the whole file.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct FixOptions {
    pub(crate) makes_unsafe_repairs: bool,
    pub(crate) is_diff: bool,
}

/// A file in which something was repaired.
#[derive(Default)]
pub struct Repaired {
    /// The whole file, packed as it was.
    pub bytes: Vec<u8>,
    /// Empty unless a diff was asked for.
    pub diff: Vec<u8>,
    /// What was repaired in each data set.
    pub remarks: Vec<Remark>,
    counts: BTreeMap<Code, usize>,
}

impl FixOptions {
    /// Also makes the repairs that are only the likeliest intent, which a person should confirm.
    pub fn unsafe_fixes(mut self) -> Self {
        self.makes_unsafe_repairs = true;
        self
    }

    /// Writes the changes as a unified diff, in place of the file.
    pub fn diff(mut self) -> Self {
        self.is_diff = true;
        self
    }

    pub(crate) fn boldest(&self) -> Applicability {
        if self.makes_unsafe_repairs { Applicability::Unsafe } else { Applicability::Safe }
    }
}

impl Checker {
    /// Writes one file or zip with its faults repaired, as `plcs fix --output` does. A file with nothing to repair is
    /// written as it is. The outcome is that of a check of the result.
    ///
    /// ```
    /// use plcs_validator::{Checker, Code, FixOptions, Input};
    ///
    /// let mut repaired = Vec::new();
    /// let checker = Checker::builder().build()?;
    /// let outcome = checker.fix(Input::path("examples/march.stp"), FixOptions::default().unsafe_fixes(), &mut repaired)?;
    ///
    /// assert!(outcome.repaired().any(|(code, _)| code == Code::NotASubclass));
    /// assert!(checker.check_bytes("march.stp", repaired).diagnostics().all(|found| found.code != Code::NotASubclass));
    /// # Ok::<(), plcs_validator::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the input is unreadable or cannot be packed again, or the writer fails.
    pub fn fix(&self, input: Input, options: FixOptions, out: impl Write + Send) -> Result<Outcome, Error> {
        job(|| {
            let repaired = match self.repair_input(&input, &options)? {
                Some(repaired) => repaired,
                None => Repaired { bytes: input.read(false)?, ..Repaired::default() },
            };
            let Repaired { bytes, diff, remarks, counts } = repaired;
            write_to(out, |out| out.write_all(if options.is_diff { &diff } else { &bytes }))?;
            let mut outcome = self.check_one(input.with_bytes(bytes));
            outcome.apply(self.baseline.clone());
            outcome.remarks.extend(remarks);
            Ok(Outcome { repaired: counts, ..outcome }.with_closing_remarks())
        })
    }

    fn check_one(&self, input: Input) -> Outcome {
        self.check_selection(self.select(vec![input], &[]), &[], false, &|_| {})
    }

    /// Checks one input and repairs it. Returns nothing if nothing was repaired.
    pub(crate) fn repair_input(&self, input: &Input, options: &FixOptions) -> Result<Option<Repaired>, Error> {
        let bytes = input.read(true).map_err(|error| error.in_file(&input.name))?;
        let report = self.check_one(input.with_bytes(bytes.clone())).report;
        self.repair(&input.name, bytes, &report.repairable_paths(options.boldest()).collect(), options)
    }

    /// `wanted` names the data sets in which a check has found something to repair. Returns nothing if nothing was
    /// repaired.
    pub(crate) fn repair(
        &self,
        name: &str,
        bytes: Vec<u8>,
        wanted: &BTreeSet<&str>,
        options: &FixOptions,
    ) -> Result<Option<Repaired>, Error> {
        let mut repaired = Repaired::default();
        let repacked = source::repack(name, bytes, wanted, &mut |name, bytes| {
            let text_of = |bytes| self.engine.tables.settings.settled(Source::from_unpacked(name, bytes)?);
            let old = options.is_diff.then(|| text_of(bytes.clone())).transpose()?;
            let Some(fixed) = passes::fix(self, name, bytes, options.boldest())? else { return Ok(None) };
            if let Some(old) = old {
                let new = text_of(fixed.bytes.clone())?;
                write_to(&mut repaired.diff, |out| diff::write(&old, &new, out))?;
            }
            let unfinished =
                fixed.is_unfinished.then(|| format!("{name} has had {MOST_PASSES} passes, and may need more."));
            let notes = [note(name, &fixed.repaired, options.is_diff)].into_iter().chain(unfinished);
            repaired.remarks.extend(notes.map(Remark::Aside));
            fixed.repaired.iter().for_each(|(code, count)| *repaired.counts.entry(*code).or_default() += count);
            Ok(Some(fixed.bytes))
        })?;
        Ok(repacked.map(|bytes| Repaired { bytes, ..repaired }))
    }
}

fn note(name: &str, repaired: &BTreeMap<Code, usize>, is_only_shown: bool) -> String {
    let by_code: Vec<String> = repaired.iter().map(|(code, count)| format!("{} {code}", grouped(*count))).collect();
    let verb = if is_only_shown { "Would repair" } else { "Repaired" };
    format!("{verb} {} in {name} ({}).", counted(repaired.values().sum(), "finding"), by_code.join(", "))
}
