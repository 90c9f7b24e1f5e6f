//! Finds and reads the files that libraries are in.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use foldhash::HashMap;
use oxigraph::model::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};

use super::{STD, iri, syntax};
use crate::error::Error;
use crate::source::Source;

/// The origin of the libraries that are compiled in.
pub const BUNDLED: &str = "bundled";

const BUNDLED_FILES: [&str; 2] = [include_str!("../../rdl/std.ttl"), include_str!("../../rdl/uk_defence.ttl")];

/// What a folder is searched for. The syntaxes that are not read are here so that they are refused, not passed over.
const EXTENSIONS: &[&str] = &[
    "owl", "rdf", "rdfs", "xml", "ttl", "n3", "nt", "jsonld", "json", "stp", "step", "p21", "stpz", "gz", "owx", "ofn",
    "omn", "obo",
];

/// A file or folder of reference data: what `--rdl [URN=]FILE` names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LibrarySource {
    /// The name that data sets know the library by, where the file does not give it.
    pub urn: Option<String>,
    pub path: PathBuf,
}

impl FromStr for LibrarySource {
    type Err = Infallible;

    fn from_str(argument: &str) -> Result<Self, Infallible> {
        // A scheme of one letter is a Windows drive.
        let is_scheme = |text: &str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let has_scheme = |text: &str| text.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme));
        Ok(match argument.split_once('=') {
            Some((urn, path)) if has_scheme(urn) => Self { urn: Some(urn.to_owned()), path: path.into() },
            _ => Self { urn: None, path: argument.into() },
        })
    }
}

/// The statements of one file.
pub struct Document {
    pub origin: String,
    /// The URN that the user gave.
    pub urn: Option<String>,
    /// What relative IRIs were resolved against, and the library's URN if nothing else gives one.
    pub base: String,
    pub triples: Vec<Triple>,
}

pub fn bundled() -> Result<Vec<Document>, Error> {
    let document = |text| {
        Ok(Document {
            origin: BUNDLED.to_owned(),
            urn: None,
            base: STD.to_owned(),
            triples: syntax::read_trusted(text)?,
        })
    };
    BUNDLED_FILES.into_iter().map(document).collect()
}

pub fn read(source: &LibrarySource) -> Result<Vec<Document>, Error> {
    let urn = source.urn.as_deref().map(iri::as_namespace);
    if let Some(urn) = urn {
        NamedNode::new(urn).map_err(|cause| Error::new(format!("'{urn}' will not do as a library's URN: {cause}")))?;
    }
    let paths = if source.path.is_dir() { files_in(&source.path)? } else { vec![source.path.clone()] };
    paths.iter().map(|path| read_file(path, urn)).collect()
}

fn read_file(path: &Path, urn: Option<&str>) -> Result<Document, Error> {
    let source = Source::open(path)?;
    let stem = iri::escaped(&path.file_stem().unwrap_or_default().to_string_lossy());
    let base = urn.map_or_else(|| format!("urn:plcs:rdl:{stem}"), str::to_owned);
    let triples = syntax::read(&source, &base).map_err(|error| error.in_file(&source.path))?;
    if triples.is_empty() {
        return Err(Error::new("holds no statement, so it is no reference data library").in_file(&source.path));
    }
    Ok(Document { origin: source.path, urn: urn.map(str::to_owned), base, triples })
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let fault = |message: String| Error::new(message).in_file(&folder.display().to_string());
    let mut paths = Vec::new();
    for entry in ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).build() {
        let path = entry.map_err(|cause| fault(format!("cannot be read: {cause}")))?.into_path();
        if path.is_file() && is_library_name(&path) {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(fault("the folder holds no reference data library".to_owned())
            .with_help("libraries are looked for in files such as *.owl, *.rdf, *.ttl, *.nt, *.jsonld and *.stp"));
    }
    paths.sort();
    Ok(paths)
}

fn is_library_name(path: &Path) -> bool {
    // Protégé leaves its index of imports beside the ontologies.
    let is_catalog = path.file_name().is_some_and(|name| name == "catalog-v001.xml");
    !is_catalog
        && path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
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
