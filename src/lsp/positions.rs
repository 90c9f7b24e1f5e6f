//! Converts between offsets into a text and the protocol's positions.

use lsp_types::{Position, PositionEncodingKind, Range};

use crate::base::text::Span;

/// What a position's character counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    /// The first that the editor offers.
    pub fn agreed(offered: &[PositionEncodingKind]) -> Self {
        let known = |kind| [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|unit| unit.kind() == kind);
        offered.iter().cloned().find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn length_of(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// Converts in logarithmic time, even where the whole file is one line.
pub struct Positions<'t> {
    text: &'t str,
    line_starts: Vec<usize>,
    /// The end of each character that is not ASCII: in bytes, and in units from the start of the text.
    wide: Vec<(usize, usize)>,
}

impl<'t> Positions<'t> {
    pub fn new(text: &'t str, unit: Unit) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |at: &usize| !matches!(bytes.get(*at..at + 2), Some(b"\r\n"));
        let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line);
        let mut wide = Vec::new();
        if !text.is_ascii() {
            let mut saved = 0;
            for (at, character) in text.char_indices().filter(|(_, character)| !character.is_ascii()) {
                saved += character.len_utf8() - unit.length_of(character);
                wide.push((at + character.len_utf8(), at + character.len_utf8() - saved));
            }
        }
        Self { text, line_starts: std::iter::once(0).chain(breaks.map(|at| at + 1)).collect(), wide }
    }

    /// The last wide character that passes a test, or else the start of the text.
    fn anchor(&self, is_before: impl Fn(&(usize, usize)) -> bool) -> (usize, usize) {
        self.wide[..self.wide.partition_point(is_before)].last().copied().unwrap_or_default()
    }

    fn units_before(&self, offset: usize) -> usize {
        let (bytes, units) = self.anchor(|(bytes, _)| *bytes <= offset);
        units + (offset - bytes)
    }

    fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        Position::new(line as u32, (self.units_before(offset) - self.units_before(self.line_starts[line])) as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = position.line as usize;
        let Some(&start) = self.line_starts.get(line) else { return self.text.len() };
        let next = self.line_starts.get(line + 1).copied().unwrap_or(self.text.len());
        let end = start + self.text[start..next].trim_end_matches(['\n', '\r']).len();
        let wanted = self.units_before(start) + position.character as usize;
        let (bytes, units) = self.anchor(|(_, units)| *units <= wanted);
        self.text.floor_char_boundary((bytes + (wanted - units)).min(end))
    }

    pub fn span(&self, range: Range) -> Span {
        Span::new(self.offset(range.start), self.offset(range.end))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::{Positions, Unit};

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_position_counts_the_units_on_its_line_and_leads_back(before in "[aé€😀\n\r]{0,12}", after in "[aé€😀\r]{0,4}") {
            let text = format!("{before}{after}");
            let line = before.rsplit(['\n', '\r']).next().unwrap();
            let counts = [(Unit::Utf8, line.len()), (Unit::Utf16, line.encode_utf16().count()), (Unit::Utf32, line.chars().count())];
            for (unit, count) in counts {
                let positions = Positions::new(&text, unit);
                let position = positions.position(before.len() as u32);
                prop_assert_eq!(position.line as usize, before.replace("\r\n", "\n").matches(['\n', '\r']).count());
                prop_assert_eq!(position.character as usize, count);
                prop_assert_eq!(positions.offset(position), before.len());
            }
        }
    }
}
