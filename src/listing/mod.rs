//! The reverse of expansion: a data set as the calls that would make it.

mod call;
mod choice;
mod claims;
mod dates;
mod losses;
mod order;
mod rows;
mod values;

use std::sync::Arc;

use rayon::prelude::*;

use crate::check::records::Record;
use crate::dataset::Id;
use crate::template::definition::{Model, TemplateKind};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::Plan;
use crate::template::recognize::{Identities, MatchContext, MatchCursor, Matcher, Mode};
use crate::util::threads::with_tools;
use call::{Draft, ListedCall, Offers};
use choice::{Chooser, is_code};
use claims::Claims;

pub use dates::{DateReader, Dates};
pub use losses::{Loss, Losses};
pub use rows::{Item, Row, Rows};

/// A characterization may be of another one: a property, its value, the value's date.
const DEEPEST_CHARACTERIZATION: usize = 4;
const DRAFTS_PER_RUN: usize = 1 << 8;
/// So many are worked out side by side, before they are added in their order.
const DRAFTS_PER_BATCH: usize = 1 << 13;

pub struct Listing<'a> {
    pub rows: Rows<'a>,
    /// The instances that no row stands for.
    pub unlisted: usize,
    pub losses: Losses,
}

struct Lister<'a> {
    context: &'a MatchContext<'a>,
    matcher: Matcher<'a>,
    chooser: Arc<Chooser>,
    /// The templates that are no business records, by the kind of their root.
    plans: Vec<Vec<&'a Plan>>,
    entries: Vec<ListedCall<'a>>,
    offers: Offers,
    claims: Claims,
    losses: Losses,
}

/// With `only`, the records of that template, with their characterizations and all that they refer to.
pub fn list<'a>(context: &'a MatchContext<'a>, records: &[Record], only: Option<TemplateId>) -> Listing<'a> {
    let plan_of = |record: &Record| Some((context.templates.plan(record.template).ok()?, record.root));
    let (shared, own): (Vec<_>, Vec<_>) =
        records.iter().filter_map(plan_of).partition(|(plan, _)| context.templates.definition(plan).is_shared);
    let mut lister = Lister::new(context, &shared);
    lister.add_all(&own);
    lister.supply(0);
    // What is shared is made by the calls that use it. It gets a call of its own only if none does.
    for (plan, root) in shared.iter().filter(|(plan, _)| only == Some(plan.template)) {
        lister.add(plan, *root, None, false);
    }
    for (plan, root) in &shared {
        if let Some(Draft { claim, losses, .. }) = draft(&mut lister.matcher, &lister.chooser, plan, *root) {
            lister.claims.mark(&claim);
            losses.into_iter().for_each(|(loss, instance)| lister.losses.add(context, loss, instance));
        }
    }
    if context.templates.model() == Model::Ap239 {
        lister.characterize();
        lister.leftovers(&shared);
        lister.characterize();
    }
    let Lister { chooser, entries, offers, claims, mut losses, .. } = lister;
    let (order, unlisted) = rayon::join(
        || order::order(context, &entries, &offers, only),
        || {
            losses.add_unclaimed(context, &claims);
            context.dataset.ids().filter(|id| !claims.has(*id)).count()
        },
    );
    Listing { rows: Rows { context, chooser, entries, offers, order, only }, unlisted, losses }
}

fn draft<'a>(matcher: &mut Matcher<'a>, chooser: &Chooser, plan: &'a Plan, root: Id) -> Option<Draft<'a>> {
    Some(Draft::of(plan, &chooser.choose(matcher.follow(plan, root)?)))
}

impl<'a> Lister<'a> {
    fn new(context: &'a MatchContext<'a>, shared: &[(&'a Plan, Id)]) -> Self {
        let mut plans = vec![Vec::new(); context.dataset.kinds.len()];
        let minor = context.templates.definitions().filter(|(_, definition)| definition.kind != TemplateKind::Record);
        for plan in minor
            .filter_map(|(template, _)| context.templates.plan(template).ok())
            .filter(|plan| plan.expand_error.is_none())
        {
            plan.root()
                .entities
                .iter()
                .flat_map(|entity| context.kinds_of(*entity).iter())
                .for_each(|kind| plans[kind].push(plan));
        }
        let mut matcher = Matcher::new(context, Mode::Thorough);
        let chooser = Arc::new(Chooser::new(&mut matcher, shared));
        let (entries, claims, losses) = Default::default();
        Self { context, matcher, chooser, plans, entries, offers: Offers::new(context.dataset.len()), claims, losses }
    }

    fn add_all(&mut self, records: &[(&'a Plan, Id)]) {
        let (context, chooser) = (self.context, Arc::clone(&self.chooser));
        let of_run = |matcher: &mut Matcher<'a>, run: &[(&'a Plan, Id)]| -> Vec<Draft<'a>> {
            run.iter().filter_map(|(plan, root)| draft(matcher, &chooser, plan, *root)).collect()
        };
        let of_run = with_tools(|| Matcher::new(context, Mode::Thorough), of_run);
        for batch in records.chunks(DRAFTS_PER_BATCH) {
            let drafts: Vec<Vec<Draft<'a>>> = batch.par_chunks(DRAFTS_PER_RUN).map(&of_run).collect();
            drafts.into_iter().flatten().for_each(|draft| self.enter(draft, None, false));
        }
    }

    fn add(&mut self, plan: &'a Plan, root: Id, anchor: Option<usize>, is_supply: bool) {
        if let Some(draft) = draft(&mut self.matcher, &self.chooser, plan, root) {
            self.enter(draft, anchor, is_supply);
        }
    }

    fn enter(&mut self, draft: Draft<'a>, anchor: Option<usize>, is_supply: bool) {
        let Draft { plan, root, mut references, offers, claim, losses } = draft;
        let definition = self.context.templates.definition(plan);
        if definition.kind == TemplateKind::Base && definition.model == Model::Ap239 {
            references.retain(|(parameter, item)| {
                !definition.parameters[*parameter].is_many || !self.claims.has_link(root, *item)
            });
        }
        offers.into_iter().for_each(|(instance, node)| self.offers.add(instance, self.entries.len(), node));
        self.claims.take(&claim);
        losses.into_iter().for_each(|(loss, instance)| self.losses.add(self.context, loss, instance));
        self.entries.push(ListedCall { plan, root, references, anchor, is_supply });
    }

    /// Adds entries for what the entries from `first` on refer to, and for what those refer to in turn.
    fn supply(&mut self, first: usize) {
        let mut index = first;
        while let Some(entry) = self.entries.get(index).filter(|_| self.context.templates.model() == Model::Ap239) {
            let wanted: Vec<Id> = entry.instances().filter(|it| !self.offers.has(*it)).collect();
            for instance in wanted {
                if let Some((plan, root)) = self.supplier(instance, None) {
                    self.add(
                        plan,
                        root,
                        Some(index).filter(|_| self.context.templates.definition(plan).kind == TemplateKind::Base),
                        true,
                    );
                }
            }
            index += 1;
        }
    }

    /// A template and a root that would offer an instance which no entry offers yet. For an assignment that is
    /// `asking`, it must not make that assignment too, nor hang on something that has no entry.
    fn supplier(&mut self, instance: Id, asking: Option<Id>) -> Option<(&'a Plan, Id)> {
        if self.offers.has(instance) {
            return None;
        }
        let (context, mut best) = (self.context, None);
        for root in Identities::chain(context, instance) {
            for plan in &self.plans[context.dataset.kind_id(root).index()] {
                let is_new = !self.claims.has(root) || context.templates.definition(plan).is_shared;
                let Some(matched) = self.matcher.follow(plan, root).filter(|_| is_new) else { continue };
                let choice = self.chooser.choose(matched);
                // A unit or a context that another call makes is the same instance only if it is written alike.
                let is_made = self.claims.has(root) && matched.definition().kind == TemplateKind::Base;
                if is_made && !choice.cursors().all(|cursor| self.claims.has(cursor.instance())) {
                    continue;
                }
                let is_offered = |it: MatchCursor<'_>| self.offers.find(context, it.instance()).is_some();
                let is_loose = || {
                    matched.definition().kind == TemplateKind::Base
                        && !choice.cursors().filter(|cursor| cursor.node().given.is_some()).all(is_offered)
                };
                if asking.is_some_and(|asking| is_loose() || choice.cursors().any(|it| it.instance() == asking)) {
                    continue;
                }
                let offers = choice.cursors().any(|cursor| cursor.instance() == instance && choice.offers(cursor));
                let rank = (!matched.is_perfect(), std::cmp::Reverse(matched.chosen().count()));
                let is_callable = !rank.0 || context.templates.definition(plan).kind == TemplateKind::Supporting;
                if offers && is_callable && best.is_none_or(|(_, _, best)| rank < best) {
                    best = Some((*plan, root, rank));
                }
            }
        }
        best.map(|(plan, root, _)| (plan, root))
    }

    /// Lists the assignments that no record's own parameters account for.
    fn characterize(&mut self) {
        let classification = self.context.templates.conventions().classification.as_ref().map(|it| it.items.entity);
        for round in 0..=DEEPEST_CHARACTERIZATION {
            let before = self.entries.len();
            for root in self.context.dataset.ids() {
                if !self.claims.is_open(self.context, root) {
                    continue;
                }
                // What a classification is on may be part of an assignment that stands later, and that says more.
                let must_wait = round == 0 && classification.is_some_and(|it| self.context.dataset.kind(root).is_a(it));
                if let Some((plan, subject)) = self.characterization(root, !must_wait) {
                    let first = self.entries.len();
                    self.add(plan, root, None, false);
                    self.supply(first);
                    let anchor = self.offer(subject).filter(|anchor| *anchor != first);
                    self.entries.iter_mut().skip(first).take(1).for_each(|entry| entry.anchor = anchor);
                }
            }
            if self.entries.len() == before && round > 0 {
                break;
            }
        }
    }

    fn offer(&self, instance: Id) -> Option<usize> {
        self.offers.find(self.context, instance).map(|(entry, _)| entry)
    }

    /// The base template that accounts for most of an assignment, and the instance that it is assigned to.
    fn characterization(&mut self, root: Id, may_supply: bool) -> Option<(&'a Plan, Id)> {
        let (context, mut best) = (self.context, None);
        for index in 0..self.plans[context.dataset.kind_id(root).index()].len() {
            let plan = self.plans[context.dataset.kind_id(root).index()][index];
            let Some(matched) = self.matcher.follow(plan, root).filter(|matched| matched.is_perfect()) else {
                continue;
            };
            let is_class = |cursor: MatchCursor<'_>| {
                context.classes.of(cursor.instance()).is_some_and(|class_ref| class_ref.instance == cursor.instance())
            };
            if matched
                .chosen()
                .any(|cursor| cursor.node().class.is_none() && cursor.node().given.is_none() && is_class(cursor))
            {
                continue;
            }
            let unclaimed = matched
                .chosen()
                .filter(|cursor| cursor.node().given.is_none() && !self.claims.has(cursor.instance()))
                .count();
            let is_remade = |it: &MatchCursor<'_>| {
                it.node().pattern.is_own && it.node().class.is_none() && self.claims.has(it.instance())
            };
            // Of two templates that account for as much, the one that makes less a second time, and then the one that
            // writes a code as a code.
            let remade = matched.chosen().filter(is_remade).count();
            let gain = (unclaimed, std::cmp::Reverse(remade), !matched.chosen().any(is_code));
            let is_many = |parameter: ParameterId| context.templates.definition(plan).parameters[parameter].is_many;
            let mut given: Vec<(ParameterId, Id)> = matched
                .all()
                .filter_map(|cursor| Some((cursor.node().given.as_ref()?.parameter, cursor.instance())))
                .collect();
            let parameters: Vec<ParameterId> = given.chunk_by(|a, b| a.0 == b.0).map(|run| run[0].0).collect();
            given.retain(|(parameter, item)| !is_many(*parameter) || !self.claims.has_link(root, *item));
            given.retain(|(_, item)| {
                self.offer(*item).is_some() || may_supply && self.supplier(*item, Some(root)).is_some()
            });
            let is_callable = parameters.iter().all(|parameter| given.iter().any(|(given, _)| given == parameter));
            // It is printed after the last of the records that it is about.
            let subject = given.iter().max_by_key(|(_, item)| {
                self.offer(*item).map(|entry| &self.entries[entry]).map(|entry| {
                    (
                        context.templates.definition(entry.plan).kind == TemplateKind::Record,
                        context.dataset.start(entry.root),
                    )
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
        let (context, first) = (self.context, self.entries.len());
        for (plan, root) in shared {
            if !self.claims.is_used(*root)
                && !self.offers.has(*root)
                && (plan.root().pattern.edges.iter().any(|edge| edge.branches.iter().any(|way| way.is_backward))
                    || context.referrers.all(*root).is_empty())
            {
                self.add(plan, *root, None, false);
            }
        }
        for root in context.dataset.ids() {
            if self.claims.has(root) {
                continue;
            }
            let is_alone =
                |plan: &&Plan| plan.parameters.iter().all(|info| info.node.is_none()) && !plan.parameters.is_empty();
            let is_whole = |matcher: &mut Matcher<'a>, plan: &'a Plan| {
                matcher.follow(plan, root).is_some_and(|matched| matched.is_perfect())
            };
            let plans = self.plans[context.dataset.kind_id(root).index()].iter().copied();
            if let Some(plan) = plans.filter(is_alone).find(|plan| is_whole(&mut self.matcher, plan)) {
                self.add(plan, root, None, false);
            }
        }
        self.supply(first);
    }
}
