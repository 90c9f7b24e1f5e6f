//! A word of a definition file.

use crate::base::text::{FileId, Span, TextError};

/// A name or a quoted text, with its place, so that a faulty definition can be pointed at.
#[derive(Debug, Clone, Default)]
pub struct Word {
    pub text: String,
    pub file: FileId,
    pub span: Span,
}

impl Word {
    pub fn error(&self, message: impl Into<String>) -> TextError {
        TextError::new(self.file, self.span, message)
    }

    /// This word names no `what`. The help offers the nearest that there is.
    pub fn unknown<'a>(&self, what: &str, known: impl IntoIterator<Item = &'a str>) -> TextError {
        let help = crate::base::suggest::nearest(&self.text, known).map(|name| format!("did you mean `{name}`?"));
        TextError { help, ..self.error(format!("there is no {what} `{}`", self.text)) }
    }

    /// As [`Self::unknown`], where the choices are few enough to list if none is near.
    pub fn unknown_among(&self, what: &str, known: &[&str]) -> TextError {
        self.unknown(what, known.iter().copied()).or_help(|| format!("write {}", crate::finding::one_of(known)))
    }
}
