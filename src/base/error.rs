//! Why something could not be checked. A fault in a data set is a finding, never an error.

use std::collections::HashSet;
use std::fmt;

use crate::base::text::{Location, Span, TextError};

/// Something could not be checked: an unreadable path, a broken library, schema or rule pack, or input past a limit.
#[derive(Debug, Clone)]
pub struct Error(Box<Detail>);

#[derive(Debug, Clone, Default)]
struct Detail {
    message: String,
    help: Option<String>,
    path: Option<String>,
    location: Option<Location>,
    /// Lines to be pasted, which follow the help.
    sample: Option<String>,
    is_malformed: bool,
    holds_no_table: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Detail { message: message.into(), ..Detail::default() }))
    }

    /// Gives an error in a text its path and line.
    pub(crate) fn of_text(cause: TextError, path: &str, text: &str) -> Self {
        let mut error = Self::new(cause.message).at(path, text, cause.span);
        error.0.help = cause.help;
        error
    }

    /// The slips in a text that was loaded all the same: the first few that differ, and a count of the rest.
    pub(crate) fn warnings(mut slips: Vec<TextError>, path: &str, text: &str) -> Vec<Self> {
        const MOST_SHOWN: usize = 5;
        let mut seen = HashSet::new();
        slips.sort_by_key(|slip| slip.span);
        slips.retain(|slip| seen.insert(slip.message.clone()));
        let rest = slips.split_off(MOST_SHOWN.min(slips.len()));
        let rest = (!rest.is_empty()).then(|| Self::new(format!("and {} more such slips", rest.len())).in_file(path));
        slips.into_iter().map(|slip| Self::of_text(slip, path, text)).chain(rest).collect()
    }

    /// Places the error in the text of a file.
    pub(crate) fn at(self, path: &str, text: &str, span: Span) -> Self {
        self.at_location(Location::of(path, text, span))
    }

    pub(crate) fn at_location(mut self, location: Location) -> Self {
        self.0.path = Some(location.path.clone());
        self.0.location = Some(location);
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, path: &str) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The file's own bytes are at fault. If it is a data set, that is an error in it, and no failure to check.
    pub(crate) fn malformed(mut self) -> Self {
        self.0.is_malformed = true;
        self
    }

    pub(crate) fn is_malformed(&self) -> bool {
        self.0.is_malformed
    }

    /// The file is sound, and no data set. That is an error only where it was asked for outright.
    pub(crate) fn holding_no_table(mut self) -> Self {
        self.0.holds_no_table = true;
        self
    }

    pub(crate) fn holds_no_table(&self) -> bool {
        self.0.holds_no_table
    }

    /// Any text from a file must have been made visible.
    pub(crate) fn with_sample(mut self, lines: String) -> Self {
        self.0.sample = Some(lines);
        self
    }

    pub(crate) fn sample(&self) -> Option<&str> {
        self.0.sample.as_deref()
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file at fault.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The place in that file.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.location(), self.path()) {
            (Some(at), _) => write!(out, "{}:{}:{}: {}", at.path, at.line, at.column, self.message()),
            (None, Some(path)) => write!(out, "{path}: {}", self.message()),
            (None, None) => out.write_str(self.message()),
        }
    }
}

impl std::error::Error for Error {}
