//! Turns the references of a data set round, into one table of referrers for each block.

use foldhash::HashMap;
use rayon::prelude::*;

use super::word::Word;
use super::{Block, Dataset, Id};
use crate::base::threads::with_tools;

const SLOT_BITS: u32 = 5;
/// Stands for this position and all later ones.
pub const LATE_SLOT: u32 = 30;
pub const DOUBTFUL: u32 = 31;
/// Longer lists are grouped by kind, so that an organization's identifier is found among a million assignments.
pub const LONGEST_UNGROUPED: usize = 16;

/// One reference to an instance. A record that refers to it twice is listed twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Referrer(u32);

impl Referrer {
    #[inline]
    pub fn id(self) -> Id {
        Id(self.0 >> SLOT_BITS)
    }

    #[inline]
    pub(super) fn slot(self) -> u32 {
        self.0 & ((1 << SLOT_BITS) - 1)
    }

    /// The reference is in a broken record or a faulty value. It counts for nothing, but excuses an absence.
    #[inline]
    pub fn is_doubtful(self) -> bool {
        self.slot() == DOUBTFUL
    }
}

#[derive(Clone, Copy)]
struct Link {
    target: Id,
    referrer: Referrer,
}

/// The references that leave a block, by the block that they enter.
type Crossings = HashMap<u32, Vec<Link>>;

/// The referrers of one block's instances, each instance's in the order of their indices.
pub struct Table {
    offsets: Vec<u32>,
    entries: Vec<Referrer>,
}

impl Table {
    pub fn all(dataset: &Dataset<'_>) -> Vec<Self> {
        let split = |(inside, leaving): &mut (Vec<Link>, Vec<Link>), block: &Block| {
            inside.clear();
            leaving.clear();
            for_each_reference(dataset, block, |link| {
                if block.has(link.target) { &mut *inside } else { &mut *leaving }.push(link)
            });
            (Self::new(block, inside), crossings(dataset, leaving))
        };
        let (mut tables, outgoing): (Vec<Self>, Vec<Crossings>) =
            dataset.blocks.par_iter().with_max_len(1).map(with_tools(Default::default, split)).unzip();

        let mut incoming: Vec<Vec<(u32, &[Link])>> = vec![Vec::new(); tables.len()];
        for (crossings, source) in outgoing.iter().zip(0..) {
            crossings.iter().for_each(|(entered, links)| incoming[*entered as usize].push((source, links)));
        }
        tables.par_iter_mut().zip(&dataset.blocks).zip(&incoming).with_max_len(1).for_each(
            |((table, block), incoming)| {
                table.admit(block, incoming);
                table.group(dataset);
            },
        );
        tables
    }

    fn new(block: &Block, links: &[Link]) -> Self {
        let index_of = |link: &Link| (link.target.0 - block.first) as usize;
        // Counted two places up, so that filling moves each offset down into its own place.
        let mut offsets = vec![0u32; block.len() + 2];
        links.iter().for_each(|link| offsets[index_of(link) + 2] += 1);
        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut entries = vec![Referrer(0); links.len()];
        for link in links {
            let next = &mut offsets[index_of(link) + 1];
            entries[*next as usize] = link.referrer;
            *next += 1;
        }
        offsets.pop();
        Self { offsets, entries }
    }

    /// Adds the references from other blocks, each after its block's number. Most enter the last few instances, and
    /// only those that follow the first one entered are moved.
    fn admit(&mut self, block: &Block, incoming: &[(u32, &[Link])]) {
        let index_of = |link: &Link| (link.target.0 - block.first) as usize;
        let Some(lowest) = incoming.iter().flat_map(|(_, links)| *links).map(index_of).min() else { return };
        // For each instance, the number of referrers before its own and after them; then where the next of each goes.
        let mut sides = vec![[0u32; 2]; block.len() - lowest];
        let side_of = |source: u32| usize::from(source > block.number);
        let mut shift = 0;
        for (source, links) in incoming {
            links.iter().for_each(|link| sides[index_of(link) - lowest][side_of(*source)] += 1);
            shift += links.len() as u32;
        }
        self.entries.reserve_exact(shift as usize);
        self.entries.resize(self.entries.len() + shift as usize, Referrer(0));
        for (index, [before, after]) in (lowest..block.len()).zip(&mut sides).rev() {
            let (start, end) = (self.offsets[index], self.offsets[index + 1]);
            self.offsets[index + 1] += shift;
            shift -= *before + *after;
            self.entries.copy_within(start as usize..end as usize, (start + shift + *before) as usize);
            (*before, *after) = (start + shift, end + shift + *before);
        }
        for (source, links) in incoming {
            for link in *links {
                let next = &mut sides[index_of(link) - lowest][side_of(*source)];
                self.entries[*next as usize] = link.referrer;
                *next += 1;
            }
        }
    }

    fn group(&mut self, dataset: &Dataset<'_>) {
        let (mut rest, mut passed, mut long_lists) = (self.entries.as_mut_slice(), 0, Vec::new());
        for ends in self.offsets.windows(2).filter(|ends| (ends[1] - ends[0]) as usize > LONGEST_UNGROUPED) {
            let (list, later) = rest[(ends[0] - passed) as usize..].split_at_mut((ends[1] - ends[0]) as usize);
            long_lists.push(list);
            (rest, passed) = (later, ends[1]);
        }
        let sort = |list: &mut [Referrer]| list.sort_by_key(|referrer| dataset.kind_id(referrer.id()));
        // In a small data set, handing work to another thread takes longer than doing it.
        if dataset.blocks.len() > 1 {
            long_lists.into_par_iter().for_each(sort)
        } else {
            long_lists.into_iter().for_each(sort)
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &[Referrer] {
        let end = self.offsets[index + 1];
        &self.entries[self.offsets[index] as usize..end as usize]
    }
}

#[inline(always)]
fn for_each_reference(dataset: &Dataset<'_>, block: &Block, mut visit: impl FnMut(Link)) {
    let mut records =
        block.bounds.windows(2).zip(dataset.kinds_in(block)).zip(block.first..block.first + block.len() as u32);
    let (mut id, mut record_end, mut doubtful_until) = (0, 0, 0);
    // A value's slot is its distance from `slot_zero`, which moves on by the members of each list.
    let (mut slot, mut slot_zero, mut slot_end) = (0, 0, 0);
    for (position, word) in block.words.iter().enumerate().filter(|(_, word)| word.may_refer()) {
        if position >= record_end {
            let Some(((bounds, kind), index)) = records.find(|((bounds, _), _)| bounds[1] as usize > position) else {
                return;
            };
            (id, slot_zero, record_end) = (index, bounds[0] as usize, bounds[1] as usize);
            doubtful_until = if dataset.kinds[kind.index()].is_broken { record_end } else { 0 };
        }
        if position >= slot_end {
            (slot, slot_end) = (LATE_SLOT.min((position - slot_zero) as u32), position + word.width());
            slot_zero += word.width() - 1;
        }
        if word.is_faulty() {
            doubtful_until = doubtful_until.max(position + word.width());
        }
        if matches!(word.tag(), Word::REFERENCE | Word::FAULTY_REFERENCE) {
            let through = if position < doubtful_until { DOUBTFUL } else { slot };
            visit(Link { target: word.target(), referrer: Referrer(id << SLOT_BITS | through) });
        }
    }
}

fn crossings(dataset: &Dataset<'_>, mut leaving: &[Link]) -> Crossings {
    let mut crossings = Crossings::default();
    while let Some(first) = leaving.first() {
        let entered = dataset.block_of(first.target);
        let (alike, later) = leaving.split_at(leaving.iter().take_while(|link| entered.has(link.target)).count());
        crossings.entry(entered.number).or_default().extend_from_slice(alike);
        leaving = later;
    }
    crossings.values_mut().for_each(Vec::shrink_to_fit);
    crossings
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::step::dataset::{Cell, Data, Kind, KindId, Spelling, Value};
    use crate::step::forms::part21::NOTATION;

    const RECORDS: u32 = 24;

    fn value() -> impl Strategy<Value = Vec<Cell>> {
        let target = prop_oneof![0..RECORDS, Just(5)];
        let simple = prop_oneof![Just(Cell::unset(0)), target.prop_map(|id| Cell::reference(0, Id(id)))];
        let list = |members: Vec<Vec<Cell>>| [vec![Cell::list(0, members.concat().len())], members.concat()].concat();
        simple
            .prop_map(|cell| vec![cell])
            .prop_recursive(2, 8, 3, move |it| prop::collection::vec(it, 0..3).prop_map(list))
    }

    fn with_members<'a>(value: Value<'a>, all: &mut Vec<Value<'a>>) {
        all.push(value);
        if let Data::List(members) = value.data() {
            members.for_each(|member| with_members(member, all));
        }
    }

    fn searched(dataset: &Dataset<'_>, target: Id) -> Vec<(Id, u32)> {
        let mut found = Vec::new();
        for id in dataset.ids() {
            for (value, slot) in dataset.values(id).zip(0..) {
                let mut sound = Vec::new();
                with_members(value, &mut sound);
                sound.retain(|it| it.reference().is_some() && !dataset.kind(id).is_broken);
                for (reference, _) in value.references().filter(|(_, it)| *it == target) {
                    let is_sound = sound.iter().any(|it| it.address() == reference.address());
                    found.push((id, if is_sound { LATE_SLOT.min(slot) } else { DOUBTFUL }));
                }
            }
        }
        if found.len() > LONGEST_UNGROUPED {
            found.sort_by_key(|(id, _)| dataset.kind_id(*id));
        }
        found
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::with_cases(48) })]

        #[test]
        fn the_tables_hold_what_a_search_finds(
            records in prop::collection::vec((0u16..3, prop_oneof![9 => prop::collection::vec(value(), 0..4), 1 => prop::collection::vec(value(), 33)]), RECORDS as usize),
            per_block in 1usize..30,
            spoil_every in 3usize..20,
        ) {
            let block = |records: &[(u16, Vec<Vec<Cell>>)]| {
                let mut block = Block::default();
                records.iter().for_each(|(kind, values)| block.push(KindId(*kind), 0, &values.concat()));
                block
            };
            let kinds = [false, false, true].map(|is_broken| Kind { spelling: Spelling::Simple("".into()), is_broken, layout: None });
            let mut dataset = Dataset::new("", NOTATION, kinds.to_vec(), records.chunks(per_block).map(block).collect());
            let mut values = Vec::new();
            dataset.ids().flat_map(|id| dataset.values(id)).for_each(|value| with_members(value, &mut values));
            let spoiled: Vec<_> = values.iter().step_by(spoil_every).map(|value| value.address()).collect();
            spoiled.into_iter().for_each(|address| dataset.spoil(address));

            let tables = Table::all(&dataset);
            for target in dataset.ids() {
                let listed = tables[target.index() / per_block].get(target.index() % per_block);
                let listed: Vec<_> = listed.iter().map(|referrer| (referrer.id(), referrer.slot())).collect();
                prop_assert_eq!(listed, searched(&dataset, target));
            }
        }
    }
}
