//! Checks PLCS (ISO 10303-239) data against its schema, its reference data and its templates.

#![allow(dead_code, unused_imports)]

mod bitset;

mod dataset;

mod engine;

mod error;

mod finding;

mod limits;

mod rdl;

mod read;

mod schema;

mod source;

mod suggest;

pub use error::Error;
pub use finding::{Code, Severity};
pub use source::Location;
