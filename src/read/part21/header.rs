//! Reads and checks the header section (ISO 10303-21, 8.2). A fault in it is a warning: the data is no less plain.

use super::cursor::{Cursor, unwrapped};
use super::laxity::{Laxities, nonconforming};
use super::notation::NOTATION;
use super::recovery::{self, token_at};
use super::values::{Parser, SyntaxError};
use crate::dataset::{Data, Dataset, Id, KindId, Value};
use crate::error::Error;
use crate::finding::Finding;
use crate::limits;
use crate::text::Span;

/// An attribute's name, and whether it is a list.
type Attribute = (&'static str, bool);

/// Each entry's name, its attributes, and an example.
const ENTRIES: [(&str, &[Attribute], &str); 3] = [
    ("FILE_DESCRIPTION", &[("description", true), ("implementation level", false)], "(('Usage feedback'),'2;1');"),
    (
        "FILE_NAME",
        &[
            ("name", false),
            ("time stamp", false),
            ("author", true),
            ("organization", true),
            ("preprocessor version", false),
            ("originating system", false),
            ("authorization", false),
        ],
        "('march.stp','2024-03-01T09:00:00',(''),(''),'','','');",
    ),
    ("FILE_SCHEMA", &[("schema names", true)], "(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));"),
];

#[derive(Default)]
pub struct Header {
    pub schema_names: Vec<(String, Span)>,
    pub time_stamp: Option<String>,
    pub is_edition_3: bool,
    /// The first fault only: a header is one cause.
    pub fault: Option<Finding>,
    pub laxities: Laxities,
    pub end: usize,
}

impl Header {
    fn note(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.fault.get_or_insert_with(|| nonconforming("header", span, message, help));
    }

    /// Reads `KEYWORD;`, and notes if it is not there.
    fn mark(&mut self, parser: &mut Parser<'_>, keyword: &str) {
        let _ = parser.peek();
        let start = parser.cursor;
        let is_there = parser.cursor.take_all(keyword);
        parser.note_case(start.at);
        if !is_there || parser.expect(b';', "").is_err() {
            self.note(token_at(start), format!("the header lacks `{keyword};`"), format!("write `{keyword};` here"));
        }
    }
}

pub fn read(cursor: Cursor<'_>) -> Result<Header, Error> {
    let mut header = Header::default();
    let mut parser = Parser::new(cursor);
    header.mark(&mut parser, "ISO-10303-21");
    header.mark(&mut parser, "HEADER");
    let mut entries: Vec<(String, Span)> = Vec::new();
    loop {
        let next = parser.peek();
        let start = parser.cursor;
        if matches!(next, Ok(None)) || start.is_at_section() || start.is_at_record() {
            break;
        }
        match next.and_then(|_| entry(&mut parser)) {
            Ok(name) => {
                entries.push((unwrapped(name).to_ascii_uppercase(), Span::new(start.at, start.at + name.len())));
                parser.block.close(KindId(0), start.at);
                if parser.expect(b';', "").is_err() {
                    header.note(token_at(start), "a header entry does not end with `;`", "write `;` after it");
                }
            }
            Err(SyntaxError::NestedTooDeeply) => return Err(limits::nested_too_deeply()),
            Err(fault) => {
                let cause = recovery::explain(fault, parser.cursor);
                header.note(cause.span, format!("in the header, {}", cause.message), cause.help.unwrap_or_default());
                parser.block.discard();
                parser.laxities.forget_from(start.at);
                parser.cursor = next_entry(start);
            }
        }
    }
    if let Some(cause) = recovery::curly_quotes(cursor.text, &parser.curly_strings) {
        header.note(cause.span, format!("in the header, {}", cause.message), cause.help.unwrap_or_default());
    }
    let closing = token_at(parser.cursor);
    header.mark(&mut parser, "ENDSEC");
    (header.end, header.laxities) = (parser.cursor.at, parser.laxities);
    check_entries(&mut header, &entries, &Dataset::new(cursor.text, NOTATION, Vec::new(), vec![parser.block]), closing);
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

fn check_entries(header: &mut Header, entries: &[(String, Span)], values: &Dataset<'_>, closing: Span) {
    for (due, (name, attributes, example)) in ENTRIES.into_iter().enumerate() {
        let help = format!("write it as {name}{example}");
        let Some((index, (_, span))) = entries.iter().enumerate().find(|(_, entry)| entry.0 == name) else {
            let assumption = if name == "FILE_SCHEMA" { ", so AP239 is assumed" } else { "" };
            header.note(closing, format!("the header has no {name}{assumption}"), help);
            continue;
        };
        let values: Vec<Value<'_>> = values.values(Id(index as u32)).collect();
        if values.len() != attributes.len() {
            let message = format!("the header's {name} has {} values, and takes {}", values.len(), attributes.len());
            header.note(*span, message, &help);
        }
        for (value, (attribute, is_list)) in values.iter().zip(attributes) {
            let holds_strings = value.members().count() > 0 && value.members().all(Value::is_string);
            if !holds_strings || *is_list != matches!(value.data(), Data::List(_)) {
                let due = if *is_list { "a list of one or more strings" } else { "a string" };
                header.note(value.span(), format!("the {attribute} in the header's {name} must be {due}"), &help);
            }
        }
        if index != due {
            let order = "the header begins with FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, in that order";
            header.note(*span, format!("{name} is out of place in the header"), order);
        }
        if name == "FILE_DESCRIPTION" {
            let level = values.get(1).and_then(|level| level.scalar_text());
            header.is_edition_3 = level.is_some_and(|level| level.trim_start().starts_with('4'));
        } else if name == "FILE_NAME" {
            header.time_stamp = values.get(1).and_then(|stamp| stamp.scalar_text()).map(str::to_owned);
        } else if name == "FILE_SCHEMA" {
            let named = |value: Value<'_>| {
                let name = value.scalar_text()?.split('{').next()?.trim();
                (!name.is_empty()).then(|| (name.to_owned(), value.span()))
            };
            header.schema_names = values.iter().flat_map(|value| value.members()).filter_map(named).collect();
            if header.schema_names.is_empty() {
                header.note(*span, "the header names no schema, so AP239 is assumed", help);
            }
        }
    }
}
