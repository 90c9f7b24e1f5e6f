//! One instance of a path.

use typed_index_collections::TiVec;

use super::pattern::NodePattern;
use super::restriction::Restrictions;
use super::writes::{NodeExpansion, ValueSource};
use crate::step::schema::EntityId;
use crate::template::ids::{NodeId, ParameterId};

pub type Nodes = TiVec<NodeId, Node>;

#[derive(Debug, Clone, Default)]
pub struct Node {
    pub entity_name: String,
    /// An instance must be of one of these. It is empty where the schema lacks the entity.
    pub entities: Vec<EntityId>,
    /// The parameter that supplies the instance, if the path does not make it.
    pub given: Option<Given>,
    /// The instance names a class. Recognition looks no further.
    pub class: Option<ClassRule>,
    pub expansion: NodeExpansion,
    pub pattern: NodePattern,
}

#[derive(Debug, Clone)]
pub struct Given {
    pub parameter: ParameterId,
    pub takes_any: bool,
    /// Those of the node's entities that the template allows although the schema does not.
    pub conflicting: Vec<EntityId>,
    /// Subtypes that will not do.
    pub excluded: Vec<EntityId>,
}

#[derive(Debug, Clone)]
pub struct ClassRule {
    pub name: ValueSource,
    pub library: Option<ValueSource>,
    pub restrictions: Restrictions,
    /// With another class, the assignment is some other part, and not a faulty one.
    pub is_selective: bool,
    /// It is free text that is stored as a class.
    pub is_free: bool,
    /// The library in which the same instance may have free text as a class.
    pub free_text_library: Option<String>,
}

/// A node, and all that hangs on it.
pub fn subtree(nodes: &Nodes, start: NodeId) -> impl Iterator<Item = NodeId> {
    let mut waiting = vec![start];
    std::iter::from_fn(move || {
        let id = waiting.pop()?;
        let branches = nodes[id].pattern.edges.iter().flat_map(|edge| &edge.branches);
        waiting.extend(branches.map(|branch| branch.child));
        Some(id)
    })
}
