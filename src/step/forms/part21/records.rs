//! Reads a run of records. The outcome depends only on where the run starts, so runs can be read side by side.

use super::cursor::{Cursor, unwrapped};
use super::entities::Entities;
use super::extent::entity_name;
use super::laxity::{Laxities, Laxity};
use super::names::{IRREGULAR_NAME, Numbering};
use super::recovery::{self, Recovery};
use super::values::{Parser, SyntaxError};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::Span;
use crate::finding::{Finding, Findings};
use crate::step::dataset::{Block, Cell, Kind, KindId, Kinds, Spelling};

pub struct Run {
    /// Its kinds are indices into `kinds`.
    pub block: Block,
    pub kinds: Vec<Kind>,
    pub names: Numbering,
    /// With the index, in this run, of the record that each is about.
    pub findings: Findings,
    pub laxities: Laxities,
    /// Where the next record, or a section's keyword, or the end of the text is.
    pub end: usize,
    /// The text ends inside a record.
    pub is_cut_short: bool,
}

/// A longer record keeps the places of its values, so that it is not read again for each of its findings.
const LONGEST_REREAD: usize = 512;

/// After so many records, room is reserved for so many bytes of the run. A file may have thousands of short sections,
/// and none of them should claim the room of a whole run.
const RESERVATIONS: [(usize, usize); 2] = [(4, 32 << 10), (256, usize::MAX)];

struct Reader<'t> {
    parser: Parser<'t>,
    kinds: Kinds,
    seen: Entities<'t>,
    names: Numbering,
    findings: Findings,
    /// What is known of the record being read, in case it proves broken.
    name: Option<u64>,
    entity_start: Option<usize>,
}

enum Stop {
    SyntaxError(SyntaxError),
    Limit(Error),
}

impl From<SyntaxError> for Stop {
    fn from(fault: SyntaxError) -> Self {
        match fault {
            SyntaxError::NestedTooDeeply => Self::Limit(limits::nested_too_deeply()),
            SyntaxError::TooManyValues => Self::Limit(limits::too_many_instances()),
            _ => Self::SyntaxError(fault),
        }
    }
}

/// Reads the records that start from `from` and before `to`, up to a section's keyword.
pub fn read_run(text: &str, from: usize, to: usize) -> Result<Run, Error> {
    let mut reader = Reader::new(Block::new(from, Some(reread)), Cursor::new(text, from));
    let mut is_cut_short = false;
    loop {
        let next = reader.parser.peek();
        let cursor = reader.parser.cursor;
        if cursor.at >= to || (next != Ok(Some(b'#')) && cursor.is_at_section()) {
            break;
        }
        if let Some((_, most)) = RESERVATIONS.iter().find(|(records, _)| *records == reader.parser.block.len()) {
            reader.reserve((to - cursor.at).min(*most));
        }
        (reader.name, reader.entity_start) = (None, None);
        match next.map_err(Stop::from).and_then(|_| reader.record()) {
            Ok(()) => {}
            Err(Stop::Limit(error)) => return Err(error),
            Err(Stop::SyntaxError(fault)) => is_cut_short |= reader.recover(fault, cursor.at)?,
        }
        if reader.parser.block.position() > Cell::MAX_PAYLOAD {
            return Err(limits::too_many_instances());
        }
    }
    let Reader { parser: Parser { mut block, laxities, cursor, .. }, kinds, names, findings, .. } = reader;
    block.shrink_to_fit();
    Ok(Run { block, kinds: kinds.into_vec(), names, findings, laxities, end: cursor.at, is_cut_short })
}

fn reread(text: &str, start: usize) -> Block {
    let mut parser = Parser::new(Cursor::new(text, entity_name(text, start).end as usize));
    if parser.expect(b'(', "").and_then(|()| parser.parameters()).is_ok() {
        parser.block.close(KindId(0), start);
    }
    parser.block
}

impl<'t> Reader<'t> {
    fn new(block: Block, cursor: Cursor<'t>) -> Self {
        let (kinds, names, findings) = Default::default();
        let (parser, seen) = (Parser::filling(block, cursor), Entities::new());
        Self { parser, kinds, seen, names, findings, name: None, entity_start: None }
    }

    /// PLCS data has about 56 bytes to a record, and 15 to a value.
    fn reserve(&mut self, bytes: usize) {
        self.parser.block.reserve(bytes / 50, bytes / 13);
    }

    #[inline(always)]
    fn record(&mut self) -> Result<(), Stop> {
        let start = self.parser.cursor.at;
        self.parser.expect(b'#', "a record")?;
        let name = self.parser.digits().ok_or(SyntaxError::Expected("the digits of an instance name"))?;
        self.name = Some(name);
        if name == 0 {
            self.parser.laxities.note(Laxity::NameZero, self.parser.cursor.span_since(start));
        }
        self.parser.expect(b'=', "`=`")?;
        let is_complex = self.parser.peek()? == Some(b'(');
        let kind = if is_complex {
            self.complex_instance()?
        } else {
            let kind = self.entity()?;
            self.parser.parameters()?;
            kind
        };
        if !self.parser.cursor.take(b';') {
            self.semicolon()?;
        }
        if !self.parser.curly_strings.is_empty() {
            let strings = std::mem::take(&mut self.parser.curly_strings);
            self.report(recovery::curly_quotes(self.parser.cursor.text, &strings));
        }
        if is_complex || self.parser.cursor.at - start > LONGEST_REREAD {
            self.parser.block.close(kind, start);
        } else {
            self.parser.block.close_unplaced(kind, start);
        }
        self.names.push(name);
        Ok(())
    }

    /// A finding about the record that is pushed next.
    fn report(&mut self, finding: Option<Finding>) {
        self.findings.extend(finding.map(|finding| finding.on(self.parser.block.len() as u32)));
    }

    /// Reads an entity's name and the `(` after it.
    #[inline(always)]
    fn entity(&mut self) -> Result<KindId, Stop> {
        self.entity_start = Some(self.parser.cursor.at);
        if let Some((written, kind)) = self.seen.find(self.parser.cursor.rest()) {
            self.parser.cursor.at += written.len();
            return Ok(kind);
        }
        self.new_entity()
    }

    #[inline(never)]
    fn new_entity(&mut self) -> Result<KindId, Stop> {
        let start = self.parser.cursor.at;
        let name = self.parser.keyword("an entity's name")?;
        let spelling = Spelling::Simple(unwrapped(name).to_ascii_uppercase().into());
        let kind = self.kinds.intern(spelling, false).map_err(Stop::Limit)?;
        // A name in lower case is not remembered: the note of it may yet be forgotten with a broken record.
        let is_plain = !name.bytes().any(|byte| byte.is_ascii_lowercase());
        self.parser.cursor.skip_spaces();
        let is_remembered = is_plain && self.parser.cursor.byte() == Some(b'(');
        self.parser.expect(b'(', "`(`")?;
        if is_remembered {
            self.seen.remember(self.parser.cursor.since(start).as_bytes(), kind);
        }
        Ok(kind)
    }

    #[inline(never)]
    fn complex_instance(&mut self) -> Result<KindId, Stop> {
        self.parser.cursor.at += 1;
        let (mut parts, mut spans): (Vec<(Box<str>, usize)>, Vec<Span>) = Default::default();
        while parts.is_empty() || self.parser.peek()? != Some(b')') {
            let name = self.parser.keyword("an entity's name")?;
            let start = self.parser.cursor.at - name.len();
            self.parser.expect(b'(', "`(`")?;
            parts.push((unwrapped(name).to_ascii_uppercase().into(), self.parser.parameters()?));
            spans.push(self.parser.cursor.span_since(start));
        }
        // The order is that of the names' characters, in which `_` comes after the letters (ISO 10303-21, 12.2.5.3).
        if !parts.is_sorted_by_key(|(name, _)| name) {
            let mut sorted: Vec<(&str, Span)> = parts.iter().map(|(name, _)| &**name).zip(spans.clone()).collect();
            sorted.sort();
            for (span, (_, due)) in spans.into_iter().zip(sorted).filter(|(span, (_, due))| span != due) {
                self.parser.laxities.note(Laxity::PartOutOfOrder(due), span);
            }
        }
        self.parser.cursor.at += 1;
        self.kinds.intern(Spelling::Complex(parts), false).map_err(Stop::Limit)
    }

    /// A record that lacks only its `;` is whole, and is checked like any other.
    #[cold]
    fn semicolon(&mut self) -> Result<(), SyntaxError> {
        let after = self.parser.cursor.at;
        let next = self.parser.peek()?;
        let cursor = self.parser.cursor;
        if next == Some(b';') {
            self.parser.cursor.at += 1;
        } else if cursor.is_at_record() || cursor.is_at_section() {
            self.report(Some(recovery::missing_semicolon(after)));
        } else {
            return Err(SyntaxError::Expected("`;`"));
        }
        Ok(())
    }

    /// Keeps a broken record's name, entity and references, so that nothing follows from its loss. Returns whether
    /// the text ends inside it.
    #[cold]
    fn recover(&mut self, fault: SyntaxError, start: usize) -> Result<bool, Error> {
        let text = self.parser.cursor.text;
        let Recovery { finding, resume_at } = recovery::recover(fault, start, self.parser.cursor);
        let is_cut_short = finding.is_none();
        self.parser.block.discard();
        self.parser.curly_strings.clear();

        let record = &text[..text.floor_char_boundary(resume_at)];
        self.parser.cursor = Cursor::new(record, start);
        // A name that is cut short is not the name that was meant.
        let name = self.name.or_else(|| self.parser.digits()).filter(|_| !is_cut_short || self.entity_start.is_some());
        self.parser.cursor.at = self.entity_start.unwrap_or(resume_at);
        let entity = self.parser.keyword("").map(|name| unwrapped(name).to_ascii_uppercase()).unwrap_or_default();
        for at in memchr::memchr_iter(b'#', record.as_bytes().get(start + 1..).unwrap_or_default()) {
            self.parser.cursor.at = start + 1 + at;
            if let Ok(reference) = self.parser.reference() {
                self.parser.block.add(reference);
            }
        }
        self.parser.laxities.forget_from(start);
        self.parser.cursor = Cursor::new(text, resume_at);

        if name.is_none() && self.parser.block.position() == self.parser.block.record_position() {
            self.findings.extend(finding);
        } else {
            self.report(finding);
            let kind = self.kinds.intern(Spelling::Simple(entity.into()), true)?;
            self.parser.block.close(kind, start);
            self.names.push(name.unwrap_or(IRREGULAR_NAME));
        }
        Ok(is_cut_short)
    }
}
