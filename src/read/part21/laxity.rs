//! Forms that the standard forbids but whose meaning is plain. Each is reported once for a file.

use super::cursor::unwrapped;
use super::strings;
use crate::finding::{Code, Finding, quoted};
use crate::source::{Encoding, Source};
use crate::text::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Laxity {
    LowerCase,
    LooseReal,
    NameZero,
    LoneBackslash,
    NotAscii,
    ControlCharacter,
    TrailingBytes,
}

/// The first occurrence of each laxity.
#[derive(Default)]
pub struct Laxities(Vec<(Laxity, Span)>);

impl Laxities {
    #[cold]
    pub fn note(&mut self, laxity: Laxity, span: Span) {
        if self.0.iter().all(|(noted, _)| *noted != laxity) {
            self.0.push((laxity, span));
        }
    }

    /// Forgets what was noted in text that turned out to be misread.
    pub fn forget_from(&mut self, start: usize) {
        self.0.retain(|(_, span)| (span.start as usize) < start);
    }

    pub fn append(&mut self, later: Self) {
        later.0.into_iter().for_each(|(laxity, span)| self.note(laxity, span));
    }

    pub fn into_findings(self, source: &Source, allows_utf8: bool) -> Vec<Finding> {
        // An encoding other than UTF-8 is the one cause of its file's foreign characters.
        let is_excused = |laxity| laxity == Laxity::NotAscii && (allows_utf8 || source.encoding != Encoding::Utf8);
        let reported = self.0.into_iter().filter(|(laxity, _)| !is_excused(*laxity));
        let reported = reported.map(|(laxity, span)| describe(laxity, span, &source.text));
        encoding_finding(source).into_iter().chain(reported).collect()
    }
}

pub fn nonconforming(cause: &str, span: Span, message: impl Into<String>, help: impl Into<String>) -> Finding {
    Finding { identity: Some(cause.to_owned()), ..Finding::new(Code::Nonconforming, span, message).help(help) }
}

fn escape_of(character: &str) -> String {
    strings::encoded(character).trim_matches('\'').to_owned()
}

fn describe(laxity: Laxity, span: Span, text: &str) -> Finding {
    let written = unwrapped(span.of(text));
    let (cause, message, help) = match laxity {
        Laxity::LowerCase => (
            "lower case",
            format!("{} is not in upper case", quoted(&written)),
            format!("Part 21 has keywords and enumerations in upper case only: {}", written.to_ascii_uppercase()),
        ),
        Laxity::LooseReal => (
            "loose real",
            format!("the real number {} lacks its point, or the digit before it", quoted(&written)),
            "write 1.E5 for 1E5, and 0.5 for .5".to_owned(),
        ),
        Laxity::NameZero => ("name zero", "an instance is named #0".to_owned(), "names start at #1".to_owned()),
        Laxity::LoneBackslash => (
            "lone backslash",
            "a backslash in a string begins no valid escape, and is kept as written".to_owned(),
            r"write \\ for a backslash; the escapes are \X\FC, \X2\00FC\X0\ and \X4\0001F6E9\X0\".to_owned(),
        ),
        Laxity::NotAscii => (
            "utf-8",
            format!("{} is written in UTF-8, which only edition 3 of Part 21 allows", quoted(&written)),
            format!("write {}, or declare edition 3 with the level '4;1' in FILE_DESCRIPTION", escape_of(&written)),
        ),
        Laxity::ControlCharacter => (
            "control character",
            "a string holds a control character".to_owned(),
            format!("write it as {}", escape_of(&written)),
        ),
        Laxity::TrailingBytes => (
            "trailing bytes",
            "NUL or Ctrl-Z bytes follow the end of the file".to_owned(),
            "remove all that follows END-ISO-10303-21;".to_owned(),
        ),
    };
    nonconforming(cause, span, message, help).label("the first of its kind in this file")
}

fn encoding_finding(source: &Source) -> Option<Finding> {
    let character_at = |start: usize| Span::new(start, source.text.ceil_char_boundary(start + 1));
    let wide = |name: &str| {
        let help = "Part 21 is ASCII, or UTF-8 in edition 3: save the file as UTF-8 without a byte-order mark";
        nonconforming("encoding", character_at(0), format!("the file is encoded in {name}"), help)
    };
    match source.encoding {
        Encoding::Utf16 => Some(wide("UTF-16")),
        Encoding::Utf32 => Some(wide("UTF-32")),
        Encoding::Windows1252(start) => {
            let span = character_at(start as usize);
            let character = span.of(&source.text);
            let message = "the file holds bytes that are neither ASCII nor UTF-8, and was read as Windows-1252";
            let help = format!("if this is {}, write it as {}", quoted(character), escape_of(character));
            Some(nonconforming("encoding", span, message, help))
        }
        Encoding::Utf8 | Encoding::Declared => source.had_byte_order_mark.then(|| {
            let (message, help) = ("the file begins with a byte-order mark", "save it as UTF-8 without one");
            nonconforming("byte-order mark", character_at(0), message, help)
        }),
    }
}
