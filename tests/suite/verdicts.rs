//! What must not pass without a look, and what is sound although it looks alike.

use crate::plcs_data::{Data, NONE, UK, brief, check, findings_of};
use crate::support::{Project, Run};

const CODE: &str = "Activity_identification_code";
const OWN: &str = "urn:plcs:rdl:depot";
const LIBRARY: &str = "@prefix : <urn:plcs:rdl:depot#> . @prefix std: <urn:plcs:rdl:std#> .
    @prefix uk: <urn:plcs:rdl:uk_defence#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    <urn:plcs:rdl:depot> a owl:Ontology ; owl:imports <urn:plcs:rdl:uk_defence> .
    :Engine_start a owl:Class ; rdfs:subClassOf std:Date_actual_start .
    :Take_off a owl:Class ; rdfs:subClassOf std:Date_actual_start .
    :Engine_hours a owl:Class ; rdfs:subClassOf uk:Cumulative_product_usage .
    :Flying_hours a owl:Class ; rdfs:subClassOf uk:Cumulative_product_usage .
    :cycle a owl:Class ; rdfs:subClassOf std:Context_dependent_unit .
    :Oil_level a owl:Class ; rdfs:subClassOf std:Assigned_property .
    :Dipstick_number a owl:Class ; rdfs:subClassOf std:Identification_code .";

/// Runs with the depot's library, and a rule pack if there is one.
fn run(args: &[&str], pack: &str, data: &str) -> Run {
    let project = Project::new().with("depot.ttl", LIBRARY).with("pack.tpl", format!("plcs-rules 1\n{pack}"));
    let rules: &[&str] = if pack.is_empty() { &[] } else { &["--rules", "pack.tpl"] };
    project.pipe(&[args, &["-", "--rdl", "depot.ttl"], rules].concat(), data)
}

fn codes(pack: &str, data: &Data) -> Vec<String> {
    run(&["check", "--format", "json"], pack, &data.text()).codes()
}

/// A data set with one sound report, and that report.
fn with_report() -> (Data, String) {
    let mut data = Data::default();
    let clerk = data.person("Clerk");
    let report = data.report("R", &clerk, "300.", "kilometre", 9);
    (data, report)
}

#[test]
fn owners_are_one_by_a_code_or_by_a_name_that_no_codes_outweigh() {
    const NAME: (&str, &str) = ("Depot", "Organization_name");
    let is_duplicate = |first: &[(&str, &str)], second: &[(&str, &str)]| {
        let found = findings_of(|data| {
            for identifiers in [first, second] {
                let (owner, activity) = (data.add("ORGANIZATION(~,~)"), data.nameless_activity());
                identifiers.iter().for_each(|(id, class)| drop(data.unowned_identifier(&owner, id, class)));
                data.owned_identifier(&activity, "A", CODE, &owner);
            }
        });
        assert!(found.is_empty() || found.contains(&"error template/duplicate-key id".to_owned()), "{found:?}");
        !found.is_empty()
    };
    assert!(!is_duplicate(&[NAME, ("K1", "CAGE_code")], &[NAME, ("K2", "CAGE_code")]));
    assert!(is_duplicate(&[NAME, ("K1", "CAGE_code")], &[NAME, ("K2", "DUNS_code")]));
    assert!(is_duplicate(&[NAME, ("K1", "CAGE_code")], &[NAME]));
    assert!(is_duplicate(&[NAME, ("K1", "CAGE_code")], &[NAME, ("/NULL", "CAGE_code")]));
    assert!(is_duplicate(&[NAME, ("K1", "CAGE_code")], &[("Yard", NAME.1), ("K2", "CAGE_code"), ("K1", "CAGE_code")]));
    assert!(!is_duplicate(&[NAME, ("/NULL", "CAGE_code")], &[("Yard", NAME.1), ("/NULL", "CAGE_code")]));
    assert!(!is_duplicate(&[NAME, ("/NULL", "CAGE_code")], &[("/NULL", "CAGE_code")]));
    assert!(is_duplicate(&[("/NULL", NAME.1)], &[("/NULL", "/NULL")]));
}

#[test]
fn a_limit_that_could_hide_a_duplicate_is_an_error() {
    let with = |count: usize, class: &str| {
        findings_of(|data| {
            let owner = data.organization();
            (1..count).for_each(|index| drop(data.unowned_identifier(&owner, &format!("K{index}"), class)));
            ["A", "B"].map(|id| data.activity(id))
        })
    };
    assert_eq!(with(64, "CAGE_code"), NONE);
    assert_eq!(with(65, "CAGE_code"), ["error schema/not-checked"]);
    assert_eq!(with(500, "Part_name"), NONE);
}

#[test]
fn only_the_unclassified_person_is_the_recorder() {
    let mut data = Data::default();
    let officer = data.person("Officer");
    for name in ["Clerk", "Fitter"] {
        let recorder = data.person(name);
        let report = data.report("R", &recorder, "1.", "hour", 9);
        data.assign(&officer, &report, "Creator_of");
    }
    assert_eq!(data.findings(), NONE);

    let (mut data, report) = with_report();
    let recording = data
        .records
        .iter()
        .rfind(|it| it.contains("PERSON_IN_ORGANIZATION_ASS") && it.contains(&format!("({report})")));
    let recording = recording.unwrap().split('=').next().unwrap().to_owned();
    data.classify(&recording, "Creator_of");
    assert_eq!(data.findings(), ["warning template/near-miss recorded_by"]);
}

#[test]
fn starts_of_two_classes_may_differ_and_no_end_is_before_any() {
    let with = |second: &str, end: &str| {
        let mut data = Data::default();
        let activity = data.undated_activity("A");
        data.date(&activity, &format!("Engine_start in {OWN}"), "9,0,$");
        data.date(&activity, &format!("{second} in {OWN}"), "9,30,$");
        data.date(&activity, "Date_actual_end", end);
        codes("", &data)
    };
    assert_eq!(with("Take_off", "10,0,$"), NONE);
    assert_eq!(with("Take_off", "9,15,$"), ["value/end-before-start"]);
    assert_eq!(with("Engine_start", "10,0,$"), ["template/invalid-value"]);
}

#[test]
fn a_slip_in_a_class_that_a_check_reads_is_an_error_beside_a_sound_part() {
    let beside = |add: fn(&mut Data, &str) -> String| {
        findings_of(|data| {
            let activity = data.activity("A");
            add(data, &activity)
        })
    };
    assert_eq!(
        beside(|data, it| data.date(it, "Date_actual_ends", "8,0,$")),
        ["error rdl/unknown-class date_class_name"]
    );
    assert_eq!(beside(|data, it| data.date(it, "Date_of_briefing", "8,0,$")), ["warning rdl/unknown-class"]);
    assert_eq!(
        beside(|data, it| data.date(it, "Date_actual_end in urn:plcs:rdl:sdt", "8,0,$")),
        ["error rdl/unknown-library date_class_name"]
    );
    assert_eq!(
        beside(|data, it| data.identifier(it, "B", "Activity_identifcation_code")),
        ["error rdl/unknown-class id_class_name"]
    );
}

#[test]
fn a_report_has_one_value_for_each_unit_one_unit_for_each_value_and_one_date() {
    let with = |add: &dyn Fn(&mut Data, &str) -> String| {
        let (mut data, report) = with_report();
        add(&mut data, &report);
        data.findings()
    };
    assert_eq!(with(&|data, it| data.value(it, "3.E2", "kilometre")), NONE);
    assert_eq!(with(&|data, it| data.value(it, "186.", "mile")), NONE);
    assert_eq!(with(&|data, it| data.value(it, "7.", "kilometre")), ["error template/invalid-value usage_value"]);
    assert_eq!(with(&|data, it| data.value(it, "7.", "Approved")), ["error rdl/not-a-subclass usage_unit"]);
    for (class, expected) in [("Length_unit", &[][..]), ("hour", &["error template/invalid-value usage_unit"])] {
        let found = with(&|data, it| {
            let unit = data.value(it, "300.", "kilometre");
            data.classify(&unit, class)
        });
        assert_eq!(found, expected);
    }
    let recorded = format!("Date_cumulative_product_usage_recorded in {UK}");
    assert_eq!(with(&|data, it| data.date(it, &recorded, "9,0,30.")), NONE);
    assert_eq!(with(&|data, it| data.date(it, &recorded, "10,0,$")), ["error template/invalid-value record_date"]);
}

#[test]
fn readings_are_compared_within_one_kind_of_usage_and_one_code_of_a_unit() {
    let with = |kinds: [&str; 2], codes_of_units: [&str; 2]| {
        let mut data = Data::default();
        let clerk = data.person("Clerk");
        for (index, value) in ["300.", "5."].into_iter().enumerate() {
            let report = data.report(&format!("R{index}"), &clerk, "1.", "mile", 9 + index as u32);
            data.classify(&report, &format!("{} in {OWN}", kinds[index]));
            let (unit, code) =
                (data.add("UNIT(~,.F.)"), data.classified(format!("CLASS(~,'{}',~)", codes_of_units[index]), "Unit"));
            data.add(format!("CLASSIFICATION_ASSIGNMENT({code},({unit}),~)"));
            data.value_in(&report, value, &unit);
        }
        codes("", &data)
    };
    assert_eq!(with(["Flying_hours"; 2], ["HUR"; 2]), ["value/usage-decreases"]);
    assert_eq!(with(["Flying_hours", "Engine_hours"], ["HUR"; 2]), NONE);
    assert_eq!(with(["Flying_hours"; 2], ["HUR", "KMT"]), NONE);
}

#[test]
fn an_unlisted_unit_passes_only_where_any_unit_would() {
    let with = |unit: &str, pack: &str| {
        let mut data = Data::default();
        let clerk = data.person("Clerk");
        data.report("R", &clerk, "1.", unit, 9);
        run(&["check"], pack, &data.text()).status
    };
    assert_eq!(with("landing", ""), 0);
    assert_eq!(with("landing", "tighten cumulative_product_usage_feedback restrict usage_unit to hour end"), 1);
    assert_eq!(with("cycle", ""), 1);
    assert_eq!(with(&format!("cycle in {OWN}"), ""), 0);
}

#[test]
fn a_programmes_unit_goes_to_calls_and_back() {
    for unit in [format!("cycle in {OWN}"), format!("{OWN}#cycle")] {
        let mut data = Data::default();
        let clerk = data.person("Clerk");
        data.report("R", &clerk, "1.", &unit, 9);
        let listed = run(&["list"], "", &data.text()).stdout;
        assert!(listed.contains(&format!("usage_unit='cycle', usage_unit_ecl_id='{OWN}'")), "{listed}");
        let expanded = run(&["expand"], "", &listed).stdout;
        let by_iri = listed.replace(&format!("'cycle', usage_unit_ecl_id='{OWN}'"), &format!("'{OWN}#cycle'"));
        assert_eq!(
            run(&["expand"], "", &by_iri).stdout.split_once("DATA;").unwrap().1,
            expanded.split_once("DATA;").unwrap().1
        );
        assert_eq!(run(&["check", "--format", "json"], "", &expanded).codes(), NONE);
    }
}

#[test]
fn a_document_is_no_product_that_was_used() {
    let mut data = Data::default();
    let (activity, document) = (data.activity("A"), data.add("DOCUMENT(~,~,~)"));
    let version = data.add(format!("DOCUMENT_VERSION(~,~,{document})"));
    let role = data.role(&activity, &format!("{document},{version}"), "Product_usage");
    assert_eq!(data.findings(), ["error template/missing-parameter items"]);
    let view = data.product("SN-1");
    data.edit(&role, &format!("({document},"), &format!("({document},{view},"));
    assert_eq!(data.findings(), NONE);
}

#[test]
fn near_misses_say_what_is_lacking_and_leave_the_file_checked_in_part() {
    let (mut data, _) = with_report();
    let marker = data.records.iter().position(|it| it.contains("'Cumulative_product_usage'")).unwrap();
    data.records[marker + 1].clear();
    let (roleless, view) = (data.activity("A"), data.product("SN-1"));
    data.role(&roleless, &view, "");
    let plain = data.activity("B");
    data.edit(&plain, "ACTIVITY_ACTUAL", "ACTIVITY");
    data.date(&plain, "Date_actual_end", "8,0,$");
    insta::assert_snapshot!(run(&["check"], "", &data.text()).transcript());
    assert!(check(data.text()).files[0].is_partly_checked());
}

#[test]
fn free_text_is_no_marker_and_a_planned_activity_no_near_miss() {
    let (mut data, report) = with_report();
    let marker = data.records.iter().position(|it| it.contains("'Cumulative_product_usage'")).unwrap();
    data.records[marker + 1].clear();
    data.classify(&report, &format!("above 150 kph in {UK}"));
    let (planned, view) = (data.undated_activity("P"), data.product("SN-1"));
    data.edit(&planned, "ACTIVITY_ACTUAL", "ACTIVITY");
    data.date(&planned, "Date_planned_start", "9,0,$");
    data.role(&planned, &view, "Product_usage");
    data.classified(format!("ASSIGNED_PROPERTY(~,~,~,{view})"), "Explicit_property");
    assert_eq!(check(data.text()).diagnostics().map(brief).collect::<Vec<_>>(), ["error template/missing-parameter"]);
}

#[test]
fn a_packs_template_has_near_misses_too() {
    let with = |class: &str, library: &str| {
        let pack = format!(
            "template oil_level record 'oil level' named by id when 'Oil_level' parameter id: text parameter of: entity any
            path /assigning_product_property(property_class_name='Oil_level', property_ecl_id='{OWN}', described_element=@of)/
            %^it = $assigning_product_property.property%
            /assigning_identification_with_no_organization(id=@id, id_class_name='{class}', id_ecl_id='{library}', items=^it)/ end"
        );
        let mut data = Data::default();
        let view = data.product("SN-1");
        let property = data.add(format!("ASSIGNED_PROPERTY(~,~,~,{view})"));
        data.unowned_identifier(&property, "O-1", &format!("{class} in {library}"));
        codes(&pack, &data)
    };
    assert_eq!(with("Dipstick_number", OWN), ["template/missing-parameter"]);
    assert_eq!(with("Resource_event_identification_code", "urn:plcs:rdl:std"), ["template/near-miss"]);
    assert_eq!(with("Part_identification_code", "urn:plcs:rdl:std"), NONE);
}

#[test]
fn a_pack_hides_no_duplicate_and_no_unknown_class() {
    let keyed = "template dated supporting 'dated' parameter method: entity Activity_method key 'K': method
        path %^it = Activity_actual% ^it.chosen_method -> @method end";
    let mut data = Data::default();
    let _ = ["A", "A"].map(|id| data.activity(id));
    assert_eq!(codes(keyed, &data), ["template/redundant-instance", "template/duplicate-key"]);

    let free = "template noted supporting 'note' parameter note: class, free path %^it = Date_or_date_time_assignment%
        %^day = Calendar_date% ^day.year_component = '2024' ^day.month_component = '3' ^day.day_component = '4'
        ^it.assigned_date -> ^day /assigning_reference_data(class_name=@note, items=^it)/ end";
    let mut data = Data::default();
    let (activity, day) = (data.activity("A"), data.add("CALENDAR_DATE(2024,3,4)"));
    data.classified(format!("DATE_OR_DATE_TIME_ASSIGNMENT({day},~,({activity}))"), "Date_actual_ends");
    assert!(codes(free, &data).contains(&"rdl/unknown-class".to_owned()));
}

#[test]
fn an_export_that_holds_nothing_does_not_pass_in_silence() {
    let outcome = |text: &str, options: &[&str]| {
        let run = Project::new().pipe(&[&["check", "-", "--format", "json"], options].concat(), text);
        (run.status, run.codes(), run.json()["diagnostics"][0]["line"].as_u64())
    };
    let no_records = |status, line| (status, vec!["template/no-records".to_owned()], Some(line));
    let plcslib = "<?xml version='1.0'?>\n<PlcsDataContainer \
        xmlns='http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm'/>";
    assert_eq!(outcome(&Data::default().text(), &[]), no_records(0, 7));
    assert_eq!(outcome(plcslib, &[]), no_records(0, 2));
    assert_eq!(outcome("<uos/>", &[]), no_records(0, 1));
    assert_eq!(outcome("", &["--require-records"]).1, ["syntax/invalid"]);

    let mut data = Data::default();
    data.product("SN-1");
    assert_eq!(outcome(&data.text(), &[]), (0, Vec::new(), None));
    assert_eq!(outcome(&data.text(), &["--require-records"]), no_records(1, 7));
    data.activity("A");
    assert_eq!(outcome(&data.text(), &["--require-records"]), (0, Vec::new(), None));
}
