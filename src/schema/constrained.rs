//! Which types ask more of a value than its structure.

use super::model::{Schema, Type, TypeId, Underlying};
use crate::util::bitset::BitSet;

/// The defined types whose values must pass a rule, or a bound that is an expression.
#[derive(Debug)]
pub struct Constrained(BitSet);

impl Constrained {
    fn new(schema: &Schema) -> Self {
        let mut constrained = Self(BitSet::default());
        loop {
            let is_constrained = |ty: &TypeId| {
                let below = match &schema[*ty].underlying {
                    Underlying::Plain(plain) => constrained.covers(plain),
                    Underlying::Select(select) => {
                        select.types.iter().chain(&select.selects).any(|it| constrained.has(*it))
                    }
                    Underlying::Enumeration(_) => false,
                };
                below || !schema[*ty].rules.is_empty()
            };
            let new: BitSet = schema
                .types()
                .filter(|ty| !constrained.has(*ty))
                .filter(is_constrained)
                .map(|ty| ty.0 as usize)
                .collect();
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

impl Schema {
    pub fn constrained(&self) -> &Constrained {
        self.constrained.get_or_init(|| Constrained::new(self))
    }
}
