//! ISO's own reference data, which edition 3 of AP239 uses. It is loaded only when something needs it.
//!
//! Its classes have opaque IRIs, so they are called by their labels. Its libraries come after all others, which leaves
//! every other class its number. A key that is hashed with or without ISO's classes is therefore the same key.

use super::documents::{self, Document};
use super::library::Library;
use super::partition::partition;
use super::{ClassId, ReferenceData, STD, syntax};
use crate::base::error::Error;

pub const NAMESPACE: &str = "http://standards.iso.org/iso/10303/tech/refdata/";
const CORE: &str = include_str!("../../rdl/iso_core.ttl");
const CLASSES: &str = concat!(include_str!("../../rdl/iso_core_rd.ttl"), include_str!("../../rdl/iso_pairs.ttl"));

impl ReferenceData {
    /// These libraries together with ISO's. A library of ISO's that the user has loaded takes the place of ours.
    pub fn with_iso(&self) -> Result<&Self, Error> {
        self.with_iso.get_or_init(|| self.load_with_iso().map(Box::new)).as_deref().map_err(Error::clone)
    }

    fn load_with_iso(&self) -> Result<Self, Error> {
        let document = |text| {
            let (origin, triples) = (documents::BUNDLED.to_owned(), syntax::read_trusted(text)?);
            Ok(Document { origin, urn: None, base: STD.to_owned(), triples, warnings: Vec::new() })
        };
        let added = partition([CORE, CLASSES].into_iter().map(document).collect::<Result<_, Error>>()?)?;
        let own = self.libraries.iter().map(|library| (library.urn.clone(), library.contents.clone()));
        let added = added.into_iter().filter(|(urn, _)| self.library(urn).is_none());
        let cannot_store = |cause| Error::new(format!("ISO's library cannot be stored: {cause}"));
        let mut data = Self::index(own.chain(added).map(Library::new).collect(), Vec::new()).map_err(cannot_store)?;
        data.take_labels();
        Ok(data)
    }

    fn take_labels(&mut self) {
        let of_iso = self.libraries.iter().filter(|library| library.urn.starts_with(NAMESPACE));
        let mut labels = Vec::new();
        for triple in of_iso.flat_map(|library| &library.contents.triples) {
            if triple.predicate == super::iri::PREFERRED_LABEL
                && let oxigraph::model::NamedOrBlankNode::NamedNode(subject) = &triple.subject
                && let oxigraph::model::Term::Literal(label) = &triple.object
            {
                labels.extend(self.lookup_iri(subject.as_str()).map(|class| (class, Box::from(label.value()))));
            }
        }
        // Some labels are there twice. The one that is meant is a class, and is not deprecated.
        labels.sort_by_key(|(class, _)| (self.is_individual(*class), self.is_deprecated(*class), *class));
        for (class, label) in labels {
            self.by_label.entry(Box::clone(&label)).or_insert(class);
            self.classes[class.index()].label = Some(label);
        }
    }

    /// One of ISO's classes, if those are loaded by [`Self::with_iso`].
    pub fn labelled(&self, label: &str) -> Option<ClassId> {
        self.by_label.get(label).copied()
    }

    /// The library in which a label is looked for, if ISO's classes are loaded.
    pub fn labelled_library(&self) -> Option<super::LibraryId> {
        self.library(&format!("{NAMESPACE}core_rd")).filter(|_| !self.by_label.is_empty())
    }

    pub fn has_label(&self, class: ClassId) -> bool {
        self.classes[class.index()].label.is_some()
    }
}
