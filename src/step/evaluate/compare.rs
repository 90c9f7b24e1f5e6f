//! Ordering, and the two kinds of equality: of values (`=`), and of instances (`:=:`).

use std::cmp::Ordering;
use std::rc::Rc;

use super::value::{Aggregate, Datum, Val, is_equal_simple};
use super::{EvalResult, Machine};
use crate::step::schema::model::Domain;
use crate::step::schema::program::Logical;
use crate::step::schema::syntax::Comparison;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    Value,
    Instance,
}

/// Comparing this many bytes of a string counts as one step.
const BYTES_PER_STEP: usize = 64;

impl Comparison {
    #[inline]
    fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }
    }
}

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn compare(&mut self, comparison: Comparison, left: &Val<'a>, right: &Val<'a>) -> EvalResult<Logical> {
        match (&left.datum, &right.datum) {
            (Datum::Integer(left), Datum::Integer(right)) => Ok(comparison.accepts(left.cmp(right)).into()),
            _ => self.compare_any(comparison, left, right),
        }
    }

    /// Values that have no order between them, as a text and a number in one select, compare as unknown.
    fn compare_any(&mut self, comparison: Comparison, left: &Val<'a>, right: &Val<'a>) -> EvalResult<Logical> {
        let ordering = match (comparison, &left.datum, &right.datum) {
            (Comparison::Equal, ..) => return self.equal(left, right),
            (Comparison::NotEqual, ..) => return Ok(!self.equal(left, right)?),
            (Comparison::LessOrEqual, Datum::Aggregate(part), Datum::Aggregate(whole))
            | (Comparison::GreaterOrEqual, Datum::Aggregate(whole), Datum::Aggregate(part)) => {
                return Ok(self.partition(part, whole)?.1.is_empty().into());
            }
            (_, Datum::Logical(left), Datum::Logical(right)) => Some(left.cmp(right)),
            (_, Datum::String(left), Datum::String(right)) | (_, Datum::Binary(left), Datum::Binary(right)) => {
                self.spend(left.len().min(right.len()) / BYTES_PER_STEP)?;
                Some(left.cmp(right))
            }
            (_, Datum::Enumeration(one), Datum::Enumeration(other)) => [left.ty, right.ty].iter().find_map(|ty| {
                let Domain::Enumeration(items) = self.schema.domain_of((*ty)?) else { return None };
                let place = |item: &str| items.iter().position(|known| known.eq_ignore_ascii_case(item));
                Some(place(one)?.cmp(&place(other)?))
            }),
            _ if left.is_within_rounding(right) => Some(Ordering::Equal),
            _ => left.number().zip(right.number()).and_then(|(left, right)| left.partial_cmp(&right)),
        };
        Ok(ordering.map_or(Logical::Unknown, |ordering| comparison.accepts(ordering).into()))
    }

    pub(super) fn equal(&mut self, left: &Val<'a>, right: &Val<'a>) -> EvalResult<Logical> {
        if !self.presumed_equal.is_empty() {
            self.presumed_equal = Default::default();
        }
        self.equals(Equality::Value, left, right)
    }

    pub fn same(&mut self, left: &Val<'a>, right: &Val<'a>) -> EvalResult<Logical> {
        self.equals(Equality::Instance, left, right)
    }

    fn equals(&mut self, equality: Equality, left: &Val<'a>, right: &Val<'a>) -> EvalResult<Logical> {
        self.spend(1)?;
        match (&left.datum, &right.datum) {
            (Datum::Indeterminate, _) | (_, Datum::Indeterminate) => Ok(Logical::Unknown),
            _ if equality == Equality::Instance && left.is_other_choice(right) => Ok(Logical::False),
            (Datum::Aggregate(left), Datum::Aggregate(right)) if left.len() != right.len() => Ok(Logical::False),
            (Datum::Aggregate(left), Datum::Aggregate(right)) => {
                self.deeper(|machine| machine.aggregates_equal(equality, left, right))
            }
            (Datum::Built(left), Datum::Built(right)) if Rc::ptr_eq(left, right) => Ok(Logical::True),
            (Datum::Instance(left), Datum::Instance(right)) if left == right => Ok(Logical::True),
            (Datum::Instance(_) | Datum::Built(_), Datum::Instance(_) | Datum::Built(_)) => match equality {
                Equality::Instance => Ok(Logical::False),
                Equality::Value => self.deeper(|machine| machine.instances_equal(left, right)),
            },
            (Datum::String(text) | Datum::Binary(text), _) => {
                self.spend(text.len() / BYTES_PER_STEP).map(|()| is_equal_simple(left, right).into())
            }
            _ if equality == Equality::Value && left.is_within_rounding(right) => Ok(Logical::True),
            _ => Ok(is_equal_simple(left, right).into()),
        }
    }

    fn all_equal<'v>(
        &mut self,
        equality: Equality,
        pairs: impl Iterator<Item = (&'v Val<'a>, &'v Val<'a>)>,
    ) -> EvalResult<Logical>
    where
        'a: 'v,
    {
        let mut all = Logical::True;
        for (left, right) in pairs {
            all = all.min(self.equals(equality, left, right)?);
            if all == Logical::False {
                break;
            }
        }
        Ok(all)
    }

    fn aggregates_equal(
        &mut self,
        equality: Equality,
        left: &Aggregate<'a>,
        right: &Aggregate<'a>,
    ) -> EvalResult<Logical> {
        let in_order = self.all_equal(equality, left.iter().zip(right.iter()))?;
        if in_order == Logical::True || !(left.is_unordered() || right.is_unordered()) {
            return Ok(in_order);
        }
        if self.partition(left, right)?.1.is_empty() {
            return Ok(Logical::True);
        }
        let (mut unmatched, mut all): (Vec<&Val<'a>>, _) = (right.iter().collect(), Logical::True);
        for member in left.iter() {
            let (mut best, mut partner) = (Logical::False, 0);
            for (position, other) in unmatched.iter().enumerate() {
                (best, partner) = (best, partner).max((self.equals(equality, member, other)?, position));
                if best == Logical::True {
                    break;
                }
            }
            all = all.min(best);
            if all == Logical::False {
                break;
            }
            unmatched.swap_remove(partner);
        }
        Ok(all)
    }

    /// Two instances that lead back to themselves are equal if nothing on the way tells them apart.
    fn instances_equal(&mut self, left: &Val<'a>, right: &Val<'a>) -> EvalResult<Logical> {
        let pair = left.instance().zip(right.instance());
        if pair.is_some_and(|pair| !self.presumed_equal.insert(pair)) {
            return Ok(Logical::True);
        }
        let (left, right) = (self.copy(left)?, self.copy(right)?);
        let mut all = Logical::False;
        if left.profile.layout.entity_ids().eq(right.profile.layout.entity_ids()) {
            let stored = left.profile.layout.slots.iter().filter(|slot| !self.schema.is_derived(slot));
            let values: Vec<_> = stored.map(|slot| (left.get(slot.attr), right.get(slot.attr))).collect();
            all = self.all_equal(Equality::Value, values.iter().map(|(left, right)| (left, right)))?;
        }
        if let Some(pair) = pair.filter(|_| all != Logical::True) {
            self.presumed_equal.remove(&pair);
        }
        Ok(all)
    }
}
