//! JUnit XML: a suite for each file, and a test case for each finding.

use std::io::{self, Write};

use super::context::Context;
use super::entry::{Entry, Item};
use super::markup::Escaped;
use super::parallel::write_each;
use super::summary;
use crate::finding::Severity;
use crate::report::{FileReport, Found, Report, totals};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Passed,
    Failed,
    Unchecked,
    Skipped,
}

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
    fn new(entry: &Entry<'_>, outcome: Outcome) -> Self {
        let (name, details) = match entry.location {
            Some(at) => (format!("{} at {at}", entry.code), format!("{at}: {}", entry.full_text())),
            None => (entry.code.to_owned(), entry.full_text()),
        };
        let place = entry.location.map(|at| (at.path.clone(), at.line));
        Self { name, code: entry.code, outcome, place, message: entry.message.to_string(), details }
    }
}

/// The cases of one file: those that are no findings, and then its findings.
struct Suite<'a> {
    path: String,
    cases: Vec<Case>,
    file: Option<&'a FileReport>,
}

impl<'a> Suite<'a> {
    fn of_gap(item: Item<'_>, outcome: Outcome) -> Self {
        item.with_entry(|entry| Self {
            path: entry.path.to_owned(),
            cases: vec![Case::new(entry, outcome)],
            file: None,
        })
    }

    fn of_file(report: &Report, file: &'a FileReport) -> Self {
        let mut cases = Vec::new();
        if report.needs_caveat(file) {
            cases.push(Item::PartlyChecked(file).with_entry(|entry| Case::new(entry, Outcome::Skipped)));
        } else if file.findings.is_empty() {
            let (instances, suppressed) =
                (summary::counted(file.instances, "instance"), file.suppressed.values().sum::<usize>());
            let details = format!("{instances}; {suppressed} suppressed, {} accepted by the baseline", file.baselined);
            let (name, message) = ("checked".to_owned(), String::new());
            cases.push(Case { name, code: "", outcome: Outcome::Passed, place: None, message, details });
        }
        Self { path: file.path.clone(), cases, file: Some(file) }
    }

    /// Each outcome, with how many cases have it.
    fn outcomes(&self, report: &Report) -> impl Iterator<Item = (Outcome, usize)> {
        let of_findings = self.file.into_iter().flat_map(|file| file.findings.counts());
        let of_findings = of_findings.map(|((_, severity, _), count)| (outcome_of(report, severity), count));
        self.cases.iter().map(|case| (case.outcome, 1)).chain(of_findings)
    }
}

fn outcome_of(report: &Report, severity: Severity) -> Outcome {
    if report.fails_on(severity) { Outcome::Failed } else { Outcome::Passed }
}

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let unchecked = report.unchecked.iter().map(|error| Suite::of_gap(Item::Unchecked(error), Outcome::Unchecked));
    let suites: Vec<Suite<'_>> = unchecked
        .chain(report.files.iter().map(|file| Suite::of_file(report, file)))
        .chain(Item::passed_over(report).map(|item| Suite::of_gap(item, Outcome::Skipped)))
        .collect();
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")?;
    writeln!(out, "<testsuites name=\"plcs\" {}>", counts(suites.iter().flat_map(|suite| suite.outcomes(report))))?;
    for suite @ Suite { path, cases, file } in &suites {
        writeln!(out, "  <testsuite name=\"{}\" {}>", Escaped(path), counts(suite.outcomes(report)))?;
        cases.iter().try_for_each(|case| write_case(path, case, out))?;
        file.iter().try_for_each(|file| write_findings(report, file, out))?;
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn write_findings(report: &Report, file: &FileReport, out: &mut dyn Write) -> io::Result<()> {
    // GitLab keeps only one of the cases that share a name, so those of one code at one place are numbered.
    let mut last = None;
    let numbered = file.findings.iter().scan(0, |number, found| {
        let place = Some((found.path(), found.head().span.start, found.head().code));
        *number = if std::mem::replace(&mut last, place) == place { *number + 1 } else { 1 };
        Some((found, *number))
    });
    write_each(numbered, out, |&(found, number): &(Found<'_>, usize), out| {
        let mut case = Item::Found(found).with_entry(|entry| Case::new(entry, outcome_of(report, entry.severity)));
        if number > 1 {
            case.name += &format!(" ({number})");
        }
        write_case(&file.path, &case, out)
    })
}

fn counts(outcomes: impl Iterator<Item = (Outcome, usize)>) -> String {
    let totals = totals(outcomes);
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
