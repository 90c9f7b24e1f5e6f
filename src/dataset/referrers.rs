//! Who refers to an instance. Built once, after faulty values have been marked.

use foldhash::HashMap;
use rayon::prelude::*;

use super::word::Word;
use super::{Block, Dataset, Id, Instance, KindId, Value};
use crate::bitset::BitSet;
use crate::schema::AttrId;

const SLOT_BITS: u32 = 5;
/// Stands for this position and all later ones.
const LATE_SLOT: u32 = 30;
const DOUBTFUL: u32 = 31;
/// Longer lists are grouped by kind, so that an organization's identifier is found among a million assignments.
const LONGEST_UNGROUPED: usize = 16;

/// One reference to an instance. A record that refers to it twice is listed twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Referrer(u32);

impl Referrer {
    #[inline]
    pub fn id(self) -> Id {
        Id(self.0 >> SLOT_BITS)
    }

    #[inline]
    fn slot(self) -> u32 {
        self.0 & ((1 << SLOT_BITS) - 1)
    }

    /// The reference is in a broken record or a faulty value. It counts for nothing, but excuses an absence.
    #[inline]
    pub fn is_doubtful(self) -> bool {
        self.slot() == DOUBTFUL
    }
}

pub struct Referrers<'a> {
    dataset: &'a Dataset<'a>,
    blocks: Vec<Table>,
}

/// The referrers of one block's instances.
struct Table {
    offsets: Vec<u32>,
    entries: Vec<Referrer>,
}

#[derive(Clone, Copy)]
struct Link {
    target: Id,
    referrer: Referrer,
}

impl<'a> Referrers<'a> {
    pub fn new(dataset: &'a Dataset<'a>) -> Self {
        let outgoing: Vec<_> = dataset.blocks.par_iter().map(|block| Outgoing::of(dataset, block)).collect();
        let mut incoming: Vec<Vec<Vec<Link>>> = vec![Vec::new(); dataset.blocks.len()];
        for (source, Outgoing { inside, crossings }) in outgoing.into_iter().enumerate() {
            incoming[source].push(inside);
            crossings.into_iter().for_each(|(target, links)| incoming[target as usize].push(links));
        }
        let tables = dataset.blocks.par_iter().zip(incoming).with_max_len(1);
        Self { dataset, blocks: tables.map(|(block, links)| Table::new(dataset, block, links)).collect() }
    }

    #[inline]
    pub fn all(&self, target: Id) -> &[Referrer] {
        self.in_block(self.dataset.block_of(target), target)
    }

    /// As [`Self::all`], for an instance that has been looked up already.
    #[inline(always)]
    pub fn of(&self, target: Instance<'_>) -> &[Referrer] {
        self.in_block(target.values.block, target.id)
    }

    #[inline(always)]
    fn in_block(&self, block: &Block, target: Id) -> &[Referrer] {
        let (table, index) = (&self.blocks[block.number as usize], (target.0 - block.first) as usize);
        &table.entries[table.offsets[index] as usize..table.offsets[index + 1] as usize]
    }

    /// Whether these referrers are so many that what is learnt about their target is worth keeping.
    #[inline]
    pub fn are_many(referrers: &[Referrer]) -> bool {
        referrers.len() > LONGEST_UNGROUPED
    }

    /// The referrers of some kinds, in time that does not grow with the number of the others.
    #[inline]
    pub fn of_kinds<'s>(&'s self, target: Id, kinds: &'s BitSet) -> impl Iterator<Item = Referrer> + 's {
        self.among(self.all(target), kinds)
    }

    /// As [`Self::of_kinds`], given all the referrers of an instance.
    #[inline(always)]
    pub fn among<'s>(&'s self, mut rest: &'s [Referrer], kinds: &'s BitSet) -> impl Iterator<Item = Referrer> + 's {
        let is_grouped = Self::are_many(rest);
        std::iter::from_fn(
            #[inline(always)]
            move || loop {
                let (first, after) = rest.split_first()?;
                let kind = self.dataset.kind_id(first.id());
                rest = after;
                if kinds.contains(kind.index()) {
                    return Some(*first);
                }
                if is_grouped {
                    rest = self.past(kind, rest);
                }
            },
        )
    }

    #[cold]
    fn past<'s>(&self, kind: KindId, grouped: &'s [Referrer]) -> &'s [Referrer] {
        &grouped[grouped.partition_point(|next| self.dataset.kind_id(next.id()) == kind)..]
    }

    /// Whether the reference to `target` is a sound one, in this attribute of the referrer.
    #[inline(always)]
    pub fn is_through(&self, referrer: Referrer, attr: AttrId, target: Id) -> bool {
        let Some(layout) = self.dataset.kind(referrer.id()).sound_layout() else { return false };
        match referrer.slot() {
            DOUBTFUL => false,
            LATE_SLOT => self.holds(referrer.id(), attr, target),
            slot => layout.slots.get(slot as usize).is_some_and(|slot| slot.attr == attr),
        }
    }

    #[cold]
    fn holds(&self, holder: Id, attr: AttrId, target: Id) -> bool {
        let mut references = self.dataset.get(holder, attr).into_iter().flat_map(Value::references);
        references.any(|(value, _)| value.reference() == Some(target))
    }
}

/// The references that a block makes.
#[derive(Default)]
struct Outgoing {
    inside: Vec<Link>,
    /// By the block that they enter.
    crossings: HashMap<u32, Vec<Link>>,
}

impl Outgoing {
    fn of(dataset: &Dataset<'_>, block: &Block) -> Self {
        let is_reference = |word: &&Word| matches!(word.tag(), Word::REFERENCE | Word::FAULTY_REFERENCE);
        let is_inside = |target: Id| target.0.wrapping_sub(block.first) < block.len() as u32;
        let count = block.words.iter().filter(|word| is_reference(word) & is_inside(word.target())).count();
        let (mut inside, mut leaving) = (Vec::with_capacity(count), Vec::new());
        for_each_reference(
            dataset,
            block,
            |link| if is_inside(link.target) { inside.push(link) } else { leaving.push(link) },
        );

        let mut crossings: HashMap<u32, Vec<Link>> = HashMap::default();
        let mut rest = leaving.as_slice();
        while let Some(first) = rest.first() {
            let entered = dataset.block_of(first.target);
            let enters = |link: &&Link| link.target.0.wrapping_sub(entered.first) < entered.len() as u32;
            let (alike, later) = rest.split_at(rest.iter().take_while(enters).count());
            crossings.entry(entered.number).or_default().extend_from_slice(alike);
            rest = later;
        }
        Self { inside, crossings }
    }
}

#[inline(always)]
fn for_each_reference(dataset: &Dataset<'_>, block: &Block, mut visit: impl FnMut(Link)) {
    for ((bounds, kind), id) in block.bounds.windows(2).zip(dataset.kinds_in(block)).zip(block.first..) {
        let mut link =
            |word: Word, slot: u32| visit(Link { target: word.target(), referrer: Referrer(id << SLOT_BITS | slot) });
        let is_broken = dataset.kinds[kind.index()].is_broken;
        let (mut rest, mut slot) = (&block.words[bounds[0] as usize..bounds[1] as usize], 0);
        while let Some((&word, after)) = rest.split_first() {
            rest = after;
            let sound = if is_broken { DOUBTFUL } else { LATE_SLOT.min(slot) };
            slot += 1;
            match word.tag() {
                Word::REFERENCE => link(word, sound),
                Word::FAULTY_REFERENCE => link(word, DOUBTFUL),
                Word::LIST | Word::TYPED | Word::FAULTY => {
                    let (members, later) = after.split_at(word.payload().min(after.len()));
                    let mut doubtful_until = if word.tag() == Word::FAULTY { members.len() } else { 0 };
                    for (index, &member) in members.iter().enumerate() {
                        match member.tag() {
                            Word::REFERENCE if index >= doubtful_until => link(member, sound),
                            Word::REFERENCE | Word::FAULTY_REFERENCE => link(member, DOUBTFUL),
                            Word::FAULTY => doubtful_until = doubtful_until.max(index + member.width()),
                            _ => {}
                        }
                    }
                    rest = later;
                }
                _ => {}
            }
        }
    }
}

impl Table {
    /// `links` are all that enter the block, in the order of their referrers.
    fn new(dataset: &Dataset<'_>, block: &Block, links: Vec<Vec<Link>>) -> Self {
        let index_of = |link: &Link| (link.target.0 - block.first) as usize;
        // Counted two places up, so that filling moves each offset down into its own place.
        let mut offsets = vec![0u32; block.len() + 2];
        links.iter().flatten().for_each(|link| offsets[index_of(link) + 2] += 1);
        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut entries = vec![Referrer(0); total as usize];
        links.iter().flatten().for_each(|link| {
            let next = &mut offsets[index_of(link) + 1];
            entries[*next as usize] = link.referrer;
            *next += 1;
        });
        for ends in offsets.windows(2).filter(|ends| (ends[1] - ends[0]) as usize > LONGEST_UNGROUPED) {
            entries[ends[0] as usize..ends[1] as usize].sort_by_key(|referrer| dataset.kind_id(referrer.id()));
        }
        Self { offsets, entries }
    }
}
