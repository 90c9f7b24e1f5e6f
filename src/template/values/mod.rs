//! Follows value paths, such as `items.id(Serial_identification_code)`, from a match to its values.
//!
//! Rules and the fields of records are both written with these paths. [`reader`] follows one step by step, [`parts`]
//! finds what is assigned to an instance, and [`rows`] keeps the parameters of one part together.

mod parts;
mod reader;
mod rows;
mod value;

pub use reader::Reader;
pub use rows::{Row, Rows, is_too_many, rows};
pub use value::{Found, Incomplete, Place, Value, Values};
