//! A subtype may narrow the type of an attribute. In Part 21 the value is then still written as the supertype declares
//! it (ISO 10303-21, 12.2.8): a NUMBER that must be whole is `3.`, and a value of a select keeps its type's name.

use crate::step::dataset::{Data, Value};
use crate::step::schema::Schema;
use crate::step::schema::model::{Domain, Type, TypeId};

/// What the type that a value is written by makes of it.
pub enum Encoding<'a> {
    /// Nothing: it is to be held against the narrowed type.
    Same,
    Sound,
    /// The same for this value inside it.
    Marked(Value<'a>),
    /// It is to be held against this type, which is a choice of the narrowed one or the type of its encoding.
    As(Type),
    /// It lacks the name of this type around it.
    Unmarked(TypeId),
}

pub fn encoding<'a>(schema: &Schema, written_by: &Type, narrowed: &Type, value: Value<'a>) -> Encoding<'a> {
    match (schema.domain(written_by), schema.domain(narrowed), value.data()) {
        (.., Data::Unset | Data::Derived | Data::Faulty | Data::Dangling | Data::Reference(_))
        | (Domain::Select(_), Domain::Select(_), _) => Encoding::Same,
        (Domain::Select(select), _, Data::Typed(name, inner)) => {
            let fits = |named: TypeId| match (narrowed.defined(), schema.mark_for(select, narrowed)) {
                (Some(narrowed), Some(_)) => schema.are_related(named, narrowed),
                _ => true,
            };
            if schema.selected(select, name).is_some_and(fits) { Encoding::Marked(inner) } else { Encoding::Same }
        }
        (Domain::Select(select), ..) => schema.mark_for(select, narrowed).map_or(Encoding::Same, Encoding::Unmarked),
        (Domain::Plain(Type::Real | Type::Number), Domain::Plain(Type::Integer), Data::Real(digits))
            if digits.parse::<f64>().is_ok_and(|number| number.fract() == 0.0) =>
        {
            Encoding::Sound
        }
        (Domain::Plain(Type::Real), Domain::Plain(Type::Integer), Data::Integer(_)) => Encoding::As(Type::Real),
        (Domain::Plain(Type::Number), Domain::Plain(Type::Real), Data::Integer(_)) => Encoding::Sound,
        // No name says which choice of the select is meant, so only its encoding can be checked.
        (Domain::Plain(plain), Domain::Select(_), data)
            if !matches!(data, Data::Typed(..)) && !matches!(plain, Type::Generic | Type::Entity(_)) =>
        {
            Encoding::As(written_by.clone())
        }
        _ => Encoding::Same,
    }
}
