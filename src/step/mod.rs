//! ISO 10303 apart from PLCS: schemas, data sets, the evaluator of EXPRESS, and the forms that data is written in.

pub mod dataset;
pub mod evaluate;
pub mod forms;
pub mod schema;
