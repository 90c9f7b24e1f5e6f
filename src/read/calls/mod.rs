//! Reads template calls: `@1 /template(parameter='value', …)/`. What they mean is for the templates to say.

mod text;

use std::borrow::Cow;

pub use text::written;

use super::part21;
use crate::dataset::Notation;
use crate::finding::{Code, Finding};
use crate::text::Span;

/// For a text that is a Part 21 file followed by calls. Every instance of a call starts at the call's `/`.
pub const NOTATION: Notation = Notation {
    value_end: |text, start| match text.get(start..).and_then(|rest| rest.chars().next()) {
        Some('/') => head(text, start).end as usize,
        Some(first) if text::is_quote(first) => {
            start + text::read(&text[start..]).map_or(first.len_utf8(), |(_, length)| length)
        }
        _ => (part21::NOTATION.value_end)(text, start),
    },
    record_head: head,
    entity_name: head,
    instance_name: part21::NOTATION.instance_name,
    rewrite: |_, span, new| (span, written(new)),
};

fn head(text: &str, start: usize) -> Span {
    let mut reader = Reader { text, at: start, findings: Vec::new(), curly: None };
    if !reader.take('/') {
        return (part21::NOTATION.record_head)(text, start);
    }
    reader.skip_trivia();
    Span::new(start, reader.word().map_or(start + 1, |name| name.end as usize))
}

#[derive(Debug, Clone, Default)]
pub struct Call<'t> {
    /// Without its `@`.
    pub label: Option<Span>,
    /// From the `/` to the end of the template's name.
    pub head: Span,
    pub name: Span,
    pub arguments: Vec<Argument<'t>>,
    /// From the label to the closing `/`, or to where the next call starts.
    pub span: Span,
    /// Its fault is reported, and the arguments are those before it.
    pub is_broken: bool,
}

#[derive(Debug, Clone)]
pub struct Argument<'t> {
    pub name: Span,
    pub value: Cow<'t, str>,
    /// With its quotes.
    pub span: Span,
}

pub fn read(text: &str) -> (Vec<Call<'_>>, Vec<Finding>) {
    let mut reader = Reader { text, at: 0, findings: Vec::new(), curly: None };
    let mut calls = Vec::new();
    loop {
        reader.skip_trivia();
        if reader.rest().trim_start_matches(['\0', '\x1a', '\n', '\r']).is_empty() {
            break;
        }
        let (start, mut call) = (reader.at, Call::default());
        if let Err(finding) = reader.call(&mut call) {
            reader.findings.push(*finding);
            reader.at = next_call(text, call.head.end.max(start as u32 + 1) as usize);
            call.is_broken = true;
        }
        call.arguments.shrink_to_fit();
        calls.push(Call { span: Span::new(start, reader.at), ..call });
    }
    if calls.is_empty() {
        reader.findings.push(invalid(
            Span::default(),
            "the file is empty but for comments",
            "write a call, or remove the file",
        ));
    }
    reader.findings.extend(reader.curly.take());
    (calls, reader.findings)
}

fn invalid(span: Span, message: impl Into<String>, help: &str) -> Finding {
    Finding::new(Code::InvalidSyntax, span, message).help(help)
}

fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Whether `/name(` or `@label /` stands here.
fn starts_call(rest: &str) -> bool {
    let is_followed_by = |sign: char, follower: char| {
        let word = rest.strip_prefix(sign).filter(|word| word.starts_with(is_word));
        word.is_some_and(|word| word.trim_start_matches(is_word).trim_start().starts_with(follower))
    };
    is_followed_by('/', '(') || is_followed_by('@', '/')
}

/// Where calls seem to start: at the head of a line, or after the end of another.
fn call_starts(text: &str, from: usize, to: usize) -> impl Iterator<Item = usize> + '_ {
    let signs =
        memchr::memchr2_iter(b'/', b'@', text.as_bytes().get(from..to).unwrap_or_default()).map(move |at| from + at);
    signs.filter(|at| {
        let before = text[..*at].trim_end_matches([' ', '\t']);
        let is_commented = || {
            before[before.floor_char_boundary(before.len().saturating_sub(4096))..]
                .rsplit(['\n', '\r'])
                .next()
                .is_some_and(|line| line.trim_start().starts_with("--"))
        };
        (before.ends_with(['\n', '\r']) || before.ends_with(")/") && !is_commented()) && starts_call(&text[*at..])
    })
}

fn next_call(text: &str, from: usize) -> usize {
    call_starts(text, from, text.len()).next().unwrap_or(text.len())
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
    findings: Vec<Finding>,
    curly: Option<Finding>,
}

type Fault = Box<Finding>;

impl<'t> Reader<'t> {
    fn rest(&self) -> &'t str {
        self.text.get(self.at..).unwrap_or_default()
    }

    fn skip_trivia(&mut self) {
        loop {
            let rest = self.rest().trim_start();
            let comment = if rest.starts_with("--") { rest.find(['\n', '\r']).unwrap_or(rest.len()) } else { 0 };
            self.at = self.text.len() - rest.len() + comment;
            if comment == 0 {
                return;
            }
        }
    }

    fn take(&mut self, sign: char) -> bool {
        let is_there = self.rest().starts_with(sign);
        self.at += usize::from(is_there);
        is_there
    }

    fn word(&mut self) -> Option<Span> {
        let (start, rest) = (self.at, self.rest());
        self.at += rest.len() - rest.trim_start_matches(is_word).len();
        (self.at > start).then(|| Span::new(start, self.at))
    }

    fn expected(&self, what: &str, help: &str) -> Fault {
        let rest = self.rest();
        let length =
            (rest.len() - rest.trim_start_matches(is_word).len()).max(rest.chars().next().map_or(0, char::len_utf8));
        let (span, found) = match length {
            0 => (Span::new(self.text.trim_end().len(), 0), "the end of the file".to_owned()),
            _ => (
                Span::new(self.at, self.at + length),
                format!("`{}`", &rest[..length.min(rest.floor_char_boundary(80))]),
            ),
        };
        Box::new(invalid(span, format!("expected {what}, but found {found}"), help))
    }

    fn expect(&mut self, sign: char, help: &str) -> Result<(), Fault> {
        self.skip_trivia();
        if self.take(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"), help)) }
    }

    fn call(&mut self, call: &mut Call<'t>) -> Result<(), Fault> {
        const FORM: &str = "a call is written as /template(parameter='value')/, and a comment begins with --";
        if self.take('@') {
            call.label =
                Some(self.word().ok_or_else(|| self.expected("a label", "a label is `@` and letters or digits"))?);
        }
        self.expect('/', FORM)?;
        let slash = self.at - 1;
        self.skip_trivia();
        call.name = self.word().ok_or_else(|| self.expected("a template's name", FORM))?;
        call.head = Span::new(slash, self.at);
        self.expect('(', FORM)?;
        loop {
            self.skip_trivia();
            if self.take(')') {
                self.close();
                return Ok(());
            }
            let argument = self.argument()?;
            let value = argument.span;
            call.arguments.push(argument);
            self.skip_trivia();
            if !self.take(',') && !self.rest().starts_with(')') {
                return Err(self.after_value(value));
            }
        }
    }

    /// A call that lacks only its last `/` is whole, and is checked like any other.
    fn close(&mut self) {
        let after = self.at;
        self.skip_trivia();
        if starts_call(self.rest()) || !self.take('/') {
            let finding = invalid(Span::new(after - 1, after), "the call does not end with `/`", "write `)/`");
            self.findings.push(finding.fix(Span::new(after, after), "/"));
        }
    }

    fn argument(&mut self) -> Result<Argument<'t>, Fault> {
        const FORM: &str = "an argument is written as parameter='value', and a call ends with `)/`";
        let name = self.word().ok_or_else(|| self.expected("a parameter's name", FORM))?;
        self.expect('=', FORM)?;
        self.skip_trivia();
        let start = self.at;
        let Some(opening) = self.rest().chars().next().filter(|first| text::is_quote(*first)) else {
            return Err(
                self.expected("a value in apostrophes", "every value stands in apostrophes, numbers too: year='2024'")
            );
        };
        let closed = text::read(self.rest()).filter(|(_, length)| {
            call_starts(self.text, start, start + length)
                .all(|at| !self.text[..at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']))
        });
        let Some((value, length)) = closed else {
            let span = Span::new(start, start + opening.len_utf8());
            return Err(Box::new(invalid(span, "a value is not closed", "end it with an apostrophe: 'text'")));
        };
        self.at += length;
        let span = Span::new(start, self.at);
        if opening != '\'' && self.curly.is_none() {
            let finding = Finding::new(
                Code::Nonconforming,
                span,
                "values stand in curly quotes, as a word processor writes them",
            );
            let finding =
                finding.label("the first of its kind in this file").help("write straight apostrophes: 'text'");
            self.curly = Some(Finding { identity: Some("curly quotes".to_owned()), ..finding });
        }
        Ok(Argument { name, value, span })
    }

    /// Explains what follows a value in place of `,` or `)`.
    fn after_value(&self, value: Span) -> Fault {
        let (end, rest) = (value.end as usize, self.rest());
        let is_next_argument =
            rest.starts_with(is_word) && rest.trim_start_matches(is_word).trim_start().starts_with('=');
        if is_next_argument {
            let finding = invalid(value, "a comma is missing after this value", "put a comma between arguments");
            return Box::new(finding.fix(Span::new(end, end), ","));
        }
        if value.of(self.text).ends_with("='") {
            let span = Span::new(value.start as usize, value.start as usize + 1);
            return Box::new(invalid(span, "a value is not closed", "end it with an apostrophe: 'text'"));
        }
        if self.at == end && rest.starts_with(is_word) && value.of(self.text).ends_with('\'') {
            let finding = invalid(
                Span::new(end - 1, end),
                "an apostrophe inside a value is not doubled",
                "write it twice, as ''",
            );
            return Box::new(finding.fix(Span::new(end, end), "'"));
        }
        self.expected("`,` or `)`", "put a comma between arguments, and end the call with `)/`")
    }
}
