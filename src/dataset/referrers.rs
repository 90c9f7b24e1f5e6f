//! Who refers to an instance. Built once, after faulty values have been marked.

use foldhash::HashMap;
use rayon::prelude::*;

use super::{Block, Cell, Dataset, Id};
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

/// A reference from one block into another.
#[derive(Clone, Copy)]
struct Crossing {
    target: Id,
    referrer: Referrer,
}

impl<'a> Referrers<'a> {
    pub fn new(dataset: &'a Dataset<'a>) -> Self {
        let outgoing: Vec<_> = dataset.blocks.par_iter().map(|block| crossings(dataset, block)).collect();
        let mut incoming: Vec<Vec<(u32, &[Crossing])>> = vec![Vec::new(); dataset.blocks.len()];
        for (buckets, source) in outgoing.iter().zip(0..) {
            for (target, bucket) in buckets {
                incoming[*target].push((source, bucket));
            }
        }
        let tables = dataset.blocks.par_iter().zip(&incoming).with_max_len(1);
        Self { dataset, blocks: tables.map(|(block, incoming)| Table::new(dataset, block, incoming)).collect() }
    }

    #[inline]
    pub fn all(&self, target: Id) -> &[Referrer] {
        let block = self.dataset.block_of(target);
        let (table, index) = (&self.blocks[block.number as usize], (target.0 - block.first) as usize);
        &table.entries[table.offsets[index] as usize..table.offsets[index + 1] as usize]
    }

    /// Whether so many records refer to the instance that what is learnt about it is worth keeping.
    #[inline]
    pub fn is_hub(&self, target: Id) -> bool {
        self.all(target).len() > LONGEST_UNGROUPED
    }

    /// The referrers of some kinds, in time that does not grow with the number of the others.
    #[inline]
    pub fn of_kinds<'s>(&'s self, target: Id, kinds: &'s BitSet) -> impl Iterator<Item = Referrer> + 's {
        let mut rest = self.all(target);
        let is_grouped = rest.len() > LONGEST_UNGROUPED;
        std::iter::from_fn(move || {
            loop {
                let (first, after) = rest.split_first()?;
                let kind = self.dataset.kind_id(first.id());
                rest = after;
                if kinds.contains(kind.index()) {
                    return Some(*first);
                }
                if is_grouped {
                    rest = &rest[rest.partition_point(|next| self.dataset.kind_id(next.id()) == kind)..];
                }
            }
        })
    }

    /// Whether the reference to `target` is a sound one, in this attribute of the referrer.
    #[inline]
    pub fn is_through(&self, referrer: Referrer, attr: AttrId, target: Id) -> bool {
        let Some(layout) = self.dataset.kind(referrer.id()).sound_layout() else { return false };
        match referrer.slot() {
            DOUBTFUL => false,
            LATE_SLOT => self.dataset.get(referrer.id(), attr).is_some_and(|value| {
                let cells = value.block.cells.iter().skip(value.position as usize).take(value.cell.width());
                cells.into_iter().any(|cell| cell.tag() == Cell::REFERENCE && cell.payload() == target.index())
            }),
            slot => layout.slots.get(slot as usize).is_some_and(|slot| slot.attr == attr),
        }
    }
}

#[inline]
fn for_each_reference(dataset: &Dataset<'_>, block: &Block, mut visit: impl FnMut(Id, Referrer)) {
    for ((&position, kind), id) in block.records.iter().zip(&block.kinds).zip(block.first..) {
        let position = position as usize;
        let cells = &block.cells[position + 1..position + block.cells[position].width()];
        let mut doubtful_until = if dataset.kinds[kind.index()].is_broken { cells.len() } else { 0 };
        let (mut slots_begun, mut slot_end) = (0, 0);
        for (index, cell) in cells.iter().enumerate() {
            if index == slot_end {
                (slots_begun, slot_end) = (slots_begun + 1, index + cell.width());
            }
            let slot = match cell.tag() {
                Cell::REFERENCE if index >= doubtful_until => LATE_SLOT.min(slots_begun - 1),
                Cell::REFERENCE | Cell::FAULTY_REFERENCE => DOUBTFUL,
                Cell::FAULTY => {
                    doubtful_until = doubtful_until.max(index + cell.width());
                    continue;
                }
                _ => continue,
            };
            visit(Id(cell.payload() as u32), Referrer(id << SLOT_BITS | slot));
        }
    }
}

/// The references that leave a block, by the block that they enter.
fn crossings(dataset: &Dataset<'_>, block: &Block) -> HashMap<usize, Vec<Crossing>> {
    let mut buckets: HashMap<usize, Vec<Crossing>> = HashMap::default();
    for_each_reference(dataset, block, |target, referrer| {
        if target.0.wrapping_sub(block.first) as usize >= block.records.len() {
            buckets.entry(dataset.block_of(target).number as usize).or_default().push(Crossing { target, referrer });
        }
    });
    buckets
}

impl Table {
    fn new(dataset: &Dataset<'_>, block: &Block, incoming: &[(u32, &[Crossing])]) -> Self {
        let count = block.records.len();
        let mut own = Vec::with_capacity(block.cells.len() / 2);
        for_each_reference(dataset, block, |target, referrer| {
            if (target.0.wrapping_sub(block.first) as usize) < count {
                own.push(Crossing { target, referrer });
            }
        });
        let (earlier, later) = incoming.split_at(incoming.partition_point(|(source, _)| *source < block.number));
        let in_order = || {
            let (earlier, later) = (earlier.iter().map(|bucket| bucket.1), later.iter().map(|bucket| bucket.1));
            earlier.chain([own.as_slice()]).chain(later).flatten()
        };
        let index_of = |crossing: &Crossing| (crossing.target.0 - block.first) as usize;

        // Counted two places up, so that filling moves each offset down into its own place.
        let mut offsets = vec![0u32; count + 2];
        in_order().for_each(|crossing| offsets[index_of(crossing) + 2] += 1);
        for index in 1..offsets.len() {
            offsets[index] += offsets[index - 1];
        }
        let mut entries = vec![Referrer(0); offsets[count + 1] as usize];
        in_order().for_each(|crossing| {
            let next = &mut offsets[index_of(crossing) + 1];
            entries[*next as usize] = crossing.referrer;
            *next += 1;
        });
        for ends in offsets.windows(2).filter(|ends| (ends[1] - ends[0]) as usize > LONGEST_UNGROUPED) {
            entries[ends[0] as usize..ends[1] as usize].sort_by_key(|referrer| dataset.kind_id(referrer.id()));
        }
        Self { offsets, entries }
    }
}
