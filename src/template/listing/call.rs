//! A call that a listing will hold, and the instances that other calls can refer to through it.

use smallvec::SmallVec;

use super::choice::Choice;
use super::claims::Claim;
use super::losses::{self, Loss};
use super::values::Arguments;
use crate::step::dataset::Id;
use crate::template::ids::NodeId;
use crate::template::plan::Plan;
use crate::template::recognize::{Identities, MatchContext};

/// One call, before it has a place and a label.
pub struct ListedCall<'a> {
    pub plan: &'a Plan,
    pub root: Id,
    pub arguments: Arguments,
    /// The entry that this one is printed with: before it if it supplies it, else after it.
    pub anchor: Option<usize>,
    pub is_supply: bool,
}

impl ListedCall<'_> {
    pub fn instances(&self) -> impl Iterator<Item = Id> {
        self.arguments.references.iter().map(|(_, instance)| *instance)
    }
}

/// All of a call that does not depend on the other calls, so that many can be worked out side by side.
pub struct Draft<'a> {
    pub plan: &'a Plan,
    pub root: Id,
    pub arguments: Arguments,
    pub offers: SmallVec<[(Id, NodeId); 3]>,
    pub claim: Claim,
    pub losses: Vec<(Loss, Id)>,
}

impl<'a> Draft<'a> {
    pub fn of(plan: &'a Plan, choice: &Choice<'_>) -> Self {
        let offered = choice.cursors().filter(|cursor| cursor.node().given.is_none() && choice.offers(*cursor));
        Self {
            plan,
            root: choice.matched.root().instance(),
            arguments: Arguments::of(choice),
            offers: offered.map(|cursor| (cursor.instance(), cursor.node_id())).collect(),
            claim: Claim::of(choice),
            losses: losses::of_call(choice),
        }
    }
}

/// For each instance that can be referred to, the first entry that stands for it, and the node there.
pub struct Offers {
    /// By instance: 0, or one more than the index of its offer.
    numbers: Vec<u32>,
    all: Vec<(u32, NodeId)>,
}

impl Offers {
    pub fn new(instances: usize) -> Self {
        Self { numbers: vec![0; instances], all: Vec::new() }
    }

    pub fn add(&mut self, instance: Id, entry: usize, node: NodeId) {
        if !self.has(instance) {
            self.all.push((entry as u32, node));
            self.numbers[instance.index()] = self.all.len() as u32;
        }
    }

    pub fn has(&self, instance: Id) -> bool {
        self.numbers[instance.index()] != 0
    }

    /// Where no entry stands for a view, the entry of its version will do, or else that of its product.
    pub fn find(&self, context: &MatchContext<'_>, instance: Id) -> Option<(usize, NodeId)> {
        let exact = |instance: Id| self.all.get(self.numbers[instance.index()].checked_sub(1)? as usize);
        let (entry, node) =
            exact(instance).or_else(|| Identities::chain(context, instance).into_iter().find_map(exact))?;
        Some((*entry as usize, *node))
    }
}
