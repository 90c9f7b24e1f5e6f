//! The quick way to read the values that nearly all PLCS data consists of. It finds no faults: at anything else it stops,
//! and leaves that value to the parser proper.

use super::scan;
use super::values::Parser;
use crate::base::text::Span;
use crate::step::dataset::{Cell, Scalar};

/// How far ahead a usual value ends, with what follows it.
const AHEAD: usize = 65;
const NO_VALUE: &[u8] = b"'/IGNORE'";

impl Parser<'_> {
    /// Reads values for as long as they are short, plain and followed at once by `,`, or by the `)` that ends the
    /// parameters. Returns how many, and whether it has read that `)`.
    #[inline(always)]
    pub(super) fn usual_values(&mut self, is_outermost: bool) -> (usize, bool) {
        let (text, mut at, mut count) = (self.cursor.text.as_bytes(), self.cursor.at, 0);
        while let Some(ahead) = text.get(at..).and_then(<[u8]>::first_chunk::<AHEAD>) {
            let is_followed =
                |end: usize| ahead.get(end).is_some_and(|next| *next == b',' || *next == b')' && is_outermost);
            let (first, rest) = (ahead[0], &ahead[1..]);
            let end = if ahead.starts_with(NO_VALUE) && is_followed(NO_VALUE.len()) {
                self.block.add(Cell::no_value(at));
                NO_VALUE.len()
            } else if first == b'\'' {
                let length = scan::plain_length(rest);
                if rest.get(length) != Some(&b'\'') || !is_followed(length + 2) {
                    break;
                }
                self.block.add(Cell::excerpt(at, Scalar::String, Span::new(at + 1, at + 1 + length)));
                length + 2
            } else if first == b'#' {
                let (number, digits) = scan::number(rest);
                if digits == 0 || !is_followed(digits + 1) {
                    break;
                }
                self.block.add(Cell::name(at, number as usize));
                digits + 1
            } else if first == b'(' && rest[0] == b'#' && is_outermost {
                let (number, digits) = scan::number(&rest[1..]);
                if digits == 0 || rest.get(digits + 1) != Some(&b')') || !is_followed(digits + 3) {
                    break;
                }
                self.block.add(Cell::list(at, 1));
                self.block.add(Cell::name(at + 1, number as usize));
                digits + 3
            } else if first == b'$' && is_followed(1) {
                self.block.add(Cell::unset(at));
                1
            } else if first == b'.' && rest[0].is_ascii_uppercase() {
                let length = rest.iter().take_while(|byte| matches!(byte, b'A'..=b'Z' | b'_')).count();
                if rest.get(length) != Some(&b'.') || !is_followed(length + 2) {
                    break;
                }
                let first = self.recent.first_of(self.cursor.text, Span::new(at + 1, at + 1 + length));
                self.block.add(Cell::excerpt(at, Scalar::Enumeration, first));
                length + 2
            } else {
                let (number, digits) = scan::number(ahead);
                if !(1..=Cell::SMALL_DIGITS).contains(&digits) || !is_followed(digits) {
                    break;
                }
                self.block.add(Cell::small_integer(at, digits, number));
                digits
            };
            (at, count) = (at + end + 1, count + 1);
            if ahead.get(end) == Some(&b')') {
                self.cursor.at = at;
                return (count, true);
            }
        }
        self.cursor.at = at;
        (count, false)
    }
}
