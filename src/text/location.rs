//! Lines and columns as an editor shows them, computed for findings only.

use std::ops::Range;

use super::grid::{CellPlace, Grid};
use super::span::Span;

/// Bytes of a long line that are kept on each side of a finding, and of the finding itself.
const CONTEXT: usize = 72;
const HIGHLIGHT: usize = 160;

/// A place in a file. Lines and columns count from 1, columns in characters; the end is just past the text.
/// In a workbook, they are the numbers of a cell's row and column.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file, as it was named to the checker.
    pub path: String,
    /// The first line.
    pub line: u32,
    /// The column on the first line.
    pub column: u32,
    /// The last line.
    pub end_line: u32,
    /// The column after the text, on the last line.
    pub end_column: u32,
    pub(crate) span: Span,
    pub(crate) excerpt: Excerpt,
    pub(crate) cell: Option<Box<CellPlace>>,
}

/// The part of a location's first line that is worth showing. It outlives the file's text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Excerpt {
    pub text: String,
    /// In bytes of `text`.
    pub highlight: Range<usize>,
    pub is_cut_before: bool,
    pub is_cut_after: bool,
}

impl Location {
    /// In a table, the cell as a spreadsheet names it: `E7`.
    pub fn cell(&self) -> Option<&str> {
        Some(&self.cell.as_ref()?.name)
    }

    /// In a workbook, the name of the sheet.
    pub fn sheet(&self) -> Option<&str> {
        self.cell.as_ref()?.sheet.as_deref()
    }

    pub(crate) fn of(path: &str, text: &str, span: Span) -> Self {
        Locator::new(path, text, [span]).locate(span)
    }
}

/// Locates many spans in one pass over a text, so that a file on one line costs no more than another.
pub struct Locator<'a> {
    path: &'a str,
    text: &'a str,
    /// Offset, line and column, by offset.
    known: Vec<(u32, u32, u32)>,
    grid: Option<&'a Grid>,
}

impl<'a> Locator<'a> {
    pub fn new(path: &'a str, text: &'a str, spans: impl IntoIterator<Item = Span>) -> Self {
        let mut offsets: Vec<u32> = spans.into_iter().flat_map(|span| [span.start, span.end]).collect();
        offsets.sort_unstable();
        offsets.dedup();
        let mut locator = Self { path, text, known: Vec::with_capacity(offsets.len()), grid: None };
        for offset in offsets {
            let (line, column) = locator.position(offset);
            locator.known.push((offset, line, column));
        }
        locator
    }

    /// For the places of a table, which stand for cells.
    pub fn in_grid(path: &'a str, text: &'a str, grid: &'a Grid, places: impl IntoIterator<Item = Span>) -> Self {
        Self { grid: Some(grid), ..Self::new(path, text, places.into_iter().map(|place| grid.extent(place))) }
    }

    /// Quick for the spans that the locator was made with, and right for any.
    pub fn locate(&self, place: Span) -> Location {
        let span = self.grid.map_or(place, |grid| grid.extent(place));
        let cell = self.grid.and_then(|grid| grid.describe(place, self.text)).map(Box::new);
        let ((line, column), (end_line, end_column)) = match cell.as_ref().filter(|cell| cell.sheet.is_some()) {
            Some(cell) => ((cell.row, cell.column.saturating_add(1)), (cell.row, cell.column.saturating_add(2))),
            None => (self.position(span.start), self.position(span.end)),
        };
        let (path, excerpt) = (self.path.to_owned(), self.excerpt(span));
        Location { path, line, column, end_line, end_column, span, excerpt, cell }
    }

    fn position(&self, offset: u32) -> (u32, u32) {
        let before = self.known.partition_point(|known| known.0 <= offset).checked_sub(1);
        let (from, mut line, mut column) = before.and_then(|index| self.known.get(index)).map_or((0, 1, 1), |at| *at);
        let bytes = self.text.as_bytes();
        let mut passed = bytes.get(from as usize..bytes.len().min(offset as usize)).unwrap_or_default();
        let is_lone_return = |at: &usize| bytes.get(from as usize + at + 1) != Some(&b'\n');
        let returns = memchr::memchr_iter(b'\r', passed).filter(is_lone_return);
        let (return_count, last_return) = returns.fold((0, None), |(count, _), at| (count + 1, Some(at)));
        line = line.saturating_add((memchr::memchr_iter(b'\n', passed).count() + return_count) as u32);
        if let Some(last_break) = memchr::memrchr(b'\n', passed).max(last_return) {
            (passed, column) = (passed.get(last_break + 1..).unwrap_or_default(), 1);
        }
        let characters = passed.iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        (line, column.saturating_add(characters as u32))
    }

    fn excerpt(&self, span: Span) -> Excerpt {
        let text = self.text;
        let start = text.floor_char_boundary(span.start as usize);
        let earliest = text.floor_char_boundary(start.saturating_sub(2 * CONTEXT));
        let line_start = text[earliest..start].rfind(['\n', '\r']).map(|at| earliest + at + 1);
        let line_start = line_start.or((earliest == 0).then_some(0));
        let from = line_start.unwrap_or_else(|| text.floor_char_boundary(start.saturating_sub(CONTEXT)));
        let end = text.floor_char_boundary((span.end as usize).clamp(start, start + HIGHLIGHT));
        let latest = text.floor_char_boundary(end + CONTEXT);
        let line_end = text[start..latest].find(['\n', '\r']).map(|at| start + at);
        let to = line_end.unwrap_or(latest);
        Excerpt {
            text: text[from..to].to_owned(),
            highlight: start - from..end.min(to) - from,
            is_cut_before: line_start.is_none(),
            is_cut_after: line_end.is_none() && latest < text.len(),
        }
    }
}
