//! What the cell of a time means: which number is the day, what an absent time is, and in which zone it lies.

use std::borrow::Cow;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset};

use super::cells::Entry;
use super::conventions::Evidence;
use super::definition::Kind;
use super::settings::DateOrder;
use super::time::{self, Clock, WrittenDay, WrittenTime, month_name, order_shown};
use super::values::{Time, Value, ValueReader};
use crate::base::text::{Content, Row};
use crate::finding::Finding;
use crate::finding::fact::{Assumption, BadCell, MissingTime, TableFact};

const ZERO_SECONDS: &str = "0.";
/// Programs write these days where they have none: the first days of the calendars of spreadsheets, databases and
/// Unix, and the last day of all.
const DAYS_FOR_NONE: [[i32; 3]; 8] =
    [[1, 1, 1], [1753, 1, 1], [1899, 12, 30], [1899, 12, 31], [1900, 1, 1], [1904, 1, 1], [1970, 1, 1], [9999, 12, 31]];

/// A cell, and where it is.
#[derive(Clone, Copy)]
struct Site<'a, 't> {
    row: &'a Row,
    column: usize,
    text: &'t str,
}

impl<'a> ValueReader<'a, '_> {
    pub fn time(&mut self, row: &'a Row, column: usize, entry: &Entry<'_>) -> Value<'a> {
        let site = Site { row, column, text: &entry.text };
        let Some(written) = self.found.written_time(column, entry) else {
            if let Some(format) = self.found.header.columns[column].format {
                return self.refuse(row, column, site.text, BadCell::NotOfFormat { format: format.to_owned() });
            }
            let is_number =
                matches!(entry.content, Content::Number { .. }) || site.text.replace(',', ".").parse::<f64>().is_ok();
            let fault = if is_number { BadCell::NumberForDate } else { BadCell::NoDate };
            return self.refuse(row, column, site.text, fault);
        };
        if written.offset.is_some_and(|minutes| !time::is_offset_of_a_zone(minutes)) {
            return self.refuse(
                row,
                column,
                site.text,
                BadCell::UnknownOffset { may_be_period: written.may_be_period },
            );
        }
        let Some((month, day)) = self.month_and_day(site, written.day) else { return Value::Faulty };
        self.note_assumptions(site, &written, month, day);
        let is_day = written.clock.is_none();
        let is_end = self.found.table().columns[column].kind == Kind::End;
        let (hour, minute) = if is_end { (23, 59) } else { (0, 0) };
        let clock = written.clock.unwrap_or(Clock { hour, minute: Some(minute), second: None, fraction: "" });
        // In a column of its own, 24:00 is the midnight that ends the day.
        let is_joined = self.found.header.columns[column].cells.len() > 1;
        let ends_day = is_joined && (clock.hour, clock.minute, clock.second.unwrap_or(0)) == (24, Some(0), 0);
        let is_next_day = ends_day || is_end && self.is_overnight(row, &written);
        let date = Some([written.year, month, day]).filter(|_| is_next_day).and_then(day_after);
        let clock = Clock { hour: if ends_day && date.is_some() { 0 } else { clock.hour }, ..clock };
        let (parts, Clock { minute, second, fraction, .. }) =
            without_noise(date.unwrap_or([written.year, month, day]), clock);
        let needs_no_zone = is_day && self.is_written_as_day(row, column);
        let offset = written.offset.or(needs_no_zone.then_some(0));
        let Some(offset) = offset.or_else(|| self.offset(site, parts, minute, !is_day)) else {
            return Value::Faulty;
        };
        // A date cell always holds its seconds, though its text leaves out those that are zero.
        let is_date_cell = || {
            let last = self.found.header.columns[column].cells.last();
            last.and_then(|it| self.found.sheet.cell(row, *it)).is_some_and(|it| it.content == Content::Date)
        };
        let second = second.or_else(|| (!is_day && is_date_cell()).then_some(0)).map(|second| match second {
            0 if fraction.is_empty() => Cow::Borrowed(ZERO_SECONDS),
            _ => format!("{second}.{fraction}").into(),
        });
        Value::Time(Time { parts, minute, second, offset, is_day })
    }

    /// Whether the mapping puts an end on the next day, since it has the date of its start and is earlier.
    fn is_overnight(&self, row: &Row, end: &WrittenTime<'_>) -> bool {
        let found = self.found;
        let minutes = |time: &WrittenTime<'_>, other: &WrittenTime<'_>| {
            let clock = time.clock?;
            Some(clock.hour * 60 + clock.minute.unwrap_or(0) - time.offset.or(other.offset).unwrap_or(0))
        };
        let is_earlier = || {
            let column = found.table().columns.iter().position(|column| column.kind == Kind::Time)?;
            let entry = found.entry(row, column)?;
            let start = found.written_time(column, &entry).filter(|it| (it.year, it.day) == (end.year, end.day))?;
            Some(minutes(end, &start)? < minutes(&start, end)?)
        };
        found.log_keys().is_some_and(|log| log.overnight) && is_earlier() == Some(true)
    }

    /// Whether a date with no time goes to a call that takes days. The record's own call comes first, and takes the
    /// first of its times that the row has.
    fn is_written_as_day(&self, row: &Row, column: usize) -> bool {
        let table = self.found.table();
        let first = table.record_call().times.iter().find(|it| self.found.entry(row, **it).is_some());
        (first != Some(&column) || table.record_call().is_for_days)
            && table.calls.iter().any(|call| call.is_for_days && call.times.contains(&column))
    }

    fn note_assumptions(
        &mut self,
        Site { row, column, text }: Site<'a, '_>,
        written: &WrittenTime<'_>,
        month: i32,
        day: i32,
    ) {
        let found = self.found;
        let in_words = || format!("{day} {} {}", month_name(month), written.year);
        if written.has_short_year {
            self.assume(row, column, text, "year", || Assumption::ShortYear { day: in_words() });
        }
        if written.clock.is_none() {
            let (cause, outcome) = match found.table().columns[column].kind {
                _ if self.is_written_as_day(row, column) => ("time", MissingTime::Unstated),
                Kind::End if found.table().calls.iter().any(|it| it.is_for_days) => {
                    ("only date", MissingTime::EndOfDay)
                }
                Kind::End => ("time", MissingTime::EndOfDay),
                _ => ("time", MissingTime::StartOfDay),
            };
            self.assume(row, column, text, cause, || Assumption::NoTimeOfDay(outcome));
        }
        if DAYS_FOR_NONE.contains(&[written.year, month, day]) {
            self.assume(row, column, text, "placeholder", || Assumption::DayForNone { day: in_words() });
        }
        if written.may_be_period {
            self.assume(row, column, text, "period", || Assumption::OffsetNotPeriod);
        }
        if self.conventions.swapped[column].is_some_and(|first| first.number == row.number) {
            self.assume(row, column, text, "swapped", || Assumption::DayAndMonthNotSwapped { day: in_words() });
        }
    }

    /// Gives nothing for a cell whose fault is reported.
    fn month_and_day(&mut self, site: Site<'a, '_>, day: WrittenDay) -> Option<(i32, i32)> {
        let given = self.found.locale.dates;
        let (first, second, order) = match day {
            WrittenDay::Plain { month, day } => return Some((month, day)),
            WrittenDay::Slashed(first, second) => (first, second, given.or(self.conventions.slashed.settled())),
            WrittenDay::Dotted(first, second) => (first, second, self.order_of_dotted(site, first, second)),
        };
        let shown = order_shown(first, second);
        if let Some((shown, given)) = shown.zip(given).filter(|(shown, _)| order.is_some_and(|order| order != *shown)) {
            let fault = BadCell::NoSuchMonth { month: first.max(second), given: given.name(), shows: shown.name() };
            self.refuse(site.row, site.column, site.text, fault);
            return None;
        }
        let is_either = first != second && (1..=12).contains(&first) && (1..=12).contains(&second);
        let evidence =
            if matches!(day, WrittenDay::Dotted(..)) { self.conventions.dotted } else { self.conventions.slashed };
        if order.is_none() && (is_either || evidence.conflict().is_some()) {
            self.report_once(site.row, None, "order", |reader| reader.unsettled(site, first, second, &evidence));
            return None;
        }
        Some(if order == Some(DateOrder::MonthFirst) { (first, second) } else { (second, first) })
    }

    /// `--dates` is for slashes. It changes how points are read only where the table bears it out.
    fn order_of_dotted(&mut self, site: Site<'a, '_>, first: i32, second: i32) -> Option<DateOrder> {
        let (given, evidence) = (self.found.locale.dates, self.conventions.dotted);
        if evidence.first(DateOrder::MonthFirst).is_some() {
            return given.or(evidence.settled());
        }
        if given == Some(DateOrder::MonthFirst) && evidence.settled().is_none() && first != second {
            let assumption = || Assumption::PointsAreDayFirst { day: format!("{first} {}", month_name(second)) };
            self.assume(site.row, site.column, site.text, "points", assumption);
        }
        Some(DateOrder::DayFirst)
    }

    /// One finding stands for the whole table.
    fn unsettled(&self, site: Site<'a, '_>, first: i32, second: i32, evidence: &Evidence<'a, DateOrder>) -> Finding {
        let found = self.found;
        match evidence.conflict() {
            Some([(order, row, column), (other_order, other_row, other_column)]) => {
                let fact = TableFact::MixedDateOrders { order: other_order.name(), other: order.name() };
                self.on_column(fact, found.place_of_day(other_row, other_column), other_column, "order")
                    .see(found.place_of_day(row, column))
            }
            None => {
                let (numbers, text) = ([first, second], site.text.to_owned());
                let fact =
                    TableFact::UnknownDateOrder { text, numbers, months: numbers.map(|it| month_name(it).to_string()) };
                self.on_column(fact, found.place_of_day(site.row, site.column), site.column, "order")
            }
        }
    }

    /// Returns the offset for a time that states none, or nothing for a cell whose fault is reported.
    fn offset(&mut self, site: Site<'a, '_>, parts: [i32; 4], minute: Option<i32>, is_stated: bool) -> Option<i32> {
        let (found, Site { row, column, text }) = (self.found, site);
        let Some(zone) = &found.locale.zone else {
            self.report_once(row, Some(column), "zone", |reader| {
                reader.on_column(
                    TableFact::NoTimeZone { called: found.called(column) },
                    found.place(row, column),
                    column,
                    "zone",
                )
            });
            return Some(0);
        };
        let Some(local) = civil(parts, minute.unwrap_or(0)) else { return Some(0) };
        let minutes = |offset: Offset| offset.seconds() / 60;
        let shown = |offset: Offset| {
            let sign = if offset.is_negative() { '-' } else { '+' };
            format!(
                "{}{sign}{:02}:{:02}",
                local.strftime("%Y-%m-%dT%H:%M"),
                minutes(offset).abs() / 60,
                minutes(offset).abs() % 60
            )
        };
        let fault = match zone.rules.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => return Some(minutes(offset)),
            // Where clocks change at midnight, the time that was assumed for a day is no fault of the cell.
            AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } if !is_stated => {
                return Some(minutes(before));
            }
            AmbiguousOffset::Gap { before, .. } => {
                BadCell::SkippedTime { zone: zone.name.clone(), before: shown(before) }
            }
            AmbiguousOffset::Fold { before, after } => {
                BadCell::RepeatedTime { zone: zone.name.clone(), before: shown(before), after: shown(after) }
            }
        };
        self.refuse(row, column, text, fault);
        None
    }
}

/// Spreadsheets add `:00` to times that were taken to the minute, so zero seconds mean nothing, unless another time of
/// the row shows that seconds were taken. Unset, they would stand for the whole minute, and hide an early end.
pub fn unset_zero_seconds(row: &mut [Value<'_>]) {
    let has_seconds =
        |value: &Value<'_>| matches!(value, Value::Time(Time { second: Some(it), .. }) if it != ZERO_SECONDS);
    if row.iter().any(has_seconds) {
        return;
    }
    for value in row {
        if let Value::Time(time) = value {
            time.second = None;
        }
    }
}

/// Gives the year, the month, the day and the hour, which rounding may all change, and the rounded time.
fn without_noise([year, month, day]: [i32; 3], clock: Clock<'_>) -> ([i32; 4], Clock<'_>) {
    let parts = [year, month, day, clock.hour];
    let rounded = || {
        let seconds = clock.noise()? + i64::from(clock.second.filter(|it| *it < 60)?);
        let time = civil(parts, clock.minute?)?.checked_add(SignedDuration::from_secs(seconds)).ok()?;
        let (hour, minute, second) = (time.hour().into(), Some(time.minute().into()), Some(time.second().into()));
        let parts = [time.year().into(), time.month().into(), time.day().into(), hour];
        Some((parts, Clock { hour, minute, second, fraction: "" }))
    };
    rounded().unwrap_or((parts, clock))
}

/// Gives nothing for a day that does not exist.
fn day_after([year, month, day]: [i32; 3]) -> Option<[i32; 3]> {
    let next = civil([year, month, day, 0], 0)?.date().tomorrow().ok()?;
    Some([next.year().into(), next.month().into(), next.day().into()])
}

fn civil([year, month, day, hour]: [i32; 4], minute: i32) -> Option<DateTime> {
    let small = |part: i32| i8::try_from(part).ok();
    DateTime::new(year.try_into().ok()?, small(month)?, small(day)?, small(hour)?, small(minute)?, 0, 0).ok()
}
