//! The findings, grouped by business record, and the controls that filter them.

use std::io::{self, Write};

use foldhash::HashMap;

use super::overview::codes;
use crate::format::entry::gravest;
use crate::format::markup::Escaped;
use crate::format::markup::with_code;
use crate::format::snippet::Snippet;
use crate::format::summary::{counted, grouped};
use crate::report::{Diagnostic, Found, Report};
use crate::text::Location;

/// More would make a page that no browser opens in comfort, and no mail carries.
const MOST_FINDINGS: usize = 25_000;
/// The findings that are laid out at first. A browser spends next to nothing on the others until they are wanted.
const PAGE: usize = 100;
const LINE_WIDTH: usize = 220;

struct Group<'a> {
    /// The index of the file in the report.
    file: usize,
    path: &'a str,
    record: Option<String>,
    findings: Vec<Found<'a>>,
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let total = report.finding_count();
    writeln!(out, r#"<section id="findings" data-page="{PAGE}"><h2>Findings</h2>"#)?;
    if total > MOST_FINDINGS {
        let (most, total) = (grouped(MOST_FINDINGS), grouped(total));
        writeln!(
            out,
            r#"<p class="remarks">This page lists {most} of {total} findings. The JSON report holds them all.</p>"#
        )?;
    }
    write_filters(report, out)?;
    let mut written = 0;
    let later = |written: usize| if written < PAGE { "" } else { " later" };
    for Group { file, path, record, findings } in groups(report) {
        let title = record.as_deref().unwrap_or("General findings");
        writeln!(out, r#"<section class="record{}" data-file="{file}">"#, later(written))?;
        writeln!(out, "<header><h3>{}</h3><span>{}</span></header>", Escaped(title), Escaped(path))?;
        for diagnostic in findings {
            write_finding(&diagnostic.diagnostic_with_excerpts(), path, later(written), out)?;
            written += 1;
        }
        writeln!(out, "</section>")?;
    }
    writeln!(
        out,
        r#"<p id="nothing" hidden>No finding matches.</p><button id="more" class="more" hidden></button></section>"#
    )
}

/// Those with errors first, and otherwise in the order of the text.
fn groups(report: &Report) -> Vec<Group<'_>> {
    let files = report.files.iter().enumerate();
    let all = files.flat_map(|(index, file)| file.findings.iter().map(move |found| (index, &file.path, found)));
    let mut groups: Vec<Group<'_>> = Vec::new();
    let mut positions = HashMap::default();
    for (file, path, diagnostic) in gravest(all, MOST_FINDINGS, |(.., found)| found.head().severity) {
        let record = diagnostic.packed.names().record.map(String::from);
        let position = *positions.entry((file, record.clone())).or_insert_with(|| {
            groups.push(Group { file, path, record, findings: Vec::new() });
            groups.len() - 1
        });
        groups[position].findings.push(diagnostic);
    }
    groups.sort_by_cached_key(|group| !group.findings.iter().any(|found| found.head().is_error()));
    groups
}

fn write_filters(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<form class="filters" role="search" autocomplete="off">
<input type="search" name="words" placeholder="Search the findings" aria-label="Search">
<select name="severity" aria-label="Severity"><option value="">Errors and warnings<option value="error">Errors<option value="warning">Warnings</select>
<select name="code" aria-label="Code"><option value="">All codes"#
    )?;
    codes(report).iter().try_for_each(|code| writeln!(out, "<option>{code}"))?;
    let hidden = if report.files.len() > 1 { "" } else { " hidden" };
    writeln!(out, r#"</select><select name="file" aria-label="File"{hidden}><option value="">All files"#)?;
    for (index, file) in report.files.iter().enumerate().filter(|(_, file)| !file.findings.is_empty()) {
        writeln!(out, r#"<option value="{index}">{}"#, Escaped(&file.path))?;
    }
    let total = counted(report.finding_count().min(MOST_FINDINGS), "finding");
    writeln!(out, r#"</select><output name="count" aria-live="polite">{total}</output></form>"#)
}

fn write_finding(diagnostic: &Diagnostic, path: &str, later: &str, out: &mut dyn Write) -> io::Result<()> {
    let Diagnostic { code, severity, location, .. } = diagnostic;
    writeln!(out, r#"<article class="{severity}{later}" data-code="{code}">"#)?;
    writeln!(out, "<h4><b>{severity}</b> <span>{}</span></h4>", with_code(&diagnostic.message))?;
    let file = if location.path == path { String::new() } else { format!("{}, ", Escaped(&location.path)) };
    write!(
        out,
        r##"<p class="where"><a href="#{code}">{code}</a> · {file}line {}, column {}"##,
        location.line, location.column
    )?;
    let facts =
        [("instance", &diagnostic.instance), ("template", &diagnostic.template), ("parameter", &diagnostic.parameter)];
    for (name, value) in facts {
        value.iter().try_for_each(|value| write!(out, " · {name} {}", Escaped(value)))?;
    }
    writeln!(out, "</p>")?;
    write_line(location, diagnostic.label.as_deref(), path, "own", out)?;
    for note in &diagnostic.related {
        write_line(&note.location, Some(&note.message), &location.path, "related", out)?;
    }
    if let Some(help) = &diagnostic.help {
        writeln!(out, r#"<p class="help"><b>Repair</b> <span>{}</span></p>"#, with_code(help))?;
    }
    if let Some(edit) = &diagnostic.fix {
        let repaired = Snippet { marked: edit.replacement.clone(), ..Snippet::of(&edit.location, LINE_WIDTH) };
        if edit.location.line == edit.location.end_line {
            write_snippet(&repaired, edit.location.line, "", "repaired", out)?;
        }
    }
    writeln!(out, "</article>")
}

fn write_line(at: &Location, label: Option<&str>, path: &str, class: &str, out: &mut dyn Write) -> io::Result<()> {
    let elsewhere = (at.path != path).then(|| format!("in {}", at.path));
    let label: Vec<&str> = label.into_iter().chain(elsewhere.as_deref()).collect();
    write_snippet(&Snippet::of(at, LINE_WIDTH), at.line, &label.join(", "), class, out)
}

fn write_snippet(snippet: &Snippet, line: u32, label: &str, class: &str, out: &mut dyn Write) -> io::Result<()> {
    let (before, marked, after) = (Escaped(&snippet.before), Escaped(&snippet.marked), Escaped(&snippet.after));
    write!(out, r#"<div class="line {class}" data-line="{line}"><code>{before}<mark>{marked}</mark>{after}</code>"#)?;
    if !label.is_empty() {
        write!(out, " <small>{}</small>", Escaped(label))?;
    }
    writeln!(out, "</div>")
}
