//! Reference data: the libraries of classes that give PLCS data its meaning. Loaded once, and then only read.

mod audit;
mod browse;
mod documents;
mod export;
mod fingerprint;
mod graphs;
mod hierarchy;
mod ids;
mod index;
pub mod iri;
mod iso;
mod iso12006;
mod library;
mod partition;
mod query;
mod rdf_xml;
mod refusal;
mod slips;
mod syntax;

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use oxigraph::model::{NamedNode, Triple};
use smallvec::SmallVec;

pub use audit::Problem;
pub use documents::LibraryText;
pub use ids::{ClassId, LibraryId, STD};

use crate::base::bitset::BitSet;
use crate::base::error::Error;
use graphs::Graphs;
use hierarchy::Hierarchy;
use library::Library;

pub struct ReferenceData {
    store: Graphs,
    libraries: Vec<Library>,
    by_urn: HashMap<String, LibraryId>,
    /// For each namespace, the libraries whose classes are in it.
    owners: HashMap<String, Vec<LibraryId>>,
    classes: Vec<Class>,
    hierarchy: Hierarchy,
    incomplete: BitSet,
    marked_incomplete: Vec<ClassId>,
    /// The IRIs of parents that no loaded library has.
    missing_parents: Vec<(ClassId, String)>,
    warnings: Vec<Error>,
    by_label: HashMap<Box<str>, ClassId>,
    with_iso: std::sync::OnceLock<Result<Box<Self>, Error>>,
}

struct Class {
    name: Box<str>,
    /// What it is called, where its name is opaque.
    label: Option<Box<str>>,
    home: LibraryId,
    /// A data set knows a class by its library and name, so the IRIs that agree in those are one class.
    iris: SmallVec<[NamedNode; 1]>,
    is_individual: bool,
    is_deprecated: bool,
}

impl ReferenceData {
    /// Fails where a check would mean nothing. Looking into the libraries needs none of this.
    pub fn require_usable(&self) -> Result<(), Error> {
        let is_header = |triple: &Triple| triple.predicate == iri::TYPE && triple.object == iri::ONTOLOGY.into();
        if let Some(empty) =
            self.libraries.iter().find(|it| it.members.is_empty() && !it.contents.triples.iter().any(is_header))
        {
            let error = Error::new("holds no class and no ontology header, so it is no reference data library");
            return Err(empty.contents.origins.iter().fold(error, |error, origin| error.in_file(origin)));
        }
        if self.library(STD).is_none_or(|std| self.offered(std).next().is_none()) {
            return Err(Error::new(format!("no standard library is loaded: no class is in {STD}"))
                .with_help(format!("add its files with --rdl {STD}=FILE, or leave out --no-bundled-rdl")));
        }
        Ok(())
    }

    /// The slips in the libraries, which were loaded all the same.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    pub fn library(&self, urn: &str) -> Option<LibraryId> {
        self.by_urn.get(iri::as_namespace(urn)).copied()
    }

    pub fn libraries(&self) -> impl Iterator<Item = LibraryId> + use<> {
        (0..self.libraries.len() as u32).map(LibraryId)
    }

    pub fn urn(&self, library: LibraryId) -> &str {
        &self.libraries[library.index()].urn
    }

    /// The files that the library was read from, or `bundled`.
    pub fn origins(&self, library: LibraryId) -> &[String] {
        &self.libraries[library.index()].contents.origins
    }

    pub fn imports(&self, library: LibraryId) -> &[LibraryId] {
        &self.libraries[library.index()].imports
    }

    /// The IRIs that the library imports, and that no loaded file has.
    pub fn missing_imports(&self, library: LibraryId) -> &[String] {
        &self.libraries[library.index()].missing_imports
    }

    /// A check goes on without them, but they may be why a class is unknown.
    pub fn missing_import_notes(&self) -> impl Iterator<Item = String> {
        self.libraries.iter().flat_map(|library| {
            library
                .missing_imports
                .iter()
                .map(|import| format!("{} imports {import}, which is not loaded", library.urn))
        })
    }

    pub fn fingerprint(&self, library: LibraryId) -> &str {
        let library = &self.libraries[library.index()];
        library.fingerprint.get_or_init(|| fingerprint::of(&library.contents.triples))
    }

    /// The library and all that it imports, nearest first.
    fn with_imports(&self, library: LibraryId) -> Vec<LibraryId> {
        let (mut found, mut seen, mut next) = (vec![library], HashSet::from_iter([library]), 0);
        while let Some(&current) = found.get(next) {
            found.extend(self.imports(current).iter().filter(|import| seen.insert(**import)));
            next += 1;
        }
        found
    }

    /// The library's own classes and individuals.
    pub fn members(&self, library: LibraryId) -> impl Iterator<Item = ClassId> + use<> {
        self.libraries[library.index()].members.clone().map(ClassId)
    }

    fn member(&self, library: LibraryId, name: &str) -> Option<ClassId> {
        let Range { start, end } = self.libraries[library.index()].members;
        let found = self.classes[start as usize..end as usize].binary_search_by(|class| (*class.name).cmp(name));
        found.ok().map(|offset| ClassId(start + offset as u32))
    }

    /// The class of exactly this name, among the library's own and then those that it imports.
    pub fn lookup(&self, library: LibraryId, name: &str) -> Option<ClassId> {
        let labelled = |library| self.labelled(name).filter(|class| self.home(*class) == library);
        let class_in = |library| {
            self.member(library, name).or_else(|| labelled(library)).filter(|class| !self.is_individual(*class))
        };
        class_in(library).or_else(|| self.with_imports(library).into_iter().find_map(class_in))
    }

    /// The classes that [`Self::lookup`] chooses from, in its order.
    pub fn offered(&self, library: LibraryId) -> impl Iterator<Item = ClassId> {
        let members = self.with_imports(library).into_iter().flat_map(|library| self.members(library));
        members.filter(|class| !self.is_individual(*class))
    }

    fn owners_of(&self, namespace: &str) -> &[LibraryId] {
        let owners = self.owners.get(namespace);
        owners.or_else(|| self.owners.get(STD).filter(|_| namespace == iri::PLCSLIB)).map_or(&[], Vec::as_slice)
    }

    /// The class or individual with this IRI.
    pub fn lookup_iri(&self, iri: &str) -> Option<ClassId> {
        let (namespace, name) = iri::split(iri);
        self.owners_of(namespace).iter().find_map(|library| self.member(*library, &name))
    }

    /// The library in which a class with this IRI would be.
    pub fn library_of_iri(&self, iri: &str) -> Option<LibraryId> {
        self.owners_of(iri::namespace(iri)).first().copied()
    }

    /// The classes of all libraries, without the individuals.
    pub fn classes(&self) -> impl Iterator<Item = ClassId> {
        (0..self.classes.len() as u32).map(ClassId).filter(|class| !self.is_individual(*class))
    }

    pub fn name(&self, class: ClassId) -> &str {
        let class = &self.classes[class.index()];
        class.label.as_ref().unwrap_or(&class.name)
    }

    pub fn home(&self, class: ClassId) -> LibraryId {
        self.classes[class.index()].home
    }

    pub fn is_individual(&self, class: ClassId) -> bool {
        self.classes[class.index()].is_individual
    }

    pub fn is_deprecated(&self, class: ClassId) -> bool {
        self.classes[class.index()].is_deprecated
    }

    /// Whether the class is in a branch that its library marks as incomplete.
    pub fn is_incomplete(&self, class: ClassId) -> bool {
        self.incomplete.contains(class.index())
    }

    /// Whether it is the very class that is marked so, and not one below it.
    pub fn is_marked_incomplete(&self, class: ClassId) -> bool {
        self.marked_incomplete.iter().any(|marked| self.canonical(*marked) == self.canonical(class))
    }

    /// Of two classes stated to be equivalent, the earlier counts as a parent of the later. There may be cycles.
    pub fn parents(&self, class: ClassId) -> &[ClassId] {
        self.hierarchy.parents(class)
    }

    /// Nearest first, without the class itself.
    pub fn ancestors(&self, class: ClassId) -> Vec<ClassId> {
        self.hierarchy.ancestors(class)
    }

    /// Whether `class` is `ancestor`, or a subclass of it at any depth.
    #[inline]
    pub fn is_a(&self, class: ClassId, ancestor: ClassId) -> bool {
        self.hierarchy.is_a(class, ancestor)
    }

    /// The same class for all that are equivalent.
    pub fn canonical(&self, class: ClassId) -> ClassId {
        self.hierarchy.canonical(class)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bundled_libraries_are_whole() {
        let data = ReferenceData::load(Vec::new(), true).unwrap();
        let (std, uk) = (data.library(STD).unwrap(), data.library("urn:plcs:rdl:uk_defence").unwrap());
        assert_eq!((data.members(std).count(), data.members(uk).count()), (740, 3));
        assert_eq!(data.missing_parents, []);
        let (unit, kilometre) = (data.lookup(uk, "Unit").unwrap(), data.lookup(std, "kilometre").unwrap());
        assert!(data.is_a(kilometre, unit) && !data.is_a(unit, kilometre) && data.is_incomplete(kilometre));
        for iri in ["urn:plcs:rdl:std:Unit", "urn:plcs:rdl:std#Unit", &format!("{}#Unit", iri::PLCSLIB)] {
            assert_eq!(data.lookup_iri(iri), Some(unit));
        }
    }
}
