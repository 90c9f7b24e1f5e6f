//! Fills a database.

use rusqlite::types::{Null, ToSql};
use rusqlite::{Connection, Statement};

use crate::base::error::Error;
use crate::delivery::{ColumnType, ExportCell, ExportTable};

/// The columns by which queries look up records. A table gets each index for which it has the columns.
const INDEXES: [&[&str]; 5] = [&["product", "day"], &["product", "start"], &["product", "date"], &["record"], &["id"]];

pub struct Database {
    pub(super) connection: Connection,
    /// The name of each table, with those of its columns.
    pub(super) tables: Vec<(String, Vec<String>)>,
    pub(super) rows: u64,
}

impl Database {
    pub fn of(tables: &[ExportTable<'_>]) -> Result<Self, Error> {
        let connection = Connection::open_in_memory().map_err(unbuilt)?;
        // Nothing is ever rolled back, and no sort may leave a user's records in a temporary file.
        connection.execute_batch("PRAGMA journal_mode = OFF; PRAGMA temp_store = MEMORY").map_err(unbuilt)?;
        let mut database = Self { connection, tables: Vec::new(), rows: 0 };
        for table in tables {
            let columns: Vec<_> = table.columns.iter().map(|column| (column.name, column.value_type())).collect();
            database.add_table(table.name, &columns, table.rows(&table.records))?;
        }
        Ok(database)
    }

    /// Each row has a cell for every column.
    pub fn add_table<'a>(
        &mut self,
        name: &str,
        columns: &[(&str, ColumnType)],
        rows: impl Iterator<Item = impl AsRef<[ExportCell<'a>]>>,
    ) -> Result<(), Error> {
        let declared: Vec<_> = columns.iter().map(|(name, it)| format!("{}{}", quoted(name), declared(*it))).collect();
        let fill = || {
            let transaction = self.connection.transaction()?;
            transaction.execute_batch(&format!("CREATE TABLE {} ({})", quoted(name), declared.join(", ")))?;
            let places = vec!["?"; columns.len()].join(", ");
            let mut insert = transaction.prepare(&format!("INSERT INTO {} VALUES ({places})", quoted(name)))?;
            for row in rows {
                row.as_ref().iter().zip(1..).try_for_each(|(cell, place)| bind(&mut insert, place, cell))?;
                insert.raw_execute()?;
                self.rows += 1;
            }
            drop(insert);
            transaction.commit()
        };
        fill().map_err(unbuilt)?;
        self.tables.push((name.to_owned(), columns.iter().map(|(name, _)| (*name).to_owned()).collect()));
        Ok(())
    }

    pub(super) fn add_indexes(&self) -> rusqlite::Result<()> {
        for (table, columns) in &self.tables {
            for index in INDEXES.iter().filter(|index| index.iter().all(|name| columns.iter().any(|it| it == name))) {
                let list = index.join(", ");
                let name = quoted(&format!("{table} by {list}"));
                self.connection.execute_batch(&format!("CREATE INDEX {name} ON {} ({list})", quoted(table)))?;
            }
        }
        Ok(())
    }
}

fn declared(column: ColumnType) -> &'static str {
    match column {
        ColumnType::Text => " TEXT",
        ColumnType::Integer => " INTEGER",
        ColumnType::Number => " REAL",
        ColumnType::Any => "",
    }
}

fn bind(insert: &mut Statement<'_>, place: usize, cell: &ExportCell<'_>) -> rusqlite::Result<()> {
    let value: &dyn ToSql = match cell {
        ExportCell::Unknown => &Null,
        ExportCell::Text(text) => &text.as_ref() as &&str,
        ExportCell::Integer(number) => number,
        ExportCell::Number(number) => number,
        ExportCell::Time(time) => &time.in_iso_form(),
        ExportCell::Flag(flag) => flag,
    };
    insert.raw_bind_parameter(place, value)
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub(super) fn unbuilt(cause: rusqlite::Error) -> Error {
    Error::new(format!("the database cannot be built: {cause}"))
}
