//! The EXPRESS (ISO 10303-11) parser, for long-form schemas. This file holds its cursor.

mod algorithms;
mod declarations;
mod expressions;
mod lexer;

pub use lexer::on_one_line;
use lexer::{Class, Token};

use super::syntax::{Declarations, Name};
use crate::base::limits;
use crate::base::stack;
use crate::base::text::{Span, TextError};
use crate::finding::quoted;

pub type Parsed<T> = Result<T, TextError>;

/// Words that end or divide a construct. Taken for a name, one would move the error far from its cause.
const RESERVED: [&str; 16] = [
    "DERIVE",
    "ELSE",
    "ENTITY",
    "FUNCTION",
    "INVERSE",
    "LOCAL",
    "OF",
    "OPTIONAL",
    "OTHERWISE",
    "PROCEDURE",
    "RULE",
    "SUBTYPE",
    "SUPERTYPE",
    "THEN",
    "UNIQUE",
    "WHERE",
];
const CLOSED_BY_END: [&str; 13] = [
    "ALIAS",
    "CASE",
    "CONSTANT",
    "ENTITY",
    "FUNCTION",
    "IF",
    "LOCAL",
    "PROCEDURE",
    "REPEAT",
    "RULE",
    "SCHEMA",
    "SUBTYPE_CONSTRAINT",
    "TYPE",
];

/// Every schema in a text.
pub fn parse(text: &str) -> Parsed<Vec<Declarations<'_>>> {
    let mut parser = Parser::new(text)?;
    let mut schemas = vec![parser.schema()?];
    while !parser.is_at_end() {
        schemas.push(parser.schema()?);
    }
    Ok(schemas)
}

pub struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Parsed<Self> {
        Ok(Self { text, tokens: lexer::tokens(text)?, next: 0, depth: 0 })
    }

    fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    fn token(&self) -> Token {
        self.ahead(0)
    }

    fn word(&self) -> &'a str {
        self.token().span.of(self.text)
    }

    fn advance(&mut self) -> Name<'a> {
        let taken = Name { text: self.word(), span: self.token().span };
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        taken
    }

    /// From an offset to the end of the last token that was taken.
    fn span_from(&self, start: u32) -> Span {
        Span { start, end: self.tokens[self.next.saturating_sub(1)].span.end.max(start) }
    }

    pub fn is_at_end(&self) -> bool {
        self.token().class == Class::End
    }

    fn is_ahead(&self, distance: usize, word: &str) -> bool {
        let found = self.text.as_bytes().get(self.ahead(distance).span.range());
        found.is_some_and(|found| found.eq_ignore_ascii_case(word.as_bytes()))
    }

    pub fn is_at(&self, word: &str) -> bool {
        self.is_ahead(0, word)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let is_there = self.is_at(word);
        self.next += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// `END_…;`
    fn close(&mut self, word: &str) -> Parsed<()> {
        self.expect(word)?;
        self.expect(";")
    }

    pub fn expected(&self, what: &str) -> TextError {
        let found = if self.is_at_end() { "the end of the file".to_owned() } else { quoted(self.word()) };
        TextError::at(self.token().span, format!("expected {what}, found {found}"))
    }

    pub fn is_at_name(&self) -> bool {
        let word = self.word();
        let is_among = |word: &str, all: &[&str]| all.iter().any(|other| other.eq_ignore_ascii_case(word));
        let closes = |(end, rest): (&str, &str)| end.eq_ignore_ascii_case("END_") && is_among(rest, &CLOSED_BY_END);
        self.token().class == Class::Word && !is_among(word, &RESERVED) && !word.split_at_checked(4).is_some_and(closes)
    }

    pub fn name(&mut self) -> Parsed<Name<'a>> {
        if self.is_at_name() { Ok(self.advance()) } else { Err(self.expected("a name")) }
    }

    pub fn any_word(&mut self) -> Option<Name<'a>> {
        (self.token().class == Class::Word).then(|| self.advance())
    }

    /// One or more, with a word between them.
    pub fn separated<T>(&mut self, by: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `(a, b, c)`
    fn listed<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let items = if self.is_at(")") { Vec::new() } else { self.separated(",", item)? };
        self.expect(")")?;
        Ok(items)
    }

    /// As many as start with a name, each closed by a semicolon.
    fn clauses<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while self.is_at_name() {
            items.push(item(self)?);
            self.expect(";")?;
        }
        Ok(items)
    }

    pub fn after<T>(&mut self, word: &str, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        if self.eat(word) { item(self).map(Some) } else { Ok(None) }
    }

    /// Every cycle in the grammar passes through here.
    fn nested<T>(&mut self, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            let message = format!("this is nested past the nesting limit of {} levels", limits::NESTING);
            return Err(TextError::at(self.token().span, message));
        }
        self.depth += 1;
        let parsed = stack::with_room(|| item(self));
        self.depth -= 1;
        parsed
    }
}
