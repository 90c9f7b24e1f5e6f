//! Reads the words of a record as values.

use super::word::{Scalar, Sorts, Word};
use super::{Block, Dataset, Id, Kind, KindId};
use crate::base::text::Span;
use crate::step::schema::AttrId;

/// A value of an instance. It is a view, and cheap to copy.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) dataset: &'a Dataset<'a>,
    pub(super) block: &'a Block,
    pub(super) word: Word,
    pub(super) position: u32,
}

#[derive(Clone, Copy)]
pub enum Data<'a> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// Already reported. Nothing that depends on it is reported again.
    Faulty,
    Reference(Id),
    /// A reference to a name that no instance has.
    Dangling,
    /// The digits, which may be too many for any number type.
    Integer(&'a str),
    Real(&'a str),
    /// Decoded.
    String(&'a str),
    /// Without its dots, in any letter case. Logicals are `T`, `F` and `U`.
    Enumeration(&'a str),
    /// Hexadecimal digits, after the count of unused bits.
    Binary(&'a str),
    List(Values<'a>),
    Typed(&'a str, Value<'a>),
}

/// Where a value is, so that it can be marked as faulty once the data set is no longer borrowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    pub(super) block: u32,
    pub(super) position: u32,
}

impl<'a> Value<'a> {
    #[inline(always)]
    pub fn data(self) -> Data<'a> {
        if let Some((scalar, home)) = self.word.as_scalar() {
            let text = self.block.text_of(self.word, home, self.dataset.text);
            return match scalar {
                Scalar::Integer => Data::Integer(text),
                Scalar::Real => Data::Real(text),
                Scalar::String => Data::String(text),
                Scalar::Enumeration => Data::Enumeration(text),
                Scalar::Binary => Data::Binary(text),
                Scalar::LongName => Data::Dangling,
            };
        }
        match self.word.tag() {
            Word::UNSET => Data::Unset,
            Word::DERIVED => Data::Derived,
            Word::REFERENCE => Data::Reference(self.word.target()),
            Word::NAME => Data::Dangling,
            Word::LIST => Data::List(self.children()),
            Word::TYPED => self.typed(),
            _ => Data::Faulty,
        }
    }

    fn typed(self) -> Data<'a> {
        let mut parts = self.children();
        match (parts.next().and_then(Value::scalar_text), parts.next()) {
            (Some(name), Some(value)) => Data::Typed(name, value),
            _ => Data::Faulty,
        }
    }

    #[inline]
    pub(super) fn children(self) -> Values<'a> {
        Values::between(self.dataset, self.block, self.position + 1, self.position + self.word.width() as u32)
    }

    #[inline]
    pub fn reference(self) -> Option<Id> {
        (self.word.tag() == Word::REFERENCE).then(|| self.word.target())
    }

    /// The references in this value at any depth, the faulty ones too, each with its target.
    pub fn references(self) -> impl Iterator<Item = (Self, Id)> {
        let words = self.block.words.iter().skip(self.position as usize).take(self.word.width()).zip(self.position..);
        let references = words.filter(|(word, _)| matches!(word.tag(), Word::REFERENCE | Word::FAULTY_REFERENCE));
        references.map(move |(&word, position)| (Self { word, position, ..self }, word.target()))
    }

    /// The target of a list that holds one reference and nothing else.
    #[inline]
    pub fn sole_member(self) -> Option<Id> {
        let member =
            self.block.words.get(self.position as usize + 1).filter(|_| self.word == Word::new(Word::LIST, 1))?;
        (member.tag() == Word::REFERENCE).then(|| member.target())
    }

    #[inline]
    pub fn is_among(self, sorts: Sorts) -> bool {
        sorts.has(self.word)
    }

    #[inline]
    pub fn is_string(self) -> bool {
        self.scalar() == Some(Scalar::String)
    }

    /// The value of an integer that was short enough to be kept in its word.
    #[inline]
    pub fn small_integer(self) -> Option<u32> {
        self.word.as_small_integer()
    }

    /// The value of an integer, unless it is past 64 bits.
    #[inline(always)]
    pub fn integer(self) -> Option<i64> {
        self.small_integer().map(i64::from).or_else(|| self.parsed())
    }

    #[inline(never)]
    pub fn parsed<T: std::str::FromStr>(self) -> Option<T> {
        self.scalar_text()?.parse().ok()
    }

    /// What sort of simple value this is, told without a look at the text.
    #[inline]
    pub fn scalar(self) -> Option<Scalar> {
        self.word.as_scalar().map(|(scalar, _)| scalar)
    }

    /// The number of values in this one, itself included.
    #[inline]
    pub fn width(self) -> usize {
        self.word.width()
    }

    #[inline]
    pub fn is_unset(self) -> bool {
        self.word.tag() == Word::UNSET
    }

    #[inline]
    pub fn is_faulty(self) -> bool {
        self.word.is_faulty()
    }

    /// The text of any simple value.
    #[inline]
    pub fn scalar_text(self) -> Option<&'a str> {
        let (_, home) = self.word.as_scalar()?;
        Some(self.block.text_of(self.word, home, self.dataset.text))
    }

    /// The value inside a type's name, or else the value itself.
    #[inline]
    pub fn untyped(self) -> Self {
        let mut value = self;
        while value.word.tag() == Word::TYPED {
            let Some(inner) = value.children().nth(1) else { break };
            value = inner;
        }
        value
    }

    /// A run of this one value.
    #[inline]
    pub fn alone(self) -> Values<'a> {
        Values::between(self.dataset, self.block, self.position, self.position + self.word.width() as u32)
    }

    /// The members of a list, or else the value itself.
    #[inline]
    pub fn members(self) -> Values<'a> {
        if self.word.tag() == Word::LIST { self.children() } else { self.alone() }
    }

    /// May read the record again, so it is for findings only.
    pub fn start(self) -> u32 {
        self.block.place(self.position, self.dataset.text)
    }

    pub fn span(self) -> Span {
        let start = self.start() as usize;
        Span::new(start, (self.dataset.notation.value_end)(self.dataset.text, start))
    }

    pub fn address(self) -> Address {
        Address { block: self.block.number, position: self.position }
    }
}

/// The values of a record, or the members of a list.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub(super) dataset: &'a Dataset<'a>,
    pub(super) block: &'a Block,
    pub(super) next: u32,
    rest: &'a [Word],
}

impl<'a> Values<'a> {
    #[inline(always)]
    pub(super) fn between(dataset: &'a Dataset<'a>, block: &'a Block, start: u32, end: u32) -> Self {
        Self { dataset, block, next: start, rest: &block.words[start as usize..end as usize] }
    }
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        let (&word, rest) = self.rest.split_first()?;
        let value = Value { dataset: self.dataset, block: self.block, word, position: self.next };
        (self.rest, self.next) = (rest, self.next + 1);
        if word.has_members() {
            (self.rest, self.next) =
                (rest.get(word.payload()..).unwrap_or_default(), self.next + word.payload() as u32);
        }
        Some(value)
    }
}

/// An instance that has been looked up, so that each of its values is a few steps away.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub id: Id,
    pub kind_id: KindId,
    pub values: Values<'a>,
}

impl<'a> Instance<'a> {
    #[inline(always)]
    pub fn kind(self) -> &'a Kind {
        &self.values.dataset.kinds[self.kind_id.index()]
    }

    /// An attribute's value, if the instance is sound and has that attribute.
    #[inline(always)]
    pub fn get(self, attr: AttrId) -> Option<Value<'a>> {
        let mut values = self.values;
        for slot in &self.kind().sound_layout()?.slots {
            let value = values.next()?;
            if slot.attr == attr {
                return Some(value);
            }
        }
        None
    }

    /// As [`Self::get`], for several attributes in one pass.
    #[inline(always)]
    pub fn pick<const N: usize>(self, attrs: [AttrId; N]) -> [Option<Value<'a>>; N] {
        let mut picked = [None; N];
        let slots = self.kind().sound_layout().map_or(&[][..], |layout| &layout.slots);
        for (slot, value) in slots.iter().zip(self.values) {
            for (attr, place) in attrs.iter().zip(&mut picked) {
                if slot.attr == *attr {
                    *place = Some(value);
                }
            }
        }
        picked
    }
}
