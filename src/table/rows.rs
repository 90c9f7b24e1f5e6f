//! What one row means: whether it is a record at all, whether its cells are in their columns, and which it lacks.

use super::dates::unset_zero_seconds;
use super::definition::{Kind, folded};
use super::values::{Value, ValueReader};
use crate::finding::{Code, Finding, one_of};
use crate::text::{Content, Row};

const TOTALS: [&str; 7] = ["total", "totals", "sum", "subtotal", "grandtotal", "summe", "gesamt"];

impl<'a> ValueReader<'a, '_> {
    /// Gives a value for each column of the table. Returns false for a row that makes no record, which has its finding
    /// unless it repeats the header.
    pub fn read_row(&mut self, row: &'a Row, values: &mut Vec<Value<'a>>) -> bool {
        if self.repeats_header(row) {
            return false;
        }
        if let Some(finding) = self.shifted(row).or_else(|| self.no_record(row)) {
            self.findings.push(finding);
            return false;
        }
        if self.read_cells().all(|column| self.found.cell(row, column).is_none()) {
            self.note_unread(row);
            return false;
        }
        self.doubt_line_breaks(row);
        let (found, table) = (self.found, self.found.table());
        values.clear();
        for (column, source) in found.header.columns.iter().enumerate() {
            values.push(if source.lacking.is_some() { Value::Faulty } else { self.read(row, column) });
        }
        unset_zero_seconds(values);
        for group in &table.required {
            if !group.iter().all(|column| matches!(values[*column], Value::Empty)) {
                continue;
            }
            // A column that is absent has its one finding on the header.
            let there = group.iter().copied().find(|column| found.header.columns[*column].is_there());
            values[there.unwrap_or(group[0])] = Value::Faulty;
            if let Some(column) = there {
                let message =
                    format!("{} has no {}", found.subject(row), one_of(group.iter().map(|it| found.called(*it))));
                let cells: Vec<String> = group.iter().filter_map(|column| found.cell_name(row, *column)).collect();
                let help = if cells.is_empty() {
                    "give one in plcs.toml".to_owned()
                } else {
                    format!("fill in {}", one_of(cells))
                };
                self.findings
                    .push(found.on_row(Code::MissingParameter, row, column, message).label("empty").help(help));
            }
        }
        true
    }

    /// The columns of the sheet that are read.
    fn read_cells(&self) -> impl Iterator<Item = u32> {
        self.found.header.columns.iter().flat_map(|source| &source.cells).copied()
    }

    /// As where exports were put end to end, or a header's cells are merged over two rows.
    fn repeats_header(&self, row: &Row) -> bool {
        let found = self.found;
        self.read_cells().all(|column| match (found.cell(row, column), found.cell(found.header_row(), column)) {
            (Some(cell), Some(header)) => {
                cell.text.len().abs_diff(header.text.len()) <= 3 && folded(&cell.text) == folded(&header.text)
            }
            _ => false,
        })
    }

    /// In a text, a stray quote or delimiter puts all that follows it in the wrong column.
    fn shifted(&self, row: &Row) -> Option<Finding> {
        let (found, delimiter) = (self.found, self.found.delimiter?);
        let cells = found.sheet.cells_of(row);
        if let Some(cell) = cells.iter().find(|cell| cell.content == Content::Unclosed) {
            let message = format!("a cell of row {} opens with a double quote that is not closed", row.number);
            let help = "end the cell with a double quote, and write each one inside it twice";
            return Some(found.on_whole_row(Code::InvalidSyntax, row, cell.column, message).help(help));
        }
        let (last, length) = (found.sheet.cells_of(found.header_row()).last()?.column, cells.last()?.column);
        if length <= last {
            return None;
        }
        // A decimal comma in a file of commas makes two cells of one, and the cell that it pushes out may be empty.
        let is_digits = |column: u32| {
            found.cell(row, column).is_some_and(|it| it.text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
        };
        let numbers = found.table().columns.iter().zip(&found.header.columns).filter(|(it, _)| it.kind == Kind::Number);
        let split = numbers
            .flat_map(|(_, source)| &source.cells)
            .copied()
            .find(|it| delimiter == b',' && is_digits(*it) && is_digits(it + 1));
        let beyond =
            cells.iter().map(|cell| cell.column).find(|column| *column > last && found.cell(row, *column).is_some());
        let message = format!("row {} has {} cells, and the header has only {}", row.number, length + 1, last + 1);
        let help = match split {
            Some(_) => "if this number has a comma in it, put it in double quotes, or write it as in 1204.5".to_owned(),
            None => format!(
                "if a cell holds a {}, put it in double quotes; else give the further column a header",
                delimiter_name(delimiter)
            ),
        };
        Some(found.on_whole_row(Code::InvalidSyntax, row, split.or(beyond)?, message).help(help))
    }

    /// A total or a note lacks most of what a record needs, and is one fault.
    fn no_record(&self, row: &Row) -> Option<Finding> {
        let found = self.found;
        let is_filled =
            |column: &usize| found.header.columns[*column].cells.iter().any(|it| found.cell(row, *it).is_some());
        let has_cells = |group: &&Vec<usize>| {
            group.iter().all(|it| found.header.columns[*it].value.is_none())
                && group.iter().any(|it| found.header.columns[*it].is_there())
        };
        let lacking =
            found.table().required.iter().filter(has_cells).filter(|group| !group.iter().any(is_filled)).count();
        if lacking < 2 {
            return None;
        }
        let mut filled =
            found.sheet.cells_of(row).iter().filter_map(|cell| Some((cell.column, found.cell(row, cell.column)?)));
        let (column, first) = filled.next()?;
        let word = first.text.split_whitespace().next().unwrap_or_default();
        let is_total = [word, &first.text].iter().any(|text| TOTALS.contains(&folded(text).trim_end_matches(':')));
        let is_note = lacking > 2 && filled.next().is_none() && self.read_cells().any(|read| read == column);
        let what = if is_total { "seems to be a total" } else { "has only one cell" };
        (is_total || is_note).then(|| {
            let message = format!("row {} {what}, and is no {}", row.number, found.table().noun);
            let help = "fill in the row if it is a record; else remove it, or move it above the header";
            found.on_whole_row(Code::MissingParameter, row, column, message).help(help)
        })
    }

    fn note_unread(&mut self, row: &Row) {
        if self.is_new(None, "unread") {
            let found = self.found;
            let first =
                found.sheet.cells_of(row).iter().map(|cell| cell.column).find(|it| found.cell(row, *it).is_some());
            let message =
                format!("row {} is taken for empty, since it has nothing in the columns that are read", row.number);
            let finding =
                found.on_table(Code::Assumed, found.sheet.place(row, first.unwrap_or(0)), "unread row", message);
            self.findings
                .push(finding.label("the first such row").help("fill in the row if it is a record; else remove it"));
        }
    }

    /// Two stray quotes, such as marks for inches, make one cell of all the rows between them.
    fn doubt_line_breaks(&mut self, row: &Row) {
        let (found, Some(delimiter)) = (self.found, self.found.delimiter) else { return };
        let is_like_a_row = |line: &str| {
            let parts = line.as_bytes().windows(2).filter(|pair| pair[0] == delimiter && pair[1] != b' ').count();
            parts >= 3 && parts + 2 >= found.width() as usize
        };
        let quoted = found.sheet.cells_of(row).iter().filter(|cell| cell.content == Content::Quoted);
        let mut suspects =
            quoted.filter(|cell| cell.span.of(&found.source.text).split(['\n', '\r']).skip(1).any(is_like_a_row));
        if let Some(cell) = suspects.next() {
            let message =
                format!("a cell of row {} holds a line that looks like another row, and is taken as text", row.number);
            let help =
                "if that is a row, a double quote is astray: close the cell, and write each quote inside it twice";
            self.findings.push(found.on_whole_row(Code::Assumed, row, cell.column, message).help(help));
        }
    }
}

fn delimiter_name(delimiter: u8) -> String {
    match delimiter {
        b',' => "comma".to_owned(),
        b';' => "semicolon".to_owned(),
        b'\t' => "tab".to_owned(),
        other => format!("'{}'", char::from(other)),
    }
}
