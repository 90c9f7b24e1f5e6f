//! Tells which part of a template call the cursor is in.

use crate::base::text::Span;
use crate::source::Source;
use crate::step::forms::Syntax;
use crate::step::forms::calls::{DraftArgument, DraftCall};

/// What a place in the text is part of.
#[derive(Debug, Clone, Copy)]
pub enum Part<'a> {
    Label(Span),
    Template,
    /// The name of an argument, or the empty place for one.
    Parameter(Span),
    Value(&'a DraftArgument, Span),
}

/// Whether a text is one of calls, even before its first call is whole.
pub fn is_calls(source: &Source) -> bool {
    let start = source.text.trim_start();
    Syntax::of(start) == Syntax::Calls || start.starts_with('/') && !start.starts_with("/*")
}

pub fn part_at<'a>(calls: &'a [DraftCall], text: &str, offset: usize) -> Option<(&'a DraftCall, Part<'a>)> {
    let touches = |span: &Span| (span.start as usize..=span.end as usize).contains(&offset);
    let call = calls.iter().rfind(|call| call.label.unwrap_or(call.template).start as usize <= offset)?;
    if let Some(label) = call.label.filter(touches) {
        return Some((call, Part::Label(label)));
    }
    if touches(&call.template) {
        return Some((call, Part::Template));
    }
    let argument = call.arguments.iter().rfind(|argument| argument.room <= offset)?;
    let is_blank = |line: &str| line.trim().is_empty();
    let is_comment = |line: &str| line.trim_start().starts_with("--");
    let mut lines_before = text.get(argument.room..offset)?.rsplit(['\n', '\r']);
    let part = match argument.value {
        Some(value) if touches(&value) => Part::Value(argument, value),
        _ if touches(&argument.name) => Part::Parameter(argument.name),
        _ if lines_before.next().is_some_and(is_blank)
            && lines_before.all(|line| is_blank(line) || is_comment(line)) =>
        {
            Part::Parameter(Span::new(offset, offset))
        }
        _ => return None,
    };
    Some((call, part))
}

pub fn word_length(text: &str) -> usize {
    text.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(text.len())
}
