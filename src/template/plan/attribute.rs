//! Holds a parameter's type against an attribute's: how its value is written there, and what is asked of it when read.

use super::flow::Flow;
use super::pattern::{AttributeRead, Expectation};
use super::writes::{ValueForm, ValueSource};
use crate::base::text::TextError;
use crate::step::schema::{AttrId, Base, Shape};
use crate::template::definition::{Parameter, Strictness, Type, Word, argument};
use crate::template::ids::ParameterId;

pub fn attribute_read(attr: AttrId, shape: &Shape, id: ParameterId, parameter: &Parameter) -> AttributeRead {
    let expects = expectation(parameter);
    let allows_all = match (&expects, &shape.base) {
        (Expectation::OneOf(ours), Base::Enumeration(theirs)) => {
            theirs.iter().all(|value| ours.iter().any(|it| it.eq_ignore_ascii_case(value)))
        }
        _ => expects == Expectation::Nothing,
    };
    let is_ensured = allows_all && !shape.is_optional && !shape.is_aggregate;
    AttributeRead { attr, parameter: id, is_needed: !parameter.is_optional, is_ensured, expects }
}

fn expectation(parameter: &Parameter) -> Expectation {
    match &parameter.kind {
        Type::Text if parameter.is_known => Expectation::KnownText,
        Type::Text | Type::Class(_) | Type::Library => Expectation::Text,
        Type::DateTime if parameter.is_free => Expectation::Nothing,
        Type::DateTime => Expectation::DateTime,
        Type::Number(name) => Expectation::Number(name.text.clone()),
        Type::Enumeration(values) => Expectation::OneOf(values.iter().map(|value| value.text.clone()).collect()),
        Type::Integer | Type::Real | Type::Boolean | Type::Subtype | Type::Entity(_) => Expectation::Nothing,
    }
}

/// How a parameter's value, or else a fixed text, goes into an attribute of this shape.
pub fn written_as(
    shape: &Shape,
    parameter: Option<&Parameter>,
    flow: &Flow,
    attribute: &Word,
) -> Result<(ValueForm, ValueSource), TextError> {
    let word = |text: &String| Word { text: text.clone(), ..Word::default() };
    let fixed = flow.fixed.as_ref().map_or("", |(word, _)| word.text.as_str());
    let has = |names: &[String], name: &str| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    let kind = match (parameter, &shape.base) {
        (Some(parameter), _) => parameter.kind.clone(),
        (None, Base::Integer) => Type::Integer,
        (None, Base::Real) => Type::Real,
        (None, Base::Boolean) => Type::Boolean,
        (None, Base::Enumeration(values)) => Type::Enumeration(values.iter().map(word).collect()),
        (None, Base::Typed(_)) => Type::Number(word(&fixed.split('(').next().unwrap_or_default().to_owned())),
        (None, _) => Type::Text,
    };
    let form = match (&kind, &shape.base) {
        (Type::Text | Type::DateTime | Type::Class(_) | Type::Library, Base::String) => ValueForm::String,
        (Type::Integer, Base::Integer) => ValueForm::Integer,
        (Type::Integer | Type::Real | Type::Number(_), Base::Real) => ValueForm::Real,
        (Type::Boolean, Base::Boolean) => ValueForm::Enumeration,
        (Type::Enumeration(ours), Base::Enumeration(theirs)) if ours.iter().all(|value| has(theirs, &value.text)) => {
            ValueForm::Enumeration
        }
        (Type::Number(name), Base::Typed(names)) if has(names, &name.text) => {
            ValueForm::Typed(name.text.to_ascii_uppercase())
        }
        (Type::Number(name), Base::Typed(names)) if parameter.is_some() => {
            return Err(name.unknown(&format!("type of {} named", attribute.text), names.iter().map(String::as_str)));
        }
        _ => {
            let value = parameter.map_or("this text", |parameter| &parameter.name.text);
            let place = parameter.map_or(attribute, |parameter| &parameter.name);
            return Err(place.error(format!("{value} is not of the type of the attribute {}", attribute.text)));
        }
    };
    let check = |(word, _): &(Word, Strictness)| {
        argument::checked(&kind, &word.text)
            .map(String::from)
            .map_err(|what| word.error(format!("{} takes {what}", attribute.text)))
    };
    Ok((form, ValueSource { parameter: flow.parameter, fixed: flow.fixed.as_ref().map(check).transpose()? }))
}
