//! Collects records one at a time, for the readers that work in sequence.

use foldhash::HashMap;
use rayon::prelude::*;

use super::{Block, Cell, Dataset, Id, Kind, KindId, Name, Notation, Scalar, Spelling};
use crate::error::Error;
use crate::limits;

const RECORDS_PER_BLOCK: usize = 1 << 14;

/// Interns the kinds of a data set.
#[derive(Default)]
pub struct Kinds {
    all: Vec<Kind>,
    known: HashMap<(Spelling, bool), KindId>,
}

impl Kinds {
    pub fn intern(&mut self, spelling: Spelling, is_broken: bool) -> Result<KindId, Error> {
        let key = (spelling, is_broken);
        if let Some(known) = self.known.get(&key) {
            return Ok(*known);
        }
        if self.all.len() >= limits::ENTITY_NAMES {
            return Err(limits::too_many_entity_names());
        }
        let id = KindId(self.all.len() as u16);
        self.all.push(Kind { spelling: key.0.clone(), is_broken, layout: None });
        self.known.insert(key, id);
        Ok(id)
    }

    pub fn into_vec(self) -> Vec<Kind> {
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
    pub fn extending(dataset: Dataset<'_>) -> Self {
        let known =
            dataset.kinds.iter().zip(0..).map(|(kind, id)| ((kind.spelling.clone(), kind.is_broken), KindId(id)));
        let (known, count) = (known.collect(), dataset.len());
        Self { kinds: Kinds { all: dataset.kinds, known }, full: dataset.blocks, count, ..Self::default() }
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
        if self.count.max(values.len()) >= limits::INSTANCES {
            return Err(limits::too_many_instances());
        }
        let id = self.next_id();
        self.open.push(kind, start, values);
        self.count += 1;
        if self.open.records.len() >= RECORDS_PER_BLOCK {
            self.stored.clear();
            self.open.cells.shrink_to_fit();
            self.full.push(std::mem::take(&mut self.open));
        }
        Ok(id)
    }

    /// Resolves each [`Cell::name`] by its number.
    pub fn resolve(&mut self, lookup: impl Fn(usize) -> Option<Id> + Sync) {
        let by_number = |name: Name<'_>, start| match name {
            Name::Number(number) => lookup(number).map(|target| Cell::reference(start, target)),
            Name::Long(_) => None,
        };
        self.full.par_iter_mut().chain([&mut self.open]).for_each(|block| block.resolve("", by_number));
    }

    pub fn finish(mut self, text: &str, notation: Notation) -> Dataset<'_> {
        self.full.push(self.open);
        Dataset::new(text, notation, self.kinds.into_vec(), self.full)
    }
}
