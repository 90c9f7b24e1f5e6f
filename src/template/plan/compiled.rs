//! A compiled template.

use std::ops::Range;

use typed_index_collections::TiVec;

use super::conventions::Field;
use super::key_path::KeyPath;
use super::node::{self, Node, Nodes};
use super::restriction::Restrictions;
use super::writes::ValueSource;
use crate::base::text::{FileId, TextError};
use crate::step::schema::{AttrId, EntityId};
use crate::template::definition::Word;
use crate::template::ids::{NodeId, ParameterId, ParameterSet, TemplateId};

#[derive(Default)]
pub struct Plan {
    pub template: TemplateId,
    pub nodes: Nodes,
    pub root: NodeId,
    /// Subtypes of the root's entity that are never its records.
    pub excluded: Vec<EntityId>,
    /// Beside the definition's parameters.
    pub parameters: TiVec<ParameterId, ParameterInfo>,
    /// The nodes that other calls can refer to, each with its name, the preferred first.
    pub references: Vec<(String, NodeId)>,
    /// The outer before the inner.
    pub shared_calls: Vec<SharedCall>,
    pub cross_links: Vec<CrossLink>,
    pub markers: Vec<Marker>,
    /// The edges that lead to a marker come first among the root's. This is their number.
    pub marker_edges: usize,
    pub signatures: Vec<Signature>,
    pub keys: Vec<Key>,
    pub checks: Vec<Check>,
    /// Those that its rules read. The rules themselves are compiled apart.
    pub rule_parameters: ParameterSet,
    /// The parameters of each part that a pack has added, and that a further call may give instead.
    pub added_parts: Vec<ParameterSet>,
    pub named_by: Option<ParameterId>,
    /// The templates that are not applied where this one is.
    pub shadows: Vec<TemplateId>,
    /// Some parameter is free text or contradicts the schema, so other checks must be told where it was met.
    pub has_exceptions: bool,
    /// The schema ensures something that a quick match therefore leaves out.
    pub has_ensured_parts: bool,
    /// The first name that the schema or the libraries lack. It is an error in a rule pack; under a subset of AP239
    /// it only means that a part cannot occur.
    pub unresolved_name: Option<TextError>,
    /// Why no call can be expanded under this schema.
    pub expand_error: Option<TextError>,
}

impl Plan {
    #[inline]
    pub fn root(&self) -> &Node {
        &self.nodes[self.root]
    }

    /// A node, and all that hangs on it.
    pub fn subtree(&self, start: NodeId) -> impl Iterator<Item = NodeId> {
        node::subtree(&self.nodes, start)
    }

    /// Those that a key, a check or a rule reads.
    pub fn compared_parameters(&self) -> ParameterSet {
        let in_keys = self.keys.iter().flat_map(|key| &key.parameters).copied().collect();
        self.checks.iter().map(Check::parameters).fold(in_keys, ParameterSet::union).union(self.rule_parameters)
    }
}

/// What a parameter has gathered on its way through the templates that it is passed to.
#[derive(Debug, Clone, Default)]
pub struct ParameterInfo {
    pub called: Option<String>,
    pub about: Option<String>,
    pub example: Option<String>,
    /// In the form of a checked argument.
    pub default: Option<String>,
    pub default_from: Option<ParameterId>,
    pub restrictions: Restrictions,
    /// For a class, where it is looked up.
    pub library: Option<ValueSource>,
    /// For an entity, the node that stands for its instances.
    pub node: Option<NodeId>,
    /// For a subtype, the entities that it may name, the path's own first.
    pub subtypes: Vec<String>,
}

/// A call of a `shared` template: equal arguments give the same instances.
#[derive(Debug, Clone)]
pub struct SharedCall {
    pub template: TemplateId,
    pub arguments: Vec<ValueSource>,
    pub nodes: Range<NodeId>,
}

/// A link that is no edge, since the tree reaches both its ends in other ways.
#[derive(Debug, Clone, Copy)]
pub struct CrossLink {
    pub holder: NodeId,
    pub attr: AttrId,
    pub target: NodeId,
}

#[derive(Debug, Clone)]
pub enum Marker {
    /// The parameter is bound.
    Parameter(ParameterId),
    /// Some candidate for the class node is within the restrictions.
    Class { node: NodeId, restrictions: Restrictions },
    /// The schema has no place for the class, so no instance has the marker.
    Impossible,
}

/// A fixed class that no other template names.
#[derive(Debug, Clone)]
pub struct Signature {
    pub node: NodeId,
    pub restrictions: Restrictions,
    /// It is of a programme's own library, so it was made for this template. A standard class only hints at it.
    pub is_decisive: bool,
}

/// Tells one key or series from another, by the place where it is written. Templates that inherit it have the same
/// id, so that their records are compared with each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RuleId(FileId, u32);

impl RuleId {
    pub fn of(name: &Word) -> Self {
        Self(name.file, name.span.start)
    }
}

#[derive(Debug, Clone)]
pub struct Key {
    pub name: String,
    pub id: RuleId,
    /// The identifier first.
    pub parameters: Vec<ParameterId>,
    /// Those without which a record has no key.
    pub mandatory: ParameterSet,
    pub path: KeyPath,
}

/// The start or the end of a period: the date of each part that binds the parameter.
#[derive(Debug, Clone)]
pub struct PeriodBound {
    pub parameter: ParameterId,
    /// Where one class parameter serves both ends, the class that picks this one out.
    pub class: Option<Restrictions>,
}

/// A value that is read at dates. The records that agree in `per` and in `per_class` form one series.
#[derive(Debug, Clone)]
pub struct RunningTotal {
    pub id: RuleId,
    pub value: ParameterId,
    pub at: ParameterId,
    pub per: Vec<ParameterId>,
    /// Nodes with a fixed class, of which data may have a subclass.
    pub per_class: Vec<NodeId>,
}

#[derive(Debug, Clone)]
pub enum Check {
    /// No two starts of one class differ, nor two such ends, and no end is before a start.
    Period { start: PeriodBound, end: PeriodBound },
    /// As `Period`, for times that are attributes of the record itself. Each has a zone. With `needs_one`, one is there.
    OwnPeriod { start: ParameterId, end: ParameterId, needs_one: bool },
    /// The value is never lower than at an earlier date.
    NeverDecreases(RunningTotal),
    /// One record's values do not differ, where they agree in `per`.
    OneValue { of: ParameterId, per: Vec<ParameterId> },
    /// One record's dates do not differ.
    OneDate { of: ParameterId },
    /// One instance's classes are subclasses of each other.
    OneClass { of: ParameterId },
    /// Nothing refers to the record through this field.
    Discouraged { by: Field, help: String },
    /// A call gives its time zone whole, or draws a warning for giving none.
    TimeZone { sense: ParameterId, hours: ParameterId, minutes: Option<ParameterId> },
}

impl Check {
    /// Those that it reads from a match. The quick matcher may leave any other unbound.
    pub fn parameters(&self) -> ParameterSet {
        match self {
            Self::Period { start, end } => [start.parameter, end.parameter].into_iter().collect(),
            Self::OwnPeriod { start, end, .. } => [*start, *end].into_iter().collect(),
            Self::NeverDecreases(total) => total.per.iter().chain([&total.value, &total.at]).copied().collect(),
            Self::OneValue { of, per } => per.iter().chain([of]).copied().collect(),
            Self::OneDate { of } | Self::OneClass { of } => ParameterSet::of(*of),
            Self::Discouraged { .. } | Self::TimeZone { .. } => ParameterSet::default(),
        }
    }
}
