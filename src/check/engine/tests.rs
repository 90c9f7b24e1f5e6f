//! Holds the quick matcher against the thorough one. It is here because it needs a data set that has been checked.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Analysis, Engine, Purpose, SetupTexts};
use crate::source::Source;
use crate::step::dataset::Id;
use crate::template::plan::{Check, Plan};
use crate::template::recognize::{Identities, MatchContext, Matcher, Mode};

const EXAMPLE: &str = include_str!("../../../examples/valid.stp");

/// Each change points one reference at another instance of the same entity, or gives one text another's value. Most
/// leave the schema satisfied, and a template not.
fn mutated(changes: &[(Index, Index)]) -> String {
    let token = regex_lite::Regex::new(r"[(,](#\d+|'[^']*')").unwrap();
    let entity_of = |name: &str| EXAMPLE.split(&format!("\n{name}=")).nth(1).and_then(|rest| rest.split('(').next());
    let mut text = EXAMPLE.to_owned();
    for (place, replacement) in changes {
        let data = text.find("DATA;").unwrap();
        let tokens: Vec<_> =
            token.captures_iter(&text).filter_map(|it| it.get(1)).filter(|it| it.start() > data).collect();
        let old = place.get(&tokens);
        let alike: Vec<_> = tokens.iter().filter(|it| entity_of(it.as_str()) == entity_of(old.as_str())).collect();
        text = [&text[..old.start()], replacement.get(&alike).as_str(), &text[old.end()..]].concat();
    }
    text
}

/// All that the checks take from a match: whether there is one, whether it is perfect, its keys and its times.
fn outcome<'a>(context: &'a MatchContext<'a>, mode: Mode, plan: &'a Plan, root: Id) -> Option<(bool, String)> {
    let mut matcher = Matcher::new(context, mode);
    let matched = matcher.recognize(plan, root).ok()?;
    if !matched.is_perfect() {
        return Some((false, String::new()));
    }
    let mut identities = Identities::new(context);
    let keys: Vec<_> = (0..plan.keys.len()).map(|key| identities.key_values(matched, key)).collect();
    let mut read = Vec::new();
    for parameter in plan.checks.iter().flat_map(|check| Check::parameters(check).iter()) {
        for part in matched.root().children().filter(|part| part.leads_to(parameter)) {
            read.push((part.time(parameter), part.find(parameter).and_then(|(_, binding)| binding.text())));
        }
    }
    Some((true, format!("{keys:?} {read:?}")))
}

#[test]
fn the_quick_matcher_agrees_with_the_thorough_one_wherever_the_schema_holds() {
    let engine = Engine::load(SetupTexts::default()).unwrap();
    let imperfect = std::cell::Cell::new(0);
    let compare = |analysis: Analysis<'_>| {
        if analysis.checked.findings.iter().any(|finding| ["syntax", "schema"].contains(&finding.code.family())) {
            return;
        }
        let context = analysis.context.unwrap();
        for (template, _) in context.templates.sought() {
            let plan = context.templates.plan(*template).unwrap();
            for root in context.dataset.ids().filter(|id| context.is_of(plan.root(), *id)) {
                let thorough = outcome(context, Mode::Thorough, plan, root);
                assert_eq!(outcome(context, Mode::Quick, plan, root), thorough);
                imperfect.set(imperfect.get() + usize::from(matches!(thorough, Some((false, _)))));
            }
        }
    };
    let config = Config { cases: 150, rng_seed: RngSeed::Fixed(239), failure_persistence: None, ..Config::default() };
    let changes = prop::collection::vec(any::<(Index, Index)>(), 0..6);
    let result = TestRunner::new(config).run(&changes, |changes| {
        engine.analyse(&Source::from_text("mutated.stp", mutated(&changes)), Purpose::Check, compare).unwrap();
        Ok(())
    });
    result.unwrap();
    assert!(imperfect.get() > 50, "the mutations reach too few records: {}", imperfect.get());
}
