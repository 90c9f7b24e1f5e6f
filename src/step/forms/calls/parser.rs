//! The grammar of one call. It stops at the first fault, and leaves it to its caller where to go on.

use std::borrow::Cow;

use super::text;
use crate::base::text::Span;
use crate::finding::{Code, Finding, Patch};

#[derive(Debug, Clone, Default)]
pub struct Call<'t> {
    /// Without its `@`.
    pub label: Option<Span>,
    /// From the `/` to the end of the template's name.
    pub head: Span,
    /// If it is missing, the empty place after the `/`.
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

/// An argument as far as it is typed.
#[derive(Debug, Clone, Copy)]
pub struct DraftArgument {
    /// Where the room for it starts: after the `(` or `,` before it.
    pub room: usize,
    /// Empty, at the start of the room, if it is not typed yet.
    pub name: Span,
    /// What is inside the quotes, or the word that stands without them. After a bare `=`, an empty span.
    pub value: Option<Span>,
    pub is_quoted: bool,
}

pub fn invalid(span: Span, message: impl Into<String>, help: &str) -> Finding {
    Finding::new(Code::InvalidSyntax, span, message).help(help)
}

fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The length of the label at the start of a text. It may hold hyphens, though two open a comment.
pub fn label_length(rest: &str) -> usize {
    let length = rest.find(|next: char| !next.is_alphanumeric() && !matches!(next, '_' | '-')).unwrap_or(rest.len());
    rest[..length].find("--").unwrap_or(length)
}

/// Whether `/name(` or `@label /` stands here.
fn starts_call(rest: &str) -> bool {
    let is_followed_by = |sign: char, length: fn(&str) -> usize, follower: char| {
        let after = rest.strip_prefix(sign).and_then(|name| name.get(Some(length(name)).filter(|it| *it > 0)?..));
        after.is_some_and(|after| after.trim_start().starts_with(follower))
    };
    is_followed_by('/', |name| name.len() - name.trim_start_matches(is_word).len(), '(')
        || is_followed_by('@', label_length, '/')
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

pub fn next_call(text: &str, from: usize) -> usize {
    call_starts(text, from, text.len()).next().unwrap_or(text.len())
}

pub struct Parser<'t> {
    pub text: &'t str,
    pub at: usize,
    /// The faults that leave their calls whole.
    pub findings: Vec<Finding>,
    /// For the first curly quote.
    pub curly: Option<Finding>,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str, at: usize) -> Self {
        Self { text, at, findings: Vec::new(), curly: None }
    }

    pub fn rest(&self) -> &'t str {
        self.text.get(self.at..).unwrap_or_default()
    }

    #[inline]
    pub fn skip_trivia(&mut self) {
        while !self.text.as_bytes().get(self.at).is_some_and(|next| next.is_ascii_graphic() && *next != b'-') {
            let rest = self.rest().trim_start();
            let comment = if rest.starts_with("--") { rest.find(['\n', '\r']).unwrap_or(rest.len()) } else { 0 };
            self.at = self.text.len() - rest.len() + comment;
            if comment == 0 {
                return;
            }
        }
    }

    #[inline]
    pub fn take(&mut self, sign: char) -> bool {
        let is_there = self.rest().starts_with(sign);
        self.at += usize::from(is_there);
        is_there
    }

    pub fn word(&mut self) -> Option<Span> {
        let (start, rest) = (self.at, self.rest());
        self.at += rest.bytes().take_while(|byte| is_word(char::from(*byte))).count();
        (self.at > start).then(|| Span::new(start, self.at))
    }

    fn expected(&self, what: &str, help: &str) -> Box<Finding> {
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

    #[inline]
    fn expect(&mut self, sign: char, help: &str) -> Result<(), Box<Finding>> {
        self.skip_trivia();
        if self.take(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"), help)) }
    }

    /// Reads up to the opening parenthesis. After a fault, `call` has what came before it.
    pub fn head(&mut self, call: &mut Call<'t>) -> Result<(), Box<Finding>> {
        const FORM: &str = "a call is written as /template(parameter='value')/, and a comment begins with --";
        if self.take('@') {
            let length = label_length(self.rest());
            if length == 0 {
                return Err(self.expected("a label", "a label is `@` and letters, digits, `_` or `-`"));
            }
            call.label = Some(Span::new(self.at, self.at + length));
            self.at += length;
        }
        self.expect('/', FORM)?;
        let slash = self.at - 1;
        call.name = Span::new(self.at, self.at);
        self.skip_trivia();
        call.name = self.word().ok_or_else(|| self.expected("a template's name", FORM))?;
        call.head = Span::new(slash, self.at);
        self.expect('(', FORM)
    }

    /// Reads from after a `(` or `,` to the end of the call. `on_draft` is told of each room for an argument, whether
    /// that is whole, faulty or not there.
    pub fn arguments(
        &mut self,
        whole: &mut Vec<Argument<'t>>,
        mut on_draft: impl FnMut(DraftArgument),
    ) -> Result<(), Box<Finding>> {
        loop {
            let room = self.at;
            let mut draft = DraftArgument { room, name: Span::new(room, room), value: None, is_quoted: false };
            self.skip_trivia();
            if self.take(')') {
                on_draft(draft);
                break;
            }
            let argument = self.argument(&mut draft);
            on_draft(draft);
            let argument = argument?;
            let value = argument.span;
            whole.push(argument);
            self.skip_trivia();
            if self.take(')') {
                break;
            }
            if !self.take(',') {
                return Err(self.after_value(value));
            }
        }
        self.close();
        Ok(())
    }

    /// A call that lacks only its last `/` is whole, and is checked like any other.
    fn close(&mut self) {
        let after = self.at;
        self.skip_trivia();
        if starts_call(self.rest()) || !self.take('/') {
            let finding = invalid(Span::new(after - 1, after), "the call does not end with `/`", "write `)/`");
            self.findings.push(finding.safe_patch(Span::at(after), "/"));
        }
    }

    fn argument(&mut self, draft: &mut DraftArgument) -> Result<Argument<'t>, Box<Finding>> {
        const FORM: &str = "an argument is written as parameter='value', and a call ends with `)/`";
        let name = self.word().ok_or_else(|| self.expected("a parameter's name", FORM))?;
        draft.name = name;
        self.expect('=', FORM)?;
        let after_sign = self.at;
        self.skip_trivia();
        let start = self.at;
        let Some(opening) = self.rest().chars().next().filter(|first| text::is_quote(*first)) else {
            draft.value = Some(self.bare_value(after_sign));
            let help = "every value stands in apostrophes, numbers too: year='2024'";
            return Err(Box::new(self.expected("a value in apostrophes", help).patch(self.in_apostrophes())));
        };
        let inside = start + opening.len_utf8();
        draft.is_quoted = true;
        let Some((value, length)) = self.closed_value() else {
            draft.value = Some(Span::new(inside, self.unclosed_value_end()));
            let span = Span::new(start, inside);
            let finding = invalid(span, "a value is not closed", "end it with an apostrophe: 'text'");
            let last = Span::new(inside, self.unclosed_value_end()).of(self.text).trim_end().strip_suffix(")/");
            let patch = last.map(|value| Patch::guessed([(Span::at(inside + value.len()), "'".to_owned())]));
            return Err(Box::new(finding.patch(patch)));
        };
        self.at += length;
        draft.value = Some(Span::new(inside, self.text.floor_char_boundary(self.at - 1)));
        let span = Span::new(start, self.at);
        if opening != '\'' {
            self.note_curly_quotes(span, &value);
        }
        Ok(Argument { name, value, span })
    }

    fn note_curly_quotes(&mut self, span: Span, value: &str) {
        let patch = Patch::safe([(span, text::written(value))]);
        if let Some(first) = self.curly.as_mut().and_then(|first| first.patch.as_mut()) {
            return first.append(patch);
        }
        let finding =
            Finding::new(Code::Nonconforming, span, "values stand in curly quotes, as a word processor writes them");
        let finding = finding.label("the first of its kind in this file").help("write straight apostrophes: 'text'");
        self.curly = Some(Finding { identity: Some("curly quotes".to_owned()), ..finding.patch(patch) });
    }

    /// The repair of a value that stands here in double quotes, or is one bare word or number.
    fn in_apostrophes(&self) -> Option<Patch> {
        let rest = self.rest();
        let (value, length) = match rest.strip_prefix('"') {
            Some(inside) => inside.split_once(['"', '\n', '\r']).map(|(value, _)| (value, value.len() + 2))?,
            None => {
                let length = rest.find(|next: char| !next.is_alphanumeric() && !"_-+.:@#".contains(next))?;
                Some((&rest[..length], length)).filter(|(value, _)| !value.is_empty() && !value.contains("--"))?
            }
        };
        let (written, after) = rest.split_at_checked(length)?;
        let is_whole = !written.ends_with(['\n', '\r']) && after.trim_start().starts_with([',', ')']);
        is_whole.then(|| Patch::safe([(Span::new(self.at, self.at + length), text::written(value))]))
    }

    /// The quoted text that opens here, and its length. A quote in a later call does not close it.
    fn closed_value(&self) -> Option<(Cow<'t, str>, usize)> {
        let (value, length) = text::read(self.rest())?;
        let starts_line = |at: usize| self.text[..at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        let has_lines = self.rest().bytes().take(length).any(|byte| matches!(byte, b'\n' | b'\r'));
        if has_lines && call_starts(self.text, self.at, self.at + length).any(starts_line) {
            None
        } else {
            Some((value, length))
        }
    }

    /// A value that opens here and is not closed is taken to fill its line.
    fn unclosed_value_end(&self) -> usize {
        self.rest().find(['\n', '\r']).map_or(self.text.len(), |length| self.at + length)
    }

    /// Passes the quoted text that opens here, closed or not.
    pub fn skip_value(&mut self) {
        self.at = self.closed_value().map_or_else(|| self.unclosed_value_end(), |(_, length)| self.at + length);
    }

    /// The word that stands here in place of a quoted value. One on a later line is rather the next parameter's name.
    fn bare_value(&self, after_sign: usize) -> Span {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(|next: char| next.is_alphanumeric() || next == '_').len();
        if length == 0 || self.text[after_sign..self.at].contains(['\n', '\r']) {
            return Span::new(after_sign, after_sign);
        }
        Span::new(self.at, self.at + length)
    }

    /// Explains what follows a value in place of `,` or `)`.
    fn after_value(&self, value: Span) -> Box<Finding> {
        let (end, rest) = (value.end as usize, self.rest());
        let is_next_argument =
            rest.starts_with(is_word) && rest.trim_start_matches(is_word).trim_start().starts_with('=');
        if is_next_argument {
            let finding = invalid(value, "a comma is missing after this value", "put a comma between arguments");
            return Box::new(finding.safe_patch(Span::at(end), ","));
        }
        if value.of(self.text).ends_with("='") {
            let span = Span::new(value.start as usize, value.start as usize + 1);
            let finding = invalid(span, "a value is not closed", "end it with an apostrophe: 'text'");
            // It has swallowed the next argument's name, and the comma before that.
            let comma = value.of(self.text).rfind(',').map(|at| Span::at(value.start as usize + at));
            return Box::new(finding.patch(comma.map(|comma| Patch::guessed([(comma, "'".to_owned())]))));
        }
        if self.at == end && rest.starts_with(is_word) && value.of(self.text).ends_with('\'') {
            let finding = invalid(
                Span::new(end - 1, end),
                "an apostrophe inside a value is not doubled",
                "write it twice, as ''",
            );
            return Box::new(finding.safe_patch(Span::at(end), "'"));
        }
        self.expected("`,` or `)`", "put a comma between arguments, and end the call with `)/`")
    }
}
