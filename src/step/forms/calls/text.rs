//! The quoted texts of calls. An apostrophe is doubled, and `\X2\…\X0\` is the one escape.

use std::borrow::Cow;

use crate::base::visible::is_hidden;

const CURLY_QUOTES: [char; 4] = ['‘', '’', '“', '”'];
const ESCAPE: &str = "\\X2\\";
const ESCAPE_END: &str = "\\X0\\";

pub fn is_quote(character: char) -> bool {
    character == '\'' || CURLY_QUOTES.contains(&character)
}

/// The text that opens at the start of `rest`, and its length with both quotes.
#[inline]
pub fn read(rest: &str) -> Option<(Cow<'_, str>, usize)> {
    // Most values are short, and stand for themselves.
    if let Some(inner) = rest.strip_prefix('\'')
        && let Some(length) = inner.bytes().position(|byte| matches!(byte, b'\'' | b'\r' | b'\\'))
        && let [b'\'', b',' | b')', ..] = inner.as_bytes()[length..]
    {
        return Some((Cow::Borrowed(&inner[..length]), length + 2));
    }
    read_any(rest)
}

fn read_any(rest: &str) -> Option<(Cow<'_, str>, usize)> {
    let opening = rest.chars().next().filter(|first| is_quote(*first))?;
    let inner = &rest[opening.len_utf8()..];
    let (length, closing) = if opening == '\'' { straight_end(inner)? } else { curly_end(inner)? };
    let written = &inner[..length];
    let mut text = Cow::Borrowed(written);
    if written.contains(['\'', '\r', '\\']) || opening != '\'' {
        let undoubled =
            if opening == '\'' { written.to_owned() } else { written.replace("’’", "'").replace("‘’", "'") };
        text = Cow::Owned(unescaped(&undoubled.replace("''", "'").replace("\r\n", "\n").replace('\r', "\n")));
    }
    Some((text, opening.len_utf8() + length + closing))
}

fn straight_end(inner: &str) -> Option<(usize, usize)> {
    let mut at = 0;
    loop {
        at += memchr::memchr(b'\'', inner.as_bytes().get(at..)?)?;
        if inner.as_bytes().get(at + 1) != Some(&b'\'') {
            return Some((at, 1));
        }
        at += 2;
    }
}

/// A word processor curls apostrophes too, so the closing quote is told by what follows it.
fn curly_end(inner: &str) -> Option<(usize, usize)> {
    let line = inner.split(['\n', '\r']).next()?;
    let mut quotes = line.match_indices(is_quote).map(|(at, quote)| (at, quote.len()));
    quotes.find(|(at, length)| inner[at + length..].trim_start().starts_with([',', ')']))
}

fn unescaped(written: &str) -> String {
    let mut pieces = written.split(ESCAPE);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let decoded = piece.split_once(ESCAPE_END).and_then(|(digits, rest)| {
            let units =
                digits.as_bytes().chunks(4).map(|unit| u16::from_str_radix(str::from_utf8(unit).ok()?, 16).ok());
            let units: Vec<u16> = units.collect::<Option<_>>().filter(|_| digits.len() % 4 == 0)?;
            Some(String::from_utf16(&units).ok()? + rest)
        });
        text += &decoded.unwrap_or_else(|| format!("{ESCAPE}{piece}"));
    }
    text
}

/// With its apostrophes. What could move a terminal's cursor is escaped.
pub fn written(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    write_text(text, &mut out);
    out
}

pub fn write_text(text: &str, out: &mut String) {
    out.push('\'');
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'\'' | b'\\')) {
        return out.extend([text, "'"]);
    }
    for (at, character) in text.char_indices() {
        match character {
            '\'' => out.push_str("''"),
            '\\' if text[at..].starts_with(ESCAPE) => out.push_str("\\X2\\005C\\X0\\"),
            _ if !is_hidden(character) => out.push(character),
            _ => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .for_each(|unit| out.push_str(&format!("{ESCAPE}{unit:04X}{ESCAPE_END}"))),
        }
    }
    out.push('\'');
}
