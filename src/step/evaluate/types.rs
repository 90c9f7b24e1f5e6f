//! `TYPEOF`: the names of all types that a value is of, the selects that admit it included.

use super::value::{Aggregate, Datum, Text, Val};
use super::{EvalResult, Machine, Sort};
use crate::step::schema::model::{AggregateKind, Domain, Named, Type, TypeId};
use crate::step::schema::program::Logical;
use crate::step::schema::{EntityId, Layout, Schema};

fn instance_is_a(schema: &Schema, layout: &Layout, named: Named) -> bool {
    match named {
        Named::Entity(entity) => layout.is_a(entity),
        Named::Type(ty) => schema.domain_of(ty).admits(layout),
    }
}

fn typed_is_a(schema: &Schema, own: TypeId, ty: TypeId) -> bool {
    let selected = if let Domain::Select(select) = schema.domain_of(ty) { &select.types[..] } else { &[] };
    schema.chain(own).any(|link| link == ty || selected.contains(&link))
}

fn simple_types(schema: &Schema, value: &Val<'_>) -> &'static [&'static str] {
    // Two values of one defined type have the same types, whichever way they are written.
    let declared = value.ty.map(|ty| schema.domain_of(ty));
    match (&value.datum, declared) {
        (Datum::Real(_), _) | (Datum::Integer(_), Some(Domain::Plain(Type::Real | Type::Number))) => {
            &["REAL", "NUMBER"]
        }
        (Datum::Integer(_), _) => &["INTEGER", "REAL", "NUMBER"],
        (Datum::Logical(Logical::Unknown), _) | (Datum::Logical(_), Some(Domain::Plain(Type::Logical))) => &["LOGICAL"],
        (Datum::Logical(_), _) => &["BOOLEAN", "LOGICAL"],
        (Datum::String(_) | Datum::Name(_), _) => &["STRING"],
        (Datum::Binary(_), _) => &["BINARY"],
        (Datum::Aggregate(aggregate), _) => match aggregate.kind {
            AggregateKind::Array => &["ARRAY"],
            AggregateKind::Bag => &["BAG"],
            AggregateKind::List => &["LIST"],
            AggregateKind::Set => &["SET"],
            AggregateKind::Any => &[],
        },
        _ => &[],
    }
}

fn set_of_names<'a>(names: impl Iterator<Item = &'a str>) -> EvalResult<Val<'a>> {
    let names = names.map(|name| Datum::Name(Text::Borrowed(name)).into());
    Ok(Aggregate::new(AggregateKind::Set, names.collect())?.into())
}

impl<'a> Machine<'a> {
    /// Whether a name is among the value's types.
    pub(super) fn is_a(&self, value: &Val<'a>, named: Named) -> EvalResult<bool> {
        Ok(match (self.profile(value)?, value.ty, named) {
            (Some(profile), ..) => instance_is_a(self.schema, &profile.layout, named),
            (None, Some(own), Named::Type(ty)) => typed_is_a(self.schema, own, ty),
            _ => false,
        })
    }

    pub(super) fn type_of(&mut self, value: &Val<'a>) -> EvalResult<Val<'a>> {
        let schema = self.schema;
        let simple = simple_types(schema, value);
        let sort = match self.profile(value)? {
            Some(profile) => Sort::Instance(profile.layout.entity_ids().collect()),
            None => Sort::Other(value.ty, simple),
        };
        if let Some(known) = self.type_names.get(&sort) {
            return Ok(known.clone());
        }
        let entities = schema.entities().map(|entity| (Named::Entity(entity), schema.entity_name(entity)));
        let all = entities.chain(schema.types().map(|ty| (Named::Type(ty), schema[ty].name.as_str())));
        let declared = all.filter(|(named, _)| self.is_a(value, *named) == Ok(true)).map(|(_, name)| name);
        let names = set_of_names(declared.chain(simple.iter().copied()))?;
        self.type_names.insert(sort, names.clone());
        Ok(names)
    }

    pub(super) fn group_types(&mut self, value: Val<'a>, entity: EntityId) -> EvalResult<Val<'a>> {
        let part = if self.group(value, entity)?.exists() { self.blank(vec![entity]).into() } else { Val::default() };
        self.type_of(&part)
    }
}
