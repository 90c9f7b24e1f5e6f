//! Each class and library that a data set names, held against the reference data.

use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;

use super::class_wording::{self as wording, MOST_SUGGESTIONS, Repairable};
use super::naming::RecordName;
use crate::dataset::{Id, Value};
use crate::finding::{Finding, Severity};
use crate::rdl::ClassId;
use crate::schema::EntityId;
use crate::template::definition::TemplateKind;
use crate::template::definition::argument::NULL;
use crate::template::plan::conventions::Described;
use crate::template::plan::{Resolution, Restrictions};
use crate::template::recognize::{ClassRef, MatchContext, MatchCursor};
use crate::util::bitset::BitSet;

/// What the templates have said about classes.
#[derive(Default)]
pub struct ClassUsage {
    /// The unknown classes that a template had to know, by their instances, each with the first record that did.
    pub required: HashMap<Id, Dependent>,
    /// Those that it would have had to know, but for a branch that the library does not list in full.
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
        let message = format!("{}; {} depends on it", finding.message, self.record);
        Finding { message, record, template, parameter: self.parameter.clone(), ..finding }
    }
}

impl ClassUsage {
    /// Notes that a record cannot be checked without the unknown class at the cursor.
    pub fn require(&mut self, class: MatchCursor<'_>) {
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

    pub fn append(&mut self, other: Self) {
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

pub fn check(context: &MatchContext<'_>, usage: &ClassUsage) -> Vec<Finding> {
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
    let named: HashSet<(&str, &str)> =
        context.classes.named().iter().map(|class_ref| (class_ref.name, class_ref.urn)).collect();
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
        // An IRI holds its library too, so a new name goes behind it.
        let whole = |name: String| if class_ref.library.is_some() { name } else { format!("{}{name}", class_ref.urn) };
        let mut report = |(finding, repair): Repairable| {
            // Where the right class is named already, renaming this one would only make it a redundant instance.
            let is_taken =
                |name: &String| class_ref.library.is_some() && named.contains(&(name.as_str(), class_ref.urn));
            findings.push(repaired(
                context,
                finding.on(class_ref.instance),
                repair.filter(|name| !is_taken(name)).map(whole),
            ));
        };
        match class_ref.resolution {
            Resolution::UnknownClass(library) => {
                unknown_count += 1;
                let may_suggest = unknown_count <= MOST_SUGGESTIONS;
                let (finding, repair) = wording::unknown_class(value.span(), class_ref.name, library, may_suggest, rdl);
                match usage.unlisted.get(&class_ref.instance).filter(|_| dependent.is_none()) {
                    Some(restrictions) => report((weighed(wording::unlisted(finding, restrictions, rdl), None), None)),
                    None => report((weighed(finding, dependent), repair)),
                }
            }
            Resolution::UnknownLibrary => {
                let (instance, urn) = class_ref.library.unwrap_or((class_ref.instance, value));
                let (.., first_dependent) = libraries.entry(class_ref.urn).or_insert((instance, urn, None));
                *first_dependent = first_dependent.or(dependent);
            }
            Resolution::Respelt(class) => report(wording::respelt(value.span(), class_ref.name, class, rdl)),
            Resolution::Blank if !usage.missing.contains(&class_ref.instance) => {
                report((wording::without_name(value.span(), class_ref.name, class_ref.urn), None));
            }
            Resolution::Known(_) | Resolution::Null | Resolution::Blank | Resolution::Faulty => {}
        }
        if let Some(class) = class_ref.resolution.class().filter(|class| rdl.is_deprecated(*class)) {
            report((wording::deprecated(value.span(), class, rdl), None));
        }
    }
    for (urn, (instance, value, dependent)) in libraries {
        let (finding, repair) = wording::unknown_library(value.span(), urn.trim_end_matches('#'), rdl);
        let finding = if urn.is_empty() {
            wording::without_library(finding, value.scalar_text().unwrap_or_default())
        } else {
            finding
        };
        // Where the right library is named already, the repair would only make this one a redundant instance.
        let is_named = |meant: &String| context.classes.named().iter().any(|class_ref| class_ref.urn == meant);
        let repair = repair.filter(|meant| value.scalar_text() == Some(urn) && !is_named(meant));
        findings.push(repaired(context, weighed(finding, dependent).on(instance), repair));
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

fn repaired(context: &MatchContext<'_>, finding: Finding, text: Option<String>) -> Finding {
    let Some(text) = text else { return finding };
    let (span, replacement) = (context.dataset.notation.rewrite)(context.dataset.text, finding.span, &text);
    finding.unsafe_patch(span, replacement)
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
    let broken = dataset.kinds_where(|kind| kind.is_broken);
    let welcoming = |class_ref: &ClassRef<'_>| {
        let (class, mut kinds) = (class_ref.resolution.class()?, broken.clone());
        let Described { entities, exempt } = context.templates.described(class);
        entities
            .iter()
            .chain(exempt)
            .chain(convention.code.as_ref().map(|code| &code.entity))
            .for_each(|entity| kinds.union_with(context.kinds_of(*entity)));
        (!entities.is_empty()).then_some((class_ref.instance, (class, kinds)))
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
        let names: Vec<&str> = entities.iter().filter(is_widest).map(|entity| schema.entity_name(*entity)).collect();
        let (span, class) =
            (convention.class.of(dataset, it.classification)?.span(), context.templates.rdl.name(it.class));
        Some(wording::wrong_entity(span, class, &dataset.describe(it.item), &names).on(it.classification).aspect(class))
    };
    misplaced.par_iter().filter_map(describe).collect()
}
