//! One list of all that a pipeline must see: the findings, and the files that were not checked.

use std::borrow::Cow;
use std::path::Path;

use foldhash::HashMap;
use sha2::{Digest, Sha256};

use super::summary;
use crate::error::Error;
use crate::finding::Severity;
use crate::report::{Diagnostic, FileReport, Report};
use crate::text::Location;
use crate::util::hex::hex;
use crate::util::paths;
use crate::util::visible::visible;

/// Stands where a code would, for a file that could not be checked.
pub const UNCHECKED: &str = "unchecked";
/// The same for a file on which some checks did not run.
pub const PARTLY_CHECKED: &str = "partly-checked";
/// The same for a file that was not taken for a data set, in the formats that can name it without a fault.
pub const PASSED_OVER: &str = "passed-over";

pub struct Entry<'a> {
    pub code: &'static str,
    pub severity: Severity,
    pub path: &'a str,
    pub location: Option<&'a Location>,
    pub message: Cow<'a, str>,
    pub help: Option<Cow<'a, str>>,
    pub diagnostic: Option<&'a Diagnostic>,
}

impl<'a> Entry<'a> {
    /// What was not checked comes first, since some consumers show only the first few.
    pub fn all(report: &'a Report) -> impl Iterator<Item = Self> {
        let gaps =
            report.unchecked.iter().map(Self::unchecked).chain(report.files_with_caveat().map(Self::partly_checked));
        gaps.chain(report.diagnostics().map(Self::found))
    }

    pub fn found(diagnostic: &'a Diagnostic) -> Self {
        Self {
            code: diagnostic.code.name(),
            severity: diagnostic.severity,
            path: &diagnostic.location.path,
            location: Some(&diagnostic.location),
            message: Cow::Borrowed(&diagnostic.message),
            help: diagnostic.help.as_deref().map(Cow::Borrowed),
            diagnostic: Some(diagnostic),
        }
    }

    pub fn unchecked(error: &'a Error) -> Self {
        Self {
            code: UNCHECKED,
            severity: Severity::Error,
            path: error.path().unwrap_or("."),
            location: error.location(),
            message: format!("not checked: {}", visible(error.message())).into(),
            help: error.help().map(visible),
            diagnostic: None,
        }
    }

    pub fn partly_checked(file: &'a FileReport) -> Self {
        Self {
            code: PARTLY_CHECKED,
            severity: Severity::Warning,
            path: &file.path,
            location: None,
            message: format!("checked only in part, because of {}", summary::gap_codes(file)).into(),
            help: None,
            diagnostic: None,
        }
    }

    /// This is no fault, so [`Self::all`] leaves it out, and each format gives it its own lowest rank.
    fn passed_over(path: &'a str) -> Self {
        Self {
            code: PASSED_OVER,
            severity: Severity::Warning,
            path,
            location: None,
            message: "passed over, since it was not taken for a data set".into(),
            help: None,
            diagnostic: None,
        }
    }

    pub fn all_passed_over(report: &'a Report) -> impl Iterator<Item = Self> {
        report.passed_over_paths.iter().map(|path| Self::passed_over(path))
    }

    /// The message, the related places and the help, each on a line, for a consumer that shows one text.
    pub fn full_text(&self) -> String {
        let notes = self.diagnostic.into_iter().flat_map(|diagnostic| &diagnostic.related);
        let lines = std::iter::once(self.message.to_string())
            .chain(notes.map(|note| format!("{}: {}", note.location, note.message)))
            .chain(self.help.iter().map(|help| format!("help: {help}")));
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// The related places that lie in other files than a finding, for a format that gives it one line. A reader finds
/// those of the same file by themselves.
pub fn places_elsewhere(diagnostic: &Diagnostic) -> String {
    let elsewhere = diagnostic.related.iter().filter(|note| note.location.path != diagnostic.location.path);
    elsewhere.map(|note| format!(" ({}: {})", note.location, note.message)).collect()
}

/// Names files from the working directory, which in a pipeline is the root of the repository.
#[derive(Default)]
pub struct RelativePaths<'a>(HashMap<&'a str, String>);

impl<'a> RelativePaths<'a> {
    pub fn of(&mut self, path: &'a str) -> &str {
        self.0.entry(path).or_insert_with(|| {
            let relative = paths::relative_to(&paths::working_directory(), Path::new(path));
            if relative.is_empty() { ".".to_owned() } else { relative }
        })
    }
}

/// Gives each entry a name of its own that outlasts a renumbering of its file.
#[derive(Default)]
pub struct Fingerprints(HashMap<[u8; 32], u64>);

impl Fingerprints {
    pub fn next(&mut self, entry: &Entry<'_>, relative_path: &str) -> String {
        let identity = entry.diagnostic.map_or("", |diagnostic| &diagnostic.identity);
        let finding: [u8; 32] = Sha256::digest([relative_path, entry.code, identity].join("\0")).into();
        let occurrence = self.0.entry(finding).or_default();
        *occurrence += 1;
        let digest = Sha256::new().chain_update(finding).chain_update(occurrence.to_be_bytes()).finalize();
        hex(&digest[..16])
    }
}

/// At most `limit` of some items, in their order. Warnings give way to errors.
pub fn gravest<T>(mut items: Vec<T>, limit: usize, severity: impl Fn(&T) -> Severity) -> Vec<T> {
    let errors = items.iter().filter(|item| severity(item) == Severity::Error).count();
    let mut room_for_warnings = limit.saturating_sub(errors);
    items.retain(|item| match severity(item) {
        Severity::Error => true,
        Severity::Warning if room_for_warnings == 0 => false,
        Severity::Warning => {
            room_for_warnings -= 1;
            true
        }
    });
    items.truncate(limit);
    items
}
