//! Finds the rows of an unknown file that are most like a log, and tells what each of their columns holds.

use std::borrow::Cow;

use foldhash::HashSet;

use crate::base::text::{Row, Sheet};
use crate::table::time::{self, WrittenDay};
use crate::table::{duration, number};

/// So many rows tell what a column holds.
const SAMPLE_ROWS: usize = 2000;
/// A log has one of these for an empty cell.
const MISSING: [&str; 5] = ["NA", "N/A", "NULL", "\\N", "NaN"];

/// The rows under one header.
pub struct Block<'a> {
    pub sheet: &'a Sheet,
    text: &'a str,
    pub header: Option<&'a Row>,
    pub rows: &'a [Row],
    /// The row that follows the last of them.
    pub next: Option<&'a Row>,
}

/// What the cells of one column hold. Each flag is true of most of the cells that are filled.
#[derive(Default)]
pub struct ColumnProfile {
    pub header: String,
    pub filled: usize,
    pub distinct: usize,
    pub has_dates: bool,
    /// The dates have their times of day.
    pub has_full_times: bool,
    /// No date shows whether the day or the month comes first.
    pub has_unsettled_dates: bool,
    /// Such as `09:30`, which may be a time of day or a length of time.
    pub has_clocks: bool,
    pub has_numbers: bool,
    /// Short texts with no spaces and no small letters, as registrations are.
    pub has_codes: bool,
    pub median: f64,
}

impl<'a> Block<'a> {
    /// Cuts a sheet at each row that looks like a header, and at each row that looks like a heading or a total.
    pub fn all(sheet: &'a Sheet, text: &'a str) -> Vec<Self> {
        let whole = Self { sheet, text, header: None, rows: &sheet.rows, next: None };
        let mut blocks = Vec::new();
        let (mut start, mut header) = (0, None);
        for index in 0..=sheet.rows.len() {
            let next = sheet.rows.get(index);
            if next.is_none_or(|row| whole.is_header(row, sheet.rows.get(index + 1)) || whole.is_break(row, header)) {
                blocks.push(Self { header, rows: &sheet.rows[start..index], next, ..whole });
                (start, header) = (index + 1, next.filter(|row| whole.is_header(row, sheet.rows.get(index + 1))));
            }
        }
        blocks.retain(|block| !block.rows.is_empty() || block.header.is_some());
        blocks
    }

    pub fn texts(&self, row: &Row) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
        let text = self.text;
        self.sheet.cells_of(row).iter().map(move |cell| cell.text(text)).filter(|text| !text.is_empty())
    }

    pub fn text(&self, row: &Row, column: u32) -> Cow<'a, str> {
        let text = self.sheet.cell(row, column).map(|cell| cell.text(self.text));
        text.filter(|text| !MISSING.contains(&&**text)).unwrap_or_default()
    }

    /// A header has words alone, and the row under it has a date or a number. Rows of records that follow a header
    /// may have words alone too, but then so does the next.
    fn is_header(&self, row: &Row, next: Option<&Row>) -> bool {
        let is_value = |text: Cow<'_, str>| {
            time::parse(&text).is_some() || number::is_number(&text) || duration::hours(&text).is_some()
        };
        let starts_with_digit = |text: Cow<'_, str>| text.starts_with(|first: char| first.is_ascii_digit());
        let cells = self.texts(row).count();
        cells >= 2
            && !self.texts(row).any(is_value)
            && !self.texts(row).any(starts_with_digit)
            && next.is_none_or(|next| self.texts(next).any(is_value) && self.texts(next).count() <= cells + 1)
    }

    fn is_break(&self, row: &Row, header: Option<&Row>) -> bool {
        let Some(first) = self.texts(row).next() else { return false };
        let is_wide = header.is_none_or(|header| self.texts(header).count() > 2);
        let is_heading = is_wide && self.texts(row).count() == 1 && !first.starts_with(|it: char| it.is_ascii_digit());
        is_heading || first.to_lowercase().starts_with("total")
    }

    /// A log has a date in each row. Of blocks with none, the one with the most cells is the likeliest.
    pub fn rank(&self) -> impl Ord + use<> {
        let is_date = |text: Cow<'_, str>| time::parse(&text).is_some_and(|time| (1900..2200).contains(&time.year));
        let sample = &self.rows[..self.rows.len().min(SAMPLE_ROWS)];
        let is_dated = sample.iter().filter(|row| self.texts(row).any(is_date)).count() * 2 > sample.len();
        (self.width() > 1, is_dated, self.rows.len(), self.width())
    }

    fn width(&self) -> u32 {
        let rows =
            self.header.into_iter().chain(self.rows.iter().take(if self.header.is_some() { 0 } else { SAMPLE_ROWS }));
        rows.filter_map(|row| self.sheet.cells_of(row).last()).map(|cell| cell.column + 1).max().unwrap_or(0)
    }

    /// The texts that stand for an empty cell here.
    pub fn missing(&self) -> Vec<&'static str> {
        let is_used = |mark: &&str| self.rows.iter().take(SAMPLE_ROWS).any(|row| self.texts(row).any(|it| it == *mark));
        MISSING.into_iter().filter(is_used).collect()
    }

    /// A column of a block with no header is called by its letter.
    pub fn profiles(&self) -> Vec<ColumnProfile> {
        const MOST_COLUMNS: u32 = 1024;
        (0..self.width().min(MOST_COLUMNS)).map(|column| self.profile(column)).collect()
    }

    fn profile(&self, column: u32) -> ColumnProfile {
        let texts: Vec<Cow<'_, str>> =
            self.rows.iter().take(SAMPLE_ROWS).map(|row| self.text(row, column)).filter(|it| !it.is_empty()).collect();
        let mostly = |count: usize| count * 4 > texts.len() * 3;
        let share = |test: &dyn Fn(&str) -> bool| mostly(texts.iter().filter(|text| test(text)).count());
        let times: Vec<_> =
            texts.iter().filter_map(|it| time::parse(it)).filter(|it| (1900..2200).contains(&it.year)).collect();
        let slashed =
            times.iter().filter_map(|it| if let WrittenDay::Slashed(a, b) = it.day { Some((a, b)) } else { None });
        let mut numbers: Vec<f64> = texts.iter().filter_map(|text| text.replace(',', ".").parse().ok()).collect();
        numbers.sort_by(f64::total_cmp);
        ColumnProfile {
            header: match self.header {
                Some(row) => {
                    self.sheet.cell(row, column).map(|cell| cell.text(self.text).into_owned()).unwrap_or_default()
                }
                None => crate::base::text::column_name(column),
            },
            filled: texts.len(),
            distinct: texts.iter().collect::<HashSet<_>>().len(),
            has_dates: mostly(times.len()),
            has_full_times: mostly(times.iter().filter(|time| time.clock.is_some()).count()),
            has_unsettled_dates: slashed.clone().next().is_some()
                && slashed.clone().all(|(a, b)| time::order_shown(a, b).is_none()),
            has_clocks: share(&|text| text.contains([':', 'h']) && duration::hours(text).is_some()),
            has_numbers: share(&number::is_number),
            has_codes: share(&|text| {
                (4..=10).contains(&text.len()) && !text.contains(|it: char| it == ' ' || it.is_lowercase())
            }),
            median: numbers.get(numbers.len() / 2).copied().unwrap_or(0.0),
        }
    }
}
