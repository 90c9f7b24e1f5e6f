//! Writes the objects that a repair adds. Each nests in the one that is its `parent`, or else in the container.

use quick_xml::escape::escape;

use super::entities::PARENT;
use super::model::{Content, Member, Model, Role, Type, WrittenAs};
use crate::base::text::{Span, lines_before};
use crate::step::dataset::{InstanceRef, InstanceWriter, NewInstance, NewValue, TextEdit};
use crate::step::forms::xml::notation::{NAME_PREFIX, Prefixes, extent, has_child, literal};

pub const PLCSLIB: InstanceWriter = InstanceWriter {
    name_prefix: NAME_PREFIX,
    lines: |text, at, instances| lines(super::plcslib(), text, at, instances),
    insert: |text, at, instances| insert(super::plcslib(), text, at, instances),
    extent,
    set: |_, _, _, _, _| None,
};

pub const AP239E3: InstanceWriter = InstanceWriter {
    lines: |text, at, instances| lines(super::ap239e3(), text, at, instances),
    insert: |text, at, instances| insert(super::ap239e3(), text, at, instances),
    ..PLCSLIB
};

fn parent(instance: &NewInstance) -> Option<&InstanceRef> {
    instance.values.iter().find_map(|(name, value)| match value {
        NewValue::Reference(parent) if name == PARENT => Some(parent),
        _ => None,
    })
}

/// A comment before each says where it goes.
fn lines(model: &'static Model, text: &str, at: usize, instances: &[NewInstance]) -> Option<Vec<String>> {
    let writer = Writer { model, prefix: Prefixes::of(text, at)?.own, instances };
    let mut lines = Vec::new();
    for instance in instances {
        let (place, element) = match parent(instance) {
            None => ("the container".to_owned(), writer.element(instance, &instance.entity)?),
            Some(InstanceRef { start: None, .. }) => continue,
            Some(InstanceRef { name, entity, start: Some(start) }) => {
                let (wrapper, member) = way_into(model, model.named(entity)?, instance)?;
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

/// An object of the container starts at `at`, and the new ones must be such objects too.
fn insert(model: &'static Model, text: &str, at: usize, instances: &[NewInstance]) -> Option<TextEdit> {
    let writer = Writer { model, prefix: Prefixes::of(text, at)?.own, instances };
    let element = |instance| writer.element(instance, &instance.entity).filter(|_| parent(instance).is_none());
    let elements: Vec<String> = instances.iter().map(element).collect::<Option<_>>()?;
    Some((Span::at(at), lines_before(text, at, elements)))
}

/// The member of a type that an object is written as, and the wrapper that it stands in.
fn way_into(
    model: &'static Model,
    owner: &'static Type,
    child: &NewInstance,
) -> Option<(Option<&'static str>, &'static Member)> {
    let holds_it = |member: &&Member| model.nested_type(member).is_some_and(|nested| nested.name == child.entity);
    owner.members.iter().find(holds_it).map(|member| (None, member)).or_else(|| {
        owner.members.iter().find_map(|wrapper| {
            let nested = model.nested_type(wrapper).filter(|nested| nested.role != Role::Object)?;
            Some((Some(wrapper.name), nested.members.iter().find(holds_it)?))
        })
    })
}

struct Writer<'a> {
    model: &'static Model,
    prefix: &'a str,
    instances: &'a [NewInstance],
}

impl Writer<'_> {
    /// Recurses as deeply as a template's path nests its objects.
    fn element(&self, instance: &NewInstance, name: &str) -> Option<String> {
        let (ty, prefix) = (self.model.named(&instance.entity)?, self.prefix);
        let (mut attributes, mut content) = (format!(" uid=\"{}\"", instance.name), Vec::new());
        let is_child = |other: &&NewInstance| parent(other).is_some_and(|parent| parent.name == instance.name);
        for child in self.instances.iter().filter(is_child) {
            let (wrapper, member) = way_into(self.model, ty, child)?;
            let outer = ty.position(WrittenAs::Element, wrapper.unwrap_or(member.name))?;
            content.push((ty.members[outer].rank, self.wrapped(wrapper, self.element(child, member.name)?)));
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
                    content.push((member.rank, format!("<{prefix}{attribute} uidRef=\"{text}\"/>")))
                }
                (WrittenAs::Element, Content::Simple(_)) => {
                    content.push((member.rank, self.wrapped(Some(attribute), text)))
                }
                (WrittenAs::Element, Content::Nested(_)) => {
                    let NewValue::Reference(target) = value else { return None };
                    let is_it = |it: &&Member| it.content == Content::Reference && it.name == target.entity;
                    let chosen = self.model.wrapper(member)?.members.iter().find(is_it)?.name;
                    content.push((
                        member.rank,
                        self.wrapped(Some(attribute), format!("<{prefix}{chosen} uidRef=\"{text}\"/>")),
                    ));
                }
                _ => return None,
            }
        }
        if !self.model.is_loose {
            content.sort_by_key(|(rank, _)| *rank);
        }
        let content: String = content.into_iter().map(|(_, element)| element).collect();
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
