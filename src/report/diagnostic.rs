//! A finding as a user gets it: placed by line and column, and free of the file's text.

use std::fmt;

use super::repair::{Edit, Repair};
use crate::base::text::{FileId, Location, Span};
use crate::base::visible::{into_visible, into_visible_lines, visible};
use crate::finding::{Code, Finding, Severity};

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
    /// What to write instead. It may have several lines, of which the indented ones are to be pasted.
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
    pub(crate) label: Option<String>,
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
    pub(super) fn new(finding: Finding, locate: impl Fn(FileId, Span) -> Location) -> Self {
        // The schema's checks run before any record is recognised, and so speak only of instances.
        let record = finding.record.as_deref().filter(|_| finding.code.family() == "schema");
        let message = match record.filter(|record| !finding.message.contains(record)) {
            Some(record) => format!("in {record}, {}", finding.message),
            None => finding.message,
        };
        let notes = finding.related.into_iter();
        let repair = finding.patch.as_ref().and_then(|patch| Repair::of(patch, |span| locate(finding.file, span)));
        Self {
            code: finding.code,
            severity: finding.severity,
            message: into_visible(message),
            help: finding.help.map(into_visible_lines),
            location: locate(finding.file, finding.span),
            instance: finding.instance.map(into_visible),
            record: finding.record.map(into_visible),
            template: finding.template.map(into_visible),
            parameter: finding.parameter.map(into_visible),
            rule: finding.rule.map(|rule| visible(&rule).into_owned()),
            related: notes
                .map(|note| Note { message: into_visible(note.message), location: locate(note.file, note.span) })
                .collect(),
            fix: repair.as_ref().and_then(Repair::only_edit).cloned(),
            repair,
            label: finding.label.map(into_visible),
        }
    }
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
