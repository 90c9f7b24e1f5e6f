//! Tells the XML of a STEP domain model. Its frame is that of PLCSlib, but its content is not read.

use super::namespaces::Namespace;
use super::node::{Element, Node, Stop};
use super::parser::Parser;
use crate::error::Error;

const CONTAINERS: [(&str, &str); 2] = [("AP239DataContainer", "AP239"), ("AP242DataContainer", "AP242")];

/// Stops at a domain model: with its syntax error if it has one, and else because it cannot be checked.
pub fn refuse<'t>(parser: &Parser<'t>, root: &Element<'t>) -> Result<(), Stop> {
    let container = match root.name.local {
        // A fault on the way is left to the reader, which will come to it too.
        "Uos" => container_type(parser.clone()).unwrap_or_default(),
        name => name.to_owned(),
    };
    let Some((_, protocol)) = CONTAINERS.iter().find(|(name, _)| *name == container) else { return Ok(()) };
    let mut parser = parser.clone();
    parser.skip()?;
    if let Some(fault) = parser.finish()?.into_iter().find(|fault| fault.is_error()) {
        return Err(fault.into());
    }
    let message = format!("this is XML of the {protocol} domain model ({container}), which is not read");
    Err(Error::new(message).with_help("export the data as Part 21, Part 28 or PLCSlib XML").into())
}

/// The `xsi:type` of the first `DataContainer`, without its prefix.
fn container_type(mut parser: Parser<'_>) -> Option<String> {
    loop {
        let Node::Element(child) = parser.next().ok()?? else { continue };
        if child.name.local == "DataContainer" {
            let written = child.attribute(Namespace::XSI, "type")?;
            return written.text.trim().rsplit(':').next().map(str::to_owned);
        }
        parser.skip().ok()?;
    }
}
