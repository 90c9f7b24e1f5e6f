//! The strings of Part 21: where one ends, and what its escapes stand for (ISO 10303-21, 6.4.3).

use std::fmt::Write;

use super::cursor::{Cursor, is_line_break};
use super::scan::plain_length;
use crate::base::text::Span;

#[derive(Default)]
pub struct Decoded {
    pub text: String,
    pub is_closed: bool,
    /// The characters that edition 2 forbids.
    pub lone_backslashes: Vec<Span>,
    pub not_ascii: Vec<Span>,
    pub controls: Vec<Span>,
    pub lower_case_escapes: Vec<Span>,
}

/// Reads from just past the opening apostrophe to just past the closing one.
pub fn decode(cursor: &mut Cursor<'_>) -> Decoded {
    let mut decoded = Decoded::default();
    let mut page = b'A';
    loop {
        let start = cursor.at;
        cursor.at += plain_length(cursor.rest());
        decoded.text.push_str(cursor.since(start));
        let Some(character) = cursor.character() else { return decoded };
        let span = Span::new(cursor.at, cursor.at + character.len_utf8());
        cursor.at = span.end as usize;
        match character {
            '\n' | '\r' => continue,
            '\'' if !cursor.take(b'\'') => return Decoded { is_closed: true, ..decoded },
            '\'' => {}
            '\\' => {
                let (mut ahead, length) = (*cursor, decoded.text.len());
                if escape(&mut ahead, &mut page, &mut decoded.text).is_some() {
                    let mut written = ahead.since(cursor.at).bytes().filter(|byte| !is_line_break(*byte));
                    if written.next() == Some(b'X') && written.any(|byte| byte.is_ascii_lowercase()) {
                        decoded.lower_case_escapes.push(ahead.span_since(span.start as usize));
                    }
                    *cursor = ahead;
                    continue;
                }
                decoded.text.truncate(length);
                decoded.lone_backslashes.push(span);
            }
            '\0'..' ' => decoded.controls.push(span),
            _ => decoded.not_ascii.push(span),
        }
        decoded.text.push(character);
    }
}

fn escape(cursor: &mut Cursor<'_>, page: &mut u8, text: &mut String) -> Option<()> {
    let next = |cursor: &mut Cursor<'_>| cursor.take_if(|_| true);
    let backslash = |cursor: &mut Cursor<'_>| cursor.take(b'\\').then_some(());
    match next(cursor)? {
        b'\\' => text.push('\\'),
        b'N' | b'F' => backslash(cursor)?,
        b'P' => {
            let chosen = cursor.take_if(|byte| matches!(byte, b'A'..=b'I'))?;
            backslash(cursor)?;
            *page = chosen;
        }
        b'S' => {
            backslash(cursor)?;
            let low = cursor.take_if(|byte| matches!(byte, 0x20..0x7f))?;
            // Some writers double the apostrophe here, as everywhere else. Then a third one, or more text, follows.
            let mut ahead = *cursor;
            if low == b'\'' && ahead.take(b'\'') && !ends_value(ahead) {
                *cursor = ahead;
            }
            text.push(upper_half(*page, low | 0x80)?);
        }
        b'X' => match next(cursor)? {
            b'\\' => text.push(char::from_u32(hexadecimal(cursor, 2)?)?),
            width @ (b'2' | b'4') => {
                backslash(cursor)?;
                let digits = if width == b'2' { 4 } else { 8 };
                let units: Vec<u32> = std::iter::from_fn(|| hexadecimal(cursor, digits)).collect();
                (!units.is_empty() && cursor.take_all("\\X0\\")).then_some(())?;
                if width == b'2' {
                    let units = units.iter().map(|unit| *unit as u16);
                    text.push_str(&char::decode_utf16(units).collect::<Result<String, _>>().ok()?);
                } else {
                    text.push_str(&units.into_iter().map(char::from_u32).collect::<Option<String>>()?);
                }
            }
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}

/// Whether what follows may follow a value.
pub fn ends_value(mut cursor: Cursor<'_>) -> bool {
    cursor.skip_spaces();
    matches!(cursor.byte(), Some(b',' | b')')) || cursor.take_all("/*")
}

fn hexadecimal(cursor: &mut Cursor<'_>, digits: usize) -> Option<u32> {
    let mut ahead = *cursor;
    let value = (0..digits).try_fold(0, |value, _| {
        let digit = char::from(ahead.take_if(|byte| !is_line_break(byte))?).to_digit(16)?;
        Some(value << 4 | digit)
    })?;
    *cursor = ahead;
    Some(value)
}

/// A character of ISO 8859-1 (page A) to ISO 8859-9 (page I).
fn upper_half(page: u8, byte: u8) -> Option<char> {
    let encoding = encoding_rs::Encoding::for_label(format!("iso-8859-{}", page - b'A' + 1).as_bytes())?;
    encoding.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
}

/// Writes a string with its apostrophes, in ASCII.
pub fn encode(text: &str, out: &mut String) {
    out.push('\'');
    let mut rest = text;
    while !rest.is_empty() {
        let plain = rest.bytes().take_while(|byte| matches!(byte, 0x20..0x7f) && !b"'\\".contains(byte)).count();
        out.push_str(&rest[..plain]);
        rest = &rest[plain..];
        let Some(first) = rest.chars().next() else { break };
        let length = if matches!(first, '\'' | '\\') {
            out.extend([first, first]);
            1
        } else {
            let is_wide = |character: char| u32::from(character) > 0xffff;
            let ends_run = |character: char| matches!(character, ' '..='~') || is_wide(character) != is_wide(first);
            let length = rest.find(ends_run).unwrap_or(rest.len());
            let (directive, digits) = if is_wide(first) { ("\\X4\\", 8) } else { ("\\X2\\", 4) };
            out.push_str(directive);
            for character in rest[..length].chars() {
                let _ = write!(out, "{:0digits$X}", u32::from(character));
            }
            out.push_str("\\X0\\");
            length
        };
        rest = &rest[length..];
    }
    out.push('\'');
}

pub fn encoded(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    encode(text, &mut out);
    out
}
