//! A library's fingerprint: the SHA-256 of its canonical N-Quads (RDFC-1.0), whatever its syntax and order.

use std::collections::HashSet;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use oxigraph::model::{TermRef, Triple};
use sha2::{Digest, Sha256};
use sophia::api::quad::Spog;
use sophia::api::term::{BnodeId, IriRef, LanguageTag, SimpleTerm, Term};
use sophia::c14n::{hash, rdfc10};

use crate::base::hex::hex;

/// RDFC-1.0 takes exponential time on blank nodes that look alike. OWL's restrictions and lists stay within these.
const DEEPEST_LIKENESS: f32 = 128.0;
const WIDEST_LIKENESS: usize = 4;

pub fn of(triples: &[Triple]) -> String {
    let dataset: HashSet<Spog<SimpleTerm<'_>>, RandomState> =
        triples.iter().map(|triple| (to_sophia(triple), None)).collect();
    let (scheme, text) =
        canonical(&dataset).map_or_else(|| ("sha256-outline:", outline(triples)), |text| ("sha256:", text));
    format!("{scheme}{}", hex(&Sha256::digest(&text)))
}

fn canonical(dataset: &HashSet<Spog<SimpleTerm<'_>>, RandomState>) -> Option<Vec<u8>> {
    let mut blank_nodes: HashMap<_, usize> = HashMap::default();
    for ([subject, _, object], _) in dataset {
        blank_nodes.extend(subject.bnode_id().filter(|node| !blank_nodes.contains_key(node)).map(|node| (node, 0)));
        if let Some(node) = object.bnode_id() {
            *blank_nodes.entry(node).or_default() += usize::from(subject.is_blank_node());
        }
    }
    // A class expression has one holder, and may have an annotation besides.
    if blank_nodes.values().any(|holders| *holders > 2) {
        return None;
    }
    let depth_factor = (DEEPEST_LIKENESS / blank_nodes.len() as f32).min(1.0);
    let mut text = Vec::new();
    rdfc10::normalize_with::<hash::Sha256, _, _>(dataset, &mut text, depth_factor, WIDEST_LIKENESS).ok()?;
    Some(text)
}

/// The statements in order, with all blank nodes alike. It is as independent of syntax, but tells less apart.
fn outline(triples: &[Triple]) -> Vec<u8> {
    let shown = |term: TermRef<'_>| if term.is_blank_node() { "[]".to_owned() } else { term.to_string() };
    let line = |triple: &Triple| {
        format!("{} {} {} .\n", shown(triple.subject.as_ref().into()), triple.predicate, shown(triple.object.as_ref()))
    };
    let mut lines: Vec<String> = triples.iter().collect::<HashSet<_>>().into_iter().map(line).collect();
    lines.sort_unstable();
    lines.concat().into_bytes()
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
