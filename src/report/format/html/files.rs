//! The files, each with its verdict.

use std::io::{self, Write};

use crate::report::format::markup::Escaped;
use crate::report::format::summary::{counted, grouped};
use crate::report::format::verdicts::{self, MOST_ROWS, Row, Standing};
use crate::report::{FileReport, Report};

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = verdicts::rows(report);
    if rows.is_empty() {
        return Ok(());
    }
    let tally = if rows.len() > 1 { format!(" <small>{}</small>", verdicts::tally(&rows)) } else { String::new() };
    writeln!(out, r#"<section id="files"><h2>Files{tally}</h2><div class="card padded">"#)?;
    let (first, rest) = rows.split_at(rows.len().min(MOST_ROWS));
    write_table(first, out)?;
    if !rest.is_empty() {
        writeln!(out, "<details><summary>{}: {}</summary>", counted(rest.len(), "more file"), verdicts::tally(rest))?;
        write_table(rest, out)?;
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</div></section>")
}

fn write_table(rows: &[Row<'_>], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<table class="files"><thead><tr><th>Verdict<th>File<th class="n">Records<th class="n">Errors<th class="n">Warnings<tbody>"#
    )?;
    rows.iter().try_for_each(|row| write_row(row, out))?;
    writeln!(out, "</table>")
}

fn write_row(row: &Row<'_>, out: &mut dyn Write) -> io::Result<()> {
    let tone = match row.standing {
        Standing::Unchecked | Standing::Failed => "failed",
        Standing::PartlyChecked => "warning",
        Standing::Passed => "passed",
    };
    write!(out, r#"<tr><td><b class="badge {tone}">{}</b><td>{}"#, row.standing.words(), Escaped(row.path))?;
    let Some((file, [records, errors, warnings])) = row.file.zip(row.counts()) else {
        return writeln!(out, r#"<td colspan="3">"#);
    };
    let extent = if file.is_partly_checked() { ", checked only in part" } else { "" };
    write!(out, " <small>{}, {}{extent}</small>", form(file), counted(file.instances, "instance"))?;
    for (count, noun) in [(records, "record"), (errors, "error"), (warnings, "warning")] {
        let class = if count == 0 { "none".to_owned() } else { format!("{noun}s") };
        let plural = if count == 1 { "" } else { "s" };
        write!(out, r#"<td class="n {class}" data-noun="{noun}{plural}">{}"#, grouped(count))?;
    }
    writeln!(out)
}

fn form(file: &FileReport) -> &str {
    match file.format {
        "part21" => "Part 21",
        "calls" => "Template calls",
        "plcslib-xml" => "PLCSlib XML",
        "ap239e3-xml" => "AP239 edition 3 XML",
        "domain-xml" => "XML of a domain model",
        "part28" => "Part 28 XML",
        other => other,
    }
}
