//! Reads the values that a match has for a key, as hashes that can be compared.
//!
//! A record may have several values for one key. With two identifiers, whose owner has a name and a code, it has four,
//! and two records clash if they share any. So the candidates of one edge are alternatives, whose values are listed one
//! after another, and the edges of one node are combined, each value of one with each of the other.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;
use smallvec::{SmallVec, smallvec};

use super::matches::{Binding, MatchCursor};
use crate::dataset::Id;
use crate::rdl::ReferenceData;
use crate::template::ids::{NodeId, ParameterSet};
use crate::template::plan::{KeyPath, KeyStep};

/// Stands for a value in comparisons. It is wide enough that two values never share one by chance.
pub type KeyHash = u128;
pub type KeyHashes = SmallVec<[KeyHash; 2]>;

/// Combining edges gives no more values than this, or than one of the edges has.
pub const MOST_KEY_VALUES: usize = 256;

#[inline]
pub fn key_hash(value: impl Hash) -> KeyHash {
    let half = |seed: u64| KeyHash::from(FixedState::with_seed(seed).hash_one(&value));
    half(0x5ec0_17e5) << 64 | half(0x1030_3239)
}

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
    pub bound: ParameterSet,
    /// The instance that holds the identifier, or the root where that one is not the record's own.
    pub holder: Option<Id>,
}

pub type KeyValues = SmallVec<[KeyValue; 2]>;

/// What one key path has read from each hub.
pub type HubValues = HashMap<(NodeId, Id), KeyValues>;

pub struct KeyReader<'a, F> {
    pub path: &'a KeyPath,
    pub hubs: &'a mut HubValues,
    /// Gives the hashes that an instance is known by.
    pub identify: F,
}

impl<F: FnMut(Id) -> KeyHashes> KeyReader<'_, F> {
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
            return combine(so_far, known);
        }
        let mut values = smallvec![KeyValue::default()];
        self.read_node(cursor, step, &mut values);
        combine(so_far, &values);
        self.hubs.insert(hub, values);
    }

    fn read_node(&mut self, cursor: MatchCursor<'_>, step: &KeyStep, so_far: &mut KeyValues) {
        let pattern = &cursor.node().pattern;
        if cursor.entry().lacks_text && pattern.reads.iter().any(|read| step.wanted.contains(read.parameter)) {
            // A '/NULL' identifier leaves the key unbound. Any other '/NULL' is bound, with all that hangs on it, and
            // adds nothing to the hash: so all unknown owners are one.
            let is_null = pattern.reads.iter().any(|read| cursor.own(read.parameter).is_some());
            if is_null && !step.has_identifier {
                combine(so_far, &[KeyValue { bound: step.wanted, ..KeyValue::default() }]);
            }
            return;
        }
        for &(position, parameter) in &step.own {
            let Some(binding) = cursor.own(parameter) else { continue };
            let holder = if pattern.is_own { cursor } else { cursor.matched.root() };
            let value = |hash: KeyHash| KeyValue {
                hash: hash.wrapping_mul(weight(position)),
                bound: ParameterSet::of(parameter),
                holder: (position == 0).then(|| holder.instance()),
            };
            match simple_hash(binding, cursor.matched.context.templates.rdl) {
                Ok(hash) => combine(so_far, &[value(hash)]),
                Err(instance) => {
                    combine(so_far, &(self.identify)(instance).into_iter().map(value).collect::<KeyValues>())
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
            if !children.peek().is_some_and(is_alternative) {
                self.read_into(first, so_far);
                continue;
            }
            let mut alternatives = self.read(first);
            while let Some(other) = children.next_if(is_alternative) {
                alternatives.extend(self.read(other));
            }
            combine(so_far, &alternatives);
        }
    }
}

/// Odd, so that multiplying by it loses no bit.
#[inline(always)]
fn weight(position: usize) -> KeyHash {
    2 * position as KeyHash + 0x9e37_79b9_7f4a_7c15
}

/// Joins each of the values so far with each of the others.
#[inline(always)]
fn combine(so_far: &mut KeyValues, others: &[KeyValue]) {
    match others {
        [only] => so_far.iter_mut().for_each(|value| *value = join(value, only)),
        several => *so_far = all_pairs(so_far, several),
    }
}

fn all_pairs(left: &[KeyValue], right: &[KeyValue]) -> KeyValues {
    let most = MOST_KEY_VALUES.max(left.len()).max(right.len());
    left.iter().flat_map(|one| right.iter().map(move |other| join(one, other))).take(most).collect()
}

#[inline(always)]
fn join(one: &KeyValue, other: &KeyValue) -> KeyValue {
    KeyValue {
        hash: one.hash.wrapping_add(other.hash),
        bound: one.bound.union(other.bound),
        holder: one.holder.or(other.holder),
    }
}
