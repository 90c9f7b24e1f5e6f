//! What the instances of one entity, or of one combination of entities, are and hold.

use smallvec::SmallVec;

use crate::base::bitset::BitSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub u32);

/// A declaration of an attribute. An attribute is known by its first, which a redeclaration keeps.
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
    /// The declarations in force: more than one where several supertypes redeclare the attribute.
    pub declarations: SmallVec<[AttrId; 2]>,
}

/// What a reader or writer needs to know of a slot.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shape {
    pub is_optional: bool,
    pub is_aggregate: bool,
    pub is_derived: bool,
    /// Of the value, or of the innermost members.
    pub base: Base,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Base {
    Instance,
    String,
    Integer,
    /// Also `NUMBER`.
    Real,
    /// Also `LOGICAL`.
    Boolean,
    Enumeration(Vec<String>),
    /// A select with defined types in it: their names. It may admit instances as well.
    Typed(Vec<String>),
    Other,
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

    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> {
        self.entities.iter().map(|index| EntityId(index as u32))
    }
}
