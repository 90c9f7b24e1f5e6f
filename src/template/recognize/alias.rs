//! The hashes that a thing is known by, and when two things are one.
//!
//! An organization with a name and a code has two aliases, and is the same as any other that shares one. But two codes
//! of one class that differ outweigh a shared name. So the alias of a name carries the classes of the codes that stand
//! beside it. If two such aliases have a class in common, either the codes are equal, and their own aliases say so, or
//! they differ. In both cases the names need not be heard.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use crate::rdl::ClassId;

/// Stands for a value in comparisons. It is wide enough that two values never share one by chance.
pub type KeyHash = u128;

/// Combining two lists of aliases gives no more than this, or than one of the lists has.
pub const MOST_COMBINATIONS: usize = 4096;

#[inline]
pub fn key_hash(value: impl Hash) -> KeyHash {
    let half = |seed: u64| KeyHash::from(FixedState::with_seed(seed).hash_one(&value));
    half(0x5ec0_17e5) << 64 | half(0x1030_3239)
}

/// The classes of the codes that stand beside a name, each with the position in a key of what it is a code of. There is
/// room for two. Leaving out a third can make two things one, but never hide that they are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CodeClasses([u32; 2]);

impl CodeClasses {
    const CLASS_BITS: u32 = 24;
    /// Marks the positions of instances, whose own identifiers have positions of their own.
    const INSTANCE: usize = 128;

    pub fn of(class: ClassId, position: usize) -> Self {
        match u32::try_from(class.index() + 1) {
            Ok(class) if class < 1 << Self::CLASS_BITS => Self([(position as u32) << Self::CLASS_BITS | class, 0]),
            _ => Self::default(),
        }
    }

    /// The codes of an instance's identifiers, when those identifiers stand in a key from this position on.
    #[inline]
    pub fn moved_by(self, positions: usize) -> Self {
        let shift = ((positions % Self::INSTANCE) as u32) << Self::CLASS_BITS;
        Self(self.0.map(|entry| if entry == 0 { 0 } else { entry.wrapping_add(shift) }))
    }

    /// The codes of an instance's identifiers, when that instance is the member of a pair at this position.
    #[inline]
    pub fn of_instance_at(self, position: usize) -> Self {
        let position = ((Self::INSTANCE + position % Self::INSTANCE) as u32) << Self::CLASS_BITS;
        Self(self.0.map(|entry| if entry == 0 { 0 } else { position | (entry % (1 << Self::CLASS_BITS)) }))
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        if other == Self::default() { self } else { self.merge(other) }
    }

    /// Keeps the same two whatever the order of the file.
    #[cold]
    fn merge(self, other: Self) -> Self {
        let all = [self.0, other.0].concat();
        let first = all.iter().copied().max().unwrap_or(0);
        Self([first, all.into_iter().filter(|entry| *entry != first).max().unwrap_or(0)])
    }

    /// Whether two equal names are outweighed.
    fn overlap(self, other: Self) -> bool {
        self.0.iter().any(|entry| *entry != 0 && other.0.contains(entry))
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Alias {
    pub hash: KeyHash,
    pub codes: CodeClasses,
}

impl Alias {
    pub fn of(value: impl Hash) -> Self {
        Self { hash: key_hash(value), codes: CodeClasses::default() }
    }

    /// Whether two aliases name one thing. Every comparison of keys comes down to this.
    #[inline]
    pub fn is_same_as(self, other: Self) -> bool {
        self.hash == other.hash && !self.codes.overlap(other.codes)
    }
}

/// All aliases of one thing.
#[derive(Debug, Clone, Default)]
pub struct Identity(pub SmallVec<[Alias; 2]>);

impl Identity {
    /// Of what has just one alias.
    pub fn of(value: impl Hash) -> Self {
        Self(smallvec![Alias::of(value)])
    }

    /// Equal for two identities with just the same aliases.
    pub fn id(&self) -> KeyHash {
        self.0.iter().fold(0, |sum: KeyHash, alias| sum.wrapping_add(alias.hash))
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.0.iter().any(|one| other.0.iter().any(|other| one.is_same_as(*other)))
    }

    /// The identity of a pair: two pairs are one if both their members are. `position` tells this member from others.
    pub fn and(&self, other: &Self, position: usize) -> Self {
        let pair = |one: Alias, other: &Alias| Alias {
            hash: key_hash((one.hash, position, other.hash)),
            codes: one.codes.union(other.codes.of_instance_at(position)),
        };
        let pairs = self.0.iter().flat_map(|one| other.0.iter().map(move |other| pair(*one, other)));
        Self(pairs.take(MOST_COMBINATIONS).collect())
    }
}

/// Sorts identities into groups, so that those with an alias in common are in one, directly or through others.
#[derive(Default)]
pub struct IdentityGroups(HashMap<KeyHash, Identity>);

impl IdentityGroups {
    /// Returns its [`Identity::id`].
    pub fn add(&mut self, identity: &Identity) -> KeyHash {
        let id = identity.id();
        self.0.entry(id).or_insert_with(|| identity.clone());
        id
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// For the id of each identity, that of one member of its group.
    pub fn resolve(&self) -> HashMap<KeyHash, KeyHash> {
        let ids: Vec<KeyHash> = self.0.keys().copied().collect();
        let firsts = first_mentions(ids.iter().map(|id| &self.0[id]));
        ids.iter().zip(firsts).map(|(id, first)| (*id, ids[first])).collect()
    }
}

/// For each identity, returns the index of the first that is the same thing, directly or through others.
pub fn first_mentions<'a>(identities: impl Iterator<Item = &'a Identity>) -> Vec<usize> {
    let (mut aliases, mut groups) = (Vec::new(), UnionFind(Vec::new()));
    for (index, identity) in identities.enumerate() {
        aliases.extend(identity.0.iter().map(|alias| (*alias, index)));
        groups.0.push(index);
    }
    aliases.par_sort_unstable();
    for equal in aliases.chunk_by(|a, b| a.0.hash == b.0.hash).filter(|equal| equal.len() > 1) {
        let distinct: Vec<&(Alias, usize)> = equal.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::first).collect();
        for (alias, index) in equal {
            if let Some((_, other)) = distinct.iter().find(|(other, _)| other.is_same_as(*alias)) {
                groups.join(*index, *other);
            }
        }
    }
    (0..groups.0.len()).map(|index| groups.leader(index)).collect()
}

/// Each member points at an earlier one of its group, and the leader, which is the first, at itself.
struct UnionFind(Vec<usize>);

impl UnionFind {
    /// Halves the way as it goes, which keeps later searches short.
    fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.leader(one), self.leader(other));
        self.0[one.max(other)] = one.min(other);
    }
}
