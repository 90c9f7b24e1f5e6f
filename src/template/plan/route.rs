//! Where on a plan's tree some parameters are bound, worked out once so that reading a key searches for nothing.

use super::{NodeId, ParameterId, Parameters, Plan};

#[derive(Debug, Clone)]
pub struct Route {
    /// By node. A node that leads to none of the parameters has none.
    stops: Vec<Option<Stop>>,
}

#[derive(Debug, Clone)]
pub struct Stop {
    /// The parameters that are taken from here or further out.
    pub open: Parameters,
    /// Those that this very node gives, each after its place in the order.
    pub own: Vec<(usize, ParameterId)>,
    /// The first of the order is among the open ones.
    pub has_lead: bool,
}

impl Route {
    pub fn new(plan: &Plan, order: &[ParameterId]) -> Self {
        let mut stops = vec![None; plan.nodes.len()];
        let mut waiting: Vec<(NodeId, Parameters)> = vec![(plan.root, order.iter().copied().collect())];
        while let Some((index, wanted)) = waiting.pop() {
            let node = &plan.nodes[index];
            let open = wanted.among(node.binds);
            let own = order.iter().copied().enumerate().filter(|(_, it)| open.among(node.own_parameters).contains(*it));
            let has_lead = order.first().is_some_and(|first| open.contains(*first));
            stops[index] = Some(Stop { open, own: own.collect(), has_lead });
            // A parameter that the path uses twice is bound by the first use.
            let mut left = open.without(node.own_parameters);
            for edge in &node.edges {
                if !edge.binds.among(left).is_empty() {
                    waiting.extend(edge.branches.iter().map(|branch| (branch.child, left)));
                }
                left = left.without(edge.binds);
            }
        }
        Self { stops }
    }

    #[inline]
    pub fn at(&self, node: NodeId) -> Option<&Stop> {
        self.stops.get(node)?.as_ref()
    }
}
