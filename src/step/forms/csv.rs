//! Cuts a text into rows and cells, at a delimiter.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use crate::base::text::{Cell, Content, Row, Sheet, Span};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// An empty cell is kept for its place in the line, but not without end.
const MOST_EMPTY_CELLS: u32 = 256;

/// The delimiters that a text may have, and where its rows start. Excel takes a first line `sep=;` for an order, and
/// does not count it as a row.
pub fn delimiters(text: &str) -> (Vec<u8>, usize) {
    let line = text[..text.floor_char_boundary(256)].split(['\n', '\r']).next().unwrap_or_default();
    let order = line.trim_start_matches('"').split_at_checked(4).filter(|(key, _)| key.eq_ignore_ascii_case("sep="));
    match order.map(|(_, rest)| rest.as_bytes()) {
        Some([delimiter, rest @ ..])
            if delimiter.is_ascii() && rest.iter().all(|it| it == delimiter || matches!(it, b'"' | b' ')) =>
        {
            (vec![*delimiter], after_line_end(text.as_bytes(), line.len()))
        }
        _ => (DELIMITERS.to_vec(), 0),
    }
}

fn after_line_end(bytes: &[u8], at: usize) -> usize {
    (at + if bytes.get(at..at + 2) == Some(b"\r\n") { 2 } else { 1 }).min(bytes.len())
}

pub fn read(text: &str, start: usize, delimiter: u8) -> Sheet {
    let text = text.trim_end_matches(['\0', '\x1a']);
    let reader = ReaderBuilder::new().delimiter(delimiter).build();
    let mut cutter = Cutter { text, delimiter, reader, unwanted: [0; 256] };
    let (mut sheet, mut at, mut number) = (Sheet::default(), start, 0u32);
    while at < text.len() {
        let (first, mut is_blank) = (sheet.cells.len(), true);
        number = number.saturating_add(1);
        for column in 0.. {
            let (span, content) = cutter.cell(at);
            let cell = Cell { column, span, content };
            let (is_empty, is_last) =
                (cell.text(text).is_empty(), text.as_bytes().get(span.end as usize) != Some(&delimiter));
            is_blank &= is_empty;
            if !is_empty || is_last || column < MOST_EMPTY_CELLS {
                sheet.cells.push(cell);
            }
            at = if is_last { after_line_end(text.as_bytes(), span.end as usize) } else { span.end as usize + 1 };
            if is_last {
                break;
            }
        }
        if is_blank {
            sheet.cells.truncate(first);
        } else {
            sheet.rows.push(Row { number, cells: first as u32..sheet.cells.len() as u32 });
        }
    }
    sheet
}

struct Cutter<'t> {
    text: &'t str,
    delimiter: u8,
    reader: Reader,
    /// The reader copies each value out. Only where it ends is wanted.
    unwanted: [u8; 256],
}

impl Cutter<'_> {
    /// The cell that starts here, up to the delimiter or line end after it.
    fn cell(&mut self, at: usize) -> (Span, Content) {
        let rest = self.text.get(at..).unwrap_or_default();
        // The reader would take a quote after a space for text.
        let start = at + rest.bytes().take_while(|byte| *byte == b' ' && self.delimiter != b' ').count();
        if matches!(self.text.as_bytes().get(start), None | Some(b'\n' | b'\r')) {
            return (Span::new(start, start), Content::Text);
        }
        let span = Span::new(start, self.end_of_field(start));
        let written = span.of(self.text).trim_end();
        let Some(inside) = written.strip_prefix('"') else { return (span, Content::Text) };
        let stray_quotes = inside.split("\"\"").map(|piece| piece.matches('"').count()).sum::<usize>();
        if stray_quotes == 1 && inside.split("\"\"").last().is_some_and(|piece| piece.ends_with('"')) {
            return (span, Content::Quoted);
        }
        // The quote has swallowed all up to the next one, or to the end. The rows in between must not be lost with it.
        match written.find(['\n', '\r']) {
            Some(length) => (Span::new(start, start + length), Content::Unclosed),
            None if stray_quotes == 0 => (Span::new(start, start + written.len()), Content::Unclosed),
            None => (span, Content::Text),
        }
    }

    fn end_of_field(&mut self, mut at: usize) -> usize {
        self.reader.reset();
        while let Some(rest) = self.text.as_bytes().get(at..).filter(|rest| !rest.is_empty()) {
            let (result, length, _) = self.reader.read_field(rest, &mut self.unwanted);
            at += length;
            if matches!(result, ReadFieldResult::Field { .. }) {
                return at - 1;
            }
        }
        at
    }
}
