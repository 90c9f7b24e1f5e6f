//! `--together` and `--previous`: keys and series across files.

use plcs_validator::{Checker, Report};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::archives::{stored, zip};
use crate::part28_data::as_part28;
use crate::plcs_data::{Data, UK, brief, check};
use crate::support::{Project, in_repository, seeded};

/// Each is dated 4 March 2024, at its hour.
#[derive(Debug, Clone, Copy)]
enum Record {
    Sortie { id: u32, product: u32, hour: u32 },
    Reading { id: u32, value: u32, hour: u32 },
}

#[derive(Debug, Clone, Copy)]
enum Form {
    Part21,
    Part28,
    Calls,
}

fn sortie(id: u32, hour: u32) -> Record {
    Record::Sortie { id, product: 1, hour }
}

fn reading(id: u32, value: u32, hour: u32) -> Record {
    Record::Reading { id, value, hour }
}

fn instances(records: &[Record]) -> Data {
    let mut data = Data::default();
    let (clerk, source) = (data.person("Clerk"), data.new_organization("K1234", "CAGE_code"));
    let method = data.method();
    data.identifier(&method, "Sortie", "Activity_method_identification_code");
    for record in records {
        match *record {
            Record::Sortie { id, product, hour } => {
                let (view, activity) =
                    (data.product(&format!("SN-{product}")), data.undated_activity(&format!("S-{id}")));
                data.date(&activity, "Date_actual_start", &format!("{hour},0,$"));
                data.role(&activity, &view, "Product_usage");
            }
            Record::Reading { id, value, hour } => {
                let report = data.nameless_report(&clerk, &format!("{value}."), "hour", hour);
                let class = format!("Cumulative_product_usage_identifier in {UK}");
                data.owned_identifier(&report, &format!("R-{id}"), &class, &source);
            }
        }
    }
    data
}

fn calls(records: &[Record]) -> String {
    let mut text = "@method /representing_typical_activity(id='Sortie', id_owner='Depot')/\n\
        @clerk /representing_person_in_organization(last_name='Clerk', org_id='Depot')/\n\
        @1 /representing_product_as_realized(id='SN-1', id_owner='Depot')/\n\
        @2 /representing_product_as_realized(id='SN-2', id_owner='Depot')/\n"
        .to_owned();
    let date = |hour| format!("year='2024', month='3', day='4', hour='{hour}', minute='0', sense='exact'");
    for (index, record) in records.iter().enumerate() {
        text += &match *record {
            Record::Sortie { id, product, hour } => format!(
                "/representing_product_usage(id='S-{id}', id_owner='Depot', method='@method', items='@{product}',\n  \
                 date_class_name='Date_actual_start', {})/\n",
                date(hour)
            ),
            Record::Reading { id, value, hour } => format!(
                "@date{index} /representing_date_time({})/\n/cumulative_product_usage_feedback(ID='R-{id}', \
                 source_organization='K1234', related_product='@1',\n  usage_value='{value}', usage_unit='hour', \
                 recorded_by='@clerk', record_date='@date{index}')/\n",
                date(hour)
            ),
        };
    }
    text
}

fn written(records: &[Record], form: Form) -> String {
    match form {
        Form::Part21 => instances(records).text(),
        Form::Part28 => as_part28(&instances(records).records),
        Form::Calls => calls(records),
    }
}

fn findings(report: &Report) -> Vec<String> {
    assert!(report.unchecked.is_empty(), "{:?}", report.unchecked);
    let described = |found| format!("{} in {}", brief(found), found.record.as_deref().unwrap_or_default());
    let mut all: Vec<String> = report.diagnostics().map(described).collect();
    all.sort();
    all
}

#[test]
fn records_dealt_over_files_give_the_findings_of_one_file() {
    let record = prop_oneof![
        (0..6_u32, 1..3_u32, 0..4_u32).prop_map(|(id, product, hour)| Record::Sortie { id, product, hour }),
        (0..9_u32, 0..5_u32, 0..8_u32).prop_map(|(id, value, hour)| reading(id, value, hour)),
    ];
    let form = prop::sample::select(&[Form::Part21, Form::Part28, Form::Calls][..]);
    let files = prop::collection::vec((prop::collection::vec(record, 1..5), form), 2..5);
    let together = Checker::builder().together().build().unwrap();
    let codes = std::cell::RefCell::new(std::collections::BTreeSet::new());
    let outcome = TestRunner::new(seeded(150)).run(&files, |files| {
        let project = Project::new();
        for (index, (records, form)) in files.iter().enumerate() {
            project.write(&format!("{index}.data"), written(records, *form));
        }
        let all: Vec<Record> = files.iter().flat_map(|(records, _)| records.clone()).collect();
        let report = together.check_paths((0..files.len()).map(|index| project.path(&format!("{index}.data"))));
        prop_assert_eq!(findings(&report), findings(&check(written(&all, Form::Part21))));
        codes.borrow_mut().extend(report.diagnostics().map(|found| found.code.name()));
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(Vec::from_iter(codes.into_inner()), ["template/duplicate-key", "value/usage-decreases"]);
}

fn sent_twice() -> Project {
    Project::new()
        .with("in/a.stp", written(&[sortie(1, 9), reading(1, 300, 10)], Form::Part21))
        .with("in/b.calls", calls(&[sortie(1, 9), reading(2, 30, 11)]))
}

#[test]
fn a_finding_shows_both_files() {
    let project = sent_twice();
    assert_eq!(project.run(&["check", "in"]).status, 0);
    insta::assert_snapshot!(project.run(&["check", "in", "--together"]).transcript());
    for format in ["concise", "json", "html", "sarif", "junit", "github", "gitlab", "shacl"] {
        let names = |args: &[&str]| {
            project.run(&[&["check", "in", "-f", format], args].concat()).stdout.matches("in/a.stp").count()
        };
        assert!(names(&["--together"]) >= names(&[]) + 2, "{format}");
    }
}

#[test]
fn the_report_is_the_same_on_any_number_of_threads() {
    let project = Project::new();
    for file in 0..12 {
        let records: Vec<Record> =
            (0..20).flat_map(|it| [sortie(it * file, 9), reading(it + file * 20, it * 7 % 11, it)]).collect();
        project.write(&format!("{}/{file}.calls", if file < 3 { "old" } else { "in" }), calls(&records));
    }
    let [one, many] =
        ["1", "5"].map(|jobs| project.run(&["check", "in", "--previous", "old", "-f", "json", "--jobs", jobs]));
    assert!(one.codes().len() > 100);
    assert_eq!(one, many);
}

#[test]
fn members_of_a_zip_and_standard_input_take_part() {
    let members = [
        stored("a.stp", written(&[sortie(1, 9)], Form::Part21)),
        stored("b.xml", written(&[sortie(1, 9)], Form::Part28)),
    ];
    let project = Project::new().with("march.zip", zip(&members)).with("a.calls", calls(&[sortie(1, 9)]));
    let places = |run: crate::support::Run| {
        let found = &run.json()["diagnostics"][0];
        (
            run.codes().join(" "),
            [&found["path"], &found["related"][0]["path"]].map(|it| it.as_str().unwrap().to_owned()),
        )
    };
    let (codes, paths) = places(project.run(&["check", "march.zip", "--together", "-f", "json"]));
    assert_eq!(
        (codes.as_str(), paths),
        ("template/duplicate-key", ["march.zip/b.xml", "march.zip/a.stp"].map(String::from))
    );
    let (codes, paths) =
        places(project.pipe(&["check", "-", "--previous", "march.zip", "-f", "json"], calls(&[sortie(1, 9)])));
    assert_eq!((codes.as_str(), paths), ("delivery/repeated", ["<stdin>", "march.zip/b.xml"].map(String::from)));
}

#[test]
fn instances_with_no_identifier_are_never_one_across_files() {
    let nameless = |id, value, hour| {
        let mut data = instances(&[reading(id, value, hour)]);
        data.records.iter_mut().for_each(|record| *record = record.replace("'SN-1'", "'/IGNORE'"));
        data.text()
    };
    let project = Project::new().with("a.stp", nameless(1, 300, 9)).with("b.stp", nameless(2, 30, 10));
    let codes = |args: &[&str]| project.run(&[&["check", ".", "-f", "json"], args].concat()).codes();
    assert_eq!(codes(&["--together"]), codes(&[]));
}

#[test]
fn plcslib_files_compare_among_themselves() {
    let usage = std::fs::read_to_string(in_repository("examples/usage.xml")).unwrap();
    let project =
        Project::new().with("a.xml", &usage).with("b.xml", &usage).with("c.xml", usage.replace("T09:30", "T08:30"));
    let codes = |args: &[&str]| project.run(&[&["check", "-f", "json"], args].concat()).codes();
    assert_eq!(codes(&["a.xml", "b.xml", "--together"]), ["template/duplicate-key"]);
    assert_eq!(codes(&["b.xml", "--previous", "a.xml"]), ["delivery/repeated"]);
    assert_eq!(codes(&["c.xml", "--previous", "a.xml"]), ["delivery/changed"]);
}

#[test]
fn a_record_is_held_against_the_one_that_was_accepted() {
    let accepted = [sortie(1, 9), sortie(2, 9), sortie(3, 9), reading(1, 300, 10), reading(2, 310, 14)];
    let other_product = Record::Sortie { id: 3, product: 2, hour: 9 };
    let sent = [sortie(1, 9), sortie(2, 8), other_product, sortie(4, 9), reading(1, 305, 10), reading(3, 30, 15)];
    let project = Project::new().with("old.stp", written(&accepted, Form::Part21)).with("new.calls", calls(&sent));
    insta::assert_snapshot!(project.run(&["check", "new.calls", "--previous", "old.stp"]).transcript());

    let mut outcomes = Vec::new();
    for (before, now) in [Form::Part21, Form::Part28, Form::Calls]
        .map(|it| [(it, Form::Part21), (it, Form::Part28), (it, Form::Calls)])
        .concat()
    {
        project.write("old", written(&accepted, before));
        project.write("new", written(&sent, now));
        let checker = Checker::builder().previous(project.path("old")).build().unwrap();
        outcomes.push(findings(&checker.check_paths([project.path("new")])));
    }
    outcomes.dedup();
    assert_eq!((outcomes.len(), outcomes[0].len()), (1, 5), "{outcomes:#?}");
}

#[test]
fn a_reading_above_a_later_accepted_one_is_told_on_the_new_file() {
    let project =
        Project::new().with("old.calls", calls(&[reading(1, 30, 12)])).with("new.calls", calls(&[reading(2, 300, 9)]));
    insta::assert_snapshot!(
        project.run(&["check", "new.calls", "--previous", "old.calls", "-f", "concise"]).transcript()
    );
}

#[test]
fn previous_files_are_not_judged_but_must_be_readable() {
    let whole = written(&[sortie(1, 9), sortie(1, 9)], Form::Part21);
    let project = Project::new().with("faulty.stp", &whole).with("cut.stp", &whole[..900]).with("empty.stp", "");
    project.write("new.calls", calls(&[sortie(2, 9)]));
    let run = |previous: &str| project.run(&["check", "new.calls", "--previous", previous, "-f", "json"]);
    let passed = run("faulty.stp");
    assert_eq!((passed.status, passed.codes().len(), passed.json()["files"].as_array().unwrap().len()), (0, 0, 1));
    for unreadable in ["cut.stp", "empty.stp", "absent.stp"] {
        let run = run(unreadable);
        assert!(run.status == 2 && run.stderr.contains(unreadable), "{run:?}");
    }
}

#[test]
fn a_file_given_both_ways_is_current_only() {
    let project =
        Project::new().with("all/a.calls", calls(&[sortie(1, 9)])).with("all/b.calls", calls(&[sortie(2, 9)]));
    let run = project.run(&["check", "./all/b.calls", "--previous", "all", "-f", "json"]);
    assert_eq!((run.status, run.codes().len()), (0, 0));
}

#[test]
fn both_options_go_in_the_configuration() {
    let project = sent_twice().with("plcs.toml", "together = true");
    assert_eq!(
        project.run(&["check", "in", "-f", "json"]).codes(),
        ["template/duplicate-key", "value/usage-decreases"]
    );

    // The folder of accepted files is kept out of the run, and still compared with.
    let project = Project::new().with("plcs.toml", "previous = ['accepted']\nexclude = ['accepted/']");
    project.write("accepted/a.calls", calls(&[sortie(1, 9)]));
    project.write("b.calls", calls(&[sortie(1, 9)]));
    assert_eq!(project.run(&["check", ".", "-f", "json"]).codes(), ["delivery/repeated"]);
}

#[test]
fn a_baseline_accepts_one_change_and_no_other() {
    let project = Project::new().with("old.calls", calls(&[sortie(1, 9)])).with("new.calls", calls(&[sortie(1, 8)]));
    let status =
        |args: &[&str]| project.run(&[&["check", "new.calls", "--previous", "old.calls"], args].concat()).status;
    assert_eq!((status(&[]), status(&["--write-baseline", "known.json"])), (1, 0));
    assert_eq!(status(&["--baseline", "known.json"]), 0);
    project.write("new.calls", calls(&[sortie(1, 7)]));
    assert_eq!(status(&["--baseline", "known.json"]), 1);
}

#[test]
fn a_baseline_accepts_a_duplicate_across_files() {
    let project = sent_twice();
    let run = |args: &[&str]| project.run(&[&["check", "in", "--together"], args].concat());
    assert_eq!(run(&["--write-baseline", "known.json"]).status, 0);
    project.write("in/c.calls", calls(&[sortie(1, 9)]));
    let report = run(&["--baseline", "known.json", "-f", "json"]).json();
    assert_eq!((&report["summary"]["baselined"], &report["summary"]["errors"]), (&2.into(), &1.into()));
    assert_eq!(report["diagnostics"][0]["path"], "in/c.calls");
}
