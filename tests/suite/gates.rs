//! Publishing a gate as a zip, adding to it, and testing its rules.

use std::io::{Cursor, Write};

use plcs_validator::{Checker, Verdict};

use crate::support::{Project, in_repository, run_in};

const PACK: &str = "plcs-rules 1\ntighten usage\n  rule short: hours <= 2\n  rule placed: has location, warning\nend\n";
const GATE: &str = "rules = ['rules']\nzone = 'UTC'\ndeny-warnings = true\nexclude = ['/old']\n";

fn sortie(end: &str) -> String {
    format!("id,owner,product,method,start,end\nS-{end},Northfield,SN-1,Sortie,2024-03-04 09:00,2024-03-04 {end}\n")
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        packer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        packer.write_all(text.as_bytes()).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

#[test]
fn a_gate_is_the_same_as_a_folder_and_as_a_zip_and_is_no_data() {
    let project = Project::new()
        .with("in/a.csv", sortie("12:00"))
        .with("gate/plcs.toml", GATE)
        .with("gate/rules/a.tpl", PACK)
        .with("in/flat.zip", zip(&[("plcs.toml", GATE), ("rules/a.tpl", PACK), ("rules/._a.tpl", "junk")]))
        .with("deep.zip", zip(&[("gate/plcs.toml", GATE), ("gate\\rules\\a.tpl", PACK)]));
    let check = |path, gate| project.run(&["check", path, "--config", gate, "--format", "json"]);
    let of_folder = check("in/a.csv", "gate/plcs.toml");
    assert_eq!(of_folder.codes(), ["template/constraint"; 2]);
    for run in [check("in", "in/flat.zip"), check("in/a.csv", "deep.zip")] {
        assert_eq!((run.status, run.codes()), (1, of_folder.codes()), "{}", run.transcript());
        assert_eq!(run.json()["fingerprint"].as_str().unwrap(), of_folder.json()["fingerprint"]);
    }
    assert_eq!(project.run(&["explain", "short", "--config", "deep.zip"]).status, 0);
}

#[test]
fn a_zip_holds_all_that_it_names() {
    let refusal = |members: &[(&str, &str)]| {
        let builder = Checker::builder().file("a.tpl", PACK).file("gate.zip", zip(members));
        builder.config("gate.zip").build().err().unwrap().message().to_owned()
    };
    for (configuration, message) in [
        ("rules = ['../a.tpl']", "leaves the zip"),
        ("rules = ['/a.tpl']", "leaves the zip"),
        ("rdl = ['x/../../a.ttl']", "leaves the zip"),
        ("rules = ['a.tpl']", "not in the zip"),
        ("previous = ['accepted']", "cannot set 'previous'"),
        ("baseline = 'known.json'", "cannot set 'baseline'"),
    ] {
        assert!(refusal(&[("plcs.toml", configuration)]).contains(message), "{configuration}");
    }
    assert!(refusal(&[("a.tpl", PACK)]).contains("no plcs.toml"));
    assert!(refusal(&[("plcs.toml", ""), ("./plcs.toml", "")]).contains("twice"));
}

#[test]
fn a_second_configuration_adds_to_the_first_and_wins() {
    let own =
        "deny-warnings = false\nexclude = ['drafts']\n[[table]]\nfiles = 'a.csv'\ncolumns = { product = 'Kite' }\n";
    let project = Project::new()
        .with("a.csv", sortie("10:00").replace("product", "Kite"))
        .with("old/b.csv", sortie("13:00"))
        .with("drafts/c.csv", sortie("14:00"))
        .with("own.toml", own)
        .with("gate.zip", zip(&[("plcs.toml", GATE), ("rules/a.tpl", PACK)]));
    let run = project.run(&["check", ".", "--config", "gate.zip", "--config", "own.toml", "--format", "json"]);
    assert_eq!((run.status, run.codes()), (0, vec!["template/constraint".to_owned()]), "{}", run.transcript());
    let reversed = Checker::builder().config(project.path("own.toml")).config(project.path("gate.zip"));
    assert_eq!(reversed.build().unwrap().check_paths([project.path("a.csv")]).verdict(), Verdict::Failed);
}

#[test]
fn a_test_passes_only_if_its_rule_was_applied_and_did_as_it_says() {
    let project = Project::new()
        .with("plcs.toml", "zone = 'UTC'\nallow = ['template']\nexclude = ['*.csv']")
        .with("rules/a.tpl", PACK)
        .with("rules/short.pass.csv", sortie("10:00"))
        .with("rules/short.fail/a.csv", sortie("10:00"))
        .with("rules/short.fail/b.csv", sortie("12:00"));
    assert_eq!(project.run(&["test", "rules"]).status, 0);
    project.write("rules/short.pass.long.csv", sortie("12:00"));
    project.write("rules/short.fail.brief.csv", sortie("10:00"));
    project.write("rules/shorts.pass.csv", sortie("10:00"));
    assert_eq!(project.run(&["test", "rules/a.tpl"]).status, 1);
    project.write("rules/short.pass.stp", "ISO-10303-21;\nHEADER");
    insta::assert_snapshot!(project.run(&["test", "rules"]).transcript());
}

#[test]
fn the_example_programme_passes_its_tests_and_finds_each_planted_fault() {
    let folder = in_repository("examples/programme");
    let run = |command: &str| run_in(&folder, &command.split(' ').collect::<Vec<_>>(), b"");
    let tested = run("test rules --period 2024-09").transcript();
    assert!(tested.contains("Tests passed: 20 of 20.") && !tested.contains("no test"), "{tested}");
    let months = [
        "2024-07 --period 2024-07",
        "2024-08 --period 2024-08 --previous deliveries/2024-07",
        "2024-09 --period 2024-09 --previous deliveries/2024-07 --previous deliveries/2024-08",
    ];
    let checked = months.map(|month| run(&format!("check --format concise deliveries/{month}")).transcript());
    insta::assert_snapshot!(checked.join("\n"));
}
