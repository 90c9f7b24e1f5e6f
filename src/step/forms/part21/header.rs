//! Reads and checks the header section (ISO 10303-21, 8.2). A fault in it is a warning: the data is no less plain.

use super::cursor::{Cursor, unwrapped};
use super::header_entries::{self as entries, Entry, header_fault};
use super::header_texts;
use super::laxity::Laxities;
use super::notation::NOTATION;
use super::recovery::{self, token_at};
use super::values::{Parser, SyntaxError};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{Span, lines_before};
use crate::finding::Finding;
use crate::step::dataset::{Dataset, Id, KindId};

#[derive(Default)]
pub struct Header {
    pub schema_names: Vec<(String, Span)>,
    pub time_stamp: Option<String>,
    pub is_edition_3: bool,
    /// The place of the implementation level.
    pub level: Option<Span>,
    /// The first fault only: a header is one cause.
    pub fault: Option<Finding>,
    pub laxities: Laxities,
    pub end: usize,
}

impl Header {
    fn note(&mut self, fault: Finding) {
        self.fault.get_or_insert(fault);
    }

    /// What would be an error among the records.
    fn note_unreadable(&mut self, cause: Finding) {
        let fault =
            header_fault(cause.span, format!("in the header, {}", cause.message), cause.help.unwrap_or_default());
        self.note(Finding { patch: cause.patch, ..fault });
    }

    /// Reads `KEYWORD;`, and notes if it is not there.
    fn mark(&mut self, parser: &mut Parser<'_>, keyword: &str) {
        let _ = parser.peek();
        let start = parser.cursor;
        let is_there = parser.cursor.take_all(keyword);
        let after = parser.cursor.at;
        parser.note_case(start.at);
        if !is_there || parser.expect(b';', "").is_err() {
            let line = format!("{keyword};");
            let fault =
                header_fault(token_at(start), format!("the header lacks `{line}`"), format!("write `{line}` here"));
            let lacking = if is_there { ";".to_owned() } else { lines_before(start.text, after, [line]) };
            self.note(fault.safe_patch(Span::at(after), lacking));
        }
    }
}

pub fn read(cursor: Cursor<'_>) -> Result<Header, Error> {
    let mut header = Header::default();
    let mut parser = Parser::new(cursor);
    header.mark(&mut parser, "ISO-10303-21");
    header.mark(&mut parser, "HEADER");
    let mut written: Vec<(&str, Span)> = Vec::new();
    loop {
        let next = parser.peek();
        let start = parser.cursor;
        if matches!(next, Ok(None)) || start.is_at_section() || start.is_at_record() {
            break;
        }
        match next.and_then(|_| entry(&mut parser)) {
            Ok(name) => {
                let end = parser.cursor.at;
                written.push((name, Span::new(start.at, end)));
                parser.block.close(KindId(0), start.at);
                if parser.expect(b';', "").is_err() {
                    let fault =
                        header_fault(token_at(start), "a header entry does not end with `;`", "write `;` after it");
                    header.note(fault.safe_patch(Span::at(end), ";"));
                }
            }
            Err(SyntaxError::NestedTooDeeply) => return Err(limits::nested_too_deeply()),
            Err(fault) => {
                header.note_unreadable(recovery::explain(fault, parser.cursor));
                parser.block.discard();
                parser.laxities.forget_from(start.at);
                parser.cursor = next_entry(start);
            }
        }
    }
    if let Some(cause) = recovery::curly_quotes(cursor.text, &parser.curly_strings) {
        header.note_unreadable(cause);
    }
    let closing = token_at(parser.cursor);
    header.mark(&mut parser, "ENDSEC");
    (header.end, header.laxities) = (parser.cursor.at, parser.laxities);

    let values = Dataset::new(cursor.text, NOTATION, Vec::new(), vec![parser.block]);
    let with_values = |((name, span), index): ((&str, Span), u32)| Entry {
        name: unwrapped(name).to_ascii_uppercase(),
        name_span: Span { end: span.start + name.len() as u32, ..span },
        span,
        values: values.values(Id(index)).collect(),
    };
    let all: Vec<Entry<'_>> = written.into_iter().zip(0..).map(with_values).collect();
    header.schema_names = entries::schema_names(&all);
    header.is_edition_3 = entries::level(&all).is_some_and(|(level, _)| level.trim_start().starts_with('4'));
    header.level = entries::level(&all).map(|(_, span)| span);
    header.time_stamp = entries::time_stamp(&all).map(|(stamp, _)| stamp.to_owned());
    let faults = [
        header.fault.take(),
        entries::first_fault(cursor.text, &all, closing),
        entries::first_surplus(cursor.text, &all),
        header_texts::first_fault(&all),
    ];
    header.fault = faults.into_iter().flatten().next();
    Ok(header)
}

pub fn time_stamp(text: &str) -> Option<String> {
    let opening = memchr::memmem::find(text.as_bytes(), b"ISO-10303-21;").filter(|at| !text[..*at].ends_with("END-"));
    let read_at = |start| read(Cursor::new(text, start)).ok()?.time_stamp;
    read_at(0).or_else(|| read_at(opening?))
}

fn entry<'t>(parser: &mut Parser<'t>) -> Result<&'t str, SyntaxError> {
    let name = parser.keyword("an entry's name")?;
    parser.expect(b'(', "`(`")?;
    parser.parameters()?;
    Ok(name)
}

fn next_entry(broken: Cursor<'_>) -> Cursor<'_> {
    let is_entry = |cursor: &Cursor<'_>| {
        matches!(cursor.byte(), Some(b'F' | b'E' | b'D' | b'#'))
            && (cursor.is_at_section() || cursor.is_at_record() || { *cursor }.take_all("FILE_"))
    };
    let mut later = (broken.at + 1..broken.text.len()).map(|at| Cursor::new(broken.text, at));
    later.find(is_entry).unwrap_or(Cursor::new(broken.text, broken.text.len()))
}
