//! One run in each format. `tests/formats` reads them with other people's parsers.

use regex_lite::Regex;

use crate::support::{Project, exchange_file};

/// An error with a related place, one with a fix, a warning, a clean file, one that cannot be checked, and one that
/// is passed over.
fn report(format: &str) -> String {
    let records =
        "#1=organization('K1','Depot');\n#1=ORGANIZATION('K2','Yard');\n#2=ORGANIZATION('K3','Pilot's office');";
    let project = Project::new()
        .with("two words/a.stp", exchange_file(records))
        .with("notes.txt", "")
        .with("clean.stp", exchange_file("#1=LANGUAGE('en',$);"));
    let transcript = project.run(&["check", ".", "absent.stp", "--format", format]).transcript();
    let transcript = Regex::new("sha256:[0-9a-f]{64}").unwrap().replace_all(&transcript, "sha256:…");
    transcript.replace(&format!("\"{}\"", env!("CARGO_PKG_VERSION")), "\"…\"")
}

#[test]
fn each_format_is_as_it_was() {
    for format in ["concise", "json", "sarif", "junit", "github", "gitlab", "shacl"] {
        insta::assert_snapshot!(format, report(format));
    }
}

#[test]
fn nothing_in_a_file_or_its_name_reaches_the_terminal_as_a_command() {
    let records = "#1=LANGUAGE('\x1b[2J\u{202e}\u{9b}',$);\n#2=LANGUAGE('\\X\\1B[2J\\X2\\202E009B\\X0\\',$);";
    let project = Project::new().with("a.stp", exchange_file(records).replace("'2;1'", "'4;1'"));
    let shown = project.run(&["check", "a.stp", "\x1b]0;title\x07\n.stp"]).transcript();
    assert!(!shown.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'), "{shown:?}");
    insta::assert_snapshot!(shown);
}

#[test]
fn every_format_names_what_was_passed_over_and_none_floods_the_terminal() {
    for count in [1, 40] {
        let project = Project::new().with("in/a.stp", exchange_file("#1=LANGUAGE('en',$);"));
        let names: Vec<_> = (0..count).map(|number| format!("in/note-{number:02}.txt")).collect();
        names.iter().for_each(|name| project.write(name, ""));
        for format in ["pretty", "concise", "json", "sarif", "junit", "github", "gitlab", "html", "shacl"] {
            let run = project.run(&["check", "in", "--quiet", "--format", format]);
            let named = names.iter().filter(|name| run.stdout.contains(*name)).count();
            assert_eq!(named, if format == "pretty" { count.min(10) } else { count }, "{format}");
            assert!(run.status == 0 && run.stderr.lines().count() <= 1, "{run:?}");
        }
    }
}

#[test]
fn the_page_says_that_everything_was_checked_only_if_it_was() {
    let says_so = |project: &Project| {
        let run = project.run(&["check", "in", "--format", "html"]);
        assert_eq!(run.status, 0);
        run.stdout.contains("Everything was checked")
    };
    let sound = || Project::new().with("in/a.stp", exchange_file("#1=LANGUAGE('en',$);"));
    assert!(says_so(&sound()));
    assert!(!says_so(&sound().with("in/march.7z", "")));
    assert!(!says_so(&sound().with("in/b.stp", "").with("plcs.toml", "exclude = ['b.stp']")));
    assert!(!says_so(&sound().with("in/b.stp", "").with("plcs.toml", "allow = ['syntax']")));
}

#[test]
fn a_report_of_our_own_in_a_folder_is_passed_over() {
    let project = Project::new().with("in/a.stp", exchange_file("#1=language('en',$);"));
    for format in ["json", "sarif", "junit", "github", "gitlab", "html", "shacl"] {
        for _ in 0..2 {
            assert_eq!(project.run(&["check", "in", "--format", format, "--output", "in/report.xml"]).status, 0);
        }
        let run = project.run(&["check", "in", "--format", "json"]);
        assert_eq!((run.status, &run.json()["passed_over"]), (0, &serde_json::json!(["in/report.xml"])), "{format}");
    }
    assert_ne!(project.run(&["check", "in/report.xml"]).status, 0);
    project.write("in/report.xml", "<!-- <testsuites name=\"plcs\"></testsuites> --><a>");
    assert_ne!(project.run(&["check", "in"]).status, 0);
}
