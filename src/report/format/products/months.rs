//! A row for each product and month.

use std::io::{self, Write};

use super::wording::{self, hours};
use crate::base::visible::visible;
use crate::delivery::summary::{Product, Summary, Totals};
use crate::report::format::columns::{self, Align};
use crate::report::format::summary::{counted, grouped};
use crate::table::write::{CsvCell, write_csv_rows};

pub const CSV_HEADINGS: [&str; 6] = ["id", "owner", "month", "usages", "usage_hours", "work_done"];
const HEADINGS: [&str; 6] = ["Product", "Owner", "Month", "Usages", "Hours", "Jobs"];

fn months(summary: &Summary) -> impl Iterator<Item = (&Product, Option<String>, Totals)> {
    summary.products.iter().flat_map(|it| it.months().into_iter().map(move |(month, totals)| (it, month, totals)))
}

pub fn write_table(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    use Align::{Left, Right};

    let row = |name: &str, owner: &str, month: &str, totals: &Totals| {
        let [name, owner, month] = [name, owner, month].map(|text| visible(text).into_owned());
        [name, owner, month, grouped(totals.usages), hours(totals.usage_hours()), grouped(totals.work_done)]
    };
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    for (product, month, totals) in months(summary) {
        let owner = product.owner.as_deref().unwrap_or_default();
        rows.push(row(wording::id(product), owner, month.as_deref().unwrap_or("no date"), &totals));
    }
    match rows.len() {
        1 => return writeln!(out, "No product has a usage or a job."),
        2 => {}
        _ => {
            let products = summary.products.iter().filter(|product| !product.activities.is_empty()).count();
            rows.push(row(&counted(products, "product"), "", "", &summary.totals));
        }
    }
    columns::lines([Left, Left, Left, Right, Right, Right], &rows).iter().try_for_each(|line| writeln!(out, "{line}"))
}

pub fn write_csv(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let rows = months(summary).map(|(product, month, totals)| {
        let names = [&product.id, &product.owner].map(|it| CsvCell::Text(visible(it.as_deref().unwrap_or_default())));
        let (usages, hours, jobs) = (totals.usages, totals.usage_hours(), totals.work_done);
        let figures = [month.unwrap_or_default(), usages.to_string(), hours.to_string(), jobs.to_string()];
        names.into_iter().chain(figures.map(|figure| CsvCell::Plain(figure.into())))
    });
    write_csv_rows(CSV_HEADINGS.into_iter(), rows, out)
}
