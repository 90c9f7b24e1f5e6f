//! Part 21 files as they really arrive, and the limits on them.

use std::io::Write;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::plcs_data::{NONE, brief, check, findings};
use crate::support::{Project, exchange_file, gzip, seeded, text_of};

const WARNING: &str = "warning syntax/nonconforming";

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in members {
        packer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        packer.write_all(text.as_bytes()).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Two languages may not share a code, which shows whether two strings are read as one.
fn languages(first: &str, second: &str) -> String {
    exchange_file(&format!("#1=LANGUAGE('{first}',$);\n#2=LANGUAGE('{second}',$);"))
}

#[test]
fn escapes_are_decoded_before_values_are_compared() {
    let pairs = [
        (r"\X\FC", r"\X2\00FC\X0\"),
        (r"\S\|", r"\X4\000000FC\X0\"),
        (r"\S\' 7", r"\X\A7 7"),
        (r"\PE\\S\0", r"\X2\0410\X0\"),
        (r"\X2\D83DDEE9\X0\", r"\X4\0001F6E9\X0\"),
        ("it''s \\\\", "it'\r\n's\n \\\n\\"),
    ];
    for (first, second) in pairs {
        assert_eq!(findings(languages(first, second)), ["error schema/unique"], "{first}");
    }
    assert_eq!(findings(languages(r"\X\FC", r"\X\FD")), NONE);
    assert_eq!(findings(languages(r"C:\\X2\\00", r"C:\X2\00")), ["error schema/unique", WARNING]);
}

#[test]
fn each_forbidden_form_is_one_warning_that_names_it() {
    let clean = exchange_file(
        "#1=STATE_ROLE('a',$);\n#2=STATE_ROLE('a',$);\n#3=TIME_OFFSET(0,$,.EXACT.);\n#4=LOCAL_TIME(1,2,3.,#3);",
    );
    let forms: [Vec<u8>; 15] = [
        format!("\u{feff}{clean}").into(),
        utf16(&clean.replace("'a'", "'ü'")),
        clean.replace("'a'", "'ü'").into(),
        clean.replace("'a'", "'^'").bytes().map(|byte| if byte == b'^' { 0x80 } else { byte }).collect(),
        clean.replace("STATE_ROLE", "State_role").replace("EXACT", "exact").into(),
        clean.replace("3.,", "3E0,").into(),
        clean.replace("3.,", ".5,").into(),
        clean.replace("3.,", "3,").into(),
        clean.replace("#1=", "#0=").into(),
        clean.replace("'a'", r"'C:\logs'").into(),
        format!("{clean}\0\x1a").into(),
        clean.replace("FILE_DESCRIPTION((''),'2;1');", "").into(),
        clean.replace("'test.stp',", "").into(),
        clean.replace("'test.stp'", "'it's'").into(),
        "#1=STATE_ROLE('a',$);".into(),
    ];
    let message = |bytes: Vec<u8>| {
        let report = check(bytes);
        let found: Vec<_> = report.diagnostics().collect();
        assert_eq!(found.iter().map(|found| brief(found)).collect::<Vec<_>>(), [WARNING], "{found:?}");
        format!(
            "{}:{}: {}\n  {}\n",
            found[0].location.line,
            found[0].location.column,
            found[0].message,
            found[0].help.as_ref().unwrap()
        )
    };
    insta::assert_snapshot!(forms.map(message).concat());
}

#[test]
fn edition_3_sections_are_read_and_other_files_are_not() {
    let sections =
        "ANCHOR;<a>=#1{note:'x;'};ENDSEC;REFERENCE;#7=<other.stp#m>;@8=<other.stp#t>;ENDSEC;DATA('one',('X'));";
    let text = exchange_file("#1=ACTIVITY('ü',@8,$,#7);").replace("'2;1'", "'4;3'").replace("DATA;", sections);
    assert_eq!(findings(text + "SIGNATURE QUJD/+== ENDSEC;"), NONE);
}

#[test]
fn one_slip_is_one_error_and_hides_nothing_after_it() {
    let slips = [
        "#1=STATE_ROLE('a',$)",
        "#1=STATE_ROLE('a,$);",
        "#1=STATE_ROLE('a,'b');",
        "#1=STATE_ROLE('it's',$);",
        "#1=STATE_ROLE(‘a’,“b”);",
        "#1=STATE_ROLE('a’,$);",
        "#1=STATE_ROLE(\"a\",$);",
        "#1=STATE_ROLE('a' 'b');",
        "#1=STATE_ROLE('a',$;",
        "#1=STATE_ROLE('a',$));",
        "#1=STATE_ROLE('a',,'x;#5=Y(');",
        "#1 STATE_ROLE('a',$);",
        "1=STATE_ROLE('a',$);",
        "#1=STATE_ROLE('a',$);;",
        "#1=STATE_ROLE('a',$); /* note",
    ];
    let rest = "#2=STATE_OBSERVED('s',$); #3=PRODUCT_AS_INDIVIDUAL($,$,$); #4=APPLIED_STATE_ASSIGNMENT(#2,#3,#1);";
    let message = |slip: &str| {
        for separator in ["", "\r"] {
            let found = findings(exchange_file(&format!("{slip}{separator}{rest}")));
            let is_recoverable = separator == "\r" || !slip.ends_with("note");
            assert!(
                !is_recoverable || found == ["error syntax/invalid", "error schema/missing-value"],
                "{slip}: {found:?}"
            );
        }
        let report = check(exchange_file(&format!("{slip}\n{rest}")));
        let first = report.diagnostics().next().unwrap();
        format!("{slip}\n  {}: {}; {}\n", first.location.column, first.message, first.help.as_ref().unwrap())
    };
    insta::assert_snapshot!(slips.map(message).concat());
}

#[test]
fn a_section_keyword_without_its_semicolon_is_one_error() {
    let one_line = text_of("examples/valid.stp").replace('\n', "");
    for (old, new) in [("ENDSEC;END", "ENDSECEND"), ("DATA;", "DATA"), ("END-ISO-10303-21;", "END-ISO-10303-21")] {
        assert_eq!(findings(one_line.replace(old, new)), ["error syntax/invalid"], "{new}");
    }
}

#[test]
fn a_file_cut_short_anywhere_says_so_once() {
    let text = text_of("examples/valid.stp");
    for length in (1..text.trim_end().len()).step_by(37) {
        assert_eq!(findings(&text[..length]), ["error syntax/invalid"], "{}", &text[length.saturating_sub(80)..length]);
    }
}

#[test]
fn what_is_no_exchange_file_is_one_error() {
    let two_in_one = text_of("examples/valid.stp").repeat(2);
    for archive in [gzip(two_in_one.as_bytes()), zip(&[("a.stp", &two_in_one)])] {
        assert_eq!(findings(&archive[..300]), ["error syntax/invalid"]);
    }
    for bytes in [
        &b""[..],
        b" \r\n",
        b"\0\0\0\0",
        b"%PDF-1.7\n\xff\xfe",
        b"id,hours\n1,2\n",
        b"{\"a\":1}",
        two_in_one.as_bytes(),
    ] {
        assert_eq!(findings(bytes), ["error syntax/invalid"]);
    }
}

#[test]
fn names_may_be_of_any_length() {
    let records = "#4294967297=STATE_OBSERVED('s',$); #99999999999999999999998=STATE_ROLE('r',$); #99999999999999999999999=PRODUCT_AS_INDIVIDUAL('p',$,$);\
        #1=APPLIED_STATE_ASSIGNMENT(#04294967297,#99999999999999999999999,#99999999999999999999998);";
    assert_eq!(findings(exchange_file(records)), NONE);
}

#[test]
fn input_past_a_limit_is_exit_2_that_names_it() {
    let nested = exchange_file(&format!("#1=STATE_ROLE({}", "(".repeat(100_000)));
    let names: String = (0..40_000).map(|index| format!("#{}=E{index}();", index + 1)).collect();
    let bomb = gzip(&vec![b' '; 1 << 20]).repeat(200);
    let project =
        Project::new().with("nested.stp", nested).with("names.stp", exchange_file(&names)).with("bomb.stpZ", bomb);
    std::fs::File::create(project.path("huge.stp")).unwrap().set_len(1 << 32).unwrap();
    let causes = [
        ("nested.stp", "nesting limit"),
        ("names.stp", "entity names"),
        ("bomb.stpZ", "unpacked size limit"),
        ("huge.stp", "file size limit"),
    ];
    for (name, cause) in causes {
        let run = project.run(&["check", name]);
        assert!(run.status == 2 && run.stderr.contains(cause), "{run:?}");
    }
}

/// What a check found, apart from where, and apart from warnings about the file's form.
fn verdict(bytes: impl Into<Vec<u8>>) -> Vec<String> {
    let mut found: Vec<String> = findings(bytes).into_iter().filter(|found| found != WARNING).collect();
    found.sort();
    found
}

fn renumbered(text: &str, factor: u64) -> String {
    let mut pieces = text.split('#');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        let (digits, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap());
        format!("{text}#{}{rest}", (1000 - digits.parse::<u64>().unwrap()) * factor)
    })
}

fn reshaped(text: &str, shape: usize, width: usize) -> Vec<u8> {
    let one_line = text.replace('\n', "");
    match shape {
        0 => text.replace('\n', "\r\n").into(),
        1 => text.replace('\n', "\r").into(),
        2 => one_line.into(),
        3 => one_line.as_bytes().chunks(width).collect::<Vec<_>>().join(&b"\r\n"[..]),
        4 => text.replace(",#", " /* ';#1= */ ,\t#").replace("=", " = ").into(),
        5 => utf16(text),
        6 => gzip(text.as_bytes()),
        _ => zip(&[("__MACOSX/._a.stp", ""), ("a.stp", text)]),
    }
}

const INSERTS: [&str; 22] = [
    "'",
    "(",
    ")",
    ",",
    ";",
    "#",
    "=",
    "$",
    "*",
    "/*",
    "\\",
    "\n",
    "é",
    "’",
    "<",
    ">",
    "&",
    "\"",
    "@",
    "/",
    "99999999999999999999",
    "\0",
];

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn renumbering_reordering_and_reencoding_change_no_verdict(
        order in Just((0..text_of("examples/march.stp").lines().count() - 9).collect::<Vec<_>>()).prop_shuffle(),
        factor in select(&[1, 7, 1 << 40][..]),
        shape in 0..8usize,
        width in 1..90usize,
    ) {
        let original = text_of("examples/march.stp");
        let lines: Vec<&str> = original.lines().skip(7).collect();
        let shuffled: Vec<&str> = order.iter().map(|index| lines[*index]).collect();
        let text = renumbered(&exchange_file(&shuffled.join("\n")), factor);
        prop_assert_eq!(verdict(reshaped(&text, shape, width)), verdict(original));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_mutation_panics_and_every_place_is_inside_the_text(
        original in select(vec![text_of("examples/valid.stp"), text_of("examples/valid.calls"), text_of("examples/usage.xml")]),
        edits in prop::collection::vec((any::<Index>(), 0..12usize, select(&INSERTS[..])), 1..5),
    ) {
        let mut text = original;
        for (at, removed, insert) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + removed), insert);
        }
        let report = check(text.as_str());
        prop_assert!(report.unchecked.iter().all(|error| error.message().contains("encoding")), "{:?}", report.unchecked);
        let lines: Vec<&str> = text.split('\n').collect();
        let is_inside = |line: u32, column: u32| lines.get(line as usize - 1).is_some_and(|line| column as usize <= line.chars().count() + 1);
        for found in report.diagnostics() {
            let notes = found.related.iter().map(|note| &note.location).chain(found.fix.iter().map(|fix| &fix.location));
            for at in notes.chain([&found.location]) {
                prop_assert!(is_inside(at.line, at.column) && is_inside(at.end_line, at.end_column), "{found:?}");
            }
        }
    }
}
