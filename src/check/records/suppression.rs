//! One fault gives one finding. Every finding of a record's checks that is left out is left out here.
//!
//! A rule here may drop a finding only in favour of another that is reported, of the same fault. One case never
//! becomes a finding at all: a part that a broken record may have been, which the scoring rule excuses.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::record_finding::{Cause, Missing, MissingPart, RecordFinding};
use crate::base::text::Span;
use crate::check::classes::{ClassUsage, Misplaced};
use crate::finding::{Code, Finding, Findings};
use crate::step::dataset::Id;
use crate::template::recognize::{MatchContext, Matcher, Mode};

/// Lets a check skip the wording of a finding that [`of_records`] would drop as a repeat. A million records may share
/// one faulty owner.
#[derive(Default)]
pub struct SeenCauses(HashSet<(Cause, bool)>);

impl SeenCauses {
    pub fn is_new(&mut self, cause: &Cause, is_supporting: bool) -> bool {
        self.0.insert((cause.clone(), is_supporting))
    }
}

/// `faulty` are the instances with faulty values, and `tolerated` the references that the schema forbids.
pub fn of_records<'a>(
    context: &'a MatchContext<'a>,
    mut findings: Vec<RecordFinding>,
    faulty: &[Id],
    tolerated: &[Finding],
) -> Vec<RecordFinding> {
    // A reference to the wrong entity is reported as such, so its target is not also missing.
    let wrong_references: HashSet<u32> = tolerated.iter().filter_map(|finding| finding.subject).collect();
    findings
        .retain(|it| !matches!(it.missing, Some(Missing::Target)) || !wrong_references.contains(&it.cause.instance.0));

    // A fault that several records share is told once: of the first business record, if one has it.
    findings.sort_by_key(|it| it.is_supporting);
    let mut seen = HashSet::default();
    findings.retain(|it| seen.insert(it.cause.clone()));

    let explained = explained_by_lost_links(context, &findings, faulty);
    findings.into_iter().enumerate().filter(|(index, _)| !explained.contains(index)).map(|(_, it)| it).collect()
}

/// An assignment whose link is faulty was meant for some record, which now lacks that part. For each such link, this
/// picks the finding nearest in the text of those about a part that the assignment would fit, and returns its index.
fn explained_by_lost_links<'a>(
    context: &'a MatchContext<'a>,
    findings: &[RecordFinding],
    faulty: &[Id],
) -> HashSet<usize> {
    let dataset = context.dataset;
    // For each kind of part, the findings by the offset of the instance that lacks it.
    let mut unexplained: BTreeMap<MissingPart, BTreeMap<u32, usize>> = BTreeMap::new();
    for (index, finding) in findings.iter().enumerate() {
        if let Some(Missing::Referrer(part)) = finding.missing {
            unexplained.entry(part).or_default().insert(dataset.start(finding.cause.instance), index);
        }
    }
    let mut matcher = Matcher::new(context, Mode::WithoutGiven);
    let mut explained = HashSet::default();
    for &assignment in faulty {
        let lost_links = |part: &MissingPart| match dataset.get(assignment, part.attr) {
            Some(links) => links.members().filter(|link| link.is_faulty()).count(),
            None => 0,
        };
        let mut would_fit = |part: &MissingPart| {
            context.templates.plan(part.template).is_ok_and(|plan| matcher.would_fit(plan, part.node, assignment))
        };
        let mut suited: Vec<_> = unexplained.iter_mut().filter(|(it, _)| lost_links(it) > 0 && would_fit(it)).collect();
        let start = dataset.start(assignment);
        for _ in 0..suited.iter().map(|(part, _)| lost_links(part)).max().unwrap_or(0) {
            let neighbours = suited.iter().enumerate().flat_map(|(part, (_, by_offset))| {
                let around = by_offset.range(..start).next_back().into_iter().chain(by_offset.range(start..).next());
                around.map(move |(offset, _)| (offset.abs_diff(start), part, *offset))
            });
            let Some((_, part, offset)) = neighbours.min() else { break };
            explained.extend(suited[part].1.remove(&offset));
        }
    }
    explained
}

/// A class on an entity that it does not describe is a finding only where no template has ruled on it, and then once
/// for each classification.
pub fn of_misplaced_classes(misplaced: &mut Vec<Misplaced>, usage: &ClassUsage, findings: &[Finding]) {
    let wrong_classes = findings.iter().filter(|finding| finding.code == Code::NotASubclass);
    let refused: HashSet<u32> = wrong_classes.filter_map(|finding| finding.subject).collect();
    misplaced.retain(|it| {
        !refused.contains(&it.classification.0)
            && !usage.free.contains(&it.classification)
            && !usage.judged.contains(&(it.classification, it.item))
    });
    misplaced.dedup_by_key(|it| it.classification);
}

/// Where both the schema and a template refuse a value, the template's finding says more.
pub fn of_wrong_types(of_schema: &mut Findings, of_templates: &[Finding]) {
    let invalid = of_templates.iter().filter(|finding| finding.code == Code::InvalidValue);
    let places: HashSet<Span> = invalid.map(|finding| finding.span).collect();
    if !places.is_empty() {
        of_schema.retain(|finding| finding.code != Code::WrongType || !places.contains(&finding.span));
    }
}
