//! Reads a file of calls to be checked.

use super::parser::{Call, Parser, invalid, next_call};
use crate::finding::Finding;
use crate::text::Span;

pub fn read(text: &str) -> (Vec<Call<'_>>, Vec<Finding>) {
    read_from(text, 0)
}

/// For a file that starts at an offset of the text, and ends with it.
pub fn read_from(text: &str, first: usize) -> (Vec<Call<'_>>, Vec<Finding>) {
    let mut parser = Parser::new(text, first);
    let mut calls = Vec::new();
    loop {
        parser.skip_trivia();
        if parser.rest().trim_start_matches(['\0', '\x1a', '\n', '\r']).is_empty() {
            break;
        }
        let (start, mut call) = (parser.at, Call::default());
        if let Err(finding) = parser.head(&mut call).and_then(|()| parser.arguments(&mut call.arguments, |_| {})) {
            parser.findings.push(*finding);
            parser.at = next_call(text, call.head.end.max(start as u32 + 1) as usize);
            call.is_broken = true;
        }
        call.arguments.shrink_to_fit();
        calls.push(Call { span: Span::new(start, parser.at), ..call });
    }
    if calls.is_empty() {
        parser.findings.push(invalid(
            Span::new(first, first),
            "the file is empty but for comments",
            "write a call, or remove the file",
        ));
    }
    parser.findings.extend(parser.curly.take());
    (calls, parser.findings)
}
