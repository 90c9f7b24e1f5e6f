//! Holds the texts in a header against their forms: the implementation level, the time stamp and the schema's name.

use super::header_entries::{Entry, header_fault, level, schema_identifiers, time_stamp};
use super::strings::encoded;
use crate::finding::{Finding, Patch, quoted};
use crate::step::forms::xml::date_time;

/// Those of the three editions, with the two that the drafts of the first had.
const LEVELS: [&str; 9] = ["1", "2", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"];

pub fn first_fault(entries: &[Entry<'_>]) -> Option<Finding> {
    faulty_level(entries).or_else(|| faulty_time_stamp(entries)).or_else(|| faulty_schema_name(entries))
}

fn faulty_level(entries: &[Entry<'_>]) -> Option<Finding> {
    let (level, span) = level(entries).filter(|(level, _)| !LEVELS.contains(level))?;
    let proper = if level.trim_start().starts_with('4') { "'4;1'" } else { "'2;1'" };
    let message = format!("{} is no implementation level of Part 21", quoted(level));
    Some(header_fault(span, message, format!("write {proper}")).safe_patch(span, proper))
}

/// An empty one says that the time is not known, and no repair could supply it.
fn faulty_time_stamp(entries: &[Entry<'_>]) -> Option<Finding> {
    let (stamp, span) = time_stamp(entries).filter(|(stamp, _)| !stamp.is_empty() && !is_time_stamp(stamp))?;
    let proper = Some(stamp.trim().replacen(' ', "T", 1)).filter(|proper| is_time_stamp(proper));
    let message = format!("the header's time stamp {} is not a date and time of ISO 8601", quoted(stamp));
    let help = format!("write it as {}", quoted(proper.as_deref().unwrap_or("2024-03-01T09:00:00")));
    Some(header_fault(span, message, help).patch(proper.map(|proper| Patch::safe([(span, encoded(&proper))]))))
}

/// ISO 8601 allows more than XML does: a decimal comma, no seconds, and a zone with no minutes or no colon.
fn is_time_stamp(stamp: &str) -> bool {
    let Some((day, time)) = stamp.split_once('T') else { return false };
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let seconds = if clock.len() == "09:00".len() { ":00" } else { "" };
    let zone = match zone.split_at_checked("+01".len()) {
        Some((hours, "")) => format!("{hours}:00"),
        Some((hours, minutes)) => format!("{hours}:{}", minutes.strip_prefix(':').unwrap_or(minutes)),
        None => zone.to_owned(),
    };
    let parts = date_time::parts(&format!("{day}T{}{seconds}{zone}", clock.replace(',', ".")));
    parts.is_some_and(|parts| date_time::impossibility(parts).is_none())
}

fn faulty_schema_name(entries: &[Entry<'_>]) -> Option<Finding> {
    schema_identifiers(entries).find_map(|(identifier, span)| {
        let name = identifier.split('{').next()?.trim_end();
        let proper = encoded(&[name.strip_suffix('.')?, &identifier[name.len()..]].concat());
        let finding = header_fault(span, "a full stop follows the schema's name", format!("write {proper}"));
        Some(finding.safe_patch(span, proper))
    })
}
