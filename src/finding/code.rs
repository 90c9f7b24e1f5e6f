//! The codes of findings.

use std::fmt;

use crate::base::suggest;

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
    ($($variant:ident = $number:literal, $name:literal $severity:ident;)*) => {
        /// The kind of a finding.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`")] $variant = $number,)*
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

// A program can cast a code to its number, so a new code takes the next free one, wherever it is listed.
codes! {
    InvalidSyntax = 0, "syntax/invalid" Error;
    DuplicateId = 1, "syntax/duplicate-id" Error;
    Nonconforming = 2, "syntax/nonconforming" Warning;
    UnknownSchema = 3, "schema/unknown-schema" Error;
    UnknownEntity = 4, "schema/unknown-entity" Error;
    Abstract = 5, "schema/abstract" Error;
    AttributeCount = 6, "schema/attribute-count" Error;
    MissingValue = 7, "schema/missing-value" Error;
    WrongType = 8, "schema/wrong-type" Error;
    DanglingReference = 9, "schema/dangling-reference" Error;
    Aggregate = 10, "schema/aggregate" Error;
    Inverse = 11, "schema/inverse" Error;
    Constraint = 12, "schema/constraint" Error;
    Unique = 13, "schema/unique" Error;
    NotChecked = 14, "schema/not-checked" Error;
    UnknownLibrary = 15, "rdl/unknown-library" Error;
    UnknownClass = 16, "rdl/unknown-class" Error;
    NotASubclass = 17, "rdl/not-a-subclass" Error;
    WrongEntity = 18, "rdl/wrong-entity" Warning;
    Deprecated = 19, "rdl/deprecated" Warning;
    Spelling = 20, "rdl/spelling" Warning;
    MissingParameter = 21, "template/missing-parameter" Error;
    DuplicateKey = 22, "template/duplicate-key" Error;
    UnknownTemplate = 23, "template/unknown-template" Error;
    UnknownParameter = 24, "template/unknown-parameter" Error;
    InvalidValue = 25, "template/invalid-value" Error;
    UnresolvedReference = 26, "template/unresolved-reference" Warning;
    RedundantInstance = 27, "template/redundant-instance" Warning;
    SchemaConflict = 28, "template/schema-conflict" Warning;
    Discouraged = 29, "template/discouraged" Warning;
    AssumedUtc = 30, "template/assumed-utc" Warning;
    NearMiss = 34, "template/near-miss" Warning;
    NoRecords = 35, "template/no-records" Warning;
    PackConstraint = 38, "template/constraint" Error;
    NotApplied = 42, "template/not-applied" Warning;
    StrayRow = 41, "table/stray-row" Error;
    UnusedSection = 43, "table/unused-section" Warning;
    UnusedColumn = 39, "table/unused-column" Warning;
    Assumed = 40, "table/assumed" Warning;
    Repeated = 36, "delivery/repeated" Warning;
    Changed = 37, "delivery/changed" Error;
    Corrected = 44, "delivery/corrected" Warning;
    OutsidePeriod = 45, "delivery/outside-period" Error;
    ImpossibleDate = 31, "value/impossible-date" Error;
    EndBeforeStart = 32, "value/end-before-start" Error;
    UsageDecreases = 33, "value/usage-decreases" Warning;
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

    /// Whether a finding of this code means that some checks did not run.
    pub(crate) fn leaves_unchecked(self) -> bool {
        matches!(
            self,
            Self::InvalidSyntax
                | Self::UnknownSchema
                | Self::UnknownEntity
                | Self::AttributeCount
                | Self::NotChecked
                | Self::UnknownLibrary
                | Self::NotApplied
                | Self::UnknownTemplate
                | Self::UnresolvedReference
                | Self::NearMiss
                | Self::StrayRow
        )
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
