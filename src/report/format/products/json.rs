//! The products, for programs.

use std::io::{self, Write};

use serde::Serialize;

use crate::delivery::summary::{Product, Series, Summary};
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

pub fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    write_json(&Document { version: VERSION, products: summary.products.iter().map(entry).collect() }, out)
}

fn entry(product: &Product) -> Entry<'_> {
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
    }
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
