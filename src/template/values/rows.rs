//! Reads several parameters of a match so that values which belong together stay together.
//!
//! A report may give 300 kilometres and 7 hours. It then has two rows of value and unit, and not four. So the
//! candidates of one edge are alternatives, and only the edges of one node are combined. The classes of one instance
//! are all true of it at once, and make a single value.

use smallvec::{SmallVec, smallvec};

use super::value::{Found, Place, Value, Values, any_of};
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::rules::ValueType;
use crate::template::recognize::{ClassFit, EdgeVerdict, MOST_COMBINATIONS, Match, MatchCursor, ValueState};

/// A parameter that has no value is not in it.
pub type Row = SmallVec<[(ParameterId, Value); 1]>;
pub type Rows = SmallVec<[Row; 1]>;

/// There is at least one row. `None` if there are too many.
pub fn rows<'t>(
    cursor: MatchCursor<'_>,
    wanted: ParameterSet,
    type_of: &impl Fn(ParameterId) -> Option<&'t ValueType>,
) -> Option<Rows> {
    if wanted.is_empty() {
        return Some(smallvec![Row::new()]);
    }
    let pattern = &cursor.node().pattern;
    let read = |holder, parameter| Value::of_parameter(holder, parameter, type_of(parameter)?);
    let own = wanted.intersection(pattern.own_parameters).iter();
    let mut so_far: Rows = smallvec![own.filter_map(|parameter| Some((parameter, read(cursor, parameter)?))).collect()];
    let mut left = wanted.without(pattern.own_parameters);
    for (index, edge) in pattern.edges.iter().enumerate() {
        let here = left.intersection(edge.binds);
        if here.is_empty() {
            continue;
        }
        left = left.without(here);
        let mut alternatives = Rows::new();
        if edge.classifies {
            let all_classes = |parameter| {
                let mut classes = Values::new();
                cursor.find_all(parameter, &mut |holder, _| classes.extend(read(holder, parameter)));
                (parameter, Value::new(any_of(&classes), Place::of(cursor.instance())))
            };
            alternatives.push(here.iter().map(all_classes).collect());
        } else {
            for child in cursor.candidates(index).filter(|child| cursor.counts(*child)) {
                alternatives.extend(rows(child, here, type_of)?);
            }
        }
        so_far = combine(so_far, alternatives)?;
    }
    Some(so_far)
}

fn combine(ones: Rows, others: Rows) -> Option<Rows> {
    match (ones.as_slice(), others.len()) {
        (_, 0) => Some(ones),
        ([only], _) if only.is_empty() => Some(others),
        _ if is_too_many([ones.len(), others.len()].into_iter()) => None,
        _ => {
            Some(ones.iter().flat_map(|one| others.iter().map(|it| one.iter().chain(it).cloned().collect())).collect())
        }
    }
}

/// Whether lists of these lengths have more combinations than the limit, and than the longest has members.
pub fn is_too_many(lengths: impl Iterator<Item = usize> + Clone) -> bool {
    lengths.clone().fold(1, usize::saturating_mul) > lengths.fold(MOST_COMBINATIONS, usize::max)
}

/// All values of one parameter.
pub fn all_values(matched: Match<'_>, parameter: ParameterId, value_type: &ValueType) -> Found {
    let mut found = Found::default();
    matched.root().find_all(parameter, &mut |holder, _| {
        Value::of_parameter(holder, parameter, value_type).into_iter().for_each(|value| found.add(value));
    });
    found.is_doubtful = found.count == 0 && is_hidden(matched, parameter);
    found
}

/// Whether a fault that is already reported may be why a parameter has no value.
fn is_hidden(matched: Match<'_>, parameter: ParameterId) -> bool {
    matched.chosen().filter(|cursor| cursor.leads_to(parameter)).any(|cursor| {
        let pattern = &cursor.node().pattern;
        let mut reads = pattern.reads.iter().filter(|read| read.parameter == parameter);
        let has_lost = |index: usize| {
            matches!(cursor.verdict(index), EdgeVerdict::Unsatisfied(_) | EdgeVerdict::Excused)
                || cursor.candidates(index).any(|child| child.fit() == ClassFit::HiddenByFault)
                || cursor.may_have_lost(&pattern.edges[index])
        };
        cursor.edge_for(parameter).is_some_and(has_lost)
            || reads.any(|read| match cursor.value_state(read) {
                ValueState::Faulty | ValueState::Invalid => true,
                ValueState::Absent => read.is_needed,
                ValueState::Sound | ValueState::Null => false,
            })
    })
}
