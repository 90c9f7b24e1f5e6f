//! Which instances suit a parameter, and so which of a call's instances its label stands for.

use foldhash::HashMap;

use super::plan::{NodeId, ParameterId, Plan};
use crate::schema::{Layout, Schema};

/// The better comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// With the place of the entity among those that the parameter names.
    Clean(usize),
    /// The template allows it, and the schema does not.
    Conflicting,
    /// It is not of the parameter's entities, but may stand among several items beside one that is.
    Beside,
}

pub struct Fitter<'a> {
    schema: &'a Schema,
    known: HashMap<(usize, ParameterId, usize, NodeId), Option<Fit>>,
}

impl<'a> Fitter<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self { schema, known: HashMap::default() }
    }

    pub fn fit(&self, plan: &Plan, parameter: ParameterId, layout: &Layout) -> Option<Fit> {
        let id = plan.parameters[parameter].node?;
        let (node, schema) = (&plan.nodes[id], self.schema);
        let given = node.given.as_ref()?;
        let place =
            if given.takes_any { Some(0) } else { node.entities.iter().position(|entity| layout.is_a(*entity)) };
        let is_admitted = plan.nodes.iter().filter(|holder| holder.instead_of.is_none()).all(|holder| {
            let attrs = || holder.links.iter().filter(|link| link.target == id).filter_map(|link| link.attr);
            let slots = holder
                .entities
                .iter()
                .filter(|_| attrs().next().is_some())
                .flat_map(|entity| schema.layout(*entity).slots);
            slots.filter(|slot| attrs().any(|attr| attr == slot.attr)).all(|slot| schema.admits(&slot, layout))
        });
        let is_conflicting = || given.conflicting.iter().any(|entity| layout.is_a(*entity));
        if is_admitted {
            Some(place.map_or(Fit::Beside, Fit::Clean))
        } else {
            is_conflicting().then_some(Fit::Conflicting)
        }
    }

    /// Of the nodes that another plan offers, the one that suits the parameter best; of equals, the first.
    pub fn choose(
        &mut self,
        plan: &Plan,
        parameter: ParameterId,
        other: &Plan,
        offered: impl Iterator<Item = NodeId>,
    ) -> Option<(Fit, NodeId)> {
        let mut fit = |node: NodeId| {
            let key = (plan.template, parameter, other.template, node);
            let fit = self.known.get(&key).copied().unwrap_or_else(|| {
                let made = Some(&other.nodes[node]).filter(|node| node.given.is_none())?;
                self.fit(plan, parameter, &self.schema.layout(*made.entities.first()?))
            });
            self.known.insert(key, fit);
            Some((fit?, node))
        };
        offered.filter_map(&mut fit).min_by_key(|(fit, _)| *fit)
    }
}
