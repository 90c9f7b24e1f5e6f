//! Takes a valid record of each business template, in each form, and breaks each mandatory part in each way. No such
//! file may pass in silence, and the order of its instances must not matter.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use regex_lite::Regex;

use plcs_validator::{Code, Report, Severity};

use crate::catalogue::{MANAGED_WORK, check_strictly};
use crate::part28_data::as_part28;
use crate::plcs_data::{Data, brief, check};
use crate::support::{exchange_file, in_repository, seeded};

/// A class that no part of any record may have.
const WRONG_CLASS: &str = "Approved";

/// A changed file, and what was done to it.
type Mutant = (String, String);

fn is_caught(report: &Report) -> bool {
    report.diagnostics().any(|found| found.severity == Severity::Error || found.code == Code::NearMiss)
}

fn templates(report: &Report) -> Vec<&str> {
    report.files[0].templates.keys().map(String::as_str).collect()
}

/// What was done to each mutant that passes. One that has lost all trace of being a usage, or work done, is a sound
/// record of the plain template, and is listed as such.
fn survivors(mutants: &[Mutant], plain: &str) -> Vec<String> {
    assert!(mutants.len() >= 15, "only {} mutants", mutants.len());
    survivors_of(|text| check(text), mutants, plain)
}

fn survivors_of(check: fn(&str) -> Report, mutants: &[Mutant], plain: &str) -> Vec<String> {
    let verdict = |(change, text): &Mutant| {
        let report = check(text.as_str());
        let note = if templates(&report) == [plain] { "now plain: " } else { "" };
        (!is_caught(&report)).then(|| format!("{note}{change}"))
    };
    mutants.iter().filter_map(verdict).collect()
}

fn slip(class: &str) -> String {
    format!("{}{}", &class[..2], &class[3..])
}

/// Each one's first instance, and the class of its identifier.
const PROVISIONAL: [(&str, &str, &str); 4] = [
    ("representing_message", "MESSAGE(~,~,(),$,~)", "Message_identification_code"),
    ("representing_work_request", "WORK_REQUEST(~,~,~,~)", "Work_request_identification_code"),
    ("assigning_observation", "OBSERVATION(~,~,~,(),(),(),$,())", "Observation_identification_code"),
    ("representing_planned_activity", "ACTIVITY(~,~,~,METHOD)", "Activity_identification_code"),
];

/// A data set with one record, and the index of its first instance. All that follows is a mandatory part of it.
fn valid_record(template: &str) -> (Data, usize) {
    let mut data = Data::default();
    let view = data.product("SN-1");
    let clerk = data.person("Clerk");
    let method = data.method();
    let order = data.add("WORK_ORDER(~,$,())");
    let directed = data.add(format!("DIRECTED_ACTIVITY(~,~,~,{method},{order})"));
    let first = data.records.len();
    if template == "cumulative_product_usage_feedback" {
        data.report("R-1", &clerk, "300.", "kilometre", 9);
    } else if let Some((_, root, class)) = PROVISIONAL.iter().find(|(name, ..)| *name == template) {
        let root = data.add(root.replace("METHOD", &method));
        let owner = data.new_organization("K1234", "CAGE_code");
        data.owned_identifier(&root, "X-1", class, &owner);
        if template == "representing_message" {
            data.date(&root, "Date_actual_extraction", "9,0,$");
            data.classify(&root, "AP239_ed1_message");
            data.classify(&root, "DEX_message_task_set_v1");
        } else if template == "assigning_observation" {
            data.date(&root, "Date_actual_observation", "9,0,$");
        }
    } else {
        let activity = data.nameless_activity();
        let owner = data.new_organization("K1234", "CAGE_code");
        data.owned_identifier(&activity, "A-1", "Activity_identification_code", &owner);
        match template {
            "representing_product_usage" => drop(data.role(&activity, &view, "Product_usage")),
            "representing_work_done" => drop(data.add(format!("ACTIVITY_HAPPENING(~,~,{activity},{directed})"))),
            _ => {}
        }
    }
    (data, first)
}

/// Each mutant as its instances. A reference is repointed at an instance that the schema may well accept.
fn instance_mutants(template: &str) -> Vec<(String, Vec<String>)> {
    let (mut data, first) = valid_record(template);
    let last = data.records.len();
    let method = data.method();
    // Under the profile, an activity with no identifier would be a fault of its own.
    let is_provisional = PROVISIONAL.iter().any(|(name, ..)| *name == template);
    let decoy = if is_provisional { "WORK_ORDER(~,$,())".to_owned() } else { format!("ACTIVITY(~,~,~,{method})") };
    let decoys = [data.add("ORGANIZATION(~,~)"), data.add(decoy)];
    let valid = check(data.text());
    assert_eq!((templates(&valid), valid.diagnostics().count()), (vec![template], 0));

    let token = Regex::new(r"[(,](#\d+|'[^'/][^']*')").unwrap();
    let mut mutants = Vec::new();
    for index in first..last {
        let record = &data.records[index];
        let entity = record.split(['=', '(']).nth(1).unwrap();
        // The report's own version and view of the product are not its parts.
        if entity.starts_with("PRODUCT_AS") || entity == "VIEW_DEFINITION_CONTEXT" {
            continue;
        }
        let mut add = |change: String, new: String| {
            let mut records = data.records.clone();
            records[index] = new;
            mutants.push((format!("{entity} {change}"), records));
        };
        add("absent".to_owned(), String::new());
        for (position, old) in token.captures_iter(record).map(|found| found.get(1).unwrap()).enumerate() {
            let written = old.as_str().trim_matches('\'');
            let mut news: Vec<String> = match written.starts_with('#') {
                true => decoys.to_vec(),
                false => ["''", "' '", "'/IGNORE'"].map(String::from).to_vec(),
            };
            if entity.starts_with("EXTERNAL_CLASS") && !written.starts_with('#') {
                news.extend([format!("'{WRONG_CLASS}'"), format!("'{}'", slip(written))]);
            }
            for new in news {
                let shown = if new.starts_with('#') { "repointed" } else { &new };
                add(format!("value {position} {shown}"), [&record[..old.start()], &new, &record[old.end()..]].concat());
            }
        }
    }
    mutants
}

const TEMPLATES: [(&str, &[&str]); 4] = [
    ("representing_activity_actual", &[]),
    ("representing_product_usage", &["now plain: APPLIED_ACTIVITY_ASSIGNMENT value 0 repointed"]),
    (
        "representing_work_done",
        &["now plain: ACTIVITY_HAPPENING absent", "now plain: ACTIVITY_HAPPENING value 1 repointed"],
    ),
    ("cumulative_product_usage_feedback", &[]),
];

#[test]
fn no_broken_part_of_an_exchange_file_passes() {
    let as_part21 = |records: &[String]| exchange_file(&records.join("\n"));
    for (template, expected) in TEMPLATES {
        for form in [as_part21, as_part28] {
            let valid = check(form(&valid_record(template).0.records));
            assert_eq!((templates(&valid), valid.diagnostics().count()), (vec![template], 0));
            let mutants = instance_mutants(template).into_iter().map(|(change, records)| (change, form(&records)));
            assert_eq!(survivors(&mutants.collect::<Vec<_>>(), "representing_activity_actual"), expected, "{template}");
        }
    }
}

#[test]
fn no_broken_part_of_a_provisional_record_passes_the_profile_and_none_is_missed_without_it() {
    for (template, ..) in PROVISIONAL {
        assert_eq!(check_strictly(&valid_record(template).0.text()).diagnostics().count(), 0);
        let mutants =
            instance_mutants(template).into_iter().map(|(change, it)| (change, exchange_file(&it.join("\n"))));
        let mutants: Vec<Mutant> = mutants.collect();
        assert_eq!(survivors_of(check_strictly, &mutants, ""), [""; 0], "{template}");
        for (change, text) in &mutants {
            let report = check(text.as_str());
            assert!(report.diagnostics().all(|it| it.template.as_deref() != Some(template)), "{template}: {change}");
        }
    }
}

#[test]
fn no_broken_identifier_of_managed_work_passes_the_profile() {
    let mut mutants = Vec::new();
    for found in Regex::new(r#"<Id><Identifier id="([A-Z]+-[^"]+)" idRoleRef="(\w+)"/></Id>"#)
        .unwrap()
        .captures_iter(MANAGED_WORK)
    {
        let (whole, id, role) = (&found[0], &found[1], &found[2]);
        for new in [String::new(), whole.replace(id, ""), whole.replace(id, "/NULL"), whole.replace(role, "start")] {
            mutants.push((format!("{id} to {new}"), MANAGED_WORK.replace(whole, &new)));
        }
    }
    assert_eq!((mutants.len(), survivors_of(check_strictly, &mutants, "")), (20, Vec::new()));
}

#[test]
fn no_broken_argument_of_a_call_passes() {
    const SUPPORT: &str = "@method /representing_typical_activity(id='Sortie', id_owner='Depot')/
        @product /representing_product_as_realized(id='SN-1', id_owner='Depot')/
        @order /representing_work_order(id='WO-1', org_id='Depot', method='@method')/
        @clerk /representing_person_in_organization(last_name='Clerk', org_id='Depot')/
        @date /representing_date_time(year='2024', month='3', day='4', hour='9', sense='exact')/";
    const ACTIVITY: &str = "sense='exact', id='A-1', id_owner='Depot', method='@method', \
        date_class_name='Date_actual_start', year='2024', month='3', day='4', hour='9'";
    let calls = [
        format!("/representing_activity_actual({ACTIVITY})/"),
        format!("/representing_product_usage({ACTIVITY}, items='@product')/"),
        format!("/representing_work_done({ACTIVITY}, directed_activity='@order')/"),
        "/cumulative_product_usage_feedback(type='at night', ID='R-1', source_organization='K1234', recorded_by='@clerk', \
            related_product='@product', record_date='@date', usage_value='300', usage_unit='kilometre')/"
            .to_owned(),
    ];
    let argument = Regex::new(r", (\w+)='([^']*)'").unwrap();
    for call in calls {
        assert_eq!(check(format!("{SUPPORT}\n{call}")).diagnostics().count(), 0, "{call}");
        let mut mutants = Vec::new();
        for found in argument.captures_iter(&call) {
            let (name, value) = (&found[1], &found[2]);
            let mut values = ["", " ", "\u{a0}", "/IGNORE"].map(String::from).to_vec();
            match value {
                "@date" => values.push("@clerk".to_owned()),
                "Date_actual_start" | "kilometre" => values.extend([WRONG_CLASS.to_owned(), slip(value)]),
                _ if value.starts_with('@') => values.push("@date".to_owned()),
                _ => {}
            }
            let news = values.iter().map(|value| format!(", {name}='{value}'")).chain([String::new()]);
            mutants.extend(
                news.map(|new| (format!("{name}{new}"), format!("{SUPPORT}\n{}", call.replace(&found[0], &new)))),
            );
        }
        assert_eq!(survivors(&mutants, ""), [""; 0], "{call}");
    }
}

#[test]
fn no_broken_part_of_a_plcslib_record_passes() {
    let usage = std::fs::read_to_string(in_repository("examples/usage.xml")).unwrap();
    let element = |name: &str| Regex::new(&format!(r"(?s)<{name}[ >].*?</{name}>")).unwrap();
    let activity = element("ProductAsIndividual").replace(&usage, "").into_owned();
    for (valid, template, expected) in [
        (activity, "ActualActivity", &[][..]),
        (usage, "ActualProductUsage", &["now plain: ActivityAssignment absent"][..]),
    ] {
        let report = check(valid.as_str());
        assert_eq!((templates(&report), report.diagnostics().count()), (vec![template], 0));
        let mut mutants = Vec::new();
        for name in ["Id", "DateTimeAssignment", "ClassifiedAs", "AssignedDate", "ActivityAssignment"] {
            mutants.push((format!("{name} absent"), element(name).replace(&valid, "").into_owned()));
        }
        let mut change = |old: &str, new: &str| mutants.push((format!("{old} to {new}"), valid.replacen(old, new, 1)));
        for old in [r#" id="SORTIE-17""#, r#" idRoleRef="code""#, r#" classRef="start""#, r#" classRef="usage""#] {
            let name = old.split('=').next().unwrap();
            change(old, "");
            change(old, &format!(r#"{name}="""#));
            change(old, &format!(r#"{name}="{}""#, if name == " id" { " " } else { "operator" }));
        }
        change("2024-03-04T09:30:00Z", "");
        change(r#"uidRef="sortie""#, r#"uidRef="operator""#);
        change(r#"<ClassifiedAs><Classification classRef="usage"/></ClassifiedAs>"#, "");
        let marker = (template == "ActualProductUsage").then_some("Product_usage");
        for class in ["Activity_identification_code", "Date_actual_start"].into_iter().chain(marker) {
            for new in ["", WRONG_CLASS, &slip(class)] {
                change(&format!("#{class}<"), &format!("#{new}<"));
            }
        }
        mutants.retain(|(_, text)| *text != valid);
        assert_eq!(survivors(&mutants, "ActualActivity"), expected, "{template}");
    }
}

#[test]
fn the_order_of_instances_never_changes_the_findings() {
    // Beside each broken record stand further dates, values and people, so that there are candidates to choose from.
    let mut files: Vec<Vec<String>> = Vec::new();
    for (template, _) in TEMPLATES {
        files.extend(instance_mutants(template).into_iter().map(|(_, records)| records));
    }
    let mut crowded = Data::default();
    let activity = crowded.activity("A");
    let day = crowded.add("CALENDAR_DATE(2024,3,4)");
    crowded.classified(format!("DATE_OR_DATE_TIME_ASSIGNMENT({day},~,({activity}))"), "Date_actual_start");
    crowded.date(&activity, "Date_actual_end", "9,0,$");
    let [clerk, officer] = ["Clerk", "Officer"].map(|name| crowded.person(name));
    for (id, hours, hour) in [("R-1", "10.", 9), ("R-2", "5.", 10)] {
        let report = crowded.report(id, &clerk, "300.", "kilometre", hour);
        crowded.value(&report, hours, "hour");
        crowded.assign(&officer, &report, "Creator_of");
    }
    assert_eq!(
        crowded.findings(),
        ["error value/end-before-start date_class_name", "warning value/usage-decreases usage_value"]
    );

    let findings = |records: &[String]| {
        let mut found: Vec<String> = check(exchange_file(&records.join("\n"))).diagnostics().map(brief).collect();
        found.sort();
        found
    };
    let file = prop_oneof![4 => prop::sample::select(files), 1 => Just(crowded.records)];
    let reordered = file.prop_flat_map(|records| (Just(records.clone()), Just(records).prop_shuffle()));
    let outcome = TestRunner::new(seeded(200)).run(&reordered, |(records, shuffled)| {
        prop_assert_eq!(findings(&records), findings(&shuffled));
        Ok(())
    });
    outcome.unwrap();
}
