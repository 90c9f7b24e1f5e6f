//! Collects records one at a time, for the readers that work in sequence.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::{Block, Cell, Dataset, Id, Kind, KindId, Name, Notation, Scalar, Spelling, Target};
use crate::base::error::Error;
use crate::base::limits;
use crate::step::schema::NO_VALUE;

const RECORDS_PER_BLOCK: usize = 1 << 14;

/// Interns the kinds of a data set.
pub struct Kinds {
    all: Vec<Kind>,
    known: HashTable<KindId>,
    hasher: RandomState,
}

impl Default for Kinds {
    fn default() -> Self {
        Self {
            all: Vec::with_capacity(Self::USUAL),
            known: HashTable::with_capacity(Self::USUAL),
            hasher: RandomState::default(),
        }
    }
}

impl Kinds {
    /// Few PLCS files use more.
    pub const USUAL: usize = 56;

    pub fn intern(&mut self, spelling: Spelling, is_broken: bool) -> Result<KindId, Error> {
        let hash = self.hasher.hash_one(&spelling);
        let is_it =
            |id: &KindId| self.all[id.index()].spelling == spelling && self.all[id.index()].is_broken == is_broken;
        if let Some(known) = self.known.find(hash, is_it) {
            return Ok(*known);
        }
        if self.all.len() >= limits::ENTITY_NAMES {
            return Err(limits::too_many_entity_names());
        }
        let id = KindId(self.all.len() as u16);
        self.all.push(Kind { spelling, is_broken, layout: None });
        self.index(id, hash);
        Ok(id)
    }

    fn index(&mut self, id: KindId, hash: u64) {
        self.known.insert_unique(hash, id, |id| self.hasher.hash_one(&self.all[id.index()].spelling));
    }

    fn of(all: Vec<Kind>) -> Self {
        let mut kinds = Self { all, ..Self::default() };
        for index in 0..kinds.all.len() {
            kinds.index(KindId(index as u16), kinds.hasher.hash_one(&kinds.all[index].spelling));
        }
        kinds
    }

    pub fn into_vec(mut self) -> Vec<Kind> {
        self.all.shrink_to_fit();
        self.all
    }
}

#[derive(Default)]
pub struct Builder {
    pub kinds: Kinds,
    full: Vec<Block>,
    open: Block,
    stored: HashMap<Box<str>, (Scalar, Cell)>,
    count: usize,
}

impl Builder {
    /// Goes on from the records of a data set that is not yet bound to a schema.
    pub fn extending(mut dataset: Dataset<'_>) -> Self {
        for block in &mut dataset.blocks {
            block.kinds = dataset.kind_ids[block.first as usize..][..block.len()].to_vec();
        }
        let count = dataset.len();
        Self { kinds: Kinds::of(dataset.kinds), full: dataset.blocks, count, ..Self::default() }
    }

    /// The index that the next record gets.
    pub fn next_id(&self) -> Id {
        Id(self.count as u32)
    }

    /// A simple value for the very next record, whose text is not in the source as it stands.
    pub fn store(&mut self, start: usize, scalar: Scalar, text: impl Into<Box<str>>) -> Cell {
        self.open.store(start, scalar, text)
    }

    /// As [`Self::store`], for texts that recur: a block keeps each once.
    pub fn store_once(&mut self, start: usize, scalar: Scalar, text: &str) -> Cell {
        match scalar {
            Scalar::String if text == NO_VALUE => return Cell::no_value(start),
            Scalar::Integer
                if text.len() <= Cell::SMALL_DIGITS
                    && !text.starts_with('+')
                    && let Ok(value) = text.parse() =>
            {
                return Cell::small_integer(start, text.len(), value);
            }
            _ => {}
        }
        match self.stored.get(text) {
            Some((stored_as, cell)) if *stored_as == scalar => cell.placed_at(start),
            _ => {
                let cell = self.store(start, scalar, text);
                self.stored.insert(text.into(), (scalar, cell));
                cell
            }
        }
    }

    pub fn push(&mut self, kind: KindId, start: usize, values: &[Cell]) -> Result<Id, Error> {
        if self.count.max(self.open.position() + values.len()) >= limits::INSTANCES {
            return Err(limits::too_many_instances());
        }
        let id = self.next_id();
        self.open.push(kind, start, values);
        self.count += 1;
        if self.open.len() >= RECORDS_PER_BLOCK {
            self.end_block();
        }
        Ok(id)
    }

    pub fn end_block(&mut self) {
        self.stored.clear();
        self.open.shrink_to_fit();
        self.full.push(std::mem::take(&mut self.open));
    }

    /// Adds the records of a builder that has worked beside this one. Their references are to indices in this one.
    pub fn append(&mut self, mut other: Self) -> Result<(), Error> {
        self.end_block();
        other.end_block();
        let kinds = other.kinds.all.into_iter().map(|kind| self.kinds.intern(kind.spelling, kind.is_broken));
        let kinds: Vec<KindId> = kinds.collect::<Result<_, _>>()?;
        other.full.iter_mut().flat_map(|block| &mut block.kinds).for_each(|kind| *kind = kinds[kind.index()]);
        self.full.append(&mut other.full);
        self.count += other.count;
        Ok(())
    }

    /// Resolves each [`Cell::name`] by its number.
    pub fn resolve(&mut self, lookup: impl Fn(usize) -> Option<Id> + Sync) {
        let by_number = |name: Name<'_>| match name {
            Name::Number(number) => lookup(number).map(Target::Instance),
            Name::Long(_) => None,
        };
        self.full.par_iter_mut().chain([&mut self.open]).for_each(|block| block.resolve("", by_number));
    }

    pub fn finish(mut self, text: &str, notation: Notation) -> Dataset<'_> {
        self.full.push(self.open);
        Dataset::new(text, notation, self.kinds.into_vec(), self.full)
    }
}
