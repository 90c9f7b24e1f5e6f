//! What was delivered: the figures, the timeline, and each product with its readings.

use std::io::{self, Write};

use super::calendar::{self, Calendar};
use super::readings;
use super::timeline::{self, Counts};
use crate::delivery::summary::{Product, Series, Summary};
use crate::report::format::markup::Escaped;
use crate::report::format::products::wording::{self, hours};
use crate::report::format::summary::{counted, grouped};
use crate::report::{FileReport, Report};

/// These keep the page to a size that a mail carries.
const MOST_PRODUCTS: usize = 2_000;
const MOST_SERIES: usize = 4_000;
const MOST_SERIES_OF_A_PRODUCT: usize = 12;
/// The products that are laid out at first.
const PAGE: usize = 20;
/// So few products all start unfolded. Of more, the first does, and so many if they have a fall.
const MOST_UNFOLDED: usize = 4;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let summary = report.summary();
    let totals = &summary.totals;
    if totals.usages + totals.work_done + totals.readings + summary.lost == 0 {
        return Ok(());
    }
    let period = totals.period.map(|(first, last)| format!(" <small>{}</small>", calendar::period(first, last)));
    writeln!(out, r#"<section id="delivered"><h2>What was delivered{}</h2>"#, period.unwrap_or_default())?;
    write_figures(report, &summary, out)?;
    let calendar = totals.period.map(|(first, last)| Calendar::spanning(first, last));
    if let Some(calendar) = &calendar {
        let counts = Counts::of(&summary.activities, calendar);
        if !counts.is_empty() {
            timeline::write_chart(&counts, calendar, out)?;
        }
    }
    if !summary.products.is_empty() {
        write_products(&summary.products, calendar.as_ref(), out)?;
    }
    writeln!(out, "</section>")
}

fn write_figures(report: &Report, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let totals = &summary.totals;
    let figure = |count: usize, noun: &str| {
        format!("<li><b>{}</b> {noun}{}</li>", grouped(count), if count == 1 { "" } else { "s" })
    };
    writeln!(
        out,
        r#"<div class="card totals"><ul class="figures">{}{}<li><b>{}</b> hours of usage</li>{}{}</ul>"#,
        figure(summary.products.len(), "product"),
        figure(totals.usages, "usage"),
        hours(totals.usage_hours()),
        figure(totals.work_done, "job"),
        figure(totals.readings, "reading"),
    )?;
    let is_incomplete = !report.unchecked.is_empty() || report.files.iter().any(FileReport::is_partly_checked);
    let gap = is_incomplete.then(|| "Not every file was checked in full, so records may be missing.".to_owned());
    let notes: Vec<String> =
        gap.into_iter().chain(wording::loss(summary.lost)).chain(wording::remarks(summary)).collect();
    if !notes.is_empty() {
        writeln!(out, r#"<p class="note">{}</p>"#, notes.join(" "))?;
    }
    writeln!(out, "</div>")
}

fn write_products(products: &[Product], calendar: Option<&Calendar>, out: &mut dyn Write) -> io::Result<()> {
    let mut listed: Vec<&Product> = products.iter().collect();
    listed.sort_by_cached_key(|product| !product.has_fall());
    listed.truncate(MOST_PRODUCTS);
    let counts: Vec<Option<Counts>> =
        listed.iter().map(|product| calendar.map(|calendar| Counts::of(&product.activities, calendar))).collect();
    let scale = counts.iter().flatten().map(Counts::most_usages).max().unwrap_or(0);

    writeln!(out, r#"<div id="products" data-page="{PAGE}">"#)?;
    write_preface(products, out)?;
    writeln!(
        out,
        r#"<div class="card"><p class="columns" aria-hidden="true"><span>Product</span><span class="n">Usages</span><span class="n">Hours</span><span class="n">Jobs</span><span class="key"><span class="usage">Usages</span> <span class="job">Jobs</span></span></p>"#
    )?;
    let mut room_for_series = MOST_SERIES;
    for (position, (product, counts)) in listed.iter().zip(&counts).enumerate() {
        let is_unfolded =
            products.len() <= MOST_UNFOLDED || position == 0 || (position < MOST_UNFOLDED && product.has_fall());
        let later = if position < PAGE { "" } else { " later" };
        write!(out, r#"<details class="product{later}"{}><summary>"#, if is_unfolded { " open" } else { "" })?;
        write_row(product, out)?;
        if let Some((counts, calendar)) = counts.as_ref().zip(calendar) {
            timeline::write_strip(counts, scale, calendar, out)?;
        }
        writeln!(out, "</summary>")?;
        let drawn = product.series.len().min(MOST_SERIES_OF_A_PRODUCT).min(room_for_series);
        room_for_series -= drawn;
        write_series(product, drawn, out)?;
        writeln!(out, "</details>")?;
    }
    writeln!(out, r#"</div><button class="more" hidden></button></div>"#)
}

/// How the list is ordered and cut, and a search field if it is long.
fn write_preface(products: &[Product], out: &mut dyn Write) -> io::Result<()> {
    let fallen = products.iter().filter(|product| product.has_fall()).count();
    if fallen > 0 && products.len() > 1 {
        writeln!(out, r#"<p class="note">Listed first: {} with a reading that fell.</p>"#, counted(fallen, "product"))?;
    }
    if products.len() > MOST_PRODUCTS {
        writeln!(
            out,
            r#"<p class="note">This page lists {} of {} products. <code>plcs summary</code> lists them all.</p>"#,
            grouped(MOST_PRODUCTS),
            grouped(products.len())
        )?;
    }
    if products.len() > PAGE {
        writeln!(
            out,
            r#"<p class="filters"><input type="search" placeholder="Search the products" aria-label="Search the products"><output aria-live="polite"></output></p>"#
        )?;
    }
    Ok(())
}

fn write_row(product: &Product, out: &mut dyn Write) -> io::Result<()> {
    let totals = &product.totals;
    let fall = if product.has_fall() { r#" <b class="badge warning">reading fell</b>"# } else { "" };
    let owner = product.owner.as_deref().unwrap_or_default();
    write!(
        out,
        r#"<span class="name"><b>{}</b> <small>{}</small>{fall}</span>"#,
        Escaped(wording::id(product)),
        Escaped(owner)
    )?;
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    write!(
        out,
        r#"<span class="n">{} <i>usage{}</i></span><span class="n">{} <i>hours</i></span><span class="n">{} <i>job{}</i></span>"#,
        grouped(totals.usages),
        plural(totals.usages),
        hours(totals.usage_hours()),
        grouped(totals.work_done),
        plural(totals.work_done),
    )
}

/// The first `drawn` of its series, those with a fall first.
fn write_series(product: &Product, drawn: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut series: Vec<&Series> = product.series.iter().collect();
    series.sort_by_cached_key(|series| series.falls().next().is_none());
    series.iter().take(drawn).try_for_each(|series| readings::write(series, out))?;
    let period = product.totals.period.map(|(first, last)| format!("Records of {}. ", calendar::period(first, last)));
    let rest = match series.len() - drawn {
        0 if drawn == 0 => "No reading.".to_owned(),
        0 => String::new(),
        left_out => {
            format!("Not drawn: {} series of readings, which <code>plcs summary</code> lists.", grouped(left_out))
        }
    };
    writeln!(out, r#"<p class="note">{}{rest}</p>"#, period.unwrap_or_default())
}
