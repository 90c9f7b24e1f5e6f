//! Tells at a glance that a value of one of the common sorts is sound.

use crate::bitset::BitSet;
use crate::dataset::{Data, Dataset, Scalar, Value};
use crate::schema::model::{Domain, Extent, Type};
use crate::schema::{Schema, Slot};

pub struct Shortcut<'s> {
    is_optional: bool,
    test: Test<'s>,
}

enum Test<'s> {
    Scalar(Scalar),
    /// The kinds that it may refer to.
    Reference(BitSet),
    /// An aggregate with one reference, which is how nearly all assignments hold their item.
    OneReference(BitSet),
    Enumeration(&'s [String]),
    None,
}

impl<'s> Shortcut<'s> {
    pub fn new(dataset: &Dataset<'_>, schema: &'s Schema, slot: &Slot) -> Self {
        let is_derived = schema.is_derived(slot);
        let kinds = |domain: Domain<'_>| {
            dataset.kinds_where(|kind| kind.sound_layout().is_some_and(|layout| domain.admits(layout)))
        };
        let test = match slot.declarations[..] {
            [only] if !is_derived => match schema.domain(&schema[only].ty) {
                Domain::Plain(Type::String(width)) if *width == Extent::default() => Test::Scalar(Scalar::String),
                Domain::Plain(Type::Integer) => Test::Scalar(Scalar::Integer),
                Domain::Plain(Type::Real | Type::Number) => Test::Scalar(Scalar::Real),
                Domain::Plain(Type::Aggregate(aggregate)) if super::members::allows(aggregate, 1) => {
                    Test::OneReference(kinds(schema.domain(&aggregate.member)))
                }
                Domain::Enumeration(values) => Test::Enumeration(values),
                domain => Test::Reference(kinds(domain)),
            },
            _ => Test::None,
        };
        Self { is_optional: !is_derived && schema.is_optional(slot), test }
    }

    #[inline(always)]
    pub fn accepts(&self, dataset: &Dataset<'_>, value: Value<'_>) -> bool {
        let refers_to = |value: Value<'_>, kinds: &BitSet| {
            value.reference().is_some_and(|target| kinds.contains(dataset.kind_id(target).index()))
        };
        let fits = match &self.test {
            Test::Scalar(scalar) => value.scalar() == Some(*scalar),
            Test::Reference(kinds) => refers_to(value, kinds),
            Test::OneReference(kinds) => {
                let mut members = value.members();
                value.reference().is_none()
                    && members.next().is_some_and(|member| refers_to(member, kinds))
                    && members.next().is_none()
            }
            Test::Enumeration(values) => {
                matches!(value.data(), Data::Enumeration(text) if values.iter().any(|it| it.eq_ignore_ascii_case(text)))
            }
            Test::None => false,
        };
        fits || (self.is_optional && value.is_unset())
    }
}
