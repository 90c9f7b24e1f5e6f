//! Days and times that do not exist. This check stands in for the schema's range rules, and knows the months' lengths.

use jiff::civil::Date;
use rayon::prelude::*;

use crate::dataset::{Address, Dataset, Id, Value};
use crate::finding::{Finding, Findings, impossible_date};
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
    noun: &str,
    parts: &Parts<'_>,
    (culprit, written, help): Impossibility,
) -> Option<(Finding, [Option<Address>; 3])> {
    let finding = impossible_date(parts[culprit]?.span(), noun, written).help(help).on(id);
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
    const A_LEAP_YEAR: i64 = 2000;
    let (year, month, day) = (integer(parts[0]), integer(parts[1]), integer(parts[2]));
    let first_day =
        || Date::new(year.unwrap_or(A_LEAP_YEAR).try_into().ok()?, month.unwrap_or(1).try_into().ok()?, 1).ok();
    let (culprit, help) = match first_day() {
        Some(first) if day.is_none_or(|day| (1..=i64::from(first.days_in_month())).contains(&day)) => return None,
        Some(first) if year.and(month).is_some() => {
            (2, format!("{} has {} days", first.strftime("%B %Y"), first.days_in_month()))
        }
        Some(first) => (2, format!("the day is from 1 to {}", first.days_in_month())),
        None if month.is_some_and(|month| !(1..=12).contains(&month)) => {
            (1, "the month is from 1 to 12; a date is given as year, month, day".to_owned())
        }
        None => (0, "the year has at most four digits".to_owned()),
    };
    let [year, month, day] = parts.map(written);
    Some((culprit, format!("{year}-{month:0>2}-{day:0>2}"), help))
}

fn impossible_time(parts: &Parts<'_>) -> Option<Impossibility> {
    let second = || parts[2].filter(|second| !second.is_unset())?.parsed::<f64>();
    let (culprit, unit, help) = if integer(parts[0]).is_some_and(|hour| !(0..24).contains(&hour)) {
        (0, "hour", "the hour is from 0 to 23; the midnight that ends a day is hour 0 of the next")
    } else if integer(parts[1]).is_some_and(|minute| !(0..60).contains(&minute)) {
        (1, "minute", "the minute is from 0 to 59")
    } else if second().is_some_and(|second| !(0.0..=60.0).contains(&second)) {
        (2, "second", "the second is from 0 to 60, which is a leap second")
    } else {
        return None;
    };
    Some((culprit, format!("{unit} {}", written(parts[culprit]).trim_end_matches('.')), help.to_owned()))
}
