//! Keeps text from a file from acting on whatever shows it.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether a character moves the cursor, reorders its neighbours, cannot be seen, or is not allowed in XML.
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{061c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}'
                | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
        )
}

/// Whether a text is printable ASCII, as most are. With no early exit, the compiler tests many bytes at once.
fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~'))
}

/// As [`visible`], with no copy of a text that needs no change.
pub fn into_visible(text: String) -> String {
    if is_plain(&text) { text } else { visible(&text).into_owned() }
}

/// The same for a text whose line breaks are meant.
pub fn into_visible_lines(text: String) -> String {
    if is_plain(&text) { text } else { text.split('\n').map(visible).collect::<Vec<_>>().join("\n") }
}

/// The text on one line, with each hidden character spelt out: `\n`, `\x1b`, `\u202e`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if is_plain(text) || !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        // Writing to a string cannot fail.
        let _ = match character {
            '\n' | '\r' | '\t' => write!(shown, "{}", character.escape_default()),
            _ if character.is_control() => write!(shown, "\\x{:02x}", u32::from(character)),
            _ if is_hidden(character) => write!(shown, "\\u{:04x}", u32::from(character)),
            _ => shown.write_char(character),
        };
    }
    Cow::Owned(shown)
}
