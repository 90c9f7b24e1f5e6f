//! Template calls: checked, expanded, listed and explained.

use crate::plcs_data::{Data, NONE, check, findings};
use crate::support::{Project, in_repository, run_in};

const PRELUDE: &str = "@m /representing_typical_activity(id='Sortie', id_owner='Depot')/\n\
                       @p /representing_product_as_realized(id='SN-1', id_owner='Depot')/\n";
const SORTIE: &str = "/representing_product_usage(id='S-1', id_owner='Depot', method='@m', items='@p', \
                      date_class_name='Date_actual_start', year='2024', month='3', day='4', hour='9', sense='exact')/\n";

fn sortie_with(old: &str, new: &str) -> String {
    assert!(SORTIE.contains(old));
    format!("{PRELUDE}{}", SORTIE.replacen(old, new, 1))
}

#[test]
fn each_fault_is_one_finding_on_its_parameter() {
    let faults = [
        ("id_owner=", "id_ownr=", "error template/unknown-parameter id_ownr"),
        ("id='S-1', id_owner='Depot', ", "", "error template/missing-parameter id"),
        ("id='S-1'", "id='/NULL'", "error template/missing-parameter id"),
        ("id='S-1'", "id='S-1', id='S-2'", "error template/invalid-value id"),
        (
            ", date_class_name='Date_actual_start', year='2024', month='3', day='4', hour='9', sense='exact'",
            "",
            "error template/missing-parameter date_class_name",
        ),
        ("hour='9'", "hour='9.5'", "error template/invalid-value hour"),
        ("hour='9'", "hour='24'", "error value/impossible-date hour"),
        ("'exact'", "'zulu'", "error template/invalid-value sense"),
        ("sense='exact'", "hour_offset='2'", "error template/missing-parameter sense"),
        ("sense='exact'", "sense='exact', hour_offset='2'", "error schema/constraint"),
        (", sense='exact'", "", "warning template/assumed-utc sense"),
        ("'@m'", "'Sortie'", "error template/invalid-value method"),
        ("'@m'", "'@m, @m'", "error template/invalid-value method"),
        ("'@p'", "'@p.hull'", "error template/invalid-value items"),
        ("'@p'", "'@q'", "warning template/unresolved-reference items"),
        ("'Date_actual_start'", "'Date actual start'", "warning rdl/spelling date_class_name"),
        ("hour=", "role='Product_usge', hour=", "error rdl/unknown-class role"),
        ("hour=", "role='/NULL', hour=", "error template/missing-parameter role"),
        ("hour=", "id_ecl_id='urn:x', date_ecl_id='urn:x', hour=", "error rdl/unknown-library id_ecl_id"),
        ("hour=", "id_owner_class_name='Part_name', hour=", "error rdl/not-a-subclass id_owner_class_name"),
    ];
    for (old, new, expected) in faults {
        assert_eq!(findings(sortie_with(old, new)), [expected], "{new}");
    }
}

#[test]
fn a_broken_call_does_not_hide_the_next() {
    let slips = [
        ("'S-1'", "'S-1"),
        ("'S-1'", "'Pilot's'"),
        ("'2024',", "'2024'"),
        ("'2024'", "2024"),
        (")/", ")"),
        (")/", ""),
        ("/rep", "rep"),
    ];
    for (old, new) in slips {
        let text = sortie_with(old, new) + &SORTIE.replace("S-1", "S-2").replace("'4'", "'32'");
        assert_eq!(findings(text), ["error syntax/invalid", "error value/impossible-date day"], "{new}");
    }
    let broken_target = format!("{}{SORTIE}", PRELUDE.replace("id='SN-1',", "id='SN-1'"));
    assert_eq!(findings(broken_target), ["error syntax/invalid"]);
}

#[test]
fn findings_on_calls_read_well() {
    let calls = sortie_with("'Date_actual_start'", "'Date_planned_start'")
        + &SORTIE.replace(", hour='9'", "").replace("'@m'", "'@p'")
        + "@p /representing_part(part_id='P', part_org='Depot')/\n/representing_work_order(id='W', org_id='Depot', activity_id='A')/\n";
    insta::assert_snapshot!(Project::new().with("march.calls", calls).run(&["check", "march.calls"]).transcript());
}

#[test]
fn further_calls_are_held_against_the_record_that_they_characterize() {
    let end = "/assigning_time(items='@s', date_class_name='Date_actual_end', year='2024', month='3', day='4', hour='8', sense='exact')/";
    let report = check(format!("{PRELUDE}@s {SORTIE}{end}"));
    let found: Vec<_> = report.diagnostics().map(|found| (found.code.name(), found.location.line)).collect();
    assert_eq!(found, [("value/end-before-start", 4)]);
}

#[test]
fn a_word_processors_quotes_and_any_encoding_are_read() {
    let curly = format!("{PRELUDE}{}{}", SORTIE.replace("S-1", "Pilot''s"), SORTIE.replace("'S-1'", "‘Pilot’’s’"));
    assert_eq!(findings(curly), ["error template/duplicate-key id", "warning syntax/nonconforming"]);
    let text = format!("\u{feff}{PRELUDE}{SORTIE}").replace('\n', "\r");
    assert_eq!(findings(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>()), NONE);
}

#[test]
fn expand_writes_ascii_and_shares_what_is_shared() {
    let project = Project::new().with("in.calls", sortie_with("S-1", "Prüfung ''✈'' C:\\x 🛩") + SORTIE);
    assert_eq!(project.run(&["expand", "in.calls", "-o", "out.stp"]).status, 0);
    let written = project.read("out.stp");
    assert!(
        written.is_ascii() && written.contains(r"'Pr\X2\00FC\X0\fung ''\X2\2708\X0\'' C:\\x \X4\0001F6E9\X0\'"),
        "{written}"
    );
    let count = |text: &str| written.matches(text).count();
    assert_eq!((count("=ORGANIZATION("), count("_LIBRARY("), count("'Owner_of'")), (1, 1, 1));
    assert_eq!(findings(written), NONE);
}

#[test]
fn expand_writes_nothing_for_calls_with_errors() {
    let project = Project::new().with("in.calls", sortie_with("'@m'", "'#7'")).with("out.stp", "as it was");
    let run = project.run(&["expand", "in.calls", "-o", "out.stp"]);
    assert_eq!((run.status, run.stdout.as_str(), project.read("out.stp").as_str()), (1, "", "as it was"));
    assert!(run.stderr.contains("template/unresolved-reference"), "{run:?}");
    assert_eq!(project.run(&["expand", "in.calls", "-o", "in.calls"]).status, 2);
}

#[test]
fn call_files_that_share_a_base_get_what_each_gets_alone() {
    let base = crate::support::exchange_file("#7=ORGANIZATION('K1','Depot');\n#8=LANGUAGE(5,$);");
    let project = Project::new().with("base.stp", base);
    let names: Vec<String> = (4..10).map(|number| format!("calls/{number}.calls")).collect();
    for (name, number) in names.iter().zip(4..) {
        project.write(name, format!("/assigning_reference_data(items='#{number}', class_name='Owner_of')/"));
    }
    let found = |path: &str| {
        let report = project.run(&["check", path, "--base", "base.stp", "-j", "4", "-f", "json"]).json();
        report["diagnostics"].as_array().unwrap().clone()
    };
    let alone: Vec<_> = names.iter().flat_map(|name| found(name)).collect();
    assert!(!alone.is_empty());
    assert_eq!(found("calls"), alone);
}

#[test]
fn a_base_is_carried_over_reused_and_held_against_the_calls() {
    let mut base = Data::default();
    let (activity, view, clerk) = (base.activity("S-0"), base.product("SN-1"), base.person("Clerk"));
    let before = |name: &str, steps: usize| format!("#{}", name[1..].parse::<usize>().unwrap() - steps);
    let product = base
        .records
        .iter()
        .find(|record| record.contains("=PRODUCT_AS_INDIVIDUAL("))
        .unwrap()
        .split('=')
        .next()
        .unwrap();
    let calls = format!(
        "{}@t /representing_date_time(year='2024', month='3', day='4', hour='9', sense='exact')/\n\
         /cumulative_product_usage_feedback(ID='R', source_organization='K1', related_product='{product}', usage_value='5', \
         usage_unit='hour', recorded_by='{}', record_date='@t')/",
        SORTIE.replace("@m", &before(&activity, 1)).replace("@p", &view),
        before(&clerk, 1),
    );
    let project = Project::new()
        .with("base.stp", base.text())
        .with("new.calls", &calls)
        .with("again.calls", calls.replace("S-1", "S-0"));

    let written = project.run(&["expand", "new.calls", "--base", "base.stp"]).stdout;
    assert!(base.records.iter().all(|record| written.contains(record)), "{written}");
    assert_eq!((written.matches("'Depot'").count(), findings(written)), (1, vec![]));

    let report = project.run(&["check", "again.calls", "--base", "base.stp", "--format", "json"]).json();
    let found = &report["diagnostics"][0];
    let places = [&found["code"], &found["path"], &found["related"][0]["path"]];
    assert_eq!(places, ["template/duplicate-key", "again.calls", "base.stp"]);
}

#[test]
fn list_shows_records_as_calls_and_as_rows() {
    let root = in_repository("");
    insta::assert_snapshot!(run_in(&root, &["list", "examples/valid.stp"], b"").transcript());
    let rows =
        run_in(&root, &["list", "examples/valid.stp", "--template", "representing_work_done", "--format", "json"], b"");
    insta::assert_snapshot!(rows.transcript());
}

#[test]
fn what_list_prints_expands_again_whatever_made_the_data() {
    let mut data = Data::default();
    let ([first, second], views) =
        (["A\\X\\1B", "B"].map(|id| data.activity(id)), [data.product("SN-1"), data.product("SN-1")]);
    data.role(&first, &views.join(","), "Product_usage");
    data.date(&format!("{first},{second}"), "Date_actual_end", "11,0,2.5");
    let (organization, clerk) = (data.organization(), data.person("Clerk"));
    data.unowned_identifier(&organization, "K9", "CAGE_code");
    data.assign(&clerk, &second, "Creator_of");
    data.report("R", &clerk, "1.5E3", "hour", 9);
    data.add("STATE_ROLE('unused',$)");

    let project = Project::new().with("in.stp", data.text());
    let listed = project.run(&["list", "in.stp"]);
    insta::assert_snapshot!(listed.transcript());
    let expanded = project.pipe(&["expand", "-"], &listed.stdout);
    assert_eq!(findings(expanded.stdout.clone()), NONE, "{expanded:?}");
    assert_eq!(project.pipe(&["list", "-"], &expanded.stdout).stdout, listed.stdout);
    let only = project.run(&["list", "in.stp", "--template", "cumulative_product_usage_feedback"]).stdout;
    assert_eq!(project.pipe(&["expand", "-"], only).status, 0);
}

#[test]
fn explain_describes_a_template() {
    insta::assert_snapshot!(Project::new().run(&["explain", "representing_work_order"]).transcript());
    let unknown = Project::new().run(&["explain", "representing_work_orders"]);
    assert!(unknown.status == 2 && unknown.stderr.contains("`representing_work_order`"), "{unknown:?}");
}

#[test]
fn every_example_in_the_reference_is_clean() {
    let page = std::fs::read_to_string(in_repository("docs/templates.md")).unwrap();
    let examples: Vec<&str> = page.split("```").skip(1).step_by(2).filter(|block| block.contains(")/")).collect();
    assert!(examples.len() > 25);
    for example in examples {
        assert_eq!(findings(example), NONE, "{example}");
        assert_eq!(crate::catalogue::check_strictly(example).diagnostics().count(), 0, "{example}");
    }
}

#[test]
fn keys_hold_over_references_that_are_not_resolved() {
    let report = "/cumulative_product_usage_feedback(ID='R', source_organization='K1', related_product='#3', \
        usage_value='5', usage_unit='hour', recorded_by='#7', record_date='#9', description='/IGNORE')/\n";
    let errors =
        |text: String| findings(text).into_iter().filter(|found| found.starts_with("error")).collect::<Vec<_>>();
    assert_eq!(errors(report.repeat(2)), ["error template/duplicate-key ID"]);
    assert_eq!(errors(report.replace("#7", "#8") + report), NONE);
}

#[test]
fn one_of_several_items_must_be_a_product() {
    assert_eq!(findings(sortie_with("'@p'", "'@m, @p'")), NONE);
    assert_eq!(findings(sortie_with("'@p'", "'@m'")), ["error template/invalid-value items"]);
}
