//! The checks. Each reads a data set and gives findings; none knows the file's form or the report's format.

pub mod calls;
pub mod class_repairs;
mod class_wording;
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
