//! The parts of a text that findings point at, kept so that a finding gets its line and column only when it is shown.

use super::grid::Grid;
use super::location::{CONTEXT, Excerpt, HIGHLIGHT, Location};
use super::span::Span;
use crate::util::bitset::BitSet;

/// A place is found by counting from the start of its page, so a file on one line costs no more than another.
const PAGE_BYTES: usize = 256;
/// What an excerpt can reach before and after its start, and some more, by which it sees that the text goes on.
const REACH: (usize, usize) = (2 * CONTEXT + 16, HIGHLIGHT + CONTEXT + 16);

/// It outlives the text, and is never much larger.
#[derive(Debug, Default)]
pub struct Extract {
    pub path: String,
    /// The pages, one after another.
    kept: String,
    pages: Vec<Page>,
    grid: Option<Grid>,
}

#[derive(Debug, Clone, Copy)]
struct Page {
    offset: u32,
    /// The same place in the text that is kept.
    kept: u32,
    line: u32,
    column: u32,
}

/// The pages that an extract is to hold.
#[derive(Default, Clone)]
pub struct WantedPages(BitSet);

impl WantedPages {
    /// `length` is that of the text.
    pub fn add(&mut self, span: Span, length: usize) {
        let (start, end) = (length.min(span.start as usize), length.min(span.end as usize));
        // A page starts at a character, and so up to three bytes early.
        for (from, to) in [(start.saturating_sub(REACH.0), start + REACH.1), (end, end + 4)] {
            (from / PAGE_BYTES..=to.min(length) / PAGE_BYTES).for_each(|page| _ = self.0.insert(page));
        }
    }
}

impl Extract {
    pub fn new(path: &str, text: &str, wanted: &WantedPages) -> Self {
        let start_of = |page: usize| text.floor_char_boundary(page * PAGE_BYTES);
        let count = wanted.0.iter().count();
        let (mut kept, mut pages) = (String::with_capacity(count * PAGE_BYTES + 4), Vec::with_capacity(count));
        let (mut counted, mut position) = (0, (1, 1));
        for page in wanted.0.iter() {
            let start = start_of(page);
            (position, counted) = (advance(position, text.as_bytes(), counted, start), start);
            pages.push(Page { offset: start as u32, kept: kept.len() as u32, line: position.0, column: position.1 });
            kept.push_str(&text[start..start_of(page + 1)]);
        }
        Self { path: path.to_owned(), kept, pages, grid: None }
    }

    /// A place in a table stands for a cell, and is shown with its row and its header. So all of the text is kept.
    pub fn of_grid(path: &str, text: &str, grid: &Grid, wanted: &WantedPages) -> Self {
        if wanted.0.is_empty() {
            return Self::new(path, text, wanted);
        }
        let all = WantedPages((0..=text.len() / PAGE_BYTES).collect());
        Self { grid: Some(grid.clone()), ..Self::new(path, text, &all) }
    }

    /// The place must be among those that were wanted. The location has no excerpt.
    pub fn locate(&self, place: Span) -> Location {
        let span = self.grid.as_ref().map_or(place, |grid| grid.extent(place));
        let cell = self.grid.as_ref().and_then(|grid| grid.describe(place, &self.kept)).map(Box::new);
        let ((line, column), (end_line, end_column)) = match cell.as_ref().filter(|cell| cell.sheet.is_some()) {
            Some(cell) => ((cell.row, cell.column.saturating_add(1)), (cell.row, cell.column.saturating_add(2))),
            None => self.positions(span),
        };
        let (path, excerpt) = (self.path.clone(), Excerpt::default());
        Location { path, line, column, end_line, end_column, span, excerpt, cell }
    }

    pub fn locate_with_excerpt(&self, place: Span) -> Location {
        let location = self.locate(place);
        let (_, start) = self.find(location.span.start);
        let length = location.span.end.saturating_sub(location.span.start);
        Location { excerpt: Excerpt::of(&self.kept, start, length as usize), ..location }
    }

    /// The page of an offset, and where that is in the text that is kept.
    fn find(&self, offset: u32) -> (Page, usize) {
        let before = self.pages.partition_point(|page| page.offset <= offset).checked_sub(1);
        let page = before.map_or(Page { offset: 0, kept: 0, line: 1, column: 1 }, |index| self.pages[index]);
        (page, self.kept.len().min(page.kept as usize + (offset - page.offset) as usize))
    }

    fn positions(&self, span: Span) -> ((u32, u32), (u32, u32)) {
        let bytes = self.kept.as_bytes();
        let position = |(page, at): (Page, usize)| advance((page.line, page.column), bytes, page.kept as usize, at);
        let (page, start) = self.find(span.start);
        let first = position((page, start));
        match span.end.checked_sub(span.start).map(|length| length as usize).filter(|length| *length <= HIGHLIGHT) {
            Some(length) => (first, advance(first, bytes, start, bytes.len().min(start + length))),
            None => (first, position(self.find(span.end))),
        }
    }
}

impl Location {
    pub(crate) fn of(path: &str, text: &str, span: Span) -> Self {
        let mut wanted = WantedPages::default();
        wanted.add(span, text.len());
        Extract::new(path, text, &wanted).locate_with_excerpt(span)
    }
}

/// From the line and column at one offset to those at a later one.
fn advance((mut line, mut column): (u32, u32), bytes: &[u8], from: usize, to: usize) -> (u32, u32) {
    let mut passed = bytes.get(from..to).unwrap_or_default();
    if memchr::memchr2(b'\n', b'\r', passed).is_some() {
        let is_lone_return = |at: &usize| bytes.get(from + at + 1) != Some(&b'\n');
        let returns = memchr::memchr_iter(b'\r', passed).filter(is_lone_return);
        let (return_count, last_return) = returns.fold((0, None), |(count, _), at| (count + 1, Some(at)));
        line = line.saturating_add((memchr::memchr_iter(b'\n', passed).count() + return_count) as u32);
        if let Some(last_break) = memchr::memrchr(b'\n', passed).max(last_return) {
            (passed, column) = (passed.get(last_break + 1..).unwrap_or_default(), 1);
        }
    }
    let is_first_byte = |byte: &&u8| **byte & 0xc0 != 0x80;
    let characters = if passed.is_ascii() { passed.len() } else { passed.iter().filter(is_first_byte).count() };
    (line, column.saturating_add(characters as u32))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn an_extract_places_a_span_as_the_whole_text_would(
            text in "(\r|\n|\r\n|é|𝄞{40}|x{97}){0,60}",
            places in prop::collection::vec((0..3000usize, 0..400usize), 1..4),
        ) {
            let at = |offset| text.floor_char_boundary(offset);
            let spans: Vec<Span> = places.iter().map(|(start, length)| Span::new(at(*start), at(start + length))).collect();
            let mut wanted = WantedPages::default();
            spans.iter().for_each(|span| wanted.add(*span, text.len()));
            let extract = Extract::new("", &text, &wanted);
            for span in spans {
                let found = extract.locate_with_excerpt(span);
                let position = |offset| advance((1, 1), text.as_bytes(), 0, offset as usize);
                prop_assert_eq!((found.line, found.column), position(span.start));
                prop_assert_eq!((found.end_line, found.end_column), position(span.end));
                prop_assert_eq!(found.excerpt, Excerpt::of(&text, span.start as usize, span.range().len()));
            }
        }
    }
}
