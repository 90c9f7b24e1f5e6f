//! Templates in exchange files: parts, classes, keys and values.

use crate::plcs_data::{Data, NONE, UK, check, findings, findings_of};
use crate::support::{in_repository, run_in};

const CODE: &str = "Activity_identification_code";

#[test]
fn the_faulty_example_shows_its_three_faults() {
    insta::assert_snapshot!(run_in(&in_repository(""), &["check", "examples/march.stp"], b"").transcript());
}

#[test]
fn a_record_counts_under_its_most_specific_template() {
    let mut data = Data::default();
    let (view, order) = (data.product("SN-1"), data.add("WORK_ORDER(~,$,())"));
    let [plain, used, repaired] = ["A", "B", "C"].map(|id| data.activity(id));
    data.role(&plain, &view, "Activity_input");
    data.role(&used, &view, "Product_usage");
    data.role(&repaired, &view, "Product_usage");
    let method = data.add("ACTIVITY_METHOD(~,~,~,~)");
    let directed = data.add(format!("DIRECTED_ACTIVITY(~,~,~,{method},{order})"));
    data.add(format!("ACTIVITY_HAPPENING(~,~,{repaired},{directed})"));
    data.add(format!("ACTIVITY_STATUS({repaired},'done')"));
    data.add(format!("ACTIVITY_STATUS({used},'done')"));

    let counts: Vec<_> = check(data.text()).files[0].templates.clone().into_iter().collect();
    let expected = ["representing_activity_actual", "representing_product_usage", "representing_work_done"];
    assert_eq!(counts, expected.map(|name| (name.to_owned(), 1)));
    assert_eq!(data.findings(), ["warning template/discouraged"]);
}

#[test]
fn one_identifier_must_fit_and_others_are_welcome() {
    let with = |classes: &[&str]| {
        findings_of(|data| {
            let activity = data.nameless_activity();
            classes.iter().for_each(|class| drop(data.identifier(&activity, "A", class)));
        })
    };
    assert_eq!(with(&["Name", CODE, ""]), NONE);
    assert_eq!(with(&["Name", "Part_name"]), ["error rdl/not-a-subclass id_class_name"]);
    assert_eq!(with(&["Name", "Activity_identifcation_code"]), ["error rdl/unknown-class id_class_name"]);
    assert_eq!(with(&[CODE, "Nickname"]), ["warning rdl/unknown-class"]);
    assert_eq!(with(&[""]), ["error template/missing-parameter id_class_name"]);
    assert_eq!(with(&["/NULL"]), ["error template/missing-parameter id_class_name"]);
    assert_eq!(with(&[]), ["error template/missing-parameter id"]);
}

#[test]
fn a_placeholder_is_no_identifier_of_an_activity() {
    for (id, class) in [("/NULL", "/NULL"), ("/NULL", CODE), ("/IGNORE", CODE), ("", CODE)] {
        let found = findings_of(|data| {
            for _ in 0..2 {
                let activity = data.nameless_activity();
                data.identifier(&activity, id, class);
            }
        });
        assert_eq!(found, ["error template/missing-parameter id"; 2], "{id:?}");
    }
}

#[test]
fn an_organization_in_another_role_is_no_owner() {
    let found = findings_of(|data| {
        let (activity, organization) = (data.nameless_activity(), data.organization());
        let identifier = data.unowned_identifier(&activity, "A", CODE);
        data.assign(&organization, &identifier, "Creator_of");
    });
    assert_eq!(found, ["error template/missing-parameter id_owner"]);
}

#[test]
fn a_fault_in_a_shared_owner_is_reported_once() {
    let with_owner = |make: fn(&mut Data) -> String| {
        findings_of(|data| {
            let owner = make(data);
            for id in ["A", "B", "C"] {
                let activity = data.nameless_activity();
                data.owned_identifier(&activity, id, CODE, &owner);
            }
        })
    };
    assert_eq!(with_owner(|data| data.add("ORGANIZATION(~,~)")), ["error template/missing-parameter id_owner"]);
    assert_eq!(
        with_owner(|data| data.new_organization("K1", "")),
        ["error template/missing-parameter id_owner_class_name"]
    );
    assert_eq!(
        with_owner(|data| data.new_organization("K1", "Name")),
        ["error rdl/not-a-subclass id_owner_class_name"]
    );
    assert_eq!(with_owner(|data| data.new_organization("/NULL", "/NULL")), NONE);
}

#[test]
fn a_code_stands_for_the_class_of_its_code_system() {
    let with_system = |system: &str| {
        findings_of(|data| {
            let activity = data.nameless_activity();
            let (identifier, code) = (data.identifier(&activity, "A", ""), data.classified("CLASS(~,'X7',~)", system));
            data.add(format!("CLASSIFICATION_ASSIGNMENT({code},({identifier}),~)"));
        })
    };
    assert_eq!(with_system(CODE), NONE);
    assert_eq!(with_system("Task_category_code"), ["error rdl/not-a-subclass id_class_name"]);
    assert_eq!(with_system(""), ["error template/missing-parameter id_class_name"]);
}

#[test]
fn a_date_needs_its_time_of_day_and_a_usage_its_product() {
    let found = findings_of(|data| {
        let (activity, day) = (data.undated_activity("A"), data.add("CALENDAR_DATE(2024,3,4)"));
        data.classified(format!("DATE_OR_DATE_TIME_ASSIGNMENT({day},~,({activity}))"), "Date_actual_start");
        let organization = data.organization();
        data.role(&activity, &organization, "Product_usage");
    });
    assert_eq!(found, ["error template/missing-parameter items", "error template/missing-parameter hour"]);
}

#[test]
fn starts_and_ends_are_compared_in_utc_and_at_their_precision() {
    let with = |class: &str, time: &str, zone: &str| {
        findings_of(|data| {
            let activity = data.activity("A");
            data.zoned_date(&activity, class, "2024,3,4", time, zone)
        })
    };
    assert_eq!(with("Date_actual_end", "9,29,59.", "0,$,.EXACT."), ["error value/end-before-start date_class_name"]);
    assert_eq!(with("Date_actual_end", "14,59,$", "5,30,.AHEAD."), ["error value/end-before-start date_class_name"]);
    assert_eq!(with("Date_actual_end", "15,0,$", "5,30,.AHEAD."), NONE);
    assert_eq!(with("Date_actual_end", "9,$,$", "0,$,.EXACT."), NONE);
    assert_eq!(with("Date_actual_start", "8,30,$", "1,$,.BEHIND."), NONE);
    assert_eq!(with("Date_actual_start", "9,31,$", "0,$,.EXACT."), ["error template/invalid-value date_class_name"]);
    assert_eq!(with("Date_actual_end", "8,60,$", "0,$,.EXACT."), ["error value/impossible-date"]);
}

#[test]
fn days_that_do_not_exist_are_one_finding_each() {
    for (day, exists) in [
        ("2000,2,29", true),
        ("1900,2,29", false),
        ("2024,4,31", false),
        ("2024,13,32", false),
        ("2024,1,0", false),
        ("99999999999999999999,1,1", false),
    ] {
        let expected: &[&str] = if exists { &[] } else { &["error value/impossible-date"] };
        assert_eq!(findings_of(|data| data.add(format!("CALENDAR_DATE({day})"))), expected, "{day}");
    }
}

#[test]
fn keys_compare_every_identifier_and_every_name_of_the_owner() {
    let duplicate = "error template/duplicate-key id";
    let second_identifier = findings_of(|data| {
        data.activity("A");
        let other = data.activity("B");
        data.identifier(&other, "A", CODE);
        data.identifier(&other, "B", CODE);
    });
    assert_eq!(second_identifier, [duplicate]);

    let with_owners = |first: [&str; 2], second: [&str; 2]| {
        findings_of(|data| {
            let known_twice = data.new_organization(first[0], first[1]);
            data.unowned_identifier(&known_twice, "K9", "CAGE_code");
            for owner in [known_twice, data.new_organization(second[0], second[1])] {
                let activity = data.nameless_activity();
                data.owned_identifier(&activity, "A", CODE, &owner);
            }
        })
    };
    let name = "Organization_name";
    assert_eq!(with_owners(["Depot", name], ["K9", "CAGE_code"]), ["warning template/redundant-instance", duplicate]);
    assert_eq!(with_owners(["Depot", name], ["Yard", name]), NONE);
    assert_eq!(with_owners(["/NULL", name], ["/NULL", "/NULL"]), NONE);
}

#[test]
fn a_wrong_class_does_not_hide_a_duplicate() {
    let found = findings_of(|data| {
        for _ in 0..2 {
            let activity = data.nameless_activity();
            data.identifier(&activity, "A", "Part_name");
        }
    });
    let wrong = "error rdl/not-a-subclass id_class_name";
    assert_eq!(found, [wrong, "error template/duplicate-key id", wrong]);
}

#[test]
fn recorders_compare_by_identifiers_and_else_by_names() {
    let with = |badges: [&str; 2], names: [&str; 2]| {
        findings_of(|data| {
            for (badge, name) in badges.into_iter().zip(names) {
                let recorder = data.person(name);
                if !badge.is_empty() {
                    data.identifier(&recorder, badge, "Person_in_organization_identification_code");
                }
                data.report("R", &recorder, "1.", "hour", 9);
            }
        })
    };
    let duplicate = ["error template/duplicate-key ID"];
    assert_eq!(with(["", ""], ["Clerk", "Clerk"]), duplicate);
    assert_eq!(with(["7", "7"], ["Clerk", "Fitter"]), duplicate);
    assert_eq!(with(["7", "8"], ["Clerk", "Clerk"]), NONE);
    assert_eq!(with(["", ""], ["/IGNORE", "/IGNORE"]), NONE);
}

#[test]
fn a_person_may_own_a_report_identifier() {
    let found = findings_of(|data| {
        let clerk = data.person("Clerk");
        let report = data.nameless_report(&clerk, "1.", "hour", 9);
        data.owned_identifier(&report, "R", &format!("Cumulative_product_usage_identifier in {UK}"), &clerk)
    });
    assert_eq!(found, NONE);
}

#[test]
fn usage_is_compared_per_product_unit_and_type() {
    let with = |value: &str, unit: &str, hour: u32, qualifier: &str| {
        findings_of(|data| {
            let clerk = data.person("Clerk");
            data.report("R1", &clerk, "100.", "hour", 9);
            let later = data.report("R2", &clerk, value, unit, hour);
            (!qualifier.is_empty()).then(|| data.classify(&later, &format!("{qualifier} in {UK}")))
        })
    };
    assert_eq!(with("99.5", "hour", 10, ""), ["warning value/usage-decreases usage_value"]);
    assert_eq!(with("100.", "hour", 10, ""), NONE);
    assert_eq!(with("99.5", "hour", 9, ""), NONE);
    assert_eq!(with("99.5", "Count", 10, ""), NONE);
    assert_eq!(with("99.5", "hour", 10, "at night"), NONE);
    assert_eq!(with("99.5", "hour", 10, "Date actual start"), NONE);
}

#[test]
fn an_unlisted_unit_is_an_error_only_as_a_slip() {
    for (unit, severity) in
        [("landing", "warning"), ("mole", "warning"), ("hours", "error"), ("Kilometre", "error"), ("liter", "error")]
    {
        let found = findings_of(|data| {
            let clerk = data.person("Clerk");
            data.report("R", &clerk, "1.", unit, 9)
        });
        let parameter = if severity == "error" { " usage_unit" } else { "" };
        assert_eq!(found, [format!("{severity} rdl/unknown-class{parameter}")], "{unit}");
    }
}

#[test]
fn a_slip_in_a_marking_class_or_its_library_is_an_error() {
    let with = |class: &str| {
        findings_of(|data| {
            let (activity, view) = (data.activity("A"), data.product("SN-1"));
            data.role(&activity, &view, class)
        })
    };
    assert_eq!(with("product_usage"), ["error rdl/unknown-class role"]);
    assert_eq!(with("Product_usage in urn:plcs:rdl:sdt"), ["error rdl/unknown-library role"]);
    assert_eq!(with("Towed_by"), ["warning rdl/unknown-class"]);
    assert_eq!(with("Towed_by in urn:plcs:rdl:depot"), ["warning rdl/unknown-library"]);
}

#[test]
fn nothing_follows_from_a_broken_part_and_nothing_else_is_hidden() {
    let slips = [
        ("IDENTIFICATION_ASSIGNMENT", "IDENTIFICATON_ASSIGNMENT", "error schema/unknown-entity"),
        (",$,", ",,", "error syntax/invalid"),
        (",$,", ",", "error schema/attribute-count"),
        ("'B'", "$", "error schema/missing-value"),
        ("(#", "(#999", "error schema/dangling-reference"),
    ];
    for (old, new, fault) in slips {
        let mut found = findings_of(|data| {
            data.organization();
            let (undated, other) = (data.bare_activity(), data.undated_activity("C"));
            data.classified(format!("DATE_OR_DATE_TIME_ASSIGNMENT(#1,~,({other}))"), "Date_actual_end");
            let identifier = data.identifier(&undated, "B", CODE);
            data.edit(&identifier, old, new);
        });
        found.sort();
        let mut expected = [fault, "error schema/wrong-type", "error template/missing-parameter date_class_name"];
        expected.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn one_assignment_may_serve_thousands_of_records() {
    let mut data = Data::default();
    let activities: Vec<String> = (0..3000).map(|index| data.undated_activity(&format!("A{index}"))).collect();
    let assignment = data.date(&activities.join(","), "Date_planned_start", "9,30,$");
    let report = check(data.text());
    let found: Vec<_> = report.diagnostics().map(|found| found.code.name()).collect();
    assert_eq!(found, ["rdl/not-a-subclass"]);
    assert_eq!(findings(data.text().replace("Date_planned_start", "Date_actual_start")), NONE, "{assignment}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_shared_fleet_gives_exactly_its_planted_errors() {
    let project = crate::support::Project::new();
    let mut generator = std::process::Command::new("python3");
    generator.arg(in_repository("../shared/bin/make-fleet")).arg(project.path("fleet.stp"));
    let made = generator.args(["--records", "5000", "--faults", "300"]).output().unwrap();
    let planted: serde_json::Value = serde_json::from_slice(&made.stdout).unwrap();

    let [one, two] = ["1", "2"].map(|jobs| project.run(&["check", "--format", "json", "--jobs", jobs, "fleet.stp"]));
    let mut counts = std::collections::BTreeMap::<String, usize>::new();
    one.codes().into_iter().for_each(|code| *counts.entry(code).or_default() += 1);
    assert_eq!(serde_json::json!(counts), planted["errors"]);
    assert_eq!(one, two);
}

#[test]
#[ignore = "needs ../shared"]
fn templates_are_checked_under_a_later_edition_of_ap239() {
    let mut data = Data::default();
    let report = data.classified("ASSIGNED_PROPERTY(~,~,~,#999)", &format!("Cumulative_product_usage in {UK}"));
    let (unit, context) =
        (data.classified("UNIT(~,.F.)", "Approved"), data.add("NUMERICAL_REPRESENTATION_CONTEXT(~,~,$,$)"));
    let item = data.add(format!("NUMERICAL_ITEM_WITH_UNIT(~,{unit},ANY_NUMBER_VALUE(1.))"));
    let representation = data.add(format!("PROPERTY_VALUE_REPRESENTATION(~,~,~,{context},({item}))"));
    data.add(format!("PROPERTY_REPRESENTATION($,$,{report},{representation})"));
    let checker =
        plcs_validator::Checker::builder().schema(in_repository("../shared/reference/ap239_arm_lf_N11452.exp"));
    let report = checker.build().unwrap().check_bytes("later.stp", data.text());
    let found: Vec<String> = report.diagnostics().map(crate::plcs_data::brief).collect();
    assert!(found.contains(&"error rdl/not-a-subclass usage_unit".to_owned()), "{found:?}");
    assert!(!found.iter().any(|found| found.contains("not-checked")), "{found:?}");
}

#[test]
fn one_person_is_one_recorder_whoever_employs_them() {
    let with = |recorder: fn(&mut Data, &str) -> String| {
        findings_of(|data| {
            let (person, depot) = (data.add("PERSON('Clerk',$,$,$,$)"), data.organization());
            let recorders = [data.add(format!("PERSON_IN_ORGANIZATION({person},{depot},~)")), recorder(data, &person)];
            recorders.map(|recorder| data.report("R", &recorder, "1.", "hour", 9))
        })
    };
    let elsewhere = |data: &mut Data, person: &str| {
        let yard = data.new_organization("Yard", "Organization_name");
        data.add(format!("PERSON_IN_ORGANIZATION({person},{yard},~)"))
    };
    assert_eq!(with(elsewhere), ["error template/duplicate-key ID"]);
    assert_eq!(
        with(|_, person| person.to_owned()),
        ["warning template/schema-conflict recorded_by", "error template/duplicate-key ID"]
    );
}

#[test]
fn a_bare_person_is_one_error_where_no_template_writes_one() {
    let found = findings_of(|data| {
        let (activity, person) = (data.nameless_activity(), data.add("PERSON('Clerk',$,$,$,$)"));
        data.owned_identifier(&activity, "A", CODE, &person)
    });
    assert_eq!(found, ["error schema/wrong-type"]);
}

#[test]
fn a_broken_record_or_a_second_start_hides_no_other_fault() {
    let found = findings_of(|data| {
        let activity = data.nameless_activity();
        data.edit(&activity, "'/IGNORE',", "");
        data.identifier(&activity, "A", "Part_name");
        data.date(&activity, "urn:plcs:rdl:std:Date_actual_start", "10,0,$");
        data.date(&activity, "Date_actual_end", "8,0,$");
    });
    let codes: Vec<&str> = found.iter().map(|found| found.split(' ').nth(1).unwrap()).collect();
    assert_eq!(
        codes,
        ["schema/attribute-count", "rdl/not-a-subclass", "template/invalid-value", "value/end-before-start"]
    );
}

#[test]
fn an_asserted_state_is_held_to_its_limit() {
    let with = |class: &str| {
        findings_of(|data| {
            let (activity, state, role) =
                (data.activity("A"), data.add("STATE_OBSERVED(~,~)"), data.add("STATE_ROLE(~,~)"));
            let definition = data.classified("STATE_DEFINITION(~,~)", class);
            data.add(format!("APPLIED_STATE_ASSIGNMENT({state},{activity},{role})"));
            data.add(format!("STATE_ASSERTION(~,~,{state},{definition})"))
        })
    };
    assert_eq!(with("Deferred_activity"), NONE);
    assert_eq!(with(""), NONE);
    assert_eq!(with("Owner_of"), ["error rdl/not-a-subclass state_class_name"]);
}

#[test]
fn every_value_of_a_report_has_just_one_unit() {
    let with_second_value = |classes: &[&str]| {
        findings_of(|data| {
            let clerk = data.person("Clerk");
            let report = data.report("R-1", &clerk, "300.", "kilometre", 9);
            let unit = data.add("CONTEXT_DEPENDENT_UNIT(~,.F.)");
            classes.iter().for_each(|class| drop(data.classify(&unit, class)));
            data.value_in(&report, "186.", &unit);
        })
    };
    assert_eq!(with_second_value(&["mile", "Length_unit"]), NONE);
    assert_eq!(with_second_value(&["Length_unit", "furlong"]), ["warning rdl/unknown-class"]);
    for nameless in [&[][..], &[""], &["urn:plcs:rdl:std:"]] {
        assert_eq!(with_second_value(nameless), ["error template/missing-parameter usage_unit"], "{nameless:?}");
    }
    for two in [["mile", "landing"], ["landing", "mile"], ["cycle", "landing"]] {
        let mut found = with_second_value(&two);
        found.retain(|it| it.starts_with("error"));
        assert_eq!(found, ["error template/invalid-value usage_unit"], "{two:?}");
    }
}

#[test]
fn a_repeated_start_or_value_adds_no_finding() {
    for hours in [[8, 9, 9], [9, 9, 8], [9, 8, 9]] {
        let starts = findings_of(|data| {
            let activity = data.undated_activity("A");
            hours.map(|hour| data.date(&activity, "Date_actual_start", &format!("{hour},0,$")))
        });
        let values = findings_of(|data| {
            let clerk = data.person("Clerk");
            let report = data.report("R-1", &clerk, &format!("{}.", hours[0]), "hour", 9);
            hours.map(|value| data.value(&report, &format!("{value}."), "hour"))
        });
        assert_eq!((starts.len(), values.len()), (1, 1), "{hours:?}");
    }
}

#[test]
fn a_blank_class_or_code_is_one_finding() {
    let shared_by_two = findings_of(|data| {
        for id in ["A", "B"] {
            let activity = data.nameless_activity();
            data.identifier(&activity, id, " ");
        }
    });
    assert_eq!(shared_by_two, ["error template/missing-parameter id_class_name"]);
    let coded_end = findings_of(|data| {
        let activity = data.activity("A");
        let (end, code) = (data.date(&activity, "", "8,0,$"), data.classified("CLASS(~,'',~)", "Date_actual_end"));
        data.add(format!("CLASSIFICATION_ASSIGNMENT({code},({end}),~)"))
    });
    assert_eq!(coded_end, ["warning rdl/unknown-class"]);
}

#[test]
fn a_slip_in_an_end_is_an_error_wherever_the_period_is_checked() {
    let mut data = Data::default();
    let activity = data.activity("A");
    data.date(&activity, "Date_actual_ends", "8,0,$");
    let pack = "plcs-rules 1\ntighten representing_activity_actual restrict date_class_name to Date_actual_start end";
    let project = crate::support::Project::new().with("a.stp", data.text()).with("started.tpl", pack);
    assert_eq!(project.run(&["check", "a.stp", "--rules", "started.tpl"]).status, 1);
    data.edit(&activity, "ACTIVITY_ACTUAL", "ACTIVITY");
    assert_eq!(data.findings(), ["warning template/near-miss", "error rdl/unknown-class date_class_name"]);
}

#[test]
fn a_bare_person_in_another_role_is_no_recorder() {
    let found = findings_of(|data| {
        let (clerk, officer) = (data.person("Clerk"), data.add("PERSON('Officer',$,$,$,$)"));
        let report = data.report("R-1", &clerk, "300.", "kilometre", 9);
        data.assign(&officer, &report, "Owner_of")
    });
    assert_eq!(found, ["error schema/wrong-type"]);
}
