//! A baseline accepts a fault for the records that had it, and what was stored with a release still opens.

use serde_json::json;

use crate::plcs_data::{Data, NONE};
use crate::support::{Project, in_repository, run_in};

const CODE: &str = "Activity_identification_code";

/// The codes that are new in `after`, to a baseline that was written for `before`.
fn new_findings(before: &str, after: &str) -> Vec<String> {
    let project = Project::new().with("a.stp", before);
    let check = |options: &[&str]| project.run(&[&["check", "a.stp", "--format", "json"], options].concat());
    assert!(!check(&[]).codes().is_empty(), "there is nothing to accept");
    assert_eq!(check(&["--write-baseline", "known.json"]).codes(), NONE);
    project.write("a.stp", after);
    check(&["--baseline", "known.json"]).codes()
}

/// Adds a faulty activity with this identifier.
type Spoil = fn(&mut Data, &str);

fn activities(sound: &[&str], faulty: &[&str], spoil: Spoil) -> String {
    let mut data = Data::default();
    faulty.iter().for_each(|id| spoil(&mut data, id));
    sound.iter().for_each(|id| drop(data.activity(id)));
    data.text()
}

#[test]
fn a_shared_fault_is_accepted_only_for_the_records_that_used_it() {
    let faults: [(&str, Spoil); 6] = [
        ("rdl/unknown-class", |data, id| {
            let activity = data.undated_activity(id);
            data.date(&activity, "Date_acutal_start", "9,0,$");
        }),
        ("rdl/unknown-library", |data, id| {
            let activity = data.undated_activity(id);
            data.date(&activity, "Take_off in urn:plcs:rdl:depot", "9,0,$");
        }),
        ("rdl/unknown-class", |data, id| {
            let activity = data.activity(id);
            data.classify(&activity, "Night_sortie");
        }),
        ("template/missing-parameter", |data, id| {
            let (activity, owner) = (data.nameless_activity(), data.shared("ORGANIZATION(~,~)"));
            data.owned_identifier(&activity, id, CODE, &owner);
        }),
        ("value/impossible-date", |data, id| {
            let (clerk, day) = (data.person("Clerk"), data.shared("CALENDAR_DATE(2023,2,29)"));
            data.report(id, &clerk, "1.", "hour", 9);
            let date_time = data.records.iter_mut().rfind(|record| record.contains("=DATE_TIME(")).unwrap();
            *date_time = regex_lite::Regex::new(r"\(#\d+").unwrap().replace(date_time, format!("({day}")).into_owned();
        }),
        ("schema/missing-value", |data, id| {
            let (activity, product) = (data.activity(id), data.shared("PRODUCT_AS_INDIVIDUAL($,~,~)"));
            data.role(&activity, &product, "Product_usage");
        }),
    ];
    for (code, spoil) in faults {
        let before = activities(&["C"], &["A", "B"], spoil);
        let after = |sound: &[&str], faulty: &[&str]| new_findings(&before, &activities(sound, faulty, spoil));
        assert_eq!(after(&["C", "D"], &["B", "A"]), NONE, "{code}");
        assert_eq!(after(&["B", "C"], &["A"]), NONE, "{code}");
        assert_eq!(after(&[], &["A", "B", "C"]), [code]);
        assert_eq!(after(&["B"], &["A", "C"]), [code]);
    }
}

#[test]
fn in_calls_a_fault_is_accepted_only_for_the_same_record_of_the_same_owner() {
    let calls = |id: &str, owner: &str, class: &str| {
        format!(
            "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/
            /representing_activity_actual(id='{id}', id_owner='{owner}', method='@1',
                date_class_name='{class}', year='2024', month='2', day='12', hour='9', sense='exact')/"
        )
    };
    for (class, code) in [("Date_planned_start", "rdl/not-a-subclass"), ("Date_acutal_start", "rdl/unknown-class")] {
        let before = calls("A", "Depot", class);
        assert_eq!(new_findings(&before, &format!("-- Moved down.\n{before}")), NONE);
        assert_eq!(new_findings(&before, &calls("A", "Yard", class)), [code]);
        assert_eq!(new_findings(&before, &calls("B", "Depot", class)), [code]);
    }
}

#[test]
fn in_plcslib_a_fault_is_accepted_only_for_the_same_owner() {
    let usage = std::fs::read_to_string(in_repository("examples/usage.xml")).unwrap().replace("T11:05", "T08:05");
    assert_eq!(new_findings(&usage, &usage.replace("sortie", "flight")), NONE);
    assert_eq!(new_findings(&usage, &usage.replace("Northfield", "Southfield")), ["value/end-before-start"]);
}

#[test]
fn the_help_names_a_record_that_is_new_to_the_baseline() {
    let spoil: fn(&mut Data, &str) = |data, id| {
        let activity = data.undated_activity(id);
        data.date(&activity, "Date_acutal_start", "9,0,$");
    };
    let project = Project::new().with("a.stp", activities(&[], &["A"], spoil));
    project.run(&["check", "a.stp", "--write-baseline", "known.json"]);
    project.write("a.stp", activities(&[], &["A", "B"], spoil));
    insta::assert_snapshot!(project.run(&["check", "a.stp", "--baseline", "known.json"]).transcript());
}

#[test]
fn a_configuration_a_rule_pack_and_a_baseline_of_version_1_keep_their_meaning() {
    let run = run_in(&in_repository("tests/fixtures/released/version-1"), &["check", ".", "--format", "json"], b"");
    let report = run.json();
    assert_eq!((run.status, run.codes().len()), (0, 0), "{run:?}");
    assert_eq!([&report["summary"]["baselined"], &report["summary"]["stale_baseline"]], [&json!(5), &json!(0)]);
    assert_eq!(report["files"][0]["templates"]["representing_fuel_use"], 1);
}

#[test]
fn a_record_with_no_identifier_is_known_by_its_product_too() {
    let usage_of = |serial: &str| {
        let mut data = Data::default();
        let (activity, view) = (data.nameless_activity(), data.product(serial));
        data.role(&activity, &view, "Product_usage");
        data.text()
    };
    assert_eq!(new_findings(&usage_of("SN-1"), &usage_of("SN-1")), NONE);
    assert_eq!(new_findings(&usage_of("SN-1"), &usage_of("SN-2")), ["template/missing-parameter"]);
}

#[test]
fn a_fault_of_a_whole_table_is_accepted_only_for_the_rows_that_were_there() {
    let tables = [
        ("id,owner,product,method,start\n", "S-{},O,P,M,04/03/2024 09:30Z\n"),
        ("id,owner,product,start\n", "S-{},O,P,2024-03-04T09:30Z\n"),
        ("id,owner,product,method,start,start\n", "S-{},O,P,M,2024-03-04T09:30Z,\n"),
    ];
    for (header, row) in tables {
        let table = |rows: &[&str]| rows.iter().fold(header.to_owned(), |text, id| text + &row.replace("{}", id));
        let project = Project::new().with("log.csv", table(&["1", "2"]));
        project.run(&["check", "log.csv", "--write-baseline", "known.json"]);
        let check = |rows: &[&str]| {
            project.write("log.csv", table(rows));
            project.run(&["check", "log.csv", "--baseline", "known.json"])
        };
        assert_eq!([check(&["2", "1"]).status, check(&["2"]).status], [0, 0], "{header}");
        let grown = check(&["1", "2", "3"]);
        assert!(grown.status == 1 && grown.stdout.contains("'S-3'"), "{grown:?}");
    }
}

#[test]
fn a_baseline_of_version_2_keeps_its_meaning() {
    let run = run_in(&in_repository("tests/fixtures/released/baseline-2"), &["check", ".", "--format", "json"], b"");
    assert_eq!((run.status, run.codes().len()), (0, 0), "{run:?}");
    assert_eq!(run.json()["summary"]["stale_baseline"], 0);
}
