//! Lists the assignments that no record's own parameters account for, as further calls of the base templates.
//!
//! Which template serves an assignment best depends on the calls before it, so they are added one by one. But most of the
//! work is to match the templates, and that is done ahead, side by side.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::call::Draft;
use super::choice::{Chooser, is_code};
use super::lister::Lister;
use crate::base::threads::with_tools;
use crate::step::dataset::Id;
use crate::template::definition::TemplateKind;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::Plan;
use crate::template::recognize::{MatchCursor, Matcher, Mode};

/// A characterization may be of another one: a property, its value, the value's date.
const DEEPEST_CHARACTERIZATION: usize = 4;
const INSTANCES_PER_BATCH: usize = 1 << 16;
const ROOTS_PER_RUN: usize = 1 << 7;

/// A template that an assignment matches.
struct Candidate<'a> {
    draft: Draft<'a>,
    /// The instances that its call makes, each with whether it would be made a second time if another call has made it.
    made: Vec<(Id, bool)>,
    given: Vec<(ParameterId, Id)>,
    has_code: bool,
}

fn candidates<'a>(matcher: &mut Matcher<'a>, chooser: &Chooser, plans: &[&'a Plan], root: Id) -> Vec<Candidate<'a>> {
    let candidate = |plan: &&'a Plan| {
        let matched = matcher.follow(plan, root).filter(|matched| matched.is_perfect())?;
        let (mut made, mut has_code) = (Vec::new(), false);
        for cursor in matched.chosen() {
            let (node, instance) = (cursor.node(), cursor.instance());
            let is_class = || matched.context.classes.of(instance).is_some_and(|class| class.instance == instance);
            if node.class.is_none() && node.given.is_none() && is_class() {
                return None;
            }
            made.extend(node.given.is_none().then_some((instance, node.pattern.is_own && node.class.is_none())));
            has_code |= is_code(cursor);
        }
        let given = |cursor: MatchCursor<'_>| Some((cursor.node().given.as_ref()?.parameter, cursor.instance()));
        let given = matched.all().filter_map(given).collect();
        Some(Candidate { draft: Draft::of(plan, &chooser.choose(matched)), made, given, has_code })
    };
    plans.iter().filter_map(candidate).collect()
}

pub fn add_calls<'a>(lister: &mut Lister<'a>) {
    let (context, chooser) = (lister.context, Arc::clone(&lister.chooser));
    let is_assignment = |plan: &&'a Plan| plan.nodes.iter().any(|node| node.given.is_some());
    let plans: Vec<Vec<&Plan>> =
        lister.plans.iter().map(|all| all.iter().copied().filter(is_assignment).collect()).collect();
    let plans_of = |root: Id| &plans[context.dataset.kind_id(root).index()][..];
    let classification = context.templates.conventions().classification.as_ref().map(|it| it.items.entity);
    let is_classification = |root: Id| classification.is_some_and(|it| context.dataset.kind(root).is_a(it));
    let of_run = |matcher: &mut Matcher<'a>, run: Vec<Id>| -> Vec<(Id, Vec<Candidate<'a>>)> {
        run.iter().map(|root| (*root, candidates(matcher, &chooser, plans_of(*root), *root))).collect()
    };
    let of_run = with_tools(|| Matcher::new(context, Mode::Thorough), of_run);

    for round in 0..=DEEPEST_CHARACTERIZATION {
        let before = lister.entries.len();
        for mut batch in batches(context.dataset.len()) {
            // Most classifications are accounted for by the assignment that they are on, before their turn comes.
            let is_likely = |root: &Id| !plans_of(*root).is_empty() && !is_classification(*root);
            let likely: Vec<Id> = lister.claims.all_open(context, batch.clone()).filter(is_likely).collect();
            let ahead: Vec<Vec<_>> = likely.into_par_iter().chunks(ROOTS_PER_RUN).map(&of_run).collect();
            let mut ahead = ahead.into_iter().flatten().peekable();
            while let Some(root) = lister.claims.first_open(context, batch.clone()) {
                batch.start = root.index() + 1;
                while ahead.next_if(|(passed, _)| *passed < root).is_some() {}
                let candidates = match ahead.next_if(|(next, _)| *next == root) {
                    Some((_, candidates)) => candidates,
                    None => candidates(&mut lister.matcher, &chooser, plans_of(root), root),
                };
                // What a classification is on may be part of an assignment that stands later, and that says more.
                add_best(lister, candidates, round > 0 || !is_classification(root));
            }
        }
        if lister.entries.len() == before && round > 0 {
            break;
        }
    }
}

fn batches(instances: usize) -> impl Iterator<Item = Range<usize>> {
    (0..instances).step_by(INSTANCES_PER_BATCH).map(move |start| start..instances.min(start + INSTANCES_PER_BATCH))
}

/// Adds the call that accounts for most of an assignment, if any can be written.
fn add_best<'a>(lister: &mut Lister<'a>, candidates: Vec<Candidate<'a>>, may_supply: bool) {
    let mut best = None;
    for Candidate { draft, made, given, has_code } in candidates {
        let unclaimed = made.iter().filter(|(instance, _)| !lister.claims.has(*instance)).count();
        let remade = made.iter().filter(|(instance, is_own)| *is_own && lister.claims.has(*instance)).count();
        // Of two templates that account for as much, the one that makes less a second time, and then the one that
        // writes a code as a code.
        let gain = (unclaimed, Reverse(remade), !has_code);
        if best.as_ref().is_none_or(|(_, _, best)| gain > *best)
            && let Some(subject) = subject(lister, &draft, given, may_supply)
        {
            best = Some((draft, subject, gain));
        }
    }
    let Some((draft, subject, _)) = best else { return };
    let first = lister.entries.len();
    lister.enter(draft, None, false);
    lister.supply(first);
    lister.entries[first].anchor = lister.offer(subject).filter(|anchor| *anchor != first);
}

/// The last of the records that a call is about, after which it is printed. Nothing if a parameter would have no
/// instance that can be referred to.
fn subject(
    lister: &mut Lister<'_>,
    draft: &Draft<'_>,
    mut given: Vec<(ParameterId, Id)>,
    may_supply: bool,
) -> Option<Id> {
    let (context, root) = (lister.context, draft.root);
    let is_many = |parameter: ParameterId| context.templates.definition(draft.plan).parameters[parameter].is_many;
    let parameters =
        |given: &[(ParameterId, Id)]| given.iter().map(|(parameter, _)| *parameter).collect::<ParameterSet>();
    let needed = parameters(&given);
    given.retain(|(parameter, item)| !is_many(*parameter) || !lister.claims.has_link(root, *item));
    given.retain(|(_, item)| {
        lister.offer(*item).is_some() || may_supply && lister.supplier(*item, Some(root)).is_some()
    });
    let place = |item: &Id| {
        let entry = &lister.entries[lister.offer(*item)?];
        Some((context.templates.definition(entry.plan).kind == TemplateKind::Record, context.dataset.start(entry.root)))
    };
    given.iter().map(|(_, item)| *item).max_by_key(place).filter(|_| parameters(&given) == needed)
}
