//! A schema with its names resolved.

use std::ops::Index;
use std::sync::OnceLock;

use super::constrained::Constrained;
use super::layout::{AttrId, EntityId, Layout};
use super::names::Names;
use super::program::{Expr, Program, Routine, RoutineId};
use super::syntax::Subtypes;
pub use super::types::{
    Aggregate, AggregateKind, Bound, DefinedType, Domain, Extent, FormulaId, Named, Role, RuleId, Select, Type, TypeId,
    Underlying, Wording,
};

#[derive(Debug, Default)]
pub struct Schema {
    pub(super) name: String,
    /// What else the header of a file may call it.
    pub(super) further_names: Vec<String>,
    pub(super) names: Names<Named>,
    pub(super) entities: Vec<Entity>,
    pub(super) types: Vec<DefinedType>,
    pub(super) attributes: Vec<Attribute>,
    pub(super) rules: Vec<Rule>,
    pub(super) program: Program,
    pub(super) constrained: OnceLock<Constrained>,
}

#[derive(Debug, Default)]
pub struct Entity {
    pub name: String,
    pub is_abstract: bool,
    pub supertypes: Vec<EntityId>,
    /// All supertypes and then the entity itself, in the order in which a record holds their attributes.
    pub lineage: Vec<EntityId>,
    /// What the entity itself declares or redeclares.
    pub attributes: Vec<AttrId>,
    pub subtypes: Vec<Subtypes<EntityId>>,
    /// An instance is of at least one entity of each of these.
    pub total_over: Vec<Vec<EntityId>>,
    pub keys: Vec<Key>,
    pub rules: Vec<RuleId>,
    /// Kept once worked out, as every small file of a folder would ask for them again.
    pub(super) layout: OnceLock<Layout>,
    pub(super) stands_alone: OnceLock<bool>,
}

/// One declaration of an attribute.
#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub owner: EntityId,
    /// The first declaration, which stands for the attribute. This one, unless it is a redeclaration.
    pub root: AttrId,
    pub ty: Type,
    pub is_optional: bool,
    pub origin: Origin,
}

#[derive(Debug)]
pub enum Origin {
    Explicit,
    /// `alias_of` is the attribute that the formula merely repeats, if it does.
    Derived {
        formula: FormulaId,
        alias_of: Option<AttrId>,
    },
    Inverse {
        role: Role,
        wording: Option<Wording>,
    },
}

/// A WHERE rule of an entity, a type or a global rule.
#[derive(Debug)]
pub struct Rule {
    /// `owner.label`
    pub name: String,
    pub formula: FormulaId,
    /// The condition as it is written. It is empty where the rule stands in for a declaration that is missing.
    pub text: String,
    pub wording: Option<Wording>,
}

/// A UNIQUE rule.
#[derive(Debug)]
pub struct Key {
    pub name: String,
    pub attributes: Vec<AttrId>,
    pub wording: Option<Wording>,
}

macro_rules! tables {
    ($($table:ident: $id:ty => $item:ty,)*) => {$(
        impl Index<$id> for Schema {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }
    )*};
}

tables! {
    entities: EntityId => Entity,
    types: TypeId => DefinedType,
    attributes: AttrId => Attribute,
    rules: RuleId => Rule,
}

impl Index<FormulaId> for Schema {
    type Output = Expr;

    #[inline]
    fn index(&self, id: FormulaId) -> &Expr {
        &self.program.formulas[id.0 as usize]
    }
}

impl Index<RoutineId> for Schema {
    type Output = Routine;

    #[inline]
    fn index(&self, id: RoutineId) -> &Routine {
        &self.program.routines[id.0 as usize]
    }
}

impl Schema {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn all_names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.name).chain(&self.further_names).map(String::as_str)
    }

    pub fn constrained(&self) -> &Constrained {
        self.constrained.get_or_init(|| Constrained::new(&self.types))
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// What a `USEDIN` string names.
    pub fn role(&self, written: &str) -> Option<Role> {
        let mut parts = written.rsplit('.').map(str::trim);
        let (attribute, entity) = (parts.next()?, self.entity(parts.next()?)?);
        Some(Role { entity, attr: self.attribute(entity, attribute)? })
    }

    pub fn named(&self, name: &str) -> Option<Named> {
        self.names.get(name).copied()
    }

    pub fn entity(&self, name: &str) -> Option<EntityId> {
        if let Named::Entity(entity) = self.named(name)? { Some(entity) } else { None }
    }

    pub fn entity_name(&self, entity: EntityId) -> &str {
        &self[entity].name
    }

    pub fn entity_names(&self) -> impl Iterator<Item = &str> {
        self.entities().map(|entity| self.entity_name(entity))
    }

    pub fn entities(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len() as u32).map(EntityId)
    }

    pub fn types(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter()
    }

    pub fn attribute_count(&self) -> usize {
        self.attributes.len()
    }

    pub fn is_abstract(&self, entity: EntityId) -> bool {
        self[entity].is_abstract
    }

    /// Whether `entity` is `ancestor` or one of its subtypes.
    pub fn is_a(&self, entity: EntityId, ancestor: EntityId) -> bool {
        self[entity].lineage.contains(&ancestor)
    }

    /// The explicit attribute that a name stands for in an entity. It may be inherited, and it may be known there by
    /// a derived attribute that merely repeats it.
    pub fn attribute(&self, entity: EntityId, name: &str) -> Option<AttrId> {
        let declaration = &self[self.declaration(entity, name)?];
        [Some(declaration.root), declaration.origin.alias_of()].into_iter().flatten().find(|attr| self.is_stored(*attr))
    }

    pub fn attribute_name(&self, attr: AttrId) -> &str {
        &self[attr].name
    }

    /// Whether records hold a value, or a `*`, for this declaration.
    pub fn is_stored(&self, attr: AttrId) -> bool {
        self[attr].root == attr && matches!(self[attr].origin, Origin::Explicit)
    }

    /// The declarations of an entity and its supertypes, the most specific first.
    pub fn declarations(&self, entity: EntityId) -> impl Iterator<Item = AttrId> {
        self[entity].lineage.iter().rev().flat_map(|owner| &self[*owner].attributes).copied()
    }

    /// The most specific declaration of an attribute of any origin.
    pub fn declaration(&self, entity: EntityId, name: &str) -> Option<AttrId> {
        self.declarations(entity).find(|attr| self[*attr].name.eq_ignore_ascii_case(name))
    }

    /// A defined type, then the one that it renames, and so on.
    pub fn chain(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |ty| match self[*ty].underlying {
            Underlying::Plain(Type::Defined(next)) => Some(next),
            _ => None,
        })
    }

    pub fn domain<'s>(&'s self, ty: &'s Type) -> Domain<'s> {
        if let Type::Defined(defined) = ty { self.domain_of(*defined) } else { Domain::Plain(ty) }
    }

    pub fn domain_of(&self, ty: TypeId) -> Domain<'_> {
        match &self[self.chain(ty).last().unwrap_or(ty)].underlying {
            Underlying::Plain(plain) => Domain::Plain(plain),
            Underlying::Enumeration(values) => Domain::Enumeration(values),
            Underlying::Select(select) => Domain::Select(select),
        }
    }

    /// Whether one of two defined types is the other, or renames it.
    pub fn are_related(&self, one: TypeId, other: TypeId) -> bool {
        self.chain(one).any(|it| it == other) || self.chain(other).any(|it| it == one)
    }

    /// The name by which a value of a select is marked, where a redeclaration has narrowed the select to one type.
    pub fn mark_for(&self, select: &Select, narrowed: &Type) -> Option<TypeId> {
        self.chain(narrowed.defined()?).find(|ty| select.types.contains(ty))
    }

    /// The type that a value in a select names.
    pub fn selected(&self, select: &Select, name: &str) -> Option<TypeId> {
        select.types.iter().copied().find(|ty| self[*ty].name.eq_ignore_ascii_case(name))
    }
}

impl Origin {
    fn alias_of(&self) -> Option<AttrId> {
        if let Self::Derived { alias_of, .. } = self { *alias_of } else { None }
    }
}
