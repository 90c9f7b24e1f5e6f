//! Uniqueness keys: a business record that is sent twice, and a second instance of what should be shared.
//!
//! Each record leaves only the hashes of its key values. Where two are equal, both records are matched again to word
//! the finding.

use foldhash::{HashSet, HashSetExt};
use rayon::prelude::*;

use super::record_finding::{Cause, Detail, RecordFinding, is_supporting};
use super::suppression::SeenCauses;
use crate::check::naming::{RecordName, called};
use crate::dataset::Id;
use crate::finding::{Code, Finding};
use crate::template::definition::{TemplateKind, Type};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::{Key, Plan};
use crate::template::recognize::{CodeClasses, Identities, Match, MatchContext, Matcher, Mode};
use crate::text::Span;

/// One value that a record has for one key. Uses sort by their hash, and then in the order of the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyUse {
    /// In halves, since a `u128` would be aligned to 16 bytes.
    hash: [u64; 2],
    /// Where the identifier is in the text.
    start: u32,
    root: Id,
    holder: Id,
    template: TemplateId,
    /// Its index among the template's keys.
    key: u16,
    codes: CodeClasses,
}

pub fn collect(matched: Match<'_>, identities: &mut Identities<'_>, uses: &mut Vec<KeyUse>) {
    let root = matched.root().instance();
    for index in 0..matched.plan.keys.len() as u16 {
        for value in &identities.key_values(matched, usize::from(index)) {
            let holder = value.holder.unwrap_or(root);
            uses.push(KeyUse {
                hash: [(value.hash >> 64) as u64, value.hash as u64],
                start: matched.context.dataset.start(if is_supporting(matched) { root } else { holder }),
                root,
                holder,
                template: matched.plan.template,
                key: index,
                codes: value.codes,
            });
        }
    }
}

pub fn check(context: &MatchContext<'_>, blocks: &[Vec<KeyUse>]) -> Vec<RecordFinding> {
    let mut uses = possible_repeats(blocks);
    uses.par_sort_unstable();
    let mut clashes: Vec<Clash<'_>> = Vec::new();
    for equal in uses.chunk_by(|a, b| a.hash == b.hash) {
        clashes.extend(repeats(equal).into_iter().filter_map(|(first, later)| Clash::new(context, first, later)));
    }
    clashes
        .sort_by_key(|Clash { first, later, .. }| (later.start, later.root, first.start, first.root, later.template));
    // Two records may share several values of one key.
    let mut seen = SeenCauses::default();
    clashes.retain(|clash| seen.is_new(&clash.cause(), clash.code == Code::RedundantInstance));
    let matcher = || Matcher::new(context, Mode::Thorough);
    clashes.par_iter().map_init(matcher, |matcher, clash| clash.finding(context, matcher)).flatten().collect()
}

/// The uses that share half of their hash with another. They are few, which spares sorting the rest.
fn possible_repeats(blocks: &[Vec<KeyUse>]) -> Vec<KeyUse> {
    let mut seen = HashSet::with_capacity(blocks.iter().map(Vec::len).sum());
    let halves = blocks.iter().flatten().map(|used| used.hash[0]);
    let repeated: HashSet<u64> = halves.filter(|half| !seen.insert(*half)).collect();
    blocks.iter().flatten().filter(|used| repeated.contains(&used.hash[0])).copied().collect()
}

/// Of uses with one hash, each that repeats an earlier one, after the first that it repeats. Two whose codes outweigh
/// the name that they share do not. That depends only on the classes of the codes, so one use stands for all with the same.
fn repeats(equal: &[KeyUse]) -> Vec<(&KeyUse, &KeyUse)> {
    let mut firsts: Vec<&KeyUse> = Vec::new();
    let mut repeats = Vec::new();
    for later in equal {
        if let Some(first) = firsts.iter().find(|first| first.root != later.root && !first.codes.overlap(later.codes)) {
            repeats.push((*first, later));
        }
        if firsts.iter().all(|first| first.codes != later.codes) {
            firsts.push(later);
        }
    }
    repeats
}

/// Two records with one value for a key. The plan, the key and the code are those of the later.
struct Clash<'a> {
    first: &'a KeyUse,
    later: &'a KeyUse,
    plan: &'a Plan,
    key: &'a Key,
    code: Code,
}

impl<'a> Clash<'a> {
    fn new(context: &'a MatchContext<'_>, first: &'a KeyUse, later: &'a KeyUse) -> Option<Self> {
        let plan = context.templates.plan(later.template).ok()?;
        let is_record = context.templates.definition(plan).kind == TemplateKind::Record;
        let code = if is_record { Code::DuplicateKey } else { Code::RedundantInstance };
        Some(Self { first, later, plan, key: plan.keys.get(usize::from(later.key))?, code })
    }

    fn cause(&self) -> Cause {
        Cause::new(self.code, self.later.root).with(Detail::Rule(self.key.id))
    }

    fn finding(&self, context: &'a MatchContext<'a>, matcher: &mut Matcher<'a>) -> Option<RecordFinding> {
        let original =
            RecordName::of(matcher.follow(context.templates.plan(self.first.template).ok()?, self.first.root)?);
        let matched = matcher.follow(self.plan, self.later.root)?;
        let record = RecordName::of(matched);
        let finding = match self.code {
            Code::DuplicateKey => self.duplicate(matched, &record, &original)?,
            _ => self.redundant(context, &record),
        };
        Some(RecordFinding::new(matched, self.cause(), record.claim(finding, &self.key.name)))
    }

    fn duplicate(&self, matched: Match<'_>, record: &RecordName, original: &RecordName) -> Option<Finding> {
        let definition = matched.definition();
        let identifier = *self.key.parameters.first()?;
        let message = format!("{} repeats the key of an earlier record", record.label);
        let mut finding = Finding::new(Code::DuplicateKey, place(matched, identifier, self.later.holder), message)
            .label("used again here")
            .related(place(matched, identifier, self.first.holder), format!("first used by {}", original.label))
            .help(format!(
                "both have the same {}. Give this one its own {}, or remove it if it was sent twice.",
                describe_key(matched, self.key)?,
                called(self.plan, definition, identifier),
            ))
            .parameter(definition.parameters[identifier].property())
            .on(self.later.holder);
        // Which of the two is the later, and so its template, changes when the file is reordered.
        finding.identity = record.identity.strip_prefix(definition.noun()).map(|it| format!("{}:{it}", self.key.name));
        Some(finding)
    }

    fn redundant(&self, context: &MatchContext<'_>, record: &RecordName) -> Finding {
        let dataset = context.dataset;
        let first_name = dataset.name(self.first.root).unwrap_or_else(|| "the first".to_owned());
        let message = format!("{} is written more than once", record.label);
        Finding::new(Code::RedundantInstance, dataset.head(self.later.root), message)
            .related(dataset.head(self.first.root), "the first instance")
            .help(format!("refer to {first_name} instead, and remove this one"))
            .on(self.later.root)
    }
}

/// The identifier's value, or else the instance that stands for it.
fn place(matched: Match<'_>, identifier: ParameterId, holder: Id) -> Span {
    let dataset = matched.context.dataset;
    let mut reads = matched.plan.nodes.iter().flat_map(|node| &node.pattern.reads);
    let value = reads.find(|read| read.parameter == identifier).and_then(|read| dataset.get(holder, read.attr));
    value.map_or_else(|| dataset.head(holder), |value| value.span())
}

/// `identifier and identifier owner, of the same classes`.
fn describe_key(matched: Match<'_>, key: &Key) -> Option<String> {
    let definition = matched.definition();
    let is_class = |id: &&ParameterId| {
        Some(*id) != key.parameters.first() && matches!(definition.parameters[**id].kind, Type::Class(_))
    };
    let (classes, named): (Vec<&ParameterId>, Vec<_>) = key.parameters.iter().partition(is_class);
    let names: Vec<&str> = named.into_iter().map(|id| called(matched.plan, definition, *id)).collect();
    let listed = match names.split_last()? {
        (last, []) => (*last).to_owned(),
        (last, rest) => format!("{} and {last}", rest.join(", ")),
    };
    Some(if classes.is_empty() { listed } else { listed + ", of the same classes" })
}
