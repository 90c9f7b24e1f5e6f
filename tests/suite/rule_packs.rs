//! A programme's own templates, and its changes to the bundled ones.

use crate::plcs_data::{Data, NONE};
use crate::support::{Project, Run, in_repository};

fn with_example_pack(args: &[&str], input: &str) -> Run {
    let packs = ["fuel", "stricter-sorties"].map(|name| in_repository(&format!("examples/rules/{name}.tpl")));
    let [fuel, sorties] = packs.each_ref().map(|pack| pack.to_str().unwrap());
    Project::new().pipe(&[args, &["-", "--rules", fuel, "--rules", sorties]].concat(), input)
}

fn codes_with(pack: &str, data: &str) -> Vec<String> {
    let project = Project::new().with("pack.tpl", format!("plcs-rules 1\n{pack}"));
    project.pipe(&["check", "-", "--rules", "pack.tpl", "--format", "json"], data).codes()
}

fn fuel_calls() -> String {
    std::fs::read_to_string(in_repository("examples/rules/fuel.calls")).unwrap()
}

#[test]
fn an_own_template_is_expanded_recognised_listed_and_checked() {
    let expanded = with_example_pack(&["expand"], &fuel_calls()).stdout;
    let checked = |text: &str| with_example_pack(&["check", "--format", "json"], text);
    assert_eq!(checked(&expanded).json()["files"][0]["templates"]["representing_fuel_use"], 1);
    assert_eq!(checked(&expanded).codes(), NONE);
    assert_eq!(checked(&expanded.replace("'litre'", "'mile'")).codes(), ["rdl/not-a-subclass"]);
    assert_eq!(checked(&expanded.replace("'F-0412'", "''")).codes(), ["template/missing-parameter"]);

    let listed = with_example_pack(&["list"], &expanded).stdout;
    let call = listed.lines().last().unwrap();
    assert!(
        call.starts_with(
            "/representing_fuel_use(docket='F-0412', supplier='Apron Fuels', activity='@3', amount='1850'"
        ),
        "{listed}"
    );
    assert_eq!(checked(&format!("{listed}{call}")).codes(), ["template/duplicate-key"]);
}

#[test]
fn a_pack_narrows_a_class_requires_a_part_and_adds_a_key() {
    let calls = fuel_calls().split("/representing_fuel_use").next().unwrap().to_owned();
    let again = calls[calls.find("/representing_product_usage").unwrap()..].replace("SORTIE-17", "SORTIE-18");
    let faults = [
        (calls.replace("Date_actual_start", "Date_actual_end"), "rdl/not-a-subclass"),
        (calls.replace(" minute='30',", ""), "template/missing-parameter"),
        (calls.clone() + &again, "template/duplicate-key"),
    ];
    for (calls, code) in faults {
        let expanded = Project::new().pipe(&["expand", "-"], &calls);
        assert_eq!((expanded.status, expanded.stderr.as_str()), (0, ""));
        for text in [&calls, &expanded.stdout] {
            assert_eq!(with_example_pack(&["check", "--format", "json"], text).codes(), [code]);
        }
    }
}

#[test]
fn a_pack_may_replace_a_template_or_add_a_finer_one() {
    let mut data = Data::default();
    let activity = data.undated_activity("A");
    data.classify(&activity, "Overhaul");
    let lax = "template representing_activity_actual record 'activity' parameter method: entity Activity_method reference act_act
        path %^act_act = Activity_actual% ^act_act.chosen_method -> @method end";
    assert_eq!(codes_with(lax, &data.text()), NONE);

    data.date(&activity, "Date_actual_start", "9,0,$");
    let finer = "template overhaul extends representing_activity_actual record 'overhaul' when 'Overhaul'
        parameter findings: text
        path /assigning_reference_data(class_name='Overhaul', items=^act_act)/
        /assigning_descriptor(descr=@findings, class_name='Description', is_assigned_to=^act_act)/ end";
    assert_eq!(codes_with(finer, &data.text()), ["template/missing-parameter"]);
    assert_eq!(codes_with(finer, &data.text().replace("'Overhaul'", "'Removal'")), NONE);
}

#[test]
fn a_path_that_reaches_an_instance_twice_is_matched_so() {
    let pack = "template rehearsal record 'rehearsal' path
        %^link = Activity_relationship% %^first = Activity% %^second = Activity% %^method = Activity_method%
        ^link.relating_activity -> ^first ^link.related_activity -> ^second
        ^first.chosen_method -> ^method ^second.chosen_method -> ^method end";
    let data = "#1=ACTIVITY_METHOD('a',$,$,'a');#2=ACTIVITY_METHOD('b',$,$,'b');#3=ACTIVITY('x','x',$,#1);\
        #4=ACTIVITY('y','y',$,#1);#5=ACTIVITY_RELATIONSHIP('r',$,#3,#4);";
    let data = crate::support::exchange_file(data);
    assert_eq!(codes_with(pack, &data), NONE);
    assert_eq!(codes_with(pack, &data.replace("'y',$,#1", "'y',$,#2")), ["template/missing-parameter"]);
}

#[test]
fn a_pack_may_define_plcslib_templates() {
    let pack = "template Depot model plcslib record 'depot' named by code
        parameter code: text key 'Unique depot': code
        path %^place = Location% /Identification(id=@code, role='Location_identification_code', item=^place)/ end";
    let data = |places: &str| {
        format!(
            r#"<PlcsDataContainer xmlns="http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm">{places}
            <ExternalOwlClass uid="c"><Class>urn:plcs:rdl:std#Location_identification_code</Class></ExternalOwlClass></PlcsDataContainer>"#
        )
    };
    let place = r#"<Location><Id><Identifier id="D1" idRoleRef="c"/></Id></Location>"#;
    assert_eq!(codes_with(pack, &data(place)), NONE);
    assert_eq!(
        codes_with(pack, &data(&format!("{place}{place}<Location/>"))),
        ["template/duplicate-key", "template/missing-parameter"]
    );
}

#[test]
fn a_faulty_definition_is_exit_2_on_its_own_line() {
    let packs = [
        "plcs-rules 2",
        "template a path Person end",
        "plcs-rules 1\ntemplate a path\nPersn end",
        "plcs-rules 1\ntemplate a path Person\nPerson.surname = 'x' end",
        "plcs-rules 1\ntemplate a path %^p = Person%\n/assigning_reference_data(class_name='Aproved', items=^p)/ end",
        "plcs-rules 1\ntemplate a path %^p = Person%\n/assigning_referense_data(items=^p)/ end",
        "plcs-rules 1\ntemplate a path %^p = Person%\n/assigning_reference_data(items=^p)/ end",
        "plcs-rules 1\ntemplate a path Person /b()/ end\ntemplate b path /a()/ end",
        "plcs-rules 1\ntemplate a extends b end\ntemplate b extends a end",
        "plcs-rules 1\ntemplate a parameter age: integer\npath Person Person.last_name = @age end",
        "plcs-rules 1\ntemplate a parameter name: text, optinal path Person end",
        "plcs-rules 1\ntemplate a parameter name: text path Person end",
        "plcs-rules 1\ntemplate a path Person Organization end",
        "plcs-rules 1\ntemplate a path Activity end",
        "plcs-rules 1\ntighten representing_work_done\nrestrict id_class_name to Sortie_number end",
        "plcs-rules 1\ntighten representing_work_done\nrestrict id_class_name to Part_name end",
        "plcs-rules 1\ntighten representing_work_done\nkey 'K': id, owner end",
    ];
    let outcome = |pack: &str| {
        let run =
            Project::new().with("pack.tpl", pack).pipe(&["check", "-", "--rules", "pack.tpl"], "#1=STATE_ROLE('a',$);");
        assert_eq!(run.status, 2, "{pack}");
        run.stderr
    };
    insta::assert_snapshot!(packs.map(outcome).concat());
}

#[test]
fn tightening_switches_no_check_off_and_a_new_key_is_reported_on_the_record() {
    let end = "/assigning_time(items='@sortie', date_class_name='Date_actual_end', year='2020', month='1', day='1', \
        hour='1', sense='exact')/\n";
    let calls = fuel_calls();
    let again = calls[calls.find("/representing_product_usage").unwrap()..calls.find("/representing_fuel").unwrap()]
        .replace("-17", "-18");
    let report = with_example_pack(&["check", "--format", "json"], &format!("{calls}{end}{again}")).json();
    let found: Vec<_> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["code"].as_str().unwrap(), it["line"]))
        .collect();
    assert_eq!(found, ["value/end-before-start 8", "template/duplicate-key 9"]);
}
