//! What a node needs for recognition: the values that it reads, and the edges that lead on from it.

use crate::step::schema::AttrId;
use crate::template::ids::{NodeId, ParameterId, ParameterSet};

#[derive(Debug, Clone, Default)]
pub struct NodePattern {
    pub reads: Vec<AttributeRead>,
    /// An instance with another value in one of these attributes is no candidate.
    pub fixed_values: Vec<(AttrId, String)>,
    pub edges: Vec<Edge>,
    /// The parameters that this very node binds.
    pub own_parameters: ParameterSet,
    /// The parameters that are bound here or further from the root.
    pub binds: ParameterSet,
    /// The instance belongs to the record, as its date does, and is not merely used by it, as its owner is.
    pub is_own: bool,
    /// A candidate that has a class is only a stand-in.
    pub is_unclassified: bool,
    pub shortcut: Shortcut,
}

/// A way to match a node with less work than a search of its edges.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Shortcut {
    #[default]
    None,
    /// It is given, and nothing is asked of it but its entity.
    Leaf,
    /// The schema alone ensures all that is asked of it and of what hangs on it, and no key or check reads there.
    EnsuredBySchema,
    /// It does nothing but point at a class node, through this attribute, as a classification does.
    PointsAtClass(AttrId, NodeId),
}

/// An attribute whose value is a parameter's.
#[derive(Debug, Clone)]
pub struct AttributeRead {
    pub attr: AttrId,
    pub parameter: ParameterId,
    /// Without it, the part is not whole.
    pub is_needed: bool,
    /// The schema requires the attribute, and allows no value there that the parameter does not.
    pub is_ensured: bool,
    pub expects: Expectation,
}

/// What is asked of a value beyond its type in the schema.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expectation {
    Nothing,
    Text,
    /// Not even `'/NULL'` will do.
    KnownText,
    DateTime,
    /// A number inside the name of this type.
    Number(String),
    OneOf(Vec<String>),
}

/// A part of the pattern, seen from the node that it hangs on.
#[derive(Debug, Clone, Default)]
pub struct Edge {
    /// The way that is written, and then the ways that are also accepted.
    pub branches: Vec<Branch>,
    pub presence: Presence,
    pub binds: ParameterSet,
    /// It gives its node a class, so its best candidate's fit is the node's own.
    pub classifies: bool,
    /// Its class is written with `only`: with another class the node is some other part, and not a faulty one.
    pub is_selective: bool,
    /// Its class is not restricted, so it leaves to earlier edges what they have taken.
    pub takes_any_class: bool,
    /// The parameter that may occur only once.
    pub single: Option<ParameterId>,
    /// Every candidate must fit this edge, or else another.
    pub is_closed: bool,
    /// A key or a check compares what all its candidates give, so none may be left out in silence.
    pub is_compared: bool,
}

#[derive(Debug, Clone)]
pub struct Branch {
    /// The child refers to the parent, as an assignment does to its items.
    pub is_backward: bool,
    /// `None` where the schema lacks the attribute.
    pub attr: Option<AttrId>,
    pub attr_name: String,
    pub child: NodeId,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Presence {
    #[default]
    Required,
    /// `optional` in the path: it may be absent or incomplete, but its classes must fit.
    Lenient,
    /// It carries these optional parameters, and counts only if they are bound, and fit.
    IfBound(ParameterSet),
}
