//! What a report says that its verdict was given on.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::Project;

const HEADER: &str = "id,owner,product,method,start,end,description\n";
const PACK: &str = "plcs-rules 1
tighten representing_product_usage
  rule end-date: has assigning_time(Date_actual_end)
end
tighten representing_work_done
  rule job-start: has assigning_time(Date_actual_start)
end
";
const OTHER_PACK: &str = "plcs-rules 1\ntighten representing_product_usage\n  rule named: id != 'X'\nend\n";

fn usage(id: &str, start: &str, end: &str, remark: &str) -> String {
    let time = |time: &str| if time.is_empty() { String::new() } else { format!("2024-03-04T{time}:00Z") };
    format!("{id},Northfield,SN-1,Sortie,{},{},{remark}\n", time(start), time(end))
}

fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn report(project: &Project, options: &str) -> Value {
    project
        .run(&["check", "a.csv", "--format", "json"].into_iter().chain(options.split(' ')).collect::<Vec<_>>())
        .json()
}

#[test]
fn the_fingerprint_follows_the_contents_of_the_gate_and_nothing_else() {
    let project = Project::new()
        .with("a.csv", HEADER.to_owned() + &usage("S-1", "09:00", "10:00", ""))
        .with("ours/a.tpl", PACK)
        .with("ours/b.tpl", OTHER_PACK)
        .with("theirs/deep/z.tpl", PACK.replace('\n', "\r\n"))
        .with("theirs/a.tpl", OTHER_PACK)
        .with("theirs.toml", "rules = ['theirs']")
        .with("changed.tpl", OTHER_PACK.replace('X', "Y"));
    let fingerprint = |options| report(&project, options)["fingerprint"].as_str().unwrap().to_owned();
    let ours = fingerprint("--rules ours");
    assert_eq!(ours, fingerprint("--config theirs.toml"));
    for other in [
        "--rules ours/a.tpl --rules changed.tpl",
        "--rules ours --warn template/constraint:named",
        "--rules ours --deny-warnings",
        "--rules ours --profile plausibility",
    ] {
        assert_ne!(ours, fingerprint(other), "{other}");
    }
}

#[test]
fn a_report_lists_its_set_up_and_counts_for_each_rule() {
    let config = "rules = ['gate']\nprevious = ['old.csv']\nbaseline = 'known.json'\nzone = 'Europe/Oslo'\n\
                  dates = 'day-first'\nexclude = ['drafts/']";
    let (old, baseline) = (HEADER.to_owned() + &usage("S-0", "07:00", "", ""), r#"{"version":3,"accepted":[]}"#);
    let new = [HEADER, &usage("S-1", "09:00", "10:00", ""), &usage("S-2", "11:00", "", "")].concat();
    let files = [
        ("configuration", "plcs.toml", config),
        ("pack", "gate/a.tpl", PACK),
        ("baseline", "known.json", baseline),
        ("previous", "old.csv", &old),
    ];
    let project = Project::new().with("a.csv", &new);
    files.iter().for_each(|(_, path, text)| project.write(path, text));
    let run = project.run(&["check", "a.csv", "--digests", "-o", "json=-", "-o", "report.html"]);
    let (report, page) = (run.json(), project.read("report.html"));

    assert_eq!(report["tool"], json!({ "name": "plcs", "version": env!("CARGO_PKG_VERSION") }));
    let listed = files.map(|(kind, path, text)| json!({ "kind": kind, "path": path, "sha256": sha256(text) }));
    assert_eq!(report["set_up"], json!(listed));
    assert_eq!(
        report["rules"],
        json!([{ "name": "end-date", "checked": 2, "failed": 1 }, { "name": "job-start", "checked": 0, "failed": 0 }])
    );
    let (fingerprint, idle) = (report["fingerprint"].as_str().unwrap(), "Rules that checked nothing: job-start.");
    for told in [fingerprint, idle, &format!("{}  a.csv", sha256(&new))] {
        assert!(run.stderr.contains(told), "{told}: {run:?}");
    }
    for shown in [fingerprint, idle, &sha256(PACK), &sha256(&old), "Europe/Oslo", "day-first", "drafts/"] {
        assert!(page.contains(shown), "{shown}");
    }
}

#[test]
fn a_clash_with_a_previous_file_is_counted_and_the_page_does_not_quote_that_file() {
    let new = [HEADER, &usage("S-1", "09:30", "10:30", "ours"), &usage("S-2", "10:15", "11:00", "")].concat();
    let project = Project::new()
        .with("old.csv", HEADER.to_owned() + &usage("S-0", "09:00", "10:00", "private"))
        .with("a.csv", new);
    let report = report(&project, "--previous old.csv --profile plausibility -o html=report.html");
    let rule = report["diagnostics"][0]["rule"].as_str().unwrap();
    let counts = report["rules"].as_array().unwrap().iter().find(|it| it["name"] == rule).unwrap();
    assert_eq!(*counts, json!({ "name": rule, "checked": 2, "failed": 2 }));
    let page = project.read("report.html");
    assert!(page.contains(",ours") && page.contains("in old.csv") && !page.contains("private"));
}
