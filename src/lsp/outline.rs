//! The parts of a file of template calls, as far as they are typed.
//!
//! The reader sets a broken call aside, and the call under the cursor is broken most of the time.

use crate::read::Syntax;
use crate::source::Source;
use crate::text::Span;

/// As much of a call as is there. A name that is not typed yet has an empty span where it would start.
#[derive(Debug, Default)]
pub struct Call {
    /// With its `@`.
    pub label: Option<Span>,
    pub template: Span,
    pub arguments: Vec<Argument>,
}

#[derive(Debug)]
pub struct Argument {
    /// Where the room for it starts: after the `(` or `,` before it.
    room: usize,
    pub name: Span,
    /// What is inside the quotes. After a bare `=`, an empty span.
    pub value: Option<Span>,
    pub is_quoted: bool,
}

/// What a place in the text is part of.
#[derive(Debug, Clone, Copy)]
pub enum Part<'a> {
    Label(Span),
    Template,
    /// The name of an argument, or the empty place for one.
    Parameter(Span),
    Value(&'a Argument, Span),
}

/// Whether a text is one of calls, even before its first call is whole.
pub fn is_calls(source: &Source) -> bool {
    let start = source.text.trim_start();
    Syntax::of(start) == Syntax::Calls || start.starts_with('/') && !start.starts_with("/*")
}

pub fn calls(text: &str) -> Vec<Call> {
    let (mut calls, mut label) = (Vec::<Call>::new(), None);
    let (mut at, mut is_inside, mut follows_bracket) = (0, false, false);
    while let Some(character) = text[at..].chars().next() {
        let word_from = |start: usize| Span::new(start, start + word_length(&text[start..]));
        let mut end = at + character.len_utf8();
        let open_call = calls.last_mut().filter(|_| is_inside);
        match (character, open_call) {
            ('-', _) if text[end..].starts_with('-') => end = line_end(text, at),
            ('@', _) => {
                end = word_from(end).end as usize;
                label = Some(Span::new(at, end));
            }
            ('/', _) if follows_bracket => {}
            ('/', _) => {
                let template = word_from(end);
                (end, is_inside) = (template.end as usize, false);
                calls.push(Call { label: label.take(), template, arguments: Vec::new() });
            }
            ('(' | ',', _) => {
                is_inside |= character == '(';
                if let Some(call) = calls.last_mut().filter(|_| is_inside) {
                    call.arguments.push(Argument {
                        room: end,
                        name: Span::new(end, end),
                        value: None,
                        is_quoted: false,
                    });
                }
            }
            (')', _) => is_inside = false,
            (_, Some(call)) => end = call.arguments.last_mut().map_or(end, |argument| argument.take(text, at).max(end)),
            _ => {}
        }
        follows_bracket = character == ')' || follows_bracket && character == ' ';
        at = end;
    }
    calls
}

impl Argument {
    /// Takes in the token at `at`, if it is one of an argument, and gives its end.
    fn take(&mut self, text: &str, at: usize) -> usize {
        let rest = &text[at..];
        if rest.starts_with('=') {
            self.value = Some(Span::new(at + 1, at + 1));
        } else if let Some(inside) = rest.strip_prefix('\'') {
            let length = quoted_length(inside);
            if !self.is_quoted {
                (self.value, self.is_quoted) = (Some(Span::new(at + 1, at + 1 + length)), true);
            }
            return at + 1 + length + usize::from(inside[length..].starts_with('\''));
        } else if let length @ 1.. = word_length(rest) {
            match &mut self.value {
                None => self.name = Span::new(at, at + length),
                Some(value) if !self.is_quoted => *value = Span::new(at, at + length),
                Some(_) => {}
            }
            return at + length;
        }
        at
    }
}

impl Call {
    /// The value of a parameter, if it is given and not empty.
    pub fn value_of<'t>(&self, parameter: &str, text: &'t str) -> Option<&'t str> {
        let argument = self.arguments.iter().find(|argument| argument.name.of(text) == parameter)?;
        Some(argument.value?.of(text)).filter(|value| !value.is_empty())
    }
}

pub fn part_at<'a>(calls: &'a [Call], text: &str, offset: usize) -> Option<(&'a Call, Part<'a>)> {
    let touches = |span: &Span| (span.start as usize..=span.end as usize).contains(&offset);
    let call = calls.iter().rfind(|call| call.label.unwrap_or(call.template).start as usize <= offset)?;
    if let Some(label) = call.label.filter(touches) {
        return Some((call, Part::Label(label)));
    }
    if touches(&call.template) {
        return Some((call, Part::Template));
    }
    let argument = call.arguments.iter().rfind(|argument| argument.room <= offset)?;
    let is_blank = |line: &str| line.trim().is_empty();
    let is_comment = |line: &str| line.trim_start().starts_with("--");
    let mut lines_before = text.get(argument.room..offset)?.rsplit(['\n', '\r']);
    let part = match argument.value {
        Some(value) if touches(&value) => Part::Value(argument, value),
        _ if touches(&argument.name) => Part::Parameter(argument.name),
        _ if lines_before.next().is_some_and(is_blank)
            && lines_before.all(|line| is_blank(line) || is_comment(line)) =>
        {
            Part::Parameter(Span::new(offset, offset))
        }
        _ => return None,
    };
    Some((call, part))
}

pub fn word_length(text: &str) -> usize {
    text.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(text.len())
}

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length)
}

/// Up to the closing apostrophe, or else to the end of the line.
fn quoted_length(inside: &str) -> usize {
    let mut length = 0;
    loop {
        length += inside[length..].find(['\'', '\n', '\r']).unwrap_or(inside.len() - length);
        if !inside[length..].starts_with("''") {
            return length;
        }
        length += 2;
    }
}
