//! Dates and times, as the stretch of time that their precision leaves open.

use std::cmp::Ordering;
use std::ops::Range;

use jiff::civil::{Date, DateTime};

use super::conventions::{Calendar, Field};
use crate::step::dataset::{Dataset, Id, Instance, Value};
use crate::step::forms::xml::date_time;

const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
pub const MILLISECONDS_IN_AN_HOUR: f64 = HOUR as f64;
/// From the year -9999 to the year 9999, in milliseconds since 1970.
const CALENDAR: Range<i64> = -4_371_587 * DAY..2_932_897 * DAY;

/// In milliseconds. `09:30` is the whole of that minute, so it is neither before nor after `09:30:20`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TimeInterval {
    local: i64,
    length: i64,
    /// How far the local time is ahead of UTC. A date alone has no zone.
    offset: Option<i64>,
}

impl TimeInterval {
    pub fn earliest(self) -> i64 {
        self.local - self.offset.unwrap_or(0)
    }

    pub fn has_zone(self) -> bool {
        self.offset.is_some()
    }

    pub fn has_time_of_day(self) -> bool {
        self.length < DAY
    }

    /// The day that its own clock shows.
    pub fn day(self) -> Self {
        Self { local: self.local - self.local.rem_euclid(DAY), length: DAY, offset: None }
    }

    pub fn is_last_minute_of(self, day: Self) -> bool {
        self.local == day.local + DAY - MINUTE
    }

    /// Its first moment in UTC. That of a day alone is its midnight.
    pub fn in_utc(self) -> Option<DateTime> {
        civil(self.earliest())
    }

    /// `2024-03-04T09:30:00Z`, or `2024-03-04` for a day alone.
    pub fn in_iso_form(self) -> String {
        let Some(time) = self.in_utc() else { return String::new() };
        if self.has_time_of_day() { format!("{time}Z") } else { time.date().to_string() }
    }

    /// In the form of ISO 8601, as its own clock shows it, and as precise as it was written.
    pub fn in_local_form(self) -> String {
        let form = match self.length {
            DAY => "%Y-%m-%d",
            HOUR => "%Y-%m-%dT%H",
            MINUTE => "%Y-%m-%dT%H:%M",
            _ => "%Y-%m-%dT%H:%M:%S%.f",
        };
        let clock = civil(self.local).map(|time| time.strftime(form).to_string()).unwrap_or_default();
        match self.offset.map(|offset| offset / MINUTE) {
            None => clock,
            Some(0) => clock + "Z",
            Some(minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                format!("{clock}{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }

    /// Of a record's several starts or ends, the one with the lowest rank counts: the first start, or the last end. A
    /// time of day goes before a day alone.
    pub fn rank_as_bound(self, is_end: bool) -> (bool, i64) {
        (!self.has_time_of_day(), if is_end { -self.earliest() } else { self.earliest() })
    }

    /// Just past the last millisecond.
    pub fn latest(self) -> i64 {
        self.earliest() + self.length
    }

    /// A date with no zone is taken to be in that of the other.
    pub fn is_before(self, other: Self) -> bool {
        let (ours, theirs) = (self.offset.or(other.offset), other.offset.or(self.offset));
        Self { offset: ours, ..self }.latest() <= Self { offset: theirs, ..other }.earliest()
    }

    /// Whether the two have no moment in common.
    pub fn differs_from(self, other: Self) -> bool {
        self.is_before(other) || other.is_before(self)
    }

    /// The most precise of some times, if all the others agree with it.
    pub fn agreed(times: &[Self]) -> Option<Self> {
        let best = *times.iter().min_by_key(|time| (time.length, time.earliest()))?;
        times.iter().all(|time| !time.differs_from(best)).then_some(best)
    }

    /// Two that have a moment in common are equal.
    pub fn compare(self, other: Self) -> Ordering {
        other.is_before(self).cmp(&self.is_before(other))
    }

    pub fn since(self, other: Self) -> Elapsed {
        let (ours, theirs) = (self.offset.or(other.offset), other.offset.or(self.offset));
        let written = Self { offset: ours, ..self }.earliest() - Self { offset: theirs, ..other }.earliest();
        Elapsed { written, least: written - (other.length - 1), most: written + (self.length - 1) }
    }

    /// Nothing for a time that no calendar has.
    pub fn after(self, elapsed: Elapsed) -> Option<Self> {
        let local = self.local.checked_add(elapsed.least)?;
        let length = self.length.checked_add(elapsed.most.checked_sub(elapsed.least)?)?;
        (CALENDAR.contains(&local) && CALENDAR.contains(&local.checked_add(length)?)).then_some(Self {
            local,
            length,
            ..self
        })
    }

    /// As [`Self::parse`], or else a whole day.
    pub fn parse_day_or_time(text: &str) -> Option<Self> {
        let day = || {
            let since = text.parse::<Date>().ok()?.duration_since(EPOCH.date());
            Some(Self { local: since.as_secs() * SECOND, length: DAY, offset: None })
        };
        Self::parse(text).or_else(day)
    }

    /// As its own clock shows it.
    pub fn without_zone(self) -> Self {
        Self { offset: None, ..self }
    }

    /// An `xsd:dateTime`, or a text much like one.
    pub fn parse(text: &str) -> Option<Self> {
        let pieces = jiff::fmt::temporal::Pieces::parse(text).ok()?;
        let offset = pieces.to_numeric_offset().map(|offset| i64::from(offset.seconds()) * SECOND);
        let since = pieces.date().to_datetime(pieces.time()?).duration_since(EPOCH);
        Some(Self { local: since.as_millis().try_into().ok()?, length: 1, offset })
    }

    /// Whether a text has exactly the form `YYYY-MM-DDThh:mm:ssZ`.
    pub fn is_in_utc_form(text: &str) -> bool {
        text.len() == "YYYY-MM-DDThh:mm:ssZ".len() && date_time::parts(text).is_some()
    }

    pub fn in_utc_form(self) -> Option<String> {
        Some(civil(self.earliest())?.strftime("%Y-%m-%dT%H:%M:%SZ").to_string())
    }

    /// Of a date, a date and time, or an assignment of either.
    pub fn of(instance: Id, dataset: &Dataset<'_>, calendar: &Calendar) -> Option<Self> {
        let follow = |field: Field, from: Instance<'_>| Some(dataset.instance(field.read(from)?.reference()?));
        let instance = dataset.instance(instance);
        let instance = calendar.assigned.and_then(|assigned| follow(assigned, instance)).unwrap_or(instance);
        let Some([to_date, to_time]) = calendar.date_time.filter(|[field, _]| instance.kind().is_a(field.entity))
        else {
            return Some(Self { local: midnight(calendar.date?, instance)?, length: DAY, offset: None });
        };
        let time = follow(to_time, instance)?;
        let (mut local, mut length) = (midnight(calendar.date?, follow(to_date, instance)?)?, DAY);
        for (value, unit) in Field::read_all(calendar.time?, time).iter().zip([HOUR, MINUTE, SECOND]) {
            let Some(amount) = amount((*value)?, unit, 60)? else { break };
            (local, length) = (local + amount, if unit == SECOND { 1 } else { unit });
        }
        let [hours, minutes, sense] = Field::read_all(calendar.offset?, follow(calendar.zone?, time)?);
        let size = amount(hours?, HOUR, 23)?? + amount(minutes?, MINUTE, 59)?.unwrap_or(0);
        let offset = match sense?.scalar_text()? {
            sense if sense.eq_ignore_ascii_case("ahead") => size,
            sense if sense.eq_ignore_ascii_case("behind") => -size,
            _ => Some(size).filter(|size| *size == 0)?,
        };
        Some(Self { local, length, offset: Some(offset) })
    }
}

impl std::fmt::Display for TimeInterval {
    /// In UTC, so that two can be compared at a glance.
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let form = match self.length {
            DAY => "%Y-%m-%d",
            HOUR | MINUTE => "%Y-%m-%d %H:%M UTC",
            _ => "%Y-%m-%d %H:%M:%S%.f UTC",
        };
        civil(self.earliest()).map_or(Ok(()), |time| write!(out, "{}", time.strftime(form)))
    }
}

/// The time between two others, in milliseconds. From `09:00` to `10:00` is an hour as written, and up to a minute
/// less or more.
#[derive(Debug, Clone, Copy)]
pub struct Elapsed {
    pub written: i64,
    least: i64,
    most: i64,
}

impl Elapsed {
    pub fn exactly(milliseconds: i64) -> Self {
        Self { written: milliseconds, least: milliseconds, most: milliseconds }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            written: self.written.saturating_add(other.written),
            least: self.least.saturating_add(other.least),
            most: self.most.saturating_add(other.most),
        }
    }

    pub fn negated(self) -> Self {
        Self {
            written: self.written.saturating_neg(),
            least: self.most.saturating_neg(),
            most: self.least.saturating_neg(),
        }
    }

    /// Two that may be equal are.
    pub fn compare(self, other: Self) -> Ordering {
        (other.most < self.least).cmp(&(self.most < other.least))
    }
}

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

fn civil(milliseconds: i64) -> Option<DateTime> {
    EPOCH.checked_add(jiff::SignedDuration::from_millis(milliseconds)).ok()
}

fn midnight(fields: [Field; 3], date: Instance<'_>) -> Option<i64> {
    let [year, month, day] = Field::read_all(fields, date);
    let (year, month, day) = (year?.integer()?, month?.integer()?, day?.integer()?);
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(EPOCH.date()).as_secs() * SECOND)
}

/// In milliseconds. Nothing for a value that is faulty or out of range, and an inner nothing for one that is unset.
#[inline(always)]
fn amount(value: Value<'_>, unit: i64, most: u32) -> Option<Option<i64>> {
    if value.is_unset() {
        return Some(None);
    }
    if let Some(whole) = value.small_integer() {
        return (whole <= most).then_some(Some(i64::from(whole) * unit));
    }
    let amount = value.parsed::<f64>().filter(|amount| (0.0..=f64::from(most)).contains(amount))?;
    Some(Some((amount * unit as f64).round() as i64))
}
