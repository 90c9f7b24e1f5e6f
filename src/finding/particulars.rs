//! Tells a finding's wording from its particulars: the names and values that differ from one record to the next.
//!
//! In `product usage 'S-1' starts on 2023-02-29, which does not exist`, the particulars are `S-1` and `2023-02-29`.
//! Findings that differ only in those share one copy of their wording, and have one cause.

use std::ops::Range;

use super::Code;

/// What is particular in a text. An instance's name, `#12` or `@order`, always is.
#[derive(Clone, Copy)]
pub struct Particulars<'a> {
    quotes: bool,
    numbers: bool,
    /// `product usage 'S-1'`, whose name is particular even where other quoted texts are not.
    record: Option<&'a str>,
}

impl<'a> Particulars<'a> {
    /// All names and values.
    pub const ALL: Self = Self { quotes: true, numbers: true, record: None };

    /// Where a name or a count is itself the fault, another one is another fault.
    pub fn of_message(code: Code, record: Option<&'a str>) -> Self {
        let (quotes, numbers) = match code {
            Code::InvalidSyntax
            | Code::UnknownSchema
            | Code::UnknownEntity
            | Code::UnknownTemplate
            | Code::UnknownParameter => (false, true),
            Code::AttributeCount => (true, false),
            Code::WrongEntity => (true, true),
            _ if code.name().starts_with("rdl/") => (false, false),
            _ if code.name().starts_with("table/") => (false, true),
            _ => (true, true),
        };
        Self { quotes, numbers, record }
    }

    /// Their places in a text, in order.
    pub fn find(self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let mut from = 0;
        std::iter::from_fn(move || {
            loop {
                let at = from + first_sign(&text.as_bytes()[from..])?;
                let (found, end) = match text.as_bytes()[at] {
                    b'\'' => self.quotation(text, at),
                    _ => self.word(text.as_bytes(), from, at),
                };
                from = end;
                if found.is_some() {
                    return found;
                }
            }
        })
    }

    /// What stands in the quotes that open at `at`, if it is particular; and where to go on.
    fn quotation(self, text: &str, at: usize) -> (Option<Range<usize>>, usize) {
        let bytes = text.as_bytes();
        let is_letter = |at: usize| bytes.get(at).is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        if at.checked_sub(1).is_some_and(is_letter) {
            return (None, at + 1);
        }
        // An apostrophe before a letter, or before another, is inside the text: 'O'Brien', 'it''s'.
        let mut apostrophes = memchr::memchr_iter(b'\'', &bytes[at + 1..]).map(|offset| at + 1 + offset);
        let Some(end) = apostrophes.find(|end| !is_letter(end + 1) && bytes.get(end + 1) != Some(&b'\'')) else {
            return (None, text.len());
        };
        let is_particular = self.quotes || self.record.is_some_and(|record| text[..=end].ends_with(record));
        (is_particular.then_some(at + 1..end), end + 1)
    }

    /// The word around `at`, if it is particular; and where to go on.
    fn word(self, text: &[u8], earliest: usize, at: usize) -> (Option<Range<usize>>, usize) {
        let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'+' | b':' | b'.');
        let mut start = at - text[earliest..at].iter().rev().take_while(is_inside).count();
        start -= usize::from(start > earliest && text[start - 1] == b'#');
        let mut end = at + 1 + text[at + 1..].iter().take_while(is_inside).count();
        end -= text[at..end].iter().rev().take_while(|byte| matches!(byte, b'.' | b':')).count();
        let is_particular = match &text[start..end] {
            [b'#' | b'@', rest @ ..] if rest.first().is_some_and(u8::is_ascii_digit) => true,
            [b'@', ..] => true,
            _ if !self.numbers => false,
            [b'0'..=b'9' | b'-' | b'+', ..] => true,
            // Entities and classes have digits too: `Grade_2`, `ITEM1 #7`, `ITEM1(`.
            [b'A'..=b'Z', b'a'..=b'z', ..] => false,
            _ if text[end..].starts_with(b" #") || text[end..].starts_with(b"(") => false,
            [.., b'0'..=b'9'] => true,
            word => word.iter().filter(|byte| byte.is_ascii_digit()).count() > 2,
        };
        (is_particular.then_some(start..end), end)
    }
}

/// Every particular has a digit, an apostrophe or an `@`. The compiler tests a whole chunk for them at once.
fn first_sign(text: &[u8]) -> Option<usize> {
    let is_sign = |byte: &u8| byte.is_ascii_digit() | (*byte == b'\'') | (*byte == b'@');
    let (chunks, _) = text.as_chunks::<16>();
    let plain = 16 * chunks.iter().take_while(|chunk| !chunk.iter().fold(false, |any, it| any | is_sign(it))).count();
    Some(plain + text[plain..].iter().position(is_sign)?)
}
