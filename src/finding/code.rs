//! The codes of findings.

use std::fmt;

use crate::util::suggest;

/// How much a finding weighs. An error fails the check.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Worth a look; the check still passes.
    Warning,
    /// The check fails.
    Error,
}

impl Severity {
    /// `error` or `warning`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a finding.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Code {
            /// Every code, by family.
            pub const ALL: &'static [Self] = &[$(Self::$variant,)*];

            /// The name in reports and options, such as `rdl/not-a-subclass`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn default_severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    InvalidSyntax "syntax/invalid" Error,
    DuplicateId "syntax/duplicate-id" Error,
    Nonconforming "syntax/nonconforming" Warning,
    UnknownSchema "schema/unknown-schema" Error,
    UnknownEntity "schema/unknown-entity" Error,
    Abstract "schema/abstract" Error,
    AttributeCount "schema/attribute-count" Error,
    MissingValue "schema/missing-value" Error,
    WrongType "schema/wrong-type" Error,
    DanglingReference "schema/dangling-reference" Error,
    Aggregate "schema/aggregate" Error,
    Inverse "schema/inverse" Error,
    Constraint "schema/constraint" Error,
    Unique "schema/unique" Error,
    NotChecked "schema/not-checked" Error,
    UnknownLibrary "rdl/unknown-library" Error,
    UnknownClass "rdl/unknown-class" Error,
    NotASubclass "rdl/not-a-subclass" Error,
    WrongEntity "rdl/wrong-entity" Warning,
    Deprecated "rdl/deprecated" Warning,
    Spelling "rdl/spelling" Warning,
    MissingParameter "template/missing-parameter" Error,
    DuplicateKey "template/duplicate-key" Error,
    UnknownTemplate "template/unknown-template" Error,
    UnknownParameter "template/unknown-parameter" Error,
    InvalidValue "template/invalid-value" Error,
    UnresolvedReference "template/unresolved-reference" Warning,
    RedundantInstance "template/redundant-instance" Warning,
    SchemaConflict "template/schema-conflict" Warning,
    Discouraged "template/discouraged" Warning,
    AssumedUtc "template/assumed-utc" Warning,
    ImpossibleDate "value/impossible-date" Error,
    EndBeforeStart "value/end-before-start" Error,
    UsageDecreases "value/usage-decreases" Warning,
}

impl Code {
    /// The code of this name, such as `rdl/not-a-subclass`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// The code that was probably meant, also by a name without its family, or with another.
    pub(crate) fn nearest(written: &str) -> Option<Self> {
        let without_family = |name| str::split_once(name, '/').map_or(name, |(_, rest)| rest);
        let codes = || Self::ALL.iter().copied();
        suggest::nearest_by(without_family(written), codes(), |code| without_family(code.name()))
            .or_else(|| suggest::nearest_by(written, codes(), |code| code.name()))
    }

    pub(crate) fn family(self) -> &'static str {
        self.name().split('/').next().unwrap_or_default()
    }

    /// Whether an error of this code means that some checks did not run.
    pub(crate) fn leaves_unchecked(self) -> bool {
        matches!(
            self,
            Self::InvalidSyntax
                | Self::UnknownSchema
                | Self::UnknownEntity
                | Self::AttributeCount
                | Self::NotChecked
                | Self::UnknownLibrary
                | Self::UnknownTemplate
        )
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
