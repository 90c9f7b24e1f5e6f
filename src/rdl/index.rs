//! Reads the classes, their parents and the imports out of the store, into the tables that checks use.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use oxigraph::model::{GraphName, NamedNode, NamedNodeRef, NamedOrBlankNode, Term};
use oxigraph::store::StorageError;

use super::documents::{self, LibraryText};
use super::graphs::{Graphs, objects};
use super::hierarchy::Hierarchy;
use super::partition::{Contents, partition};
use super::{Class, ClassId, Library, LibraryId, ReferenceData, STD, iri};
use crate::base::error::Error;

/// A statement of the store about something that has an IRI.
struct Statement {
    library: LibraryId,
    subject: NamedNode,
    object: Term,
}

impl Statement {
    fn object_node(&self) -> Option<NamedNodeRef<'_>> {
        match &self.object {
            Term::NamedNode(node) => Some(node.as_ref()),
            _ => None,
        }
    }

    fn is_true(&self) -> bool {
        matches!(&self.object, Term::Literal(flag) if matches!(flag.value().trim(), "true" | "1"))
    }
}

impl ReferenceData {
    pub fn load(texts: Vec<LibraryText>, with_bundled: bool) -> Result<Self, Error> {
        let mut documents = if with_bundled { documents::bundled()? } else { Vec::new() };
        for text in texts {
            documents.push(documents::read(text)?);
        }
        documents::number_blank_nodes(&mut documents);
        let warnings = documents.iter_mut().flat_map(|document| std::mem::take(&mut document.warnings)).collect();
        let mut libraries: Vec<Library> = partition(documents)?.into_iter().map(Library::new).collect();
        libraries.sort_by_key(|library| library.urn != STD);
        Self::index(libraries, warnings).map_err(|cause| Error::new(format!("the libraries cannot be stored: {cause}")))
    }

    pub(super) fn index(libraries: Vec<Library>, warnings: Vec<Error>) -> Result<Self, StorageError> {
        let mut data = Self {
            store: Graphs::new(&libraries)?,
            libraries,
            by_urn: HashMap::default(),
            owners: HashMap::default(),
            classes: Vec::new(),
            hierarchy: Hierarchy::default(),
            incomplete: Default::default(),
            marked_incomplete: Vec::new(),
            missing_parents: Vec::new(),
            warnings,
            by_label: HashMap::default(),
            with_iso: OnceLock::new(),
        };
        data.register_namespaces();
        data.link_imports()?;
        let types = data.statements(iri::TYPE)?;
        let (subclasses, equivalences) = (data.statements(iri::SUBCLASS_OF)?, data.statements(iri::EQUIVALENT_CLASS)?);
        data.name_classes(&types, subclasses.iter().chain(&equivalences));
        data.link_classes(&types, &subclasses, &equivalences)?;
        data.mark_classes(&types)?;
        Ok(data)
    }

    fn register_namespaces(&mut self) {
        for (library, id) in self.libraries.iter().zip((0..).map(LibraryId)) {
            self.by_urn.insert(library.urn.clone(), id);
            for namespace in &library.contents.namespaces {
                self.owners.entry(namespace.clone()).or_default().push(id);
            }
        }
    }

    fn statements(&self, predicate: NamedNodeRef<'_>) -> Result<Vec<Statement>, StorageError> {
        let mut statements = Vec::new();
        for quad in self.store.hierarchy().quads_for_pattern(None, Some(predicate), None, None) {
            let quad = quad?;
            if let (NamedOrBlankNode::NamedNode(subject), GraphName::NamedNode(graph)) = (quad.subject, quad.graph_name)
                && let Some(library) = self.library(graph.as_str())
            {
                statements.push(Statement { library, subject, object: quad.object });
            }
        }
        Ok(statements)
    }

    fn link_imports(&mut self) -> Result<(), StorageError> {
        let versions = self.statements(iri::VERSION_IRI)?;
        let versions: HashMap<_, _> = versions.iter().map(|stated| (&stated.object, stated.library)).collect();
        for import in self.statements(iri::IMPORTS)? {
            let Some(wanted) = import.object_node().map(NamedNodeRef::as_str) else { continue };
            let owner = |namespace| self.owners_of(iri::as_namespace(namespace)).first().copied();
            let as_file = || [".owl", ".rdf", ".ttl"].iter().find_map(|ending| owner(wanted.strip_suffix(ending)?));
            let found = owner(wanted).or_else(|| versions.get(&import.object).copied()).or_else(as_file);
            let library = &mut self.libraries[import.library.index()];
            match found {
                Some(found) => library.imports.extend((found != import.library).then_some(found)),
                None => library.missing_imports.push(wanted.to_owned()),
            }
        }
        for library in &mut self.libraries {
            library.imports.sort_unstable();
            library.imports.dedup();
            library.missing_imports.sort_unstable();
            library.missing_imports.dedup();
        }
        Ok(())
    }

    /// Numbers the classes by library and name, so that nothing depends on the order of a file.
    fn name_classes<'a>(&mut self, types: &'a [Statement], with_parents: impl Iterator<Item = &'a Statement>) {
        let typed = types.iter().filter_map(|stated| {
            let kind = stated.object_node()?;
            let is_individual = kind == iri::NAMED_INDIVIDUAL || !iri::is_built_in(kind.as_str());
            (is_individual || iri::declares_class(kind)).then_some((stated, is_individual))
        });
        let mut named = Vec::new();
        for (stated, is_individual) in typed.chain(with_parents.map(|stated| (stated, false))) {
            let (namespace, name) = iri::split(stated.subject.as_str());
            let owners = self.owners_of(namespace);
            let home = owners.iter().find(|owner| **owner == stated.library).or(owners.first());
            named.extend(home.filter(|_| !name.is_empty()).map(|home| (*home, name, is_individual, &stated.subject)));
        }
        named.sort_unstable();
        for (home, name, is_individual, subject) in named {
            match self.classes.last_mut() {
                Some(last) if last.home == home && *last.name == *name => {
                    if last.iris.last() != Some(subject) {
                        last.iris.push(subject.clone());
                    }
                }
                _ => {
                    let (id, members) = (self.classes.len() as u32, &mut self.libraries[home.index()].members);
                    *members = if members.start == members.end { id } else { members.start }..id + 1;
                    let iris = [subject.clone()].into();
                    self.classes.push(Class {
                        name: name.into(),
                        label: None,
                        home,
                        iris,
                        is_individual,
                        is_deprecated: false,
                    });
                }
            }
        }
    }

    /// The class that an IRI means to a library, which prefers its own.
    fn resolve(&self, library: LibraryId, class: &str) -> Option<ClassId> {
        let (namespace, name) = iri::split(class);
        let own = self.owners_of(namespace).contains(&library).then(|| self.member(library, &name));
        own.flatten().or_else(|| self.lookup_iri(class))
    }

    fn link_classes(
        &mut self,
        types: &[Statement],
        subclasses: &[Statement],
        equivalences: &[Statement],
    ) -> Result<(), StorageError> {
        let same = self.statements(iri::SAME_AS)?;
        let (mut below, mut beside, mut missing) = (Vec::new(), self.plcslib_synonyms(), Vec::new());
        for (statements, is_symmetric) in [(types, false), (subclasses, false), (equivalences, true), (&same, true)] {
            for stated in statements {
                if stated.object_node().is_some_and(|object| iri::is_built_in(object.as_str())) {
                    continue;
                }
                let Some(class) = self.resolve(stated.library, stated.subject.as_str()) else { continue };
                // A class may be an instance of a metaclass, which makes it no kind of that.
                if std::ptr::eq(statements, types) && !self.is_individual(class) {
                    continue;
                }
                let pairs = if is_symmetric && stated.object.is_named_node() { &mut beside } else { &mut below };
                for other in self.named_parts(&stated.object) {
                    match self.resolve(stated.library, other.as_str()) {
                        Some(other) => pairs.push((class, other)),
                        // To say that a cited book is a `bibo:Book` asks nothing of that vocabulary.
                        None if self.is_individual(class) && self.is_only_mentioned(stated.library, other.as_str()) => {
                        }
                        None => missing.push((class, other.into_string())),
                    }
                }
            }
        }
        missing.sort_unstable();
        missing.dedup();
        self.missing_parents = missing;
        self.hierarchy = Hierarchy::new(self.classes.len(), below, &beside);
        Ok(())
    }

    /// Whether a library declares a class of a vocabulary that is not loaded.
    fn is_only_mentioned(&self, library: LibraryId, class: &str) -> bool {
        self.libraries[library.index()].contents.mentioned.contains(class) && self.library_of_iri(class).is_none()
    }

    /// Templates name standard classes, so a loaded PLCSlib library's classes must count as their namesakes there.
    fn plcslib_synonyms(&self) -> Vec<(ClassId, ClassId)> {
        let classes = self.owners_of(iri::PLCSLIB).iter().flat_map(|library| self.members(*library));
        classes.filter_map(|class| Some((class, self.member(self.library(STD)?, self.name(class))?))).collect()
    }

    /// A named class itself, or the named classes of an intersection. A restriction has none.
    fn named_parts(&self, expression: &Term) -> Vec<NamedNode> {
        let (mut parts, mut pending, mut seen) = (Vec::new(), vec![expression.clone()], HashSet::default());
        while let Some(term) = pending.pop() {
            match term {
                Term::NamedNode(node) if !iri::is_built_in(node.as_str()) => parts.push(node),
                Term::BlankNode(node) if seen.insert(node.clone()) => {
                    let links = [iri::INTERSECTION_OF, iri::FIRST, iri::REST];
                    pending.extend(
                        links.into_iter().flat_map(|link| objects(self.store.hierarchy(), node.as_ref().into(), link)),
                    );
                }
                _ => {}
            }
        }
        parts
    }

    fn mark_classes(&mut self, types: &[Statement]) -> Result<(), StorageError> {
        let subject = |stated: &Statement| self.resolve(stated.library, stated.subject.as_str());
        let flagged = |flag| -> Result<Vec<ClassId>, StorageError> {
            Ok(self.statements(flag)?.iter().filter(|stated| stated.is_true()).filter_map(subject).collect())
        };
        let (incomplete, mut deprecated) = (flagged(iri::INCOMPLETE)?, flagged(iri::DEPRECATED)?);
        deprecated.extend(
            types.iter().filter(|stated| stated.object_node() == Some(iri::DEPRECATED_CLASS)).filter_map(subject),
        );
        self.incomplete = self.hierarchy.descendants(incomplete.clone());
        self.marked_incomplete = incomplete;
        deprecated.into_iter().for_each(|class| self.classes[class.index()].is_deprecated = true);
        Ok(())
    }
}

impl Library {
    pub(super) fn new((urn, contents): (String, Contents)) -> Self {
        let (imports, missing_imports) = Default::default();
        Self { urn, contents, members: 0..0, imports, missing_imports, fingerprint: OnceLock::new() }
    }
}
