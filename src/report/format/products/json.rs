//! The products, for programs.

use std::io::{self, Write};

use serde::Serialize;

use crate::delivery::summary::{Product, Series, Summary, Totals};
use crate::report::format::write_json;

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    products: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    id: Option<&'a str>,
    owner: Option<&'a str>,
    usages: usize,
    usage_hours: f64,
    work_done: usize,
    first: Option<String>,
    last: Option<String>,
    readings: Vec<Latest<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    months: Option<Vec<Month>>,
}

#[derive(Serialize)]
struct Month {
    month: Option<String>,
    usages: usize,
    usage_hours: f64,
    work_done: usize,
}

#[derive(Serialize)]
struct Latest<'a> {
    unit: Option<&'a str>,
    #[serde(rename = "type")]
    qualifier: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    subclass: Option<&'a str>,
    value: f64,
    date: Option<String>,
}

pub fn write(summary: &Summary, by_month: bool, out: &mut dyn Write) -> io::Result<()> {
    let products = summary.products.iter().map(|product| entry(product, by_month)).collect();
    write_json(&Document { version: VERSION, products }, out)
}

fn entry(product: &Product, by_month: bool) -> Entry<'_> {
    let totals = &product.totals;
    Entry {
        id: product.id.as_deref(),
        owner: product.owner.as_deref(),
        usages: totals.usages,
        usage_hours: totals.usage_hours(),
        work_done: totals.work_done,
        first: totals.period.and_then(|(first, _)| first.in_utc_form()),
        last: totals.period.and_then(|(_, last)| last.in_utc_form()),
        readings: product.series.iter().filter_map(latest).collect(),
        months: by_month.then(|| product.months().into_iter().map(month).collect()),
    }
}

fn month((month, totals): (Option<String>, Totals)) -> Month {
    Month { month, usages: totals.usages, usage_hours: totals.usage_hours(), work_done: totals.work_done }
}

fn latest(series: &Series) -> Option<Latest<'_>> {
    let reading = series.latest()?;
    Some(Latest {
        unit: series.measure.unit.as_deref(),
        qualifier: series.measure.qualifier.as_deref(),
        subclass: series.measure.subclass.as_deref(),
        value: reading.value,
        date: reading.time.in_utc_form(),
    })
}
