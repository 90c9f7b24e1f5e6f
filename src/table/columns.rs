//! What is wrong with a header: a column that is absent, repeated or not read.

use super::definition::{Table, folded};
use super::find::FoundTable;
use super::header::Header;
use crate::base::suggest;
use crate::base::text::column_name;
use crate::finding::Finding;
use crate::finding::fact::TableFact;

pub fn check(found: &FoundTable<'_>, findings: &mut Vec<Finding>) {
    let (table, header, row) = (found.table(), &found.header, found.header_row());
    let titles = &header.titles;
    for (column, unused) in &found.unused_sections {
        let fact = TableFact::UnusedSection { table: unused.name.clone(), header: found.header_text(*column) };
        findings.push(found.on_table(fact, found.sheet.place(row, *column), &unused.name));
    }
    let is_read = |column: u32| header.columns.iter().any(|source| source.cells.contains(&column));
    let read: Vec<&(u32, String)> = titles.iter().filter(|(column, _)| is_read(*column)).collect();
    let written = |column: u32| found.header_text(column);

    let mut unread = Vec::new();
    for (column, title) in titles.iter().filter(|(column, _)| !is_read(*column)) {
        let Some((first, _)) = read.iter().find(|(_, other)| other == title) else {
            unread.push(*column);
            continue;
        };
        let fact = TableFact::RepeatedHeader { header: written(*column) };
        let finding = found.on_table(fact, found.sheet.place(row, *column), title);
        findings.push(finding.see(found.sheet.place(row, *first)).parameter(written(*column)));
    }

    let lacking = header.columns.iter().enumerate().filter_map(|(column, source)| Some((column, source.lacking?)));
    let lacking: Vec<(usize, &str)> = lacking.collect();
    let absent = header.absent().filter(|group| !lacking.iter().any(|(column, _)| group.contains(column)));
    let absent =
        absent.map(|group| (group[0], group.iter().map(|it| table.columns[*it].name.as_str()).collect(), false));
    let mut reported = Vec::new();
    for (column, names, is_mapped) in
        lacking.iter().map(|(column, header)| (*column, vec![*header], true)).chain(absent)
    {
        if reported.contains(&names) {
            continue;
        }
        let is_slip =
            |column: &u32| names.iter().any(|name| suggest::is_slip(&folded(&written(*column)), &folded(name)));
        let slip = unread.iter().position(is_slip).map(|index| unread.remove(index));
        let name = &table.columns[column].name;
        let headers = names.iter().map(ToString::to_string).collect();
        let fact = TableFact::AbsentColumn { column: name.clone(), headers, is_mapped, has_slip: slip.is_some() };
        let place = slip.map_or_else(|| found.place_of_new_column(), |column| found.sheet.place(row, column));
        findings.push(found.on_table(fact, place, name).parameter(name));
        reported.push(names);
    }

    if header.mapping.is_none_or(|mapping| mapping.keys().next().is_none()) {
        findings.extend(unread.into_iter().map(|column| unused(found, column, &written(column))));
        if header.given_names().is_none() {
            without_header(found, findings);
        }
    }
}

fn unused(found: &FoundTable<'_>, column: u32, title: &str) -> Finding {
    let sources = found.table().declared().zip(&found.header.columns);
    let open = sources
        .filter(|((_, it), source)| !source.is_there() && !it.is_newer)
        .map(|((_, it), _)| it.name.clone())
        .collect();
    let all = found.table().columns.iter().map(|it| it.name.as_str());
    let meant = suggest::nearest(title, all);
    let other = meant.is_none().then(|| column_of_another_table(found, title)).flatten();
    let header = title.to_owned();
    let fact = match other {
        Some((other, column)) => TableFact::ColumnOfOtherTable {
            header,
            table: found.table().name.clone(),
            other: other.name.clone(),
            column: column.to_owned(),
        },
        None => TableFact::UnusedColumn { header, meant: meant.map(str::to_owned), open },
    };
    let place = found.sheet.place(found.header_row(), column);
    found.on_table(fact, place, &folded(title)).parameter(title)
}

/// The mandatory column of another table that a header may have meant. One such slip turns jobs into sorties.
fn column_of_another_table<'a>(found: &FoundTable<'a>, title: &str) -> Option<(&'a Table, &'a str)> {
    let (title, titles) = (folded(title), &found.header.titles);
    let in_table = |table: &'a Table| {
        let absent: Vec<&[usize]> = Header::of(table, None, found.header.row, titles).absent().collect();
        let is_meant = |name: &&str| {
            let name = folded(name);
            // Where nothing else is absent, a longer or shorter form such as `work order no` is evidence enough.
            let overlaps = title.contains(&name) || title.len() >= 4 && name.contains(&title);
            suggest::is_slip(&title, &name)
                || absent.len() == 1 && (overlaps || suggest::nearest(&title, [name.as_str()]).is_some())
        };
        let names = absent.iter().copied().flatten().map(|column| table.columns[*column].name.as_str());
        let name = names.filter(|name| found.table().column(name).is_none()).find(is_meant)?;
        Some((absent.len(), table, name))
    };
    found.tables.iter().filter_map(in_table).min_by_key(|(absent, ..)| *absent).map(|(_, table, name)| (table, name))
}

/// In a text, cells past the header's last are a fault of their row, and not a column.
fn without_header(found: &FoundTable<'_>, findings: &mut Vec<Finding>) {
    let last = found.sheet.cells_of(found.header_row()).last().map_or(0, |cell| cell.column);
    let mut columns = std::collections::BTreeMap::new();
    for &row in found.rows() {
        let cells = found.sheet.cells_of(row).iter().filter(|it| found.delimiter.is_none() || it.column <= last);
        for cell in cells.filter(|cell| cell.span.start < cell.span.end) {
            if found.cell(found.header_row(), cell.column).is_none() && found.cell(row, cell.column).is_some() {
                columns.entry(cell.column).or_insert(row);
            }
        }
    }
    for (column, row) in columns {
        let name = column_name(column);
        let fact = TableFact::ColumnWithoutHeader { letters: name.clone() };
        let finding = found.on_table(fact, found.sheet.place(found.header_row(), column), &name);
        findings.push(finding.see(found.sheet.place(row, column)));
    }
}
