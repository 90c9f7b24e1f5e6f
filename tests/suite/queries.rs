//! Rules over many records, and the `fleet` profile.

use crate::support::Project;

const USAGE: &str = "owner,product,method,id,start,end,duration\n";
const READINGS: &str = "owner,product,unit,recorder,id,value,date\n";
const DAILY_LIMIT: &str = "-- plcs-rules 1
-- about: No product is used for over two hours in a day.
-- help: check that day's times
SELECT record, 'hours' AS field, product || ' flew ' || total || ' hours on ' || day AS message
FROM (SELECT *, sum(hours) OVER (PARTITION BY product, day) AS total FROM usage) WHERE total > 2";

fn sortie(id: &str, hour: u8) -> String {
    format!("Aero,SN-1,Sortie,{id},2024-03-04T{hour}:00Z,2024-03-04T{hour}:45Z,\n")
}

fn three_sorties() -> Project {
    Project::new()
        .with("pack/daily-limit.sql", DAILY_LIMIT)
        .with("a.csv", [USAGE, &sortie("S-1", 10), &sortie("S-2", 11)].concat())
        .with("b.csv", [USAGE, &sortie("S-3", 12)].concat())
}

#[test]
fn a_finding_is_at_the_cell_of_a_new_record() {
    let folder = three_sorties().with("pack/notes.sql", "SELECT 1");
    insta::assert_snapshot!(folder.run(&["check", "b.csv", "--previous", "a.csv", "--rules", "pack"]).transcript());
    insta::assert_snapshot!(folder.run(&["explain", "daily-limit", "--rules", "pack/daily-limit.sql"]).transcript());
}

#[test]
fn a_baseline_knows_a_finding_after_its_record_has_moved() {
    let folder = three_sorties().with("pack/none.sql", "-- plcs-rules 1\nSELECT 'always' AS message");
    folder.run(&["check", "a.csv", "b.csv", "--rules", "pack", "--write-baseline", "known.json"]);
    folder.write("b.csv", [USAGE, &sortie("S-4", 13), &sortie("S-3", 12)].concat());
    let run = folder.run(&["check", "a.csv", "b.csv", "--rules", "pack", "--baseline", "known.json", "-f", "concise"]);
    insta::assert_snapshot!(run.transcript());
}

#[test]
fn a_rule_that_cannot_be_run_is_not_passed() {
    let folder = three_sorties()
        .with("pack/period.sql", "-- plcs-rules 1\nSELECT :first_day AS message")
        .with("pack/huge.sql", "-- plcs-rules 1\nSELECT hex(zeroblob(16000000)) AS message")
        .with("pack/unknown.sql", "-- plcs-rules 1\nSELECT NULL AS message, 99 AS record")
        .with("pack/requests.tpl", "plcs-rules 1 tighten representing_work_request enforce end")
        .with("pack/requests.sql", "-- plcs-rules 1\nSELECT file AS message FROM representing_work_request");
    let allow = "template/constraint:daily-limit";
    let run = folder.run(&["check", "a.csv", "b.csv", "--rules", "pack", "--allow", allow, "-f", "concise"]);
    insta::assert_snapshot!(run.transcript());
}

#[test]
fn a_faulty_query_is_refused_with_its_line() {
    let faults = [
        ("DELETE FROM usage", "only read"),
        ("ATTACH 'other.db' AS other", "only read"),
        ("SELECT random() AS message", "random()"),
        ("SELECT date('now') AS message", "clock"),
        ("SELECT tail AS message FROM usage", "no such column"),
        ("SELECT id FROM usage", "`message`"),
        ("-- severity: grave\nSELECT 1 AS message", "severity"),
    ];
    for (sql, reason) in faults {
        let builder = plcs_validator::Checker::builder().file("rule.sql", format!("-- plcs-rules 1\n{sql}"));
        let error = builder.rules("rule.sql").build().err().unwrap().to_string();
        assert!(error.starts_with("rule.sql:2:") && error.contains(reason), "{error}");
    }
}

#[test]
fn each_rule_of_the_fleet_profile_finds_its_fault() {
    let usage = "Aero,SN-1,Sortie,S-1,2024-03-04T10:00Z,2024-03-04T11:00Z,1.1
Aero,SN-1,Sortie,S-2,2024-03-05T10:00Z,2024-03-05T11:00Z,1.2
Aero Ltd,SN-1,Sortie,S-3,2024-03-06T10:00Z,2024-03-06T11:00Z,
Aero,SN-1,Sortie,S-4,2024-03-20T10:00Z,2024-03-20T11:00Z,
";
    let readings = "Aero,SN-1,hour,Clerk,H-1,100,2024-03-01T08:00Z
Aero,SN-1,hour,Clerk,H-2,120,2024-03-10T08:00Z
Aero,SN-1,hour,Clerk,H-3,122,2024-03-30T08:00Z
Aero,SN-2,hour,Clerk,H-5,51,2024-03-30T08:00Z
Aero,SN-2,hour,Clerk,H-4,50,2024-03-30T08:00Z
";
    let folder = Project::new()
        .with("new/usage.csv", [USAGE, usage].concat())
        .with("new/readings.csv", [READINGS, readings].concat())
        .with("old.csv", [READINGS, "Aero,SN-3,hour,Clerk,H-0,7,2024-02-20T08:00Z\n"].concat());
    let args = ["check", "new", "--previous", "old.csv", "--period", "2024-03", "--profile", "fleet", "-f", "concise"];
    insta::assert_snapshot!(folder.run(&args).transcript());
}
