//! A workbook with a sheet for each kind. Numbers and dates are real cells, and no text can run as a formula.

use rust_xlsxwriter::{ExcelDateTime, Format, FormatBorder, Worksheet, XlsxError};

use super::Sheet;
use crate::base::error::Error;
use crate::delivery::ExportCell;
use crate::table::write::{LAST_ROW, as_cell, finish_workbook, new_workbook};
use crate::template::plan::TimeInterval;

/// In characters.
const LONGEST_SHEET_NAME: usize = 31;
const WIDEST_COLUMN: usize = 50;

struct Formats {
    time: Format,
    day: Format,
}

pub fn write<'a>(tables: impl IntoIterator<Item = Sheet<'a>>) -> Result<Vec<u8>, Error> {
    let build = || {
        let mut workbook = new_workbook()?;
        for table in tables {
            write_sheet(table, workbook.add_worksheet())?;
        }
        finish_workbook(workbook)
    };
    build().map_err(|cause| match cause {
        XlsxError::RowColumnLimitError => {
            Error::new(format!("a table is past the {LAST_ROW} rows that a sheet holds")).with_help("use --format csv")
        }
        cause => Error::new(format!("the workbook cannot be written: {cause}")),
    })
}

fn write_sheet(table: Sheet<'_>, sheet: &mut Worksheet) -> Result<(), XlsxError> {
    sheet.set_name(table.name.chars().take(LONGEST_SHEET_NAME).collect::<String>())?.set_freeze_panes(1, 0)?;
    let header = Format::new().set_bold().set_border_bottom(FormatBorder::Thin);
    sheet.write_row_with_format(0, 0, table.columns.iter().copied(), &header)?;
    // A date cell has no room for a zone, so its format says that it is in UTC.
    let time = Format::new().set_num_format("yyyy-mm-dd hh:mm:ss \"UTC\"");
    let formats = Formats { time, day: Format::new().set_num_format("yyyy-mm-dd") };
    let mut widths: Vec<usize> = table.columns.iter().map(|column| column.len() + 2).collect();
    let mut last_row = 0;
    for (cells, row) in table.rows.zip(1..) {
        for ((cell, width), column) in cells.iter().zip(&mut widths).zip(0..) {
            *width = write_cell(sheet, row, column, cell, &formats)?.max(*width);
        }
        last_row = row;
    }
    for (width, column) in widths.iter().zip(0..) {
        sheet.set_column_width(column, (*width.min(&WIDEST_COLUMN) + 2) as f64)?;
    }
    sheet.autofilter(0, 0, last_row, widths.len().saturating_sub(1) as u16).map(drop)
}

/// Returns the number of characters that the cell needs.
fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &ExportCell<'_>,
    formats: &Formats,
) -> Result<usize, XlsxError> {
    match cell {
        ExportCell::Unknown => Ok(0),
        ExportCell::Text(text) => sheet.write_string(row, column, as_cell(text)).map(|_| text.chars().count()),
        ExportCell::Integer(number) => sheet.write_number(row, column, *number as f64).map(|_| 0),
        ExportCell::Number(number) => sheet.write_number(row, column, *number).map(|_| "1234567.89".len()),
        ExportCell::Flag(flag) => sheet.write_boolean(row, column, *flag).map(|_| 0),
        ExportCell::Time(time) => {
            let (format, shown) = match time.has_time_of_day() {
                true => (&formats.time, "2024-03-04 09:30:00 UTC"),
                false => (&formats.day, "2024-03-04"),
            };
            match date_cell(*time) {
                Some(date) => sheet.write_datetime_with_format(row, column, date, format)?,
                None => sheet.write_string(row, column, time.in_iso_form())?,
            };
            Ok(shown.len())
        }
    }
}

/// Nothing for a time before 1900, which a spreadsheet's calendar lacks.
fn date_cell(time: TimeInterval) -> Option<ExcelDateTime> {
    let utc = time.in_utc()?;
    let day = ExcelDateTime::from_ymd(utc.year().try_into().ok()?, utc.month() as u8, utc.day() as u8).ok()?;
    day.and_hms_milli(utc.hour() as u16, utc.minute() as u8, utc.second() as u8, utc.millisecond() as u16).ok()
}
