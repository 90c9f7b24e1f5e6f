//! One list of all that a pipeline must see: the findings, and the files that were not checked.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::path::Path;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use sha2::{Digest, Sha256};

use super::summary;
use crate::base::error::Error;
use crate::base::hex::hex;
use crate::base::paths;
use crate::base::text::Location;
use crate::base::visible::visible;
use crate::finding::Severity;
use crate::report::{Diagnostic, FileReport, Found, Report};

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

/// An entry before it is worded.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Unchecked(&'a Error),
    PartlyChecked(&'a FileReport),
    Found(Found<'a>),
    PassedOver(&'a str),
}

impl<'a> Item<'a> {
    /// What was not checked comes first, since some consumers show only the first few.
    pub fn all(report: &'a Report) -> impl Iterator<Item = Self> {
        Self::gaps(report).chain(report.findings().map(Self::Found))
    }

    pub fn gaps(report: &'a Report) -> impl Iterator<Item = Self> {
        report.unchecked.iter().map(Self::Unchecked).chain(report.files_with_caveat().map(Self::PartlyChecked))
    }

    /// These are no faults, so [`Self::all`] leaves them out, and each format gives them its own lowest rank.
    pub fn passed_over(report: &'a Report) -> impl Iterator<Item = Self> {
        report.passed_over_paths.iter().map(|path| Self::PassedOver(path))
    }

    pub fn with_entry<T>(self, visit: impl FnOnce(&Entry<'_>) -> T) -> T {
        match self {
            Self::Unchecked(error) => visit(&Entry::unchecked(error)),
            Self::PartlyChecked(file) => visit(&Entry::partly_checked(file)),
            Self::Found(found) => visit(&Entry::found(&found.diagnostic())),
            Self::PassedOver(path) => visit(&Entry::passed_over(path)),
        }
    }

    pub fn code(self) -> &'static str {
        match self {
            Self::Found(found) => found.head().code.name(),
            _ => self.with_entry(|entry| entry.code),
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Self::Found(found) => found.head().severity,
            _ => self.with_entry(|entry| entry.severity),
        }
    }

    fn path(self) -> &'a str {
        match self {
            Self::Unchecked(error) => Entry::unchecked(error).path,
            Self::PartlyChecked(file) => &file.path,
            Self::Found(found) => found.path(),
            Self::PassedOver(path) => path,
        }
    }

    fn identity(self) -> Cow<'a, str> {
        if let Self::Found(found) = self { found.identity() } else { "".into() }
    }
}

impl<'a> Entry<'a> {
    fn found(diagnostic: &'a Diagnostic) -> Self {
        Self {
            code: diagnostic.code.name(),
            severity: diagnostic.severity,
            path: &diagnostic.location.path,
            location: Some(&diagnostic.location),
            message: match diagnostic.location.cell_note() {
                Some(cell) => format!("{} ({cell})", diagnostic.message).into(),
                None => Cow::Borrowed(&diagnostic.message),
            },
            help: diagnostic.help.as_deref().map(Cow::Borrowed),
            diagnostic: Some(diagnostic),
        }
    }

    fn unchecked(error: &'a Error) -> Self {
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

    fn partly_checked(file: &'a FileReport) -> Self {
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

    /// The message, the related places and the help, each on a line, for a consumer that shows one text.
    pub fn full_text(&self, paths: &RelativePaths<'_>) -> String {
        let notes = self.diagnostic.into_iter().flat_map(|diagnostic| &diagnostic.related);
        let lines = std::iter::once(self.message.to_string())
            .chain(notes.map(|note| format!("{}: {}", paths.place(&note.location), note.message)))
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

/// Names files from the working directory, which in a pipeline is the root of the repository. A link there goes by the
/// name of the file that it leads to, since a service can show no line of a link.
pub struct RelativePaths<'a>(HashMap<&'a str, String>);

impl<'a> RelativePaths<'a> {
    pub fn new(report: &'a Report) -> Self {
        let (mut relative, folder) = (HashMap::default(), paths::working_directory());
        let others = Item::gaps(report).chain(Item::passed_over(report)).map(Item::path);
        let of_files = report.files.iter().flat_map(|file| file.findings.paths().chain([file.path.as_str()]));
        for path in of_files.chain(others) {
            relative.entry(path).or_insert_with(|| {
                let target = Some(paths::without_links(Path::new(path))).filter(|target| target.starts_with(&folder));
                let relative = paths::relative_to(&folder, target.as_deref().unwrap_or(Path::new(path)));
                if relative.is_empty() { ".".to_owned() } else { relative }
            });
        }
        Self(relative)
    }

    /// `path:line:column`
    pub fn place(&self, at: &Location) -> String {
        Location { path: self.of(&at.path).to_owned(), ..at.clone() }.to_string()
    }

    pub fn of<'p>(&'p self, path: &'p str) -> &'p str {
        self.0.get(path).map_or(path, String::as_str)
    }
}

/// An item, and its number among those of the same file, code and identity.
#[derive(Clone, Copy)]
pub struct Occurrence<'a> {
    pub item: Item<'a>,
    number: u32,
}

impl<'a> Occurrence<'a> {
    pub fn all(items: impl Iterator<Item = Item<'a>>, paths: &RelativePaths<'_>) -> impl Iterator<Item = Self> {
        // Counted by a hash of 96 bits, which makes an entry of 16 bytes.
        let mut counts: HashMap<[u32; 3], u32> = HashMap::default();
        items.map(move |item| {
            let key = (paths.of(item.path()), item.code(), item.identity());
            let [one, other] = [1, 2].map(|seed| FixedState::with_seed(seed).hash_one(&key));
            let count = counts.entry([one as u32, (one >> 32) as u32, other as u32]).or_default();
            *count += 1;
            Self { item, number: *count }
        })
    }

    /// A name of its own that outlasts a renumbering of its file.
    pub fn fingerprint(self, paths: &RelativePaths<'_>) -> String {
        let key = [paths.of(self.item.path()), "\0", self.item.code(), "\0", &self.item.identity()];
        let finding = key.iter().fold(Sha256::new(), Sha256::chain_update).finalize();
        hex(&Sha256::new().chain_update(finding).chain_update(u64::from(self.number).to_be_bytes()).finalize()[..16])
    }
}

/// At most `limit` of some items, in their order. Warnings give way to errors.
pub fn gravest<T>(items: impl IntoIterator<Item = T>, limit: usize, severity: impl Fn(&T) -> Severity) -> Vec<T> {
    let (mut kept, mut errors) = (Vec::new(), 0);
    for item in items {
        let is_error = severity(&item) == Severity::Error;
        if if is_error { errors < limit } else { kept.len() < limit } {
            errors += usize::from(is_error);
            kept.push(item);
        }
    }
    let mut room_for_warnings = 0..limit - errors;
    kept.retain(|item| severity(item) == Severity::Error || room_for_warnings.next().is_some());
    kept
}
