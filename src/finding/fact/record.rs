//! The facts of the `template` family that concern the records of a data set.
//!
//! `record` is a record as a person names it, and `called` is what its template calls the parameter in question.

use crate::finding::Code;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RecordFact {
    /// The part is there, and its value is not. `literal` is the text to replace, where it can be shown on one line.
    NoValue {
        record: String,
        called: String,
        absence: Absence,
        literal: Option<String>,
    },
    /// `holder` is the instance that should have the part, which starts with an instance of `entity`.
    NoPart {
        record: String,
        called: String,
        holder: String,
        entity: String,
        classes: Option<String>,
        lack: Lack,
    },
    NoStartOrEnd {
        record: String,
    },
    NoZone {
        record: String,
    },
    /// A class has no name. `part` is what it is the class of, unless that is the record itself.
    NoClassName {
        record: String,
        part: Option<String>,
        classes: Option<String>,
    },
    /// The template reaches one instance in two ways, and the data does not.
    NoLink {
        record: String,
        from: String,
        to: String,
        attribute: String,
    },
    InvalidValue {
        record: String,
        called: String,
        fault: BadValue,
    },
    SeveralParts {
        record: String,
        called: String,
    },
    TwoValues {
        record: String,
        called: String,
        first: String,
        later: String,
    },
    TwoDates {
        record: String,
        called: String,
        first: String,
        later: String,
    },
    TwoClasses {
        record: String,
        called: String,
        first: String,
        later: String,
    },
    /// `key` is the value that two records share, and `later` tells the second record from the first.
    DuplicateKey {
        key: String,
        called: String,
        later: String,
    },
    /// `first` is the name of the instance that says the same.
    Redundant {
        record: String,
        first: Option<String>,
    },
    /// An instance looks like a record, and is not checked as one.
    NearMiss {
        record: String,
        reason: NearMiss,
    },
    /// The record has no part without a class, so a part in another role is read in its place.
    PartInOtherRole {
        record: String,
        called: String,
        entity: String,
    },
    /// The template allows the entities of `written` here, and the schema only `allowed`.
    SchemaConflict {
        record: String,
        called: String,
        written: Vec<String>,
        allowed: String,
    },
    /// The help is that of the template's author.
    Discouraged {
        record: String,
        entity: String,
        help: String,
    },
    /// A rule is written on a template of another model. `kind` is the kind of record on which it would hold.
    RuleNotApplied {
        rule: String,
        written_on: String,
        template: String,
        kind: Option<String>,
    },
    NoInstances,
    NoBusinessRecord,
}

/// How a value is absent.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Absence {
    /// The text says that the value is unknown.
    Unknown(String),
    /// The text stands for no value.
    Blank(String),
    Unset {
        attribute: String,
    },
}

/// What is missing of a part.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Lack {
    CodeSystem {
        code: String,
        instance: String,
    },
    ClassOfRecord {
        attribute: String,
    },
    /// `shared_entity` names the instance without a class, where the part only refers to that instance.
    ClassOfPart {
        part: String,
        shared_entity: Option<String>,
    },
    /// No instance refers to the holder by this attribute.
    Referrer {
        attribute: String,
    },
    /// The holder refers to nothing by this attribute, or to an instance of the entity `found`.
    Target {
        attribute: String,
        found: Option<String>,
        is_excluded: bool,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum BadValue {
    /// The value is of the type `found`, where a number of the type `due` is wanted.
    NoNumber { found: String, due: String },
    /// `choices` are spelt as the file would have them.
    NoChoice { written: String, choices: Vec<String> },
    /// `proper` is the time in the right form, where it could be read.
    TimeForm { written: String, proper: Option<String>, has_zone: bool },
}

/// Why an instance is not the record that it looks like.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NearMiss {
    UnclassifiedPart {
        holder: String,
        has_other_class: bool,
        marker: String,
    },
    /// `evidence` is the class of the part that makes it look like such a record.
    NoMarker {
        marker: String,
        evidence: String,
    },
    /// `keyword` is the entity that is due, as the file would have it.
    Supertype {
        entity: String,
        due: String,
        keyword: String,
    },
}

impl NearMiss {
    /// Opens the help of a near miss, since the instance may be something else.
    pub const CONDITION: &str = "if it is one, ";
}

impl RecordFact {
    pub fn code(&self) -> Code {
        match self {
            Self::NoStartOrEnd { .. } => Code::MissingParameter,
            Self::NoZone { .. } => Code::AssumedUtc,
            Self::NoValue { .. } | Self::NoPart { .. } | Self::NoClassName { .. } | Self::NoLink { .. } => {
                Code::MissingParameter
            }
            Self::InvalidValue { .. }
            | Self::SeveralParts { .. }
            | Self::TwoValues { .. }
            | Self::TwoDates { .. }
            | Self::TwoClasses { .. } => Code::InvalidValue,
            Self::DuplicateKey { .. } => Code::DuplicateKey,
            Self::Redundant { .. } => Code::RedundantInstance,
            Self::NearMiss { .. } | Self::PartInOtherRole { .. } => Code::NearMiss,
            Self::SchemaConflict { .. } => Code::SchemaConflict,
            Self::Discouraged { .. } => Code::Discouraged,
            Self::RuleNotApplied { .. } => Code::NotApplied,
            Self::NoInstances | Self::NoBusinessRecord => Code::NoRecords,
        }
    }
}
