//! Severities, `plcs.toml` and baselines.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Project, Run, exchange_file, in_repository, run_in};

/// One warning, of `syntax/nonconforming`, and one error, of `syntax/duplicate-id`.
const RECORDS: &str = "#1=organization('K1','Depot');\n#1=ORGANIZATION('K2','Yard');";

fn project() -> Project {
    Project::new().with("data/a.stp", exchange_file(RECORDS))
}

fn check(project: &Project, options: &str) -> Run {
    let args = ["check", "data", "--format", "json"].into_iter().chain(options.split_whitespace());
    project.run(&args.collect::<Vec<_>>())
}

/// The exit status, and some counts of the summary.
fn outcome<const N: usize>(run: &Run, counts: [&str; N]) -> (i32, Value) {
    let report = run.json();
    (run.status, counts.iter().map(|name| report["summary"][name].clone()).collect())
}

fn weighed(project: &Project, options: &str) -> (i32, Value) {
    outcome(&check(project, options), ["errors", "warnings", "suppressed"])
}

#[test]
fn options_set_severities() {
    let project = project();
    for (options, status, counts) in [
        ("", 1, [1, 1, 0]),
        ("--deny syntax/nonconforming", 1, [2, 0, 0]),
        ("--warn syntax", 0, [0, 2, 0]),
        ("--warn syntax --deny-warnings", 1, [0, 2, 0]),
        ("--allow syntax/duplicate-id,syntax/nonconforming", 0, [0, 0, 2]),
        ("--allow syntax/duplicate-id --deny syntax", 1, [1, 0, 1]),
        ("--deny syntax/duplicate-id --allow syntax/duplicate-id", 1, [1, 1, 0]),
    ] {
        assert_eq!(weighed(&project, options), (status, json!(counts)), "{options}");
    }
}

#[test]
fn options_win_over_the_configuration() {
    let project = project().with("plcs.toml", "allow = ['syntax/duplicate-id']");
    assert_eq!(weighed(&project, ""), (0, json!([0, 1, 1])));
    assert_eq!(weighed(&project, "--warn syntax"), (0, json!([0, 2, 0])));
    assert_eq!(weighed(&project, "--no-config"), (1, json!([1, 1, 0])));
}

#[test]
fn an_unknown_code_is_refused_with_the_nearest() {
    for (written, meant) in
        [("rdl/speling", "rdl/spelling"), ("duplicate-key", "template/duplicate-key"), ("shema", "schema")]
    {
        let run = project().run(&["check", "data", "--allow", written]);
        assert!(run.status == 2 && run.stderr.contains(&format!("did you mean '{meant}'?")), "{run:?}");
    }
}

#[test]
fn a_faulty_configuration_is_shown_at_its_line() {
    let texts = [
        "version = 1\ndeny_warnings = true",
        "allow = ['rdl/speling']",
        "version = 2\nnew = 1",
        "allow = 'rdl'",
        "exclude = ['a{']",
    ];
    let transcripts = texts.map(|text| project().with("plcs.toml", text).run(&["check", "data"]).transcript());
    insta::assert_snapshot!(transcripts.join("\n"));
}

#[test]
fn the_configuration_is_found_upwards_and_its_paths_start_at_its_own_folder() {
    let library = "<urn:acme> a <http://www.w3.org/2002/07/owl#Ontology> .\n<urn:acme#Hangar> a <http://www.w3.org/2002/07/owl#Class> .";
    let project = project()
        .with("plcs.toml", "\u{feff}rdl = ['urn:acme=rdl/acme.ttl']\r\nexclude = ['./data/old', '*.draft.stp']\r\n")
        .with("rdl/acme.ttl", library)
        .with("data/old/b.stp", "")
        .with("data/c.draft.stp", "");
    let run = |path| run_in(&project.path("data"), &["check", path, "--format", "json"], b"");
    assert_eq!(outcome(&run("."), ["files", "excluded"]), (1, json!([1, 2])));
    assert!(run(".").json()["libraries"].as_array().unwrap().iter().any(|library| library["urn"] == "urn:acme"));
    assert_eq!(outcome(&run("c.draft.stp"), ["files", "excluded"]), (1, json!([1, 0])));
}

#[test]
fn a_file_whose_checks_did_not_run_never_passes_in_silence() {
    let project = Project::new().with("data/empty.stp", "");
    for options in ["--allow syntax", "--warn syntax/invalid", "--write-baseline known.json", "--baseline known.json"] {
        let run = check(&project, &format!("--quiet {options}"));
        assert_eq!(outcome(&run, ["partly_checked"]), (0, json!([1])), "{options}");
        assert_eq!(run.stderr, "Checked only in part: data/empty.stp (syntax/invalid).\n");
    }
}

#[test]
fn a_file_is_partly_checked_wherever_something_was_not_looked_at() {
    let classed = |library: &str, class: &str| {
        let class = format!("#2=EXTERNAL_CLASS('/IGNORE','{class}','/IGNORE',#1);");
        exchange_file(&format!("#1=EXTERNAL_CLASS_LIBRARY('{library}',$);\n{class}"))
    };
    let no_library = classed("urn:plcs:rdl:acme", "Hangar");
    let other_schema = |text: &str| text.replace("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", "DEPOT");
    let cut_short = exchange_file("#1=LANGUAGE('en',$);").replace("END-ISO-10303-21;", "");
    // The file, the options, its verdict, whether it is partly checked, and whether the summary names it so.
    let cases = [
        (no_library.clone(), "", "passed", true, true),
        (no_library.clone(), "--allow rdl", "passed", true, true),
        (no_library.clone(), "--write-baseline known.json", "passed", true, true),
        (no_library, "--deny-warnings", "failed", true, false),
        (cut_short, "", "failed", true, false),
        (other_schema(&exchange_file("#1=LANGUAGE('en',$);")), "--warn schema", "passed", true, true),
        (other_schema(&exchange_file(RECORDS)), "--warn schema", "failed", true, true),
        (other_schema(&classed("urn:plcs:rdl:std", "Part_identification_code")), "", "passed", false, false),
        (exchange_file(RECORDS), "", "failed", false, false),
    ];
    for (text, options, verdict, is_partly_checked, is_named) in cases {
        let run = check(&Project::new().with("data/a.stp", text), options);
        let report = run.json();
        let file = &report["files"][0];
        assert_eq!(
            json!([file["verdict"], file["partly_checked"], report["summary"]["partly_checked"]]),
            json!([verdict, is_partly_checked, usize::from(is_partly_checked)]),
            "{run:?}"
        );
        assert_eq!(run.stderr.contains("Checked only in part: data/a.stp ("), is_named, "{run:?}");
    }
}

#[test]
fn a_baseline_counts_what_no_longer_occurs_but_not_what_was_not_checked() {
    let project = project().with("other.stp", exchange_file(RECORDS));
    let counts = |options| outcome(&check(&project, options), ["baselined", "stale_baseline"]);
    assert_eq!(counts("other.stp --write-baseline known.json"), (0, json!([4, 0])));
    assert_eq!(counts("--baseline known.json"), (0, json!([2, 0])));
    project.write("data/a.stp", exchange_file("#1=organization('K1','Depot');"));
    assert_eq!(counts("--baseline known.json"), (0, json!([1, 1])));
    std::fs::remove_file(project.path("other.stp")).unwrap();
    assert_eq!(counts("--baseline known.json"), (0, json!([1, 3])));
}

#[test]
fn a_baseline_accepts_a_finding_only_as_often_as_it_was_there() {
    let project = project();
    assert_eq!(check(&project, "--write-baseline known.json").status, 0);
    project.write("data/a.stp", exchange_file(&format!("{RECORDS}\n#1=ORGANIZATION('K2','Yard');")));
    assert_eq!(weighed(&project, "--baseline known.json"), (1, json!([1, 0, 0])));
}

#[test]
fn a_baseline_that_accepts_a_warning_does_not_accept_it_as_an_error() {
    let class =
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);\n#2=EXTERNAL_CLASS('/IGNORE','Call_sign','/IGNORE',#1);";
    let project = Project::new().with("data/a.stp", exchange_file(class));
    assert_eq!(weighed(&project, ""), (0, json!([0, 1, 0])));
    check(&project, "--write-baseline known.json");
    let constrained = "#3=ORGANIZATION('/IGNORE','/IGNORE');\n#4=IDENTIFICATION_ASSIGNMENT('K1','/IGNORE',$,(#3));\n\
        #5=CLASSIFICATION_ASSIGNMENT(#2,(#4),'/IGNORE');";
    project.write("data/a.stp", exchange_file(&format!("{class}\n{constrained}")));
    assert_eq!(check(&project, "--baseline known.json").codes(), ["rdl/unknown-class"]);
}

#[test]
fn a_baseline_holds_from_any_working_directory() {
    let project = project().with("plcs.toml", "baseline = 'known.json'");
    assert_eq!(check(&project, "").status, 2);
    assert_eq!(check(&project, "--write-baseline known.json").status, 0);
    for path in ["a.stp", "../data", project.path("data/a.stp").to_str().unwrap()] {
        assert_eq!(run_in(&project.path("data"), &["check", path], b"").status, 0, "{path}");
    }
}

#[test]
fn an_incomplete_run_leaves_the_baseline_alone() {
    let project = project().with("known.json", "as it was");
    assert_eq!(check(&project, "absent.stp --write-baseline known.json").status, 2);
    assert_eq!(project.read("known.json"), "as it was");
}

#[test]
fn a_baseline_of_a_later_version_is_refused() {
    let run = check(&project().with("known.json", r#"{"version": 4}"#), "--baseline known.json");
    assert!(run.status == 2 && run.stderr.contains("version 4"), "{run:?}");
}

/// A file of one record to a line, as another export would write it: other names, and the records backwards.
fn exported_again(text: &str) -> String {
    let name = regex_lite::Regex::new(r"#(\d+)").unwrap();
    let text = name.replace_all(text, |found: &regex_lite::Captures<'_>| {
        format!("#{}", 90_000 - 7 * found[1].parse::<u32>().unwrap())
    });
    let mut records = text.lines().filter(|line| line.starts_with('#')).rev();
    text.lines()
        .map(|line| if line.starts_with('#') { records.next().unwrap() } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn a_baseline_outlasts_a_new_export_and_one_new_fault_fails_it() {
    let march = std::fs::read_to_string(in_repository("examples/march.stp")).unwrap();
    let project = Project::new().with("data/march.stp", &march);
    let fingerprints = || {
        let issues = project.run(&["check", "data", "--format", "gitlab"]).json();
        issues.as_array().unwrap().iter().map(|issue| issue["fingerprint"].to_string()).collect::<BTreeSet<_>>()
    };
    let known = fingerprints();
    assert_eq!(check(&project, "--write-baseline known.json").status, 0);
    insta::assert_snapshot!(project.read("known.json"));

    project.write("data/march.stp", exported_again(&march));
    let counts = || outcome(&check(&project, "--baseline known.json"), ["errors", "baselined", "stale_baseline"]);
    assert_eq!(counts(), (0, json!([0, known.len(), 0])));
    assert_eq!(fingerprints(), known);

    project.write("data/march.stp", exported_again(&march).replace("DATA;", "DATA;\n#1=CALENDAR_DATE(2023,2,29);"));
    assert_eq!(counts(), (1, json!([1, known.len(), 0])));
}

#[test]
#[ignore = "needs ../shared"]
fn the_baseline_of_each_acceptance_case_outlasts_a_new_export() {
    let mut lapsed = Vec::new();
    for case in std::fs::read_dir(in_repository("../shared/cases/gate")).unwrap().map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&case).unwrap();
        // Which of two records with one name stands depends on their order, and a record over several lines cannot be moved.
        let is_movable = text.lines().filter(|line| line.starts_with('#')).all(|line| line.ends_with(';'));
        if case.extension().is_some_and(|extension| extension == "stp")
            && is_movable
            && !case.ends_with("duplicate-name.stp")
        {
            let project = Project::new().with("data/a.stp", &text);
            check(&project, "--write-baseline known.json");
            project.write("data/a.stp", exported_again(&text));
            let run = check(&project, "--baseline known.json");
            if outcome(&run, ["errors", "warnings", "stale_baseline"]) != (0, json!([0, 0, 0])) {
                lapsed.push((case, run.codes()));
            }
        }
    }
    assert_eq!(lapsed, []);
}
