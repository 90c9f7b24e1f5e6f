//! The options of `expand` that choose what is sent, and the findings as a table.

use calamine::{Reader, Xlsx};
use serde_json::json;

use crate::logs::{FULL_JOB, fields, logbook};
use crate::support::{Project, Run, text_of};

const HEADER: &str = "id,owner,product,method,start,end\n";

fn row(id: &str, product: &str, end: &str) -> String {
    format!("{id},Depot,{product},Flight,2024-03-04T09:30Z,2024-03-04T{end}Z\n")
}

fn run(project: &Project, line: &str) -> Run {
    project.run(&line.split(' ').collect::<Vec<_>>())
}

#[test]
fn a_log_that_only_grows_gives_each_months_file() {
    let project = logbook();
    std::fs::create_dir(project.path("sent")).unwrap();
    assert_eq!(run(&project, "expand logbook.csv -o sent/march.stp").status, 0);
    let nothing = run(&project, "expand logbook.csv --previous sent --only-new -o april.stp");
    assert!(
        nothing.status == 0 && nothing.stderr.contains("nothing new") && !project.path("april.stp").exists(),
        "{nothing:?}"
    );

    let grown = project.read("logbook.csv").replace("Total,,", "2024-04-02,ZK102,Ferry,08:00,09:00,1,89.1,\nTotal,,");
    project.write("logbook.csv", &grown);
    insta::assert_snapshot!(run(&project, "expand logbook.csv --previous sent --only-new -o april.stp").transcript());
    let export = run(&project, "export april.stp");
    assert_eq!(fields(&export, "usage", &["id"]), json!([["ZK102-2024-04-02-1"]]));
    assert_eq!(fields(&export, "readings", &["value"]), json!([[89.1]]));
    assert!(!project.read("april.stp").contains("ZK101"));
    assert_eq!(run(&project, "check april.stp --previous sent -f json").codes(), [""; 0]);

    project.write("logbook.csv", grown.replace("10:48", "10:58"));
    project.write("plcs.toml", format!("previous = ['sent']\n{}", project.read("plcs.toml")));
    let changed = run(&project, "expand logbook.csv --only-new -o may.stp");
    assert!(changed.status == 1 && changed.stderr.contains("delivery/changed") && !project.path("may.stp").exists());
}

#[test]
fn calls_that_were_sent_are_left_out_too() {
    let project = Project::new().with("a.calls", text_of("examples/valid.calls"));
    run(&project, "expand a.calls -o sent.stp");
    project.write("b.calls", project.read("a.calls").replace("SORTIE-18", "SORTIE-19"));
    assert_eq!(run(&project, "expand b.calls --previous sent.stp --only-new -o b.stp").status, 0);
    let export = run(&project, "export b.stp");
    assert_eq!(
        [fields(&export, "usage", &["id"]), fields(&export, "work", &["id"])],
        [json!([["SORTIE-19"]]), json!([])]
    );
}

#[test]
fn a_partial_file_has_the_sound_records_and_names_the_others() {
    let rows = [
        ("S-1", "P1", "10:00"),
        ("S-2", "P2", "08:00"),
        ("S-1", "P3", "11:00"),
        ("S-4", "P1", "soon"),
        ("S-5", "", "10:00"),
        ("S-6", "P1", "12:00"),
    ];
    let project = Project::new().with("a.csv", HEADER.to_owned() + &rows.map(|(a, b, c)| row(a, b, c)).concat());
    let partial = run(&project, "expand a.csv --partial -o a.stp");
    assert!(partial.status == 1 && partial.stderr.contains("Left out: 'S-2', 'S-1', 'S-4'"), "{partial:?}");
    assert_eq!(
        fields(&run(&project, "export a.stp"), "usage", &["id", "product"]),
        json!([["S-1", "P1"], ["S-6", "P1"]])
    );
    assert_eq!(run(&project, "check a.stp -f json").codes(), [""; 0]);
}

#[test]
fn a_message_holds_the_records_and_its_marking() {
    let project = Project::new().with("a.csv", FULL_JOB);
    assert_eq!(run(&project, "expand a.csv --message MSG-3 --marking OFFICIAL -o a.stp").status, 0);
    let check = run(&project, "check a.stp --profile dexlib -f json");
    assert_eq!((check.codes().len(), &check.json()["files"][0]["templates"]["representing_message"]), (0, &json!(1)));
    let text = project.read("a.stp");
    assert_eq!(
        [text.matches("=CONTENT_ITEM_SELECTED(").count(), text.matches("=SECURITY_CLASSIFICATION('OFFICIAL'").count()],
        [2, 1]
    );
}

#[test]
fn the_findings_go_to_a_marked_workbook_or_to_csv() {
    let project =
        Project::new().with("log.csv", [HEADER, &row("=S-1", "P1", "10:00"), &row("=S-2", "", "10:00")].concat());
    for _ in 0..2 {
        assert_eq!(run(&project, "check . -o findings.xlsx -o findings.csv").status, 1);
    }
    insta::assert_snapshot!(project.read("findings.csv"));
    let mut book: Xlsx<_> = calamine::open_workbook(project.path("findings.xlsx")).unwrap();
    assert_eq!(book.sheet_names(), ["Findings", "log.csv"]);
    assert_eq!(book.worksheet_range("log.csv").unwrap().get_value((2, 0)).unwrap(), "=S-2");
    let mut zip = zip::ZipArchive::new(std::fs::File::open(project.path("findings.xlsx")).unwrap()).unwrap();
    let mut part = |name: &str| std::io::read_to_string(zip.by_name(name).unwrap()).unwrap();
    assert!(part("xl/worksheets/sheet1.xml").contains("location=\"'log.csv'!C3\""));
    assert!(part("xl/worksheets/sheet2.xml").contains("<c r=\"C3\" s="));
    assert!(part("xl/comments1.xml").contains("has no product"));
}

#[test]
fn rows_that_share_a_product_are_left_out_one_by_one() {
    let rows = [row("S-1", "P1", "10:00"), row("S-2", "P1", "9x"), row("S-3", "P1", "10:00")];
    let project = Project::new().with("sent.csv", [HEADER, &rows[0]].concat());
    project.write("new.csv", [HEADER, &rows[0], &rows[2]].concat());
    project.write("faulty.csv", [HEADER, &rows.concat()].concat());
    let ids = |command: &str| {
        run(&project, &format!("expand {command} -o out.stp"));
        fields(&run(&project, "export out.stp"), "usage", &["id"])
    };
    assert_eq!(ids("faulty.csv --partial"), json!([["S-1"], ["S-3"]]));
    assert_eq!(ids("new.csv --previous sent.csv --only-new"), json!([["S-3"]]));
}

#[test]
fn a_message_holds_readings_by_their_product() {
    let project = logbook();
    assert_eq!(run(&project, "expand logbook.csv --message M-1 -o a.stp").status, 0);
    assert_eq!(run(&project, "check a.stp --profile dexlib -f json").codes(), [""; 0]);
}
