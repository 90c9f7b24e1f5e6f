//! Gathers the cells of each sheet in any order, and lays them out in rows.

use std::ops::Range;

use super::shown::{CellFormat, Epoch, Value};
use super::{Workbook, damaged};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{Cell, Content, Row, Sheet, Span};
use crate::source::allowance::Allowance;

/// A row and a column, both from 0.
pub type Place = (u32, u32);

/// The memory that a cell takes besides its text. A cell that a file repeats is charged this much for each copy.
const CELL_BYTES: u64 = (size_of::<Entry>() + size_of::<Cell>() + size_of::<Row>()) as u64;

#[derive(Clone, Copy)]
struct Entry {
    row: u32,
    /// Its span is one of [`Builder::texts`].
    cell: Cell,
    is_formula: bool,
}

impl Entry {
    fn place(&self) -> Place {
        (self.row, self.cell.column)
    }
}

pub struct Builder<'a> {
    /// Many cells may share one long text, so what they come to counts as unpacked too.
    pub allowance: &'a Allowance,
    pub epoch: Epoch,
    /// Whether the workbook asks to be calculated when it is loaded.
    pub asks_for_calculation: bool,
    workbook: Workbook,
    /// The shared texts, and after them the other texts of the current sheet.
    texts: String,
    shared: Vec<Span>,
    entries: Vec<Entry>,
    /// The first cell and the last row of each merged range of the current sheet.
    merged: Vec<(Place, u32)>,
    /// The index of the sheet and of the cell, for each formula that is laid out.
    formulas: Vec<(usize, usize)>,
    has_calculated_formula: bool,
}

impl<'a> Builder<'a> {
    pub fn new(allowance: &'a Allowance) -> Self {
        Self {
            allowance,
            epoch: Epoch::Of1900,
            asks_for_calculation: false,
            workbook: Workbook::default(),
            texts: String::new(),
            shared: Vec::new(),
            entries: Vec::new(),
            merged: Vec::new(),
            formulas: Vec::new(),
            has_calculated_formula: false,
        }
    }

    fn keep(&mut self, text: &str) -> Result<Span, Error> {
        let start = self.texts.len();
        if (start + text.len()) as u64 > limits::FILE_BYTES {
            return Err(limits::file_too_large());
        }
        self.texts.push_str(text);
        Ok(Span::new(start, self.texts.len()))
    }

    /// Adds the next of the texts that cells refer to by number. They must all come before the first cell.
    pub fn share(&mut self, text: &str) -> Result<(), Error> {
        let span = self.keep(if text.trim().is_empty() { "" } else { text })?;
        self.shared.push(span);
        Ok(())
    }

    pub fn add_shared(&mut self, place: Place, index: usize) -> Result<(), Error> {
        let span = *self.shared.get(index).ok_or_else(|| damaged("a cell refers to a text that is not there"))?;
        self.push(place, span, Content::Text, false)
    }

    pub fn add(&mut self, place: Place, value: Value<'_>, format: &CellFormat, is_formula: bool) -> Result<(), Error> {
        let Some((text, content)) = format.show(value, self.epoch) else { return Ok(()) };
        let is_zero = match value {
            Value::Number(number) => number == 0.0,
            Value::Text(text) => text == "0",
            Value::Uncalculated => true,
            _ => false,
        };
        self.has_calculated_formula |= is_formula && !is_zero;
        let span = self.keep(&text)?;
        self.push(place, span, content, is_formula)
    }

    fn push(&mut self, (row, column): Place, span: Span, content: Content, is_formula: bool) -> Result<(), Error> {
        if !span.range().is_empty() {
            self.allowance.spend(span.range().len() as u64)?;
            self.entries.push(Entry { row, cell: Cell { column, span, content }, is_formula });
        }
        Ok(())
    }

    /// The number of cells that the current sheet has so far.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Copies some cells until they stand `times` times, each copy `step` rows and columns on from the one before.
    /// The copies are charged before any is made, since a few bytes can ask for millions of them.
    pub fn repeat(&mut self, cells: Range<usize>, times: u32, step: Place) -> Result<(), Error> {
        let originals = self.entries.get(cells.clone()).unwrap_or_default();
        if times < 2 || originals.is_empty() {
            return Ok(());
        }
        let bytes: u64 = originals.iter().map(|entry| entry.cell.span.range().len() as u64 + CELL_BYTES).sum();
        self.allowance.spend(bytes.saturating_mul(u64::from(times - 1)))?;
        for copy in 1..times {
            let first = self.entries.len();
            self.entries.extend_from_within(cells.clone());
            for entry in self.entries.iter_mut().skip(first) {
                entry.row = entry.row.saturating_add(copy * step.0);
                entry.cell.column = entry.cell.column.saturating_add(copy * step.1);
            }
        }
        Ok(())
    }

    pub fn merge(&mut self, first: Place, last_row: u32) {
        if last_row > first.0 {
            self.merged.push((first, last_row));
        }
    }

    /// Of two cells in one place, the one that was added last stays, as it does in a spreadsheet.
    fn sort(&mut self) {
        if !self.entries.is_sorted_by(|a, b| a.place() < b.place()) {
            self.entries.reverse();
            self.entries.sort_by_key(Entry::place);
            self.entries.dedup_by_key(|entry| entry.place());
        }
    }

    /// A cell that is merged over several rows is seen in each, but is stored in the first alone.
    fn fill_down(&mut self) -> Result<(), Error> {
        let mut rows: Vec<u32> = self.entries.iter().map(|entry| entry.row).collect();
        rows.dedup();
        let mut copies = Vec::new();
        for (first, last_row) in self.merged.drain(..) {
            let found = self.entries.binary_search_by_key(&first, Entry::place);
            let Some(top) = found.ok().and_then(|index| self.entries.get(index)) else { continue };
            let below = rows.iter().skip(rows.partition_point(|row| *row <= top.row));
            for row in below.take_while(|row| **row <= last_row) {
                self.allowance.spend(top.cell.span.range().len() as u64 + CELL_BYTES)?;
                copies.push(Entry { row: *row, ..*top });
            }
        }
        self.entries.append(&mut copies);
        Ok(())
    }

    pub fn finish_sheet(&mut self, name: String) -> Result<(), Error> {
        self.sort();
        self.fill_down()?;
        self.sort();
        let Workbook { text, grid } = &mut self.workbook;
        let mut sheet = Sheet { name: Some(name), cells: Vec::with_capacity(self.entries.len()), ..Sheet::default() };
        text.reserve(self.entries.iter().map(|entry| entry.cell.span.range().len() + 2).sum());
        for of_row in std::mem::take(&mut self.entries).chunk_by(|a, b| a.row == b.row) {
            let (first, mut number) = (sheet.cells.len() as u32, 0);
            for Entry { row, cell, is_formula } in of_row {
                if *is_formula {
                    self.formulas.push((grid.sheets.len(), sheet.cells.len()));
                }
                let start = text.len();
                text.push_str(cell.span.of(&self.texts));
                sheet.cells.push(Cell { span: Span::new(start, text.len()), ..*cell });
                text.push('\t');
                number = row.saturating_add(1);
            }
            text.push('\n');
            sheet.rows.push(Row { number, cells: first..sheet.cells.len() as u32 });
        }
        grid.sheets.push(sheet);
        self.texts.truncate(self.shared.last().map_or(0, |span| span.end as usize));
        if text.len() as u64 > limits::FILE_BYTES { Err(limits::file_too_large()) } else { Ok(()) }
    }

    /// A program that cannot calculate stores 0 for every formula, and asks the spreadsheet to calculate on loading.
    /// Those zeros are no values.
    pub fn finish(mut self) -> Workbook {
        if self.asks_for_calculation && !self.has_calculated_formula {
            for (sheet, cell) in self.formulas {
                if let Some(cell) = self.workbook.grid.sheets.get_mut(sheet).and_then(|it| it.cells.get_mut(cell)) {
                    cell.content = Content::Formula;
                }
            }
        }
        self.workbook
    }
}
