//! Walks an imperfect trail, and decides which of its flaws are faults of the record.

use super::fault::{Fault, Kind};
use super::naming::RecordName;
use crate::check::class_wording::is_ruled_out;
use crate::check::classes::{Need, Rulings};
use crate::template::definition::Role;
use crate::template::matcher::{Reading, judge};
use crate::template::plan::{Edge, Presence};
use crate::template::terms::Meaning;
use crate::template::trail::{At, Misfit, Trail};

pub fn faults<'t>(trail: Trail<'t>, rulings: &mut Rulings) -> Vec<Fault<'t>> {
    let mut inspector = Inspector { faults: Vec::new(), rulings };
    let is_lenient = trail.scene.rules.definition(trail.plan).role == Role::Base;
    inspector.inspect(trail.root(), Context { is_lenient, is_exclusive: true, part: None });
    inspector.faults
}

/// Notes that the record cannot be checked without the unknown class at this step.
pub fn need(class: At<'_>, rulings: &mut Rulings) {
    let (Some(term), definition) = (class.term(), class.trail.scene.rules.definition(class.trail.plan)) else { return };
    let is_supporting = definition.role != Role::Record;
    rulings.need(term.instance, is_supporting, || {
        let RecordName { label, template, .. } = RecordName::of(class.trail);
        let parameter = class.node().class.as_ref().and_then(|rule| rule.name.parameter);
        let parameter = parameter.map(|parameter| definition.parameters[parameter].property().to_owned());
        Need { record: label, template, parameter, is_supporting }
    });
}

#[derive(Clone, Copy)]
pub struct Context<'t> {
    /// Within a part that data need not have, only wrong classes and values count.
    is_lenient: bool,
    /// No other record can have come this way.
    pub is_exclusive: bool,
    /// The nearest edge, towards the root, that binds a parameter. It gives a name to what has none of its own.
    pub part: Option<&'t Edge>,
}

struct Inspector<'r, 't> {
    faults: Vec<Fault<'t>>,
    rulings: &'r mut Rulings,
}

impl<'t> Inspector<'_, 't> {
    fn report(&mut self, at: At<'t>, kind: Kind<'t>, context: Context<'t>) {
        if !(context.is_lenient && matches!(kind, Kind::NoValue(_) | Kind::NoPart(_) | Kind::NullClass(..))) {
            self.faults.push(Fault { at, kind, context });
        }
    }

    fn inspect(&mut self, at: At<'t>, context: Context<'t>) {
        if at.step().is_perfect() {
            return;
        }
        for read in &at.node().reads {
            match judge(read, at.trail.scene.dataset.get(at.instance(), read.attr)) {
                Reading::Absent if read.is_needed => self.report(at, Kind::NoValue(read), context),
                Reading::Invalid => self.report(at, Kind::InvalidValue(read), context),
                _ => {}
            }
        }
        for (index, edge) in at.node().edges.iter().enumerate() {
            let context =
                Context { part: Some(edge).filter(|edge| !edge.binds.is_empty()).or(context.part), ..context };
            let best = at.candidates(index).find(|child| child.step().is_best);
            self.edge(at, edge, best, context);
            if edge.closed.is_some() {
                self.closed(at, index, context);
            }
            if let Some(parameter) = edge.single {
                let mut bound: Vec<At<'t>> = at
                    .candidates(index)
                    .filter(|child| child.step().misfit == Misfit::None && at.counts(*child))
                    .collect();
                bound.sort_by_key(|child| at.trail.scene.dataset.start(child.instance()));
                if let Some((first, later)) = bound.split_first() {
                    later.iter().for_each(|later| self.report(*later, Kind::TooMany(parameter, *first), context));
                }
            }
        }
    }

    fn edge(&mut self, at: At<'t>, edge: &'t Edge, best: Option<At<'t>>, context: Context<'t>) {
        let misfit = best.map_or(Misfit::Unclassified, |best| best.step().misfit);
        let is_excused =
            || misfit != Misfit::None && at.trail.scene.excuses(at.trail.plan, edge, at.instance(), best.is_some());
        match (edge.presence, best) {
            (Presence::IfBound(_), Some(best)) if at.counts(best) => self.descend(at, best, context),
            (Presence::IfBound(_), Some(best)) => self.catch_slip(best),
            (Presence::Lenient, Some(best)) => self.descend(at, best, Context { is_lenient: true, ..context }),
            (Presence::Required, _) if is_excused() || at.step().is_void && misfit == Misfit::Unclassified => {}
            (Presence::Required, Some(best)) => self.descend(at, best, context),
            (Presence::Required, None) => self.report(at, Kind::NoPart(edge), context),
            (_, None) => {}
        }
    }

    fn descend(&mut self, at: At<'t>, child: At<'t>, context: Context<'t>) {
        let (Some(rule), Some(term)) = (&child.node().class, child.term()) else {
            let dataset = at.trail.scene.dataset;
            let serves_others =
                |attr| dataset.get(child.instance(), attr).is_some_and(|items| items.members().nth(1).is_some());
            let mut backward = at.edge_to(child).branches.iter().filter(|branch| branch.is_backward);
            let is_own = child.node().is_own && !backward.any(|branch| branch.attr.is_some_and(serves_others));
            return self.inspect(child, Context { is_exclusive: context.is_exclusive && is_own, ..context });
        };
        let rdl = at.trail.scene.rules.context.rdl;
        match (child.step().misfit, term.meaning) {
            (Misfit::WrongClass, _) => self.report(at, Kind::WrongClass(child), context),
            (Misfit::Unclassified, _) => self.report(at, Kind::NullClass(at.edge_to(child)), context),
            (Misfit::UnknownClass, Meaning::UnknownClass(_)) if !is_ruled_out(term.name, &rule.limits, rdl) => {
                self.rulings.unlisted.entry(term.instance).or_insert_with(|| rule.limits.clone());
            }
            (Misfit::UnknownClass, _) => need(child, self.rulings),
            _ => {}
        }
    }

    /// An optional part would pass as absent, unchecked, for a slip in the class that picks it out.
    fn catch_slip(&mut self, part: At<'t>) {
        let rdl = part.trail.scene.rules.context.rdl;
        for at in part.subtree().filter(|at| at.step().misfit == Misfit::UnknownClass) {
            if let (Some(rule), Some(term)) = (&at.node().class, at.term())
                && rule.selects
                && rule.limits.iter().all(|limit| limit.admits_but_for_a_slip(term.name, rdl))
            {
                need(at, self.rulings);
            }
        }
    }

    /// Each candidate must fit this edge, or else another.
    fn closed(&mut self, at: At<'t>, index: usize, context: Context<'t>) {
        let fitting: foldhash::HashSet<_> =
            at.children().filter(|child| child.step().is_perfect()).map(At::instance).collect();
        for child in at.candidates(index).filter(|child| !fitting.contains(&child.instance())) {
            self.descend(at, child, Context { is_lenient: true, ..context });
        }
    }
}
