//! The reverse of expansion: a data set as the calls that would make it.

mod claims;
mod order;

use foldhash::HashMap;

use crate::check::records::{Record, RecordName};
use crate::dataset::Id;
use crate::template::argument;
use crate::template::definition::{Model, Role};
use crate::template::identity::Identities;
use crate::template::matcher::Matcher;
use crate::template::plan::{NodeId, ParameterId, Plan};
use crate::template::scene::Scene;
use crate::template::trail::{At, Bound, Trail};
use claims::Claims;

pub use order::{Item, Row};

/// A characterization may be of another one: a property, its value, the value's date.
const DEEPEST_CHARACTERIZATION: usize = 4;

pub struct Listing<'a> {
    pub rows: Vec<Row<'a>>,
    /// The instances that no row stands for.
    pub unlisted: usize,
}

/// One call, before it has a place and a label.
struct Entry<'a> {
    plan: &'a Plan,
    root: Id,
    record: Option<String>,
    /// For each parameter, its values.
    values: Vec<Vec<Value>>,
    /// The entry that this one is printed with: before it if it supplies it, else after it.
    anchor: Option<usize>,
    is_supply: bool,
}

#[derive(PartialEq, Eq)]
enum Value {
    Text(String),
    Instance(Id),
}

struct Lister<'a> {
    scene: &'a Scene<'a>,
    matcher: Matcher<'a>,
    /// The templates that are no business records, by the kind of their root.
    plans: Vec<Vec<&'a Plan>>,
    entries: Vec<Entry<'a>>,
    /// The entry and the node that stand for an instance.
    offers: HashMap<Id, (usize, NodeId)>,
    claims: Claims,
}

/// With `only`, the records of that template, with their characterizations and all that they refer to.
pub fn list<'a>(scene: &'a Scene<'a>, records: &[Record], only: Option<usize>) -> Listing<'a> {
    let mut lister = Lister::new(scene);
    let plan_of = |record: &Record| Some((scene.rules.plan(record.template as usize).ok()?, record.root));
    let (shared, own): (Vec<_>, Vec<_>) =
        records.iter().filter_map(plan_of).partition(|(plan, _)| scene.rules.definition(plan).is_shared);
    own.into_iter().for_each(|(plan, root)| lister.add(plan, root, None, false));
    lister.supply(0);
    // What is shared is made by the calls that use it. It gets a call of its own only if none does.
    for (plan, root) in shared.iter().filter(|(plan, _)| only == Some(plan.template)) {
        lister.add(plan, *root, None, false);
    }
    for (plan, root) in &shared {
        lister.claims.of_shared(lister.matcher.follow(plan, *root));
    }
    if scene.rules.model() == Model::Ap239 {
        lister.characterize();
        lister.leftovers(&shared);
        lister.characterize();
    }
    let unlisted = scene.dataset.ids().filter(|id| !lister.claims.has(*id)).count();
    Listing { rows: order::rows(scene, lister.entries, &lister.offers, only), unlisted }
}

impl<'a> Lister<'a> {
    fn new(scene: &'a Scene<'a>) -> Self {
        let mut plans = vec![Vec::new(); scene.dataset.kinds.len()];
        let minor = scene.rules.definitions().filter(|(_, definition)| definition.role != Role::Record);
        for plan in
            minor.filter_map(|(template, _)| scene.rules.plan(template).ok()).filter(|plan| plan.obstacle.is_none())
        {
            plan.root()
                .entities
                .iter()
                .flat_map(|entity| scene.kinds_of(*entity).iter())
                .for_each(|kind| plans[kind].push(plan));
        }
        let (entries, offers, claims) = Default::default();
        Self { scene, matcher: Matcher::new(scene), plans, entries, offers, claims }
    }

    fn add(&mut self, plan: &'a Plan, root: Id, anchor: Option<usize>, is_supply: bool) {
        let Some(trail) = self.matcher.follow(plan, root) else { return };
        let definition = self.scene.rules.definition(plan);
        let mut values: Vec<Vec<Value>> =
            (0..definition.parameters.len()).map(|parameter| values_of(trail, parameter)).collect();
        if definition.role == Role::Base && definition.model == Model::Ap239 {
            for (values, _) in values.iter_mut().zip(&definition.parameters).filter(|(_, parameter)| parameter.is_many)
            {
                values.retain(|value| !matches!(value, Value::Instance(item) if self.claims.has_link(root, *item)));
            }
        }
        for at in trail.chosen().filter(|at| at.node().given.is_none()) {
            if plan.references.iter().any(|(_, node)| *node == at.step().node()) {
                self.offers.entry(at.instance()).or_insert((self.entries.len(), at.step().node()));
            }
        }
        self.claims.take(trail);
        let record = (definition.role != Role::Base).then(|| RecordName::of(trail).label);
        self.entries.push(Entry { plan, root, record, values, anchor, is_supply });
    }

    /// Adds entries for what the entries from `first` on refer to, and for what those refer to in turn.
    fn supply(&mut self, first: usize) {
        let mut index = first;
        while let Some(entry) = self.entries.get(index).filter(|_| self.scene.rules.model() == Model::Ap239) {
            let wanted: Vec<Id> = entry.instances().collect();
            for instance in wanted {
                if let Some((plan, root)) = self.supplier(instance) {
                    self.add(
                        plan,
                        root,
                        Some(index).filter(|_| self.scene.rules.definition(plan).role == Role::Base),
                        true,
                    );
                }
            }
            index += 1;
        }
    }

    /// A template and a root that would offer an instance which no entry offers yet.
    fn supplier(&mut self, instance: Id) -> Option<(&'a Plan, Id)> {
        if self.offers.contains_key(&instance) {
            return None;
        }
        let (scene, mut best) = (self.scene, None);
        for root in Identities::chain(scene, instance) {
            for plan in &self.plans[scene.dataset.kind_id(root).index()] {
                let is_new = !self.claims.has(root) || scene.rules.definition(plan).is_shared;
                let Some(trail) = self.matcher.follow(plan, root).filter(|_| is_new) else { continue };
                let offers = trail.chosen().any(|at| {
                    at.instance() == instance && plan.references.iter().any(|(_, node)| *node == at.step().node())
                });
                let rank = (!trail.root().step().is_perfect(), std::cmp::Reverse(trail.chosen().count()));
                let is_callable = !rank.0 || scene.rules.definition(plan).role == Role::Supporting;
                if offers && is_callable && best.is_none_or(|(_, _, best)| rank < best) {
                    best = Some((*plan, root, rank));
                }
            }
        }
        best.map(|(plan, root, _)| (plan, root))
    }

    /// Lists the assignments that no record's own parameters account for.
    fn characterize(&mut self) {
        for _ in 0..DEEPEST_CHARACTERIZATION {
            let before = self.entries.len();
            for root in self.scene.dataset.ids() {
                if let Some((plan, subject)) = self.characterization(root) {
                    let first = self.entries.len();
                    self.add(plan, root, None, false);
                    self.supply(first);
                    let anchor = self.offer(subject).filter(|anchor| *anchor != first);
                    self.entries.iter_mut().skip(first).take(1).for_each(|entry| entry.anchor = anchor);
                }
            }
            if self.entries.len() == before {
                break;
            }
        }
    }

    fn offer(&self, instance: Id) -> Option<usize> {
        order::offer(self.scene, &self.offers, instance).map(|(entry, _)| entry)
    }

    /// The base template that accounts for most of an assignment, and the instance that it is assigned to.
    fn characterization(&mut self, root: Id) -> Option<(&'a Plan, Id)> {
        let (scene, mut best) = (self.scene, None);
        if !self.claims.is_open(scene, root) {
            return None;
        }
        for index in 0..self.plans[scene.dataset.kind_id(root).index()].len() {
            let plan = self.plans[scene.dataset.kind_id(root).index()][index];
            let Some(trail) = self.matcher.follow(plan, root).filter(|trail| trail.root().step().is_perfect()) else {
                continue;
            };
            let is_class =
                |at: At<'_>| scene.terms.of(at.instance()).is_some_and(|term| term.instance == at.instance());
            if trail.chosen().any(|at| at.node().class.is_none() && at.node().given.is_none() && is_class(at)) {
                continue;
            }
            let gain = trail.chosen().filter(|at| at.node().given.is_none() && !self.claims.has(at.instance())).count();
            let is_many = |parameter: ParameterId| scene.rules.definition(plan).parameters[parameter].is_many;
            let mut given: Vec<(ParameterId, Id)> =
                trail.all().filter_map(|at| Some((at.node().given.as_ref()?.parameter, at.instance()))).collect();
            let parameters: Vec<ParameterId> = given.chunk_by(|a, b| a.0 == b.0).map(|run| run[0].0).collect();
            given.retain(|(parameter, item)| !is_many(*parameter) || !self.claims.has_link(root, *item));
            given.retain(|(_, item)| self.offer(*item).is_some() || self.supplier(*item).is_some());
            let is_callable = parameters.iter().all(|parameter| given.iter().any(|(given, _)| given == parameter));
            // It is printed after the last of the records that it is about.
            let subject = given.iter().max_by_key(|(_, item)| {
                self.offer(*item).map(|entry| &self.entries[entry]).map(|entry| {
                    (scene.rules.definition(entry.plan).role == Role::Record, scene.dataset.start(entry.root))
                })
            });
            if let Some((_, subject)) = subject.filter(|_| is_callable && best.is_none_or(|(_, _, best)| gain > best)) {
                best = Some((plan, *subject, gain));
            }
        }
        best.map(|(plan, subject, _)| (plan, subject))
    }

    /// Lists what nothing uses: a person, a date, an organization.
    fn leftovers(&mut self, shared: &[(&'a Plan, Id)]) {
        let (scene, first) = (self.scene, self.entries.len());
        for (plan, root) in shared {
            if !self.claims.is_used(*root)
                && !self.offers.contains_key(root)
                && (plan.root().edges.iter().any(|edge| edge.branches.iter().any(|way| way.is_backward))
                    || scene.referrers.all(*root).is_empty())
            {
                self.add(plan, *root, None, false);
            }
        }
        for root in scene.dataset.ids() {
            let is_alone = |plan: &&Plan| {
                plan.parameters.iter().all(|traits| traits.node.is_none()) && !plan.parameters.is_empty()
            };
            let is_whole = |matcher: &mut Matcher<'a>, plan: &'a Plan| {
                matcher.follow(plan, root).is_some_and(|trail| trail.root().step().is_perfect())
            };
            let plans =
                self.plans[scene.dataset.kind_id(root).index()].iter().copied().filter(|_| !self.claims.has(root));
            if let Some(plan) = plans.filter(is_alone).find(|plan| is_whole(&mut self.matcher, plan)) {
                self.add(plan, root, None, false);
            }
        }
        self.supply(first);
    }
}

impl Entry<'_> {
    fn instances(&self) -> impl Iterator<Item = Id> {
        self.values.iter().flatten().filter_map(|value| match value {
            Value::Instance(instance) => Some(*instance),
            Value::Text(_) => None,
        })
    }
}

/// A call has one value for a parameter, but for the items of its one assignment. A PLCSlib property has them all.
fn values_of(trail: Trail<'_>, parameter: ParameterId) -> Vec<Value> {
    let definition = trail.scene.rules.definition(trail.plan);
    let value = |bound: Bound<'_>| match bound {
        Bound::Instance(instance) => Some(Value::Instance(instance)),
        Bound::Class(term) => Some(Value::Text(
            term.meaning.class().map_or(term.name, |class| trail.scene.rules.context.rdl.name(class)).to_owned(),
        )),
        _ => argument::of(bound).map(|text| Value::Text(text.into_owned())),
    };
    let mut values = Vec::new();
    if definition.model == Model::Plcslib {
        trail.root().find_all(parameter, &mut |_, bound| values.extend(value(bound)));
    } else if definition.parameters[parameter].is_many {
        let items = trail.chosen().flat_map(|at| at.children()).filter_map(|child| child.own(parameter));
        values.extend(items.filter_map(value));
    } else {
        values.extend(trail.root().find(parameter).and_then(|(_, bound)| value(bound)));
    }
    values
}
