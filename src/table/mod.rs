//! Tables: records as the rows of a CSV file or a workbook.
//!
//! A table is one more spelling of template calls. Its rows are written out as a text of calls, which is checked and
//! expanded like any other, and each finding on that text is then moved to the cell that it came from. Only what a call
//! could not show is found here: an absent column, an empty cell, a date or a number that cannot be read.
//!
//! | File | Job |
//! | --- | --- |
//! | [`definition`], [`load`] | Which columns make which calls, from the `.table.toml` files |
//! | [`settings`] | The zone, the order of dates, and a supplier's own headers |
//! | [`encoding`] | A text read again, in the encoding that the settings name |
//! | [`time`], [`joined_times`], [`number`], [`duration`] | Dates, numbers and lengths of time as people write them |
//! | [`guess`] | What the columns of an unknown log may mean |
//! | [`selection`], [`pattern`] | Which rows of a log are records, and the texts that are built for them |
//! | [`header`], [`find`] | Which table a sheet holds, and in which columns |
//! | [`cells`], [`columns`] | The texts and places of its cells, and what is wrong with its header |
//! | [`plain`], [`classes`] | Tables that hold no records: registers, and lists of classes |
//! | [`stray_rows`] | Records that stand above the header |
//! | [`conventions`], [`values`], [`dates`], [`rows`], [`delimiters`] | What its cells mean, and what is wrong with them |
//! | [`calls`], [`placing`] | From rows to calls, and from findings on calls back to cells |

mod calls;
mod cells;
mod classes;
mod columns;
mod conventions;
mod dates;
pub mod definition;
mod delimiters;
mod duration;
mod encoding;
mod find;
mod guess;
mod header;
mod joined_times;
mod load;
mod number;
mod pattern;
mod placing;
mod plain;
mod rows;
mod selection;
pub mod settings;
mod stray_rows;
pub mod time;
mod values;
pub mod write;

pub use calls::TableCalls;
pub use cells::{as_seen, escaped_for_csv, is_error_value};
pub use classes::library_of;
pub use find::{FoundTable, LISTS_SHEET, has_table_name, opens_as_other_form, sheets_passed_over};
pub use guess::Guess;
#[cfg(test)]
pub use load::BUNDLED;
pub use load::{Tables, is_definition};
pub use pattern::Pattern;
pub use placing::{CellPlacer, Reported};
pub use plain::PlainTable;
pub use selection::RowsLeftOut;
