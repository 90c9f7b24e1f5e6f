//! Walks an imperfect match, and reports its missing parts, wrong classes and invalid values.
//!
//! Further identifiers and dates are welcome, so of each edge only the best candidate is looked into.

use foldhash::HashSet;

use super::part_fault::{Approach, PartFault, Problem};
use super::record_finding::{RecordFinding, is_supporting};
use super::suppression::SeenCauses;
use super::{part_findings, subjects};
use crate::check::classes::ClassUsage;
use crate::step::dataset::Id;
use crate::template::definition::{TemplateKind, Type};
use crate::template::ids::ParameterId;
use crate::template::plan::{Edge, Marker, Presence, Resolution};
use crate::template::recognize::{ClassFit, EdgeVerdict, Match, MatchCursor, ValueState, marking_classes};

pub fn check(matched: Match<'_>, seen: &mut SeenCauses, usage: &mut ClassUsage, findings: &mut Vec<RecordFinding>) {
    require_marking_classes(matched, usage);
    let mut walk = Walk { faults: Vec::new(), usage };
    let is_lenient = matched.definition().kind == TemplateKind::Base;
    walk.candidate(matched.root(), Approach { is_lenient, is_exclusive: true, named_part: None });

    let mut name = None;
    for fault in walk.faults {
        let cause = fault.cause();
        if seen.is_new(&cause, is_supporting(matched))
            && let Some(finding) = part_findings::finding(&fault, name.get_or_insert_with(|| subjects::name(matched)))
        {
            let (missing, remedy) = (fault.missing(), fault.remedy());
            findings.push(RecordFinding { missing, remedy, ..RecordFinding::new(matched, cause, finding) });
        }
    }
}

/// A record that is marked only by slips depends on each of them.
fn require_marking_classes(matched: Match<'_>, usage: &mut ClassUsage) {
    let is_known = |class: MatchCursor<'_>| class.class_ref().is_some_and(|it| it.resolution.class().is_some());
    for marker in &matched.plan.markers {
        if let Marker::Class { node, restrictions } = marker
            && !marking_classes(matched, *node, restrictions).any(is_known)
        {
            marking_classes(matched, *node, restrictions).for_each(|class| usage.require(class));
        }
    }
}

struct Walk<'u, 'm> {
    faults: Vec<PartFault<'m>>,
    usage: &'u mut ClassUsage,
}

impl<'m> Walk<'_, 'm> {
    fn report(&mut self, cursor: MatchCursor<'m>, problem: Problem<'m>, approach: Approach<'m>) {
        if !(approach.is_lenient && may_be_absent(cursor, problem)) {
            self.faults.push(PartFault { cursor, problem, approach });
        }
    }

    fn candidate(&mut self, cursor: MatchCursor<'m>, approach: Approach<'m>) {
        if cursor.is_perfect() {
            return;
        }
        let pattern = &cursor.node().pattern;
        for read in &pattern.reads {
            match cursor.value_state(read) {
                ValueState::Absent if read.is_needed => self.report(cursor, Problem::NoValue(read), approach),
                ValueState::Invalid => self.report(cursor, Problem::InvalidValue(read), approach),
                _ => {}
            }
        }
        for (index, edge) in pattern.edges.iter().enumerate() {
            let approach =
                if edge.binds.is_empty() { approach } else { Approach { named_part: Some(edge), ..approach } };
            self.edge(cursor, index, approach);
            if edge.is_closed {
                self.closed_edge(cursor, index, approach);
            }
            if let Some(parameter) = edge.single {
                self.single_edge(cursor, index, parameter, approach);
            }
        }
    }

    fn edge(&mut self, parent: MatchCursor<'m>, index: usize, approach: Approach<'m>) {
        let edge = &parent.node().pattern.edges[index];
        if matches!(parent.verdict(index), EdgeVerdict::NotNeeded | EdgeVerdict::Excused) {
            return;
        }
        let Some(best) = best_try(parent, index) else { return self.report(parent, Problem::NoPart(edge), approach) };
        match edge.presence {
            Presence::IfBound(_) if !parent.counts(best) => {}
            Presence::Lenient => self.child(parent, best, Approach { is_lenient: true, ..approach }),
            Presence::Required | Presence::IfBound(_) => self.child(parent, best, approach),
        }
    }

    /// Each candidate must fit this edge, or else another.
    fn closed_edge(&mut self, parent: MatchCursor<'m>, index: usize, approach: Approach<'m>) {
        let fitting: HashSet<Id> = parent.children().filter(|it| it.is_perfect()).map(MatchCursor::instance).collect();
        let is_done = |child: &MatchCursor<'_>| {
            child.is_best() && parent.counts(*child) && parent.verdict(index) != EdgeVerdict::Excused
        };
        for child in parent.candidates(index).filter(|child| !fitting.contains(&child.instance()) && !is_done(child)) {
            self.child(parent, child, Approach { is_lenient: true, ..approach });
        }
    }

    fn single_edge(&mut self, parent: MatchCursor<'m>, index: usize, parameter: ParameterId, approach: Approach<'m>) {
        let is_bound =
            |child: &MatchCursor<'_>| child.fit() == ClassFit::Fits && parent.counts(*child) && !child.has_other_role();
        let mut bound: Vec<MatchCursor<'m>> = parent.candidates(index).filter(is_bound).collect();
        bound.sort_by_key(|child| parent.matched.context.dataset.start(child.instance()));
        if let Some((first, rest)) = bound.split_first() {
            for later in rest {
                self.report(*later, Problem::TooMany(parameter, *first), approach);
            }
        }
    }

    /// A fault in a class is the fault of what points at it, since the class itself is shared and sound.
    fn child(&mut self, parent: MatchCursor<'m>, child: MatchCursor<'m>, approach: Approach<'m>) {
        let (Some(rule), Some(class)) = (&child.node().class, child.class_ref()) else {
            let is_exclusive = approach.is_exclusive && is_only_for(parent, child);
            return self.candidate(child, Approach { is_exclusive, ..approach });
        };
        let rdl = parent.matched.context.templates.rdl;
        match child.fit() {
            ClassFit::Wrong => self.report(parent, Problem::WrongClass(child), approach),
            ClassFit::Missing => {
                let problem = Problem::NoClass(parent.edge_to(child), child);
                if !(approach.is_lenient && may_be_absent(parent, problem)) {
                    self.usage.missing.insert(class.instance);
                    self.report(parent, problem, approach);
                }
            }
            ClassFit::Unknown
                if matches!(class.resolution, Resolution::UnknownClass(_))
                    && !rule.restrictions.rule_out(class.name, rdl) =>
            {
                self.usage.unlisted.entry(class.instance).or_insert_with(|| rule.restrictions.clone());
            }
            ClassFit::Unknown => self.usage.require(child),
            ClassFit::Fits | ClassFit::HiddenByFault | ClassFit::OtherPart => {}
        }
    }
}

/// The best candidate of an edge. Where an instance needs two classes, the one that it has is no faulty try at the other.
fn best_try(parent: MatchCursor<'_>, index: usize) -> Option<MatchCursor<'_>> {
    let is_other_class = |candidate: &MatchCursor<'_>| {
        let mut same =
            parent.children().filter(|it| it.instance() == candidate.instance() && it.fit() == ClassFit::Fits);
        candidate.fit() == ClassFit::Wrong
            && parent.edge_to(*candidate).classifies
            && same.any(|it| parent.edge_to(it).presence == Presence::Required && !parent.edge_to(it).takes_any_class)
    };
    parent.best(index).into_iter().chain(parent.candidates(index)).find(|candidate| !is_other_class(candidate))
}

/// Whether the problem is a mere absence, which a further part may have. The class of a closed parameter is no such
/// thing: a second value with no unit would escape all comparison, and a state that nothing defines says nothing.
fn may_be_absent(holder: MatchCursor<'_>, problem: Problem<'_>) -> bool {
    let matched = holder.matched;
    let closed = |edge: &Edge| {
        let mut parameters = edge.binds.iter().map(|id| &matched.definition().parameters[id]);
        parameters.find(|parameter| parameter.is_closed && matches!(parameter.kind, Type::Class(_)))
    };
    match problem {
        Problem::NoValue(_) => true,
        Problem::NoPart(edge) => match closed(edge) {
            Some(parameter) if parameter.is_mandatory() => !edge.classifies,
            Some(_) => is_defined_otherwise(holder, edge),
            None => true,
        },
        Problem::NoClass(edge, _) => closed(edge).is_none(),
        Problem::InvalidValue(_) | Problem::WrongClass(_) | Problem::TooMany(..) => false,
    }
}

/// Whether an instance that lacks an edge gets its meaning in a way that the template does not follow: it refers to
/// another entity there, or is a state that is assessed and not asserted.
fn is_defined_otherwise(holder: MatchCursor<'_>, edge: &Edge) -> bool {
    let (context, instance) = (holder.matched.context, holder.instance());
    let forward = edge.branches.iter().filter(|branch| !branch.is_backward);
    let mut values = forward.filter_map(|branch| context.dataset.get(instance, branch.attr?));
    let mut fields = context.templates.conventions().also_defined_by.iter();
    values.any(|value| value.members().any(|member| member.reference().is_some()))
        || fields.any(|field| context.referring(instance, *field).next().is_some())
}

/// Whether a child is the parent's own, and not something shared, nor an assignment with further items.
fn is_only_for(parent: MatchCursor<'_>, child: MatchCursor<'_>) -> bool {
    let dataset = parent.matched.context.dataset;
    let has_several = |attr| dataset.get(child.instance(), attr).is_some_and(|items| items.members().nth(1).is_some());
    let mut backward = parent.edge_to(child).branches.iter().filter(|branch| branch.is_backward);
    child.node().pattern.is_own && !backward.any(|branch| branch.attr.is_some_and(has_several))
}
