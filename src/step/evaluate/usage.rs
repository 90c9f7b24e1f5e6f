//! What the data set as a whole says of an instance: `USEDIN`, `ROLESOF`, inverse attributes and populations.

use super::instances::LARGE;
use super::value::{Aggregate, Datum, Val};
use super::{EvalResult, Halt, Machine, Memo, World};
use crate::base::bitset::BitSet;
use crate::step::dataset::{Data, Id, Referrer, Value};
use crate::step::schema::model::{AggregateKind, Role, Type};
use crate::step::schema::{AttrId, EntityId};

/// The records that refer to an instance.
#[derive(Default)]
pub struct Users {
    pub certain: Vec<Id>,
    /// A fault that is already reported may hide more.
    pub is_incomplete: bool,
}

fn holds_fault(value: Value<'_>) -> bool {
    match value.untyped().data() {
        Data::List(mut members) => members.any(holds_fault),
        data => matches!(data, Data::Faulty),
    }
}

impl World<'_> {
    fn possible_kinds(&self, entity: EntityId) -> &BitSet {
        self.possible_kinds[entity.0 as usize].get_or_init(|| self.dataset.kinds_where(|kind| kind.may_be(entity)))
    }

    fn has_faulty_value(&self, attr: AttrId) -> bool {
        let find = || {
            let slots_of = |id: Id| self.dataset.kind(id).sound_layout().map_or(&[][..], |layout| &layout.slots);
            let values = self.dataset.ids().flat_map(|id| slots_of(id).iter().zip(self.dataset.values(id)));
            let suspects = values.filter(|(_, value)| value.scalar().is_none());
            suspects.filter(|(_, value)| holds_fault(*value)).map(|(slot, _)| slot.attr.0 as usize).collect()
        };
        self.faulty_attributes.get_or_init(find).contains(attr.0 as usize)
    }

    /// In one role, or in any. A record counts once for each attribute, or with `counts_repeats` for each reference.
    pub fn users(&self, target: Id, role: Option<Role>, counts_repeats: bool) -> Users {
        let is_incomplete = self.dataset.is_partial || self.dataset.ambiguous.contains(&target);
        let (mut users, mut last) = (Users { certain: Vec::new(), is_incomplete }, None);
        let visit = |referrer: Referrer| {
            let is_repeat = last.replace(referrer) == Some(referrer) && !counts_repeats;
            if referrer.is_doubtful() {
                users.is_incomplete = true;
            } else if !is_repeat && role.is_none_or(|role| self.referrers.is_through(referrer, role.attr, target)) {
                users.certain.push(referrer.id());
            }
        };
        match role {
            Some(role) => self.referrers.of_kinds(target, self.possible_kinds(role.entity)).for_each(visit),
            None => self.referrers.all(target).iter().copied().for_each(visit),
        }
        // A reference in this role that is unset or went astray was probably meant for the instance that lacks one.
        users.is_incomplete |= users.certain.is_empty() && role.is_some_and(|role| self.has_faulty_value(role.attr));
        users
    }

    /// The users behind an inverse attribute.
    pub fn inverse_users(&self, target: Id, declaration: AttrId, role: Role) -> Users {
        let is_bag = matches!(&self.schema[declaration].ty, Type::Aggregate(it) if it.kind == AggregateKind::Bag);
        self.users(target, Some(role), is_bag)
    }
}

impl Users {
    fn into_aggregate<'a>(self, kind: AggregateKind) -> EvalResult<Aggregate<'a>> {
        if self.is_incomplete {
            return Err(Halt::Doubtful);
        }
        Aggregate::new(kind, self.certain.into_iter().map(Val::from).collect())
    }
}

impl<'a> Machine<'a> {
    fn of_target(&mut self, target: Id, memo: Memo, work: impl FnOnce() -> EvalResult<Val<'a>>) -> EvalResult<Val<'a>> {
        if self.world.referrers.all(target).len() > LARGE { self.remembered(memo, |_| work()) } else { work() }
    }

    pub(super) fn used_in(&mut self, value: &Val<'a>, role: Option<Role>) -> EvalResult<Val<'a>> {
        let world = self.world;
        match value.datum {
            Datum::Indeterminate => Ok(Val::default()),
            Datum::Instance(id) => self.of_target(id, Memo::Users(id, role), || {
                world.users(id, role, false).into_aggregate(AggregateKind::Bag).map(Val::from)
            }),
            _ => Ok(Aggregate::empty(AggregateKind::Bag).into()),
        }
    }

    pub(super) fn inverse(&mut self, owner: &Val<'a>, declaration: AttrId, role: Role) -> EvalResult<Val<'a>> {
        self.has_seen_identity = true;
        let (world, ty) = (self.world, &self.schema[declaration].ty);
        let value = |users: Users| match ty {
            Type::Aggregate(declared) => {
                let mut aggregate = users.into_aggregate(declared.kind)?;
                aggregate.bounds = (declared.bounds.low.fixed(), declared.bounds.high.fixed());
                Ok(aggregate.into())
            }
            _ => match &*users.into_aggregate(AggregateKind::Bag)? {
                [] => Ok(Val::default()),
                [only] => Ok(only.clone()),
                // There is no telling which is meant, and the inverse's own check reports that.
                _ => Err(Halt::Doubtful),
            },
        };
        let Some(id) = owner.instance() else { return value(Users::default()) };
        self.of_target(id, Memo::Inverse(id, declaration), || value(world.inverse_users(id, declaration, role)))
    }

    pub(super) fn roles_of(&mut self, value: &Val<'a>) -> EvalResult<Val<'a>> {
        let (world, schema) = (self.world, self.schema);
        let Some(target) = value.instance() else { return Ok(Aggregate::empty(AggregateKind::Set).into()) };
        self.of_target(target, Memo::Roles(target), || {
            world.users(target, None, false).into_aggregate(AggregateKind::Bag)?;
            let mut roles = BitSet::default();
            for referrer in world.referrers.all(target) {
                let slots = world.dataset.kind(referrer.id()).sound_layout().into_iter().flat_map(|it| &it.slots);
                let through = slots.filter(|slot| world.referrers.is_through(*referrer, slot.attr, target));
                through.for_each(|slot| _ = roles.insert(slot.attr.0 as usize));
            }
            let attributes = roles.iter().map(|index| &schema[AttrId(index as u32)]);
            let names = attributes.map(|it| Datum::Name([schema.entity_name(it.owner), ".", &it.name].concat().into()));
            Ok(Aggregate::new(AggregateKind::Set, names.map(Val::from).collect())?.into())
        })
    }

    pub(super) fn population(&mut self, entity: EntityId) -> EvalResult<Val<'a>> {
        let dataset = self.world.dataset;
        self.remembered(Memo::Population(entity), |_| {
            let broken = dataset.kinds_where(|it| it.is_broken && it.layout.as_ref().is_some_and(|it| it.is_a(entity)));
            let users = Users {
                certain: dataset.instances_of(entity),
                is_incomplete: dataset.is_partial || !broken.is_empty(),
            };
            users.into_aggregate(AggregateKind::Set).map(Val::from)
        })
    }
}
