//! A finding as a user gets it: placed by line and column, and free of the file's text.

use std::fmt;
use std::sync::Arc;

use super::repair::{Edit, Repair};
use crate::finding::{Applicability, Code, Finding, Severity};
use crate::source::Source;
use crate::text::{FileId, Location, Locator, Span};
use crate::util::visible::visible;

/// One fault in a data set.
///
/// In the texts, control characters that came from the file are spelt out. Paths and an edit's replacement are exact.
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
    /// The broken rule of a schema, such as `job.wr1`, or of a rule pack, such as `negative-usage`.
    pub rule: Option<String>,
    /// Other places that bear on the fault, such as the first use of a key.
    pub related: Vec<Note>,
    /// The repair, where it follows from the data and has at most 1,000 edits.
    pub repair: Option<Repair>,
    /// The edit of a repair that has only one.
    pub fix: Option<Edit>,
    /// Of the repair that `plcs fix` would make, however many edits it has.
    pub(crate) applicability: Option<Applicability>,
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

impl Diagnostic {
    /// Places the findings of one check, in one pass over each text. A [`FileId`] is an index into `texts`.
    pub(crate) fn locate_all(findings: Vec<Finding>, texts: &[&Source]) -> Vec<Self> {
        let mut spans = vec![Vec::new(); texts.len()];
        for (file, span) in findings.iter().flat_map(places) {
            spans[file.index()].push(span);
        }
        let locators: Vec<Locator<'_>> = texts.iter().zip(spans).map(|(source, spans)| source.locator(spans)).collect();
        let locate = |file: FileId, span| locators[file.index()].locate(span);
        findings.into_iter().map(|finding| Self::new(finding, locate)).collect()
    }

    fn new(finding: Finding, locate: impl Fn(FileId, Span) -> Location) -> Self {
        let shown = |text: String| visible(&text).into_owned();
        let notes = finding.related.into_iter();
        let repair = finding.patch.as_ref().and_then(|patch| Repair::of(patch, |span| locate(FileId::CURRENT, span)));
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
            rule: finding.rule.map(|rule| visible(&rule).into_owned()),
            related: notes
                .map(|note| Note { message: shown(note.message), location: locate(note.file, note.span) })
                .collect(),
            fix: repair.as_ref().and_then(Repair::only_edit).cloned(),
            repair,
            applicability: finding.patch.map(|patch| patch.applicability),
            users: finding.users,
            label: finding.label.map(shown),
        }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

fn places(finding: &Finding) -> impl Iterator<Item = (FileId, Span)> {
    let edits = finding.patch.iter().flat_map(|patch| Repair::spans(patch)).map(|span| (FileId::CURRENT, span));
    let related = finding.related.iter().map(|note| (note.file, note.span));
    std::iter::once((finding.file, finding.span)).chain(edits).chain(related)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}[{}]: {}", self.location, self.severity, self.code, self.message)?;
        self.location.cell_note().map_or(Ok(()), |note| write!(out, " ({note})"))
    }
}

impl Location {
    /// `sheet Hours, cell E7`, for a format that has only lines and columns.
    pub(crate) fn cell_note(&self) -> Option<String> {
        let sheet = self.sheet().map(|name| format!("sheet {}, ", visible(name))).unwrap_or_default();
        Some(format!("{sheet}cell {}", self.cell()?))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", visible(&self.path), self.line, self.column)
    }
}
