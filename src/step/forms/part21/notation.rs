//! Finds the extent of a value or a record again, from where it starts.

use super::cursor::{Cursor, is_keyword_byte, unwrapped};
use super::extent::{after_name, entity_name};
use super::new_instances::{WRITER, literal};
use super::strings;
use super::values::Parser;
use crate::base::text::Span;
use crate::step::dataset::{Notation, Scalar, TextEdit};

pub const NOTATION: Notation = Notation {
    value_end,
    record_head,
    entity_name,
    instance_name,
    rewrite,
    keyword: str::to_ascii_uppercase,
    literal,
    ignores_redeclarations: true,
    writer: Some(&WRITER),
};

fn value_end(text: &str, start: usize) -> usize {
    let mut cursor = Cursor::new(text, start);
    if cursor.take(b'\'') {
        strings::decode(&mut cursor);
        return cursor.at;
    }
    cursor.take_while(|byte| is_keyword_byte(byte) || b"#@$*.+-\"!".contains(&byte));
    let mut parser = Parser::new(cursor);
    if cursor.at > start && !text.as_bytes().get(start).is_some_and(u8::is_ascii_alphabetic) {
        return cursor.at;
    }
    let is_list = parser.expect(b'(', "").and_then(|()| parser.parameters()).is_ok();
    if is_list { parser.cursor.at } else { text.ceil_char_boundary(cursor.at.max(start + 1)) }
}

fn record_head(text: &str, start: usize) -> Span {
    Span::new(start, entity_name(text, start).end as usize)
}

fn instance_name(text: &str, start: usize) -> Option<String> {
    let written = unwrapped(after_name(text, start).since(start));
    let digits = written.trim_start_matches(['#', '@']);
    let sign = if written.starts_with('@') { "@" } else { "#" };
    (!digits.is_empty()).then(|| [sign, digits].concat())
}

fn rewrite(text: &str, span: Span, new: &str) -> TextEdit {
    match span.of(text).chars().next() {
        Some('\'') => (span, literal(Scalar::String, new)),
        Some('.') => (span, literal(Scalar::Enumeration, new)),
        _ => (span, new.to_ascii_uppercase()),
    }
}
