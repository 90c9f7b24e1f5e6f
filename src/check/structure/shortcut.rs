//! Tells at a glance that a value of one of the common sorts is sound.

use crate::base::bitset::BitSet;
use crate::step::dataset::{Data, Dataset, Instance, KindId, Scalar, Sorts, Value};
use crate::step::schema::model::{Domain, Extent, Type};
use crate::step::schema::{Schema, Slot};

/// One thread's shortcuts. Those of a kind are made when its first record is met.
pub struct Shortcuts<'a> {
    dataset: &'a Dataset<'a>,
    schema: &'a Schema,
    by_kind: Vec<Option<Vec<Shortcut<'a>>>>,
}

impl<'a> Shortcuts<'a> {
    pub fn new(dataset: &'a Dataset<'a>, schema: &'a Schema) -> Self {
        Self { dataset, schema, by_kind: dataset.kinds.iter().map(|_| None).collect() }
    }

    /// One for each slot, unless the kind is broken.
    #[inline(always)]
    pub fn of(&mut self, kind: KindId) -> &mut [Shortcut<'a>] {
        self.by_kind[kind.index()].get_or_insert_with(|| Shortcut::all(self.dataset, self.schema, kind))
    }

    /// Whether the record has as many values as it has slots, and each is plainly sound.
    #[inline(always)]
    pub fn accept(&mut self, Instance { kind_id, mut values, .. }: Instance<'_>) -> bool {
        let dataset = self.dataset;
        for shortcut in self.of(kind_id) {
            if !values.next().is_some_and(|value| shortcut.accepts(dataset, value)) {
                return false;
            }
        }
        values.next().is_none()
    }
}

pub struct Shortcut<'s> {
    /// The values that are sound whatever they hold.
    sorts: Sorts,
    /// It takes an aggregate, which may have one member. That is how nearly all assignments hold their item.
    is_aggregate: bool,
    /// Of the value, or of that member.
    domain: Option<Domain<'s>>,
    /// The kinds that are known to be in the domain.
    admitted: BitSet,
}

impl<'s> Shortcut<'s> {
    #[cold]
    fn all(dataset: &Dataset<'_>, schema: &'s Schema, kind: KindId) -> Vec<Self> {
        let slots = dataset.kinds[kind.index()].sound_layout().map_or(&[][..], |layout| &layout.slots);
        slots.iter().map(|slot| Self::new(schema, slot)).collect()
    }

    fn new(schema: &'s Schema, slot: &Slot) -> Self {
        let is_derived = schema.is_derived(slot);
        let unset = if !is_derived && schema.is_optional(slot) { Sorts::UNSET } else { Sorts::default() };
        let none = Self { sorts: unset, is_aggregate: false, domain: None, admitted: BitSet::default() };
        let (&[only], false) = (&slot.declarations[..], is_derived) else { return none };
        let scalar = match schema.domain(&schema[only].ty) {
            // A narrowed attribute is written by another type than this, which only a reference does not show.
            Domain::Plain(Type::String(_) | Type::Integer | Type::Real | Type::Number) | Domain::Enumeration(_)
                if only != slot.attr
                    && !matches!(schema.domain(&schema[slot.attr].ty), Domain::Plain(Type::String(_))) =>
            {
                return none;
            }
            Domain::Plain(Type::String(width)) if *width == Extent::default() => Scalar::String,
            Domain::Plain(Type::Integer) => Scalar::Integer,
            Domain::Plain(Type::Real | Type::Number) => Scalar::Real,
            Domain::Plain(Type::Aggregate(aggregate)) if super::members::allows(aggregate, 1) => {
                return Self { is_aggregate: true, domain: Some(schema.domain(&aggregate.member)), ..none };
            }
            domain => return Self { domain: Some(domain), ..none },
        };
        Self { sorts: unset.with(Sorts::of(scalar)), ..none }
    }

    #[inline(always)]
    pub fn accepts(&mut self, dataset: &Dataset<'_>, value: Value<'_>) -> bool {
        if value.is_among(self.sorts) {
            return true;
        }
        match if self.is_aggregate { value.sole_member() } else { value.reference() } {
            Some(target) => {
                let kind = dataset.kind_id(target);
                self.admitted.contains(kind.index()) || self.admits(dataset, kind)
            }
            None => !self.is_aggregate && self.enumerates(value),
        }
    }

    #[cold]
    fn admits(&mut self, dataset: &Dataset<'_>, kind: KindId) -> bool {
        let target = dataset.kinds[kind.index()].sound_layout();
        self.domain.zip(target).is_some_and(|(domain, target)| domain.admits(target))
            && self.admitted.insert(kind.index())
    }

    #[inline(never)]
    fn enumerates(&self, value: Value<'_>) -> bool {
        let (Some(Domain::Enumeration(values)), Data::Enumeration(text)) = (self.domain, value.data()) else {
            return false;
        };
        values.iter().any(|known| known.eq_ignore_ascii_case(text))
    }
}
