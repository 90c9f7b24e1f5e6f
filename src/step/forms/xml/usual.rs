//! The plain forms that nearly all of a data set's XML has, read byte by byte. This is several times as fast as the
//! general reader, which gets whatever is not one of them, and alone words a fault.
//!
//! Each function takes an offset into the text, and returns that of the end of what it has read.

use std::ops::Range;

const SPACE: u8 = 1;
const NAME_START: u8 = 2;
const NAME: u8 = 4;
/// What stands for itself in a text and in an attribute's value, and ends neither.
const PLAIN: u8 = 8;

static CLASSES: [u8; 256] = {
    let (mut classes, mut index) = ([0; 256], 0);
    while index < classes.len() {
        let byte = index as u8;
        classes[index] = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => NAME_START | NAME | PLAIN,
            b'0'..=b'9' | b'-' | b'.' => NAME | PLAIN,
            b' ' => SPACE | PLAIN,
            b'\t' | b'\n' | b'\r' => SPACE,
            0..b' ' | b'<' | b'>' | b'&' | b'"' | b'\'' => 0,
            _ => PLAIN,
        };
        index += 1;
    }
    classes
};

#[inline(always)]
fn run(text: &[u8], mut at: usize, class: u8) -> usize {
    while text.get(at).is_some_and(|byte| CLASSES[usize::from(*byte)] & class != 0) {
        at += 1;
    }
    at
}

#[inline(always)]
pub fn space(text: &[u8], at: usize) -> usize {
    run(text, at, SPACE)
}

/// Text on one line, with no reference or quote in it.
#[inline(always)]
pub fn plain_text(text: &[u8], at: usize) -> usize {
    run(text, at, PLAIN)
}

/// A name in ASCII, and whether it has a prefix.
#[inline(always)]
pub fn name(text: &[u8], at: usize) -> Option<(usize, bool)> {
    let part = |at: usize| (CLASSES[usize::from(*text.get(at)?)] & NAME_START != 0).then(|| run(text, at + 1, NAME));
    let end = part(at)?;
    if text.get(end) == Some(&b':') { Some((part(end + 1)?, true)) } else { Some((end, false)) }
}

/// `="plain text"`. Also returns what is inside the quotes.
#[inline(always)]
pub fn value(text: &[u8], at: usize) -> Option<(usize, Range<usize>)> {
    let [b'=', quote @ (b'"' | b'\''), ..] = text.get(at..)? else { return None };
    let end = plain_text(text, at + 2);
    (text.get(end) == Some(quote)).then_some((end + 1, at + 2..end))
}

/// The end tag of exactly this name.
#[inline(always)]
pub fn end_tag(text: &[u8], at: usize, name: &[u8]) -> Option<usize> {
    let after = text.get(at..)?.strip_prefix(b"</")?.strip_prefix(name)?;
    (after.first() == Some(&b'>')).then_some(at + name.len() + "</>".len())
}
