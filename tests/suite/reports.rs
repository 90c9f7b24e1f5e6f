//! One run in each format. `tests/formats` reads them with other people's parsers.

use regex_lite::Regex;

use crate::support::{Project, exchange_file};

/// An error with a related place, one with a fix, a warning, a clean file, and a file that cannot be checked.
fn report(format: &str) -> String {
    let records =
        "#1=organization('K1','Depot');\n#1=ORGANIZATION('K2','Yard');\n#2=ORGANIZATION('K3','Pilot's office');";
    let project = Project::new()
        .with("two words/a.stp", exchange_file(records))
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
