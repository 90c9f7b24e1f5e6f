//! Tables as input: findings on the cell, a supplier's own headers, packs, folders and deliveries.

use plcs_validator::{Checker, Code, DateOrder};
use serde_json::{Value, json};

use crate::archives::{stored, zip};
use crate::support::{Project, Run, in_repository, run_in};

pub const USAGE: &str = "id,owner,product,method,start,end,description\n";
pub const READINGS: &str = "id,owner,product,value,unit,date,recorder\n";
const SORTIE: &str = "S-1,Northfield Aero,SN-1,Sortie,2024-03-04T09:30Z,2024-03-04T11:05Z,\n";

/// Each finding of a JSON report, as `code cell`.
pub fn cells(run: &Run) -> Vec<String> {
    let report = run.json();
    let each = |found: &Value| format!("{} {}", found["code"].as_str().unwrap(), found["cell"].as_str().unwrap_or("-"));
    report["diagnostics"].as_array().unwrap().iter().map(each).collect()
}

pub fn check(table: impl AsRef<[u8]>, options: &[&str]) -> Run {
    Project::new().pipe(&[&["check", "-", "--format", "json"], options].concat(), table)
}

fn faults() -> String {
    format!(
        "March\n\n{USAGE}{SORTIE}\
         S-1,Northfield Aero,SN-1,Sortie,2024-03-05T09:30Z,,\"two\nlines\"\n\
         S-3,Northfield Aero,,Sortie,2024-03-06T09:30Z,,\n\
         S-4,Northfield Aero,SN-1,Sortie,2023-02-29T09:30Z,,\n\
         S-5,Northfield Aero,SN-1,Sortie,2024-03-07T09:30Z,2024-03-07T08:00Z,\n\
         S-6,Northfield Aero,SN-1,#N/A,soon,,\n\
         /NULL,Northfield Aero,SN-1,Sortie,,2024-03-08T08:00Z,\n\
         ,Northfield Aero,SN-1,Sortie,2024-03-09T09:30Z,2024-03-09T08:00Z,\n\
         Total,,,,,,7\n"
    )
}

#[test]
fn the_terminal_shows_each_row_under_its_header() {
    insta::assert_snapshot!(Project::new().with("march.csv", faults()).run(&["check", "march.csv"]).transcript());
}

#[test]
fn a_finding_has_its_cell_its_line_and_its_column_and_nothing_of_calls() {
    let report = check(faults(), &[]).json();
    let found = report["diagnostics"].as_array().unwrap();
    let places: Vec<Value> = found.iter().map(|it| json!([it["cell"], it["line"], it["parameter"]])).collect();
    let expected = json!([
        ["A5", 5, "id"],
        ["C6", 7, "product"],
        ["E7", 8, "start"],
        ["F8", 9, "end"],
        ["D9", 10, "method"],
        ["E9", 10, "start"],
        ["A10", 11, "id"],
        ["A11", 12, "id"],
        ["F11", 12, "end"],
        ["A12", 13, null],
    ]);
    assert_eq!(json!(places), expected);
    assert_eq!(found[0]["related"][0]["cell"], "A4");
    for finding in found {
        assert!(finding["instance"].is_null() && finding["fix"].is_null() && finding["repair"].is_null(), "{finding}");
        let words = format!("{} {}", finding["message"], finding["help"]);
        assert!(!["instance", " call", "@", "='", "representing_"].iter().any(|it| words.contains(it)), "{words}");
    }
}

#[test]
fn an_empty_cell_is_one_finding_in_any_column_of_any_table() {
    let tables = [
        ("id,owner,product,method,start", "S,O,P,M,2024-03-04T09:30Z"),
        ("id,owner,method,work_order,end", "J,O,M,W,2024-03-04T09:30Z"),
        ("id,owner,product,value,unit,date,recorder", "R,O,P,1,hour,2024-03-04T09:30Z,C"),
    ];
    for (header, row) in tables {
        for (column, letter) in (0..header.split(',').count()).zip('A'..) {
            let without = |line: &str, filler: Option<&str>| {
                let cells =
                    line.split(',').enumerate().filter_map(|(at, cell)| if at == column { filler } else { Some(cell) });
                cells.collect::<Vec<_>>().join(",")
            };
            let emptied = check(format!("{header}\n{}\n", without(row, Some(""))), &[]);
            assert_eq!(cells(&emptied), [format!("template/missing-parameter {letter}2")], "{header}");
            let second = row.replacen(',', "2,", 1);
            let absent = check([header, row, &second].map(|line| without(line, None) + "\n").concat(), &[]);
            assert_eq!(absent.codes(), ["template/missing-parameter"], "{header} without {letter}");
            assert_eq!(absent.json()["diagnostics"][0]["line"], 1);
        }
    }
}

#[test]
fn a_header_that_is_a_slip_repeated_or_blank_is_reported() {
    let row = "S,O,P,M,2024-03-04T09:30Z,x\n";
    let found = |header: &str| cells(&check(format!("{header}\n{row}"), &[]));
    assert_eq!(found("id,owner,product,methd,start,description"), ["template/missing-parameter D1"]);
    assert_eq!(found("id,owner,product,method,start,Product"), ["template/invalid-value F1"]);
    assert_eq!(found("id,owner,product,method,start,"), ["table/unused-column F1"]);
    assert_eq!(found("ID, Owner ,PRODUCT,Me-thod,start,Product Owner"), [""; 0]);
    assert_eq!(cells(&check(format!("Title\n{USAGE}"), &[])), ["template/no-records A2"]);
}

#[test]
fn classes_are_checked_in_their_columns() {
    let usage = "id,owner,product,method,start,id_class_name\nS,O,P,M,2024-03-04T09:30Z,Part_name\n";
    assert_eq!(cells(&check(usage, &[])), ["rdl/not-a-subclass F2"]);
    let readings = format!(
        "{READINGS}A,O,P,9,huor,2024-03-04T09:30Z,C\nB,O,P,9,mile,2024-03-04T09:30Z,C\nC,O,P,8,mile,2024-03-05T09:30Z,C\n"
    );
    let run = check(readings, &[]);
    assert_eq!(cells(&run), ["rdl/unknown-class E2", "value/usage-decreases D4"]);
    assert_eq!(run.json()["diagnostics"][0]["help"], "did you mean hour?");
}

const MAPPING: &str = r#"
[[table]]
files = "log*.csv"
columns = { id = "Sortie No", product = "Tail", start = ["Date", "Off blocks"], end = ["Date", "On blocks"] }
values = { owner = "Northfield Aero", method = "Training sortie" }
zone = "Europe/London"
dates = "day-first"
"#;
const LOG: &str = "Date,Sortie No,Tail,Off blocks,On blocks,Fuel,Role\n\
    04/06/2024,S-1,ZK101,09:30,1105,410,Trainer\n05/01/2024,S-2,ZK101,10:00,,380,Trainer\n";

#[test]
fn a_suppliers_own_headers_are_mapped() {
    let project = Project::new().with("plcs.toml", MAPPING).with("march/log1.csv", LOG);
    project.write("one.zip", zip(&[stored("log2.csv", LOG)]));
    let rows = "S-1,Northfield Aero,ZK101,Training sortie,2024-06-04T09:30+01:00,2024-06-04T11:05+01:00,,,\n\
        S-2,Northfield Aero,ZK101,Training sortie,2024-01-05T10:00Z,,,,\n";
    for file in ["march/log1.csv", "one.zip"] {
        assert_eq!(project.run(&["check", file, "-f", "json"]).codes(), [""; 0]);
        assert_eq!(project.run(&["list", file, "-f", "csv"]).stdout.split_once('\n').unwrap().1, rows);
    }
    let given = project.run(&["list", "march/log1.csv", "-f", "csv", "--zone", "-05:00", "--dates", "month-first"]);
    assert!(given.stdout.contains("2024-04-06T09:30-05:00"), "{given:?}");
    project.write("log3.csv", LOG.replace("On blocks", "Landed"));
    assert_eq!(cells(&project.run(&["check", "log3.csv", "-f", "json"])), ["template/missing-parameter H1"]);
}

#[test]
fn a_table_that_is_not_recognised_gets_a_section_to_start_from() {
    let project = Project::new().with("log.csv", LOG);
    let run = project.run(&["check", "log.csv"]);
    insta::assert_snapshot!(run.transcript());
    let section = run.stderr[run.stderr.find("[[table]]\n").unwrap()..].replace('…', "Northfield Aero");
    let keys = ["values", "dates", "zone"];
    project.write("plcs.toml", keys.iter().fold(section, |text, key| text.replace(&format!("# {key}"), key)));
    assert_eq!(project.run(&["check", "log.csv"]).status, 0);
}

#[test]
fn a_faulty_section_is_refused_at_its_place() {
    let refusal = |section: &str| {
        let run = Project::new().with("plcs.toml", format!("[[table]]\n{section}")).pipe(&["check", "-"], USAGE);
        assert_eq!(run.status, 2);
        run.stderr
    };
    let sections = [
        "columns = { prodcut = \"Tail\" }",
        "zone = \"London\"",
        "dates = \"british\"",
        "file = \"a\"",
        "table = \"jobs\"",
    ];
    insta::assert_snapshot!(sections.map(refusal).join("\n"));
}

#[test]
fn a_folder_or_a_zip_passes_over_a_file_with_no_table() {
    let files = [
        ("prices.csv", "id,product,price\n1,A,2\n"),
        ("sorties.CSV", &format!("{USAGE}{SORTIE}")),
        ("~$open.xlsx", "x"),
    ];
    let project = Project::new().with("all.zip", zip(&files.map(|(name, text)| stored(name, text))));
    files.iter().for_each(|(name, text)| project.write(&format!("all/{name}"), text));
    for place in ["all", "all.zip"] {
        let run = project.run(&["check", place, "-f", "json"]);
        assert_eq!((run.status, &run.json()["files"][0]["format"]), (0, &json!("csv")));
        assert_eq!(run.json()["passed_over"], json!([format!("{place}/prices.csv"), format!("{place}/~$open.xlsx")]));
    }
    assert_eq!(project.run(&["check", "all/prices.csv"]).status, 2);
    // Last run's summary is no input.
    assert_eq!([(); 2].map(|()| project.run(&["summary", "all", "-o", "all/fleet.csv"]).status), [0, 0]);
}

#[test]
fn tables_take_part_in_deliveries_and_summaries() {
    let reading = |id: &str, value: u32, day: u32| format!("{READINGS}{id},O,P,{value},hour,2024-03-{day}T09:00Z,C\n");
    let project = Project::new().with("a.csv", format!("{USAGE}{SORTIE}")).with("b.csv", format!("{USAGE}{SORTIE}"));
    project.write("later.csv", format!("{USAGE}{}", SORTIE.replace("11:05", "11:35")));
    project.write("r1.csv", reading("R1", 9, 10));
    project.write("r2.csv", reading("R2", 8, 11));
    project.write("r3.csv", reading("R1", 7, 10));
    project.run(&["expand", "a.csv", "r1.csv", "-o", "accepted.stp"]);
    let runs = [
        project.run(&["check", "--together", "a.csv", "b.csv", "r1.csv", "r2.csv"]),
        project.run(&["check", "--previous", "accepted.stp", "-f", "concise", "a.csv", "r3.csv"]),
        project.run(&["check", "--previous", "a.csv", "-f", "concise", "later.csv"]),
        project.run(&["summary", "a.csv", "b.csv", "r1.csv"]),
    ];
    insta::assert_snapshot!(runs.map(|run| run.transcript()).join("\n\n"));
}

#[test]
fn a_baseline_follows_a_row_that_moves_and_accepts_no_other() {
    let project = Project::new().with("march.csv", faults());
    project.run(&["check", "march.csv", "--write-baseline", "known.json"]);
    let new_row = "S-9,Northfield Aero,,Sortie,2024-03-06T09:30Z,,\n";
    project.write("march.csv", faults().replace(USAGE, &format!("{USAGE}{new_row}")));
    let run = project.run(&["check", "march.csv", "--baseline", "known.json", "-f", "json"]);
    assert_eq!(cells(&run), ["template/missing-parameter C4"]);
}

#[test]
fn a_pack_of_the_first_version_adds_a_table() {
    let released = in_repository("tests/fixtures/released/tables-1");
    let run = run_in(&released, &["check", "log.csv", "inspections.csv", "-f", "json"], b"");
    assert_eq!(cells(&run), ["value/impossible-date D3"], "{run:?}");
    assert_eq!(run.json()["files"][0]["templates"]["representing_activity_actual"], 2);
    assert_eq!(run.json()["files"][1]["templates"]["representing_product_usage"], 1);
}

#[test]
fn a_faulty_definition_is_refused_at_its_place() {
    let sound = std::fs::read_to_string(in_repository("rules/tables/usage.table.toml")).unwrap();
    let changes = [
        ("version = 1", "version = 2"),
        ("\"representing_typical_activity\"", "\"representing_typical_activty\""),
        ("descr = \"{description}\"", "descr = \"{descripton}\""),
        ("items = \"@product\"", "items = \"{product}\""),
        ("\"representing_product_usage\"", "\"assigning_time\""),
    ];
    let refusal = |(old, new): (&str, &str)| {
        let project = Project::new().with("pack/own.table.toml", sound.replace(old, new));
        let run = project.pipe(&["check", "-", "--rules", "pack"], USAGE);
        assert_eq!(run.status, 2);
        run.stderr
    };
    insta::assert_snapshot!(changes.map(refusal).join("\n"));
}

#[test]
fn what_a_pack_demands_is_asked_of_a_column() {
    let pack = "plcs-rules 1\ntighten representing_work_done\n  require items\nend\n";
    let project = Project::new().with("pack.tpl", pack);
    let found = |table: &str| cells(&project.pipe(&["check", "-", "-f", "json", "--rules", "pack.tpl"], table));
    let rows = "A,O,M,W,2024-03-04T09:30Z,\nB,O,M,W,2024-03-04T09:30Z,\n";
    let missing = |cell: &str| format!("template/missing-parameter {cell}");
    assert_eq!(found(&format!("id,owner,method,work_order,end,product\n{rows}")), ["F2", "F3"].map(missing));
    assert_eq!(found(&format!("id,owner,method,work_order,end,location\n{rows}")), ["G1"].map(missing));
}

#[test]
fn a_program_sets_the_zone_and_the_order_and_reads_the_cell() {
    let table = format!("{USAGE}S,O,P,M,04/03/2024 09:30,03/04/2024 09:00,\n");
    let checker = Checker::builder().zone("Europe/Berlin").dates(DateOrder::MonthFirst).build().unwrap();
    let report = checker.check_bytes("march.csv", table);
    let found: Vec<_> = report.diagnostics().map(|it| (it.code, it.location.cell(), it.location.sheet())).collect();
    assert_eq!(found, [(Code::EndBeforeStart, Some("F2"), None)]);
    assert!(Checker::builder().zone("Mars/Olympus").build().is_err());
}

#[test]
fn the_message_and_the_help_of_a_pack_reach_a_row_unchanged() {
    let pack = "plcs-rules 1\ntighten representing_product_usage\n  rule sortie_id: id matches 'T-.*',\n    \
                message '{record} has no call sign, so this instance lacks its id_owner',\n    \
                help 'call the duty engineer on #4, and name the parameter'\nend\n";
    let project = Project::new().with("pack.tpl", pack);
    let report = project.pipe(&["check", "-", "-f", "json", "--rules", "pack.tpl"], format!("{USAGE}{SORTIE}")).json();
    let found = &report["diagnostics"][0];
    assert_eq!(found["cell"], "A2");
    assert_eq!(
        found["message"],
        "product usage 'S-1' has no call sign, so this instance lacks its id_owner (rule sortie_id)"
    );
    assert_eq!(found["help"], "call the duty engineer on #4, and name the parameter");
}
