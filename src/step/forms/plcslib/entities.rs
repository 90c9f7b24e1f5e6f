//! The PLCSlib model as a schema, so that templates run on its objects as they do on any instances.
//!
//! Each object type is an entity. Its attributes are `parent`, the object that it nests in, and then its values and
//! references. The objects nested in it are found through their `parent`, which keeps records small.

use std::sync::LazyLock;

use super::model::{Content, MODEL, Member, Role, Type};
use super::simple::Simple;
use crate::step::schema::Schema;
use crate::step::schema::model::AggregateKind;
use crate::step::schema::syntax::{AggregateRef, AttributeDecl, Declarations, EntityDecl, TypeRef};

/// The supertype of all objects. It is ours, as is its one attribute.
const ROOT: &str = "PlcslibObject";
pub const PARENT: &str = "parent";

/// The model does not say what a reference must point at. These are inferred from AP239 and the templates.
const TARGETS: [(&str, &str, &str); 7] = [
    ("Activity", "ChosenMethod", "ActivityMethod"),
    ("ActivityAssignment", "AssignedActivity", "Activity"),
    ("ActivityRelationship", "Related", "Activity"),
    ("LocationAssignment", "AssignedLocation", "Location"),
    ("StateAssertion", "AssertedState", "State"),
    ("StateAssertion", "ConformanceState", "StateDefinition"),
    ("StateAssignment", "AssignedState", "State"),
];

pub fn schema() -> &'static Schema {
    static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
        let parent = AttributeDecl::explicit(PARENT.into(), TypeRef::Named(ROOT.into()), true);
        let root = EntityDecl { name: ROOT.into(), is_abstract: true, attributes: vec![parent], ..Default::default() };
        let objects = MODEL.types.iter().filter(|ty| ty.role == Role::Object).map(entity);
        let entities = [root].into_iter().chain(objects).collect();
        Schema::build(&Declarations { name: "PLCSlib".into(), entities, ..Default::default() })
            .expect("the built-in PLCSlib model is sound")
    });
    &SCHEMA
}

fn entity(ty: &Type) -> EntityDecl<'static> {
    let attribute = |member: &Member| {
        let mut value = value_type(ty, member);
        if ty.slots[member.slot? as usize] {
            let kind = AggregateKind::List;
            let list =
                AggregateRef { kind, bounds: None, is_unique: false, has_optional_members: false, member: value };
            value = TypeRef::Aggregate(Box::new(list));
        }
        Some(AttributeDecl::explicit(member.name.into(), value, member.min == 0))
    };
    EntityDecl {
        name: ty.name.into(),
        supertypes: vec![ty.supertype.map_or(ROOT, |index| MODEL.types[index].name).into()],
        attributes: ty.members[ty.inherited..]
            .iter()
            .filter(|member| member.slot.is_some())
            .filter_map(attribute)
            .collect(),
        ..Default::default()
    }
}

fn value_type(owner: &Type, member: &Member) -> TypeRef<'static> {
    match member.content {
        Content::Simple(Simple::String | Simple::DateTime) => TypeRef::String(None),
        Content::Simple(Simple::Double) => TypeRef::Real,
        Content::Simple(Simple::Integer) => TypeRef::Integer,
        Content::Simple(Simple::Boolean) => TypeRef::Boolean,
        Content::Reference => {
            let inferred = TARGETS.iter().find(|(ty, name, _)| *ty == owner.name && *name == member.name);
            TypeRef::Named(inferred.map_or(ROOT, |(_, _, target)| target).into())
        }
        Content::Nested(wrapper) => match MODEL.types[wrapper].members.as_slice() {
            [only] => value_type(&MODEL.types[wrapper], only),
            _ => TypeRef::Named(ROOT.into()),
        },
    }
}
