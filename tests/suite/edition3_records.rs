//! The records of edition 3, and ISO's library.

use serde_json::json;

use crate::logs::fields;
use crate::support::{Project, Run, in_repository};

fn example() -> String {
    std::fs::read_to_string(in_repository("examples/edition3.xml")).unwrap()
}

fn run(project: &Project, line: &str) -> Run {
    project.run(&line.split(' ').collect::<Vec<_>>())
}

#[test]
fn each_kind_of_record_is_read_with_its_fields() {
    let project = Project::new().with("a.xml", example());
    assert_eq!(run(&project, "check a.xml -f json").codes(), [""; 0]);
    let export = run(&project, "export a.xml");
    let usage = fields(&export, "usage", &["id", "owner", "product", "hours", "revision"]);
    assert_eq!(usage, json!([["SORTIE-17", "Northfield Aero", "SN-1042", 1.5, 2]]));
    assert_eq!(fields(&export, "work", &["id", "owner", "product"]), json!([["JOB-31", null, "SN-1042"]]));
    assert_eq!(fields(&export, "readings", &["id", "value", "unit"]), json!([["KM-03", 1204.5, "kilometre"]]));
}

#[test]
fn a_record_corrects_its_copy_of_the_first_edition() {
    let row =
        "id,owner,product,method,start,end\nSORTIE-17,Northfield Aero,SN-1042,M,2024-03-04T09:30Z,2024-03-04T10:00Z\n";
    let project = Project::new().with("a.xml", example()).with("old.csv", row);
    let report = run(&project, "check a.xml --previous old.csv -f json").json();
    let message = report["diagnostics"][0]["message"].as_str().unwrap();
    assert!(message.contains("corrected by revision 2") && !message.contains("product from"), "{message}");
}

#[test]
fn one_fault_of_a_record_is_one_finding() {
    let mission = r#"<ExternalOwlClass uidRef="mission"/>"#;
    let faults = [
        ("12:00:00+01:00", "10:00:00+01:00"),
        ("12:00:00+01:00", "12:00:00"),
        ("<ActualStartDate>2024-03-20T08:00:00Z</ActualStartDate>", ""),
        ("id=\"SORTIE-17\"", "id=\" \""),
        (r#"idRoleRef="activity-id""#, r#"idRoleRef="serial""#),
        (mission, "<ClassString>actual mission</ClassString>"),
        (mission, "<ClassString>actual misson</ClassString>"),
        (mission, r#"<ExternalOwlClass uidRef="input"/>"#),
        (
            r#"<DateTimeAssignment uid="read-at"><AssignedDate>2024-03-31T17:00:00Z</AssignedDate></DateTimeAssignment>"#,
            "",
        ),
    ];
    let project = Project::new();
    for (index, (sound, faulty)) in faults.into_iter().enumerate() {
        project.write(&format!("{index}.xml"), example().replacen(sound, faulty, 1));
    }
    let report = run(&project, "check . -f json").json();
    let line = |it: &serde_json::Value| format!("{} {} {} {}\n", it["path"], it["code"], it["message"], it["help"]);
    insta::assert_snapshot!(report["diagnostics"].as_array().unwrap().iter().map(line).collect::<String>());
}

#[test]
fn isos_classes_are_found_by_label() {
    let project = Project::new();
    assert!(run(&project, "rdl search actual mission").stdout.contains("under actual operational activity"));
    assert!(
        project.run(&["rdl", "show", "actual mission"]).stdout.contains("core_rd#c7dcabe1-079b-0136-74fb-00ff90f87e13")
    );
}
