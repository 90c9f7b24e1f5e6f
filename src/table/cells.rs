//! The cells of a table that was found: their texts, their places, and what a message calls them.

use std::borrow::Cow;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::definition::{Kind, Table};
use super::find::FoundTable;
use super::header::{ColumnSource, Ingredient};
use super::joined_times;
use super::pattern::Pattern;
use super::settings::LogKeys;
use super::time::{self, WrittenTime};
use crate::base::text::{Content, Row, Span, column_name};
use crate::finding::fact::TableFact;
use crate::finding::{Finding, quoted};

/// What spreadsheets show for a formula that has failed, in English and in German.
const ERROR_VALUES: [&str; 15] = [
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#DIV/0!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#CALC!",
    "#ERROR!",
    "#NV",
    "#BEZUG!",
    "#WERT!",
    "#ZAHL!",
    "#ÜBERLAUF!",
];
/// A spreadsheet takes a cell of CSV that starts with one of these for a formula.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// What a row has for one column of its table.
pub struct Entry<'a> {
    pub text: Cow<'a, str>,
    pub content: Content,
}

impl Entry<'_> {
    fn is_faulty(&self) -> bool {
        matches!(self.content, Content::Error | Content::Formula)
    }
}

/// The members of a cell that holds several identifiers.
pub fn list_members(text: &str) -> impl Iterator<Item = &str> {
    text.split([';', '\n']).map(str::trim).filter(|member| !member.is_empty())
}

/// Also `Err:502` of LibreOffice, and the `####` of a column that is too narrow.
pub fn is_error_value(text: &str) -> bool {
    text.starts_with('#') && (ERROR_VALUES.contains(&text) || text.len() >= 3 && text.bytes().all(|byte| byte == b'#'))
        || text.strip_prefix("Err:").is_some_and(|code| code.len() == 3 && code.parse::<u16>().is_ok())
}

/// Without the differences that nobody can see in a cell, and that would make two owners of one: an accent as a
/// character of its own, a no-break space, and the NULs that pad an export.
pub fn as_seen(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() && !text.ends_with('\0') {
        return text;
    }
    let plain = |character: char| if matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}') { ' ' } else { character };
    let is_blank = |character: char| character.is_whitespace() || matches!(character, '\0' | '\u{200b}' | '\u{feff}');
    text.trim_matches(is_blank).nfc().map(plain).collect::<String>().into()
}

fn needs_escape(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(FORMULA_SIGNS)
}

/// With an apostrophe before a text that could run as a formula. It is taken off again when the table is read.
pub fn escaped_for_csv(text: &str) -> Cow<'_, str> {
    if needs_escape(text) { format!("'{text}").into() } else { text.into() }
}

/// `="0042"` is how some exports keep a spreadsheet from dropping zeros.
pub fn unescaped(text: Cow<'_, str>) -> Cow<'_, str> {
    let kept = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|it| !it.contains('"'));
    match kept.or_else(|| text.strip_prefix('\'').filter(|rest| needs_escape(rest))) {
        Some(inner) => inner.trim().to_owned().into(),
        None => text,
    }
}

impl<'a> FoundTable<'a> {
    pub(super) fn table(&self) -> &'a Table {
        self.header.table
    }

    pub(super) fn header_row(&self) -> &'a Row {
        &self.sheet.rows[self.header.row]
    }

    /// The rows that are to be records.
    pub(super) fn rows(&self) -> &[&'a Row] {
        &self.selection.kept
    }

    pub(super) fn log_keys(&self) -> Option<&'a LogKeys> {
        self.header.mapping.map(|mapping| &mapping.log)
    }

    /// Returns what a row has in a column of the sheet, or nothing for an empty cell.
    pub(super) fn cell(&self, row: &Row, column: u32) -> Option<Entry<'a>> {
        let cell = self.sheet.cell(row, column)?;
        let text = as_seen(cell.text(&self.source.text));
        let text = if self.delimiter.is_some() { unescaped(text) } else { text };
        let content = match cell.content {
            Content::Text | Content::Quoted if is_error_value(&text) => Content::Error,
            Content::Quoted => Content::Text,
            other => other,
        };
        let is_missing = self.log_keys().is_some_and(|log| log.missing.iter().any(|it| it.trim() == text));
        Some(Entry { text, content }).filter(|entry| !entry.text.is_empty() && !is_missing)
    }

    /// The columns of the sheet that fill this column of the table, and no other.
    fn own_cells(&self, column: usize) -> impl Iterator<Item = u32> {
        let columns = &self.header.columns;
        let reads = |source: &&ColumnSource<'_>, cell| source.pattern.is_none() && source.cells.contains(&cell);
        let is_own = move |cell: &u32| columns.iter().filter(|source| reads(source, *cell)).count() == 1;
        columns[column].cells.iter().copied().filter(is_own)
    }

    /// Returns what a row has for a column of the table: its cell, its cells joined, or the value that the mapping gives it.
    pub(super) fn entry(&self, row: &Row, column: usize) -> Option<Entry<'a>> {
        let source = &self.header.columns[column];
        let written = match (&source.pattern, &source.cells[..]) {
            (Some(pattern), _) => self.built(pattern, row, column),
            (None, []) => None,
            (None, [only]) => self.cell(row, *only),
            (None, _) => self.joined(row, column),
        };
        let written = match source.replacements.and_then(|it| it.get(written.as_ref().map_or("", |it| &it.text))) {
            Some(new) => {
                Some(Entry { text: new.trim().into(), content: Content::Text }).filter(|it| !it.text.is_empty())
            }
            None => written,
        };
        let given = || source.value.map(str::trim).filter(|it| !it.is_empty());
        written.or_else(|| Some(Entry { text: given()?.into(), content: Content::Text }))
    }

    fn joined(&self, row: &Row, column: usize) -> Option<Entry<'a>> {
        let (kind, cells) = (self.table().columns[column].kind, &self.header.columns[column].cells);
        // A date that the start shares, with no time of its own beside it, is no end.
        let mut own = self.own_cells(column).peekable();
        if kind == Kind::End && own.peek().is_some() && own.all(|cell| self.cell(row, cell).is_none()) {
            return None;
        }
        let mut parts: Vec<Option<Entry<'a>>> = cells.iter().map(|cell| self.cell(row, *cell)).collect();
        if let Some(faulty) = parts.iter().position(|part| part.as_ref().is_some_and(Entry::is_faulty)) {
            return parts.swap_remove(faulty);
        }
        let has_date_cell = parts.iter().flatten().next()?.content == Content::Date;
        let text = match kind.is_time() && self.header.columns[column].format.is_none() {
            true => joined_times::join(&parts),
            false => parts.iter().flatten().map(|part| &*part.text).collect::<Vec<_>>().join(" "),
        };
        Some(Entry { text: text.into(), content: if has_date_cell { Content::Date } else { Content::Text } })
    }

    /// A pattern whose cells are all empty gives no value.
    fn built(&self, pattern: &Pattern<Ingredient>, row: &Row, column: usize) -> Option<Entry<'a>> {
        let cell = |name: &Ingredient| if let Ingredient::Cell(at) = name { Some(self.cell(row, *at)) } else { None };
        let cells: Vec<Option<Entry<'a>>> = pattern.names().filter_map(cell).collect();
        if !cells.is_empty() && cells.iter().all(Option::is_none) {
            return None;
        }
        let text = || self.filled(pattern, row, self.count_of(row, column)).into();
        cells
            .into_iter()
            .flatten()
            .find(Entry::is_faulty)
            .or_else(|| Some(Entry { text: text(), content: Content::Text }))
    }

    pub(super) fn filled(&self, pattern: &Pattern<Ingredient>, row: &Row, count: u32) -> String {
        let file = || {
            let name = self.source.names().last().map(Path::new).and_then(Path::file_stem);
            name.unwrap_or_default().to_string_lossy()
        };
        pattern.fill(|name, out| match name {
            Ingredient::Cell(column) => out.extend(self.cell(row, *column).map(|entry| entry.text)),
            Ingredient::Count => out.push_str(itoa::Buffer::new().format(count)),
            Ingredient::Sheet => out.push_str(&self.sheet.name.as_deref().map_or_else(file, Cow::Borrowed)),
            Ingredient::File => out.push_str(&file()),
        })
    }

    /// Reads the entry of a column of times, by the column's format if it has one.
    pub(super) fn written_time<'t>(&self, column: usize, entry: &'t Entry<'_>) -> Option<WrittenTime<'t>> {
        match self.header.columns[column].format {
            Some(format) if entry.content != Content::Date => time::parse_as(format, &entry.text),
            Some(format) => time::parse_as(format, &entry.text).or_else(|| time::parse(&entry.text)),
            None => time::parse(&entry.text),
        }
    }

    pub(super) fn shares_a_cell(&self, column: usize) -> bool {
        self.own_cells(column).count() < self.header.columns[column].cells.len()
    }

    /// The column of the sheet that findings on a column of the table are put in.
    fn position(&self, column: usize) -> Option<u32> {
        self.own_cells(column).next().or(self.header.columns[column].cells.first().copied())
    }

    /// For a column that the sheet does not have, the cell that names the row.
    pub(super) fn place(&self, row: &Row, column: usize) -> Span {
        let position = self.position(column).or_else(|| self.position(self.table().record_call().column));
        self.sheet.place(row, position.unwrap_or(0))
    }

    /// Returns the place of the first of the joined cells, which has the day.
    pub(super) fn place_of_day(&self, row: &Row, column: usize) -> Span {
        self.header.columns[column].cells.first().map_or(self.place(row, column), |first| self.sheet.place(row, *first))
    }

    pub(super) fn header_text(&self, column: u32) -> String {
        match self.header.given_names() {
            Some(names) => names.get(column as usize).cloned().unwrap_or_default(),
            None => self.cell(self.header_row(), column).map(|entry| entry.text.into_owned()).unwrap_or_default(),
        }
    }

    pub(super) fn last_column(&self, row: &Row) -> Option<u32> {
        self.sheet.cells_of(row).last().map(|cell| cell.column)
    }

    /// The first column past the header.
    pub(super) fn width(&self) -> u32 {
        if let Some(names) = self.header.given_names() {
            return names.len() as u32;
        }
        let cells = self.sheet.cells_of(self.header_row()).iter();
        cells
            .rev()
            .find(|cell| !cell.text(&self.source.text).is_empty())
            .map_or(0, |cell| cell.column.saturating_add(1))
    }

    /// Where a further column would be added.
    pub(super) fn place_of_new_column(&self) -> Span {
        self.sheet.place(self.header_row(), self.width())
    }

    /// `C5`, if the sheet has the column.
    pub(super) fn cell_name(&self, row: &Row, column: usize) -> Option<String> {
        Some(format!("{}{}", column_name(self.position(column)?), row.number))
    }

    /// The column's name, and after it the sheet's own headers for it, if it has such.
    pub(super) fn called(&self, column: usize) -> String {
        let name = &self.table().columns[column].name;
        let mut mapped = self.header.mapping.into_iter().flat_map(|mapping| &mapping.columns);
        match mapped.find(|(key, _)| self.table().column(&key.name) == Some(column)) {
            Some((_, headers)) => {
                format!("{name} ({})", headers.iter().map(|it| quoted(it)).collect::<Vec<_>>().join(" and "))
            }
            None => name.clone(),
        }
    }

    /// `product usage 'SORTIE-17'`.
    pub(super) fn record(&self, row: &Row) -> Option<String> {
        let name = self.entry(row, self.table().record_call().column)?;
        let is_sound = !matches!(name.content, Content::Error | Content::Formula | Content::Unclosed);
        is_sound.then(|| format!("{} {}", self.table().noun, quoted(&name.text)))
    }

    pub(super) fn subject(&self, row: &Row) -> String {
        self.record(row).unwrap_or_else(|| format!("row {}", row.number))
    }

    /// A baseline knows a row by its identifier, or else by all its cells, never by its number.
    pub(super) fn row_name(&self, row: &Row) -> String {
        let cells = self.sheet.cells_of(row).iter().map(|it| it.text(&self.source.text));
        self.record(row).unwrap_or_else(|| cells.collect::<Vec<_>>().join(" "))
    }

    /// A finding on one row.
    pub(super) fn on_row(&self, fact: TableFact, row: &Row, column: usize) -> Finding {
        let (record, name) = (self.record(row), &self.table().columns[column].name);
        Finding {
            identity: Some(format!("{}: {name}", self.row_name(row))),
            record,
            ..self.on_table(fact, self.place(row, column), "").parameter(name)
        }
    }

    /// A finding on a row as a whole, which is shown at a column of the sheet.
    pub(super) fn on_whole_row(&self, fact: TableFact, row: &Row, column: u32) -> Finding {
        let finding = self.on_row(fact, row, self.table().record_call().column);
        Finding { span: self.sheet.place(row, column), parameter: None, ..finding }
    }

    /// A finding that stands for many rows. `aspect` tells it from the others of its code.
    pub(super) fn on_table(&self, fact: TableFact, place: Span, aspect: &str) -> Finding {
        Finding {
            identity: Some(format!("table {}: {aspect}", self.table().name)),
            template: Some(self.table().record_call().template_name.clone()),
            ..Finding::of(fact, place)
        }
    }
}
