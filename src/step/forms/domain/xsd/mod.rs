//! Reads the XML schema of a domain model, and gives its facts in the form that the bundled models have.

mod facts;
mod simple_types;
mod tree;

#[cfg(test)]
pub use facts::declaration;
pub use facts::facts;
pub use tree::{Node, XSD};
