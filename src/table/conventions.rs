//! What a table as a whole shows of how it writes dates and numbers. One cell alone may be read in two ways.

use super::find::FoundTable;
use super::number::mark_shown;
use super::settings::{DateOrder, DecimalMark};
use super::time::{WrittenDay, order_shown};
use crate::base::text::{Content, Row};

/// The first cell that shows each of two ways, as its row and its column of the table.
#[derive(Clone, Copy)]
pub struct Evidence<'a, T>([Option<(T, &'a Row, usize)>; 2]);

pub struct Conventions<'a> {
    pub slashed: Evidence<'a, DateOrder>,
    pub dotted: Evidence<'a, DateOrder>,
    /// One for each column.
    pub decimal: Vec<Evidence<'a, DecimalMark>>,
    /// The table comes from a country in which a point may stand between thousands.
    pub is_continental: bool,
    /// For each column, a date cell whose day and month may have been swapped. A spreadsheet that opens dates of the
    /// other order converts those that it can, the wrong way round, and leaves those with a day past 12 as text.
    pub swapped: Vec<Option<&'a Row>>,
}

impl<'a, T: Copy + PartialEq> Evidence<'a, T> {
    const NONE: Self = Self([None; 2]);

    fn add(&mut self, way: Option<T>, row: &'a Row, column: usize) {
        let Some(way) = way else { return };
        if let Some(slot) = self.0.iter_mut().find(|slot| slot.is_none_or(|(seen, ..)| seen == way)) {
            slot.get_or_insert((way, row, column));
        }
    }

    /// The way of all cells that show one.
    pub fn settled(&self) -> Option<T> {
        self.0[0].filter(|_| self.0[1].is_none()).map(|(way, ..)| way)
    }

    pub fn first(&self, way: T) -> Option<(&'a Row, usize)> {
        self.0.iter().flatten().find(|(seen, ..)| *seen == way).map(|(_, row, column)| (*row, *column))
    }

    /// Two cells that contradict each other.
    pub fn conflict(&self) -> Option<[(T, &'a Row, usize); 2]> {
        Some([self.0[0]?, self.0[1]?])
    }
}

impl<'a> Conventions<'a> {
    pub fn of(found: &FoundTable<'a>) -> Self {
        let columns = &found.table().columns;
        let mut conventions = Self {
            slashed: Evidence::NONE,
            dotted: Evidence::NONE,
            decimal: vec![Evidence::NONE; columns.len()],
            is_continental: found.delimiter == Some(b';'),
            swapped: vec![None; columns.len()],
        };
        for (column, _) in columns.iter().enumerate().filter(|(_, it)| it.kind.is_time()) {
            conventions.survey_dates(found, column);
        }
        for (column, _) in columns.iter().enumerate().filter(|(_, it)| it.kind.is_number()) {
            for &row in found.rows() {
                let entry = found.entry(row, column).filter(|entry| entry.content == Content::Text);
                conventions.decimal[column].add(entry.and_then(|entry| mark_shown(&entry.text)), row, column);
            }
        }
        conventions
    }

    fn survey_dates(&mut self, found: &FoundTable<'a>, column: usize) {
        let (mut first_swappable, mut was_left_as_text, mut fits_a_swap) = (None, false, true);
        for &row in found.rows() {
            let Some(entry) = found.entry(row, column) else { continue };
            match found.written_time(column, &entry).map(|time| time.day) {
                Some(day @ (WrittenDay::Slashed(first, second) | WrittenDay::Dotted(first, second))) => {
                    let is_dotted = matches!(day, WrittenDay::Dotted(..));
                    let shown = order_shown(first, second);
                    if is_dotted { &mut self.dotted } else { &mut self.slashed }.add(shown, row, column);
                    self.is_continental |= is_dotted;
                    was_left_as_text = true;
                    fits_a_swap &= shown.is_some();
                }
                Some(WrittenDay::Plain { month, day }) if entry.content == Content::Date => {
                    fits_a_swap &= day <= 12;
                    first_swappable = first_swappable.or((day != month).then_some(row));
                }
                _ => {}
            }
        }
        self.swapped[column] = first_swappable.filter(|_| was_left_as_text && fits_a_swap);
    }
}
