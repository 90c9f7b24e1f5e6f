//! What one row means: whether it is a record at all, and which cells it lacks.

use super::dates::unset_zero_seconds;
use super::definition::folded;
use super::header::titles;
use super::values::{Value, ValueReader};
use crate::base::text::Row;
use crate::finding::Finding;
use crate::finding::fact::TableFact;

const TOTALS: [&str; 7] = ["total", "totals", "sum", "subtotal", "grandtotal", "summe", "gesamt"];

impl<'a> ValueReader<'a, '_> {
    /// Gives a value for each column of the table. Returns false for a row that makes no record, which has its finding
    /// unless it repeats the header, or stands under a second header that has the finding.
    pub fn read_row(&mut self, row: &'a Row, values: &mut Vec<Value<'a>>) -> bool {
        if self.found.header.given_names().is_none() && self.repeats_header(row) {
            self.other_header = None;
            return false;
        }
        if let Some(finding) = self.other_header(row) {
            self.other_header = Some(self.findings.len());
            self.findings.push(finding);
        }
        if let Some(index) = self.other_header {
            self.add_user(index, row);
            return false;
        }
        if let Some(finding) = self.shifted(row).or_else(|| self.no_record(row)) {
            self.findings.push(finding);
            return false;
        }
        if self.found.header.read_columns().all(|column| self.found.cell(row, column).is_none()) {
            self.note_unread(row);
            return false;
        }
        self.doubt_delimiters(row);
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
                let columns = group.iter().map(|it| found.called(*it)).collect();
                let cells = group.iter().filter_map(|column| found.cell_name(row, *column)).collect();
                self.findings.push(found.on_row(
                    TableFact::EmptyCell { subject: found.subject(row), columns, cells },
                    row,
                    column,
                ));
            }
        }
        true
    }

    /// As where exports were put end to end, or a header's cells are merged over two rows.
    fn repeats_header(&self, row: &Row) -> bool {
        let found = self.found;
        self.found.header.read_columns().all(|column| {
            match (found.cell(row, column), found.cell(found.header_row(), column)) {
                (Some(cell), Some(header)) => {
                    cell.text.len().abs_diff(header.text.len()) <= 3 && folded(&cell.text) == folded(&header.text)
                }
                _ => false,
            }
        })
    }

    /// The header of a second table, or of the same one with other columns. Under the first header, its rows would
    /// have their values in the wrong columns.
    fn other_header(&self, row: &Row) -> Option<Finding> {
        let (found, text) = (self.found, &self.found.source.text);
        if found.sheet.cells_of(row).iter().any(|cell| cell.span.of(text).bytes().any(|it| it.is_ascii_digit())) {
            return None;
        }
        let (own, titles) = (&found.header.titles, titles(found.sheet, row, text));
        let is_known = |title: &str| {
            own.iter().any(|(_, it)| it == title) || found.tables.iter().any(|table| table.column(title).is_some())
        };
        titles.iter().filter(|(_, title)| is_known(title)).nth(2)?;
        let fact = TableFact::SecondHeader { row: row.number, header_row: found.header_row().number };
        Some(found.on_whole_row(fact, row, titles.first()?.0))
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
        let is_note =
            lacking > 2 && filled.next().is_none() && self.found.header.read_columns().any(|read| read == column);
        (is_total || is_note).then(|| {
            let fact = TableFact::NoRecord { row: row.number, is_total, noun: found.table().noun.clone() };
            found.on_whole_row(fact, row, column)
        })
    }

    fn note_unread(&mut self, row: &Row) {
        self.report_once(row, None, "unread", |Self { found, .. }| {
            let first =
                found.sheet.cells_of(row).iter().map(|cell| cell.column).find(|it| found.cell(row, *it).is_some());
            found.on_table(
                TableFact::UnreadRow { row: row.number },
                found.sheet.place(row, first.unwrap_or(0)),
                "unread row",
            )
        });
    }
}
