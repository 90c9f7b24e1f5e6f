//! Evaluates a condition for one value of each variable. What depends on an unknown value is unknown, as in EXPRESS.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::step::dataset::Id;
use crate::step::schema::program::Logical;
use crate::template::definition::rule::{Arithmetic, Comparison};
use crate::template::plan::ClassVerdict;
use crate::template::plan::rules::{Condition, Datum, Term};
use crate::template::recognize::{ClassRef, Identities, MatchContext};
use crate::template::values::Value;

pub struct Evaluation<'e, 'a> {
    pub context: &'e MatchContext<'a>,
    pub identities: &'e mut Identities<'a>,
    /// By variable.
    pub values: &'e [&'e Value],
}

impl Evaluation<'_, '_> {
    pub fn truth(&mut self, condition: &Condition) -> Logical {
        let context = self.context;
        match condition {
            Condition::Has(variable) => match self.values[*variable].datum {
                Datum::Presence(is_there) => is_there.into(),
                _ => Logical::Unknown,
            },
            Condition::Compare(Comparison::NotEqual, left, right) => !self.compare(Comparison::Equal, left, right),
            Condition::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            Condition::In(value, choices) => choices
                .iter()
                .map(|choice| self.compare(Comparison::Equal, value, choice))
                .fold(Logical::False, Ord::max),
            Condition::Matches(value, pattern, _) => any(&self.compute(value), |datum| match datum {
                Datum::Text(text) => Some(pattern.is_match(text)),
                _ => class_of(context, datum).map(|class| pattern.is_match(class.code.unwrap_or(class.name))),
            }),
            Condition::InRegister(value, column) => any(&self.compute(value), |datum| match datum {
                Datum::Number(number) => Some(column.contains_number(*number)),
                _ => Some(column.contains(&as_entry(context, datum)?)),
            }),
            Condition::Within(value, classes) => any(&self.compute(value), |datum| {
                match classes.judge(class_of(context, datum)?.resolution, context.templates.rdl) {
                    ClassVerdict::Allowed => Some(true),
                    ClassVerdict::Outside(_) | ClassVerdict::Unknown | ClassVerdict::NotGiven => Some(false),
                    ClassVerdict::Faulty => None,
                }
            }),
            Condition::Is(value, entities) => any(&self.compute(value), |datum| {
                let Datum::Instance(instance) = datum else { return None };
                let is_of = |link: &Id| entities.iter().any(|entity| context.dataset.kind(*link).is_a(*entity));
                let chain = Identities::chain(context, *instance);
                let is_known = chain.iter().all(|link| !context.dataset.kind(*link).is_broken);
                is_known.then(|| chain.iter().any(is_of))
            }),
            Condition::Not(inner) => !self.truth(inner),
            Condition::And(left, right) => match self.truth(left) {
                Logical::False => Logical::False,
                first => first.min(self.truth(right)),
            },
            Condition::Or(left, right) => match self.truth(left) {
                Logical::True => Logical::True,
                first => first.max(self.truth(right)),
            },
        }
    }

    /// The part of a false condition that is to blame: of `a and b`, the first that is false.
    pub fn culprit<'c>(&mut self, mut condition: &'c Condition) -> &'c Condition {
        while let Condition::And(left, right) = condition {
            condition = if self.truth(left) == Logical::False { left } else { right };
        }
        condition
    }

    fn compute(&self, term: &Term) -> Datum {
        compute(term, self.values)
    }

    fn compare(&mut self, comparison: Comparison, left: &Term, right: &Term) -> Logical {
        let (left, right) = (self.compute(left), self.compute(right));
        any(&left, |one| match any(&right, |other| Some(comparison.holds(self.order(one, other)?))) {
            Logical::Unknown => None,
            known => Some(known == Logical::True),
        })
    }

    /// Of what has no order, only whether the two are equal means anything.
    fn order(&mut self, one: &Datum, other: &Datum) -> Option<Ordering> {
        let is_same = match (one, other) {
            (Datum::Number(one), Datum::Number(other)) => return one.partial_cmp(other),
            (Datum::Date(one), Datum::Date(other)) => return Some(one.compare(*other)),
            (Datum::Duration(one), Datum::Duration(other)) => return Some(one.compare(*other)),
            (Datum::Text(one), Datum::Text(other)) => one == other,
            (Datum::Instance(one), Datum::Instance(other)) => {
                self.identities.of(*one).is_same_as(&self.identities.of(*other))
            }
            _ => {
                let meaning = |datum| {
                    let class = class_of(self.context, datum)?;
                    Some((self.context.templates.rdl.canonical(class.resolution.class()?), class.code))
                };
                meaning(one)? == meaning(other)?
            }
        };
        Some(if is_same { Ordering::Equal } else { Ordering::Less })
    }
}

pub fn compute(term: &Term, values: &[&Value]) -> Datum {
    let (operation, [left, right]) = match term {
        Term::Constant(datum, _) => return datum.clone(),
        Term::Variable(variable) => return values[*variable].datum.clone(),
        Term::Arithmetic(operation, operands, _) => (operation, &**operands),
    };
    let result = match (operation, compute(left, values), compute(right, values)) {
        (_, Datum::Number(one), Datum::Number(other)) => {
            let number = match operation {
                Arithmetic::Add => one + other,
                Arithmetic::Subtract => one - other,
                Arithmetic::Multiply => one * other,
                Arithmetic::Divide => one / other,
            };
            (!number.is_nan()).then(|| Datum::Number(rounded(number)))
        }
        (Arithmetic::Subtract, Datum::Date(one), Datum::Date(other)) => Some(Datum::Duration(one.since(other))),
        (_, one, Datum::Duration(other)) => {
            let other = if *operation == Arithmetic::Subtract { other.negated() } else { other };
            match one {
                Datum::Date(date) => date.after(other).map(Datum::Date),
                Datum::Duration(length) => Some(Datum::Duration(length.plus(other))),
                _ => None,
            }
        }
        _ => None,
    };
    result.unwrap_or_default()
}

/// To twelve significant digits, so that 0.1 + 0.2 is 0.3, as it is to whoever wrote the numbers.
fn rounded(number: f64) -> f64 {
    format!("{number:.11e}").parse().unwrap_or(number)
}

/// A value as a register would list it.
pub fn as_entry<'d>(context: &'d MatchContext<'_>, datum: &'d Datum) -> Option<Cow<'d, str>> {
    match datum {
        Datum::Text(text) => Some(Cow::Borrowed(text)),
        Datum::Number(number) => Some(number.to_string().into()),
        _ => class_of(context, datum).map(|class| class.code.unwrap_or(class.name).into()),
    }
}

pub fn class_of<'c>(context: &'c MatchContext<'_>, datum: &Datum) -> Option<&'c ClassRef<'c>> {
    if let Datum::Class(instance) = datum { context.classes.of(*instance) } else { None }
}

/// Whether a test holds for the value, or for any of several. It gives `None` where it cannot tell.
fn any(datum: &Datum, mut test: impl FnMut(&Datum) -> Option<bool>) -> Logical {
    let members = if let Datum::AnyOf(members) = datum { members } else { std::slice::from_ref(datum) };
    members.iter().map(|member| test(member).map_or(Logical::Unknown, Logical::from)).fold(Logical::False, Ord::max)
}
