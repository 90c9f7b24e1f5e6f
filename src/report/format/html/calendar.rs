//! Cuts the period of a delivery into days, weeks, months or years, so that a chart has few enough bars.

use jiff::civil::Date;
use jiff::tz::Offset;
use jiff::{Span, Timestamp};

use crate::template::recognize::TimeInterval;

/// About as many bars as a phone can show apart.
const MOST_SLOTS: usize = 64;

#[derive(Clone, Copy)]
enum Unit {
    Day,
    Week,
    Month,
    Years(i16),
}

/// The last of them covers all dates that there can be.
const UNITS: [Unit; 7] =
    [Unit::Day, Unit::Week, Unit::Month, Unit::Years(1), Unit::Years(10), Unit::Years(100), Unit::Years(1000)];

impl Unit {
    /// The first day of the slot that a date is in.
    fn start(self, date: Date) -> Date {
        match self {
            Self::Day => date,
            Self::Week => date.saturating_sub(Span::new().days(date.weekday().to_monday_zero_offset())),
            Self::Month => date.first_of_month(),
            Self::Years(_) => date.first_of_year(),
        }
    }

    fn length(self) -> Span {
        match self {
            Self::Day => Span::new().days(1),
            Self::Week => Span::new().weeks(1),
            Self::Month => Span::new().months(1),
            Self::Years(years) => Span::new().years(years),
        }
    }
}

pub struct Calendar {
    unit: Unit,
    /// The first day of each slot. There is at least one.
    starts: Vec<Date>,
}

impl Calendar {
    pub fn spanning(first: TimeInterval, last: TimeInterval) -> Self {
        let (first, last) = (date(first), date(last));
        let cut = |unit: Unit| {
            let starts = unit.start(first).series(unit.length()).take_while(|start| *start <= last);
            Self { unit, starts: starts.take(MOST_SLOTS + 1).collect() }
        };
        let fits = |calendar: &Self| (1..=MOST_SLOTS).contains(&calendar.slots());
        UNITS.into_iter().map(cut).find(fits).unwrap_or(Self { unit: Unit::Day, starts: vec![first] })
    }

    pub fn slots(&self) -> usize {
        self.starts.len()
    }

    pub fn slot_of(&self, time: TimeInterval) -> usize {
        let date = date(time);
        self.starts.partition_point(|start| *start <= date).saturating_sub(1)
    }

    /// What one slot is: `week`.
    pub fn unit(&self) -> String {
        match self.unit {
            Unit::Day => "day".to_owned(),
            Unit::Week => "week".to_owned(),
            Unit::Month => "month".to_owned(),
            Unit::Years(1) => "year".to_owned(),
            Unit::Years(years) => format!("{years} years"),
        }
    }

    /// A slot by its start: `4 Mar 2024`, or `Mar 2024`.
    pub fn label(&self, slot: usize) -> String {
        let form = match self.unit {
            Unit::Day | Unit::Week => DAY_FORM,
            Unit::Month => "%b %Y",
            Unit::Years(_) => "%Y",
        };
        self.starts.get(slot).map(|start| start.strftime(form).to_string()).unwrap_or_default()
    }
}

const DAY_FORM: &str = "%-d %b %Y";

/// `4 Mar 2024`, in UTC.
pub fn day(time: TimeInterval) -> String {
    date(time).strftime(DAY_FORM).to_string()
}

/// `4 Mar 2024 to 31 Mar 2024`, or one day.
pub fn period(first: TimeInterval, last: TimeInterval) -> String {
    if date(first) == date(last) { day(first) } else { format!("{} to {}", day(first), day(last)) }
}

fn date(time: TimeInterval) -> Date {
    let beyond = if time.earliest() < 0 { Date::MIN } else { Date::MAX };
    Timestamp::from_millisecond(time.earliest()).map_or(beyond, |moment| Offset::UTC.to_datetime(moment).date())
}
