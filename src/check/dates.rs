//! Days and times that do not exist. This check stands in for the schema's range rules, and knows the months' lengths.

use rayon::prelude::*;

use crate::base::calendar;
use crate::finding::fact::ValueFact;
use crate::finding::{Finding, Findings};
use crate::step::dataset::{Address, Dataset, Id, Value};
use crate::template::plan::conventions::{Calendar, Field};

type Parts<'a> = [Option<Value<'a>>; 3];
/// The index of the part at fault, what is written, and the help.
type Impossibility = (usize, String, String);

/// Marks the parts of each impossible date or time as faulty.
pub fn check(dataset: &mut Dataset<'_>, calendar: &Calendar) -> Findings {
    let kinds_of = |fields: Option<[Field; 3]>| {
        dataset.kinds_where(|kind| fields.is_some_and(|[first, ..]| kind.is_a(first.entity)))
    };
    let (dates, times) = (kinds_of(calendar.date), kinds_of(calendar.time));
    let mut either = dates.clone();
    either.union_with(&times);
    let runs = dataset.runs_of(&either).map(|run| {
        let (mut findings, mut spoiled) = (Findings::default(), Vec::new());
        for record in run {
            let is_date = dates.contains(record.kind_id.index());
            let Some(fields) = (if is_date { calendar.date } else { calendar.time }) else { continue };
            let parts = Field::read_all(fields, record);
            if let Some(fault) = if is_date { impossible_day(&parts) } else { impossible_time(&parts) }
                && let Some((finding, addresses)) =
                    report(record.id, if is_date { "day" } else { "time" }, &parts, fault)
            {
                findings.push(finding);
                spoiled.extend(addresses.into_iter().flatten());
            }
        }
        (findings, spoiled)
    });
    let (findings, spoiled): (Vec<Findings>, Vec<Vec<Address>>) = runs.unzip();
    spoiled.into_iter().flatten().for_each(|part| dataset.spoil(part));
    findings.into_iter().collect()
}

#[cold]
fn report(
    id: Id,
    noun: &'static str,
    parts: &Parts<'_>,
    (culprit, written, range): Impossibility,
) -> Option<(Finding, [Option<Address>; 3])> {
    let finding = Finding::of(ValueFact::ImpossibleDate { noun, written, range }, parts[culprit]?.span()).on(id);
    Some((finding, parts.map(|part| part.map(Value::address))))
}

/// Digits past any integer are out of every range.
#[inline(always)]
fn integer(part: Option<Value<'_>>) -> Option<i64> {
    part?.integer().or_else(|| part?.scalar().map(|_| i64::MAX))
}

fn written(part: Option<Value<'_>>) -> &str {
    let text = part.and_then(Value::scalar_text).unwrap_or("?");
    &text[..text.floor_char_boundary(24)]
}

fn impossible_day(parts: &Parts<'_>) -> Option<Impossibility> {
    let calendar::Impossibility { part: culprit, help } = calendar::impossible_day(parts.map(integer))?;
    let [year, month, day] = parts.map(written);
    Some((culprit, format!("{year}-{month:0>2}-{day:0>2}"), help))
}

fn impossible_time(parts: &Parts<'_>) -> Option<Impossibility> {
    let second = parts[2].filter(|second| !second.is_unset()).and_then(|second| second.parsed::<f64>());
    let calendar::Impossibility { part: culprit, help } =
        calendar::impossible_time(integer(parts[0]), integer(parts[1]), second, true)?;
    let unit = ["hour", "minute", "second"][culprit];
    Some((culprit, format!("{unit} {}", written(parts[culprit]).trim_end_matches('.')), help))
}
