//! What a person asks of the libraries: labels, neighbours, and classes by name or by a few words.

use oxigraph::model::{Literal, NamedNodeRef, Term};

use super::graphs::objects;
use super::{ClassId, ReferenceData, iri};
use crate::base::suggest;

impl ReferenceData {
    /// The classes and individuals of all libraries.
    pub fn all(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len() as u32).map(ClassId)
    }

    pub fn iris(&self, class: ClassId) -> impl Iterator<Item = &str> {
        self.classes[class.index()].iris.iter().map(|iri| iri.as_str())
    }

    pub fn children(&self, class: ClassId) -> &[ClassId] {
        self.hierarchy.children(class)
    }

    /// The IRIs of the class's parents that no loaded library has.
    pub fn missing_parents(&self, class: ClassId) -> impl Iterator<Item = &str> {
        let first = self.missing_parents.partition_point(|(child, _)| *child < class);
        self.missing_parents[first..].iter().take_while(move |(child, _)| *child == class).map(|(_, iri)| iri.as_str())
    }

    /// Those of each predicate in turn, English or untagged ones first.
    fn annotations(&self, class: ClassId, predicates: &[NamedNodeRef<'_>]) -> Vec<Literal> {
        let mut all = Vec::new();
        for predicate in predicates {
            let stated = self.classes[class.index()]
                .iris
                .iter()
                .flat_map(|iri| objects(self.store.whole(&self.libraries), iri.into(), *predicate));
            let mut texts: Vec<Literal> =
                stated.filter_map(|it| if let Term::Literal(text) = it { Some(text) } else { None }).collect();
            texts.sort_by_cached_key(|text| {
                (text.language().is_some_and(|tag| !tag.starts_with("en")), text.to_string())
            });
            texts.dedup();
            all.append(&mut texts);
        }
        all
    }

    /// The preferred label first.
    pub fn labels(&self, class: ClassId) -> Vec<Literal> {
        self.annotations(class, &[iri::PREFERRED_LABEL, iri::LABEL, iri::ALTERNATIVE_LABEL])
    }

    pub fn comments(&self, class: ClassId) -> Vec<Literal> {
        self.annotations(class, &[iri::DEFINITION, iri::COMMENT])
    }

    /// What to call the class: its name, unless that is a serial number and there is a label.
    pub fn title(&self, class: ClassId) -> String {
        let name = self.name(class);
        let is_opaque = name.bytes().filter(u8::is_ascii_digit).count() >= 4;
        let predicates = [iri::PREFERRED_LABEL, iri::LABEL];
        let labels = self.annotations(class, &predicates[..if is_opaque { 2 } else { 1 }]);
        labels.first().map(Literal::value).filter(|label| words(label) != words(name)).unwrap_or(name).to_owned()
    }

    /// The classes that an IRI, a name or a label stands for. Only if none has it exactly is its spelling overlooked.
    pub fn find(&self, text: &str) -> Vec<ClassId> {
        let by_name = self.libraries().filter_map(|library| self.member(library, text));
        let exact: Vec<ClassId> = self.lookup_iri(text).into_iter().chain(by_name).collect();
        if !exact.is_empty() {
            return exact;
        }
        let wanted = words(text);
        self.all().filter(|class| self.wordings(*class).any(|wording| words(&wording) == wanted)).collect()
    }

    /// The class that an unknown IRI was probably meant as, in the library of its namespace.
    pub fn nearest_to_iri(&self, unknown: &str) -> Option<ClassId> {
        suggest::nearest_by(&iri::split(unknown).1, self.offered(self.library_of_iri(unknown)?), |class| {
            self.name(*class)
        })
    }

    fn wordings(&self, class: ClassId) -> impl Iterator<Item = String> {
        let labels = self.labels(class).into_iter().map(|label| label.value().to_owned());
        std::iter::once(self.name(class).to_owned()).chain(labels)
    }

    /// The classes whose name or label has the most words of a text, or near misses of them. The best come first.
    pub fn search(&self, text: &str) -> Vec<ClassId> {
        let wanted = words(text);
        let rank = |class| self.wordings(class).filter_map(|wording| Fit::of(&wanted, &words(&wording))).min();
        let mut found: Vec<_> = self.all().filter_map(|class| Some((rank(class)?, class))).collect();
        found.sort_unstable();
        let fewest_missed = found.first().map(|(fit, _)| fit.missed);
        found.into_iter().take_while(|(fit, _)| Some(fit.missed) == fewest_missed).map(|(_, class)| class).collect()
    }
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// How well a name answers a search. Less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    missed: usize,
    looseness: usize,
    length: usize,
}

impl Fit {
    fn of(wanted: &[String], found: &[String]) -> Option<Self> {
        let all = found.concat();
        let fit = |missed, looseness| Self { missed, looseness, length: all.len() };
        let nearest = |word: &String| found.iter().filter_map(|other| word_distance(word, other)).min();
        let distances: Vec<usize> = wanted.iter().filter_map(nearest).collect();
        let by_word = (!distances.is_empty()).then(|| fit(wanted.len() - distances.len(), distances.iter().sum()));
        let run_together = word_distance(&wanted.concat(), &all).filter(|_| !wanted.is_empty());
        by_word.into_iter().chain(run_together.map(|looseness| fit(0, looseness))).min()
    }
}

fn word_distance(wanted: &str, found: &str) -> Option<usize> {
    match () {
        () if wanted == found => Some(0),
        () if found.starts_with(wanted) => Some(1),
        () if found.contains(wanted) => Some(2),
        () => suggest::is_slip(wanted, found).then_some(3),
    }
}
