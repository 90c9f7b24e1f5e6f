//! The instances of one file, whatever its form: flat arrays of words that point into its text.

mod access;
mod block;
mod builder;
mod cell;
mod id;
mod kind;
mod notation;
mod places;
mod referrer_table;
mod referrers;
mod value;
mod word;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

pub use block::{BadMembers, Block, Name, Target};
pub use builder::{Builder, Kinds};
pub use cell::Cell;
pub use id::Id;
pub use kind::{Kind, KindId, Spelling};
pub use notation::{InstanceRef, InstanceWriter, NewInstance, NewValue, Notation, TextEdit};
pub use referrer_table::Referrer;
pub use referrers::Referrers;
pub use value::{Address, Data, Instance, Value, Values};
pub use word::{Scalar, Sorts};

use crate::base::bitset::BitSet;
use crate::base::text::Span;

pub struct Dataset<'t> {
    pub text: &'t str,
    pub notation: Notation,
    pub kinds: Vec<Kind>,
    /// The file is cut short, so that a record's absence proves nothing.
    pub is_partial: bool,
    /// Instances whose name a later record uses again, so that a reference to one may mean that record.
    pub ambiguous: HashSet<Id>,
    /// Names that are not in an instance's own text, such as that of the XML element around it. In the order of the instances.
    pub borrowed_names: Vec<(Id, u32)>,
    blocks: Vec<Block>,
    kind_ids: Vec<KindId>,
    /// For each run of `1 << PAGE_BITS` instances, the block of the first.
    pages: Vec<u32>,
}

const PAGE_BITS: usize = 8;

impl<'t> Dataset<'t> {
    pub fn new(text: &'t str, notation: Notation, kinds: Vec<Kind>, mut blocks: Vec<Block>) -> Self {
        blocks.retain(|block| block.len() > 0);
        let mut kind_ids = Vec::with_capacity(blocks.iter().map(Block::len).sum());
        let mut pages = Vec::new();
        blocks
            .par_iter_mut()
            .for_each(|block| block.kind_bits = block.kinds.iter().fold(0, |bits, kind| bits | kind.bit()));
        for (block, number) in blocks.iter_mut().zip(0..) {
            (block.number, block.first) = (number, kind_ids.len() as u32);
            kind_ids.extend_from_slice(&std::mem::take(&mut block.kinds));
            pages.resize(kind_ids.len().div_ceil(1 << PAGE_BITS), number);
        }
        let (ambiguous, borrowed_names) = Default::default();
        Self { text, notation, kinds, is_partial: false, ambiguous, borrowed_names, blocks, kind_ids, pages }
    }

    /// A copy that reads its values from another text, which must start with the one that was read. With an empty text
    /// the copy borrows nothing, and can be kept until it is copied onto the right one again.
    pub fn copy_onto<'u>(&self, text: &'u str) -> Dataset<'u> {
        Dataset {
            text,
            notation: self.notation,
            kinds: self.kinds.clone(),
            is_partial: self.is_partial,
            ambiguous: self.ambiguous.clone(),
            borrowed_names: self.borrowed_names.clone(),
            blocks: self.blocks.clone(),
            kind_ids: self.kind_ids.clone(),
            pages: self.pages.clone(),
        }
    }

    pub fn len(&self) -> usize {
        self.kind_ids.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.len() as u32).map(Id)
    }

    /// All instances, in runs that threads can take. The runs do not depend on the number of threads.
    pub fn runs(&self) -> impl IndexedParallelIterator<Item = impl Iterator<Item = Id>> {
        self.blocks.par_iter().with_max_len(1).map(|block| (block.first..block.first + block.len() as u32).map(Id))
    }

    fn kinds_in(&self, block: &Block) -> &[KindId] {
        &self.kind_ids[block.first as usize..][..block.len()]
    }

    /// The kinds that pass a test, as a set of [`KindId::index`].
    pub fn kinds_where(&self, test: impl Fn(&Kind) -> bool) -> BitSet {
        self.kinds.iter().enumerate().filter(|(_, kind)| test(kind)).map(|(index, _)| index).collect()
    }

    #[inline]
    pub fn kind_id(&self, id: Id) -> KindId {
        self.kind_ids[id.index()]
    }

    #[inline]
    pub fn kind(&self, id: Id) -> &Kind {
        &self.kinds[self.kind_id(id).index()]
    }

    #[inline(always)]
    fn block_of(&self, id: Id) -> &Block {
        let mut number = self.pages[id.index() >> PAGE_BITS] as usize;
        loop {
            let block = &self.blocks[number];
            if block.has(id) {
                return block;
            }
            number += 1;
        }
    }

    /// Where the record starts in the text. This, and not the index, tells which of two records is the later.
    #[inline]
    pub fn start(&self, id: Id) -> u32 {
        let block = self.block_of(id);
        block.starts[(id.0 - block.first) as usize]
    }

    /// Where a finding about the record as a whole is placed.
    pub fn head(&self, id: Id) -> Span {
        (self.notation.record_head)(self.text, self.start(id) as usize)
    }

    pub fn entity_name_span(&self, id: Id) -> Span {
        (self.notation.entity_name)(self.text, self.start(id) as usize)
    }

    pub fn name(&self, id: Id) -> Option<String> {
        let start = self.borrowed_name(id).unwrap_or_else(|| self.start(id));
        (self.notation.instance_name)(self.text, start as usize)
    }

    /// Where the name stands that an instance has from another.
    pub fn borrowed_name(&self, id: Id) -> Option<u32> {
        let index = self.borrowed_names.binary_search_by_key(&id, |(named, _)| *named).ok()?;
        Some(self.borrowed_names[index].1)
    }

    /// `Person #7`, for messages.
    pub fn describe(&self, id: Id) -> String {
        let entity = self.kind(id).name();
        self.name(id).map_or_else(|| entity.to_owned(), |name| [entity, " ", &name].concat())
    }

    /// Marks records whose values cannot be told apart, once that has been reported.
    pub fn mark_broken(&mut self, ids: impl IntoIterator<Item = Id>) {
        let mut twins: HashMap<KindId, KindId> = HashMap::default();
        for id in ids {
            if self.kind(id).is_broken {
                continue;
            }
            let sound = self.kind_id(id);
            let twin = *twins.entry(sound).or_insert_with(|| {
                let twin = Kind { is_broken: true, ..self.kinds[sound.index()].clone() };
                let is_same = |kind: &Kind| kind.is_broken && kind.spelling == twin.spelling;
                let index = self.kinds.iter().position(is_same).unwrap_or_else(|| {
                    self.kinds.push(twin);
                    self.kinds.len() - 1
                });
                KindId(index as u16)
            });
            let number = self.block_of(id).number as usize;
            self.blocks[number].kind_bits |= twin.bit();
            self.kind_ids[id.index()] = twin;
        }
    }
}
