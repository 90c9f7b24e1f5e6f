//! A finding as a user gets it: placed by line and column, and free of the file's text.

use std::fmt;
use std::sync::Arc;

use crate::finding::{Code, Finding, Severity};
use crate::source::Source;
use crate::text::{FileId, Location, Locator, Span};
use crate::util::visible::visible;

/// One fault in a data set.
///
/// In the texts, control characters that came from the file are spelt out. Paths and a fix's replacement are exact.
/// It displays as `path:line:column: severity[code]: message`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of fault.
    pub code: Code,
    /// Its weight, with the checker's settings applied.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to write instead.
    pub help: Option<String>,
    /// The text at fault.
    pub location: Location,
    /// The instance that holds that text: `#173`, or in XML a `uid` or `id`.
    pub instance: Option<String>,
    /// The business record, as a person names it: `product usage 'SORTIE-17'`.
    pub record: Option<String>,
    /// The template whose rule is broken.
    pub template: Option<String>,
    /// The parameter of that template.
    pub parameter: Option<String>,
    /// Other places that bear on the fault, such as the first use of a key.
    pub related: Vec<Note>,
    /// The repair, where it is known.
    pub fix: Option<Edit>,
    pub(crate) label: Option<String>,
    pub(crate) identity: String,
    pub(crate) users: Vec<Arc<str>>,
}

/// A remark on another place than the fault's own.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What is there.
    pub message: String,
    /// The place.
    pub location: Location,
}

/// A change to the text that removes a fault.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The text to replace. It is empty for an insertion.
    pub location: Location,
    /// What to write there.
    pub replacement: String,
}

impl Edit {
    /// What a menu of repairs calls this one.
    pub(crate) fn title(&self) -> String {
        let Location { line, column, end_line, end_column, .. } = self.location;
        match visible(&self.replacement) {
            text if text.is_empty() => "Remove it".to_owned(),
            text if (line, column) == (end_line, end_column) => format!("Insert {text}"),
            text => format!("Change to {text}"),
        }
    }
}

impl Diagnostic {
    /// Places the findings of one check, in one pass over each text. A [`FileId`] is an index into `texts`.
    pub(crate) fn locate_all(findings: Vec<Finding>, texts: &[&Source]) -> Vec<Self> {
        let mut spans = vec![Vec::new(); texts.len()];
        for (file, span) in findings.iter().flat_map(places) {
            spans[file.index()].push(span);
        }
        let locators: Vec<Locator<'_>> =
            texts.iter().zip(spans).map(|(source, spans)| Locator::new(&source.path, &source.text, spans)).collect();
        let locate = |file: FileId, span| locators[file.index()].locate(span);
        findings.into_iter().map(|finding| Self::new(finding, locate)).collect()
    }

    fn new(finding: Finding, locate: impl Fn(FileId, Span) -> Location) -> Self {
        let shown = |text: String| visible(&text).into_owned();
        let notes = finding.related.into_iter();
        Self {
            code: finding.code,
            severity: finding.severity,
            identity: shown(finding.identity.unwrap_or_else(|| finding.message.clone())),
            message: shown(finding.message),
            help: finding.help.map(shown),
            location: locate(finding.file, finding.span),
            instance: finding.instance.map(shown),
            record: finding.record.map(shown),
            template: finding.template.map(shown),
            parameter: finding.parameter.map(shown),
            related: notes
                .map(|note| Note { message: shown(note.message), location: locate(note.file, note.span) })
                .collect(),
            fix: finding.fix.map(|fix| Edit { location: locate(fix.file, fix.span), replacement: fix.replacement }),
            users: finding.users,
            label: finding.label.map(shown),
        }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

fn places(finding: &Finding) -> impl Iterator<Item = (FileId, Span)> {
    let fix = finding.fix.iter().map(|fix| (fix.file, fix.span));
    let related = finding.related.iter().map(|note| (note.file, note.span));
    std::iter::once((finding.file, finding.span)).chain(fix).chain(related)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}[{}]: {}", self.location, self.severity, self.code, self.message)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", visible(&self.path), self.line, self.column)
    }
}
