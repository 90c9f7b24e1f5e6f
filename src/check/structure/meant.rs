//! The value that was meant, where one is written as another kind than its type asks for: `'2024'` for `2024`.

use crate::base::suggest;
use crate::step::dataset::{Data, Dataset, InstanceRef, NewValue, Scalar, Value};
use crate::step::schema::Schema;
use crate::step::schema::model::{Domain, Type};

/// It recurses once, to put a single value into a list or to take one out.
pub fn value(dataset: &Dataset<'_>, schema: &Schema, ty: &Type, written: Value<'_>) -> Option<NewValue> {
    match (written.data(), schema.domain(ty)) {
        (Data::List(_), Domain::Plain(Type::Aggregate(_))) => None,
        (_, Domain::Plain(Type::Aggregate(aggregate))) => {
            let only = single(dataset, schema, &aggregate.member, written)?;
            super::members::allows(aggregate, 1).then(|| NewValue::List(vec![only]))
        }
        (Data::List(mut members), _) => {
            let only = members.next().filter(|_| members.next().is_none())?;
            single(dataset, schema, ty, only)
        }
        _ => single(dataset, schema, ty, written),
    }
}

fn single(dataset: &Dataset<'_>, schema: &Schema, ty: &Type, written: Value<'_>) -> Option<NewValue> {
    let domain = schema.domain(ty);
    if let Data::Reference(target) = written.data() {
        let entity = &dataset.kind(target).sound_layout().filter(|layout| domain.admits(layout))?.name;
        return Some(NewValue::Reference(InstanceRef {
            name: dataset.name(target)?,
            entity: entity.to_string(),
            start: None,
        }));
    }
    let text = written.untyped().scalar_text().filter(|_| !matches!(written.data(), Data::Binary(_)))?;
    let simple = |scalar, text: &str| Some(NewValue::Simple(scalar, text.to_owned()));
    match domain {
        Domain::Plain(Type::String(width)) if *width == Default::default() => simple(Scalar::String, text),
        Domain::Plain(Type::Integer) => {
            let (whole, fraction) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
            let number = whole.parse::<i64>().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'))?;
            simple(Scalar::Integer, &number.to_string())
        }
        Domain::Plain(Type::Real | Type::Number) if crate::step::forms::xml::numbers::is_real(text.trim()) => {
            simple(Scalar::Real, text.trim())
        }
        Domain::Plain(Type::Boolean | Type::Logical) => match text.trim_matches('.').to_ascii_uppercase().as_str() {
            "T" | "TRUE" => simple(Scalar::Enumeration, "T"),
            "F" | "FALSE" => simple(Scalar::Enumeration, "F"),
            _ => None,
        },
        Domain::Enumeration(values) => {
            let word = text.trim_matches('.');
            let nearest = suggest::nearest(word, values.iter().map(String::as_str));
            simple(Scalar::Enumeration, nearest.filter(|meant| suggest::is_slip(word, meant))?)
        }
        _ => None,
    }
}
