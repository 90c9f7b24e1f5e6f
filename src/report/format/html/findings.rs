//! The findings, grouped by cause or else by business record, and the controls that filter them.

use std::io::{self, Write};

use foldhash::HashMap;

use super::overview::codes;
use crate::base::text::Location;
use crate::report::format::entry::gravest;
use crate::report::format::grouping::{Detail, FEW_OF_A_CAUSE, is_one_entry};
use crate::report::format::markup::{Escaped, with_code};
use crate::report::format::snippet::Snippet;
use crate::report::format::statistics::{by_weight, extent};
use crate::report::format::summary::{counted, grouped};
use crate::report::{Diagnostic, Example, Group, Note, Report};

/// More would make a page that no browser opens in comfort, and no mail carries.
const MOST_FINDINGS: usize = 25_000;
/// The findings that are laid out at first. A browser spends next to nothing on the others until they are wanted.
const PAGE: usize = 100;
/// Of one cause, so many are listed, and all but the first few are folded away.
const MOST_OF_A_CAUSE: usize = 25;
const LINE_WIDTH: usize = 220;

/// The findings of one business record, or those of a file that are on none.
struct Record<'a> {
    name: Option<String>,
    findings: Vec<Example<'a>>,
}

/// Writes the findings, and counts those that are laid out.
struct Page<'a> {
    report: &'a Report,
    written: usize,
    out: &'a mut dyn Write,
}

pub fn write(report: &Report, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (causes, others) = listed(report, detail);
    let listed = causes.iter().map(|group| group.examples.len()).sum::<usize>() + others.len();
    writeln!(out, r#"<section id="findings" data-page="{PAGE}"><h2>Findings</h2>"#)?;
    if listed < report.finding_count() {
        let (listed, total) = (grouped(listed), grouped(report.finding_count()));
        let more = if causes.is_empty() {
            String::new()
        } else {
            format!(", and <code>plcs check --ungrouped</code> writes a page of up to {}", grouped(MOST_FINDINGS))
        };
        writeln!(
            out,
            r#"<p class="remarks">This page lists {listed} of {total} findings. The JSON report holds them all{more}.</p>"#
        )?;
    }
    write_filters(report, listed, out)?;
    let mut page = Page { report, written: 0, out };
    // What has an error comes first.
    let records = by_record(others);
    for is_error in [true, false] {
        let mut causes = causes.iter().filter(|group| group.first().head().is_error() == is_error);
        causes.try_for_each(|group| page.write_cause(group))?;
        let has_error = |record: &&Record<'_>| record.findings.iter().any(|it| it.found.head().is_error());
        records
            .iter()
            .filter(|record| has_error(record) == is_error)
            .try_for_each(|record| page.write_record(record))?;
    }
    writeln!(
        out,
        r#"<p id="nothing" hidden>No finding on this page matches.</p><button id="more" class="more" hidden></button></section>"#
    )
}

/// The causes that get an entry, and the findings that are shown by themselves, as far as there is room.
fn listed(report: &Report, detail: Detail) -> (Vec<Group<'_>>, Vec<Example<'_>>) {
    let severity = |example: &Example<'_>| example.found.head().severity;
    if !detail.groups(report) {
        let files = report.files.iter().enumerate();
        let all = files.flat_map(|(file, checked)| checked.findings.iter().map(move |found| (file, found)));
        let all = all.enumerate().map(|(number, (file, found))| Example { found, file, number });
        return (Vec::new(), gravest(all, MOST_FINDINGS, severity));
    }
    let mut groups = by_weight(report.groups(MOST_OF_A_CAUSE));
    groups.truncate(MOST_FINDINGS);
    // Each cause gets its first finding before any gets a second.
    let mut room = MOST_FINDINGS - groups.len();
    for group in &mut groups {
        group.examples.truncate(room + 1);
        room -= group.examples.len() - 1;
    }
    let (causes, others): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_one_entry);
    let mut others: Vec<Example<'_>> = others.into_iter().flat_map(|group| group.examples).collect();
    others.sort_by_key(|example| example.number);
    (causes, others)
}

/// In the order of the text.
fn by_record(findings: Vec<Example<'_>>) -> Vec<Record<'_>> {
    let mut records: Vec<Record<'_>> = Vec::new();
    let mut positions = HashMap::default();
    for example in findings {
        let name = example.found.packed.names().record;
        let position = *positions.entry((example.file, name.clone())).or_insert_with(|| {
            records.push(Record { name: name.map(String::from), findings: Vec::new() });
            records.len() - 1
        });
        records[position].findings.push(example);
    }
    records
}

impl Page<'_> {
    fn later(&self) -> &'static str {
        if self.written < PAGE { "" } else { " later" }
    }

    fn write_record(&mut self, record: &Record<'_>) -> io::Result<()> {
        let title = Escaped(record.name.as_deref().unwrap_or("General findings"));
        let path = record.findings.first().map_or("", |first| &self.report.files[first.file].path);
        writeln!(self.out, r#"<section class="record{}">"#, self.later())?;
        writeln!(self.out, "<header><h3>{title}</h3><span>{}</span></header>", Escaped(path))?;
        self.write_shown(&record.findings, Some(path))?;
        writeln!(self.out, "</section>")
    }

    fn write_cause(&mut self, group: &Group<'_>) -> io::Result<()> {
        let (severity, title) = (group.severity(), with_code(&group.message()));
        let count = counted(group.count, severity.name());
        writeln!(self.out, r#"<section class="record cause {severity}{}">"#, self.later())?;
        writeln!(self.out, "<header><h3>{title}</h3><span><b>{count}</b> in {}</span></header>", extent(group))?;
        let path = self.report.files[group.examples[0].file].path.as_str();
        let path = (self.report.files.len() == 1).then_some(path);
        let (shown, folded) = group.examples.split_at(group.examples.len().min(FEW_OF_A_CAUSE));
        self.write_shown(shown, path)?;
        if !folded.is_empty() {
            let rest = if group.count > group.examples.len() {
                format!("The next {} of {} more", folded.len(), grouped(group.count - shown.len()))
            } else {
                format!("{} more", folded.len())
            };
            writeln!(self.out, "<details><summary>{rest}</summary>")?;
            folded.iter().try_for_each(|example| write_finding(self.report, *example, path, "", self.out))?;
            writeln!(self.out, "</details>")?;
        }
        writeln!(self.out, "</section>")
    }

    fn write_shown(&mut self, findings: &[Example<'_>], path: Option<&str>) -> io::Result<()> {
        for example in findings {
            write_finding(self.report, *example, path, self.later(), self.out)?;
            self.written += 1;
        }
        Ok(())
    }
}

fn write_filters(report: &Report, listed: usize, out: &mut dyn Write) -> io::Result<()> {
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
    let total = counted(listed, "finding");
    writeln!(out, r#"</select><output name="count" aria-live="polite">{total}</output></form>"#)
}

/// `path` is the file that needs no naming, since the reader has been told of it.
fn write_finding(
    report: &Report,
    example: Example<'_>,
    path: Option<&str>,
    later: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let diagnostic = &example.found.diagnostic_with_excerpts();
    let Diagnostic { code, severity, location, .. } = diagnostic;
    writeln!(out, r#"<article class="{severity}{later}" data-code="{code}" data-file="{}">"#, example.file)?;
    writeln!(out, "<h4><b>{severity}</b> <span>{}</span></h4>", with_code(&diagnostic.message))?;
    let file =
        if Some(location.path.as_str()) == path { String::new() } else { format!("{}, ", Escaped(&location.path)) };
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
    write_line(location, diagnostic.label.as_deref(), path.unwrap_or(&location.path), "own", out)?;
    for note in &diagnostic.related {
        if report.is_previous(&note.location.path) {
            write_unquoted(note, out)?;
        } else {
            write_line(&note.location, Some(&note.message), &location.path, "related", out)?;
        }
    }
    if let Some(help) = &diagnostic.help {
        write_help(help, out)?;
    }
    if let Some(edit) = &diagnostic.fix {
        let repaired = Snippet { marked: edit.replacement.clone(), ..Snippet::of(&edit.location, LINE_WIDTH) };
        if edit.location.line == edit.location.end_line {
            write_snippet(&repaired, edit.location.line, "", "repaired", out)?;
        }
    }
    writeln!(out, "</article>")
}

/// Its indented lines are to be pasted, and are preformatted.
fn write_help(help: &str, out: &mut dyn Write) -> io::Result<()> {
    let lines: Vec<&str> = help.lines().collect();
    write!(out, r#"<div class="help"><b>Help</b> <div>"#)?;
    for run in lines.chunk_by(|one, other| one.starts_with(' ') && other.starts_with(' ')) {
        if let [line] = run
            && !line.starts_with(' ')
        {
            write!(out, "<p>{}</p>", with_code(line))?;
        } else {
            let text = textwrap::dedent(&run.join("\n"));
            let lines: Vec<String> = text.lines().map(|line| Escaped(line).to_string()).collect();
            write!(out, "<pre>{}</pre>", lines.join("\n"))?;
        }
    }
    writeln!(out, "</div></div>")
}

/// The page is made to be sent, and the line of a previous file may hold what another supplier has written.
fn write_unquoted(Note { message, location, .. }: &Note, out: &mut dyn Write) -> io::Result<()> {
    let (line, message, path) = (location.line, Escaped(message), Escaped(&location.path));
    writeln!(out, r#"<div class="line related" data-line="{line}"><small>{message}, in {path}</small></div>"#)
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
