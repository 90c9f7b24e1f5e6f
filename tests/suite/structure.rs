//! Entity names, attribute counts and the types of values.

use crate::express::{check, data_of, summary};
use crate::support::{Project, exchange_file};

const STORE: &str = "
TYPE grade = ENUMERATION OF (serviceable, scrap); END_TYPE;
TYPE mass = REAL; END_TYPE;
TYPE note = STRING; END_TYPE;
TYPE detail = SELECT (mass, note, item); END_TYPE;
ENTITY item ABSTRACT SUPERTYPE OF (ONEOF (tool, spare) ANDOR (leased AND insured)); code : STRING(4) FIXED; END_ENTITY;
ENTITY tool SUBTYPE OF (item); state : grade; END_ENTITY;
ENTITY spare SUBTYPE OF (item); DERIVE SELF\\item.code : STRING := 'none'; END_ENTITY;
ENTITY leased SUBTYPE OF (item); END_ENTITY;
ENTITY insured SUBTYPE OF (item); sum : OPTIONAL REAL; END_ENTITY;
ENTITY kit; tools : SET [1:2] OF tool; END_ENTITY;
ENTITY tag; about : detail; is_read : BOOLEAN; raw : OPTIONAL BINARY(8); END_ENTITY;
ENTITY grid; rows : LIST OF UNIQUE LIST [2:2] OF NUMBER; corners : ARRAY [1:2] OF OPTIONAL INTEGER; END_ENTITY;";

#[test]
fn sound_records_of_every_shape_pass() {
    let run = check(
        STORE,
        "#1=TOOL('T001',.SCRAP.); #2=SPARE(*); #3=(INSURED($)ITEM('T\\X\\E902')LEASED()TOOL(.SERVICEABLE.));
         #4=KIT((#1,#3)); #5=TAG(MASS(1.5),.T.,\"0FF\"); #6=TAG(#2,.F.,$); #7=GRID(((1,2.5),(2.5,1)),($,3));",
    );
    assert_eq!((summary(&run).as_str(), run.status), ("", 0));
}

#[test]
fn each_fault_of_a_record_gives_one_finding() {
    insta::assert_snapshot!(summary(&check(
        STORE,
        "#1=TOLL('T001',.SCRAP.);
#2=TOOL('T002');
#3=ITEM('T003');
#4=(ITEM(*)SPARE()TOOL(.SCRAP.));
#5=LEASED('T005');
#6=(INSURED($)LEASED());
#7=(ITEM('T007',1)TOOL(.SCRAP.));
#8=(ITEM('T008')KIT((#1))TOOL(.SCRAP.));
#9=KIT((#1,#2));
#10=ZEBRA_CROSSING();"
    )));
}

#[test]
fn each_fault_of_a_value_gives_one_finding() {
    insta::assert_snapshot!(summary(&check(
        STORE,
        "#1=TOOL('T1',.SCRAPP.);
#2=TOOL($,'scrap');
#3=SPARE($);
#4=TOOL(*,.SCRAP.);
#5=KIT(());
#6=KIT((#1,#2,#1));
#7=KIT((#3,#99));
#8=KIT(#1);
#9=TAG(1.5,.U.,\"0FFF\");
#10=TAG(GRADE(.SCRAP.),.T.,$);
#11=TAG(MASS(2),.T.,$);
#12=TAG(MASS(3),.T.,$);
#13=GRID(((1,2),(1.,2.),(3)),(1.5,2,3));
#14=GRID(((1,$)),($,$));"
    )));
}

#[test]
fn a_repeat_is_found_among_many_members() {
    let tools: String = (1..=3000).map(|n| format!("#{n}=TOOL('T001',.SCRAP.);")).collect();
    let members: String = (1..=3000).map(|n| format!("#{n},")).collect();
    let run = check(&STORE.replace("SET [1:2]", "SET"), &format!("{tools}#9000=KIT(({members}#1500));"));
    assert_eq!(run.codes(), ["schema/aggregate"]);
    assert!(run.stdout.contains("holds tool #1500 more than once"));
}

#[test]
fn a_file_cut_short_has_no_dangling_references() {
    let whole = exchange_file("#1=ACTIVITY('A1','Wash',$,#2);\n#2=ACTIVITY_METHOD('Wash',$,$,'Clean');");
    let cut = &whole[..whole.find("#2=").unwrap()];
    assert_eq!(Project::new().pipe(&["check", "--format", "json", "-"], cut).codes(), ["syntax/invalid"]);
}

#[test]
fn a_given_schema_replaces_the_built_in_one_under_both_of_its_names() {
    let schema = "SCHEMA ap239_product_life_cycle_support_arm_lf; ENTITY crate; END_ENTITY; END_SCHEMA;";
    let project =
        Project::new().with("s.exp", schema).with("d.stp", data_of("PRODUCT_LIFE_CYCLE_SUPPORT", "#1=CRATE();"));
    assert_eq!(project.run(&["check", "--format", "json", "d.stp"]).codes(), ["schema/unknown-entity"]);
    assert_eq!(project.run(&["check", "--schema", "s.exp", "d.stp"]).status, 0);
}
