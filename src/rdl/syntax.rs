//! Tells a library's syntax from its content, and reads its statements.

use oxigraph::io::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSyntaxError};
use oxigraph::model::Triple;

use super::refusal::not_read;
use super::{iso12006, rdf_xml};
use crate::error::Error;
use crate::limits;
use crate::read::xml::{self, with_plain_line_ends};
use crate::source::Source;
use crate::text::Span;

/// For the bundled Turtle, whose IRIs a test has checked.
pub fn read_trusted(text: &str) -> Result<Vec<Triple>, Error> {
    let quads = RdfParser::from_format(RdfFormat::Turtle).lenient().for_slice(text);
    quads.map(|quad| quad.map(Triple::from).map_err(|cause| Error::new(cause.to_string()))).collect()
}

pub fn read(source: &Source, base: &str) -> Result<Vec<Triple>, Error> {
    let text = source.text.trim_start();
    let is_remark = |line: &&str| line.is_empty() || line.starts_with('#');
    let first_line = text.split(['\n', '\r']).map(str::trim).find(|line| !is_remark(line)).unwrap_or_default();
    let opens_with = |words: &[&str]| words.iter().any(|word| first_line.starts_with(word));
    match () {
        () if xml::web_page(text).is_some() => Err(not_read("a web page (HTML)")),
        () if is_xml(text) => rdf_xml::read(source, base),
        () if opens_with(&["ISO-10303-21", "/*"]) => iso12006::read(source),
        () if opens_with(&["Prefix(", "Ontology("]) => Err(not_read("in the OWL functional syntax")),
        () if opens_with(&["Prefix:", "Ontology:"]) => Err(not_read("in the OWL Manchester syntax")),
        () if opens_with(&["format-version:"]) => Err(not_read("in the OBO format")),
        () if is_json(text) => {
            check_json_nesting(text)?;
            read_with(RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() }, "JSON-LD", source, base)
        }
        // N-Triples is a part of Turtle.
        () => read_with(RdfFormat::Turtle, "Turtle or N-Triples", source, base),
    }
}

/// Turtle may open with `<` too, but an IRI holds no space, and a root element needs one to declare its namespace.
fn is_xml(text: &str) -> bool {
    let tag = text.strip_prefix('<').and_then(|rest| rest.split('>').next());
    tag.is_some_and(|tag| tag.starts_with(['?', '!']) || tag.contains("xmlns") && tag.contains(xml::is_space))
}

/// Turtle may open with `[` too.
fn is_json(text: &str) -> bool {
    text.strip_prefix('[').map_or(text, str::trim_start).starts_with('{')
}

fn check_json_nesting(text: &str) -> Result<(), Error> {
    let (mut depth, mut is_in_string, mut bytes) = (0usize, false, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => is_in_string = !is_in_string,
            b'[' | b'{' if !is_in_string => depth += 1,
            b']' | b'}' if !is_in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(limits::nested_too_deeply());
        }
    }
    Ok(())
}

fn read_with(format: RdfFormat, name: &str, source: &Source, base: &str) -> Result<Vec<Triple>, Error> {
    // A text that spans lines must not make the fingerprint depend on the line ends that the file was saved with.
    let text = with_plain_line_ends(&source.text);
    let placed = |cause: RdfSyntaxError| {
        let reason = cause.to_string();
        let reason =
            reason.strip_prefix("Parser error").and_then(|rest| rest.split_once(": ")).map_or(&*reason, |it| it.1);
        let mut error = Error::new(format!("the library cannot be read as {name}: {reason}"));
        if reason.contains("remote context") || reason.contains("LoadDocumentCallback") {
            error = Error::new("the library's @context is another document, and those are never fetched")
                .with_help("write the context into the file");
        }
        match cause.location() {
            Some(at) => error.at(&source.path, &text, Span::new(at.start.offset as usize, at.end.offset as usize)),
            None => error,
        }
    };
    let parser = RdfParser::from_format(format).with_base_iri(base).map_err(|cause| Error::new(cause.to_string()))?;
    parser.for_slice(&*text).map(|quad| quad.map(Triple::from).map_err(placed)).collect()
}
