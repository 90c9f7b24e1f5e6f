//! Reads the values that a match has for a key, as hashes that can be compared.
//!
//! A record may have several values for one key. With two identifiers, whose owner has a name and a code, it has four,
//! and two records clash if they share any. So the candidates of one edge are alternatives, whose values are listed one
//! after another, and the edges of one node are combined, each value of one with each of the other.

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::alias::{Alias, CodeClasses, Identity, KeyHash, MOST_COMBINATIONS, key_hash};
use super::folding;
use super::matches::{Binding, MatchCursor};
use crate::rdl::ReferenceData;
use crate::step::dataset::{Data, Id};
use crate::template::ids::MOST_PARAMETERS;
use crate::template::ids::{NodeId, ParameterSet};
use crate::template::plan::{KeyPath, KeyStep};

/// The hash of any value but an instance, which is handed back: only its identifiers can tell what it is equal to.
#[inline]
pub fn simple_hash(binding: Binding<'_>, rdl: &ReferenceData) -> Result<KeyHash, Id> {
    Ok(match binding {
        Binding::Instance(instance) => return Err(instance),
        Binding::Class(class) => match class.resolution.class() {
            Some(known) => key_hash(rdl.canonical(known)),
            None => key_hash((class.name, class.urn)),
        },
        Binding::Library(urn) => key_hash(urn),
        Binding::Value(_) => key_hash(binding.argument()),
    })
}

/// One value for each of some of a key's parameters.
#[derive(Debug, Clone, Copy, Default)]
pub struct KeyValue {
    /// The sum of the values' hashes, each weighted by its position in the key, so that parts combine in any order.
    pub hash: KeyHash,
    pub codes: CodeClasses,
    pub bound: ParameterSet,
    /// The instance that holds the identifier, or the root where that one is not the record's own.
    pub holder: Option<Id>,
}

pub type KeyValues = SmallVec<[KeyValue; 2]>;

/// What one key path has read from each hub.
pub type HubValues = HashMap<(NodeId, Id), KeyValues>;

/// The values of one edge's candidates, such as the identifiers of one organization.
#[derive(Default)]
pub struct Alternatives {
    names: KeyValues,
    others: KeyValues,
    /// Those of `'/NULL'`, which count only where there is nothing else.
    unknown: KeyValues,
    codes: CodeClasses,
}

impl Alternatives {
    /// `position` is that in the key of what the candidate gives.
    pub fn add(&mut self, candidate: MatchCursor<'_>, position: usize, values: KeyValues) {
        let context = candidate.matched.context;
        let rdl = context.templates.rdl;
        let has_text = !candidate.node().pattern.reads.is_empty();
        match candidate.class().and_then(|class| class.resolution.class()) {
            _ if candidate.entry().lacks_text => self.unknown.extend(values),
            Some(class) if has_text && context.name_class.is_some_and(|name| rdl.is_a(class, name)) => {
                self.names.extend(values);
            }
            Some(class) if has_text => {
                self.codes = self.codes.union(CodeClasses::of(rdl.canonical(class), position));
                self.others.extend(values);
            }
            _ => self.others.extend(values),
        }
    }

    pub fn finish(mut self) -> KeyValues {
        for name in &mut self.names {
            name.codes = name.codes.union(self.codes);
        }
        self.others.extend(self.names);
        if self.others.is_empty() { self.unknown } else { self.others }
    }
}

pub struct KeyReader<'a, F> {
    path: &'a KeyPath,
    hubs: &'a mut HubValues,
    /// Gives the aliases of an instance.
    identify: F,
    /// Texts are hashed for a search for near duplicates.
    pub folds: bool,
    /// The instances at which there were too many combinations to keep.
    pub truncated: Vec<Id>,
}

impl<'a, F: FnMut(Id) -> Identity> KeyReader<'a, F> {
    pub fn new(path: &'a KeyPath, hubs: &'a mut HubValues, identify: F) -> Self {
        Self { path, hubs, identify, folds: false, truncated: Vec::new() }
    }

    /// The values from a candidate outwards.
    pub fn read(&mut self, cursor: MatchCursor<'_>) -> KeyValues {
        let mut values = smallvec![KeyValue::default()];
        self.read_into(cursor, &mut values);
        values
    }

    fn read_into(&mut self, cursor: MatchCursor<'_>, so_far: &mut KeyValues) {
        let Some(step) = self.path.step(cursor.node_id()) else { return };
        // The holder of an identifier depends on the record, so that cannot be kept.
        if !cursor.entry().is_hub || step.has_identifier {
            return self.read_node(cursor, step, so_far);
        }
        let hub = (cursor.node_id(), cursor.instance());
        if let Some(known) = self.hubs.get(&hub) {
            return combine(so_far, known, cursor, &mut self.truncated);
        }
        let mut values = smallvec![KeyValue::default()];
        self.read_node(cursor, step, &mut values);
        combine(so_far, &values, cursor, &mut self.truncated);
        self.hubs.insert(hub, values);
    }

    fn read_node(&mut self, cursor: MatchCursor<'_>, step: &KeyStep, so_far: &mut KeyValues) {
        let pattern = &cursor.node().pattern;
        if cursor.entry().lacks_text && pattern.reads.iter().any(|read| step.wanted.contains(read.parameter)) {
            // A '/NULL' identifier leaves the key unbound. Any other '/NULL' is bound, with all that hangs on it, and
            // adds nothing to the hash: so all unknown owners are one.
            let is_null = pattern.reads.iter().any(|read| cursor.own(read.parameter).is_some());
            if is_null && !step.has_identifier {
                combine(so_far, &[KeyValue { bound: step.wanted, ..KeyValue::default() }], cursor, &mut self.truncated);
            }
            return;
        }
        for &(position, parameter) in &step.own {
            let Some(binding) = cursor.own(parameter) else { continue };
            let holder = if pattern.is_own { cursor } else { cursor.matched.root() };
            let value = |alias: Alias| KeyValue {
                hash: alias.hash.wrapping_mul(weight(position)),
                codes: alias.codes.moved_by(position),
                bound: ParameterSet::of(parameter),
                holder: (position == 0).then(|| holder.instance()),
            };
            if self.folds
                && let Binding::Value(text) = binding
                && let Data::String(text) = text.data()
            {
                let hash = folding::text_hash(text).wrapping_mul(weight(position));
                combine(so_far, &[KeyValue { hash, ..value(Alias::default()) }], cursor, &mut self.truncated);
                continue;
            }
            match simple_hash(binding, cursor.matched.context.templates.rdl) {
                Ok(hash) => combine(so_far, &[value(Alias { hash, ..Alias::default() })], cursor, &mut self.truncated),
                Err(instance) => {
                    let values: KeyValues = (self.identify)(instance).0.into_iter().map(value).collect();
                    combine(so_far, &values, cursor, &mut self.truncated);
                }
            }
        }
        if cursor.entry().size > 1 {
            self.read_edges(cursor, so_far);
        }
    }

    fn read_edges(&mut self, cursor: MatchCursor<'_>, so_far: &mut KeyValues) {
        let path = self.path;
        let is_read = |child: &MatchCursor<'_>| path.step(child.node_id()).is_some() && cursor.counts(*child);
        let mut children = cursor.children().filter(is_read).peekable();
        while let Some(first) = children.next() {
            let is_alternative = |other: &MatchCursor<'_>| other.entry().edge == first.entry().edge;
            if !children.peek().is_some_and(is_alternative) && !first.entry().lacks_text {
                self.read_into(first, so_far);
                continue;
            }
            let position = path.step(first.node_id()).map_or(0, |step| step.position);
            let mut alternatives = Alternatives::default();
            alternatives.add(first, position, self.read(first));
            while let Some(other) = children.next_if(is_alternative) {
                alternatives.add(other, position, self.read(other));
            }
            // An owner whose only fitting identifier is '/NULL' is not unknown if it has one of another class.
            if position > 0 && alternatives.names.is_empty() && alternatives.others.is_empty() {
                for other in cursor.children().filter(|child| is_alternative(child) && !cursor.counts(*child)) {
                    alternatives.add(other, position, self.read(other));
                }
            }
            combine(so_far, &alternatives.finish(), cursor, &mut self.truncated);
        }
    }
}

/// The weight of a position is a power of one number. So the hash of an owner, itself the sum over its identifier and
/// that one's class, gives at the third position just what the identifier and the class give at the third and fourth.
/// That is why a key that spells its owner out, as AP239's does, meets one that refers to its owner, as PLCSlib's does.
#[inline(always)]
pub fn weight(position: usize) -> KeyHash {
    // It is odd, so that multiplying by it loses no bit. Its low bits are 1, so that it leaves a spelling as it is.
    const BASE: KeyHash = (0x009e_3779_b97f_4a7c_15f3_9cc5 << folding::SPELLING_BITS) + 1;
    const POWERS: [KeyHash; MOST_PARAMETERS] = {
        let (mut powers, mut position) = ([1 as KeyHash; MOST_PARAMETERS], 1);
        while position < MOST_PARAMETERS {
            powers[position] = powers[position - 1].wrapping_mul(BASE);
            position += 1;
        }
        powers
    };
    static WEIGHTS: [KeyHash; MOST_PARAMETERS] = POWERS;
    WEIGHTS[position % MOST_PARAMETERS]
}

/// Joins each of the values so far with each of the others, which were found at the cursor.
#[inline(always)]
fn combine(so_far: &mut KeyValues, others: &[KeyValue], cursor: MatchCursor<'_>, truncated: &mut Vec<Id>) {
    if let [only] = others {
        return so_far.iter_mut().for_each(|value| *value = join(value, only));
    }
    let most = MOST_COMBINATIONS.max(so_far.len()).max(others.len());
    if so_far.len().saturating_mul(others.len()) > most {
        truncated.push(cursor.matched.root().instance());
    }
    *so_far = so_far.iter().flat_map(|one| others.iter().map(move |other| join(one, other))).take(most).collect();
}

#[inline(always)]
fn join(one: &KeyValue, other: &KeyValue) -> KeyValue {
    KeyValue {
        hash: one.hash.wrapping_add(other.hash),
        codes: one.codes.union(other.codes),
        bound: one.bound.union(other.bound),
        holder: one.holder.or(other.holder),
    }
}
