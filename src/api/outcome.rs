//! What a job gives back besides its output: all that a command would say on standard error, and its exit status.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::base::error::Error;
use crate::base::threads;
use crate::base::visible::visible;
use crate::finding::Code;
use crate::report::format::summary;
use crate::report::{Baseline, Report, Verdict};
use crate::source::Source;
use crate::table;

/// How a job went. Look at it before you rely on the output, which may be incomplete or empty.
#[derive(Debug)]
#[must_use]
pub struct Outcome {
    pub(crate) verdict: Verdict,
    /// Its findings are still packed.
    pub(crate) report: Report,
    pub(crate) errors: Vec<Error>,
    pub(crate) remarks: Vec<Remark>,
    pub(super) repaired: BTreeMap<Code, usize>,
    /// The path of the baseline that was applied to the report.
    pub(super) baseline: Option<PathBuf>,
}

/// One thing that a job has to say besides its output.
#[derive(Debug)]
pub enum Remark {
    /// A sentence that a quiet run leaves out.
    Aside(String),
    /// A sentence without which the output would pass for complete.
    Caveat(String),
    /// A heading, such as `Not carried`, and what the output lacks.
    LeftOut(&'static str, String),
    /// A part of the set-up that had no effect.
    OnSetup(String),
}

impl Outcome {
    /// The verdict that the command's exit status stands for.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// What could not be read or checked, and why. The job went on without it.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        self.errors.iter()
    }

    /// Sentences for a person on what was left out, not carried, passed over or repaired. Their wording may change.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.remarks.iter().map(|remark| match remark {
            Remark::Aside(line) | Remark::Caveat(line) | Remark::OnSetup(line) => line.clone(),
            Remark::LeftOut(heading, what) => format!("{heading}: {what}"),
        })
    }

    /// Each code whose findings [`Checker::fix`](crate::Checker::fix) has repaired, with their number.
    pub fn repaired(&self) -> impl Iterator<Item = (Code, usize)> {
        self.repaired.iter().map(|(code, count)| (*code, *count))
    }

    /// The files that were read, and their findings. Each finding is worded only now, which takes time and memory.
    pub fn into_report(self) -> Report {
        threads::run(None, || self.report.unpacked())
    }

    pub(super) fn of(report: Report) -> Self {
        let (verdict, errors) = (report.verdict(), report.unchecked.clone());
        Self { verdict, report, errors, remarks: Vec::new(), repaired: BTreeMap::new(), baseline: None }
    }

    /// Takes the findings that a baseline accepts out of the report of a check.
    pub(crate) fn apply(&mut self, baseline: Option<Baseline>) {
        let Some(baseline) = baseline else { return };
        self.baseline = Some(baseline.path.clone());
        baseline.apply(&mut self.report);
        self.verdict = self.report.verdict();
    }

    /// Adds what the closing lines of a check say, for a caller whose report may have none.
    pub(super) fn with_closing_remarks(mut self) -> Self {
        self.remarks.extend(summary::caveats(&self.report).into_iter().map(Remark::Caveat));
        self.remarks.extend(summary::remarks(&self.report).into_iter().map(Remark::Aside));
        self
    }

    /// Names the sheets on which no table was found, since their rows are not in the output.
    pub(super) fn note_sheets_passed_over(&mut self, sources: &[Source]) {
        let sheets: Vec<String> = sources.iter().flat_map(table::sheets_passed_over).collect();
        if !sheets.is_empty() {
            self.remarks.push(Remark::LeftOut("Passed over", format!("{}.", visible(&sheets.join(", ")))));
        }
    }
}
