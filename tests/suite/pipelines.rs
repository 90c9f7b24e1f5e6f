//! What GitHub and GitLab need of a report, and what a pipeline needs of a run.

use serde_json::Value;

use crate::support::{Project, exchange_file, gzip, text_of};

fn march() -> Project {
    Project::new().with("data/march.stp", text_of("examples/march.stp"))
}

fn results(project: &Project, path: &str) -> Vec<Value> {
    project.run(&["check", path, "--format", "sarif"]).json()["runs"][0]["results"].as_array().unwrap().clone()
}

#[test]
fn the_fingerprint_that_github_reads_outlasts_a_renumbering() {
    let project = march();
    let hashes = || -> Vec<Value> {
        results(&project, "data")
            .iter()
            .map(|it| it["partialFingerprints"]["primaryLocationLineHash"].clone())
            .collect()
    };
    let before = hashes();
    project.write("data/march.stp", project.read("data/march.stp").replace('#', "#70"));
    assert!(before.len() == 3 && before.iter().all(Value::is_string) && before[0] != before[1]);
    assert_eq!(hashes(), before);
}

#[test]
fn the_message_links_to_each_related_location() {
    let all = results(&march(), "data");
    let result = all.iter().find(|result| result["relatedLocations"].is_array()).unwrap();
    for related in result["relatedLocations"].as_array().unwrap() {
        let link = format!("[{}]({})", related["message"]["text"].as_str().unwrap(), related["id"]);
        assert!(result["message"]["text"].as_str().unwrap().contains(&link), "{result}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_goes_by_the_name_of_its_file() {
    let project = march();
    std::os::unix::fs::symlink("data/march.stp", project.path("latest.stp")).unwrap();
    let place = &results(&project, "latest.stp")[0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "data/march.stp");
}

#[test]
fn a_packed_file_gets_no_fix_of_its_text() {
    let project = march().with("march.stpZ", gzip(text_of("examples/march.stp").as_bytes()));
    let has_fix = |path| results(&project, path).iter().any(|result| result["fixes"].is_array());
    assert_eq!((has_fix("data"), has_fix("march.stpZ")), (true, false));
}

#[test]
fn junit_names_files_from_the_working_directory() {
    let project = march();
    let report = |path: &str| project.run(&["check", path, "--format", "junit"]).stdout;
    assert_eq!(report(project.path("data/march.stp").to_str().unwrap()), report("data/march.stp"));
}

#[test]
fn junit_stays_within_what_gitlab_reads_and_every_faulty_file_fails() {
    let faulty = |count: u32| exchange_file(&(1..=count).map(|n| format!("#{n}=LANGUAGE();\n")).collect::<String>());
    let folder = ["long-name"; 20].join("-");
    let project = Project::new().with(&format!("{folder}/a.stp"), faulty(30_000)).with("z.stp", faulty(2));
    let report = project.run(&["check", ".", "--format", "junit"]).stdout;
    assert!((25_000_000..30_000_000).contains(&report.len()), "{}", report.len());
    let cases = report.matches("<testcase ").count();
    assert!(report.contains(&format!("<testsuites name=\"plcs\" tests=\"{cases}\" failures=\"{cases}\"")));
    assert!(report.contains("message=\"2 findings left out"));
}

#[test]
fn no_report_gives_the_runner_a_command() {
    let text = exchange_file("#1=LOCAL_TIME('##[warning]x',$,$,$);");
    let project = Project::new().with("::error::##[error].stp", text);
    for format in ["pretty", "concise", "json", "sarif", "junit", "gitlab", "html", "shacl"] {
        let run = project.run(&["check", ".", "::notice::##[group]", "--format", format]);
        let printed = run.transcript();
        assert!(printed.contains("warning]x") || printed.contains("warning\\]x"), "{format}");
        assert!(!printed.contains("##[") && !printed.lines().any(|it| it.trim_start().starts_with("::")), "{printed}");
    }
    let report = project.run(&["check", ".", "--format", "json"]).json();
    assert_eq!(report["files"][0]["path"], "::error::##[error].stp");
}

#[test]
fn one_run_writes_several_reports() {
    let project = march();
    let check = |options: &str| project.run(&format!("check data {options}").split(' ').collect::<Vec<_>>());
    let all = check("--format github -o a.html -o junit=b.xml -o gitlab=c.json -o d.sarif");
    assert_eq!(all, check("--format github"));
    for (format, file) in [("html", "a.html"), ("junit", "b.xml"), ("gitlab", "c.json"), ("sarif", "d.sarif")] {
        assert_eq!(project.read(file), check(&format!("--format {format}")).stdout, "{format}");
    }
    assert!(check("--format junit -o e.json").stdout.contains("Failed") && project.read("e.json").starts_with("<?xml"));
    for twice in ["-o a.html -o json=./a.html", "-o json=- --format sarif"] {
        assert!(check(twice).stderr.contains("two reports would go to"), "{twice}");
    }
}

#[test]
fn a_configured_baseline_can_be_set_aside() {
    let project = march().with("plcs.toml", "baseline = 'accepted.json'");
    assert_eq!(project.run(&["check", "data", "--write-baseline", "accepted.json"]).status, 0);
    assert_eq!(project.run(&["check", "data"]).status, 0);
    assert_eq!(project.run(&["check", "data", "--no-baseline"]).status, 1);
}

#[test]
fn junit_names_the_same_cell_of_two_sheets_apart() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for name in ["March", "April"] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row(0, 0, ["id", "owner", "product", "method", "start"]).unwrap();
        sheet.write_row(1, 0, [name, "Depot", "SN-1", "Sortie", "soon"]).unwrap();
    }
    let project = Project::new().with("log.xlsx", book.save_to_buffer().unwrap());
    let report = project.run(&["check", "log.xlsx", "--format", "junit"]).stdout;
    let names: Vec<_> = report.split("<testcase name=\"").skip(1).map(|it| it.split('"').next().unwrap()).collect();
    let expected = ["March", "April"].map(|it| format!("template/invalid-value at log.xlsx:2:5 in sheet {it}"));
    assert_eq!(names, expected);
}

#[test]
fn the_hook_takes_every_data_file_of_a_folder_but_xml() {
    let hooks = text_of(".pre-commit-hooks.yaml");
    let pattern = hooks.lines().find_map(|line| line.trim().strip_prefix("files: ")).unwrap().trim_matches('\'');
    let files = regex_lite::Regex::new(pattern).unwrap();
    for name in ["a.stp", "a.calls", "a.CSV", "a.tsv", "a.csv.gz", "a.xlsx", "a.xlsm", "a.xlsb", "a.xls", "a.ods"] {
        assert!(files.is_match(name), "{name}");
    }
    assert!(!files.is_match("pom.xml") && !files.is_match("csv.md"));
}
