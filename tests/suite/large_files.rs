//! Calls, listings and tables that are long enough to be cut into runs for the threads.

use crate::support::Project;

const SORTIES: usize = 4_500;

/// The method and the aircraft stand last, so that every reference is to another run.
fn sorties(change: impl Fn(usize, String) -> String) -> String {
    let sortie = |number: usize| {
        let time = format!("year='{}', month='3', day='4', hour='9', sense='exact'", 1000 + number);
        let call = format!(
            "@{number} /representing_product_usage(id='S-{number}', id_owner='N', method='@m', items='@a', \
             date_class_name='Date_actual_start', {time})/\n\
             /assigning_time(date_class_name='Date_actual_end', {time}, items='@{number}')/\n"
        );
        change(number, call)
    };
    (0..SORTIES).map(sortie).collect::<String>()
        + "@m /representing_typical_activity(id='M', id_owner='N')/\n\
           @a /representing_product_as_realized(id='A', id_owner='N')/\n"
}

#[test]
fn faults_in_several_runs_are_told_as_in_a_short_file() {
    let text = sorties(|number, call| match number {
        1_100 | 4_000 => call.replace("id_owner='N'", "id_owner='N', id_ecl_id='urn:absent'"),
        2_200 => call.replace("method='@m'", "method='@absent'"),
        3_300 => call.replacen("month='3', ", "month='3' ", 1),
        4_400 => call.replace("S-4400", "S-7"),
        _ => call,
    });
    let project = Project::new().with("a.calls", text);
    let [one, two] = ["1", "2"].map(|jobs| project.run(&["check", "a.calls", "--format", "json", "--jobs", jobs]));
    assert_eq!(one.stdout, two.stdout);
    let expected = ["rdl/unknown-library", "template/unresolved-reference", "syntax/invalid", "template/duplicate-key"];
    assert_eq!(one.codes(), expected);
}

#[test]
fn a_long_listing_has_every_record_in_its_order_at_any_number_of_threads() {
    let project = Project::new().with("a.calls", sorties(|_, call| call));
    assert_eq!(project.run(&["expand", "a.calls", "-o", "a.stp"]).status, 0);
    let [one, two] = ["1", "2"].map(|jobs| project.run(&["list", "a.stp", "--jobs", jobs]).stdout);
    assert_eq!(one, two);
    let years: Vec<usize> = one.split("year='").skip(1).map(|rest| rest[..4].parse().unwrap()).collect();
    assert_eq!(years, (0..SORTIES * 2).map(|index| 1000 + index / 2).collect::<Vec<_>>());
}

#[test]
fn every_row_of_a_long_table_is_read_and_keeps_its_number() {
    let row = |number: usize| format!("S-{},N,A,M,2024-03-04 09:30Z\n", if number == SORTIES { 1 } else { number });
    let table = "id,owner,product,method,start\n".to_owned() + &(1..=SORTIES).map(row).collect::<String>();
    let report = Project::new().with("a.csv", table).run(&["check", "a.csv", "--format", "json"]).json();
    assert_eq!(report["files"][0]["templates"]["representing_product_usage"], SORTIES);
    assert_eq!(report["summary"]["errors"], 1);
    assert_eq!(report["diagnostics"][0]["cell"], format!("A{}", SORTIES + 1));
}
