//! A text as rows and cells: a CSV file, or the sheets of a workbook.
//!
//! An empty cell may have no text at all, and a finding must still be able to point at it. So a place in a grid is a
//! span that starts where the cell does, or would, and whose length is the number of its column.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use super::span::Span;

/// A finding keeps so many cells on each side of its own, and so many characters of each.
const NEIGHBOURS: usize = 8;
const LONGEST_SHOWN: usize = 60;

#[derive(Debug, Clone, Default)]
pub struct Grid {
    /// In the order of the text.
    pub sheets: Vec<Sheet>,
}

#[derive(Debug, Clone, Default)]
pub struct Sheet {
    /// A text file has none.
    pub name: Option<String>,
    /// Those that hold something, in order.
    pub rows: Vec<Row>,
    pub cells: Vec<Cell>,
    /// What names the columns, once a table has been found here.
    pub header: OnceLock<SheetHeader>,
}

#[derive(Debug, Clone)]
pub enum SheetHeader {
    /// An index into the rows.
    Row(usize),
    /// The sheet has no row for its header.
    Names(Vec<String>),
}

#[derive(Debug, Clone)]
pub struct Row {
    /// As a spreadsheet shows it, from 1.
    pub number: u32,
    /// Of the sheet's cells, in the order of their columns. There is at least one.
    pub cells: Range<u32>,
}

#[derive(Debug, Clone, Copy)]
pub struct Cell {
    /// From 0.
    pub column: u32,
    pub span: Span,
    pub content: Content,
}

/// What a cell's text stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    Text,
    /// Text in the double quotes of CSV.
    Quoted,
    /// The rest of a line, after a double quote that nothing closes.
    Unclosed,
    /// A number cell, as its format shows it. One that the spreadsheet would abridge, as `1.04E+11`, is in full.
    Number {
        value: f64,
        is_abridged: bool,
    },
    /// A date cell, in the form of ISO 8601.
    Date,
    /// `#N/A` and its like.
    Error,
    /// A formula with no stored value.
    Formula,
}

/// A cell that a finding is on, with enough of its row and its header to show it. It outlives the file's text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CellPlace {
    /// `E7`.
    pub name: String,
    pub sheet: Option<String>,
    pub row: u32,
    pub column: u32,
    /// It is 0 where the header is in no row.
    pub header_row: u32,
    /// The cell and its neighbours, in order.
    pub shown: Vec<ShownCell>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ShownCell {
    pub column: u32,
    pub header: Box<str>,
    pub text: Box<str>,
}

/// `A` for 0, `AA` for 26.
pub fn column_name(column: u32) -> String {
    let columns = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters: Vec<char> = columns.map(|column| char::from(b'A' + (column % 26) as u8)).collect();
    letters.into_iter().rev().collect()
}

impl Cell {
    /// Without its quotes and the space around it, and with `\n` for each line end.
    pub fn text<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let mut written = self.span.of(text).trim();
        let is_quoted = self.content == Content::Quoted;
        if is_quoted {
            written = written.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(written).trim();
        }
        if !written.bytes().any(|byte| byte == b'\r' || is_quoted && byte == b'"') {
            return Cow::Borrowed(written);
        }
        let lines = written.replace("\r\n", "\n").replace('\r', "\n");
        Cow::Owned(if is_quoted { lines.replace("\"\"", "\"") } else { lines })
    }
}

impl Sheet {
    pub fn cells_of(&self, row: &Row) -> &[Cell] {
        self.cells.get(row.cells.start as usize..row.cells.end as usize).unwrap_or_default()
    }

    pub fn cell(&self, row: &Row, column: u32) -> Option<&Cell> {
        let cells = self.cells_of(row);
        let in_place = cells.get(column as usize).filter(|cell| cell.column == column);
        in_place.or_else(|| cells.get(cells.binary_search_by_key(&column, |cell| cell.column).ok()?))
    }

    /// The span that stands for a cell, be it empty or not.
    pub fn place(&self, row: &Row, column: u32) -> Span {
        let cells = self.cells_of(row);
        let next = cells.get(cells.partition_point(|cell| cell.column < column));
        let start = next.map(|cell| cell.span.start).or(cells.last().map(|cell| cell.span.end)).unwrap_or_default();
        Span { start, end: start.saturating_add(column) }
    }

    /// The row that findings on the whole table are shown in: its header, or else its first record.
    pub fn header_row(&self) -> Option<&Row> {
        self.rows.get(if let SheetHeader::Row(index) = self.header.get()? { *index } else { 0 })
    }

    fn start_of(&self, row: &Row) -> u32 {
        self.cells_of(row).first().map_or(0, |cell| cell.span.start)
    }

    fn describe(&self, row: &Row, column: u32, text: &str) -> CellPlace {
        let header = self.header_row().unwrap_or(row);
        let names = if let Some(SheetHeader::Names(names)) = self.header.get() { Some(names) } else { None };
        let named = self.cells_of(header);
        let position = named.partition_point(|cell| cell.column < column);
        let near = named.iter().skip(position.saturating_sub(NEIGHBOURS)).take(2 * NEIGHBOURS + 1);
        let mut columns: Vec<u32> = near.map(|cell| cell.column).chain([column]).collect();
        columns.sort_unstable();
        columns.dedup();
        let text_at = |row, column| {
            let whole = self.cell(row, column).map(|cell| cell.text(text)).unwrap_or_default();
            whole.chars().take(LONGEST_SHOWN).collect::<String>().into()
        };
        let name_of = |column: u32| match names {
            Some(names) => names.get(column as usize).map_or("", String::as_str).into(),
            None => text_at(header, column),
        };
        let shown = |column| ShownCell { column, header: name_of(column), text: text_at(row, column) };
        CellPlace {
            name: format!("{}{}", column_name(column), row.number),
            sheet: self.name.clone(),
            row: row.number,
            column,
            header_row: if names.is_some() { 0 } else { header.number },
            shown: columns.into_iter().map(shown).collect(),
        }
    }
}

impl Grid {
    /// The sheet, the row and the column of a place.
    pub fn find(&self, place: Span) -> Option<(&Sheet, &Row, u32)> {
        let starts_before = |sheet: &Sheet, row: &Row| sheet.start_of(row) <= place.start;
        let sheet =
            self.sheets.iter().rfind(|sheet| sheet.rows.first().is_some_and(|row| starts_before(sheet, row)))?;
        let row = sheet.rows.get(sheet.rows.partition_point(|row| starts_before(sheet, row)).checked_sub(1)?)?;
        Some((sheet, row, place.end.saturating_sub(place.start)))
    }

    /// Where a finding on the whole file goes: on the first header.
    pub fn start(&self) -> Option<Span> {
        self.sheets.iter().find_map(|sheet| {
            let header = sheet.header_row()?;
            Some(sheet.place(header, sheet.cells_of(header).first()?.column))
        })
    }

    /// The text that a place stands for.
    pub fn extent(&self, place: Span) -> Span {
        let cell = self.find(place).and_then(|(sheet, row, column)| sheet.cell(row, column));
        cell.map_or(Span { end: place.start, ..place }, |cell| cell.span)
    }

    pub fn describe(&self, place: Span, text: &str) -> Option<CellPlace> {
        self.find(place).map(|(sheet, row, column)| sheet.describe(row, column, text))
    }
}
