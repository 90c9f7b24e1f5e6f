//! Each class and library that a data set names, held against the reference data.

use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;

use super::class_wording::{self as wording, MOST_SUGGESTIONS, Repairable};
use crate::bitset::BitSet;
use crate::dataset::{Id, Value};
use crate::finding::{Finding, Severity};
use crate::rdl::ClassId;
use crate::schema::EntityId;
use crate::template::argument::NULL;
use crate::template::conventions::Described;
use crate::template::plan::Limit;
use crate::template::scene::Scene;
use crate::template::terms::{Meaning, Term};

/// What the templates have said about classes.
#[derive(Default)]
pub struct Rulings {
    /// The unknown classes that a template had to know, by their instances, each with the first record that did.
    pub needed: HashMap<Id, Need>,
    /// Those that it would have had to know, but for a branch that the library does not list in full.
    pub unlisted: HashMap<Id, Vec<Limit>>,
    /// The classifications whose class is free text.
    pub free: HashSet<Id>,
    /// The classifications, each with an item, that a template has judged.
    pub judged: HashSet<(Id, Id)>,
}

pub struct Need {
    pub record: String,
    pub template: String,
    pub parameter: Option<String>,
    pub is_supporting: bool,
}

impl Need {
    fn claim(&self, finding: Finding) -> Finding {
        let (record, template) = (Some(self.record.clone()), Some(self.template.clone()));
        let message = format!("{}; {} depends on it", finding.message, self.record);
        Finding { message, record, template, parameter: self.parameter.clone(), ..finding }
    }
}

impl Rulings {
    /// A business record is named in preference to a supporting one.
    pub fn need(&mut self, class: Id, is_supporting: bool, need: impl FnOnce() -> Need) {
        if self.needed.get(&class).is_none_or(|first| first.is_supporting && !is_supporting) {
            self.needed.insert(class, need());
        }
    }

    pub fn append(&mut self, other: Self) {
        other.needed.into_iter().for_each(|(class, need)| self.need(class, need.is_supporting, || need));
        self.unlisted.extend(other.unlisted);
        self.free.extend(other.free);
        self.judged.extend(other.judged);
    }
}

pub fn check(scene: &Scene<'_>, rulings: &Rulings) -> Vec<Finding> {
    let rdl = scene.rules.context.rdl;
    let is_free = |term: &Term<'_>| {
        let users = scene.referrers.all(term.instance);
        !users.is_empty() && users.iter().all(|user| rulings.free.contains(&user.id()))
    };
    let weighed = |finding: Finding, need: Option<&Need>| match need {
        Some(need) => need.claim(finding),
        None => finding.severity(Severity::Warning),
    };
    let named: HashSet<(&str, &str)> = scene.terms.all.iter().map(|term| (term.name, term.urn)).collect();
    let (mut findings, mut unknown_count) = (Vec::new(), 0);
    let mut libraries: HashMap<&str, (Id, Value<'_>, Option<&Need>)> = HashMap::default();
    for (instance, urn) in named_libraries(scene) {
        if let Some(unknown) = urn.scalar_text().filter(|text| *text != NULL && rdl.library(text).is_none()) {
            libraries.entry(unknown).or_insert((instance, urn, None));
        }
    }
    for term in scene.terms.all.iter().filter(|term| !is_free(term)) {
        let (Some(value), need) = (term.value, rulings.needed.get(&term.instance)) else { continue };
        // An IRI holds its library too, so a new name goes behind it.
        let whole = |name: String| if term.library.is_some() { name } else { format!("{}{name}", term.urn) };
        let mut report = |(finding, repair): Repairable| {
            // Where the right class is named already, renaming this one would only make it a redundant instance.
            let is_taken = |name: &String| term.library.is_some() && named.contains(&(name.as_str(), term.urn));
            findings.push(repaired(scene, finding.on(term.instance), repair.filter(|name| !is_taken(name)).map(whole)));
        };
        match term.meaning {
            Meaning::UnknownClass(library) => {
                unknown_count += 1;
                let may_suggest = unknown_count <= MOST_SUGGESTIONS;
                let (finding, repair) = wording::unknown_class(value.span(), term.name, library, may_suggest, rdl);
                match rulings.unlisted.get(&term.instance).filter(|_| need.is_none()) {
                    Some(limits) => report((weighed(wording::unlisted(finding, limits, rdl), None), None)),
                    None => report((weighed(finding, need), repair)),
                }
            }
            Meaning::UnknownLibrary => {
                let (instance, urn) = term.library.unwrap_or((term.instance, value));
                let (.., first_need) = libraries.entry(term.urn).or_insert((instance, urn, None));
                *first_need = first_need.or(need);
            }
            Meaning::Respelt(class) => report(wording::respelt(value.span(), term.name, class, rdl)),
            Meaning::Known(_) | Meaning::Null | Meaning::Faulty => {}
        }
        if let Some(class) = term.meaning.class().filter(|class| rdl.is_deprecated(*class)) {
            report((wording::deprecated(value.span(), class, rdl), None));
        }
    }
    for (urn, (instance, value, need)) in libraries {
        let (finding, repair) = wording::unknown_library(value.span(), urn.trim_end_matches('#'), rdl);
        let finding = if urn.is_empty() {
            wording::without_library(finding, value.scalar_text().unwrap_or_default())
        } else {
            finding
        };
        // Where the right library is named already, the repair would only make this one a redundant instance.
        let is_named = |meant: &String| scene.terms.all.iter().any(|term| term.urn == meant);
        let repair = repair.filter(|meant| value.scalar_text() == Some(urn) && !is_named(meant));
        findings.push(repaired(scene, weighed(finding, need).on(instance), repair));
    }
    findings
}

/// The instances that name libraries, each with its URN.
fn named_libraries<'a>(scene: &'a Scene<'a>) -> impl Iterator<Item = (Id, Value<'a>)> {
    let fields = scene.rules.conventions().classes.iter().filter_map(|holder| holder.library);
    fields.flat_map(move |[_, urn]| {
        scene.dataset.instances_of(urn.entity).into_iter().filter_map(move |id| Some((id, urn.of(scene.dataset, id)?)))
    })
}

fn repaired(scene: &Scene<'_>, finding: Finding, text: Option<String>) -> Finding {
    let Some(text) = text else { return finding };
    let (span, replacement) = (scene.dataset.notation.rewrite)(scene.dataset.text, finding.span, &text);
    finding.fix(span, replacement)
}

/// A class on an item that is of none of the entities that the class's ancestors are named after.
pub struct Misplaced {
    pub classification: Id,
    pub item: Id,
    class: ClassId,
}

pub fn misplaced(scene: &Scene<'_>) -> Vec<Misplaced> {
    let (dataset, Some(convention)) = (scene.dataset, &scene.rules.conventions().classification) else {
        return Vec::new();
    };
    let broken = dataset.kinds_where(|kind| kind.is_broken);
    let welcoming = |term: &Term<'_>| {
        let (class, mut kinds) = (term.meaning.class()?, broken.clone());
        let Described { entities, exempt } = scene.rules.described(class);
        entities
            .iter()
            .chain(exempt)
            .chain(&convention.code)
            .for_each(|entity| kinds.union_with(scene.kinds_of(*entity)));
        (!entities.is_empty()).then_some((term.instance, (class, kinds)))
    };
    let mut welcome: HashMap<Id, (ClassId, BitSet)> = HashMap::with_capacity(scene.terms.all.len());
    welcome.extend(scene.terms.all.iter().filter_map(welcoming));
    let classifications = dataset.kinds_where(|kind| kind.is_a(convention.class.entity));
    let runs = dataset.runs_of(&classifications).flat_map_iter(|run| {
        let mut found = Vec::new();
        for classification in run {
            let named = classification.get(convention.class.attr).and_then(Value::reference);
            let Some((class, kinds)) = named.and_then(|named| welcome.get(&named)) else { continue };
            let Some(items) = classification.get(convention.items.attr) else { continue };
            for item in items.members().filter_map(Value::reference) {
                if !kinds.contains(dataset.kind_id(item).index()) {
                    found.push(Misplaced { classification: classification.id, item, class: *class });
                }
            }
        }
        found
    });
    runs.collect()
}

/// One finding for each classification, on the first item that no template has judged.
pub fn wrong_entities(scene: &Scene<'_>, mut misplaced: Vec<Misplaced>, rulings: &Rulings) -> Vec<Finding> {
    let (dataset, Some(convention)) = (scene.dataset, &scene.rules.conventions().classification) else {
        return Vec::new();
    };
    misplaced.retain(|it| {
        !rulings.free.contains(&it.classification) && !rulings.judged.contains(&(it.classification, it.item))
    });
    misplaced.dedup_by_key(|it| it.classification);
    let describe = |it: &Misplaced| {
        let (schema, entities) = (scene.rules.context.schema, &scene.rules.described(it.class).entities);
        let is_widest =
            |entity: &&EntityId| !entities.iter().any(|other| other != *entity && schema.is_a(**entity, *other));
        let names: Vec<&str> = entities.iter().filter(is_widest).map(|entity| schema.entity_name(*entity)).collect();
        let (span, class) =
            (convention.class.of(dataset, it.classification)?.span(), scene.rules.context.rdl.name(it.class));
        Some(wording::wrong_entity(span, class, &dataset.describe(it.item), &names).on(it.classification).aspect(class))
    };
    misplaced.par_iter().filter_map(describe).collect()
}
