//! The parts of the page that speak of the whole run.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::finding::{Code, Severity};
use crate::report::format::entry::Item;
use crate::report::format::markup::Escaped;
use crate::report::format::markup::with_code;
use crate::report::format::summary::{self, counted, grouped};
use crate::report::{FileReport, Report, Verdict};

/// A longer list of files starts folded.
const MOST_FILES_UNFOLDED: usize = 8;

/// `is_together` says that the files were held against each other.
pub fn write_verdict(report: &Report, is_together: bool, out: &mut dyn Write) -> io::Result<()> {
    let (errors, warnings) = (report.count(Severity::Error), report.count(Severity::Warning));
    let is_qualified = report.baselined() > 0 || !report.suppressed().is_empty();
    let has_gaps =
        report.passed_over > 0 || report.excluded > 0 || report.files.iter().any(FileReport::is_partly_checked);
    let (sign, meaning) = match report.verdict() {
        Verdict::Incomplete => ("!", "Not everything could be checked, so the data cannot be called valid.".to_owned()),
        Verdict::Failed if errors == 0 => ("✕", "There is no error, but this check lets no warning pass.".to_owned()),
        Verdict::Failed => ("✕", format!("{} must be repaired before the data passes.", counted(errors, "error"))),
        Verdict::Passed if has_gaps => {
            ("✓", "No error counts against what was checked, but not everything was: see below.".to_owned())
        }
        Verdict::Passed if report.data_files().count() > 1 && !is_together => {
            ("✓", "No file has an error by itself. They were not compared with each other.".to_owned())
        }
        Verdict::Passed if is_qualified => {
            ("✓", "No error counts against the data, with the exceptions below.".to_owned())
        }
        Verdict::Passed if warnings > 0 => ("✓", "No error was found. The warnings are worth a look.".to_owned()),
        Verdict::Passed => ("✓", "Everything was checked, and nothing was found.".to_owned()),
    };
    let (class, word) = (report.verdict().name(), summary::verdict_word(report.verdict()));
    writeln!(out, r#"<header class="verdict {class}"><span class="sign" aria-hidden="true">{sign}</span>"#)?;
    writeln!(out, r#"<div><h1>{word}</h1><p>{meaning}</p></div><ul class="figures">"#)?;
    let records = report.templates().values().sum();
    for (count, noun) in
        [(errors, "error"), (warnings, "warning"), (records, "business record"), (report.data_files().count(), "file")]
    {
        writeln!(out, "<li><b>{}</b> {noun}{}</li>", grouped(count), if count == 1 { "" } else { "s" })?;
    }
    writeln!(out, "</ul></header>")?;

    let gaps: Vec<_> = Item::gaps(report).collect();
    let remarks = summary::remarks(report);
    if gaps.is_empty() && remarks.is_empty() && report.passed_over == 0 {
        return Ok(());
    }
    writeln!(out, r#"<ul class="remarks">"#)?;
    for gap in gaps {
        gap.with_entry(|gap| {
            let help = gap.help.as_ref().map(|help| format!(" <span>({})</span>", Escaped(help))).unwrap_or_default();
            let (path, message) = (Escaped(gap.path), Escaped(&gap.message));
            writeln!(out, r#"<li class="{}"><b>{path}</b> was {message}{help}</li>"#, gap.severity)
        })?;
    }
    write_passed_over(&report.passed_over_paths, out)?;
    remarks.iter().try_for_each(|remark| writeln!(out, "<li>{}</li>", Escaped(remark)))?;
    writeln!(out, "</ul>")
}

fn write_passed_over(paths: &[String], out: &mut dyn Write) -> io::Result<()> {
    if paths.is_empty() {
        return Ok(());
    }
    let state = if paths.len() > MOST_FILES_UNFOLDED { "" } else { " open" };
    let files = counted(paths.len(), "file");
    writeln!(out, r#"<li class="warning"><details{state}><summary>{files} passed over, and not checked</summary>"#)?;
    paths.iter().try_for_each(|path| writeln!(out, "<div>{}</div>", Escaped(path)))?;
    writeln!(out, "</details></li>")
}

pub fn write_chart(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let counts = report.counts();
    let longest = counts.values().copied().max().unwrap_or(1);
    let mut bars: Vec<_> = counts.into_iter().collect();
    bars.sort_by_key(|((_, severity), count)| Reverse((*severity, *count)));
    writeln!(out, r#"<section><h2>Findings by code</h2><div class="card chart">"#)?;
    for ((code, severity), count) in bars {
        writeln!(
            out,
            r#"<button class="{severity}" data-code="{code}" aria-pressed="false"><span>{} <code>{code}</code></span><span class="track"><i style="width:{:.1}%"></i></span><b>{}</b></button>"#,
            Escaped(code.explanation().title),
            count as f64 * 100.0 / longest as f64,
            counted(count, severity.name()),
        )?;
    }
    writeln!(out, "</div></section>")
}

pub fn codes(report: &Report) -> BTreeSet<Code> {
    report.counts().into_keys().map(|(code, _)| code).collect()
}

pub fn write_glossary(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<section><h2>What the codes mean</h2><dl class="card glossary">"#)?;
    for code in codes(report) {
        let explanation = code.explanation();
        writeln!(out, r#"<div id="{code}"><dt>{} <code>{code}</code></dt>"#, Escaped(explanation.title))?;
        writeln!(out, "<dd>{} {}</dd></div>", with_code(explanation.meaning), with_code(explanation.why))?;
    }
    writeln!(out, "</dl></section>")
}
