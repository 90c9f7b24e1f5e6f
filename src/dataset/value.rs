//! Reads the cells of a record as values.

use super::cell::{Cell, Scalar};
use super::{Block, Dataset, Id};
use crate::source::Span;

/// A value of an instance. It is a view, and cheap to copy.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) dataset: &'a Dataset<'a>,
    pub(super) block: &'a Block,
    pub(super) cell: Cell,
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
        if let Some((scalar, storage)) = self.cell.as_scalar() {
            let text = self.block.text_of(self.cell, storage, self.dataset.text);
            return match scalar {
                Scalar::Integer => Data::Integer(text),
                Scalar::Real => Data::Real(text),
                Scalar::String => Data::String(text),
                Scalar::Enumeration => Data::Enumeration(text),
                Scalar::Binary => Data::Binary(text),
                Scalar::LongName => Data::Dangling,
            };
        }
        match self.cell.tag() {
            Cell::UNSET => Data::Unset,
            Cell::DERIVED => Data::Derived,
            Cell::REFERENCE => Data::Reference(Id(self.cell.payload() as u32)),
            Cell::NAME => Data::Dangling,
            Cell::LIST => Data::List(self.children()),
            Cell::TYPED => self.typed(),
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
        let next = self.position + 1;
        Values { dataset: self.dataset, block: self.block, next, end: self.position + self.cell.width() as u32 }
    }

    #[inline]
    pub fn reference(self) -> Option<Id> {
        (self.cell.tag() == Cell::REFERENCE).then(|| Id(self.cell.payload() as u32))
    }

    /// The references in this value at any depth, the faulty ones too, each with its target.
    pub fn references(self) -> impl Iterator<Item = (Self, Id)> {
        let cells = self.block.cells.iter().skip(self.position as usize).take(self.cell.width()).zip(self.position..);
        let references = cells.filter(|(cell, _)| matches!(cell.tag(), Cell::REFERENCE | Cell::FAULTY_REFERENCE));
        references.map(move |(&cell, position)| (Self { cell, position, ..self }, Id(cell.payload() as u32)))
    }

    #[inline]
    pub fn is_string(self) -> bool {
        self.scalar() == Some(Scalar::String)
    }

    /// The value of an integer that was short enough to be kept in its cell.
    #[inline]
    pub fn small_integer(self) -> Option<u32> {
        self.cell.as_small_integer()
    }

    /// The value of an integer, unless it is past 64 bits.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        self.small_integer().map(i64::from).or_else(|| self.scalar_text()?.parse().ok())
    }

    /// What sort of simple value this is, told without a look at the text.
    #[inline]
    pub fn scalar(self) -> Option<Scalar> {
        self.cell.as_scalar().map(|(scalar, _)| scalar)
    }

    /// The number of values in this one, itself included.
    #[inline]
    pub fn width(self) -> usize {
        self.cell.width()
    }

    #[inline]
    pub fn is_unset(self) -> bool {
        self.cell.tag() == Cell::UNSET
    }

    #[inline]
    pub fn is_faulty(self) -> bool {
        matches!(self.cell.tag(), Cell::FAULTY | Cell::FAULTY_REFERENCE)
    }

    /// The text of any simple value.
    #[inline]
    pub fn scalar_text(self) -> Option<&'a str> {
        let (_, storage) = self.cell.as_scalar()?;
        Some(self.block.text_of(self.cell, storage, self.dataset.text))
    }

    /// The value inside a type's name, or else the value itself.
    #[inline]
    pub fn untyped(self) -> Self {
        let mut value = self;
        while value.cell.tag() == Cell::TYPED {
            let Some(inner) = value.children().nth(1) else { break };
            value = inner;
        }
        value
    }

    /// A run of this one value.
    #[inline]
    pub fn alone(self) -> Values<'a> {
        Values { next: self.position, ..self.children() }
    }

    /// The members of a list, or else the value itself.
    #[inline]
    pub fn members(self) -> Values<'a> {
        if self.cell.tag() == Cell::LIST { self.children() } else { self.alone() }
    }

    #[inline]
    pub fn start(self) -> u32 {
        self.cell.start
    }

    /// Finds the end by reading the text again, so it is for findings only.
    pub fn span(self) -> Span {
        let start = self.cell.start as usize;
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
    pub(super) end: u32,
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        if self.next >= self.end {
            return None;
        }
        let cell = *self.block.cells.get(self.next as usize)?;
        let value = Value { dataset: self.dataset, block: self.block, cell, position: self.next };
        self.next += cell.width() as u32;
        Some(value)
    }
}
