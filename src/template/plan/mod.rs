//! A template, compiled against a schema and the reference data.
//!
//! All calls in its path are inlined into one graph of nodes. Followed along `sets` and `links`, the graph makes
//! instances. Followed along `edges`, as a tree from its root, it recognises them.

mod inline;
mod limit;
mod route;
mod rules;
mod tree;
mod wire;

use std::ops::Range;

pub use limit::Limit;
pub use route::{Route, Stop};
pub use rules::{Check, Dated, Key, Mark};

use super::definition::{Catalog, Definition, Flaw};
use crate::rdl::ReferenceData;
use crate::schema::{AttrId, EntityId, Schema};

pub type NodeId = usize;
pub type ParameterId = usize;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Parameters(u128);

impl Parameters {
    pub fn contains(self, parameter: ParameterId) -> bool {
        self.0 >> parameter & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn among(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// In the order of their declaration.
    pub fn iter(self) -> impl Iterator<Item = ParameterId> + Clone {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|rest| *rest != 0).map(|rest| rest.trailing_zeros() as usize)
    }
}

impl FromIterator<ParameterId> for Parameters {
    fn from_iter<I: IntoIterator<Item = ParameterId>>(parameters: I) -> Self {
        Self(parameters.into_iter().fold(0, |set, parameter| set | 1 << parameter))
    }
}

#[derive(Default)]
pub struct Plan {
    /// The index of its definition in the catalog.
    pub template: usize,
    pub nodes: Vec<Node>,
    pub root: NodeId,
    /// Beside the definition's parameters, in their order.
    pub parameters: Vec<Traits>,
    pub references: Vec<(String, NodeId)>,
    /// The outer before the inner.
    pub shares: Vec<Share>,
    /// Links that the tree does not follow, since it reaches their target another way: holder, attribute, target.
    pub cross_links: Vec<(NodeId, AttrId, NodeId)>,
    pub marks: Vec<Mark>,
    /// So many of the root's edges, the first, bear the marks.
    pub marked_edges: usize,
    pub keys: Vec<Key>,
    pub checks: Vec<Check>,
    pub named_by: Option<ParameterId>,
    /// The templates that are not applied where this one is.
    pub shadows: Vec<usize>,
    /// Some of its parameters are free text or contradict the schema, which other checks must hear of.
    pub has_exceptions: bool,
    /// The first name that the schema or the libraries lack. It is a fault in a rule pack; under a subset of AP239
    /// it only means that a part cannot occur.
    pub lack: Option<Flaw>,
    /// Why the path cannot be run forwards under this schema.
    pub obstacle: Option<Flaw>,
}

/// What a parameter has gathered on its way through the templates that it is passed to.
#[derive(Debug, Clone, Default)]
pub struct Traits {
    pub called: Option<String>,
    pub about: Option<String>,
    pub example: Option<String>,
    /// In the form of a checked argument.
    pub default: Option<String>,
    pub default_from: Option<ParameterId>,
    pub limits: Vec<Limit>,
    /// For a class, where it is looked up.
    pub library: Option<Feed>,
    /// For an entity, the node that stands for its instances.
    pub node: Option<NodeId>,
}

#[derive(Debug, Clone, Default)]
pub struct Node {
    pub entity_name: String,
    /// An instance must be of one of these. It is empty where the schema lacks the entity.
    pub entities: Vec<EntityId>,
    /// The parameter that supplies the instance, if the path does not make it.
    pub given: Option<Given>,
    /// The instance names a class. Recognition looks no further.
    pub class: Option<ClassRule>,
    /// One for each attribute, in the schema's order.
    pub sets: Vec<Set>,
    pub links: Vec<Link>,
    /// The optional parameters without which the node is left out.
    pub needs: Parameters,
    /// The `optional` statements that it comes from.
    pub optional_in: Vec<usize>,
    /// The nodes of the call that it is accepted in place of. It is never written.
    pub instead_of: Option<Range<NodeId>>,

    pub reads: Vec<Read>,
    pub fixed: Vec<(AttrId, String)>,
    pub edges: Vec<Edge>,
    /// The parameters that this very node binds.
    pub own_parameters: Parameters,
    /// The parameters that are bound here or further from the root.
    pub binds: Parameters,
    /// The schema alone ensures all that is asked of it and of what hangs on it, and no key or check reads there.
    pub is_ensured: bool,
    /// It does nothing but point at a class, through this attribute, as a classification does.
    pub points_at: Option<(AttrId, NodeId)>,
    /// The instance belongs to the record, and is not merely used by it.
    pub is_own: bool,
}

#[derive(Debug, Clone)]
pub struct Given {
    pub parameter: ParameterId,
    pub takes_any: bool,
    /// Those of the node's entities that the template allows although the schema does not.
    pub conflicting: Vec<EntityId>,
}

#[derive(Debug, Clone)]
pub struct ClassRule {
    pub name: Feed,
    pub library: Option<Feed>,
    /// The class must be within each.
    pub limits: Vec<Limit>,
    /// With another class, the assignment is some other part, and not a faulty one.
    pub selects: bool,
    pub is_free: bool,
}

/// Where a value comes from when the path is run: the argument, or else the fixed text, or else nowhere.
#[derive(Debug, Clone, Default)]
pub struct Feed {
    pub parameter: Option<ParameterId>,
    /// In the form of a checked argument.
    pub fixed: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Set {
    pub attr: AttrId,
    pub feed: Feed,
    pub writing: Writing,
    pub is_aggregate: bool,
    pub is_optional: bool,
}

/// The kind of value that an attribute takes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Writing {
    String,
    Integer,
    Real,
    Enumeration,
    /// A real, inside the name of this type.
    Typed(String),
    Derived,
    /// References, from the node's links.
    Links,
}

#[derive(Debug, Clone)]
pub struct Link {
    pub attr: Option<AttrId>,
    pub attr_name: String,
    pub target: NodeId,
    /// The schema requires the attribute, and allows nothing there that is not of the target's entity.
    pub is_ensured: bool,
}

#[derive(Debug, Clone)]
pub struct Read {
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
    /// Not even `'/NULL'`.
    KnownText,
    DateTime,
    Number(String),
    OneOf(Vec<String>),
}

/// A part of the pattern, seen from the node that it hangs on.
#[derive(Debug, Clone)]
pub struct Edge {
    /// The way that is written, and then the ways that are also accepted.
    pub branches: Vec<Branch>,
    pub presence: Presence,
    pub binds: Parameters,
    /// It gives its node a class, so that it decides whether the node is the part that is sought.
    pub classifies: bool,
    pub selects: bool,
    /// It takes any class, so it leaves to earlier edges what they have taken.
    pub yields: bool,
    /// The parameter that may occur only once.
    pub single: Option<ParameterId>,
    /// The parameter that every part of this shape must fit.
    pub closed: Option<ParameterId>,
}

#[derive(Debug, Clone)]
pub struct Branch {
    /// The child refers to the parent, as an assignment does to its items.
    pub is_backward: bool,
    pub attr: Option<AttrId>,
    pub attr_name: String,
    pub child: NodeId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Required,
    /// It may be absent or incomplete, but its classes must fit.
    Lenient,
    /// It is there only if these optional parameters are bound, and fit.
    IfBound(Parameters),
}

/// A call of a shared template: equal arguments give the same instances.
#[derive(Debug, Clone)]
pub struct Share {
    pub template: usize,
    pub arguments: Vec<Feed>,
    pub nodes: Range<NodeId>,
}

/// What templates are compiled against.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub catalog: &'a Catalog,
    pub schema: &'a Schema,
    pub rdl: &'a ReferenceData,
}

impl Plan {
    pub fn compile(template: usize, context: Context<'_>) -> Result<Self, Flaw> {
        let definition: &Definition = &context.catalog.definitions[template];
        let mut plan = inline::inline(template, context)?;
        tree::grow(&mut plan, definition)?;
        rules::attach(&mut plan, definition, context)?;
        let (root, read) = (plan.root, rules::parameters_read(&plan));
        tree::find_ensured(&mut plan, root, read);
        Ok(plan)
    }

    pub fn root(&self) -> &Node {
        &self.nodes[self.root]
    }
}
