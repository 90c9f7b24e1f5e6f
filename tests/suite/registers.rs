//! Registers, classes from a spreadsheet, and the workbook that follows them.

use std::io::Cursor;

use serde_json::json;

use crate::logs::fields;
use crate::support::{Project, Run};

const RULES: &str =
    "plcs-rules 1\ntighten usage\n  rule known: product in fleet.tail_no\n  rule where: has location\nend\n";
const HEADER: &str = "id,owner,product,method,start,location\n";
const FLEET: &str = ";\nTail No.;Base\nSN-1042;North\nSN-1142;South\nZK,7;North\n";

fn run(project: &Project, line: &str) -> Run {
    project.run(&line.split(' ').collect::<Vec<_>>())
}

fn gate() -> Project {
    let config = "rules = ['gate.tpl']\n[registers]\nfleet = 'fleet.csv'\n";
    Project::new().with("plcs.toml", config).with("gate.tpl", RULES).with("fleet.csv", FLEET)
}

#[test]
fn a_value_outside_a_register_is_told_with_the_nearest_entry() {
    let products = ["SN-1042", "SN-1O42", "SN-1124", "G-ABCD"].into_iter().enumerate();
    let rows: String = products.map(|(id, it)| format!("S-{id},O,{it},M,2024-03-04T09:30Z,Apron\n")).collect();
    let report = run(&gate().with("log.csv", [HEADER, &rows].concat()), "check . -f json").json();
    let found = report["diagnostics"].as_array().unwrap().iter();
    insta::assert_snapshot!(
        found.map(|it| format!("{} {} {}\n", it["cell"], it["message"], it["help"])).collect::<String>()
    );
}

#[test]
fn a_register_that_cannot_be_used_is_refused() {
    let project = gate().with("log.csv", HEADER).with("other.csv", "Tail\nA\n").with("shifted.csv", "a,b\n1,2,3\n");
    let options = [
        "--no-config --rules gate.tpl",
        "--register fleet=other.csv",
        "--register fleet=shifted.csv",
        "--register usage=other.csv",
    ];
    let runs = options.map(|options| run(&project, &format!("check log.csv {options}")));
    assert_eq!(runs.each_ref().map(|run| run.status), [2; 4]);
    insta::assert_snapshot!(runs.map(|run| run.stderr).concat());
}

#[test]
fn a_sheet_is_the_same_register_as_its_csv() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "Notes").unwrap();
    let rows = [["Tail No.", "Base"], ["SN-1042", "North"], ["SN-1142", "South"], ["ZK,7", "North"]];
    workbook.add_worksheet().set_name("Fleet").unwrap().write_row_matrix(2, 1, rows).unwrap();
    let project = gate().with("log.csv", HEADER).with("lists.xlsx", workbook.save_to_buffer().unwrap());
    project.write("sheet.toml", "rules = ['gate.tpl']\nregisters.fleet = { file = 'lists.xlsx', sheet = 'Fleet' }\n");
    let fingerprint =
        |options: &str| run(&project, &format!("check log.csv -f json {options}")).json()["fingerprint"].clone();
    assert_eq!(fingerprint("--config sheet.toml"), fingerprint("--config plcs.toml"));
    project.write("fleet.csv", FLEET.replace("South", "West"));
    assert_ne!(fingerprint("--config sheet.toml"), fingerprint("--config plcs.toml"));
}

#[test]
fn a_blank_workbook_follows_the_gate() {
    let project = gate();
    assert_eq!(run(&project, "new blank.xlsx").status, 0);
    let mut zip = zip::ZipArchive::new(Cursor::new(std::fs::read(project.path("blank.xlsx")).unwrap())).unwrap();
    let mut member = |name: &str| std::io::read_to_string(zip.by_name(name).unwrap()).unwrap();
    assert!(member("xl/comments1.xml").contains("Mandatory, by the rule where."));
    assert!(member("xl/worksheets/sheet1.xml").contains("'plcs lists'!$A$1:$A$3"));
    assert!(member("xl/sharedStrings.xml").contains("ZK,7"));
}

#[test]
fn a_list_of_classes_is_a_library_whose_classes_need_no_library_column() {
    let readings = "id,owner,product,value,unit,date,recorder\nL-1,O,P,412,deck landing,2024-03-31T17:00Z,C\n";
    let codes =
        "Class,Parent,Label,Deprecated\nlanding,Context_dependent_unit,\"The \"\"L\"\"\",\ndeck landing,landing,,no\n";
    let project = Project::new().with("log.csv", readings).with("codes.csv", codes);
    let library = "--rdl urn:plcs:rdl:northfield=codes.csv";
    assert_eq!(run(&project, &format!("expand log.csv -o a.stp {library}")).status, 0);
    assert_eq!(run(&project, &format!("check a.stp log.csv -f json {library}")).codes(), [""; 0]);
    assert_eq!(
        fields(&run(&project, &format!("export a.stp {library}")), "readings", &["unit"]),
        json!([["deck landing"]])
    );

    let refusal = |rows: &str| {
        project.write("codes.csv", format!("class,parent\n{rows}"));
        run(&project, &format!("check log.csv {library}")).transcript()
    };
    insta::assert_snapshot!(["a,Unti\n", "a,b\nb,a\n", "a,Unit\na,Unit\n"].map(refusal).join("\n"));
}

#[test]
fn no_record_and_no_rule_escapes_a_query_in_silence() {
    let rule = "-- plcs-rules 1\n/* Clause 4 */\n-- severity: warning\nSELECT record, 'far' AS message FROM usage WHERE location = 'Far'\n";
    let row = |location: &str| format!("{HEADER}S-1,O,P,M,2024-03-04T09:30Z,{location}\n");
    let project = Project::new().with("far.sql", rule).with("a.csv", row("Far")).with("b.csv", row("Near"));
    project.write("late.sql", format!("-- Our rule\n{rule}"));
    let lines = ["a.csv --rules far.sql", "a.csv b.csv --rules far.sql", "b.csv --rules late.sql"];
    assert_eq!(lines.map(|line| run(&project, &format!("check {line}")).status), [0, 2, 2]);
}
