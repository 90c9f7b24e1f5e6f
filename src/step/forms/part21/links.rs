//! Reads the ANCHOR and REFERENCE sections of edition 3, which link a file to others (ISO 10303-21, 9 and 10).
//!
//! No other file is fetched. A name that the REFERENCE section finds in one is defined, and nothing is known of it.

use super::cursor::{Cursor, is_keyword_byte};
use super::names::IRREGULAR_NAME;
use super::records::Run;
use super::recovery::{invalid, token_at};
use super::strings;
use super::values::{Parser, SyntaxError};
use crate::base::text::Span;
use crate::finding::Finding;
use crate::step::dataset::{Kind, KindId, Spelling};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Anchor,
    Reference,
}

impl Section {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Anchor => "ANCHOR",
            Self::Reference => "REFERENCE",
        }
    }

    /// The one whose keyword stands at the cursor.
    pub fn at(cursor: Cursor<'_>) -> Option<Self> {
        [Self::Anchor, Self::Reference].into_iter().find(|section| { cursor }.take_all(section.keyword()))
    }

    fn example(self) -> &'static str {
        match self {
            Self::Anchor => "an anchor is written as <name>=#12;",
            Self::Reference => "a reference is written as #12=<other.stp#name>;",
        }
    }
}

pub struct Links {
    /// A broken record for each name that is found in another file.
    pub run: Run,
    /// The names of the instances that anchors lead to.
    pub anchored: Vec<Span>,
    pub findings: Vec<Finding>,
    /// Whether a reference is to a value, which is `@12`.
    pub has_values: bool,
}

/// Reads the entries, up to the keyword of any section.
pub fn read(parser: &mut Parser<'_>, section: Section) -> Links {
    let (block, names, findings, laxities) = Default::default();
    let kinds = vec![Kind { spelling: Spelling::Simple("".into()), is_broken: true, layout: None }];
    let run = Run { block, kinds, names, findings, laxities, end: 0, is_cut_short: false };
    let mut links = Links { run, anchored: Vec::new(), findings: Vec::new(), has_values: false };
    loop {
        let next = parser.peek();
        let start = parser.cursor;
        if next == Ok(None) || ends_section(start) {
            return links;
        }
        let entry = next.and_then(|_| match section {
            Section::Anchor => links.anchor(parser),
            Section::Reference => links.reference(parser),
        });
        if entry.and_then(|()| parser.expect(b';', "")).is_err() {
            if !parser.cursor.is_at_end() {
                let message = format!("this entry of the {} section cannot be read", section.keyword());
                links.findings.push(invalid(token_at(parser.cursor), message).help(section.example()));
            }
            parser.cursor = next_entry(Cursor::new(start.text, parser.cursor.at.max(start.at + 1)), section);
        }
    }
}

fn ends_section(cursor: Cursor<'_>) -> bool {
    cursor.is_at_section() || cursor.is_at_record() || Section::at(cursor).is_some()
}

/// Past the next `;`, or at what starts an entry or a section on a line of its own.
fn next_entry(mut cursor: Cursor<'_>, section: Section) -> Cursor<'_> {
    while let Some(byte) = cursor.byte() {
        let starts_line = matches!(cursor.text.as_bytes().get(cursor.at - 1), Some(b'\n' | b'\r'));
        let starts_entry = if section == Section::Anchor { byte == b'<' } else { matches!(byte, b'#' | b'@') };
        if starts_line && (starts_entry || ends_section(cursor)) {
            break;
        }
        cursor.at += 1;
        if byte == b';' {
            break;
        }
    }
    cursor
}

const MALFORMED: SyntaxError = SyntaxError::Malformed("");

/// `<other.stp#name>`
fn resource(parser: &mut Parser<'_>) -> Result<(), SyntaxError> {
    parser.expect(b'<', "")?;
    let mut ahead = parser.cursor;
    if ahead.take_while(|byte| !matches!(byte, b'<' | b'>')) == 0 || !ahead.take(b'>') {
        return Err(MALFORMED);
    }
    parser.cursor = ahead;
    Ok(())
}

impl Links {
    /// `#12=<other.stp#name>`
    fn reference(&mut self, parser: &mut Parser<'_>) -> Result<(), SyntaxError> {
        let start = parser.cursor.at;
        let sign = parser.cursor.take_if(|byte| matches!(byte, b'#' | b'@')).ok_or(MALFORMED)?;
        let number = parser.digits().ok_or(MALFORMED)?;
        self.has_values |= sign == b'@';
        self.run.block.push(KindId(0), start, &[]);
        self.run.names.push(if sign == b'#' { number } else { IRREGULAR_NAME });
        parser.expect(b'=', "")?;
        resource(parser)
    }

    /// `<name>=item`, and any number of `{tag:item}`.
    fn anchor(&mut self, parser: &mut Parser<'_>) -> Result<(), SyntaxError> {
        resource(parser)?;
        parser.expect(b'=', "")?;
        self.item(parser)?;
        while parser.expect(b'{', "").is_ok() {
            parser.peek()?;
            if parser.cursor.take_while(is_keyword_byte) == 0 {
                return Err(MALFORMED);
            }
            parser.expect(b':', "")?;
            self.item(parser)?;
            parser.expect(b'}', "")?;
        }
        Ok(())
    }

    /// A single value, or lists of them at any depth.
    fn item(&mut self, parser: &mut Parser<'_>) -> Result<(), SyntaxError> {
        let mut depth = 0usize;
        loop {
            let outer = depth;
            while parser.expect(b'(', "").is_ok() {
                depth += 1;
            }
            if depth == outer || parser.peek()? != Some(b')') {
                self.single_item(parser)?;
            }
            while depth > 0 && parser.expect(b')', "").is_ok() {
                depth -= 1;
            }
            if depth == 0 {
                return Ok(());
            }
            parser.expect(b',', "")?;
        }
    }

    fn single_item(&mut self, parser: &mut Parser<'_>) -> Result<(), SyntaxError> {
        let first = parser.peek()?;
        let start = parser.cursor.at;
        let mut ahead = Cursor::new(parser.cursor.text, start + 1);
        match first {
            Some(b'<') => return resource(parser),
            Some(b'$') => {}
            Some(b'\'') if strings::decode(&mut ahead).is_closed => {}
            Some(b'#') if ahead.take_while(|byte| byte.is_ascii_digit()) > 0 => {
                self.anchored.push(ahead.span_since(start))
            }
            // A value in another file, or a constant of the schema.
            Some(b'#' | b'@') if ahead.take_while(is_keyword_byte) > 0 => {}
            Some(b'0'..=b'9' | b'+' | b'-') => return parser.signed_or_real(start).map(drop),
            Some(b'.' | b'"') => return parser.rarer_value(first).map(drop),
            _ => return Err(MALFORMED),
        }
        parser.cursor = ahead;
        Ok(())
    }
}
