//! The value of a field.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::finding::quoted;
use crate::step::dataset::Id;
use crate::template::plan::TimeInterval;
use crate::template::recognize::{Identity, KeyHash};

/// Two numbers that differ by less than this share of their size are one. 78 minutes are not exactly 1.3 hours in binary.
const TOLERANCE: f64 = 1e-12;

#[derive(Debug, Clone)]
pub enum Value {
    Text(Arc<str>),
    Number(f64),
    Time(TimeInterval),
    Named(Arc<Named>),
    Class(Arc<Class>),
    Flag(bool),
}

/// A thing that records refer to, such as a product, a method or an organization.
#[derive(Debug)]
pub struct Named {
    /// The texts that it is known by, each after its rank. The first is the one to show. An anonymous thing has none.
    pub names: SmallVec<[(usize, Box<str>); 1]>,
    /// The owner of the identifier that is shown.
    pub owner: Option<Arc<Named>>,
    pub identity: Identity,
    /// In the data set that it was read from. A thing that a record gives only as texts has none.
    pub instance: Option<Id>,
    /// What the attributes of an anonymous thing say.
    pub content: Option<String>,
}

#[derive(Debug)]
pub struct Class {
    /// As its library spells it. A code is called by its own text.
    pub name: Box<str>,
    /// Equal for two classes that are equivalent.
    pub meaning: KeyHash,
    /// The instance that names it, in the data set that it was read from.
    pub instance: Id,
}

impl Named {
    pub fn name(&self) -> Option<&str> {
        self.names.first().map(|(_, name)| &**name)
    }

    /// A thing that has gained an identifier is still the same. So is one whose owner only one of the copies names.
    fn is_same_as(&self, other: &Self) -> bool {
        let shares_a_name = || self.names.iter().any(|(_, name)| other.names.iter().any(|(_, it)| it == name));
        if self.instance.is_none() || other.instance.is_none() {
            return shares_a_name();
        }
        let has_same_owner = || self.owner.as_ref().zip(other.owner.as_ref()).is_none_or(|(a, b)| a.is_same_as(b));
        self.identity.is_same_as(&other.identity)
            || self.name().is_some() && self.name() == other.name() && has_same_owner()
            || self.content.is_some() && self.content == other.content
    }
}

impl Value {
    /// The value as it is exported. An anonymous thing has no text.
    pub fn text(&self) -> Option<Cow<'_, str>> {
        Some(match self {
            Self::Text(text) => Cow::Borrowed(&**text),
            Self::Named(named) => named.name()?.into(),
            Self::Class(class) => Cow::Borrowed(&*class.name),
            Self::Number(number) => number.to_string().into(),
            Self::Time(time) => time.in_iso_form().into(),
            Self::Flag(flag) => flag.to_string().into(),
        })
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn time(&self) -> Option<TimeInterval> {
        if let Self::Time(time) = self { Some(*time) } else { None }
    }

    pub fn named(&self) -> Option<&Arc<Named>> {
        if let Self::Named(named) = self { Some(named) } else { None }
    }

    /// The value as a message gives it.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => quoted(text),
            Self::Named(named) => named.name().map_or_else(|| named.content.clone().unwrap_or_default(), quoted),
            Self::Time(time) => time.to_string(),
            Self::Class(_) | Self::Number(_) | Self::Flag(_) => self.text().unwrap_or_default().into_owned(),
        }
    }

    /// Whether a later copy of the record, which has the value `later`, still says this.
    pub fn is_kept_by(&self, later: &Self) -> bool {
        match (self, later) {
            (Self::Number(one), Self::Number(other)) => (one - other).abs() <= TOLERANCE * one.abs().max(other.abs()),
            // A day that has gained its time is still that day. Two times of day are compared as instants.
            (Self::Time(day), Self::Time(time)) if !day.has_time_of_day() => !day.differs_from(*time),
            // A table writes an end that has no time of day as 23:59 where the template needs a time.
            (Self::Time(time), Self::Time(day)) if !day.has_time_of_day() => time.is_last_minute_of(*day),
            (Self::Time(one), Self::Time(other)) => one.earliest() == other.earliest(),
            (Self::Named(one), Self::Named(other)) => one.is_same_as(other),
            (Self::Class(one), Self::Class(other)) => one.meaning == other.meaning || one.name == other.name,
            _ => self.text() == later.text(),
        }
    }
}
