//! Writes out the tables of `plcs export`.

mod json;
mod workbook;

use std::borrow::Cow;
use std::io::{self, Write};

use crate::base::error::Error;
use crate::base::suggest;
use crate::delivery::{ExportCell, ExportTable};
use crate::finding::one_of;
use crate::table::write::{CsvCell, write_csv_rows};

/// The form of an export.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ExportFormat {
    /// An object with a list for each kind
    Json,
    /// One kind, which --table names
    Csv,
    /// A workbook with a sheet for each kind
    Xlsx,
}

impl ExportFormat {
    /// The endings of a file's name that choose a format.
    pub(crate) const ENDINGS: &[(&str, Self)] = &[("json", Self::Json), ("csv", Self::Csv), ("xlsx", Self::Xlsx)];

    /// The tables to write. A CSV file holds one: the table that is named, or else the only one that has records.
    pub(crate) fn choose<'a>(
        self,
        mut all: Vec<ExportTable<'a>>,
        named: Option<&str>,
    ) -> Result<Vec<ExportTable<'a>>, Error> {
        let names: Vec<&str> = all.iter().map(|table| table.name).collect();
        let filled: Vec<&str> = all.iter().filter(|table| !table.records.is_empty()).map(|table| table.name).collect();
        let wanted = match (named, &filled[..]) {
            (Some(name), _) if names.contains(&name) => name,
            (Some(name), _) => {
                let meant = suggest::nearest(name, names.iter().copied()).map(|meant| format!("did you mean {meant}?"));
                let help = meant.unwrap_or_else(|| format!("write {}", one_of(&names)));
                return Err(Error::new(format!("there is no kind of record '{name}'")).with_help(help));
            }
            _ if self != Self::Csv => return Ok(all),
            (None, []) => names.first().copied().unwrap_or_default(),
            (None, [only]) => only,
            (None, several) => {
                let help = format!("give --table {}; or use --format xlsx for them all", one_of(several));
                return Err(Error::new("a CSV file holds one kind of record, and the data has several").with_help(help));
            }
        };
        all.retain(|table| table.name == wanted);
        Ok(all)
    }

    pub(crate) fn write(self, tables: &[ExportTable<'_>], out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Json => json::write(tables, out),
            Self::Csv => tables.iter().try_for_each(|table| write_csv(table, out)),
            Self::Xlsx => out.write_all(&workbook::write(tables).map_err(io::Error::other)?),
        }
    }
}

fn write_csv(table: &ExportTable<'_>, out: &mut dyn Write) -> io::Result<()> {
    let cell = |cell| match cell {
        ExportCell::Unknown => CsvCell::Plain(Cow::Borrowed("")),
        ExportCell::Text(text) => CsvCell::Text(text),
        ExportCell::Integer(number) => CsvCell::Plain(number.to_string().into()),
        ExportCell::Number(number) => CsvCell::Plain(number.to_string().into()),
        ExportCell::Time(time) => CsvCell::Plain(time.in_iso_form().into()),
        ExportCell::Flag(flag) => CsvCell::Plain(flag.to_string().into()),
    };
    let rows = table.rows(&table.records).map(|row| row.into_iter().map(cell));
    write_csv_rows(table.columns.iter().map(|column| column.name), rows, out)
}
