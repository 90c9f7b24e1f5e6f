//! The built-in functions and procedures (ISO 10303-11, clauses 15 and 16).

use std::f64::consts::FRAC_PI_2;

use super::halt::MISMATCH;
use super::operators::{negate, real};
use super::value::{Aggregate, Datum, Val};
use super::{EvalResult, Halt, Machine};
use crate::step::schema::model::AggregateKind;
use crate::step::schema::program::{Builtin, Expr, Logical};

const NO_SUCH_POSITION: Halt = Halt::Failed(&"INSERT or REMOVE gets a position that the list does not have");

fn count<'a>(count: usize) -> Val<'a> {
    Datum::Integer(count as i64).into()
}

/// Indeterminate unless the text is a number.
fn number_in<'a>(text: &str) -> Val<'a> {
    let text = text.trim();
    let as_real = || text.parse().ok().and_then(|number| real(number).ok()).unwrap_or_default();
    text.parse().map_or_else(|_| as_real(), |number| Datum::Integer(number).into())
}

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &'a [Expr]) -> EvalResult<Val<'a>> {
        let first = self.value(&arguments[0])?;
        match builtin {
            Builtin::Exists => Ok(Logical::from(first.exists()).into()),
            Builtin::Nvl if first.exists() => Ok(first),
            Builtin::Nvl => self.value(&arguments[1]),
            _ => self.function(builtin, &first, arguments),
        }
    }

    #[inline(never)]
    fn function(&mut self, builtin: Builtin, first: &Val<'a>, arguments: &'a [Expr]) -> EvalResult<Val<'a>> {
        let second = &arguments.get(1).map_or(Ok(Val::default()), |second| self.value(second))?;
        let is_given = first.exists() && (second.exists() || arguments.len() == 1);
        let number = |value: &Val<'_>| value.number().ok_or(MISMATCH);
        match builtin {
            Builtin::TypeOf => self.type_of(first),
            Builtin::Odd | Builtin::ValueIn | Builtin::ValueUnique if !is_given => Ok(Logical::Unknown.into()),
            _ if !is_given => Ok(Val::default()),
            Builtin::Math(function) => real(function(number(first)?)),
            Builtin::Abs if number(first)? < 0.0 => negate(first),
            Builtin::Abs => Ok(Val { is_rounded: first.is_rounded, ..first.datum.clone().into() }),
            Builtin::Atan => match (number(first)?, number(second)?) {
                (rise, 0.0) if rise != 0.0 => real(FRAC_PI_2.copysign(rise)),
                (rise, run) => real((rise / run).atan()),
            },
            Builtin::BitLength | Builtin::Length => Ok(count(self.characters(first)?.chars().count())),
            Builtin::Format => self.format(first, second),
            Builtin::Odd => Ok(Logical::from(first.integer()?.is_some_and(|number| number % 2 != 0)).into()),
            Builtin::Value => Ok(number_in(&self.text(first)?)),
            Builtin::RolesOf => self.roles_of(first),
            Builtin::UsedIn => match &*self.text(second)? {
                "" => self.used_in(first, None),
                role if let Some(role) = self.schema.role(role) => self.used_in(first, Some(role)),
                _ => Ok(Aggregate::empty(AggregateKind::Bag).into()),
            },
            _ => self.of_aggregate(builtin, first.aggregate()?.ok_or(MISMATCH)?, second, arguments),
        }
    }

    fn of_aggregate(
        &mut self,
        builtin: Builtin,
        members: &Aggregate<'a>,
        second: &Val<'a>,
        arguments: &'a [Expr],
    ) -> EvalResult<Val<'a>> {
        let last_index = || members.first_index().checked_add(members.len() as i64 - 1);
        match builtin {
            Builtin::SizeOf => Ok(count(members.len())),
            Builtin::LoIndex => Ok(Some(members.first_index()).into()),
            Builtin::HiIndex => Ok(last_index().into()),
            Builtin::LoBound if members.kind == AggregateKind::Array => Ok(Some(members.first_index()).into()),
            Builtin::HiBound if members.kind == AggregateKind::Array => Ok(last_index().into()),
            Builtin::LoBound => Ok(members.bounds.0.or(Some(0)).into()),
            Builtin::HiBound => Ok(members.bounds.1.into()),
            Builtin::ValueIn => self.value_in(members, second).map(Val::from),
            Builtin::ValueUnique => self.value_unique(members).map(Val::from),
            Builtin::Insert => {
                let after = self.value(&arguments[2])?.integer()?.and_then(|after| usize::try_from(after).ok());
                let (before, rest) = after.and_then(|after| members.split_at_checked(after)).ok_or(NO_SUCH_POSITION)?;
                self.joined(members.kind, [before, std::slice::from_ref(second), rest])
            }
            Builtin::Remove => {
                let position = second.integer()?.and_then(|index| members.position(index));
                let position = position.filter(|position| *position < members.len()).ok_or(NO_SUCH_POSITION)?;
                self.joined(members.kind, [&members[..position], &[], &members[position + 1..]])
            }
            _ => Err(MISMATCH),
        }
    }

    fn joined(&mut self, kind: AggregateKind, parts: [&[Val<'a>]; 3]) -> EvalResult<Val<'a>> {
        self.spend(parts.iter().map(|part| part.len()).sum())?;
        Ok(Aggregate::new(kind, parts.concat())?.into())
    }

    fn value_in(&mut self, members: &[Val<'a>], value: &Val<'a>) -> EvalResult<Logical> {
        members.iter().try_fold(Logical::False, |any, member| Ok(any.max(self.equal(value, member)?)))
    }

    fn value_unique(&mut self, members: &Aggregate<'a>) -> EvalResult<Logical> {
        let mut distinct = Aggregate::empty(AggregateKind::Set);
        if members.iter().all(|it| it.is_findable_by_hash() && it.instance().is_none()) {
            self.extend(&mut distinct, members)?;
            return Ok((distinct.len() == members.len()).into());
        }
        let unrepeated = |all: Logical, at: usize| Ok(all.min(!self.value_in(&members[..at], &members[at])?));
        (1..members.len()).try_fold(Logical::True, unrepeated)
    }
}
