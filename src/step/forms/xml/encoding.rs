//! The finding for bytes that are not in the encoding that a document declares or implies.

use super::faults::invalid;
use crate::base::text::Span;
use crate::finding::{Code, Finding, Patch, quoted};
use crate::source::{Encoding, EncodingFault, Source};

pub fn finding(source: &Source) -> Option<Finding> {
    let text = source.text.as_str();
    let character_at = |at: usize| Span::new(at, text.ceil_char_boundary(at + 1));
    let warning = |span, message: String, help: String| Finding::new(Code::Nonconforming, span, message).help(help);
    let recoding = || Patch::safe([]).recoding();
    let guessed = |span, name: &str| {
        let message = format!("the XML is not in UTF-8 and declares no other encoding, so it was read as {name}");
        warning(span, message, "save it as UTF-8, or declare its encoding".to_owned()).patch(recoding())
    };
    match (&source.encoding_fault, source.encoding) {
        (Some(EncodingFault::BadBytes { encoding }), _) => {
            let span = character_at(text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default());
            let help = "write the character again, and save the file in the encoding that it declares";
            Some(invalid(span, format!("the file holds bytes that are no character in {encoding}"), help))
        }
        (Some(EncodingFault::Misdeclared { declared, actual }), _) => {
            let start = text.find(declared).unwrap_or_default();
            let span = Span::new(start, start + declared.len());
            let patch = Patch::safe((declared != "UTF-8").then(|| (span, "UTF-8".to_owned())));
            let patch = if source.encoding == Encoding::Utf8 { patch } else { patch.recoding() };
            Some(
                warning(
                    span,
                    format!("the XML declares {}, but its bytes are {actual}", quoted(&declared.to_uppercase())),
                    format!("declare encoding=\"{actual}\", or save the file in the encoding that it declares"),
                )
                .patch(patch),
            )
        }
        (Some(EncodingFault::Undeclared { actual }), _) => Some(
            warning(
                character_at(0),
                format!("the XML is in {actual}, but does not declare that"),
                "save it as UTF-8, or declare its encoding".to_owned(),
            )
            .patch(recoding()),
        ),
        (None, Encoding::Windows1252(at)) => Some(guessed(character_at(at as usize), "Windows-1252")),
        (None, Encoding::Detected(encoding)) => Some(guessed(source.first_foreign_character(), encoding.name())),
        (None, _) => None,
    }
}
