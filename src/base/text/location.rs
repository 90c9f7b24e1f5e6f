//! Lines and columns as an editor shows them, computed for findings only.

use std::ops::Range;

use super::grid::CellPlace;
use super::span::Span;

/// Bytes of a long line that are kept on each side of a finding, and of the finding itself.
pub const CONTEXT: usize = 72;
pub const HIGHLIGHT: usize = 160;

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
}

impl Excerpt {
    /// Around so many bytes from an offset.
    pub fn of(text: &str, start: usize, length: usize) -> Self {
        let start = text.floor_char_boundary(start);
        let earliest = text.floor_char_boundary(start.saturating_sub(2 * CONTEXT));
        let line_start = text[earliest..start].rfind(['\n', '\r']).map(|at| earliest + at + 1);
        let line_start = line_start.or((earliest == 0).then_some(0));
        let from = line_start.unwrap_or_else(|| text.floor_char_boundary(start.saturating_sub(CONTEXT)));
        let end = text.floor_char_boundary(start + length.min(HIGHLIGHT));
        let latest = text.floor_char_boundary(end + CONTEXT);
        let line_end = text[start..latest].find(['\n', '\r']).map(|at| start + at);
        let to = line_end.unwrap_or(latest);
        Self {
            text: text[from..to].to_owned(),
            highlight: start - from..end.min(to) - from,
            is_cut_before: line_start.is_none(),
            is_cut_after: line_end.is_none() && latest < text.len(),
        }
    }
}
