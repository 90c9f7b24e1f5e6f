//! A data set, made ready for templates to be matched against it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;

use super::alias::Alias;
use super::classes::{ClassRef, ClassRefs};
use crate::base::bitset::BitSet;
use crate::base::suggest;
use crate::rdl::{ClassId, STD};
use crate::step::dataset::{Dataset, Id, Kind, Referrer, Referrers, Spelling};
use crate::step::schema::EntityId;
use crate::template::plan::conventions::Field;
use crate::template::plan::{Node, Resolution, TemplateSet, TimeInterval};

pub struct MatchContext<'a> {
    pub dataset: &'a Dataset<'a>,
    pub referrers: &'a Referrers<'a>,
    pub templates: &'a TemplateSet<'a>,
    pub classes: ClassRefs<'a>,
    /// The class of the identifiers that are names.
    pub name_class: Option<ClassId>,
    /// That of the file's header. It is read only if there are rules.
    pub time_stamp: Option<TimeInterval>,
    /// Differs for each data set, so that an instance's index means nothing outside its own.
    serial: u64,
    /// For each entity, the kinds that are of it, or are broken and seem meant to be.
    kinds: Vec<BitSet>,
    /// The kinds whose entity is unknown, or no more than a far guess.
    unknown_kinds: BitSet,
    no_kinds: BitSet,
    /// For each hub, the kinds of the faulty records that refer to it. Only data with a fault needs it.
    faulty_referrers_of_hubs: OnceLock<HashMap<Id, BitSet>>,
}

impl<'a> MatchContext<'a> {
    pub fn new(dataset: &'a Dataset<'a>, referrers: &'a Referrers<'a>, templates: &'a TemplateSet<'a>) -> Self {
        let mut kinds: Vec<BitSet> = Vec::new();
        for (index, kind) in dataset.kinds.iter().enumerate() {
            for entity in kind.layout.iter().flat_map(|layout| layout.entities.iter()) {
                kinds.resize_with(kinds.len().max(entity + 1), BitSet::default);
                kinds[entity].insert(index);
            }
        }
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        Self {
            name_class: Resolution::of(&templates.conventions().identifier.name_class, STD, templates.rdl).class(),
            time_stamp: None,
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            dataset,
            referrers,
            templates,
            classes: ClassRefs::new(dataset, referrers, templates.conventions(), templates.rdl),
            kinds,
            unknown_kinds: dataset.kinds_where(is_unknown),
            no_kinds: BitSet::default(),
            faulty_referrers_of_hubs: OnceLock::new(),
        }
    }

    #[inline]
    pub fn kinds_of(&self, entity: EntityId) -> &BitSet {
        self.kinds.get(entity.0 as usize).unwrap_or(&self.no_kinds)
    }

    /// Whether an instance is of an entity that the node takes. A parameter may be given one of an unknown entity.
    #[inline(always)]
    pub fn is_of(&self, node: &Node, instance: Id) -> bool {
        let kind = self.dataset.kind_id(instance).index();
        let is_among = |entities: &[EntityId]| entities.iter().any(|entity| self.kinds_of(*entity).contains(kind));
        match &node.given {
            None => is_among(&node.entities),
            Some(given) => {
                (given.takes_any || is_among(&node.entities)) && !is_among(&given.excluded)
                    || self.unknown_kinds.contains(kind)
            }
        }
    }

    /// The instances that refer to one through a field.
    pub fn referring(&self, target: Id, field: Field) -> impl Iterator<Item = Id> {
        let referrers = self.referrers.of_kinds(target, self.kinds_of(field.entity));
        referrers.filter(move |by| self.referrers.is_through(*by, field.attr, target)).map(Referrer::id)
    }

    /// Whether an instance is given any class, known or not.
    pub fn is_classified(&self, instance: Id) -> bool {
        let conventions = self.templates.conventions();
        let Some(convention) = &conventions.classification else {
            return conventions.classified.is_some_and(|field| self.referring(instance, field).next().is_some());
        };
        let classes =
            self.referring(instance, convention.items).filter_map(|by| convention.class.follow(self.dataset, by));
        let is_left_out = |class: &ClassRef<'_>| matches!(class.resolution, Resolution::Null | Resolution::Blank);
        classes.map(|class| self.classes.of(class)).any(|class| !class.is_some_and(is_left_out))
    }

    /// The classes that an instance is given, in a model whose classifications refer to their items.
    pub fn classes_of(&self, instance: Id) -> impl Iterator<Item = &ClassRef<'a>> {
        self.templates.conventions().classification.iter().flat_map(move |convention| {
            let classifications = self.referring(instance, convention.items);
            classifications.filter_map(|by| self.classes.of(convention.class.follow(self.dataset, by)?))
        })
    }

    /// What makes an instance the same as itself, and as nothing else.
    pub fn instance_alias(&self, instance: Id) -> Alias {
        Alias::of((self.serial, instance))
    }

    /// A broken record that nothing refers to is a stray copy, or a fragment, and no template is tried on it.
    #[inline]
    pub fn is_stray(&self, instance: Id) -> bool {
        self.dataset.kind(instance).is_broken && self.referrers.all(instance).is_empty()
    }

    /// Whether a record with a reported fault refers to the instance, and may have been meant as one for the node.
    pub fn has_faulty_referrer(&self, instance: Id, node: &Node) -> bool {
        let mut wanted = node.entities.iter().map(|entity| self.kinds_of(*entity)).chain([&self.unknown_kinds]);
        let referrers = self.referrers.all(instance);
        if !Referrers::are_many(referrers) {
            let kinds = self.faulty_kinds(referrers);
            return wanted.any(|wanted| wanted.intersects(&kinds));
        }
        // Every record of a hub may ask, and a search of its referrers for each would take quadratic time.
        let known = self.faulty_referrers_of_hubs.get_or_init(|| {
            let hubs = self.dataset.ids().filter(|id| Referrers::are_many(self.referrers.all(*id)));
            hubs.map(|hub| (hub, self.faulty_kinds(self.referrers.all(hub)))).collect()
        });
        known.get(&instance).is_some_and(|kinds| wanted.any(|wanted| wanted.intersects(kinds)))
    }

    fn faulty_kinds(&self, referrers: &[Referrer]) -> BitSet {
        let faulty = referrers.iter().filter(|referrer| referrer.is_doubtful());
        faulty.map(|referrer| self.dataset.kind_id(referrer.id()).index()).collect()
    }
}

fn is_unknown(kind: &Kind) -> bool {
    match (&kind.layout, &kind.spelling) {
        (Some(guess), Spelling::Simple(written)) => kind.is_broken && !suggest::is_slip(written, &guess.name),
        (layout, _) => layout.is_none(),
    }
}
