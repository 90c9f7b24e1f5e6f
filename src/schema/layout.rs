//! What the instances of one entity, or of one combination of entities, are and hold.

use crate::bitset::BitSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub u32);

/// An explicit attribute, as first declared. A redeclaration keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttrId(pub u32);

#[derive(Debug, Clone)]
pub struct Layout {
    /// As the schema spells it, for messages.
    pub name: String,
    /// The entities that an instance is of, supertypes included.
    pub entities: BitSet,
    /// One for each value of a record, in the order in which they are written.
    pub slots: Vec<Slot>,
}

#[derive(Debug, Clone)]
pub struct Slot {
    pub attr: AttrId,
}

impl Layout {
    #[inline]
    pub fn is_a(&self, entity: EntityId) -> bool {
        self.entities.contains(entity.0 as usize)
    }

    #[inline]
    pub fn position(&self, attr: AttrId) -> Option<usize> {
        self.slots.iter().position(|slot| slot.attr == attr)
    }
}
