//! Reads the texts that libraries are in, each to its statements.

use foldhash::HashMap;
use oxigraph::model::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};

use super::slips::Statements;
use super::{STD, iri, syntax};
use crate::base::error::Error;
use crate::source::Source;

/// The origin of the libraries that are compiled in.
pub const BUNDLED: &str = "bundled";

const BUNDLED_FILES: [&str; 2] = [include_str!("../../rdl/std.ttl"), include_str!("../../rdl/uk_defence.ttl")];

/// One file of a library that the user adds.
pub struct LibraryText {
    /// The name that data sets know the library by, where the text does not give it.
    pub urn: Option<String>,
    /// The file's name without its extension, from which a URN is made if nothing gives one.
    pub stem: String,
    /// The text, or why it could not be had.
    pub source: Result<Source, Error>,
}

/// The statements of one file.
pub struct Document {
    pub origin: String,
    /// The URN that the user gave.
    pub urn: Option<String>,
    /// What relative IRIs were resolved against, and the library's URN if nothing else gives one.
    pub base: String,
    pub triples: Vec<Triple>,
    /// The slips that were mended.
    pub warnings: Vec<Error>,
}

pub fn bundled() -> Result<Vec<Document>, Error> {
    let document = |text| {
        Ok(Document {
            origin: BUNDLED.to_owned(),
            urn: None,
            base: STD.to_owned(),
            triples: syntax::read_trusted(text)?,
            warnings: Vec::new(),
        })
    };
    BUNDLED_FILES.into_iter().map(document).collect()
}

pub fn read(text: LibraryText) -> Result<Document, Error> {
    let urn = text.urn.as_deref().map(iri::as_namespace);
    if let Some(urn) = urn {
        NamedNode::new(urn).map_err(|cause| Error::new(format!("'{urn}' will not do as a library's URN: {cause}")))?;
    }
    let source = text.source?;
    let stem = iri::escaped(&text.stem);
    let base = urn.map_or_else(|| format!("urn:plcs:rdl:{stem}"), str::to_owned);
    let Statements { triples, slips } = syntax::read(&source, &base).map_err(|error| error.in_file(&source.path))?;
    if triples.is_empty() {
        return Err(Error::new("holds no statement, so it is no reference data library").in_file(&source.path));
    }
    let warnings = Error::warnings(slips, &source.path, &source.text);
    Ok(Document { origin: source.path, urn: urn.map(str::to_owned), base, triples, warnings })
}

/// Keeps the blank nodes of different files apart, under labels that are the same in every run.
pub fn number_blank_nodes(documents: &mut [Document]) {
    for (number, document) in documents.iter_mut().enumerate() {
        let mut labels: HashMap<BlankNode, BlankNode> = HashMap::default();
        let mut relabel = |node: &mut BlankNode| {
            let next = labels.len();
            *node = labels
                .entry(node.clone())
                .or_insert_with(|| BlankNode::new_unchecked(format!("n{number}_{next}")))
                .clone();
        };
        for triple in &mut document.triples {
            if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
                relabel(node);
            }
            if let Term::BlankNode(node) = &mut triple.object {
                relabel(node);
            }
        }
    }
}
