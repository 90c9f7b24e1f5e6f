//! The oxigraph store, in which each library is a named graph.
//!
//! A check needs only the statements that shape the hierarchy, which in a real library are one in ten. The labels,
//! definitions and the rest enter the store when a command first asks for them.

use std::sync::Once;

use foldhash::HashSet;
use oxigraph::model::{GraphNameRef, NamedNodeRef, NamedOrBlankNodeRef, Term, Triple};
use oxigraph::store::{StorageError, Store};

use super::{Library, iri};

const SHAPING: [NamedNodeRef<'_>; 10] = [
    iri::SUBCLASS_OF,
    iri::EQUIVALENT_CLASS,
    iri::SAME_AS,
    iri::INTERSECTION_OF,
    iri::FIRST,
    iri::REST,
    iri::IMPORTS,
    iri::VERSION_IRI,
    iri::DEPRECATED,
    iri::INCOMPLETE,
];

pub struct Graphs {
    store: Store,
    completion: Once,
}

impl Graphs {
    pub fn new(libraries: &[Library]) -> Result<Self, StorageError> {
        let graphs = Self { store: Store::new()?, completion: Once::new() };
        for library in libraries {
            let triples = &library.contents.triples;
            let subclasses: HashSet<_> =
                triples.iter().filter(|it| it.predicate == iri::SUBCLASS_OF).map(|it| &it.subject).collect();
            // To have a parent is to be a class.
            let is_implied =
                |triple: &Triple| triple.object.as_ref() == iri::CLASS.into() && subclasses.contains(&triple.subject);
            let shapes = |triple: &&Triple| match triple.predicate.as_ref() {
                predicate if predicate == iri::TYPE => triple.subject.is_named_node() && !is_implied(triple),
                predicate => SHAPING.contains(&predicate),
            };
            graphs.insert(graph_of(library), triples.iter().filter(shapes))?;
        }
        Ok(graphs)
    }

    fn insert<'a>(
        &self,
        graph: GraphNameRef<'_>,
        triples: impl Iterator<Item = &'a Triple>,
    ) -> Result<(), StorageError> {
        let mut transaction = self.store.start_transaction()?;
        triples.for_each(|triple| transaction.insert(triple.as_ref().in_graph(graph)));
        transaction.commit()
    }

    /// The store, with at least the statements that shape the hierarchy.
    pub fn hierarchy(&self) -> &Store {
        &self.store
    }

    /// The store, with every statement. Its default graph then holds each once, where a union of the named graphs
    /// would hold it once for each library that states it.
    pub fn whole(&self, libraries: &[Library]) -> &Store {
        self.completion.call_once(|| {
            let complete = |library: &Library| {
                self.insert(graph_of(library), library.contents.triples.iter())?;
                self.insert(GraphNameRef::DefaultGraph, library.contents.triples.iter())
            };
            libraries.iter().try_for_each(complete).expect("a store in memory takes any statement");
        });
        &self.store
    }
}

fn graph_of(library: &Library) -> GraphNameRef<'_> {
    NamedNodeRef::new_unchecked(&library.urn).into()
}

/// An object comes once for each graph that has the statement.
pub fn objects(store: &Store, subject: NamedOrBlankNodeRef<'_>, predicate: NamedNodeRef<'_>) -> Vec<Term> {
    // Only a store on disk can fail to be read.
    store.quads_for_pattern(Some(subject), Some(predicate), None, None).flatten().map(|quad| quad.object).collect()
}
