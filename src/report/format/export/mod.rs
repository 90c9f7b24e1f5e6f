//! Writes out the tables of `plcs export`.

mod json;
mod workbook;

use std::borrow::Cow;
use std::io::{self, Write};

use crate::base::error::Error;
use crate::base::suggest;
use crate::database::{Answer, Database};
use crate::delivery::{ColumnType, ExportCell, ExportTable};
use crate::finding::one_of;
use crate::table::write::{CsvCell, write_csv_rows};

/// The name of the one list, sheet or table that holds the answer to a query.
const ANSWER: &str = "answer";

/// A table as a CSV file or a workbook takes it.
struct Sheet<'a> {
    name: &'a str,
    columns: Vec<&'a str>,
    rows: Box<dyn Iterator<Item = Vec<ExportCell<'a>>> + 'a>,
}

impl<'a> Sheet<'a> {
    fn of_table(table: &'a ExportTable<'a>) -> Self {
        let columns = table.columns.iter().map(|column| column.name).collect();
        Self { name: table.name, columns, rows: Box::new(table.rows(&table.records)) }
    }

    fn of_answer(answer: &'a Answer) -> Self {
        let columns = answer.columns.iter().map(String::as_str).collect();
        Self { name: ANSWER, columns, rows: Box::new(answer.rows().map(|row| -> Vec<ExportCell<'a>> { row.to_vec() })) }
    }
}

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
    /// A SQLite database with a table for each kind
    Sqlite,
}

impl ExportFormat {
    /// The endings of a file's name that choose a format.
    pub(crate) const ENDINGS: &[(&str, Self)] = &[
        ("json", Self::Json),
        ("csv", Self::Csv),
        ("xlsx", Self::Xlsx),
        ("sqlite", Self::Sqlite),
        ("sqlite3", Self::Sqlite),
        ("db", Self::Sqlite),
    ];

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
            Self::Csv => tables.iter().try_for_each(|table| write_csv(Sheet::of_table(table), out)),
            Self::Xlsx => {
                out.write_all(&workbook::write(tables.iter().map(Sheet::of_table)).map_err(io::Error::other)?)
            }
            Self::Sqlite => Database::of(tables).map_err(io::Error::other)?.write(out),
        }
    }

    pub(crate) fn write_answer(self, answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Json => json::write_answer(answer, out),
            Self::Csv => write_csv(Sheet::of_answer(answer), out),
            Self::Xlsx => out.write_all(&workbook::write([Sheet::of_answer(answer)]).map_err(io::Error::other)?),
            Self::Sqlite => {
                let columns: Vec<_> = answer.columns.iter().map(|name| (name.as_str(), ColumnType::Any)).collect();
                let mut database = Database::of(&[]).map_err(io::Error::other)?;
                database.add_table(ANSWER, &columns, answer.rows()).map_err(io::Error::other)?;
                database.write(out)
            }
        }
    }
}

fn write_csv(sheet: Sheet<'_>, out: &mut dyn Write) -> io::Result<()> {
    let cell = |cell| match cell {
        ExportCell::Unknown => CsvCell::Plain(Cow::Borrowed("")),
        ExportCell::Text(text) => CsvCell::Text(text),
        ExportCell::Integer(number) => CsvCell::Plain(number.to_string().into()),
        ExportCell::Number(number) => CsvCell::Plain(number.to_string().into()),
        ExportCell::Time(time) => CsvCell::Plain(time.in_iso_form().into()),
        ExportCell::Flag(flag) => CsvCell::Plain(flag.to_string().into()),
    };
    write_csv_rows(sheet.columns.into_iter(), sheet.rows.map(|row| row.into_iter().map(cell)), out)
}
