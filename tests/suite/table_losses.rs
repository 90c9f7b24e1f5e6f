//! Tables in which a row or a value could be lost: each is read rightly, or draws a finding.

use rust_xlsxwriter::{Format, Workbook};
use serde_json::{Value, json};

use crate::support::{Project, in_repository};
use crate::table_forms::{UTC, read, starts};
use crate::tables::{READINGS, USAGE, cells, check};

fn sortie(id: &str) -> String {
    format!("{id},O,P,M,2024-03-04T09:30Z,,\n")
}

fn period(start: &str, end: &str) -> String {
    format!("{USAGE}S,O,P,M,{start},{end},\n")
}

fn found(table: impl AsRef<[u8]>) -> String {
    cells(&check(table, UTC)).join(", ")
}

fn sheet(name: &str, text: &str) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name(name).unwrap();
    sheet.write_row_matrix(0, 0, text.lines().map(|line| line.split(','))).unwrap();
    book.save_to_buffer().unwrap()
}

#[test]
fn zero_seconds_count_beside_a_time_that_has_seconds() {
    let early = period("2024-03-04 09:00:40", "2024-03-04 09:00:00");
    assert_eq!(found(&early), "value/end-before-start F2");
    assert_eq!(read(period("2024-03-04 09:00:40", "2024-03-04 10:00:00"), "end", UTC), "2024-03-04T10:00:00Z");
    assert_eq!(read(period("2024-03-04 09:00:00", "2024-03-04 10:00:00"), "end", UTC), "2024-03-04T10:00Z");
    // A time that is written to the minute stands for all of that minute.
    assert_eq!(read(period("2024-03-04 09:00:40", "2024-03-04 09:00"), "end", UTC), "2024-03-04T09:00Z");

    let mut book = Workbook::new();
    let (sheet, format) = (book.add_worksheet(), Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"));
    sheet.write_row_matrix(0, 0, early.lines().map(|line| line.split(',').take(6))).unwrap();
    sheet.write_row_with_format(1, 4, [45355.375 + 40.0 / 86400.0, 45355.375], &format).unwrap();
    assert_eq!(found(book.save_to_buffer().unwrap()), "value/end-before-start F2");
}

#[test]
fn an_end_that_is_seconds_early_stays_so_in_calls_and_in_part_21() {
    let project = Project::new().with("a.csv", period("2024-03-04T09:00:40Z", "2024-03-04T10:00:00Z"));
    let calls = project.run(&["list", "a.csv"]).stdout.replace("hour='10'", "hour='9'");
    let exchange = project.run(&["expand", "a.csv"]).stdout.replace("LOCAL_TIME(10,", "LOCAL_TIME(9,");
    for text in [calls, exchange] {
        assert_eq!(check(&text, &[]).codes(), ["value/end-before-start"], "{text}");
    }
}

#[test]
fn an_end_with_no_time_adds_no_hours() {
    let table = period("2024-03-04 09:30", "2024-03-04");
    assert_eq!(read(&table, "end", UTC), "2024-03-04, table/assumed F2");
    let summary = Project::new().pipe(&["summary", "-", "-f", "json", "--zone", "UTC"], &table).json();
    assert_eq!(summary["products"][0]["usage_hours"].as_f64(), Some(0.0));
    assert_eq!(read(period("", "2024-03-04"), "end", UTC), "2024-03-04T23:59Z, table/assumed F2");
    assert_eq!(found(period("2024-03-04 00:10", "2024-03-03")), "value/end-before-start F2, table/assumed F2");
    let job = "id,owner,method,work_order,start,end\nJ,O,M,W,2024-03-04T09:30Z,2024-03-06\n";
    assert_eq!(read(job, "end", &[]), "2024-03-06, table/assumed F2");
}

#[test]
fn the_noise_of_a_spreadsheet_is_rounded_to_the_second() {
    for (written, meant) in [
        ("2024-03-04T10:59:59.9999998", "2024-03-04T11:00Z"),
        ("2024-12-31 23:59:59.99999979045242400000", "2025-01-01T00:00Z"),
        ("2024-03-04T09:30:07.0000002+01:00", "2024-03-04T09:30:07+01:00"),
        ("2024-03-04T09:30:07.999", "2024-03-04T09:30:07.999Z"),
        ("2024-03-04T09:30:07.123456", "2024-03-04T09:30:07.123456Z"),
        ("2024-02-30T23:59:59.9999998", "value/impossible-date E2"),
    ] {
        assert_eq!(starts(&[written], UTC), meant);
    }
}

#[test]
fn a_period_is_not_taken_for_a_zone_in_silence() {
    for (written, meant) in [
        ("2024-03-04 09:30-11:00", "2024-03-04T09:30-11:00, table/assumed E2"),
        ("2024-03-04 0800-0930", "2024-03-04T08:00-09:30, table/assumed E2"),
        ("2024-03-04T09:30-11:00", "2024-03-04T09:30-11:00"),
        ("2024-03-04 09:30:00-11:00", "2024-03-04T09:30-11:00"),
        ("2024-03-04 09:30-05:00", "2024-03-04T09:30-05:00"),
        ("2024-03-04 09:30 UTC-11:00", "2024-03-04T09:30-11:00"),
        ("2024-03-04 04:30+05:45", "2024-03-04T04:30+05:45"),
        ("2024-03-04 09:30-10:30", "template/invalid-value E2"),
        ("2024-03-04 09:30-13:00", "template/invalid-value E2"),
        ("2024-03-04T09:30+15:00", "template/invalid-value E2"),
    ] {
        assert_eq!(starts(&[written], UTC), meant);
    }
}

#[test]
fn what_stands_for_nothing_or_for_another_cell_is_doubted() {
    let product = |text: &str| found(format!("{USAGE}S,O,{text},M,2024-03-04T09:30Z,,\n"));
    for doubtful in ["NA", "NULL", "UNKNOWN", "\\N", "-", "—", "ditto", "\"\"\"\"", "2024-03-05 09:30"] {
        assert_eq!(product(doubtful), "table/assumed C2", "{doubtful}");
    }
    for plain in ["NA-1", "20240304 001"] {
        assert_eq!(product(plain), "", "{plain}");
    }
    assert_eq!(found(period("1899-12-30 09:30", "9999-12-31 00:00")), "table/assumed E2, table/assumed F2");
}

#[test]
fn each_record_above_the_header_is_an_error() {
    let sorted = format!("March\n{}B,O,,M,4 Mar 2024,,\nC,O,P,M,#REF!,,\n{USAGE}{}", sortie("A"), sortie("S"));
    let expected = "table/stray-row A2, table/stray-row A3, table/stray-row A4";
    assert_eq!([found(&sorted), found(sheet("March", &sorted))], [expected; 2]);
    assert_eq!(Project::new().pipe(&["list", "-"], &sorted).status, 1);
    for title in ["Sorties,,,,2024-03-31", "Made by:,J Smith,,Printed:,2024-03-31", "Who,Who,What,What,When"] {
        assert_eq!(found(format!("{title}\n{USAGE}{}", sortie("S"))), "", "{title}");
    }
}

#[test]
fn a_header_is_found_however_far_sorting_has_moved_it() {
    let above: String =
        (0..300).map(|id| sortie(&format!("A{id}")).replace(",\n", &format!(",{:x<1000}\n", ""))).collect();
    let sorted = format!("{above}{USAGE}{}", sortie("S"));
    for (name, bytes) in [("a.xlsx", sheet("March", &sorted)), ("a.csv", sorted.into_bytes())] {
        let run = Project::new().with(name, bytes).run(&["check", name, "-f", "json"]);
        assert_eq!(run.codes(), ["table/stray-row"; 300], "{name}");
    }
}

#[test]
fn a_mapped_log_may_have_another_table_above_it_but_no_record() {
    let section = "[[table]]\ntable = \"usage\"\ncolumns = { id = \"No\", product = \"Tail\", start = \"Out\" }\n\
        values = { owner = \"O\", method = \"M\" }";
    let project = Project::new().with("plcs.toml", section);
    let found = |above: &str| {
        cells(&project.pipe(&["check", "-", "-f", "json"], format!("{above}No,Tail,Out\n2,P,2024-03-04T09:30Z\n")))
    };
    assert_eq!(found("1,P,2024-03-03T09:30Z\n"), ["table/stray-row A1"]);
    assert_eq!(found("Aircraft,Type,Bought\nP,Glider,2020-01-01\n"), [""; 0]);
}

#[test]
fn a_second_table_on_a_sheet_is_neither_misread_nor_dropped_in_silence() {
    let run =
        check(format!("{USAGE}{}{READINGS}R,O,P,5,hour,2024-03-04T09:30Z,C\n{USAGE}{}", sortie("A"), sortie("B")), &[]);
    assert_eq!(cells(&run), ["syntax/invalid A3"]);
    assert_eq!(run.json()["files"][0]["templates"]["representing_product_usage"], 2);
    let jobs = "Job,Order,When,Who\nJ1,W,2024-03-04,X\nJ2,W,2024-03-05,X\n";
    assert_eq!(found(format!("{jobs}{USAGE}{}", sortie("A"))), "table/assumed A2");
}

#[test]
fn a_row_that_is_swallowed_split_or_cut_off_is_doubted() {
    let first = "A,O,P,M,2024-03-04T09:30Z,";
    assert_eq!(found(format!("{USAGE}{first},\"low\nB, O, P, M, 2024-03-04T09:30Z, , 5\"\n")), "table/assumed G2");
    let wide = USAGE.replace('\n', ",location\n");
    assert_eq!(found(format!("{wide}{first},low, high,\n")), "table/assumed H2");
    assert_eq!(found(format!("{wide}{first},low,Apron,\n")), "");
    let cut = format!("{USAGE}{}B,O,P,M,2024-03-04T09", sortie("A"));
    assert_eq!([found(&cut), found(cut + "\n")], ["table/assumed E3", ""]);
}

#[test]
fn a_sheet_that_is_named_after_a_table_is_that_table() {
    let jobs = "id,owner,product,method,work ordr,start\nJ,O,P,M,W,2024-03-04T09:30Z\n";
    let run = check(sheet("Work", jobs), &[]);
    assert_eq!(cells(&run), ["template/missing-parameter E1"]);
    assert_eq!(run.json()["files"][0]["templates"]["representing_work_done"], 1);
    let sparse = check(sheet("readings", "Tail,value\nP,5\n"), &[]).codes();
    assert_eq!(sparse.iter().filter(|code| *code == "template/missing-parameter").count(), 6);

    let section = "[[table]]\nsheet = \"work\"\ntable = \"usage\"\nvalues = { location = \"Apron\" }";
    let run = Project::new().with("plcs.toml", section).pipe(&["check", "-", "-f", "json"], sheet("work", jobs));
    assert_eq!((run.status, &run.json()["files"][0]["templates"]["representing_product_usage"]), (0, &json!(1)));
}

#[test]
fn a_slip_for_a_column_of_another_table_names_that_table() {
    for (header, is_slip) in [("work order no", true), ("wrok_order", true), ("Order", true), ("Fuel", false)] {
        let run = check(format!("id,owner,product,method,{header},start\nJ,O,P,M,W,2024-03-04T09:30Z\n"), &[]);
        assert_eq!(cells(&run), ["table/unused-column E1"]);
        let message = run.json()["diagnostics"][0]["message"].to_string();
        assert_eq!(message.contains("work_order of the table work"), is_slip, "{message}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_citys_work_orders_are_delivered() {
    let section = r#"
        [[table]]
        table = "work"
        columns = { id = "work_order_id", work_order = "work_order_id", product = "asset_id", method = "job_type_id", start = "date_id" }
        values = { owner = "City fleet" }
        zone = "America/New_York"
    "#;
    let log = std::fs::read(in_repository("../shared/public/logs/work-orders.csv")).unwrap();
    let project = Project::new().with("plcs.toml", section).with("log.csv", log);
    assert_eq!(project.run(&["check", "log.csv", "-f", "json"]).codes(), ["table/assumed"]);
    assert_eq!(project.run(&["expand", "log.csv", "-o", "log.stp"]).status, 0);
    let summary = project.run(&["summary", "log.stp", "-f", "json"]).json();
    let vehicles = summary["products"].as_array().unwrap();
    let jobs: u64 = vehicles.iter().map(|it: &Value| it["work_done"].as_u64().unwrap()).sum();
    assert_eq!((jobs, vehicles.len()), (3000, 1354));
}

#[test]
fn a_previous_table_loses_no_row_in_silence() {
    let project = Project::new().with("new.csv", format!("{USAGE}{}", sortie("S-1")));
    let check = |table: &str| {
        project.write("accepted/march.csv", table);
        project.run(&["check", "new.csv", "--previous", "accepted", "--format", "json"])
    };
    let unreadable = [
        format!("{USAGE}S-0,O,P,M,04/03/2024 09:30Z,,\n"),
        "id,owner,product,start\nS-0,O,P,2024-03-04T09:30Z\n".to_owned(),
        format!("{}{USAGE}{}", sortie("S-0"), sortie("S-2")),
        format!("{USAGE}{}S-2,O,P,M,2024-03-04T09:30Z,,a,b\n", sortie("S-0")),
    ];
    for table in unreadable {
        let run = check(&table);
        assert!(run.status == 2 && run.stderr.contains("march.csv"), "{run:?}");
    }
    assert_eq!(check(&format!("{USAGE}S-0,O,P,M,never,,\n")).status, 0);
    assert_eq!(check("a,b,c\n1,2,3\n").json()["passed_over"], json!(["accepted/march.csv"]));
}

#[test]
fn a_stray_row_needs_no_date_and_a_wide_title_is_none() {
    let below = format!("{USAGE}{}", sortie("S-3"));
    assert_eq!(found(format!("S-1,O,P,M,,,\nS-2,O,P,M,TBC,,\n{below}")), "table/stray-row A1, table/stray-row A2");
    assert_eq!(found(format!("Sortie log,Northfield Aero,March,Period,2024-03-01,2024-03-31,\n{below}")), "");
}

#[test]
fn a_baseline_accepts_a_second_header_only_for_the_rows_under_it() {
    let table = format!("{USAGE}{}{READINGS}R-1,O,P,1,hour,2024-03-04T09:30Z,X\n", sortie("S-1"));
    let project = Project::new().with("a.csv", &table);
    project.run(&["check", "a.csv", "--write-baseline", "known.json"]);
    assert_eq!(project.run(&["check", "a.csv", "--baseline", "known.json"]).status, 0);
    project.write("a.csv", table + "R-2,O,P,2,hour,2024-03-05T09:30Z,X\n");
    assert_eq!(project.run(&["check", "a.csv", "--baseline", "known.json"]).status, 1);
}

#[test]
fn a_table_under_a_title_in_braces_is_not_written_over() {
    let table = format!("{USAGE}{}", sortie("S-1"));
    let project = Project::new().with("a.csv", &table).with("b.csv", format!("{{Fleet log}}\n{table}"));
    assert_eq!(project.run(&["check", "a.csv", "-o", "b.csv"]).status, 2);
}
