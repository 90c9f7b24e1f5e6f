//! The EXPRESS language, through schemas of our own: what expressions and algorithms come to, and what is refused.

use crate::support::{Project, Run};

/// An exchange file of the schema `s`. The first record is on line 8.
pub fn data_of(schema: &str, records: &str) -> String {
    crate::support::exchange_file(records).replace("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", schema)
}

pub fn project(declarations: &str, records: &str) -> Project {
    Project::new()
        .with("s.exp", format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;\n"))
        .with("d.stp", data_of("S", records))
}

pub fn check(declarations: &str, records: &str) -> Run {
    project(declarations, records).run(&["check", "--format", "json", "--schema", "s.exp", "d.stp"])
}

/// Each finding on a line, with its help and related places.
pub fn summary(run: &Run) -> String {
    let report = run.json();
    let line = |found: &serde_json::Value| {
        let text = |key: &str| found[key].as_str().unwrap_or("-").to_owned();
        let related = found["related"].as_array().unwrap().iter();
        let related: String = related.map(|it| format!("\n    line {}: {}", it["line"], it["message"])).collect();
        let (line, column) = (&found["line"], &found["column"]);
        format!("{line}:{column} {}: {}\n    help: {}{related}\n", text("code"), text("message"), text("help"))
    };
    report["diagnostics"].as_array().unwrap().iter().map(line).collect()
}

const WORLD: &str = include_str!("fixtures/world.exp");
const RECORDS: &str = "
#1=PROBE(#2,#4,'Crate 7',$,(3,1,2),(10,$,30),.GREEN.,MASS(2.5),\"13\",#6,#8);
#2=NODE('ring',#3); #3=NODE('ring',#2); #4=NODE('ring',#4); #5=NODE('other',#4);
#6=(BOX(4)ITEM('box')LABELLED('fragile'));
#7=SHELF((#6,#6)); #8=LID('lid',3);";

/// Each is turned into a rule that fails only if it is true, so that an unknown cannot pass for one.
fn assert_true(expressions: &str) {
    let expressions: Vec<&str> = expressions.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let rules: String = expressions.iter().enumerate().map(|(n, it)| format!("r{n} : NOT ({it});\n")).collect();
    let run = check(&WORLD.replace("(* rules *)", &format!("WHERE {rules}")), RECORDS);
    assert_eq!(run.status, 1, "{}", run.stderr);
    let found = summary(&run);
    let is_untrue = |(n, _): &(usize, &&str)| !found.contains(&format!("breaks the rule probe.r{n}:"));
    let untrue: Vec<_> = expressions.iter().enumerate().filter(is_untrue).collect();
    assert_eq!(untrue, [], "{}", found.lines().filter(|line| line.contains("not-checked")).collect::<String>());
    assert_eq!(run.codes().len(), expressions.len(), "{found}");
}

#[test]
fn logic_has_three_values() {
    assert_true(
        "(UNKNOWN AND FALSE) = FALSE
         (UNKNOWN AND TRUE) = UNKNOWN
         (UNKNOWN OR TRUE) = TRUE
         (TRUE XOR UNKNOWN) = UNKNOWN
         (NOT UNKNOWN) = UNKNOWN
         TRUE OR FALSE AND FALSE
         (FALSE < UNKNOWN) AND (UNKNOWN < TRUE)
         (absent > 1) = UNKNOWN
         (absent = absent) = UNKNOWN
         ({1 <= absent <= 0}) = UNKNOWN
         {1 < 2 <= 2} AND NOT {1 < 1 <= 2}
         NOT EXISTS(absent + 1) AND (NVL(absent, 7) = 7)
         (title > 1) = UNKNOWN",
    );
}

#[test]
fn numbers() {
    assert_true(
        "1 + 2 * 3 ** 2 = 19
         -2 ** 2 = 4
         7 / 2 = 3.5
         (7 DIV 2 = 3) AND (7 MOD 2 = 1)
         (-7 MOD 2 = 1) AND (7 MOD -2 = -1) AND ((-7 DIV 2) * 2 + (-7 MOD 2) = -7)
         2 ** -1 = 0.5
         9223372036854775807 + 1 > 9.E18
         (1 = 1.0) AND (1.5E2 = 150)
         (ABS(-3) = 3) AND (SQRT(16) = 4) AND ODD(-3) AND NOT ODD(4)
         ABS(SIN(PI / 2) + COS(0) + TAN(0) - 2) < 1.E-9
         ABS(ASIN(1) + ACOS(1) - PI / 2) < 1.E-9
         (ATAN(1, 0) = PI / 2) AND (ATAN(-1, -1) = ATAN(1, 1))
         (LOG(CONST_E) = 1) AND (LOG2(8) = 3) AND (LOG10(100) = 2) AND (EXP(0) = 1)
         (VALUE('12') = 12) AND (VALUE('1.5E1') = 15) AND NOT EXISTS(VALUE('inf'))
         dozen = 12",
    );
}

#[test]
fn strings_and_binaries() {
    assert_true(
        r#"title[1] + title[3:5] = 'Cate'
         NOT EXISTS(title[8]) AND NOT EXISTS(title[0:1])
         LENGTH('it''s' + "000000E9") = 5
         ('a' < 'b') AND ('A' <> 'a')
         title LIKE '^@??e #'
         (title LIKE '$ #') AND (title LIKE 'Cr&') AND (title LIKE '*7') AND NOT (title LIKE '$')
         ('a*' LIKE 'a\*') AND NOT ('ab' LIKE 'a\*') AND ('ab' LIKE 'a!#') AND NOT ('a1' LIKE 'a!#')
         NOT ('aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa' LIKE '*a*a*a*a*a*a*a*a*a*a*a*a*a*b')
         (bits = %011) AND (BLENGTH(bits + %1) = 4) AND (bits[2:3] = %11)
         (FORMAT(10, '+7I') = '    +10') AND (FORMAT(10, '+07I') = '+000010')
         (FORMAT(123.456789, '8.2F') = '  123.46') AND (FORMAT(10, '10.3E') = ' 1.000E+01')
         (FORMAT(7123.456, '###,###.##') = '  7,123.46') AND (FORMAT(-10, '(###)') = '( 10)')
         respelt('abcd') = 'aXYZd'"#,
    );
}

#[test]
fn aggregates() {
    assert_true(
        "(SIZEOF(numbers) = 3) AND (numbers[1] = 3) AND NOT EXISTS(numbers[4])
         (LOINDEX(gaps) = 0) AND (HIINDEX(gaps) = 2) AND (gaps[2] = 30) AND NOT EXISTS(gaps[1])
         (LOBOUND(numbers) = 1) AND (HIBOUND(numbers) = 5) AND (LOBOUND(gaps) = 0)
         (numbers = [3, 1, 2]) AND (numbers <> [1, 2, 3])
         (0 + numbers + [4, 4]) = [0, 3, 1, 2, 4, 4]
         [1 : 3, 2] = [1, 1, 1, 2]
         (as_set([1, 2, 1]) = [2, 1]) AND (SIZEOF(as_set([1]) + 1) = 1) AND (SIZEOF(as_bag([1]) + 1) = 2)
         (as_bag([1, 1, 2]) - 1) = [1, 2]
         (as_bag([1, 1, 2]) * as_bag([1, 1, 3])) = [1, 1]
         (as_set([1, 2]) * [2, 2, 3]) = [2]
         (as_bag([1, 1]) <= as_bag([1, 2, 1])) AND NOT (as_bag([1, 2]) >= as_bag([1, 1]))
         (2 IN numbers) AND NOT (5 IN numbers) AND ((5 IN gaps) = UNKNOWN)
         QUERY(n <* numbers | SIZEOF(QUERY(m <* numbers | m < n)) > 0) = [3, 2]
         SIZEOF(QUERY(n <* gaps | n > 10)) = 1
         VALUE_UNIQUE(numbers) AND NOT VALUE_UNIQUE([1, 2, 1.0]) AND NOT VALUE_UNIQUE([one, another])
         VALUE_IN([one], another) AND NOT (another IN [one])
         (SIZEOF(counted(50000)) = 50000) AND (SIZEOF(counted(20000) - counted(19999)) = 1)",
    );
}

#[test]
fn instances_and_types() {
    assert_true(
        r"(one = another) AND (one :<>: another) AND (one.next.next :=: one)
         one <> node('other', one)
         (crate\item.name = 'box') AND (crate\labelled.name = 'fragile') AND NOT EXISTS(crate\lid)
         (crate.volume = 64) AND (cover.title = 'lid') AND (cover.size = 6)
         (item('b') || box(2)).volume = 8
         (renamed(one).name = 'changed') AND (one.name = 'ring')
         ('OLD_MODULE.BOX' IN TYPEOF(crate)) AND ('S.STORABLE' IN TYPEOF(crate)) AND NOT ('S.LID' IN TYPEOF(crate))
         TYPEOF(crate) = ['S.ITEM', 'S.BOX', 'S.LABELLED', 'S.STORABLE', 'S.ANYTHING']
         TYPEOF(amount) = ['S.MASS', 'S.QUANTITY', 'S.MEASURE', 'REAL', 'NUMBER']
         ('INTEGER' IN TYPEOF(numbers[1])) AND ('LIST' IN TYPEOF(numbers)) AND (SIZEOF(TYPEOF(absent)) = 0)
         SIZEOF(['S.BOX', 'S.LID', 'S.ITEM', 'S.BOX'] * TYPEOF(crate)) = 2
         SIZEOF(QUERY(name <* TYPEOF(crate) | name LIKE 'S.B*')) = 1
         (TYPEOF(crate\item) <> TYPEOF(crate)) AND (TYPEOF(one\node) = TYPEOF(one))
         (SIZEOF(USEDIN(another, '')) = 3) AND (SIZEOF(USEDIN(another, 'STALE.' + 'NODE.NEXT')) = 2)
         (SIZEOF(USEDIN(crate, 'S.SHELF.CONTENT')) = 1) AND (SIZEOF(crate.places) = 2)
         SIZEOF(USEDIN(crate, 'S.NO_SUCH.ROLE')) = 0
         ROLESOF(another) = ['S.NODE.NEXT', 'S.PROBE.ANOTHER']
         (shade = green) AND (shade = colour.green) AND (shade > red) AND (shade < wider_colour.blue)",
    );
}

#[test]
fn statements() {
    assert_true(
        "factorial(10) = 3628800
         factorial(3) + depth(3000) = 3006
         loops = [5, 3, 1, 1, 2, 4, 10, 11, 20]
         (named(red) = 'warm') AND (named(green) = 'cold') AND (named(?) = 'cold')
         edited([1, 2, 3]) = [0, 3, 7]
         (shifted([4, 5], 7)[8] = 5) AND (LOINDEX(shifted([4, 5], 7)) = 7)
         nested_sum(5) = 15",
    );
}

#[test]
fn a_faulty_schema_is_refused_at_its_line() {
    let deep = format!("ENTITY a; WHERE {}1{}; END_ENTITY;", "(".repeat(5000), ")".repeat(5000));
    let long = format!("ENTITY a; WHERE 1{} > 0; END_ENTITY;", " + 1".repeat(5000));
    let faults = [
        "TYPE code = STRING; END_TYPE;\nENTITY a; x : cod; END_ENTITY;",
        "ENTITY a; x : STRING\nEND_ENTITY;",
        "ENTITY a; WHERE NVL(1) = 0; END_ENTITY;",
        "ENTITY a; END_ENTITY;\nENTITY A; END_ENTITY;",
        "ENTITY a SUBTYPE OF (b); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
        "TYPE a = LIST OF b; END_TYPE; TYPE b = a; END_TYPE;",
        "FUNCTION f : INTEGER; PI := 3; END_FUNCTION;",
        "USE FROM other;",
        "(* (* nested *)",
        &deep,
        &long,
    ];
    let refusal = |declarations: &&str| {
        let run = project(declarations, "").run(&["check", "--format", "concise", "--schema", "s.exp", "d.stp"]);
        assert_eq!(run.status, 2, "{declarations}");
        run.stderr
    };
    insta::assert_snapshot!(faults.iter().map(refusal).collect::<String>());
}

#[test]
fn a_schema_cut_short_anywhere_is_refused_without_a_panic() {
    let (whole, project) = (format!("SCHEMA s;\n{WORLD}\nEND_SCHEMA;"), Project::new());
    for end in (0..whole.len()).step_by(23) {
        project.write("s.exp", &whole[..end]);
        let built = plcs_validator::Checker::builder().schema(project.path("s.exp")).build();
        assert!(built.is_err_and(|error| error.location().is_some()), "{}", &whole[..end]);
    }
}
