//! One run in each format. `tests/formats` reads them with other people's parsers.

use std::io::{Cursor, Write};

use regex_lite::Regex;
use sha2::{Digest, Sha256};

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
    let transcript = Regex::new("[0-9a-f]{64}").unwrap().replace_all(&transcript, "…");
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

const SOUND: &str = "#1=LANGUAGE('en',$);";

#[test]
fn each_of_several_files_gets_its_verdict_the_worst_first() {
    let project = Project::new()
        .with("a.stp", exchange_file(SOUND))
        .with("b.stp", exchange_file("#1=EXTERNAL_CLASS_LIBRARY('urn:acme',$);\n#2=EXTERNAL_CLASS('a','b',$,#1);"))
        .with("c.stp", exchange_file("#1=LANGUAGE($,$);"));
    insta::assert_snapshot!(project.run(&["check", ".", "absent.stp", "--format", "concise"]).transcript());
    for args in [["check", "a.stp", "--color=never"], ["check", ".", "--quiet"]] {
        assert!(!project.run(&args).stdout.contains("Verdict"), "{args:?}");
    }
}

#[test]
fn the_table_of_verdicts_stays_short() {
    let project = Project::new();
    let write = |number: usize, records| project.write(&format!("in/{number:03}.stp"), exchange_file(records));
    let summary = || project.run(&["check", "in", "--output", "report.txt"]).stdout;
    (0..100).for_each(|number| write(number, SOUND));
    assert_eq!(summary().lines().count(), 1);
    (80..100).for_each(|number| write(number, "#1=LANGUAGE($,$);"));
    let summary = summary();
    let lines: Vec<_> = summary.lines().collect();
    assert!(lines[1].starts_with("failed") && lines[1].ends_with("in/080.stp"), "{summary}");
    assert_eq!((lines.len(), lines[16]), (19, "… and 85 more files: 5 failed, 80 passed"));
}

#[test]
fn the_ending_of_the_output_chooses_a_format_unless_one_is_given() {
    let project = Project::new().with("a.stp", exchange_file(SOUND));
    let cases: [(&str, &[&str], &str); 6] = [
        ("r.html", &[], "html"),
        ("r.HTML", &[], "html"),
        ("r.json", &[], "json"),
        ("r.sarif", &[], "sarif"),
        ("r.xml", &[], "pretty"),
        ("r.html", &["--format", "pretty"], "pretty"),
    ];
    for (name, options, format) in cases {
        assert_eq!(project.run(&[&["check", "a.stp", "--output", name], options].concat()).status, 0);
        assert_eq!(project.read(name), project.run(&["check", "a.stp", "--format", format]).stdout, "{name}");
    }
}

#[test]
fn every_format_names_both_places_of_a_finding_that_spans_two_files() {
    let activity = "/representing_activity_actual(id='A-1', id_owner='Depot', method='@1', \
                    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/";
    let calls = |method| format!("@1 /representing_typical_activity(id='{method}', id_owner='Depot')/\n{activity}");
    let project = Project::new().with("old.calls", calls("Sortie")).with("new.calls", calls("Repair"));
    assert_eq!(project.run(&["expand", "old.calls", "-o", "base.stp"]).status, 0);
    let line = project.read("base.stp").lines().position(|line| line.contains("'A-1'")).unwrap() + 1;
    let joined = |path: &str, line: usize| format!("{path}:{line}:");
    for format in ["pretty", "concise", "json", "sarif", "junit", "github", "gitlab", "html", "shacl"] {
        let places = match format {
            "json" => [("new.calls", 2), ("base.stp", line)].map(|(path, line)| format!(r#""{path}","line":{line},"#)),
            "sarif" => ["new.calls", "base.stp"].map(|path| format!(r#""uri":"{path}""#)),
            "gitlab" => [r#""new.calls","lines":{"begin":2,"#.to_owned(), joined("base.stp", line)],
            "html" => ["<span>new.calls</span></header>".to_owned(), ",inbase.stp</small>".to_owned()],
            "shacl" => {
                [("new.calls", 2), ("base.stp", line)].map(|(path, line)| format!(r#""{path}";plcs:line{line};"#))
            }
            _ => [joined("new.calls", 2), joined("base.stp", line)],
        };
        let report = project.run(&["check", "new.calls", "--base", "base.stp", "--format", format]).stdout;
        let squeezed: String = report.split_whitespace().collect();
        assert!(places.iter().all(|place| squeezed.contains(place)), "{places:?} in {report}");
    }
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_digest_is_that_of_the_bytes_that_the_path_names() {
    let plain = exchange_file(SOUND).into_bytes();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&plain).unwrap();
    let latin = [&plain[..], b"/* \xe9 */"].concat();
    let files = [
        ("plain.stp", plain.clone()),
        ("empty.stp", Vec::new()),
        ("marked.stp", [b"\xef\xbb\xbf", &plain[..]].concat()),
        ("latin.stp", latin.clone()),
        ("wide.stp", plain.iter().flat_map(|byte| [*byte, 0]).collect()),
        ("shifted.xml", b"<?xml version='1.0' encoding='ISO-2022-JP'?><Uos>\x1b$B$\"\x1b(B</Uos>".to_vec()),
        ("packed.stp.gz", gzip.finish().unwrap()),
        ("one.zip", zip(&[("a.stp", &plain)])),
        ("two.zip", zip(&[("a.stp", &plain), ("b.stp", &latin)])),
    ];
    let project = Project::new();
    files.iter().for_each(|(name, bytes)| project.write(name, bytes));
    let report = project.run(&["check", ".", "--format", "json"]).json();
    let page = project.run(&["check", ".", "--format", "html"]).stdout;
    let listed: Vec<_> = ["files", "archives"].iter().flat_map(|list| report[list].as_array().unwrap()).collect();
    let members = [("two.zip/a.stp", plain), ("two.zip/b.stp", latin)];
    assert_eq!(listed.len(), files.len() + members.len());
    for (name, bytes) in files.iter().chain(&members) {
        let digest: String = Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(listed.iter().find(|file| file["path"] == *name).unwrap()["sha256"], digest, "{name}");
        assert!(page.contains(&format!(r#"{name}<code class="fingerprint">{digest}<"#)), "{name}");
    }
}

#[test]
fn the_packs_and_the_configuration_are_named() {
    let project = Project::new()
        .with("a.stp", exchange_file(SOUND))
        .with("ours.tpl", "plcs-rules 1\ntighten representing_product_usage\n  require minute\nend\n")
        .with("plcs.toml", "rules = ['ours.tpl']\nallow = ['rdl/spelling']");
    let run = |format| project.run(&["check", "a.stp", "--deny", "template/assumed-utc", "--format", format]);
    let report = run("json").json();
    assert_eq!(report["packs"], serde_json::json!([{ "path": "ours.tpl" }]));
    let configuration = serde_json::json!({
        "path": "plcs.toml", "schemas": [], "base": null, "baseline": null,
        "deny": ["template/assumed-utc"], "warn": [], "allow": ["rdl/spelling"], "deny_warnings": false,
        "require_records": false, "together": false, "previous": [],
    });
    assert_eq!(report["configuration"], configuration);
    let page = run("html").stdout;
    for row in ["Configuration<td>plcs.toml", "Rule packs<td>ours.tpl", "Allowed<td>rdl/spelling"] {
        assert!(page.contains(row), "{row}");
    }
}
