//! Reads the attributes of instances, and builds new ones.

use std::rc::Rc;

use super::halt::MISMATCH;
use super::profile::{Access, Member, Profile};
use super::value::{Aggregate, Built, Datum, Text, Val};
use super::{EvalResult, Halt, Machine, Memo, World};
use crate::step::dataset::{Data, Id, Value, Values};
use crate::step::schema::model::{self, AggregateKind, Bound, Domain, FormulaId, Type};
use crate::step::schema::program::{Expr, Logical, Selector};
use crate::step::schema::{AttrId, EntityId};

/// The value of a derived attribute or of a function is kept if it takes more steps than this.
pub const DEAR: usize = 64;
/// An aggregate with more members than this is kept.
pub const LARGE: usize = 32;

fn bits(digits: &str) -> String {
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(16));
    let unused = digits.next().unwrap_or(0) as usize;
    digits
        .flat_map(|digit| (0..4).rev().map(move |bit| if digit >> bit & 1 == 1 { '1' } else { '0' }))
        .skip(unused)
        .collect()
}

impl<'a> Machine<'a> {
    /// Nothing if the value is no instance.
    #[inline]
    pub(super) fn profile<'v>(&self, value: &'v Val<'a>) -> EvalResult<Option<&'v Profile>> {
        match &value.datum {
            Datum::Instance(id) => {
                let World { dataset, schema, profiles, .. } = self.world;
                let profile = profiles[dataset.kind_id(*id).index()]
                    .get_or_init(|| Some(Profile::new(schema, dataset.kind(*id).sound_layout()?.clone())));
                profile.as_ref().map(Some).ok_or(Halt::Doubtful)
            }
            Datum::Built(built) => Ok(Some(&built.profile)),
            _ => Ok(None),
        }
    }

    pub(super) fn group(&self, value: Val<'a>, entity: EntityId) -> EvalResult<Val<'a>> {
        let is_of_entity = self.profile(&value)?.is_some_and(|profile| profile.layout.is_a(entity));
        Ok(if is_of_entity { value } else { Val::default() })
    }

    /// Indeterminate if the value has no such attribute.
    #[inline]
    pub(super) fn attribute(&mut self, owner: &Val<'a>, selector: Selector) -> EvalResult<Val<'a>> {
        let Some(member) = self.profile(owner)?.and_then(|profile| profile.member(selector)) else {
            return Ok(Val::default());
        };
        let value = self.member(owner, member);
        if self.readings.is_some()
            && let (Ok(value), Some(id)) = (&value, owner.instance())
        {
            self.note(Some(id), self.schema.attribute_name(member.declaration), value);
        }
        value
    }

    /// An attribute of any origin, by its first declaration.
    pub fn declared(&mut self, id: Id, root: AttrId) -> EvalResult<Val<'a>> {
        let owner = Val::from(id);
        let member = self.profile(&owner)?.and_then(|profile| profile.declared(root));
        member.map_or(Ok(Val::default()), |member| self.member(&owner, member))
    }

    #[inline]
    fn member(&mut self, owner: &Val<'a>, member: Member) -> EvalResult<Val<'a>> {
        match (member.access, &owner.datum) {
            (Access::Stored(position), Datum::Instance(id)) => {
                let stored = self.world.dataset.values(*id).nth(position).ok_or(Halt::Doubtful)?;
                self.load(*id, stored, &self.schema[member.declaration].ty)
            }
            (Access::Stored(_), Datum::Built(built)) => Ok(built.get(member.root)),
            (Access::Stored(_), _) => Ok(Val::default()),
            (Access::Derived(formula), _) => self.derive(owner, member.declaration, formula),
            (Access::Inverse(role), _) => self.inverse(owner, member.declaration, role),
        }
    }

    fn derive(&mut self, owner: &Val<'a>, declaration: AttrId, formula: FormulaId) -> EvalResult<Val<'a>> {
        let key = owner.instance().map(|id| (id, declaration));
        if let Some(known) = key.filter(|_| !self.derived.is_empty()).and_then(|key| self.derived.get(&key)) {
            return Ok(known.clone());
        }
        let (schema, steps) = (self.schema, self.steps);
        let value = self.with_subject(owner.clone(), |machine| {
            machine.value(&schema[formula]).and_then(|value| machine.coerce(value, &schema[declaration].ty))
        })?;
        if let Some(key) = key.filter(|_| steps - self.steps > DEAR) {
            self.derived.insert(key, value.clone());
        }
        Ok(value)
    }

    /// A value of a record, which the structure check has found to be of this type.
    #[inline]
    pub fn load(&mut self, owner: Id, stored: Value<'a>, ty: &Type) -> EvalResult<Val<'a>> {
        let (dataset, rejected) = (self.world.dataset, &self.world.rejected);
        if !rejected.is_empty() && rejected.contains(&stored.address()) {
            return Err(Halt::Doubtful);
        }
        let datum = match stored.data() {
            Data::Unset => return Ok(Val::default()),
            Data::Faulty | Data::Dangling | Data::Derived => return Err(Halt::Doubtful),
            Data::Reference(id) if !dataset.ambiguous.is_empty() && dataset.ambiguous.contains(&id) => {
                return Err(Halt::Doubtful);
            }
            Data::Reference(id) => return Ok(id.into()),
            Data::Integer(digits) if let Ok(number) = digits.parse() => Datum::Integer(number),
            Data::Integer(digits) | Data::Real(digits) => match (digits.parse::<f64>(), self.schema.domain(ty)) {
                // A redeclaration has narrowed a NUMBER.
                (Ok(number), Domain::Plain(Type::Integer)) if number.abs() < i64::MAX as f64 => {
                    Datum::Integer(number as i64)
                }
                (number, _) => Datum::Real(number.map_err(|_| Halt::Doubtful)?),
            },
            Data::String(text) => Datum::String(Text::Borrowed(text)),
            Data::Enumeration(item) => match (self.schema.domain(ty), item) {
                (Domain::Enumeration(_), _) => Datum::Enumeration(item),
                (_, "T" | "t") => Datum::Logical(Logical::True),
                (_, "F" | "f") => Datum::Logical(Logical::False),
                _ => Datum::Logical(Logical::Unknown),
            },
            Data::Binary(_) | Data::List(_) | Data::Typed(..) => return self.load_compound(owner, stored, ty),
        };
        Ok(Val { ty: ty.defined(), ..datum.into() })
    }

    #[inline(never)]
    fn load_compound(&mut self, owner: Id, stored: Value<'a>, ty: &Type) -> EvalResult<Val<'a>> {
        let schema = self.schema;
        let value = match (stored.data(), schema.domain(ty)) {
            (Data::Binary(digits), _) => {
                self.spend(digits.len())?;
                Datum::Binary(bits(digits).into()).into()
            }
            (Data::Typed(name, inner), Domain::Select(select)) => {
                let selected = Type::Defined(schema.selected(select, name).ok_or(Halt::Doubtful)?);
                let value = self.deeper(|machine| machine.load(owner, inner, &selected))?;
                return Ok(Val { is_selected: true, ..value });
            }
            // The type is one that the schema does not declare, which its own rule reports.
            (_, Domain::Plain(Type::Generic)) => return Ok(Val::default()),
            // A redeclaration has narrowed a select.
            (Data::Typed(_, inner), _) => return self.deeper(|machine| machine.load(owner, inner, ty)),
            (Data::List(members), Domain::Plain(Type::Aggregate(aggregate))) => {
                let load = |machine: &mut Self| machine.deeper(|it| it.load_members(owner, members, aggregate));
                let is_large = stored.width() > LARGE;
                if is_large { self.remembered(Memo::Stored(stored.address()), load) } else { load(self) }?
            }
            _ => return Err(MISMATCH),
        };
        Ok(Val { ty: ty.defined(), ..value })
    }

    fn load_members(&mut self, owner: Id, stored: Values<'a>, ty: &model::Aggregate) -> EvalResult<Val<'a>> {
        let members = stored.map(|member| self.load(owner, member, &ty.member)).collect::<EvalResult<_>>()?;
        let mut aggregate = Aggregate::new(ty.kind, members)?;
        // Two lists may each be bounded by the size of the other, so a bound does not ask for further ones.
        let is_needed = ty.kind == AggregateKind::Array;
        let mut bound = |bound: Bound, is_needed: bool| match bound {
            Bound::Computed(_) if self.is_finding_bound && !is_needed => Ok(None),
            _ => self.bound_of(owner, bound),
        };
        aggregate.bounds = (bound(ty.bounds.low, is_needed)?, bound(ty.bounds.high, false)?);
        Ok(aggregate.into())
    }

    /// A bound or a width in the declaration of one of an instance's attributes.
    pub fn bound_of(&mut self, owner: Id, bound: Bound) -> EvalResult<Option<i64>> {
        let Bound::Computed(_) = bound else { return Ok(bound.fixed()) };
        self.has_seen_identity = true;
        let was_finding = std::mem::replace(&mut self.is_finding_bound, true);
        let outcome = self.with_subject(owner.into(), |machine| machine.bound(bound));
        self.is_finding_bound = was_finding;
        outcome
    }

    pub(super) fn bound(&mut self, bound: Bound) -> EvalResult<Option<i64>> {
        let Bound::Computed(formula) = bound else { return Ok(bound.fixed()) };
        self.value(&self.schema[formula])?.integer()
    }

    /// An instance of some entities, with no attribute set.
    pub(super) fn blank(&mut self, parts: Vec<EntityId>) -> Built<'a> {
        let schema = self.schema;
        let profile = self.built_profiles.entry(parts).or_insert_with_key(|parts| {
            let all: Vec<EntityId> = schema.complex_layout(parts).entity_ids().collect();
            Rc::new(Profile::new(schema, schema.complex_layout(&all)))
        });
        Built::new(Rc::clone(profile))
    }

    pub(super) fn construct(&mut self, entity: EntityId, arguments: &'a [(AttrId, Expr)]) -> EvalResult<Val<'a>> {
        let mut built = self.blank(vec![entity]);
        for (attr, argument) in arguments {
            let value = self.value(argument)?;
            built.set(*attr, self.coerce_attribute(value, *attr)?)?;
        }
        Ok(built.into())
    }

    /// Bounds that depend on other attributes cannot be known of an instance that is still being built.
    pub(super) fn coerce_attribute(&mut self, value: Val<'a>, attr: AttrId) -> EvalResult<Val<'a>> {
        self.with_subject(Val::default(), |machine| machine.coerce(value, &machine.schema[attr].ty))
    }

    /// An instance as something that may be changed without touching the data set.
    pub(super) fn copy(&mut self, instance: &Val<'a>) -> EvalResult<Rc<Built<'a>>> {
        if let Datum::Built(built) = &instance.datum {
            return Ok(Rc::clone(built));
        }
        let profile = self.profile(instance)?.ok_or(MISMATCH)?;
        let mut built = self.blank(profile.layout.entity_ids().collect());
        self.spend(profile.layout.slots.len())?;
        for member in profile.layout.slots.iter().filter_map(|slot| profile.declared(slot.attr)) {
            if let Access::Stored(_) = member.access {
                built.set(member.root, self.member(instance, member)?)?;
            }
        }
        Ok(Rc::new(built))
    }

    /// `||`
    pub(super) fn combine(&mut self, [left, right]: [Val<'a>; 2]) -> EvalResult<Val<'a>> {
        if !left.exists() || !right.exists() {
            return Ok(Val::default());
        }
        let parts = [self.copy(&left)?, self.copy(&right)?];
        let mut entities: Vec<EntityId> = parts.iter().flat_map(|part| part.profile.layout.entity_ids()).collect();
        entities.sort_unstable();
        entities.dedup();
        self.spend(entities.len())?;
        let mut whole = self.blank(entities);
        for (attr, value) in parts.iter().flat_map(|part| part.values()) {
            whole.set(*attr, value.clone())?;
        }
        Ok(whole.into())
    }
}
