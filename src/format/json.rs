//! The whole report, for programs.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::context::Context;
use super::grouping::Detail;
use super::json_text::{write_around, write_item, write_list};
use super::settings::Settings;
use super::statistics::by_weight;
use crate::error::Error;
use crate::finding::{Applicability, Severity};
use crate::report::{self, Diagnostic, FileReport, Group, Report};
use crate::text::Location;
use crate::util::visible::visible;

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    files: Vec<File<'a>>,
    archives: Vec<Archive<'a>>,
    unchecked: Vec<Unchecked<'a>>,
    passed_over: &'a [String],
    libraries: Vec<Library<'a>>,
    #[serde(flatten)]
    settings: Settings,
    /// Empty, and under the name of the list that is written in its place.
    #[serde(flatten)]
    list: BTreeMap<&'static str, [(); 0]>,
    summary: Summary,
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
struct Found<'a> {
    code: &'a str,
    severity: &'a str,
    message: &'a str,
    help: Option<&'a str>,
    #[serde(flatten)]
    place: Place<'a>,
    instance: Option<&'a str>,
    record: Option<&'a str>,
    template: Option<&'a str>,
    parameter: Option<&'a str>,
    rule: Option<&'a str>,
    related: Vec<Related<'a>>,
    repair: Option<Repair<'a>>,
    fix: Option<Edit<'a>>,
}

#[derive(Serialize)]
struct Cause<'a> {
    code: &'a str,
    severity: &'a str,
    message: String,
    count: usize,
    records: usize,
    files: usize,
    first: Found<'a>,
}

#[derive(Serialize)]
struct Related<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
}

#[derive(Serialize)]
struct Repair<'a> {
    applicability: &'static str,
    edits: Vec<Edit<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    encoding: Option<&'static str>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    replacement: &'a str,
}

#[derive(Serialize)]
struct Place<'a> {
    path: &'a str,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<&'a str>,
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
        files: report.files.iter().map(|checked| file(report, checked)).collect(),
        archives: report.archives.iter().map(|(path, sha256)| Archive { path, sha256 }).collect(),
        unchecked: report.unchecked.iter().map(unchecked).collect(),
        passed_over: &report.passed_over_paths,
        libraries: super::context::libraries(context.rdl)
            .map(|(urn, fingerprint)| Library { urn, fingerprint })
            .collect(),
        settings: Settings::of(context.config),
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
        Detail::Statistics => write_list(by_weight(report.groups(1)).iter(), 1, out, |it, out| write_cause(it, out)),
        _ => write_list(report.findings(), 1, out, |it, out| write_item(&found(&it.diagnostic()), 2, out)),
    })
}

fn write_cause(group: &Group<'_>, out: &mut Vec<u8>) -> io::Result<()> {
    let (Group { count, records, files, .. }, first) = (group, group.first().diagnostic());
    let cause = Cause {
        code: first.code.name(),
        severity: first.severity.name(),
        message: group.message(),
        count: *count,
        records: *records,
        files: *files,
        first: found(&first),
    };
    write_item(&cause, 2, out)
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
        sha256: file.sha256.as_deref(),
    }
}

fn unchecked(error: &Error) -> Unchecked<'_> {
    Unchecked { path: error.path(), message: visible(error.message()), help: error.help().map(visible) }
}

fn found(diagnostic: &Diagnostic) -> Found<'_> {
    let related =
        diagnostic.related.iter().map(|note| Related { message: &note.message, place: place(&note.location) });
    Found {
        code: diagnostic.code.name(),
        severity: diagnostic.severity.name(),
        message: &diagnostic.message,
        help: diagnostic.help.as_deref(),
        place: place(&diagnostic.location),
        instance: diagnostic.instance.as_deref(),
        record: diagnostic.record.as_deref(),
        template: diagnostic.template.as_deref(),
        parameter: diagnostic.parameter.as_deref(),
        rule: diagnostic.rule.as_deref(),
        related: related.collect(),
        repair: diagnostic.repair.as_ref().map(|repair| Repair {
            applicability: repair.applicability.name(),
            edits: repair.edits.iter().map(edit).collect(),
            encoding: repair.encoding,
        }),
        fix: diagnostic.fix.as_ref().map(edit),
    }
}

fn edit(edit: &report::Edit) -> Edit<'_> {
    Edit { place: place(&edit.location), replacement: &edit.replacement }
}

fn place(at: &Location) -> Place<'_> {
    let Location { line, column, end_line, end_column, .. } = *at;
    Place { path: &at.path, line, column, end_line, end_column, cell: at.cell(), sheet: at.sheet() }
}
