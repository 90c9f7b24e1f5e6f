//! Line ends and indentation, so that new text can follow the old.

use super::span::Span;

/// The first line's end. A text on one line counts as having line feeds.
pub fn line_end(text: &str) -> &'static str {
    const LONGEST_LINE: usize = 1 << 16;
    let opening = &text.as_bytes()[..text.len().min(LONGEST_LINE)];
    match memchr::memchr2(b'\n', b'\r', opening).and_then(|at| text.get(at..)) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// Some lines, to be inserted at an offset, so that what stands there keeps its indentation.
pub fn lines_before(text: &str, at: usize, lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let before = text.get(..at).unwrap_or_default();
    let indentation = &before[before.trim_end_matches([' ', '\t']).len()..];
    let end = line_end(text);
    lines.into_iter().map(|line| format!("{}{end}{indentation}", line.as_ref())).collect()
}

/// A span with its indentation and its line's end, if it has its lines to itself.
pub fn with_own_lines(text: &str, span: Span) -> Span {
    let before = text.get(..span.start as usize).unwrap_or_default().trim_end_matches([' ', '\t']);
    let after = text.get(span.end as usize..).unwrap_or_default();
    let rest = ["\r\n", "\n", "\r"].iter().find_map(|end| after.strip_prefix(end));
    match rest.filter(|_| before.ends_with(['\n', '\r'])) {
        Some(rest) => Span::new(before.len(), text.len() - rest.len()),
        None => span,
    }
}

/// The least number that is above every one which follows `prefix` in a text. Strings and comments are searched too, so
/// that a name made of it is free whatever the form, and mends no dangling reference by chance.
pub fn free_number(text: &str, prefix: &str) -> u64 {
    const MOST_DIGITS: usize = 15;
    let number_at = |at: usize| {
        let rest = text.as_bytes().get(at + prefix.len()..)?;
        // In Part 21, a line break may fall inside a name.
        let unbroken = rest.iter().filter(|byte| !matches!(byte, b'\n' | b'\r'));
        let mut digits = unbroken.take_while(|byte| byte.is_ascii_digit()).skip_while(|byte| **byte == b'0');
        let number = digits.by_ref().take(MOST_DIGITS).fold(0, |number, byte| number * 10 + u64::from(byte - b'0'));
        digits.next().is_none().then_some(number)
    };
    memchr::memmem::find_iter(text.as_bytes(), prefix).filter_map(number_at).max().unwrap_or(0) + 1
}
