//! Tells a file's encoding, and converts it to UTF-8.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Error;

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
}

pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    pub had_byte_order_mark: bool,
}

pub fn decode(mut bytes: Vec<u8>) -> Result<Decoded, Error> {
    let mark_length = match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => 4,
        other => encoding_rs::Encoding::for_bom(other).map_or(0, |(_, length)| length),
    };
    let body = bytes.get(mark_length..).unwrap_or_default();
    let convert = |from: &'static encoding_rs::Encoding| from.decode_without_bom_handling(body).0.into_owned();
    let (text, encoding) = match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] => (from_utf32(body, u32::from_le_bytes), Encoding::Utf32),
        [0, 0, 0xfe, 0xff, ..] => (from_utf32(body, u32::from_be_bytes), Encoding::Utf32),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => (convert(UTF_16LE), Encoding::Utf16),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => (convert(UTF_16BE), Encoding::Utf16),
        unmarked => match declared_encoding(unmarked)? {
            Some(declared) => (convert(declared), Encoding::Declared),
            None => {
                bytes.drain(..mark_length);
                from_utf8_or_windows_1252(bytes)
            }
        },
    };
    Ok(Decoded { text, encoding, had_byte_order_mark: mark_length > 0 })
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |bytes: &[u8; 4]| char::from_u32(unit(*bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

/// Falls back byte by byte, since a file that two tools have edited may hold both.
fn from_utf8_or_windows_1252(bytes: Vec<u8>) -> (String, Encoding) {
    let fault = match String::from_utf8(bytes) {
        Ok(text) => return (text, Encoding::Utf8),
        Err(fault) => fault,
    };
    let mut text = String::with_capacity(fault.as_bytes().len());
    for chunk in fault.as_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    (text, Encoding::Windows1252(fault.utf8_error().valid_up_to() as u32))
}

/// The encoding of an XML declaration, unless it is one that the first bytes have already settled.
fn declared_encoding(bytes: &[u8]) -> Result<Option<&'static encoding_rs::Encoding>, Error> {
    let Some(label) = declared_label(bytes) else { return Ok(None) };
    match encoding_rs::Encoding::for_label_no_replacement(label) {
        Some(known) => Ok(Some(known).filter(|known| ![UTF_8, UTF_16LE, UTF_16BE].contains(known))),
        None => Err(Error::new(format!("the declared encoding '{}' is not known", String::from_utf8_lossy(label)))
            .with_help("save the file as UTF-8, and declare that")),
    }
}

fn declared_label(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let after_keyword = declaration.get(memchr::memmem::find(declaration, b"encoding")?..)?;
    after_keyword.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
}
