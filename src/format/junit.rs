//! JUnit XML: a suite for each file, and a test case for each finding.

use std::io::{self, Write};

use foldhash::HashMap;

use super::context::Context;
use super::entry::Entry;
use super::markup::Escaped;
use super::summary;
use crate::report::{FileReport, Report};

#[derive(Clone, Copy, PartialEq, Eq)]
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

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let unchecked = report.unchecked.iter().map(Entry::unchecked);
    let suites: Vec<(&str, Vec<Case>)> = unchecked
        .map(|entry| (entry.path, vec![Case::new(&entry, Outcome::Unchecked)]))
        .chain(report.files.iter().map(|file| (file.path.as_str(), cases(report, file))))
        .chain(Entry::all_passed_over(report).map(|entry| (entry.path, vec![Case::new(&entry, Outcome::Skipped)])))
        .collect();
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")?;
    writeln!(out, "<testsuites name=\"plcs\" {}>", counts(suites.iter().flat_map(|(_, cases)| cases)))?;
    for (path, cases) in &suites {
        writeln!(out, "  <testsuite name=\"{}\" {}>", Escaped(path), counts(cases.iter()))?;
        cases.iter().try_for_each(|case| write_case(path, case, out))?;
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn cases(report: &Report, file: &FileReport) -> Vec<Case> {
    let mut cases = Vec::new();
    if report.needs_caveat(file) {
        cases.push(Case::new(&Entry::partly_checked(file), Outcome::Skipped));
    }
    // GitLab keeps only one of the cases that share a name.
    let mut uses: HashMap<String, usize> = HashMap::default();
    for diagnostic in &file.diagnostics {
        let outcome = if report.fails_on(diagnostic) { Outcome::Failed } else { Outcome::Passed };
        let mut case = Case::new(&Entry::found(diagnostic), outcome);
        let count = uses.entry(case.name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            case.name += &format!(" ({count})");
        }
        cases.push(case);
    }
    if cases.is_empty() {
        let (instances, suppressed) =
            (summary::counted(file.instances, "instance"), file.suppressed.values().sum::<usize>());
        let details = format!("{instances}; {suppressed} suppressed, {} accepted by the baseline", file.baselined);
        let (name, message) = ("checked".to_owned(), String::new());
        cases.push(Case { name, code: "", outcome: Outcome::Passed, place: None, message, details });
    }
    cases
}

fn counts<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> String {
    let count = |outcome| cases.clone().filter(|case| case.outcome == outcome).count();
    let (failures, errors, skipped) = (count(Outcome::Failed), count(Outcome::Unchecked), count(Outcome::Skipped));
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\"", cases.count())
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
