//! Tells from a sheet's header which table it holds, and in which columns.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashSet;

use super::definition::{Table, folded};
use super::pattern::Pattern;
use super::settings::Mapping;
use crate::base::text::{Row, Sheet};

/// A table's header on a sheet.
pub struct Header<'a> {
    pub table: &'a Table,
    pub mapping: Option<&'a Mapping>,
    /// An index into the sheet's rows. Where the mapping names the columns, this is the first row, and is a record.
    pub row: usize,
    pub titles: Titles,
    /// By how many the cells of the first row differ from the names that the mapping gives.
    misfit: usize,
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
    /// For a column that is built, its pattern. `cells` then has the columns that the pattern names.
    pub pattern: Option<Pattern<Ingredient>>,
    pub replacements: Option<&'a BTreeMap<String, String>>,
    pub format: Option<&'a str>,
}

/// What a name in a pattern stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ingredient {
    Cell(u32),
    Count,
    Sheet,
    File,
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
/// Among the `mappings`, `None` stands for the tables' own headers.
pub fn find<'a>(
    sheet: &Sheet,
    text: &str,
    tables: &'a [Table],
    mappings: &[Option<&'a Mapping>],
) -> Option<Header<'a>> {
    let is_called = |name: &str| sheet.name.as_ref().is_some_and(|it| folded(it) == folded(name));
    let is_of_sheet = |mapping: &Option<&'a Mapping>| mapping.and_then(|it| it.sheet.as_deref()).is_none_or(is_called);
    let mappings: Vec<Option<&Mapping>> = mappings.iter().copied().filter(is_of_sheet).collect();
    let named = tables.iter().rfind(|table| is_called(&table.name));
    // A sheet that is named after a table is that table, unless a section for it says that it is another.
    let is_allowed = |table: &Table, mapping: Option<&Mapping>| {
        let overrules = |it: &Mapping, named| (it.sheet.is_some() || !it.columns.is_empty()) && !it.suits(named);
        mapping.is_none_or(|mapping| mapping.suits(table))
            && named.is_none_or(|named| named.name == table.name || mapping.is_some_and(|it| overrules(it, named)))
    };
    // Of equal sections the first holds, and of equal tables the last, which is a pack's.
    let pairs = mappings.iter().rev().flat_map(|mapping| tables.iter().map(move |table| (table, *mapping)));
    let (without_row, pairs): (Vec<_>, Vec<_>) = pairs
        .filter(|(table, mapping)| is_allowed(table, *mapping))
        .partition(|(_, mapping)| mapping.is_some_and(|it| !it.log.header.is_empty()));
    let own_names = tables.iter().flat_map(|table| &table.columns).map(|column| &column.name);
    let mapped_names = mappings.iter().flatten().flat_map(|it| it.headers()).map(|(_, header)| header);
    let names: HashSet<String> = own_names.map(String::as_str).chain(mapped_names).map(folded).collect();
    let headers_at = |row: usize| -> Vec<Header<'a>> {
        let titles = sheet.rows.get(row).map(|row| titles(sheet, row, text)).unwrap_or_default();
        if !titles.iter().any(|(_, title)| names.contains(title)) {
            return Vec::new();
        }
        pairs.iter().map(|(table, mapping)| Header::of(table, *mapping, row, &titles)).collect()
    };
    let best_at = |row: usize| headers_at(row).into_iter().filter(Header::is_likely).max_by_key(Header::rank);
    let Some(first) = (0..sheet.rows.len()).find_map(best_at) else {
        if let Some(header) = named_by_mapping(sheet, &without_row) {
            return Some(header);
        }
        // The sheet's name promises the table, so the row that comes nearest is its header. Notes have no such row.
        let table = named?;
        let headers = (0..sheet.rows.len()).flat_map(headers_at).filter(|it| it.table.name == table.name);
        let nearest = headers.filter(|it| it.found() > 0).min_by_key(|it| Reverse(it.rank()));
        return nearest.or_else(|| {
            let row = sheet.rows.iter().position(|row| titles(sheet, row, text).len() >= 3)?;
            Some(Header::of(table, None, row, &Titles::new()))
        });
    };
    // A table above the log may share some of its headers, as a logbook's list of aircraft does.
    let complete_at = |row| best_at(row).filter(|it| it.mapping.is_some() && it.is_complete());
    let first =
        if first.is_complete() { first } else { (first.row..sheet.rows.len()).find_map(complete_at).unwrap_or(first) };
    // Above the header there may be a row of names for groups of columns, which are merged with some of its cells.
    let is_fuller = |next: &Header<'_>| {
        first.columns.iter().zip(&next.columns).all(|(a, b)| a.cells.is_empty() || a.cells == b.cells)
            && next.rank() > first.rank()
    };
    Some(best_at(first.row + 1).filter(is_fuller).unwrap_or(first))
}

/// The header of a sheet that has no row for it. Of several sections, the one that names as many columns as the first
/// row has cells holds.
fn named_by_mapping<'a>(sheet: &Sheet, pairs: &[(&'a Table, Option<&'a Mapping>)]) -> Option<Header<'a>> {
    let width = sheet.cells_of(sheet.rows.first()?).last()?.column as usize + 1;
    let header = |(table, mapping): &(&'a Table, Option<&'a Mapping>)| {
        let names = &(*mapping)?.log.header;
        let titles = (0..).zip(names.iter().map(|name| folded(name))).filter(|(_, title)| !title.is_empty()).collect();
        let misfit = names.len().abs_diff(width);
        (width > 1 || misfit == 0).then(|| Header { misfit, ..Header::of(table, *mapping, 0, &titles) })
    };
    pairs.iter().filter_map(header).max_by_key(Header::rank)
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
        if let Some(log) = mapping.map(|mapping| &mapping.log) {
            let ingredient = |name: &String| match name.as_str() {
                "n" => Some(Ingredient::Count),
                "sheet" => Some(Ingredient::Sheet),
                "file" => Some(Ingredient::File),
                header => position(header).map(Ingredient::Cell),
            };
            for (index, pattern) in log.build.iter().filter_map(|(key, it)| Some((table.column(&key.name)?, it))) {
                let source = &mut columns[index];
                source.pattern = pattern.resolve(ingredient);
                let named = source.pattern.iter().flat_map(Pattern::names);
                source.cells =
                    named.filter_map(|it| if let Ingredient::Cell(at) = it { Some(*at) } else { None }).collect();
                // A value that comes from no cell is shown at the start of its row.
                if source.cells.is_empty() {
                    source.cells.extend(titles.first().map(|(column, _)| *column));
                }
            }
            for (index, texts) in log.replace.iter().filter_map(|(key, it)| Some((table.column(&key.name)?, it))) {
                columns[index].replacements = Some(texts);
            }
            for (index, format) in log.formats.iter().filter_map(|(key, it)| Some((table.column(&key.name)?, it))) {
                columns[index].format = Some(format);
            }
        }
        let reads_newer = mapped.is_empty() || mapping.is_some_and(|mapping| mapping.is_newer(table));
        let taken: Vec<u32> = mapped.iter().flat_map(|(_, headers)| headers).filter_map(|it| position(it)).collect();
        for (column, source) in table.columns.iter().zip(&mut columns) {
            // Among a supplier's own headers, `Role` is not likely to be the class of that name.
            let is_meant = (mapped.is_empty() || !column.is_parameter) && (reads_newer || !column.is_newer);
            if source.cells.is_empty() && source.lacking.is_none() && is_meant {
                source.cells.extend(position(&column.name).filter(|column| !taken.contains(column)));
            }
        }
        Self { table, mapping, row, titles: titles.clone(), misfit: 0, columns }
    }

    /// The names that the mapping gives to the columns of a sheet that has no header row.
    pub fn given_names(&self) -> Option<&'a [String]> {
        self.mapping.map(|mapping| &mapping.log.header[..]).filter(|names| !names.is_empty())
    }

    /// The column of the sheet that has a header.
    pub fn position(&self, header: &str) -> Option<u32> {
        let header = folded(header);
        self.titles.iter().find(|(_, title)| *title == header).map(|(column, _)| *column)
    }

    /// Whether the sheet has every header that the mapping names.
    pub fn is_complete(&self) -> bool {
        self.mapping.into_iter().flat_map(Mapping::headers).all(|(_, header)| self.position(header).is_some())
    }

    /// The columns of the sheet that are read.
    pub fn read_columns(&self) -> impl Iterator<Item = u32> {
        self.columns.iter().flat_map(|source| &source.cells).copied()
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
        (Reverse(self.misfit), self.is_complete(), self.found(), Reverse(self.absent().count()), self.mapping.is_some())
    }
}
