//! Which rows of a log are records, and the number that `{n}` stands for in each of them.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::find::FoundTable;
use super::header::Ingredient;
use super::settings::Key;
use crate::base::text::Row;

#[derive(Default)]
pub struct RowSelection<'a> {
    pub kept: Vec<&'a Row>,
    /// The numbers of the rows that `skip` or `only` leaves out.
    skipped: Vec<u32>,
    /// How many rows come after the end that `until` sets.
    after_end: usize,
    /// For each column of the table that is built with `{n}`, a number for each row that is kept.
    counts: HashMap<usize, Vec<u32>>,
}

/// How often each built text has been met so far in a file, by its table and column.
#[derive(Default)]
pub struct Counts(HashMap<(String, usize), HashMap<String, u32>>);

/// The rows that `plcs.toml` leaves out.
#[derive(Debug, Clone, Copy, Default)]
pub struct RowsLeftOut {
    pub skipped: usize,
    pub after_end: usize,
}

impl RowsLeftOut {
    /// A row counts once, however many sections leave it out.
    pub fn of<'t, 'a: 't>(tables: impl Iterator<Item = &'t FoundTable<'a>>) -> Self {
        let (tables, mut sum): (Vec<_>, _) = (tables.collect(), Self::default());
        for of_sheet in tables.chunk_by(|one, other| std::ptr::eq(one.sheet, other.sheet)) {
            let selections = || of_sheet.iter().map(|table| &table.selection);
            sum.skipped += selections().flat_map(|it| &it.skipped).collect::<BTreeSet<_>>().len();
            sum.after_end += selections().map(|it| it.after_end).min().unwrap_or(0);
        }
        sum
    }
}

impl<'a> FoundTable<'a> {
    pub(super) fn select_rows(&mut self, counts: &mut Counts) {
        let first = self.header.row + usize::from(self.header.given_names().is_none());
        let all = self.sheet.rows.get(first..).unwrap_or_default();
        let Some(log) = self.header.mapping.map(|mapping| &mapping.log) else {
            self.selection.kept = all.iter().collect();
            return;
        };
        let is_end = |row: &Row, until: &str| {
            let mut texts = self.sheet.cells_of(row).iter().map(|cell| cell.text(&self.source.text));
            texts.find(|text| !text.is_empty()).is_some_and(|text| text.starts_with(until))
        };
        let end = log.until.as_ref().and_then(|until| all.iter().position(|row| is_end(row, until)));
        let (rows, after) = all.split_at(end.unwrap_or(all.len()));
        let tests = |lists: &'a [(Key, Vec<String>)]| -> Vec<(u32, &'a [String])> {
            lists.iter().filter_map(|(key, texts)| Some((self.header.position(&key.name)?, &texts[..]))).collect()
        };
        let (skip, only) = (tests(&log.skip), tests(&log.only));
        let has_one = |row: &Row, (column, texts): &(u32, &[String])| {
            let text = self.cell(row, *column).map(|entry| entry.text).unwrap_or_default();
            texts.iter().any(|it| it.trim() == text)
        };
        let is_kept = |row: &&Row| !skip.iter().any(|it| has_one(row, it)) && only.iter().all(|it| has_one(row, it));
        let (kept, skipped): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(is_kept);
        let skipped = skipped.iter().map(|row| row.number).collect();
        let counts = self.count(&kept, counts);
        self.selection = RowSelection { kept, skipped, after_end: after.len(), counts };
    }

    /// `{n}` counts the rows for which the rest of the pattern is equal, so that rows which are added below change no
    /// identifier.
    fn count(&self, kept: &[&Row], counts: &mut Counts) -> HashMap<usize, Vec<u32>> {
        let patterns =
            self.header.columns.iter().enumerate().filter_map(|(column, it)| Some((column, it.pattern.as_ref()?)));
        let mut all = HashMap::default();
        for (column, pattern) in patterns.filter(|(_, it)| it.names().any(|name| *name == Ingredient::Count)) {
            let seen = counts.0.entry((self.table().name.clone(), column)).or_default();
            let next = |row: &&Row| {
                let count = seen.entry(self.filled(pattern, row, 0)).or_default();
                *count += 1;
                *count
            };
            all.insert(column, kept.iter().map(next).collect());
        }
        all
    }

    /// What `{n}` stands for in a built column. A row that is not kept has no number.
    pub(super) fn count_of(&self, row: &Row, column: usize) -> u32 {
        let count = || {
            let counts = self.selection.counts.get(&column)?;
            counts.get(self.selection.kept.binary_search_by_key(&row.number, |kept| kept.number).ok()?).copied()
        };
        count().unwrap_or(0)
    }
}
