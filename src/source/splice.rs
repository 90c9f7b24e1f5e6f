//! Makes edits of a text in the bytes that it was decoded from, so that every other byte stays as it is.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use super::Source;
use super::decode::{Encoding, declared_name, mark_length};
use crate::base::error::Error;
use crate::base::text::Span;

/// Edits in the order of the text, of which none overlaps another.
pub type Edits<'a> = [(Span, &'a str)];

impl Source {
    /// The edited text in UTF-8, with no byte-order mark.
    pub fn edited_text(&self, edits: &Edits<'_>) -> String {
        let mut edited = String::with_capacity(self.text.len());
        let mut done = 0;
        for (span, new) in edits {
            edited.extend([Span { start: done, end: span.start }.of(&self.text), new]);
            done = span.end;
        }
        edited + Span::new(done as usize, self.text.len()).of(&self.text)
    }

    /// The edited text in the encoding of `bytes`, which are those that it was decoded from.
    pub fn edited_bytes(&self, bytes: &[u8], edits: &Edits<'_>) -> Result<Vec<u8>, Error> {
        let lossy = || {
            Error::new("cannot be repaired without a change to bytes that are no characters of its encoding")
                .with_help("save it as UTF-8 first")
        };
        let encoder = Encoder::of(self.encoding, bytes).ok_or_else(lossy)?;
        let (mark, mut rest) = bytes.split_at(mark_length(bytes));
        let mut edited = Vec::with_capacity(bytes.len());
        edited.extend(mark);
        let mut done = 0;
        for (span, new) in edits {
            let kept = encoder.take(Span { start: done, end: span.start }.of(&self.text), &mut rest);
            edited.extend(kept.ok_or_else(lossy)?);
            encoder.take(span.of(&self.text), &mut rest).ok_or_else(lossy)?;
            edited.extend(&*encoder.encode(new));
            done = span.end;
        }
        edited.extend(rest);
        Ok(edited)
    }
}

#[derive(Clone, Copy)]
enum Encoder {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
    Utf32(fn(u32) -> [u8; 4]),
    /// Each character is in Windows-1252, or else in UTF-8.
    Mixed,
    Declared(&'static encoding_rs::Encoding),
}

impl Encoder {
    fn of(encoding: Encoding, bytes: &[u8]) -> Option<Self> {
        let is_big_endian = matches!(bytes.first(), Some(0 | 0xfe));
        Some(match encoding {
            Encoding::Utf8 => Self::Utf8,
            Encoding::Utf16 => Self::Utf16(if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes }),
            Encoding::Utf32 => Self::Utf32(if is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes }),
            Encoding::Windows1252(_) => Self::Mixed,
            Encoding::Detected(encoding) | Encoding::Named(encoding) => Self::Declared(encoding),
            Encoding::Declared => Self::Declared(encoding_rs::Encoding::for_label(declared_name(bytes)?.as_bytes())?),
        })
    }

    /// Only XML declares an encoding, and a character that this lacks becomes a reference by its number.
    fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Self::Utf8 => text.as_bytes().into(),
            Self::Utf16(bytes_of) => text.encode_utf16().flat_map(bytes_of).collect(),
            Self::Utf32(bytes_of) => text.chars().map(u32::from).flat_map(bytes_of).collect(),
            Self::Mixed => match WINDOWS_1252.encode(text) {
                (narrow, _, false) => narrow,
                (.., true) => text.as_bytes().into(),
            },
            Self::Declared(encoding) => encoding.encode(text).0,
        }
    }

    /// Splits off the bytes that a piece of the text was decoded from.
    fn take<'b>(self, piece: &str, rest: &mut &'b [u8]) -> Option<&'b [u8]> {
        let length = match self {
            Self::Utf8 => piece.len(),
            // The decoder allows a last NUL or Ctrl-Z of one byte.
            Self::Utf16(_) => (2 * piece.encode_utf16().count()).min(rest.len()),
            Self::Utf32(_) => 4 * piece.chars().count(),
            Self::Mixed => piece.chars().fold(0, |length, character| {
                let mut buffer = [0; 4];
                let utf8 = character.encode_utf8(&mut buffer).as_bytes();
                length + if rest.get(length..).is_some_and(|here| here.starts_with(utf8)) { utf8.len() } else { 1 }
            }),
            Self::Declared(_) => Some(self.encode(piece)).filter(|encoded| rest.starts_with(encoded))?.len(),
        };
        rest.split_off(..length)
    }
}
