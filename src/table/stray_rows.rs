//! Finds records above the header, where sorting a sheet together with its header leaves them.

use super::definition::{Kind, folded};
use super::find::FoundTable;
use super::time;
use crate::base::text::Row;
use crate::finding::Finding;
use crate::finding::fact::TableFact;

pub fn check(found: &FoundTable<'_>, findings: &mut Vec<Finding>) {
    // A log that needs a mapping may hold another table above its own, which starts at another header.
    let is_mapped = found.header.mapping.is_some_and(|mapping| !mapping.columns.is_empty());
    let above = found.sheet.rows.iter().take(found.header.row);
    for row in above.take_while(|row| !(is_mapped && is_header(found, row))).filter(|row| is_record(found, row)) {
        let first = found.sheet.cells_of(row).iter().map(|it| it.column).find(|it| found.cell(row, *it).is_some());
        let fact = TableFact::RowAboveHeader { subject: found.subject(row), header_row: found.header_row().number };
        findings.push(found.on_whole_row(fact, row, first.unwrap_or(0)));
    }
    if !is_mapped {
        findings.extend(doubt_other_table(found));
    }
}

/// Rows with dates that do not fit the header may be a table with other columns. One such row may be a title.
fn doubt_other_table(found: &FoundTable<'_>) -> Option<Finding> {
    let cells =
        |row| found.sheet.cells_of(row).iter().filter_map(move |it| Some((it.column, found.cell(row, it.column)?)));
    let is_dated = |row| cells(row).count() >= 4 && cells(row).any(|(_, cell)| time::parse(&cell.text).is_some());
    let is_labelled = |row| cells(row).any(|(_, cell)| cell.text.ends_with(':'));
    let above = found.sheet.rows.iter().take(found.header.row);
    let mut rows = above.filter(|row| is_dated(*row) && !is_labelled(*row) && !is_record(found, row));
    let (first, others) = (rows.next()?, rows.count());

    let place = found.sheet.place(first, cells(first).next()?.0);
    (others > 0).then(|| found.on_table(TableFact::TableAboveHeader { rows: others + 1 }, place, "table above"))
}

fn has_digit(text: &str) -> bool {
    text.contains(|it: char| it.is_ascii_digit())
}

fn is_header(found: &FoundTable<'_>, row: &Row) -> bool {
    let cells: Vec<_> = found.sheet.cells_of(row).iter().filter_map(|cell| found.cell(row, cell.column)).collect();
    cells.len() >= 3 && !cells.iter().any(|cell| has_digit(&cell.text))
}

/// A record has a date where the table has one, and fills most of the mandatory columns. A title may have a date too,
/// but it fills few columns, or it has labels such as `Printed:`.
fn is_record(found: &FoundTable<'_>, row: &Row) -> bool {
    let table = found.table();
    let has_cells = |column: &usize| !found.header.columns[*column].cells.is_empty();
    let is_filled =
        |column: &usize| found.header.columns[*column].cells.iter().any(|it| found.cell(row, *it).is_some());
    let groups = table.required.iter().filter(|group| group.iter().any(has_cells));
    let (wanted, filled) = (groups.clone().count(), groups.filter(|group| group.iter().any(is_filled)).count());
    let texts = |is_of_kind: fn(Kind) -> bool| {
        let columns = (0..table.columns.len()).filter(move |it| is_of_kind(table.columns[*it].kind)).filter(has_cells);
        columns.map(|column| found.entry(row, column).map(|entry| entry.text).unwrap_or_default())
    };
    if texts(|kind| kind == Kind::Identifier).any(|text| text.ends_with(':') || folded(&text) == "date") {
        return false;
    }
    let is_numbered = |row| found.entry(row, table.record_call().column).is_some_and(|it| has_digit(&it.text));
    let others_are_numbered = found.rows().first().is_some_and(|first| is_numbered(*first));
    let is_heading = found.entry(row, table.record_call().column).is_some_and(|it| it.text.contains(' '));
    if others_are_numbered && !is_numbered(row) && is_heading {
        return false;
    }
    // A row that has all but its date, and is numbered as the records are, is a record that lacks its date.
    if others_are_numbered && is_numbered(row) && !is_heading && filled + 1 >= wanted && filled >= 4 {
        return true;
    }
    if texts(Kind::is_time).next().is_none() {
        return filled == wanted && filled > 1 && texts(|_| true).any(|text| has_digit(&text));
    }
    if filled == wanted && filled >= 3 {
        // A row that is complete is a record even if its date is mistyped or is an error of the spreadsheet.
        let is_meant_as_time = |text: &str| text.starts_with(|it: char| it.is_ascii_digit() || it == '#');
        return texts(Kind::is_time).any(|text| is_meant_as_time(&text) || time::parse(&text).is_some());
    }
    filled >= wanted.min(3) && filled * 2 > wanted && texts(Kind::is_time).any(|text| time::parse(&text).is_some())
}
