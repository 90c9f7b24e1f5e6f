//! What each code means. `plcs explain`, the SARIF rules, the HTML report and `docs/codes.md` all say this.

mod delivery;
mod rdl;
mod schema;
mod syntax;
mod table;
mod template;
mod text;
mod value;

use super::Code;
use text::Explanation;

impl Code {
    pub(crate) fn explanation(self) -> Explanation {
        match self {
            Self::InvalidSyntax => syntax::INVALID_SYNTAX,
            Self::DuplicateId => syntax::DUPLICATE_ID,
            Self::Nonconforming => syntax::NONCONFORMING,
            Self::UnknownSchema => schema::UNKNOWN_SCHEMA,
            Self::UnknownEntity => schema::UNKNOWN_ENTITY,
            Self::Abstract => schema::ABSTRACT,
            Self::AttributeCount => schema::ATTRIBUTE_COUNT,
            Self::MissingValue => schema::MISSING_VALUE,
            Self::WrongType => schema::WRONG_TYPE,
            Self::DanglingReference => schema::DANGLING_REFERENCE,
            Self::Aggregate => schema::AGGREGATE,
            Self::Inverse => schema::INVERSE,
            Self::Constraint => schema::CONSTRAINT,
            Self::Unique => schema::UNIQUE,
            Self::NotChecked => schema::NOT_CHECKED,
            Self::UnknownLibrary => rdl::UNKNOWN_LIBRARY,
            Self::UnknownClass => rdl::UNKNOWN_CLASS,
            Self::NotASubclass => rdl::NOT_A_SUBCLASS,
            Self::WrongEntity => rdl::WRONG_ENTITY,
            Self::Deprecated => rdl::DEPRECATED,
            Self::Spelling => rdl::SPELLING,
            Self::MissingParameter => template::MISSING_PARAMETER,
            Self::DuplicateKey => template::DUPLICATE_KEY,
            Self::UnknownTemplate => template::UNKNOWN_TEMPLATE,
            Self::UnknownParameter => template::UNKNOWN_PARAMETER,
            Self::InvalidValue => template::INVALID_VALUE,
            Self::UnresolvedReference => template::UNRESOLVED_REFERENCE,
            Self::RedundantInstance => template::REDUNDANT_INSTANCE,
            Self::SchemaConflict => template::SCHEMA_CONFLICT,
            Self::Discouraged => template::DISCOURAGED,
            Self::AssumedUtc => template::ASSUMED_UTC,
            Self::NotApplied => template::NOT_APPLIED,
            Self::NearMiss => template::NEAR_MISS,
            Self::NoRecords => template::NO_RECORDS,
            Self::PackConstraint => template::PACK_CONSTRAINT,
            Self::StrayRow => table::STRAY_ROW,
            Self::UnusedSection => table::UNUSED_SECTION,
            Self::UnusedColumn => table::UNUSED_COLUMN,
            Self::Assumed => table::ASSUMED,
            Self::Repeated => delivery::REPEATED,
            Self::Corrected => delivery::CORRECTED,
            Self::OutsidePeriod => delivery::OUTSIDE_PERIOD,
            Self::Changed => delivery::CHANGED,
            Self::ImpossibleDate => value::IMPOSSIBLE_DATE,
            Self::EndBeforeStart => value::END_BEFORE_START,
            Self::UsageDecreases => value::USAGE_DECREASES,
        }
    }
}
