//! The types of a schema, and the small values that its model, its syntax and its program all speak of.

use super::layout::{AttrId, EntityId, Layout};
use crate::base::bitset::BitSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u32);

/// An expression of the schema: a rule's condition, a derived attribute's value, or a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FormulaId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Named {
    Entity(EntityId),
    Type(TypeId),
}

/// An attribute of an entity, as a way of referring to something.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Role {
    pub entity: EntityId,
    pub attr: AttrId,
}

/// A rule in plain words.
#[derive(Debug, Clone)]
pub struct Wording {
    pub message: String,
    pub help: String,
}

#[derive(Debug)]
pub struct DefinedType {
    pub name: String,
    pub underlying: Underlying,
    pub rules: Vec<RuleId>,
}

#[derive(Debug)]
pub enum Underlying {
    Plain(Type),
    Enumeration(Vec<String>),
    Select(Select),
}

#[derive(Debug, Default)]
pub struct Select {
    /// As declared, with those of its extensions.
    pub members: Vec<Named>,
    /// The entities of this select and of those in it, without their subtypes.
    pub entities: BitSet,
    /// Likewise the types that a value may name, none of them a select.
    pub types: Vec<TypeId>,
    /// Likewise the selects in it, and the types that rename one.
    pub selects: Vec<TypeId>,
}

#[derive(Debug, Clone)]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Extent),
    Binary(Extent),
    Generic,
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Box<Aggregate>),
}

impl Type {
    #[inline]
    pub fn defined(&self) -> Option<TypeId> {
        if let Self::Defined(defined) = self { Some(*defined) } else { None }
    }
}

#[derive(Debug, Clone)]
pub struct Aggregate {
    pub kind: AggregateKind,
    /// Of the number of members; of an array, its first and last index.
    pub bounds: Extent,
    pub is_unique: bool,
    pub has_optional_members: bool,
    pub member: Type,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AggregateKind {
    Array,
    Bag,
    List,
    Set,
    /// `AGGREGATE`, and the kind of `[a, b]` until it is assigned.
    Any,
}

impl AggregateKind {
    pub const ALL: [Self; 5] = [Self::Array, Self::Bag, Self::List, Self::Set, Self::Any];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Array => "array",
            Self::Bag => "bag",
            Self::List => "list",
            Self::Set => "set",
            Self::Any => "aggregate",
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Extent {
    pub low: Bound,
    pub high: Bound,
}

impl Extent {
    pub fn is_computed(self) -> bool {
        matches!(self.low, Bound::Computed(_)) || matches!(self.high, Bound::Computed(_))
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Bound {
    #[default]
    Open,
    Fixed(i64),
    Computed(FormulaId),
}

impl Bound {
    pub fn fixed(self) -> Option<i64> {
        if let Self::Fixed(bound) = self { Some(bound) } else { None }
    }
}

/// What a type comes to, once the names that merely stand for another are followed.
#[derive(Clone, Copy)]
pub enum Domain<'s> {
    /// Never [`Type::Defined`].
    Plain(&'s Type),
    Enumeration(&'s [String]),
    Select(&'s Select),
}

impl Domain<'_> {
    /// Whether a value may be a reference to such an instance.
    pub fn admits(self, target: &Layout) -> bool {
        match self {
            Self::Plain(Type::Entity(entity)) => target.is_a(*entity),
            Self::Plain(Type::Generic) => true,
            Self::Select(select) => select.entities.intersects(&target.entities),
            Self::Plain(_) | Self::Enumeration(_) => false,
        }
    }
}
