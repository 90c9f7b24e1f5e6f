//! Each class and library that a data set names, held against the reference data.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;

use super::class_findings::{self, MOST_SUGGESTIONS};
use super::class_repairs::ClassRepairs;
use super::repairs::{Additions, ClassPlace, Meant};
use crate::base::bitset::BitSet;
use crate::finding::fact::{ClassFact, ClassHint};
use crate::finding::{Finding, Severity};
use crate::rdl::ClassId;
use crate::step::dataset::{Id, Value};
use crate::step::schema::EntityId;
use crate::template::definition::TemplateKind;
use crate::template::definition::argument::NULL;
use crate::template::ids::{NodeId, TemplateId};
use crate::template::naming::RecordName;
use crate::template::plan::conventions::Described;
use crate::template::plan::{Resolution, Restrictions, TemplateSet};
use crate::template::recognize::{ClassRef, MatchContext, MatchCursor};

/// What the templates have said about classes.
#[derive(Default)]
pub struct ClassUsage {
    /// The unknown classes that a template had to know, by their instances, each with the first record that did.
    pub required: HashMap<Id, Dependent>,
    /// The places in which the required classes stand.
    places: HashMap<Id, BTreeSet<(TemplateId, NodeId)>>,
    /// The unknown classes that a template would have had to know, but for a branch that the library does not list in full.
    pub unlisted: HashMap<Id, Restrictions>,
    /// The classes with no name that a record has been told it lacks.
    pub missing: HashSet<Id>,
    /// The classifications whose class is free text.
    pub free: HashSet<Id>,
    /// The classifications, each with an item, that a template has judged.
    pub judged: HashSet<(Id, Id)>,
}

/// A record that cannot be checked without some unknown class.
pub struct Dependent {
    pub record: String,
    pub template: String,
    pub parameter: Option<String>,
    pub is_supporting: bool,
}

impl Dependent {
    fn claim(&self, finding: Finding) -> Finding {
        let (record, template) = (Some(self.record.clone()), Some(self.template.clone()));

        Finding { record, template, parameter: self.parameter.clone(), ..finding }
    }
}

impl ClassUsage {
    /// Notes that a record cannot be checked without the unknown class at the cursor.
    pub fn require(&mut self, class: MatchCursor<'_>) {
        self.require_by_check(class);
        if let Some(class_ref) = class.class_ref() {
            self.places.entry(class_ref.instance).or_default().insert((class.matched.plan.template, class.node_id()));
        }
    }

    /// The same for a class that a check reads by restrictions of its own, so that those of its place do not bind it.
    pub fn require_by_check(&mut self, class: MatchCursor<'_>) {
        let Some(class_ref) = class.class_ref() else { return };
        let definition = class.matched.definition();
        let is_supporting = definition.kind != TemplateKind::Record;
        if self.lacks_dependent(class_ref.instance, is_supporting) {
            let RecordName { label, template, .. } = RecordName::of(class.matched);
            let parameter = class.node().class.as_ref().and_then(|rule| rule.name.parameter);
            let parameter = parameter.map(|parameter| definition.parameters[parameter].property().to_owned());
            self.required.insert(class_ref.instance, Dependent { record: label, template, parameter, is_supporting });
        }
    }

    /// The first record is named, but a business record in preference to a supporting one.
    fn lacks_dependent(&self, class: Id, is_supporting: bool) -> bool {
        self.required.get(&class).is_none_or(|first| first.is_supporting && !is_supporting)
    }

    /// What all the places of an unknown class allow.
    fn place_of(&self, class: Id, templates: &TemplateSet<'_>) -> ClassPlace {
        let places = self.places.get(&class).into_iter().flatten().filter_map(|(template, node)| {
            let plan = templates.plan(*template).ok()?;
            Some(ClassPlace::of(plan.nodes[*node].class.as_ref()?, plan, templates.rdl))
        });
        places.reduce(|all, place| all.and(&place, templates.rdl)).unwrap_or_default()
    }

    pub fn append(&mut self, other: Self) {
        for (class, places) in other.places {
            self.places.entry(class).or_default().extend(places);
        }
        for (class, dependent) in other.required {
            if self.lacks_dependent(class, dependent.is_supporting) {
                self.required.insert(class, dependent);
            }
        }
        self.unlisted.extend(other.unlisted);
        self.missing.extend(other.missing);
        self.free.extend(other.free);
        self.judged.extend(other.judged);
    }
}

pub fn check<'a>(context: &'a MatchContext<'a>, usage: &ClassUsage, additions: &mut Additions<'a>) -> Vec<Finding> {
    let mut repairs = ClassRepairs { context, additions };
    let rdl = context.templates.rdl;
    let is_free = |class_ref: &ClassRef<'_>| {
        let users = context.referrers.all(class_ref.instance);
        !users.is_empty()
            && !usage.required.contains_key(&class_ref.instance)
            && users.iter().all(|user| usage.free.contains(&user.id()))
    };
    let weighed = |finding: Finding, dependent: Option<&Dependent>| match dependent {
        Some(dependent) => dependent.claim(finding),
        None => finding.severity(Severity::Warning),
    };
    let (mut findings, mut unknown_count) = (Vec::new(), 0);
    let mut libraries: HashMap<&str, (Id, Value<'_>, Option<&Dependent>)> = HashMap::default();
    for (instance, urn) in named_libraries(context) {
        if let Some(unknown) = urn.scalar_text().filter(|text| *text != NULL && rdl.library(text).is_none()) {
            libraries.entry(unknown).or_insert((instance, urn, None));
        }
    }
    // A `Class` that classifies nothing is no code, and needs no name. Its own classification is its only referrer.
    let blank_codes = context.classes.blank_codes().filter(|code| context.referrers.all(code.instance).len() > 1);
    for class_ref in context.classes.named().iter().chain(blank_codes).filter(|class_ref| !is_free(class_ref)) {
        let (Some(value), dependent) = (class_ref.value, usage.required.get(&class_ref.instance)) else { continue };
        let mut report = |finding: Finding| findings.push(finding.on(class_ref.instance));
        match class_ref.resolution {
            Resolution::UnknownClass(library) => {
                unknown_count += 1;
                let unknown = |hint| {
                    let dependent = dependent.map(|it| it.record.clone());
                    class_findings::unknown_class(value.span(), class_ref.name, rdl.urn(library), hint, None, dependent)
                };
                if let Some(restrictions) = usage.unlisted.get(&class_ref.instance).filter(|_| dependent.is_none()) {
                    report(weighed(unknown(ClassHint::Unlisted { branch: restrictions.describe(rdl) }), None));
                    continue;
                }
                let place = usage.place_of(class_ref.instance, context.templates);
                let suits = |class| describes_items_of(context, class, class_ref.instance);
                let may_search = unknown_count <= MOST_SUGGESTIONS;
                let meant = if may_search { place.meant(class_ref.name, library, &suits, rdl) } else { Meant::Nothing };
                let finding = unknown(class_findings::hint(meant, library, rdl));
                report(weighed(repairs.unknown(finding, class_ref, meant), dependent));
            }
            Resolution::UnknownLibrary => {
                let (instance, urn) = class_ref.library.unwrap_or((class_ref.instance, value));
                let (.., first_dependent) = libraries.entry(class_ref.urn).or_insert((instance, urn, None));
                *first_dependent = first_dependent.or(dependent);
            }
            Resolution::Respelt(class) => report(repairs.respelt(
                class_findings::respelt(value.span(), class_ref.name, class, rdl),
                class_ref,
                class,
            )),
            Resolution::Blank if !usage.missing.contains(&class_ref.instance) => {
                report(class_findings::without_name(value.span(), class_ref.name, class_ref.urn));
            }
            Resolution::Known(_) | Resolution::Null | Resolution::Blank | Resolution::Faulty => {}
        }
        if let Some(class) = class_ref.resolution.class().filter(|class| rdl.is_deprecated(*class)) {
            report(class_findings::deprecated(value.span(), class, rdl));
        }
    }
    for (urn, (instance, value, dependent)) in libraries {
        let record = dependent.map(|it| it.record.clone());
        let (finding, repair) = if urn.is_empty() {
            (class_findings::without_library(value.span(), value.scalar_text().unwrap_or_default(), record), None)
        } else {
            class_findings::unknown_library(value.span(), urn.trim_end_matches('#'), record, rdl)
        };
        let meant = repair.filter(|_| value.scalar_text() == Some(urn));
        findings.push(repairs.library(weighed(finding, dependent).on(instance), meant));
    }
    findings
}

/// The instances that name libraries, each with its URN.
fn named_libraries<'a>(context: &'a MatchContext<'a>) -> impl Iterator<Item = (Id, Value<'a>)> {
    let fields = context.templates.conventions().classes.iter().filter_map(|holder| holder.library);
    fields.flat_map(move |[_, urn]| {
        context
            .dataset
            .instances_of(urn.entity)
            .into_iter()
            .filter_map(move |id| Some((id, urn.of(context.dataset, id)?)))
    })
}

/// Whether a class would be in its place on all that a class's instance classifies.
fn describes_items_of(context: &MatchContext<'_>, class: ClassId, instance: Id) -> bool {
    let (Some(convention), Some(kinds)) =
        (&context.templates.conventions().classification, welcoming_kinds(context, class))
    else {
        return true;
    };
    let lists = context.referring(instance, convention.class).filter_map(|by| convention.items.of(context.dataset, by));
    let mut items = lists.flat_map(Value::members).filter_map(Value::reference);
    items.all(|item| kinds.contains(context.dataset.kind_id(item).index()))
}

/// The kinds of instance that a class may be put on. `None` if it may be put on any.
fn welcoming_kinds(context: &MatchContext<'_>, class: ClassId) -> Option<BitSet> {
    let code = context.templates.conventions().classification.as_ref()?.code.map(|code| code.entity);
    let Described { entities, exempt } = context.templates.described(class);
    let mut kinds = context.dataset.kinds_where(|kind| kind.is_broken);
    entities.iter().chain(exempt).chain(&code).for_each(|entity| kinds.union_with(context.kinds_of(*entity)));
    (!entities.is_empty()).then_some(kinds)
}

/// A class on an item that is of none of the entities that the class's ancestors are named after.
pub struct Misplaced {
    pub classification: Id,
    pub item: Id,
    class: ClassId,
}

pub fn misplaced(context: &MatchContext<'_>) -> Vec<Misplaced> {
    let (dataset, Some(convention)) = (context.dataset, &context.templates.conventions().classification) else {
        return Vec::new();
    };
    let welcoming = |class_ref: &ClassRef<'_>| {
        let class = class_ref.resolution.class()?;
        Some((class_ref.instance, (class, welcoming_kinds(context, class)?)))
    };
    let mut welcome: HashMap<Id, (ClassId, BitSet)> = HashMap::with_capacity(context.classes.named().len());
    welcome.extend(context.classes.named().iter().filter_map(welcoming));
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

pub fn wrong_entities(context: &MatchContext<'_>, misplaced: &[Misplaced]) -> Vec<Finding> {
    let (dataset, Some(convention)) = (context.dataset, &context.templates.conventions().classification) else {
        return Vec::new();
    };
    let describe = |it: &Misplaced| {
        let (schema, entities) = (context.templates.schema, &context.templates.described(it.class).entities);
        let is_widest =
            |entity: &&EntityId| !entities.iter().any(|other| other != *entity && schema.is_a(**entity, *other));
        let entities = entities.iter().filter(is_widest).map(|entity| schema.entity_name(*entity).to_owned()).collect();
        let (span, class) =
            (convention.class.of(dataset, it.classification)?.span(), context.templates.rdl.name(it.class));
        let fact = ClassFact::WrongEntity { name: class.to_owned(), item: dataset.describe(it.item), entities };
        Some(Finding::of(fact, span).on(it.classification).aspect(class))
    };
    misplaced.par_iter().filter_map(describe).collect()
}
