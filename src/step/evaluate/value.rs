//! The values that rules compute with.

use std::cell::OnceCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::halt::{EvalResult, Halt};
use super::profile::Profile;
use crate::base::limits;
use crate::step::dataset::Id;
use crate::step::schema::AttrId;
use crate::step::schema::model::{AggregateKind, TypeId};
use crate::step::schema::program::{Logical, without_prefix};

#[derive(Clone, Default)]
pub struct Val<'a> {
    pub datum: Datum<'a>,
    /// The defined type that it is of, for `TYPEOF`.
    pub ty: Option<TypeId>,
    /// It comes from a select, where its type is part of what it is: `WIDTH(3.)` is not the same as `HEIGHT(3.)`.
    pub is_selected: bool,
    /// It is a real that a calculation gave, so its last digits may be off.
    pub is_rounded: bool,
}

#[derive(Clone, Default)]
pub enum Datum<'a> {
    #[default]
    Indeterminate,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    Enumeration(&'a str),
    Instance(Id),
    String(Text<'a>),
    /// The bits, as `0` and `1`.
    Binary(Text<'a>),
    /// A string from `TYPEOF` or `ROLESOF`, without its schema. It equals that name under any schema's.
    Name(Text<'a>),
    Built(Rc<Built<'a>>),
    Aggregate(Rc<Aggregate<'a>>),
}

#[derive(Clone)]
pub enum Text<'a> {
    Borrowed(&'a str),
    Shared(Rc<String>),
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self::Shared(Rc::new(text))
    }
}

/// An instance that a rule has constructed, or its own copy of one that it has changed.
#[derive(Clone)]
pub struct Built<'a> {
    pub profile: Rc<Profile>,
    values: Vec<(AttrId, Val<'a>)>,
    depth: usize,
}

#[derive(Clone)]
pub struct Aggregate<'a> {
    pub kind: AggregateKind,
    /// As declared. An array's first index is the lower.
    pub bounds: (Option<i64>, Option<i64>),
    members: Vec<Val<'a>>,
    depth: usize,
    /// The position of the first of each group of same members. There is none if a hash cannot find them.
    index: OnceCell<Option<HashTable<usize>>>,
}

impl<'a> From<Datum<'a>> for Val<'a> {
    #[inline]
    fn from(datum: Datum<'a>) -> Self {
        Self { datum, ty: None, is_selected: false, is_rounded: false }
    }
}

impl From<Logical> for Val<'_> {
    #[inline]
    fn from(logical: Logical) -> Self {
        Datum::Logical(logical).into()
    }
}

impl From<Id> for Val<'_> {
    #[inline]
    fn from(id: Id) -> Self {
        Datum::Instance(id).into()
    }
}

impl From<Option<i64>> for Val<'_> {
    #[inline]
    fn from(number: Option<i64>) -> Self {
        number.map_or(Datum::Indeterminate, Datum::Integer).into()
    }
}

impl<'a> From<Aggregate<'a>> for Val<'a> {
    fn from(aggregate: Aggregate<'a>) -> Self {
        Datum::Aggregate(Rc::new(aggregate)).into()
    }
}

impl<'a> From<Built<'a>> for Val<'a> {
    fn from(built: Built<'a>) -> Self {
        Datum::Built(Rc::new(built)).into()
    }
}

impl<'a> Val<'a> {
    #[inline]
    pub fn exists(&self) -> bool {
        !matches!(self.datum, Datum::Indeterminate)
    }

    #[inline]
    pub fn number(&self) -> Option<f64> {
        match self.datum {
            Datum::Integer(number) => Some(number as f64),
            Datum::Real(number) => Some(number),
            _ => None,
        }
    }

    /// Nothing for an indeterminate value.
    pub fn integer(&self) -> EvalResult<Option<i64>> {
        match self.datum {
            Datum::Indeterminate => Ok(None),
            Datum::Integer(number) => Ok(Some(number)),
            Datum::Real(number) if number.fract() == 0.0 => Ok(Some(number as i64)),
            _ => Err(Halt::Failed(&"it needs a whole number, and gets something else")),
        }
    }

    /// Nothing for an indeterminate value.
    pub fn aggregate(&self) -> EvalResult<Option<&Aggregate<'a>>> {
        match &self.datum {
            Datum::Indeterminate => Ok(None),
            Datum::Aggregate(aggregate) => Ok(Some(aggregate)),
            _ => Err(Halt::Failed(&"it needs an aggregate, and gets a single value")),
        }
    }

    pub fn instance(&self) -> Option<Id> {
        if let Datum::Instance(id) = self.datum { Some(id) } else { None }
    }

    /// Whether two values were selected as different types.
    #[inline]
    pub fn is_other_choice(&self, other: &Self) -> bool {
        self.is_selected && other.is_selected && self.ty != other.ty
    }

    /// Whether two numbers differ by no more than rounding explains. Those that stand in a file compare exactly.
    pub fn is_within_rounding(&self, other: &Self) -> bool {
        const UNITS_IN_THE_LAST_PLACE: f64 = 8.0;
        let is_near = |(one, other): (f64, f64)| {
            (one - other).abs() <= UNITS_IN_THE_LAST_PLACE * f64::EPSILON * one.abs().max(other.abs())
        };
        (self.is_rounded || other.is_rounded) && self.number().zip(other.number()).is_some_and(is_near)
    }

    fn is_same(&self, other: &Self) -> bool {
        is_equal_simple(self, other) && !self.is_other_choice(other)
    }

    /// The depth of a value that holds this one. Bounding it bounds all recursion over values, their drop included.
    fn enclosed_depth(&self) -> EvalResult<usize> {
        let depth = match &self.datum {
            Datum::Built(built) => built.depth,
            Datum::Aggregate(aggregate) => aggregate.depth,
            _ => 0,
        };
        if depth < limits::NESTING { Ok(depth + 1) } else { Err(Halt::TooDeep) }
    }

    /// Equal for values that are the same, unless one is a [`Datum::Name`]. It looks no deeper than the members.
    pub fn fingerprint(&self) -> u64 {
        match &self.datum {
            Datum::Aggregate(aggregate) => aggregate.members.iter().map(Self::own_hash).fold(0, u64::wrapping_add),
            _ => self.own_hash(),
        }
    }

    fn own_hash(&self) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        match &self.datum {
            Datum::Logical(logical) => logical.hash(&mut hasher),
            // Adding zero makes -0.0 the same as 0.0.
            Datum::Integer(_) | Datum::Real(_) => self.number().map(|it| (it + 0.0).to_bits()).hash(&mut hasher),
            Datum::Enumeration(item) => item.bytes().for_each(|byte| hasher.write_u8(byte.to_ascii_lowercase())),
            Datum::Instance(id) => id.hash(&mut hasher),
            Datum::String(text) | Datum::Binary(text) => text.hash(&mut hasher),
            Datum::Aggregate(aggregate) => aggregate.len().hash(&mut hasher),
            Datum::Indeterminate | Datum::Name(_) | Datum::Built(_) => {}
        }
        hasher.finish()
    }

    pub fn is_findable_by_hash(&self) -> bool {
        !matches!(self.datum, Datum::Indeterminate | Datum::Name(_) | Datum::Built(_) | Datum::Aggregate(_))
    }
}

impl<'a> Built<'a> {
    pub fn new(profile: Rc<Profile>) -> Self {
        Self { profile, values: Vec::new(), depth: 0 }
    }

    pub fn entity_name(&self) -> &str {
        &self.profile.layout.name
    }

    pub fn values(&self) -> &[(AttrId, Val<'a>)] {
        &self.values
    }

    pub fn get(&self, root: AttrId) -> Val<'a> {
        self.values.iter().find(|(attr, _)| *attr == root).map(|(_, value)| value.clone()).unwrap_or_default()
    }

    pub fn take(&mut self, root: AttrId) -> Val<'a> {
        let position = self.values.iter().position(|(attr, _)| *attr == root);
        position.map(|position| self.values.swap_remove(position).1).unwrap_or_default()
    }

    pub fn set(&mut self, root: AttrId, value: Val<'a>) -> EvalResult<()> {
        self.depth = self.depth.max(value.enclosed_depth()?);
        self.take(root);
        self.values.push((root, value));
        Ok(())
    }
}

impl<'a> Deref for Aggregate<'a> {
    type Target = [Val<'a>];

    #[inline]
    fn deref(&self) -> &[Val<'a>] {
        &self.members
    }
}

impl<'a> Aggregate<'a> {
    /// Up to this many members are searched one by one.
    const FEW: usize = 16;

    pub fn empty(kind: AggregateKind) -> Self {
        Self { kind, bounds: (None, None), members: Vec::new(), depth: 0, index: OnceCell::new() }
    }

    pub fn new(kind: AggregateKind, members: Vec<Val<'a>>) -> EvalResult<Self> {
        let depth = members.iter().try_fold(0, |depth, member| member.enclosed_depth().map(|it| it.max(depth)))?;
        Ok(Self { members, depth, ..Self::empty(kind) })
    }

    pub fn first_index(&self) -> i64 {
        self.bounds.0.filter(|_| self.kind == AggregateKind::Array).unwrap_or(1)
    }

    pub fn position(&self, index: i64) -> Option<usize> {
        usize::try_from(index.checked_sub(self.first_index())?).ok()
    }

    pub fn is_unordered(&self) -> bool {
        matches!(self.kind, AggregateKind::Set | AggregateKind::Bag)
    }

    pub fn push(&mut self, member: Val<'a>) -> EvalResult<()> {
        self.depth = self.depth.max(member.enclosed_depth()?);
        self.members.push(member);
        if let Some(index) = self.index.get_mut() {
            *index = index.take().and_then(|index| Self::indexed(index, &self.members, self.members.len() - 1));
        }
        Ok(())
    }

    /// Takes a member out to change it, which must end in [`Self::put`]. A position past the end makes room.
    pub fn take(&mut self, position: usize) -> Val<'a> {
        self.index.take();
        if self.members.len() <= position {
            self.members.resize(position + 1, Val::default());
        }
        std::mem::take(&mut self.members[position])
    }

    pub fn put(&mut self, position: usize, member: Val<'a>) -> EvalResult<()> {
        self.depth = self.depth.max(member.enclosed_depth()?);
        self.members[position] = member;
        Ok(())
    }

    fn indexed(mut index: HashTable<usize>, members: &[Val<'_>], position: usize) -> Option<HashTable<usize>> {
        let member = Some(&members[position]).filter(|member| member.is_findable_by_hash())?;
        let is_same = |other: &usize| member.is_same(&members[*other]);
        index.entry(member.own_hash(), is_same, |other| members[*other].own_hash()).or_insert(position);
        Some(index)
    }

    /// Whether a value is a member, if that can be told without a search.
    pub fn looks_up(&self, value: &Val<'a>) -> Option<bool> {
        if self.len() <= Self::FEW || !value.is_findable_by_hash() {
            return None;
        }
        let build = || (0..self.len()).try_fold(HashTable::new(), |index, at| Self::indexed(index, &self.members, at));
        let index = self.index.get_or_init(build).as_ref()?;
        let is_same = |position: &usize| value.is_same(&self.members[*position]);
        Some(index.find(value.own_hash(), is_same).is_some())
    }
}

/// For values that hold no others, and instances of the data set.
#[inline]
pub fn is_equal_simple(left: &Val<'_>, right: &Val<'_>) -> bool {
    match (&left.datum, &right.datum) {
        (Datum::Instance(left), Datum::Instance(right)) => left == right,
        (Datum::Integer(left), Datum::Integer(right)) => left == right,
        (Datum::Logical(left), Datum::Logical(right)) => left == right,
        (Datum::Enumeration(left), Datum::Enumeration(right)) => left.eq_ignore_ascii_case(right),
        (Datum::String(left), Datum::String(right)) | (Datum::Binary(left), Datum::Binary(right)) => **left == **right,
        (Datum::Name(left), Datum::Name(right)) => **left == **right,
        (Datum::Name(name), Datum::String(text)) | (Datum::String(text), Datum::Name(name)) => {
            name.eq_ignore_ascii_case(without_prefix(text)) || name.eq_ignore_ascii_case(text)
        }
        _ => left.number().is_some_and(|number| Some(number) == right.number()),
    }
}
