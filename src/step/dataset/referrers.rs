//! Who refers to an instance. Built once, after faulty values have been marked.

use super::referrer_table::{DOUBTFUL, LATE_SLOT, LONGEST_UNGROUPED, Referrer, Table};
use super::{Block, Dataset, Id, Instance, KindId, Value};
use crate::base::bitset::BitSet;
use crate::step::schema::AttrId;

pub struct Referrers<'a> {
    dataset: &'a Dataset<'a>,
    blocks: Vec<Table>,
}

impl<'a> Referrers<'a> {
    pub fn new(dataset: &'a Dataset<'a>) -> Self {
        Self { dataset, blocks: Table::all(dataset) }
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
        self.blocks[block.number as usize].get((target.0 - block.first) as usize)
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
