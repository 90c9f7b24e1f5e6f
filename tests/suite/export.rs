//! `plcs export`.

use calamine::{Data, Reader, Xlsx};
use serde_json::json;

use crate::plcs_data::Data as Instances;
use crate::record_forms::{Sortie, csv, sortie};
use crate::support::{Project, in_repository, text_of};

fn example() -> Project {
    Project::new().with("valid.stp", text_of("examples/valid.stp"))
}

#[test]
fn the_records_of_each_kind_are_json_by_default() {
    insta::assert_snapshot!(example().run(&["export", "valid.stp"]).transcript());
}

#[test]
fn a_csv_file_holds_one_kind() {
    let project = example();
    let runs = [&["--format", "csv"][..], &["--format", "csv", "--table", "readings"], &["--table", "reading"]];
    insta::assert_snapshot!(
        runs.map(|args| project.run(&[&["export", "valid.stp"], args].concat()).transcript()).join("\n")
    );
}

#[test]
fn a_workbook_has_real_numbers_and_dates_and_no_text_runs_as_a_formula() {
    let project =
        Project::new().with("log.csv", csv(&[Sortie { description: Some("=1+1".into()), ..sortie("S-1", 570, 660) }]));
    for _ in 0..2 {
        assert_eq!(project.run(&["export", "log.csv", "-o", "year.xlsx"]).status, 0);
    }
    let mut workbook: Xlsx<_> = calamine::open_workbook(project.path("year.xlsx")).unwrap();
    assert_eq!(workbook.sheet_names(), ["usage", "work", "readings"]);
    assert!(workbook.worksheet_formula("usage").unwrap().is_empty());
    let sheet = workbook.worksheet_range("usage").unwrap();
    let rows: Vec<&[Data]> = sheet.rows().collect();
    let cell = |name: &str| &rows[1][rows[0].iter().position(|it| *it == *name).unwrap()];
    assert_eq!((cell("hours"), cell("description")), (&Data::Float(1.5), &Data::String("=1+1".into())));
    assert!(matches!(cell("start"), Data::DateTime(time) if (time.as_f64() - 45352.0 - 9.5 / 24.0).abs() < 1e-9));
    assert!(project.run(&["export", "log.csv", "--format", "csv"]).stdout.contains(",'=1+1,"));
}

#[test]
fn a_record_has_a_row_for_each_product_and_for_each_unit() {
    let mut data = Instances::default();
    let (activity, views) = (data.activity("S-1"), [data.product("SN-2"), data.product("SN-1")]);
    data.role(&activity, &views.join(","), "Product_usage");
    let clerk = data.person("Clerk");
    let report = data.report("R-1", &clerk, "7.", "hour", 9);
    data.value(&report, "300.", "kilometre");
    let export = Project::new().with("a.stp", data.text()).run(&["export", "a.stp"]).json();
    let rows = |kind: &str, names: &[&str]| {
        let row = |row: &serde_json::Value| names.iter().map(|name| row[name].clone()).collect::<Vec<_>>();
        json!(export[kind].as_array().unwrap().iter().map(row).collect::<Vec<_>>())
    };
    assert_eq!(rows("usage", &["record", "product"]), json!([[1, "SN-1"], [1, "SN-2"]]));
    assert_eq!(rows("readings", &["record", "value", "unit"]), json!([[2, 7, "hour"], [2, 300, "kilometre"]]));
}

#[test]
fn a_record_that_only_a_previous_file_holds_is_not_new() {
    let project = Project::new()
        .with("sent/march.csv", csv(&[sortie("S-1", 0, 60), Sortie { end: None, ..sortie("S-2", 100, 0) }]))
        .with("april.csv", csv(&[sortie("S-2", 100, 220)]));
    let run = project.run(&["export", "april.csv", "--previous", "sent", "--quiet"]);
    let export = run.json();
    let rows = export["usage"].as_array().unwrap().iter().map(|row| json!([row["id"], row["hours"], row["is_new"]]));
    assert_eq!(rows.collect::<Vec<_>>(), [json!(["S-2", 2, true]), json!(["S-1", 1, false])]);
    assert_eq!(run.stderr, "");
}

#[test]
fn a_record_of_a_pack_is_a_kind_of_its_own() {
    let [rules, data] = ["examples/rules/fuel.tpl", "examples/rules/fuel.calls"].map(in_repository);
    let export = Project::new().run(&["export", data.to_str().unwrap(), "--rules", rules.to_str().unwrap()]).json();
    let row = &export["representing_fuel_use"][0];
    assert_eq!((&row["docket"], &row["unit"]), (&json!("F-0412"), &json!("litre")));
}

#[test]
fn faulty_data_is_exported_as_far_as_it_goes() {
    let rows = "id,owner,product,value,unit,date,recorder\nR-1,Depot,SN-1,7,hour,2024-03-01T10:00Z,Clerk\n\
        R-2,Depot,SN-1,many,hour,2024-03-02T10:00Z,Clerk\n";
    let run = Project::new().with("log.csv", rows).run(&["export", "log.csv"]);
    assert_eq!((run.status, run.json()["readings"].as_array().unwrap().len()), (0, 1));
    assert_eq!(run.stderr, "1 record left out because of a fault.\nThe data has 1 error, which `plcs check` shows.\n");
}
