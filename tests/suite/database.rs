//! `plcs export` as SQLite, `--query`, and `plcs summary --by month`.

use plcs_validator::{Checker, ExportOptions, Input};
use rusqlite::Connection;
use serde_json::json;

use crate::support::Project;

const LOG: &str = "id,owner,product,method,start,end,description
S-1,Northfield Aero,0042,Sortie,2024-03-04T09:30Z,2024-03-04T11:00Z,now
S-2,Northfield Aero,0042,Sortie,2024-03-31T09:00Z,2024-03-31T11:00Z,=1+1
S-3,Northfield Aero,0042,Sortie,2024-04-02T09:00Z,2024-04-02T09:30Z,
S-4,Northfield Aero,0043,Sortie,2024-04-02T09:00Z,2024-04-02T10:00Z,
";

/// Each query, with its answer or its error.
fn answers(queries: &[&str]) -> String {
    let checker = Checker::builder().build().unwrap();
    let answer = |sql: &&str| {
        let mut out = Vec::new();
        match checker.export([Input::bytes("log.csv", LOG)], ExportOptions::default().query(*sql), &mut out) {
            Ok(_) => format!("> {sql}\n{}", String::from_utf8(out).unwrap().replace('\r', "")),
            Err(error) => format!("> {sql}\nerror: {error}\n"),
        }
    };
    queries.iter().map(answer).collect()
}

#[test]
fn a_query_reads_the_tables_and_works_with_dates() {
    let answers = answers(&[
        "SELECT product, month, sum(hours) AS hours FROM usage GROUP BY 1, 2; -- by month",
        "SELECT date(day, '+1 day') AS next, round((julianday(end) - julianday(start)) * 24, 3) AS h FROM usage",
        "SELECT strftime('%Y', start) AS year, timediff(end, start) AS t, time(start, 'subsec') AS s FROM usage LIMIT 1",
        "SELECT id, id, description, lag(id) OVER (ORDER BY id) AS before FROM usage WHERE id LIKE 's-_' LIMIT 2",
        "SELECT id /* date('now') */ FROM usage WHERE description IN ('now', 'date()')",
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 3) SELECT count(*) AS n FROM n",
        "SELECT value FROM json_each('[1, 2]')",
        "SELECT id FROM readings",
    ]);
    assert!(!answers.contains("error:"), "{answers}");
    insta::assert_snapshot!(answers);
}

#[test]
fn a_query_that_is_faulty_or_does_more_than_read_is_refused() {
    let queries = [
        "",
        "SELECT id\nFROM usage WHERE huors > 1",
        "SELECT \"huors\" FROM usage",
        "SELECT 1; SELECT 2",
        "SELECT :day",
        "SELECT :first_day",
        "SELECT x'00'",
        "DELETE FROM usage RETURNING id",
        "UPDATE usage SET hours = 0",
        "INSERT INTO work (id) VALUES ('J')",
        "CREATE TEMP TABLE t (a)",
        "DROP TABLE usage",
        "BEGIN",
        "ATTACH ':memory:' AS other",
        "VACUUM INTO ':memory:'",
        "PRAGMA query_only = OFF",
        "EXPLAIN SELECT 1",
        "SELECT * FROM pragma_database_list",
        "SELECT count(*) FROM sqlite_schema",
        "SELECT name FROM dbstat",
        "SELECT load_extension('none')",
        "SELECT random()",
        "SELECT hex(randomblob(4))",
        "SELECT CURRENT_TIMESTAMP",
        "SELECT CURRENT_DATE",
        "SELECT id FROM readings WHERE day > DATE('Now', '-1 day')",
        "SELECT date() FROM readings",
        "SELECT strftime('%Y')",
        "SELECT unixepoch('subsec')",
        "SELECT datetime(start, 'localtime') FROM usage",
        "SELECT datetime(start, 'u' || 'tc') FROM usage",
        "SELECT julianday(description) FROM usage",
        "SELECT timediff(start, description) FROM usage",
        "SELECT time(CAST('now' || char(0) || 'x' AS BLOB))",
        "SELECT length(zeroblob(20000000))",
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n",
    ];
    let answers = answers(&queries);
    assert_eq!(answers.matches("\nerror: ").count(), queries.len(), "{answers}");
    insta::assert_snapshot!(answers);
}

#[test]
fn a_database_replaces_only_one_that_is_as_it_was_written_and_does_not_disturb_a_check() {
    let project = Project::new().with("log.csv", LOG);
    let export = |name: &str| project.run(&["export", ".", "-o", name]).status;
    assert_eq!([export("year.db"), export("year.db"), project.run(&["check", "."]).status], [0, 0, 0]);

    let database = Connection::open(project.path("year.db")).unwrap();
    let sum = "SELECT sum(hours) FROM usage WHERE product = '0042' AND is_new";
    assert_eq!(database.query_row(sum, [], |row| row.get(0)), Ok(4.0));
    database.execute_batch("CREATE TABLE notes (text)").unwrap();
    Connection::open(project.path("mine.sqlite")).unwrap().execute_batch("CREATE TABLE notes (text)").unwrap();
    assert_eq!([export("year.db"), export("mine.sqlite")], [2, 2]);
}

#[test]
fn an_answer_takes_the_format_that_is_asked_for() {
    let project = Project::new().with("log.csv", LOG);
    let ask = |more: [&str; 2]| {
        project.run(&[&["export", "log.csv", "--query", "SELECT max(hours) AS most FROM usage"], &more[..]].concat())
    };
    assert_eq!(ask(["-f", "json"]).json(), json!({ "version": 1, "answer": [{ "most": 2 }] }));
    assert_eq!(ask(["-o", "most.sqlite3"]).status, 0);
    let database = Connection::open(project.path("most.sqlite3")).unwrap();
    assert_eq!(database.query_row("SELECT most FROM answer", [], |row| row.get(0)), Ok(2.0));
}

#[test]
fn a_summary_by_month_has_a_row_for_each_product_and_month() {
    let project = Project::new().with("log.csv", LOG);
    let run = |format| project.run(&["summary", "log.csv", "--by", "month", "--format", format]);
    insta::assert_snapshot!(run("table").transcript() + &run("csv").transcript());
    let months = json!([
        { "month": "2024-03", "usages": 2, "usage_hours": 3.5, "work_done": 0 },
        { "month": "2024-04", "usages": 1, "usage_hours": 0.5, "work_done": 0 },
    ]);
    assert_eq!(run("json").json()["products"][0]["months"], months);
}
