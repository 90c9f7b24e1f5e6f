//! The classes that a data set names, each looked up once in the reference data.

use foldhash::HashMap;

use crate::rdl::{ClassId, ReferenceData};
use crate::step::dataset::{Dataset, Id, Kind, Referrers, Value};
use crate::template::definition::argument::{NULL, is_sent};
use crate::template::plan::Resolution;
use crate::template::plan::conventions::{ClassHolder, Conventions};

/// A class as a data set names it.
#[derive(Clone, Copy)]
pub struct ClassRef<'a> {
    pub instance: Id,
    pub resolution: Resolution,
    pub name: &'a str,
    /// The library's URN, or the namespace of an IRI.
    pub urn: &'a str,
    /// For a code, its own text. All else is then that of its code system.
    pub code: Option<&'a str>,
    /// The name, or the whole IRI.
    pub value: Option<Value<'a>>,
    /// The instance that names the library, and its URN, where there is one apart from the class.
    pub library: Option<(Id, Value<'a>)>,
}

pub struct ClassRefs<'a> {
    /// Those that name a class, and then the codes.
    all: Vec<ClassRef<'a>>,
    first_code: usize,
    /// An index into `all`.
    by_instance: HashMap<Id, usize>,
    by_class: HashMap<ClassId, Id>,
}

impl<'a> ClassRefs<'a> {
    pub fn new(
        dataset: &'a Dataset<'a>,
        referrers: &Referrers<'_>,
        conventions: &Conventions,
        rdl: &'a ReferenceData,
    ) -> Self {
        let mut all = Vec::new();
        for holder in &conventions.classes {
            let instances = dataset.instances_of(holder.name.entity);
            all.extend(instances.into_iter().map(|instance| ClassRef::read(dataset, instance, holder, rdl)));
        }
        let by_class = all.iter().rev().filter_map(|class| Some((class.resolution.class()?, class.instance))).collect();
        let by_instance = all.iter().map(|class| class.instance).zip(0..).collect();
        let mut classes = Self { first_code: all.len(), all, by_instance, by_class };
        classes.add_codes(dataset, referrers, conventions);
        classes
    }

    /// A code stands for the class that it is itself given. Of several, a known one is taken, and then the first by name.
    fn add_codes(&mut self, dataset: &'a Dataset<'a>, referrers: &Referrers<'_>, conventions: &Conventions) {
        let Some(classification) = &conventions.classification else { return };
        let Some(code_field) = classification.code else { return };
        let entity = code_field.entity;
        let names_library = |kind: &Kind| conventions.classes.iter().any(|holder| kind.is_a(holder.name.entity));
        let is_code = |kind: &Kind| kind.is_a(entity) && !names_library(kind);
        if !dataset.kinds.iter().any(is_code) {
            return;
        }
        for code in dataset.instances_of(entity).into_iter().filter(|instance| is_code(dataset.kind(*instance))) {
            let users = referrers.all(code);
            let classifiers = users.iter().filter(|by| referrers.is_through(**by, classification.items.attr, code));
            let systems: Vec<Option<Id>> =
                classifiers.map(|by| classification.class.follow(dataset, by.id())).collect();
            let named = systems.iter().flatten().filter(|system| !is_code(dataset.kind(**system)));
            let best = named.filter_map(|system| self.by_instance.get(system).copied()).min_by_key(|index| {
                let system = &self.all[*index];
                (system.resolution.class().is_none(), system.name)
            });
            let value = code_field.of(dataset, code);
            let text = value.and_then(Value::scalar_text);
            let class = match (best, text) {
                (Some(_), Some(NULL)) => ClassRef::without_name(code, Resolution::Null),
                (Some(_), Some(text)) if !is_sent(text) => {
                    ClassRef { value, ..ClassRef::without_name(code, Resolution::Blank) }
                }
                (Some(system), _) => ClassRef { code: text, ..self.all[system] },
                (None, _) if systems.contains(&None) || users.iter().any(|by| by.is_doubtful()) => {
                    ClassRef::without_name(code, Resolution::Faulty)
                }
                (None, _) => continue,
            };
            self.by_instance.insert(code, self.all.len());
            self.all.push(class);
        }
    }

    /// Without the codes.
    pub fn named(&self) -> &[ClassRef<'a>] {
        &self.all[..self.first_code]
    }

    pub fn blank_codes(&self) -> impl Iterator<Item = &ClassRef<'a>> {
        self.all[self.first_code..].iter().filter(|code| code.resolution == Resolution::Blank)
    }

    /// The first instance that names a class.
    pub fn naming(&self, class: ClassId) -> Option<Id> {
        self.by_class.get(&class).copied()
    }

    #[inline]
    pub fn of(&self, instance: Id) -> Option<&ClassRef<'a>> {
        self.all.get(*self.by_instance.get(&instance)?)
    }
}

impl<'a> ClassRef<'a> {
    pub fn is_of_unknown_library(&self) -> bool {
        self.resolution == Resolution::UnknownLibrary
    }

    fn without_name(instance: Id, resolution: Resolution) -> Self {
        Self { instance, resolution, name: "", urn: "", code: None, value: None, library: None }
    }

    fn read(dataset: &'a Dataset<'a>, instance: Id, holder: &ClassHolder, rdl: &'a ReferenceData) -> Self {
        let value = holder.name.of(dataset, instance);
        let name = value.and_then(Value::scalar_text);
        let Some([to_library, to_urn]) = holder.library else {
            let iri = name.unwrap_or_default();
            let (urn, local) = iri.split_at(iri.rfind(['#', '/', ':']).map_or(0, |at| at + 1));
            let resolution = name.map_or(Resolution::Faulty, |iri| Resolution::of_iri(iri, rdl));
            let local = resolution.class().filter(|class| rdl.has_label(*class)).map_or(local, |class| rdl.name(class));
            return Self { instance, resolution, name: local, urn, code: None, value, library: None };
        };
        let library =
            to_library.follow(dataset, instance).and_then(|library| Some((library, to_urn.of(dataset, library)?)));
        let urn = library.and_then(|(_, urn)| urn.scalar_text());
        let resolution = name.zip(urn).map_or(Resolution::Faulty, |(name, urn)| Resolution::of(name, urn, rdl));
        let name = name.unwrap_or_default();
        let given_urn = urn.unwrap_or_default();
        let urn = resolution.library(name, given_urn, rdl);
        Self {
            instance,
            resolution,
            name,
            urn,
            code: None,
            value,
            library: if urn == given_urn { library } else { None },
        }
    }
}
