//! The records around sorties and repairs: provisional templates, the profile that enforces them, and their way to calls
//! and back.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use plcs_validator::{Checker, Report};
use serde_json::json;

use crate::plcs_data::{Data, NONE, brief, check, findings};
use crate::support::{Project, in_repository};

pub const MANAGED_WORK: &str = include_str!("../fixtures/managed-work.xml");
const MESSAGE: &str = include_str!("../../examples/message.calls");

pub fn check_strictly(text: &str) -> Report {
    static CHECKER: LazyLock<Checker> = LazyLock::new(|| Checker::builder().profile("dexlib").build().unwrap());
    CHECKER.check_bytes("test", text)
}

fn strict_findings(text: &str) -> Vec<String> {
    check_strictly(text).diagnostics().map(brief).collect()
}

fn expanded(calls: &str) -> String {
    let run = Project::new().pipe(&["expand", "-"], calls);
    assert_eq!(run.status, 0, "{calls}\n{run:?}");
    run.stdout
}

fn entities(file: &str) -> BTreeMap<&str, usize> {
    let mut counts = BTreeMap::new();
    let names = file.lines().filter_map(|line| line.strip_prefix('#')?.split(['=', '(']).nth(1));
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}

/// The calls of a file, once they have been seen to carry all of it.
fn listed_whole(file: &str) -> String {
    let listed = Project::new().pipe(&["list", "-"], file);
    assert!(listed.stderr.starts_with("0 of ") && listed.stderr.lines().count() == 1, "{listed:?}");
    let again = expanded(&listed.stdout);
    assert_eq!(entities(&again), entities(file));
    assert_eq!(check(again).files[0].templates, check(file).files[0].templates);
    listed.stdout
}

#[test]
fn a_message_goes_to_part_21_and_back_with_all_its_links() {
    let file = expanded(MESSAGE);
    assert_eq!((strict_findings(MESSAGE), strict_findings(&file)), (vec![], vec![]));
    assert_eq!(check(file.as_str()).files[0].templates.len(), 6);
    assert_eq!((entities(&file)["CONTENT_ITEM_SELECTED"], entities(&file)["CONTEXT_DEPENDENT_UNIT"]), (3, 1));
    insta::assert_snapshot!(listed_whole(&file));
}

#[test]
#[ignore = "needs ../shared"]
fn the_shared_message_goes_to_calls_and_back() {
    listed_whole(&std::fs::read_to_string(in_repository("../shared/cases/catalogue/maintenance-message.stp")).unwrap());
}

#[test]
fn the_other_parts_go_to_part_21_and_back() {
    let parts =
        "@p /assigning_product_property(property_class_name='Explicit_property', described_element='@aircraft')/
        @v /product_property_text(property='@p', value='Grey')/
        /assigning_calendar_date(date_class_name='Date_actual', year='2024', month='5', day='9', items='@v.prop_repr')/
        /process_property_text(property='@duration', value='Half a shift')/
        /assigning_assessed_state(state_class_name='Deferred_activity', assigned_to='@repair')/
        /assigning_product_design_version(design='@type', individual='@aircraft')/
        /assigning_affected_items(work_request='@request', items='@pump, @type')/
        @a /assigning_activity(role_class_name='Activity_output', assigned_activity='@repair', items='@aircraft')/
        /assigning_approval(status='Rejected', items='@a.appl_act')/";
    listed_whole(&expanded(&format!("{MESSAGE}{parts}")));
}

#[test]
fn each_fault_is_an_error_only_under_the_profile() {
    let faults = [
        ("rep_msg_id_owner='Northfield Aero',", "rep_msg_id_owner"),
        ("dex_id_class_name='DEX_message_aviation_maintenance_v1',", "dex_id_class_name"),
        ("year='2024', month='5', day='31', hour='17', sense='exact',", "date_class_name"),
        ("'REQ-31', org_id='Northfield Aero',", "org_id"),
        ("'PLAN-44', id_owner='Northfield Aero',", "id_owner"),
        ("year='2024', month='5', day='7', hour='8', minute='35', sense='exact'", "date_class_name"),
    ];
    for (removed, parameter) in faults {
        let calls = MESSAGE
            .replace(removed, removed.split_inclusive(',').next().filter(|it| it.starts_with('\'')).unwrap_or(""));
        let file = expanded(&calls);
        assert_eq!((findings(calls.as_str()), findings(file.as_str())), (vec![], vec![]), "{removed}");
        assert_eq!(strict_findings(&file), [format!("error template/missing-parameter {parameter}")]);
        assert_eq!(strict_findings(&calls).len(), 1, "{removed}");
        listed_whole(&file);
    }
}

#[test]
fn an_identifier_of_another_class_makes_no_record_and_under_the_profile_a_faulty_one() {
    let file = expanded(MESSAGE);
    for kind in ["Message", "Work_request", "Observation", "Resource_item", "Document"] {
        let class = format!("'{kind}_identification_code'");
        let wrong = file.replace(&class, "'Part_name'");
        assert_eq!(findings(wrong.as_str()), NONE);
        assert!(
            matches!(&strict_findings(&wrong)[..], [only] if only.starts_with("error rdl/not-a-subclass")),
            "{kind}"
        );
        assert_eq!(findings(file.replace(&class, &class.replace("code", "cod"))), ["warning rdl/unknown-class"]);
    }
    let report = check(file.replace("'Message_identification_code'", "'Part_name'"));
    assert!(!report.files[0].templates.contains_key("representing_message"));
}

#[test]
fn a_repeated_key_is_a_warning_and_under_the_profile_an_error() {
    let request = "/representing_work_request(id='R-1', org_id='Depot')/\n";
    assert_eq!(findings(request.repeat(2)), ["warning template/redundant-instance"]);
    assert_eq!(strict_findings(&request.repeat(2)), ["error template/duplicate-key id"]);
    let project = Project::new().with("a.calls", request).with("b.calls", request);
    assert_eq!(project.run(&["check", ".", "--together"]).status, 0);
    assert_eq!(project.run(&["check", ".", "--together", "--profile", "dexlib"]).status, 1);
}

#[test]
fn an_activity_that_has_started_is_still_a_near_miss_and_no_plan() {
    let mut data = Data::default();
    let activity = data.activity("A-1");
    data.edit(&activity, "ACTIVITY_ACTUAL", "ACTIVITY");
    assert_eq!(data.findings(), ["warning template/near-miss"]);
    assert!(check(data.text()).files[0].templates.is_empty());
}

#[test]
fn what_a_pack_asks_of_a_provisional_template_is_checked() {
    let pack = "plcs-rules 1\ntighten representing_work_request\n  require org_id\nend\n";
    let file = expanded("/representing_work_request(id='R-1')/");
    let run = Project::new().with("pack.tpl", pack).pipe(&["check", "-", "--rules", "pack.tpl", "-f", "json"], file);
    assert_eq!(run.codes(), ["template/missing-parameter"]);
}

#[test]
fn a_pack_that_is_older_than_a_parameter_keeps_its_meaning() {
    let pack = "plcs-rules 1
        tighten representing_work_order
          parameter in_response_to: entity Work_request
          path ^work_order.in_response_to -> @in_response_to
        end
        template gauge
          parameters from representing_unit
          path /representing_unit(unit=@unit, unit_ecl_id=@unit_ecl_id, si_unit=@si_unit)/
        end";
    let calls = "@r /representing_work_request(id='R-1')/\n/gauge(unit='hour')/
        /representing_work_order(id='W-1', org_id='Depot', in_response_to='@r')/";
    let run = Project::new().with("pack.tpl", pack).pipe(&["expand", "-", "--rules", "pack.tpl"], calls);
    assert!(run.stdout.contains("=WORK_ORDER('/IGNORE',$,(#1));"), "{run:?}");
}

#[test]
fn managed_work_has_its_bounds_under_the_profile() {
    let counted = check(MANAGED_WORK).files[0].templates.keys().cloned().collect::<Vec<_>>();
    assert_eq!(counted, ["DirectedActivity", "PlannedActivity", "WorkDone", "WorkOrder", "WorkRequest"]);
    assert_eq!(strict_findings(MANAGED_WORK), NONE);
    let party = |class: &str| {
        let name = "OrganizationOrPersonInOrganizationAssignment";
        format!(r#"<{name}>{class}<AssignedEntity uidRef="depot"/></{name}>"#)
    };
    let (issuer, creator) = (party(""), party(r#"<ClassifiedAs><Classification classRef="creator"/></ClassifiedAs>"#));
    let faults = [
        (MANAGED_WORK.replace(&issuer, ""), "error template/missing-parameter issuingPersonOrOrganization"),
        (MANAGED_WORK.replace(&issuer, &issuer.repeat(2)), "error template/invalid-value issuingPersonOrOrganization"),
        (
            MANAGED_WORK.replace("  </WorkRequest>", &(issuer.repeat(2) + "</WorkRequest>")),
            "error template/invalid-value requestor",
        ),
        (
            MANAGED_WORK.replace("</Activity>", &(creator.repeat(2) + "</Activity>")),
            "error template/invalid-value creator",
        ),
    ];
    for (faulty, finding) in faults {
        assert_eq!((findings(faulty.as_str()), strict_findings(&faulty)), (vec![], vec![finding.to_owned()]));
    }
    assert_eq!(strict_findings(&MANAGED_WORK.replace(&issuer, &format!("{creator}{issuer}"))), NONE);
    assert_eq!(findings(MANAGED_WORK.replace("2024-05-08T07", "2024-05-32T07")), ["error value/impossible-date"]);
    let summary = Project::new().pipe(&["summary", "-", "-f", "json"], MANAGED_WORK).json();
    assert_eq!(summary["products"][0]["work_done"], 1);
    let early = Project::new()
        .pipe(&["check", "-", "--profile", "plausibility", "-f", "json"], MANAGED_WORK.replace("05-08T07", "05-01T07"));
    assert_eq!(early.json()["diagnostics"][0]["rule"], "work-before-order");
}

#[test]
fn a_listing_says_by_entity_and_count_what_it_does_not_carry() {
    let mut data = Data::default();
    let activity = data.undated_activity("A-1");
    data.edit(&activity, "ACTIVITY_ACTUAL('/IGNORE','/IGNORE'", "ACTIVITY_ACTUAL('/IGNORE','Night run'");
    data.zoned_date(&activity, "Date_actual_start", "2024,2,30", "9,$,$", "0,$,.EXACT.");
    let request = data.add("WORK_REQUEST(~,~,~,~)");
    let contents = [&activity, &request].map(|it| data.add(format!("CONTENT_ITEM_SELECTED(~,~,$,{it})")));
    let message = data.add(format!("MESSAGE(~,~,({}),$,$)", contents.join(",")));
    data.identifier(&message, "M-1", "Message_identification_code");
    (0..4).for_each(|number| _ = data.add(format!("LANGUAGE('l{number}',$)")));
    insta::assert_snapshot!(Project::new().pipe(&["list", "-"], data.text()).transcript());
}

#[test]
fn a_json_row_has_its_dates_as_values() {
    let file = expanded(&MESSAGE.replace("minute='5', sense='exact'", "minute='5', sense='behind', hour_offset='1'"));
    let rows =
        Project::new().pipe(&["list", "-", "-f", "json", "--template", "representing_product_usage"], file).json();
    let [start, end] = ["2024-05-07T08:20:00Z", "2024-05-07T11:05:00Z"];
    let dates = json!([{ "class": "Date_actual_start", "value": start }, { "class": "Date_actual_end", "value": end }]);
    assert_eq!([&rows[0]["start"], &rows[0]["end"], &rows[0]["dates"]], [&json!(start), &json!(end), &dates]);
}

#[test]
fn a_template_is_found_by_an_everyday_word() {
    let help = |word: &&str| format!("{word}\n{}", Project::new().run(&["explain", word]).stderr);
    let in_call = check("/sortie()/").diagnostics().next().unwrap().help.clone().unwrap();
    let words = ["sortie", "product_usage", "Work orders", "aircraft", "spare"];
    insta::assert_snapshot!(words.iter().map(help).collect::<String>() + &in_call);
}

#[test]
fn the_example_of_a_work_order_serves_as_a_directed_activity() {
    let page = Project::new().run(&["explain", "representing_work_order"]).stdout;
    let example = page
        .split_once("\nExample\n")
        .unwrap()
        .1
        .replace("/representing_work_order", "@order /representing_work_order");
    let work = "/representing_work_done(id='J', id_owner='O', method='@1', directed_activity='@order', \
        date_class_name='Date_actual_start', year='2024', month='3', day='4', hour='9', sense='exact')/";
    assert_eq!(findings(example + work), NONE);
}
