//! Decides which instances each call makes, and which it shares with an earlier call or with the base.
//!
//! This comes before any instance is written, so that a call can refer to one that stands later in the file.

use std::borrow::Cow;

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::invocation::Invocation;
use crate::base::error::Error;
use crate::base::limits;
use crate::step::dataset::Id;
use crate::template::ids::NodeId;
use crate::template::plan::Plan;
use crate::template::recognize::{KeyHash, Match, MatchContext, Matcher, Mode, key_hash};

/// So many have their keys worked out side by side, before they are taken in their order.
const CALLS_PER_BATCH: usize = 1 << 13;

/// What has become of one node of one call.
#[derive(Debug, Clone, Copy)]
enum NodeOutcome {
    LeftOut,
    /// Of several copies the first. The others have the ids that follow.
    Instance(Id),
    /// It is shared with the outcome at this index.
    Same(u32),
}

/// A [`NodeOutcome`] in four bytes, since there are some fifty for each call.
#[derive(Clone, Copy)]
struct Packed(i32);

impl Packed {
    fn of(outcome: NodeOutcome) -> Self {
        Self(match outcome {
            NodeOutcome::LeftOut => 0,
            NodeOutcome::Instance(id) => i32::try_from(id.0).unwrap_or(i32::MAX).saturating_add(1),
            NodeOutcome::Same(index) => -1 - index as i32,
        })
    }

    fn get(self) -> NodeOutcome {
        match self.0 {
            0 => NodeOutcome::LeftOut,
            1.. => NodeOutcome::Instance(Id(self.0 as u32 - 1)),
            _ => NodeOutcome::Same((-1 - self.0) as u32),
        }
    }
}

#[derive(Default)]
pub struct Expansion {
    outcomes: Vec<Packed>,
    /// By template and arguments, the index of the first of a shared template's outcomes.
    shared: HashMap<KeyHash, u32>,
    /// For each invocation, the index of its first outcome.
    firsts: Vec<u32>,
}

impl Expansion {
    /// Takes up the base's libraries, classes, organizations and whatever else is shared.
    pub fn upon<'a>(base: &'a MatchContext<'a>) -> Self {
        let mut expansion = Self::default();
        let mut matcher = Matcher::new(base, Mode::Thorough);
        let shared = base.templates.definitions().filter(|(_, it)| it.is_shared && !it.parameters.is_empty());
        for plan in shared.filter_map(|(template, _)| base.templates.plan(template).ok()) {
            for root in plan.root().entities.iter().flat_map(|entity| base.dataset.instances_of(*entity)) {
                if let Ok(matched) = matcher.recognize(plan, root)
                    && matched.is_perfect()
                {
                    expansion.share(matched);
                }
            }
        }
        expansion
    }

    fn share(&mut self, matched: Match<'_>) {
        let first = self.add_outcomes(matched.plan);
        for cursor in matched.chosen() {
            self.outcomes[first + cursor.node_id().index()] = Packed::of(NodeOutcome::Instance(cursor.instance()));
        }
        // An organization with a name and a code is found by either.
        let root = matched.root();
        for part in [root].into_iter().chain(root.children().filter(|part| part.is_perfect())) {
            let text = |parameter| part.find(parameter).or_else(|| root.find(parameter))?.1.argument();
            let texts: Vec<Option<Cow<'_, str>>> = matched.plan.parameters.keys().map(text).collect();
            let texts: Vec<Option<&str>> = texts.iter().map(Option::as_deref).collect();
            self.shared.entry(key_hash((matched.plan.template, texts))).or_insert(first as u32);
        }
    }

    /// Returns the index of the first.
    fn add_outcomes(&mut self, plan: &Plan) -> usize {
        let first = self.outcomes.len();
        self.outcomes.resize(first + plan.nodes.len(), Packed::of(NodeOutcome::LeftOut));
        first
    }

    /// The instances that the invocations make get their ids from `next` on.
    pub(super) fn allot(&mut self, invocations: &[Invocation<'_>], mut next: Id) -> Result<(), Error> {
        let nodes: u64 = invocations.iter().map(|invocation| invocation.plan.nodes.len() as u64).sum();
        i32::try_from(nodes + self.outcomes.len() as u64).map_err(|_| limits::too_many_instances())?;
        self.outcomes.reserve_exact(nodes as usize);
        let mut needs = Vec::new();
        for batch in invocations.chunks(CALLS_PER_BATCH) {
            batch.par_iter().with_min_len(CALLS_PER_BATCH / 32).map(shared_keys).collect_into_vec(&mut needs);
            batch.iter().zip(&needs).for_each(|(invocation, keys)| self.allot_one(invocation, keys, &mut next));
        }
        if next.index() > limits::INSTANCES { Err(limits::too_many_instances()) } else { Ok(()) }
    }

    fn allot_one(&mut self, invocation: &Invocation<'_>, keys: &[Option<KeyHash>], next: &mut Id) {
        let plan = invocation.plan;
        let first = self.add_outcomes(plan);
        self.firsts.push(first as u32);
        for (share, key) in plan.shared_calls.iter().zip(keys) {
            let start = first + share.nodes.start.index();
            let Some(key) = key.filter(|_| !matches!(self.outcomes[start].get(), NodeOutcome::Same(_))) else {
                continue;
            };
            let original = *self.shared.entry(key).or_insert(start as u32);
            if original as usize != start {
                let own = &mut self.outcomes[start..first + share.nodes.end.index()];
                own.iter_mut()
                    .zip(original..)
                    .for_each(|(outcome, index)| *outcome = Packed::of(NodeOutcome::Same(index)));
            }
        }
        for (node, outcome) in plan.nodes.iter().zip(&mut self.outcomes[first..]) {
            if matches!(outcome.get(), NodeOutcome::LeftOut) && invocation.makes(node) {
                *outcome = Packed::of(NodeOutcome::Instance(*next));
                next.0 = next.0.saturating_add(invocation.copies(node) as u32);
            }
        }
    }

    /// Whether an invocation is the one that writes a node's instance.
    pub(super) fn is_made_by(&self, invocation: usize, node: NodeId) -> bool {
        matches!(self.outcomes[self.firsts[invocation] as usize + node.index()].get(), NodeOutcome::Instance(_))
    }

    pub fn instance(&self, invocation: usize, node: NodeId) -> Option<Id> {
        let mut index = *self.firsts.get(invocation)? as usize + node.index();
        loop {
            match self.outcomes.get(index)?.get() {
                NodeOutcome::LeftOut => return None,
                NodeOutcome::Instance(id) => return Some(id),
                NodeOutcome::Same(original) => index = original as usize,
            }
        }
    }
}

/// For each call of a shared template in an invocation's path, what it is known by, if it is made at all.
fn shared_keys(invocation: &Invocation<'_>) -> Vec<Option<KeyHash>> {
    let plan = invocation.plan;
    let keys = plan.shared_calls.iter().map(|share| {
        plan.nodes.get(share.nodes.start).filter(|node| invocation.makes(node))?;
        let texts = share.arguments.iter().map(|source| invocation.value(source).ok().map(|(text, _)| text));
        Some(key_hash((share.template, &texts.collect::<Option<SmallVec<[_; 8]>>>()?[..])))
    });
    keys.collect()
}
