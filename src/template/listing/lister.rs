//! The calls so far, and what they account for. Adds a call, with those that it refers to.

use std::sync::Arc;

use rayon::prelude::*;

use super::call::{Draft, ListedCall, Offers};
use super::choice::Chooser;
use super::claims::Claims;
use super::losses::Losses;
use crate::base::threads::with_tools;
use crate::step::dataset::Id;
use crate::template::definition::{Model, TemplateKind};
use crate::template::plan::Plan;
use crate::template::recognize::{Identities, MatchContext, MatchCursor, Matcher, Mode};

const DRAFTS_PER_RUN: usize = 1 << 8;
/// So many are worked out side by side, before they are added in their order.
const DRAFTS_PER_BATCH: usize = 1 << 13;

pub struct Lister<'a> {
    pub context: &'a MatchContext<'a>,
    pub matcher: Matcher<'a>,
    pub chooser: Arc<Chooser>,
    /// The templates that are no business records, by the kind of their root.
    pub plans: Vec<Vec<&'a Plan>>,
    pub entries: Vec<ListedCall<'a>>,
    pub offers: Offers,
    pub claims: Claims,
    pub losses: Losses,
}

fn draft<'a>(matcher: &mut Matcher<'a>, chooser: &Chooser, plan: &'a Plan, root: Id) -> Option<Draft<'a>> {
    Some(Draft::of(plan, &chooser.choose(matcher.follow(plan, root)?)))
}

impl<'a> Lister<'a> {
    pub fn new(context: &'a MatchContext<'a>, shared: &[(&'a Plan, Id)]) -> Self {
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

    pub fn add_all(&mut self, records: &[(&'a Plan, Id)]) {
        let (context, chooser) = (self.context, Arc::clone(&self.chooser));
        let of_run = |matcher: &mut Matcher<'a>, run: &[(&'a Plan, Id)]| -> Vec<Draft<'a>> {
            run.iter().filter_map(|(plan, root)| draft(matcher, &chooser, plan, *root)).collect()
        };
        let of_run = with_tools(|| Matcher::new(context, Mode::Thorough), of_run);
        for batch in records.chunks(DRAFTS_PER_BATCH) {
            let drafts: Vec<Vec<Draft<'a>>> = batch.par_chunks(DRAFTS_PER_RUN).with_max_len(1).map(&of_run).collect();
            drafts.into_iter().flatten().for_each(|draft| self.enter(draft, None, false));
        }
    }

    pub fn add(&mut self, plan: &'a Plan, root: Id, anchor: Option<usize>, is_supply: bool) {
        if let Some(draft) = draft(&mut self.matcher, &self.chooser, plan, root) {
            self.enter(draft, anchor, is_supply);
        }
    }

    pub fn enter(&mut self, draft: Draft<'a>, anchor: Option<usize>, is_supply: bool) {
        let Draft { plan, root, mut arguments, offers, claim, losses } = draft;
        let definition = self.context.templates.definition(plan);
        if definition.kind == TemplateKind::Base && definition.model == Model::Ap239 {
            arguments.references.retain(|(parameter, item)| {
                !definition.parameters[*parameter].is_many || !self.claims.has_link(root, *item)
            });
        }
        offers.into_iter().for_each(|(instance, node)| self.offers.add(instance, self.entries.len(), node));
        self.claims.take(&claim);
        losses.into_iter().for_each(|(loss, instance)| self.losses.add(self.context, loss, instance));
        self.entries.push(ListedCall { plan, root, arguments, anchor, is_supply });
    }

    /// Accounts for a shared record, which the calls that use it make.
    pub fn mark_shared(&mut self, plan: &'a Plan, root: Id) {
        if let Some(Draft { claim, losses, .. }) = draft(&mut self.matcher, &self.chooser, plan, root) {
            self.claims.mark(&claim);
            losses.into_iter().for_each(|(loss, instance)| self.losses.add(self.context, loss, instance));
        }
    }

    /// Adds entries for what the entries from `first` on refer to, and for what those refer to in turn.
    pub fn supply(&mut self, first: usize) {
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
    pub fn supplier(&mut self, instance: Id, asking: Option<Id>) -> Option<(&'a Plan, Id)> {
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

    pub fn offer(&self, instance: Id) -> Option<usize> {
        self.offers.find(self.context, instance).map(|(entry, _)| entry)
    }

    /// Lists what nothing uses: a person, a date, an organization.
    pub fn leftovers(&mut self, shared: &[(&'a Plan, Id)]) {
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
