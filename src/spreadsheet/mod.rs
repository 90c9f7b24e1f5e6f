//! Writes tables: the records of a listing as rows, and rows as a workbook or as CSV.

mod rows;
mod seal;
mod workbook;

use std::io::{self, Write};

pub use rows::{FilledTable, Uncarried, fill};
#[cfg(feature = "cli")]
pub use seal::is_as_written;
pub use workbook::write_workbook;

use crate::table::definition::Kind;
use crate::table::escaped_for_csv;

/// With a byte-order mark where it matters, since Excel would otherwise take UTF-8 for its own code page.
pub fn write_csv(filled: &FilledTable<'_>, out: &mut dyn Write) -> io::Result<()> {
    // The crate would hide the kind of a failed write, by which a closed pipe is told from a full disk.
    let mut writer = csv::Writer::from_writer(Vec::new());
    let columns = filled.columns();
    writer.write_record(columns.iter().map(|(_, column)| &column.name))?;
    for row in &filled.rows {
        for (index, column) in &columns {
            let text = row[*index].as_deref().unwrap_or_default();
            writer.write_field(&*if column.kind == Kind::Number { text.into() } else { escaped_for_csv(text) })?;
        }
        writer.write_record(None::<&str>)?;
    }
    let bytes = writer.into_inner().map_err(|cause| cause.into_error())?;
    if !bytes.is_ascii() {
        out.write_all("\u{feff}".as_bytes())?;
    }
    out.write_all(&bytes)
}
