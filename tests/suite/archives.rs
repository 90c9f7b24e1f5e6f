//! Zips and gzip: every member is checked, or named as passed over.

use std::io::Write;

use plcs_validator::{Checker, Verdict};
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value, json};

use crate::support::{Project, Run, exchange_file, gzip, run_in, seeded};

fn valid() -> Vec<u8> {
    exchange_file("#1=ORGANIZATION('K1','Depot');").into()
}

fn faulty() -> Vec<u8> {
    exchange_file("#1=ORGANIZATION('K1','Depot');\n#1=ORGANIZATION('K2','Yard');").into()
}

/// A member as it is written, so that a test can write what a library would refuse to.
#[derive(Clone)]
pub struct Member {
    name: String,
    flags: u16,
    method: u16,
    crc: u32,
    size: u32,
    packed: Vec<u8>,
}

pub fn stored(name: &str, bytes: impl AsRef<[u8]>) -> Member {
    let bytes = bytes.as_ref();
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    Member { name: name.into(), flags: 0, method: 0, crc: crc.sum(), size: bytes.len() as u32, packed: bytes.into() }
}

fn deflated(name: &str, bytes: impl AsRef<[u8]>) -> Member {
    let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes.as_ref()).unwrap();
    Member { method: 8, packed: packer.finish().unwrap(), ..stored(name, bytes) }
}

pub fn zip(members: &[Member]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut directory = Vec::new();
    for member in members {
        let header = [
            [20, member.flags, member.method, 0, 0x21].map(u16::to_le_bytes).concat(),
            [member.crc, member.packed.len() as u32, member.size].map(u32::to_le_bytes).concat(),
            [member.name.len() as u16, 0].map(u16::to_le_bytes).concat(),
        ]
        .concat();
        let (name, offset) = (member.name.as_bytes(), (bytes.len() as u32).to_le_bytes());
        directory.extend([&b"PK\x01\x02\x14\0"[..], &header, &[0; 10], &offset, name].concat());
        bytes.extend([&b"PK\x03\x04"[..], &header, name, &member.packed].concat());
    }
    let counts = [0, 0, members.len() as u16, members.len() as u16].map(u16::to_le_bytes).concat();
    let extent = [directory.len() as u32, bytes.len() as u32].map(u32::to_le_bytes).concat();
    [&bytes[..], &directory, b"PK\x05\x06", &counts, &extent, &[0, 0]].concat()
}

fn delivery() -> Vec<u8> {
    zip(&[deflated("a.stp", valid()), stored("sub/", ""), deflated("sub/b.stp", faulty()), stored("readme.txt", "Hi")])
}

fn check(project: &Project, path: &str) -> Run {
    project.run(&["check", path, "--format", "json"])
}

fn check_one(name: &str, bytes: Vec<u8>) -> Run {
    check(&Project::new().with(name, bytes), name)
}

/// What became of each file.
fn fates(run: &Run) -> Vec<String> {
    let report = run.json();
    let all = |key: &str| report[key].as_array().unwrap().iter();
    let line = |fate: &str, path: &Value| format!("{fate} {}", path.as_str().unwrap());
    let files = all("files").map(|file| line(file["verdict"].as_str().unwrap(), &file["path"]));
    let unchecked = all("unchecked").map(|error| line("unchecked", &error["path"]));
    files.chain(unchecked).chain(all("passed_over").map(|path| line("over", path))).collect()
}

#[test]
fn a_zip_is_a_folder_however_it_arrives() {
    let expected = |zip: &str| {
        [format!("passed {zip}/a.stp"), format!("failed {zip}/sub/b.stp"), format!("over {zip}/readme.txt")]
    };
    for name in ["in/march.zip", "in/MARCH.ZIP", "in/march.stpZ", "in/march.stp.zip"] {
        let project = Project::new().with(name, delivery());
        assert_eq!(fates(&check(&project, name)), expected(name));
        assert_eq!(fates(&check(&project, "in")), expected(name));
    }
    assert_eq!(fates(&Project::new().pipe(&["check", "-", "-f", "json"], delivery())), expected("<stdin>"));

    let report = Checker::builder().build().unwrap().check_bytes("upload", delivery());
    assert_eq!((report.verdict(), report.files.len(), report.passed_over), (Verdict::Failed, 2, 1));
    assert_eq!(report.passed_over_paths, ["upload/readme.txt"]);
    assert_eq!(report.diagnostics().next().unwrap().location.path, "upload/sub/b.stp");
}

#[test]
fn a_zip_of_one_keeps_its_name_and_a_root_hides_nothing() {
    assert_eq!(fates(&check_one("a.zip", zip(&[stored("export.txt", faulty())]))), ["failed a.zip"]);
    let from_a_mac = zip(&[stored("a.stp", valid()), stored("__MACOSX/._a.stp", "\0")]);
    assert_eq!(fates(&check_one("a.zip", from_a_mac)), ["passed a.zip", "over a.zip/__MACOSX/._a.stp"]);
    let rooted = zip(&[stored("ISO-10303.p21", valid()), stored("more.stp", faulty())]);
    assert_eq!(fates(&check_one("a.zip", rooted)), ["passed a.zip/ISO-10303.p21", "failed a.zip/more.stp"]);
}

#[test]
fn packings_nest_to_a_depth() {
    let outer = zip(&[
        stored("a.stp.gz", gzip(&faulty())),
        stored("one.zip", zip(&[stored("c.stp", valid())])),
        stored("photos.zip", zip(&[stored("1.jpg", ""), stored("2.jpg", "")])),
        stored("wrapped.zip", zip(&[stored("march.zip.gz", gzip(&delivery()))])),
    ]);
    let expected = [
        "failed x.zip/a.stp.gz",
        "passed x.zip/one.zip",
        "passed x.zip/wrapped.zip/march.zip.gz/a.stp",
        "failed x.zip/wrapped.zip/march.zip.gz/sub/b.stp",
        "over x.zip/photos.zip",
        "over x.zip/wrapped.zip/march.zip.gz/readme.txt",
    ];
    assert_eq!(fates(&check_one("x.zip", outer)), expected);

    let nested = |depth| (1..depth).fold(gzip(&valid()), |inner, _| zip(&[stored("a.stpZ", inner)]));
    assert_eq!(check_one("x.zip", nested(8)).status, 0);
    let run = check_one("x.zip", nested(9));
    assert!(run.status == 2 && run.stderr.contains("archive depth limit"), "{run:?}");
}

#[test]
fn a_zip_with_nothing_to_check_is_no_pass_unless_it_lies_beside_data() {
    for members in [vec![], vec![stored("a.txt", "Hello")], vec![stored("1.jpg", ""), stored("2.jpg", "")]] {
        let project = Project::new().with("in/other.zip", zip(&members));
        for (path, cause) in [("in/other.zip", "nothing to check in this zip"), ("in", "in this folder")] {
            let run = check(&project, path);
            assert!(run.status == 2 && run.stderr.contains(cause), "{run:?}");
        }
        project.write("in/a.stp", valid());
        assert_eq!(fates(&check(&project, "in")), ["passed in/a.stp", "over in/other.zip"]);
        project.write("in/b.stpZ", zip(&members));
        assert_ne!(check(&project, "in").status, 0, "its name promises a data set");
    }
}

#[test]
fn the_limits_hold_for_an_archive_as_a_whole() {
    let large = stored("a.stp.gz", gzip(&vec![b' '; 1 << 20]).repeat(40));
    let siblings = zip(&[large.clone(), large.clone()]);
    let cousins = zip(&vec![stored("in.zip", zip(&[large])); 2]);
    let stated = zip(&vec![Member { size: 40 << 20, ..stored("a.stp", "") }; 2]);
    let many = zip(&vec![stored("in.zip", zip(&vec![stored("a.txt", ""); 60_000])); 2]);
    let size = "unpacked size limit";
    for (bomb, limit) in [(siblings, size), (cousins, size), (stated, size), (many, "member limit")] {
        let run = check_one("x.zip", bomb);
        assert!(run.stderr.contains(limit), "{run:?}");
        assert_eq!(fates(&run), ["unchecked x.zip"]);
    }
}

#[test]
fn hostile_and_repeated_names_lose_no_member() {
    let long = format!("{}.stp", "é".repeat(20_000));
    let names =
        ["a.stp", "a.stp", "./a.stp", "../a.stp", "/b.stp", "..\\c.stp", "d/../a.stp", "\x1b[2J\n\0.stp", &long];
    let project = Project::new().with("x.zip", zip(&names.map(|name| stored(name, faulty()))));
    let found = fates(&check(&project, "x.zip"));
    assert_eq!(found.len(), names.len());
    for name in ["a.stp", "a.stp (2)", "./a.stp (3)", "../a.stp", "/b.stp", "..\\c.stp", "\x1b[2J\n\0.stp"] {
        assert!(found.contains(&format!("failed x.zip/{name}")), "{name}: {found:?}");
    }
    assert!(!project.run(&["check", "x.zip"]).transcript().contains(['\x1b', '\0']));
    assert_eq!(project.run(&["check", "x.zip", "--write-baseline", "known.json"]).status, 0);
    assert_eq!(project.read("known.json").matches("\"path\":\"x.zip/").count(), names.len());
}

#[test]
fn a_member_that_cannot_be_read_says_why_and_costs_no_other() {
    let members = [
        Member { crc: 1, ..deflated("damaged.stp", valid()) },
        Member { flags: 1, ..stored("secret.stp", valid()) },
        Member { method: 12, ..stored("bzip2.stp", valid()) },
        Member { method: 6, ..stored("old.stp", valid()) },
        stored("xz.stp", b"\xfd7zXZ\0"),
        stored("sound.stp", valid()),
        stored("readme.txt", ""),
    ];
    let project = Project::new().with("x.zip", zip(&members));
    insta::assert_snapshot!(project.run(&["check", "x.zip", "--format", "concise"]).transcript());
}

#[test]
fn a_directory_that_leaves_members_out_is_damage() {
    let sound = zip(&[stored("a.stp", valid())]);
    let joined = [delivery(), sound.clone()].concat();
    let mut cut_short = zip(&[stored("a.zip", &sound), stored("b.stp", faulty())]);
    cut_short.truncate(sound.len() + 60);
    let mut miscounted = zip(&[stored("a.stp", valid()), stored("b.stp", faulty())]);
    let end = miscounted.len();
    miscounted[end - 14..end - 10].copy_from_slice(&[1, 0, 1, 0]);
    for bytes in [joined, cut_short, miscounted] {
        let run = check_one("x.zip", bytes);
        assert!(run.status == 1 && run.stdout.contains("damaged"), "{run:?}");
    }
}

#[test]
fn a_part_of_a_split_zip_is_not_called_faulty() {
    let whole = [&b"PK\x07\x08"[..], &delivery()].concat();
    let (first, last) = whole.split_at(100);
    let mut last = last.to_vec();
    let part_number = last.len() - 18;
    last[part_number] = 1;
    for part in [first.to_vec(), last] {
        let run = check_one("x.zip", part);
        assert!(run.status == 2 && run.stderr.contains("split zip"), "{run:?}");
    }
}

#[test]
fn deflate64_is_read() {
    let text = faulty();
    let length = text.len() as u16;
    let stored_block = [&[0][..], &length.to_le_bytes(), &(!length).to_le_bytes(), &text].concat();
    // The last block repeats the line end 1,003 times, a length that plain Deflate cannot write. From the lowest bit:
    // the block's header, the code 285, its 16 extra bits, and zeros for the distance and the end.
    let repeat: u64 = 0b011 | 0b1010_0011 << 3 | 1000 << 11;
    let packed = [&stored_block[..], &repeat.to_le_bytes()[..5]].concat();
    let member = Member { method: 9, packed, ..stored("a.stp", [text, vec![b'\n'; 1003]].concat()) };
    assert_eq!(check_one("x.zip", zip(&[member])).codes(), ["syntax/duplicate-id"]);
}

#[test]
fn gzip_is_read_through_its_members_and_its_padding() {
    let text = faulty();
    let (first, second) = text.split_at(100);
    let padded = [gzip(first), vec![0; 7], gzip(second), vec![0; 512]].concat();
    assert_eq!(check_one("a.stp.gz", padded.clone()).codes(), ["syntax/duplicate-id"]);
    assert_eq!(check_one("a.stp.gz", [padded, b"more".into()].concat()).codes(), ["syntax/invalid"]);
}

#[test]
fn the_configuration_excludes_members() {
    let project = Project::new().with("x.zip", delivery()).with("plcs.toml", "exclude = ['sub/']");
    let run = check(&project, "x.zip");
    assert_eq!((run.status, &run.json()["summary"]["excluded"]), (0, &json!(1)));
}

#[test]
fn a_baseline_holds_for_members_from_any_working_directory() {
    let project = Project::new().with("in/x.zip", delivery()).with("other/a.stp", valid());
    assert_eq!(project.run(&["check", "in", "--write-baseline", "known.json"]).status, 0);
    let counts = |path| {
        let run = run_in(&project.path("other"), &["check", path, "--baseline", "../known.json", "-f", "json"], b"");
        let summary = &run.json()["summary"];
        json!([run.status, summary["baselined"], summary["stale_baseline"]])
    };
    assert_eq!(counts("../in/x.zip"), json!([0, 1, 0]));
    assert_eq!(counts("a.stp"), json!([0, 0, 0]), "nothing is known of a zip that was not opened");
    project.write("in/x.zip", zip(&[stored("a.stp", valid()), stored("c.stp", faulty())]));
    assert_eq!(counts("../in"), json!([1, 0, 1]));
    std::fs::remove_file(project.path("in/x.zip")).unwrap();
    assert_eq!(counts("a.stp"), json!([0, 0, 1]));
}

#[test]
fn a_baseline_knows_a_root_file_by_the_name_of_its_zip() {
    let root = stored("ISO-10303.p21", faulty());
    let project = Project::new().with("x.stpZ", zip(std::slice::from_ref(&root)));
    project.run(&["check", "x.stpZ", "--write-baseline", "known.json"]);
    project.write("x.stpZ", zip(&[root, stored("more.stp", valid())]));
    assert_eq!(project.run(&["check", "x.stpZ", "--baseline", "known.json"]).status, 0);
}

#[test]
fn a_command_that_takes_one_data_set_refuses_a_zip_of_several() {
    let project = Project::new()
        .with("one.zip", zip(&[stored("a.stp", valid())]))
        .with("rooted.zip", zip(&[stored("ISO-10303.p21", valid()), stored("more.stp", "")]))
        .with("several.zip", delivery())
        .with("a.calls", "");
    assert_eq!(project.run(&["list", "one.zip"]).status, 0);
    assert_eq!(project.run(&["list", "rooted.zip"]).status, 0);
    for args in
        [&["list", "several.zip"][..], &["expand", "several.zip"], &["check", "a.calls", "--base", "several.zip"]]
    {
        let run = project.run(args);
        assert!(run.status == 2 && run.stderr.contains("holds 3 files"), "{run:?}");
    }
}

#[test]
fn the_number_of_threads_changes_no_byte_of_the_report_on_a_zip() {
    let members: Vec<_> = (0..30).map(|number| deflated(&format!("{}.stp", number % 7), faulty())).collect();
    let project = Project::new().with("x.zip", zip(&members));
    let run = |jobs| project.run(&["check", "x.zip", "--format", "json", "--jobs", jobs]);
    assert_eq!(run("1").codes().len(), 30);
    assert_eq!(run("1"), run("7"));
}

#[test]
fn no_damage_to_a_zip_hides_a_faulty_member_in_silence() {
    let checker = Checker::builder().build().unwrap();
    proptest!(seeded(600), |(at: Index, byte: u8)| {
        let mut bytes = delivery();
        *at.get_mut(&mut bytes) = byte;
        let report = checker.check_bytes("x.zip", bytes);
        prop_assert!(report.unchecked.iter().all(|error| !error.message().contains("of its own")), "{report:?}");
        // A damaged name may make a member another kind of file, which is then named.
        prop_assert!(report.verdict() != Verdict::Passed || report.passed_over > 1, "{report:?}");
    });
}
