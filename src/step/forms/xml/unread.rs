//! Tells the kinds of XML that are sound and are not read: a STEP domain model, whose XSD is not given, and the
//! S-Series of ASD.

use super::namespaces::Namespace;
use super::node::{Element, Node, Stop};
use super::parser::Parser;
use crate::base::error::Error;

const CONTAINERS: [(&str, &str); 2] = [("AP239DataContainer", "AP239"), ("AP242DataContainer", "AP242")];

const S_SERIES: &str = "http://www.asd-europe.org/s-series/";

/// Stops at a kind that is not read: with its syntax error if it has one, and else because it cannot be checked.
pub fn refuse<'t>(parser: &Parser<'t>, root: &Element<'t>) -> Result<(), Stop> {
    let Some(kind) = s_series(parser.namespaces.uri(root.name.namespace)).or_else(|| domain_model(parser, root)) else {
        return Ok(());
    };
    let mut parser = parser.clone();
    parser.skip()?;
    if let Some(fault) = parser.finish()?.into_iter().find(|fault| fault.is_error()) {
        return Err(fault.into());
    }
    let message = format!("this is XML of {kind}, which is not read");
    let help = if kind.contains("domain model") {
        "name the XSD of its namespace with --schema"
    } else {
        "export the data as Part 21, Part 28 or PLCSlib XML"
    };
    Err(Error::new(message).with_help(help).into())
}

/// The namespace goes on with the name of the specification, such as `s5000f`.
fn s_series(namespace: &str) -> Option<String> {
    let rest = namespace.strip_prefix(S_SERIES)?;
    let name = rest.split(|it: char| !it.is_ascii_alphanumeric()).next().filter(|name| !name.is_empty());
    Some(format!("ASD's S-Series{}", name.map(|it| format!(" ({})", it.to_ascii_uppercase())).unwrap_or_default()))
}

fn domain_model<'t>(parser: &Parser<'t>, root: &Element<'t>) -> Option<String> {
    let container = match root.name.local {
        // A fault on the way is left to the reader, which will come to it too.
        "Uos" => container_type(parser.clone())?,
        name => name.to_owned(),
    };
    let (_, protocol) = CONTAINERS.iter().find(|(name, _)| *name == container)?;
    Some(format!("the {protocol} domain model ({container})"))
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
