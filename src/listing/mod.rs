//! The reverse of expansion: a data set as the calls that would make it.

mod call;
mod choice;
mod claims;
mod dates;
mod losses;
mod order;

use foldhash::HashMap;

use crate::check::naming::RecordName;
use crate::check::records::Record;
use crate::dataset::Id;
use crate::template::definition::{Model, TemplateKind, Type};
use crate::template::ids::{NodeId, ParameterId, TemplateId};
use crate::template::plan::Plan;
use crate::template::recognize::{Binding, Identities, MatchContext, MatchCursor, Matcher, Mode};
use call::{Arguments, ListedCall, ListedValue};
use choice::{Choice, Chooser, is_code};
use claims::{Claims, codes_for_further_calls};

pub use dates::{DateReader, Dates};
pub use losses::{Loss, Losses};
pub use order::{Item, Row};

/// A characterization may be of another one: a property, its value, the value's date.
const DEEPEST_CHARACTERIZATION: usize = 4;

pub struct Listing<'a> {
    pub rows: Vec<Row<'a>>,
    /// The instances that no row stands for.
    pub unlisted: usize,
    pub losses: Losses,
}

struct Lister<'a> {
    context: &'a MatchContext<'a>,
    matcher: Matcher<'a>,
    chooser: Chooser,
    /// The templates that are no business records, by the kind of their root.
    plans: Vec<Vec<&'a Plan>>,
    entries: Vec<ListedCall<'a>>,
    /// The entry and the node that stand for an instance.
    offers: HashMap<Id, (usize, NodeId)>,
    claims: Claims,
    losses: Losses,
}

/// With `only`, the records of that template, with their characterizations and all that they refer to.
pub fn list<'a>(context: &'a MatchContext<'a>, records: &[Record], only: Option<TemplateId>) -> Listing<'a> {
    let plan_of = |record: &Record| Some((context.templates.plan(record.template).ok()?, record.root));
    let (shared, own): (Vec<_>, Vec<_>) =
        records.iter().filter_map(plan_of).partition(|(plan, _)| context.templates.definition(plan).is_shared);
    let mut lister = Lister::new(context, &shared);
    own.into_iter().for_each(|(plan, root)| lister.add(plan, root, None, false));
    lister.supply(0);
    // What is shared is made by the calls that use it. It gets a call of its own only if none does.
    for (plan, root) in shared.iter().filter(|(plan, _)| only == Some(plan.template)) {
        lister.add(plan, *root, None, false);
    }
    for (plan, root) in &shared {
        if let Some(matched) = lister.matcher.follow(plan, *root) {
            let choice = lister.chooser.choose(matched);
            lister.claims.mark(&choice);
            lister.losses.add_of_call(&choice);
        }
    }
    if context.templates.model() == Model::Ap239 {
        lister.characterize();
        lister.leftovers(&shared);
        lister.characterize();
    }
    lister.losses.add_unclaimed(context, &lister.claims);
    let unlisted = context.dataset.ids().filter(|id| !lister.claims.has(*id)).count();
    Listing { rows: order::rows(context, lister.entries, &lister.offers, only), unlisted, losses: lister.losses }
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
        let chooser = Chooser::new(&mut matcher, shared);
        let (entries, offers, claims, losses) = Default::default();
        Self { context, matcher, chooser, plans, entries, offers, claims, losses }
    }

    fn add(&mut self, plan: &'a Plan, root: Id, anchor: Option<usize>, is_supply: bool) {
        let Some(matched) = self.matcher.follow(plan, root) else { return };
        let definition = self.context.templates.definition(plan);
        let choice = self.chooser.choose(matched);
        let mut values: Arguments =
            definition.parameters.keys().map(|parameter| values_of(&choice, parameter)).collect();
        for coded in codes_for_further_calls(&choice) {
            if let Some(ListedValue::Text(system)) = values[coded.parameter].pop() {
                values[coded.parameter].push(ListedValue::CodeSystem(system));
            }
        }
        if definition.kind == TemplateKind::Base && definition.model == Model::Ap239 {
            for (values, _) in values.iter_mut().zip(&definition.parameters).filter(|(_, parameter)| parameter.is_many)
            {
                values
                    .retain(|value| !matches!(value, ListedValue::Instance(item) if self.claims.has_link(root, *item)));
            }
        }
        for cursor in choice.cursors().filter(|cursor| cursor.node().given.is_none()) {
            if choice.offers(cursor) {
                self.offers.entry(cursor.instance()).or_insert((self.entries.len(), cursor.node_id()));
            }
        }
        self.claims.take(&choice);
        self.losses.add_of_call(&choice);
        let record = (definition.kind != TemplateKind::Base).then(|| RecordName::of(matched).label);
        self.entries.push(ListedCall { plan, root, record, values, anchor, is_supply });
    }

    /// Adds entries for what the entries from `first` on refer to, and for what those refer to in turn.
    fn supply(&mut self, first: usize) {
        let mut index = first;
        while let Some(entry) = self.entries.get(index).filter(|_| self.context.templates.model() == Model::Ap239) {
            let wanted: Vec<Id> = entry.instances().collect();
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
        if self.offers.contains_key(&instance) {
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
                let is_offered = |it: MatchCursor<'_>| order::offer(context, &self.offers, it.instance()).is_some();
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
        order::offer(self.context, &self.offers, instance).map(|(entry, _)| entry)
    }

    /// The base template that accounts for most of an assignment, and the instance that it is assigned to.
    fn characterization(&mut self, root: Id, may_supply: bool) -> Option<(&'a Plan, Id)> {
        let (context, mut best) = (self.context, None);
        if !self.claims.is_open(context, root) {
            return None;
        }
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
                && !self.offers.contains_key(root)
                && (plan.root().pattern.edges.iter().any(|edge| edge.branches.iter().any(|way| way.is_backward))
                    || context.referrers.all(*root).is_empty())
            {
                self.add(plan, *root, None, false);
            }
        }
        for root in context.dataset.ids() {
            let is_alone =
                |plan: &&Plan| plan.parameters.iter().all(|info| info.node.is_none()) && !plan.parameters.is_empty();
            let is_whole = |matcher: &mut Matcher<'a>, plan: &'a Plan| {
                matcher.follow(plan, root).is_some_and(|matched| matched.is_perfect())
            };
            let plans =
                self.plans[context.dataset.kind_id(root).index()].iter().copied().filter(|_| !self.claims.has(root));
            if let Some(plan) = plans.filter(is_alone).find(|plan| is_whole(&mut self.matcher, plan)) {
                self.add(plan, root, None, false);
            }
        }
        self.supply(first);
    }
}

/// A call has one value for a parameter, but for the items of its one assignment. A PLCSlib property has them all.
fn values_of(choice: &Choice<'_>, parameter: ParameterId) -> Vec<ListedValue> {
    let matched = choice.matched;
    let definition = matched.context.templates.definition(matched.plan);
    let value = |binding: Binding<'_>| match binding {
        Binding::Instance(instance) => Some(ListedValue::Instance(instance)),
        Binding::Class(class_ref) => Some(ListedValue::Text(
            class_ref
                .resolution
                .class()
                .map_or(class_ref.name, |class| matched.context.templates.rdl.name(class))
                .to_owned(),
        )),
        _ => binding.argument().map(|text| ListedValue::Text(text.into_owned())),
    };
    let mut values = Vec::new();
    if definition.model == Model::Plcslib {
        matched.root().find_all(parameter, &mut |_, binding| values.extend(value(binding)));
    } else if matches!(definition.parameters[parameter].kind, Type::Subtype) {
        let named = choice.cursors().find(|cursor| cursor.node().expansion.subtype.parameter == Some(parameter));
        values.extend(named.and_then(losses::subtype).map(|name| ListedValue::Text(name.to_owned())));
    } else if definition.parameters[parameter].is_many {
        let items = choice.cursors().flat_map(|cursor| cursor.children()).filter_map(|child| child.own(parameter));
        values.extend(items.filter_map(value));
    } else {
        values.extend(choice.value(parameter).and_then(value));
    }
    values
}
