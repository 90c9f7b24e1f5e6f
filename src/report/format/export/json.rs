//! One object, with a list of rows for each kind. Each row is on a line of its own, so that two exports diff well.

use std::io::{self, Write};

use super::ANSWER;
use crate::database::Answer;
use crate::delivery::{ExportCell, ExportTable};
use crate::report::format::json_text::{write_item, write_list};

const VERSION: u32 = 1;
/// Past this size a double no longer holds every whole number.
const EXACT: f64 = 9e15;

pub fn write(tables: &[ExportTable<'_>], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")?;
    for table in tables {
        let keys: Vec<String> = table.columns.iter().map(|column| key(column.name)).collect();
        write!(out, ",\n  {}: ", serde_json::Value::from(table.name))?;
        write_list(table.records.chunks(1), 1, out, |record, out| {
            for (index, row) in table.rows(record).enumerate() {
                out.extend_from_slice(if index == 0 { b"" } else { b",\n    " });
                write_row(&keys, &row, out)?;
            }
            Ok(())
        })?;
    }
    writeln!(out, "\n}}")
}

pub fn write_answer(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let keys: Vec<String> = answer.columns.iter().map(|name| key(name)).collect();
    write!(out, "{{\n  \"version\": {VERSION},\n  {}", key(ANSWER))?;
    write_list(answer.rows(), 1, out, |row, out| write_row(&keys, row, out))?;
    writeln!(out, "\n}}")
}

fn key(name: &str) -> String {
    format!("{}: ", serde_json::Value::from(name))
}

fn write_row(keys: &[String], row: &[ExportCell<'_>], out: &mut Vec<u8>) -> io::Result<()> {
    for (index, (key, cell)) in keys.iter().zip(row).enumerate() {
        out.extend_from_slice(if index == 0 { b"{ " } else { b", " });
        out.extend_from_slice(key.as_bytes());
        match cell {
            ExportCell::Unknown => out.extend_from_slice(b"null"),
            ExportCell::Text(text) => write_item(text, 0, out)?,
            ExportCell::Integer(number) => write_item(number, 0, out)?,
            ExportCell::Number(number) if number.fract() == 0.0 && number.abs() < EXACT => {
                write_item(&(*number as i64), 0, out)?;
            }
            ExportCell::Number(number) => write_item(number, 0, out)?,
            ExportCell::Time(time) => write_item(&time.in_iso_form(), 0, out)?,
            ExportCell::Flag(flag) => write_item(flag, 0, out)?,
        }
    }
    out.write_all(b" }")
}
