//! `plcs fix`: what it changes, what it keeps, and where it writes.

use std::fs;
use std::io::{Cursor, Read, Write};

use insta::assert_snapshot;

use crate::archives::{stored, zip};
use crate::plcs_data::Data;
use crate::support::{Project, exchange_file, plcs, text_of};

const SOUND: &str = "#1=ORGANIZATION('K1','Depot');\n#2=ORGANIZATION('K2','Yard');";
const WITHOUT_SEMICOLON: &str = "#1=ORGANIZATION('K1','Depot')\n#2=ORGANIZATION('K2','Yard');";

/// The bytes after `plcs fix`, which must leave nothing to report.
fn fixed(bytes: impl AsRef<[u8]>, options: &[&str]) -> Vec<u8> {
    let project = Project::new().with("a", bytes);
    let run = project.run(&[&["fix", "a", "--deny-warnings"], options].concat());
    assert_eq!(run.status, 0, "{}", run.transcript());
    fs::read(project.path("a")).unwrap()
}

fn fixed_text(text: &str, options: &[&str]) -> String {
    String::from_utf8(fixed(text, options)).unwrap()
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(unit).collect()
}

#[test]
fn a_supplier_sees_what_can_be_repaired_and_what_is_left() {
    let march =
        text_of("examples/march.stp").replacen("ENDSEC;\nEND", "#900=person('Müller',$,$,$,$)\nENDSEC;\nEND", 1);
    let project = Project::new().with("march.stp", &march);
    let steps = [
        &["check", "march.stp", "-f", "concise"][..],
        &["fix", "march.stp", "--unsafe-fixes", "--diff", "-f", "concise"],
        &["fix", "march.stp", "-f", "concise"],
        &["fix", "march.stp", "--unsafe-fixes", "-f", "concise"],
        &["fix", "march.stp", "--unsafe-fixes", "-f", "concise"],
    ];
    let transcripts = steps.map(|args| {
        let run = project.run(args);
        assert!(!args.contains(&"--diff") || project.read("march.stp") == march);
        format!("$ plcs {}\n{}\n", args.join(" "), run.transcript())
    });
    assert_snapshot!(transcripts.join("\n"));
}

#[test]
fn each_nonconforming_form_becomes_its_twin() {
    let twins = [
        (
            "#1=organization('a','b');\n#2=Time_Offset(0,$,.exact.);\n#3=organization('c','d');",
            "#1=ORGANIZATION('a','b');\n#2=TIME_OFFSET(0,$,.EXACT.);\n#3=ORGANIZATION('c','d');",
        ),
        (
            "#1=TIME_OFFSET(0,$,.EXACT.);\n#2=LOCAL_TIME(1,2,.5,#1);\n#3=LOCAL_TIME(1,2,1e1,#1);",
            "#1=TIME_OFFSET(0,$,.EXACT.);\n#2=LOCAL_TIME(1,2,0.5,#1);\n#3=LOCAL_TIME(1,2,1.E1,#1);",
        ),
        (
            "#1=TIME_OFFSET(0,$,.EXACT.);\n#2=LOCAL_TIME(1,2,3,#1);\n#3=LOCAL_TIME(1,2,4,#1);",
            "#1=TIME_OFFSET(0,$,.EXACT.);\n#2=LOCAL_TIME(1,2,3.,#1);\n#3=LOCAL_TIME(1,2,4.,#1);",
        ),
        (
            "#0=TIME_OFFSET(0,$,.EXACT.);\n#7=LOCAL_TIME(1,2,$,#00);",
            "#8=TIME_OFFSET(0,$,.EXACT.);\n#7=LOCAL_TIME(1,2,$,#8);",
        ),
        (r"#1=ORGANIZATION('C:\logs\new','\X2\00F\X0\');", r"#1=ORGANIZATION('C:\\logs\\new','\\X2\\00F\\X0\\');"),
        (
            r"#1=ORGANIZATION('C:\Nürnberg','a	b');/* ß */",
            r"#1=ORGANIZATION('C:\\N\X2\00FC\X0\rnberg','a\X2\0009\X0\b');/* \X2\00DF\X0\ */",
        ),
        ("#1=ORGANIZATION(‘Pilot’s’,'Pilot's');;", "#1=ORGANIZATION('Pilot''s','Pilot''s');"),
    ];
    for (lax, twin) in twins {
        assert_eq!(fixed_text(&exchange_file(lax), &[]), exchange_file(twin));
    }
    let twin = exchange_file(SOUND);
    assert_eq!(fixed_text(&format!("{twin}\0\0\x1a"), &[]), twin);
    assert_eq!(fixed_text(&format!("\u{feff}{twin}"), &[]), twin);
}

#[test]
fn a_header_is_completed_and_says_no_more_than_it_did() {
    let file = exchange_file(SOUND);
    let name = "FILE_NAME('test.stp','2024-03-01T09:00:00',(''),(''),'','','');\n";
    let schema = "FILE_SCHEMA(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));\n";
    let blank = file.replace(name, "FILE_NAME('','',(''),(''),'','','');\n");
    for lax in [
        file.replace(schema, ""),
        file.replace("HEADER;\n", ""),
        file.replace("ISO-10303-21;\nH", "ISO-10303-21\nH"),
        file.replace("'','','');", "'','','')"),
        file.replace("(''),(''),'','',''", "$,'',$,''"),
        file.replace("'','','');", "'','','',$,'');"),
        file.replace(&format!("{name}{schema}"), &format!("{schema}{name}")),
        file.replace("(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'))", "((''))"),
    ] {
        assert_eq!(fixed_text(&lax, &[]), file, "{lax}");
    }
    for lax in [file.replace(name, ""), format!("{SOUND}\n"), format!("DATA;\n{SOUND}\nENDSEC;\n")] {
        assert_eq!(fixed_text(&lax, &[]), blank, "{lax}");
    }
}

#[test]
fn an_encoding_is_changed_only_where_it_is_the_fault() {
    let umlaut = exchange_file("#1=ORGANIZATION('K1','Müller');");
    let narrow = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<u8>>();
    let escaped = umlaut.replace('ü', r"\X2\00FC\X0\").into_bytes();
    assert_eq!(fixed(narrow(&umlaut), &["--unsafe-fixes"]), escaped);
    assert_eq!(fixed(utf16(&umlaut, u16::to_le_bytes), &[]), escaped);
    let edition_3 = umlaut.replace("'2;1'", "'4;1'");
    assert_eq!(fixed(narrow(&edition_3), &["--unsafe-fixes"]), edition_3.as_bytes());

    let call = "/representing_organization(org_id='Müller' org_id_class_name='Organization name')/\r\n";
    let proper = call.replace("' org", "', org").replace("n name", "n_name");
    assert_eq!(fixed(narrow(call), &[]), narrow(&proper));
    assert_eq!(fixed(utf16(call, u16::to_be_bytes), &[]), utf16(&proper, u16::to_be_bytes));
    let mixed = |text: &str| [b"-- \xfc and \xc3\xa9\n", text.as_bytes()].concat();
    assert_eq!(fixed(mixed(call), &[]), mixed(&proper));

    let xml = text_of("examples/usage.xml").replace("Northfield", "Müller");
    let (latin, offset) = (xml.replace("UTF-8", "ISO-8859-1"), |xml: &str| xml.replace("11:05:00Z", "12:05:00+01:00"));
    assert_eq!(fixed(narrow(&offset(&latin)), &[]), narrow(&latin));
    assert_eq!(fixed(narrow(&offset(&xml)), &["--unsafe-fixes"]), xml.as_bytes());
    assert_eq!(fixed_text(&xml.replace("UTF-8", "UTF-16"), &[]), xml);
}

#[test]
fn xml_and_calls_become_their_twins() {
    let xml = text_of("examples/usage.xml");
    let (declaration, body) = xml.split_once('\n').unwrap();
    for (lax, twin) in [
        (format!("{xml}<!-- a -- b --- c --><!-- -- -->\0"), format!("{xml}<!-- a - - b - - - c --><!-- - - -->")),
        (format!("<!-- c -->{declaration}{body}"), format!("{declaration}\n<!-- c -->{body}")),
        (xml.replace("version=\"1.0\" ", ""), xml.clone()),
        (xml.replace("<?xml", "<?XML"), xml.clone()),
    ] {
        assert_eq!(fixed_text(&lax, &[]), twin);
    }
    let calls = "@S-001 /representing_organization(org_id='O''Neill', org_id_class_name='Organization_name')/\n";
    for lax in [
        calls.replace("'O''Neill'", "‘O’’Neill’").replace("'Organization_name'", "“Organization_name”"),
        calls.replace("'O''Neill'", "\"O'Neill\"").replace("'Organization_name'", "Organization_name"),
        calls.replace("''", "'").replace(")/", ")"),
    ] {
        assert_eq!(fixed_text(&lax, &[]), calls);
    }
}

#[test]
fn an_unsafe_repair_is_made_only_when_asked_for() {
    let guesses = [
        ("#1=STATE_ROLE('Bay 4, north,$);", "#1=STATE_ROLE('Bay 4, north',$);"),
        ("#1=ORGANIZATION('K1,'Depot');", "#1=ORGANIZATION('K1','Depot');"),
        ("#1=ORGANIZATION('K1' 'Depot';", "#1=ORGANIZATION('K1' 'Depot';"),
        ("#1=ORGANIZATION('K1' 'Depot');", "#1=ORGANIZATION('K1', 'Depot');"),
        ("#1=ORGANIZATION(\"K1\",'Depot');", "#1=ORGANIZATION('K1','Depot');"),
        ("#1=STATE_ROLE('a',$;", "#1=STATE_ROLE('a',$);"),
        ("#1=STATE_ROLE($,*);", "#1=STATE_ROLE('/IGNORE',$);"),
        ("#1=TIME_OFFSET('0','','exact');", "#1=TIME_OFFSET(0,$,.EXACT.);"),
        ("#1=ORGANISATION(1042,('Depot'));", "#1=ORGANIZATION('1042','Depot');"),
        (
            "#1=STATE_ROLE('a',$);\n#2=IDENTIFICATION_ASSIGNMENT($,'r',$,#1);",
            "#1=STATE_ROLE('a',$);\n#2=IDENTIFICATION_ASSIGNMENT($,'r',$,#1);",
        ),
    ];
    for (faulty, meant) in guesses {
        let project = Project::new().with("a.stp", exchange_file(faulty));
        assert_eq!(project.run(&["fix", "a.stp"]).status, 1);
        assert_eq!(project.read("a.stp"), exchange_file(faulty));
        assert_eq!(project.run(&["fix", "a.stp", "--unsafe-fixes"]).status, i32::from(faulty == meant), "{faulty}");
        assert_eq!(project.read("a.stp"), exchange_file(meant));
    }
}

#[test]
fn new_lines_take_the_line_end_of_the_file() {
    let mut data = Data::default();
    let activity = data.nameless_activity();
    data.identifier(&activity, "A-1", "Part_name");
    for end in ["\r\n", "\r"] {
        let repaired = fixed_text(&data.text().replace('\n', end), &["--unsafe-fixes"]);
        assert_eq!(repaired, fixed_text(&data.text(), &["--unsafe-fixes"]).replace('\n', end));
    }
}

#[test]
fn an_allowed_finding_is_not_repaired() {
    let lax = exchange_file(&WITHOUT_SEMICOLON.to_lowercase());
    assert_eq!(fixed_text(&lax, &["--allow", "syntax/nonconforming"]), exchange_file(&SOUND.to_lowercase()));
}

#[test]
fn the_packing_is_kept() {
    let (faulty, sound) = (exchange_file(WITHOUT_SEMICOLON), exchange_file(SOUND));
    let mut packer = flate2::GzBuilder::new().filename("b.stp").mtime(7).write(Vec::new(), Default::default());
    packer.write_all(faulty.as_bytes()).unwrap();
    let gzipped = packer.finish().unwrap();
    let members = [
        stored("notes.txt", &faulty),
        stored("in/", ""),
        stored("in/a.stp", &faulty),
        stored("b.stp.gz", &gzipped),
        stored("c.zip", zip(&[stored("c.stp", &faulty)])),
    ];
    let unzip = |bytes: Vec<u8>| {
        let mut archive = ::zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let count = archive.len();
        let member = |index| {
            let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
            file.read_to_end(&mut content).unwrap();
            (file.name().unwrap().into_owned(), content)
        };
        (0..count).map(member).collect::<Vec<_>>()
    };
    let repaired = unzip(fixed(zip(&members), &[]));
    let names: Vec<&str> = repaired.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!(names, ["notes.txt", "in/", "in/a.stp", "b.stp.gz", "c.zip"]);
    assert_eq!([&repaired[0].1[..], &repaired[2].1], [faulty.as_bytes(), sound.as_bytes()]);
    let (mut unpacker, mut text) = (flate2::read::GzDecoder::new(&repaired[3].1[..]), String::new());
    unpacker.read_to_string(&mut text).unwrap();
    let header = unpacker.header().unwrap();
    assert_eq!((text, header.filename(), header.mtime()), (sound.clone(), Some(&b"b.stp"[..]), 7));
    assert_eq!(unzip(repaired[4].1.clone()), [("c.stp".to_owned(), sound.into_bytes())]);

    let twice = zip(&[stored("a.stp", &faulty), stored("a.stp", &faulty)]);
    let project = Project::new().with("a.zip", &twice);
    let run = project.run(&["fix", "a.zip"]);
    assert!(run.status == 2 && run.stderr.contains("two of its files have one name"), "{run:?}");
    assert_eq!(fs::read(project.path("a.zip")).unwrap(), twice);
}

#[test]
fn the_result_can_go_elsewhere() {
    let (faulty, sound) = (exchange_file(WITHOUT_SEMICOLON), exchange_file(SOUND));
    let project = Project::new().with("a.stp", &faulty).with("sound.stp", &sound);
    let run = project.run(&["fix", "a.stp", "-o", "b.stp", "-f", "json"]);
    assert_eq!((run.status, &run.json()["files"][0]["path"]), (0, &"b.stp".into()));
    assert_eq!(project.run(&["fix", "sound.stp", "-o", "copy.stp"]).status, 0);
    assert_eq!([project.read("a.stp"), project.read("b.stp"), project.read("copy.stp")], [&*faulty, &sound, &sound]);

    for run in [project.pipe(&["fix", "-"], &faulty), project.run(&["fix", "a.stp", "-o", "-"])] {
        assert!(run.status == 0 && run.stdout == sound && run.stderr.contains("Passed"), "{run:?}");
    }
    for wrong in [
        &["a.stp", "sound.stp", "-o", "c.stp"][..],
        &[".", "-o", "c.stp"],
        &["a.stp", "-"],
        &["gone.stp", "-o", "c.stp"],
    ] {
        assert_eq!(project.run(&[&["fix"], wrong].concat()).status, 2, "{wrong:?}");
    }
    assert!(!project.path("c.stp").exists() && project.read("a.stp") == faulty);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept_and_a_sound_file_is_not_touched() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let project =
        Project::new().with("real/a.stp", exchange_file(WITHOUT_SEMICOLON)).with("in/b.stp", exchange_file(SOUND));
    fs::set_permissions(project.path("real/a.stp"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("../real/a.stp", project.path("in/a.stp")).unwrap();
    let inode = || project.path("in/b.stp").metadata().unwrap().ino();
    let before = inode();
    assert_eq!(project.run(&["fix", "in"]).status, 0);
    assert_eq!(project.read("real/a.stp"), exchange_file(SOUND));
    assert_eq!(project.path("real/a.stp").metadata().unwrap().mode() & 0o777, 0o640);
    assert!(project.path("in/a.stp").is_symlink() && inode() == before);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_file_whole() {
    let faulty = exchange_file(&format!("{WITHOUT_SEMICOLON}/* {} */", "x".repeat(100_000)));
    let project = Project::new().with("in/a.stp", &faulty);
    let program = plcs(&project.path("")).get_program().to_owned();
    let mut limited = std::process::Command::new("sh");
    limited.current_dir(project.path("")).args(["-c", "trap '' XFSZ; ulimit -f 16; exec \"$0\" fix in"]).arg(program);
    let output = limited.output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("cannot be written"));
    assert_eq!((project.read("in/a.stp"), fs::read_dir(project.path("in")).unwrap().count()), (faulty, 1));
}

#[test]
fn a_read_only_file_is_left_alone_and_the_others_are_repaired() {
    let faulty = exchange_file(WITHOUT_SEMICOLON);
    let project = Project::new().with("a.stp", &faulty).with("b.stp", &faulty);
    let mut permissions = fs::metadata(project.path("a.stp")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(project.path("a.stp"), permissions).unwrap();
    for args in [&["a.stp", "b.stp"][..], &["a.stp", "--force"], &["a.stp", "-o", "a.stp"], &["b.stp", "-o", "a.stp"]] {
        let run = project.run(&[&["fix"], args].concat());
        assert!(run.status == 2 && run.stderr.contains("read-only"), "{run:?}");
        assert_eq!(project.read("a.stp"), faulty);
    }
    assert_eq!(project.read("b.stp"), exchange_file(SOUND));
    assert_eq!(project.run(&["fix", "a.stp", "-o", "c.stp"]).status, 0);
}

#[cfg(target_os = "linux")]
#[test]
fn extended_attributes_are_kept() {
    let project = Project::new().with("a.stp", exchange_file(WITHOUT_SEMICOLON));
    xattr::set(project.path("a.stp"), "user.origin", b"depot").expect("the temporary folder must take attributes");
    assert_eq!(project.run(&["fix", "a.stp"]).status, 0);
    assert_eq!(project.read("a.stp"), exchange_file(SOUND));
    assert_eq!(xattr::get(project.path("a.stp"), "user.origin").unwrap().unwrap(), b"depot");
}

#[cfg(unix)]
#[test]
fn a_file_that_is_saved_during_the_run_is_left_alone() {
    let project = Project::new().with("a.stp", exchange_file(WITHOUT_SEMICOLON));
    assert!(std::process::Command::new("mkfifo").arg(project.path("b.stp")).status().unwrap().success());
    let child = plcs(&project.path("")).args(["fix", "a.stp", "b.stp"]).spawn().unwrap();
    // The pipe opens once the run has come past the first file, and holds the run until it is closed.
    let mut pipe = fs::File::options().write(true).open(project.path("b.stp")).unwrap();
    let edited = exchange_file(&WITHOUT_SEMICOLON.replace("Yard", "Shipyard"));
    project.write("a.stp", &edited);
    pipe.write_all(exchange_file(SOUND).as_bytes()).unwrap();
    drop(pipe);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("has changed since it was read"), "{output:?}");
    assert_eq!(project.read("a.stp"), edited);
}
