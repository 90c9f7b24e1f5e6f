//! Tells a library's syntax from its content, and reads its statements.

use oxigraph::io::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSyntaxError};
use oxigraph::model::Triple;

use crate::error::Error;
use crate::source::{Source, Span};

/// For the bundled Turtle, whose IRIs a test has checked.
pub fn read_trusted(text: &str) -> Result<Vec<Triple>, Error> {
    let quads = RdfParser::from_format(RdfFormat::Turtle).lenient().for_slice(text);
    quads.map(|quad| quad.map(Triple::from).map_err(|cause| Error::new(cause.to_string()))).collect()
}

pub fn read(source: &Source, base: &str) -> Result<Vec<Triple>, Error> {
    read_with(RdfFormat::Turtle, source, base)
}

fn read_with(format: RdfFormat, source: &Source, base: &str) -> Result<Vec<Triple>, Error> {
    let parser = RdfParser::from_format(format).with_base_iri(base).map_err(|cause| Error::new(cause.to_string()))?;
    let quads = parser.rename_blank_nodes().for_slice(&source.text);
    quads.map(|quad| quad.map(Triple::from).map_err(|cause| Error::new(cause.to_string()))).collect()
}
