//! One product, with all that the files say of it.

use std::collections::BTreeMap;

use crate::record::month;
use crate::template::plan::MILLISECONDS_IN_AN_HOUR;
use crate::template::recognize::{TimeInterval, falls};

#[derive(Debug, Default)]
pub struct Product {
    pub id: Option<String>,
    pub owner: Option<String>,
    pub totals: Totals,
    pub activities: Vec<Activity>,
    /// In the order of unit, qualifier and subclass.
    pub series: Vec<Series>,
}

impl Product {
    /// The months that have a usage or a job, in order. Those with no date come first, under no month.
    pub fn months(&self) -> BTreeMap<Option<String>, Totals> {
        let mut months: BTreeMap<_, Totals> = BTreeMap::new();
        for activity in &self.activities {
            months.entry(activity.day.map(month)).or_default().add_activity(activity);
        }
        months
    }

    pub fn has_fall(&self) -> bool {
        self.series.iter().any(|series| series.falls().next().is_some())
    }
}

/// Of one product's records, or of all.
#[derive(Debug, Default)]
pub struct Totals {
    pub usages: usize,
    /// The usages that add nothing to the hours.
    pub untimed_usages: usize,
    /// A whole number, so that the sum does not depend on the order of the records.
    usage_milliseconds: i128,
    pub work_done: usize,
    pub readings: usize,
    /// The first date and the last.
    pub period: Option<(TimeInterval, TimeInterval)>,
}

impl Totals {
    pub fn usage_hours(&self) -> f64 {
        self.usage_milliseconds as f64 / MILLISECONDS_IN_AN_HOUR
    }

    pub(super) fn add_activity(&mut self, activity: &Activity) {
        match activity.role {
            Role::Usage => {
                self.usages += 1;
                match activity.hours {
                    Some(hours) => {
                        self.usage_milliseconds += i128::from((hours * MILLISECONDS_IN_AN_HOUR).round() as i64)
                    }
                    None => self.untimed_usages += 1,
                }
            }
            Role::Work => self.work_done += 1,
        }
        activity.dates().for_each(|date| self.add_date(date));
    }

    pub(super) fn add_reading(&mut self, time: TimeInterval) {
        self.readings += 1;
        self.add_date(time);
    }

    fn add_date(&mut self, date: TimeInterval) {
        let (first, last) = self.period.get_or_insert((date, date));
        if date.earliest() < first.earliest() {
            *first = date;
        }
        if date.earliest() > last.earliest() {
            *last = date;
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Usage,
    Work,
}

/// A usage or a job.
#[derive(Debug, Clone, Copy)]
pub struct Activity {
    pub role: Role,
    /// The day that it counts for.
    pub day: Option<TimeInterval>,
    pub start: Option<TimeInterval>,
    pub end: Option<TimeInterval>,
    pub hours: Option<f64>,
}

impl Activity {
    pub fn dates(&self) -> impl Iterator<Item = TimeInterval> + use<> {
        self.start.into_iter().chain(self.end)
    }
}

/// What the readings of one series measure.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Measure {
    pub unit: Option<String>,
    /// The free text that qualifies them.
    pub qualifier: Option<String>,
    /// Their class, where it is narrower than the template's own.
    pub subclass: Option<String>,
}

/// A running total of one product.
#[derive(Debug)]
pub struct Series {
    pub measure: Measure,
    /// In the order of time, and at one time in that of their values.
    pub readings: Vec<Reading>,
}

#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub value: f64,
    pub time: TimeInterval,
    /// The value of the reading just before it, where that is higher than this one.
    pub fell_from: Option<f64>,
}

impl Series {
    pub(super) fn new(measure: Measure, mut readings: Vec<Reading>) -> Self {
        readings.sort_by(|a, b| a.time.earliest().cmp(&b.time.earliest()).then(a.value.total_cmp(&b.value)));
        let points: Vec<_> = readings.iter().copied().enumerate().collect();
        for ((_, before), (index, _)) in falls(&points, |(_, reading)| (reading.time, reading.value)) {
            readings[*index].fell_from = Some(before.value);
        }
        Self { measure, readings }
    }

    pub fn latest(&self) -> Option<&Reading> {
        self.readings.last()
    }

    pub fn falls(&self) -> impl Iterator<Item = &Reading> {
        self.readings.iter().filter(|reading| reading.fell_from.is_some())
    }
}
