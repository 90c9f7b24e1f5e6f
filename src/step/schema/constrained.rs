//! Which types ask more of a value than its structure.

use super::types::{DefinedType, Type, TypeId, Underlying};
use crate::base::bitset::BitSet;

/// The defined types whose values must pass a rule, or a bound that is an expression.
#[derive(Debug)]
pub struct Constrained(BitSet);

impl Constrained {
    pub(super) fn new(types: &[DefinedType]) -> Self {
        let mut constrained = Self(BitSet::default());
        loop {
            let is_constrained = |ty: &DefinedType| {
                let below = match &ty.underlying {
                    Underlying::Plain(plain) => constrained.covers(plain),
                    Underlying::Select(select) => {
                        select.types.iter().chain(&select.selects).any(|it| constrained.has(*it))
                    }
                    Underlying::Enumeration(_) => false,
                };
                below || !ty.rules.is_empty()
            };
            let is_new = |index: &usize| !constrained.0.contains(*index) && is_constrained(&types[*index]);
            let new: BitSet = (0..types.len()).filter(is_new).collect();
            if new.is_empty() {
                return constrained;
            }
            constrained.0.union_with(&new);
        }
    }

    pub fn has(&self, ty: TypeId) -> bool {
        self.0.contains(ty.0 as usize)
    }

    pub fn covers(&self, ty: &Type) -> bool {
        match ty {
            Type::Defined(defined) => self.has(*defined),
            Type::String(width) | Type::Binary(width) => width.is_computed(),
            Type::Aggregate(aggregate) => aggregate.bounds.is_computed() || self.covers(&aggregate.member),
            _ => false,
        }
    }
}
