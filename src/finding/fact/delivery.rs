//! The facts of the `delivery` family, and the other side of any finding that concerns two records.

use crate::finding::Code;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DeliveryFact {
    /// The record was accepted before. `additions` are the fields in which it now says more.
    Repeated {
        record: String,
        additions: Vec<String>,
    },
    /// `now` is absent where the record has lost the field. `others` are the further fields that differ.
    Changed {
        record: String,
        called: String,
        now: Option<String>,
        accepted: String,
        others: Vec<String>,
    },
    /// It has the revision of the accepted record, but only one of the two is withdrawn.
    WithdrawalChanged {
        record: String,
        is_withdrawn: bool,
    },
    /// It has a lower revision than the accepted record.
    Outdated {
        record: String,
        revision: u32,
        accepted: u32,
    },
    /// Each change is a field, its accepted value and its new one. A withdrawal has none.
    Corrected {
        record: String,
        revision: u32,
        is_withdrawn: bool,
        changes: Vec<[String; 3]>,
    },
    OutsidePeriod {
        record: String,
        day: String,
        period: String,
    },
}

/// The record that the subject of a finding is held against. It becomes a note of that finding.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Counterpart {
    FirstUse { record: String },
    Accepted,
    Reading { record: String, amount: String, time: String },
    Clash { record: String, value: Clashing },
}

/// What a record has that a rule over several records compares.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Clashing {
    Period {
        start: String,
        end: Option<String>,
    },
    /// The identifier comes first, and then its owners.
    Key(Vec<String>),
}

impl DeliveryFact {
    pub fn code(&self) -> Code {
        match self {
            Self::Repeated { .. } | Self::Outdated { .. } => Code::Repeated,
            Self::Changed { .. } | Self::WithdrawalChanged { .. } => Code::Changed,
            Self::Corrected { .. } => Code::Corrected,
            Self::OutsidePeriod { .. } => Code::OutsidePeriod,
        }
    }
}

impl Counterpart {
    /// Returns the code of the finding that it belongs to.
    pub fn code(&self) -> Code {
        match self {
            Self::FirstUse { .. } => Code::DuplicateKey,
            Self::Accepted => Code::Repeated,
            Self::Reading { .. } => Code::UsageDecreases,
            Self::Clash { .. } => Code::PackConstraint,
        }
    }
}
