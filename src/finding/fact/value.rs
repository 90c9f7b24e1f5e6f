//! The facts of the `value` family: values that cannot be true.

use crate::finding::Code;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ValueFact {
    /// `noun` is `day` or `time`, and `range` is what the calendar allows for the part that is at fault.
    ImpossibleDate {
        noun: &'static str,
        written: String,
        range: String,
    },
    /// An impossible date, once the one record that has it is known.
    ImpossibleDateOf {
        record: String,
        role: DateRole,
        is_day: bool,
        written: String,
        range: String,
    },
    EndBeforeStart {
        record: String,
        start: String,
        end: String,
    },
    /// A running total is lower than an earlier reading, or else higher than a later one.
    TotalOutOfLine {
        record: String,
        called: String,
        amount: String,
        time: String,
        is_lower: bool,
    },
}

/// What a date is to its record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DateRole {
    Start,
    End,
    Parameter(String),
    Other,
}

impl ValueFact {
    pub fn code(&self) -> Code {
        match self {
            Self::ImpossibleDate { .. } | Self::ImpossibleDateOf { .. } => Code::ImpossibleDate,
            Self::EndBeforeStart { .. } => Code::EndBeforeStart,
            Self::TotalOutOfLine { .. } => Code::UsageDecreases,
        }
    }
}
