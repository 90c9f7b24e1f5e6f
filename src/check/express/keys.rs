//! Checks UNIQUE rules. Instances are sorted by a hash of their key, and only those that collide are compared.

use rayon::prelude::*;

use super::examiner::{Examiner, Ledger};
use super::task::Task;
use super::wording;
use crate::base::bitset::BitSet;
use crate::finding::{Code, Finding};
use crate::step::dataset::{Id, Instance};
use crate::step::evaluate::{Datum, Val, World};
use crate::step::schema::model::Key;
use crate::step::schema::program::Logical;
use crate::step::schema::{EntityId, NO_VALUE};

pub fn check<'a>(world: &'a World<'a>, ledger: &'a Ledger) {
    let mut present = BitSet::default();
    world.dataset.kinds.iter().filter_map(|kind| kind.sound_layout()).for_each(|it| present.union_with(&it.entities));
    for entity in present.iter().map(|index| EntityId(index as u32)) {
        for key in &world.schema[entity].keys {
            check_key(world, ledger, entity, key);
        }
    }
}

/// Nothing unless every attribute has a value.
fn values_of<'a>(examiner: &mut Examiner<'a>, key: &Key, id: Id) -> Option<Vec<Val<'a>>> {
    let is_value =
        |value: &Val<'_>| value.exists() && !matches!(&value.datum, Datum::String(text) if &**text == NO_VALUE);
    let read = |attr: &_| examiner.attempt(Task::Attribute(*attr), id, |it| it.declared(id, *attr)).filter(is_value);
    key.attributes.iter().map(read).collect()
}

fn check_key<'a>(world: &'a World<'a>, ledger: &'a Ledger, entity: EntityId, key: &Key) {
    let dataset = world.dataset;
    let kinds = dataset.kinds_where(|kind| kind.is_a(entity));
    let Some(task) = key.attributes.first().map(|attr| Task::Attribute(*attr)) else { return };
    let hashes = dataset.runs_of(&kinds).flat_map_iter(|run| {
        let mut examiner = Examiner::new(world, ledger);
        let hashed = run.filter_map(|Instance { id, .. }| {
            let values = values_of(&mut examiner, key, id)?;
            Some((
                values.iter().fold(0, |hash: u64, value| hash.rotate_left(7) ^ value.fingerprint()),
                dataset.start(id),
                id,
            ))
        });
        hashed.collect::<Vec<_>>()
    });
    let mut hashes: Vec<(u64, u32, Id)> = hashes.collect();
    hashes.par_sort_unstable();

    let mut examiner = Examiner::new(world, ledger);
    for colliding in hashes.chunk_by(|one, other| one.0 == other.0).filter(|colliding| colliding.len() > 1) {
        let mut firsts: Vec<(Id, Vec<Val<'a>>)> = Vec::new();
        for &(_, _, id) in colliding {
            let Some(values) = values_of(&mut examiner, key, id) else { continue };
            let first = examiner.attempt(task, id, |machine| {
                for (first, theirs) in &firsts {
                    let same = |all: Logical, (one, other)| Ok(all.min(machine.same(one, other)?));
                    if values.iter().zip(theirs).try_fold(Logical::True, same)? == Logical::True {
                        return Ok(Some(*first));
                    }
                }
                Ok(None)
            });
            match first.flatten() {
                Some(first) => examiner.report(task, id, repeated(world, key, &values, id, first)),
                None => firsts.push((id, values)),
            }
        }
    }
}

fn repeated(world: &World<'_>, key: &Key, values: &[Val<'_>], id: Id, first: Id) -> Finding {
    let World { schema, dataset, .. } = world;
    let names = key.attributes.iter().map(|attr| schema.attribute_name(*attr));
    let shared: Vec<_> =
        names.zip(values).map(|(name, it)| format!("{name} = {}", wording::shown(dataset, it))).collect();
    let (statement, help) = match &key.wording {
        Some(wording) => (wording.message.clone(), wording.help.clone()),
        None => (
            format!(
                "no two may have the same {}",
                key.attributes.iter().map(|attr| schema.attribute_name(*attr)).collect::<Vec<_>>().join(" and ")
            ),
            "change one of the two, or merge them".to_owned(),
        ),
    };
    let (record, earlier) = (dataset.describe(id), dataset.describe(first));
    Finding::new(Code::Unique, dataset.head(id), format!("{record} breaks the rule {}: {statement}", key.name))
        .help(format!("{earlier} also has {}; {help}", shared.join(", ")))
        .related(dataset.head(first), "first used here")
        .on(id)
        .rule(&key.name)
        .aspect(&key.name)
}
