//! The XML layer, under the readers of domain models and Part 28, and the RDF/XML of libraries.

mod characters;
pub mod date_time;
mod doctype;
pub mod encoding;
mod entities;
mod faults;
mod markup;
mod namespaces;
mod node;
pub mod notation;
pub mod numbers;
mod parser;
mod records;
pub mod unread;
mod usual;
pub mod write;

pub use characters::is_name;
pub use entities::with_plain_line_ends;
pub use namespaces::Namespace;
pub use node::{Attribute, Element, Name, Node, Stop, Text, is_space};
pub use parser::Parser;
pub use records::{Field, Open, Piece, Records};

use crate::base::text::Span;

/// HTML is seldom well-formed XML, so it is told before it is parsed.
pub fn web_page(text: &str) -> Option<Span> {
    let rest = text.trim_start();
    let opens_with = |tag: &&str| rest.get(..tag.len()).is_some_and(|opening| opening.eq_ignore_ascii_case(tag));
    let start = text.len() - rest.len();
    ["<!DOCTYPE html", "<html", "<head>", "<body"]
        .into_iter()
        .find(opens_with)
        .map(|tag| Span::new(start, start + tag.len()))
}
