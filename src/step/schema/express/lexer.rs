//! Splits EXPRESS text into tokens (ISO 10303-11, clause 7).

use crate::base::text::{Span, TextError};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Word,
    Integer,
    Real,
    /// `'text'`
    String,
    /// `"0000263A"`
    Encoded,
    /// `%0101`
    Binary,
    Symbol,
    End,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub class: Class,
    pub span: Span,
}

/// The longer ones first.
const SYMBOLS: [&str; 9] = [":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "**", "||"];

/// The last token is always [`Class::End`].
pub fn tokens(text: &str) -> Result<Vec<Token>, TextError> {
    let bytes = text.as_bytes();
    let mut tokens = Vec::with_capacity(text.len() / 8);
    let mut start = 0;
    while let Some(&first) = bytes.get(start) {
        let rest = &bytes[start..];
        let unclosed = |what: &str| TextError::at(Span::new(start, start + 1), format!("this {what} is never closed"));
        let (class, length) = match first {
            b'a'..=b'z' | b'A'..=b'Z' => {
                (Some(Class::Word), run(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'_'))
            }
            0..=b' ' => (None, 1),
            b'0'..=b'9' => number(rest),
            b'-' if rest.starts_with(b"--") => (None, memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())),
            b'(' if rest.starts_with(b"(*") => (None, comment(rest).ok_or_else(|| unclosed("comment"))?),
            b'\'' => (Some(Class::String), string(rest).ok_or_else(|| unclosed("string"))?),
            b'"' => (Some(Class::Encoded), 2 + memchr::memchr(b'"', &rest[1..]).ok_or_else(|| unclosed("string"))?),
            b'%' => (Some(Class::Binary), 1 + run(&rest[1..], |byte| matches!(byte, b'0' | b'1'))),
            // Schemas that were copied from a web page hold no-break spaces.
            _ if rest.starts_with("\u{a0}".as_bytes()) => (None, 2),
            _ => {
                let long = SYMBOLS.iter().find(|symbol| rest.starts_with(symbol.as_bytes()));
                let length = long.map_or_else(|| text.ceil_char_boundary(start + 1) - start, |symbol| symbol.len());
                (Some(Class::Symbol), length)
            }
        };
        tokens.extend(class.map(|class| Token { class, span: Span::new(start, start + length) }));
        start += length;
    }
    let end = text.trim_end().len();
    tokens.push(Token { class: Class::End, span: Span::new(end, end) });
    Ok(tokens)
}

fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|byte| !belongs(*byte)).unwrap_or(bytes.len())
}

fn number(bytes: &[u8]) -> (Option<Class>, usize) {
    let digits_from = |from: usize| run(bytes.get(from..).unwrap_or_default(), |byte| byte.is_ascii_digit());
    let whole = digits_from(0);
    let mut length = whole;
    if bytes.get(length) == Some(&b'.') {
        length += 1 + digits_from(length + 1);
    }
    if matches!(bytes.get(length), Some(b'e' | b'E')) {
        let exponent = length + 1 + usize::from(matches!(bytes.get(length + 1), Some(b'+' | b'-')));
        if digits_from(exponent) > 0 {
            length = exponent + digits_from(exponent);
        }
    }
    (Some(if length == whole { Class::Integer } else { Class::Real }), length)
}

/// Comments nest.
fn comment(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (0usize, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn string(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while bytes.get(at) == Some(&b'\'') {
        at += 2 + memchr::memchr(b'\'', bytes.get(at + 1..)?)?;
    }
    Some(at)
}

/// The text on one line, without its comments.
pub fn on_one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    let mut end = 0;
    for token in tokens(text).unwrap_or_default() {
        let word = token.span.of(text);
        let is_tight = line.ends_with(['(', '[', '.', '\\']) || matches!(word, ")" | "]" | "." | "\\" | ",");
        if token.span.start > end && !is_tight {
            line.push(' ');
        }
        line.push_str(word);
        end = token.span.end;
    }
    line
}
