//! Explains a record that cannot be read, and finds where the next one starts.

use super::cursor::{Cursor, is_keyword_byte, is_line_break, unwrapped};
use super::values::{FALSE_APOSTROPHES, SyntaxError};
use super::{guess, strings};
use crate::base::text::Span;
use crate::finding::{Code, Finding, quoted};

pub struct Recovery {
    /// None if the text ends inside the record, which is for the whole file to report.
    pub finding: Option<Finding>,
    pub resume_at: usize,
}

pub fn invalid(span: Span, message: impl Into<String>) -> Finding {
    Finding::new(Code::InvalidSyntax, span, message)
}

/// The word or the character at the cursor.
pub fn token_at(cursor: Cursor<'_>) -> Span {
    let word = cursor.rest().iter().take(200).take_while(|byte| is_keyword_byte(**byte)).count();
    Span::new(cursor.at, cursor.at + word.max(cursor.character().map_or(0, char::len_utf8)))
}

pub fn recover(fault: SyntaxError, record_start: usize, cursor: Cursor<'_>) -> Recovery {
    let text = cursor.text;
    let with_guess = |finding: Finding, resume_at: usize| match finding.patch {
        None => finding.patch(guess::patch(fault, Span::new(record_start, resume_at), cursor)),
        Some(_) => finding,
    };
    if let SyntaxError::String(start) = fault
        && let Some(swallowed) = record_starts(text, start, cursor.at).next()
    {
        let finding = with_guess(unclosed_string(text, start, swallowed), swallowed);
        return Recovery { finding: Some(finding), resume_at: swallowed };
    }
    let resume_at = next_record(text, cursor.at.max(record_start + 1));
    let is_cut_short = resume_at >= text.len() && !cursor.rest().contains(&b';');
    Recovery { finding: (!is_cut_short).then(|| with_guess(explain(fault, cursor), resume_at)), resume_at }
}

pub fn explain(fault: SyntaxError, cursor: Cursor<'_>) -> Finding {
    let span = token_at(cursor);
    let found = span.of(cursor.text);
    match fault {
        SyntaxError::String(start) => misquoted_string(start, cursor),
        SyntaxError::UnclosedComment => {
            invalid(Span::new(cursor.at, cursor.at + 2), "a comment is not closed").help("end it with `*/`")
        }
        SyntaxError::Malformed(rule) => invalid(span, "this value cannot be read").help(rule),
        SyntaxError::Expected(what) => {
            let help = match (what, found) {
                ("a value", "," | ")") => "remove the extra comma, or write `$` for a value that is not set",
                ("a value", _) => "a string stands in apostrophes, an enumeration in dots, and a reference is `#12`",
                ("`,` or `)`", ";") => "close each `(` with a `)` before the `;`",
                ("`,` or `)`", _) => "put a comma between values; the decimal mark is a point",
                ("a record", ";") => "remove the extra `;`",
                _ => "a record is written as #12=ENTITY_NAME(value,value);",
            };
            let finding = invalid(span, format!("expected {what}, but found `{found}`")).help(help);
            if (what, found) == ("a record", ";") { finding.safe_patch(span, "") } else { finding }
        }
        SyntaxError::NestedTooDeeply | SyntaxError::TooManyValues => invalid(span, "this list is past a limit"),
    }
}

/// `end` is where the next record starts, or where the next value does.
fn unclosed_string(text: &str, start: usize, end: usize) -> Finding {
    let written = Span::new(start, end).of(text).trim_end();
    let mut quotes =
        written.match_indices(FALSE_APOSTROPHES).map(|(at, quote)| Span::new(start + at, start + at + quote.len()));
    if let Some(span) = quotes.find(|quote| strings::ends_value(Cursor::new(text, quote.end as usize))) {
        return invalid(span, "a string ends with a curly quote")
            .help("write a straight apostrophe: '")
            .safe_patch(span, "'");
    }
    invalid(Span::new(start, start + written.len()), "a string is not closed")
        .label("it opens here")
        .help("end it with an apostrophe: 'text'")
}

fn misquoted_string(start: usize, cursor: Cursor<'_>) -> Finding {
    let text = cursor.text;
    let written = cursor.since(start).trim_end();
    let end = start + written.len();
    let content = written.strip_suffix('\'').unwrap_or(written).trim_end();
    if content.ends_with([',', '(']) || cursor.is_at_end() {
        return unclosed_string(text, start, start + content.len());
    }
    if let Some((span, repaired)) = with_apostrophes_doubled(text, start, end) {
        return invalid(Span::new(end - 1, end), "an apostrophe inside a string is not doubled")
            .label("this ends the string")
            .help(format!("write it twice, as '': {}", quoted(&repaired)))
            .safe_patch(span, repaired);
    }
    explain(SyntaxError::Expected("`,` or `)`"), cursor)
}

/// The content of a string that ended early, at `early_end`, up to the first apostrophe that can end it.
fn with_apostrophes_doubled(text: &str, start: usize, early_end: usize) -> Option<(Span, String)> {
    let line = text.get(early_end..text.floor_char_boundary(early_end + 4096))?;
    let mut apostrophes = line.match_indices('\'').map(|(at, _)| early_end + at);
    let end = apostrophes.find(|at| strings::ends_value(Cursor::new(text, at + 1)))?;
    let between = text.get(early_end..end)?;
    let is_next_value = between.trim_start().starts_with(['\'', '$', '#', '(', ';']) || between.contains(");");
    let span = Span::new(start + 1, end);
    (!is_next_value).then(|| (span, span.of(text).replace("''", "'").replace('\'', "''")))
}

pub fn missing_semicolon(after: usize) -> Finding {
    invalid(Span::new(after - 1, after), "the record does not end with `;`")
        .help("write `;` after the closing parenthesis")
        .safe_patch(Span::at(after), ";")
}

pub fn curly_quotes(text: &str, strings: &[(Span, &str)]) -> Option<Finding> {
    let (first, _) = strings.first()?;
    let (mut repaired, mut end) = (String::new(), first.start);
    for (span, content) in strings {
        repaired.push_str(Span { start: end, end: span.start }.of(text));
        strings::encode(&unwrapped(content).replace('’', "'"), &mut repaired);
        end = span.end;
    }
    let finding = invalid(*first, "a string stands in curly quotes, as a word processor writes them");
    Some(finding.help("write straight apostrophes: 'text'").safe_patch(Span { start: first.start, end }, repaired))
}

/// Whether a record or a section starts at `at`, after a `;` or on a new line.
fn starts_record(text: &str, at: usize) -> bool {
    let cursor = Cursor::new(text, at);
    let before = text.as_bytes().get(..at).unwrap_or_default();
    let last = before.iter().rev().take(256).find(|byte| !matches!(byte, b' ' | b'\t'));
    let is_after_break = last.is_some_and(|byte| matches!(byte, b';' | b'/') || is_line_break(*byte));
    is_after_break && (cursor.is_at_record() || cursor.is_at_section())
}

/// The offsets at which a record seems to start, with no regard to strings and comments.
pub fn record_starts(text: &str, from: usize, to: usize) -> impl Iterator<Item = usize> + '_ {
    let within = text.as_bytes().get(from..to.min(text.len())).unwrap_or_default();
    memchr::memchr3_iter(b'#', b'E', b'e', within).map(move |at| from + at).filter(|at| starts_record(text, *at))
}

/// Passes over what looks like a whole string or comment, since those may hold anything.
fn next_record(text: &str, from: usize) -> usize {
    const LONGEST_PASSED: usize = 4096;
    let mut cursor = Cursor::new(text, from);
    while let Some(byte) = cursor.byte() {
        let near = &text[..text.floor_char_boundary(cursor.at + LONGEST_PASSED)];
        let mut ahead = Cursor::new(near, cursor.at + 1);
        let is_passed = match byte {
            b'#' | b'E' | b'e' if starts_record(text, cursor.at) => break,
            b'\'' => strings::decode(&mut ahead).is_closed && strings::ends_value(ahead),
            b'/' => ahead.take(b'*') && ahead.close_comment(),
            _ => false,
        };
        cursor.at = if is_passed { ahead.at } else { cursor.at + 1 };
    }
    cursor.at.min(text.len())
}
