//! Reads RDF/XML. oxigraph's parser refuses much of what editors save, so it is given the text in its plainest form.

use std::cell::Cell;
use std::io::{self, Read};

use foldhash::HashSet;
use oxigraph::io::{RdfFormat, RdfParser};
use quick_xml::escape::escape;

use super::refusal::{not_read, refusal};
use super::slips::Statements;
use crate::base::error::Error;
use crate::base::hex::hex;
use crate::base::text::{Span, TextError};
use crate::finding::quoted;
use crate::source::Source;
use crate::step::forms::xml::{Attribute, Element, Namespace, Node, Parser, Stop, is_name};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

pub fn read(source: &Source, base: &str) -> Result<Statements, Error> {
    let mut plain = Plain::of(&source.text).map_err(|stop| match stop {
        Stop::Invalid(finding) => refusal(source, *finding),
        Stop::Limit(error) => error,
    })?;
    let mut statements = Statements { triples: Vec::new(), slips: std::mem::take(&mut plain.slips) };
    let parser =
        RdfParser::from_format(RdfFormat::RdfXml).with_base_iri(base).map_err(|cause| Error::new(cause.to_string()))?;
    let delivered = Cell::new(0);
    let place = || plain.tags.get(delivered.get().max(1) - 1).map_or(Span::default(), |(_, written)| *written);
    for quad in parser.lenient().for_reader(Feed { plain: &plain, position: 0, delivered: &delivered }) {
        quad.map_err(|cause| TextError::at(place(), format!("the library cannot be read as RDF/XML: {cause}")))
            .and_then(|quad| statements.add(quad.into(), |_| place()))
            .map_err(|cause| Error::of_text(cause, &source.path, &source.text))?;
    }
    Ok(statements)
}

/// The document in UTF-8, with no DTD, entities, CDATA or comments, and with names that oxigraph takes for its nodes.
#[derive(Default)]
struct Plain {
    text: String,
    /// For each tag, where it ends in the plain text, and the text of the source to blame for a fault there.
    tags: Vec<(usize, Span)>,
    /// Each `rdf:ID`, with the `xml:base` that it is under.
    ids: HashSet<(String, String)>,
    slips: Vec<TextError>,
}

impl Plain {
    fn of(source: &str) -> Result<Self, Stop> {
        let (mut parser, root) = Parser::open(source)?;
        check_root(&parser, &root)?;
        let mut plain = Self::default();
        plain.element(&mut parser, &root, "")?;
        parser.finish()?;
        Ok(plain)
    }

    fn element(&mut self, parser: &mut Parser<'_>, element: &Element<'_>, outer_base: &str) -> Result<(), Stop> {
        let name = element.name.span.of(parser.source);
        let base = element.attribute(Namespace::XML, "base").map_or(outer_base, |base| &base.text);
        self.text.extend(["<", name]);
        for attribute in &element.attributes {
            let written = (attribute.name.span.of(parser.source), &*attribute.value.text);
            let is_rdf = parser.namespaces.uri(attribute.name.namespace) == RDF;
            let mended = if is_rdf { self.node_name(attribute, written.0, base) } else { None };
            let (name, value) = mended.as_ref().map_or(written, |(name, value)| (name, value));
            // An empty base leaves the base as it is, and oxigraph would take it for the whole.
            if (attribute.name.namespace, attribute.name.local, value) != (Namespace::XML, "base", "") {
                self.text.extend([" ", name, "=\"", &escape(value), "\""]);
            }
        }
        self.text.push('>');
        self.tags.push((self.text.len(), element.span));
        while let Some(node) = parser.next()? {
            match node {
                Node::Element(child) => self.element(parser, &child, base)?,
                Node::Text(text) => self.text.push_str(&escape(text.text)),
            }
        }
        self.text.extend(["</", name, ">"]);
        self.tags.push((self.text.len(), element.span));
        Ok(())
    }

    /// The attribute to write in place of an `rdf:ID` or an `rdf:nodeID` whose value is no XML name.
    fn node_name(&mut self, attribute: &Attribute<'_>, written: &str, base: &str) -> Option<(String, String)> {
        let (local, value) = (attribute.name.local, &*attribute.value.text);
        let mut note = |fault: &str| {
            self.slips.push(TextError::at(attribute.value.span, format!("the rdf:{local} {} {fault}", quoted(value))))
        };
        if local == "ID" && !self.ids.insert((base.to_owned(), value.to_owned())) {
            note("is used twice, and stands for one thing");
        }
        if !matches!(local, "ID" | "nodeID") || is_name(value) && !value.contains(':') {
            return None;
        }
        note("is no XML name, and is read all the same");
        Some(match local {
            "ID" => (written.replace(":ID", ":about"), format!("#{value}")),
            _ => (written.to_owned(), format!("_{}", hex(value.as_bytes()))),
        })
    }
}

/// The root may be any resource, so other XML would pass for RDF that says nothing.
fn check_root(parser: &Parser<'_>, root: &Element<'_>) -> Result<(), Error> {
    let uri = |namespace| parser.namespaces.uri(namespace);
    let names_itself = root.attributes.iter().any(|attribute| uri(attribute.name.namespace) == RDF);
    match (uri(root.name.namespace), root.name.local) {
        (RDF, _) => Ok(()),
        _ if names_itself => Ok(()),
        (_, "Ontology") => Err(not_read("in OWL/XML")),
        (_, other) => Err(not_read(&format!("XML whose root is {}, not rdf:RDF", quoted(other)))),
    }
}

/// Hands oxigraph one tag at a time, since it does not say where an RDF/XML fault is.
struct Feed<'a> {
    plain: &'a Plain,
    position: usize,
    /// The number of tags begun.
    delivered: &'a Cell<usize>,
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let end_of = |count: usize| self.plain.tags.get(count.checked_sub(1)?).map(|(end, _)| *end);
        if end_of(self.delivered.get()).is_none_or(|end| end == self.position) && self.position < self.plain.text.len()
        {
            self.delivered.set(self.delivered.get() + 1);
        }
        let mut piece =
            &self.plain.text.as_bytes()[self.position..end_of(self.delivered.get()).unwrap_or(self.position)];
        let length = piece.read(buffer)?;
        self.position += length;
        Ok(length)
    }
}
