//! Dates and times, as the stretch of time that their precision leaves open.

use jiff::civil::{Date, DateTime};

use super::conventions::{Calendar, Field};
use crate::dataset::{Dataset, Id};

const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

/// In milliseconds. `09:30` is the whole of that minute, so it is neither before nor after `09:30:20`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Moment {
    local: i64,
    length: i64,
    /// How far the local time is ahead of UTC. A date alone has no zone.
    offset: Option<i64>,
}

impl Moment {
    pub fn earliest(self) -> i64 {
        self.local - self.offset.unwrap_or(0)
    }

    pub fn has_zone(self) -> bool {
        self.offset.is_some()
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

    /// An `xsd:dateTime`, or a text much like one.
    pub fn parse(text: &str) -> Option<Self> {
        let pieces = jiff::fmt::temporal::Pieces::parse(text).ok()?;
        let offset = pieces.to_numeric_offset().map(|offset| i64::from(offset.seconds()) * SECOND);
        let since = pieces.date().to_datetime(pieces.time()?).duration_since(EPOCH);
        Some(Self { local: since.as_millis().try_into().ok()?, length: 1, offset })
    }

    /// Whether a text has exactly the form `YYYY-MM-DDThh:mm:ssZ`.
    pub fn is_in_utc_form(text: &str) -> bool {
        const FORM: &str = "0000-00-00T00:00:00Z";
        let fits = |(byte, due): (u8, u8)| if due == b'0' { byte.is_ascii_digit() } else { byte == due };
        text.len() == FORM.len() && text.bytes().zip(FORM.bytes()).all(fits)
    }

    pub fn in_utc_form(self) -> Option<String> {
        Some(civil(self.earliest())?.strftime("%Y-%m-%dT%H:%M:%SZ").to_string())
    }

    /// Of a date, a date and time, or an assignment of either.
    pub fn of(instance: Id, dataset: &Dataset<'_>, calendar: &Calendar) -> Option<Self> {
        let instance = calendar.assigned.and_then(|assigned| assigned.follow(dataset, instance)).unwrap_or(instance);
        let day = |instance: Id| {
            let [year, month, day] = calendar.date?.map(|field| field.of(dataset, instance)?.integer());
            let date = Date::new(year?.try_into().ok()?, month?.try_into().ok()?, day?.try_into().ok()?).ok()?;
            Some(date.duration_since(EPOCH.date()).as_secs() * SECOND)
        };
        let Some([to_date, to_time]) =
            calendar.date_time.filter(|[field, _]| dataset.kind(instance).is_a(field.entity))
        else {
            return Some(Self { local: day(instance)?, length: DAY, offset: None });
        };
        let time = to_time.follow(dataset, instance)?;
        let (mut local, mut length) = (day(to_date.follow(dataset, instance)?)?, DAY);
        for (field, unit) in calendar.time?.into_iter().zip([HOUR, MINUTE, SECOND]) {
            let Some(amount) = amount(field, dataset, time, 60.0)? else { break };
            (local, length) = (local + (amount * unit as f64).round() as i64, if unit == SECOND { 1 } else { unit });
        }
        let (zone, [hours, minutes, sense]) = (calendar.zone?.follow(dataset, time)?, calendar.offset?);
        let size = amount(hours, dataset, zone, 23.0)?? as i64 * HOUR
            + amount(minutes, dataset, zone, 59.0)?.unwrap_or(0.0) as i64 * MINUTE;
        let offset = match sense.of(dataset, zone)?.scalar_text()? {
            sense if sense.eq_ignore_ascii_case("ahead") => size,
            sense if sense.eq_ignore_ascii_case("behind") => -size,
            _ => Some(size).filter(|size| *size == 0)?,
        };
        Some(Self { local, length, offset: Some(offset) })
    }
}

impl std::fmt::Display for Moment {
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

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

fn civil(milliseconds: i64) -> Option<DateTime> {
    EPOCH.checked_add(jiff::SignedDuration::from_millis(milliseconds)).ok()
}

/// Nothing for a value that is faulty or out of range, and an inner nothing for one that is unset.
fn amount(field: Field, dataset: &Dataset<'_>, instance: Id, most: f64) -> Option<Option<f64>> {
    let value = field.of(dataset, instance)?;
    if value.is_unset() {
        return Some(None);
    }
    let amount = value.integer().map(|whole| whole as f64).or_else(|| value.scalar_text()?.parse().ok());
    amount.filter(|amount| (0.0..=most).contains(amount)).map(Some)
}
