//! The outcome of a run, as plain data.

mod baseline;
mod diagnostic;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

pub use baseline::Baseline;
pub use diagnostic::{Diagnostic, Edit, Note};

use crate::error::Error;
use crate::finding::{Code, Severity};

/// What was checked, and what was found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Report {
    /// The files that were checked, in the order of their paths.
    pub files: Vec<FileReport>,
    /// What could not be checked, and why.
    pub unchecked: Vec<Error>,
    /// The number of files in folders that were not taken for data sets.
    pub passed_over: usize,
    pub(crate) excluded: usize,
    pub(crate) denies_warnings: bool,
    /// Findings of the baseline that no longer occur.
    pub(crate) stale: usize,
}

/// What was found in one data set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FileReport {
    /// The file, as it was named to the checker.
    pub path: String,
    /// `part21`, `calls`, `plcslib-xml` or `part28`.
    pub format: &'static str,
    /// The number of instances.
    pub instances: usize,
    /// The number of business records of each template, faulty or not.
    pub templates: BTreeMap<String, usize>,
    /// The findings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The number of findings of each code that was allowed.
    pub suppressed: BTreeMap<Code, usize>,
    pub(crate) baselined: usize,
    /// The codes that kept checks from running, and that were allowed, lowered or accepted by a baseline.
    pub(crate) waived: BTreeSet<Code>,
    /// `None` for data that came from no file.
    pub(crate) origin: Option<PathBuf>,
}

/// The outcome of a run, from best to worst. The command's exit statuses 0, 1 and 2 stand for these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Everything was checked, and no error was found.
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
        self.diagnostics().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    /// Whether the data passes.
    pub fn verdict(&self) -> Verdict {
        if !self.unchecked.is_empty() {
            Verdict::Incomplete
        } else if self.diagnostics().any(|diagnostic| self.fails_on(diagnostic)) {
            Verdict::Failed
        } else {
            Verdict::Passed
        }
    }

    pub(crate) fn fails_on(&self, diagnostic: &Diagnostic) -> bool {
        self.denies_warnings || diagnostic.is_error()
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

    pub(crate) fn partly_checked(&self) -> impl Iterator<Item = &FileReport> {
        self.files.iter().filter(|file| !file.waived.is_empty())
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
