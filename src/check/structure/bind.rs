//! Gives each kind of record its layout, and finds the records that fit none.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::hints::Hints;
use super::wording::{count_of, few_of};
use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::{Code, Finding, Findings, Repeats, Site, one_of, quoted, with_article};
use crate::step::dataset::{Dataset, Id, Kind, Spelling};
use crate::step::schema::{Conflict, EntityId, Layout, Schema};

const SUBTYPES_SHOWN: usize = 3;

/// How a help names entities.
#[derive(Clone, Copy)]
struct Naming<'a> {
    keyword: fn(&str) -> String,
    /// Whether the file has such instances, and whether a template makes any.
    likelihood: &'a dyn Fn(EntityId) -> (bool, bool),
}

/// What is wrong with every record of a kind.
pub struct KindFault {
    code: Code,
    /// It follows the record's name.
    predicate: String,
    help: Option<String>,
    /// The entity that was meant.
    repair: Option<EntityId>,
    /// The values cannot be told apart.
    breaks: bool,
}

impl KindFault {
    fn new(code: Code, predicate: String, help: impl Into<Option<String>>) -> Self {
        Self { code, predicate, help: help.into(), repair: None, breaks: true }
    }
}

/// Returns each kind's fault.
pub fn kinds(dataset: &mut Dataset<'_>, schema: &Schema, hints: &Hints<'_>) -> Vec<Option<KindFault>> {
    let in_file: Vec<EntityId> = dataset.kinds.iter().filter_map(|kind| schema.entity(kind.name())).collect();
    let likelihood = |entity| (in_file.contains(&entity), hints.is_made(entity));
    let naming = Naming { keyword: dataset.notation.keyword, likelihood: &likelihood };
    let bind = |kind: &mut Kind| {
        let fault;
        (kind.layout, fault) = interpret(kind, schema, naming);
        fault
    };
    dataset.kinds.iter_mut().map(bind).collect()
}

/// Reports records of a faulty kind, or with too few or too many values, and marks the broken ones.
pub fn records(
    dataset: &mut Dataset<'_>,
    schema: &Schema,
    faults: &[Option<KindFault>],
    misshapen: &[Vec<Id>],
) -> Findings {
    let data = &*dataset;
    let report_run = |run: &Vec<Id>| {
        let (mut findings, mut broken) = (Findings::default(), Vec::new());
        let mut repeats = Repeats::default();
        for &id in run {
            let (kind, count, name) = (data.kind_id(id), data.values(id).count(), data.name(id).unwrap_or_default());
            let names = &[name.as_str()];
            let site = |span| Site { span, subject: id.0, names };
            let fault = faults[kind.index()].as_ref();
            if let Some(fault) = fault {
                let site = site(place(data, id, fault));
                repeats.push(&mut findings, (kind, count, true), &site, || report(data, schema, id, fault));
            }
            let is_unreadable = fault.is_some_and(|fault| fault.breaks);
            let miscounted = data.kind(id).layout.as_ref().filter(|it| !is_unreadable && it.slots.len() != count);
            if let Some(layout) = miscounted {
                let site = site(data.head(id));
                repeats.push(&mut findings, (kind, count, false), &site, || miscount(data, schema, id, layout));
            }
            if is_unreadable || miscounted.is_some() {
                broken.push(id);
            }
        }
        (findings, broken)
    };
    let runs = misshapen.par_iter().with_max_len(1).filter(|run| !run.is_empty());
    let (findings, broken): (Vec<Findings>, Vec<Vec<Id>>) = runs.map(report_run).unzip();
    dataset.mark_broken(broken.into_iter().flatten());
    findings.into_iter().collect()
}

fn interpret(kind: &Kind, schema: &Schema, naming: Naming<'_>) -> (Option<Layout>, Option<KindFault>) {
    let names: Vec<&str> = match &kind.spelling {
        Spelling::Simple(name) => vec![name],
        Spelling::Complex(parts) => parts.iter().map(|(name, _)| &**name).collect(),
    };
    let (mut parts, mut fault) = (Vec::new(), None);
    for name in names {
        let entity = schema.entity(name).or_else(|| {
            let nearest = suggest::nearest_by(name, schema.entities(), |entity| schema.entity_name(*entity));
            fault.get_or_insert_with(|| unknown(schema, name, nearest, naming));
            nearest
        });
        match entity {
            None => return (None, fault),
            Some(entity) if parts.contains(&entity) => {
                let predicate = format!("has the part {} twice", schema.entity_name(entity));
                let twice = KindFault::new(Code::Abstract, predicate, "write each part once".to_owned());
                return (Some(schema.complex_layout(&parts)), fault.or(Some(twice)));
            }
            Some(entity) => parts.push(entity),
        }
    }
    let layout = match (&kind.spelling, &parts[..]) {
        (Spelling::Simple(_), [entity]) if schema.stands_alone(*entity) => {
            return (Some(schema.layout(*entity)), fault);
        }
        (Spelling::Simple(_), [entity]) => schema.layout(*entity),
        _ => schema.complex_layout(&parts),
    };
    let of_parts = || match &kind.spelling {
        Spelling::Simple(_) => None,
        Spelling::Complex(written) => {
            miscounted_part(schema, &parts, written).or_else(|| missing_parts(schema, &parts, &layout))
        }
    };
    let fault = fault.or_else(of_parts).or_else(|| Some(forbidden(schema, schema.conflict(&layout)?, naming)));
    (Some(layout), fault)
}

fn unknown(schema: &Schema, name: &str, nearest: Option<EntityId>, naming: Naming<'_>) -> KindFault {
    let predicate = format!("is of {}, which is no entity of the schema", quoted(name));
    let help = match nearest {
        Some(entity) => format!("did you mean {}?", (naming.keyword)(schema.entity_name(entity))),
        None => {
            format!(
                "the file is checked as {}; if it follows another schema, give that with --schema FILE",
                schema.name()
            )
        }
    };
    KindFault { repair: nearest, ..KindFault::new(Code::UnknownEntity, predicate, help) }
}

fn miscounted_part(schema: &Schema, parts: &[EntityId], written: &[(Box<str>, usize)]) -> Option<KindFault> {
    parts.iter().zip(written).find_map(|(part, (_, found))| {
        let names: Vec<&str> = schema.stored_attributes(*part).map(|attr| schema.attribute_name(attr)).collect();
        let part = schema.entity_name(*part);
        (names.len() != *found).then(|| {
            let predicate = format!("has {} in its part {part}, not {}", count_of(*found, "attribute"), names.len());
            let help = format!("each part holds only what its entity adds: {part}({})", names.join(", "));
            KindFault::new(Code::AttributeCount, predicate, help)
        })
    })
}

fn missing_parts(schema: &Schema, parts: &[EntityId], layout: &Layout) -> Option<KindFault> {
    let missing: Vec<EntityId> = layout.entity_ids().filter(|entity| !parts.contains(entity)).collect();
    let names: Vec<&str> = missing.iter().map(|entity| schema.entity_name(*entity)).collect();
    let predicate = format!("has no part for its supertype {}", names.first()?);
    let help = format!("a complex instance lists every supertype: add {}", names.join(", "));
    let breaks = missing.iter().any(|entity| schema.stored_attributes(*entity).next().is_some());
    Some(KindFault { breaks, ..KindFault::new(Code::Abstract, predicate, help) })
}

fn forbidden(schema: &Schema, conflict: Conflict, naming: Naming<'_>) -> KindFault {
    let name = |entity: &EntityId| schema.entity_name(*entity);
    let (predicate, help) = match &conflict {
        Conflict::Abstract(entity, subtypes) => {
            let mut subtypes = subtypes.clone();
            subtypes.sort_by_key(|subtype| Reverse((naming.likelihood)(*subtype)));
            let likeliest = one_of(subtypes.iter().take(SUBTYPES_SHOWN).map(|subtype| (naming.keyword)(name(subtype))));
            let others = (subtypes.len() > SUBTYPES_SHOWN)
                .then(|| format!("; `plcs explain {}` lists the others", name(entity)));
            (
                format!("is abstract: {} cannot be used by itself", (naming.keyword)(name(entity))),
                (!subtypes.is_empty())
                    .then(|| format!("write a subtype, such as {likeliest}{}", others.unwrap_or_default())),
            )
        }
        Conflict::Exclusive(entities) => (
            format!(
                "combines {}, which exclude each other",
                entities.iter().map(name).collect::<Vec<_>>().join(" and ")
            ),
            Some("keep one of them".to_owned()),
        ),
        Conflict::Incomplete(entity, others) => (
            format!("is {}, which cannot stand alone", with_article(name(entity))),
            Some(format!("make it a complex instance that is also {}", with_article(&few_of(others.iter().map(name))))),
        ),
        Conflict::Unrelated(one, other) => (
            format!("combines {} and {}, which have no supertype in common", name(one), name(other)),
            Some("write them as two instances".to_owned()),
        ),
    };
    KindFault { breaks: false, ..KindFault::new(Code::Abstract, predicate, help) }
}

fn place(dataset: &Dataset<'_>, id: Id, fault: &KindFault) -> Span {
    if fault.code == Code::UnknownEntity { dataset.entity_name_span(id) } else { dataset.head(id) }
}

/// Like that of [`miscount`], its finding may depend only on the record's kind, name and number of values.
fn report(dataset: &Dataset<'_>, schema: &Schema, id: Id, fault: &KindFault) -> Finding {
    let span = place(dataset, id, fault);
    let subject = match fault.code {
        Code::UnknownEntity => dataset.name(id).unwrap_or_else(|| "a record".to_owned()),
        _ => dataset.describe(id),
    };
    let message = format!("{subject} {}", fault.predicate);
    let finding = Finding { help: fault.help.clone(), ..Finding::new(fault.code, span, message).on(id) };
    let kind = dataset.kind(id);
    let fits = matches!(kind.spelling, Spelling::Simple(_))
        && kind.layout.as_ref().is_some_and(|layout| layout.slots.len() == dataset.values(id).count());
    match fault.repair.filter(|entity| fits && !schema.is_abstract(*entity)) {
        Some(entity) => {
            let (span, replacement) = (dataset.notation.rewrite)(dataset.text, span, schema.entity_name(entity));
            finding.unsafe_patch(span, replacement)
        }
        None => finding,
    }
}

fn miscount(dataset: &Dataset<'_>, schema: &Schema, id: Id, layout: &Layout) -> Finding {
    let found = dataset.values(id).count();
    let names: Vec<&str> = layout.slots.iter().map(|slot| schema.attribute_name(slot.attr)).collect();
    let message = format!("{} has {}, not {}", dataset.describe(id), count_of(found, "attribute"), names.len());
    let hint = if found < names.len() { ", with $ for an optional one that is unset" } else { "" };
    Finding::new(Code::AttributeCount, dataset.head(id), message)
        .help(format!("write {}({}){hint}", (dataset.notation.keyword)(&layout.name), names.join(", ")))
        .on(id)
}
