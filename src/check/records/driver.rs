//! Runs the checks of records: block by block in parallel, and then those that compare records with each other.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::comparables::Comparables;
use super::not_applied;
use super::own_period;
use super::plans::{self, KindPlans};
use super::results::BlockResults;
use super::revisions;
use super::rules::{self, Judge, RuleCounts};
use super::suppression::{self, SeenCauses};
use super::tracking::{self, TrackedInstances};
use super::{
    conflicts, cross_links, discouraged, keys, near_miss, one_class, one_date, one_value, parts, period, remedies,
    series, slips, subjects, truncation,
};
use crate::base::bitset::BitSet;
use crate::base::threads::with_tools;
use crate::check::classes;
use crate::check::repairs::Additions;
use crate::finding::wording::Audience;
use crate::finding::{Code, Finding, Findings};
use crate::record::ReportingPeriod;
use crate::step::dataset::{Id, Instance};
use crate::template::definition::TemplateKind;
use crate::template::naming::RecordName;
use crate::template::plan::{Check, Plan};
use crate::template::recognize::RecordRoot;
use crate::template::recognize::{Identities, Match, MatchContext, MatchFailed, Matcher, Mode, is_record_by_signature};

/// What the earlier checks have left for this one.
pub struct PriorFindings<'a> {
    /// It adds its own to these.
    pub findings: &'a mut Findings,
    /// The instances with faulty values.
    pub faulty: &'a [Id],
    /// The instances whose records are wanted.
    pub asked: BitSet,
    /// References of the wrong type, which are no errors where a template itself writes them so.
    pub tolerated: Vec<Finding>,
    /// The data set is one of several that are compared. Another file may hold a reading that lies between two of its
    /// own, so its series are left to that comparison.
    pub is_part_of_delivery: bool,
    /// It is compared with others, as a new file or as an accepted one, so each record's revision is needed.
    pub is_compared: bool,
    pub period: Option<&'a ReportingPeriod>,
    /// Where the audience is known already, findings are worded before they are packed, which keeps them small.
    pub audience: Option<Audience<'a>>,
}

pub struct Recognition {
    /// In the order of their instances.
    pub records: Vec<RecordRoot>,
    /// Of the instances that were asked about, those that are part of exactly one record.
    pub owners: HashMap<Id, Arc<RecordName>>,
    pub comparables: Comparables,
    pub rules: RuleCounts,
}

pub fn check<'a>(context: &'a MatchContext<'a>, prior: PriorFindings<'_>) -> Recognition {
    let mut misplaced = classes::misplaced(context);
    let tracked = TrackedInstances::new(prior.asked, &misplaced);
    let mut findings = Vec::new();
    let plans = plans::by_kind(context, &mut findings);

    let root_kinds: BitSet =
        (0..plans.len()).filter(|kind| !plans[*kind].own.is_empty() || !plans[*kind].of_subtypes.is_empty()).collect();
    let gather = |withdrawn: &BitSet| {
        let check_block = with_tools(|| Worker::new(context, &plans, &tracked, withdrawn), Worker::check_block);
        let (mut results, key_uses) =
            BlockResults::join(context.dataset.runs_of(&root_kinds).map(check_block).collect());
        let mut standing = Cow::Borrowed(&results.records[..]);
        if !withdrawn.is_empty() {
            standing.to_mut().retain(|record| !withdrawn.contains(record.root.index()));
        }
        let of_parts = rules::check_parts(context, &standing);
        results.verdicts.append(of_parts);
        let falls = || if prior.is_part_of_delivery { Vec::new() } else { results.samples.falls() };
        let (repeats, falls) = rayon::join(|| keys::repeated_keys(&key_uses), falls);
        (results, key_uses, repeats, falls)
    };
    let (mut results, mut key_uses, mut repeats, mut falls) = gather(&BitSet::default());
    let may_be_undone =
        !falls.is_empty() || !results.verdicts.findings.is_empty() || results.verdicts.samples.has_periods();
    let (revisions, outside_period) = match prior.is_compared || prior.period.is_some() || may_be_undone {
        true => revisions::read(context, &results.records, prior.period),
        false => Default::default(),
    };
    // A fault in a shared value is told of one record only, so the rules are run again without the withdrawn records.
    // Dropping their findings would let the records that stand pass.
    let withdrawn: BitSet = revisions.iter().filter(|(_, it)| it.is_withdrawn).map(|(root, _)| root.index()).collect();
    if !withdrawn.is_empty() {
        (results, key_uses, repeats, falls) = gather(&withdrawn);
    }
    let (samples, mut verdicts) = (results.samples, results.verdicts);
    results.findings.extend(keys::findings(context, &repeats));
    results.findings.extend(series::findings(context, &falls).into_iter().chain(outside_period));
    let clashes = verdicts.samples.clashes(&repeats, 0);
    let of_clashes = rules::clash_findings(context, &clashes);
    let mut rules = verdicts.tally.by_name(context.templates.catalog);
    for rule in of_clashes.iter().filter_map(|found| found.finding.rule.as_deref()) {
        rules.entry(rule.to_owned()).or_default().failed += 1;
    }
    results.findings.extend(verdicts.findings.into_iter().chain(of_clashes));
    results.class_usage.append(verdicts.class_usage);
    results.truncated.extend(verdicts.truncated);
    let comparables = Comparables {
        key_uses,
        samples,
        of_rules: verdicts.samples,
        revisions,
        repeats: repeats.into_iter().map(|(_, later)| later).collect(),
        falls: falls.into_iter().map(|(_, later)| later).collect(),
    };
    // A class that is to be corrected need not be added, so the classes come first.
    let mut additions = Additions::new(context);
    let of_classes = classes::check(context, &results.class_usage, &mut additions);
    let of_records = suppression::of_records(context, results.findings, prior.faulty, &prior.tolerated);
    findings.extend(remedies::complete(context, of_records, &mut additions));
    findings.extend(not_applied::check(context, &results.records));
    findings.extend(truncation::findings(context.dataset, results.truncated));
    findings.extend(conflicts::findings(context, prior.tolerated, &results.conflicts, &additions));

    let owners = tracking::sole_owners(results.members, &misplaced);
    suppression::of_misplaced_classes(&mut misplaced, &results.class_usage, &findings);
    findings.extend(of_classes);
    findings.extend(classes::wrong_entities(context, &misplaced));

    suppression::of_wrong_types(prior.findings, &findings);
    let word = |finding: &mut Finding| prior.audience.into_iter().for_each(|audience| finding.word(audience));
    prior.findings.change(
        |head| head.code == Code::ImpossibleDate,
        |finding| {
            subjects::of_impossible_date(context, finding);
            word(finding);
        },
    );
    findings.par_iter_mut().for_each(word);
    prior.findings.append(findings.into());
    Recognition { records: results.records, owners, comparables, rules }
}

/// What one thread keeps from block to block.
struct Worker<'a> {
    context: &'a MatchContext<'a>,
    plans: &'a [KindPlans<'a>],
    /// Finds the records. It skips what the schema ensures, unless an earlier check has found a fault.
    recogniser: Matcher<'a>,
    /// Matches a record again in full, where it has something to report.
    thorough: Matcher<'a>,
    checks: RecordChecks<'a>,
}

/// The checks of one record after another, and what they have found in this block.
struct RecordChecks<'a> {
    tracked: &'a TrackedInstances,
    /// The roots of the records that no rule and no series is to see.
    withdrawn: &'a BitSet,
    identities: Identities<'a>,
    judge: Judge<'a>,
    seen: SeenCauses,
    results: BlockResults,
}

type Plans<'a> = SmallVec<[&'a Plan; 2]>;

impl<'a> Worker<'a> {
    fn new(
        context: &'a MatchContext<'a>,
        plans: &'a [KindPlans<'a>],
        tracked: &'a TrackedInstances,
        withdrawn: &'a BitSet,
    ) -> Self {
        // An instance is tracked if it has a finding, and then the schema ensures nothing.
        let mode = if tracked.is_empty() { Mode::Quick } else { Mode::Thorough };
        let checks = RecordChecks {
            tracked,
            withdrawn,
            identities: Identities::new(context),
            judge: Judge::new(context),
            seen: SeenCauses::default(),
            results: BlockResults::default(),
        };
        Self {
            context,
            plans,
            recogniser: Matcher::new(context, mode),
            thorough: Matcher::new(context, Mode::Thorough),
            checks,
        }
    }

    fn check_block(&mut self, instances: impl Iterator<Item = Instance<'a>>) -> BlockResults {
        for Instance { id, kind_id, .. } in instances {
            if !self.context.is_stray(id) {
                self.check_instance(id, &self.plans[kind_id.index()]);
            }
        }
        let mut results = std::mem::take(&mut self.checks.results);
        self.checks.seen = SeenCauses::default();
        results.truncated =
            [self.recogniser.take_truncated(), self.thorough.take_truncated(), self.checks.identities.take_truncated()]
                .concat();
        results
    }

    fn check_instance(&mut self, root: Id, plans: &KindPlans<'a>) {
        let mut applied = Plans::new();
        let mut nearly = Plans::new();
        for plan in &plans.own {
            if applied.iter().any(|finer| finer.shadows.contains(&plan.template)) {
                continue;
            }
            let matched = match self.recogniser.recognize(plan, root) {
                Ok(matched) if matched.is_perfect() || !plan.has_ensured_parts => Some(matched),
                Ok(_) => self.thorough.follow(plan, root),
                Err(MatchFailed::NoMarker(_, partial)) if near_miss::is_possible(partial) => {
                    nearly.push(plan);
                    None
                }
                Err(_) => None,
            };
            if let Some(matched) = matched {
                self.checks.check_record(matched);
                applied.push(plan);
            }
        }
        if !nearly.is_empty() || !plans.of_subtypes.is_empty() {
            self.check_near_misses(root, &nearly, &plans.of_subtypes, &mut applied);
        }
        let templates = self.context.templates;
        if let Some(plan) = applied.iter().find(|plan| templates.definition(plan).kind != TemplateKind::Base) {
            self.checks.results.records.push(RecordRoot { root, template: plan.template });
        }
    }

    /// An instance that has the markers of another business record is that one, and no near miss.
    fn check_near_misses(
        &mut self,
        root: Id,
        unmarked: &[&'a Plan],
        of_subtypes: &[&'a Plan],
        applied: &mut Plans<'a>,
    ) {
        let templates = self.context.templates;
        let is_other_record = |plan: &Plan, applied: &Plans<'_>| {
            let mut others = applied.iter().filter(|other| !plan.shadows.contains(&other.template));
            others.any(|other| templates.definition(other).is_enforced_record() && !other.markers.is_empty())
        };
        for plan in unmarked {
            if is_other_record(plan, applied) {
                continue;
            }
            let Some(matched) = self.thorough.follow(plan, root) else { continue };
            if is_record_by_signature(matched) {
                self.checks.check_record(matched);
                applied.insert(0, plan);
            } else {
                self.checks.results.findings.extend(near_miss::without_marker(matched));
            }
        }
        for plan in of_subtypes {
            if !is_other_record(plan, applied)
                && let Some(matched) = self.thorough.recognize_any_entity(plan, root)
                && near_miss::of_supertype(matched, &mut self.checks.results.findings)
            {
                slips::check_periods(matched, &mut self.checks.results.class_usage);
                applied.retain(|other| !templates.definition(other).is_provisional);
                break;
            }
        }
    }
}

impl RecordChecks<'_> {
    fn check_record(&mut self, matched: Match<'_>) {
        let stands = !self.withdrawn.contains(matched.root().instance().index());
        let Self { results, identities, .. } = self;
        if matched.definition().is_provisional {
            keys::collect(matched, identities, &mut results.key_uses);
            return self.judge.check_record(matched, identities, &mut results.verdicts);
        }
        if !matched.is_perfect() {
            parts::check(matched, &mut self.seen, &mut results.class_usage, &mut results.findings);
            near_miss::parts_in_other_roles(matched, &mut results.findings);
        }
        slips::check(matched, &mut results.class_usage);
        keys::collect(matched, identities, &mut results.key_uses);
        for (index, check) in matched.plan.checks.iter().enumerate() {
            match check {
                Check::Period { start, end } => period::check(matched, start, end, &mut results.findings),
                Check::OwnPeriod { start, end, needs_one } => {
                    own_period::check(matched, [*start, *end], *needs_one, &mut results.findings);
                }
                Check::NeverDecreases(_) if !stands => {}
                Check::NeverDecreases(total) => results.samples.collect(matched, index, total, identities),
                Check::OneValue { of, per } => {
                    one_value::check(matched, *of, per.iter().copied().collect(), identities, &mut results.findings);
                }
                Check::OneDate { of } => one_date::check(matched, *of, &mut results.findings),
                Check::OneClass { of } => one_class::check(matched, *of, &mut results.findings),
                Check::Discouraged { by, help } => discouraged::check(matched, *by, help, &mut results.findings),
                // That is about a call's arguments, and `check/calls` has seen to it.
                Check::TimeZone { .. } => {}
            }
        }
        if stands {
            self.judge.check_record(matched, identities, &mut results.verdicts);
        }
        cross_links::check(matched, &mut results.findings);
        if matched.plan.has_exceptions || !self.tracked.is_empty() {
            tracking::record_usage(matched, self.tracked, results);
        }
    }
}
