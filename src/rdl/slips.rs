//! Mends the slips in a library's statements that do not touch its classes: a language tag, or an IRI in an annotation.

use oxigraph::model::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::iri;
use crate::base::text::{Span, TextError};
use crate::finding::quoted;

/// What people type in a link, and an IRI cannot hold.
const NOT_IN_IRI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// What a file says, and the slips that were mended in it.
#[derive(Default)]
pub struct Statements {
    pub triples: Vec<Triple>,
    pub slips: Vec<TextError>,
}

impl From<Vec<Triple>> for Statements {
    fn from(triples: Vec<Triple>) -> Self {
        Self { triples, slips: Vec::new() }
    }
}

impl Statements {
    /// Adds a statement whose terms the parser has not checked. `place` finds a term's text in the file. A faulty IRI
    /// of a class is refused, since data may mean another name than any that it could be mended to.
    pub fn add(&mut self, mut triple: Triple, place: impl Fn(&str) -> Span) -> Result<(), TextError> {
        if let Term::Literal(literal) = &triple.object
            && let Some(mended) = self.mended_literal(literal, &place)
        {
            triple.object = mended.into();
        }
        let names_classes = [iri::SUBCLASS_OF, iri::EQUIVALENT_CLASS, iri::SAME_AS]
            .contains(&triple.predicate.as_ref())
            || triple.predicate == iri::TYPE
                && matches!(&triple.object, Term::NamedNode(it) if iri::declares_class(it.as_ref()));
        let subject = if let NamedOrBlankNode::NamedNode(node) = &mut triple.subject { Some(node) } else { None };
        let object = if let Term::NamedNode(node) = &mut triple.object { Some(node) } else { None };
        for node in [subject, Some(&mut triple.predicate), object].into_iter().flatten() {
            let Err(cause) = NamedNode::new(node.as_str()) else { continue };
            let (span, fault) = (place(node.as_str()), format!("{} is no IRI", quoted(node.as_str())));
            if names_classes {
                return Err(TextError::at(span, format!("the library cannot be read: the class {fault}: {cause}")));
            }
            let Ok(mended) = NamedNode::new(utf8_percent_encode(node.as_str().trim(), NOT_IN_IRI).to_string()) else {
                self.slips.push(TextError::at(span, format!("{fault}, so what is said with it is left out")));
                return Ok(());
            };
            self.slips.push(TextError::at(span, format!("{fault}, and is read as {}", quoted(mended.as_str()))));
            *node = mended;
        }
        self.triples.push(triple);
        Ok(())
    }

    fn mended_literal(&mut self, literal: &Literal, place: impl Fn(&str) -> Span) -> Option<Literal> {
        let (text, plain) = (literal.value(), || Literal::new_simple_literal(literal.value()));
        let (written, kind, mended) = match literal.language() {
            // XML's way to say that a text does not have the language of the element around it.
            Some("") => return Some(plain()),
            Some(tag) if Literal::new_language_tagged_literal("", tag).is_ok() => return None,
            Some(tag) => {
                (tag, "language tag", Literal::new_language_tagged_literal(text, tag.trim().replace('_', "-")).ok())
            }
            None if NamedNode::new(literal.datatype().as_str()).is_ok() => return None,
            None => (literal.datatype().as_str(), "IRI", None),
        };
        let outcome = mended
            .as_ref()
            .and_then(Literal::language)
            .map_or("left out".to_owned(), |tag| format!("read as {}", quoted(tag)));
        self.slips.push(TextError::at(place(written), format!("{} is no {kind}, and is {outcome}", quoted(written))));
        Some(mended.unwrap_or_else(plain))
    }
}
