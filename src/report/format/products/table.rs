//! A line for each product, and a further one for each further series of readings.

use std::io::{self, Write};

use super::wording::{self, amount, day, hours};
use crate::base::visible::visible;
use crate::delivery::summary::{Series, Summary, Totals};
use crate::report::format::columns::{self, Align};
use crate::report::format::summary::{counted, grouped};

const HEADINGS: [&str; 8] = ["Product", "Owner", "Usages", "Hours", "Jobs", "First", "Last", "Latest reading"];

pub fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    use Align::{Left, Right};

    if summary.products.is_empty() {
        return writeln!(out, "No product has a usage, a job or a reading.");
    }
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    for product in &summary.products {
        let mut readings = product.series.iter().filter_map(latest);
        let owner = product.owner.as_deref().unwrap_or_default();
        rows.push(row(wording::id(product), owner, &product.totals, readings.next().unwrap_or_default()));
        for reading in readings {
            let mut further: [String; 8] = Default::default();
            further[7] = reading;
            rows.push(further);
        }
    }
    if summary.products.len() > 1 {
        rows.push(row(&counted(summary.products.len(), "product"), "", &summary.totals, String::new()));
    }
    let lines = columns::lines([Left, Left, Right, Right, Right, Left, Left, Left], &rows);
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn row(name: &str, owner: &str, totals: &Totals, reading: String) -> [String; 8] {
    let (first, last) = totals.period.map(|(first, last)| (day(first), day(last))).unwrap_or_default();
    [
        visible(name).into_owned(),
        visible(owner).into_owned(),
        grouped(totals.usages),
        hours(totals.usage_hours()),
        grouped(totals.work_done),
        first,
        last,
        reading,
    ]
}

fn latest(series: &Series) -> Option<String> {
    let reading = series.latest()?;
    let fall = if series.falls().next().is_some() { ", after a fall" } else { "" };
    Some(format!("{} {} on {}{fall}", amount(reading.value), visible(&wording::measure(series)), day(reading.time)))
}
