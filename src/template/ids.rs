//! The indices of templates, parameters and nodes. Each has its own type, so that none can be taken for another.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident($width:ty)) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($width);

        impl From<usize> for $name {
            #[inline]
            fn from(index: usize) -> Self {
                Self(index as $width)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(id: $name) -> Self {
                id.0 as usize
            }
        }

        impl $name {
            #[inline]
            pub fn index(self) -> usize {
                self.into()
            }
        }
    };
}

index_type! {
    /// A template, among those of the catalog.
    TemplateId(u16)
}
index_type! {
    /// A parameter, among those of its template.
    ParameterId(u32)
}
index_type! {
    /// A node, among those of its plan. The limit on a path's statements keeps it within 16 bits.
    NodeId(u16)
}

pub const MOST_TEMPLATES: usize = u16::MAX as usize;
pub const MOST_PARAMETERS: usize = u128::BITS as usize;

/// Some parameters of one template, a bit for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct ParameterSet(u128);

impl ParameterSet {
    #[inline]
    pub fn of(parameter: ParameterId) -> Self {
        Self(1 << parameter.0)
    }

    #[inline]
    pub fn contains(self, parameter: ParameterId) -> bool {
        self.0 >> parameter.0 & 1 == 1
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn insert(&mut self, parameter: ParameterId) {
        *self = self.union(Self::of(parameter));
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// In the order of their declaration.
    pub fn iter(self) -> impl Iterator<Item = ParameterId> + Clone {
        let without_lowest = |rest: &u128| Some(rest & rest.wrapping_sub(1));
        let rests = std::iter::successors(Some(self.0), without_lowest);
        rests.take_while(|rest| *rest != 0).map(|rest| ParameterId(rest.trailing_zeros()))
    }
}

impl FromIterator<ParameterId> for ParameterSet {
    fn from_iter<I: IntoIterator<Item = ParameterId>>(parameters: I) -> Self {
        parameters.into_iter().map(Self::of).fold(Self::default(), Self::union)
    }
}
