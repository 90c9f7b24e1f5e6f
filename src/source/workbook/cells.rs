//! Gathers a sheet's cells in any order, and lays them out in rows.

use calamine::Dimensions;

use super::Workbook;
use crate::error::Error;
use crate::limits;
use crate::source::allowance::Allowance;
use crate::text::{Cell, Content, Row, Sheet, Span};

pub struct SheetCells<'a> {
    /// Many cells may share one long text, so what they come to counts as unpacked too.
    allowance: &'a Allowance,
    texts: String,
    /// Each with its row, from 0, and with a span of `texts`.
    cells: Vec<(u32, Cell)>,
}

impl<'a> SheetCells<'a> {
    pub fn new(allowance: &'a Allowance) -> Self {
        Self { allowance, texts: String::new(), cells: Vec::new() }
    }

    pub fn add(&mut self, (row, column): (u32, u32), text: &str, content: Content) -> Result<(), Error> {
        self.allowance.spend(text.len() as u64)?;
        let start = self.texts.len();
        self.texts.push_str(text);
        self.cells.push((row, Cell { column, span: Span::new(start, self.texts.len()), content }));
        Ok(())
    }

    /// Of two cells in one place, the one that was added first stays.
    fn sort(&mut self) {
        self.cells.sort_by_key(|(row, cell)| (*row, cell.column));
        self.cells.dedup_by_key(|(row, cell)| (*row, cell.column));
    }

    /// A cell that is merged over several rows is seen in each, but is stored in the first alone.
    fn fill_down(&mut self, merged: &[Dimensions]) -> Result<(), Error> {
        let mut rows: Vec<u32> = self.cells.iter().map(|(row, _)| *row).collect();
        rows.dedup();
        let mut copies = Vec::new();
        for range in merged {
            let found = self.cells.binary_search_by_key(&range.start, |(row, cell)| (*row, cell.column));
            let Some((top, cell)) = found.ok().and_then(|index| self.cells.get(index)) else { continue };
            let below = rows.iter().skip(rows.partition_point(|row| row <= top));
            for row in below.take_while(|row| **row <= range.end.0) {
                self.allowance.spend((cell.span.range().len() + size_of::<Cell>()) as u64)?;
                copies.push((*row, *cell));
            }
        }
        self.cells.append(&mut copies);
        Ok(())
    }

    pub fn finish(mut self, name: String, merged: &[Dimensions], workbook: &mut Workbook) -> Result<(), Error> {
        self.sort();
        if !merged.is_empty() {
            self.fill_down(merged)?;
            self.sort();
        }
        let (text, mut sheet) = (&mut workbook.text, Sheet { name: Some(name), ..Sheet::default() });
        for of_row in self.cells.chunk_by(|a, b| a.0 == b.0) {
            let (first, mut number) = (sheet.cells.len() as u32, 0);
            for (row, cell) in of_row {
                let start = text.len();
                text.push_str(cell.span.of(&self.texts));
                sheet.cells.push(Cell { span: Span::new(start, text.len()), ..*cell });
                text.push('\t');
                number = row.saturating_add(1);
            }
            text.push('\n');
            sheet.rows.push(Row { number, cells: first..sheet.cells.len() as u32 });
        }
        workbook.grid.sheets.push(sheet);
        if text.len() as u64 > limits::FILE_BYTES { Err(limits::file_too_large()) } else { Ok(()) }
    }
}
