//! Tells from a sheet's header which table it holds, and in which columns.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::definition::{Table, folded};
use super::settings::Mapping;
use crate::base::text::{Row, Sheet};

/// A table's header on a sheet.
pub struct Header<'a> {
    pub table: &'a Table,
    pub mapping: Option<&'a Mapping>,
    /// An index into the sheet's rows.
    pub row: usize,
    /// One for each column of the table.
    pub columns: Vec<ColumnSource<'a>>,
}

/// Where the values of a table's column come from.
#[derive(Default)]
pub struct ColumnSource<'a> {
    /// The sheet's columns, whose cells are joined.
    pub cells: Vec<u32>,
    /// What holds where they are empty.
    pub value: Option<&'a str>,
    /// A header that the mapping names for it, and the sheet does not have.
    pub lacking: Option<&'a str>,
}

/// The cells of a row that could be a header, each with its column and its folded text.
pub type Titles = Vec<(u32, String)>;

pub fn titles(sheet: &Sheet, row: &Row, text: &str) -> Titles {
    let folded_cells = sheet.cells_of(row).iter().map(|cell| (cell.column, folded(&cell.text(text))));
    folded_cells.filter(|(_, title)| !title.is_empty()).collect()
}

impl ColumnSource<'_> {
    pub fn is_there(&self) -> bool {
        !self.cells.is_empty() || self.value.is_some()
    }
}

/// The first row that is a table's header. It may be any row, since sorting a sheet can move its header to the end.
pub fn find<'a>(sheet: &Sheet, text: &str, tables: &'a [Table], mappings: &[&'a Mapping]) -> Option<Header<'a>> {
    let is_called = |name: &str| sheet.name.as_ref().is_some_and(|it| folded(it) == folded(name));
    let is_of_sheet = |mapping: &&'a Mapping| mapping.sheet.as_deref().is_none_or(is_called);
    let mappings: Vec<Option<&Mapping>> =
        mappings.iter().copied().filter(is_of_sheet).map(Some).chain([None]).collect();
    let named = tables.iter().rfind(|table| is_called(&table.name));
    // A sheet that is named after a table is that table, unless a section for it says that it is another.
    let is_allowed = |table: &Table, mapping: Option<&Mapping>| {
        let overrules = |it: &Mapping, named| (it.sheet.is_some() || !it.columns.is_empty()) && !it.suits(named);
        mapping.is_none_or(|mapping| mapping.suits(table))
            && named.is_none_or(|named| named.name == table.name || mapping.is_some_and(|it| overrules(it, named)))
    };
    // Of equal sections the first holds, and of equal tables the last, which is a pack's.
    let pairs = mappings.iter().rev().flat_map(|mapping| tables.iter().map(move |table| (table, *mapping)));
    let pairs: Vec<_> = pairs.filter(|(table, mapping)| is_allowed(table, *mapping)).collect();
    let own_names = tables.iter().flat_map(|table| &table.columns).map(|column| &column.name);
    let mapped_names = mappings.iter().flatten().flat_map(|it| &it.columns).flat_map(|(_, headers)| headers);
    let names: HashSet<String> = own_names.chain(mapped_names).map(|name| folded(name)).collect();
    let headers_at = |row: usize| -> Vec<Header<'a>> {
        let titles = sheet.rows.get(row).map(|row| titles(sheet, row, text)).unwrap_or_default();
        if !titles.iter().any(|(_, title)| names.contains(title)) {
            return Vec::new();
        }
        pairs.iter().map(|(table, mapping)| Header::of(table, *mapping, row, &titles)).collect()
    };
    let best_at = |row: usize| headers_at(row).into_iter().filter(Header::is_likely).max_by_key(Header::rank);
    let Some(first) = (0..sheet.rows.len()).find_map(best_at) else {
        // The sheet's name promises the table, so the row that comes nearest is its header. Notes have no such row.
        let table = named?;
        let headers = (0..sheet.rows.len()).flat_map(headers_at).filter(|it| it.table.name == table.name);
        let nearest = headers.filter(|it| it.found() > 0).min_by_key(|it| Reverse(it.rank()));
        return nearest.or_else(|| {
            let row = sheet.rows.iter().position(|row| titles(sheet, row, text).len() >= 3)?;
            Some(Header::of(table, None, row, &Titles::new()))
        });
    };
    // Above the header there may be a row of names for groups of columns, which are merged with some of its cells.
    let is_fuller = |next: &Header<'_>| {
        first.columns.iter().zip(&next.columns).all(|(a, b)| a.cells.is_empty() || a.cells == b.cells)
            && next.rank() > first.rank()
    };
    Some(best_at(first.row + 1).filter(is_fuller).unwrap_or(first))
}

impl<'a> Header<'a> {
    pub fn of(table: &'a Table, mapping: Option<&'a Mapping>, row: usize, titles: &Titles) -> Self {
        let position = |name: &str| {
            let name = folded(name);
            titles.iter().find(|(_, title)| *title == name).map(|(column, _)| *column)
        };
        let mut columns: Vec<ColumnSource<'a>> = table.columns.iter().map(|_| ColumnSource::default()).collect();
        let (mapped, values) = mapping.map_or((&[][..], &[][..]), |it| (&it.columns[..], &it.values[..]));
        for (index, headers) in mapped.iter().filter_map(|(key, headers)| Some((table.column(&key.name)?, headers))) {
            match headers.iter().find(|header| position(header).is_none()) {
                Some(lacking) => columns[index].lacking = Some(lacking),
                None => columns[index].cells = headers.iter().filter_map(|header| position(header)).collect(),
            }
        }
        for (index, value) in values.iter().filter_map(|(key, value)| Some((table.column(&key.name)?, value))) {
            columns[index].value = Some(value);
        }
        let taken: Vec<u32> = mapped.iter().flat_map(|(_, headers)| headers).filter_map(|it| position(it)).collect();
        for (column, source) in table.columns.iter().zip(&mut columns) {
            // Among a supplier's own headers, `Role` is not likely to be the class of that name.
            if source.cells.is_empty() && source.lacking.is_none() && (mapped.is_empty() || !column.is_parameter) {
                source.cells.extend(position(&column.name).filter(|column| !taken.contains(column)));
            }
        }
        Self { table, mapping, row, columns }
    }

    /// The groups of mandatory columns of which the sheet has none.
    pub fn absent(&self) -> impl Iterator<Item = &'a [usize]> {
        let is_absent = |group: &&Vec<usize>| !group.iter().any(|column| self.columns[*column].is_there());
        self.table.required.iter().filter(is_absent).map(Vec::as_slice)
    }

    pub fn found(&self) -> usize {
        self.columns.iter().filter(|source| !source.cells.is_empty()).count()
    }

    fn lacking(&self) -> usize {
        self.columns.iter().filter(|source| source.lacking.is_some()).count()
    }

    /// A table that lacks a column or two must get a finding, and a list of parts or prices must not.
    fn is_likely(&self) -> bool {
        let (absent, required) = (self.absent().count(), self.table.required.len());
        let mapped = self.mapping.map_or(0, |mapping| mapping.columns.len());
        if mapped > 0 {
            return self.lacking() * 2 <= mapped && (self.found() >= 2 || absent == 0);
        }
        let has_time =
            self.table.columns.iter().zip(&self.columns).any(|(column, it)| column.kind.is_time() && it.is_there());
        self.found() >= required.min(2) && absent * 2 < required && (absent <= 1 || has_time)
    }

    pub fn rank(&self) -> impl Ord + use<> {
        (self.lacking() == 0, self.found(), Reverse(self.absent().count()), self.mapping.is_some())
    }
}
