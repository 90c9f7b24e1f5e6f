//! The reporting period: the days that a delivery is for.

use std::fmt;
use std::str::FromStr;

use jiff::civil::Date;

use super::Fields;
use crate::template::plan::TimeInterval;

/// A month, a year, or the days from one to another.
#[derive(Debug, Clone, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct ReportingPeriod {
    written: String,
    /// The first day and the last, as in `2024-09-01`. Such texts sort as their days do.
    days: [String; 2],
}

impl ReportingPeriod {
    /// A record with no day is in every period, since its fault is another.
    pub fn holds(&self, fields: &Fields) -> bool {
        fields.day().is_none_or(|(_, day)| self.holds_day(day))
    }

    pub fn holds_day(&self, day: TimeInterval) -> bool {
        let [first, last] = self.days();
        (first..=last).contains(&day.in_iso_form().as_str())
    }

    pub fn days(&self) -> [&str; 2] {
        self.days.each_ref().map(String::as_str)
    }
}

/// Only `2024-09-01` is a day, though the parser of dates would take `20240901` and a time of day too.
fn day(text: &str) -> Option<Date> {
    text.parse().ok().filter(|date: &Date| date.to_string() == text)
}

impl FromStr for ReportingPeriod {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let written = text.trim();
        let days = || written.split_once("..").and_then(|(first, last)| day(first).zip(day(last)));
        let month = || day(&format!("{written}-01")).map(|first| (first, first.last_of_month()));
        let year = || day(&format!("{written}-01-01")).map(|first| (first, first.last_of_year()));
        match days().or_else(month).or_else(year) {
            Some((first, last)) if first <= last => {
                Ok(Self { written: written.to_owned(), days: [first, last].map(|day| day.to_string()) })
            }
            Some(_) => Err(format!("the period {written:?} ends before it starts")),
            None => Err(format!(
                "{written:?} is no period: write a month (2024-09), a year (2024) or two days (2024-09-01..2024-09-15)"
            )),
        }
    }
}

impl TryFrom<String> for ReportingPeriod {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for ReportingPeriod {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.written)
    }
}
