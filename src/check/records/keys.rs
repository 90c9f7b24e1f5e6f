//! Uniqueness keys: a business record that is sent twice, and a second instance of what should be shared.
//!
//! Each record leaves only the hashes of its key values. Where two are equal, both records are matched again to word
//! the finding.

use foldhash::{HashSet, HashSetExt};
use rayon::prelude::*;

use super::key_names::{key_value, particulars};
use super::record_finding::{Cause, Detail, RecordFinding, is_supporting};
use super::suppression::SeenCauses;
use crate::base::text::Span;
use crate::finding::fact::{Counterpart, RecordFact};
use crate::finding::{Code, Finding};
use crate::step::dataset::Id;
use crate::template::ids::TemplateId;
use crate::template::naming::{RecordName, called};
use crate::template::plan::{Key, Plan};
use crate::template::recognize::{Alias, KeyHash};
use crate::template::recognize::{CodeClasses, Identities, Match, MatchContext, Matcher, Mode};

/// One value that a record has for one key. Uses sort by their hash, and then in the order of the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyUse {
    /// In halves, since a `u128` would be aligned to 16 bytes.
    pub hash: [u64; 2],
    /// The data set's number, where several are compared.
    pub file: u32,
    /// Where the identifier is in the text.
    pub start: u32,
    pub root: Id,
    pub holder: Id,
    pub template: TemplateId,
    /// Its index among the template's keys.
    pub key: u16,
    pub codes: CodeClasses,
}

pub fn collect(matched: Match<'_>, identities: &mut Identities<'_>, uses: &mut Vec<KeyUse>) {
    let root = matched.root().instance();
    for index in 0..matched.plan.keys.len() as u16 {
        for value in &identities.key_values(matched, usize::from(index)) {
            let holder = value.holder.unwrap_or(root);
            uses.push(KeyUse {
                hash: [(value.hash >> 64) as u64, value.hash as u64],
                file: 0,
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

/// Returns each repeated key, paired with its first use, in the order of the text.
pub fn repeated_keys(blocks: &[Vec<KeyUse>]) -> Vec<(KeyUse, KeyUse)> {
    let mut uses = possible_repeats(blocks);
    uses.par_sort_unstable();
    let mut pairs: Vec<_> = uses.chunk_by(|a, b| a.hash == b.hash).flat_map(repeats).collect();
    pairs.sort_by_key(|(first, later)| {
        ((later.file, later.start, later.root), (first.file, first.start, first.root), later.template, later.key)
    });
    pairs
}

/// Returns a finding for each key that is repeated within one data set.
pub fn findings(context: &MatchContext<'_>, pairs: &[(KeyUse, KeyUse)]) -> Vec<RecordFinding> {
    // Two records may share several values of one key.
    let mut seen = SeenCauses::default();
    let is_new = |(_, later): &&(KeyUse, KeyUse)| {
        let cause = context.templates.plan(later.template).ok().and_then(|plan| later.cause(context, plan));
        cause.is_some_and(|cause| seen.is_new(&cause, cause.code == Code::RedundantInstance))
    };
    let distinct: Vec<_> = pairs.iter().filter(is_new).collect();
    let matcher = || Matcher::new(context, Mode::Thorough);
    distinct
        .par_iter()
        .map_init(matcher, |matcher, (first, later)| finding(context, matcher, first, later))
        .flatten()
        .collect()
}

/// The uses that share half of their hash with another. They are few, which spares sorting the rest.
fn possible_repeats(blocks: &[Vec<KeyUse>]) -> Vec<KeyUse> {
    let mut seen = HashSet::with_capacity(blocks.iter().map(Vec::len).sum());
    let halves = blocks.iter().flatten().map(|used| used.hash[0]);
    let repeated: HashSet<u64> = halves.filter(|half| !seen.insert(*half)).collect();
    blocks.iter().flatten().filter(|used| repeated.contains(&used.hash[0])).copied().collect()
}

/// Returns each repeated key, paired with its first use. The keys that are given all have one hash. Two of them differ
/// only where their codes outweigh a shared name, which depends on the classes of the codes alone. So one first use
/// stands for all that have codes of the same classes.
fn repeats(equal: &[KeyUse]) -> Vec<(KeyUse, KeyUse)> {
    let mut firsts: Vec<&KeyUse> = Vec::new();
    let mut repeats = Vec::new();
    for later in equal {
        if let Some(first) = firsts.iter().find(|first| {
            (first.file, first.root) != (later.file, later.root) && first.alias().is_same_as(later.alias())
        }) {
            repeats.push((**first, *later));
        }
        if firsts.iter().all(|first| first.codes != later.codes) {
            firsts.push(later);
        }
    }
    repeats
}

fn finding<'a>(
    context: &'a MatchContext<'a>,
    matcher: &mut Matcher<'a>,
    first: &KeyUse,
    later: &KeyUse,
) -> Option<RecordFinding> {
    let (span, note) = first.note(matcher.follow(context.templates.plan(first.template).ok()?, first.root)?)?;
    let matched = matcher.follow(context.templates.plan(later.template).ok()?, later.root)?;
    if is_supporting(matched) {
        return later.redundant(matched, first.root);
    }
    let found = later.duplicate(matched)?;
    Some(RecordFinding { finding: found.finding.related(span, note.to_string()), ..found })
}

/// A method that takes a match needs the match of the record that uses the key.
impl KeyUse {
    pub fn alias(&self) -> Alias {
        Alias { hash: KeyHash::from(self.hash[0]) << 64 | KeyHash::from(self.hash[1]), codes: self.codes }
    }

    /// The same for all values that one record has for one key.
    pub fn place(&self) -> (u32, Id, TemplateId, u16) {
        (self.file, self.root, self.template, self.key)
    }

    fn key<'p>(&self, plan: &'p Plan) -> Option<&'p Key> {
        plan.keys.get(usize::from(self.key))
    }

    fn cause(&self, context: &MatchContext<'_>, plan: &Plan) -> Option<Cause> {
        let is_record = context.templates.definition(plan).is_enforced_record();
        let code = if is_record { Code::DuplicateKey } else { Code::RedundantInstance };
        Some(Cause::new(code, self.root).with(Detail::Rule(self.key(plan)?.id)))
    }

    /// The identifier's value, or else the instance that stands for it.
    fn span(&self, matched: Match<'_>) -> Option<Span> {
        let dataset = matched.context.dataset;
        let identifier = *self.key(matched.plan)?.parameters.first()?;
        let mut reads = matched.plan.nodes.iter().flat_map(|node| &node.pattern.reads);
        let value =
            reads.find(|read| read.parameter == identifier).and_then(|read| dataset.get(self.holder, read.attr));
        Some(value.map_or_else(|| dataset.head(self.holder), |value| value.span()))
    }

    /// What is said at the first use of a key.
    pub fn note(&self, matched: Match<'_>) -> Option<(Span, Counterpart)> {
        let record = particulars(matched, self.key(matched.plan)?, &mut Identities::new(matched.context));
        Some((self.span(matched)?, Counterpart::FirstUse { record }))
    }

    /// The finding at a later use, without the first, which may lie in another file.
    pub fn duplicate(&self, matched: Match<'_>) -> Option<RecordFinding> {
        let definition = matched.definition();
        let record = RecordName::of(matched);
        let key = self.key(matched.plan)?;
        let identifier = *key.parameters.first()?;
        let identities = &mut Identities::new(matched.context);
        let fact = RecordFact::DuplicateKey {
            key: key_value(matched, key, self.holder, identities),
            called: called(matched.plan, definition, identifier).to_owned(),
            later: particulars(matched, key, identities),
        };
        let mut finding = Finding::of(fact, self.span(matched)?)
            .parameter(definition.parameters[identifier].property())
            .on(self.holder);
        // Which of the two is the later, and so its template, changes when the file is reordered.
        finding.identity = record.identity.strip_prefix(definition.noun()).map(|it| format!("{}:{it}", key.name));
        Some(RecordFinding::new(matched, self.cause(matched.context, matched.plan)?, record.claim(finding, &key.name)))
    }

    fn redundant(&self, matched: Match<'_>, first: Id) -> Option<RecordFinding> {
        let dataset = matched.context.dataset;
        let record = RecordName::of(matched);
        let fact = RecordFact::Redundant { record: record.label.clone(), first: dataset.name(first) };
        let finding = Finding::of(fact, dataset.head(self.root)).see(dataset.head(first)).on(self.root);
        let finding = record.claim(finding, &self.key(matched.plan)?.name);
        Some(RecordFinding::new(matched, self.cause(matched.context, matched.plan)?, finding))
    }
}
