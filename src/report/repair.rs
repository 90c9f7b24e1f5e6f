//! A repair as a user gets it: edits, placed by line and column.

use crate::base::text::{Location, Span};
use crate::base::visible::visible;
use crate::finding::{Applicability, Patch};

/// A repair of more edits than this is left to `plcs fix`, since a report that listed them could outgrow its file.
const MOST_EDITS: usize = 1000;

/// Changes that together remove a fault, and add none but one that it was hiding.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// Whether it can be applied unseen.
    pub applicability: Applicability,
    /// In the order of the text, and all placed in the text as it was checked. None overlaps another. Two repairs may
    /// share an edit, as when both need one new instance; it is to be made once.
    pub edits: Vec<Edit>,
    /// The encoding in which the file must then be saved, with no byte-order mark, where the present one is the fault.
    pub encoding: Option<&'static str>,
}

/// A change to the text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The text to replace. It is empty for an insertion.
    pub location: Location,
    /// What to write there.
    pub replacement: String,
}

impl Repair {
    pub(crate) fn of(patch: &Patch, locate: impl Fn(Span) -> Location) -> Option<Self> {
        let edits =
            patch.replacements.iter().map(|it| Edit { location: locate(it.span), replacement: it.text.clone() });
        (patch.replacements.len() <= MOST_EDITS).then(|| Self {
            applicability: patch.applicability,
            edits: edits.collect(),
            encoding: patch.recodes.then_some("UTF-8"),
        })
    }

    /// Whether the edits alone do it, as an editor or SARIF needs.
    pub(crate) fn is_textual(&self) -> bool {
        self.encoding.is_none()
    }

    pub(crate) fn only_edit(&self) -> Option<&Edit> {
        self.edits.first().filter(|_| self.edits.len() == 1 && self.is_textual())
    }

    /// What a menu of repairs calls this one.
    pub(crate) fn title(&self) -> String {
        let first = self.edits.first().map(Edit::title).unwrap_or_default();
        let rest = match self.edits.len() {
            0 | 1 => String::new(),
            2 => ", and 1 more edit".to_owned(),
            count => format!(", and {} more edits", count - 1),
        };
        let caution = if self.applicability == Applicability::Safe { "" } else { " (unsafe)" };
        format!("{first}{rest}{caution}")
    }
}

impl Edit {
    fn title(&self) -> String {
        const LONGEST: usize = 60;
        let text = self.replacement.trim();
        let shown = visible(&text[..text.floor_char_boundary(LONGEST)]);
        let cut = if text.len() > LONGEST { "…" } else { "" };
        match &self.location.span {
            _ if self.replacement.is_empty() => "Remove it".to_owned(),
            _ if text.is_empty() => "Insert a space".to_owned(),
            span if span.start == span.end => format!("Insert {shown}{cut}"),
            _ => format!("Change to {shown}{cut}"),
        }
    }
}
