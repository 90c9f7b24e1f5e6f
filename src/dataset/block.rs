//! A run of records. A large file is many blocks, which are read, resolved and indexed side by side.

use super::KindId;
use super::cell::{Cell, Scalar, Storage};

#[derive(Debug, Default, Clone)]
pub struct Block {
    pub(super) number: u32,
    pub(super) first: u32,
    /// For each record, a list cell that starts where the record does, and then its values.
    pub cells: Vec<Cell>,
    /// For each record, the position of that list cell.
    pub records: Vec<u32>,
    pub kinds: Vec<KindId>,
    strings: Vec<Box<str>>,
}

/// An unresolved reference, as its reader left it.
pub enum Name<'a> {
    Number(usize),
    Long(&'a str),
}

impl Block {
    /// A simple value whose text is not in the source as it stands.
    pub fn store(&mut self, start: usize, scalar: Scalar, text: impl Into<Box<str>>) -> Cell {
        self.strings.push(text.into());
        Cell::scalar(start, scalar, Storage::Stored, self.strings.len() - 1)
    }

    /// Adds a record. Its stored values must be this block's.
    pub fn push(&mut self, kind: KindId, start: usize, values: &[Cell]) {
        self.records.push(self.cells.len() as u32);
        self.kinds.push(kind);
        self.cells.push(Cell::list(start, values.len()));
        self.cells.extend_from_slice(values);
    }

    #[inline(always)]
    pub(super) fn text_of<'a>(&'a self, cell: Cell, storage: Storage, source: &'a str) -> &'a str {
        let text = match storage {
            Storage::Stored => self.strings.get(cell.payload()).map(|stored| &**stored),
            Storage::Bare | Storage::Delimited => {
                let start = cell.start as usize + usize::from(storage == Storage::Delimited);
                source.get(start..start + cell.text_length())
            }
        };
        text.unwrap_or_default()
    }

    /// Replaces each name, which starts at the given offset. A name that `lookup` does not know stays, and dangles.
    pub fn resolve(&mut self, source: &str, lookup: impl Fn(Name<'_>, usize) -> Option<Cell>) {
        for position in 0..self.cells.len() {
            let cell = self.cells[position];
            let name = match cell.as_scalar() {
                _ if cell.tag() == Cell::NAME => Name::Number(cell.payload()),
                Some((Scalar::LongName, storage)) => Name::Long(self.text_of(cell, storage, source)),
                _ => continue,
            };
            self.cells[position] = lookup(name, cell.start as usize).unwrap_or(cell);
        }
    }
}
