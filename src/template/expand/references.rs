//! Which instances suit a parameter, and so which of a call's instances its label stands for.

use foldhash::HashMap;

use crate::step::schema::{Layout, Schema};
use crate::template::ids::{NodeId, ParameterId, TemplateId};
use crate::template::plan::{Node, Plan};

/// The better comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suitability {
    /// With the place of the entity among those that the parameter names.
    Clean(usize),
    /// The template allows it, and the schema does not.
    Conflicting,
    /// It is not of the parameter's entities, but may stand among several items beside one that is.
    Beside,
}

pub struct ReferenceChooser<'a> {
    schema: &'a Schema,
    known: HashMap<(TemplateId, ParameterId, TemplateId, NodeId), Option<Suitability>>,
}

impl<'a> ReferenceChooser<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self { schema, known: HashMap::default() }
    }

    /// `None` where the schema does not let the path refer to such an instance.
    pub fn suitability(&self, plan: &Plan, parameter: ParameterId, layout: &Layout) -> Option<Suitability> {
        let id = plan.parameters[parameter].node?;
        let node = &plan.nodes[id];
        let given = node.given.as_ref()?;
        if !plan.nodes.iter().all(|holder| self.may_refer(holder, id, layout)) {
            return given.conflicting.iter().any(|entity| layout.is_a(*entity)).then_some(Suitability::Conflicting);
        }
        if given.excluded.iter().any(|entity| layout.is_a(*entity)) {
            return Some(Suitability::Beside);
        }
        let rank = if given.takes_any { Some(0) } else { node.entities.iter().position(|entity| layout.is_a(*entity)) };
        Some(rank.map_or(Suitability::Beside, Suitability::Clean))
    }

    /// Whether each attribute by which a node refers to the target, if there is any, takes an instance of this layout.
    fn may_refer(&self, holder: &Node, target: NodeId, layout: &Layout) -> bool {
        let links = holder.expansion.links.iter().filter(|link| link.target == target);
        let attrs: Vec<_> = links.filter_map(|link| link.attr).collect();
        if attrs.is_empty() || holder.expansion.is_alternative {
            return true;
        }
        let slots = holder.entities.iter().flat_map(|entity| self.schema.layout(*entity).slots);
        slots.filter(|slot| attrs.contains(&slot.attr)).all(|slot| self.schema.admits(&slot, layout))
    }

    /// Of the nodes that another plan offers, the one that suits the parameter best; of equals, the first.
    pub fn choose(
        &mut self,
        plan: &Plan,
        parameter: ParameterId,
        other: &Plan,
        offered: impl Iterator<Item = NodeId>,
    ) -> Option<(Suitability, NodeId)> {
        let mut suitability = |node: NodeId| {
            let key = (plan.template, parameter, other.template, node);
            let suitability = self.known.get(&key).copied().unwrap_or_else(|| {
                let made = Some(&other.nodes[node]).filter(|node| node.given.is_none())?;
                self.suitability(plan, parameter, &self.schema.layout(*made.entities.first()?))
            });
            self.known.insert(key, suitability);
            Some((suitability?, node))
        };
        offered.filter_map(&mut suitability).min_by_key(|(suitability, _)| *suitability)
    }
}
