//! Writes libraries as one Turtle file, which loads as the same libraries.

use std::io::{self, Write};

use oxigraph::model::{NamedNode, Triple};
use sophia::api::prefix::Prefix;
use sophia::api::serializer::TripleSerializer;
use sophia::api::source::IntoSource;
use sophia::iri::Iri;
use sophia::turtle::serializer::turtle::{TurtleConfig, TurtleSerializer};

use super::fingerprint::to_sophia;
use super::{LibraryId, ReferenceData, iri};

impl ReferenceData {
    /// The usual prefixes, and one for each library, named after the end of its URN.
    pub fn prefixes(&self) -> Vec<(String, String)> {
        let mut prefixes: Vec<(String, String)> =
            iri::PREFIXES.iter().map(|&(name, iri)| (name.into(), iri.into())).collect();
        for library in self.libraries() {
            let name = iri::split(self.urn(library)).1;
            let first_iri = self.members(library).next().and_then(|class| self.iris(class).next());
            let Some(namespace) = first_iri.and_then(|iri| iri.get(..=iri::namespace(iri).len())) else { continue };
            if Prefix::new(&*name).is_ok() && prefixes.iter().all(|known| known.0 != name && known.1 != namespace) {
                prefixes.push((name.into(), namespace.into()));
            }
        }
        prefixes
    }

    pub fn export(&self, libraries: &[LibraryId], out: &mut dyn Write) -> io::Result<()> {
        let directions: Vec<Vec<Triple>> = libraries.iter().map(|library| self.directions(*library)).collect();
        let mut triples = Vec::new();
        for (library, directions) in libraries.iter().zip(&directions) {
            let mut own: Vec<&Triple> =
                self.libraries[library.index()].contents.triples.iter().chain(directions).collect();
            own.sort_by_cached_key(|triple| {
                let subject = triple.subject.to_string().trim_end_matches('>').to_owned();
                (subject, triple.predicate != iri::TYPE, triple.predicate.as_str(), triple.object.to_string())
            });
            own.dedup();
            triples.append(&mut own);
        }
        self.write_turtle(triples, out)
    }

    pub fn write_turtle<'a>(
        &self,
        triples: impl IntoIterator<Item = &'a Triple>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let valid = |(name, iri): (String, String)| Some((Prefix::new(name.into()).ok()?, Iri::new(iri.into()).ok()?));
        let config = TurtleConfig::new().with_own_prefix_map(self.prefixes().into_iter().filter_map(valid).collect());
        // Built in memory, so that a closed pipe reaches the caller as what it is.
        let mut text = Vec::new();
        let source = triples.into_iter().map(to_sophia).into_source();
        TurtleSerializer::new_with_config(&mut text, config).serialize_triples(source).map_err(io::Error::other)?;
        out.write_all(&text)
    }

    /// Says which library each namespace belongs to, where no ontology header does.
    fn directions(&self, library: LibraryId) -> Vec<Triple> {
        let (urn, contents) = (self.urn(library), &self.libraries[library.index()].contents);
        let has_classes = self.members(library).any(|member| !self.is_individual(member));
        let header = Triple::new(NamedNode::new_unchecked(urn), iri::TYPE, iri::ONTOLOGY);
        let has_header = contents.triples.contains(&header);
        let unstated = contents.namespaces.iter().filter(|namespace| has_classes && (*namespace != urn || !has_header));
        let direction = |namespace| Triple::new(namespace, iri::IN_LIBRARY, NamedNode::new_unchecked(urn));
        unstated.filter_map(|namespace| NamedNode::new(namespace).ok()).map(direction).collect()
    }
}
