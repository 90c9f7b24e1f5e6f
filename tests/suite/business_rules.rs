//! The `rule` clause of a rule pack, and the help for whoever writes one.

use plcs_validator::{Checker, Report};
use proptest::prelude::*;

use crate::plcs_data::{Data, NONE};
use crate::support::{Project, in_repository, seeded, text_of};

const USAGE: &str = "representing_product_usage";
const REPORT: &str = "cumulative_product_usage_feedback";

fn pack(template: &str, clauses: &str) -> Project {
    Project::new().with("pack.tpl", format!("plcs-rules 1\ntighten {template}\n  {clauses}\nend\n"))
}

fn checked(template: &str, clauses: &str, text: impl Into<Vec<u8>>) -> Report {
    let project = pack(template, clauses);
    let builder = Checker::builder().library(in_repository("examples/own-library/northfield.ttl"));
    builder.rules(project.path("pack.tpl")).build().unwrap().check_bytes("test", text)
}

/// Each finding's rule, or else its severity and code.
fn broken(template: &str, clauses: &str, data: &Data) -> Vec<String> {
    let report = checked(template, clauses, data.text());
    report.diagnostics().map(|it| it.rule.clone().unwrap_or_else(|| format!("{} {}", it.severity, it.code))).collect()
}

/// It starts at 09:30.
fn sortie() -> (Data, String) {
    let mut data = Data::default();
    let (view, activity) = (data.product("SN-1"), data.activity("S-1"));
    data.role(&activity, &view, "Product_usage");
    (data, activity)
}

#[test]
fn each_recipe_passes_one_file_and_fails_the_other() {
    let docs = std::fs::read_to_string(in_repository("docs/rule-packs.md")).unwrap();
    let mut transcript = String::new();
    for name in ["tail-number", "no-negative-usage", "one-sortie-at-a-time", "end-date", "start-location"] {
        let text = text_of(&format!("examples/rules/{name}.tpl"));
        assert!(text.lines().count() <= 5 && docs.contains(text.strip_prefix("plcs-rules 1\n").unwrap()), "{name}");
        let project = Project::new().with("pack.tpl", text);
        for (outcome, due) in [("pass", &NONE[..]), ("fail", &["template/constraint"])] {
            let calls = text_of(&format!("examples/rules/{name}.{outcome}.calls"));
            let expanded = project.pipe(&["expand", "-"], &calls).stdout;
            for text in [&calls, &expanded] {
                let run = project.pipe(&["check", "-", "--rules", "pack.tpl", "--format", "json"], text);
                assert_eq!(
                    (run.codes(), run.status),
                    (due.iter().map(|it| (*it).to_owned()).collect(), due.len() as i32)
                );
                for found in run.json()["diagnostics"].as_array().unwrap() {
                    transcript +=
                        &format!("{}\n  {}\n", found["message"].as_str().unwrap(), found["help"].as_str().unwrap());
                }
            }
        }
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn each_kind_of_condition_has_a_message_of_its_own() {
    let rules = "
        rule duration: end_date - start_date <= 1.5 hours
        rule premise: if method = 'Training sortie' and hour > 20 then has assigning_location(Start_location), warning
        rule choice: method in 'Ferry flight' | 'Test flight' unless hour < 12
        rule range: hour between 6 and 20
        rule reference: items.id(Serial_identification_code) matches 'ZK[0-9]{3}'
        rule whole-match: id matches 'SORTIE-1' unless id = 'SORTIE-18'
        rule either: has end_date or has assigning_organization(Maintainer_of)
        rule absent: not has assigning_descriptor()
        rule count: count(date()) >= 2
        rule own-class: if sense = 'ahead' then has date(Take_off)
        rule within: if hour = 9 then role within Flown_by_airframe
        rule entity: if hour = 9 then items is Part
        rule date: start_date >= '2024-03-05'
        rule max-60: hour * 60 + minute < 1200, message '{record} of {items} starts at minute {hour * 60 + minute}',
          help 'fly by day'";
    let report = checked(USAGE, rules, text_of("examples/valid.calls"));
    let lines = report.diagnostics().map(|it| format!("{it}\n  {}\n", it.help.as_deref().unwrap()));
    insta::assert_snapshot!(lines.collect::<String>());
}

#[test]
fn a_faulty_rule_is_reported_where_it_stands() {
    let faulty = [
        "rule a: has assigning_tim(Date_actual_end)",
        "rule a: has assigning_time(Date_actual_ned)",
        "rule a: has assigning_location().loc_di",
        "rule a: has product_property_numeric()",
        "rule a: huor > 1",
        "rule a: id matchs 'x'",
        "rule a: id matches 'a)|(b'",
        "rule a: hour >=",
        "rule a: hour >= '5'",
        "rule a: sense = 'exac'",
        "rule a: role = 'Product_usage'",
        "rule a: end_date - start_date <= 12",
        "rule a: start_date > '2024-02-30'",
        "rule a: items is Prodct",
        "rule a: method.purpos = 'x'",
        "rule a: hour",
        "rule a: 'id' = 'x'",
        "rule a: hour > 1 warning",
        "rule a: hour > 1, mesage 'x'",
        "rule a: hour > 1, message '{huor}'",
        "rule a: no overlaps per items",
        "rule a: hour > 1 rule a: hour > 2",
        "path rule a: hour > 1",
        "require assigning_time(Date_actual_end)",
        "when 'Activity_inptu' path /assigning_reference_data(class_name='Activity_input', items=^act_act)/",
        "check discouraged(by='Activity_staus.assigned_activity', help='x')",
        "path Locaton_assignment Location_assignment.entity_for_location -> ^act_act",
        "path Location_assignment Locaton_assignment.entity_for_location -> ^act_act",
    ];
    let line = |clause: &str| {
        let run = pack(USAGE, clause).run(&["explain", USAGE, "--rules", "pack.tpl"]);
        assert_eq!(run.status, 2, "{clause}");
        let is_frame = |line: &&str| line.contains(['│', '·', '╰']) && !line.contains("help:");
        let said = run.stderr.lines().filter(|line| !is_frame(line)).flat_map(str::split_whitespace);
        format!("{clause}\n  {}\n", said.collect::<Vec<_>>().join(" "))
    };
    insta::assert_snapshot!(faulty.map(line).concat());
}

#[test]
fn no_rule_crashes_the_checker() {
    const PIECES: &str = "hour id items method start_date end_date time_stamp role sense .id .date() has not and or if \
        then unless = < - + * / ( ) 1e308 0 days 'x' '2024-03-04' matches within Product_usage is Product count( min( in | \
        between no overlap per near duplicates";
    let pieces = prop::collection::vec(prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()), 1..7);
    let run = |rule: &str| {
        let project = pack(USAGE, &format!("rule a: {rule}"));
        let checker = Checker::builder().rules(project.path("pack.tpl")).build();
        checker.map(|checker| checker.check_bytes("test", text_of("examples/valid.calls")).unchecked.len()).ok()
    };
    proptest!(seeded(64), |(rule in pieces)| prop_assert_eq!(run(&rule.join(" ")).unwrap_or(0), 0));
    assert_eq!(run("start_date + 1e308 days - 1e308 days > end_date - 1e308 days or hour / 0 > 1"), Some(0));
    assert_eq!(run(&"(".repeat(100_000)), None);
    assert_eq!(run(&"not ".repeat(100_000)), None);
    assert_eq!(run(&format!("hour {} > 0", "+ 1 ".repeat(100_000))), None);
}

#[test]
fn a_required_part_must_be_whole() {
    let rule = "rule place: has assigning_location(Start_location)";
    let (mut data, activity) = sortie();
    let location = data.add("LOCATION(~,~,())");
    data.classified(format!("LOCATION_ASSIGNMENT(~,~,{activity},{location})"), "Start_location");
    let message =
        |data: &Data| checked(USAGE, rule, data.text()).diagnostics().map(|it| it.message.clone()).collect::<String>();
    let identifier = data.unowned_identifier(&location, "Apron 4", "Location_identification_code");
    assert_eq!(message(&data), "the start location of product usage 'S-1' has no identifier owner (rule place)");
    let owner = data.organization();
    data.assign(&owner, &identifier, "Owner_of");
    assert_eq!(message(&data), "");
    assert_eq!(broken(USAGE, "rule place: assigning_location(Start_location) matches 'Hangar.*'", &data), ["place"]);
}

#[test]
fn a_fault_that_hides_a_part_is_reported_alone() {
    let rule = "rule ended: has end_date";
    let with_end = |class: &str, time: &str| {
        let (mut data, activity) = sortie();
        data.date(&activity, class, time);
        data
    };
    assert_eq!(broken(USAGE, rule, &sortie().0), ["ended"]);
    assert_eq!(broken(USAGE, rule, &with_end("Date_actual_end", "25,0,$")), ["error value/impossible-date"]);
    assert_eq!(broken(USAGE, rule, &with_end("Date_actual_ends", "11,0,$")), ["error rdl/unknown-class"]);
    let slip = with_end("Date_planed_start", "11,0,$");
    assert_eq!(broken(USAGE, "rule planned: has date(Date_planned_start)", &slip), ["error rdl/unknown-class"]);
}

#[test]
fn a_value_goes_with_its_own_unit() {
    let rule = "rule hours: if usage_unit within hour then usage_value <= 100";
    for (hours, due) in [("7.", &NONE[..]), ("101.", &["hours"])] {
        let mut data = Data::default();
        let clerk = data.person("Clerk");
        let report = data.report("R-1", &clerk, hours, "hour", 9);
        data.value(&report, "300.", "kilometre");
        assert_eq!(broken(REPORT, rule, &data), due);
        assert_eq!(broken(REPORT, "rule clerk: recorded_by.concerned_person.last_name != 'Clerk'", &data), ["clerk"]);
        assert_eq!(broken(REPORT, "rule late: record_date < '2024-03-04T09:00:00Z'", &data), ["late"]);
    }
}

#[test]
fn a_duration_is_as_precise_as_its_dates() {
    let lasting = |end: &str, rule: &str| {
        let (mut data, activity) = sortie();
        data.zoned_date(&activity, "Date_actual_end", "2024,3,4", end, "1,$,.AHEAD.");
        broken(USAGE, &format!("rule length: end_date - start_date {rule}"), &data).len()
    };
    assert_eq!([lasting("12,30,$", "<= 2 hours"), lasting("12,31,$", "<= 2 hours")], [0, 1]);
    assert_eq!([lasting("10,31,$", "> 0 minutes"), lasting("10,30,$", "> 0 minutes")], [0, 1]);
    assert_eq!([lasting("12,$,$", "= 2 hours"), lasting("13,$,$", "= 2 hours")], [0, 1]);
}

#[test]
fn a_rule_on_a_part_holds_wherever_it_occurs() {
    let rule = "rule upper-case: if id_class_name within Serial_identification_code then id matches '[^a-z]*'";
    let (mut data, _) = sortie();
    data.activity("lower");
    assert_eq!(broken("assigning_identification", rule, &data), NONE);
    data.product("sn-2");
    let report = checked("assigning_identification", rule, data.text());
    assert_eq!(report.diagnostics().map(|it| it.record.as_deref()).collect::<Vec<_>>(), [Some("product 'sn-2'")]);
}

#[test]
fn a_baseline_tells_two_rules_on_one_record_apart() {
    let project = pack(USAGE, "rule ended: has end_date").with("a.stp", sortie().0.text());
    let check = |more: &[&str]| project.run(&[&["check", "a.stp", "--rules", "pack.tpl"], more].concat());
    check(&["--write-baseline", "known.json"]);
    assert_eq!(check(&["--baseline", "known.json"]).status, 0);
    project.write("pack.tpl", format!("plcs-rules 1 tighten {USAGE} rule placed: has assigning_location() end"));
    assert_eq!(check(&["--baseline", "known.json"]).status, 1);
}

#[test]
fn an_option_names_one_rule() {
    let project =
        pack(USAGE, "rule ended: has end_date rule late: hour > 12, warning").with("a.stp", sortie().0.text());
    let check =
        |more: &[&str]| project.run(&[&["check", "a.stp", "--rules", "pack.tpl", "--format", "json"], more].concat());
    let counts = |more: &[&str]| ["errors", "warnings"].map(|key| check(more).json()["summary"][key].as_u64().unwrap());
    assert_eq!(counts(&[]), [1, 1]);
    assert_eq!(counts(&["--allow", "template/constraint:ended"]), [0, 1]);
    assert_eq!(counts(&["--deny", "template/constraint:late", "--allow", "template"]), [1, 0]);
    assert_eq!(counts(&["--allow", "template/constraint:overlap"]), [1, 1]);
    let refused =
        ["template/constraint:endd", "template/constraint:overlap", "schema/constraint:x.wr1", "rdl/spelling:x"];
    insta::assert_snapshot!(refused.map(|name| check(&["--deny", name]).transcript() + "\n").concat());
}

#[test]
fn a_rule_of_a_schema_has_its_name_too() {
    let schema =
        "SCHEMA s; ENTITY job; n: INTEGER; UNIQUE one: n; WHERE low: n < 5; odd: ODD(n); END_ENTITY; END_SCHEMA;";
    let data = crate::support::exchange_file("#1=JOB(6);\n#2=JOB(3);\n#3=JOB(3);");
    let project = Project::new()
        .with("s.exp", schema)
        .with("a.stp", data.replace("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", "S"));
    let run = project.run(&[
        "check",
        "a.stp",
        "--schema",
        "s.exp",
        "--format",
        "json",
        "--allow",
        "schema/constraint:JOB.LOW",
    ]);
    let report = run.json();
    let rules: Vec<_> = report["diagnostics"].as_array().unwrap().iter().map(|it| it["rule"].as_str()).collect();
    assert_eq!(rules, [Some("job.odd"), Some("job.one")]);
    let explained =
        ["schema/constraint:job.low", "JOB"].map(|it| project.run(&["explain", it, "--schema", "s.exp"]).stdout);
    insta::assert_snapshot!(explained.concat());
}

#[test]
fn rules_profiles_and_entities_are_explained() {
    let project = pack(USAGE, "rule ended: has end_date, about 'Every sortie has ended.', help 'add the landing'");
    let names =
        ["template/constraint:ended", "work-before-order", "plausibility", "Work_order", "Wrok_order", "overlaps"];
    insta::assert_snapshot!(
        names.map(|it| project.run(&["explain", it, "--rules", "pack.tpl"]).transcript() + "\n").concat()
    );
    assert!(project.run(&["explain", USAGE, "--rules", "pack.tpl"]).stdout.contains("ended (error): has end_date"));
}

#[test]
fn a_class_of_an_own_library_works_in_a_path_by_name_or_iri() {
    let library = in_repository("examples/own-library/northfield.ttl");
    for class in ["Take_off", "urn:plcs:rdl:northfield#Take_off"] {
        let project = pack(USAGE, &format!("path /assigning_time(date_class_name='{class}', items=^act_act, ...)/"));
        let set_up = ["-", "--rules", "pack.tpl", "--rdl", library.to_str().unwrap()];
        let expanded = project.pipe(&[&["expand"], &set_up[..]].concat(), text_of("examples/valid.calls")).stdout;
        assert!(expanded.contains("'Take_off'") && expanded.contains("'urn:plcs:rdl:northfield'"), "{expanded}");
        assert_eq!(project.pipe(&[&["check", "--format", "json"], &set_up[..]].concat(), expanded).codes(), NONE);
    }
    assert_eq!(
        checked(USAGE, "default role 'Flown_by_airframe'", text_of("examples/valid.calls")).diagnostics().count(),
        0
    );
}

#[test]
fn a_part_that_a_path_adds_may_come_from_a_further_call() {
    let clauses = "parameter place: text, called 'start location' path /assigning_location(la_class_name='Start_location', \
        loc_id=@place, loc_org_id=@id_owner, entity_for_location=^act_act)/";
    let calls = text_of("examples/rules/start-location.pass.calls");
    let messages =
        |calls: &str| checked(USAGE, clauses, calls).diagnostics().map(|it| it.code.name()).collect::<Vec<_>>();
    let without = calls.split("/assigning_location").next().unwrap();
    assert_eq!(messages(&calls.replace("Actual_start", "Start")), NONE);
    assert_eq!(messages(&without.replace("hour=", "place='Apron 4', hour=")), NONE);
    assert_eq!(messages(without), ["template/missing-parameter"]);
}

#[test]
fn a_pack_says_that_it_does_not_apply_to_the_other_model() {
    let project = pack(USAGE, "rule ended: has end_date").with("a.xml", text_of("examples/usage.xml"));
    let said = |more: &[&str]| project.run(&[&["check", "a.xml", "--quiet"], more].concat()).stderr;
    assert!(said(&["--rules", "pack.tpl"]).contains("pack.tpl is written for AP239, and does not apply to a.xml"));
    assert!(!said(&["--profile", "plausibility"]).contains("does not apply"));
}
