//! A value in four bytes: a tag and a payload. A list is followed by its members.

use super::Id;
use crate::step::schema::NO_VALUE;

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
    /// An instance name too long for a payload, until it is resolved.
    LongName,
}

/// Where a simple value's text is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In the source. The payload is its distance from the block's origin, and its length.
    Near = 1,
    /// In the source, but too long or too far off for that. The payload is an index into the block's spans.
    Far = 2,
    /// Among the block's own strings, as it had to be decoded. The payload is its index.
    Stored = 3,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Word(u32);

impl Word {
    pub const MAX_PAYLOAD: usize = (1 << (32 - TAG_BITS)) - 1;

    pub const UNSET: u32 = 0;
    pub const DERIVED: u32 = 1;
    pub const REFERENCE: u32 = 2;
    pub const FAULTY_REFERENCE: u32 = 3;
    pub const NAME: u32 = 4;
    pub const LIST: u32 = 5;
    pub const TYPED: u32 = 6;
    pub const FAULTY: u32 = 7;
    /// An integer whose payload is its value and, in the low bits, its number of digits.
    const SMALL_INTEGER: u32 = (Home::Near as u32) << 3 | 6;
    /// The string [`NO_VALUE`], which is a quarter of all values in PLCS data.
    pub const NO_VALUE: Self = Self((Home::Near as u32) << 3 | 7);
    const DIGIT_BITS: u32 = 3;
    pub const SMALL_DIGITS: usize = 4;
    const LENGTH_BITS: u32 = 6;

    #[inline]
    pub fn new(tag: u32, payload: usize) -> Self {
        Self((payload as u32) << TAG_BITS | tag)
    }

    #[inline]
    pub fn scalar(scalar: Scalar, home: Home, payload: usize) -> Self {
        Self::new((home as u32) << 3 | scalar as u32, payload)
    }

    #[inline]
    pub fn near(scalar: Scalar, distance: usize, length: usize) -> Option<Self> {
        let fits = distance <= Self::MAX_PAYLOAD >> Self::LENGTH_BITS && length >> Self::LENGTH_BITS == 0;
        fits.then(|| Self::scalar(scalar, Home::Near, distance << Self::LENGTH_BITS | length))
    }

    /// The distance and the length of a text that is [`Home::Near`].
    #[inline]
    pub fn as_near(self) -> (usize, usize) {
        (self.payload() >> Self::LENGTH_BITS, self.payload() & ((1 << Self::LENGTH_BITS) - 1))
    }

    #[inline]
    pub fn small_integer(digits: usize, value: u32) -> Self {
        Self::new(Self::SMALL_INTEGER, (value as usize) << Self::DIGIT_BITS | digits)
    }

    #[inline]
    pub fn as_small_integer(self) -> Option<u32> {
        (self.tag() == Self::SMALL_INTEGER).then(|| (self.payload() >> Self::DIGIT_BITS) as u32)
    }

    /// Whether [`Self::as_near`] applies.
    #[inline]
    pub fn is_near(self) -> bool {
        ((Home::Near as u32) << 3..Self::SMALL_INTEGER).contains(&self.tag())
    }

    /// The text of a value that is all in its word. A small integer keeps the leading zeros that it was written with.
    #[inline]
    pub fn own_text(self) -> Option<&'static str> {
        let Some(integer) = self.as_small_integer() else { return (self == Self::NO_VALUE).then_some(NO_VALUE) };
        let end = (integer as usize + 1) * Self::SMALL_DIGITS;
        NUMERALS.get(end.checked_sub(self.payload() & ((1 << Self::DIGIT_BITS) - 1))?..end)
    }

    #[inline]
    pub fn tag(self) -> u32 {
        self.0 & ((1 << TAG_BITS) - 1)
    }

    #[inline]
    pub fn payload(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    #[inline]
    pub fn target(self) -> Id {
        Id(self.0 >> TAG_BITS)
    }

    /// The number of words that this one and its members take.
    #[inline]
    pub fn width(self) -> usize {
        if self.has_members() { 1 + self.payload() } else { 1 }
    }

    #[inline]
    pub fn has_members(self) -> bool {
        (Self::LIST..=Self::FAULTY).contains(&self.tag())
    }

    #[inline]
    pub fn as_scalar(self) -> Option<(Scalar, Home)> {
        let home = match self.tag() >> 3 {
            0 => return None,
            1 => Home::Near,
            2 => Home::Far,
            _ => Home::Stored,
        };
        let scalar = match self.tag() & 7 {
            0 | 6 => Scalar::Integer,
            1 => Scalar::Real,
            2 | 7 => Scalar::String,
            3 => Scalar::Enumeration,
            4 => Scalar::Binary,
            _ => Scalar::LongName,
        };
        Some((scalar, home))
    }

    /// Whether it is a reference, or has members.
    #[inline]
    pub fn may_refer(self) -> bool {
        (Self::REFERENCE..=Self::FAULTY).contains(&self.tag())
    }

    #[inline]
    pub fn is_faulty(self) -> bool {
        matches!(self.tag(), Self::FAULTY | Self::FAULTY_REFERENCE)
    }

    /// The same word as a fault. A reference keeps its target, which then knows that it was probably meant.
    pub fn spoiled(self) -> Self {
        match self.tag() {
            Self::REFERENCE | Self::FAULTY_REFERENCE => Self::new(Self::FAULTY_REFERENCE, self.payload()),
            _ => Self::new(Self::FAULTY, self.width() - 1),
        }
    }
}

/// `000000010002…9999`
static NUMERALS: &str = {
    static DIGITS: [u8; 10usize.pow(Word::SMALL_DIGITS as u32) * Word::SMALL_DIGITS] = {
        let (mut digits, mut at) = ([0; _], 0);
        while at < digits.len() {
            let (number, place) = (at / Word::SMALL_DIGITS, Word::SMALL_DIGITS - 1 - at % Word::SMALL_DIGITS);
            digits[at] = b'0' + (number / 10usize.pow(place as u32) % 10) as u8;
            at += 1;
        }
        digits
    };
    match str::from_utf8(&DIGITS) {
        Ok(numerals) => numerals,
        Err(_) => panic!("digits are ASCII"),
    }
};

/// Some sorts of value, which a value is held against in one step.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sorts(u32);

impl Sorts {
    pub const UNSET: Self = Self(1 << Word::UNSET);

    pub fn of(scalar: Scalar) -> Self {
        let tags = [Home::Near, Home::Far, Home::Stored].map(|home| Word::scalar(scalar, home, 0).tag());
        let own = match scalar {
            Scalar::Integer => 1 << Word::SMALL_INTEGER,
            Scalar::String => 1 << Word::NO_VALUE.tag(),
            _ => 0,
        };
        Self(tags.into_iter().fold(own, |sorts, tag| sorts | 1 << tag))
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub(super) fn has(self, word: Word) -> bool {
        self.0 >> word.tag() & 1 == 1
    }
}
