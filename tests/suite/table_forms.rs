//! Tables as people save them: each gives the records of its clean twin, or a finding. None is misread in silence.

use plcs_validator::{Checker, Code};
use proptest::prelude::*;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use serde_json::json;

use crate::archives::{stored, zip};
use crate::support::{Project, seeded};
use crate::tables::{READINGS, USAGE, cells, check};

pub const UTC: &[&str] = &["--zone", "UTC"];

/// The cells of one column as they were understood, or else the findings.
pub fn read(table: impl AsRef<[u8]>, column: &str, options: &[&str]) -> String {
    let findings = cells(&check(&table, options));
    if findings.iter().any(|it| !it.starts_with("table/assumed") && !it.starts_with("template/assumed")) {
        return findings.join(", ");
    }
    let listed = Project::new().pipe(&[&["list", "-", "-f", "csv"], options].concat(), table).stdout;
    let mut reader = csv::Reader::from_reader(listed.as_bytes());
    let index = reader.headers().unwrap().iter().position(|header| header == column).unwrap();
    let texts = reader.records().map(|record| record.unwrap()[index].to_owned());
    texts.chain(findings).collect::<Vec<_>>().join(", ")
}

pub fn starts(times: &[&str], options: &[&str]) -> String {
    let rows: String = times.iter().zip(1..).map(|(time, id)| format!("S{id},O,P,M,\"{time}\",,\n")).collect();
    read(format!("{USAGE}{rows}"), "start", options)
}

fn values(delimiter: &str, numbers: &[&str]) -> String {
    let row = |(number, id): (&&str, u32)| {
        format!("R{id},O,P{id},\"\0\",hour,2024-03-04T09:30Z,C\n").replace(',', delimiter).replace('\0', number)
    };
    read(READINGS.replace(',', delimiter) + &numbers.iter().zip(1..).map(row).collect::<String>(), "value", &[])
}

#[test]
fn layouts_of_text_give_the_clean_result() {
    let clean =
        format!("{USAGE}A,O,P,M,2024-03-04T09:30Z,,\"Prüfung; \"\"low\"\"\nhigh\"\nB,O,P,M,2024-03-05T09:30Z,,\n");
    let utf16: Vec<u8> =
        format!("\u{feff}{}", clean.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        clean.replace(',', ";"),
        format!("sep=;\r\n{}", clean.replace(',', ";").replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        clean.replace('ü', "u\u{308}").replace(' ', "\u{a0}").replace("M,", "M\0,"),
        clean.replace(',', " , ").trim_end().to_owned(),
        format!("-- March, by owner\n\n,,\n{clean},,,\n \n\x1a"),
        format!("{clean}{USAGE}"),
        clean.replace("id,", ",id,").replace("A,", ",A,").replace("B,", ",B,"),
    ];
    let expanded = |bytes: &[u8]| {
        let run = Project::new().with("a.csv", bytes).run(&["expand", "a.csv"]);
        assert_eq!(run.stderr, "", "{}", String::from_utf8_lossy(bytes));
        run.stdout.split_once("DATA;").unwrap().1.to_owned()
    };
    let expected = expanded(clean.as_bytes());
    for bytes in
        texts.map(String::into_bytes).into_iter().chain([utf16, encoding_rs::WINDOWS_1252.encode(&clean).0.into()])
    {
        assert_eq!(expanded(&bytes), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_stray_quote_or_delimiter_loses_no_row_in_silence() {
    let row = |id: &str, remark: &str| format!("{id},O,P,M,2024-03-04T09:30Z,,{remark}\n");
    let found = |first: &str, third: &str| {
        let run = check(format!("{USAGE}{}{}{}", row("A", first), row("B", ""), row("C", third)), &[]);
        (cells(&run).join(", "), run.json()["files"][0]["templates"]["representing_product_usage"].as_u64().unwrap())
    };
    assert_eq!(found("\"low", ""), ("syntax/invalid G2".to_owned(), 2));
    assert_eq!(found("\"low", "\"high\""), ("syntax/invalid G2".to_owned(), 2));
    assert_eq!(found("\"low", "5\""), ("table/assumed G2".to_owned(), 1));
    assert_eq!(found("low, high", ""), ("syntax/invalid H2".to_owned(), 2));
    assert_eq!(found("5\" pipe", "\"Big\" bird"), (String::new(), 3));
    let split = "id,owner,product,unit,date,recorder,value,description\nR,O,P,hour,2024-03-04T09:30Z,C,1204,5,\n";
    assert_eq!(cells(&check(split, &[])), ["syntax/invalid G2"]);
}

#[test]
fn each_way_to_write_a_time_gives_the_same() {
    let times = [
        "2024-03-04 21:30",
        "2024-03-04T21:30:00.000Z",
        "2024/3/4 21:30:00 UTC",
        "4 Mar 2024 9:30 PM",
        "04.03.2024 21:30",
        "Monday, March 4th, 2024 9:30\u{202f}p.m.",
        "04-MAR-2024 2130Z",
        "20240304T213000+0000",
        "4. 3. 2024, 21:30",
    ];
    assert_eq!(starts(&times, UTC), ["2024-03-04T21:30Z"; 9].join(", "));
    let others = ["2024-03-04 12:05 AM", "2024-03-04 12:05 PM", "2024-03-04T09:30:07.25-03:30"];
    assert_eq!(starts(&others, UTC), "2024-03-04T00:05Z, 2024-03-04T12:05Z, 2024-03-04T09:30:07.25-03:30");
    for unreadable in [
        "45355.4",
        "4 Mar 09:30",
        "2024-03-04 09:30 BST",
        "2024-03-04 13:00 AM",
        "2024-03-04 9",
        "2024-03-04 09:30-11:05",
        "09:30",
    ] {
        assert_eq!(starts(&[unreadable], UTC), "template/invalid-value E2", "{unreadable}");
    }
    assert_eq!(starts(&["2024-03-04 24:00"], UTC), "value/impossible-date E2");
}

#[test]
fn day_and_month_are_never_guessed() {
    let (either, day_first, month_first) = ("04/03/2024 09:30", "19/03/2024 09:30", "03/19/2024 09:30");
    assert_eq!(starts(&[either, either], UTC), "template/invalid-value E2");
    assert_eq!(starts(&[either, day_first], UTC), "2024-03-04T09:30Z, 2024-03-19T09:30Z");
    assert_eq!(starts(&[either, month_first], UTC), "2024-04-03T09:30Z, 2024-03-19T09:30Z");
    assert_eq!(starts(&[either, day_first, month_first], UTC), "template/invalid-value E4");
    assert_eq!(starts(&[either, "19.03.2024 09:30"], UTC), "template/invalid-value E2");
    assert_eq!(starts(&["03/03/2024 09:30"], UTC), "2024-03-03T09:30Z");
    let given = &["--zone", "UTC", "--dates", "month-first"];
    assert_eq!(starts(&[either], given), "2024-04-03T09:30Z");
    assert_eq!(starts(&[either, day_first], given), "value/impossible-date E3");
    assert_eq!(starts(&["04.03.2024 09:30"], given), "2024-03-04T09:30Z, table/assumed E2");
    assert_eq!(starts(&["19/03/24 09:30"], UTC), "2024-03-19T09:30Z, table/assumed E2");
}

#[test]
fn a_zone_knows_its_summer_and_its_changes() {
    let london = &["--zone", "Europe/London"];
    let times = ["2024-01-04 09:30", "2024-06-04 09:30", "2024-10-27 01:30Z"];
    assert_eq!(starts(&times, london), "2024-01-04T09:30Z, 2024-06-04T09:30+01:00, 2024-10-27T01:30Z");
    assert_eq!(
        starts(&["2024-03-31 01:30", "2024-10-27 01:30"], london),
        "value/impossible-date E2, template/invalid-value E3"
    );
    assert_eq!(starts(&times[..2], &[]), "2024-01-04T09:30Z, 2024-06-04T09:30Z, template/assumed-utc E2");
    let days = format!("{USAGE}A,O,P,M,2024-03-04,2024-03-04,\nB,O,P,M,2024-03-05,,\n");
    assert_eq!(read(&days, "end", UTC), "2024-03-04, , table/assumed E2, table/assumed F2");
}

#[test]
fn a_decimal_mark_is_never_dropped() {
    let same = ["1204,5", "1 204,5", "1,204.5", "1.204,5", "1'204.50", "1\u{a0}204,5"];
    assert_eq!(values(",", &same), ["1204.5"; 6].join(", "));
    assert_eq!(values(";", &["1,2045E+03", "1.204E+03"]), "1.2045E+03, 1.204E+03");
    assert_eq!(values(",", &["1,204", "7"]), "template/invalid-value D2");
    assert_eq!(values(",", &["1,204", "7,5"]), "1.204, 7.5");
    assert_eq!(values(",", &["1,204", "7.5"]), "1204, 7.5");
    assert_eq!(values(",", &["1,204", "7.5", "7,5"]), "template/invalid-value D2");
    assert_eq!(values(",", &["1.204", "-3"]), "1.204, -3");
    assert_eq!(values(";", &["1.204"]), "template/invalid-value D2");
    assert_eq!(values(";", &["1.204", "0,125"]), "1204, 0.125");
    for no_number in ["12 kg", "NaN", "inf", "1,20,4", "1204:70", "1e999", "-", "#DIV/0!"] {
        assert_eq!(values(",", &[no_number]), "template/invalid-value D2", "{no_number}");
    }
}

#[test]
fn an_identifier_that_a_spreadsheet_has_changed_is_doubted() {
    let product = |text: &str| read(format!("{USAGE}S,O,{text},M,2024-03-04T09:30Z,,\n"), "product", &[]);
    for changed in ["1.04E+11", "04-Mar", "04/03/2024", "1042.0", "n/a"] {
        assert_eq!(product(changed), format!("{changed}, table/assumed C2"));
    }
    for plain in ["0042", "12E45", "1.2", "2024-03-04", "24-01-17", "MAR-24"] {
        assert_eq!(product(plain), plain);
    }
    assert_eq!(product("=\"0042\""), "0042");
}

/// A sheet with one sortie in row 2, which `change` may write over.
fn workbook(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Ask for the owner").unwrap();
    let sheet = book.add_worksheet().set_name("Sorties").unwrap();
    sheet.write_row(0, 0, USAGE.trim().split(',')).unwrap();
    sheet.write_row(1, 0, ["S-1", "O", "P", "M", "2024-03-04T09:30Z"]).unwrap();
    change(sheet);
    book.save_to_buffer().unwrap()
}

fn number_cell(column: u16, number: f64, format: &str) -> Vec<u8> {
    workbook(|sheet| _ = sheet.write_with_format(1, column, number, &Format::new().set_num_format(format)).unwrap())
}

/// The workbook with one change to the XML of its parts.
fn edited(book: &[u8], old: &str, new: &str) -> Vec<u8> {
    let mut archive = ::zip::ZipArchive::new(std::io::Cursor::new(book)).unwrap();
    let names: Vec<String> =
        (0..archive.len()).map(|index| archive.by_index(index).unwrap().name().unwrap().into()).collect();
    let parts: Vec<String> =
        (0..archive.len()).map(|index| std::io::read_to_string(archive.by_index(index).unwrap()).unwrap()).collect();
    assert!(parts.iter().any(|part| part.contains(old)), "no {old}");
    zip(&names.iter().zip(parts).map(|(name, part)| stored(name, part.replace(old, new))).collect::<Vec<_>>())
}

#[test]
fn a_date_cell_is_read_in_either_system() {
    let start = |number: f64, format: &str| read(number_cell(4, number, format), "start", UTC);
    assert_eq!(start(45355.39583, "m/d/yy h:mm"), "2024-03-04T09:30Z");
    assert_eq!(start(45355.395833333336, "dd/mm/yyyy"), "2024-03-04T09:30Z");
    assert_eq!(start(45354.9999999, "yyyy-mm-dd hh:mm"), "2024-03-04T00:00Z");
    assert_eq!(start(45354.99999999999, "yyyy-mm-dd hh:mm"), "2024-03-04T00:00Z");
    assert_eq!(start(45355.0, "yyyy-mm-dd"), "2024-03-04T00:00Z, table/assumed E2");
    assert_eq!(start(45355.4, "General"), "template/invalid-value E2");
    assert_eq!(start(0.4, "hh:mm"), "template/invalid-value E2");
    let of_1904 = edited(&number_cell(4, 43893.5, "d mmm yyyy h:mm"), "<workbookPr ", "<workbookPr date1904=\"1\" ");
    assert_eq!(read(of_1904, "start", UTC), "2024-03-04T12:00Z");
}

#[test]
fn dates_that_a_spreadsheet_has_half_converted_are_doubted() {
    let book = workbook(|sheet| {
        sheet.write_with_format(1, 4, 45385.5, &Format::new().set_num_format("m/d/yy h:mm")).unwrap();
        sheet.write_row(2, 0, ["S-2", "O", "P", "M", "19/03/2024 09:30"]).unwrap();
    });
    assert_eq!(cells(&check(book, UTC)), ["table/assumed E2"]);
}

#[test]
fn an_identifier_in_a_number_cell_is_as_the_cell_shows_it() {
    let product = |number: f64, format: &str| read(number_cell(2, number, format), "product", UTC);
    assert_eq!(product(1042.0, "General"), "1042");
    assert_eq!(product(42.0, "00000"), "00042");
    assert_eq!(product(42.0, "\"SN-\"0000"), "SN-0042");
    assert_eq!(product(104200517733.0, "0"), "104200517733");
    assert_eq!(product(104200517733.0, "General"), "104200517733, table/assumed C2");
    assert_eq!(product(45355.0, "d-mmm"), "2024-03-04, table/assumed C2");
}

#[test]
fn a_formula_counts_by_its_stored_value() {
    let formula =
        |result: &str| workbook(|sheet| _ = sheet.write_formula(1, 6, Formula::new("=A2").set_result(result)).unwrap());
    assert_eq!(read(formula("Calm"), "description", &[]), "Calm");
    assert_eq!(read(formula("#REF!"), "description", &[]), "template/invalid-value G2");
    assert_eq!(read(edited(&formula("7"), "</f><v>7</v>", "</f>"), "description", &[]), "template/invalid-value G2");
}

#[test]
fn a_cell_that_is_merged_over_rows_holds_for_each() {
    let book = workbook(|sheet| {
        sheet.write_row(2, 0, ["S-2", "O", "P", "M", "2024-03-05T09:30Z"]).unwrap();
        sheet.merge_range(1, 6, 3, 6, "Exercise", &Format::new()).unwrap();
    });
    assert_eq!(read(book, "description", &[]), "Exercise, Exercise");
}

#[test]
fn a_workbook_names_its_sheets_and_costs_what_it_holds() {
    let far = workbook(|sheet| _ = sheet.write(1_048_575, 16_383, "stray").unwrap());
    let project = Project::new().with("all.zip", zip(&[stored("a.xlsx", &far), stored("b.xlsx", &far[..900])]));
    let run = project.run(&["check", "all.zip", "-f", "json"]);
    assert_eq!(cells(&run), ["table/unused-column XFD1", "table/assumed XFD1048576", "syntax/invalid -"]);
    let report = run.json();
    let (file, last) = (&report["files"][0], &report["diagnostics"][1]);
    assert_eq!(json!([file["format"], last["sheet"], last["line"]]), json!(["xlsx", "Sorties", 1_048_576]));
    assert_eq!(report["passed_over"], json!(["all.zip/a.xlsx/Notes"]));
}

#[test]
fn a_workbook_is_held_to_the_limit_on_unpacking() {
    let long = "x".repeat(32_000);
    let book = workbook(|sheet| _ = sheet.write_column(2, 6, std::iter::repeat_n(&long, 2200)).unwrap());
    let run = Project::new().with("a.xlsx", book).run(&["check", "a.xlsx"]);
    assert!(run.status == 2 && run.stderr.contains("unpacked size limit"), "{run:?}");
}

#[test]
fn a_compound_file_that_is_no_workbook_says_how_to_save_one() {
    let run = Project::new().with("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1 and no more").run(&["check", "a.xls"]);
    assert!(run.status == 2 && run.stderr.contains(".xlsx"), "{run:?}");
}

#[test]
fn every_row_of_any_cells_is_a_record_or_has_a_finding() {
    let checker = Checker::builder().zone("Europe/London").build().unwrap();
    let cell = prop_oneof![
        "[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([ T][0-9]{1,2}:[0-9]{2}(Z|[+-][0-9:]{1,5})?)?",
        "[-0-9 .'eE]{0,6}",
        "[a-cé@#=/')( \\\\]{0,5}",
        Just("hour".to_owned()),
    ];
    let rows = prop::collection::vec(prop::collection::vec(cell, 0..9), 1..5);
    proptest!(seeded(200), |(header in prop::sample::select(&[USAGE, READINGS][..]), rows in rows)| {
        let text: String = rows.iter().zip(0..).map(|(cells, id)| format!("R{id},{}\n", cells.join(","))).collect();
        let report = checker.check_bytes("a.csv", format!("{header}{text}"));
        prop_assert!(report.unchecked.is_empty(), "{:?}", report.unchecked);
        let records: usize = report.files[0].templates.values().sum();
        let refused = report.diagnostics().filter(|it| it.parameter.is_none() && it.code != Code::Assumed).count();
        prop_assert_eq!(records + refused, rows.len());
        prop_assert!(report.diagnostics().all(|it| it.location.cell().is_some()));
    });
}
