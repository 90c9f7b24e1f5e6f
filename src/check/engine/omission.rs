//! Leaves some records out of an expansion, with all the calls that serve only them, and puts the rest in a message.
//!
//! Calls form a graph: a record refers to its product and its method, and an assignment refers to the record that it
//! describes. What refers to a call that is left out cannot be written either. What only such calls refer to is not needed.

use std::collections::BTreeMap;

use crate::base::text::{FileId, Span};
use crate::template::definition::TemplateKind;
use crate::template::expand::{Argument, Invocation, ReferenceChooser, Suitability, Target};
use crate::template::plan::TemplateSet;

/// What an expansion leaves out, and what it adds.
#[derive(Debug, Clone, Default)]
pub struct Omission {
    /// The places of the findings whose records are left out.
    pub sites: Vec<Site>,
    /// Whether a record with a value that could not be read is left out too.
    pub of_faulty: bool,
    /// Whether the last source is a message, whose first call is to hold all records that are kept.
    pub has_message: bool,
}

/// The place of a finding in one of the files that are expanded.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Site {
    pub file: FileId,
    pub span: Span,
    pub template: Option<String>,
}

/// The calls that a call refers to.
fn targets<'i>(invocation: &'i Invocation<'_>) -> impl Iterator<Item = usize> + 'i {
    let all =
        invocation.arguments.iter().flat_map(|it| if let Argument::Instances(all, _) = it { &all[..] } else { &[] });
    all.filter_map(|target| if let Target::Made(index, _) = target { Some(*index) } else { None })
}

fn is_faulty(invocation: &Invocation<'_>) -> bool {
    invocation.arguments.iter().any(|argument| match argument {
        Argument::Faulty(_) => true,
        Argument::Instances(targets, _) => targets.iter().any(|target| matches!(target, Target::Unknown(_))),
        Argument::Absent | Argument::Simple(..) => false,
    })
}

/// Removes the calls that start at `offsets` or hold them, and what depends on those.
pub fn prune(calls: &mut Vec<Invocation<'_>>, offsets: &[u32], of_faulty: bool, templates: &TemplateSet<'_>) {
    let kinds: Vec<TemplateKind> = calls.iter().map(|call| templates.definition(call.plan).kind).collect();
    let mut referrers: Vec<Vec<usize>> = vec![Vec::new(); calls.len()];
    calls.iter().enumerate().for_each(|(index, call)| targets(call).for_each(|target| referrers[target].push(index)));

    let at = |offset: &u32| calls.partition_point(|call| call.start <= *offset).checked_sub(1);
    let mut open: Vec<usize> = offsets.iter().filter_map(at).collect();
    open.extend((0..calls.len()).filter(|index| of_faulty && is_faulty(&calls[*index])));
    let mut is_dropped = vec![false; calls.len()];
    // A record that lost a faulty part would say less than its row does, so the record goes with the part.
    let mut faulty = Vec::new();
    while let Some(index) = open.pop() {
        if !std::mem::replace(&mut is_dropped[index], true) {
            faulty.push(index);
            let described = || targets(&calls[index]).filter(|target| kinds[*target] == TemplateKind::Record);
            match kinds[index] {
                TemplateKind::Base if described().next().is_none() => open.extend(targets(&calls[index])),
                TemplateKind::Record if templates.definition(calls[index].plan).record_kind.is_some() => {}
                _ => open.extend(described()),
            }
            // A faulty product or person spoils all that names it.
            open.extend(referrers[index].iter().filter(|_| kinds[index] != TemplateKind::Record));
        }
    }
    // What describes a dropped record goes too, unless it describes another that is kept.
    while let Some(index) = faulty.pop() {
        for &referrer in &referrers[index] {
            let is_dropped_target = |target: &Target| matches!(target, Target::Made(it, _) if is_dropped[*it]);
            let is_emptied = |it: &Argument<'_>| matches!(it, Argument::Instances(all, _) if !all.is_empty() && all.iter().all(is_dropped_target));
            if !is_dropped[referrer] && calls[referrer].arguments.iter().any(is_emptied) {
                is_dropped[referrer] = true;
                faulty.push(referrer);
            }
        }
    }
    // A supporting call goes when all that referred to it have gone.
    let mut open: Vec<usize> = (0..calls.len()).filter(|index| is_dropped[*index]).collect();
    let mut users: Vec<usize> = referrers.iter().map(Vec::len).collect();
    while let Some(index) = open.pop() {
        for target in targets(&calls[index]) {
            users[target] -= 1;
            let is_needless = users[target] == 0 && kinds[target] != TemplateKind::Record && !is_dropped[target];
            if is_needless && !targets(&calls[target]).any(|it| kinds[it] == TemplateKind::Record && !is_dropped[it]) {
                is_dropped[target] = true;
                open.push(target);
            }
        }
    }
    remove(calls, &is_dropped);
}

fn remove(calls: &mut Vec<Invocation<'_>>, is_dropped: &[bool]) {
    let new_indices = is_dropped.iter().scan(0, |next, is_dropped| {
        *next += usize::from(!is_dropped);
        Some((!is_dropped).then(|| *next - 1))
    });
    let new_indices: Vec<Option<usize>> = new_indices.collect();
    let mut kept = new_indices.iter();
    calls.retain(|_| kept.next().is_some_and(Option::is_some));
    for argument in calls.iter_mut().flat_map(|call| &mut call.arguments) {
        let Argument::Instances(targets, _) = argument else { continue };
        targets.retain_mut(|target| match target {
            Target::Made(index, _) => new_indices[*index].map(|new| *index = new).is_some(),
            _ => true,
        });
    }
}

/// Gives the first call from an offset on, which is a message, all the business records before it as its content.
/// The schema lets a message hold no reading and no observation, so it holds what such a record is about.
pub fn fill_message(calls: &mut [Invocation<'_>], start: u32, templates: &TemplateSet<'_>) {
    let (before, after) = calls.split_at_mut(calls.partition_point(|call| call.start < start));
    let Some(message) = after.first_mut() else { return };
    let Some(parameter) = templates.definition(message.plan).parameters.position(|it| it.is_many) else { return };
    let mut chooser = ReferenceChooser::new(templates.schema);
    let mut as_content = |index: usize| {
        let plan = before.get(index)?.plan;
        let offered = [plan.root].into_iter().chain(plan.references.iter().map(|(_, node)| *node));
        let (suitability, node) = chooser.choose(message.plan, parameter, plan, offered)?;
        (suitability != Suitability::Conflicting).then_some((index, node))
    };
    let is_record = |call: &Invocation<'_>| templates.definition(call.plan).kind == TemplateKind::Record;
    let mut content = BTreeMap::new();
    for (index, call) in before.iter().enumerate().filter(|(_, call)| is_record(call)) {
        content.extend(as_content(index).or_else(|| {
            let record = targets(call).find(|target| before.get(*target).is_some_and(is_record));
            record.into_iter().chain(targets(call)).find_map(&mut as_content)
        }));
    }
    let content = content.into_iter().map(|(index, node)| Target::Made(index, node)).collect();
    message.arguments[parameter] = Argument::Instances(content, message.start);
}
