//! The entity names that a file uses, interned.

use crate::step::schema::{EntityId, Layout};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KindId(pub u16);

impl KindId {
    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// Its place in a [`crate::base::bitset::BitSet::folded`] set of kinds.
    #[inline]
    pub(super) fn bit(self) -> u64 {
        1 << (self.0 % 64)
    }
}

/// What a record says that it is.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Spelling {
    /// An entity's name, in any letter case. Empty where not even the name could be read.
    Simple(Box<str>),
    /// The parts of a complex instance as written, each with its number of values. The record holds them in one run.
    Complex(Vec<(Box<str>, usize)>),
}

/// What all records with one spelling have in common.
#[derive(Debug, Clone)]
pub struct Kind {
    pub spelling: Spelling,
    /// The records' fault is already reported, and their values are not in their places: of them, only the
    /// references count, as a hint of what the records were meant for.
    pub is_broken: bool,
    /// Set when the data set is bound to a schema. For a broken kind it is the best guess, if there is one.
    pub layout: Option<Layout>,
}

impl Kind {
    pub fn name(&self) -> &str {
        match (&self.layout, &self.spelling) {
            (Some(layout), _) => &layout.name,
            (None, Spelling::Simple(name)) => name,
            (None, Spelling::Complex(_)) => "complex instance",
        }
    }

    #[inline]
    pub fn sound_layout(&self) -> Option<&Layout> {
        self.layout.as_ref().filter(|_| !self.is_broken)
    }

    #[inline]
    pub fn is_a(&self, entity: EntityId) -> bool {
        self.sound_layout().is_some_and(|layout| layout.is_a(entity))
    }

    /// Whether the records are of this entity, or are broken and may have been meant to be.
    pub fn may_be(&self, entity: EntityId) -> bool {
        self.layout.as_ref().is_none_or(|layout| layout.is_a(entity))
    }
}
