//! A library's fingerprint: the SHA-256 of its canonical N-Quads (RDFC-1.0), whatever its syntax and order.

use std::collections::HashSet;
use std::fmt::Write;

use oxigraph::model::{TermRef, Triple};
use sha2::{Digest, Sha256};
use sophia::api::quad::Spog;
use sophia::api::term::{BnodeId, IriRef, LanguageTag, SimpleTerm};
use sophia::c14n::rdfc10;

pub fn of(triples: &[Triple]) -> String {
    let dataset: HashSet<Spog<SimpleTerm<'_>>, foldhash::fast::RandomState> =
        triples.iter().map(|triple| (to_sophia(triple), None)).collect();
    let mut canonical = Vec::new();
    let _ = rdfc10::normalize(&dataset, &mut canonical);
    Sha256::digest(&canonical).iter().fold("sha256:".to_owned(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

pub fn to_sophia(triple: &Triple) -> [SimpleTerm<'_>; 3] {
    [triple.subject.as_ref().into(), triple.predicate.as_ref().into(), triple.object.as_ref()].map(term)
}

fn term(term: TermRef<'_>) -> SimpleTerm<'_> {
    match term {
        TermRef::NamedNode(node) => SimpleTerm::Iri(IriRef::new_unchecked(node.as_str().into())),
        TermRef::BlankNode(node) => SimpleTerm::BlankNode(BnodeId::new_unchecked(node.as_str().into())),
        TermRef::Literal(literal) => match literal.language() {
            Some(tag) => {
                SimpleTerm::LiteralLanguage(literal.value().into(), LanguageTag::new_unchecked(tag.into()), None)
            }
            None => SimpleTerm::LiteralDatatype(
                literal.value().into(),
                IriRef::new_unchecked(literal.datatype().as_str().into()),
            ),
        },
    }
}
