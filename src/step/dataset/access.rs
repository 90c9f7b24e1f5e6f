//! Gets at the instances and values of a data set.

use rayon::prelude::*;

use super::value::{Address, Instance, Value, Values};
use super::{Dataset, Id};
use crate::base::bitset::BitSet;
use crate::step::schema::{AttrId, EntityId};

impl<'t> Dataset<'t> {
    /// The same runs, for a pass that reads the instances of some kinds.
    pub fn runs_of<'s, 'k>(
        &'s self,
        kinds: &'k BitSet,
    ) -> impl IndexedParallelIterator<Item = impl Iterator<Item = Instance<'s>> + use<'s, 'k, 't>> + use<'s, 'k, 't>
    {
        let wanted = kinds.folded();
        self.blocks.par_iter().with_max_len(1).map(move |block| {
            let present = if block.kind_bits & wanted == 0 { &[] } else { self.kinds_in(block) };
            let records =
                present.iter().zip(block.bounds.windows(2)).zip(block.first..block.first + block.len() as u32);
            records.filter(|((kind, _), _)| kinds.contains(kind.index())).map(move |((&kind_id, bounds), id)| {
                Instance { id: Id(id), kind_id, values: Values::between(self, block, bounds[0], bounds[1]) }
            })
        })
    }

    /// The sound instances of an entity and its subtypes.
    pub fn instances_of(&self, entity: EntityId) -> Vec<Id> {
        let kinds = self.kinds_where(|kind| kind.is_a(entity));
        if kinds.is_empty() {
            return Vec::new();
        }
        self.runs_of(&kinds).map(|run| run.map(|instance| instance.id).collect()).collect::<Vec<Vec<Id>>>().concat()
    }

    #[inline(always)]
    pub fn instance(&self, id: Id) -> Instance<'_> {
        Instance { id, kind_id: self.kind_id(id), values: self.values(id) }
    }

    #[inline(always)]
    pub fn values(&self, id: Id) -> Values<'_> {
        let block = self.block_of(id);
        let index = (id.0 - block.first) as usize;
        let end = block.bounds[index + 1];
        Values::between(self, block, block.bounds[index], end)
    }

    /// An attribute's value, if the instance is sound and has that attribute.
    #[inline(always)]
    pub fn get(&self, id: Id, attr: AttrId) -> Option<Value<'_>> {
        self.instance(id).get(attr)
    }

    /// Whether [`Value::start`] is quick for this record's values.
    pub fn keeps_places(&self, id: Id) -> bool {
        let values = self.values(id);
        values.block.kept_place(values.next).is_some()
    }

    /// Marks a value whose fault has been reported.
    pub fn spoil(&mut self, address: Address) {
        let block = self.blocks.get_mut(address.block as usize);
        if let Some(word) = block.and_then(|block| block.words.get_mut(address.position as usize)) {
            *word = word.spoiled();
        }
    }
}
