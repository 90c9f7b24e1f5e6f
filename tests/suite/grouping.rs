//! One cause, one entry: what a person sees of a slip that an exporter has made in every record.

use crate::plcs_data::Data;
use crate::support::{Project, plcs};

/// So many activities with an identifier of the wrong class, so many with no date, and one on 30 February.
fn exported(misclassified: usize, undated: usize) -> Project {
    let mut data = Data::default();
    for number in 0..misclassified {
        let activity = data.nameless_activity();
        data.identifier(&activity, &format!("A-{number}"), "Part_identification_code");
    }
    (0..undated).for_each(|number| _ = data.undated_activity(&format!("B-{number}")));
    let activity = data.undated_activity("C");
    data.zoned_date(&activity, "Date_actual_start", "2024,2,30", "9,$,$", "0,$,.EXACT.");
    Project::new().with("a.stp", data.text())
}

#[test]
fn a_cause_is_one_entry_with_its_count_and_a_few_of_its_findings() {
    let project = exported(30, 2);
    let runs = [&["check", "a.stp"][..], &["check", "a.stp", "--statistics"]];
    insta::assert_snapshot!(runs.map(|args| project.run(args).transcript()).join("\n\n"));
}

#[test]
fn the_other_formats_hold_every_finding() {
    let project = exported(30, 2);
    let count = |options: &[&str], mark: &str| {
        project.run(&[&["check", "a.stp"], options].concat()).stdout.matches(mark).count()
    };
    assert_eq!(count(&[], "error[rdl/not-a-subclass]"), 1);
    assert_eq!(count(&["--ungrouped"], "error[rdl/not-a-subclass]"), 30);
    assert_eq!(count(&["-f", "concise"], "error[rdl/not-a-subclass]"), 30);
    assert_eq!(count(&["-f", "json"], r#""code": "rdl/not-a-subclass""#), 30);
    assert_eq!(count(&["-f", "sarif"], r#""ruleId": "rdl/not-a-subclass""#), 30);
    assert_eq!(count(&["-f", "html"], "'A-29'") + count(&["-f", "html"], "A-29"), 0);
    assert!(count(&["-f", "html"], "30 records") > 0);
    assert!(count(&["-f", "html", "--ungrouped"], "A-29") > 0);
}

#[test]
fn a_cause_stays_one_across_files_and_past_the_lines_that_a_help_gives() {
    let project = exported(5, 1100);
    project.write("b.stp", project.read("a.stp"));
    let report = project.run(&["check", "a.stp", "b.stp", "--statistics", "-f", "json"]).json();
    let causes = report["causes"].as_array().unwrap().iter();
    let counts: Vec<_> = causes.map(|it| ["count", "records", "files"].map(|key| it[key].as_u64().unwrap())).collect();
    assert_eq!(counts, [[2200, 2200, 2], [10, 10, 2], [2, 2, 2]]);
    assert_eq!(project.run(&["check", "a.stp", "--statistics", "-f", "sarif"]).status, 2);
}

#[test]
fn at_80_columns_no_word_is_broken() {
    let project = exported(30, 2);
    let narrow = plcs(&project.path("")).args(["check", "a.stp"]).env("COLUMNS", "80").output().unwrap().stdout;
    let (narrow, wide) = (String::from_utf8(narrow).unwrap(), project.run(&["check", "a.stp"]).stdout);
    assert!(narrow.lines().all(|line| line.chars().count() <= 80), "{narrow}");
    let words: Vec<&str> = wide.split_whitespace().collect();
    let is_prose = |line: &&str| !line.contains(['·', '╭']) && !line.contains(" │ #");
    let broken = narrow.lines().filter(is_prose).flat_map(str::split_whitespace).find(|word| !words.contains(word));
    assert_eq!(broken, None);
}
