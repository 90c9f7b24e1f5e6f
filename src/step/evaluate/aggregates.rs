//! Membership, union, difference and intersection, in time that grows with the sum of the sizes.

use std::rc::Rc;

use foldhash::HashMap;

use super::value::{Aggregate, Datum, Val};
use super::{EvalResult, Machine};
use crate::step::schema::model::AggregateKind;
use crate::step::schema::program::Logical;

/// What the right side of `+` or `-` stands for: its members, unless it is itself like a member of the left.
fn members_for<'v, 'a>(left: &Aggregate<'a>, right: &'v Val<'a>) -> &'v [Val<'a>] {
    let is_nested = |members: &[Val<'_>]| members.first().map(|it| matches!(it.datum, Datum::Aggregate(_)));
    match &right.datum {
        Datum::Aggregate(members) if (is_nested(left), is_nested(members)) != (Some(true), Some(false)) => members,
        _ => std::slice::from_ref(right),
    }
}

impl<'a> Machine<'a> {
    /// `IN`
    pub(super) fn contains(&mut self, members: &Aggregate<'a>, value: &Val<'a>) -> EvalResult<Logical> {
        if let Some(is_member) = members.looks_up(value) {
            return Ok(is_member.into());
        }
        let mut any = if value.exists() { Logical::False } else { Logical::Unknown };
        for member in members.iter() {
            any = any.max(self.same(value, member)?);
            if any == Logical::True {
                break;
            }
        }
        Ok(any)
    }

    /// Adds members, to a set only those that are new.
    pub(super) fn extend(&mut self, aggregate: &mut Aggregate<'a>, members: &[Val<'a>]) -> EvalResult<()> {
        self.spend(members.len())?;
        for member in members {
            if aggregate.kind != AggregateKind::Set || self.contains(aggregate, member)? != Logical::True {
                aggregate.push(member.clone())?;
            }
        }
        Ok(())
    }

    /// Gets at an aggregate to change it, which copies one that is shared.
    pub(super) fn unshare<'r>(&mut self, aggregate: &'r mut Rc<Aggregate<'a>>) -> EvalResult<&'r mut Aggregate<'a>> {
        if Rc::strong_count(aggregate) > 1 {
            self.spend(aggregate.len())?;
        }
        Ok(Rc::make_mut(aggregate))
    }

    pub(super) fn union(&mut self, left: Val<'a>, right: Val<'a>) -> EvalResult<Val<'a>> {
        let mut sum = match (left.datum, &right.datum) {
            (Datum::Aggregate(left), Datum::Aggregate(right))
                if left.kind == AggregateKind::Any && right.kind != AggregateKind::Any =>
            {
                let mut sum = Aggregate::empty(right.kind);
                self.extend(&mut sum, &left)?;
                Rc::new(sum)
            }
            (Datum::Aggregate(left), _) => left,
            (datum, Datum::Aggregate(right)) => Rc::new(Aggregate::new(right.kind, vec![Val { datum, ..left }])?),
            _ => return Ok(Val::default()),
        };
        let members = members_for(&sum, &right);
        let grown = self.unshare(&mut sum)?;
        self.extend(grown, members)?;
        Ok(Datum::Aggregate(sum).into())
    }

    pub(super) fn difference(&mut self, left: &Aggregate<'a>, right: &Val<'a>) -> EvalResult<Val<'a>> {
        Ok(Aggregate::new(left.kind, self.partition(left, members_for(left, right))?.1)?.into())
    }

    pub(super) fn intersection(&mut self, left: &Aggregate<'a>, right: &Aggregate<'a>) -> EvalResult<Val<'a>> {
        let (smaller, larger) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        if left.kind != AggregateKind::Set && right.kind != AggregateKind::Set {
            return Ok(Aggregate::new(AggregateKind::Bag, self.partition(smaller, larger)?.0)?.into());
        }
        let mut common = Aggregate::empty(AggregateKind::Set);
        self.spend(smaller.len())?;
        for member in smaller.iter() {
            if self.contains(larger, member)? == Logical::True {
                self.extend(&mut common, std::slice::from_ref(member))?;
            }
        }
        Ok(common.into())
    }

    /// The members of `left` that have a partner of their own in `right`, and the rest.
    pub(super) fn partition(
        &mut self,
        left: &[Val<'a>],
        right: &[Val<'a>],
    ) -> EvalResult<(Vec<Val<'a>>, Vec<Val<'a>>)> {
        self.spend(left.len() + right.len())?;
        let has_names = left.iter().chain(right).any(|member| matches!(member.datum, Datum::Name(_)));
        let bucket_of = |member: &Val<'_>| if has_names || right.len() <= 4 { 0 } else { member.fingerprint() };
        let mut free: HashMap<u64, Vec<&Val<'a>>> = HashMap::default();
        right.iter().for_each(|member| free.entry(bucket_of(member)).or_default().push(member));
        let (mut matched, mut rest) = (Vec::new(), Vec::new());
        'members: for member in left {
            if let Some(bucket) = free.get_mut(&bucket_of(member)) {
                for position in 0..bucket.len() {
                    if self.same(member, bucket[position])? == Logical::True {
                        bucket.swap_remove(position);
                        matched.push(member.clone());
                        continue 'members;
                    }
                }
            }
            rest.push(member.clone());
        }
        Ok((matched, rest))
    }
}
