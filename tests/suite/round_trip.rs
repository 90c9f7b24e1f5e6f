//! Properties of calls: they come back from their expansion, and a fault has the same code in both forms.

use proptest::prelude::*;
use proptest::sample::select;

use crate::plcs_data::{Data, NONE, UK, check, findings};
use crate::support::{Project, Run, seeded};

#[derive(Debug, Clone)]
struct Record {
    template: usize,
    id: String,
    owner: &'static str,
    time: String,
    extra: usize,
    amount: u32,
}

fn time() -> impl Strategy<Value = String> {
    let finer = select(&["", ", minute='0'", ", minute='59', second='7.5'"][..]);
    let zone = select(&["'exact'", "'ahead', hour_offset='5', minute_offset='30'", "'behind', hour_offset='0'"][..]);
    (1990..2040, 1..=12, 1..=28, 0..24, finer, zone).prop_map(|(year, month, day, hour, finer, zone)| {
        format!("year='{year}', month='{month}', day='{day}', hour='{hour}'{finer}, sense={zone}")
    })
}

fn records() -> impl Strategy<Value = Vec<Record>> {
    let record =
        (0..4usize, "[a-zü✈🛩 ;#(\\\\/'-]{0,8}", select(&["Depot", "Yard"][..]), time(), 0..EXTRAS.len(), 0..9999u32);
    let record = record.prop_map(|(template, id, owner, time, extra, amount)| Record {
        template,
        id,
        owner,
        time,
        extra,
        amount,
    });
    prop::collection::vec(record, 1..8)
}

const EXTRAS: [&str; 7] = [
    "",
    "/assigning_descriptor(descr='It''s done', is_assigned_to='@')/",
    "/assigning_reference_data(class_name='Overhaul', items='@')/",
    "/assigning_asserted_state(state_class_name='Deferred_activity', assigned_to='@')/",
    "/assigning_identification(id='Night run', id_class_name='Name', items='@', org_id='Yard')/",
    "/assigning_location(la_class_name='Start_location', loc_id='Apron', loc_org_id='Depot', entity_for_location='@')/",
    "/assigning_code(class_name='A1', code_class_name='Task_category_code', items='@')/",
];

/// As `list` writes them: what is referred to first, labels in order, and no default.
fn calls(records: &[Record]) -> String {
    let mut calls = "@1 /representing_typical_activity(id='Routine', id_owner='Depot')/\n\
        @2 /representing_product_as_realized(id='SN-1', id_owner='Depot', vn_id='B')/\n\
        @3 /representing_work_order(id='WO-1', org_id='Yard', method='@1', activity_id='DA-1')/\n\
        @4 /representing_person_in_organization(last_name='Clerk', org_id='Depot')/\n\
        /assigning_person_in_organization(person_in_organization='@4', role_class_name='Creator_of', items='@3')/\n\
        /assigning_organization(org_id='Yard', org_assgn_class_name='Maintainer_of', items='@2')/\n"
        .to_owned();
    let mut label = 4;
    for (index, Record { template, id, owner, time, extra, amount }) in records.iter().enumerate() {
        let id = format!("{index}{}", id.replace('\'', "''"));
        if *template == 3 {
            label += 1;
            calls += &format!(
                "@{label} /representing_date_time({time})/\n/cumulative_product_usage_feedback(ID='{id}', source_organization='K1', \
                 related_product='@2', usage_value='{amount}', usage_unit='hour', recorded_by='@4', record_date='@{label}', type='kind {index}')/\n"
            );
            continue;
        }
        let (name, rest) =
            [("activity_actual", ""), ("product_usage", ", items='@2'"), ("work_done", ", directed_activity='@3'")]
                [*template];
        if *extra > 0 {
            label += 1;
            calls += &format!("@{label} ");
        }
        calls += &format!(
            "/representing_{name}(id='{id}', id_owner='{owner}', method='@1', date_class_name='Date_actual_start', {time}{rest})/\n"
        );
        calls.extend(EXTRAS[*extra].replace("'@'", &format!("'@{label}'")).lines().map(|line| format!("{line}\n")));
    }
    calls
}

fn error_codes(text: &str) -> Vec<&'static str> {
    let report = check(text);
    let mut codes: Vec<_> = report
        .diagnostics()
        .filter(|found| found.severity == plcs_validator::Severity::Error)
        .map(|found| found.code.name())
        .collect();
    codes.sort_unstable();
    codes
}

/// Two more records, whose values are found again in the expansion.
const MARKED: &str = "/representing_activity_actual(id='FIRST', id_owner='Depot', method='@1', date_class_name='Date_actual_start', \
    year='2050', month='2', day='27', hour='9', sense='exact')/\n\
    /representing_activity_actual(id='OTHER', id_owner='Depot', method='@1', date_class_name='Date_actual_end', \
    year='2051', month='1', day='1', hour='9', sense='exact')/\n\
    /representing_part(part_id='P-1', part_id_class_name='Part_name', part_org_id='K7', part_org_id_class_name='CAGE_code')/\n\
    @t /representing_date_time(year='2052', month='1', day='1', hour='9', sense='exact')/\n\
    /cumulative_product_usage_feedback(ID='LAST', source_organization='K1', related_product='@2', usage_value='1', usage_unit='mile', \
    recorded_by='@4', record_date='@t')/\n";

/// The code, and the same fault as an edit of the calls and as an edit of their expansion.
const FAULTS: [(&str, [&str; 2], [&str; 2]); 6] = [
    ("rdl/not-a-subclass", ["'Part_name'", "'Approved'"], ["'Part_name'", "'Approved'"]),
    ("rdl/not-a-subclass", ["'CAGE_code'", "'Approved'"], ["'CAGE_code'", "'Approved'"]),
    ("rdl/not-a-subclass", ["'Date_actual_end'", "'Date_planned_end'"], ["'Date_actual_end'", "'Date_planned_end'"]),
    ("rdl/not-a-subclass", ["'mile'", "'Approved'"], ["'mile'", "'Approved'"]),
    ("template/duplicate-key", ["'OTHER'", "'FIRST'"], ["'OTHER'", "'FIRST'"]),
    (
        "value/impossible-date",
        ["'2050', month='2', day='27'", "'2050', month='2', day='29'"],
        ["(2050,2,27)", "(2050,2,29)"],
    ),
];

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn valid_calls_come_back_from_their_expansion(records in records()) {
        let (project, calls) = (Project::new(), calls(&records));
        let expanded = project.pipe(&["expand", "-"], &calls);
        prop_assert_eq!((expanded.status, expanded.stderr.as_str()), (0, ""));
        prop_assert_eq!(check(expanded.stdout.as_str()).diagnostics().count(), 0);

        let listed = project.pipe(&["list", "-"], &expanded.stdout);
        let sorted = |text: &str| text.lines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
        prop_assert_eq!(sorted(&listed.stdout), sorted(&calls));
        prop_assert!(listed.stderr.starts_with("0 of "), "{}", listed.stderr);
    }

    #[test]
    fn a_fault_has_the_same_code_in_calls_as_in_part_21(records in records()) {
        let calls = calls(&records) + MARKED;
        let expanded = Project::new().pipe(&["expand", "-"], &calls).stdout;
        for (code, in_calls, in_part21) in FAULTS {
            prop_assert_eq!(error_codes(&calls.replace(in_calls[0], in_calls[1])), [code]);
            prop_assert_eq!(error_codes(&expanded.replace(in_part21[0], in_part21[1])), [code]);
        }
    }
}

/// The listing of data that has no error.
fn listed(data: &Data) -> Run {
    assert_eq!(error_codes(&data.text()), NONE);
    Project::new().pipe(&["list", "-"], data.text())
}

/// Lists the data, and holds that nothing else is lost and that the expansion has the data's own findings.
fn listed_whole(data: &Data) -> String {
    let listed = listed(data);
    // The source of a usage report is always written as a code.
    assert!(listed.stderr.lines().skip(1).all(|line| line.starts_with("Not carried: the class of 1 ")), "{listed:?}");
    let expanded = Project::new().pipe(&["expand", "-"], &listed.stdout);
    assert_eq!(expanded.status, 0, "{listed:?} {expanded:?}");
    assert_eq!(findings(expanded.stdout), data.findings(), "{listed:?}");
    listed.stdout
}

/// Two activities and two reports, of which each pair differs only in an organization with these identifiers.
fn told_apart_by_organizations(identifiers: [[(&str, &str); 2]; 2]) -> Data {
    let mut data = Data::default();
    for [(first, first_class), (second, second_class)] in identifiers {
        let organization = data.new_organization(first, first_class);
        data.unowned_identifier(&organization, second, second_class);
        let activity = data.nameless_activity();
        data.owned_identifier(&activity, "A-1", "Activity_identification_code", &organization);
        let person = data.add("PERSON('Smith',$,$,$,$)");
        let recorder = data.add(format!("PERSON_IN_ORGANIZATION({person},{organization},~)"));
        data.report("R-1", &recorder, "5.", "hour", 9);
    }
    data
}

fn give_code(data: &mut Data, item: &str, code: &str, system: &str) {
    let code = data.classified(format!("CLASS(~,'{code}',~)"), system);
    data.add(format!("CLASSIFICATION_ASSIGNMENT({code},({item}),~)"));
}

#[test]
fn a_real_identifier_is_listed_before_a_null_one() {
    for class in ["CAGE_code", "/NULL"] {
        let identifiers = ["North", "South"].map(|name| [("/NULL", class), (name, "Organization_name")]);
        let calls = listed_whole(&told_apart_by_organizations(identifiers));
        assert!(calls.contains("id_owner='North'") && calls.contains("org_id='South'"), "{calls}");
    }
}

#[test]
fn organizations_of_one_name_are_listed_by_their_codes() {
    let identifiers = ["K1", "K2"].map(|code| [("Acme", "Organization_name"), (code, "CAGE_code")]);
    let calls = listed_whole(&told_apart_by_organizations(identifiers));
    assert!(calls.contains("id_owner='K1'") && calls.contains("org_id='K2'"), "{calls}");
    assert_eq!(calls.matches("id='Acme'").count(), 2, "{calls}");
}

#[test]
fn further_starts_keep_their_codes() {
    let mut data = Data::default();
    let activity = data.undated_activity("A-1");
    for (code, time) in [("ENGINE", "9,0,$"), ("TAXI", "9,10,$")] {
        let start = data.date(&activity, "", time);
        give_code(&mut data, &start, code, "Date_actual_start");
    }
    // With no plain start, the record's own call has to take a coded one.
    let all_coded = listed(&data);
    insta::assert_snapshot!(all_coded.transcript());
    assert_eq!(findings(all_coded.stdout), NONE);

    data.date(&activity, "Date_actual_start", "9,20,$");
    assert_eq!(listed_whole(&data).matches("/assigning_code(").count(), 2);
}

#[test]
fn a_subclass_of_the_numerical_context_is_reported_and_the_rest_expands() {
    let mut data = Data::default();
    let recorder = data.person("Clerk");
    data.report("R-1", &recorder, "5.", "hour", 9);
    for record in &mut data.records {
        *record = record.replace("'Numerical_representation_context'", "'Geometric_coordinate_space'");
    }
    let listed = listed(&data);
    assert!(listed.stderr.contains("Not carried: 1 Classification_assignment (#"), "{listed:?}");
    assert_eq!(findings(listed.stdout), NONE);
}

#[test]
fn usage_reports_keep_the_codes_that_tell_their_series_apart() {
    let mut data = Data::default();
    let recorder = data.person("Clerk");
    for (code, value, hour) in [("ENGINE", "300.", 9), ("AIRFRAME", "5.", 10)] {
        let report = data.report(code, &recorder, value, "hour", hour);
        let coded = data.classified(format!("CLASS(~,'{code}',~)"), &format!("Cumulative_product_usage in {UK}"));
        let marker = data.records.iter_mut().find(|record| record.contains(&format!(",({report}),"))).unwrap();
        let name = marker.split('=').next().unwrap();
        *marker = format!("{name}=CLASSIFICATION_ASSIGNMENT({coded},({report}),'/IGNORE');");
    }
    assert_eq!(listed_whole(&data).matches("/assigning_code(").count(), 2);
}

#[test]
fn employers_that_expansion_would_make_one_are_reported() {
    let mut data = Data::default();
    for _ in 0..2 {
        let employer = data.new_organization("/NULL", "Organization_name");
        let person = data.add("PERSON('Smith',$,$,$,$)");
        let recorder = data.add(format!("PERSON_IN_ORGANIZATION({person},{employer},~)"));
        data.report("R-1", &recorder, "5.", "hour", 9);
    }
    insta::assert_snapshot!(listed(&data).stderr);
}

#[test]
fn what_no_call_can_hold_is_reported() {
    let mut data = Data::default();
    let organization = data.organization();
    data.unowned_identifier(&organization, "X", "Approved");
    for (middle, unit) in [("Ann", "KMT"), ("Bea", "HUR")] {
        let person = data.add(format!("PERSON('Smith','J',('{middle}'),$,$)"));
        let recorder = data.add(format!("PERSON_IN_ORGANIZATION({person},{organization},~)"));
        let report = data.report("R-1", &recorder, "5.", "litre", 9);
        let coded = data.add("CONTEXT_DEPENDENT_UNIT(~,.F.)");
        give_code(&mut data, &coded, unit, "Unit");
        data.value_in(&report, "7.", &coded);
    }
    insta::assert_snapshot!(listed(&data).stderr);
}
