//! An encoding that the user names, and a text that is read again in it.

use std::str::FromStr;

use encoding_rs::{ISO_2022_JP, UTF_16BE, UTF_16LE};
use serde::Deserialize;

use super::{Encoding, EncodingFault, Source};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::Span;

/// ISO-2022-JP has only ASCII bytes, and so passes for UTF-8. This sequence switches it to Japanese.
const TO_JAPANESE: &str = "\x1b$B";
/// Names that Windows and Python use, and the WHATWG list lacks.
const OTHER_NAMES: [(&str, &str); 7] = [
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("cp874", "windows-874"),
    ("latin-1", "latin1"),
    ("latin-2", "latin2"),
];

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct NamedEncoding(&'static encoding_rs::Encoding);

impl NamedEncoding {
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

impl FromStr for NamedEncoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let other = OTHER_NAMES.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
        let label = other.map_or(name, |(_, label)| label);
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or_else(|| {
            "there is no such encoding; write a name such as windows-1251, ISO-8859-2, Shift_JIS or GBK".to_owned()
        })
    }
}

impl TryFrom<String> for NamedEncoding {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl Source {
    /// The text read again in the encoding that is named, or in ISO-2022-JP if it shows that. Gives nothing where the
    /// text stands as it is. One that is plainly Unicode does, so that one setting serves a folder of both kinds.
    pub fn recoded(&self, named: Option<NamedEncoding>) -> Option<Result<Self, Error>> {
        if self.is_workbook() || self.had_byte_order_mark || self.encoding != Encoding::Utf8 && self.undecoded.is_none()
        {
            return None;
        }
        let bytes = self.undecoded.as_deref().unwrap_or(self.text.as_bytes());
        let is_iso_2022 = || memchr::memmem::find(bytes, TO_JAPANESE.as_bytes()).is_some() && bytes.is_ascii();
        let (decoder, encoding) = match named {
            Some(NamedEncoding(named)) if (named == UTF_16LE || named == UTF_16BE) && !bytes.contains(&0) => {
                return None;
            }
            Some(NamedEncoding(named)) => (named, Encoding::Named(named)),
            None if is_iso_2022() => (ISO_2022_JP, Encoding::Detected(ISO_2022_JP)),
            None => return None,
        };
        let (text, has_bad_bytes) = decoder.decode_without_bom_handling(bytes);
        if self.encoding == Encoding::Utf8 {
            // A few East Asian characters of two bytes can pass for UTF-8 by chance. Other bytes hardly ever do.
            let may_be_chance = !decoder.is_single_byte() && self.text.chars().all(|it| it.len_utf8() <= 2);
            if text == self.text || has_bad_bytes || !may_be_chance {
                return None;
            }
        }
        if text.len() as u64 > limits::FILE_BYTES {
            return Some(Err(limits::file_too_large().in_file(&self.path)));
        }
        let encoding_fault = has_bad_bytes.then_some(EncodingFault::BadBytes { encoding: decoder.name() });
        let member_path = self.member_path.clone();
        Some(Ok(Self { encoding, encoding_fault, member_path, ..Self::from_text(&self.path, text) }))
    }

    /// The first character that is not ASCII, or else the start of the text.
    pub fn first_foreign_character(&self) -> Span {
        let first = self.text.char_indices().find(|(_, it)| !it.is_ascii());
        first.map_or_else(Span::default, |(at, it)| Span::new(at, at + it.len_utf8()))
    }
}
