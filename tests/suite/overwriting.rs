//! Which files an output may replace.

use std::fs;
use std::io::{Cursor, Write};

use crate::support::{Project, Run, gzip, in_repository, text_of};

/// Each ends with the option that takes the output's name.
const COMMANDS: [&str; 20] = [
    "check faulty.stp -o",
    "check faulty.stp -f concise -o",
    "check faulty.stp --statistics -o",
    "check in.stp -o",
    "check faulty.stp -f json -o",
    "check faulty.stp -f sarif -o",
    "check faulty.stp -f junit -o",
    "check faulty.stp -f html -o",
    "check faulty.stp -f shacl -o",
    "check faulty.stp -f github -o",
    "check faulty.stp -f gitlab -o",
    "check faulty.stp --write-baseline",
    "summary in.stp -f table -o",
    "summary in.stp -f csv -o",
    "expand in.csv -o",
    "list in.stp -f calls -o",
    "list in.stp -f csv --template usage -o",
    "list in.stp -f xlsx -o",
    "fix in.stp -o",
    "rdl export -o",
];

fn project() -> Project {
    Project::new()
        .with("in.stp", text_of("examples/valid.stp"))
        .with("faulty.stp", text_of("examples/march.stp"))
        .with("in.csv", text_of("examples/sorties.csv"))
}

fn run(project: &Project, line: &str) -> Run {
    project.run(&line.split(' ').collect::<Vec<_>>())
}

#[track_caller]
fn assert_refused(project: &Project, command: &str, name: &str) {
    let before = fs::read(project.path(name)).unwrap();
    let run = run(project, &format!("{command} {name}"));
    assert!(run.status == 2 && run.stderr.contains("--force"), "{command} {name}: {run:?}");
    assert!(fs::read(project.path(name)).unwrap() == before, "{command} {name}");
}

#[track_caller]
fn assert_written(project: &Project, command: &str, name: &str) {
    let run = run(project, &format!("{command} {name}"));
    assert!(run.status < 2, "{command} {name}: {run:?}");
}

#[test]
fn a_forgotten_name_destroys_nothing() {
    let project = project();
    let run = run(&project, "check --write-baseline faulty.stp in.stp");
    assert!(run.status == 2 && run.stderr.contains("is an exchange file"), "{run:?}");
    assert_eq!(project.read("faulty.stp"), text_of("examples/march.stp"));
}

#[test]
fn data_of_every_kind_is_known_by_its_content() {
    let march = text_of("examples/march.stp");
    let files: [(&str, Vec<u8>); 14] = [
        ("remarks", "remark,id,hours\nFailed: no oil,S-1,2\n".into()),
        ("triples", "_:a <urn:b> <urn:c> .\n".into()),
        ("utf16", "\u{feff}".encode_utf16().chain(march.encode_utf16()).flat_map(u16::to_le_bytes).collect()),
        ("gzip", gzip(march.as_bytes())),
        ("xz", b"\xfd7zXZ\0\0\x04".into()),
        ("xml", text_of("examples/usage.xml").into()),
        ("calls", text_of("examples/valid.calls").into()),
        ("commas", text_of("examples/sorties.csv").into()),
        ("tabs", "March\nid\tproduct\thours\nS-1\tSN-1\t2\nS-2\tSN-1\t3\n".into()),
        ("workbook", rust_xlsxwriter::Workbook::new().save_to_buffer().unwrap()),
        ("turtle", text_of("examples/own-library/northfield.ttl").into()),
        ("owl", "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>".into()),
        ("pack", text_of("examples/rules/fuel.tpl").into()),
        ("table", text_of("examples/inspections/inspections.table.toml").into()),
    ];
    let project = project().with("damaged.stp", "SO-103");
    assert_refused(&project, "check in.stp -o", "damaged.stp");
    for (name, bytes) in files {
        project.write(name, bytes);
        assert_refused(&project, "check in.stp -o", name);
    }
}

#[test]
fn every_command_keeps_data_unless_forced_and_replaces_its_own_output() {
    let project = project();
    let pack = text_of("examples/rules/fuel.tpl");
    for command in COMMANDS {
        project.write("out", &pack);
        assert_refused(&project, command, "out");
        assert_written(&project, command, "out --force");
        assert!(fs::read(project.path("out")).unwrap() != pack.as_bytes(), "{command}");
        assert_written(&project, command, "out");
    }
}

#[test]
fn other_files_are_replaced() {
    let project = project();
    for (name, text) in [("notes.txt", "Dear all,\nsee above.\n"), ("old.xml", "<testsuites/>"), ("empty.stp", "")] {
        project.write(name, text);
        assert_written(&project, "check in.stp -o", name);
        assert!(project.read(name).contains("Passed"), "{name}");
    }
}

#[test]
fn a_csv_file_is_replaced_only_by_one_with_the_same_header() {
    let project = project();
    assert_written(&project, "summary in.stp -o", "out.csv");
    assert_refused(&project, "list in.stp --template usage -o", "out.csv");
    assert_refused(&project, "summary in.stp -o", "in.csv");
}

#[test]
fn force_does_not_replace_an_input() {
    let project = project();
    for line in ["check in.stp -o in.stp", "list in.stp -o in.stp", "summary . -o in.stp", "expand in.csv -o in.csv"] {
        let run = run(&project, &format!("{line} --force"));
        assert!(run.status == 2 && run.stderr.contains("one of the inputs"), "{line}: {run:?}");
    }
}

/// Another program's save, which keeps the document's properties and the zip's comment.
fn filled_in(workbook: Vec<u8>) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    new.set_raw_comment(old.comment().into()).unwrap();
    let time = zip::DateTime::from_date_and_time(2024, 3, 4, 9, 30, 0).unwrap();
    for index in 0..old.len() {
        let member = old.by_index(index).unwrap();
        let name = String::from_utf8(member.name_raw().to_vec()).unwrap();
        new.start_file(name, zip::write::SimpleFileOptions::default().last_modified_time(time)).unwrap();
        let text = std::io::read_to_string(member).unwrap();
        let row = r#"<row r="99"><c r="A99"><v>7</v></c></row></sheetData>"#;
        new.write_all(text.replace("</sheetData>", row).as_bytes()).unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_is_replaced_until_somebody_saves_it() {
    let project = project();
    assert_written(&project, "new", "blank.xlsx");
    for written in [project.path("blank.xlsx"), in_repository("tests/fixtures/released/tables-1/blank.xlsx")] {
        let written = fs::read(written).unwrap();
        for command in ["new", "list in.stp -o"] {
            project.write("a.xlsx", &written);
            assert_refused(&project, "check in.stp -o", "a.xlsx");
            assert_written(&project, command, "a.xlsx");
            project.write("a.xlsx", filled_in(written.clone()));
            assert_refused(&project, command, "a.xlsx");
            assert_written(&project, command, "a.xlsx --force");
        }
    }
}
