//! Writes the objects that a repair adds. Each nests in the one that is its `parent`, or else in the container.

use quick_xml::escape::escape;

use super::entities::PARENT;
use super::model::{Content, MODEL, Member, Role, Type, WrittenAs};
use crate::base::text::{Span, lines_before};
use crate::step::dataset::{InstanceRef, InstanceWriter, NewInstance, NewValue, TextEdit};
use crate::step::forms::xml::notation::{NAME_PREFIX, Prefixes, extent, has_child, literal};

pub const WRITER: InstanceWriter =
    InstanceWriter { name_prefix: NAME_PREFIX, lines, insert, extent, set: |_, _, _, _, _| None };

fn parent(instance: &NewInstance) -> Option<&InstanceRef> {
    instance.values.iter().find_map(|(name, value)| match value {
        NewValue::Reference(parent) if name == PARENT => Some(parent),
        _ => None,
    })
}

/// A comment before each says where it goes.
fn lines(text: &str, model: usize, instances: &[NewInstance]) -> Option<Vec<String>> {
    let writer = Writer { prefix: Prefixes::of(text, model)?.own, instances };
    let mut lines = Vec::new();
    for instance in instances {
        let (place, element) = match parent(instance) {
            None => ("the container".to_owned(), writer.element(instance, &instance.entity)?),
            Some(InstanceRef { start: None, .. }) => continue,
            Some(InstanceRef { name, entity, start: Some(start) }) => {
                let (wrapper, member) = way_into(MODEL.named(entity)?, instance)?;
                let element = writer.element(instance, member.name)?;
                match wrapper {
                    Some(wrapper) if has_child(text, *start, wrapper) => (format!("the {wrapper} of {name}"), element),
                    _ => (format!("{entity} {name}"), writer.wrapped(wrapper, element)),
                }
            }
        };
        lines.extend([format!("<!-- in {} -->", place.replace("--", "- -")), element]);
    }
    Some(lines)
}

/// The model is an object of the container, and so must the new ones be.
fn insert(text: &str, model: usize, instances: &[NewInstance]) -> Option<TextEdit> {
    let writer = Writer { prefix: Prefixes::of(text, model)?.own, instances };
    let element = |instance| writer.element(instance, &instance.entity).filter(|_| parent(instance).is_none());
    let elements: Vec<String> = instances.iter().map(element).collect::<Option<_>>()?;
    Some((Span::at(model), lines_before(text, model, elements)))
}

/// The member of a type that an object is written as, and the wrapper that it stands in.
fn way_into(owner: &'static Type, child: &NewInstance) -> Option<(Option<&'static str>, &'static Member)> {
    let holds_it = |member: &&Member| MODEL.nested_type(member).is_some_and(|nested| nested.name == child.entity);
    owner.members.iter().find(holds_it).map(|member| (None, member)).or_else(|| {
        owner.members.iter().find_map(|wrapper| {
            let nested = MODEL.nested_type(wrapper).filter(|nested| nested.role == Role::Wrapper)?;
            Some((Some(wrapper.name), nested.members.iter().find(holds_it)?))
        })
    })
}

struct Writer<'a> {
    prefix: &'a str,
    instances: &'a [NewInstance],
}

impl Writer<'_> {
    /// Recurses as deeply as a template's path nests its objects.
    fn element(&self, instance: &NewInstance, name: &str) -> Option<String> {
        let (ty, prefix) = (MODEL.named(&instance.entity)?, self.prefix);
        let (mut attributes, mut content) = (format!(" uid=\"{}\"", instance.name), String::new());
        let is_child = |other: &&NewInstance| parent(other).is_some_and(|parent| parent.name == instance.name);
        for child in self.instances.iter().filter(is_child) {
            let (wrapper, member) = way_into(ty, child)?;
            content += &self.wrapped(wrapper, self.element(child, member.name)?);
        }
        for (attribute, value) in instance.values.iter().filter(|(name, _)| name != PARENT) {
            let text = match value {
                NewValue::Unset => continue,
                NewValue::Simple(scalar, text) => literal(*scalar, text),
                NewValue::Reference(target) => escape(&target.name).into_owned(),
                _ => return None,
            };
            let member = ty.members.iter().find(|member| member.name == attribute)?;
            match (member.place, member.content) {
                (WrittenAs::Attribute, _) => attributes += &format!(" {attribute}=\"{text}\""),
                (WrittenAs::Element, Content::Reference) => {
                    content += &format!("<{prefix}{attribute} uidRef=\"{text}\"/>")
                }
                (WrittenAs::Element, Content::Simple(_)) => content += &self.wrapped(Some(attribute), text),
                _ => return None,
            }
        }
        Some(if content.is_empty() {
            format!("<{prefix}{name}{attributes}/>")
        } else {
            format!("<{prefix}{name}{attributes}>{content}</{prefix}{name}>")
        })
    }

    fn wrapped(&self, wrapper: Option<&str>, content: String) -> String {
        match wrapper {
            Some(name) => format!("<{0}{name}>{content}</{0}{name}>", self.prefix),
            None => content,
        }
    }
}
