//! WHERE, UNIQUE, INVERSE and global rules: what is reported, what is not, and the limits.

use std::path::Path;

use crate::express::{check, data_of, project, summary};
use crate::support::{Project, Run, exchange_file, in_repository, run_in};

const YARD: &str = "
CONSTANT most_hours : INTEGER := 100; END_CONSTANT;
TYPE hours = INTEGER; WHERE counted : SELF >= 0; END_TYPE;
TYPE whole_shifts = hours; WHERE SELF MOD 8 = 0; END_TYPE;
TYPE effort = SELECT (whole_shifts, bay); END_TYPE;
ENTITY yard; END_ENTITY;
ENTITY bay; number : INTEGER; jobs : LIST [0:number] OF job;
UNIQUE numbered : number;
END_ENTITY;
ENTITY job; title : STRING; spent : hours; planned : OPTIONAL SET OF effort;
INVERSE place : bay FOR jobs;
WHERE
  brief : spent <= most_hours; -- A longer one is split.
  begun : spent > 0;
  titled : title <> '';
END_ENTITY;
RULE one_yard FOR (yard); WHERE single : SIZEOF(yard) <= 1; END_RULE;
RULE no_idle_bay FOR (bay); WHERE busy : SIZEOF(QUERY(it <* bay | SIZEOF(it.jobs) = 0)) = 0; END_RULE;";

fn places(run: &Run) -> Vec<String> {
    let report = run.json();
    let place =
        |it: &serde_json::Value| format!("{} {}", it["instance"].as_str().unwrap_or("-"), it["code"].as_str().unwrap());
    report["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn a_finding_names_the_rule_quotes_it_and_shows_what_it_read() {
    insta::assert_snapshot!(summary(&check(
        YARD,
        "#1=JOB('Wash',250,$);
#2=JOB('Paint',5,(WHOLE_SHIFTS(8),WHOLE_SHIFTS(9),WHOLE_SHIFTS(-3)));
#3=JOB('Lost',5,$);
#4=BAY(1,(#1,#2));
#5=BAY(7,(#1));
#6=BAY(7,());
#7=YARD();
#8=YARD();"
    )));
}

#[test]
fn a_rule_does_not_fire_on_a_faulty_value_but_the_others_run() {
    for (spent, code) in [("$", "schema/missing-value"), ("'0'", "schema/wrong-type"), ("-1", "schema/constraint")] {
        let run = check(YARD, &format!("#1=JOB('',{spent},$); #2=BAY(1,(#1));"));
        assert_eq!(run.codes(), ["schema/constraint", code]);
        assert!(run.stdout.contains("job.titled") && !run.stdout.contains("job.begun"));
    }
}

#[test]
fn a_broken_referrer_excuses_an_absence_but_not_an_excess() {
    assert_eq!(places(&check(YARD, "#1=JOB('A',1,$); #2=BAY((#1));")), ["#2 schema/attribute-count"]);
    assert_eq!(places(&check(YARD, "#1=JOB('A',1,$); #2=BAY(1,(#11));")), ["#2 schema/dangling-reference"]);
    let run = check(YARD, "#1=JOB('A',1,$); #2=BAY((#1)); #3=BAY(3,(#1)); #4=BAY(4,(#1)); #5=BAY(5,());");
    assert_eq!(places(&run), ["#1 schema/inverse", "#2 schema/attribute-count", "#5 schema/constraint"]);
}

#[test]
fn the_rules_of_ap239_speak_plainly() {
    let records = "#1=PART('P1','Pump',$);
#2=TIME_OFFSET(2,$,.EXACT.);
#3=LANGUAGE('en',$);
#4=LANGUAGE('en','GB');
#5=REPRESENTATION_CONTEXT('C1','unused');
#6=PRODUCT_VERSION('A',$,#1);
#7=TASK_STEP('Drain',$,$,'Empty the tank',$);
#8=PERSON('Okafor',$,$,$,$);
#9=TASK_ELEMENT_ASSIGNMENT(#7,(#8),'actor');
#10=LANGUAGE('/IGNORE',$);
#11=LANGUAGE('/IGNORE',$);";
    insta::assert_snapshot!(summary(&Project::new().pipe(&["check", "--format", "json", "-"], exchange_file(records))));
}

const RUNAWAYS: &str = "
ENTITY a; n : INTEGER; next : OPTIONAL a;
DERIVE length : INTEGER := 1 + NVL(next.length, 0);
WHERE
  ratio : 10 / n > 0;
  finite : length > 0;
  growing : (n <> 7) OR grows('x');
  nesting : (n <> 8) OR nests([]);
END_ENTITY;
FUNCTION grows(text : STRING) : BOOLEAN; REPEAT; text := text + text; END_REPEAT; END_FUNCTION;
FUNCTION nests(inner : GENERIC) : BOOLEAN; REPEAT; inner := [inner]; END_REPEAT; END_FUNCTION;";

#[test]
fn a_rule_that_cannot_be_evaluated_is_reported_once_and_hides_nothing() {
    let records = "#1=A(0,$);\n#2=A(0,$);\n#3=A(1,#3);\n#4=A(7,$);\n#5=A(8,$);\n#6=A(-1,$);";
    insta::assert_snapshot!(summary(&check(RUNAWAYS, records)));
}

#[test]
fn a_rule_that_never_ends_is_given_up_alike_by_any_number_of_threads() {
    let padding = " ".repeat(200);
    let records: String =
        (1..=20_000).map(|n| format!("#{n}=A({},#{n});{padding}\n", if n % 5000 == 0 { -1 } else { 1 })).collect();
    let project = project(RUNAWAYS, &records);
    let run = |jobs| project.run(&["check", "--format", "json", "--jobs", jobs, "--schema", "s.exp", "d.stp"]);
    let alone = run("1");
    assert_eq!(alone.codes(), [&["schema/not-checked"][..], &["schema/constraint"; 4]].concat());
    assert_eq!(alone, run("4"));
}

#[test]
fn records_with_the_same_values_are_still_told_apart_by_what_refers_to_them() {
    let schema = "ENTITY tag; n : INTEGER; WHERE used : SIZEOF(USEDIN(SELF, '')) > 0; END_ENTITY;
        ENTITY pin; n : INTEGER; INVERSE holders : SET OF holder FOR held; WHERE held : SIZEOF(holders) > 0; END_ENTITY;
        ENTITY holder; marked : tag; held : pin; END_ENTITY;
        ENTITY code; size : INTEGER; text : STRING(size); END_ENTITY;";
    let run = check(
        schema,
        "#1=TAG(1); #2=TAG(1); #3=PIN(1); #4=PIN(1); #5=HOLDER(#1,#3); #6=CODE(2,'ab'); #7=CODE(1,'ab');",
    );
    assert_eq!(places(&run), ["#2 schema/constraint", "#4 schema/constraint", "#7 schema/wrong-type"]);
}

#[test]
fn equal_numbers_of_different_types_in_a_select_are_different_members() {
    let schema =
        "TYPE width = REAL; END_TYPE; TYPE height = REAL; END_TYPE; TYPE size = SELECT (width, height); END_TYPE;
        ENTITY box; sizes : SET OF size;
        WHERE SIZEOF(QUERY(a <* sizes | SIZEOF(QUERY(b <* sizes - a | TYPEOF(a) = TYPEOF(b))) > 0)) = 0; END_ENTITY;";
    let run = check(schema, "#1=BOX((WIDTH(3.),HEIGHT(3.))); #2=BOX((WIDTH(3.),WIDTH(4.)));");
    assert_eq!(places(&run), ["#2 schema/constraint"]);
}

#[test]
fn the_highest_expression_fits_on_a_worker_thread() {
    let (sum, ifs) = (" + 1".repeat(1000), ["IF TRUE THEN ".repeat(250), "END_IF; ".repeat(250)]);
    let function = format!(
        "FUNCTION f : INTEGER; LOCAL x, y : INTEGER := 0{sum}; END_LOCAL; {}RETURN (x{sum}); {} END_FUNCTION;",
        ifs[0], ifs[1]
    );
    assert_eq!(
        check(&format!("{function} ENTITY a; WHERE f <> 2000; END_ENTITY;"), "#1=A();").codes(),
        ["schema/constraint"]
    );
}

/// The rules of a published schema that some records break, each after its instance.
fn broken_rules(file: &str, schema: &str, records: &str) -> Vec<String> {
    let path = in_repository(&format!("../shared/public/schemas/{file}"));
    let args = ["check", "--format", "json", "--schema", path.to_str().unwrap(), "-"];
    let report = Project::new().pipe(&args, data_of(schema, records)).json();
    let name = |it: &serde_json::Value| {
        let message = it["message"].as_str().unwrap();
        let rule = message.split_once("breaks the rule ").map_or(message, |(_, rest)| rest.split(':').next().unwrap());
        format!("{} {rule}", it["instance"].as_str().unwrap_or("-"))
    };
    report["diagnostics"].as_array().unwrap().iter().map(name).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn the_geometry_and_unit_functions_of_ifc_tell_right_from_wrong() {
    let records = "#1=IFCCARTESIANPOINT((0.,0.,0.)); #2=IFCDIRECTION((0.,0.,2.)); #3=IFCDIRECTION((1.,0.,0.));
        #4=IFCDIRECTION((0.,0.,-1.)); #5=IFCAXIS2PLACEMENT3D(#1,#2,#3); #6=IFCAXIS2PLACEMENT3D(#1,#2,#4);
        #7=IFCCIRCLEPROFILEDEF(.AREA.,$,#20,1.); #20=IFCAXIS2PLACEMENT2D(#21,$); #21=IFCCARTESIANPOINT((0.,0.));
        #8=IFCEXTRUDEDAREASOLID(#7,#5,#2,1.); #9=IFCEXTRUDEDAREASOLID(#7,#5,#3,1.);
        #10=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.); #11=IFCSIUNIT(*,.AREAUNIT.,$,.METRE.);
        #12=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #13=IFCUNITASSIGNMENT((#10,#12));
        #14=IFCPROPERTYLISTVALUE('n',$,(IFCCOUNTMEASURE(1),IFCCOUNTMEASURE(2.5)),$);
        #15=IFCPROPERTYLISTVALUE('n',$,(IFCLABEL('a'),IFCTEXT('a')),$);
        #16=IFCPROPERTYSINGLEVALUE('n',$,IFCCOMPOUNDPLANEANGLEMEASURE((10,61,0)),$);";
    for (file, schema) in [("IFC2X3_TC1.exp", "IFC2X3"), ("IFC4.exp", "IFC4")] {
        let found = broken_rules(file, schema, records);
        let instances: Vec<&str> = found.iter().map(|it| it.split(' ').next().unwrap()).collect();
        assert_eq!(instances, ["#6", "#9", "#11", "#13", "#15", "#16"], "{found:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_geometry_and_unit_functions_of_ap214_tell_right_from_wrong() {
    let records = "#1=CARTESIAN_POINT('',(0.,0.,0.)); #2=DIRECTION('',(0.,0.,2.)); #3=DIRECTION('',(1.,0.,0.));
        #4=AXIS2_PLACEMENT_3D('',#1,#2,#3); #5=AXIS2_PLACEMENT_3D('',#1,#2,#2); #6=CARTESIAN_POINT('',(0.,0.));
        #7=B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#1),.UNSPECIFIED.,.F.,.F.,(2,2),(0.,1.),.UNSPECIFIED.);
        #8=B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#1),.UNSPECIFIED.,.F.,.F.,(2,1),(0.,1.),.UNSPECIFIED.);
        #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)); #10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));
        #11=DERIVED_UNIT_ELEMENT(#9,2.); #12=DERIVED_UNIT((#11));
        #13=MEASURE_WITH_UNIT(AREA_MEASURE(1.),#12); #14=MEASURE_WITH_UNIT(VOLUME_MEASURE(1.),#12);
        #15=GEOMETRIC_REPRESENTATION_CONTEXT('','',3); #16=REPRESENTATION('',(#4,#5,#6,#7,#8),#15);
        #17=DIRECTION('',(0.,1.,0.));";
    insta::assert_debug_snapshot!(broken_rules("AP214E3_2010.exp", "AUTOMOTIVE_DESIGN", records));
}

#[test]
#[ignore = "needs ../shared"]
fn the_built_in_model_and_the_standard_give_the_same_findings_on_every_shared_case() {
    let verdicts = |options: &[&str]| {
        let args = [&["check", "--format", "json", "cases"], options].concat();
        let report = run_in(Path::new(&in_repository("../shared")), &args, b"").json();
        let key =
            |it: &serde_json::Value| ["path", "line", "column", "code", "severity"].map(|key| it[key].to_string());
        report["diagnostics"].as_array().unwrap().iter().map(key).collect::<Vec<_>>()
    };
    let built_in = verdicts(&[]);
    assert!(built_in.len() > 100);
    assert_eq!(built_in, verdicts(&["--schema", "reference/ap239_arm_lf_dexlib.exp"]));
}
