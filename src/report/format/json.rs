//! The whole report, for programs.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::context::Context;
use super::grouping::Detail;
use super::json_text::{Object, write_around, write_list};
use super::settings::Settings;
use super::statistics::by_weight;
use crate::base::error::Error;
use crate::base::text::Location;
use crate::base::visible::visible;
use crate::check::records::RuleCount;
use crate::finding::{Applicability, Severity};
use crate::report::{Diagnostic, Edit, FileReport, Group, Report};

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    files: Vec<File<'a>>,
    archives: Vec<Archive<'a>>,
    unchecked: Vec<Unchecked<'a>>,
    passed_over: &'a [String],
    libraries: Vec<Library<'a>>,
    tool: Tool,
    #[serde(flatten)]
    settings: Settings,
    rules: Vec<Rule<'a>>,
    /// Empty, and under the name of the list that is written in its place.
    #[serde(flatten)]
    list: BTreeMap<&'static str, [(); 0]>,
    summary: Summary,
}

#[derive(Serialize)]
struct Tool {
    name: &'static str,
    version: &'static str,
}

#[derive(Serialize)]
struct Rule<'a> {
    name: &'a str,
    checked: usize,
    failed: usize,
}

#[derive(Serialize)]
struct File<'a> {
    path: &'a str,
    format: &'a str,
    instances: usize,
    templates: &'a BTreeMap<String, usize>,
    suppressed: BTreeMap<&'a str, usize>,
    verdict: &'static str,
    partly_checked: bool,
    skipped_rows: usize,
    rows_after_end: usize,
    sha256: Option<&'a str>,
}

#[derive(Serialize)]
struct Archive<'a> {
    path: &'a str,
    sha256: &'a str,
}

#[derive(Serialize)]
struct Unchecked<'a> {
    path: Option<&'a str>,
    message: Cow<'a, str>,
    help: Option<Cow<'a, str>>,
}

#[derive(Serialize)]
struct Library<'a> {
    urn: &'a str,
    fingerprint: &'a str,
}

#[derive(Serialize)]
struct Summary {
    verdict: &'static str,
    files: usize,
    errors: usize,
    warnings: usize,
    safe_repairs: usize,
    unsafe_repairs: usize,
    suppressed: usize,
    baselined: usize,
    stale_baseline: usize,
    unchecked: usize,
    partly_checked: usize,
    passed_over: usize,
    excluded: usize,
}

pub fn write(report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let list = if context.detail == Detail::Statistics { "causes" } else { "diagnostics" };
    let document = Document {
        version: VERSION,
        tool: Tool { name: "plcs", version: env!("CARGO_PKG_VERSION") },
        files: report.files.iter().map(|checked| file(report, checked)).collect(),
        archives: report.archives.iter().map(|(path, sha256)| Archive { path, sha256 }).collect(),
        unchecked: report.unchecked.iter().map(unchecked).collect(),
        passed_over: &report.passed_over_paths,
        libraries: super::context::libraries(context.rdl)
            .map(|(urn, fingerprint)| Library { urn, fingerprint })
            .collect(),
        settings: context.settings.clone(),
        rules: report
            .rules
            .iter()
            .map(|(name, &RuleCount { checked, failed })| Rule { name, checked, failed })
            .collect(),
        list: [(list, [])].into(),
        summary: Summary {
            verdict: report.verdict().name(),
            files: report.files.len(),
            errors: report.count(Severity::Error),
            warnings: report.count(Severity::Warning),
            safe_repairs: report.repairable(Applicability::Safe),
            unsafe_repairs: report.repairable(Applicability::Unsafe),
            suppressed: report.suppressed().values().sum(),
            baselined: report.baselined(),
            stale_baseline: report.stale,
            unchecked: report.unchecked.len(),
            partly_checked: report.files.iter().filter(|file| file.is_partly_checked()).count(),
            passed_over: report.passed_over,
            excluded: report.excluded,
        },
    };
    write_around(&document, (list, 1), out, |out| match context.detail {
        Detail::Statistics => write_objects(by_weight(report.groups(1)).into_iter(), out, cause),
        _ => write_objects(report.findings(), out, |it, object| found(&it.diagnostic(), object)),
    })
}

fn write_objects<T: Send + Sync>(
    items: impl Iterator<Item = T>,
    out: &mut dyn Write,
    fill: impl Fn(&T, &mut Object<'_>) + Sync,
) -> io::Result<()> {
    write_list(items, 1, out, |item, out| {
        Object::write(2, out, |object| fill(item, object));
        Ok(())
    })
}

fn file<'a>(report: &Report, file: &'a FileReport) -> File<'a> {
    File {
        path: &file.path,
        format: file.format,
        instances: file.instances,
        templates: &file.templates,
        suppressed: file.suppressed.iter().map(|(code, count)| (code.name(), *count)).collect(),
        verdict: report.verdict_on(file).name(),
        partly_checked: file.is_partly_checked(),
        skipped_rows: file.rows_left_out.skipped,
        rows_after_end: file.rows_left_out.after_end,
        sha256: file.sha256.as_deref(),
    }
}

fn unchecked(error: &Error) -> Unchecked<'_> {
    Unchecked { path: error.path(), message: visible(error.message()), help: error.help().map(visible) }
}

fn cause(group: &Group<'_>, object: &mut Object<'_>) {
    object.text("code", group.code().name());
    object.text("severity", group.severity().name());
    object.text("message", &*group.message());
    object.number("count", group.count);
    object.number("records", group.records);
    object.number("files", group.files);
    object.object("first", Some(&group.first().diagnostic()), found);
}

fn found(diagnostic: &Diagnostic, object: &mut Object<'_>) {
    object.text("code", diagnostic.code.name());
    object.text("severity", diagnostic.severity.name());
    object.text("message", &*diagnostic.message);
    object.text("help", diagnostic.help.as_deref());
    place(&diagnostic.location, object);
    object.text("instance", diagnostic.instance.as_deref());
    object.text("record", diagnostic.record.as_deref());
    object.text("template", diagnostic.template.as_deref());
    object.text("parameter", diagnostic.parameter.as_deref());
    object.text("rule", diagnostic.rule.as_deref());
    object.objects("related", &diagnostic.related, |note, object| {
        object.text("message", &*note.message);
        place(&note.location, object);
    });
    object.object("repair", diagnostic.repair.as_ref(), |repair, object| {
        object.text("applicability", repair.applicability.name());
        object.objects("edits", &repair.edits, edit);
        repair.encoding.into_iter().for_each(|encoding| object.text("encoding", encoding));
    });
    object.object("fix", diagnostic.fix.as_ref(), edit);
}

fn edit(edit: &Edit, object: &mut Object<'_>) {
    place(&edit.location, object);
    object.text("replacement", &*edit.replacement);
}

fn place(at: &Location, object: &mut Object<'_>) {
    object.text("path", &*at.path);
    object.number("line", at.line as usize);
    object.number("column", at.column as usize);
    object.number("end_line", at.end_line as usize);
    object.number("end_column", at.end_column as usize);
    at.cell().into_iter().for_each(|cell| object.text("cell", cell));
    at.sheet().into_iter().for_each(|sheet| object.text("sheet", sheet));
}
