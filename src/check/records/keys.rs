//! Uniqueness keys: a business record that is sent twice, and a second instance of what should be shared.

use foldhash::{HashSet, HashSetExt};
use rayon::prelude::*;

use super::fault::called;
use super::naming::RecordName;
use crate::dataset::Id;
use crate::finding::{Code, Finding};
use crate::template::combination::{Token, token};
use crate::template::definition::{Role, Type};
use crate::template::identity::Identities;
use crate::template::matcher::Matcher;
use crate::template::scene::Scene;
use crate::template::trail::Trail;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyUse {
    /// In halves, which keeps a use at 32 bytes.
    token: [u64; 2],
    /// Where the identifier is in the text.
    start: u32,
    root: Id,
    holder: Id,
    template: u16,
    key: u16,
}

pub fn collect(trail: Trail<'_>, identities: &mut Identities<'_>, uses: &mut Vec<KeyUse>) {
    let (root, template) = (trail.root().instance(), trail.plan.template as u16);
    let is_record = trail.scene.rules.definition(trail.plan).role == Role::Record;
    for (key, index) in trail.plan.keys.iter().zip(0..) {
        for found in &identities.combinations(trail, usize::from(index)) {
            let Some(holder) = found.holder.filter(|_| key.mandatory.without(found.bound).is_empty()) else { continue };
            let whole: Token = token((key.family, found.token));
            let start = trail.scene.dataset.start(if is_record { holder } else { root });
            uses.push(KeyUse {
                token: [(whole >> 64) as u64, whole as u64],
                start,
                root,
                holder,
                template,
                key: index,
            });
        }
    }
}

/// The uses that share half of their token with another. They are few, which spares sorting the rest.
fn suspects(runs: &[Vec<KeyUse>]) -> Vec<KeyUse> {
    let mut seen = HashSet::with_capacity(runs.iter().map(Vec::len).sum());
    let repeated: HashSet<u64> =
        runs.iter().flatten().map(|used| used.token[0]).filter(|half| !seen.insert(*half)).collect();
    runs.iter().flatten().filter(|used| repeated.contains(&used.token[0])).copied().collect()
}

pub fn check(scene: &Scene<'_>, runs: &[Vec<KeyUse>]) -> Vec<Finding> {
    let mut uses = suspects(runs);
    uses.par_sort_unstable();
    let repeated = uses.chunk_by(|a, b| a.token == b.token).filter_map(<[KeyUse]>::split_first);
    let mut clashes: Vec<(&KeyUse, &KeyUse)> = repeated
        .flat_map(|(first, rest)| rest.iter().filter(|later| later.root != first.root).map(move |later| (first, later)))
        .collect();
    // Two records may clash under several readings of one key. That is one fault.
    clashes.sort_by_key(|(first, later)| (later.start, later.root, first.start, first.root, later.template));
    let mut seen = HashSet::default();
    clashes.retain(|(_, later)| seen.insert((later.root, later.key)));
    let describe = |matcher: &mut _, (first, later): &(&KeyUse, &KeyUse)| clash(scene, matcher, first, later);
    clashes.par_iter().map_init(|| Matcher::new(scene), describe).flatten().collect()
}

fn clash<'a>(scene: &'a Scene<'a>, matcher: &mut Matcher<'a>, first: &KeyUse, later: &KeyUse) -> Option<Finding> {
    let (dataset, plan_of) = (scene.dataset, |key: &KeyUse| scene.rules.plan(usize::from(key.template)).ok());
    let original = RecordName::of(matcher.follow(plan_of(first)?, first.root)?);
    let plan = plan_of(later)?;
    let (record, definition) = (RecordName::of(matcher.follow(plan, later.root)?), scene.rules.definition(plan));
    let key = plan.keys.get(usize::from(later.key))?;
    let finding = if definition.role == Role::Record {
        let lead = *key.parameters.first()?;
        let place = |used: &KeyUse| {
            let node = plan.nodes.iter().flat_map(|node| &node.reads).find(|read| read.parameter == lead);
            node.and_then(|read| dataset.get(used.holder, read.attr))
                .map_or_else(|| dataset.head(used.holder), |value| value.span())
        };
        let is_class = |parameter: &&usize| {
            **parameter != lead && matches!(definition.parameters[**parameter].kind, Type::Class(_))
        };
        let of_classes =
            if key.parameters.iter().any(|parameter| is_class(&parameter)) { ", of the same classes" } else { "" };
        let named = key.parameters.iter().filter(|parameter| !is_class(parameter));
        let mut parts: Vec<&str> = named.map(|parameter| called(plan, definition, *parameter)).collect();
        let last = parts.pop()?;
        let parts = if parts.is_empty() { last.to_owned() } else { format!("{} and {last}", parts.join(", ")) };
        let finding = Finding::new(
            Code::DuplicateKey,
            place(later),
            format!("{} repeats the key of an earlier record", record.label),
        )
        .label("used again here")
        .related(place(first), format!("first used by {}", original.label))
        .help(format!(
            "both have the same {parts}{of_classes}. Give this one its own {}, or remove it if it was sent twice.",
            called(plan, definition, lead),
        ));
        // Which of the two is the later, and so its template, changes when the file is reordered.
        let identity = record.identity.strip_prefix(definition.noun()).map(|rest| format!("{}:{rest}", key.name));
        Finding { parameter: Some(definition.parameters[lead].property().to_owned()), identity, ..finding }
            .on(later.holder)
    } else {
        let first_name = dataset.name(first.root).unwrap_or_else(|| "the first".to_owned());
        Finding::new(
            Code::RedundantInstance,
            dataset.head(later.root),
            format!("{} is written more than once", record.label),
        )
        .related(dataset.head(first.root), "the first instance")
        .help(format!("refer to {first_name} instead, and remove this one"))
        .on(later.root)
    };
    Some(record.claim(finding, &key.name))
}
