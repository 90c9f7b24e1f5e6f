//! `plcs check` as a script meets it: paths, streams and exit statuses.

use serde_json::json;

use crate::support::{Project, Run, exchange_file, in_repository, plcs};

fn valid() -> String {
    exchange_file("#1=ORGANIZATION('K1','Northfield Aero');")
}

/// A file in which each record but the first repeats a name.
fn faulty(errors: usize) -> String {
    exchange_file(&"#1=ORGANIZATION('K1','Northfield Aero');\n".repeat(errors + 1))
}

fn checked_paths(run: &Run) -> Vec<String> {
    run.json()["files"].as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap().into()).collect()
}

#[test]
fn the_exit_status_is_the_worst_outcome() {
    let project = Project::new().with("good.stp", valid()).with("bad.stp", faulty(1));
    assert_eq!(project.run(&["check", "good.stp"]).status, 0);
    assert_eq!(project.run(&["check", "good.stp", "bad.stp"]).status, 1);
    insta::assert_snapshot!(project.run(&["check", "good.stp", "bad.stp", "absent.stp"]).transcript());
}

#[test]
fn standard_input_is_a_data_set() {
    let run = Project::new().pipe(&["check", "-", "--format", "json"], faulty(1));
    assert_eq!((run.status, checked_paths(&run)), (1, vec!["<stdin>".to_owned()]));
}

#[test]
fn a_folder_gives_its_data_sets_and_counts_the_rest() {
    let project =
        Project::new().with(".gitignore", "*.STP").with("notes.txt", "").with("._a.step", "\0").with(".git/x.stp", "");
    for name in ["b.STP", "a.step", ".hidden/c.p21", "two words/d.stp.gz"] {
        project.write(name, valid());
    }
    let run = project.run(&["check", ".", "a.step", "--format", "json"]);
    assert_eq!(checked_paths(&run), [".hidden/c.p21", "a.step", "b.STP", "two words/d.stp.gz"]);
    assert_eq!(run.json()["summary"]["passed_over"], json!(3));
}

#[test]
fn a_folder_with_nothing_to_check_is_no_pass() {
    insta::assert_snapshot!(Project::new().with("docs/notes.txt", "").run(&["check", "docs"]).transcript());
}

#[cfg(unix)]
#[test]
fn links_are_followed_once() {
    let project = Project::new().with("data/z.stp", valid()).with("elsewhere/b.stp", valid());
    for (target, link) in
        [(".", "data/ring"), ("z.stp", "data/a.stp"), ("../elsewhere", "data/far"), ("no", "data/lost.stp")]
    {
        std::os::unix::fs::symlink(target, project.path(link)).unwrap();
    }
    let run = project.run(&["check", "data", "--format", "json"]);
    assert_eq!(checked_paths(&run), ["data/far/b.stp", "data/z.stp"]);
    assert_eq!((run.status, &run.json()["unchecked"][0]["path"]), (2, &json!("data/lost.stp")));
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let project = Project::new();
    (0..40).for_each(|number| project.write(&format!("{number}.stp"), faulty(number % 4)));
    let run = |jobs| project.run(&["check", ".", "--format", "json", "--jobs", jobs]);
    assert_eq!(run("1").codes().len(), 60);
    assert_eq!(run("1"), run("7"));
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    let project = Project::new().with("bad.stp", faulty(3000));
    let mut child = plcs(&project.path("")).args(["check", "bad.stp", "--format", "concise"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn a_long_line_is_cut_to_the_finding() {
    let records: String =
        (1..200).chain([7]).chain(200..400).map(|n| format!("#{n}=ORGANIZATION('K{n}','é');")).collect();
    let project = Project::new().with("line.stp", exchange_file(&records));
    insta::assert_snapshot!(project.run(&["check", "line.stp"]).transcript());
}

#[test]
fn colour_is_given_only_where_it_is_wanted() {
    let project = Project::new().with("bad.stp", faulty(1));
    let has_color = |args: &[&str], variables: &[&str]| {
        let mut command = plcs(&project.path(""));
        command.args(["check", "bad.stp"]).args(args).envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(!has_color(&[], &[]));
    assert!(has_color(&["--color", "always"], &["NO_COLOR"]));
    assert!(has_color(&[], &["CLICOLOR_FORCE"]));
    assert!(!has_color(&[], &["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn an_output_file_gets_the_report_and_the_terminal_the_summary() {
    let project = Project::new().with("bad.stp", faulty(1)).with("report.json", "old");
    let run = project.run(&["check", "bad.stp", "--format", "json", "--output", "report.json"]);
    assert!(run.stdout.starts_with("Failed: 1 error and 0 warnings in 1 file"), "{run:?}");
    assert_eq!(project.read("report.json"), project.run(&["check", "bad.stp", "--format", "json"]).stdout);
}

#[test]
fn an_input_is_never_overwritten() {
    let project = Project::new().with("data/a.stp", valid());
    for option in ["--output", "--write-baseline"] {
        let run = project.run(&["check", "data", option, "./data/../data/a.stp"]);
        assert!(run.status == 2 && run.stderr.contains("one of the inputs"), "{run:?}");
    }
    if cfg!(target_os = "linux") {
        let mut command = plcs(&project.path("data"));
        command
            .args(["check", "-", "--output", "a.stp"])
            .stdin(std::fs::File::open(project.path("data/a.stp")).unwrap());
        assert_eq!(command.output().unwrap().status.code(), Some(2));
    }
    assert_eq!(project.read("data/a.stp"), valid());
}

#[test]
fn a_quiet_pass_prints_nothing() {
    assert_eq!(Project::new().with("a.stp", valid()).run(&["check", "-q", "a.stp"]).transcript(), "--- exit 0");
}

#[test]
fn completions_and_the_manual_know_every_option() {
    let project = Project::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(project.run(&["completions", shell]).stdout.contains("write-baseline"));
    }
    assert!(project.run(&["man"]).stdout.contains("write\\-baseline"));
}

#[test]
#[cfg(unix)]
fn bash_offers_codes_templates_and_profiles() {
    let project = Project::new();
    project.write("plcs.bash", project.run(&["completions", "bash"]).stdout);
    let offered = |typed: &str| {
        let script = format!(
            r#"source plcs.bash; COMP_WORDS=(plcs {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _plcs plcs "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"; echo "${{COMPREPLY[@]}}""#
        );
        let output = std::process::Command::new("bash").args(["-c", &script]).current_dir(project.path("")).output();
        String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
    };
    assert_eq!(offered("check --allow rdl/sp"), "rdl/spelling");
    assert_eq!(offered("fix --profile pl"), "plausibility");
    assert_eq!(offered("list --template representing_product_u"), "representing_product_usage");
    assert_eq!(offered("explain cumul"), "cumulative_product_usage_feedback");
}

#[test]
fn help_leaves_out_an_option_that_has_no_effect_and_that_is_still_accepted() {
    let project = Project::new();
    let shows = |command: &[&str], option: &str| project.run(&[command, &["--help"]].concat()).stdout.contains(option);
    assert!(shows(&["check"], "--zone") && !shows(&["new"], "--zone") && shows(&["new"], "--rules"));
    assert!(
        shows(&["rdl", "show"], "--rules") && !shows(&["rdl", "tree"], "--rules") && shows(&["rdl", "tree"], "--rdl")
    );
    assert!(!project.run(&["help", "explain"]).stdout.contains("--base"));
    assert_eq!(project.run(&["rdl", "tree", "Unit", "--zone", "UTC", "--jobs", "1"]).status, 0);
}

#[test]
fn the_library_reports_what_the_command_does() {
    use plcs_validator::{Checker, Code, Severity, Verdict};

    let checker = Checker::builder().warn(Code::DuplicateId).build().unwrap();
    let report = checker.check_bytes("a.stp", faulty(2));
    assert_eq!((report.verdict(), report.count(Severity::Warning)), (Verdict::Passed, 2));
    assert_eq!(report.diagnostics().map(|found| found.location.line).collect::<Vec<_>>(), [9, 10]);
    assert_eq!(checker.check_paths([in_repository("absent.stp")]).verdict(), Verdict::Incomplete);
    assert_eq!(checker.check_paths([""; 0]).verdict(), Verdict::Incomplete);
    assert!(Checker::builder().library("absent.owl").build().is_err());
}

#[test]
fn a_file_that_is_named_outright_is_not_passed_over() {
    let project = Project::new().with("a.stp", valid()).with("export.txt", valid()).with("notes.txt", "");
    let run = project.run(&["check", ".", ".", "export.txt", "--format", "json"]);
    assert_eq!(run.json()["passed_over"], json!(["notes.txt"]));
}

#[test]
fn an_option_that_does_not_apply_says_so_and_changes_no_status() {
    let project = Project::new().with("a.stp", valid()).with("bad.stp", faulty(1));
    project.write("a.calls", std::fs::read(in_repository("examples/valid.calls")).unwrap());
    project.write("a.xml", std::fs::read(in_repository("examples/usage.xml")).unwrap());
    project.write("a.exp", "SCHEMA depot; END_SCHEMA;");
    let idle = [
        ("check a.stp", "--base a.stp"),
        ("check bad.stp --quiet", "--base a.stp"),
        ("check a.xml", "--schema a.exp"),
        ("check bad.stp --write-baseline new.json", "--baseline old.json"),
        ("list a.stp", "--base a.stp"),
        ("explain rdl/spelling", "--rdl a.ttl"),
        ("explain", "--base a.stp"),
        ("rdl tree Unit", "--rules rules"),
        ("rdl info", "--base a.stp"),
        ("rdl query DESCRIBE<urn:a>", "--format csv"),
    ];
    let run = |line: &str| project.run(&line.split(' ').collect::<Vec<_>>());
    for (command, option) in idle {
        let (without, with) = (run(command), run(&format!("{command} {option}")));
        assert_eq!((with.status, &with.stdout), (without.status, &without.stdout), "{command} {option}");
        let note = format!("note: {} has no effect, since ", option.split(' ').next().unwrap());
        assert!(with.stderr.contains(&note) && !without.stderr.contains("no effect"), "{command}: {with:?}");
    }
    project.write("plcs.toml", "base = 'a.stp'");
    for line in ["check a.stp", "check a.stp a.calls --base a.stp", "list a.calls --base a.stp"] {
        assert!(!run(line).stderr.contains("no effect"), "{line}");
    }
}
