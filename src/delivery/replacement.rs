//! Finds the records of a delivery that a higher revision replaces, from the hashes of their keys.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::check::records::{KeyUse, Revision};
use crate::step::dataset::Id;

/// The revisions of all files that are compared, by file and root. Most records have the default, and are not here.
#[derive(Default)]
pub struct Revisions(HashMap<(u32, Id), Revision>);

impl Revisions {
    pub fn add(&mut self, file: u32, revisions: HashMap<Id, Revision>) {
        self.0.extend(revisions.into_iter().map(|(root, revision)| ((file, root), revision)));
    }

    pub fn of(&self, used: &KeyUse) -> Revision {
        self.0.get(&(used.file, used.root)).copied().unwrap_or_default()
    }

    /// A copy whose revision is not the default marks its key, so only the few marked keys are compared.
    pub fn replaced<'a>(&self, uses: impl Iterator<Item = &'a KeyUse> + Clone) -> HashSet<(u32, Id)> {
        if self.0.is_empty() {
            return HashSet::default();
        }
        let uses = uses.filter(|used| used.key == 0);
        let marked = uses.clone().filter(|used| self.of(used) != Revision::default());
        let mut copies: HashMap<[u64; 2], Vec<&KeyUse>> = marked.map(|used| (used.hash, Vec::new())).collect();
        uses.for_each(|used| copies.get_mut(&used.hash).into_iter().for_each(|copies| copies.push(used)));
        let mut replaced = HashSet::default();
        for copies in copies.values_mut() {
            copies.sort_by_key(|copy| std::cmp::Reverse(self.of(copy).number));
            for copy in &*copies {
                let mut higher = copies.iter().take_while(|other| self.of(other).number > self.of(copy).number);
                if higher.any(|other| other.alias().is_same_as(copy.alias())) {
                    replaced.insert((copy.file, copy.root));
                }
            }
        }
        replaced
    }

    /// Gives each revision of a record a key of its own, since two files of a delivery may hold two revisions.
    pub fn told_apart<'a>(&self, blocks: &'a [Vec<KeyUse>]) -> Cow<'a, [Vec<KeyUse>]> {
        let mut blocks = Cow::Borrowed(blocks);
        if !self.0.is_empty() {
            for used in blocks.to_mut().iter_mut().flatten().filter(|used| used.key == 0) {
                used.hash[1] ^= u64::from(self.of(used).number);
            }
        }
        blocks
    }
}
