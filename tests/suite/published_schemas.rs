//! Schemas as they are published, with their slips, and the files that real exporters write by them.

use crate::express::{check, data_of, project, summary};
use crate::support::{Project, Run, exchange_file};

/// Each finding as `#2 schema/wrong-type`.
fn found(run: &Run) -> Vec<String> {
    let report = run.json();
    let line =
        |it: &serde_json::Value| format!("{} {}", it["instance"].as_str().unwrap_or("-"), it["code"].as_str().unwrap());
    report["diagnostics"].as_array().unwrap().iter().map(line).collect()
}

fn run(project: &Project, options: &str) -> Run {
    project.run(&format!("check --format json d.stp {options}").split_whitespace().collect::<Vec<_>>())
}

const NARROWED: &str = "
TYPE hours = REAL; WHERE positive : SELF > 0; END_TYPE;
TYPE minutes = REAL; END_TYPE;
TYPE entry = SELECT (hours, minutes); END_TYPE;
ENTITY reading; amount : NUMBER; all : LIST OF NUMBER; END_ENTITY;
ENTITY tally SUBTYPE OF (reading); SELF\\reading.amount : INTEGER; SELF\\reading.all : LIST OF INTEGER;
  WHERE whole : 'INTEGER' IN TYPEOF(amount); END_ENTITY;
ENTITY log; last : entry; all : SET OF entry; END_ENTITY;
ENTITY timer SUBTYPE OF (log); SELF\\log.last : hours; SELF\\log.all : SET OF hours; WHERE brief : last < 9; END_ENTITY;";

#[test]
fn a_redeclared_attribute_is_written_as_its_supertype_declares_it() {
    let records = "#1=TALLY(3.,(1.,2,3.E2)); #2=TALLY(3.5,()); #3=TALLY(3,(1.5));
                   #4=TIMER(HOURS(3.),(HOURS(1.))); #5=TIMER(MINUTES(3.),()); #6=TIMER(HOURS(3.),(MINUTES(1.)));
                   #7=TIMER(HOURS(-3.),()); #8=TIMER(HOURS(10.),());";
    let wrong = ["#2", "#3", "#5", "#6"].map(|name| format!("{name} schema/wrong-type"));
    let broken = ["#7", "#8"].map(|name| format!("{name} schema/constraint"));
    assert_eq!(found(&check(NARROWED, records)), [&wrong[..], &broken].concat());
}

#[test]
fn a_value_of_a_narrowed_select_gets_its_type_back() {
    let project = project(NARROWED, "#1=TIMER(3.,(1.,HOURS(2.)));");
    assert_eq!(found(&run(&project, "--schema s.exp")), ["#1 syntax/nonconforming"]);
    assert_eq!(project.run(&["fix", "--schema", "s.exp", "d.stp"]).status, 0);
    assert_eq!(project.read("d.stp"), data_of("S", "#1=TIMER(HOURS(3.),(HOURS(1.),HOURS(2.)));"));
}

#[test]
fn an_undeclared_name_costs_only_the_data_that_reaches_it() {
    let slips = [
        ("ENTITY a; x : OPTIONAL lost_item; END_ENTITY;", "#1=A(#9);"),
        ("ENTITY a; x : SET OF lost_item; END_ENTITY;", "#1=A((#9));"),
        ("TYPE t = SELECT (job, lost); END_TYPE; ENTITY a; x : t; END_ENTITY;", "#1=A(LOST(1));"),
        ("ENTITY a; x : REAL; WHERE (x < 5) OR (wieght > 0); END_ENTITY;", "#1=A(6.);"),
        ("ENTITY a; WHERE SIZOF([]) = 0; END_ENTITY;", "#1=A();"),
        ("ENTITY a; WHERE EXISTS(SELF\\lost.hours); END_ENTITY;", "#1=A();"),
        ("ENTITY a; WHERE f; END_ENTITY; FUNCTION f : lost_type; lost(1); RETURN (TRUE); END_FUNCTION;", "#1=A();"),
        ("ENTITY a; WHERE f; END_ENTITY; FUNCTION f : BOOLEAN; lost := 1; RETURN (TRUE); END_FUNCTION;", "#1=A();"),
        ("ENTITY a; INVERSE x : job FOR nothing; END_ENTITY;", "#1=A();"),
        ("ENTITY a; UNIQUE one : nothing; END_ENTITY;", "#1=A();"),
        ("ENTITY a SUBTYPE OF (job); SELF\\job.nothing : REAL; END_ENTITY;", "#1=A(1);"),
        ("ENTITY a SUBTYPE OF (lost); END_ENTITY;", "#1=A();"),
    ];
    let mut seen = String::new();
    for (slip, reaching) in slips {
        let declarations = format!("ENTITY job; hours : INTEGER; END_ENTITY;\n{slip}");
        let beside = check(&declarations, "#9=JOB(1);");
        assert!(beside.codes().is_empty() && beside.stderr.starts_with("warning: s.exp:3:"), "{slip}: {beside:?}");
        let reached = check(&declarations, &format!("{reaching} #9=JOB(1);"));
        assert_eq!(found(&reached), ["#1 schema/not-checked"], "{slip}");
        seen += &format!("{}\n{}", beside.stderr.lines().next().unwrap(), summary(&reached));
    }
    insta::assert_snapshot!(seen);
}

#[test]
fn an_undeclared_entity_has_no_instances() {
    let declarations = "ENTITY job SUPERTYPE OF (ONEOF (lost)); END_ENTITY;
                        RULE none FOR (lost); WHERE SIZEOF(lost) = 0; END_RULE;";
    assert_eq!(check(declarations, "#1=JOB();").status, 0);
}

#[test]
fn short_forms_beside_a_long_form_are_left_out() {
    let text = "SCHEMA s; ENTITY job; END_ENTITY; END_SCHEMA;\nSCHEMA t; USE FROM s (job AS task); END_SCHEMA;";
    let checked = run(&project("", "#1=JOB();").with("s.exp", text), "--schema s.exp");
    assert_eq!(checked.status, 0);
    assert!(checked.stderr.starts_with("warning: s.exp:2:11: the schema t is no long form"), "{}", checked.stderr);
}

#[test]
fn a_schema_takes_further_names() {
    let project =
        project("ENTITY job; hours : INTEGER; END_ENTITY;", "").with("d.stp", data_of("S_CC2", "#1=JOB('x');"));
    let unnamed = run(&project, "--schema s.exp").json();
    let help = unnamed["diagnostics"][0]["help"].as_str().unwrap();
    assert!(help.starts_with("--schema gave s;") && help.contains("--schema S_CC2=FILE"), "{help}");
    assert_eq!(run(&project, "--schema s_cc2=s.exp --schema S_CC3=s.exp").codes(), ["schema/wrong-type"]);
    project.write("a=b.exp", project.read("s.exp").replace("SCHEMA s;", "SCHEMA s_cc2;"));
    assert_eq!(run(&project, "--schema a=b.exp").codes(), ["schema/wrong-type"]);
    project.write("plcs.toml", "schema = ['S_CC2=s.exp']");
    assert_eq!(run(&project, "").codes(), ["schema/wrong-type"]);
}

#[test]
fn an_allowed_rule_hides_no_other_and_need_not_be_evaluated() {
    let declarations = "TYPE hours = INTEGER; WHERE mistaken : SELF > 100; END_TYPE;
                        ENTITY job; spent : hours; WHERE wanted : spent > 0; odd : 1 / (spent - spent) > 0; END_ENTITY;";
    let project = project(declarations, "#1=JOB(-5);");
    for odd in ["schema/constraint:job.odd", "schema/not-checked:job.odd"] {
        let report = run(&project, &format!("--schema s.exp --allow schema/constraint:hours.mistaken,{odd}")).json();
        let rules: Vec<_> = report["diagnostics"].as_array().unwrap().iter().map(|it| it["rule"].clone()).collect();
        assert_eq!((rules, &report["files"][0]["partly_checked"]), (vec!["job.wanted".into()], &true.into()));
    }
}

#[test]
fn a_file_with_almost_no_entity_of_ap239_gets_one_finding() {
    let numbered =
        |record: &dyn Fn(u32) -> String, count| (1..=count).map(|n| format!("#{n}={};", record(n))).collect::<String>();
    let library = "#900=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);";
    let foreign = numbered(&|_| "IFCWALL('w')".to_owned(), 40) + library;
    let with_shared_names =
        numbered(&|n| if n < 15 { format!("IFCTHING{n}()") } else { "LANGUAGE('en',$)".into() }, 99);
    for text in [exchange_file(&foreign), data_of("IFC4", &foreign), exchange_file(&with_shared_names)] {
        let checked = run(&Project::new().with("d.stp", text), "");
        assert_eq!((checked.codes(), checked.status), (vec!["schema/unknown-schema".to_owned()], 1));
    }
    let misspelt = exchange_file(&numbered(&|_| "ORGANISATION('K','Depot')".to_owned(), 40));
    assert_eq!(run(&Project::new().with("d.stp", misspelt), "").codes()[0], "schema/unknown-entity");
}

#[test]
fn only_computed_reals_are_equal_within_rounding() {
    let declarations = "ENTITY split; a, b, c : REAL;
                        WHERE a + b + c = 1.0; a + b + c >= 1.0; a + b + c - 1.0 = 0.0; NOT (a + b + c < 1.0); END_ENTITY;
                        ENTITY range; low, high : REAL; WHERE -low > -high; END_ENTITY;";
    let records = "#1=SPLIT(0.7,0.2,0.1); #2=SPLIT(0.7,0.2,0.0999999999); #3=RANGE(1.,1.0000000000000002);";
    assert_eq!(found(&check(declarations, records)), ["#2 schema/constraint"; 4]);
}

/// Each node leads twice to the next, so that without a memory of results the climb takes 2^40 calls.
#[test]
fn a_function_is_not_worked_out_again_for_the_same_instance() {
    let declarations = "ENTITY node; next : OPTIONAL node; WHERE short : ways(SELF) < 2 ** 39; END_ENTITY;
                        FUNCTION ways(n : node) : INTEGER;
                          IF NOT EXISTS(n.next) THEN RETURN (1); END_IF;
                          RETURN (ways(n.next) + ways(n.next));
                        END_FUNCTION;";
    let records: String = (1..40).map(|n| format!("#{n}=NODE(#{});", n + 1)).chain(["#40=NODE($);".into()]).collect();
    assert_eq!(found(&check(declarations, &records)), ["#1 schema/constraint"]);
}
