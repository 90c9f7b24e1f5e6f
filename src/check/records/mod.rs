//! Recognises the templates in a data set, and checks each record's parts, classes, keys and values.

mod fault;
mod harvest;
mod keys;
mod naming;
mod orphans;
mod parts;
mod period;
mod series;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use smallvec::SmallVec;

pub use fault::called;
pub use naming::{RecordName, content};

use super::classes::{self, Rulings};
use crate::bitset::BitSet;
use crate::dataset::{Id, Instance};
use crate::finding::{Code, Finding, with_article};
use crate::template::Start;
use crate::template::definition::Role;
use crate::template::identity::Identities;
use crate::template::matcher::Matcher;
use crate::template::plan::Plan;
use crate::template::scene::Scene;
use crate::template::trail::Trail;
use crate::threads::with_tools;
use harvest::{Found, Harvest};

/// An instance, under the most specific template that it matches.
#[derive(Debug, Clone, Copy)]
pub struct Record {
    pub root: Id,
    pub template: u32,
}

pub struct Recognition {
    /// In the order of their instances.
    pub records: Vec<Record>,
    pub findings: Vec<Finding>,
    /// Of the instances that were asked about, those that belong to exactly one record.
    pub owners: HashMap<Id, RecordName>,
}

/// What the records' trails are searched for.
pub struct Watch {
    members: BitSet,
    has_members: bool,
    misplaced: HashSet<(Id, Id)>,
}

impl Watch {
    fn is_empty(&self) -> bool {
        !self.has_members && self.misplaced.is_empty()
    }
}

/// What the earlier checks have left for this one.
pub struct Earlier<'a> {
    /// The instances with faulty values.
    pub faulty: &'a [Id],
    /// The instances whose records are wanted.
    pub asked: BitSet,
    /// References of the wrong type, which are no errors where a template itself writes them so.
    pub tolerated: Vec<Finding>,
}

pub fn check<'a>(scene: &'a Scene<'a>, earlier: Earlier<'_>) -> Recognition {
    let misplaced = classes::misplaced(scene);
    let mut members = earlier.asked;
    members.union_with(&misplaced.iter().map(|it| it.item.index()).collect());
    let pairs = misplaced.iter().map(|it| (it.classification, it.item)).collect();
    let watch = Watch { has_members: !members.is_empty(), members, misplaced: pairs };

    let (plans, mut findings) = plans_by_kind(scene);
    let quick = if watch.is_empty() { Matcher::trusting_schema } else { Matcher::new };
    let tools = || Tools { quick: quick(scene), thorough: Matcher::new(scene), identities: Identities::new(scene) };
    let roots: BitSet = (0..plans.len()).filter(|kind| !plans[*kind].is_empty()).collect();
    let harvests: Vec<Harvest> = scene
        .dataset
        .runs_of(&roots)
        .map(with_tools(tools, |tools, run| reap(scene, &plans, &watch, tools, run)))
        .collect();

    let (mut all, mut keys) = (Harvest::default(), Vec::new());
    all.records.reserve(harvests.iter().map(|harvest| harvest.records.len()).sum());
    all.samples.reserve(harvests.iter().map(|harvest| harvest.samples.len()).sum());
    for mut harvest in harvests {
        all.records.append(&mut harvest.records);
        all.found.append(&mut harvest.found);
        keys.push(harvest.keys);
        all.samples.append(&mut harvest.samples);
        all.conflicts.append(&mut harvest.conflicts);
        all.members.append(&mut harvest.members);
        all.rulings.append(harvest.rulings);
    }
    // A tolerated reference is not marked as faulty, yet where it is a fault, the part that it spoils is not also absent.
    let holders: HashSet<u32> = earlier.tolerated.iter().filter_map(|finding| finding.subject).collect();
    all.found.retain(|found| !(found.is_wrong_link && holders.contains(&found.key.1.0)));
    let (repeats, falls) = rayon::join(|| keys::check(scene, &keys), || series::check(scene, all.samples));
    findings.extend(distinct(scene, all.found, earlier.faulty).chain(repeats).chain(falls));
    findings.extend(conflicts(scene, earlier.tolerated, all.conflicts));

    let mut owners = sole_owners(all.members);
    for it in &misplaced {
        if let Some(owner) = owners.get(&it.item).cloned() {
            owners.entry(it.classification).or_insert(owner);
        }
    }
    findings.extend(class_findings(scene, misplaced, &all.rulings, &findings));
    Recognition { records: all.records, findings, owners }
}

/// For each kind, the templates that may start at it, the most specific first.
fn plans_by_kind<'a>(scene: &'a Scene<'a>) -> (Vec<Vec<&'a Plan>>, Vec<Finding>) {
    let (dataset, rules) = (scene.dataset, scene.rules);
    let (mut plans, mut findings) = (vec![Vec::new(); dataset.kinds.len()], Vec::new());
    for &(template, start) in rules.sought() {
        let definition = &rules.context.catalog.definitions[template];
        // Compiling is put off where the path plainly starts at an entity that the file does not have.
        let root = match start {
            Start::At(entity) if !scene.kinds_of(entity).is_empty() => Some(entity),
            Start::At(_) | Start::NotInSchema => continue,
            Start::Unknown => None,
        };
        match rules.plan(template) {
            Ok(plan) => plan
                .root()
                .entities
                .iter()
                .flat_map(|entity| scene.kinds_of(*entity).iter())
                .for_each(|kind| plans[kind].push(plan)),
            // A bundled template has no business with the data of another standard.
            Err(_) if rules.conventions().classes.is_empty() && rules.context.catalog.is_bundled(&definition.name) => {}
            Err(flaw) => {
                let first = root.map_or(dataset.ids().next(), |entity| dataset.instances_of(entity).first().copied());
                let message = format!("{} cannot be applied under this schema: {}", definition.name.text, flaw.message);
                findings.extend(first.map(|first| {
                    let finding = Finding::new(Code::NotChecked, dataset.head(first), message).on(first);
                    finding.aspect(&definition.name.text).help("replace the template, for this schema, in a rule pack")
                }));
            }
        }
    }
    (plans, findings)
}

struct Tools<'a> {
    quick: Matcher<'a>,
    /// For the records that have something to report.
    thorough: Matcher<'a>,
    identities: Identities<'a>,
}

fn reap<'a>(
    scene: &'a Scene<'a>,
    plans: &[Vec<&'a Plan>],
    watch: &Watch,
    Tools { quick, thorough, identities }: &mut Tools<'a>,
    run: impl Iterator<Item = Instance<'a>>,
) -> Harvest {
    let mut harvest = Harvest::default();
    for Instance { id: root, kind_id, .. } in run {
        // A broken record that nothing refers to is a stray copy, or a fragment.
        if scene.dataset.kind(root).is_broken && scene.referrers.all(root).is_empty() {
            continue;
        }
        let mut matched: SmallVec<[&Plan; 2]> = SmallVec::new();
        for plan in &plans[kind_id.index()] {
            if matched.iter().any(|earlier| earlier.shadows.contains(&plan.template)) {
                continue;
            }
            let whole = |trail: Trail<'_>| trail.root().step().is_perfect();
            let trail = quick
                .recognise(plan, root)
                .and_then(|trail| if whole(trail) { Some(trail) } else { thorough.follow(plan, root) });
            if let Some(trail) = trail {
                harvest.take(trail, watch, identities);
                matched.push(plan);
            }
        }
        let listed = matched.iter().find(|plan| scene.rules.definition(plan).role != Role::Base);
        harvest.records.extend(listed.map(|plan| Record { root, template: plan.template as u32 }));
    }
    harvest
}

/// One finding for each fault, and none for a lack that follows from a faulty link.
fn distinct<'a>(scene: &'a Scene<'a>, mut found: Vec<Found>, faulty: &[Id]) -> impl Iterator<Item = Finding> + use<> {
    found.sort_by_key(|found| found.is_supporting);
    let mut seen = HashSet::default();
    found.retain(|found| seen.insert(found.key.clone()));
    let vacancies = found.iter().enumerate().filter_map(|(index, found)| Some((index, found.vacancy?)));
    let filled: BitSet = orphans::filled(scene, vacancies, faulty).into_iter().collect();
    found.into_iter().enumerate().filter(move |(index, _)| !filled.contains(*index)).map(|(_, found)| found.finding)
}

fn conflicts(
    scene: &Scene<'_>,
    tolerated: Vec<Finding>,
    conflicts: Vec<(Id, RecordName, usize, usize)>,
) -> Vec<Finding> {
    let by_holder: HashMap<u32, _> = conflicts.iter().rev().map(|conflict| (conflict.0.0, conflict)).collect();
    let reworded = |finding: &Finding| {
        let (holder, record, template, parameter) = by_holder.get(&finding.subject?)?;
        let plan = scene.rules.plan(*template).ok()?;
        let (definition, due) =
            (scene.rules.definition(plan), &plan.nodes[plan.parameters[*parameter].node?].entity_name);
        let written = crate::finding::one_of(
            definition.parameters[*parameter].conflicting.iter().map(|name| with_article(&name.text)),
        );
        let (called, property) = (called(plan, definition, *parameter), definition.parameters[*parameter].property());
        let message =
            format!("{} has {written} as its {called}, as its template says and the schema forbids", record.label);
        let finding = Finding::new(Code::SchemaConflict, finding.span, message)
            .help(format!("a receiver that checks the schema may refuse this; {} suits both", with_article(due)));
        Some(record.claim(Finding { parameter: Some(property.to_owned()), ..finding }.on(*holder), property))
    };
    tolerated.into_iter().map(|finding| reworded(&finding).unwrap_or(finding)).collect()
}

fn sole_owners(members: Vec<(Id, RecordName)>) -> HashMap<Id, RecordName> {
    let mut owners: HashMap<Id, Option<RecordName>> = HashMap::default();
    for (member, record) in members {
        let owner = owners.entry(member).or_insert_with(|| Some(record.clone()));
        owner.take_if(|owner| owner.root != record.root);
    }
    owners.into_iter().filter_map(|(member, owner)| Some((member, owner?))).collect()
}

fn class_findings(
    scene: &Scene<'_>,
    mut misplaced: Vec<classes::Misplaced>,
    rulings: &Rulings,
    so_far: &[Finding],
) -> Vec<Finding> {
    let refused: HashSet<u32> =
        so_far.iter().filter(|it| it.code == Code::NotASubclass).filter_map(|it| it.subject).collect();
    misplaced.retain(|it| !refused.contains(&it.classification.0));
    let mut findings = classes::check(scene, rulings);
    findings.extend(classes::wrong_entities(scene, misplaced, rulings));
    findings
}
