//! A value in eight bytes: where it starts in the text, a tag, and a payload. A list is followed by its members.

use super::Id;

const TAG_BITS: u32 = 5;

/// What a simple value's text stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Integer,
    Real,
    String,
    /// Also a logical: `T`, `F` or `U`.
    Enumeration,
    Binary,
    /// An instance name too long for [`Cell::name`], until it is resolved.
    LongName,
}

/// Where a simple value's text is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// In the source, from the cell's start. The payload is its length.
    Bare = 1,
    /// In the source, one byte further on, past a quote or a dot. The payload is its length.
    Delimited = 2,
    /// Among the data set's own strings, as it had to be decoded. The payload is its index.
    Stored = 3,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub start: u32,
    word: u32,
}

impl Cell {
    pub const MAX_PAYLOAD: usize = (1 << (32 - TAG_BITS)) - 1;

    pub(super) const UNSET: u32 = 0;
    pub(super) const DERIVED: u32 = 1;
    pub(super) const REFERENCE: u32 = 2;
    pub(super) const FAULTY_REFERENCE: u32 = 3;
    pub(super) const NAME: u32 = 4;
    pub(super) const LIST: u32 = 5;
    pub(super) const TYPED: u32 = 6;
    pub(super) const FAULTY: u32 = 7;
    /// A bare integer whose payload is its value and, in the low bits, its length.
    const SMALL_INTEGER: u32 = (Storage::Bare as u32) << 3 | 6;
    const LENGTH_BITS: u32 = 3;
    pub const SMALL_DIGITS: usize = (1 << Self::LENGTH_BITS) - 1;

    #[inline]
    fn new(start: usize, tag: u32, payload: usize) -> Self {
        Self { start: start as u32, word: (payload as u32) << TAG_BITS | tag }
    }

    #[inline]
    pub fn unset(start: usize) -> Self {
        Self::new(start, Self::UNSET, 0)
    }

    pub fn derived(start: usize) -> Self {
        Self::new(start, Self::DERIVED, 0)
    }

    /// A value whose fault is already reported.
    pub fn faulty(start: usize) -> Self {
        Self::new(start, Self::FAULTY, 0)
    }

    #[inline]
    pub fn reference(start: usize, target: Id) -> Self {
        Self::new(start, Self::REFERENCE, target.index())
    }

    /// A reference by a number of the reader's choosing. It dangles unless the reader resolves it.
    #[inline]
    pub fn name(start: usize, number: usize) -> Self {
        Self::new(start, Self::NAME, number)
    }

    /// A list, whose members take the next `cells` cells.
    #[inline]
    pub fn list(start: usize, cells: usize) -> Self {
        Self::new(start, Self::LIST, cells)
    }

    /// A value with its type's name. The next `cells` cells are the name, as an enumeration, and then the value.
    pub fn typed(start: usize, cells: usize) -> Self {
        Self::new(start, Self::TYPED, cells)
    }

    #[inline]
    pub fn scalar(start: usize, scalar: Scalar, storage: Storage, payload: usize) -> Self {
        Self::new(start, (storage as u32) << 3 | scalar as u32, payload)
    }

    /// An integer of at most [`Self::SMALL_DIGITS`] digits, which can then be read without a look at the text.
    #[inline]
    pub fn small_integer(start: usize, digits: usize, value: u32) -> Self {
        Self::new(start, Self::SMALL_INTEGER, (value as usize) << Self::LENGTH_BITS | digits)
    }

    #[inline]
    pub(super) fn as_small_integer(self) -> Option<u32> {
        (self.tag() == Self::SMALL_INTEGER).then(|| (self.payload() >> Self::LENGTH_BITS) as u32)
    }

    /// Of a simple value whose text is in the source.
    #[inline]
    pub(super) fn text_length(self) -> usize {
        if self.tag() == Self::SMALL_INTEGER { self.payload() & Self::SMALL_DIGITS } else { self.payload() }
    }

    /// This list or typed value, with these cells as its members. A typed value must hold its name and one value.
    #[inline]
    pub fn enclosing(self, members: &[Self]) -> Option<Self> {
        let is_whole =
            self.tag() != Self::TYPED || members.get(1).is_some_and(|value| value.width() + 1 == members.len());
        is_whole.then(|| Self::new(self.start as usize, self.tag(), members.len()))
    }

    /// The same value, placed elsewhere. Only stored text survives the move.
    pub fn placed_at(self, start: usize) -> Self {
        Self { start: start as u32, ..self }
    }

    #[inline]
    pub(super) fn tag(self) -> u32 {
        self.word & ((1 << TAG_BITS) - 1)
    }

    #[inline]
    pub(super) fn payload(self) -> usize {
        (self.word >> TAG_BITS) as usize
    }

    /// The number of cells that this one and its members take.
    #[inline]
    pub(super) fn width(self) -> usize {
        if (Self::LIST..=Self::FAULTY).contains(&self.tag()) { 1 + self.payload() } else { 1 }
    }

    #[inline]
    pub(super) fn as_scalar(self) -> Option<(Scalar, Storage)> {
        let storage = match self.tag() >> 3 {
            0 => return None,
            1 => Storage::Bare,
            2 => Storage::Delimited,
            _ => Storage::Stored,
        };
        let scalar = match self.tag() & 7 {
            0 | 6 => Scalar::Integer,
            1 => Scalar::Real,
            2 => Scalar::String,
            3 => Scalar::Enumeration,
            4 => Scalar::Binary,
            _ => Scalar::LongName,
        };
        Some((scalar, storage))
    }

    /// The same cell as a fault. A reference keeps its target, which then knows that it was probably meant.
    pub(super) fn spoiled(self) -> Self {
        match self.tag() {
            Self::REFERENCE | Self::FAULTY_REFERENCE => {
                Self::new(self.start as usize, Self::FAULTY_REFERENCE, self.payload())
            }
            _ => Self::new(self.start as usize, Self::FAULTY, self.width() - 1),
        }
    }
}
