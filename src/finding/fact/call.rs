//! The facts of the `template` family that concern one call.

use crate::finding::Code;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CallFact {
    /// `meant` is a template of a similar name, and `hint` is what the catalogue says of the name.
    UnknownTemplate {
        name: String,
        meant: Option<String>,
        hint: Option<String>,
    },
    TemplateOfPlcslib {
        name: String,
    },
    /// `is_given` says that the call already has the parameter that was meant.
    UnknownParameter {
        template: String,
        name: String,
        meant: Option<String>,
        is_given: bool,
    },
    RepeatedArgument {
        call: CallName,
        parameter: String,
    },
    /// `parameters` are all that the missing part needs.
    NoArgument {
        call: CallName,
        called: String,
        parameters: Vec<String>,
    },
    /// The argument stands for no value, where a real one is needed.
    Placeholder {
        call: CallName,
        called: String,
        parameter: String,
        written: String,
    },
    InvalidArgument {
        call: CallName,
        parameter: String,
        written: String,
        expected: String,
        meant: Option<Setting>,
    },
    /// `sense` and `hours` are the names of the parameters of the zone.
    NoTimeZone {
        call: CallName,
        sense: String,
        hours: String,
    },
    OffsetWithoutSense {
        call: CallName,
        sense: String,
    },
    SenseWithoutOffset {
        call: CallName,
        hours: String,
    },
    UnknownLabel {
        call: CallName,
        parameter: String,
        reference: String,
    },
    UnknownInstance {
        call: CallName,
        parameter: String,
        reference: String,
        has_base: bool,
    },
    /// `wanted` is known only where the reference leads to [something else](UnsuitedReference::Other).
    UnsuitedReference {
        call: CallName,
        parameter: String,
        fault: UnsuitedReference,
        wanted: Option<Wanted>,
    },
}

/// A call goes by the record that it makes, or else by its template.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CallName {
    Record(String),
    Template(String),
}

/// An argument that would mend a call.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    pub parameter: String,
    pub value: String,
    /// The value as a call has it, in its quotes.
    pub literal: String,
    /// The call has another value for the parameter.
    pub is_given: bool,
}

/// Why a reference does not suit its parameter.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum UnsuitedReference {
    Malformed {
        written: String,
    },
    Several {
        written: String,
    },
    /// `offered` are the references to the parts that the call does make.
    NoSuchPart {
        written: String,
        offered: Vec<String>,
    },
    /// `found` is the noun or the entity of what the reference leads to.
    Other {
        written: String,
        found: Option<String>,
    },
    /// The labelled call would make a suitable part if it had these parameters. The flag marks one that takes a reference.
    LeftOut {
        label: String,
        part: String,
        parameters: Vec<(String, bool)>,
    },
}

/// What a parameter may refer to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wanted {
    pub entities: Vec<String>,
    /// The noun and the name of a template that makes such an instance.
    pub maker: Option<(String, String)>,
}

impl CallFact {
    pub fn code(&self) -> Code {
        match self {
            Self::UnknownTemplate { .. } | Self::TemplateOfPlcslib { .. } => Code::UnknownTemplate,
            Self::UnknownParameter { .. } => Code::UnknownParameter,
            Self::RepeatedArgument { .. } | Self::InvalidArgument { .. } | Self::UnsuitedReference { .. } => {
                Code::InvalidValue
            }
            Self::NoArgument { .. }
            | Self::Placeholder { .. }
            | Self::OffsetWithoutSense { .. }
            | Self::SenseWithoutOffset { .. } => Code::MissingParameter,
            Self::NoTimeZone { .. } => Code::AssumedUtc,
            Self::UnknownLabel { .. } | Self::UnknownInstance { .. } => Code::UnresolvedReference,
        }
    }
}
