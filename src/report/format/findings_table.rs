//! The findings as rows, for a spreadsheet: as CSV, or as a workbook with a marked copy of each sheet.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use rust_xlsxwriter::{Format, FormatBorder, Note, Url, Workbook, Worksheet, XlsxError};

use super::context::Context;
use super::summary;
use crate::base::paths;
use crate::base::text::{Content, Sheet};
use crate::finding::Severity;
use crate::report::{Diagnostic, Report};
use crate::table::write::{CsvCell, LAST_ROW, as_cell, finish_workbook, new_workbook, write_csv_rows};

pub const HEADINGS: [&str; 11] =
    ["severity", "code", "path", "sheet", "cell", "line", "column", "record", "message", "help", "rule"];
const WIDTHS: [f64; 11] = [10.0, 28.0, 22.0, 14.0, 8.0, 8.0, 8.0, 32.0, 70.0, 60.0, 16.0];
const CELL: u16 = 4;
pub const FINDINGS_SHEET: &str = "Findings";
const LAST_COLUMN: u32 = 16_383;
/// Excel opens no sheet that has more links than this.
const MOST_LINKS: u32 = 65_000;
const LONGEST_SHEET_NAME: usize = 31;
const ERROR_COLOUR: u32 = 0xFFC7CE;
const WARNING_COLOUR: u32 = 0xFFEB9C;

fn texts(found: &Diagnostic) -> [String; 11] {
    let (at, text) = (&found.location, |text: Option<&str>| text.unwrap_or_default().to_owned());
    [
        found.severity.to_string(),
        found.code.to_string(),
        at.path.clone(),
        text(at.sheet()),
        text(at.cell()),
        at.line.to_string(),
        at.column.to_string(),
        text(found.record.as_deref()),
        found.message.clone(),
        text(found.help.as_deref()),
        text(found.rule.as_deref()),
    ]
}

pub fn write_csv(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.findings().map(|found| texts(&found.diagnostic()).into_iter().map(|it| CsvCell::Text(it.into())));
    write_csv_rows(HEADINGS.into_iter(), rows, out)
}

pub fn write_workbook(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    if report.finding_count() >= LAST_ROW as usize - 2 {
        return Err(io::Error::other("there are more findings than a sheet has rows; use --format csv"));
    }
    out.write_all(&workbook(report).and_then(finish_workbook).map_err(io::Error::other)?)
}

/// A sheet of a checked file, and the findings on each of its cells.
struct Copy<'r> {
    name: String,
    sheet: &'r Sheet,
    text: &'r str,
    marks: BTreeMap<(u32, u32), (Severity, Vec<String>)>,
}

fn workbook(report: &Report) -> Result<Workbook, XlsxError> {
    let mut names = BTreeSet::from([FINDINGS_SHEET.to_lowercase(), "history".to_owned()]);
    let (mut copies, mut positions) = (Vec::new(), BTreeMap::new());
    for file in &report.files {
        let Some((grid, text)) = file.findings.table_of(&file.path) else { continue };
        for sheet in &grid.sheets {
            let wanted = sheet.name.clone().unwrap_or_else(|| paths::file_name(file.path.as_ref()).into_owned());
            positions.insert((file.path.clone(), sheet.name.clone()), copies.len());
            copies.push(Copy { name: free_name(&wanted, &mut names), sheet, text, marks: BTreeMap::new() });
        }
    }
    let mut book = new_workbook()?;
    let list = book.add_worksheet().set_name(FINDINGS_SHEET)?.set_freeze_panes(1, 0)?;
    list.write_row_with_format(0, 0, HEADINGS, &Format::new().set_bold().set_border_bottom(FormatBorder::Thin))?;
    WIDTHS.iter().zip(0..).try_for_each(|(width, column)| list.set_column_width(column, *width).map(drop))?;
    let mut row = 0;
    for found in report.findings().map(|found| found.diagnostic()) {
        row += 1;
        list.write_row(row, 0, texts(&found).iter().map(|text| as_cell(text)))?;
        list.write_string_with_format(row, 0, found.severity.name(), &mark(found.severity))?;
        list.write_row(row, CELL + 1, [found.location.line, found.location.column])?;
        let Some(cell) = found.location.cell.as_ref().filter(|it| it.row <= LAST_ROW && it.column <= LAST_COLUMN)
        else {
            continue;
        };
        let Some(copy) = positions.get(&(found.location.path.clone(), cell.sheet.clone())).map(|it| &mut copies[*it])
        else {
            continue;
        };
        if row <= MOST_LINKS {
            list.write_url(
                row,
                CELL,
                Url::new(format!("internal:'{}'!{}", copy.name, cell.name)).set_text(&cell.name),
            )?;
        }
        let (severity, notes) = copy.marks.entry((cell.row, cell.column)).or_insert((found.severity, Vec::new()));
        *severity = found.severity.max(*severity);
        notes.push([found.message].into_iter().chain(found.help).collect::<Vec<_>>().join("\n"));
    }
    list.autofilter(0, 0, row, HEADINGS.len() as u16 - 1)?;
    // The verdict stands beside the list, where sorting and filtering leave it alone.
    list.write_string(0, HEADINGS.len() as u16 + 1, as_cell(&summary::sentence(report)))?;
    for copy in &copies {
        write_copy(copy, book.add_worksheet().set_name(&copy.name)?)?;
    }
    Ok(book)
}

fn mark(severity: Severity) -> Format {
    Format::new().set_background_color(if severity == Severity::Error { ERROR_COLOUR } else { WARNING_COLOUR })
}

/// Every text is written as a string, which no spreadsheet runs as a formula.
fn write_copy(copy: &Copy<'_>, out: &mut Worksheet) -> Result<(), XlsxError> {
    for row in copy.sheet.rows.iter().filter(|row| row.number <= LAST_ROW) {
        for cell in copy.sheet.cells_of(row).iter().filter(|cell| cell.column <= LAST_COLUMN) {
            let (text, at) = (cell.text(copy.text), (row.number.saturating_sub(1), cell.column as u16));
            match cell.content {
                Content::Number { value, .. } if value.to_string() == text => out.write_number(at.0, at.1, value)?,
                _ => out.write_string(at.0, at.1, as_cell(&text))?,
            };
        }
    }
    out.set_autofit_max_width(300).autofit();
    for ((row, column), (severity, notes)) in &copy.marks {
        let (row, column) = (row.saturating_sub(1), *column as u16);
        out.set_cell_format(row, column, &mark(*severity))?;
        let text: String = notes.join("\n\n").chars().take(2000).collect();
        out.insert_note(row, column, &Note::new(text).add_author_prefix(false).set_width(320).set_height(160))?;
    }
    Ok(())
}

/// A name that a sheet may have, and that no other has in any letter case.
fn free_name(wanted: &str, taken: &mut BTreeSet<String>) -> String {
    let plain: String =
        as_cell(wanted).chars().map(|it| if "[]:*?/\\'!#%\n\t".contains(it) { '_' } else { it }).collect();
    let numbered = |number: usize| {
        let ending = if number == 1 && !plain.is_empty() { String::new() } else { format!(" ({number})") };
        plain.chars().take(LONGEST_SHEET_NAME - ending.len()).collect::<String>() + &ending
    };
    (1..).map(numbered).find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}
