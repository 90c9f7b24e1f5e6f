//! A domain model as a value: its types, their members, and what references may point at.

mod parse;

use std::sync::OnceLock;

use foldhash::HashMap;

use super::keys::Constraint;
use super::simple::{Restriction, Simple};
use crate::base::text::TextError;
use crate::step::dataset::InstanceWriter;
use crate::step::schema::Schema;

const LENGTHS: usize = 32;

#[derive(Default)]
pub struct Model {
    /// What messages call it.
    pub title: &'static str,
    /// The prefix that a help gives its namespace.
    pub prefix: &'static str,
    /// Its source does not say in which order elements come, or which are qualified, so neither is checked.
    pub is_loose: bool,
    pub namespaces: Vec<&'static str>,
    pub roots: Vec<Root>,
    /// The type that a `DataContainer` is meant to have.
    pub container: Option<usize>,
    /// The named types, supertypes before their subtypes, and then the wrappers.
    pub types: Vec<Type>,
    pub restrictions: Vec<Restriction>,
    pub constraints: Vec<Constraint>,
    pub writer: Option<&'static InstanceWriter>,
    /// Each line is a type, and the IRI of the role that a plain identifier of it has.
    pub usual_roles: &'static str,
    by_name: HashMap<&'static str, usize>,
    /// By a type and the name of its member.
    targets: HashMap<(usize, &'static str), Vec<usize>>,
    schema: OnceLock<Result<Schema, TextError>>,
}

pub struct Root {
    pub name: &'static str,
    pub namespace: &'static str,
    pub ty: usize,
}

/// Some members that follow each other in a type, of which one is taken at a time.
#[derive(Clone, Copy)]
pub struct Choice {
    pub min: u32,
    pub max: u32,
    first: u16,
}

#[derive(Default)]
pub struct Type {
    pub index: usize,
    pub name: &'static str,
    pub supertype: Option<usize>,
    pub role: Role,
    pub namespace: &'static str,
    pub is_abstract: bool,
    /// Text may stand between its elements.
    pub is_mixed: bool,
    pub holds_elements: bool,
    pub choices: Vec<Choice>,
    /// The inherited ones first.
    pub members: Vec<Member>,
    pub inherited: usize,
    /// Their positions, by the length of their names. A type may have sixty members, and each element is looked up.
    by_length: [Vec<u16>; LENGTHS],
    /// The positions of the members that must be there.
    pub required: Vec<usize>,
    /// For each value of an object's record, whether it is a list. The first is its parent.
    pub slots: Vec<bool>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    /// The envelope around the data: no instance, and no values are kept.
    #[default]
    Frame,
    /// An instance of the data set.
    Object,
    /// An element that only groups others. What it holds belongs to the object around it.
    Wrapper,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub name: &'static str,
    pub place: WrittenAs,
    pub content: Content,
    pub min: u32,
    pub max: u32,
    /// Which value of an object's record it fills. Nested objects fill none, but for those of a select.
    pub slot: Option<u32>,
    pub namespace: &'static str,
    pub restriction: Option<usize>,
    pub choice: Option<u16>,
    /// Its place in the order of elements, which the members of a choice share.
    pub rank: u16,
    /// The XSD does not allow it here, and it is read all the same.
    pub is_tolerated: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum WrittenAs {
    Element,
    Attribute,
    Text,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Simple(Simple),
    Reference,
    /// The index of a type.
    Nested(usize),
}

impl Type {
    /// Whether all its elements are those of one choice.
    pub fn is_select(&self) -> bool {
        self.choices.len() == 1 && self.members_in(WrittenAs::Element).all(|(_, member)| member.choice.is_some())
    }

    #[inline]
    pub fn position(&self, place: WrittenAs, name: &str) -> Option<usize> {
        let is_it = |position: &usize| self.members[*position].name == name && self.members[*position].place == place;
        self.by_length[name.len() % LENGTHS].iter().map(|position| usize::from(*position)).find(is_it)
    }

    pub fn members_in(&self, place: WrittenAs) -> impl Iterator<Item = (usize, &Member)> {
        self.members.iter().enumerate().filter(move |(_, member)| member.place == place)
    }
}

impl Model {
    pub fn named(&self, name: &str) -> Option<&Type> {
        self.by_name.get(name).map(|index| &self.types[*index])
    }

    /// The type, and then its supertypes.
    pub fn lineage<'m>(&'m self, ty: &'m Type) -> impl Iterator<Item = &'m Type> {
        std::iter::successors(Some(ty), |ty| ty.supertype.map(|index| &self.types[index]))
    }

    pub fn is_a(&self, ty: &Type, ancestor: usize) -> bool {
        self.lineage(ty).any(|ty| ty.index == ancestor)
    }

    pub fn nested_type(&self, member: &Member) -> Option<&Type> {
        if let Content::Nested(index) = member.content { self.types.get(index) } else { None }
    }

    pub fn wrapper(&self, member: &Member) -> Option<&Type> {
        self.nested_type(member).filter(|nested| nested.role == Role::Wrapper)
    }

    /// The types that a member may refer to, besides their subtypes, if the model says so.
    pub fn targets<'m>(&'m self, owner: &'m Type, member: &'m str) -> Option<&'m [usize]> {
        let targets: &HashMap<(usize, &str), Vec<usize>> = &self.targets;
        self.lineage(owner).find_map(|ty| targets.get(&(ty.index, member))).map(Vec::as_slice)
    }

    /// Whether a name of this namespace may stand for one that is declared in `due`.
    pub fn accepts(&self, namespace: &str, due: &str) -> bool {
        namespace == due || self.is_loose && (namespace.is_empty() || self.namespaces.contains(&namespace))
    }

    /// The index of a root element.
    pub fn root(&self, namespace: &str, name: &str) -> Option<usize> {
        self.roots.iter().position(|root| root.name == name && self.accepts(namespace, root.namespace))
    }

    /// The namespace of the data's types, and not of their envelope.
    pub fn namespace(&self) -> &'static str {
        self.container.map(|index| self.types[index].namespace).or(self.namespaces.first().copied()).unwrap_or_default()
    }

    pub fn try_schema(&self) -> Result<&Schema, &TextError> {
        self.schema.get_or_init(|| super::entities::schema(self)).as_ref()
    }

    pub fn schema(&self) -> &Schema {
        self.try_schema().expect("a model that is in use was bundled, or its schema was built when it was loaded")
    }
}
