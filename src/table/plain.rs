//! A table that holds no records, such as a register or a list of classes: a header, and rows of texts.

use super::cells::{as_seen, is_error_value, unescaped};
use crate::base::error::Error;
use crate::base::text::{Content, Row, Sheet, column_name};
use crate::finding::quoted;
use crate::source::Source;
use crate::step::forms::csv;

/// The delimiter is told from so much of the start of a text.
const OPENING_BYTES: usize = 64 << 10;

pub struct PlainTable {
    path: String,
    /// The name of each column that has a header, which is that header in lower case with `_` between its words.
    pub columns: Vec<String>,
    /// Where each column is in the sheet.
    positions: Vec<u32>,
    pub rows: Vec<Vec<Option<Box<str>>>>,
    /// The number of each row in the sheet.
    numbers: Vec<u32>,
}

impl PlainTable {
    /// Of a workbook with several sheets, one must be named.
    pub fn read(source: &Source, sheet: Option<&str>) -> Result<Self, Error> {
        let of_text;
        let sheet = match source.grid.get().filter(|_| source.is_workbook()) {
            Some(grid) => chosen(&grid.sheets, sheet).map_err(|error| error.in_file(&source.path))?,
            None if sheet.is_some() => {
                return Err(Error::new("is no workbook, so it has no sheets").in_file(&source.path));
            }
            None => {
                of_text = cut(&source.text);
                &of_text
            }
        };
        let mut table = Self {
            path: source.path.clone(),
            columns: Vec::new(),
            positions: Vec::new(),
            rows: Vec::new(),
            numbers: Vec::new(),
        };
        for row in &sheet.rows {
            let cells = table.cells(source, sheet, row)?;
            if table.columns.is_empty() {
                table.take_header(cells, row.number)?;
            } else if !cells.is_empty() {
                table.take_row(cells, row.number, source.is_workbook())?;
            }
        }
        if table.columns.is_empty() {
            return Err(Error::new("has no row with a header").in_file(&source.path));
        }
        Ok(table)
    }

    /// An error in a cell, which is named by its indices among the rows and the columns.
    pub fn error(&self, row: usize, column: usize, message: &str) -> Error {
        let (number, position) = (self.numbers.get(row), self.positions.get(column));
        self.error_at(number.copied().unwrap_or(1), position.copied().unwrap_or(0), message)
    }

    fn error_at(&self, number: u32, position: u32, message: &str) -> Error {
        Error::new(format!("cell {}{number}: {message}", column_name(position))).in_file(&self.path)
    }

    /// The cells that are not empty, each with its position.
    fn cells(&self, source: &Source, sheet: &Sheet, row: &Row) -> Result<Vec<(u32, Box<str>)>, Error> {
        let mut texts = Vec::new();
        for cell in sheet.cells_of(row) {
            let text = as_seen(cell.text(&source.text));
            let text = if source.is_workbook() { text } else { unescaped(text) };
            let fault = match cell.content {
                Content::Formula => Some("the formula has no value; open the workbook, and save it again"),
                Content::Unclosed => Some("a quotation mark is not closed"),
                _ if cell.content == Content::Error || is_error_value(&text) => Some("a formula has failed"),
                _ => None,
            };
            if let Some(fault) = fault {
                return Err(self.error_at(row.number, cell.column, fault));
            }
            texts.extend((!text.trim().is_empty()).then(|| (cell.column, text.trim().into())));
        }
        Ok(texts)
    }

    fn take_header(&mut self, cells: Vec<(u32, Box<str>)>, number: u32) -> Result<(), Error> {
        for (position, header) in cells {
            let words = header.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty());
            let name = Some(words.collect::<Vec<_>>().join("_").to_lowercase()).filter(|name| !name.is_empty());
            let name = name.unwrap_or_else(|| "_".to_owned());
            if self.columns.contains(&name) {
                let error = self.error_at(number, position, &format!("a second column is called {name}"));
                return Err(
                    error.with_help("the first row with text is the header; give each column a name of its own")
                );
            }
            self.columns.push(name);
            self.positions.push(position);
        }
        Ok(())
    }

    /// A note beside a sheet's columns does no harm. In a text, a further cell may have shifted the others.
    fn take_row(&mut self, cells: Vec<(u32, Box<str>)>, number: u32, is_workbook: bool) -> Result<(), Error> {
        let mut row = vec![None; self.columns.len()];
        for (position, text) in cells {
            match self.positions.binary_search(&position) {
                Ok(index) => row[index] = Some(text),
                Err(index) if index == row.len() && !is_workbook => {
                    let error = self.error_at(number, position, &format!("{} is under no header", quoted(&text)));
                    return Err(error.with_help(
                        "the first row with text is the header; a text with a delimiter needs quotation marks",
                    ));
                }
                Err(_) => {}
            }
        }
        self.rows.push(row);
        self.numbers.push(number);
        Ok(())
    }
}

fn chosen<'a>(sheets: &'a [Sheet], wanted: Option<&str>) -> Result<&'a Sheet, Error> {
    let name = |sheet: &'a Sheet| sheet.name.as_deref().unwrap_or_default();
    let is_wanted =
        |sheet: &&'a Sheet| wanted.map_or(!sheet.rows.is_empty(), |it| it.to_lowercase() == name(sheet).to_lowercase());
    let help = || format!("its sheets are {}", sheets.iter().map(|it| quoted(name(it))).collect::<Vec<_>>().join(", "));
    match (&sheets.iter().filter(is_wanted).collect::<Vec<_>>()[..], wanted) {
        ([only], _) => Ok(only),
        (_, Some(wanted)) => Err(Error::new(format!("has no sheet {}", quoted(wanted))).with_help(help())),
        ([], None) => Err(Error::new("has no row with a header")),
        (_, None) => Err(Error::new("has several sheets, and none is named")
            .with_help(format!("{}; a register names one in plcs.toml, with `sheet`", help()))),
    }
}

/// Takes the delimiter that gives the header the most cells. A header of one cell has none, so no row is cut.
fn cut(text: &str) -> Sheet {
    const NO_DELIMITER: u8 = 0x1f;
    let opening = &text[..text.floor_char_boundary(OPENING_BYTES)];
    let (delimiters, start) = csv::delimiters(opening);
    let width = |delimiter: &u8| {
        let sheet = csv::read(opening, start, *delimiter);
        let has_text =
            |row: &&Row| sheet.cells_of(row).iter().any(|it| it.text(opening).contains(char::is_alphanumeric));
        sheet.rows.iter().find(has_text).map_or(0, |row| row.cells.len())
    };
    let best = delimiters.iter().rev().map(|it| (width(it), *it)).max_by_key(|(width, _)| *width);
    csv::read(text, start, best.filter(|(width, _)| *width > 1).map_or(NO_DELIMITER, |(_, delimiter)| delimiter))
}
