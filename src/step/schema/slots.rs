//! Works out a layout, and what each of its slots may hold.

use smallvec::SmallVec;

use super::layout::{AttrId, Base, EntityId, Layout, Shape, Slot};
use super::model::{Attribute, Origin, Schema};
use super::types::{Domain, Type, TypeId};
use crate::base::bitset::BitSet;

impl Schema {
    pub fn layout(&self, entity: EntityId) -> Layout {
        self[entity].layout.get_or_init(|| self.complex_layout(&self[entity].lineage)).clone()
    }

    /// The layout of records that hold the attributes of these entities, one entity after another.
    pub fn complex_layout(&self, parts: &[EntityId]) -> Layout {
        let all = parts.iter().flat_map(|part| &self[*part].lineage);
        let mut layout = Layout { name: String::new(), entities: all.map(|id| id.0 as usize).collect(), slots: vec![] };
        let stored = parts.iter().flat_map(|part| self.stored_attributes(*part));
        layout.slots = stored.map(|attr| Slot { attr, declarations: self.in_force(&layout, attr) }).collect();
        layout.name = self.leaves(&layout).map(|leaf| self.entity_name(leaf)).collect::<Vec<_>>().join("+");
        layout
    }

    /// The attributes that an entity adds to its records.
    pub fn stored_attributes(&self, entity: EntityId) -> impl Iterator<Item = AttrId> {
        self[entity].attributes.iter().copied().filter(|attr| self.is_stored(*attr))
    }

    /// The entities of a layout that have no subtype in it.
    pub fn leaves(&self, layout: &Layout) -> impl Iterator<Item = EntityId> {
        let supertypes = layout.entity_ids().flat_map(|entity| &self[entity].supertypes);
        let supertypes: BitSet = supertypes.map(|entity| entity.0 as usize).collect();
        layout.entity_ids().filter(move |entity| !supertypes.contains(entity.0 as usize))
    }

    /// The declarations of an attribute that no other in the layout refines.
    pub fn in_force(&self, layout: &Layout, root: AttrId) -> SmallVec<[AttrId; 2]> {
        let declared = layout.entity_ids().flat_map(|entity| &self[entity].attributes);
        let all: SmallVec<[AttrId; 4]> = declared.copied().filter(|attr| self[*attr].root == root).collect();
        let refines = |later: &Attribute, earlier: &Attribute| {
            later.owner != earlier.owner && self.is_a(later.owner, earlier.owner)
        };
        all.iter().copied().filter(|attr| !all.iter().any(|other| refines(&self[*other], &self[*attr]))).collect()
    }

    pub fn slot_declarations<'s>(&'s self, slot: &Slot) -> impl Iterator<Item = &'s Attribute> {
        slot.declarations.iter().map(|attr| &self[*attr])
    }

    /// The first of those in force, which gives the slot its type.
    pub fn first_declaration(&self, slot: &Slot) -> &Attribute {
        &self[slot.declarations.first().copied().unwrap_or(slot.attr)]
    }

    pub fn is_optional(&self, slot: &Slot) -> bool {
        self.slot_declarations(slot).all(|declaration| declaration.is_optional)
    }

    pub fn is_derived(&self, slot: &Slot) -> bool {
        self.slot_declarations(slot).any(|declaration| matches!(declaration.origin, Origin::Derived { .. }))
    }

    /// Whether an instance may be of this entity and its supertypes, and of no other.
    pub fn stands_alone(&self, entity: EntityId) -> bool {
        *self[entity].stands_alone.get_or_init(|| self.conflict(&self.layout(entity)).is_none())
    }

    /// The entity that the slot's type is, if it is not a select, an aggregate or anything else.
    pub fn sole_entity(&self, slot: &Slot) -> Option<EntityId> {
        match self.domain(&self.first_declaration(slot).ty) {
            Domain::Plain(Type::Entity(entity)) => Some(*entity),
            _ => None,
        }
    }

    /// The entities that the slot, or a member of it, may refer to, without their subtypes.
    pub fn target_entities(&self, slot: &Slot) -> Vec<EntityId> {
        match self.innermost(&self.first_declaration(slot).ty) {
            Domain::Plain(Type::Entity(entity)) => vec![*entity],
            Domain::Select(select) => select.entities.iter().map(|index| EntityId(index as u32)).collect(),
            Domain::Plain(_) | Domain::Enumeration(_) => Vec::new(),
        }
    }

    pub fn shape(&self, slot: &Slot) -> Shape {
        let ty = &self.first_declaration(slot).ty;
        let base = match self.innermost(ty) {
            _ if let Some(mark) = self.mark_of(slot) => Base::Typed(vec![self[mark].name.clone()]),
            Domain::Plain(Type::Entity(_)) => Base::Instance,
            Domain::Plain(Type::String(_)) => Base::String,
            Domain::Plain(Type::Integer) => Base::Integer,
            Domain::Plain(Type::Real | Type::Number) => Base::Real,
            Domain::Plain(Type::Boolean | Type::Logical) => Base::Boolean,
            Domain::Plain(_) => Base::Other,
            Domain::Enumeration(values) => Base::Enumeration(values.to_vec()),
            Domain::Select(select) if select.types.is_empty() => Base::Instance,
            Domain::Select(select) => Base::Typed(select.types.iter().map(|ty| self[*ty].name.clone()).collect()),
        };
        let is_aggregate = matches!(self.domain(ty), Domain::Plain(Type::Aggregate(_)));
        Shape { is_optional: self.is_optional(slot), is_aggregate, is_derived: self.is_derived(slot), base }
    }

    fn mark_of(&self, slot: &Slot) -> Option<TypeId> {
        let Domain::Select(select) = self.domain(&self[slot.attr].ty) else { return None };
        self.mark_for(select, &self.first_declaration(slot).ty)
    }

    /// Whether the slot, or a member of it, may refer to such an instance.
    pub fn admits(&self, slot: &Slot, target: &Layout) -> bool {
        self.slot_declarations(slot).all(|declaration| self.innermost(&declaration.ty).admits(target))
    }

    pub(super) fn innermost<'s>(&'s self, ty: &'s Type) -> Domain<'s> {
        let mut domain = self.domain(ty);
        while let Domain::Plain(Type::Aggregate(aggregate)) = domain {
            domain = self.domain(&aggregate.member);
        }
        domain
    }
}
