//! JUnit XML: a suite for each file, and a test case for each finding.

use std::io::{self, Write};

use foldhash::HashMap;

use super::context::Context;
use super::entry::{Entry, Item, RelativePaths};
use super::markup::Escaped;
use super::summary;
use crate::finding::Severity;
use crate::report::{FileReport, Found, Report, totals};

/// GitLab reads no report of 30 MB. This leaves a margin.
const MOST_BYTES: usize = 28_000_000;
/// What a suite takes at most, besides its findings and the mentions of its path.
const SUITE_BYTES: usize = 700;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Passed,
    Failed,
    Unchecked,
    Skipped,
}

#[derive(Clone)]
struct Case {
    name: String,
    code: &'static str,
    outcome: Outcome,
    /// The file and line of a finding, which may lie in another file than that of its suite.
    place: Option<(String, u32)>,
    message: String,
    details: String,
}

impl Case {
    fn new(entry: &Entry<'_>, outcome: Outcome, paths: &RelativePaths<'_>) -> Self {
        let sheet = entry.location.and_then(|at| at.sheet()).map(|it| format!(" in sheet {it}")).unwrap_or_default();
        let (name, details) = match entry.location.map(|at| paths.place(at)) {
            Some(at) => (format!("{} at {at}{sheet}", entry.code), format!("{at}: {}", entry.full_text(paths))),
            None => (entry.code.to_owned(), entry.full_text(paths)),
        };
        let place = entry.location.map(|at| (paths.of(&at.path).to_owned(), at.line));
        Self { name, code: entry.code, outcome, place, message: entry.message.to_string(), details }
    }
}

/// The cases of one file: those that are no findings, and then its findings.
struct Suite<'a> {
    path: String,
    cases: Vec<Case>,
    findings: Vec<Found<'a>>,
}

impl<'a> Suite<'a> {
    fn of_gap(item: Item<'_>, outcome: Outcome, paths: &RelativePaths<'_>) -> Self {
        item.with_entry(|entry| Self {
            path: paths.of(entry.path).to_owned(),
            cases: vec![Case::new(entry, outcome, paths)],
            findings: Vec::new(),
        })
    }

    /// `room` is the number of errors, and of warnings, that may still be listed.
    fn of_file(report: &Report, file: &'a FileReport, room: &mut [usize; 2], paths: &RelativePaths<'_>) -> Self {
        let mut cases = Vec::new();
        if report.needs_caveat(file) {
            cases.push(Item::PartlyChecked(file).with_entry(|entry| Case::new(entry, Outcome::Skipped, paths)));
        } else if file.findings.is_empty() {
            let (instances, suppressed) =
                (summary::counted(file.instances, "instance"), file.suppressed.values().sum::<usize>());
            let details = format!("{instances}; {suppressed} suppressed, {} accepted by the baseline", file.baselined);
            let (name, message) = ("checked".to_owned(), String::new());
            cases.push(Case { name, code: "", outcome: Outcome::Passed, place: None, message, details });
        }
        let (mut findings, mut left_out, mut outcome) = (Vec::new(), 0, Outcome::Passed);
        for found in file.findings.iter() {
            let room = &mut room[usize::from(!found.head().is_error())];
            if *room > 0 {
                *room -= 1;
                findings.push(found);
            } else {
                (left_out, outcome) = (left_out + 1, outcome.max(outcome_of(report, found.head().severity)));
            }
        }
        if left_out > 0 {
            let message =
                format!("{} left out, to keep this report under 30 MB", summary::counted(left_out, "finding"));
            let (name, details) = ("further findings".to_owned(), format!("{message}; the JSON report has them all"));
            cases.push(Case { name, code: "left-out", outcome, place: None, message, details });
        }
        Self { path: paths.of(&file.path).to_owned(), cases, findings }
    }

    fn outcomes(&self, report: &Report) -> impl Iterator<Item = Outcome> {
        let of_findings = self.findings.iter().map(|found| outcome_of(report, found.head().severity));
        self.cases.iter().map(|case| case.outcome).chain(of_findings)
    }
}

fn outcome_of(report: &Report, severity: Severity) -> Outcome {
    if report.fails_on(severity) { Outcome::Failed } else { Outcome::Passed }
}

fn case_of(found: Found<'_>, report: &Report, paths: &RelativePaths<'_>) -> Case {
    Item::Found(found).with_entry(|entry| Case::new(entry, outcome_of(report, entry.severity), paths))
}

/// How many errors, and then how many warnings, fit into the report. The counts come first in it, so each finding
/// that fits is worded twice.
fn room(report: &Report, paths: &RelativePaths<'_>) -> [usize; 2] {
    let suites =
        report.files.iter().map(|file| file.path.as_str()).chain(report.passed_over_paths.iter().map(String::as_str));
    let mut left = MOST_BYTES.saturating_sub(suites.map(|path| SUITE_BYTES + 5 * paths.of(path).len()).sum());
    let mut text = Vec::new();
    [Severity::Error, Severity::Warning].map(|severity| {
        let all = report.files.iter().flat_map(|file| file.findings.iter().map(move |found| (file, found)));
        let fits = |(file, found): &(&FileReport, Found<'_>)| {
            text.clear();
            // Writing to memory cannot fail.
            let _ = write_case(paths.of(&file.path), &case_of(*found, report, paths), &mut text);
            left = left.saturating_sub(text.len() + " (1000)".len());
            left > 0
        };
        all.filter(|(_, found)| found.head().severity == severity).take_while(fits).count()
    })
}

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let paths = &RelativePaths::new(report);
    let mut room = room(report, paths);
    let unchecked =
        report.unchecked.iter().map(|error| Suite::of_gap(Item::Unchecked(error), Outcome::Unchecked, paths));
    let suites: Vec<Suite<'_>> = unchecked
        .chain(report.files.iter().map(|file| Suite::of_file(report, file, &mut room, paths)))
        .chain(Item::passed_over(report).map(|item| Suite::of_gap(item, Outcome::Skipped, paths)))
        .collect();
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")?;
    writeln!(out, "<testsuites name=\"plcs\" {}>", counts(suites.iter().flat_map(|suite| suite.outcomes(report))))?;
    let mut names = Names::default();
    for suite @ Suite { path, cases, .. } in &suites {
        writeln!(out, "  <testsuite name=\"{}\" {}>", Escaped(path), counts(suite.outcomes(report)))?;
        for case in cases.iter().cloned().chain(suite.findings.iter().map(|found| case_of(*found, report, paths))) {
            write_case(path, &Case { name: names.unique(path, case.name), ..case }, out)?;
        }
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

/// GitLab keeps only one of the cases that share a class and a name, so a name that comes again is numbered.
#[derive(Default)]
struct Names<'a>(HashMap<(&'a str, String), usize>);

impl<'a> Names<'a> {
    fn unique(&mut self, class: &'a str, name: String) -> String {
        let count = self.0.entry((class, name.clone())).or_default();
        *count += 1;
        if *count > 1 { format!("{name} ({count})") } else { name }
    }
}

fn counts(outcomes: impl Iterator<Item = Outcome>) -> String {
    let totals = totals(outcomes.map(|outcome| (outcome, 1)));
    let count = |outcome| totals.get(&outcome).copied().unwrap_or(0);
    let (failures, errors, skipped) = (count(Outcome::Failed), count(Outcome::Unchecked), count(Outcome::Skipped));
    let tests: usize = totals.values().sum();
    format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\"")
}

fn write_case(path: &str, case: &Case, out: &mut dyn Write) -> io::Result<()> {
    let (path, message) = (Escaped(path), Escaped(&case.message));
    let place = match &case.place {
        Some((file, line)) => format!("file=\"{}\" line=\"{line}\"", Escaped(file)),
        None => format!("file=\"{path}\""),
    };
    writeln!(out, "    <testcase name=\"{}\" classname=\"{path}\" {place}>", Escaped(&case.name))?;
    let details = case.details.lines().map(|line| Escaped(line).to_string()).collect::<Vec<_>>().join("\n");
    let fault = |element| format!("<{element} type=\"{}\" message=\"{message}\">{details}</{element}>", case.code);
    let content = match case.outcome {
        Outcome::Passed => format!("<system-out>{details}</system-out>"),
        Outcome::Skipped => format!("<skipped message=\"{message}\"/>"),
        Outcome::Failed => fault("failure"),
        Outcome::Unchecked => fault("error"),
    };
    writeln!(out, "      {content}\n    </testcase>")
}
