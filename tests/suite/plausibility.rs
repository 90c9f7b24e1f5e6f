//! `--profile plausibility`, in every form and across a delivery.

use std::collections::BTreeSet;

use plcs_validator::{Checker, Code, Report, Severity};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::part28_data::as_part28;
use crate::plcs_data::{Data, NONE};
use crate::support::{Project, in_repository, seeded};

const STAMP: &str = "2024-03-05T09:00:00";
const UTC: &str = "0,$,.EXACT.";

fn checker() -> Checker {
    Checker::builder().profile("plausibility").build().unwrap()
}

/// Each finding's rule, or else its code.
fn names(report: &Report) -> Vec<String> {
    assert!(report.unchecked.is_empty(), "{:?}", report.unchecked);
    report.diagnostics().map(|it| it.rule.clone().unwrap_or_else(|| it.code.to_string())).collect()
}

fn part21(data: &Data) -> String {
    data.text().replace("2024-03-01T09:00:00", STAMP)
}

/// The same in Part 21 and in Part 28.
fn broken<T>(build: impl FnOnce(&mut Data) -> T) -> Vec<String> {
    let mut data = Data::default();
    build(&mut data);
    let header = format!("<iso_10303_28_header><name>a</name><time_stamp>{STAMP}</time_stamp></iso_10303_28_header>");
    let xml = format!("<iso_10303_28>{header}{}</iso_10303_28>", as_part28(&data.records));
    let checker = checker();
    let found = names(&checker.check_bytes("a.stp", part21(&data)));
    assert_eq!(names(&checker.check_bytes("a.xml", xml)), found);
    found
}

fn sortie(data: &mut Data, id: &str, product: &str, start: &str, end: &str) -> String {
    let (view, activity) = (data.product(product), data.undated_activity(id));
    data.role(&activity, &view, "Product_usage");
    for (class, written) in [("Date_actual_start", start), ("Date_actual_end", end)] {
        let (day, time) = written.split_once(' ').unwrap_or(("2024,3,4", written));
        if !time.is_empty() {
            data.zoned_date(&activity, class, day, &format!("{time},$"), UTC);
        }
    }
    activity
}

fn work(data: &mut Data, start: &str, releases: &[&str]) {
    let (job, order, method) = (data.undated_activity("J-1"), data.add("WORK_ORDER(~,~,())"), data.method());
    let directed = data.add(format!("DIRECTED_ACTIVITY(~,~,~,{method},{order})"));
    data.add(format!("ACTIVITY_HAPPENING(~,~,{job},{directed})"));
    data.zoned_date(&job, "Date_actual_start", start, "9,0,$", UTC);
    for day in releases {
        let day = data.add(format!("CALENDAR_DATE({day})"));
        data.classified(format!("DATE_OR_DATE_TIME_ASSIGNMENT({day},~,({order}))"), "Work_order_issue_date");
    }
}

#[test]
fn each_rule_as_a_user_sees_it() {
    let mut data = Data::default();
    let clerk = data.person("Clerk");
    data.report("R-1", &clerk, "-5.", "hour", 9);
    sortie(&mut data, "S-1", "SN-1", "9,0", "11,0");
    sortie(&mut data, "s-1", "SN-1", "10,0", "12,0");
    sortie(&mut data, "S-2", "SN-2", "24,3,4 9,0", "");
    sortie(&mut data, "S-3", "/NULL", "2042,3,4 9,0", "");
    work(&mut data, "2024,3,1", &["2024,3,2"]);
    let project = Project::new().with("a.stp", part21(&data));
    insta::assert_snapshot!(
        project.run(&["check", "a.stp", "--profile", "plausibility", "--format", "concise"]).transcript()
    );
    assert_eq!(project.run(&["check", "a.stp", "--format", "json"]).codes(), NONE);
}

#[test]
fn the_examples_are_plausible() {
    assert_eq!(names(&checker().check_paths([in_repository("examples/valid.calls")])), NONE);
}

#[test]
fn a_usage_may_be_zero() {
    for (value, due) in [("0.", &NONE[..]), ("-0.5", &["negative-usage"])] {
        let report = |data: &mut Data| {
            let clerk = data.person("Clerk");
            data.report("R-1", &clerk, value, "hour", 9)
        };
        assert_eq!(broken(report), due);
    }
}

#[test]
fn only_actual_dates_are_judged_but_on_anything() {
    let dated = |class: &str, day: &str, time: &str| {
        broken(|data| {
            let method = data.method();
            data.zoned_date(&method, class, day, time, UTC)
        })
    };
    assert_eq!(dated("Date_actual_creation", "1899,12,31", "23,59,$"), ["implausible-year"]);
    assert_eq!(dated("Date_actual_creation", "1900,1,1", "0,0,$"), NONE);
    assert_eq!(dated("Date_actual_creation", "2024,3,6", "9,0,$"), NONE);
    assert_eq!(dated("Date_actual_creation", "2024,3,6", "9,1,$"), ["future-date"]);
    assert_eq!(dated("Date_planned_start", "2030,1,1", "9,0,$"), NONE);
    assert_eq!(dated("Date_planned_start", "24,1,1", "9,0,$"), NONE);
    assert_eq!(dated("Date_actual_creation", "24,2,30", "9,0,$"), ["value/impossible-date"]);
}

#[test]
fn a_file_with_no_time_stamp_has_no_future() {
    let mut data = Data::default();
    sortie(&mut data, "S-1", "SN-1", "2204,3,4 9,0", "");
    let faulty = "syntax/nonconforming";
    for (stamp, due) in [("", &NONE[..]), ("last week", &[faulty]), ("2024-03-05", &[faulty, "future-date"])] {
        assert_eq!(names(&checker().check_bytes("a", part21(&data).replace(STAMP, stamp))), due);
    }
}

#[test]
fn periods_overlap_only_where_they_must() {
    let pair = |product: &str, start: &str, end: &str| {
        broken(|data| [sortie(data, "S-1", "SN-1", "9,0", "11,30"), sortie(data, "S-2", product, start, end)])
    };
    assert_eq!(pair("SN-1", "11,29", "12,0"), ["overlap"]);
    assert_eq!(pair("SN-1", "9,0", "11,30"), ["overlap"]);
    assert_eq!(pair("SN-1", "10,0", ""), ["overlap"]);
    assert_eq!(pair("SN-2", "10,0", "12,0"), NONE);
    assert_eq!(pair("SN-1", "11,30", "12,0"), NONE);
    assert_eq!(pair("SN-1", "11,$", "12,0"), NONE);
    assert_eq!(pair("SN-1", "8,0", ""), NONE);
}

#[test]
fn one_fault_gives_one_finding() {
    let beside = |id: &str, start: &str, end: &str| {
        broken(|data| [sortie(data, "S-1", "SN-1", "9,0", "11,0"), sortie(data, id, "SN-1", start, end)])
    };
    assert_eq!(beside("S-2", "24,3,4 12,0", "13,0"), ["implausible-year"]);
    assert_eq!(beside("S-2", "7,0", "2042,3,4 8,0"), ["future-date"]);
    assert_eq!(beside("S-2", "10,0", "8,0"), ["value/end-before-start"]);
    assert_eq!(beside("S-1", "9,0", "11,0"), ["template/duplicate-key"]);
    assert_eq!(broken(|data| work(data, "24,3,4", &["2024,3,2"])), ["implausible-year"]);
}

#[test]
fn work_is_held_against_the_first_release() {
    assert_eq!(broken(|data| work(data, "2024,3,1", &["2024,3,2"])), ["work-before-order"]);
    assert_eq!(broken(|data| work(data, "2024,3,2", &["2024,3,2"])), NONE);
    assert_eq!(broken(|data| work(data, "2024,3,2", &["2024,3,4", "2024,3,1"])), NONE);
    assert_eq!(broken(|data| work(data, "2024,3,2", &[])), NONE);
}

#[test]
fn near_duplicates_differ_only_in_case_space_or_normal_form() {
    let pair = |one: &str, other: &str| {
        let mut data = Data::default();
        data.activity(one);
        data.activity(other);
        names(&checker().check_bytes("a", part21(&data)))
    };
    for (one, other) in [("A-1", "a-1"), ("A-1", " A-1"), (r"\X2\00C9\X0\", r"e\X2\0301\X0\"), (r"\X2\00DF\X0\", "SS")]
    {
        assert_eq!(pair(one, other), ["near-duplicate"], "{one} {other}");
    }
    assert_eq!(pair("A 1", "A1"), NONE);
    assert_eq!(pair("A-1", "A-1"), ["template/duplicate-key"]);

    let owned = |ids: [&str; 2], owner: &str| {
        broken(|data| {
            let other = data.new_organization(owner, "Organization_name");
            data.activity(ids[0]);
            let activity = data.nameless_activity();
            data.owned_identifier(&activity, ids[1], "Activity_identification_code", &other)
        })
    };
    assert_eq!(owned(["A-1", "a-1"], "Hangar"), NONE);
    assert_eq!(owned(["A-1", "A-1"], "DEPOT"), ["near-duplicate"]);
    assert_eq!(owned(["A-1", "A-2"], "DEPOT"), ["near-duplicate"]);
}

#[test]
fn an_anonymous_product_is_reported_once() {
    let used = |entity: &str, role: &str| {
        broken(|data| {
            let product = data.add(entity);
            for id in ["S-1", "S-2"] {
                let (version, activity) = (data.add(format!("PRODUCT_AS_REALIZED(~,~,{product})")), data.activity(id));
                data.identifier(&version, "B", "Version_identification_code");
                data.role(&activity, &version, role);
            }
        })
    };
    assert_eq!(used("PRODUCT_AS_INDIVIDUAL(~,~,~)", "Product_usage"), ["anonymous-product"]);
    assert_eq!(used("PRODUCT_AS_INDIVIDUAL(~,~,~)", "Activity_output"), NONE);
}

#[test]
fn plcslib_has_the_rules_of_its_records() {
    let usage = std::fs::read_to_string(in_repository("examples/usage.xml")).unwrap();
    let identifier = r#"<ProductAsIndividual uid="aircraft"><Id><Identifier id="SN-1" idRoleRef="name"/></Id>"#;
    let named = usage.replace(r#"<ProductAsIndividual uid="aircraft">"#, identifier);
    let found = |text: &str| names(&checker().check_bytes("a.xml", text));
    assert_eq!(found(&usage), ["anonymous-product"]);
    assert_eq!(found(&named), NONE);
    assert_eq!(found(&named.replace("2024-03-04T09", "0024-03-04T09")), ["implausible-year"]);

    let container = named.split_once("?>").unwrap().1.replace("plcs:PlcsDataContainer", "DataContainer");
    let typed =
        "<DataContainer xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:type='plcs:PlcsDataContainer'";
    let container = container.replace("<DataContainer", typed);
    let stamped =
        |stamp: &str| found(&format!("<Uos><Header><TimeStamp>{stamp}</TimeStamp></Header>{container}</Uos>"));
    assert_eq!(stamped("2024-03-03T11:05:00Z"), NONE);
    assert_eq!(stamped("2024-03-03T10:00:00Z"), ["future-date"]);

    let project = Project::new().with("a.xml", &named).with("b.xml", named.replace("SORTIE-17", "Sortie-17"));
    let together = Checker::builder().profile("plausibility").together().build().unwrap();
    let mut across = names(&together.check_paths([project.path("")]));
    across.sort();
    assert_eq!(across, ["near-duplicate", "overlap"]);
}

fn calls(sorties: &[(usize, &(u32, u32, u32))]) -> String {
    let mut text = "@m /representing_typical_activity(id='Sortie', id_owner='Depot')/\n".to_owned();
    (0..2)
        .for_each(|it| text += &format!("@p{it} /representing_product_as_realized(id='SN-{it}', id_owner='Depot')/\n"));
    for (id, (product, start, length)) in sorties {
        let at = |hour: u32| format!("year='2024', month='3', day='4', hour='{hour}', minute='0', sense='exact'");
        text += &format!(
            "@s{id} /representing_product_usage(id='S-{id}', id_owner='Depot', method='@m', items='@p{product}', \
             date_class_name='Date_actual_start', {})/\n\
             /assigning_time(items='@s{id}', date_class_name='Date_actual_end', {})/\n",
            at(*start),
            at(start + length)
        );
    }
    text
}

#[test]
fn overlaps_are_those_of_all_pairs_however_the_files_are_cut() {
    let checker = Checker::builder().profile("plausibility").together().build().unwrap();
    let sorties = prop::collection::vec(((0..2u32, 0..18u32, 1..5u32), any::<bool>()), 2..9);
    let result = TestRunner::new(seeded(24)).run(&sorties, |mut sorties| {
        // With equal starts either may be called the later.
        let mut starts = BTreeSet::new();
        sorties.retain(|((product, start, _), _)| starts.insert((*product, *start)));
        let (mut data, mut as_calls, mut due) = (Data::default(), Vec::new(), BTreeSet::new());
        data.product("SN-0");
        for (id, (period @ (product, start, length), is_call)) in sorties.iter().enumerate() {
            if *is_call {
                as_calls.push((id, period));
            } else {
                let [start, end] = [*start, start + length].map(|hour| format!("{hour},0"));
                sortie(&mut data, &format!("S-{id}"), &format!("SN-{product}"), &start, &end);
            }
            if sorties.iter().any(|(it, _)| it.0 == *product && it.1 < *start && *start < it.1 + it.2) {
                due.insert((format!("product usage 'S-{id}'"), "overlap".to_owned()));
            }
        }
        let project = Project::new().with("a.calls", calls(&as_calls)).with("b.stp", part21(&data));
        let report = checker.check_paths([project.path("")]);
        let mut found: Vec<_> =
            report.diagnostics().map(|it| (it.record.clone().unwrap(), it.rule.clone().unwrap())).collect();
        found.sort();
        prop_assert_eq!(found, Vec::from_iter(due));
        Ok(())
    });
    result.unwrap();
}

#[test]
fn previous_files_take_part_and_get_no_finding() {
    let against = |previous: &[(&str, &str, &str)], current: (&str, &str, &str)| {
        let project = Project::new();
        let text = |(id, start, end): &(&str, &str, &str)| {
            let mut data = Data::default();
            sortie(&mut data, id, "SN-1", start, end);
            part21(&data)
        };
        previous.iter().enumerate().for_each(|(index, it)| project.write(&format!("old/{index}.stp"), text(it)));
        project.write("new.stp", text(&current));
        let checker = Checker::builder().profile("plausibility").previous(project.path("old")).build().unwrap();
        let report = checker.check_paths([project.path("new.stp")]);
        assert!(report.diagnostics().all(|it| it.related.iter().all(|note| note.location.path.contains("old"))));
        names(&report)
    };
    let first = ("S-1", "9,0", "11,0");
    assert_eq!(against(&[first], ("S-2", "10,0", "12,0")), ["overlap"]);
    assert_eq!(against(&[first], ("S-2", "8,0", "10,0")), ["overlap"]);
    assert_eq!(against(&[first], ("s-1", "12,0", "13,0")), ["near-duplicate"]);
    assert_eq!(against(&[first], first), ["delivery/repeated"]);
    assert_eq!(against(&[first, first], ("S-1", "9,0", "11,30")), ["delivery/changed"]);
    assert_eq!(against(&[first, ("S-2", "10,0", "12,0")], ("S-3", "12,0", "13,0")), NONE);
}

#[test]
fn the_profile_comes_from_any_set_up_and_is_named_in_reports() {
    let mut data = Data::default();
    sortie(&mut data, "S-1", "SN-1", "24,3,4 9,0", "");
    let config = "profile = [\"plausibility\"]\ndeny = [\"template/constraint:implausible-year\"]";
    let project = Project::new().with("a.stp", part21(&data)).with("plcs.toml", config);
    let run = project.run(&["check", "a.stp", "--format", "json"]);
    assert_eq!((run.status, run.json()["profiles"].to_string()), (1, r#"["plausibility"]"#.to_owned()));
    assert_eq!(run.json()["configuration"]["deny"][0], "template/constraint:implausible-year");
    assert!(project.run(&["check", "a.stp", "--format", "html"]).stdout.contains("Profiles<td>plausibility"));
    assert_eq!(project.run(&["check", "a.stp", "--warn", "template/constraint"]).status, 0);

    let denying = Checker::builder().profile("plausibility").deny_rule(Code::PackConstraint, "implausible-year");
    assert_eq!(denying.build().unwrap().check_bytes("a", part21(&data)).count(Severity::Error), 1);
    assert!(Checker::builder().profile("plausible").build().is_err());
}

#[test]
fn a_pack_may_replace_one_rule_of_the_profile() {
    let pack = "plcs-rules 1 tighten cumulative_product_usage_feedback rule negative-usage: usage_value > 0 end";
    let mut data = Data::default();
    let clerk = data.person("Clerk");
    data.report("R-1", &clerk, "-1.", "hour", 9);
    let project = Project::new().with("p.tpl", pack);
    let checker = Checker::builder().profile("plausibility").rules(project.path("p.tpl")).build().unwrap();
    let report = checker.check_bytes("a", part21(&data));
    assert_eq!((report.count(Severity::Error), report.count(Severity::Warning)), (1, 0));
}
