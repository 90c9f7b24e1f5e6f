//! Finds the extent of a value or a record in a text of calls.

use super::parser::Parser;
use super::text::{self, written};
use crate::base::text::Span;
use crate::step::dataset::Notation;
use crate::step::forms::part21;

/// For a text that is a Part 21 file followed by calls. Every instance of a call starts at the call's `/`.
pub const NOTATION: Notation = Notation {
    value_end: |text, start| match text.get(start..).and_then(|rest| rest.chars().next()) {
        Some('/') => head(text, start).end as usize,
        Some(first) if text::is_quote(first) => {
            start + text::read(&text[start..]).map_or(first.len_utf8(), |(_, length)| length)
        }
        _ => (part21::NOTATION.value_end)(text, start),
    },
    record_head: head,
    entity_name: head,
    instance_name: part21::NOTATION.instance_name,
    rewrite: |_, span, new| (span, written(new)),
    keyword: str::to_owned,
    literal: |_, text| written(text),
    ignores_redeclarations: false,
    writer: None,
};

fn head(text: &str, start: usize) -> Span {
    let mut parser = Parser::new(text, start);
    if !parser.take('/') {
        return (part21::NOTATION.record_head)(text, start);
    }
    parser.skip_trivia();
    Span::new(start, parser.word().map_or(start + 1, |name| name.end as usize))
}
