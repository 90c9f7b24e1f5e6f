//! A forbidden way to write values whose meaning is plain. It gets one finding, whose repair mends every place.

use crate::base::text::Span;
use crate::finding::{Finding, Patch};
use crate::step::dataset::TextEdit;

#[derive(Default)]
pub struct Laxity {
    first: Option<Finding>,
    edits: Vec<TextEdit>,
}

impl Laxity {
    pub fn note(&mut self, span: Span, edits: impl IntoIterator<Item = TextEdit>, word: impl FnOnce() -> Finding) {
        if self.first.as_ref().is_none_or(|first| span.start < first.span.start) {
            self.first = Some(word().label("the first of its kind in this file"));
        }
        self.edits.extend(edits);
    }

    pub fn append(&mut self, other: Self) {
        self.first = self.first.take().into_iter().chain(other.first).min_by_key(|finding| finding.span);
        self.edits.extend(other.edits);
    }

    pub fn into_finding(self) -> Option<Finding> {
        self.first.map(|finding| finding.patch(Patch::safe(self.edits)))
    }
}
