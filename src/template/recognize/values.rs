//! Judges one simple value of an instance against what a template asks of it.

use crate::step::dataset::{Data, Value};
use crate::template::definition::argument::{NULL, is_sent};
use crate::template::plan::TimeInterval;
use crate::template::plan::{AttributeRead, Expectation};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueState {
    Sound,
    /// `'/NULL'`, where that will do.
    Null,
    Absent,
    Invalid,
    /// Its fault is already reported.
    Faulty,
}

impl ValueState {
    #[inline]
    pub fn of(read: &AttributeRead, value: Option<Value<'_>>) -> Self {
        let Some(value) = value.filter(|value| !value.is_faulty()) else { return Self::Faulty };
        let Some(value) = value.members().next().filter(|value| !value.is_unset()) else { return Self::Absent };
        if read.expects == Expectation::Nothing {
            return Self::Sound;
        }
        let sound_if = |is_sound: bool| if is_sound { Self::Sound } else { Self::Invalid };
        match (&read.expects, value.data()) {
            (_, Data::Faulty) => Self::Faulty,
            (_, Data::Typed(_, inner)) if inner.is_faulty() => Self::Faulty,
            (Expectation::Text, Data::String(NULL)) => Self::Null,
            (Expectation::Text | Expectation::KnownText, Data::String(text)) if text == NULL || !is_sent(text) => {
                Self::Absent
            }
            (Expectation::DateTime, Data::String(text)) => {
                sound_if(TimeInterval::is_in_utc_form(text) && TimeInterval::parse(text).is_some())
            }
            (Expectation::Number(due), Data::Typed(name, _)) => sound_if(name.eq_ignore_ascii_case(due)),
            (Expectation::OneOf(values), Data::Enumeration(text)) => {
                sound_if(values.iter().any(|due| due.eq_ignore_ascii_case(text)))
            }
            _ => Self::Sound,
        }
    }
}

/// Whether a value rules its instance out, where a path fixes another. A faulty one does not.
pub fn differs_from(value: Value<'_>, fixed: &str) -> bool {
    let is_equal = |member: Value<'_>| match member.untyped().data() {
        Data::String(text) => text == fixed,
        Data::Enumeration(text) => text.eq_ignore_ascii_case(fixed),
        Data::Integer(text) | Data::Real(text) => text.parse::<f64>().ok() == fixed.parse().ok(),
        _ => false,
    };
    !value.is_faulty() && !value.members().any(is_equal)
}
