//! Texts that are not in Unicode: the guess at their encoding, the settings that name it, and their repairs.

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, ISO_2022_JP, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
    WINDOWS_1253, WINDOWS_1254,
};
use plcs_validator::Checker;

use crate::plcs_data::{NONE, findings};
use crate::support::{Project, exchange_file, text_of};

const RUSSIAN: &str = "Северный аэроклуб";

fn table(owner: &str) -> String {
    format!("id,owner,product,method,start\nS-1,{owner},SN-1,Training,2024-03-04T09:30Z\n")
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding.encode(text);
    assert!(!is_lossy, "{text}");
    bytes.into_owned()
}

#[test]
fn another_encoding_is_told_and_named() {
    for (owner, encoding, name) in [
        (RUSSIAN, WINDOWS_1251, "windows-1251"),
        (RUSSIAN, KOI8_R, "KOI8"),
        ("Αερολέσχη Αθηνών", WINDOWS_1253, "1253"),
        ("Wojskowe Zakłady Lotnicze Łódź", WINDOWS_1250, "1250"),
        ("Türk Havacılık ve Uzay Sanayii Bakım", WINDOWS_1254, "1254"),
        ("北日本航空ソフト整備株式会社", SHIFT_JIS, "Shift_JIS"),
        ("北日本航空ソフト整備株式会社", ISO_2022_JP, "ISO-2022-JP"),
        ("中国北方航空维修有限公司", GBK, "GBK"),
        ("中華航空維修股份有限公司", BIG5, "Big5"),
        ("대한항공 정비본부", EUC_KR, "EUC-KR"),
    ] {
        let project = Project::new().with("a.csv", encoded(&table(owner), encoding));
        let run = project.run(&["check", "a.csv", "--format", "json"]);
        assert_eq!(run.codes(), ["table/assumed"], "{owner}");
        let found = &run.json()["diagnostics"][0];
        assert!(found["message"].as_str().unwrap().contains(name) && found["cell"] == "B2", "{found}");
        assert!(project.run(&["list", "a.csv"]).stdout.contains(owner), "{owner}");
    }
}

#[test]
fn a_few_accents_stay_western() {
    let owners = "Müller|Søren Ærø|Société Générale|Aviação São João|Peña Ibáñez|Hämeenlinnan Lentäjät|Crème|Città|\
                  Großröhrsdorf|O’Neill – Aero|Åre|Œuvre|à|É|Nº 5|20 °C|£5|10 m²|5 µm|Citroën|Þórður Guðmundsson|Maître|\
                  Açores|Jyväskylä|¿Qué?|Bjørn Håkon Næss|Hélène Lefèvre à Besançon|Niccolò Forlì è";
    let project = Project::new();
    for owner in owners.split('|') {
        let bytes = encoded(&table(owner), WINDOWS_1252);
        project.write("a.csv", &bytes);
        assert_eq!(findings(bytes), NONE, "{owner}");
    }
    assert!(project.run(&["list", "a.csv"]).stdout.contains("Niccolò Forlì è"));
}

#[test]
fn a_named_encoding_settles_it() {
    // One letter is too little for any guess.
    let bytes = encoded(&table("Club Я"), WINDOWS_1251);
    let section = "encoding = 'GBK'\n[[table]]\nfiles = 'a.csv'\nencoding = 'windows-1251'";
    for (config, flags) in
        [("encoding = 'GBK'", &["--encoding", "cp1251"][..]), ("encoding = 'windows-1251'", &[]), (section, &[])]
    {
        let project = Project::new().with("a.csv", &bytes).with("b.csv", table(RUSSIAN)).with("plcs.toml", config);
        let run = |args: &[&str]| project.run(&[args, flags].concat());
        assert_eq!(run(&["check", "a.csv", "--format", "json"]).codes(), NONE);
        assert!(run(&["list", "a.csv"]).stdout.contains("Club Я"), "{config}");
        assert!(run(&["summary", "a.csv"]).stdout.contains("Club Я"), "{config}");
        assert!(run(&["expand", "a.csv"]).stdout.contains(r"Club \X2\042F\X0\"), "{config}");
        assert!(config == section || run(&["list", "b.csv"]).stdout.contains(RUSSIAN), "{config}");
    }
    let codes = |name: &str| {
        let checker = Checker::builder().encoding(name).build().unwrap();
        let report = checker.check_bytes("a.csv", encoded(&table(RUSSIAN), WINDOWS_1251));
        report.diagnostics().map(|found| found.code.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(codes("windows-1251"), NONE);
    assert_eq!(codes("utf-8"), ["syntax/invalid"]);
    assert!(Checker::builder().encoding("klingon").build().is_err());
}

#[test]
fn calls_are_guessed_too_and_keep_their_bytes_in_a_repair() {
    let call = format!("/representing_organization(org_id='{RUSSIAN}', org_id_class_name='Organization_name')/\n");
    let project = Project::new().with("a.calls", encoded(&call.replace("', org", "' org"), WINDOWS_1251));
    project.run(&["fix", "a.calls"]);
    assert_eq!(std::fs::read(project.path("a.calls")).unwrap(), encoded(&call, WINDOWS_1251));
    let check = ["check", "a.calls", "--format", "json", "--encoding", "windows-1251"];
    assert_eq!(project.run(&check[..4]).codes(), ["syntax/nonconforming"]);
    assert_eq!(project.run(&check).codes(), NONE);
}

#[test]
fn no_safe_repair_rests_on_a_guess() {
    // The second byte of ソ is that of a backslash.
    for (name, encoding) in
        [("Müller", WINDOWS_1252), (RUSSIAN, WINDOWS_1251), ("ソフト整備", SHIFT_JIS), ("ソ", SHIFT_JIS)]
    {
        for level in ["'2;1'", "'4;1'"] {
            let proper = exchange_file(&format!("#1=ORGANIZATION('K1','{name}');")).replace("'2;1'", level);
            let project = Project::new().with("a.stp", encoded(&proper.replace("ORGANIZ", "organiz"), encoding));
            project.run(&["fix", "a.stp"]);
            assert_eq!(std::fs::read(project.path("a.stp")).unwrap(), encoded(&proper, encoding), "{name}");
        }
    }
    let xml = text_of("examples/usage.xml").replace("Northfield", RUSSIAN);
    let project = Project::new().with("a.xml", encoded(&xml, WINDOWS_1251));
    project.run(&["fix", "a.xml"]);
    assert_eq!(std::fs::read(project.path("a.xml")).unwrap(), encoded(&xml, WINDOWS_1251));
    project.run(&["fix", "a.xml", "--unsafe-fixes"]);
    assert_eq!(project.read("a.xml"), xml);
}

#[test]
fn a_name_too_short_for_the_detector_is_doubted_all_the_same() {
    for (owner, encoding) in [("ООО Авиа", WINDOWS_1251), ("ОАО Ил", WINDOWS_1251), ("三菱", SHIFT_JIS), ("东航", GBK)]
    {
        assert_eq!(findings(encoded(&table(owner), encoding)).len(), 1, "{owner}");
    }
}
