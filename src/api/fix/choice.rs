//! Chooses the patches that can be applied together.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::base::text::Span;
use crate::finding::{Patch, Replacement};

#[derive(Default)]
pub struct Choice<'p> {
    /// The indices of the patches.
    pub taken: Vec<usize>,
    /// The edits, in the order of the text. An edit that several patches share is here once.
    pub edits: Vec<(Span, &'p str)>,
    pub recodes: bool,
}

/// What is to be written at each span. Only an insertion can have several texts.
#[derive(Default)]
struct Accepted<'p>(BTreeMap<Span, SmallVec<[&'p str; 1]>>);

impl<'p> Choice<'p> {
    /// A patch that overlaps an earlier one is left for the next pass, which works it out again.
    pub fn among(patches: impl Iterator<Item = &'p Patch>) -> Self {
        let (mut choice, mut accepted) = (Self::default(), Accepted::default());
        for (index, patch) in patches.enumerate() {
            if patch.replacements.iter().all(|replacement| accepted.has_room_for(replacement)) {
                patch.replacements.iter().for_each(|replacement| accepted.add(replacement));
                choice.taken.push(index);
                choice.recodes |= patch.recodes;
            }
        }
        let in_order = accepted.0.into_iter().flat_map(|(span, texts)| texts.into_iter().map(move |text| (span, text)));
        Self { edits: in_order.collect(), ..choice }
    }
}

impl<'p> Accepted<'p> {
    /// The accepted spans do not overlap, so only the two neighbours of a new one can.
    fn has_room_for(&self, Replacement { span, text }: &Replacement) -> bool {
        match self.0.get(span) {
            Some(texts) => span.start == span.end || texts.contains(&text.as_str()),
            None => {
                self.0.range(..span).next_back().is_none_or(|(before, _)| before.end <= span.start)
                    && self.0.range(span..).next().is_none_or(|(after, _)| span.end <= after.start)
            }
        }
    }

    fn add(&mut self, Replacement { span, text }: &'p Replacement) {
        let texts = self.0.entry(*span).or_default();
        if !texts.contains(&text.as_str()) {
            texts.push(text);
        }
    }
}
