//! Finds the pieces of a record again, from where it starts.

use super::cursor::Cursor;
use super::values::Parser;
use crate::base::text::Span;

pub fn after_name(text: &str, start: usize) -> Cursor<'_> {
    let mut cursor = Cursor::new(text, start);
    cursor.take_if(|byte| matches!(byte, b'#' | b'@'));
    cursor.take_while(|byte| byte.is_ascii_digit());
    cursor
}

pub fn entity_name(text: &str, start: usize) -> Span {
    let name = after_name(text, start);
    let mut parser = Parser::new(name);
    let entity = parser.expect(b'=', "").and_then(|()| {
        if parser.peek()? == Some(b'(') {
            parser.cursor.at += 1;
        }
        parser.keyword("")
    });
    entity.map_or(name.span_since(start), |entity| parser.cursor.span_since(parser.cursor.at - entity.len()))
}

/// The whole of a record of one entity, if it can be read to its `;`.
pub fn extent(text: &str, start: usize) -> Option<Span> {
    let mut parser = Parser::new(Cursor::new(text, entity_name(text, start).end as usize));
    parser.expect(b'(', "").and_then(|()| parser.parameters()).and_then(|_| parser.expect(b';', "")).ok()?;
    Some(parser.cursor.span_since(start))
}
