//! Guesses the repair of a record that cannot be read: it tries a few small edits, and takes the first after which the
//! record can be read to its `;`.

use super::cursor::Cursor;
use super::extent::extent;
use super::strings;
use super::values::{Parser, SyntaxError};
use crate::base::text::Span;
use crate::finding::Patch;
use crate::step::dataset::TextEdit;

/// Each try copies the record and reads it again.
const LONGEST_RECORD: usize = 4096;
const MOST_TRIES: usize = 16;

/// The cursor stands at the fault, in the record of this span.
pub fn patch(fault: SyntaxError, record: Span, cursor: Cursor<'_>) -> Option<Patch> {
    let text = cursor.text;
    let written = Some(record.of(text)).filter(|written| written.len() <= LONGEST_RECORD)?;
    let insertion = |at: usize, new: &str| (Span::at(at), new.to_owned());
    let after_previous = text.get(..cursor.at)?.trim_end().len();
    let mut tries: Vec<TextEdit> = Vec::new();
    match fault {
        SyntaxError::String(start) => {
            let content = Span::new(start + 1, record.end as usize).of(text).split('\'').next()?;
            let ends = content.match_indices([',', ')']).take(MOST_TRIES);
            tries.extend(ends.map(|(at, _)| insertion(start + 1 + content[..at].trim_end().len(), "'")));
            tries.push(insertion(after_previous, ","));
        }
        SyntaxError::Expected("`,` or `)`") if cursor.byte() == Some(b';') => {
            tries.push(insertion(after_previous, ")"))
        }
        SyntaxError::Expected("`,` or `)`") => tries.push(insertion(after_previous, ",")),
        SyntaxError::Expected("`;`") if cursor.byte() == Some(b')') => {
            tries.push((Span::new(cursor.at, cursor.at + 1), String::new()));
        }
        SyntaxError::Malformed(_) if cursor.byte() == Some(b'"') => {
            let (content, _) = Span::new(cursor.at + 1, record.end as usize).of(text).split_once('"')?;
            tries.push((Span::new(cursor.at, cursor.at + content.len() + 2), strings::encoded(content)));
        }
        _ => {}
    }
    let mends = |(span, new): &TextEdit| {
        let offset = |at: u32| at.checked_sub(record.start).map(|offset| offset as usize);
        let edited = || Some([written.get(..offset(span.start)?)?, new, written.get(offset(span.end)?..)?].concat());
        edited().is_some_and(|edited| is_whole(&edited))
    };
    tries.into_iter().find(mends).map(|edit| Patch::guessed([edit]))
}

fn is_whole(record: &str) -> bool {
    extent(record, 0).is_some_and(|read| Parser::new(Cursor::new(record, read.end as usize)).peek() == Ok(None))
}
