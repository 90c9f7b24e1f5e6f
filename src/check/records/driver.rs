//! Runs the checks of records: block by block in parallel, and then those that compare records with each other.

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::results::{BlockResults, Record};
use super::suppression::{self, SeenCauses};
use super::tracking::{self, TrackedInstances};
use super::{conflicts, cross_links, discouraged, keys, parts, period, plans, series};
use crate::check::classes;
use crate::check::naming::RecordName;
use crate::dataset::{Id, Instance};
use crate::finding::Finding;
use crate::template::definition::TemplateKind;
use crate::template::plan::{Check, Plan};
use crate::template::recognize::{Identities, Match, MatchContext, Matcher, Mode};
use crate::util::bitset::BitSet;
use crate::util::threads::with_tools;

/// What the earlier checks have left for this one.
pub struct PriorFindings<'a> {
    /// It adds its own to these.
    pub findings: &'a mut Vec<Finding>,
    /// The instances with faulty values.
    pub faulty: &'a [Id],
    /// The instances whose records are wanted.
    pub asked: BitSet,
    /// References of the wrong type, which are no errors where a template itself writes them so.
    pub tolerated: Vec<Finding>,
}

pub struct Recognition {
    /// In the order of their instances.
    pub records: Vec<Record>,
    /// Of the instances that were asked about, those that are part of exactly one record.
    pub owners: HashMap<Id, RecordName>,
}

pub fn check<'a>(context: &'a MatchContext<'a>, prior: PriorFindings<'_>) -> Recognition {
    let mut misplaced = classes::misplaced(context);
    let tracked = TrackedInstances::new(prior.asked, &misplaced);
    let mut findings = Vec::new();
    let plans = plans::by_kind(context, &mut findings);

    let root_kinds: BitSet = (0..plans.len()).filter(|kind| !plans[*kind].is_empty()).collect();
    let check_block = with_tools(|| Worker::new(context, &plans, &tracked), Worker::check_block);
    let (mut results, key_uses) = BlockResults::join(context.dataset.runs_of(&root_kinds).map(check_block).collect());

    let samples = results.samples;
    let (repeats, falls) = rayon::join(|| keys::check(context, &key_uses), || series::check(context, samples));
    results.findings.extend(repeats.into_iter().chain(falls));
    findings.extend(suppression::of_records(context, results.findings, prior.faulty, &prior.tolerated));
    findings.extend(conflicts::reword(context, prior.tolerated, &results.conflicts));

    let owners = tracking::sole_owners(results.members, &misplaced);
    suppression::of_misplaced_classes(&mut misplaced, &results.class_usage, &findings);
    findings.extend(classes::check(context, &results.class_usage));
    findings.extend(classes::wrong_entities(context, &misplaced));

    suppression::of_wrong_types(prior.findings, &findings);
    prior.findings.extend(findings);
    Recognition { records: results.records, owners }
}

/// What one thread keeps from block to block.
struct Worker<'a> {
    context: &'a MatchContext<'a>,
    plans: &'a [Vec<&'a Plan>],
    tracked: &'a TrackedInstances,
    quick: Matcher<'a>,
    /// For the records that have something to report.
    thorough: Matcher<'a>,
    identities: Identities<'a>,
}

/// The checks of one block's records.
struct Block<'w, 'a> {
    tracked: &'a TrackedInstances,
    identities: &'w mut Identities<'a>,
    seen: SeenCauses,
    results: BlockResults,
}

impl<'a> Worker<'a> {
    fn new(context: &'a MatchContext<'a>, plans: &'a [Vec<&'a Plan>], tracked: &'a TrackedInstances) -> Self {
        // An instance is tracked if it has a finding, and then the schema ensures nothing.
        let mode = if tracked.is_empty() { Mode::Quick } else { Mode::Thorough };
        Self {
            context,
            plans,
            tracked,
            quick: Matcher::new(context, mode),
            thorough: Matcher::new(context, Mode::Thorough),
            identities: Identities::new(context),
        }
    }

    fn check_block(&mut self, instances: impl Iterator<Item = Instance<'a>>) -> BlockResults {
        let mut block = Block {
            tracked: self.tracked,
            identities: &mut self.identities,
            seen: SeenCauses::default(),
            results: BlockResults::default(),
        };
        for Instance { id: root, kind_id, .. } in instances.filter(|instance| !self.context.is_stray(instance.id)) {
            let mut applied: SmallVec<[&Plan; 2]> = SmallVec::new();
            for plan in &self.plans[kind_id.index()] {
                if applied.iter().any(|finer| finer.shadows.contains(&plan.template)) {
                    continue;
                }
                let matched = match self.quick.recognize(plan, root) {
                    Ok(matched) if matched.is_perfect() => Some(matched),
                    Ok(_) => self.thorough.follow(plan, root),
                    Err(_) => None,
                };
                if let Some(matched) = matched {
                    block.check_record(matched);
                    applied.push(plan);
                }
            }
            let templates = self.context.templates;
            if let Some(plan) = applied.iter().find(|plan| templates.definition(plan).kind != TemplateKind::Base) {
                block.results.records.push(Record { root, template: plan.template });
            }
        }
        block.results
    }
}

impl Block<'_, '_> {
    fn check_record(&mut self, matched: Match<'_>) {
        let results = &mut self.results;
        if !matched.is_perfect() {
            parts::check(matched, &mut self.seen, &mut results.class_usage, &mut results.findings);
        }
        keys::collect(matched, self.identities, &mut results.key_uses);
        for check in &matched.plan.checks {
            match check {
                Check::Period { start, end } => period::check(matched, start, end, &mut results.findings),
                Check::NeverDecreases { value, at, per } => {
                    results.samples.extend(series::sample(matched, *value, *at, per, self.identities));
                }
                Check::Discouraged { by, help } => discouraged::check(matched, *by, help, &mut results.findings),
                // That is about a call's arguments, and `check/calls` has seen to it.
                Check::TimeZone { .. } => {}
            }
        }
        cross_links::check(matched, &mut results.findings);
        if matched.plan.has_exceptions || !self.tracked.is_empty() {
            tracking::record_usage(matched, self.tracked, results);
        }
    }
}
