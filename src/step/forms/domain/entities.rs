//! A domain model as a schema, so that templates run on its objects as they do on any instances.
//!
//! Each object type is an entity. Its attributes are `parent`, the object that it nests in, and then its values and
//! references. The objects nested in it are found through their `parent`, which keeps records small.

use super::model::{Content, Member, Model, Role, Type};
use super::simple::Simple;
use crate::base::text::TextError;
use crate::step::schema::Schema;
use crate::step::schema::model::AggregateKind;
use crate::step::schema::syntax::{AggregateRef, AttributeDecl, Declarations, EntityDecl, TypeRef};

/// The supertype of all objects. It is ours, as is its one attribute.
const ROOT: &str = "PlcslibObject";
pub const PARENT: &str = "parent";

pub fn schema(model: &Model) -> Result<Schema, TextError> {
    let parent = AttributeDecl::explicit(PARENT.into(), TypeRef::Named(ROOT.into()), true);
    let root = EntityDecl { name: ROOT.into(), is_abstract: true, attributes: vec![parent], ..Default::default() };
    let objects = model.types.iter().filter(|ty| ty.role == Role::Object).map(|ty| entity(model, ty));
    let entities = [root].into_iter().chain(objects).collect();
    Schema::build(&Declarations { name: model.title.into(), entities, ..Default::default() })
}

fn entity(model: &Model, ty: &Type) -> EntityDecl<'static> {
    let attribute = |member: &Member| {
        let mut value = value_type(model, ty, member);
        if ty.slots[member.slot? as usize] {
            let kind = AggregateKind::List;
            let list =
                AggregateRef { kind, bounds: None, is_unique: false, has_optional_members: false, member: value };
            value = TypeRef::Aggregate(Box::new(list));
        }
        Some(AttributeDecl::explicit(member.name.into(), value, member.min == 0 || member.choice.is_some()))
    };
    EntityDecl {
        name: ty.name.into(),
        supertypes: vec![
            model.lineage(ty).nth(1).filter(|it| it.role == Role::Object).map_or(ROOT, |it| it.name).into(),
        ],
        attributes: ty.members[ty.inherited..]
            .iter()
            .filter(|member| member.slot.is_some())
            .filter_map(attribute)
            .collect(),
        ..Default::default()
    }
}

fn value_type(model: &Model, owner: &Type, member: &Member) -> TypeRef<'static> {
    match member.content {
        Content::Simple(Simple::String | Simple::Id | Simple::DateTime) => TypeRef::String(None),
        Content::Simple(Simple::Double) => TypeRef::Real,
        Content::Simple(Simple::Integer) => TypeRef::Integer,
        Content::Simple(Simple::Boolean) => TypeRef::Boolean,
        Content::Reference => match model.targets(owner, member.name) {
            Some([only]) => TypeRef::Named(model.types[*only].name.into()),
            _ => TypeRef::Named(ROOT.into()),
        },
        Content::Nested(wrapper) => match model.types[wrapper].members.as_slice() {
            [only] if !matches!(only.content, Content::Nested(_)) => value_type(model, &model.types[wrapper], only),
            _ => TypeRef::Named(ROOT.into()),
        },
    }
}
