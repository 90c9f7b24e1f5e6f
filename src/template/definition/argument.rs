//! The simple values of calls, between the loose forms that people write and the one form that Part 21 has.

use std::borrow::Cow;

use super::syntax::Type;
use crate::finding::one_of;
use crate::step::dataset::{Data, Value};
use crate::step::forms::part21::proper_real;

/// An assignment carries this attribute's value.
pub const IGNORE: &str = crate::step::schema::NO_VALUE;
/// The sender does not have the value.
pub const NULL: &str = "/NULL";

/// Whether a text says anything, be it only that the value is unknown.
#[inline]
pub fn is_sent(text: &str) -> bool {
    text != IGNORE && !text.trim_start().is_empty()
}

/// The value as Part 21 has it, without quotes or dots; or else what was expected.
pub fn checked<'w>(kind: &Type, written: &'w str) -> Result<Cow<'w, str>, String> {
    let word = || written.trim().trim_matches('.').to_ascii_uppercase();
    let checked = match kind {
        Type::Text | Type::DateTime | Type::Class(_) | Type::Library | Type::Subtype | Type::Entity(_) => {
            return Ok(written.into());
        }
        Type::Integer => return integer(written.trim()).ok_or_else(|| "a whole number".to_owned()),
        Type::Real => real(written.trim()).ok_or_else(|| "a number, such as 7 or 7.5".to_owned()),
        Type::Number(name) => {
            let (name, trimmed) = (name.text.to_ascii_uppercase(), written.trim());
            let inner = trimmed.split_once('(').filter(|(written, _)| written.trim().eq_ignore_ascii_case(&name));
            let number = inner.and_then(|(_, rest)| rest.strip_suffix(')')).unwrap_or(trimmed);
            real(number.trim()).ok_or_else(|| format!("a number, such as 12.5 or {name}(300)"))
        }
        Type::Boolean => match word().as_str() {
            "TRUE" | "T" => Ok("T".to_owned()),
            "FALSE" | "F" => Ok("F".to_owned()),
            _ => Err("true or false".to_owned()),
        },
        Type::Enumeration(values) => Some(word())
            .filter(|word| values.iter().any(|value| value.text.eq_ignore_ascii_case(word)))
            .ok_or_else(|| one_of(values.iter().map(|value| &value.text))),
    };
    checked.map(Cow::Owned)
}

/// A checked value as a person writes it.
pub fn shown<'c>(kind: &Type, checked: &'c str) -> Cow<'c, str> {
    match kind {
        Type::Boolean => if checked == "T" { "true" } else { "false" }.into(),
        Type::Enumeration(_) => checked.to_ascii_lowercase().into(),
        Type::Real | Type::Number(_) => checked.trim_end_matches('.').into(),
        _ => checked.into(),
    }
}

/// A value of a data set, in the form of a checked argument.
pub fn of(value: Value<'_>) -> Option<Cow<'_, str>> {
    Some(match value.untyped().data() {
        Data::Real(digits) => Cow::Owned(proper_real(digits)),
        Data::Integer(digits) => integer(digits).unwrap_or(digits.into()),
        Data::Enumeration(word) => Cow::Owned(word.to_ascii_uppercase()),
        _ => Cow::Borrowed(value.untyped().scalar_text()?),
    })
}

/// With no `+` and no leading zeros.
fn integer(written: &str) -> Option<Cow<'_, str>> {
    let number = written.parse::<i64>().ok()?;
    let is_plain = matches!(written.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
    Some(if is_plain { written.into() } else { number.to_string().into() })
}

fn real(written: &str) -> Option<String> {
    written.parse::<f64>().is_ok_and(f64::is_finite).then(|| proper_real(written))
}
