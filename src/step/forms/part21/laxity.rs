//! Forms that the standard forbids but whose meaning is plain. Each is reported once for a file, and its repair
//! mends every place.

use super::cursor::unwrapped;
use super::strings;
use super::write::proper_real;
use crate::base::text::Span;
use crate::finding::{Code, Finding, Patch, quoted};
use crate::source::{Encoding, EncodingFault, Source};
use crate::step::dataset::TextEdit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Laxity {
    LowerCase,
    LowerCaseDigits,
    /// The span is that of a part of a complex instance, and this one that of the part which belongs there.
    PartOutOfOrder(Span),
    LooseReal,
    NameZero,
    LoneBackslash,
    NotAscii,
    ControlCharacter,
    TrailingBytes,
}

impl Laxity {
    fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

/// The cause of the finding on `#0`, whose repair needs the references too.
pub const NAME_ZERO: &str = "name zero";

/// Every occurrence, in the order of the text.
#[derive(Default)]
pub struct Laxities(Vec<Occurrence>);

struct Occurrence {
    laxity: Laxity,
    span: Span,
    /// For a backslash, its string needs new escapes too.
    is_beside_escape: bool,
}

impl Laxities {
    #[cold]
    pub fn note(&mut self, laxity: Laxity, span: Span) {
        self.0.push(Occurrence { laxity, span, is_beside_escape: false });
    }

    pub fn note_string(&mut self, decoded: &strings::Decoded) {
        let is_beside_escape = !decoded.not_ascii.is_empty() || !decoded.controls.is_empty();
        let kinds = [
            (Laxity::LoneBackslash, &decoded.lone_backslashes),
            (Laxity::NotAscii, &decoded.not_ascii),
            (Laxity::ControlCharacter, &decoded.controls),
            (Laxity::LowerCaseDigits, &decoded.lower_case_escapes),
        ];
        for (laxity, spans) in kinds {
            self.0.extend(spans.iter().map(|span| Occurrence { laxity, span: *span, is_beside_escape }));
        }
    }

    /// Forgets what was noted in text that turned out to be misread.
    pub fn forget_from(&mut self, start: usize) {
        while self.0.pop_if(|last| last.span.start as usize >= start).is_some() {}
    }

    pub fn append(&mut self, mut later: Self) {
        self.0.append(&mut later.0);
    }

    pub fn into_findings(self, source: &Source, allows_utf8: bool) -> Vec<Finding> {
        let mut firsts: Vec<&Occurrence> = Vec::new();
        for occurrence in &self.0 {
            if firsts.iter().all(|first| !first.laxity.is_like(occurrence.laxity)) {
                firsts.push(occurrence);
            }
        }
        // An encoding other than UTF-8 is the one cause of its file's foreign characters.
        firsts.retain(|first| first.laxity != Laxity::NotAscii || (!allows_utf8 && source.encoding == Encoding::Utf8));
        let text = source.text.as_str();
        let reported = firsts.iter().map(|first| {
            let patch = (first.laxity != Laxity::NameZero).then(|| Patch::safe(self.edits(first.laxity, text)));
            describe(first.laxity, first.span, text).patch(patch)
        });
        let is_intact = !matches!(source.encoding_fault, Some(EncodingFault::BadBytes { .. }));
        let of_encoding = encoding_finding(source)
            .map(|finding| finding.patch(is_intact.then(|| self.recoding(source, allows_utf8))));
        of_encoding.into_iter().chain(reported).collect()
    }

    /// A new escape could complete one that a lone backslash begins, as in `C:\Nürnberg`, so that is doubled with it.
    fn edits(&self, laxity: Laxity, text: &str) -> impl Iterator<Item = TextEdit> {
        let writes_escapes = matches!(laxity, Laxity::NotAscii | Laxity::ControlCharacter);
        let is_mended = move |it: &&Occurrence| {
            it.laxity.is_like(laxity) || writes_escapes && it.laxity == Laxity::LoneBackslash && it.is_beside_escape
        };
        self.0.iter().filter(is_mended).map(|it| {
            let written = if let Laxity::PartOutOfOrder(due) = it.laxity { due } else { it.span };
            (it.span, conforming(it.laxity, written.of(text)))
        })
    }

    fn recoding(&self, source: &Source, allows_utf8: bool) -> Patch {
        let is_excused = allows_utf8 || source.encoding == Encoding::Utf8;
        let escapes = self.edits(Laxity::NotAscii, &source.text).filter(|_| !is_excused);
        let patch = Patch::safe(escapes);
        let foreign_bytes = |text: &str| text.bytes().filter(|byte| !byte.is_ascii()).count();
        let escaped: usize = patch.replacements.iter().map(|it| foreign_bytes(it.span.of(&source.text))).sum();
        let is_narrow = source.encoding.is_guess() && !source.had_byte_order_mark;
        if is_narrow && escaped == foreign_bytes(&source.text) { patch } else { patch.recoding() }
    }
}

fn conforming(laxity: Laxity, written: &str) -> String {
    match laxity {
        Laxity::LowerCase | Laxity::LowerCaseDigits => written.to_ascii_uppercase(),
        Laxity::PartOutOfOrder(_) => written.to_owned(),
        Laxity::LooseReal => proper_real(&unwrapped(written)),
        Laxity::LoneBackslash | Laxity::NotAscii | Laxity::ControlCharacter => {
            strings::encoded(written).trim_matches('\'').to_owned()
        }
        Laxity::NameZero | Laxity::TrailingBytes => String::new(),
    }
}

pub fn nonconforming(cause: &str, span: Span, message: impl Into<String>, help: impl Into<String>) -> Finding {
    Finding { identity: Some(cause.to_owned()), ..Finding::new(Code::Nonconforming, span, message).help(help) }
}

fn describe(laxity: Laxity, span: Span, text: &str) -> Finding {
    let written = unwrapped(span.of(text));
    let proper = conforming(laxity, &written);
    let (cause, message, help) = match laxity {
        Laxity::LowerCase => (
            "lower case",
            format!("{} is not in upper case", quoted(&written)),
            format!("write {proper}: Part 21 has keywords and enumerations in upper case only"),
        ),
        Laxity::LowerCaseDigits => (
            "lower-case digits",
            "hexadecimal digits are in lower case".to_owned(),
            format!("write {proper}: Part 21 has the digits A to F in upper case only"),
        ),
        Laxity::PartOutOfOrder(due) => (
            "order of parts",
            "the parts of a complex instance are not in alphabetical order".to_owned(),
            format!("put {} here", unwrapped(due.of(text)).split('(').next().unwrap_or_default().trim()),
        ),
        Laxity::LooseReal => (
            "loose real",
            format!("the real number {} lacks its point, or the digit before it", quoted(&written)),
            format!("write {proper}"),
        ),
        Laxity::NameZero => (
            NAME_ZERO,
            "an instance is named #0".to_owned(),
            "names start at #1: give it a free one, here and where it is referred to".to_owned(),
        ),
        Laxity::LoneBackslash => (
            "lone backslash",
            "a backslash in a string begins no valid escape, and is kept as written".to_owned(),
            r"write \\ for a backslash; the escapes are \X\FC, \X2\00FC\X0\ and \X4\0001F6E9\X0\".to_owned(),
        ),
        Laxity::NotAscii => (
            "utf-8",
            format!("{} is written in UTF-8, which only edition 3 of Part 21 allows", quoted(&written)),
            format!("write {proper}, or declare edition 3 with the level '4;1' in FILE_DESCRIPTION"),
        ),
        Laxity::ControlCharacter => {
            ("control character", "a string holds a control character".to_owned(), format!("write it as {proper}"))
        }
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
        let help = "save the file as UTF-8 without a byte-order mark: Part 21 is ASCII, or UTF-8 in edition 3";
        nonconforming("encoding", character_at(0), format!("the file is encoded in {name}"), help)
    };
    let guessed = |span: Span, name: &str| {
        let character = span.of(&source.text);
        let message = format!("the file holds bytes that are neither ASCII nor UTF-8, and was read as {name}");
        let help = format!("if this is {}, write it as {}", quoted(character), conforming(Laxity::NotAscii, character));
        nonconforming("encoding", span, message, help)
    };
    match source.encoding {
        Encoding::Utf16 => Some(wide("UTF-16")),
        Encoding::Utf32 => Some(wide("UTF-32")),
        Encoding::Windows1252(start) => Some(guessed(character_at(start as usize), "Windows-1252")),
        Encoding::Detected(encoding) | Encoding::Named(encoding) => {
            Some(guessed(source.first_foreign_character(), encoding.name()))
        }
        Encoding::Utf8 | Encoding::Declared => source.had_byte_order_mark.then(|| {
            let (message, help) = ("the file begins with a byte-order mark", "save it as UTF-8 without one");
            nonconforming("byte-order mark", character_at(0), message, help)
        }),
    }
}
