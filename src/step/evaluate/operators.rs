//! Arithmetic, concatenation and indexing.

use super::halt::MISMATCH;
use super::value::{Datum, Val};
use super::{EvalResult, Halt, Machine};
use crate::step::schema::syntax::Arithmetic;

const BY_ZERO: Halt = Halt::Failed(&"it divides by zero");

pub fn real<'a>(number: f64) -> EvalResult<Val<'a>> {
    let no_result = Halt::Failed(&"a calculation has no result among the real numbers");
    if number.is_finite() { Ok(Val { is_rounded: true, ..Datum::Real(number).into() }) } else { Err(no_result) }
}

pub fn negate<'a>(value: &Val<'a>) -> EvalResult<Val<'a>> {
    match value.datum {
        Datum::Indeterminate => Ok(Val::default()),
        Datum::Integer(number) if number != i64::MIN => Ok(Datum::Integer(-number).into()),
        _ => Ok(Val { is_rounded: value.is_rounded, ..real(-value.number().ok_or(MISMATCH)?)? }),
    }
}

/// Nothing where the result is a real, or too large to be an integer.
fn of_integers(operator: Arithmetic, left: i64, right: i64) -> Option<i64> {
    // The remainder takes the sign of the divisor (ISO 10303-11, 12.3.3), so the quotient rounds down.
    let is_inexact_and_negative = || Some(left.checked_rem(right)? != 0 && (left < 0) != (right < 0));
    match operator {
        Arithmetic::Add => left.checked_add(right),
        Arithmetic::Subtract => left.checked_sub(right),
        Arithmetic::Multiply => left.checked_mul(right),
        Arithmetic::Quotient => Some(left.checked_div(right)? - i64::from(is_inexact_and_negative()?)),
        Arithmetic::Modulo => Some(left.checked_rem(right)? + if is_inexact_and_negative()? { right } else { 0 }),
        Arithmetic::Power => left.checked_pow(u32::try_from(right).ok()?),
        Arithmetic::Divide => None,
    }
}

fn of_numbers<'a>(operator: Arithmetic, left: &Val<'a>, right: &Val<'a>) -> EvalResult<Val<'a>> {
    if let (Datum::Integer(left), Datum::Integer(right)) = (&left.datum, &right.datum)
        && let Some(result) = of_integers(operator, *left, *right)
    {
        return Ok(Datum::Integer(result).into());
    }
    // What is left when two such numbers cancel is all error, and no tolerance could make it equal to zero.
    let cancels = match operator {
        Arithmetic::Subtract => left.is_within_rounding(right),
        Arithmetic::Add => left.is_within_rounding(&negate(right)?),
        _ => false,
    };
    if cancels {
        return real(0.0);
    }
    let (left, right) = left.number().zip(right.number()).ok_or(MISMATCH)?;
    real(match operator {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide if right == 0.0 => return Err(BY_ZERO),
        Arithmetic::Divide => left / right,
        Arithmetic::Power => left.powf(right),
        Arithmetic::Quotient | Arithmetic::Modulo => {
            return Ok(Datum::Integer(of_integers(operator, left as i64, right as i64).ok_or(BY_ZERO)?).into());
        }
    })
}

impl<'a> Machine<'a> {
    pub(super) fn arithmetic(&mut self, operator: Arithmetic, left: Val<'a>, right: Val<'a>) -> EvalResult<Val<'a>> {
        match (operator, &left.datum, &right.datum) {
            (_, Datum::Indeterminate, _) | (_, _, Datum::Indeterminate) => Ok(Val::default()),
            (Arithmetic::Add, Datum::Aggregate(_), _) | (Arithmetic::Add, _, Datum::Aggregate(_)) => {
                self.union(left, right)
            }
            (Arithmetic::Subtract, Datum::Aggregate(left), _) => self.difference(left, &right),
            (Arithmetic::Multiply, Datum::Aggregate(left), Datum::Aggregate(right)) => self.intersection(left, right),
            (Arithmetic::Add, Datum::Binary(left), Datum::Binary(right)) => {
                self.spend(left.len() + right.len())?;
                Ok(Datum::Binary([&**left, right].concat().into()).into())
            }
            (Arithmetic::Add, Datum::String(_) | Datum::Name(_), _) => {
                let (left, right) = (self.text(&left)?, self.text(&right)?);
                Ok(Datum::String([&*left, &right].concat().into()).into())
            }
            _ => of_numbers(operator, &left, &right),
        }
    }

    /// An index out of range gives an indeterminate value.
    pub(super) fn index(&mut self, base: &Val<'a>, index: &Val<'a>) -> EvalResult<Val<'a>> {
        match &base.datum {
            Datum::Aggregate(members) => {
                let member = index.integer()?.and_then(|index| members.get(members.position(index)?));
                Ok(member.cloned().unwrap_or_default())
            }
            Datum::String(_) | Datum::Name(_) | Datum::Binary(_) => self.slice(base, index, index),
            _ => Ok(Val::default()),
        }
    }

    pub(super) fn slice(&mut self, base: &Val<'a>, first: &Val<'a>, last: &Val<'a>) -> EvalResult<Val<'a>> {
        if !base.exists() {
            return Ok(Val::default());
        }
        let text = self.characters(base)?;
        let range = super::text::byte_range(&text, first.integer()?, last.integer()?);
        Ok(range.map(|range| super::text::like_value(base, text[range].to_owned())).unwrap_or_default())
    }
}
