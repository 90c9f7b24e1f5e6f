//! What a node needs for expansion: the values and references that a call writes into its instance.

use crate::step::schema::AttrId;
use crate::template::ids::{NodeId, ParameterId, ParameterSet};

#[derive(Debug, Clone, Default)]
pub struct NodeExpansion {
    /// One for each attribute, in the schema's order.
    pub writes: Vec<AttributeWrite>,
    pub links: Vec<Link>,
    /// The optional parameters without which the node is left out.
    pub needs: ParameterSet,
    /// The name of the subtype to make, if any.
    pub subtype: ValueSource,
    /// It is made once for each instance that this parameter is given.
    pub repeats_for: Option<ParameterId>,
    /// It comes from an `or`: data may have it, and a call never writes it.
    pub is_alternative: bool,
}

/// Where a value comes from when the path is run: the argument, or else the fixed text, or else nowhere.
#[derive(Debug, Clone, Default)]
pub struct ValueSource {
    pub parameter: Option<ParameterId>,
    /// In the form of a checked argument.
    pub fixed: Option<String>,
}

impl ValueSource {
    /// The value, if no argument can change it.
    pub fn constant(&self) -> Option<&str> {
        if self.parameter.is_some() { None } else { self.fixed.as_deref() }
    }
}

#[derive(Debug, Clone)]
pub struct AttributeWrite {
    pub attr: AttrId,
    pub source: ValueSource,
    pub form: ValueForm,
    pub is_aggregate: bool,
    pub is_optional: bool,
}

/// The kind of value that an attribute takes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ValueForm {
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
    /// `None` where the schema lacks the attribute.
    pub attr: Option<AttrId>,
    pub attr_name: String,
    pub target: NodeId,
    /// The schema requires the attribute, and allows nothing there that is not of the target's entity.
    pub is_ensured: bool,
}
