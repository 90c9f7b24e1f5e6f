//! Revisions, withdrawals and the reporting period.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use serde_json::json;

use crate::logs::fields;
use crate::record_forms::{plcslib, sortie};
use crate::support::{Project, Run, seeded};

const HEADER: &str = "id,owner,product,method,start,end,revision,withdrawn\n";

/// A sortie that starts at 01:00 on a day of March.
fn row(id: &str, day: u32, hours: u32, revision: u32, is_withdrawn: bool) -> String {
    let (end, withdrawn) = (hours + 1, if is_withdrawn { "X" } else { "" });
    format!("{id},O,P,M,2024-03-{day:02}T01:00Z,2024-03-{day:02}T{end:02}:00Z,{revision},{withdrawn}\n")
}

fn run(project: &Project, line: &str) -> Run {
    project.run(&line.split(' ').collect::<Vec<_>>())
}

#[test]
fn every_command_agrees_with_a_plain_model_of_what_stands() {
    // Each copy is a record, its revision, its hours, whether it is withdrawn, and its file.
    let copy = (1..5u32, 1..4u32, 1..20u32, prop::bool::weighted(0.25), 0..4usize);
    let forms = prop::array::uniform4(prop::sample::select(&["csv", "stp", "xlsx", "calls"][..]));
    let outcome = TestRunner::new(seeded(6)).run(&(prop::collection::vec(copy, 1..14), forms), |(drawn, forms)| {
        let mut copies: Vec<(u32, u32, u32, bool, usize)> = Vec::new();
        for copy in drawn {
            if !copies.iter().any(|it| it.0 == copy.0 && (it.1 == copy.1 || it.4 == copy.4)) {
                copies.push(copy);
            }
        }
        let project = Project::new().with("gate.tpl", "plcs-rules 1\ntighten usage\n  rule long: hours <= 10\nend\n");
        std::fs::create_dir(project.path("all")).unwrap();
        for (file, form) in forms.iter().enumerate().filter(|(file, _)| copies.iter().any(|it| it.4 == *file)) {
            let rows =
                copies.iter().filter(|it| it.4 == file).map(|it| row(&format!("S-{}", it.0), it.0, it.2, it.1, it.3));
            let text = HEADER.to_owned() + &rows.collect::<String>();
            project.write(&if *form == "csv" { format!("all/{file}.csv") } else { "log.csv".to_owned() }, text);
            let command = match *form {
                "csv" => continue,
                "stp" => "expand",
                _ => "list",
            };
            let written = run(&project, &format!("{command} log.csv -o all/{file}.{form}"));
            prop_assert!(written.status == 0 && !written.stderr.contains("Not carried"), "{written:?}");
        }
        copies.sort();
        let highest: BTreeMap<u32, _> = copies.iter().map(|it| (it.0, *it)).collect();
        let standing: Vec<_> = highest.values().filter(|it| !it.3).collect();

        let mut exported = fields(&run(&project, "export all"), "usage", &["id", "revision", "hours"]);
        exported.as_array_mut().unwrap().sort_by_key(|it| it[0].to_string());
        let numbers = |it: &serde_json::Value| (it[0].as_str().unwrap().to_owned(), it[1].as_f64(), it[2].as_f64());
        let wanted = standing.iter().map(|it| (format!("S-{}", it.0), Some(it.1.into()), Some(it.2.into())));
        prop_assert_eq!(
            exported.as_array().unwrap().iter().map(numbers).collect::<Vec<_>>(),
            wanted.collect::<Vec<_>>()
        );
        let hours = run(&project, "summary all -f json").json()["products"][0]["usage_hours"].as_f64();
        prop_assert_eq!(hours.unwrap_or_default(), standing.iter().map(|it| f64::from(it.2)).sum::<f64>());
        let codes = run(&project, "check all --together --rules gate.tpl --profile plausibility -f json").codes();
        prop_assert_eq!(codes, vec!["template/constraint"; standing.iter().filter(|it| it.2 > 10).count()]);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn each_copy_is_held_against_the_highest_accepted_revision() {
    let ids = ["S-1", "S-2", "S-3", "S-4", "S-5", "S-6"];
    let accepted: String = ids.iter().zip(1..).map(|(id, day)| row(id, day, 2, 2, false)).collect();
    let project = Project::new().with("old/a.csv", [HEADER, &row("S-6", 6, 3, 2, false)].concat());
    project.write("old/b.csv", [HEADER, &accepted].concat());
    let copies = [(5, 3, false), (2, 3, true), (4, 2, false), (2, 2, true), (9, 1, false), (3, 2, false)];
    let new: String = ids.iter().zip(1..).zip(copies).map(|((id, day), it)| row(id, day, it.0, it.1, it.2)).collect();
    project.write("new.csv", [HEADER, &new].concat());
    insta::assert_snapshot!(run(&project, "check new.csv --previous old -f concise").transcript());
}

#[test]
fn a_record_that_is_withdrawn_or_replaced_overlaps_nothing_and_is_in_no_series() {
    let project =
        Project::new().with("a.csv", [HEADER, &row("S-1", 1, 2, 2, true), &row("S-2", 1, 2, 1, false)].concat());
    project.write("b/1.csv", [HEADER, &row("S-1", 1, 2, 1, false), &row("S-2", 1, 3, 1, false)].concat());
    project.write("b/2.csv", [HEADER, &row("S-1", 2, 2, 2, false)].concat());
    let readings = "id,owner,product,value,unit,date,recorder,revision,withdrawn\n\
        R-1,O,P,9000,hour,2024-03-01T09:00Z,C,2,yes\nR-2,O,P,1000,hour,2024-03-02T09:00Z,C,2,no\n";
    project.write("c.csv", readings);
    for paths in ["a.csv c.csv", "b --together"] {
        assert_eq!(run(&project, &format!("check {paths} --profile plausibility -f json")).codes(), [""; 0], "{paths}");
    }
    assert_eq!(run(&project, "check b/1.csv --profile plausibility -f json").codes(), ["template/constraint"]);
}

#[test]
fn plcslib_keeps_a_revision_as_an_identifier_and_a_withdrawal_as_an_approval() {
    let text = plcslib(&[sortie("S-1", 570, 660), sortie("S-2", 700, 760)]);
    let of_record = r#"idRoleRef="Activity_identification_code" idContextRef="org"/>"#;
    let revision = |uid: &str| format!(r#"{of_record}<Identifier uid="{uid}" id="2" idRoleRef="Version"/>"#);
    let [first, second, rest] = text.split(of_record).collect::<Vec<_>>()[..] else { panic!("{text}") };
    let method = "<ChosenMethod uidRef=\"method\"/>";
    let approval =
        format!(r#"{method}<ApprovalAssignment uid="aa"><AssignedApproval uidRef="a"/></ApprovalAssignment>"#);
    let class = |uid: &str, name: &str| {
        format!(r#"<ExternalOwlClass uid="{uid}"><Class>urn:plcs:rdl:std#{name}</Class></ExternalOwlClass>"#)
    };
    let further = format!(
        r#"<Approval uid="a"><ClassifiedAs><Classification uid="ac" classRef="W"/></ClassifiedAs></Approval>{}{}</plcs:P"#,
        class("W", "Withdrawn"),
        class("Version", "Version_identification_code")
    );
    let rest = rest.replace(method, &approval).replace("</plcs:P", &further);
    let revised = [first, &revision("r1"), second, &revision("r2"), &rest].concat();
    let project = Project::new().with("a.xml", revised);
    assert_eq!(fields(&run(&project, "export a.xml"), "usage", &["id", "revision"]), json!([["S-1", 2]]));
    assert_eq!(run(&project, "check a.xml -f json").codes(), [""; 0]);
}

#[test]
fn a_period_refuses_a_new_record_of_another_day_and_lets_a_correction_through() {
    let project = Project::new().with("sent.csv", [HEADER, &row("S-1", 1, 2, 1, false)].concat());
    let rows = [row("S-1", 1, 3, 2, false), row("S-2", 9, 2, 1, false), row("S-3", 10, 2, 1, false)];
    project.write("log.csv", [HEADER, &rows.concat()].concat());
    project.write("plcs.toml", "period = '2024-03-10..2024-03-31'\n");
    let lines = [
        "check log.csv --previous sent.csv -f concise",
        "expand log.csv --previous sent.csv -o a.stp",
        "summary log.csv",
    ];
    insta::assert_snapshot!(lines.map(|line| run(&project, line).transcript()).join("\n"));
    assert_eq!(fields(&run(&project, "export a.stp --period 2024"), "usage", &["id"]), json!([["S-1"], ["S-3"]]));
    for period in ["2024-13", "24", "2024-03-02..2024-03-01", "2024-03-01"] {
        let refused = run(&project, &format!("check log.csv --period {period}"));
        assert!(refused.status == 2 && refused.stderr.contains(period), "{refused:?}");
    }
}

#[test]
fn a_fault_in_a_shared_value_is_told_of_the_record_that_stands() {
    let rule = "plcs-rules 1\ntighten representing_product_usage\n  rule tail: items.id matches 'ZK[0-9]{3}'\nend\n";
    let project = Project::new().with("gate.tpl", rule).with("a.csv", [HEADER, &row("S-1", 1, 2, 2, true)].concat());
    project.write("b.csv", [HEADER, &row("S-1", 1, 2, 2, true), &row("S-2", 2, 2, 1, false)].concat());
    assert_eq!(run(&project, "check a.csv --rules gate.tpl --period 2024-04 -f json").codes(), [""; 0]);
    let report = run(&project, "check b.csv --rules gate.tpl -f json").json();
    assert_eq!(report["diagnostics"][0]["record"], "product usage 'S-2'");
    assert_eq!(report["rules"], json!([{ "name": "tail", "checked": 1, "failed": 1 }]));
}
