//! `plcs new`, `plcs list` as tables, and `plcs expand` of several files.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use proptest::prelude::*;

use crate::support::{Project, in_repository, seeded};
use crate::tables::{READINGS, USAGE, cells};

fn part(project: &Project, book: &str, name: &str) -> String {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(project.path(book)).unwrap()).unwrap();
    std::io::read_to_string(archive.by_name(name).unwrap()).unwrap()
}

#[test]
fn a_new_workbook_has_the_tables_their_notes_and_the_units() {
    let project = Project::new();
    assert_eq!(project.run(&["new", "a.xlsx"]).status, 0);
    let mut book = Xlsx::new(Cursor::new(std::fs::read(project.path("a.xlsx")).unwrap())).unwrap();
    assert_eq!(book.sheet_names(), ["usage", "work", "readings"]);
    for (sheet, number) in book.worksheets().iter().map(|(_, sheet)| sheet).zip(1..) {
        let notes = part(&project, "a.xlsx", &format!("xl/comments{number}.xml"));
        assert_eq!((sheet.height(), sheet.width()), (1, notes.matches("<comment ").count()));
    }
    let readings = part(&project, "a.xlsx", "xl/worksheets/sheet3.xml");
    assert!(readings.contains("sqref=\"E2:E1048576\"") && readings.contains(",hour,kilogram,kilometre,"), "{readings}");
    assert_eq!(cells(&project.run(&["check", "a.xlsx", "-f", "json"])), ["template/no-records A1"]);
    assert_eq!(project.run(&["expand", "a.xlsx", "-o", "a.stp"]).status, 1);
}

#[test]
fn several_files_expand_to_one_with_each_product_once() {
    let calls = |id: &str| {
        format!(
            "@1 /representing_typical_activity(id='M', id_owner='O')/\n@2 /representing_product_as_realized(id='P', id_owner='O')/\n\
             /representing_product_usage(id='{id}', id_owner='O', method='@1', items='@2', date_class_name='Date_actual_end',\n\
             year='2024', month='3', day='4', hour='9', sense='exact')/"
        )
    };
    let project =
        Project::new().with("a.calls", calls("A")).with("b.calls", calls("B")).with("again.calls", calls("C"));
    project.write("c.csv", format!("{USAGE}C,O,P,M,2024-03-04T09:30Z,,\n"));
    project.write("d.csv", format!("{READINGS}R,O,P,7,hour,2024-03-04T09:30Z,Clerk\n"));
    project.write(
        "e.csv",
        "id,owner,product,method,work_order,end\nJ,O,P,M,W,2024-03-04T09:30Z\nK,O,P,N,W,2024-03-05T09:30Z\n",
    );
    let names = ["--author", "Zoë O'Neil", "--organization", "Northfield Aero"];
    let run = project.run(&[&["expand", "a.calls", "c.csv", "b.calls", "d.csv", "e.csv"], &names[..]].concat());
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    assert!(run.stdout.contains(r",('Zo\X2\00EB\X0\ O''Neil'),('Northfield Aero'),"), "{}", run.stdout);
    let counts =
        ["=ACTIVITY_ACTUAL(", "=PRODUCT_AS_INDIVIDUAL(", "=ORGANIZATION(", "=ACTIVITY_METHOD(", "=WORK_ORDER("];
    assert_eq!(counts.map(|entity| run.stdout.matches(entity).count()), [5, 1, 1, 2, 1]);
    assert_eq!(project.pipe(&["check", "-", "-f", "json"], &run.stdout).codes(), [""; 0]);
    project.write("broken.calls", "/representing_product_usage(id='X', method='@1'");
    insta::assert_snapshot!(project.run(&["expand", "a.calls", "again.calls", "broken.calls", "c.csv"]).transcript());
}

#[test]
fn a_listing_says_what_its_rows_do_not_carry() {
    let calls = "\
        @m /representing_typical_activity(id='M', id_owner='Manual House')/
        @p /representing_product_as_realized(id='P', id_owner='Maker', vn_id='B')/
        @q /representing_product_as_realized(id='Q', id_owner='O')/
        @s /representing_product_usage(id='S', id_owner='O', method='@m', items='@p, @q', date_class_name='Date_actual_end',
            year='2024', month='3', day='4', hour='11', sense='behind', hour_offset='5')/
        /assigning_time(date_class_name='Date_actual_start', year='2024', month='3', day='4', hour='9', sense='exact', items='@s')/
        /assigning_descriptor(descr=' padded', is_assigned_to='@s')/
        /assigning_descriptor(descr='second', is_assigned_to='@s')/
        /representing_activity_actual(id='A', id_owner='O', method='@m', date_class_name='Date_actual_end',
            year='2024', month='3', day='4', hour='11', sense='exact')/";
    let project = Project::new().with("a.calls", calls);
    insta::assert_snapshot!(project.run(&["list", "a.calls", "--format", "csv"]).transcript());
    let valid = in_repository("examples/valid.stp");
    let several = project.run(&["list", valid.to_str().unwrap(), "--format", "csv"]);
    assert!(several.status == 2 && several.stderr.contains("--template"), "{several:?}");
}

#[test]
fn no_cell_that_is_written_can_run_as_a_formula() {
    let texts = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "'=quoted"];
    let rows: String = texts.iter().map(|text| format!("'{text},O,P,M,2024-03-04T09:30Z,,'{text}\n")).collect();
    let project = Project::new().with("a.csv", format!("{USAGE}{rows}"));
    project.run(&["list", "a.csv", "-o", "b.xlsx"]);
    let mut book = Xlsx::new(Cursor::new(std::fs::read(project.path("b.xlsx")).unwrap())).unwrap();
    let ids: Vec<Data> = book.worksheet_range("usage").unwrap().rows().skip(1).map(|row| row[0].clone()).collect();
    assert_eq!(ids, texts.map(|text| Data::String(text.to_owned())));
    assert!(book.worksheet_formula("usage").unwrap().is_empty());
    let listed = project.run(&["list", "b.xlsx", "--template", "representing_product_usage", "-f", "csv"]).stdout;
    assert_eq!(listed.split_once('\n').unwrap().1, rows.replace('\n', ",,\n"));
}

#[test]
fn the_tutorials_file_is_delivered() {
    let (project, example) = (Project::new(), in_repository("examples/sorties.csv"));
    let run = project.run(&["expand", example.to_str().unwrap(), "--zone", "Europe/London", "-o", "march.stp"]);
    let tutorial = std::fs::read_to_string(in_repository("docs/tutorial.md")).unwrap();
    assert!(run.status == 0 && tutorial.contains(&run.stderr), "{run:?}");
    assert!(tutorial.contains(&project.run(&["summary", "march.stp"]).stdout));
}

fn time() -> impl Strategy<Value = String> {
    let zone = prop::sample::select(
        &["sense='exact'", "sense='ahead', hour_offset='5', minute_offset='30'", "sense='behind', hour_offset='8'"][..],
    );
    let finer =
        prop::sample::select(&["", "minute='0', ", "minute='59', second='7', ", "minute='5', second='0.25', "][..]);
    (1..=12, 1..=28, 0..24, finer, zone).prop_map(|(month, day, hour, finer, zone)| {
        format!("month='{month}', day='{day}', hour='{hour}', {finer}{zone}")
    })
}

/// The calls of one record, with `§` where its number goes.
fn record() -> impl Strategy<Value = String> {
    let text = || "[=+@A-Z0-9é漢'\"][a-z0-9 ,;'\"\n\t/.-]{0,8}[a-z0-9]".prop_map(|text| text.replace('\'', "''"));
    let number = "-?[1-9][0-9]{0,9}(\\.[0-9]{0,9}[1-9])?";
    let parts = (0..3, [text(), text(), text(), text()], [time(), time()], number, any::<[bool; 5]>());
    parts.prop_map(|(kind, [id, name, remark, place], [first, second], number, [has_both, ends_first, has_remark, has_place, is_foreign])| {
        let optional = |is_there: bool, text: String| if is_there { text } else { String::new() };
        let product = format!("@p§ /representing_product_as_realized(id='§{name}', id_owner='{}')/\n", if is_foreign { "Maker" } else { "O" });
        if kind == 2 {
            let further = optional(has_remark, format!(", description='{remark}'")) + &optional(has_place, format!(", type='{place}'"));
            return format!(
                "{product}@c§ /representing_person_in_organization(last_name='{name}§', org_id='O')/\n\
                 @d§ /representing_date_time(year='2024', {first})/\n\
                 /cumulative_product_usage_feedback(ID='{id}§', source_organization='O', related_product='@p§', \
                 usage_value='{number}', usage_unit='hour', recorded_by='@c§', record_date='@d§'{further})/\n"
            );
        }
        let mut dates = [format!("date_class_name='Date_actual_start', year='2023', {first}"), format!("date_class_name='Date_actual_end', year='2025', {second}")];
        dates.rotate_left(usize::from(ends_first));
        let (template, order, role) = match kind {
            0 => ("product_usage", "", "Actual_start_location"),
            _ => ("work_done", ", directed_activity='@w§'", "Actual_maintenance_location"),
        };
        [
            format!("{product}@m§ /representing_typical_activity(id='{name}§', id_owner='O')/\n"),
            optional(kind == 1, format!("@w§ /representing_work_order(id='{place}§', org_id='O', method='@m§')/\n")),
            format!("@r§ /representing_{template}(id='{id}§', id_owner='O', method='@m§', items='@p§', {}{order})/\n", dates[0]),
            optional(has_both, format!("/assigning_time({}, items='@r§')/\n", dates[1])),
            optional(has_remark, format!("/assigning_descriptor(descr='{remark}', is_assigned_to='@r§')/\n")),
            optional(has_place, format!("/assigning_location(la_class_name='{role}', loc_id='{place}', loc_org_id='O', entity_for_location='@r§')/\n")),
        ]
        .concat()
    })
}

/// Every text and number of an exchange file, which shows a lost or changed value whatever the order of its instances.
fn values_of(file: &str) -> Vec<String> {
    let reference = regex_lite::Regex::new("#[0-9]+").unwrap();
    let records = file.split_once("DATA;").unwrap().1.lines().map(|line| reference.replace_all(line, "#").into_owned());
    // A table's owner is a name, where the template of a reading writes a code: an organization more, and its parts.
    let mut values: Vec<String> = records.filter(|it| !it.contains("Organization_identification_code")).collect();
    values.sort();
    values.dedup();
    values
}

#[test]
fn random_records_go_from_part_21_to_a_workbook_and_back() {
    proptest!(seeded(12), |(records in prop::collection::vec(record(), 1..12))| {
        let calls: String = records.iter().zip(10..).map(|(calls, number)| calls.replace('§', &number.to_string())).collect();
        let project = Project::new().with("a.calls", calls);
        for step in ["expand a.calls -o a.stp", "list a.stp -o b.xlsx", "expand b.xlsx -o b.stp"] {
            let run = project.run(&step.split(' ').chain(["--quiet"]).collect::<Vec<_>>());
            prop_assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{}", step);
        }
        prop_assert_eq!(values_of(&project.read("b.stp")), values_of(&project.read("a.stp")));
        let held = project.run(&["check", "b.stp", "--previous", "a.stp", "-f", "json"]);
        prop_assert_eq!(held.codes(), vec!["delivery/repeated"; records.len()]);
    });
}
