//! Logs as firms keep them: the keys of `[[table]]`, the spellings, the newer columns and `plcs init`.

use serde_json::{Value, json};

use crate::support::{Project, Run, in_repository, text_of};

pub const FULL_JOB: &str = "id,owner,product,method,work_order,start,duration,performer,labour_hours,removed,fitted,failure\n\
    J-1,Depot,ZK1,Change pumps,WO-1,2024-03-20T08:00Z,3:30,Fitter,7,P-12; P-11,P-31,Pressure low\n\
    J-2,Depot,ZK1,Inspect,WO-1,2024-03-21T08:00Z,,,,,,\n";

pub fn logbook() -> Project {
    let file = |name: &str| text_of(&format!("examples/logbook/{name}"));
    Project::new().with("logbook.csv", file("logbook.csv")).with("plcs.toml", file("plcs.toml"))
}

/// Some fields of each row of a kind, from an export.
pub fn fields(run: &Run, kind: &str, names: &[&str]) -> Value {
    let export = run.json();
    let row = |row: &Value| names.iter().map(|name| row[name].clone()).collect::<Value>();
    export[kind].as_array().unwrap().iter().map(row).collect()
}

fn mapped(keys: &str, log: &str) -> Project {
    let section =
        format!("zone = 'UTC'\n[[table]]\ntable = 'usage'\nvalues = {{ owner = 'O', method = 'M' }}\n{keys}\n");
    Project::new().with("plcs.toml", section).with("log.csv", log)
}

#[test]
fn a_logbook_gives_sorties_and_readings_and_counts_what_it_leaves_out() {
    let project = logbook();
    insta::assert_snapshot!(project.run(&["check", "logbook.csv"]).transcript());
    let export = project.run(&["export", "logbook.csv"]);
    let sorties = json!([
        ["ZK101-2024-03-04-1", "2024-03-04T10:48:00Z", 1.3],
        ["ZK101-2024-03-04-2", "2024-03-05T00:41:00Z", 1.5],
        ["ZK102-2024-03-21-1", "2024-03-21T14:54:00Z", 0.9]
    ]);
    assert_eq!(fields(&export, "usage", &["id", "end", "hours"]), sorties);
    assert_eq!(fields(&export, "readings", &["value"]), json!([[501.3], [502.8], [88.1]]));
}

#[test]
fn times_are_read_as_clerks_write_them() {
    let log = "Y,M,D,At\n2024,3,4,517\n2024,3,4,45\n2024,3,4,0045\n2024,3,4,15.17\n2024,2,29,2400\n2024,Dec,31,24:00\n";
    let project =
        mapped("columns = { start = ['Y', 'M', 'D', 'At'] }\nbuild = { id = '{n}', product = '{file}' }", log);
    let starts =
        ["03-04T05:17", "03-04T00:45", "03-04T00:45", "03-04T15:17", "03-01T00:00"].map(|it| format!("2024-{it}:00Z"));
    let wanted: Vec<Value> =
        starts.iter().map(String::as_str).chain(["2025-01-01T00:00:00Z"]).map(|it| json!([it, "log"])).collect();
    assert_eq!(fields(&project.run(&["export", "log.csv"]), "usage", &["start", "product"]), json!(wanted));

    let keys = "header = ['At', 'To']\ncolumns = { start = 'At', end = 'To' }\nformats = { start = '%y%j %H%M' }\n\
        build = { id = '{n}', product = 'P' }";
    let project = mapped(keys, "24060 0930,291200R FEB 24\n2024-03-04,\n");
    let export = project.run(&["export", "log.csv"]);
    assert_eq!(fields(&export, "usage", &["start", "end"])[0], json!(["2024-02-29T09:30:00Z", "2024-02-29T17:00:00Z"]));
    insta::assert_snapshot!(project.run(&["check", "log.csv"]).transcript());
}

#[test]
fn a_duration_has_many_spellings_and_a_fault_in_one_is_found() {
    let table = |durations: &[&str]| {
        let row = |(index, it): (usize, &&str)| format!("S-{index};O;P;M;2024-03-04T09:30Z;{it}\n");
        Project::new().with(
            "a.csv",
            "id;owner;product;method;start;duration\n".to_owned()
                + &durations.iter().enumerate().map(row).collect::<String>(),
        )
    };
    let sound = ["1.3", "1,3", "1:18", "01:18:00", "1h18", "1h 18m", "78 min", "PT1H18M", "1.3 h"];
    assert_eq!(fields(&table(&sound).run(&["export", "a.csv"]), "usage", &["hours"]), json!(vec![[1.3]; 9]));
    let codes = table(&["1:78", "-1", "long", "2024-03-04", "1:5"]).run(&["check", "a.csv", "-f", "json"]).codes();
    assert_eq!(codes, ["template/invalid-value"; 5]);
}

#[test]
fn a_fault_in_a_mapping_is_refused_with_its_line() {
    let refusal = |keys: &str| {
        let keys = format!("columns = {{ product = 'Tail', start = 'Date' }}\n{keys}");
        mapped(&keys, "Date,Tail,Kind\n2024-03-04,ZK1,Flight\n").run(&["check", "log.csv"]).transcript()
    };
    let faults = [
        "build = { id = '{Tial}-{n}' }",
        "build = { id = '{n' }",
        "build = { id = '{n}' }\nskip = { Knid = ['x'] }",
        "formats = { start = '%H%M' }",
        "replace = { metod = { a = 'b' } }",
    ];
    insta::assert_snapshot!(faults.map(refusal).join("\n"));
}

#[test]
fn a_released_section_reads_no_newer_column() {
    let project = mapped(
        "columns = { id = 'No', product = 'Tail', start = 'At' }",
        "No,Tail,At,Duration\n1,ZK1,2024-03-04 09:30,78\n",
    );
    assert_eq!(fields(&project.run(&["export", "log.csv"]), "usage", &["id", "hours"]), json!([["1", null]]));
}

#[test]
fn every_field_of_a_job_goes_through_an_exchange_file_and_a_workbook() {
    let project = Project::new().with("a.csv", FULL_JOB);
    for step in ["expand a.csv -o a.stp", "list a.stp -o b.xlsx", "list a.stp -o c.calls", "expand c.calls -o c.stp"] {
        let run = project.run(&step.split(' ').chain(["--quiet"]).collect::<Vec<_>>());
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{step}");
    }
    assert_eq!(project.run(&["check", "a.stp", "--profile", "dexlib", "-f", "json"]).codes(), [""; 0]);
    for file in ["a.csv", "a.stp", "b.xlsx", "c.stp"] {
        let export = project.run(&["export", file]);
        let names = ["hours", "performer", "labour_hours", "removed", "fitted", "failure"];
        assert_eq!(
            fields(&export, "work", &names)[0],
            json!([3.5, "Fitter", 7, "P-11; P-12", "P-31", "Pressure low"]),
            "{file}"
        );
        assert_eq!(export.json().as_object().unwrap().len(), 4, "{file}");
    }
}

#[test]
fn a_fault_in_a_full_job_is_one_finding() {
    let codes = |table: String| Project::new().with("a.csv", table).run(&["check", "a.csv", "-f", "json"]).codes();
    assert_eq!(codes(FULL_JOB.replace("03-20", "02-30")), ["value/impossible-date"]);
    assert_eq!(codes(FULL_JOB.replace("2024-03-20T08:00Z", "soon")), ["template/invalid-value"]);
    assert_eq!(codes(FULL_JOB.replace("Change pumps", "")), ["template/missing-parameter"]);
    assert_eq!(codes(format!("{FULL_JOB}{}\n", FULL_JOB.lines().nth(1).unwrap())), ["template/duplicate-key"]);
}

#[test]
fn init_finds_the_records_below_a_list_of_aircraft_and_replaces_no_file() {
    let log = format!(
        "Tail,Type,Year\nZK101,Trainer,1998\nZK102,Trainer,1999\n\nFlights\n{}",
        text_of("examples/logbook/logbook.csv")
    );
    let project = Project::new().with("logbook.csv", log);
    assert_eq!(project.run(&["init", "logbook.csv"]).status, 0);
    let guess = project.read("plcs.toml");
    insta::assert_snapshot!(guess);
    assert_eq!(project.run(&["init", "logbook.csv"]).status, 2);
    let filled = ["values", "skip", "zone"]
        .iter()
        .fold(guess, |text, key| text.replace(&format!("# {key} ="), &format!("{key} =")));
    project.write("plcs.toml", filled.replace('…', "Northfield Aero"));
    let export = project.run(&["export", "logbook.csv"]);
    assert_eq!(fields(&export, "usage", &["hours"]), json!([[1.3], [1.5], [0.9]]), "{export:?}");
}

#[test]
#[ignore = "reads ../shared"]
fn the_public_logs_reach_an_exchange_file_with_their_sums() {
    let config = "zone = 'America/New_York'\n\
        [[table]]\nfiles = 'flights.csv'\ntable = 'usage'\nmissing = ['NA']\nduration-unit = 'minutes'\n\
        columns = { product = 'tailnum', start = ['year', 'month', 'day', 'dep_time'], duration = 'air_time' }\n\
        values = { owner = 'O', method = 'Flight' }\nbuild = { id = '{carrier}{flight}-{month}-{day}-{n}' }\n\
        skip = { tailnum = [''], dep_time = [''] }\n\
        [[table]]\nfiles = 'work-orders.csv'\ntable = 'work'\nvalues = { owner = 'O' }\n\
        columns = { id = 'work_order_id', work_order = 'work_order_id', product = 'asset_id', start = 'date_id', \
        method = 'job_type_id', labour_hours = 'labor_hours' }\n";
    let project = Project::new().with("plcs.toml", config);
    for (log, kind, field, sums) in [
        ("flights", "usage", "hours", (2556, 1274, 663_767)),
        ("work-orders", "work", "labour_hours", (3000, 1354, 251_100)),
    ] {
        let path = in_repository(&format!("../shared/public/logs/{log}.csv"));
        assert_eq!(project.run(&["expand", path.to_str().unwrap(), "-o", "a.stp"]).status, 0);
        let rows = fields(&project.run(&["export", "a.stp"]), kind, &["product", field]);
        let rows = rows.as_array().unwrap();
        let products: std::collections::BTreeSet<_> = rows.iter().map(|row| row[0].as_str()).collect();
        let hours: f64 = rows.iter().filter_map(|row| row[1].as_f64()).sum();
        assert_eq!((rows.len(), products.len(), (hours * 100.0).round() as i64), sums);
    }
}
