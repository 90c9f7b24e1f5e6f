//! The jobs of the library give what the commands give. Their examples are doc tests.

use plcs_validator::{
    CheckOptions, Checker, ExpandOptions, ExportOptions, FixOptions, Input, ListFormat, ListOptions, ReportFormat,
    SummaryOptions, Verdict,
};

use crate::support::{Project, text_of};

#[test]
fn each_job_writes_and_says_what_its_command_does() {
    let (checker, project, march) =
        (Checker::builder().build().unwrap(), Project::new(), text_of("examples/march.stp"));
    let input = || Input::bytes("<stdin>", march.as_str());
    for command in [
        "check -f json",
        "check -f sarif",
        "check -f html",
        "fix --unsafe-fixes --diff",
        "list -f json",
        "export",
        "summary",
    ] {
        let mut out = Vec::new();
        let mut check = |format| checker.check([input()], CheckOptions::default().report(format, &mut out));
        let outcome = match command {
            "check -f json" => check(ReportFormat::Json),
            "check -f sarif" => check(ReportFormat::Sarif),
            "check -f html" => check(ReportFormat::Html),
            "fix --unsafe-fixes --diff" => checker.fix(input(), FixOptions::default().unsafe_fixes().diff(), &mut out),
            "list -f json" => checker.list(input(), ListOptions::default().format(ListFormat::Json), &mut out),
            "export" => checker.export([input()], ExportOptions::default(), &mut out),
            _ => checker.summarise([input()], SummaryOptions::default(), &mut out),
        };
        let (outcome, run) =
            (outcome.unwrap(), project.pipe(&command.split(' ').chain(["-"]).collect::<Vec<_>>(), &march));
        assert_eq!(String::from_utf8(out).unwrap(), run.stdout, "{command}");
        assert_eq!(outcome.verdict() as i32, run.status, "{command}");
        assert!(outcome.notes().all(|note| run.stderr.contains(&note)), "{command}: {}", run.stderr);
        assert!(command.starts_with("check") || outcome.notes().next().is_some(), "{command}");
    }
}

#[test]
fn what_cannot_be_done_is_returned_and_nothing_is_written() {
    let (checker, project) = (Checker::builder().build().unwrap(), Project::new());
    let mut out = Vec::new();

    let options = CheckOptions::default().write_baseline("accepted.json", &mut out);
    let outcome = checker.check([Input::path(project.path("absent.stp"))], options).unwrap();
    assert_eq!((outcome.verdict(), outcome.errors().count()), (Verdict::Incomplete, 2));

    let faulty = Input::bytes("sorties.csv", text_of("examples/sorties.csv").replace("2024-03-04", "2024-13-04"));
    let outcome = checker.expand([faulty], ExpandOptions::default(), &mut out).unwrap();
    assert_eq!(outcome.notes().collect::<Vec<_>>(), ["Nothing was written."]);
    assert_eq!(outcome.into_report().verdict(), Verdict::Failed);

    assert!(checker.expand([], ExpandOptions::default(), &mut out).is_err());
    assert!(out.is_empty());
}
