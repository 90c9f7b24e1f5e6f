//! The facts of the `rdl` family: a class or a library, held against the reference data.

use super::call::Setting;
use crate::finding::Code;

/// `dependent` is a record that cannot be checked without the class or the library.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ClassFact {
    /// `setting` is the argument that would name the right library in a call.
    UnknownClass {
        library: String,
        name: String,
        hint: ClassHint,
        setting: Option<Setting>,
        dependent: Option<String>,
    },
    Unnamed,
    UnknownLibrary {
        urn: String,
        meant: Option<String>,
        dependent: Option<String>,
    },
    /// A class's IRI is a bare name, or a library's URN is empty. `standard` is the URN of the standard library.
    NoLibrary {
        written: String,
        standard: &'static str,
        dependent: Option<String>,
    },
    /// One of ISO's classes is given by its label, which only its IRI is sure to keep.
    GivenByLabel {
        label: String,
        iri: String,
    },
    SpeltWithSpaces {
        written: String,
        proper: String,
    },
    Deprecated {
        library: String,
        name: String,
    },
    NotASubclass {
        record: String,
        role: ClassRole,
        name: String,
        parent: Option<String>,
        allowed: String,
        advice: ClassAdvice,
    },
    /// The class describes instances of `entities`, and is put on `item`.
    WrongEntity {
        name: String,
        item: String,
        entities: Vec<String>,
    },
}

/// What an unknown class may have been meant to be.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ClassHint {
    Nothing,
    /// Another library has a class of this name.
    Elsewhere {
        library: String,
    },
    /// The template allows only this class.
    Due {
        name: String,
    },
    /// The library is given where it is another one.
    Similar {
        name: String,
        library: Option<String>,
    },
    /// The library does not list every class of this branch.
    Unlisted {
        branch: String,
    },
}

/// What a class is to its record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ClassRole {
    Parameter(String),
    OfRecord,
    OfPart(String),
}

/// How to put the right class in the place of a wrong one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ClassAdvice {
    Set(Setting),
    Argument {
        parameter: String,
        choice: ClassChoice,
    },
    CodeSystem {
        code: String,
        choice: ClassChoice,
    },
    /// Other items share the classification, and may need its class.
    OwnClassification(ClassChoice),
    Reference(ClassChoice),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ClassChoice {
    Exactly(String),
    /// Any class under this one.
    Under(String),
    /// Any class that the template allows.
    Allowed,
}

impl ClassFact {
    pub fn code(&self) -> Code {
        match self {
            Self::UnknownClass { .. } | Self::Unnamed => Code::UnknownClass,
            Self::UnknownLibrary { .. } | Self::NoLibrary { .. } => Code::UnknownLibrary,
            Self::SpeltWithSpaces { .. } | Self::GivenByLabel { .. } => Code::Spelling,
            Self::Deprecated { .. } => Code::Deprecated,
            Self::NotASubclass { .. } => Code::NotASubclass,
            Self::WrongEntity { .. } => Code::WrongEntity,
        }
    }
}
