//! `plcs summary`, and the same figures in the HTML report.

use std::fs;

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::plcs_data::{Data, UK};
use crate::support::{Project, in_repository, seeded};

/// Calls, in which `@a`, `@b` and `@c` are the products SN-1, SN-2 and SN-3.
fn calls(records: &[String]) -> String {
    let mut text = "@method /representing_typical_activity(id='Sortie', id_owner='Depot')/\n\
        @order /representing_work_order(id='WO-1', org_id='Depot', method='@method', activity_id='WO-1/1')/\n\
        @clerk /representing_person_in_organization(last_name='Clerk', org_id='Depot')/\n"
        .to_owned();
    for (label, number) in [("a", 1), ("b", 2), ("c", 3)] {
        text += &format!("@{label} /representing_product_as_realized(id='SN-{number}', id_owner='Depot')/\n");
    }
    text + &records.concat()
}

fn march(day: u32, hour: u32) -> String {
    format!("year='2024', month='3', day='{day}', hour='{hour}', sense='exact'")
}

/// It starts at nine.
fn usage(id: u32, items: &str, day: u32, end: Option<u32>) -> String {
    let end = end.map(|hour| {
        format!("/assigning_time(items='@u{id}', date_class_name='Date_actual_end', {})/\n", march(day, hour))
    });
    format!(
        "@u{id} /representing_product_usage(id='S-{id}', id_owner='Depot', method='@method', items='{items}', \
         date_class_name='Date_actual_start', {})/\n{}",
        march(day, 9),
        end.unwrap_or_default()
    )
}

fn job(id: u32, items: &str, day: u32) -> String {
    format!(
        "/representing_work_done(id='J-{id}', id_owner='Depot', method='@method', items='{items}', \
         directed_activity='@order', date_class_name='Date_actual_end', {})/\n",
        march(day, 16)
    )
}

fn reading(id: u32, product: &str, day: u32, value: u32, measure: &str) -> String {
    format!(
        "@d{id} /representing_date_time({})/\n\
         /cumulative_product_usage_feedback(ID='R-{id}', source_organization='K1', related_product='{product}', \
         usage_value='{value}', {measure}, recorded_by='@clerk', record_date='@d{id}')/\n",
        march(day, 17)
    )
}

const HOURS: &str = "usage_unit='hour'";

fn delivery() -> Project {
    let early = [usage(1, "@b", 4, Some(11)), usage(2, "@a, @b", 5, None), reading(1, "@a", 10, 300, HOURS)];
    let late = [
        usage(1, "@b", 4, Some(11)),
        usage(2, "@a, @b", 5, Some(12)),
        usage(3, "@a", 20, None),
        job(1, "@a, @method", 21),
        job(2, "@method", 22),
        reading(2, "@a", 31, 30, HOURS),
        reading(3, "@a", 30, 1200, "usage_unit='kilometre', type='above 150 kph'"),
    ];
    let project = Project::new().with("early.calls", calls(&early)).with("in/late.calls", calls(&late));
    assert_eq!(project.run(&["expand", "early.calls", "-o", "in/early.stp"]).status, 0);
    project
}

fn products(project: &Project, args: &[&str]) -> Value {
    project.run(&[&["summary", "--format", "json"], args].concat()).json()["products"].take()
}

#[test]
fn a_delivery_is_summed_up_in_each_format() {
    let project = delivery();
    for format in ["table", "csv", "json"] {
        let run = project.run(&["summary", "in", "--format", format]);
        assert_eq!(run, project.run(&["summary", "in", "--format", format, "--jobs", "1"]));
        project.run(&["summary", "in", "--output", &format!("out.{format}")]);
        assert_eq!(project.read(&format!("out.{format}")), run.stdout);
        insta::assert_snapshot!(format, run.transcript());
    }
}

#[test]
fn the_page_shows_the_delivery_between_the_files_and_the_findings() {
    let page = delivery().run(&["check", "in", "--format", "html"]).stdout;
    let parts = [
        "<h1>Passed",
        "<h2>Files",
        "<b>3</b> usages",
        "<b>5.0</b> hours",
        "<title>21 Mar 2024: 1 job</title>",
        "Fell from 300 to 30 on 31 Mar 2024.",
        "<h2>How it was checked",
    ];
    let places = parts.map(|part| page.find(part).unwrap_or_else(|| panic!("no {part}")));
    assert!(places.is_sorted());
}

#[test]
fn a_long_series_keeps_its_fall_and_adds_little_to_the_page() {
    let page = |count: u32| {
        let value = |id| if id == count / 2 { 0 } else { 100 + id * 28 / count };
        let readings: Vec<_> = (0..count).map(|id| reading(id, "@a", 1 + id * 28 / count, value(id), HOURS)).collect();
        Project::new().pipe(&["check", "-", "--format", "html", "--allow", "value"], calls(&readings)).stdout
    };
    let (short, long) = (page(100), page(1000));
    assert!(long.contains(r#"class="falls" d="M"#) && long.contains("1,000 readings, "));
    assert!(long.len() < short.len() + 500);
}

#[test]
fn the_timeline_has_few_bars_whatever_the_period() {
    for (first, last, unit) in
        [(2024, 2024, "day"), (2023, 2024, "week"), (2020, 2024, "month"), (1, 9999, "1000 years")]
    {
        let in_year = |id, year: u32| usage(id, "@a", 4, None).replace("2024", &year.to_string());
        let run =
            Project::new().pipe(&["check", "-", "--format", "html"], calls(&[in_year(1, first), in_year(2, last)]));
        assert!(run.stdout.contains(&format!("<b>Usages per {unit}</b>")), "{unit}: {}", run.stderr);
    }
}

#[test]
fn plcslib_and_standard_input_are_read() {
    let example = fs::read_to_string(in_repository("examples/usage.xml")).unwrap();
    let serial = r#"<ProductAsIndividual uid="aircraft">
        <Id><Identifier id="SN-1" idRoleRef="code" idContextRef="operator"/></Id>"#;
    let xml = example.replace(r#"<ProductAsIndividual uid="aircraft">"#, serial);
    let project = Project::new()
        .with("again.xml", &xml)
        .with("next.xml", xml.replace("SORTIE-17", "SORTIE-18"))
        .with("other-owner.xml", xml.replace("Northfield Aero", "Depot"));
    insta::assert_snapshot!(project.pipe(&["summary", ".", "-"], xml).transcript());
}

#[test]
fn products_are_one_by_any_shared_identifier_and_never_by_instance_name() {
    let file = |id: &str, identifiers: &[(&str, &str)]| {
        let mut data = Data::default();
        let product = data.add("PRODUCT_AS_INDIVIDUAL(~,~,~)");
        let activity = data.activity(id);
        data.role(&activity, &product, "Product_usage");
        identifiers.iter().for_each(|(text, class)| drop(data.identifier(&product, text, class)));
        data.text()
    };
    let (serial, name) = (("SN-9", "Serial_identification_code"), ("Betty", "Name"));
    let project = Project::new()
        .with("a.stp", file("A", &[name]))
        .with("b.stp", file("B", &[serial]))
        .with("c.stp", file("C", &[name, serial]))
        .with("d.stp", file("D", &[]))
        .with("e.stp", file("E", &[]));
    let found = products(&project, &["."]);
    let counts: Vec<_> = found.as_array().unwrap().iter().map(|it| json!([it["id"], it["usages"]])).collect();
    assert_eq!(json!(counts), json!([["SN-9", 3], [null, 1], [null, 1]]));
}

#[test]
fn a_subclass_is_a_series_of_its_own() {
    let library = "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n\
        <urn:acme> a owl:Ontology ; owl:imports <urn:plcs:rdl:uk_defence> .\n\
        <urn:acme#Engine_hours> a owl:Class ;\n\
        <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:plcs:rdl:uk_defence#Cumulative_product_usage> .";
    let mut data = Data::default();
    let clerk = data.person("Clerk");
    data.report("R-1", &clerk, "300.", "hour", 9);
    let engine = data.report("R-2", &clerk, "30.", "hour", 10);
    data.classify(&engine, "Engine_hours in urn:acme");
    data.classify(&engine, &format!("at altitude in {UK}"));
    let project = Project::new().with("a.stp", data.text()).with("acme.ttl", library);
    let readings = json!([
        { "unit": "hour", "type": null, "value": 300.0, "date": "2024-03-04T09:00:00Z" },
        { "unit": "hour", "type": "at altitude", "subclass": "Engine_hours", "value": 30.0, "date": "2024-03-04T10:00:00Z" },
    ]);
    assert_eq!(products(&project, &["a.stp", "--rdl", "acme.ttl"])[0]["readings"], readings);
}

#[test]
fn a_template_counts_as_the_one_that_it_extends() {
    let pack = "plcs-rules 1\ntemplate sortie extends representing_product_usage\n  record 'sortie'\nend\n";
    let project = Project::new().with("a.calls", calls(&[usage(1, "@a", 4, Some(11))])).with("pack.tpl", pack);
    project.run(&["expand", "a.calls", "-o", "a.stp"]);
    let report = project.run(&["check", "a.stp", "--rules", "pack.tpl", "--format", "json"]).json();
    assert_eq!(report["files"][0]["templates"], json!({ "sortie": 1 }));
    assert_eq!(products(&project, &["a.stp", "--rules", "pack.tpl"])[0]["usage_hours"], 2.0);
}

#[test]
fn the_records_of_a_base_are_not_delivered() {
    let project = Project::new().with("old.calls", calls(&[usage(1, "@a", 4, Some(11))]));
    project.write("new.calls", calls(&[usage(2, "@a", 5, Some(10))]));
    project.run(&["expand", "old.calls", "-o", "base.stp"]);
    assert_eq!(products(&project, &["new.calls", "--base", "base.stp"])[0]["usage_hours"], 1.0);
}

#[test]
fn what_a_fault_has_cost_is_said() {
    let records = [
        usage(1, "@a", 4, Some(8)),
        usage(2, "@a", 5, Some(10)),
        usage(3, "", 6, Some(10)),
        reading(1, "@a", 32, 300, HOURS),
    ];
    let project = Project::new().with("in/a.calls", calls(&records)).with("in/notes.txt", "");
    project.write("in/cut.calls", calls(&[usage(4, "@a", 7, None)]) + "/representing_product_usage(id='S-");
    let faulty = project.run(&["summary", "in"]);
    assert_eq!(faulty.status, 0);
    project.write("in/empty.stp", "");
    let unread = project.run(&["summary", "in", "absent.stp", "--quiet"]);
    assert_eq!((unread.status, &unread.stdout), (2, &faulty.stdout));
    insta::assert_snapshot!(faulty.transcript() + "\n" + &unread.stderr);
}

#[test]
fn no_text_of_a_file_is_a_formula_in_csv() {
    let cases =
        [("=1+1", "'=1+1"), ("+1", "'+1"), ("-1", "'-1"), ("@A1", "'@A1"), (" =1", "' =1"), ("\\X\\09=1", "\\t=1")];
    for (written, cell) in cases {
        let mut data = Data::default();
        let (activity, product) = (data.activity("A"), data.product(&format!("{written},\"")));
        data.role(&activity, &product, "Product_usage");
        let run = Project::new().pipe(&["summary", "-", "--format", "csv"], data.text());
        assert!(run.stdout.contains(&format!("\n\"{cell},\"\"\",Depot,1,")), "{run:?}");
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    /// Each record goes to one file or to several, of which the first is Part 21.
    #[test]
    fn records_dealt_out_over_files_add_up_as_in_one(
        dealt in prop::collection::vec((0..3, prop::sample::select(&["@a", "@b", "@c"][..]), 1..29u32, 1..8u8), 1..20),
    ) {
        let mut files = [Vec::new(), Vec::new(), Vec::new()];
        let mut all = Vec::new();
        for (id, (kind, product, day, holders)) in (0..).zip(&dealt) {
            let record = match kind {
                0 => usage(id, product, *day, Some(10 + id % 5)),
                1 => job(id, product, *day),
                _ => reading(id, product, *day, id, HOURS),
            };
            (0..3).filter(|file| holders >> file & 1 == 1).for_each(|file| files[file].push(record.clone()));
            all.push(record);
        }
        let project = Project::new().with("all.calls", calls(&all)).with("a.calls", calls(&files[0]));
        project.write("in/b.calls", calls(&files[1]));
        project.write("in/c.calls", calls(&files[2]));
        project.run(&["expand", "a.calls", "-o", "in/a.stp"]);
        let found = products(&project, &["in"]);
        let usages: u64 = found.as_array().unwrap().iter().map(|product| product["usages"].as_u64().unwrap()).sum();
        prop_assert_eq!(usages as usize, dealt.iter().filter(|(kind, ..)| *kind == 0).count());
        prop_assert_eq!(found, products(&project, &["all.calls"]));
    }
}
