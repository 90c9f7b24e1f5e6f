//! A row for each product, and a further one for each further series of readings.
//!
//! A further row leaves the product's figures empty, so that the sum of a column is right.

use std::io::{self, Write};

use crate::base::visible::visible;
use crate::delivery::summary::{Series, Summary, Totals};

pub const HEADINGS: [&str; 12] = [
    "id",
    "owner",
    "usages",
    "usage_hours",
    "work_done",
    "first",
    "last",
    "reading_unit",
    "reading_type",
    "reading_subclass",
    "reading_value",
    "reading_date",
];

pub fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    // The crate would hide the kind of a failed write, by which a closed pipe is told from a full disk.
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADINGS)?;
    for product in &summary.products {
        let name = [text(product.id.as_deref()), text(product.owner.as_deref())];
        let mut figures = figures(&product.totals);
        let mut readings: Vec<_> = product.series.iter().filter_map(latest).collect();
        if readings.is_empty() {
            readings.push(Default::default());
        }
        for reading in readings {
            writer.write_record(name.iter().chain(&std::mem::take(&mut figures)).chain(&reading))?;
        }
    }
    out.write_all(&writer.into_inner().map_err(|cause| cause.into_error())?)
}

fn figures(totals: &Totals) -> [String; 5] {
    [
        totals.usages.to_string(),
        totals.usage_hours().to_string(),
        totals.work_done.to_string(),
        totals.period.and_then(|(first, _)| first.in_utc_form()).unwrap_or_default(),
        totals.period.and_then(|(_, last)| last.in_utc_form()).unwrap_or_default(),
    ]
}

fn latest(series: &Series) -> Option<[String; 5]> {
    let reading = series.latest()?;
    Some([
        text(series.measure.unit.as_deref()),
        text(series.measure.qualifier.as_deref()),
        text(series.measure.subclass.as_deref()),
        reading.value.to_string(),
        reading.time.in_utc_form().unwrap_or_default(),
    ])
}

/// A file's text, which a spreadsheet must not take for a formula. A leading tab or return is spelt out.
fn text(value: Option<&str>) -> String {
    let shown = visible(value.unwrap_or_default());
    if shown.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{shown}") } else { shown.into_owned() }
}
