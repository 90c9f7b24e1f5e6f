//! Evaluates expressions.

use super::value::{Aggregate, Datum, Text, Val};
use super::{EvalResult, Halt, Machine};
use crate::step::schema::model::AggregateKind;
use crate::step::schema::program::{Expr, Logical};
use crate::step::schema::syntax::{Comparison, Operator};

impl<'a> Machine<'a> {
    #[inline]
    pub fn value(&mut self, expr: &'a Expr) -> EvalResult<Val<'a>> {
        match expr {
            Expr::Integer(number) => Ok(Datum::Integer(*number).into()),
            Expr::Subject => {
                self.has_seen_identity |= self.subject.instance().is_some();
                Ok(self.subject.clone())
            }
            _ => self.computed(expr),
        }
    }

    fn computed(&mut self, expr: &'a Expr) -> EvalResult<Val<'a>> {
        self.spend(1)?;
        Ok(match expr {
            Expr::Indeterminate => Val::default(),
            Expr::Logical(logical) => (*logical).into(),
            Expr::Integer(_) | Expr::Subject => return self.value(expr),
            Expr::Real(number) => Datum::Real(*number).into(),
            Expr::String(text) => Datum::String(Text::Borrowed(text)).into(),
            Expr::Binary(bits) => Datum::Binary(Text::Borrowed(bits)).into(),
            Expr::Enumeration(ty, item) => Val { ty: Some(*ty), ..Datum::Enumeration(item).into() },
            Expr::Variable(variable) => self.variables[self.address(*variable)].clone(),
            Expr::Candidate(level) => self.candidates[self.candidates.len() - 1 - level].clone(),
            Expr::Own(selector) => return self.attribute(&self.subject.clone(), *selector),
            Expr::Attribute(base, selector) => return self.value(base).and_then(|it| self.attribute(&it, *selector)),
            Expr::Builtin(builtin, arguments) => return self.builtin(*builtin, arguments),
            Expr::Operation(Operator::Arithmetic(operator), sides) => {
                let (left, right) = (self.value(&sides[0])?, self.value(&sides[1])?);
                return self.arithmetic(*operator, left, right);
            }
            Expr::Operation(Operator::Combine, _) => return self.rare(expr),
            Expr::Not(_) | Expr::Operation(..) | Expr::Interval(..) | Expr::IsA(..) => self.truth(expr)?.into(),
            _ => return self.rare(expr),
        })
    }

    /// Apart from [`Self::computed`], to keep its frame small.
    #[inline(never)]
    fn rare(&mut self, expr: &'a Expr) -> EvalResult<Val<'a>> {
        match expr {
            Expr::Undeclared(index) => Err(Halt::Undeclared(*index)),
            Expr::Constant(index) => self.constant(*index),
            Expr::Alias(formula) => self.deeper(|machine| machine.value(&machine.schema[*formula])),
            Expr::Deep(inner) => self.deeper(|machine| machine.value(inner)),
            Expr::Population(entity) => self.population(*entity),
            Expr::Group(base, entity) => self.value(base).and_then(|base| self.group(base, *entity)),
            Expr::Index(parts) => self.values(parts).and_then(|[base, index]| self.index(&base, &index)),
            Expr::Slice(parts) => self.values(parts).and_then(|[base, first, last]| self.slice(&base, &first, &last)),
            Expr::Negate(inner) => super::operators::negate(&self.value(inner)?),
            Expr::Operation(Operator::Combine, sides) => self.values(sides).and_then(|sides| self.combine(sides)),
            Expr::Query(parts) => self.query(&parts[0], &parts[1]),
            Expr::Aggregate(members) => self.initializer(members),
            Expr::Call(routine, arguments) => self.call(*routine, arguments),
            Expr::Construct(entity, arguments) => self.construct(*entity, arguments),
            Expr::CountTypes(value, names) => {
                let value = self.value(value)?;
                let count = |count: i64, named| Ok(count + i64::from(self.is_a(&value, named)?));
                Ok(Some(names.iter().copied().try_fold(0, count)?).into())
            }
            Expr::GroupTypes(value, entity) => self.value(value).and_then(|value| self.group_types(value, *entity)),
            Expr::UsedIn(value, role) => self.value(value).and_then(|value| self.used_in(&value, Some(*role))),
            _ => self.computed(expr),
        }
    }

    fn values<const N: usize>(&mut self, exprs: &'a [Expr; N]) -> EvalResult<[Val<'a>; N]> {
        let mut values = std::array::from_fn(|_| Val::default());
        for (value, expr) in values.iter_mut().zip(exprs) {
            *value = self.value(expr)?;
        }
        Ok(values)
    }

    /// An indeterminate value is unknown. `AND` and `OR` stop once their result is certain.
    pub fn truth(&mut self, expr: &'a Expr) -> EvalResult<Logical> {
        self.spend(1)?;
        match expr {
            Expr::Not(inner) => Ok(!self.truth(inner)?),
            Expr::Operation(Operator::And, sides) => match self.truth(&sides[0])? {
                Logical::False => Ok(Logical::False),
                left => Ok(left.min(self.truth(&sides[1])?)),
            },
            Expr::Operation(Operator::Or, sides) => match self.truth(&sides[0])? {
                Logical::True => Ok(Logical::True),
                left => Ok(left.max(self.truth(&sides[1])?)),
            },
            Expr::Operation(Operator::Xor, sides) => match (self.truth(&sides[0])?, self.truth(&sides[1])?) {
                (Logical::Unknown, _) | (_, Logical::Unknown) => Ok(Logical::Unknown),
                (left, right) => Ok((left != right).into()),
            },
            Expr::Operation(Operator::Arithmetic(_) | Operator::Combine, _) => self.truth_of_value(expr),
            Expr::Operation(operator, sides) => {
                let (left, right) = (self.value(&sides[0])?, self.value(&sides[1])?);
                match operator {
                    Operator::Compare(comparison) => self.compare(*comparison, &left, &right),
                    Operator::Same => self.same(&left, &right),
                    Operator::NotSame => Ok(!self.same(&left, &right)?),
                    Operator::Like => self.like(&left, &right),
                    _ => right.aggregate()?.map_or(Ok(Logical::Unknown), |members| self.contains(members, &left)),
                }
            }
            Expr::Interval(comparisons, parts) => self.interval(*comparisons, parts),
            Expr::IsA(value, named) => self.value(value).and_then(|value| Ok(self.is_a(&value, *named)?.into())),
            _ => self.truth_of_value(expr),
        }
    }

    fn truth_of_value(&mut self, expr: &'a Expr) -> EvalResult<Logical> {
        match self.value(expr)?.datum {
            Datum::Logical(logical) => Ok(logical),
            Datum::Indeterminate => Ok(Logical::Unknown),
            _ => Err(Halt::Failed(&"it needs true or false, and gets something else")),
        }
    }

    #[inline]
    fn interval(&mut self, comparisons: [Comparison; 2], parts: &'a [Expr; 3]) -> EvalResult<Logical> {
        let (low, item, high) = (self.value(&parts[0])?, self.value(&parts[1])?, self.value(&parts[2])?);
        if !(low.exists() && item.exists() && high.exists()) {
            return Ok(Logical::Unknown);
        }
        Ok(self.compare(comparisons[0], &low, &item)?.min(self.compare(comparisons[1], &item, &high)?))
    }

    fn constant(&mut self, index: usize) -> EvalResult<Val<'a>> {
        let constant = &self.schema.program().constants[index];
        let work = |machine: &mut Self| machine.value(&constant.value).and_then(|it| machine.coerce(it, &constant.ty));
        let value = match &self.constants[index] {
            Some(known) => known.clone(),
            None => self.once(|machine| machine.deeper(work))?,
        };
        self.constants[index].get_or_insert_with(|| value.clone());
        if let Some(name) = constant.name.as_ref().filter(|_| self.readings.is_some()) {
            self.note(None, name, &value);
        }
        Ok(value)
    }

    /// Whether a query's condition picks this candidate.
    pub fn picks(&mut self, condition: &'a Expr, candidate: Val<'a>) -> EvalResult<bool> {
        self.candidates.push(candidate);
        let truth = self.truth(condition);
        self.candidates.pop();
        Ok(truth? == Logical::True)
    }

    fn query(&mut self, source: &'a Expr, condition: &'a Expr) -> EvalResult<Val<'a>> {
        let source = self.value(source)?;
        let Some(source) = source.aggregate()? else { return Ok(Val::default()) };
        // Schemas count what a query over an array finds, so the result keeps no gaps.
        let kind = if source.kind == AggregateKind::Array { AggregateKind::List } else { source.kind };
        let mut picked = Aggregate::empty(kind);
        for candidate in source.iter() {
            self.spend(1)?;
            if candidate.exists() && self.picks(condition, candidate.clone())? {
                picked.push(candidate.clone())?;
            }
        }
        Ok(picked.into())
    }

    fn initializer(&mut self, written: &'a [(Expr, Option<Expr>)]) -> EvalResult<Val<'a>> {
        let mut members = Vec::with_capacity(written.len());
        for (member, count) in written {
            let member = self.value(member)?;
            let count = count.as_ref().map_or(Ok(Some(1)), |count| self.value(count)?.integer())?;
            let Some(count) = count.and_then(|count| usize::try_from(count).ok()) else { return Ok(Val::default()) };
            self.spend(count)?;
            members.extend(std::iter::repeat_n(member, count));
        }
        Ok(Aggregate::new(AggregateKind::Any, members)?.into())
    }
}
