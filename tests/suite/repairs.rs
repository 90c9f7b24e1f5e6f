//! Each repair by itself, and the lines that a help says to add: they remove their finding, and bring no other.

use std::collections::BTreeMap;
use std::fs;

use insta::assert_snapshot;
use plcs_validator::{Applicability, Code, Diagnostic, Repair};
use proptest::prelude::*;
use proptest::sample::Index;
use regex_lite::Regex;

use crate::part28_data::as_part28;
use crate::plcs_data::{Data, NONE, UK, check, findings};
use crate::support::{Project, in_repository, seeded, text_of};

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    check(text).diagnostics().cloned().collect()
}

/// By lines and columns, as another program would.
fn applied(text: &str, repair: &Repair) -> String {
    let offset = |line: u32, column: u32| {
        let start: usize = text.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
        start + text[start..].chars().take(column as usize - 1).map(char::len_utf8).sum::<usize>()
    };
    let mut edited = text.to_owned();
    for edit in repair.edits.iter().rev() {
        let at = &edit.location;
        edited.replace_range(offset(at.line, at.column)..offset(at.end_line, at.end_column), &edit.replacement);
    }
    edited
}

/// The help of the only finding, and the text after its repair, which must be sound.
fn repair_only_finding(text: &str) -> (String, String) {
    let [found] = &diagnostics(text)[..] else { panic!("{:#?}", diagnostics(text)) };
    let repaired = applied(text, found.repair.as_ref().unwrap_or_else(|| panic!("{found:#?}")));
    assert_eq!(findings(repaired.as_str()), NONE, "{repaired}");
    (found.help.clone().unwrap(), repaired)
}

fn records() -> Data {
    let mut data = Data::default();
    let (view, clerk) = (data.product("SN-1"), data.person("Clerk"));
    for id in ["S-1", "S-2"] {
        let sortie = data.activity(id);
        data.date(&sortie, "Date_actual_end", "11,0,$");
        data.role(&sortie, &view, "Product_usage");
    }
    data.report("R-1", &clerk, "300.", "kilometre", 9);
    data
}

/// A pattern, and what to write for one of its matches.
type Mutation = (&'static str, &'static str);

const OF_CLASSES: [Mutation; 7] = [
    (r"(['>#])(Date|Activity|Organization)_(\w+)(['<])", "$1$2 $3$4"),
    (r"(['>#])Date_actual_(start|end)(['<])", "${1}Date_acutal_$2$3"),
    (r"(['>#])Date_actual_start(['<])", "${1}Date_planed_start$2"),
    (r"(['>#])Date_actual_start(['<])", "${1}Date_planned_start$2"),
    (r"(['>#])Activity_identification_code(['<])", "${1}Part_identification_code$2"),
    (r"(['>#])Product_usage(['<])", "${1}Product_usge$2"),
    (r"kilometre", "kilometer"),
];

const OF_PART_21: [Mutation; 14] = [
    (r"\);\n#", ")\n#"),
    (r"=([A-Z])[A-Z]([A-Z_]{12,})\(", "=$1$2("),
    (r"=ORGANIZATION\(", "=Organization("),
    (r"\.EXACT\.", ".exact."),
    (r"\.EXACT\.", ".EXCAT."),
    (r"\('(S-\d|Depot)'", "(‘$1’"),
    (r"\('(S-\d|Clerk)'", "('$1's'"),
    (r"\('(S-\d|Clerk)'", r"('$1\Süd'"),
    (r"\('(S-\d|Clerk)'", "('$1"),
    (r"ACTUAL\('/IGNORE'", "ACTUAL($$"),
    (r"DATE\(2024", "DATE('2024'"),
    (r"(,\(#\d+)\),'/IGNORE'\)", "$1,#1),'/IGNORE')"),
    (r"CLASSIFICATION_ASSIGNMENT\(#\d+", "CLASSIFICATION_ASSIGNMENT(#5"),
    (r"#\d+=CLASSIFICATION_ASSIGNMENT.*\n", ""),
];

const OF_CALLS: [Mutation; 8] = [
    (r"', (\w+=)", "' $1"),
    (r"='([\w -]+)'", "=‘$1’"),
    (r"='(\d+)'", "=$1"),
    (r"\)/\n", ")\n"),
    (r"id_owner=", "id_ownr="),
    (r"/representing_", "/represnting_"),
    (r", sense='exact'", ""),
    (r"\(id=", "(id_class_name='Approved', id="),
];

const OF_XML: [Mutation; 6] = [
    (r"\n(\s*<[A-Z])", "\n<!-- a -- b -->$1"),
    (r"T09:30:00Z", "T10:30:00+01:00"),
    (r"<AssignedDate>(.*)</AssignedDate>", "<AsignedDate>$1</AsignedDate>"),
    (r"<identifier>(.*?)</identifier>", "<identifer>$1</identifer>"),
    (r"(<Activity_actual [^>]*>)<id>/IGNORE</id>", "$1"),
    (r"<assigned_class><Entity ref='i\d+'", "<assigned_class><Entity ref='i5'"),
];

fn mutated(form: usize, choices: &[(Index, Index)]) -> String {
    let (mut text, own): (String, &[Mutation]) = match form {
        0 => (records().text(), &OF_PART_21),
        1 => (text_of("examples/valid.calls"), &OF_CALLS),
        2 => (text_of("examples/usage.xml"), &OF_XML),
        _ => (as_part28(&records().records), &OF_XML),
    };
    for (which, place) in choices {
        let mutations = own.iter().chain(&OF_CLASSES).map(|(pattern, new)| (Regex::new(pattern).unwrap(), *new));
        let possible: Vec<_> = mutations.filter(|(pattern, _)| pattern.is_match(&text)).collect();
        let (pattern, new) = which.get(&possible);
        let matches: Vec<_> = pattern.captures_iter(&text).collect();
        let (found, mut written) = (place.get(&matches), String::new());
        found.expand(new, &mut written);
        let range = found.get(0).unwrap().range();
        text.replace_range(range, &written);
    }
    text
}

/// What a finding is, whatever becomes of lines and columns.
fn tally(found: &[Diagnostic]) -> BTreeMap<(Code, Option<String>, Option<String>), usize> {
    let mut tally = BTreeMap::new();
    found.iter().for_each(|it| *tally.entry((it.code, it.instance.clone(), it.parameter.clone())).or_default() += 1);
    tally
}

/// The values of all business records.
fn listed(project: &Project, name: &str) -> serde_json::Value {
    let mut listing = project.run(&["list", name, "--format", "json"]).json();
    listing.as_object_mut().map(|it| it.remove("path"));
    listing
}

proptest! {
    #![proptest_config(seeded(160))]

    /// A file with one fault hides nothing, so its repairs must come to an end with no finding that it did not have.
    #[test]
    fn a_repair_removes_its_finding_and_adds_none(form in 0..4usize, choice in any::<(Index, Index)>()) {
        let text = mutated(form, &[choice]);
        let before = diagnostics(&text);
        for found in &before {
            let Some(repair) = &found.repair else { continue };
            let repaired = applied(&text, repair);
            let (old, new) = (tally(&before), tally(&diagnostics(&repaired)));
            let own = tally(std::slice::from_ref(found)).into_keys().next().unwrap();
            prop_assert!(new.get(&own) < old.get(&own), "{found}\n{repaired}");
            prop_assert!(new.iter().all(|(kind, count)| old.get(kind) >= Some(count)), "{found}\n{new:?}\n{repaired}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn a_second_fix_changes_nothing(form in 0..4usize, choices in prop::collection::vec(any::<(Index, Index)>(), 2..7)) {
        let project = Project::new().with("a", mutated(form, &choices));
        for options in [&["fix", "a"][..], &["fix", "a", "--unsafe-fixes"]] {
            let first = project.run(options);
            let repaired = project.read("a");
            let boldest = if options.len() == 2 { Applicability::Safe } else { Applicability::Unsafe };
            let left = diagnostics(&repaired);
            prop_assert!(left.iter().flat_map(|it| &it.repair).all(|it| it.applicability > boldest), "{left:?}");
            let second = project.run(options);
            prop_assert_eq!((project.read("a"), second.status, second.stdout), (repaired, first.status, first.stdout));
        }
    }

    #[test]
    fn safe_repairs_change_no_value(choices in prop::collection::vec((0..6usize, any::<Index>()), 1..6)) {
        const LAX: [Mutation; 6] = [
            (r"=ORGANIZATION\(", "=Organization("),
            (r"\.EXACT\.", ".exact."),
            (r"\('(S-\d|SN-1|Depot)", r"('$1\Nü\X2\00F"),
            (r"\('(S-\d|Clerk)", "('$1\t€"),
            (r"\(300\.\)", "(3E2)"),
            (r"'(Date|Activity)_(\w+)'", "'$1 $2'"),
        ];
        let mut text = records().text();
        for (which, place) in choices {
            let (pattern, new) = (Regex::new(LAX[which].0).unwrap(), LAX[which].1);
            let starts: Vec<usize> = pattern.find_iter(&text).map(|found| found.start()).collect();
            if !starts.is_empty() {
                let (before, rest) = text.split_at(*place.get(&starts));
                text = format!("{before}{}", pattern.replace(rest, new));
            }
        }
        let project = Project::new().with("a", &text);
        let before = listed(&project, "a");
        prop_assert_eq!(project.run(&["fix", "a", "--deny-warnings"]).status, 0);
        prop_assert!(project.read("a") != text && before.to_string().contains("R-1"));
        prop_assert_eq!(listed(&project, "a"), before);
    }
}

fn activity_with(id_class: &str, date_class: &str, beside_a_sound_one: bool) -> Data {
    let mut data = Data::default();
    if beside_a_sound_one {
        data.activity("A-0");
    }
    let activity = data.bare_activity();
    data.identifier(&activity, "A-1", id_class);
    data.date(&activity, date_class, "9,30,$");
    data
}

#[test]
fn only_a_class_that_the_place_allows_is_offered() {
    let (id, start) = ("Activity_identification_code", "Date_actual_start");
    let faults = [
        (id, "Date_planed_start"),
        (id, "Date_planned_start"),
        (id, "Date_acutal_start"),
        (id, ""),
        ("Part_name", start),
        ("Part_nam", start),
        ("/NULL", start),
        ("", start),
    ];
    let mut helps = String::new();
    for (id_class, date_class) in faults {
        for beside_a_sound_one in [false, true] {
            let data = activity_with(id_class, date_class, beside_a_sound_one);
            if date_class.is_empty() {
                assert!(diagnostics(&data.text()).iter().all(|found| found.repair.is_none()));
                continue;
            }
            repair_only_finding(&as_part28(&data.records));
            helps += &format!("{id_class}, {date_class}: {}\n", repair_only_finding(&data.text()).0);
        }
    }
    assert_snapshot!(helps);
}

#[test]
fn a_further_date_is_corrected_to_what_it_is_a_slip_for() {
    let mut data = Data::default();
    let activity = data.activity("A-1");
    data.date(&activity, "Date_planed_start", "8,0,$");
    assert!(repair_only_finding(&data.text()).1.contains("'Date_planned_start'"));
}

#[test]
fn a_class_of_another_library_gets_that_library() {
    let text = records().text();
    let library = |urn| {
        Regex::new(&format!(r"(#\d+)=EXTERNAL_CLASS_LIBRARY\('{urn}'")).unwrap().captures(&text).unwrap()[1].to_owned()
    };
    let class = |library: &str| format!("_identifier','/IGNORE',{library})");
    let (own, other) = (library(UK), library("urn:plcs:rdl:std"));
    let (help, repaired) = repair_only_finding(&text.replace(&class(&own), &class(&other)));
    assert_eq!((help, repaired), (format!("replace {other} with {own} ({UK})"), text));

    let call = "@1 /representing_part(part_id='P', part_org_id='Depot')/\n\
                /assigning_calendar_date(date_class_name='Date_cumulative_product_usage_recorded', year='2024', month='3', day='4', items='@1')/";
    assert_eq!(repair_only_finding(call).0, format!("add date_ecl_id='{UK}'"));
}

#[test]
fn a_classification_that_other_items_share_is_left_alone() {
    let mut data = Data::default();
    let activity = data.nameless_activity();
    let (identifier, part) = (data.identifier(&activity, "A-1", ""), data.add("ORGANIZATION(~,~)"));
    let other = data.unowned_identifier(&part, "Depot 2", "");
    data.classify(&format!("{identifier},{other}"), "Organization_name");
    let [found] = &diagnostics(&data.text())[..] else { panic!() };
    assert!(found.code == Code::NotASubclass && found.repair.is_none());
}

/// Each mandatory part of a record is taken away in turn, and put back by pasting what the help says.
#[test]
fn the_lines_of_a_help_work_as_they_are_shown() {
    let (data, mut pasted) = (records(), 0);
    let is_part = |record: &&String| ["ASSIGNMENT(", "PROPERTY_REPRESENTATION("].iter().any(|it| record.contains(it));
    for part in data.records.iter().filter(is_part) {
        let name = format!("({})", part.split('=').next().unwrap());
        let is_kept = |record: &&String| *record != part && !record.contains(&name);
        let mut without = data.clone();
        without.records = data.records.iter().filter(is_kept).cloned().collect();
        for (text, end) in [(without.text(), "ENDSEC;\nEND"), (as_part28(&without.records), "</uos>")] {
            let found = diagnostics(&text);
            let lines = found.iter().flat_map(|it| it.help.iter().flat_map(|help| help.lines().skip(1)));
            let lines: String = lines.map(|line| format!("{line}\n")).collect();
            if found.iter().any(|it| it.code == Code::MissingParameter) && found.len() == 1 && !lines.is_empty() {
                assert_eq!(findings(text.replace(end, &format!("{lines}{end}"))), NONE, "{part}\n{lines}");
                pasted += 1;
            }
        }
    }
    assert!(pasted >= 20, "{pasted}");

    let xml = text_of("examples/usage.xml");
    for part in [r"<Id><Identifier uid=.*</Id>", r#"(?s)<DateTimeAssignment uid="take-off">.*</DateTimeAssignment>"#] {
        let without = |new: &str| Regex::new(part).unwrap().replace(&xml, regex_lite::NoExpand(new)).into_owned();
        let [found] = &diagnostics(&without(""))[..] else { panic!("{part}") };
        let (_, lines) = found.help.as_ref().unwrap().split_once('\n').unwrap();
        assert_eq!(findings(without(lines)), NONE, "{lines}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_fifth_of_the_shared_findings_have_a_repair() {
    let (mut all, mut repairable) = (0, 0);
    for group in ["gate", "inputs", "calls", "xml"] {
        let folder = in_repository("../shared/cases").join(group);
        let cases: serde_json::Value =
            serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
        for (name, case) in cases.as_object().unwrap().iter().filter(|(_, case)| case["exit"] != 2) {
            let options = case["args"].as_array().into_iter().flatten().map(|option| option.as_str().unwrap());
            let args: Vec<&str> = ["check", "-f", "json", name].into_iter().chain(options).collect();
            let report = crate::support::run_in(&folder, &args, b"").json();
            let found = report["diagnostics"].as_array().unwrap();
            (all, repairable) =
                (all + found.len(), repairable + found.iter().filter(|it| !it["repair"].is_null()).count());
        }
    }
    assert!(all > 100 && repairable * 5 >= all, "{repairable} of {all}");
}

#[test]
fn new_instances_do_not_go_into_a_comment_that_holds_the_end_tag() {
    let mut data = Data::default();
    let activity = data.nameless_activity();
    data.identifier(&activity, "A-1", "Part_identification_code");
    let comment = "\n<!-- an earlier export ended here: </uos> -->\n";
    let project = Project::new().with("a.xml", as_part28(&data.records) + comment);
    let run = project.run(&["fix", "a.xml", "--unsafe-fixes"]);
    assert!(run.status == 0 && project.read("a.xml").ends_with(&format!("</uos>{comment}")), "{run:?}");
}
