//! A run of records. A large file is many blocks, which are read, resolved and indexed side by side.

use super::cell::{Cell, Content};
use super::places::Places;
use super::word::{Home, Scalar, Word};
use super::{Id, KindId};
use crate::base::text::Span;

/// Reads the record at an offset of a text again, into a block that keeps its places.
pub type Reread = fn(&str, usize) -> Block;

#[derive(Debug, Clone)]
pub struct Block {
    pub(super) number: u32,
    pub(super) first: u32,
    /// The values of all records, and then those of the record that is being read.
    pub(super) words: Vec<Word>,
    /// The position of each record's first word, and that of the word after the last record.
    pub(super) bounds: Vec<u32>,
    /// Where each record starts in the text.
    pub(super) starts: Vec<u32>,
    /// Each record's kind, until a data set takes them over.
    pub kinds: Vec<KindId>,
    /// The [`KindId::bit`] of every kind here, by which a pass skips the blocks that have nothing for it.
    pub(super) kind_bits: u64,
    origin: usize,
    spans: Vec<Span>,
    strings: Vec<Box<str>>,
    places: Places,
    reread: Option<Reread>,
}

/// An unresolved reference, as its reader left it.
pub enum Name<'a> {
    Number(usize),
    Long(&'a str),
}

/// What a name stands for.
pub enum Target {
    Instance(Id),
    /// Something of which nothing is known, and so nothing is said.
    Unknowable,
}

/// Why values cannot be the members of a list or of a typed value.
pub enum BadMembers {
    TooMany,
    NotOneTypedValue,
}

impl Default for Block {
    fn default() -> Self {
        Self::new(0, None)
    }
}

impl Block {
    /// For records that start at `origin` or soon after it. With `reread`, it keeps the places of few values.
    pub fn new(origin: usize, reread: Option<Reread>) -> Self {
        let (words, starts, kinds, spans, strings, places) = Default::default();
        let (number, first, bounds, kind_bits) = (0, 0, vec![0], 0);
        Self { number, first, words, bounds, starts, kinds, kind_bits, origin, spans, strings, places, reread }
    }

    /// The number of records.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    #[inline(always)]
    pub(super) fn has(&self, id: Id) -> bool {
        (id.0.wrapping_sub(self.first) as usize) < self.len()
    }

    pub fn start(&self, record: usize) -> Option<usize> {
        self.starts.get(record).map(|start| *start as usize)
    }

    pub fn reserve(&mut self, records: usize, values: usize) {
        self.words.reserve_exact(values);
        self.bounds.reserve_exact(records);
        self.starts.reserve_exact(records);
        self.kinds.reserve_exact(records);
    }

    pub fn shrink_to_fit(&mut self) {
        self.words.shrink_to_fit();
        self.bounds.shrink_to_fit();
        self.starts.shrink_to_fit();
        self.kinds.shrink_to_fit();
        self.places.shrink_to_fit();
    }

    /// A simple value whose text is not in the source as it stands.
    pub fn store(&mut self, start: usize, scalar: Scalar, text: impl Into<Box<str>>) -> Cell {
        self.strings.push(text.into());
        Cell::new(start, Word::scalar(scalar, Home::Stored, self.strings.len() - 1))
    }

    /// The position that the next value gets.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.words.len()
    }

    /// The position of the first value of the record that is being read.
    #[inline(always)]
    pub fn record_position(&self) -> usize {
        self.bounds.last().map_or(0, |bound| *bound as usize)
    }

    /// Adds a value to the record that is being read. A stored value must be this block's.
    #[inline(always)]
    pub fn add(&mut self, cell: Cell) {
        let word = match cell.content {
            Content::Word(word) => word,
            Content::Excerpt(scalar, text) => {
                let distance = (text.start as usize).wrapping_sub(self.origin);
                Word::near(scalar, distance, (text.end - text.start) as usize).unwrap_or_else(|| self.far(scalar, text))
            }
        };
        self.words.push(word);
        self.places.add(cell.start);
    }

    #[cold]
    fn far(&mut self, scalar: Scalar, span: Span) -> Word {
        self.spans.push(span);
        Word::scalar(scalar, Home::Far, self.spans.len() - 1)
    }

    /// Gives the list or typed value at `position` all later values as its members.
    #[inline(always)]
    pub fn enclose(&mut self, position: usize) -> Result<(), BadMembers> {
        let Some((opening, members)) = self.words.get_mut(position..).and_then(<[Word]>::split_first_mut) else {
            return Ok(());
        };
        if members.len() > Word::MAX_PAYLOAD {
            return Err(BadMembers::TooMany);
        }
        if opening.tag() == Word::TYPED && members.get(1).is_none_or(|value| value.width() + 1 != members.len()) {
            return Err(BadMembers::NotOneTypedValue);
        }
        *opening = Word::new(opening.tag(), members.len());
        Ok(())
    }

    /// Drops the values of the record that is being read.
    pub fn discard(&mut self) {
        self.words.truncate(self.record_position());
        self.places.forget();
    }

    /// Ends the record that is being read.
    pub fn close(&mut self, kind: KindId, start: usize) {
        self.places.keep(self.record_position() as u32);
        self.seal(kind, start);
    }

    /// Ends a record whose values the block's [`Reread`] finds again.
    #[inline(always)]
    pub fn close_unplaced(&mut self, kind: KindId, start: usize) {
        self.places.forget();
        self.seal(kind, start);
    }

    #[inline(always)]
    fn seal(&mut self, kind: KindId, start: usize) {
        self.bounds.push(self.words.len() as u32);
        self.starts.push(start as u32);
        self.kinds.push(kind);
    }

    /// Adds a whole record.
    pub fn push(&mut self, kind: KindId, start: usize, values: &[Cell]) {
        if self.starts.is_empty() {
            self.origin = start;
        }
        values.iter().for_each(|cell| self.add(*cell));
        self.close(kind, start);
    }

    pub(super) fn kept_place(&self, position: u32) -> Option<u32> {
        self.places.get(position)
    }

    pub(super) fn place(&self, position: u32, source: &str) -> u32 {
        self.kept_place(position).unwrap_or_else(|| {
            let record = self.bounds.partition_point(|bound| *bound <= position) - 1;
            let (start, index) = (self.starts[record], position - self.bounds[record]);
            self.reread.and_then(|reread| reread(source, start as usize).places.get(index)).unwrap_or(start)
        })
    }

    #[inline(always)]
    pub(super) fn text_of<'a>(&'a self, word: Word, home: Home, source: &'a str) -> &'a str {
        let text = match home {
            Home::Near if !word.is_near() => word.own_text(),
            Home::Near => {
                let (distance, length) = word.as_near();
                source.get(self.origin + distance..self.origin + distance + length)
            }
            Home::Far => self.spans.get(word.payload()).map(|span| span.of(source)),
            Home::Stored => self.strings.get(word.payload()).map(|stored| &**stored),
        };
        text.unwrap_or_default()
    }

    /// Replaces each name. A name that `lookup` does not know stays, and dangles.
    pub fn resolve(&mut self, source: &str, lookup: impl Fn(Name<'_>) -> Option<Target>) {
        let (mut words, long_names) = (std::mem::take(&mut self.words), super::Sorts::of(Scalar::LongName));
        for word in &mut words {
            let target = if word.tag() == Word::NAME {
                lookup(Name::Number(word.payload()))
            } else if long_names.has(*word) {
                word.as_scalar().and_then(|(_, home)| lookup(Name::Long(self.text_of(*word, home, source))))
            } else {
                continue;
            };
            match target {
                Some(Target::Instance(id)) => *word = Word::new(Word::REFERENCE, id.index()),
                Some(Target::Unknowable) => *word = Word::new(Word::FAULTY, 0),
                None => {}
            }
        }
        self.words = words;
    }
}
