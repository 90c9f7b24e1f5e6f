//! What is wrong with a header: a column that is absent, repeated or not read.

use super::definition::{Table, folded};
use super::find::FoundTable;
use super::header::{Header, titles};
use crate::base::suggest;
use crate::base::text::column_name;
use crate::finding::{Code, Finding, one_of, quoted};

pub fn check(found: &FoundTable<'_>, findings: &mut Vec<Finding>) {
    let (table, header, row) = (found.table(), &found.header, found.header_row());
    let titles = titles(found.sheet, row, &found.source.text);
    let is_read = |column: u32| header.columns.iter().any(|source| source.cells.contains(&column));
    let read: Vec<&(u32, String)> = titles.iter().filter(|(column, _)| is_read(*column)).collect();
    let written = |column: u32| found.cell(row, column).map(|entry| entry.text).unwrap_or_default();

    let mut unread = Vec::new();
    for (column, title) in titles.iter().filter(|(column, _)| !is_read(*column)) {
        let Some((first, _)) = read.iter().find(|(_, other)| other == title) else {
            unread.push(*column);
            continue;
        };
        let message = format!("two columns have the header {}", quoted(&written(*column)));
        let finding = found.on_table(Code::InvalidValue, found.sheet.place(row, *column), title, message);
        let finding = finding.related(found.sheet.place(row, *first), "the first").parameter(written(*column));
        findings.push(finding.help("remove one of them, or give it another header"));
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
        let (name, wanted) = (&table.columns[column].name, one_of(names.iter().map(|name| quoted(name))));
        let (message, help) = match is_mapped {
            true => (
                format!("the table has no column {wanted}, which plcs.toml names for the {name}"),
                "add that column, or correct its header here or in plcs.toml".to_owned(),
            ),
            false => (
                format!("the table has no column {wanted}"),
                format!(
                    "add a column with that header; a [[table]] section of plcs.toml can instead name one of yours, or give one {name} for all rows"
                ),
            ),
        };
        let place = slip.map_or_else(|| found.place_of_new_column(), |column| found.sheet.place(row, column));
        let help = slip.map_or(help, |_| format!("if this is that column, change its header to {wanted}"));
        findings.push(found.on_table(Code::MissingParameter, place, name, message).help(help).parameter(name));
        reported.push(names);
    }

    if header.mapping.is_none_or(|mapping| mapping.keys().next().is_none()) {
        findings.extend(unread.into_iter().map(|column| unused(found, column, &written(column))));
        without_header(found, findings);
    }
}

fn unused(found: &FoundTable<'_>, column: u32, title: &str) -> Finding {
    let sources = found.table().declared().zip(&found.header.columns);
    let open: Vec<&str> =
        sources.filter(|(_, source)| !source.is_there()).map(|((_, it), _)| it.name.as_str()).collect();
    let all = found.table().columns.iter().map(|it| it.name.as_str());
    let meant = suggest::nearest(title, all);
    let other = meant.is_none().then(|| column_of_another_table(found, title)).flatten();
    let help = match meant {
        Some(meant) => format!("did you mean {meant}?"),
        None if open.is_empty() => "remove it, or pass --allow table/unused-column".to_owned(),
        None => format!(
            "if it holds the {}, change its header to that; else remove it, or pass --allow table/unused-column",
            one_of(open)
        ),
    };
    let message = format!("nothing reads the column {}, so its cells are not delivered", quoted(title));
    let (message, help) = match other {
        Some((Table { name: table, .. }, name)) => (
            format!(
                "{message}; it resembles {name} of the table {table}, but the rows are read as {}",
                found.table().name
            ),
            format!(
                "if the rows are {table}, that table needs the header {name}; else remove the column, or pass --allow table/unused-column"
            ),
        ),
        None => (message, help),
    };
    let place = found.sheet.place(found.header_row(), column);
    found.on_table(Code::UnusedColumn, place, &folded(title), message).help(help).parameter(title)
}

/// The mandatory column of another table that a header may have meant. One such slip turns jobs into sorties.
fn column_of_another_table<'a>(found: &FoundTable<'a>, title: &str) -> Option<(&'a Table, &'a str)> {
    let (title, titles) = (folded(title), titles(found.sheet, found.header_row(), &found.source.text));
    let in_table = |table: &'a Table| {
        let absent: Vec<&[usize]> = Header::of(table, None, found.header.row, &titles).absent().collect();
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
    for row in found.rows() {
        let cells = found.sheet.cells_of(row).iter().filter(|it| found.delimiter.is_none() || it.column <= last);
        for cell in cells.filter(|cell| cell.span.start < cell.span.end) {
            if found.cell(found.header_row(), cell.column).is_none() && found.cell(row, cell.column).is_some() {
                columns.entry(cell.column).or_insert(row);
            }
        }
    }
    for (column, row) in columns {
        let name = column_name(column);
        let message = format!("column {name} has no header, so its cells are not delivered");
        let finding = found.on_table(Code::UnusedColumn, found.sheet.place(found.header_row(), column), &name, message);
        findings.push(
            finding.related(found.sheet.place(row, column), "its first cell").help("give it a header, or empty it"),
        );
    }
}
