//! Writes tables: the records of a listing as rows, and rows as a workbook or as CSV.

mod calls;
mod demands;
mod rows;
mod seal;
mod workbook;

use std::borrow::Cow;
use std::io::{self, Write};

pub use rows::{FilledTable, Uncarried, as_cell, fill, holds};
#[cfg(feature = "cli")]
pub use seal::is_as_written;
pub use workbook::{LAST_ROW, finish_workbook, new_workbook, write_workbook};

use crate::table::escaped_for_csv;

pub enum CsvCell<'a> {
    /// A number or a date, which is written as it is.
    Plain(Cow<'a, str>),
    /// A file's text, which a spreadsheet must not take for a formula.
    Text(Cow<'a, str>),
}

pub fn write_csv(filled: &FilledTable<'_>, out: &mut dyn Write) -> io::Result<()> {
    let columns = filled.csv_columns();
    let rows = filled.rows.iter().map(|row| {
        columns.iter().map(|(index, column)| {
            let text = row[*index].as_deref().unwrap_or_default().into();
            if column.kind.is_number() { CsvCell::Plain(text) } else { CsvCell::Text(text) }
        })
    });
    write_csv_rows(columns.iter().map(|(_, column)| column.name.as_str()), rows, out)
}

/// With a byte-order mark where it matters, since Excel would otherwise take UTF-8 for its own code page.
pub fn write_csv_rows<'a>(
    header: impl Iterator<Item = &'a str>,
    rows: impl Iterator<Item = impl Iterator<Item = CsvCell<'a>>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    // The crate would hide the kind of a failed write, by which a closed pipe is told from a full disk.
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header.map(|name| escaped_for_csv(name).into_owned()))?;
    for row in rows {
        for cell in row {
            match cell {
                CsvCell::Plain(text) => writer.write_field(&*text)?,
                CsvCell::Text(text) => writer.write_field(&*escaped_for_csv(&as_cell(&text)))?,
            }
        }
        writer.write_record(None::<&str>)?;
    }
    let bytes = writer.into_inner().map_err(|cause| cause.into_error())?;
    if !bytes.is_ascii() {
        out.write_all("\u{feff}".as_bytes())?;
    }
    out.write_all(&bytes)
}
