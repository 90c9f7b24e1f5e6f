//! Walks the sections of an exchange file, and takes the data sections' records from runs that were read ahead.

use rayon::prelude::*;

use super::cursor::Cursor;
use super::header;
use super::header_entries::{blank_entries, header_fault};
use super::laxity::{Laxities, Laxity, nonconforming};
use super::links::{self, Section};
use super::records::{Run, read_run};
use super::recovery::{self, invalid, token_at};
use super::values::{Parser, SyntaxError};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{Span, line_end, lines_before};
use crate::finding::{Finding, Patch};

const OPENING: &str = "ISO-10303-21";
const CLOSING: &str = "END-ISO-10303-21";

#[derive(Default)]
pub struct Sections {
    pub runs: Vec<Run>,
    pub findings: Vec<Finding>,
    pub laxities: Laxities,
    pub schema_names: Vec<(String, Span)>,
    pub allows_utf8: bool,
    pub is_partial: bool,
    /// The names of the instances that anchors lead to.
    pub anchored: Vec<Span>,
}

struct Walker<'t> {
    parser: Parser<'t>,
    found: Sections,
    /// Runs from guessed record starts, the last first. One is used only if the walk arrives exactly at its start,
    /// so a guess inside a string or a comment costs time and changes nothing.
    ahead: Vec<(usize, Result<Run, Error>)>,
    /// The place of the implementation level, if that is of an edition before the third.
    earlier_level: Option<Span>,
    /// The first keyword of edition 3, and the highest level that any needs.
    needs_edition_3: Option<(Span, &'static str)>,
    last_links: Option<Section>,
    /// On the first section that is out of its place.
    misplaced: Option<Finding>,
}

pub fn read(text: &str, run_bytes: usize) -> Result<Sections, Error> {
    let (found, ahead, earlier_level, needs_edition_3, last_links, misplaced) = Default::default();
    let parser = Parser::new(Cursor::new(text, 0));
    let mut walker = Walker { parser, found, ahead, earlier_level, needs_edition_3, last_links, misplaced };
    let start = walker.next();
    if let Some(is_bare) = walker.opening()? {
        walker.read_ahead(run_bytes);
        let ending = walker.body(is_bare)?;
        walker.found.findings.extend(is_bare.then(|| without_header(start, ending)));
        walker.found.findings.extend(walker.edition_fault().into_iter().chain(walker.misplaced.take()));
    }
    walker.collect_laxities();
    Ok(walker.found)
}

/// How far the sections are closed where the text ends.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Closed,
    AfterSection,
    InSection,
    InRecord,
}

fn without_header(start: Cursor<'_>, ending: Ending) -> Finding {
    let text = start.text;
    let help = "an exchange file is `ISO-10303-21;`, a HEADER section, a DATA section and `END-ISO-10303-21;`";
    let finding = header_fault(token_at(start), "the records have no header, so AP239 is assumed", help);
    let opens_data = { start }.take_all("DATA");
    let closing: &[&str] = match ending {
        _ if !opens_data && !start.is_at_record() => return finding,
        Ending::InRecord => return finding,
        Ending::InSection => &["ENDSEC", CLOSING],
        Ending::AfterSection => &[CLOSING],
        Ending::Closed => &[],
    };
    let marks = |keywords: &[&str]| keywords.iter().map(|keyword| format!("{keyword};")).collect::<Vec<_>>();
    let to_data = marks(if opens_data { &["ENDSEC"] } else { &["ENDSEC", "DATA"] });
    let header = marks(&[OPENING, "HEADER"]).into_iter().chain(blank_entries()).chain(to_data);
    let footer: String = marks(closing).iter().map(|mark| format!("{}{mark}", line_end(text))).collect();
    let edits = [(Span::at(0), lines_before(text, 0, header)), (Span::at(text.trim_end().len()), footer)];
    finding.patch(Patch::safe(edits.into_iter().filter(|(_, new)| !new.is_empty())))
}

impl<'t> Walker<'t> {
    /// The cursor, past spaces and comments. An unclosed comment is left for the reader of records to report.
    fn next(&mut self) -> Cursor<'t> {
        let _ = self.parser.peek();
        self.parser.cursor
    }

    fn collect_laxities(&mut self) {
        self.found.laxities.append(std::mem::take(&mut self.parser.laxities));
    }

    fn take(&mut self, keyword: &str) -> bool {
        let start = self.next().at;
        let is_there = self.parser.cursor.take_all(keyword);
        self.parser.note_case(start);
        is_there
    }

    fn semicolon(&mut self, keyword: &str) {
        let after = self.parser.cursor.at;
        if self.parser.expect(b';', "").is_err() && (keyword == CLOSING || !self.next().is_at_end()) {
            let finding = invalid(Span::new(after - 1, after), format!("`{keyword}` is not followed by `;`"));
            self.found.findings.push(finding.help(format!("write `{keyword};`")).safe_patch(Span::at(after), ";"));
        }
    }

    /// Reads up to the end of the header. Returns whether the records are bare, or nothing if there is no data.
    fn opening(&mut self) -> Result<Option<bool>, Error> {
        let start = self.next();
        let text = start.text;
        if start.rest().iter().all(|byte| matches!(byte, 0 | 0x1a | b' ' | b'\t'..=b'\r')) {
            let finding = invalid(Span::default(), "the file is empty");
            self.found.findings.push(finding.help("if a transfer or an export failed, repeat it"));
            return Ok(None);
        }
        if start.is_at_record() || start.is_at_section() {
            return Ok(Some(true));
        }
        if ![OPENING, "HEADER", "FILE_"].iter().any(|keyword| { start }.take_all(keyword)) {
            let Some(offset) = memchr::memmem::find(start.rest(), b"ISO-10303-21;")
                .filter(|offset| !text[..start.at + offset].ends_with("END-"))
            else {
                let help = "expected Part 21 (`ISO-10303-21;`), template calls, PLCSlib XML or Part 28 XML";
                self.found.findings.push(invalid(token_at(start), "this is not an exchange file").help(help));
                return Ok(None);
            };
            let before = Span::new(start.at, start.at + offset);
            let finding =
                invalid(before, "text stands before `ISO-10303-21;`").help("remove it").unsafe_patch(before, "");
            self.found.findings.push(finding);
            self.parser.cursor.at += offset;
        }
        self.collect_laxities();
        let header = header::read(self.parser.cursor)?;
        self.parser.cursor.at = header.end;
        if self.next().is_at_end() {
            self.cut_short();
            return Ok(None);
        }
        self.found.findings.extend(header.fault);
        self.found.laxities.append(header.laxities);
        (self.found.schema_names, self.found.allows_utf8) = (header.schema_names, header.is_edition_3);
        self.earlier_level = header.level.filter(|_| !header.is_edition_3);
        Ok(Some(false))
    }

    fn read_ahead(&mut self, run_bytes: usize) {
        let Cursor { text, at } = self.parser.cursor;
        if text.len() - at <= run_bytes {
            return;
        }
        let guess = |from: usize| recovery::record_starts(text, from, from + run_bytes).next();
        let mut starts: Vec<usize> = (at..text.len()).step_by(run_bytes).filter_map(guess).collect();
        starts.push(text.len());
        let runs = starts.par_windows(2).with_max_len(1).map(|ends| (ends[0], read_run(text, ends[0], ends[1])));
        self.ahead = runs.collect();
        self.ahead.reverse();
    }

    fn body(&mut self, is_bare: bool) -> Result<Ending, Error> {
        let (mut is_in_data, mut has_data) = (is_bare, is_bare);
        loop {
            let here = self.next();
            if here.is_at_end() {
                if !is_bare {
                    self.cut_short();
                    self.found.is_partial = is_in_data;
                }
                return Ok(if is_in_data { Ending::InSection } else { Ending::AfterSection });
            }
            let is_section = here.is_at_section();
            if is_section && self.take("ENDSEC") {
                self.semicolon("ENDSEC");
                if !is_in_data {
                    let finding = invalid(token_at(here), "`ENDSEC` closes no section").help("remove it");
                    self.found.findings.push(finding.safe_patch(self.parser.cursor.span_since(here.at), ""));
                }
                is_in_data = false;
            } else if is_section && self.take(CLOSING) {
                self.expect_closed(is_in_data, here);
                if !has_data && !self.found.allows_utf8 {
                    let finding = invalid(self.parser.cursor.span_since(here.at), "the file has no DATA section");
                    self.found.findings.push(finding.help("if an export failed, repeat it"));
                }
                self.semicolon(CLOSING);
                self.after_the_end();
                return Ok(Ending::Closed);
            } else if (is_section || !is_in_data) && self.take("DATA") {
                self.expect_closed(is_in_data && !is_bare, here);
                self.data_parameters()?;
                (is_in_data, has_data) = (true, true);
            } else if !is_in_data && let Some(section) = Section::at(here) {
                self.links(section, has_data);
            } else {
                if !is_in_data && here.is_at_record() {
                    let finding = invalid(token_at(here), "records stand outside a DATA section");
                    let line = lines_before(here.text, here.at, ["DATA;"]);
                    self.found
                        .findings
                        .push(finding.help("write `DATA;` before them").safe_patch(Span::at(here.at), line));
                }
                let (record_count, is_cut_short) = self.records()?;
                if is_cut_short {
                    self.cut_short();
                    self.found.is_partial = true;
                    return Ok(Ending::InRecord);
                }
                is_in_data |= record_count > 0;
                has_data |= is_in_data;
            }
        }
    }

    fn records(&mut self) -> Result<(usize, bool), Error> {
        let Cursor { text, at } = self.parser.cursor;
        while self.ahead.pop_if(|(start, _)| *start < at).is_some() {}
        let mut run = match self.ahead.pop_if(|(start, _)| *start == at) {
            Some((_, run)) => run?,
            None => read_run(text, at, self.ahead.last().map_or(text.len(), |(start, _)| *start))?,
        };
        self.collect_laxities();
        self.found.laxities.append(std::mem::take(&mut run.laxities));
        self.parser.cursor.at = text.ceil_char_boundary(run.end.max(at + 1));
        let outcome = (run.block.len(), run.is_cut_short);
        self.found.runs.push(run);
        Ok(outcome)
    }

    fn expect_closed(&mut self, is_open: bool, here: Cursor<'_>) {
        if is_open {
            self.not_closed("DATA", "record", here);
        }
    }

    fn not_closed(&mut self, section: &str, content: &str, here: Cursor<'_>) {
        let finding = invalid(token_at(here), format!("the {section} section before this is not closed"));
        let line = lines_before(here.text, here.at, ["ENDSEC;"]);
        let help = format!("write `ENDSEC;` after its last {content}");
        self.found.findings.push(finding.help(help).safe_patch(Span::at(here.at), line));
    }

    fn data_parameters(&mut self) -> Result<(), Error> {
        let start = self.next();
        if self.parser.cursor.take(b'(') {
            match self.parser.parameters() {
                Ok(_) => {}
                Err(SyntaxError::NestedTooDeeply) => return Err(limits::nested_too_deeply()),
                Err(fault) => {
                    let recovery = recovery::recover(fault, start.at, self.parser.cursor);
                    self.found.findings.extend(recovery.finding);
                    self.parser.cursor.at = recovery.resume_at;
                    return Ok(());
                }
            }
        }
        self.semicolon("DATA");
        Ok(())
    }

    /// An ANCHOR or a REFERENCE section, whose keyword is here. They come in that order, before any data.
    fn links(&mut self, section: Section, follows_data: bool) {
        let (keyword, span) = (section.keyword(), token_at(self.parser.cursor));
        self.take(keyword);
        self.semicolon(keyword);
        let links = links::read(&mut self.parser, section);
        let level = match (section, links.has_values) {
            (Section::Anchor, _) => "'4;1'",
            (Section::Reference, false) => "'4;2'",
            (Section::Reference, true) => "'4;3'",
        };
        self.need_edition_3(span, level);
        if follows_data || self.last_links.replace(section) >= Some(section) {
            let help = "after the header come one ANCHOR section, one REFERENCE section, and then the data";
            self.misplaced.get_or_insert(nonconforming(
                "order of sections",
                span,
                format!("the {keyword} section is out of place"),
                help,
            ));
        }
        self.found.findings.extend(links.findings);
        self.found.anchored.extend(links.anchored);
        self.found.runs.push(links.run);
        let here = self.next();
        if self.take("ENDSEC") {
            self.semicolon("ENDSEC");
        } else if !here.is_at_end() {
            self.not_closed(keyword, "entry", here);
        }
    }

    /// For the keyword of a section that earlier editions do not have, and the implementation level that it takes.
    fn need_edition_3(&mut self, keyword: Span, level: &'static str) {
        self.found.allows_utf8 = true;
        let (_, needed) = self.needs_edition_3.get_or_insert((keyword, level));
        *needed = level.max(needed);
    }

    fn edition_fault(&self) -> Option<Finding> {
        let ((keyword, needed), declared) = self.needs_edition_3.zip(self.earlier_level)?;
        let name = keyword.of(self.parser.cursor.text).to_ascii_uppercase();
        let message = format!("only edition 3 of Part 21 has the section {name}, and the header names an earlier one");
        let finding =
            nonconforming("edition", keyword, message, format!("write the level {needed} in FILE_DESCRIPTION"));
        Some(finding.related(declared, "the level that it names").safe_patch(declared, needed))
    }

    fn after_the_end(&mut self) {
        while { self.next() }.take_all("SIGNATURE") {
            let Some(end) = memchr::memmem::find(self.parser.cursor.rest(), b"ENDSEC") else { break };
            self.need_edition_3(Span::new(self.parser.cursor.at, self.parser.cursor.at + "SIGNATURE".len()), "'4;1'");
            self.parser.cursor.at += end + "ENDSEC".len();
            self.semicolon("ENDSEC");
        }
        let here = self.next();
        let span = Span::new(here.at, here.text.len());
        if here.rest().iter().any(|byte| !matches!(byte, 0 | 0x1a | b' ' | b'\t'..=b'\r')) {
            let finding = invalid(span, "text follows the end of the exchange, and was not checked");
            self.found.findings.push(finding.help("remove it; if it is a second exchange, give it a file of its own"));
        } else if !here.is_at_end() {
            self.parser.laxities.note(Laxity::TrailingBytes, span);
        }
    }

    fn cut_short(&mut self) {
        let text = self.parser.cursor.text.trim_end_matches(|c: char| c.is_whitespace() || c == '\0');
        let span = Span::new(text.floor_char_boundary(text.len().saturating_sub(1)), text.len());
        let finding = invalid(span, "the file is cut short: it does not end with `END-ISO-10303-21;`")
            .label("it ends here")
            .help("ask for the file again; until then, references to lost records and absent parts are not reported");
        self.found.findings.push(finding);
    }
}
