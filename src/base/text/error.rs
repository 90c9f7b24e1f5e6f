//! An error at a place in a text, before that place has a path and a line.

use super::span::{FileId, Span};

/// What is wrong with a text that sets the checker up, such as a schema or a rule pack.
#[derive(Debug, Clone)]
pub struct TextError {
    pub file: FileId,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl TextError {
    pub fn new(file: FileId, span: Span, message: impl Into<String>) -> Self {
        Self { file, span, message: message.into(), help: None }
    }

    /// For a parser that sees one text at a time.
    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Self::new(FileId::CURRENT, span, message)
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Keeps a help that it has already.
    pub fn or_help(self, help: impl FnOnce() -> String) -> Self {
        Self { help: self.help.or_else(|| Some(help())), ..self }
    }
}
