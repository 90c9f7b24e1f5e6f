//! A data set, made ready for templates to be matched against it.

use super::Rules;
use super::plan::{Edge, Node, Plan};
use super::terms::Terms;
use crate::bitset::BitSet;
use crate::dataset::{Dataset, Id, Referrers, Spelling};
use crate::schema::EntityId;
use crate::suggest;

pub struct Scene<'a> {
    pub dataset: &'a Dataset<'a>,
    pub referrers: &'a Referrers<'a>,
    pub rules: &'a Rules<'a>,
    pub terms: Terms<'a>,
    /// For each entity, the kinds that are of it, or are broken and seem meant to be.
    kinds: Vec<BitSet>,
    /// The kinds whose entity is unknown, or no more than a far guess.
    unknown_kinds: BitSet,
    no_kinds: BitSet,
}

impl<'a> Scene<'a> {
    pub fn new(dataset: &'a Dataset<'a>, referrers: &'a Referrers<'a>, rules: &'a Rules<'a>) -> Self {
        let mut kinds: Vec<BitSet> = Vec::new();
        for (index, kind) in dataset.kinds.iter().enumerate() {
            for entity in kind.layout.iter().flat_map(|layout| layout.entities.iter()) {
                kinds.resize_with(kinds.len().max(entity + 1), BitSet::default);
                kinds[entity].insert(index);
            }
        }
        let terms = Terms::new(dataset, referrers, rules.conventions(), rules.context.rdl);
        let unknown_kinds = dataset.kinds_where(|kind| match (&kind.layout, &kind.spelling) {
            (Some(guess), Spelling::Simple(written)) => kind.is_broken && !suggest::is_slip(written, &guess.name),
            (layout, _) => layout.is_none(),
        });
        Self { dataset, referrers, rules, terms, kinds, unknown_kinds, no_kinds: BitSet::default() }
    }

    #[inline]
    pub fn kinds_of(&self, entity: EntityId) -> &BitSet {
        self.kinds.get(entity.0 as usize).unwrap_or(&self.no_kinds)
    }

    #[inline]
    pub fn is_of(&self, node: &Node, instance: Id) -> bool {
        let kind = self.dataset.kind_id(instance).index();
        node.entities.iter().any(|entity| self.kinds_of(*entity).contains(kind))
            || node.given.as_ref().is_some_and(|given| given.takes_any || self.unknown_kinds.contains(kind))
    }

    /// Whether a fault that is already reported may be why an instance lacks a fitting part.
    pub fn excuses(&self, plan: &Plan, edge: &Edge, instance: Id, has_candidate: bool) -> bool {
        let is_broken = |id: Id| self.dataset.kind(id).is_broken;
        is_broken(instance) && !has_candidate
            || edge.branches.iter().any(|branch| {
                if branch.is_backward {
                    let kinds = plan.nodes[branch.child].entities.iter().map(|entity| self.kinds_of(*entity));
                    let mut referrers =
                        kinds.chain([&self.unknown_kinds]).flat_map(|kinds| self.referrers.of_kinds(instance, kinds));
                    self.dataset.is_partial || referrers.any(|referrer| referrer.is_doubtful())
                } else {
                    let mut members = branch
                        .attr
                        .and_then(|attr| self.dataset.get(instance, attr))
                        .into_iter()
                        .flat_map(|value| value.members());
                    members.any(|member| member.is_faulty() || member.reference().is_some_and(is_broken))
                }
            })
    }
}
