//! The characters that XML 1.0 (fifth edition) allows in a text and in a name.

pub fn is_allowed(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// The offset of the first character that no XML text may hold.
pub fn first_forbidden(text: &str) -> Option<usize> {
    const CHUNK: usize = 1 << 10;
    // U+FFFE and U+FFFF start with the byte 0xEF, as do some characters that are allowed.
    let is_suspect = |byte: u8| (byte < b' ') & (byte != b'\n') & (byte != b'\r') & (byte != b'\t') | (byte == 0xef);
    let is_forbidden_at = |at: &usize| text.get(*at..).is_some_and(|rest| rest.starts_with(|c| !is_allowed(c)));
    for (index, chunk) in text.as_bytes().chunks(CHUNK).enumerate() {
        // A fold without an early exit is what the compiler turns into vector code.
        let has_suspect = chunk.iter().fold(false, |found, byte| found | is_suspect(*byte));
        let start = index * CHUNK;
        if has_suspect && let Some(at) = (start..start + chunk.len()).find(is_forbidden_at) {
            return Some(at);
        }
    }
    None
}

/// A name without a colon: the `NCName` of Namespaces in XML.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// A name, with or without a prefix.
pub fn is_qualified_name(text: &str) -> bool {
    // Nearly every name is of these bytes alone, and needs no decoding.
    let is_usual = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    if text.bytes().all(is_usual) {
        return text.bytes().next().is_some_and(|first| !first.is_ascii_digit());
    }
    match text.bytes().position(|byte| byte == b':') {
        Some(colon) => is_name(&text[..colon]) && is_name(&text[colon + 1..]),
        None => is_name(text),
    }
}

pub fn starts_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_';
    }
    matches!(c,
        '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}'
        | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}'
        | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}')
}

pub fn continues_name(c: char) -> bool {
    starts_name(c) || matches!(c, '0'..='9' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}
