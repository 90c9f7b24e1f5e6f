//! Holds the built-in rules against the standard's text, and runs published schemas on random data.

mod population;

use std::collections::BTreeSet;

use population::population;

use crate::check::{express, structure};
use crate::finding::{Code, Finding};
use crate::source::Source;
use crate::step::dataset::Referrers;
use crate::step::forms::part21;
use crate::step::schema::model::Origin;
use crate::step::schema::{AttrId, Schema, SchemaText, Schemas};

const STANDARD: &str = "reference/ap239_arm_lf_dexlib.exp";

/// Faults that chance seldom brings about.
const RARE_FAULTS: &str = "
#9001=ADDRESS('Depot',$,$,$,$,$,$,$,$,$,$,$,$,'https://example.org');
#9002=HARDCOPY('F1',$,$);
#9003=ASSIGNED_DOCUMENT_PROPERTY($,*,$,#9002);
#9004=ASSIGNED_DOCUMENT_PROPERTY($,*,$,#9002);
#9005=LANGUAGE('cy',$);
#9006=ATTRIBUTE_TRANSLATION_ASSIGNMENT(#9007,'name','un',#9005);
#9007=PART('P1',$,$);
#9008=ATTRIBUTE_TRANSLATION_ASSIGNMENT(#9007,'name','dau',#9005);
#9009=DOCUMENT('D1',$,$);
#9010=PRODUCT_VERSION('A',$,#9007);
#9011=PRODUCT_VERSION('A',$,#9009);
";

/// Their attribute's type already rules out all that they do.
const NEVER_BROKEN: [&str; 2] = ["Context_dependent_unit.WR1", "Conversion_based_unit.WR1"];

fn shared(path: &str) -> Schemas {
    Schemas::load(vec![SchemaText { name: None, source: Source::open(format!("../shared/{path}").as_ref()) }]).unwrap()
}

fn findings(schema: &Schema, records: &str) -> Vec<Finding> {
    let source = Source::from_text("random.stp", records);
    let mut dataset = part21::read(&source).unwrap().dataset;
    let mut findings = structure::check(&mut dataset, schema, &structure::Hints::default()).findings;
    findings.extend(express::check(&dataset, &Referrers::new(&dataset), schema, &[]));
    findings.iter().collect()
}

fn rule_names(schema: &Schema) -> BTreeSet<&str> {
    let keys = schema.entities().flat_map(|entity| &schema[entity].keys).map(|key| key.name.as_str());
    schema.rules().map(|rule| rule.name.as_str()).chain(keys).collect()
}

#[test]
fn every_built_in_rule_is_put_in_plain_words() {
    let schemas = Schemas::default();
    let schema = schemas.ap239();
    assert_eq!((schema.entities().count(), schema.types().count()), (461, 104));
    assert!(schema.rules().all(|rule| rule.wording.is_some()));
    for entity in schema.entities().map(|entity| &schema[entity]) {
        assert!(entity.keys.iter().all(|key| key.wording.is_some()), "{}", entity.name);
        let is_bare = |attr: &AttrId| matches!(schema[*attr].origin, Origin::Inverse { wording: None, .. });
        assert!(!entity.attributes.iter().any(is_bare), "{}", entity.name);
    }
}

#[test]
fn random_records_of_the_built_in_model_break_nothing_but_rules() {
    let schemas = Schemas::default();
    let codes: BTreeSet<Code> =
        findings(schemas.ap239(), &population(schemas.ap239(), 3, 1)).iter().map(|it| it.code).collect();
    assert_eq!(codes, [Code::Inverse, Code::Constraint].into());
}

#[test]
#[ignore = "needs ../shared"]
fn the_built_in_model_has_the_rules_of_the_standard() {
    assert_eq!(rule_names(Schemas::default().ap239()), rule_names(shared(STANDARD).ap239()));
}

#[test]
#[ignore = "needs ../shared"]
fn the_built_in_rules_and_the_standard_agree_on_random_records() {
    let (built_in, standard) = (Schemas::default(), shared(STANDARD));
    let mut fired = BTreeSet::new();
    for seed in 0..24 {
        let records = population(built_in.ap239(), 2 + seed as usize % 3, seed) + RARE_FAULTS;
        let verdicts = |schemas: &Schemas| -> BTreeSet<_> {
            findings(schemas.ap239(), &records).into_iter().map(|it| (it.span, it.code, it.aspect)).collect()
        };
        let (ours, theirs) = (verdicts(&built_in), verdicts(&standard));
        assert_eq!(ours.symmetric_difference(&theirs).collect::<Vec<_>>(), [] as [&_; 0], "seed {seed}");
        fired.extend(ours.into_iter().filter_map(|(_, _, aspect)| Some(aspect?.rsplit(' ').next()?.to_owned())));
    }
    // The rules that narrow a select are numbered in lower case, and many stand behind that of a supertype.
    let mut silent = rule_names(built_in.ap239());
    silent.retain(|name| !fired.contains(*name) && !name.contains(".wr"));
    assert_eq!(silent, NEVER_BROKEN.into());
}

#[test]
#[ignore = "needs ../shared"]
fn the_rules_of_published_schemas_can_be_evaluated_on_random_records() {
    let paths = [
        "public/schemas/IFC2X3_TC1.exp",
        "public/schemas/IFC4.exp",
        "public/schemas/AP214E3_2010.exp",
        "reference/ap239_arm_lf_N11452.exp",
    ];
    for path in paths {
        let schemas = shared(path);
        let schema = schemas.all().next().unwrap();
        let found = findings(schema, &population(schema, 1, 7));
        assert!(found.iter().filter(|it| it.code == Code::Constraint).count() > 50, "{path}");
        // Random references form rings, round which some published functions go for ever.
        let is_failure = |it: &&Finding| it.code == Code::NotChecked && !it.message.contains("nested calls");
        assert_eq!(found.iter().filter(is_failure).map(|it| &it.message).collect::<Vec<_>>(), [""; 0], "{path}");
    }
}
