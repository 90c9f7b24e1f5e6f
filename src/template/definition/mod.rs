//! Template definitions as they are written: the language of `rules/` and of rule packs.

pub mod argument;
mod bundled;
mod catalog;
mod kinds;
mod lexer;
mod parser;
mod path;
mod query;
mod register;
mod resolve;
pub mod rule;
mod rule_parser;
mod search;
mod syntax;
mod word;

pub use bundled::Profile;
pub use catalog::Catalog;
pub use kinds::{FIELDS, FieldId, FieldSet, FieldType, RecordKind, hours_in};
pub use query::QueryRule;
pub use register::{Register, RegisterColumn};
pub use rule_parser::UNITS;
pub use syntax::{
    Call, Definition, FieldClause, Holder, InstanceSource, Manner, Marker, Model, Operand, Parameter, Statement,
    Strictness, TemplateKind, Type,
};
pub use word::Word;
