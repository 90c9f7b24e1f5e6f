//! A record is the same in every form and in every command: its key, its fields, and the rules on its kind.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use crate::record_forms::{FORMS, Sortie, csv, plcslib, sortie, write};
use crate::support::{Project, Run, seeded};

const READINGS: &str = "id,owner,product,value,unit,date,recorder\n";

fn pack(block: &str, rules: &str) -> String {
    format!("plcs-rules 1\n\ntighten {block}\n  {rules}\nend\n")
}

fn check(project: &Project, args: &[&str]) -> Run {
    project.run(&[&["check", "--format", "json"], args].concat())
}

/// Some members of each finding.
fn found(run: &Run, members: &[&str]) -> Vec<String> {
    let brief = |it: &Value| members.iter().map(|name| it[name].as_str().unwrap_or("-")).collect::<Vec<_>>().join(" ");
    run.json()["diagnostics"].as_array().unwrap().iter().map(brief).collect()
}

fn without_file(mut export: Value) -> Value {
    export["usage"].as_array_mut().unwrap().iter_mut().for_each(|row| row["file"] = Value::Null);
    export
}

#[test]
fn every_form_gives_the_same_export_summary_and_verdict() {
    let text = prop::option::of("[A-Z][a-z]{2,6} [1-9]");
    let one = (0..3u32, 0..40_000u32, prop::option::of(0..1200u32), text.clone(), text);
    let outcome = TestRunner::new(seeded(3)).run(&prop::collection::vec(one, 1..12), |drawn| {
        let sortie =
            |(index, (product, start, length, location, description)): (usize, (_, u32, Option<u32>, _, _))| {
                let (id, product, end) = (format!("S-{index}"), format!("SN-{product}"), length.map(|it| start + it));
                Sortie { id, product, start, end, location, description }
            };
        let sorties: Vec<Sortie> = drawn.into_iter().enumerate().map(sortie).collect();
        let project =
            Project::new().with("gate.tpl", pack("usage", "rule long: hours <= 10\n  rule where: has location"));
        let breaches = |it: &Sortie| {
            usize::from(it.end.is_some_and(|end| end - it.start > 600)) + usize::from(it.location.is_none())
        };
        let paths = FORMS.map(|form| write(&project, "log", form, &sorties));
        let mut results = Vec::new();
        for path in &paths {
            let [export, summary] = ["export", "summary"].map(|it| project.run(&[it, path, "--format", "json"]).json());
            prop_assert_eq!(export["usage"].as_array().unwrap().len(), sorties.len());
            results.push((without_file(export), summary));
            prop_assert_eq!(&results[0], results.last().unwrap(), "{}", path);
            let codes =
                check(&project, &[path, "--rules", "gate.tpl", "--previous", &paths[usize::from(*path == paths[0])]])
                    .codes();
            let count = |code: &str| codes.iter().filter(|it| *it == code).count();
            let wanted = (sorties.len(), sorties.iter().map(breaches).sum::<usize>());
            prop_assert_eq!((count("delivery/repeated"), count("template/constraint")), wanted, "{}", path);
            prop_assert_eq!(codes.len(), wanted.0 + wanted.1);
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_change_to_any_field_is_found_across_models() {
    let whole =
        Sortie { location: Some("Apron 4".into()), description: Some("Calm".into()), ..sortie("S-1", 570, 660) };
    let changed = [
        ("location", Sortie { location: Some("Hangar 2".into()), ..whole.clone() }),
        ("location", Sortie { location: None, ..whole.clone() }),
        ("description", Sortie { description: Some("Gusts".into()), ..whole.clone() }),
        ("product", Sortie { product: "SN-2".into(), ..whole.clone() }),
        ("end", Sortie { end: Some(661), ..whole.clone() }),
    ];
    let project = Project::new().with("accepted.xml", plcslib(&[whole]));
    for (field, record) in changed {
        project.write("new.csv", csv(&[record]));
        let run = check(&project, &["new.csv", "--previous", "accepted.xml"]);
        assert_eq!(found(&run, &["code", "parameter"]), [format!("delivery/changed {field}")]);
    }
}

#[test]
fn a_key_and_an_overlap_hold_across_models() {
    let project = Project::new()
        .with("a.xml", plcslib(&[sortie("S-1", 570, 660), sortie("S-2", 2000, 2100)]))
        .with("b.csv", csv(&[sortie("S-1", 570, 660), sortie("S-3", 2050, 2150)]));
    let run = check(&project, &["a.xml", "b.csv", "--together", "--profile", "plausibility"]);
    assert_eq!(
        found(&run, &["code", "rule", "cell"]),
        ["template/duplicate-key - A2", "template/constraint overlap A3"]
    );
}

#[test]
fn each_record_that_breaks_a_rule_on_its_kind_gets_its_own_cell() {
    let rules = "rule tail: product matches 'ZK[0-9]{3}', help 'call the duty engineer, or write to ops@example.org'\n  \
        rule long: hours <= 90 minutes\n  rule march: month = '2024-03' and day < '2024-03-02'\n  rule ended: has end";
    let rows = [sortie("S-1", 570, 660), sortie("S-2", 700, 800), Sortie { end: None, ..sortie("S-3", 1500, 0) }];
    let project = Project::new().with("gate.tpl", pack("usage", rules)).with("log.csv", csv(&rows));
    let run = check(&project, &["log.csv", "--rules", "gate.tpl"]);
    let cells = ["tail C2", "tail C3", "long F3", "tail C4", "march E4", "ended F4"];
    assert_eq!(found(&run, &["rule", "cell"]), cells);
    assert_eq!(found(&run, &["help"])[0], "call the duty engineer, or write to ops@example.org");
}

#[test]
fn a_unit_is_read_as_a_class_or_as_a_text() {
    let rules = "rule small: if unit within hour then value < 5000\n  rule known: unit in 'hour' | 'kilometre'";
    let rows = "R-1,Depot,SN-1,6000,hour,2024-03-01T10:00Z,Clerk\nR-2,Depot,SN-1,6000,mile,2024-03-01T10:00Z,Clerk\n";
    let project = Project::new().with("gate.tpl", pack("readings", rules)).with("log.csv", [READINGS, rows].concat());
    assert_eq!(
        found(&check(&project, &["log.csv", "--rules", "gate.tpl"]), &["rule", "cell"]),
        ["small D2", "known E3"]
    );
}

#[test]
fn a_fault_in_a_rule_on_a_kind_is_refused_with_its_line() {
    let project = Project::new().with("log.csv", csv(&[sortie("S-1", 570, 660)]));
    let refusal = |rules: &str| {
        project.write("gate.tpl", pack("usage", rules));
        project.run(&["check", "log.csv", "--rules", "gate.tpl"]).transcript()
    };
    insta::assert_snapshot!(
        ["rule a: has locaton", "rule a: has work_order", "rule a: has product.id", "require minute"]
            .map(refusal)
            .join("\n")
    );
}

#[test]
fn a_rule_on_a_template_says_which_files_it_has_not_seen() {
    let on_ap239 = pack("representing_product_usage", "rule ended: has end_date");
    let on_both = on_ap239.clone() + "tighten ActualProductUsage\n  rule ended: has end_date\nend\n";
    let on_work = pack("representing_work_done", "rule ended: has end_date");
    let project = Project::new().with("log.xml", plcslib(&[sortie("S-1", 570, 660), sortie("S-2", 700, 800)]));
    let outcomes = [on_ap239, on_both, on_work].map(|text| {
        project.write("gate.tpl", text);
        let run = check(&project, &["log.xml", "--rules", "gate.tpl"]);
        (found(&run, &["code", "rule"]), run.json()["files"][0]["partly_checked"] == true)
    });
    assert_eq!(outcomes, [(vec!["template/not-applied ended".to_owned()], true), (vec![], false), (vec![], false)]);
}

#[test]
fn a_reading_is_held_against_the_one_just_before_it() {
    let rows = |rows: &[(u32, u32)]| {
        let row = |(day, value): &(u32, u32)| {
            format!("R-{day}-{value},Depot,SN-1,{value},hour,2024-03-{day:02}T10:00Z,Clerk\n")
        };
        READINGS.to_owned() + &rows.iter().map(row).collect::<String>()
    };
    let falls = |a: &[(u32, u32)], b: &[(u32, u32)]| {
        let project = Project::new().with("a.csv", rows(a)).with("b.csv", rows(b));
        found(&check(&project, &[".", "--together"]), &["path", "cell"])
    };
    assert_eq!(falls(&[(1, 1000), (2, 10)], &[(3, 40), (4, 75)]), ["a.csv D3"]);
    assert_eq!(falls(&[(1, 1000), (3, 900)], &[(2, 800)]), ["b.csv D2"]);
    assert_eq!(falls(&[(1, 50), (1, 30)], &[(2, 40)]), ["b.csv D2"]);
}

#[test]
fn of_two_copies_that_differ_every_command_takes_the_last_and_says_so() {
    let project =
        Project::new().with("a.xml", plcslib(&[sortie("S-1", 0, 60)])).with("b.csv", csv(&[sortie("S-1", 0, 180)]));
    let [export, summary] =
        ["export", "summary"].map(|it| project.run(&[it, "b.csv", "a.xml", "--format", "json", "--quiet"]));
    assert_eq!(
        (&export.json()["usage"][0]["hours"], &summary.json()["products"][0]["usage_hours"]),
        (&json!(3), &json!(3.0))
    );
    assert_eq!(export.stderr, "Copies of 'S-1' differ in a.xml and b.csv; the one in b.csv counts.\n");
    assert_eq!(summary.stderr, export.stderr);
}

#[test]
fn days_alone_give_no_hours_and_a_day_is_local() {
    let rows = "id,owner,product,method,start,end\nS-1,Depot,SN-1,Flight,2024-04-01,2024-04-02\n\
        S-2,Depot,SN-1,Flight,2024-04-01T00:30+01:00,2024-04-01T01:30+01:00\n";
    let export = Project::new().with("log.csv", rows).run(&["export", "log.csv", "--zone", "UTC"]).json();
    let brief = |row: &Value| json!([row["start"], row["end"], row["hours"], row["day"], row["month"]]);
    assert_eq!(
        brief(&export["usage"][0]),
        json!(["2024-04-01T00:00:00Z", "2024-04-02", null, "2024-04-01", "2024-04"])
    );
    assert_eq!(
        brief(&export["usage"][1]),
        json!(["2024-03-31T23:30:00Z", "2024-04-01T00:30:00Z", 1, "2024-04-01", "2024-04"])
    );
}

#[test]
fn a_listed_table_holds_the_fields_of_any_model() {
    let whole = Sortie { location: Some("Apron 4".into()), ..sortie("S-1", 570, 660) };
    let project = Project::new().with("a.xml", plcslib(&[whole]));
    let listed = project.run(&["list", "a.xml", "-o", "b.csv"]);
    assert!(listed.status == 0 && listed.stderr.contains("beyond its fields"), "{listed:?}");
    assert_eq!(check(&project, &["b.csv", "--previous", "a.xml"]).codes(), ["delivery/repeated"]);
}

#[test]
fn of_two_starts_every_command_takes_the_first() {
    let calls = "@m /representing_typical_activity(id='M', id_owner='O')/ @p /representing_product_as_realized(id='P', id_owner='O')/
        @s /representing_product_usage(id='S', id_owner='O', method='@m', items='@p', date_class_name='Date_actual_start',
            year='2024', month='3', day='4', hour='11', minute='0', sense='exact')/
        /assigning_time(date_class_name='Date_actual_start', year='2024', month='3', day='4', hour='9', minute='0', sense='exact', items='@s')/";
    let project = Project::new().with("a.calls", calls);
    for args in [["list", "a.calls", "-fcsv"], ["export", "a.calls", "-fcsv"], ["summary", "a.calls", "-fcsv"]] {
        let shown = project.run(&args).stdout;
        assert!(shown.contains("2024-03-04T09:00") && !shown.contains("T11"), "{shown}");
    }
}

#[test]
fn a_kind_is_explained_with_its_fields() {
    insta::assert_snapshot!(Project::new().run(&["explain", "usage"]).transcript());
}

#[test]
fn a_field_that_an_xml_copy_has_lost_is_a_change() {
    let project = Project::new().with("a.csv", csv(&[sortie("S-1", 570, 660)]));
    project.write("b.xml", plcslib(&[Sortie { end: None, ..sortie("S-1", 570, 660) }]));
    assert_eq!(check(&project, &["b.xml", "--previous", "a.csv"]).codes(), ["delivery/changed"]);
}

#[test]
fn a_shared_name_hides_no_change_and_an_end_location_is_no_location() {
    let calls = |serial: &str| {
        format!(
            "@m /representing_typical_activity(id='M', id_owner='O')/ @p /representing_product_as_realized(id='{serial}', id_owner='O')/
            /assigning_identification(id='Hawk', id_class_name='Name', org_id='O', items='@p.individual')/
            @s /representing_product_usage(id='S', id_owner='O', method='@m', items='@p', date_class_name='Date_actual_start',
                year='2024', month='3', day='4', hour='11', sense='exact')/
            /assigning_location(la_class_name='End_location', loc_id='Leeds', loc_org_id='O', entity_for_location='@s')/"
        )
    };
    let project = Project::new().with("a.calls", calls("SN-1")).with("b.calls", calls("SN-2"));
    project.write("gate.tpl", pack("usage", "rule where: has location, message '{record} ends {end}'"));
    let run = check(&project, &["b.calls", "--previous", "a.calls", "--rules", "gate.tpl"]);
    assert_eq!(run.codes(), ["template/constraint", "delivery/changed"]);
}
