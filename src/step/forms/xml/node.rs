//! What the XML parser yields: elements and text that know their place, or the reason why it stopped.

use std::borrow::Cow;

use super::namespaces::Namespace;
use crate::base::error::Error;
use crate::base::text::Span;
use crate::finding::{Code, Finding};

/// Why reading ends early.
pub enum Stop {
    /// The text is not the XML that was expected. Nothing read so far can be trusted.
    Invalid(Box<Finding>),
    /// The text may be sound, but is past a limit.
    Limit(Error),
}

impl Stop {
    pub fn invalid(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Finding::new(Code::InvalidSyntax, span, message).help(help).into()
    }
}

impl From<Finding> for Stop {
    fn from(finding: Finding) -> Self {
        Self::Invalid(Box::new(finding))
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Limit(error)
    }
}

pub enum Node<'t> {
    Element(Element<'t>),
    Text(Text<'t>),
}

/// A start tag.
pub struct Element<'t> {
    pub name: Name<'t>,
    pub span: Span,
    pub attributes: Vec<Attribute<'t>>,
}

pub struct Attribute<'t> {
    pub name: Name<'t>,
    pub value: Text<'t>,
}

#[derive(Clone, Copy)]
pub struct Name<'t> {
    pub local: &'t str,
    pub namespace: Namespace,
    /// With the prefix.
    pub span: Span,
}

/// Decoded text. Where it is borrowed, it stands in the source as it is, from the start of its span.
#[derive(Clone)]
pub struct Text<'t> {
    pub text: Cow<'t, str>,
    pub span: Span,
}

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

impl<'t> Element<'t> {
    pub fn start(&self) -> usize {
        self.span.start as usize
    }

    pub fn attribute(&self, namespace: Namespace, local: &str) -> Option<&Text<'t>> {
        let is_wanted =
            |attribute: &&Attribute<'_>| attribute.name.namespace == namespace && attribute.name.local == local;
        self.attributes.iter().find(is_wanted).map(|attribute| &attribute.value)
    }

    /// The text of an element that has none: between its tags, or else placed on its one tag.
    pub fn empty_text(&self, source: &str) -> Text<'t> {
        let is_closed_next = source.get(self.span.end as usize..).is_some_and(|rest| rest.starts_with("</"));
        let at = if is_closed_next && !self.span.of(source).ends_with("/>") { self.span.end } else { self.span.start };
        Text { text: "".into(), span: Span { start: at, end: self.span.end } }
    }

    pub fn is_nil(&self) -> bool {
        self.attribute(Namespace::XSI, "nil").is_some_and(|nil| matches!(nil.text.trim(), "true" | "1"))
    }
}

impl Name<'_> {
    /// Without the prefix.
    pub fn local_span(&self) -> Span {
        Span::new(self.span.end as usize - self.local.len(), self.span.end as usize)
    }
}

impl<'t> Text<'t> {
    pub fn start(&self) -> usize {
        self.span.start as usize
    }

    pub fn is_blank(&self) -> bool {
        self.text.bytes().all(|byte| is_space(byte.into()))
    }

    /// Without the space around it.
    #[inline]
    pub fn trimmed(&self, source: &str) -> Self {
        if let Cow::Borrowed(text) = self.text
            && let [b'!'..=u8::MAX, .., b'!'..=u8::MAX] = text.as_bytes()
            && text.len() == (self.span.end - self.span.start) as usize
        {
            return Self { text: Cow::Borrowed(text), span: self.span };
        }
        let written = self.span.of(source).trim_start_matches(is_space);
        let start = self.span.end as usize - written.len();
        let text = match &self.text {
            Cow::Borrowed(text) => Cow::Borrowed(text.trim_matches(is_space)),
            Cow::Owned(text) => Cow::Owned(text.trim_matches(is_space).to_owned()),
        };
        Self { text, span: Span::new(start, start + written.trim_end_matches(is_space).len()) }
    }
}
