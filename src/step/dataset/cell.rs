//! A value as a reader hands it over, with its place in the text. A list is followed by its members.

use super::Id;
use super::word::{Scalar, Word};
use crate::base::text::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub start: u32,
    pub(super) content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Word(Word),
    Excerpt(Scalar, Span),
}

impl Cell {
    pub const MAX_PAYLOAD: usize = Word::MAX_PAYLOAD;
    pub const SMALL_DIGITS: usize = Word::SMALL_DIGITS;

    #[inline]
    pub(super) fn new(start: usize, word: Word) -> Self {
        Self { start: start as u32, content: Content::Word(word) }
    }

    #[inline]
    pub fn unset(start: usize) -> Self {
        Self::new(start, Word::new(Word::UNSET, 0))
    }

    pub fn derived(start: usize) -> Self {
        Self::new(start, Word::new(Word::DERIVED, 0))
    }

    /// A value whose fault is already reported.
    pub fn faulty(start: usize) -> Self {
        Self::new(start, Word::new(Word::FAULTY, 0))
    }

    #[inline]
    pub fn reference(start: usize, target: Id) -> Self {
        Self::new(start, Word::new(Word::REFERENCE, target.index()))
    }

    /// A reference by a number of the reader's choosing. It dangles unless the reader resolves it.
    #[inline]
    pub fn name(start: usize, number: usize) -> Self {
        Self::new(start, Word::new(Word::NAME, number))
    }

    /// A list, whose members take the next `cells` cells.
    #[inline]
    pub fn list(start: usize, cells: usize) -> Self {
        Self::new(start, Word::new(Word::LIST, cells))
    }

    /// A value with its type's name. The next `cells` cells are the name, as an enumeration, and then the value.
    pub fn typed(start: usize, cells: usize) -> Self {
        Self::new(start, Word::new(Word::TYPED, cells))
    }

    /// A simple value whose text stands in the source, here or anywhere else.
    #[inline]
    pub fn excerpt(start: usize, scalar: Scalar, text: Span) -> Self {
        Self { start: start as u32, content: Content::Excerpt(scalar, text) }
    }

    /// The string [`crate::step::schema::NO_VALUE`].
    #[inline]
    pub fn no_value(start: usize) -> Self {
        Self::new(start, Word::NO_VALUE)
    }

    /// An integer of at most [`Self::SMALL_DIGITS`] digits, which can then be read without a look at the text.
    #[inline]
    pub fn small_integer(start: usize, digits: usize, value: u32) -> Self {
        Self::new(start, Word::small_integer(digits, value))
    }

    /// The same value, placed elsewhere.
    pub fn placed_at(self, start: usize) -> Self {
        Self { start: start as u32, ..self }
    }
}
