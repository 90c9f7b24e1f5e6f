//! The classes that a data set names, each looked up once in the reference data.

use foldhash::HashMap;

use super::argument::NULL;
use super::conventions::{ClassHolder, Conventions};
use crate::dataset::{Dataset, Id, Referrers, Value};
use crate::rdl::{ClassId, LibraryId, ReferenceData};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Known(ClassId),
    /// Known once its spaces are underscores.
    Respelt(ClassId),
    UnknownClass(LibraryId),
    UnknownLibrary,
    /// `'/NULL'`: the sender has no class to give.
    Null,
    /// The name or the library has a fault that is already reported.
    Faulty,
}

impl Meaning {
    pub fn of(name: &str, urn: &str, rdl: &ReferenceData) -> Self {
        let Some(library) = rdl.library(urn).filter(|_| name != NULL) else {
            return if name == NULL { Self::Null } else { Self::UnknownLibrary };
        };
        let by_iri = || rdl.lookup_iri(name).filter(|class| rdl.lookup(library, rdl.name(*class)) == Some(*class));
        let respelt = || name.contains(' ').then(|| rdl.lookup(library, &name.trim().replace(' ', "_"))).flatten();
        rdl.lookup(library, name)
            .or_else(by_iri)
            .map(Self::Known)
            .or_else(|| respelt().map(Self::Respelt))
            .unwrap_or(Self::UnknownClass(library))
    }

    fn of_iri(iri: &str, rdl: &ReferenceData) -> Self {
        let respelt = || iri.contains(' ').then(|| rdl.lookup_iri(&iri.replace(' ', "_"))).flatten();
        let unknown = || rdl.library_of_iri(iri).map_or(Self::UnknownLibrary, Self::UnknownClass);
        rdl.lookup_iri(iri).map(Self::Known).or_else(|| respelt().map(Self::Respelt)).unwrap_or_else(unknown)
    }

    #[inline]
    pub fn class(self) -> Option<ClassId> {
        match self {
            Self::Known(class) | Self::Respelt(class) => Some(class),
            _ => None,
        }
    }
}

/// A class as a data set names it.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub instance: Id,
    pub meaning: Meaning,
    pub name: &'a str,
    /// The library's URN, or the namespace of an IRI.
    pub urn: &'a str,
    /// The name, or the whole IRI.
    pub value: Option<Value<'a>>,
    /// The instance that names the library, and its URN, where there is one apart from the class.
    pub library: Option<(Id, Value<'a>)>,
}

pub struct Terms<'a> {
    pub all: Vec<Term<'a>>,
    /// Also for codes, which mean their code systems.
    by_instance: HashMap<Id, u32>,
    by_class: HashMap<ClassId, Id>,
}

impl<'a> Terms<'a> {
    pub fn new(
        dataset: &'a Dataset<'a>,
        referrers: &Referrers<'_>,
        conventions: &Conventions,
        rdl: &ReferenceData,
    ) -> Self {
        let of_holder = |holder: &'_ ClassHolder| {
            let instances = dataset.instances_of(holder.name.entity);
            instances.into_iter().map(|instance| term(dataset, instance, holder, rdl)).collect::<Vec<_>>()
        };
        let all: Vec<Term<'a>> = conventions.classes.iter().flat_map(of_holder).collect();
        let by_class = all.iter().rev().filter_map(|term| Some((term.meaning.class()?, term.instance))).collect();
        let mut terms = Self { by_class, by_instance: all.iter().map(|term| term.instance).zip(0..).collect(), all };
        terms.add_codes(dataset, referrers, conventions);
        terms
    }

    fn add_codes(&mut self, dataset: &'a Dataset<'a>, referrers: &Referrers<'_>, conventions: &Conventions) {
        let Some(classification) = &conventions.classification else { return };
        let Some(code) = classification.code else { return };
        let is_code = |kind: &crate::dataset::Kind| {
            kind.is_a(code) && !conventions.classes.iter().any(|holder| kind.is_a(holder.name.entity))
        };
        if !dataset.kinds.iter().any(is_code) {
            return;
        }
        for instance in dataset.instances_of(code).into_iter().filter(|instance| is_code(dataset.kind(*instance))) {
            let classifiers = referrers
                .all(instance)
                .iter()
                .filter(|by| referrers.is_through(**by, classification.items.attr, instance));
            let systems: Vec<_> = classifiers.map(|by| classification.class.follow(dataset, by.id())).collect();
            let named = systems.iter().flatten().filter(|system| !is_code(dataset.kind(**system)));
            let indices = named.filter_map(|system| self.by_instance.get(system).copied());
            let is_doubtful = systems.contains(&None) || referrers.all(instance).iter().any(|by| by.is_doubtful());
            let best = indices.min_by_key(|index| {
                (self.all[*index as usize].meaning.class().is_none(), self.all[*index as usize].name)
            });
            if let Some(index) = best {
                self.by_instance.insert(instance, index);
            } else if is_doubtful {
                self.by_instance.insert(instance, self.all.len() as u32);
                self.all.push(Term {
                    instance,
                    meaning: Meaning::Faulty,
                    name: "",
                    urn: "",
                    value: None,
                    library: None,
                });
            }
        }
    }

    /// The first instance that names a class.
    pub fn naming(&self, class: ClassId) -> Option<Id> {
        self.by_class.get(&class).copied()
    }

    #[inline]
    pub fn of(&self, instance: Id) -> Option<&Term<'a>> {
        self.all.get(*self.by_instance.get(&instance)? as usize)
    }
}

fn term<'a>(dataset: &'a Dataset<'a>, instance: Id, holder: &ClassHolder, rdl: &ReferenceData) -> Term<'a> {
    let value = holder.name.of(dataset, instance);
    let name = value.and_then(Value::scalar_text);
    let Some([to_library, to_urn]) = holder.library else {
        let iri = name.unwrap_or_default();
        let (urn, local) = iri.split_at(iri.rfind(['#', '/', ':']).map_or(0, |at| at + 1));
        let meaning = name.map_or(Meaning::Faulty, |iri| Meaning::of_iri(iri, rdl));
        return Term { instance, meaning, name: local, urn, value, library: None };
    };
    let library =
        to_library.follow(dataset, instance).and_then(|library| Some((library, to_urn.of(dataset, library)?)));
    let urn = library.and_then(|(_, urn)| urn.scalar_text());
    let meaning = name.zip(urn).map_or(Meaning::Faulty, |(name, urn)| Meaning::of(name, urn, rdl));
    Term { instance, meaning, name: name.unwrap_or_default(), urn: urn.unwrap_or_default(), value, library }
}
