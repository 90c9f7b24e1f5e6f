//! The number of an aggregate's members, and those that are repeated.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::wording::{count_of, range};
use crate::base::text::Span;
use crate::step::dataset::{Data, Id, TextEdit, Value, Values};
use crate::step::schema::model::{Aggregate, AggregateKind};

/// Up to this many members are compared pair by pair, which needs no memory.
const FEW: usize = 8;

/// The fewest and the most members, from those bounds that are known.
pub fn size_range(kind: AggregateKind, low: Option<i64>, high: Option<i64>) -> (Option<i64>, Option<i64>) {
    if kind != AggregateKind::Array {
        return (low, high);
    }
    let size = low.zip(high).map(|(low, high)| high.saturating_sub(low).saturating_add(1));
    (size, size)
}

pub fn fixed_size_range(aggregate: &Aggregate) -> (Option<i64>, Option<i64>) {
    size_range(aggregate.kind, aggregate.bounds.low.fixed(), aggregate.bounds.high.fixed())
}

pub fn is_within(count: usize, (least, most): (Option<i64>, Option<i64>)) -> bool {
    least.is_none_or(|least| count as i64 >= least) && most.is_none_or(|most| count as i64 <= most)
}

pub fn allows(aggregate: &Aggregate, count: usize) -> bool {
    is_within(count, fixed_size_range(aggregate))
}

/// What to say, after the attribute's name, of a number of members outside its range; and the help.
pub fn miscounted_members(count: usize, sizes: (Option<i64>, Option<i64>)) -> Option<(String, String)> {
    (!is_within(count, sizes)).then(|| {
        let found = if count == 0 { "is empty".to_owned() } else { format!("has {}", count_of(count, "member")) };
        let remedy =
            if is_within(count, (sizes.0, None)) { "remove the extra members" } else { "add the missing members" };
        (format!("{found}, but must have {}", range(sizes, "member")), remedy.to_owned())
    })
}

/// Equal for values that are the same, however they are spelt.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Instance(Id),
    Integer(i128),
    Real(u64),
    Text(&'a str),
    Word(String),
    List(Vec<Self>),
}

fn identity(value: Value<'_>) -> Option<Identity<'_>> {
    let real = |digits: &str| {
        let number: f64 = digits.parse().ok()?;
        let is_whole = number.fract() == 0.0 && number.abs() < i128::MAX as f64;
        Some(if is_whole { Identity::Integer(number as i128) } else { Identity::Real(number.to_bits()) })
    };
    Some(match value.data() {
        Data::Unset | Data::Derived | Data::Faulty | Data::Dangling => return None,
        Data::Reference(id) => Identity::Instance(id),
        Data::Integer(digits) => digits.parse().map_or(Identity::Text(digits), Identity::Integer),
        Data::Real(digits) => real(digits)?,
        Data::String(text) => Identity::Text(text),
        Data::Enumeration(word) | Data::Binary(word) => Identity::Word(word.to_ascii_uppercase()),
        Data::List(members) => Identity::List(members.map(identity).collect::<Option<_>>()?),
        Data::Typed(name, inner) => Identity::List(vec![Identity::Word(name.to_ascii_uppercase()), identity(inner)?]),
    })
}

/// Each member that repeats an earlier one, after that one.
pub fn repeats<'a>(members: Values<'a>, count: usize) -> Vec<(Value<'a>, Value<'a>)> {
    let known = members.filter_map(|member| Some((identity(member)?, member)));
    if count <= FEW {
        let known: SmallVec<[_; FEW]> = known.collect();
        let first_of = |index: usize| known[..index].iter().find(|earlier| earlier.0 == known[index].0);
        return (1..known.len()).filter_map(|index| Some((first_of(index)?.1, known[index].1))).collect();
    }
    let mut firsts = HashMap::default();
    let with_first = known.map(|(identity, member)| (*firsts.entry(identity).or_insert(member), member));
    with_first.filter(|(first, member)| first.address() != member.address()).collect()
}

/// The edits that take the repeats out of a list whose members stand between commas, each with the comma before it.
pub fn without_repeats(text: &str, members: Values<'_>, repeats: &[(Value<'_>, Value<'_>)]) -> Option<Vec<TextEdit>> {
    let mut repeats = repeats.iter().map(|(_, repeat)| repeat.address()).peekable();
    let neighbours = members.zip(members.skip(1)).filter(|(_, member)| repeats.next_if_eq(&member.address()).is_some());
    let removal = |(before, repeat): (Value<'_>, Value<'_>)| {
        let (end, repeat) = (before.span().end, repeat.span());
        let is_after_comma = Span { start: end, end: repeat.start }.of(text).trim() == ",";
        is_after_comma.then(|| (Span { start: end, ..repeat }, String::new()))
    };
    neighbours.map(removal).collect()
}
