//! Finds the tables of a file, or says why it has none.

use std::cmp::Reverse;

use super::definition::{Table, folded};
use super::header::{self, Header};
use super::load::Tables;
use super::settings::{Locale, Mapping};
use crate::base::error::Error;
use crate::base::paths;
use crate::base::text::{Grid, Row, Sheet};
use crate::base::visible::visible;
use crate::finding::one_of;
use crate::finding::wording::{Front, no_table_help};
use crate::source::Source;
use crate::step::forms::{Syntax, csv};

/// A text's header is looked for in so much of its start, before the whole of it is cut into cells.
const OPENING_BYTES: usize = 256 << 10;
const TEXT_ENDINGS: [&str; 2] = [".csv", ".tsv"];
const MOST_HEADERS_SHOWN: usize = 30;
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
        let found_on = |sheet: &'a Sheet| {
            let header = header::find(sheet, &source.text, tables, &mappings)?;
            sheet.header.get_or_init(|| header.row);
            let for_all_sheets = mappings.iter().copied().find(|mapping| mapping.sheet.is_none());
            let locale = self.settings.locale(header.mapping.or(for_all_sheets));
            Some(FoundTable { source, sheet, header, tables, locale, delimiter })
        };
        let found: Vec<FoundTable<'a>> = sheets.iter().filter_map(found_on).collect();
        if found.is_empty() { Err(self.no_table(source, sheets, !mappings.is_empty(), front)) } else { Ok(found) }
    }

    /// The delimiter under which a text has the best header, and where its rows start.
    fn delimiter(&self, source: &Source, mappings: &[&Mapping], front: Front) -> Result<(Option<u8>, usize), Error> {
        let opening = &source.text[..source.text.floor_char_boundary(OPENING_BYTES)];
        let (delimiters, start) = csv::delimiters(opening);
        let sheets: Vec<Sheet> = delimiters.iter().map(|delimiter| csv::read(opening, start, *delimiter)).collect();
        let ranked = delimiters.iter().zip(&sheets).filter_map(|(delimiter, sheet)| {
            header::find(sheet, opening, &self.all, mappings).map(|it| (*delimiter, (Reverse(it.row), it.rank())))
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
            header::find(&csv::read(&source.text, start, delimiter), &source.text, &self.all, mappings).is_some()
        };
        let mut likely = delimiters.iter().zip(&sheets).filter(|(_, sheet)| is_regular(sheet)).map(|(it, _)| *it);
        if opening.len() < source.text.len()
            && let Some(delimiter) = likely.find(|it| has_header(*it))
        {
            return Ok((Some(delimiter), start));
        }
        self.require_all()?;
        Err(self.no_table(source, &sheets, !mappings.is_empty(), front))
    }

    /// The error has a section of `plcs.toml` to start from, for the row that looks most like a header.
    fn no_table(&self, source: &Source, sheets: &[Sheet], is_mapped: bool, front: Front) -> Error {
        let is_word = |title: &&(u32, String)| !title.1.contains(|it: char| it.is_ascii_digit());
        let rows = sheets.iter().flat_map(|sheet| sheet.rows.iter().take(20).map(move |row| (sheet, row)));
        let words =
            |(sheet, row): &(&Sheet, &Row)| header::titles(sheet, row, &source.text).iter().filter(is_word).count();
        let likeliest = rows.collect::<Vec<_>>().into_iter().rev().max_by_key(words);
        let cells = likeliest.into_iter().flat_map(|(sheet, row)| sheet.cells_of(row));
        let headers: Vec<String> = cells
            .map(|it| it.text(&source.text).into_owned())
            .filter(|it| !it.is_empty())
            .take(MOST_HEADERS_SHOWN)
            .collect();

        let names = one_of(self.all.iter().map(|table| &table.name));
        let (what, help) = match is_mapped {
            true => ("that plcs.toml gives for this file", "correct its [[table]] section, which may start like this:"),
            false => (&*format!("of a table of {names}"), no_table_help(front)),
        };
        let error = Error::new(format!("no table was recognised: no row has the headers {what}")).holding_no_table();
        let fitting = |table: &&Table| table.declared().filter(|(_, it)| guess(&it.name, &headers).is_some()).count();
        // One header in common, such as `Date`, says nothing, and the first table is the usual one.
        match self.all.iter().rev().max_by_key(|table| fitting(table).max(1)) {
            Some(table) => error.with_help(help).with_sample(section(table, source, &headers)),
            None => error,
        }
    }
}

/// A comment of calls may list a table's columns, so such a text is a table only if its name says so.
pub(super) fn opens_as_other_form(source: &Source) -> bool {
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

/// The header that holds a column's name as one of its words.
fn guess<'h>(column: &str, headers: &'h [String]) -> Option<&'h String> {
    let name = folded(column);
    let has_word = |header: &&String| header.split(|it: char| !it.is_alphanumeric()).any(|word| folded(word) == name);
    headers.iter().find(|header| folded(header) == name).or_else(|| headers.iter().find(has_word))
}

fn section(table: &Table, source: &Source, headers: &[String]) -> String {
    let quoted = |text: &str| visible(&toml::Value::from(visible(text).as_ref()).to_string()).into_owned();
    let name = source.names().last().map(|name| paths::file_name(name.as_ref()).into_owned()).unwrap_or_default();
    let is_required = |index: usize| table.required.iter().any(|group| group.contains(&index));
    let columns = table.declared().filter_map(|(index, column)| {
        let header = guess(&column.name, headers).map(String::as_str).or(is_required(index).then_some("…"))?;
        Some(format!("{} = {}", column.name, quoted(header)))
    });
    format!(
        "[[table]]\nfiles = {}\n# Your headers: {}\n# Put one of them for each …, or a list to join, such as [\"Date\", \"Time\"].\n\
         columns = {{ {} }}\n# What is the same in all rows can move from columns to here.\n\
         # values = {{ owner = \"Your organization\" }}\n# zone = \"Europe/London\"\n# dates = \"day-first\"\n",
        quoted(if name.starts_with('<') { "*" } else { &name }),
        headers.iter().map(|header| quoted(header)).collect::<Vec<_>>().join(", "),
        columns.collect::<Vec<_>>().join(", "),
    )
}
