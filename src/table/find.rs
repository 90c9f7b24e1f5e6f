//! Finds the tables of a file, or says why it has none.

use std::cmp::Reverse;

use super::definition::Table;
use super::guess::Guess;
use super::header::{self, Header};
use super::load::Tables;
use super::selection::{Counts, RowSelection};
use super::settings::{Locale, Mapping};
use crate::base::error::Error;
use crate::base::paths;
use crate::base::text::{Grid, Sheet, SheetHeader};
use crate::finding::one_of;
use crate::finding::wording::{Front, no_table_help};
use crate::source::Source;
use crate::step::forms::{Syntax, csv};

/// A text's header is looked for in so much of its start, before the whole of it is cut into cells.
const OPENING_BYTES: usize = 256 << 10;
const TEXT_ENDINGS: [&str; 2] = [".csv", ".tsv"];
/// The hidden sheet on which a workbook of ours keeps long lists of choices.
pub const LISTS_SHEET: &str = "plcs lists";

/// One table of a file.
pub struct FoundTable<'a> {
    pub(super) source: &'a Source,
    pub(super) sheet: &'a Sheet,
    pub(super) header: Header<'a>,
    /// All the tables in force, of which a header may have meant another.
    pub(super) tables: &'a [Table],
    pub(super) locale: Locale,
    /// None in a workbook.
    pub(super) delimiter: Option<u8>,
    pub(super) selection: RowSelection<'a>,
    /// The first header that only an unapplied section reads, for each such section.
    pub(super) unused_sections: Vec<(u32, &'a Table)>,
}

/// Whether a text's name promises a table.
pub fn has_table_name(source: &Source) -> bool {
    source.names().any(|name| TEXT_ENDINGS.iter().any(|ending| name.to_ascii_lowercase().ends_with(ending)))
}

/// The sheets of a workbook on which no table was found, each named like the member of a zip.
pub fn sheets_passed_over(source: &Source) -> Vec<String> {
    let sheets = source.grid.get().into_iter().flat_map(|grid| &grid.sheets);
    let names = sheets.filter(|sheet| sheet.header.get().is_none()).filter_map(|sheet| sheet.name.as_ref());
    names.filter(|name| *name != LISTS_SHEET).map(|name| format!("{}/{name}", source.path)).collect()
}

impl Tables {
    /// Gives none for a text that is for another reader to judge. A text in which one is found gets its grid.
    pub fn find<'a>(&'a self, source: &'a Source, front: Front) -> Result<Vec<FoundTable<'a>>, Error> {
        if !source.is_workbook() && opens_as_other_form(source) {
            return Ok(Vec::new());
        }
        let mappings: Vec<&Mapping> = self.settings.mappings.iter().filter(|it| it.covers(source)).collect();
        let mut delimiter = None;
        if !source.is_workbook() {
            let (found, start) = self.delimiter(source, &mappings, front)?;
            let Some(found) = found else { return Ok(Vec::new()) };
            source.grid.get_or_init(|| Grid { sheets: vec![csv::read(&source.text, start, found)] });
            delimiter = Some(found);
        }
        let (tables, sheets) = (self.require_all()?, source.grid.get().map_or(&[][..], |grid| &grid.sheets));
        let (beside, mut sections): (Vec<_>, Vec<_>) =
            mappings.iter().map(|it| Some(*it)).partition(|it| it.is_some_and(|it| it.log.also));
        sections.push(None);
        let for_all_sheets = mappings.iter().copied().find(|mapping| mapping.sheet.is_none());
        let (mut found, mut counts) = (Vec::new(), Counts::default());
        for sheet in sheets {
            let find = |sections: &[Option<&'a Mapping>]| header::find(sheet, &source.text, tables, sections);
            let further = beside.iter().filter_map(|section| find(&[*section]).filter(|it| it.mapping.is_some()));
            let headers: Vec<Header<'a>> = find(&sections).into_iter().chain(further).collect();
            let unapplied =
                sections.iter().filter(|it| it.is_some() && sections.len() > 2).filter_map(|it| find(&[*it]));
            let mut unused_sections = unused_sections(unapplied, &headers);
            for header in headers {
                let names = header.given_names().map_or_else(|| header_texts(source, sheet, header.row), <[_]>::to_vec);
                let strict = header.mapping.filter(|mapping| mapping.is_newer(header.table));
                strict.and_then(|mapping| mapping.absent_header(&source.path, &names)).map_or(Ok(()), Err)?;
                sheet.header.get_or_init(|| {
                    header.given_names().map_or(SheetHeader::Row(header.row), |_| SheetHeader::Names(names))
                });
                let locale = self.settings.locale(header.mapping.or(for_all_sheets));
                let (selection, unused_sections) = (RowSelection::default(), std::mem::take(&mut unused_sections));
                let mut table =
                    FoundTable { source, sheet, header, tables, locale, delimiter, selection, unused_sections };
                table.select_rows(&mut counts);
                found.push(table);
            }
        }
        // A section that is meant for this very file, beside another, must not be dropped in silence.
        let is_applied =
            |mapping: &&Mapping| found.iter().any(|it| it.header.mapping.is_some_and(|it| std::ptr::eq(it, *mapping)));
        let dropped = beside.iter().flatten().copied().find(|it| it.files.is_some() && !is_applied(it));
        if let Some((mapping, first)) = dropped.zip(found.first()) {
            let names = header_texts(source, first.sheet, first.header.row);
            mapping.absent_header(&source.path, &names).map_or(Ok(()), Err)?;
        }
        if found.is_empty() { Err(self.no_table(source, &mappings, front)) } else { Ok(found) }
    }

    /// The delimiter under which a text has the best header, and where its rows start.
    fn delimiter(&self, source: &Source, mappings: &[&Mapping], front: Front) -> Result<(Option<u8>, usize), Error> {
        let opening = &source.text[..source.text.floor_char_boundary(OPENING_BYTES)];
        let (delimiters, start) = csv::delimiters(opening);
        let sheets: Vec<Sheet> = delimiters.iter().map(|delimiter| csv::read(opening, start, *delimiter)).collect();
        let sections: Vec<Option<&Mapping>> = mappings.iter().copied().map(Some).chain([None]).collect();
        let ranked = delimiters.iter().zip(&sheets).filter_map(|(delimiter, sheet)| {
            header::find(sheet, opening, &self.all, &sections).map(|it| (*delimiter, (Reverse(it.row), it.rank())))
        });
        if let Some((delimiter, _)) = ranked.rev().max_by(|a, b| a.1.cmp(&b.1)) {
            return Ok((Some(delimiter), start));
        }
        // Under another name, such as that of an exchange file, a text that is no table is a fault in that file.
        let has_no_ending =
            source.names().all(|name| !paths::file_name(name.as_ref()).contains('.') || name.ends_with(".txt"));
        let is_meant = has_table_name(source) || has_no_ending && sheets.iter().any(is_regular);
        if !is_meant
            || opening.trim().is_empty()
            || Syntax::of(opening) != Syntax::Part21
            || opening.contains("ISO-10303-21")
        {
            return Ok((None, start));
        }
        // Sorting may have moved the header far down. Only a delimiter that makes columns of the opening is tried.
        let has_header = |delimiter: u8| {
            header::find(&csv::read(&source.text, start, delimiter), &source.text, &self.all, &sections).is_some()
        };
        let mut likely = delimiters.iter().zip(&sheets).filter(|(_, sheet)| is_regular(sheet)).map(|(it, _)| *it);
        if opening.len() < source.text.len()
            && let Some(delimiter) = likely.find(|it| has_header(*it))
        {
            return Ok((Some(delimiter), start));
        }
        self.require_all()?;
        Err(self.no_table(source, mappings, front))
    }

    /// The error names the header that a section has and the file lacks, or else gives a section to start from.
    fn no_table(&self, source: &Source, mappings: &[&Mapping], front: Front) -> Error {
        let guess = Guess::of(source, &self.all);
        let headers = guess.as_ref().map_or(&[][..], |guess| &guess.headers);
        if let Some(mapping) = mappings.iter().find(|it| it.files.is_some()).or(mappings.first())
            && self.all.iter().any(|table| mapping.suits(table) && mapping.is_newer(table))
            && let Some(error) = mapping.absent_header(&source.path, headers)
        {
            return if mapping.files.is_some() { error } else { error.holding_no_table() };
        }
        let (what, help) = match mappings.is_empty() {
            true => (format!("of a table of {}", one_of(self.all.iter().map(|it| &it.name))), no_table_help(front)),
            false => (
                "that plcs.toml gives for this file".to_owned(),
                "correct its [[table]] section, which may start like this:",
            ),
        };
        let error = Error::new(format!("no table was recognised: no row has the headers {what}")).holding_no_table();
        match guess {
            Some(guess) => error.with_help(help).with_sample(guess.section(source)),
            None => error,
        }
    }
}

fn header_texts(source: &Source, sheet: &Sheet, row: usize) -> Vec<String> {
    let cells = sheet.rows.get(row).into_iter().flat_map(|row| sheet.cells_of(row));
    cells.map(|cell| cell.text(&source.text).into_owned()).filter(|text| !text.is_empty()).collect()
}

/// Of the sections that find all their headers, returns those that read a column which no applied section reads.
fn unused_sections<'a>(unapplied: impl Iterator<Item = Header<'a>>, applied: &[Header<'a>]) -> Vec<(u32, &'a Table)> {
    let Some(first) = applied.first() else { return Vec::new() };
    let is_read = |column: &u32| applied.iter().any(|header| header.read_columns().any(|it| it == *column));
    let fitting = unapplied.filter(|it| it.mapping.is_some() && it.row == first.row && it.is_complete());
    fitting.filter_map(|header| Some((header.read_columns().filter(|it| !is_read(it)).min()?, header.table))).collect()
}

/// A comment of calls may list a table's columns, so such a text is a table only if its name says so.
pub fn opens_as_other_form(source: &Source) -> bool {
    let text = source.text.trim_start();
    let is_record = text.strip_prefix('#').is_some_and(|rest| rest.starts_with(|it: char| it.is_ascii_digit()));
    text.starts_with("ISO-10303")
        || text.starts_with("<?xml")
        || (is_record || text.starts_with(['<', '/', '@', '-'])) && !has_table_name(source)
}

/// Whether several rows have one number of cells, and more than a few.
fn is_regular(sheet: &Sheet) -> bool {
    let widths: Vec<usize> = sheet.rows.iter().take(20).map(|row| row.cells.len()).collect();
    widths.windows(2).any(|pair| pair[0] >= 3 && pair[0] == pair[1])
}
