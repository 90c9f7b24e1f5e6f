//! What only a text file can get wrong: a stray quote or delimiter that moves cells, or an end that is cut off.

use super::time;
use super::values::ValueReader;
use crate::base::text::{Cell, Content, Row};
use crate::finding::Finding;
use crate::finding::fact::TableFact;

impl ValueReader<'_, '_> {
    /// In a text, a stray quote or delimiter puts all that follows it in the wrong column.
    pub fn shifted(&self, row: &Row) -> Option<Finding> {
        let (found, delimiter) = (self.found, self.found.delimiter?);
        let cells = found.sheet.cells_of(row);
        if let Some(cell) = cells.iter().find(|cell| cell.content == Content::Unclosed) {
            return Some(found.on_whole_row(TableFact::UnclosedQuote { row: row.number }, row, cell.column));
        }
        let (last, length) =
            (found.last_column(found.header_row())?.max(found.width().saturating_sub(1)), cells.last()?.column);
        if length <= last {
            return None;
        }
        // A decimal comma in a file of commas makes two cells of one, and the cell that it pushes out may be empty.
        let is_digits = |column: u32| {
            found.cell(row, column).is_some_and(|it| it.text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
        };
        let numbers = found.table().columns.iter().zip(&found.header.columns).filter(|(it, _)| it.kind.is_number());
        let split = numbers
            .flat_map(|(_, source)| &source.cells)
            .copied()
            .find(|it| delimiter == b',' && is_digits(*it) && is_digits(it + 1));
        let beyond =
            cells.iter().map(|cell| cell.column).find(|column| *column > last && found.cell(row, *column).is_some());
        let fact = TableFact::TooManyCells {
            row: row.number,
            cells: length + 1,
            headers: last + 1,
            delimiter,
            has_split_number: split.is_some(),
        };
        Some(found.on_whole_row(fact, row, split.or(beyond)?))
    }

    /// These rows are read, since each may be what was meant.
    pub fn doubt_delimiters(&mut self, row: &Row) {
        self.doubt_line_breaks(row);
        self.doubt_extra_cell(row);
        self.doubt_end_of_file(row);
    }

    /// The comma of `low, high` pushes the following cells along, and the one that it pushes out may be empty. The
    /// space after it tells such a row from one that merely ends in a delimiter.
    fn doubt_extra_cell(&mut self, row: &Row) {
        let (found, Some(delimiter)) = (self.found, self.found.delimiter) else { return };
        if !self.has_more_cells(row, found.header_row()) {
            return;
        }
        let follows_space =
            |cell: &&Cell| found.source.text.get(..cell.span.start as usize).is_some_and(|it| it.ends_with(' '));
        let mut filled = found.sheet.cells_of(row).iter().skip(1).filter(|it| found.cell(row, it.column).is_some());
        let Some(cell) = filled.clone().find(follows_space) else { return };
        if filled.all(|cell| follows_space(&cell)) {
            return;
        }
        self.report_once(row, None, "extra cell", |_| {
            let fact = TableFact::SplitCell { row: row.number, delimiter };
            found.on_table(fact, found.sheet.place(row, cell.column), "extra cell")
        });
    }

    /// A copy that was broken off ends within a row, whose last cell may still be readable.
    fn doubt_end_of_file(&mut self, row: &Row) {
        let found = self.found;
        let Some((last, earlier)) = found.rows().split_last() else { return };
        let is_short = |row: &&Row| self.has_more_cells(found.header_row(), row);
        if found.delimiter.is_none() || last.number != row.number || !is_short(&row) || earlier.is_empty() {
            return;
        }
        let Some(cell) = found.sheet.cells_of(row).last() else { return };
        if cell.span.end as usize == found.source.text.len() && !earlier.iter().any(is_short) {
            self.findings.push(found.on_whole_row(TableFact::CutOffRow { row: row.number }, row, cell.column));
        }
    }

    fn has_more_cells(&self, row: &Row, other: &Row) -> bool {
        self.found.last_column(row) > self.found.last_column(other)
    }

    /// Two stray quotes, such as marks for inches, make one cell of all the rows between them.
    fn doubt_line_breaks(&mut self, row: &Row) {
        let (found, Some(delimiter)) = (self.found, self.found.delimiter) else { return };
        let is_like_a_row = |line: &str| {
            let parts = line.as_bytes().windows(2).filter(|pair| pair[0] == delimiter && pair[1] != b' ').count();
            let cells = || line.split(char::from(delimiter));
            let has_time =
                |column: &u32| cells().nth(*column as usize).is_some_and(|it| time::parse(it.trim()).is_some());
            let sources = found.table().columns.iter().zip(&found.header.columns);
            let mut times = sources.filter(|(it, _)| it.kind.is_time()).flat_map(|(_, source)| &source.cells);
            parts >= 3 && parts + 2 >= found.width() as usize || cells().count() > 3 && times.any(has_time)
        };
        let quoted = found.sheet.cells_of(row).iter().filter(|cell| cell.content == Content::Quoted);
        let mut suspects =
            quoted.filter(|cell| cell.span.of(&found.source.text).split(['\n', '\r']).skip(1).any(is_like_a_row));
        if let Some(cell) = suspects.next() {
            self.findings.push(found.on_whole_row(TableFact::RowInsideCell { row: row.number }, row, cell.column));
        }
    }
}
