//! Reads a DOCTYPE. Its entity declarations are checked and used; any others draw one warning.

use super::characters::{continues_name, is_name, is_qualified_name};
use super::entities::{Entities, replacement_text};
use super::faults::{Faults, invalid};
use super::markup::{check_comment, check_instruction, literal};
use super::node::{Stop, is_space};
use crate::base::text::Span;
use crate::finding::{Code, Finding, Patch};

const DOCTYPE_FORM: &str = "write it as <!DOCTYPE name [ declarations ]>, or remove it";
const ENTITY_FORM: &str = "write an entity as <!ENTITY name \"text\">";

pub fn read<'t>(source: &'t str, span: Span, entities: &mut Entities<'t>, faults: &mut Faults) -> Result<(), Stop> {
    Doctype { source, rest: span.of(source), span, entities, faults }.read()
}

/// A method that returns an `Option` gives `None` where the text breaks the grammar.
struct Doctype<'t, 'a> {
    source: &'t str,
    span: Span,
    /// What is left of the DOCTYPE.
    rest: &'t str,
    entities: &'a mut Entities<'t>,
    faults: &'a mut Faults,
}

impl<'t> Doctype<'t, '_> {
    fn read(&mut self) -> Result<(), Stop> {
        let start = self.position();
        self.head().ok_or_else(|| self.unreadable(start, DOCTYPE_FORM))?;
        if self.take("[") {
            self.space();
            while !self.take("]") {
                let start = self.position();
                let help = if self.rest.starts_with("<!ENTITY") { ENTITY_FORM } else { DOCTYPE_FORM };
                self.declaration().ok_or_else(|| self.unreadable(start, help))?;
                self.space();
            }
            self.space();
        }
        if self.rest == ">" { Ok(()) } else { Err(self.unreadable(self.position(), DOCTYPE_FORM)) }
    }

    /// Everything before the `[`.
    fn head(&mut self) -> Option<()> {
        let start = self.position();
        require(self.take("<!DOCTYPE") && self.space() && is_qualified_name(self.word()))?;
        if self.space() && !self.rest.starts_with(['[', '>']) {
            self.external_id()?;
            self.not_checked(start);
            self.space();
        }
        Some(())
    }

    fn declaration(&mut self) -> Option<()> {
        let start = self.position();
        if self.take("<!--") {
            self.rest = self.rest.split_once("-->")?.1;
            check_comment(self.source, self.span_from(start), self.faults);
        } else if self.take("<?") {
            self.rest = self.rest.split_once("?>")?.1;
            check_instruction(self.source, self.span_from(start), self.faults);
        } else if self.take("<!ENTITY") {
            self.entity()?;
        } else if self.take("%") {
            require(is_name(self.word()) && self.take(";"))?;
            self.not_checked(start);
        } else {
            require((self.take("<!ELEMENT") || self.take("<!ATTLIST") || self.take("<!NOTATION")) && self.space())?;
            while !self.take(">") {
                self.rest = self.rest.trim_start_matches(|c| !matches!(c, '"' | '\'' | '>'));
                if !self.rest.starts_with('>') {
                    self.literal()?;
                }
            }
            self.not_checked(start);
        }
        Some(())
    }

    fn entity(&mut self) -> Option<()> {
        require(self.space())?;
        let is_parameter = self.take("%");
        require(!is_parameter || self.space())?;
        let name = self.word();
        require(is_name(name) && self.space())?;
        let replacement = if self.rest.starts_with(['"', '\'']) {
            Some(self.entity_value()?)
        } else {
            self.external_id()?;
            if self.space() && !is_parameter && self.take("NDATA") {
                require(self.space() && is_name(self.word()))?;
            }
            None
        };
        self.space();
        if !is_parameter {
            self.entities.declare(name, replacement);
        }
        require(self.take(">"))
    }

    fn entity_value(&mut self) -> Option<String> {
        let start = self.position();
        let value = self.literal()?;
        let is_reference =
            |after: &str| after.starts_with('#') || after.split_once(';').is_some_and(|(name, _)| is_name(name));
        if value.contains('%') || !value.split('&').skip(1).all(is_reference) {
            let span = self.span_from(start);
            let help = "write &#37; for a '%', and &amp; for a '&'";
            self.faults.add("entity value", || invalid(span, "an entity's text holds a bare '%' or '&'", help));
        }
        replacement_text(value)
    }

    fn external_id(&mut self) -> Option<()> {
        if self.take("PUBLIC") {
            let is_allowed = |c: char| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c);
            require(self.space() && self.literal()?.chars().all(is_allowed))?;
        } else {
            require(self.take("SYSTEM"))?;
        }
        require(self.space())?;
        self.literal().map(drop)
    }

    fn not_checked(&mut self, start: usize) {
        let span = self.span_from(start);
        let (whole, source) = (self.span, self.source);
        // One removal serves all its declarations. It is unsafe, since the DTD may give attributes their values.
        let removal = || (!whole.of(source).contains("<!ENTITY")).then(|| Patch::guessed([(whole, String::new())]));
        self.faults.add("DTD", || {
            let message = "the DTD's declarations were not checked or applied, except those of its internal entities";
            Finding::new(Code::Nonconforming, span, message)
                .help("remove the DTD: the data needs none, and a parser that reads it may refuse or change the file")
                .patch(removal())
        });
    }

    fn unreadable(&self, start: usize, help: &str) -> Stop {
        let end = self.source.ceil_char_boundary(self.position().max(start + 1));
        Stop::invalid(Span::new(start, end), "this declaration cannot be read", help)
    }

    fn position(&self) -> usize {
        self.span.end as usize - self.rest.len()
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.position())
    }

    fn take(&mut self, expected: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(expected) else { return false };
        self.rest = rest;
        true
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'t str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Passes over space, and tells whether there was any.
    fn space(&mut self) -> bool {
        !self.take_while(is_space).is_empty()
    }

    fn word(&mut self) -> &'t str {
        self.take_while(|c| continues_name(c) || c == ':')
    }

    fn literal(&mut self) -> Option<&'t str> {
        let (value, rest) = literal(self.rest)?;
        self.rest = rest;
        Some(value)
    }
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
