//! The checks. Each reads a data set and gives findings; none knows the file's form or the report's format.

pub mod calls;
mod class_findings;
pub mod class_repairs;
pub mod classes;
pub mod dates;
pub mod emptiness;
pub mod encoding;
pub mod engine;
pub mod express;
pub mod records;
mod repairs;
pub mod structure;
pub mod users;
