//! One self-contained page, for a reader who opens no terminal. Its script only filters what the page already holds.

mod calendar;
mod delivered;
mod files;
mod findings;
mod overview;
mod provenance;
mod readings;
mod timeline;

use std::io::{self, Write};

use super::context::Context;
use super::markup::Escaped;
use super::summary;
use crate::report::Report;

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");
/// The page may load nothing, whatever a file holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn write(report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let files: Vec<_> = report.data_files().collect();
    let subject = match (files.as_slice(), report.unchecked.len()) {
        ([only], 0) => only.path.clone(),
        (files, unchecked) => summary::counted(files.len() + unchecked, "file"),
    };
    let (verdict, subject) = (summary::verdict_word(report.verdict()), Escaped(&subject));
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{verdict}: {subject} · PLCS validation report</title>
<style>
{STYLE}</style>
<noscript><style>.later {{ display: block }} .filters, .more {{ display: none }}</style></noscript>
</head>
<body>
<main>
<p class="masthead">PLCS validation report <span>{subject}</span></p>"#
    )?;
    overview::write_verdict(report, context.settings.configuration.together, out)?;
    files::write(report, out)?;
    delivered::write(report, out)?;
    if report.finding_count() > 0 {
        overview::write_chart(report, out)?;
        findings::write(report, context.detail, out)?;
        overview::write_glossary(report, out)?;
    }
    provenance::write(report, context, out)?;
    writeln!(
        out,
        "<footer>Written by plcs {}, a validator for ISO 10303-239 data.</footer>",
        env!("CARGO_PKG_VERSION")
    )?;
    writeln!(out, "</main>\n<script>\n{SCRIPT}</script>\n</body>\n</html>")
}
