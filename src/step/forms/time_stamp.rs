//! Reads the time stamp in a file's header. Only rules ask for it, so the header is read again when they do.

use super::xml::{Node, Parser};
use super::{Form, part21};

const HEADERS: [&str; 3] = ["Header", "header", "iso_10303_28_header"];
const TIME_STAMPS: [&str; 2] = ["TimeStamp", "time_stamp"];

pub fn time_stamp(form: Form, text: &str) -> Option<String> {
    match form {
        Form::Part21 => part21::time_stamp(text),
        Form::PlcslibXml | Form::Ap239e3Xml | Form::DomainXml | Form::Part28 => in_xml(&mut Parser::open(text).ok()?.0),
        _ => None,
    }
}

/// Looks among the children of the open element, and those of a `uos` in it.
fn in_xml(parser: &mut Parser<'_>) -> Option<String> {
    while let Some(node) = parser.next_significant().ok()? {
        let Node::Element(element) = node else { continue };
        if HEADERS.contains(&element.name.local) {
            if let found @ Some(_) = in_header(parser)? {
                return found;
            }
        } else if element.name.local != "uos" {
            parser.skip().ok()?;
        }
    }
    None
}

/// The outer nothing is for XML that cannot be read.
fn in_header(parser: &mut Parser<'_>) -> Option<Option<String>> {
    while let Some(node) = parser.next_significant().ok()? {
        let Node::Element(element) = node else { continue };
        if !TIME_STAMPS.contains(&element.name.local) {
            parser.skip().ok()?;
        } else if let Some(Node::Text(text)) = parser.next_significant().ok()? {
            return Some(Some(text.text.into_owned()));
        }
    }
    Some(None)
}
