//! Gives values to variables and their parts. A rule changes only its own copy of an instance.

use std::rc::Rc;

use super::halt::MISMATCH;
use super::text::{byte_range, like_value};
use super::value::{Aggregate, Datum, Val};
use super::{EvalResult, Halt, Machine};
use crate::base::limits;
use crate::step::schema::model::{self, AggregateKind, Domain, Type};
use crate::step::schema::program::{Expr, Selector, Variable};

const NO_SUCH_PART: Halt = Halt::Failed(&"it assigns to a member or an attribute that does not exist");

/// One qualifier of an assignment's target.
enum Step {
    Attribute(Selector),
    /// The first and the last index, which differ only in a string.
    Range(Option<i64>, Option<i64>),
}

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn address(&self, variable: Variable) -> usize {
        self.frames[variable.routine.0 as usize] + variable.slot as usize
    }

    /// Makes a value one of a declared type: `[a, a]` becomes a set of one, and an array takes its first index.
    #[inline]
    pub(super) fn coerce(&mut self, value: Val<'a>, ty: &Type) -> EvalResult<Val<'a>> {
        if !matches!(ty, Type::Defined(_) | Type::Aggregate(_)) {
            return Ok(value);
        }
        let value = match (&value.datum, self.schema.domain(ty)) {
            (Datum::Aggregate(members), Domain::Plain(Type::Aggregate(declared))) => {
                self.deeper(|machine| machine.converted(members, declared))?.map_or(value, Val::from)
            }
            (Datum::Indeterminate | Datum::Instance(_) | Datum::Built(_), _) | (_, Domain::Select(_)) => {
                return Ok(value);
            }
            _ => value,
        };
        Ok(Val { ty: value.ty.or(ty.defined()), is_selected: false, ..value })
    }

    /// Nothing if the aggregate will do as it is.
    fn converted(&mut self, members: &Aggregate<'a>, declared: &model::Aggregate) -> EvalResult<Option<Aggregate<'a>>> {
        let is_same_kind = declared.kind == members.kind;
        if declared.kind == AggregateKind::Any || (is_same_kind && declared.kind != AggregateKind::Array) {
            return Ok(None);
        }
        let low = self.bound(declared.bounds.low)?;
        if is_same_kind && low.is_none_or(|low| low == members.first_index()) {
            return Ok(None);
        }
        let mut converted = Aggregate::empty(declared.kind);
        converted.bounds = (low, self.bound(declared.bounds.high)?);
        for member in members.iter() {
            let member = self.coerce(member.clone(), &declared.member)?;
            self.extend(&mut converted, &[member])?;
        }
        Ok(Some(converted))
    }

    pub(super) fn set(&mut self, variable: Variable, value: Val<'a>) -> EvalResult<()> {
        let value = self.coerce(value, &self.schema[variable.routine].variables[variable.slot as usize])?;
        let address = self.address(variable);
        self.variables[address] = value;
        Ok(())
    }

    pub(super) fn take(&mut self, variable: Variable) -> Val<'a> {
        let address = self.address(variable);
        std::mem::take(&mut self.variables[address])
    }

    pub(super) fn assign(&mut self, mut target: &'a Expr, value: Val<'a>) -> EvalResult<()> {
        let mut steps = Vec::new();
        let variable = loop {
            self.spend(1)?;
            target = match target {
                Expr::Variable(variable) => break *variable,
                Expr::Alias(formula) => &self.schema[*formula],
                Expr::Group(base, _) | Expr::Deep(base) => base,
                Expr::Attribute(base, selector) => {
                    steps.push(Step::Attribute(*selector));
                    base
                }
                Expr::Index(parts) => {
                    let index = self.value(&parts[1])?.integer()?;
                    steps.push(Step::Range(index, index));
                    &parts[0]
                }
                Expr::Slice(parts) => {
                    steps.push(Step::Range(self.value(&parts[1])?.integer()?, self.value(&parts[2])?.integer()?));
                    &parts[0]
                }
                Expr::Undeclared(index) => return Err(Halt::Undeclared(*index)),
                _ => return Err(NO_SUCH_PART),
            };
        };
        if steps.len() > limits::NESTING {
            return Err(Halt::TooDeep);
        }
        let mut whole = self.take(variable);
        if !whole.exists() && !steps.is_empty() {
            whole = self.unset(&self.schema[variable.routine].variables[variable.slot as usize])?;
        }
        let whole = self.replaced(whole, &steps, value)?;
        self.set(variable, whole)
    }

    /// What a variable holds when it is first given a part.
    fn unset(&mut self, ty: &Type) -> EvalResult<Val<'a>> {
        match self.schema.domain(ty) {
            Domain::Plain(Type::Entity(entity)) => Ok(self.blank(vec![*entity]).into()),
            _ => self.coerce(Aggregate::empty(AggregateKind::Any).into(), ty),
        }
    }

    /// The steps run from the innermost part to the outermost.
    fn replaced(&mut self, whole: Val<'a>, steps: &[Step], value: Val<'a>) -> EvalResult<Val<'a>> {
        let Some((step, inner)) = steps.split_last() else { return Ok(value) };
        let datum = match (step, whole.datum) {
            (Step::Range(Some(1), _), Datum::Indeterminate) => {
                return self.replaced(Aggregate::empty(AggregateKind::Any).into(), steps, value);
            }
            (_, Datum::Indeterminate) | (Step::Range(None, _), _) => Datum::Indeterminate,
            (Step::Range(Some(index), _), Datum::Aggregate(mut shared)) => {
                let members = self.unshare(&mut shared)?;
                let position = members.position(*index).ok_or(NO_SUCH_PART)?;
                self.spend(position.saturating_sub(members.len()))?;
                let part = members.take(position);
                members.put(position, self.deeper(|machine| machine.replaced(part, inner, value))?)?;
                Datum::Aggregate(shared)
            }
            (Step::Range(first, last), datum) => {
                let old = Val::from(datum);
                let (mut text, new) = (self.characters(&old)?.to_string(), self.characters(&value)?);
                text.replace_range(byte_range(&text, *first, *last).ok_or(NO_SUCH_PART)?, &new);
                like_value(&old, text).datum
            }
            (Step::Attribute(selector), datum @ (Datum::Instance(_) | Datum::Built(_))) => {
                let mut shared = self.copy(&datum.into())?;
                let built = Rc::make_mut(&mut shared);
                let member = built.profile.member(*selector).ok_or(NO_SUCH_PART)?;
                let part = built.take(member.root);
                let part = self.deeper(|machine| machine.replaced(part, inner, value))?;
                built.set(member.root, self.coerce_attribute(part, member.declaration)?)?;
                Datum::Built(shared)
            }
            (Step::Attribute(_), _) => return Err(MISMATCH),
        };
        Ok(Val { datum, ..whole })
    }
}
