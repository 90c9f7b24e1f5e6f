//! Template definitions as they are written: the language of `rules/` and of rule packs.

pub mod argument;
mod bundled;
mod catalog;
mod lexer;
mod parser;
mod path;
mod resolve;
mod syntax;

pub use catalog::Catalog;
pub use syntax::{
    Call, Definition, Holder, InstanceSource, Manner, Marker, Model, Operand, Parameter, Statement, Strictness,
    TemplateKind, Type, Word,
};
