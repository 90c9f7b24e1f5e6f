//! `plcs explain` on the codes of findings.

use plcs_validator::Code;

use crate::support::{Project, exchange_file};

/// Their examples are pieces of a larger file, or need a library, schema or rule pack of their own.
const NOT_WHOLE: [Code; 13] = [
    Code::Corrected,
    Code::OutsidePeriod,
    Code::UnusedSection,
    Code::UnknownSchema,
    Code::NotChecked,
    Code::Deprecated,
    Code::SchemaConflict,
    Code::Discouraged,
    Code::NoRecords,
    Code::PackConstraint,
    Code::NotApplied,
    Code::Repeated,
    Code::Changed,
];

#[test]
fn a_code_is_explained() {
    insta::assert_snapshot!(Project::new().run(&["explain", "schema/dangling-reference"]).transcript());
}

#[test]
fn the_list_names_every_code() {
    let list = Project::new().run(&["explain"]).stdout;
    assert!(Code::ALL.iter().all(|code| list.contains(code.name())), "{list}");
}

#[test]
fn each_wrong_example_gives_its_code_alone_and_each_right_one_is_clean() {
    let project = Project::new();
    let codes_of = |example: &str| {
        let text = if example.trim_start().starts_with('#') { exchange_file(example) } else { example.to_owned() };
        project.pipe(&["check", "-", "--format", "json"], text).codes()
    };
    let mut surprises = Vec::new();
    for code in Code::ALL.iter().filter(|code| !NOT_WHOLE.contains(code)) {
        let explanation = project.run(&["explain", code.name()]).stdout;
        let (wrong, right) = explanation.split_once("\nWrong\n").unwrap().1.split_once("\nRight\n").unwrap();
        let found = (codes_of(wrong), codes_of(right));
        if found != (vec![code.to_string()], Vec::new()) {
            surprises.push(format!("{code}: {found:?}"));
        }
    }
    assert_eq!(surprises, [""; 0]);
}
