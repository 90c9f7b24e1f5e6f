//! Where on a plan's tree a key's parameters are bound, worked out once so that reading a key searches for nothing.

use typed_index_collections::TiVec;

use super::node::Nodes;
use crate::template::ids::{NodeId, ParameterId, ParameterSet};

#[derive(Debug, Clone)]
pub struct KeyPath {
    /// A node that leads to none of the parameters has none.
    steps: TiVec<NodeId, Option<KeyStep>>,
}

/// What a key takes from one node.
#[derive(Debug, Clone)]
pub struct KeyStep {
    /// The parameters that are taken from here or further out.
    pub wanted: ParameterSet,
    /// Those that this very node gives, each after its position in the key.
    pub own: Vec<(usize, ParameterId)>,
    /// The position in the key of the first that is wanted.
    pub position: usize,
    /// The key's first parameter, its identifier, is among the wanted ones.
    pub has_identifier: bool,
}

impl KeyPath {
    pub fn new(nodes: &Nodes, root: NodeId, parameters: &[ParameterId]) -> Self {
        let mut steps: TiVec<NodeId, _> = vec![None; nodes.len()].into();
        let mut waiting: Vec<(NodeId, ParameterSet)> = vec![(root, parameters.iter().copied().collect())];
        while let Some((id, unbound)) = waiting.pop() {
            let pattern = &nodes[id].pattern;
            let wanted = unbound.intersection(pattern.binds);
            let is_own = |parameter| wanted.intersection(pattern.own_parameters).contains(parameter);
            let own = parameters.iter().copied().enumerate().filter(|(_, parameter)| is_own(*parameter)).collect();
            let position = parameters.iter().position(|parameter| wanted.contains(*parameter));
            steps[id] =
                Some(KeyStep { wanted, own, position: position.unwrap_or(0), has_identifier: position == Some(0) });
            // A parameter that the path uses twice is bound by the first use.
            let mut left = wanted.without(pattern.own_parameters);
            for edge in &pattern.edges {
                if edge.binds.intersects(left) {
                    waiting.extend(edge.branches.iter().map(|branch| (branch.child, left)));
                }
                left = left.without(edge.binds);
            }
        }
        Self { steps }
    }

    #[inline]
    pub fn step(&self, node: NodeId) -> Option<&KeyStep> {
        self.steps.get(node)?.as_ref()
    }
}
