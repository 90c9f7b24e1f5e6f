//! Tells a file's encoding, and converts it to UTF-8.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::detect;
use crate::base::error::Error;

/// How the bytes were read. Each reader decides which of these its form allows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// ASCII included.
    Utf8,
    Utf16,
    Utf32,
    /// A guess, for bytes that are not UTF-8. The offset is that of the first such character in the text.
    Windows1252(u32),
    /// The one that an XML declaration names.
    Declared,
    /// A detector's guess, for bytes that do not read well as Windows-1252.
    Detected(&'static encoding_rs::Encoding),
    /// The one that the user names.
    Named(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// Whether nothing but the look of the bytes speaks for it.
    pub fn is_guess(self) -> bool {
        matches!(self, Self::Windows1252(_) | Self::Detected(_))
    }
}

/// What an XML parser would hold against the bytes.
#[derive(Debug, Clone)]
pub enum EncodingFault {
    /// Some are no character, and were read as U+FFFD.
    BadBytes { encoding: &'static str },
    /// They are plainly in another encoding than the XML declaration names, and were read in that.
    Misdeclared { declared: String, actual: &'static str },
    /// They are in an encoding that XML does not assume.
    Undeclared { actual: &'static str },
}

pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    pub encoding_fault: Option<EncodingFault>,
    pub had_byte_order_mark: bool,
    /// The bytes, where their encoding is a guess.
    pub undecoded: Option<Vec<u8>>,
}

const UTF_32_NAMES: [&str; 5] = ["UTF-32", "UTF-32LE", "UTF-32BE", "UCS-4", "ISO-10646-UCS-4"];
/// encoding_rs takes these for Windows-1252, as browsers do.
const ASCII_NAMES: [&str; 3] = ["US-ASCII", "ASCII", "ANSI_X3.4-1968"];

/// Of the byte-order mark, or 0.
pub(super) fn mark_length(bytes: &[u8]) -> usize {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => 4,
        other => encoding_rs::Encoding::for_bom(other).map_or(0, |(_, length)| length),
    }
}

pub fn decode(mut bytes: Vec<u8>) -> Result<Decoded, Error> {
    let mark_length = mark_length(&bytes);
    let has_mark = mark_length > 0;
    let body = bytes.get(mark_length..).unwrap_or_default();
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] => Ok(from_utf32(body, u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => Ok(from_utf32(body, u32::from_be_bytes)),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => Ok(from_utf16(body, UTF_16LE, has_mark)),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => Ok(from_utf16(body, UTF_16BE, has_mark)),
        _ => {
            bytes.drain(..mark_length);
            from_narrow(bytes, has_mark)
        }
    }
}

/// Whether the bytes are sure to become a text as they are. No gzip, zip, byte order mark or wide encoding starts with
/// four characters of plain ASCII.
pub fn is_plain_text(bytes: &[u8]) -> bool {
    bytes.iter().take(4).all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
        && declared_name(bytes).is_none_or(|name| name.eq_ignore_ascii_case("UTF-8"))
        && str::from_utf8(bytes).is_ok()
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, left_over) = bytes.as_chunks();
    let characters = units.iter().map(|bytes| char::from_u32(unit(*bytes)));
    let has_bad_bytes = !left_over.is_empty() || characters.clone().any(|c| c.is_none());
    let text: String = characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    let encoding_fault = match declared_name(text.as_bytes()) {
        _ if has_bad_bytes => Some(EncodingFault::BadBytes { encoding: "UTF-32" }),
        Some(name) if is_among(name, &UTF_32_NAMES) => None,
        Some(name) => Some(EncodingFault::Misdeclared { declared: name.to_owned(), actual: "UTF-32" }),
        None => Some(EncodingFault::Undeclared { actual: "UTF-32" }),
    };
    Decoded { text, encoding: Encoding::Utf32, encoding_fault, had_byte_order_mark: true, undecoded: None }
}

fn from_utf16(bytes: &[u8], actual: &'static encoding_rs::Encoding, has_mark: bool) -> Decoded {
    // A tool that ends a file with NUL or Ctrl-Z adds one byte, whatever the encoding.
    let (units, padding) = match bytes {
        [units @ .., last @ (0 | 0x1a)] if units.len() % 2 == 0 => (units, Some(char::from(*last))),
        _ => (bytes, None),
    };
    let (text, has_bad_bytes) = actual.decode_without_bom_handling(units);
    let mut text = text.into_owned();
    text.extend(padding);
    let encoding_fault = match declared_name(text.as_bytes()) {
        _ if has_bad_bytes => Some(EncodingFault::BadBytes { encoding: "UTF-16" }),
        Some(name) if is_among(name, &[actual.name(), "UTF-16", "UCS-2", "ISO-10646-UCS-2"]) => None,
        Some(name) => Some(EncodingFault::Misdeclared { declared: name.to_owned(), actual: actual.name() }),
        None if has_mark => None,
        None => Some(EncodingFault::Undeclared { actual: actual.name() }),
    };
    Decoded { text, encoding: Encoding::Utf16, encoding_fault, had_byte_order_mark: has_mark, undecoded: None }
}

/// For bytes in which ASCII takes one byte a character, so that an XML declaration can be read before they are decoded.
fn from_narrow(bytes: Vec<u8>, has_mark: bool) -> Result<Decoded, Error> {
    let name = declared_name(&bytes).unwrap_or("UTF-8").to_owned();
    let is_misdeclared = match encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()) {
        // Browsers know other names for it, such as UTF8, which some XML parsers refuse.
        Some(declared) if declared == UTF_8 => !name.eq_ignore_ascii_case("UTF-8"),
        _ if is_among(&name, &ASCII_NAMES) => !bytes.is_ascii(),
        _ if has_mark || is_among(&name, &UTF_32_NAMES) => true,
        Some(declared) if declared == UTF_16LE || declared == UTF_16BE => true,
        Some(declared) => match from_declared(&bytes, declared) {
            Some(decoded) => return Ok(decoded),
            None => true,
        },
        None => {
            let message = format!("the declared encoding '{name}' is not known");
            return Err(Error::new(message).with_help("save the file as UTF-8, and declare that"));
        }
    };
    let (text, encoding, undecoded) = match String::from_utf8(bytes) {
        Ok(text) => (text, Encoding::Utf8, None),
        Err(fault) => {
            let western = from_utf8_or_windows_1252(fault.as_bytes());
            let detected = if has_mark { None } else { detect::other_encoding(fault.as_bytes(), &western) };
            let first = fault.utf8_error().valid_up_to() as u32;
            match detected {
                Some((text, encoding)) => (text, Encoding::Detected(encoding), Some(fault.into_bytes())),
                None => (western, Encoding::Windows1252(first), Some(fault.into_bytes())),
            }
        }
    };
    let actual = match encoding {
        Encoding::Utf8 => "UTF-8",
        Encoding::Detected(detected) => detected.name(),
        _ => "Windows-1252",
    };
    let encoding_fault = is_misdeclared.then_some(EncodingFault::Misdeclared { declared: name, actual });
    Ok(Decoded { text, encoding, encoding_fault, had_byte_order_mark: has_mark, undecoded })
}

/// Gives nothing if the bytes are plainly UTF-8 instead.
fn from_declared(bytes: &[u8], declared: &'static encoding_rs::Encoding) -> Option<Decoded> {
    let (text, has_bad_bytes) = declared.decode_without_bom_handling(bytes);
    // Any bytes pass for Latin-1, but its accented letters hardly ever fall into the pairs that UTF-8 demands.
    let is_in_doubt = has_bad_bytes || declared == WINDOWS_1252;
    if is_in_doubt && !bytes.is_ascii() && str::from_utf8(bytes).is_ok() {
        return None;
    }
    let encoding_fault = has_bad_bytes.then_some(EncodingFault::BadBytes { encoding: declared.name() });
    Some(Decoded {
        text: text.into_owned(),
        encoding: Encoding::Declared,
        encoding_fault,
        had_byte_order_mark: false,
        undecoded: None,
    })
}

/// Falls back byte by byte, since a file that two tools have edited may hold both.
fn from_utf8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// The encoding that an XML declaration names, also one that stands after space or comments, where it should not.
pub(super) fn declared_name(bytes: &[u8]) -> Option<&str> {
    let mut rest = bytes.trim_ascii_start();
    while let Some(comment) = rest.strip_prefix(b"<!--") {
        rest = after(comment, b"-->")?.trim_ascii_start();
    }
    let body = rest.strip_prefix(b"<?xml").filter(|body| body.first().is_some_and(u8::is_ascii_whitespace))?;
    let declaration = body.split(|byte| matches!(byte, b'<' | b'>')).next()?;
    let value = after(declaration, b"encoding")?.trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start();
    let [quote @ (b'"' | b'\''), quoted @ ..] = value else { return None };
    let name = quoted.get(..memchr::memchr(*quote, quoted)?)?;
    str::from_utf8(name).ok().filter(|name| is_encoding_name(name))
}

fn after<'b>(bytes: &'b [u8], wanted: &[u8]) -> Option<&'b [u8]> {
    bytes.get(memchr::memmem::find(bytes, wanted)? + wanted.len()..)
}

/// Whether XML allows this as the name of an encoding.
pub fn is_encoding_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '.' | '_' | '-'))
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|other| other.eq_ignore_ascii_case(name))
}
