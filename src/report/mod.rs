//! The outcome of a run, as plain data.

mod baseline;
mod diagnostic;
pub mod format;
mod groups;
mod placed;
mod repair;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub use baseline::Baseline;
pub use diagnostic::{Diagnostic, Note};
pub use groups::{Example, Group};
pub use placed::{Found, PlacedFindings, extracts};
pub use repair::{Edit, Repair};

use crate::base::error::Error;
use crate::base::paths;
use crate::check::records::RuleCounts;
use crate::delivery::summary::Summary;
use crate::delivery::{RecordFile, Standing};
use crate::finding::{Applicability, Code, Severity};
use crate::record::Records;
use crate::table::RowsLeftOut;

/// What was checked, and what was found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Report {
    /// The files that were checked, in the order of their paths.
    pub files: Vec<FileReport>,
    /// What could not be checked, and why.
    pub unchecked: Vec<Error>,
    /// The number of files in folders and zips that were not taken for data sets.
    pub passed_over: usize,
    /// The paths of those files, in order.
    pub passed_over_paths: Vec<String>,
    /// The resolved paths of the zips in which every data set was checked.
    pub(crate) searched_zips: BTreeSet<PathBuf>,
    /// The SHA-256 of each zip whose members go by their own names, by its path, if digests were asked for.
    pub(crate) archives: BTreeMap<String, String>,
    /// The files that the delivery was held against, where it was. They have no findings.
    pub(crate) previous: Option<Vec<FileReport>>,
    /// The counts of each rule of a pack or a profile, over all files.
    pub(crate) rules: RuleCounts,
    pub(crate) excluded: usize,
    pub(crate) denies_warnings: bool,
    /// Findings of the baseline that no longer occur.
    pub(crate) stale: usize,
}

/// What was found in one data set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FileReport {
    /// The file, as it was named to the checker. A member of a zip of several files is `march.zip/a.stp`.
    pub path: String,
    /// `part21`, `calls`, `plcslib-xml`, `ap239e3-xml`, `domain-xml`, `part28`, `csv` or `xlsx`;
    /// for other workbooks `xls`, `xlsb` or `ods`. It is
    /// `sql` for the file of a rule over many records, which holds the findings of that rule that are on no record.
    pub format: &'static str,
    /// The number of instances.
    pub instances: usize,
    /// The number of business records of each template, faulty or not.
    pub templates: BTreeMap<String, usize>,
    /// The findings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The number of findings of each code that was allowed.
    pub suppressed: BTreeMap<Code, usize>,
    /// The findings, until [`Report::unpacked`] moves them to `diagnostics` for a caller of the library.
    pub(crate) findings: PlacedFindings,
    /// The counts of the rules that have met a record of this file.
    pub(crate) rules: RuleCounts,
    pub(crate) baselined: usize,
    pub(crate) rows_left_out: RowsLeftOut,
    /// The codes of the findings that kept checks from running, whatever became of those findings.
    pub(crate) gaps: BTreeSet<Code>,
    /// Those of the gaps that were errors, and were allowed, lowered or accepted by a baseline.
    pub(crate) waived: BTreeSet<Code>,
    /// The path by which a baseline knows it. `None` for data that came from no file.
    pub(crate) origin: Option<PathBuf>,
    /// Whether its text lies in a zip or a gzip, and so is not what the file on the disk holds.
    pub(crate) is_packed: bool,
    /// Of the bytes that `path` names, if digests were asked for.
    pub(crate) sha256: Option<String>,
    /// If they were asked for, and there is a schema to read the file by.
    pub(crate) records: Option<Records>,
}

/// The outcome of a run, from best to worst. The command's exit statuses 0, 1 and 2 stand for these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// No error was found. Files may have been passed over, or checked only in part.
    Passed,
    /// There is at least one error.
    Failed,
    /// Something could not be checked.
    Incomplete,
}

impl Report {
    /// The findings of all files.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.files.iter().flat_map(|file| &file.diagnostics)
    }

    /// The number of findings of one severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.files.iter().map(|file| file.count(severity)).sum()
    }

    /// Whether the data passes.
    pub fn verdict(&self) -> Verdict {
        if !self.unchecked.is_empty() {
            Verdict::Incomplete
        } else if self.files.iter().any(|file| self.verdict_on(file) == Verdict::Failed) {
            Verdict::Failed
        } else {
            Verdict::Passed
        }
    }

    /// Words and places every finding, which takes some twenty times the memory.
    pub(crate) fn unpacked(mut self) -> Self {
        for file in &mut self.files {
            file.diagnostics = std::mem::take(&mut file.findings).par_iter().map(Found::diagnostic).collect();
        }
        self
    }

    /// The findings of all files, in a report that is not unpacked.
    pub(crate) fn findings(&self) -> impl Iterator<Item = Found<'_>> + Clone {
        self.files.iter().flat_map(|file| file.findings.iter())
    }

    /// How many of them there are of each code and severity.
    pub(crate) fn counts(&self) -> BTreeMap<(Code, Severity), usize> {
        let counts = self.files.iter().flat_map(|file| file.findings.counts());
        totals(counts.map(|((code, severity, _), count)| ((code, severity), count)))
    }

    /// The files that were checked, without those of rules.
    pub(crate) fn data_files(&self) -> impl Iterator<Item = &FileReport> {
        self.files.iter().filter(|file| file.format != FileReport::OF_A_QUERY)
    }

    pub(crate) fn finding_count(&self) -> usize {
        self.files.iter().map(|file| file.findings.len()).sum()
    }

    pub(crate) fn fails_on(&self, severity: Severity) -> bool {
        self.denies_warnings || severity == Severity::Error
    }

    /// The number of findings that have a repair of one kind.
    pub(crate) fn repairable(&self, applicability: Applicability) -> usize {
        self.files.iter().map(|file| file.repairable(applicability)).sum()
    }

    /// The files that have a repair which is no less safe than `boldest`.
    pub(crate) fn repairable_paths(&self, boldest: Applicability) -> impl Iterator<Item = &str> {
        let repairable =
            self.files.iter().filter(move |file| file.repairable(Applicability::Safe) + file.repairable(boldest) > 0);
        repairable.map(|file| file.path.as_str())
    }

    pub(crate) fn instances(&self) -> usize {
        self.files.iter().map(|file| file.instances).sum()
    }

    pub(crate) fn baselined(&self) -> usize {
        self.files.iter().map(|file| file.baselined).sum()
    }

    pub(crate) fn templates(&self) -> BTreeMap<&str, usize> {
        totals(self.files.iter().flat_map(|file| &file.templates).map(|(name, count)| (name.as_str(), *count)))
    }

    pub(crate) fn suppressed(&self) -> BTreeMap<Code, usize> {
        totals(self.files.iter().flat_map(|file| &file.suppressed).map(|(code, count)| (*code, *count)))
    }

    /// Adds up the counts of the files for each of the rules in force.
    pub(crate) fn count_rules<'n>(&mut self, names: impl Iterator<Item = &'n str>) {
        names.for_each(|name| _ = self.rules.entry(name.to_owned()).or_default());
        for (name, count) in self.files.iter().flat_map(|file| &file.rules) {
            *self.rules.entry(name.clone()).or_default() += *count;
        }
    }

    /// The SHA-256 of each file and zip that was checked, by its path, if digests were asked for.
    pub(crate) fn digests(&self) -> BTreeMap<&String, &String> {
        let files = self.files.iter().filter_map(|file| Some((&file.path, file.sha256.as_ref()?)));
        self.archives.iter().chain(files).collect()
    }

    pub(crate) fn is_previous(&self, path: &str) -> bool {
        self.previous.iter().flatten().any(|file| file.path == path)
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary::of(&self.standing())
    }

    /// The records that stand, among the files whose records were read.
    pub(crate) fn standing(&self) -> Standing<'_> {
        let previous = self.previous.iter().flatten().map(|file| (file, false));
        let files = previous.chain(self.files.iter().map(|file| (file, true)));
        Standing::of(files.filter_map(|(file, is_new)| {
            Some(RecordFile { path: &file.path, is_new, records: file.records.as_ref()? })
        }))
    }

    pub(crate) fn verdict_on(&self, file: &FileReport) -> Verdict {
        let is_failed = |severity| self.fails_on(severity) && file.count(severity) > 0;
        if is_failed(Severity::Error) || is_failed(Severity::Warning) { Verdict::Failed } else { Verdict::Passed }
    }

    /// Whether a reader must be told that a file was checked only in part. Of a file that has failed, the findings
    /// say so, unless one of them was let pass.
    pub(crate) fn needs_caveat(&self, file: &FileReport) -> bool {
        file.is_partly_checked() && (self.verdict_on(file) == Verdict::Passed || !file.waived.is_empty())
    }

    pub(crate) fn files_with_caveat(&self) -> impl Iterator<Item = &FileReport> {
        self.files.iter().filter(|file| self.needs_caveat(file))
    }

    /// Whether a path that was not checked is known to lead to no file. Of a zip that was not searched, any member
    /// may still be there.
    pub(crate) fn is_gone(&self, path: &Path) -> bool {
        match paths::enclosing_file(path) {
            Some(zip) => self.searched_zips.contains(&paths::resolved(zip)),
            None => !path.exists(),
        }
    }

    pub(crate) fn of_file(file: FileReport) -> Self {
        Self { files: vec![file], ..Self::default() }
    }

    pub(crate) fn of_error(error: Error) -> Self {
        Self { unchecked: vec![error], ..Self::default() }
    }

    pub(crate) fn of_passed_over(paths: Vec<String>) -> Self {
        Self { passed_over: paths.len(), passed_over_paths: paths, ..Self::default() }
    }

    pub(crate) fn has_nothing_to_check(&self) -> bool {
        self.files.is_empty() && self.unchecked.is_empty()
    }

    /// Adds the report on other files of the same run.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.files.extend(other.files);
        self.unchecked.extend(other.unchecked);
        self.passed_over += other.passed_over;
        self.passed_over_paths.extend(other.passed_over_paths);
        self.searched_zips.extend(other.searched_zips);
        self.archives.extend(other.archives);
        self.excluded += other.excluded;
    }
}

impl FileReport {
    pub(crate) const OF_A_QUERY: &str = "sql";

    /// The number of findings that have a repair of one kind.
    pub(crate) fn repairable(&self, applicability: Applicability) -> usize {
        self.findings.counts().filter(|((.., repair), _)| *repair == Some(applicability)).map(|(_, count)| count).sum()
    }

    /// Of a file that was not looked into.
    pub(crate) fn empty() -> Self {
        Self {
            path: String::new(),
            format: "",
            instances: 0,
            templates: BTreeMap::new(),
            diagnostics: Vec::new(),
            suppressed: BTreeMap::new(),
            findings: PlacedFindings::default(),
            rules: RuleCounts::new(),
            baselined: 0,
            rows_left_out: RowsLeftOut::default(),
            gaps: BTreeSet::new(),
            waived: BTreeSet::new(),
            origin: None,
            is_packed: false,
            sha256: None,
            records: None,
        }
    }

    pub(crate) fn count(&self, severity: Severity) -> usize {
        let packed = self.findings.counts().filter(|((_, of, _), _)| *of == severity).map(|(_, count)| count);
        packed.sum::<usize>() + self.diagnostics.iter().filter(|found| found.severity == severity).count()
    }

    /// Whether something in it was not looked at, as when a library is not loaded or the file is cut short.
    pub fn is_partly_checked(&self) -> bool {
        !self.gaps.is_empty()
    }
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Incomplete => "incomplete",
        }
    }
}

/// Adds up the counts of each key.
pub fn totals<K: Ord>(counts: impl IntoIterator<Item = (K, usize)>) -> BTreeMap<K, usize> {
    let mut totals = BTreeMap::new();
    for (key, count) in counts {
        *totals.entry(key).or_default() += count;
    }
    totals
}
