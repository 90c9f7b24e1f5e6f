//! Holds keys and series across the files of a delivery, and against those that were accepted before.
//!
//! No file stays in memory for this. Each leaves its `Comparables`: hashes and readings, with no text. `relations`
//! finds the pairs of records that bear on each other. The files that hold those are then analysed once more, so that
//! `describe` can word each side, and `resent` tells a record that is repeated from one that has changed or
//! is corrected. `replacement` finds the records that a higher revision takes out of every rule.

mod describe;
mod export;
mod relations;
mod replacement;
mod resent;
mod rows;
mod standing;
pub mod summary;

pub use describe::{Description, describe};
pub use export::{ColumnType, ExportCell, ExportTable};
pub use relations::{DeliveredFile, Mention, Relation, Relations, relations};
pub use resent::judge_resent;
pub use rows::{RowOnRecord, place};
pub use standing::{RecordCopy, RecordFile, Standing};
