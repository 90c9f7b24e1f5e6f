//! Says whether a day or a time exists, whichever form it was written in.

use jiff::civil::Date;

/// Why there is no such day or time.
pub struct Impossibility {
    /// The index of the part that is at fault.
    pub part: usize,
    /// What the part may be.
    pub help: String,
}

/// Takes the year, the month and the day. A part that is unknown may have any value.
pub fn impossible_day([year, month, day]: [Option<i64>; 3]) -> Option<Impossibility> {
    const A_LEAP_YEAR: i64 = 2000;
    let first_day =
        || Date::new(year.unwrap_or(A_LEAP_YEAR).try_into().ok()?, month.unwrap_or(1).try_into().ok()?, 1).ok();
    let (part, help) = match first_day() {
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
    Some(Impossibility { part, help })
}

/// `allows_leap_second` is true of EXPRESS, and false of XML Schema.
#[inline]
pub fn impossible_time(
    hour: Option<i64>,
    minute: Option<i64>,
    second: Option<f64>,
    allows_leap_second: bool,
) -> Option<Impossibility> {
    let (part, help) = if hour.is_some_and(|hour| !(0..24).contains(&hour)) {
        (0, "the hour is from 0 to 23; the midnight that ends a day is hour 0 of the next")
    } else if minute.is_some_and(|minute| !(0..60).contains(&minute)) {
        (1, "the minute is from 0 to 59")
    } else if second.is_none_or(|second| (0.0..60.0).contains(&second) || allows_leap_second && second == 60.0) {
        return None;
    } else if allows_leap_second {
        (2, "the second is from 0 to 60, which is a leap second")
    } else {
        (2, "the second is from 0 to 59")
    };
    Some(Impossibility { part, help: help.to_owned() })
}
