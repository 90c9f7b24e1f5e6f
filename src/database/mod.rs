//! The tables of an export as a SQLite database in memory, and the queries that may be asked of it.
//!
//! A [`Database`] is filled, and then either written out or turned into a confined one, which only answers queries.

mod clock;
mod file;
mod query;
mod tables;

pub use file::{is_as_written, is_database};
pub use query::{Answer, Confined, QueryError};
pub use tables::Database;
