//! The checks. Each reads a data set and gives findings; none knows the file's form or the report's format.

pub mod rules;
pub mod structure;
