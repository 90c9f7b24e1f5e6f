//! Data models: entities, their attributes, their types and their rules.
//!
//! EXPRESS text and the compact form of the built-in model both parse to [`syntax::Declarations`], which
//! [`Schema::build`] resolves. Nothing here knows a data set.

mod build;
mod catalog;
mod combination;
pub mod compact;
mod compile;
mod constrained;
mod express;
mod layout;
pub mod model;
mod names;
pub mod program;
mod slots;
pub mod syntax;
mod types;

pub use catalog::{NO_VALUE, SchemaText, Schemas};
pub use combination::Conflict;
pub use constrained::Constrained;
pub use express::on_one_line;
#[cfg(test)]
pub use express::parse as parse_express;
pub use layout::{AttrId, Base, EntityId, Layout, Shape, Slot};
pub use model::Schema;
