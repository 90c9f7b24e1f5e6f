//! Records go from a workbook through each form of exchange file and back.

use std::process::Command;

use plcs_validator::{Checker, ExchangeForm, ExpandOptions, ExportOptions, Input, ListFormat, ListOptions, Verdict};
use serde_json::Value;

use crate::support::{Project, in_repository};

const USAGE: &str = "id,owner,product,method,start,end,description,location,product_owner,duration,revision,withdrawn
S-1,Aero & Co,SN-1,Training,2024-03-04 09:30Z,2024-03-04 11:05Z,\"Calm <5 kn>, \"\"dry\"\"\nall day\",Kemble,Lessor,1.5,2,
S-2,Aero & Co,SN-1,Training,2024-03-05 09:30Z,2024-03-05 10:00Z,,,Lessor,,2,yes
";
const WORK: &str = "id,owner,product,method,work_order,start,end,description,location,duration,performer,labour_hours,\
removed,fitted,failure,revision
J-1,Aero & Co,SN-2,Pump change,WO-1,2024-03-06 08:00Z,2024-03-06 12:00Z,Done,Hangar 2,3.5,Müller,6,P-1; P-2,P-3,Leak,3
";
const READINGS: &str = "id,owner,product,value,unit,date,recorder,type,description,product_owner,revision
R-1,Aero & Co,SN-1,1204.5,hour,2024-03-31 17:00Z,Clerk,above 150 kph,Month end,Lessor,2
R-2,Aero & Co,SN-2,300,kilometre,2024-03-31 17:00Z,Clerk,,,,
";

fn expanded(checker: &Checker, inputs: Vec<Input>, form: ExchangeForm) -> (Vec<u8>, Vec<String>) {
    let mut file = Vec::new();
    let options = ExpandOptions::default().form(form).time_stamp(std::time::UNIX_EPOCH);
    let outcome = checker.expand(inputs, options, &mut file).unwrap();
    let notes: Vec<String> = outcome.notes().collect();
    assert_eq!(outcome.verdict(), Verdict::Passed, "{notes:?} {:?}", outcome.into_report().diagnostics().next());
    (file, notes)
}

fn converted(checker: &Checker, file: &[u8], form: ExchangeForm) -> (Vec<u8>, Vec<String>) {
    expanded(checker, vec![Input::bytes("march", file)], form)
}

fn workbook(checker: &Checker) -> Vec<u8> {
    let tables = [("usage.csv", USAGE), ("work.csv", WORK), ("readings.csv", READINGS)];
    let (file, _) = expanded(checker, tables.map(|(name, text)| Input::bytes(name, text)).into(), ExchangeForm::Part21);
    let mut workbook = Vec::new();
    let listed =
        checker.list(Input::bytes("march", file), ListOptions::default().format(ListFormat::Xlsx), &mut workbook);
    assert_eq!(listed.unwrap().verdict(), Verdict::Passed);
    workbook
}

/// The rows of the three kinds, without the columns that say where each was read.
fn rows(checker: &Checker, files: &[&[u8]]) -> Vec<Value> {
    let mut json = Vec::new();
    let inputs = files.iter().enumerate().map(|(index, file)| Input::bytes(format!("file {index}"), *file));
    assert_eq!(checker.export(inputs, ExportOptions::default(), &mut json).unwrap().verdict(), Verdict::Passed);
    let export: Value = serde_json::from_slice(&json).unwrap();
    let mut rows: Vec<Value> =
        ["usage", "work", "readings"].iter().flat_map(|it| export[it].as_array().unwrap()).cloned().collect();
    for row in &mut rows {
        row.as_object_mut()
            .unwrap()
            .retain(|column, _| !["file", "line", "instance", "sheet", "row", "template"].contains(&&**column));
    }
    rows
}

#[test]
fn every_field_comes_back_from_each_form() {
    let checker = Checker::builder().build().unwrap();
    let workbook = workbook(&checker);
    let expected = rows(&checker, &[&workbook]);
    assert_eq!(expected.len(), 4);
    for form in [ExchangeForm::Part21, ExchangeForm::Part28, ExchangeForm::Plcslib] {
        let (file, notes) = converted(&checker, &workbook, form);
        assert_eq!(notes, [""; 0], "{form:?}");
        assert_eq!(converted(&checker, &workbook, form).0, file, "{form:?}");
        let found: Vec<_> =
            checker.check_bytes("march", file.clone()).diagnostics().map(|it| it.message.clone()).collect();
        assert_eq!(found, [""; 0], "{form:?}");
        assert_eq!(rows(&checker, &[&file]), expected, "{form:?}");
        assert_eq!(rows(&checker, &[&workbook, &file]), expected, "{form:?} gives the records other keys");
        assert_eq!(rows(&checker, &[&converted(&checker, &file, ExchangeForm::Part21).0]), expected, "{form:?}");
    }
}

#[test]
fn what_a_form_cannot_carry_is_named() {
    let checker = Checker::builder().build().unwrap();
    let (_, notes) = converted(&checker, &workbook(&checker), ExchangeForm::Ap239e3);
    insta::assert_snapshot!(notes.join("\n"));

    let table = "id,owner,product,method,start,end\nS-1,Aero,SN-1,Training,2024-03-04 09:30+01:00,2024-03-05\n";
    let (_, notes) = expanded(&checker, vec![Input::bytes("usage.csv", table)], ExchangeForm::Plcslib);
    assert!(notes.iter().any(|note| note.contains("the time zone of the start")), "{notes:?}");
}

#[test]
fn the_ending_chooses_the_form_and_the_packing() {
    let project = Project::new().with("usage.csv", USAGE);
    let unclear = project.run(&["expand", "usage.csv", "-o", "march.xml.gz"]);
    assert!(unclear.status == 2 && unclear.stderr.contains("--to plcslib"), "{unclear:?}");
    assert_eq!(project.run(&["expand", "usage.csv", "-o", "march.p28.gz"]).status, 0);
    assert_eq!(project.run(&["convert", "march.p28.gz", "--to", "plcslib", "-o", "march.zip"]).status, 0);
    for (name, start, format) in [("march.p28.gz", [0x1f, 0x8b], "part28"), ("march.zip", *b"PK", "plcslib-xml")] {
        assert!(std::fs::read(project.path(name)).unwrap().starts_with(&start));
        assert_eq!(project.run(&["check", name, "--format", "json"]).json()["files"][0]["format"], format);
    }
}

#[test]
fn a_faulty_exchange_file_is_not_converted() {
    let faulty = in_repository("examples/march.stp");
    let run = Project::new().run(&["convert", faulty.to_str().unwrap(), "--to", "plcslib"]);
    assert!(run.status == 1 && run.stdout.is_empty() && run.stderr.contains("Nothing was written"), "{run:?}");
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn edition_3_is_valid_under_the_schema_of_iso() {
    let checker = Checker::builder().build().unwrap();
    let project = Project::new().with("march.xml", converted(&checker, &workbook(&checker), ExchangeForm::Ap239e3).0);
    let schema = in_repository("../shared/reference/edition3/Domain_model.xsd");
    let mut xmllint = Command::new("xmllint");
    let output =
        xmllint.args(["--nonet", "--noout", "--schema"]).arg(schema).arg(project.path("march.xml")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
