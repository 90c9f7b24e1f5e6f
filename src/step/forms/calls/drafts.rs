//! Reads calls as far as they are typed. The call under an editor's cursor is broken most of the time.

use super::parser::{Call, DraftArgument, Parser};
use super::text::is_quote;
use crate::base::text::Span;

/// As much of a call as is there.
#[derive(Debug)]
pub struct DraftCall {
    /// With its `@`.
    pub label: Option<Span>,
    /// Empty if it is not typed yet.
    pub template: Span,
    pub arguments: Vec<DraftArgument>,
}

impl DraftCall {
    /// The value of a parameter, if it is given and not empty.
    pub fn value_of<'t>(&self, parameter: &str, text: &'t str) -> Option<&'t str> {
        let argument = self.arguments.iter().find(|argument| argument.name.of(text) == parameter)?;
        Some(argument.value?.of(text)).filter(|value| !value.is_empty())
    }
}

/// After a fault, the parser is put back to work at the next sign that starts a call or an argument.
pub fn read_drafts(text: &str) -> Vec<DraftCall> {
    let mut parser = Parser::new(text, 0);
    let mut calls: Vec<DraftCall> = Vec::new();
    // Whether the latest call was left at a fault among its arguments.
    let mut is_open = false;
    loop {
        parser.skip_trivia();
        let Some(next) = parser.rest().chars().next() else { return calls };
        let is_at_argument = match next {
            '@' | '/' => {
                let mut call = Call::default();
                let has_parenthesis = parser.head(&mut call).is_ok();
                let has_slash = call.name != Span::default();
                if has_slash {
                    let label = call.label.map(|label| Span { start: label.start - 1, ..label });
                    calls.push(DraftCall { label, template: call.name, arguments: Vec::new() });
                    is_open = false;
                }
                has_parenthesis
            }
            ',' if is_open => parser.take(','),
            ')' => {
                parser.take(')');
                parser.take('/');
                is_open = false;
                false
            }
            _ if is_quote(next) => {
                parser.skip_value();
                false
            }
            _ => {
                parser.at += next.len_utf8();
                false
            }
        };
        if is_at_argument && let Some(call) = calls.last_mut() {
            is_open = parser.arguments(&mut Vec::new(), |draft| call.arguments.push(draft)).is_err();
        }
    }
}
