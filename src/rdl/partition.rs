//! Decides which library each statement belongs to. A library may span files, and a file may hold several.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use oxigraph::model::{NamedOrBlankNode, Term, Triple};

use super::documents::Document;
use super::iri;
use crate::base::error::Error;

/// What the files say of one library.
#[derive(Clone, Default)]
pub struct Contents {
    pub origins: Vec<String>,
    /// The namespaces of its classes, and the IRIs of its ontology headers.
    pub namespaces: BTreeSet<String>,
    pub triples: Vec<Triple>,
    /// The classes of other libraries that its files declare.
    pub mentioned: BTreeSet<String>,
}

/// For each namespace, the URN of its library.
type Claims = BTreeMap<String, String>;

/// The libraries, by URN.
pub fn partition(documents: Vec<Document>) -> Result<BTreeMap<String, Contents>, Error> {
    let surveys: Vec<Survey<'_>> = documents.iter().map(Survey::of).collect();
    let stated: Vec<Claims> = surveys.iter().map(Survey::stated_claims).collect::<Result<_, _>>()?;
    let mut taken: HashMap<&str, &str> = HashMap::default();
    for (namespace, urn) in stated.iter().flatten() {
        taken.entry(namespace).or_insert(urn);
        taken.insert(urn, urn);
    }
    let plans: Vec<Plan> = surveys.iter().zip(&stated).map(|(survey, stated)| survey.plan(stated, &taken)).collect();
    let mut libraries = BTreeMap::new();
    for (document, plan) in documents.into_iter().zip(plans) {
        plan.distribute(document, &mut libraries);
    }
    Ok(libraries)
}

fn subject_iri(triple: &Triple) -> Option<&str> {
    match &triple.subject {
        NamedOrBlankNode::NamedNode(node) => Some(node.as_str()),
        NamedOrBlankNode::BlankNode(_) => None,
    }
}

/// What one file says about where its classes belong.
struct Survey<'a> {
    document: &'a Document,
    headers: BTreeSet<&'a str>,
    /// The `plcs:inLibrary` statements.
    directions: Vec<(&'a str, &'a str)>,
    /// The namespaces of its classes and individuals, and whether any of those is given a parent here.
    namespaces: BTreeMap<&'a str, bool>,
    with_parents: Vec<&'a str>,
    /// The namespaces in which it has a class, and not only individuals.
    with_classes: HashSet<&'a str>,
}

impl<'a> Survey<'a> {
    fn of(document: &'a Document) -> Self {
        let (headers, directions, namespaces, with_parents, with_classes) = Default::default();
        let mut survey = Self { document, headers, directions, namespaces, with_parents, with_classes };
        let mut imported = HashSet::default();
        for triple in &document.triples {
            let Some(subject) = subject_iri(triple).filter(|subject| !iri::is_built_in(subject)) else { continue };
            let predicate = triple.predicate.as_ref();
            match &triple.object {
                _ if predicate == iri::SUBCLASS_OF || predicate == iri::EQUIVALENT_CLASS => {
                    survey.note_class(subject, true)
                }
                Term::NamedNode(kind) if predicate == iri::TYPE => {
                    if *kind == iri::ONTOLOGY {
                        survey.headers.insert(iri::as_namespace(subject));
                    } else if iri::declares_class(kind.as_ref()) {
                        survey.note_class(subject, false);
                    } else if *kind == iri::NAMED_INDIVIDUAL {
                        survey.note(subject, false);
                    } else if !iri::is_built_in(kind.as_str()) {
                        survey.note(subject, true);
                    }
                }
                Term::NamedNode(other) if predicate == iri::IMPORTS => {
                    imported.insert(iri::as_namespace(other.as_str()));
                }
                Term::NamedNode(urn) if predicate == iri::IN_LIBRARY => {
                    survey.directions.push((iri::as_namespace(subject), iri::as_namespace(urn.as_str())));
                }
                _ => {}
            }
        }
        survey.forget_headers_of(imported);
        survey
    }

    fn note(&mut self, subject: &'a str, has_parent: bool) {
        *self.namespaces.entry(iri::namespace(subject)).or_default() |= has_parent;
        if has_parent {
            self.with_parents.push(subject);
        }
    }

    fn note_class(&mut self, subject: &'a str, has_parent: bool) {
        self.with_classes.insert(iri::namespace(subject));
        self.note(subject, has_parent);
    }

    /// Some editors write an empty header for each ontology that a file imports.
    fn forget_headers_of(&mut self, mut imported: HashSet<&str>) {
        imported.retain(|header| self.headers.contains(header) && self.namespaces.get(header) != Some(&true));
        if imported.is_empty() {
            return;
        }
        let statements = self.document.triples.iter().filter(|triple| triple.predicate != iri::TYPE);
        for subject in statements.filter_map(subject_iri) {
            imported.remove(iri::as_namespace(subject));
        }
        self.headers.retain(|header| !imported.contains(header));
    }

    /// The claims that the option and the headers make.
    fn stated_claims(&self) -> Result<Claims, Error> {
        let headers = self.headers.iter().map(|header| (*header, *header));
        let mut claims: BTreeMap<&str, &str> = headers.chain(self.directions.iter().copied()).collect();
        if let Some(given) = &self.document.urn {
            let urns: BTreeSet<&str> = claims.values().copied().filter(|urn| iri::is_urn(urn)).collect();
            if urns.len() > 1 && !urns.contains(given.as_str()) {
                let message =
                    format!("holds {} libraries with URNs of their own, and '{given}' is none of them", urns.len());
                return Err(Error::new(message).in_file(&self.document.origin).with_help("name the file without URN="));
            }
            claims.values_mut().filter(|urn| urns.len() < 2 || !iri::is_urn(urn)).for_each(|urn| *urn = given);
            claims.insert(given, given);
        }
        Ok(claims.into_iter().map(|(namespace, urn)| (namespace.to_owned(), urn.to_owned())).collect())
    }

    /// Settles the namespaces that no header of this file names.
    fn plan(&self, stated: &Claims, taken: &HashMap<&str, &str>) -> Plan {
        let given = self.document.urn.as_deref();
        let first_stated = given.or(stated.values().next().map(String::as_str));
        let sole_header = first_stated.filter(|first| stated.values().all(|urn| urn == first));
        let has_stated_classes = self.namespaces.keys().any(|namespace| stated.contains_key(*namespace));
        // Individuals alone, such as a book that is cited as `urn:isbn:…`, make no library beside the file's own.
        let declares_classes = self.with_classes.iter().any(|it| stated.contains_key(*it) || !taken.contains_key(it));
        let is_cited = |namespace: &str| {
            let is_foreign_urn = iri::is_urn(namespace) && !namespace.starts_with("urn:plcs:");
            declares_classes && is_foreign_urn && !self.with_classes.contains(namespace)
        };
        let has_own_classes = has_stated_classes || self.with_parents.iter().any(|it| !is_cited(iri::namespace(it)));
        let (mut claims, mut cited) = (stated.clone(), Vec::new());
        for (&namespace, &has_parents) in &self.namespaces {
            // Editors declare each class that a file mentions, whichever library it is of.
            let is_mention =
                !has_parents && (has_own_classes || self.namespaces.len() > 1 && taken.contains_key(namespace));
            let urn = match (taken.get(namespace), sole_header) {
                _ if stated.contains_key(namespace) => continue,
                (Some(owner), Some(header)) if *owner == header => header,
                _ if is_mention => continue,
                (Some(_), _) if first_stated.is_some() => continue,
                (Some(owner), _) => owner,
                (None, _) if is_cited(namespace) => {
                    cited.push(namespace);
                    continue;
                }
                (None, Some(header)) if !(has_stated_classes && iri::is_urn(namespace)) => header,
                (None, _) => given.unwrap_or(namespace),
            };
            claims.insert(namespace.to_owned(), urn.to_owned());
        }
        let main =
            first_stated.or(claims.values().next().map(String::as_str)).unwrap_or(&self.document.base).to_owned();
        claims.extend(cited.into_iter().map(|namespace| (namespace.to_owned(), main.clone())));
        let is_foreign = |subject: &&&str| !claims.contains_key(iri::namespace(subject));
        let extended = self.with_parents.iter().filter(is_foreign).map(|subject| (*subject).to_owned()).collect();
        Plan { claims, main, extended }
    }
}

struct Plan {
    claims: Claims,
    /// The library of the statements that are about none of the file's own namespaces.
    main: String,
    /// The classes of other libraries that this file gives parents to.
    extended: HashSet<String>,
}

impl Plan {
    fn distribute(&self, document: Document, libraries: &mut BTreeMap<String, Contents>) {
        for (namespace, urn) in self.claims.iter().chain([(&self.main, &self.main)]) {
            let library = libraries.entry(urn.clone()).or_default();
            library.namespaces.extend([namespace.clone(), urn.clone()]);
            if library.origins.last() != Some(&document.origin) {
                library.origins.push(document.origin.clone());
            }
        }
        let blank_homes = self.homes_of_blank_nodes(&document.triples);
        for triple in document.triples.into_iter().filter(|triple| triple.predicate != iri::IN_LIBRARY) {
            if let Some((class, main)) = self.mentioned_by(&triple).zip(libraries.get_mut(&self.main)) {
                main.mentioned.insert(class.to_owned());
                continue;
            }
            let home = match &triple.subject {
                NamedOrBlankNode::NamedNode(node) => self.home(node.as_str()),
                NamedOrBlankNode::BlankNode(node) => blank_homes.get(node.as_str()).copied(),
            };
            if let Some(library) = libraries.get_mut(home.unwrap_or(&self.main)) {
                library.triples.push(triple);
            }
        }
    }

    fn home(&self, subject: &str) -> Option<&str> {
        let claim = self.claims.get(iri::as_namespace(subject)).or_else(|| self.claims.get(iri::namespace(subject)));
        claim.map(String::as_str)
    }

    /// The class of another library that a statement declares, which must not create it.
    fn mentioned_by<'t>(&self, triple: &'t Triple) -> Option<&'t str> {
        let is_declaration = triple.predicate == iri::TYPE
            && matches!(&triple.object, Term::NamedNode(kind) if *kind == iri::CLASS || *kind == iri::RDFS_CLASS);
        subject_iri(triple).filter(|it| is_declaration && self.home(it).is_none() && !self.extended.contains(*it))
    }

    /// A restriction or a list goes with the class that it describes.
    fn homes_of_blank_nodes(&self, triples: &[Triple]) -> HashMap<String, &str> {
        let mut inner: HashMap<&str, Vec<&str>> = HashMap::default();
        let mut pending = Vec::new();
        for triple in triples {
            let Term::BlankNode(object) = &triple.object else { continue };
            match &triple.subject {
                NamedOrBlankNode::NamedNode(node) => {
                    pending.extend(self.home(node.as_str()).map(|urn| (object.as_str(), urn)))
                }
                NamedOrBlankNode::BlankNode(node) => inner.entry(node.as_str()).or_default().push(object.as_str()),
            }
        }
        let mut homes = HashMap::default();
        while let Some((node, urn)) = pending.pop() {
            homes.insert(node.to_owned(), urn);
            pending.extend(inner.remove(node).into_iter().flatten().map(|next| (next, urn)));
        }
        homes
    }
}
