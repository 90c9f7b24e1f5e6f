//! A finding's repair, as changes to the text that is being checked.

use crate::base::text::Span;

/// Whether a repair can be applied unseen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Applicability {
    /// The data means what it meant.
    Safe,
    /// The likeliest intent, which a person should confirm.
    Unsafe,
}

impl Applicability {
    /// `safe` or `unsafe`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Unsafe => "unsafe",
        }
    }
}

/// Removes its finding, and adds none but one that the fault was hiding. It is applied whole or not at all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Patch {
    pub applicability: Applicability,
    /// In the order of the text. None overlaps another.
    pub replacements: Vec<Replacement>,
    /// The file is also to be saved as UTF-8, with no byte-order mark.
    pub recodes: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Replacement {
    /// Empty for an insertion.
    pub span: Span,
    pub text: String,
}

impl Patch {
    pub fn new(applicability: Applicability, edits: impl IntoIterator<Item = (Span, String)>) -> Self {
        let mut replacements: Vec<_> = edits.into_iter().map(|(span, text)| Replacement { span, text }).collect();
        replacements.sort_by_key(|replacement| replacement.span);
        replacements.dedup();
        Self { applicability, replacements, recodes: false }
    }

    pub fn safe(edits: impl IntoIterator<Item = (Span, String)>) -> Self {
        Self::new(Applicability::Safe, edits)
    }

    /// An unsafe one.
    pub fn guessed(edits: impl IntoIterator<Item = (Span, String)>) -> Self {
        Self::new(Applicability::Unsafe, edits)
    }

    /// Takes those replacements of another that lie after its own.
    pub fn append(&mut self, later: Self) {
        let last = self.replacements.last().map(|last| last.span);
        let is_after = |next: &Replacement| last.is_none_or(|last| last.end <= next.span.start && last != next.span);
        self.replacements.extend(later.replacements.into_iter().filter(is_after));
    }

    pub fn recoding(self) -> Self {
        Self { recodes: true, ..self }
    }
}
