//! The parts of a text that findings point at, kept so that a finding gets its line and column only when it is shown.

use rayon::prelude::*;

use super::grid::Grid;
use super::location::{CONTEXT, Excerpt, HIGHLIGHT, Location};
use super::span::Span;
use crate::base::bitset::BitSet;

/// A place is found by counting from the start of its page, so a file on one line costs no more than another.
const PAGE_BYTES: usize = 128;
/// Sections are copied side by side, and are small enough to fit into the memory that the check has given up.
const SECTION_PAGES: usize = 512;
/// What an excerpt can reach before and after its start, and some more, by which it sees that the text goes on.
const REACH: (usize, usize) = (2 * CONTEXT + 16, HIGHLIGHT + CONTEXT + 16);

/// A line and a column.
type Position = (u32, u32);

/// It outlives the text, and is never much larger.
#[derive(Debug, Default)]
pub struct Extract {
    pub path: String,
    length: usize,
    sections: Vec<Section>,
    /// A place in a table stands for a cell, and is shown with its row and its header. So all of the text is kept.
    pub table: Option<(Grid, String)>,
}

#[derive(Debug, Default)]
struct Section {
    /// Its wanted pages, one after another, between those of its neighbours that an excerpt can reach.
    kept: String,
    pages: Vec<Page>,
}

#[derive(Debug, Clone, Copy)]
struct Page {
    number: u32,
    /// Where it starts in the text that is kept. Within a character, it starts at the next.
    kept: u32,
    /// How many bytes of that character it leaves to the page before.
    skipped: u8,
    position: Position,
}

/// The pages that an extract is to hold.
#[derive(Default, Clone)]
pub struct WantedPages(BitSet);

impl WantedPages {
    /// `length` is that of the text.
    pub fn add(&mut self, span: Span, length: usize) {
        let (start, end) = (length.min(span.start as usize), length.min(span.end as usize));
        for (from, to) in [(start.saturating_sub(REACH.0), start + REACH.1), (end, end)] {
            (from / PAGE_BYTES..=to.min(length) / PAGE_BYTES).for_each(|page| _ = self.0.insert(page));
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }
}

fn page_start(text: &str, page: usize) -> usize {
    text.ceil_char_boundary(page * PAGE_BYTES)
}

impl Section {
    /// `position` is that of its start.
    fn new(text: &str, number: usize, mut position: Position, wanted: &WantedPages) -> Self {
        let own = number * SECTION_PAGES..(number + 1) * SECTION_PAGES;
        let reach = own.start.saturating_sub(REACH.0.div_ceil(PAGE_BYTES))..own.end + REACH.1.div_ceil(PAGE_BYTES);
        let wanted = || reach.clone().filter(|page| wanted.0.contains(*page));
        let count = wanted().count();
        let (mut kept, mut pages) = (String::with_capacity(count * (PAGE_BYTES + 1)), Vec::with_capacity(count));
        let mut counted = page_start(text, own.start);
        for page in wanted() {
            let start = page_start(text, page);
            if own.contains(&page) {
                (position, counted) = (advance(position, text.as_bytes(), counted, start), start);
                let skipped = (start - page * PAGE_BYTES) as u8;
                pages.push(Page { number: page as u32, kept: kept.len() as u32, skipped, position });
            }
            kept.push_str(&text[start..page_start(text, page + 1)]);
        }
        Self { kept, pages }
    }
}

impl Extract {
    pub fn new(path: &str, text: &str, wanted: &WantedPages) -> Self {
        let count = wanted.0.last().map_or(0, |page| page / SECTION_PAGES + 1);
        let numbers = || (0..count).into_par_iter().with_min_len(16);
        let start_of = |section: usize| page_start(text, section * SECTION_PAGES);
        let extent = |section| advance((0, 0), text.as_bytes(), start_of(section), start_of(section + 1));
        // One section needs no threads, and an error may be placed where there are none.
        if count <= 1 {
            let sections = (0..count).map(|number| Section::new(text, number, (1, 1), wanted)).collect();
            return Self { path: path.to_owned(), length: text.len(), sections, table: None };
        }
        let mut starts: Vec<Position> = vec![(1, 1)];
        for (lines, columns) in numbers().map(extent).collect::<Vec<Position>>() {
            let (line, column) = starts[starts.len() - 1];
            starts
                .push((line.saturating_add(lines), if lines == 0 { column.saturating_add(columns) } else { columns }));
        }
        let sections = numbers().map(|number| Section::new(text, number, starts[number], wanted)).collect();
        Self { path: path.to_owned(), length: text.len(), sections, table: None }
    }

    pub fn of_grid(path: &str, text: &str, grid: &Grid, wanted: &WantedPages) -> Self {
        if wanted.0.is_empty() {
            return Self::new(path, text, wanted);
        }
        let all = WantedPages((0..=text.len() / PAGE_BYTES).collect());
        Self { table: Some((grid.clone(), text.to_owned())), ..Self::new(path, text, &all) }
    }

    /// The place must be among those that were wanted. The location has no excerpt.
    pub fn locate(&self, place: Span) -> Location {
        let span = self.table.as_ref().map_or(place, |(grid, _)| grid.extent(place));
        let cell = self.table.as_ref().and_then(|(grid, text)| grid.describe(place, text)).map(Box::new);
        let ((line, column), (end_line, end_column)) = match cell.as_ref().filter(|cell| cell.sheet.is_some()) {
            Some(cell) => ((cell.row, cell.column.saturating_add(1)), (cell.row, cell.column.saturating_add(2))),
            None => self.positions(span).unwrap_or(((1, 1), (1, 1))),
        };
        let (path, excerpt) = (self.path.clone(), Excerpt::default());
        Location { path, line, column, end_line, end_column, span, excerpt, cell }
    }

    pub fn locate_with_excerpt(&self, place: Span) -> Location {
        let location = self.locate(place);
        let length = location.span.range().len();
        let excerpt = self.find(location.span.start).map(|(kept, _, start)| Excerpt::of(kept, start, length));
        Location { excerpt: excerpt.unwrap_or_default(), ..location }
    }

    /// The text that is kept around an offset, the offset's page, and where the offset is in that text.
    fn find(&self, offset: u32) -> Option<(&str, Page, usize)> {
        let offset = self.length.min(offset as usize);
        let number = offset / PAGE_BYTES;
        let Section { kept, pages } = self.sections.get(number / SECTION_PAGES)?;
        let in_place = pages.get(number % SECTION_PAGES).filter(|page| page.number as usize == number);
        let page = *in_place.or_else(|| pages.get(pages.partition_point(|page| (page.number as usize) < number)))?;
        Some((kept, page, page.kept as usize + (offset % PAGE_BYTES).saturating_sub(page.skipped.into())))
    }

    fn positions(&self, span: Span) -> Option<(Position, Position)> {
        let position =
            |(kept, page, at): (&str, Page, usize)| advance(page.position, kept.as_bytes(), page.kept as usize, at);
        let found @ (kept, _, start) = self.find(span.start)?;
        let first = position(found);
        match span.end.checked_sub(span.start).map(|length| length as usize).filter(|length| *length <= HIGHLIGHT) {
            Some(length) => Some((first, advance(first, kept.as_bytes(), start, kept.len().min(start + length)))),
            None => Some((first, position(self.find(span.end)?))),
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
fn advance((mut line, mut column): Position, bytes: &[u8], from: usize, to: usize) -> Position {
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
            lead in prop::sample::select(&["", "\r\n", "é"][..]),
            places in prop::collection::vec((0..3000usize, 0..400usize), 1..4),
        ) {
            // Some of the texts lie across the end of a section.
            let lead = lead.repeat(SECTION_PAGES * PAGE_BYTES - 500);
            let text = format!("{lead}{text}");
            let at = |offset| text.floor_char_boundary(lead.len() + offset);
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
