//! Reads RDF/XML. oxigraph's parser refuses much of what editors save, so it is given the text in its plainest form.

use std::cell::Cell;
use std::io::{self, Read};

use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::Triple;
use quick_xml::escape::escape;

use super::refusal::{not_read, refusal};
use crate::error::Error;
use crate::finding::quoted;
use crate::read::xml::{Element, Namespace, Node, Parser, Stop};
use crate::source::Source;
use crate::text::Span;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

pub fn read(source: &Source, base: &str) -> Result<Vec<Triple>, Error> {
    let plain = Plain::of(&source.text).map_err(|stop| match stop {
        Stop::Invalid(finding) => refusal(source, *finding),
        Stop::Limit(error) => error,
    })?;
    let parser =
        RdfParser::from_format(RdfFormat::RdfXml).with_base_iri(base).map_err(|cause| Error::new(cause.to_string()))?;
    let delivered = Cell::new(0);
    let placed = |cause| {
        let span = plain.tags.get(delivered.get().max(1) - 1).map_or(Span::default(), |(_, written)| *written);
        Error::new(format!("the library cannot be read as RDF/XML: {cause}")).at(&source.path, &source.text, span)
    };
    let feed = Feed { plain: &plain, position: 0, delivered: &delivered };
    parser.for_reader(feed).map(|quad| quad.map(Triple::from).map_err(placed)).collect()
}

/// The document in UTF-8, with no DTD, entities, CDATA or comments.
#[derive(Default)]
struct Plain {
    text: String,
    /// For each tag, where it ends in the plain text, and the text of the source to blame for a fault there.
    tags: Vec<(usize, Span)>,
}

impl Plain {
    fn of(source: &str) -> Result<Self, Stop> {
        let (mut parser, root) = Parser::open(source)?;
        check_root(&parser, &root)?;
        let mut plain = Self::default();
        plain.element(&mut parser, &root)?;
        parser.finish()?;
        Ok(plain)
    }

    fn element(&mut self, parser: &mut Parser<'_>, element: &Element<'_>) -> Result<(), Stop> {
        let name = element.name.span.of(parser.source);
        self.text.extend(["<", name]);
        for attribute in &element.attributes {
            // XML allows an empty language, and oxigraph does not.
            if attribute.name.namespace != Namespace::XML || !attribute.value.text.is_empty() {
                self.text.extend([
                    " ",
                    attribute.name.span.of(parser.source),
                    "=\"",
                    &escape(&*attribute.value.text),
                    "\"",
                ]);
            }
        }
        self.text.push('>');
        self.tags.push((self.text.len(), element.span));
        while let Some(node) = parser.next()? {
            match node {
                Node::Element(child) => self.element(parser, &child)?,
                Node::Text(text) => self.text.push_str(&escape(text.text)),
            }
        }
        self.text.extend(["</", name, ">"]);
        self.tags.push((self.text.len(), element.span));
        Ok(())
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
