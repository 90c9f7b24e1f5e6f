//! All that is gathered from the records of one run of instances.

use foldhash::HashSet;

use super::fault::{FaultKey, Kind};
use super::keys::{self, KeyUse};
use super::naming::RecordName;
use super::orphans::Vacancy;
use super::series::{self, Sample};
use super::{Record, Watch, parts, period};
use crate::check::classes::Rulings;
use crate::dataset::{Id, Value};
use crate::finding::{Code, Finding, with_article};
use crate::template::conventions::Field;
use crate::template::definition::Role;
use crate::template::identity::Identities;
use crate::template::matcher::marking_classes;
use crate::template::plan::{Check, Mark};
use crate::template::trail::{At, Misfit, Trail};

pub struct Found {
    pub key: FaultKey,
    pub finding: Finding,
    /// A fault that several records share is told of a business record, if one has it.
    pub is_supporting: bool,
    pub vacancy: Option<Vacancy>,
    /// The part is absent because a reference leads to another entity.
    pub is_wrong_link: bool,
}

#[derive(Default)]
pub struct Harvest {
    pub records: Vec<Record>,
    pub found: Vec<Found>,
    pub keys: Vec<KeyUse>,
    pub samples: Vec<Sample>,
    pub rulings: Rulings,
    /// The instances that refer to what the template allows and the schema does not, each with what it allows.
    pub conflicts: Vec<(Id, RecordName, usize, usize)>,
    /// The watched instances, each with a record that it belongs to.
    pub members: Vec<(Id, RecordName)>,
    reported: HashSet<(FaultKey, bool)>,
}

impl Harvest {
    pub fn take(&mut self, trail: Trail<'_>, watch: &Watch, identities: &mut Identities<'_>) {
        if !trail.root().step().is_perfect() {
            self.faults(trail);
        }
        keys::collect(trail, identities, &mut self.keys);
        for check in &trail.plan.checks {
            match check {
                Check::Period { start, end } => {
                    period::check(trail, start, end)
                        .into_iter()
                        .for_each(|(key, finding)| self.report(trail, key, finding));
                }
                Check::NeverDecreases { value, at, per } => {
                    self.samples.extend(series::sample(trail, *value, *at, per, identities))
                }
                Check::Discouraged { by, help } => self.discouraged(trail, *by, help),
                Check::TimeZone { .. } => {}
            }
        }
        if !trail.plan.cross_links.is_empty() {
            self.cross_links(trail);
        }
        if trail.plan.has_exceptions || !watch.is_empty() {
            self.survey(trail, watch);
        }
    }

    fn report(&mut self, trail: Trail<'_>, key: FaultKey, finding: Finding) {
        let is_supporting = trail.scene.rules.definition(trail.plan).role != Role::Record;
        self.found.push(Found { key, finding, is_supporting, vacancy: None, is_wrong_link: false });
    }

    fn faults(&mut self, trail: Trail<'_>) {
        for mark in &trail.plan.marks {
            if let Mark::Class { node, limits } = mark
                && marking_classes(trail, *node, limits)
                    .all(|at| at.term().is_some_and(|term| term.meaning.class().is_none()))
            {
                marking_classes(trail, *node, limits).for_each(|class| parts::need(class, &mut self.rulings));
            }
        }
        let is_supporting = trail.scene.rules.definition(trail.plan).role != Role::Record;
        let mut name = None;
        for fault in parts::faults(trail, &mut self.rulings) {
            if !self.reported.insert((fault.key(), is_supporting)) {
                continue;
            }
            let vacancy = match fault.kind {
                Kind::NoPart(edge) => edge.branches.iter().find(|branch| branch.is_backward).and_then(|branch| {
                    Some(Vacancy {
                        template: trail.plan.template,
                        node: branch.child,
                        attr: branch.attr?,
                        instance: fault.at.instance(),
                    })
                }),
                _ => None,
            };
            if let Some(finding) = fault.finding(name.get_or_insert_with(|| RecordName::of(trail))) {
                let is_wrong_link = matches!(fault.kind, Kind::NoPart(_)) && vacancy.is_none();
                self.found.push(Found { key: fault.key(), finding, is_supporting, vacancy, is_wrong_link });
            }
        }
    }

    fn discouraged(&mut self, trail: Trail<'_>, by: Field, help: &str) {
        let (scene, root) = (trail.scene, trail.root().instance());
        for referrer in scene.referrers.of_kinds(root, scene.kinds_of(by.entity)) {
            if scene.referrers.is_through(referrer, by.attr, root) {
                let (record, entity) = (RecordName::of(trail), scene.dataset.kind(referrer.id()).name());
                let message =
                    format!("{} is given {}, which its template advises against", record.label, with_article(entity));
                let finding = Finding::new(Code::Discouraged, scene.dataset.head(referrer.id()), message).help(help);
                let key = FaultKey(Code::Discouraged, referrer.id(), None, None);
                self.report(trail, key, record.claim(finding.on(referrer.id()), entity));
            }
        }
    }

    /// Where a path reaches one instance in two ways, data must too.
    fn cross_links(&mut self, trail: Trail<'_>) {
        let (dataset, root) = (trail.scene.dataset, trail.root().instance());
        let chosen = |node| trail.chosen().find(|at| at.step().node() == node).map(At::instance);
        let candidates = |node| trail.all().filter(move |at| at.step().node() == node).map(At::instance);
        for (holder_node, attr, target_node) in &trail.plan.cross_links {
            let (Some(holder), Some(target)) = (chosen(*holder_node), chosen(*target_node)) else { continue };
            let targets: HashSet<Id> = candidates(*target_node).collect();
            let holds = |link: Value<'_>| {
                link.members()
                    .any(|member| member.is_faulty() || member.reference().is_some_and(|id| targets.contains(&id)))
            };
            if candidates(*holder_node).any(|holder| dataset.get(holder, *attr).is_none_or(holds)) {
                continue;
            }
            let (record, attribute) = (RecordName::of(trail), trail.scene.rules.context.schema.attribute_name(*attr));
            let (from, to) = (dataset.describe(holder), dataset.describe(target));
            let finding = Finding::new(
                Code::MissingParameter,
                dataset.head(root),
                format!("{} lacks a link from {from} to {to}", record.label),
            )
            .help(format!("{} needs {to} as the {attribute} of {from}", record.template));
            let key = FaultKey(Code::MissingParameter, holder, Some(*attr), None);
            self.report(trail, key, record.claim(finding.on(root), attribute));
        }
    }

    /// Notes what other checks need to know of the instances on a trail.
    fn survey(&mut self, trail: Trail<'_>, watch: &Watch) {
        let (dataset, mut name) = (trail.scene.dataset, None);
        let mut name = || name.get_or_insert_with(|| RecordName::of(trail)).clone();
        let is_base = trail.scene.rules.definition(trail.plan).role == Role::Base;
        for at in trail.all() {
            if at.node().is_own && !is_base && watch.members.contains(at.instance().index()) {
                self.members.push((at.instance(), name()));
            }
            for child in at.children() {
                let node = child.node();
                if node.class.as_ref().is_some_and(|rule| rule.is_free) {
                    self.rulings.free.insert(at.instance());
                }
                if let Some(given) = node
                    .given
                    .as_ref()
                    .filter(|given| given.conflicting.iter().any(|entity| dataset.kind(child.instance()).is_a(*entity)))
                {
                    self.conflicts.push((at.instance(), name(), trail.plan.template, given.parameter));
                }
                let is_ruled = |class: At<'_>| class.node().class.as_ref().is_some_and(|rule| !rule.limits.is_empty());
                if !watch.misplaced.is_empty()
                    && watch.misplaced.contains(&(child.instance(), at.instance()))
                    && child.step().misfit == Misfit::None
                    && child.children().any(is_ruled)
                {
                    self.rulings.judged.insert((child.instance(), at.instance()));
                }
            }
        }
    }
}
