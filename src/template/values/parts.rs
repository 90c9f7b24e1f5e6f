//! Finds the parts of one kind that are assigned to an instance.

use super::rows;
use super::value::{Found, Incomplete, Place, Value, any_of};
use crate::step::dataset::Id;
use crate::template::definition::Type;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::rules::{AssignedPart, ValueSource, ValueType};
use crate::template::plan::{ClassVerdict, Edge, Plan, Restrictions};
use crate::template::recognize::{
    Binding, ClassFit, EdgeVerdict, Match, MatchContext, MatchCursor, Matcher, ValueState,
};

pub fn find<'a>(context: &'a MatchContext<'a>, matcher: &mut Matcher<'a>, part: &AssignedPart, instance: Id) -> Found {
    let mut found = Found::default();
    let Ok(plan) = context.templates.plan(part.template) else { return found };
    let read_parameter = if let ValueSource::Parameter(parameter, _) = part.reading { Some(parameter) } else { None };
    let wanted: ParameterSet = part.class.iter().map(|(parameter, _)| *parameter).chain(read_parameter).collect();
    let is_wanted = |edge: &Edge| {
        !edge.binds.contains(part.item) && (part.must_be_whole || edge.classifies || edge.binds.intersects(wanted))
    };
    for assignment in context.referring(instance, part.item_field) {
        let Some(matched) = matcher.follow_some(plan, assignment, is_wanted) else { continue };
        let root = matched.root();
        found.is_doubtful |= root.fit() == ClassFit::HiddenByFault;
        let is_of_class = match &part.class {
            Some((parameter, classes)) => has_class(root, *parameter, classes, &mut found.slips),
            None => true,
        };
        if !is_of_class {
            continue;
        }
        let mut own = read(matched, &part.reading);
        if matches!(part.reading, ValueSource::Parameter(_, ValueType::Class)) {
            gather_classes(&mut own, assignment);
        }
        if !part.must_be_whole {
            found.append(&own);
            continue;
        }
        found.values.extend(own.values);
        if root.may_be_whole() {
            found.add_whole(Place::of(assignment));
        } else {
            found.incomplete.get_or_insert_with(|| what_is_lacking(matched, part.item));
        }
    }
    found.is_doubtful |= may_lack_some(context, plan, instance, &found);
    found
}

/// As [`find`], for the dates of a record whose own template has matched them already. Nothing for any other part.
pub fn find_in_match(matched: Match<'_>, part: &AssignedPart) -> Option<Found> {
    let (context, root) = (matched.context, matched.root());
    let (ValueSource::Date, Some((_, classes)), false) = (&part.reading, &part.class, part.must_be_whole) else {
        return None;
    };
    let keeps_all = |edge: &Edge| {
        let [branch] = edge.branches.as_slice() else { return false };
        let node = &matched.plan.nodes[branch.child];
        let mut of_classes = node.pattern.edges.iter().filter(|edge| edge.classifies);
        (branch.is_backward, branch.attr) == (true, Some(part.item_field.attr))
            && node.entities == [part.item_field.entity]
            && node.pattern.fixed_values.is_empty()
            && matches!((of_classes.next(), of_classes.next()), (Some(only), None) if !only.is_selective)
    };
    let edge = root.node().pattern.edges.iter().position(keeps_all)?;
    let mut found = Found::default();
    for assignment in root.candidates(edge) {
        // What a fault hides, or a slip, is for the general way to weigh.
        if !matches!(assignment.fit(), ClassFit::Fits | ClassFit::Wrong) {
            return None;
        }
        let mut is_of_class = false;
        let classifications = assignment.children().filter(|child| assignment.edge_to(*child).classifies);
        for class in classifications.flat_map(MatchCursor::children).filter_map(MatchCursor::class_ref) {
            is_of_class |= classes.admit(class.resolution.class()?, context.templates.rdl);
        }
        if is_of_class {
            found.add(Value::of_instance(context, assignment.instance(), &ValueType::Date)?);
        }
    }
    found.is_doubtful = may_lack_some(context, context.templates.plan(part.template).ok()?, root.instance(), &found);
    Some(found)
}

fn may_lack_some(context: &MatchContext<'_>, plan: &Plan, instance: Id, found: &Found) -> bool {
    !found.slips.is_empty()
        || context.dataset.is_partial
        || context.dataset.kind(instance).is_broken
        || context.has_faulty_referrer(instance, plan.root())
}

fn has_class(root: MatchCursor<'_>, parameter: ParameterId, classes: &Restrictions, slips: &mut Vec<Id>) -> bool {
    let rdl = root.matched.context.templates.rdl;
    let mut has_it = false;
    root.find_all(parameter, &mut |_, binding| {
        let Binding::Class(class) = binding else { return };
        match classes.judge(class.resolution, rdl) {
            ClassVerdict::Allowed => has_it = true,
            ClassVerdict::Unknown if classes.admit_as_slip(class.name, rdl) => slips.push(class.instance),
            _ => {}
        }
    });
    has_it
}

pub fn read(matched: Match<'_>, reading: &ValueSource) -> Found {
    let root = matched.root().instance();
    let value_type = match reading {
        ValueSource::Parameter(parameter, value_type) => return rows::all_values(matched, *parameter, value_type),
        ValueSource::Date => &ValueType::Date,
        ValueSource::Root => &ValueType::Instance(Vec::new()),
    };
    let mut found = Found::default();
    match Value::of_instance(matched.context, root, value_type) {
        Some(value) => found.add(value),
        None => found.is_doubtful = true,
    }
    found
}

/// The classes of one part are one value.
fn gather_classes(found: &mut Found, part: Id) {
    if found.values.len() > 1 {
        found.values = [Value::new(any_of(&found.values), Place::of(part))].into();
    }
    found.values.iter_mut().for_each(|value| value.place = Place::of(part));
}

fn what_is_lacking(matched: Match<'_>, item: ParameterId) -> Incomplete {
    let parameters = &matched.definition().parameters;
    let leader = |set: ParameterSet| {
        let mut named = set.iter().filter(|id| !matches!(parameters[*id].kind, Type::Library));
        named.clone().find(|id| parameters[*id].is_mandatory()).or_else(|| named.next())
    };
    let lack_in = |cursor: MatchCursor<'_>| {
        let pattern = &cursor.node().pattern;
        let of_value = pattern.reads.iter().find_map(|read| match cursor.value_state(read) {
            ValueState::Absent if read.is_needed => Some((Some(read.parameter), false)),
            ValueState::Invalid => Some((Some(read.parameter), true)),
            _ => None,
        });
        let mut edges = pattern.edges.iter().enumerate().filter(|(_, edge)| !edge.binds.contains(item));
        let of_edge = edges.find_map(|(index, edge)| match cursor.verdict(index) {
            EdgeVerdict::Unsatisfied(_) if !edge.classifies && cursor.best(index).is_some() => None,
            EdgeVerdict::Unsatisfied(fit) => {
                Some((leader(edge.binds), matches!(fit, ClassFit::Wrong | ClassFit::Unknown)))
            }
            _ => None,
        });
        of_value.or(of_edge)
    };
    let (parameter, is_wrong) = matched.chosen().find_map(lack_in).unwrap_or_default();
    Incomplete { part: matched.root().instance(), parameter, is_wrong }
}
