//! What a form of text must know for a finding: where a value ends, and how a repair is written.

use super::word::Scalar;
use crate::base::text::Span;

/// The text to replace, and what to write there.
pub type TextEdit = (Span, String);

/// What a reader knows about its form of text. Of a value only the start is known, and these find the rest for a finding.
#[derive(Clone, Copy)]
pub struct Notation {
    /// The end of the value that starts at an offset.
    pub value_end: fn(&str, usize) -> usize,
    /// The head of the record that starts at an offset: `#7=PERSON`, or a start tag.
    pub record_head: fn(&str, usize) -> Span,
    /// The entity's name in that record.
    pub entity_name: fn(&str, usize) -> Span,
    /// The name of that record: `#7`, or its `uid`.
    pub instance_name: fn(&str, usize) -> Option<String>,
    /// The edit that makes the simple value at a span read as a new text.
    pub rewrite: fn(&str, Span, &str) -> TextEdit,
    /// An entity's name, as it is typed.
    pub keyword: fn(&str) -> String,
    /// A simple value, as it is typed.
    pub literal: fn(Scalar, &str) -> String,
    /// Whether an attribute that a subtype redeclares is still written as its supertype declares it.
    pub ignores_redeclarations: bool,
    /// `None` for a form whose text does not hold its instances.
    pub writer: Option<&'static InstanceWriter>,
}

/// Writes what a text lacks. Each function takes the text, and then the start of a record in it.
pub struct InstanceWriter {
    /// A new instance is named by this and a number.
    pub name_prefix: &'static str,
    /// New instances for a person to paste, in the manner of that record.
    pub lines: fn(&str, usize, &[NewInstance]) -> Option<Vec<String>>,
    /// The edit that adds new instances beside that record.
    pub insert: fn(&str, usize, &[NewInstance]) -> Option<TextEdit>,
    /// The whole of that record.
    pub extent: fn(&str, usize) -> Option<Span>,
    /// The edit that gives that record's attribute, of this span and name, a value of another kind.
    pub set: fn(&str, usize, Span, &str, &NewValue) -> Option<TextEdit>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NewInstance {
    pub name: String,
    pub entity: String,
    /// Every attribute by its name, in the schema's order.
    pub values: Vec<(String, NewValue)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NewValue {
    Unset,
    Derived,
    Simple(Scalar, String),
    /// A real, inside the name of a type.
    Typed(String, String),
    Reference(InstanceRef),
    List(Vec<NewValue>),
}

/// An instance that is in the text already, or is new too.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InstanceRef {
    pub name: String,
    pub entity: String,
    /// Where it starts, if it is in the text.
    pub start: Option<usize>,
}

impl NewInstance {
    pub fn reference(&self) -> InstanceRef {
        InstanceRef { name: self.name.clone(), entity: self.entity.clone(), start: None }
    }
}
