//! An entity in words, for whoever writes a path or a rule on it.

use crate::finding::one_of;
use crate::step::schema::model::{Bound, Domain, Named, Origin, Type};
use crate::step::schema::{EntityId, Layout, Schema, Slot, on_one_line};
use crate::template::definition::TemplateKind;
use crate::template::plan::TemplateSet;
use crate::template::plan::rules::anchor;

/// Of a select's members, this many are named.
const MOST_MEMBERS: usize = 4;

pub struct EntityDoc<'a> {
    pub name: &'a str,
    pub is_abstract: bool,
    /// The nearest first.
    pub supertypes: Vec<&'a str>,
    /// Each one's name and type, in the order of a record.
    pub attributes: Vec<(&'a str, String)>,
    /// Lists of names, each under its heading.
    pub lists: Vec<(&'static str, Vec<String>)>,
    /// Each one's name and meaning.
    pub rules: Vec<(&'a str, String)>,
}

impl<'a> EntityDoc<'a> {
    pub fn of(entity: EntityId, templates: &TemplateSet<'a>) -> Self {
        let schema = templates.schema;
        let layout = schema.layout(entity);
        let attribute = |slot: &Slot| {
            let declaration = schema.first_declaration(slot);
            let mut text = type_text(schema, &declaration.ty);
            if matches!(declaration.origin, Origin::Derived { .. }) {
                text += "; derived, and written *";
            } else if schema.is_optional(slot) {
                text += "; optional";
            }
            (schema.attribute_name(slot.attr), text)
        };
        let lineage = || schema[entity].lineage.iter().rev().map(|it| &schema[*it]);
        let conditions = lineage().flat_map(|it| &it.rules).map(|rule| &schema[*rule]).map(|rule| {
            let meaning = rule.wording.as_ref().map_or_else(|| on_one_line(&rule.text), |it| it.message.clone());
            (rule.name.as_str(), meaning)
        });
        let keys = lineage().flat_map(|it| &it.keys).map(|key| {
            let names: Vec<&str> = key.attributes.iter().map(|attr| schema.attribute_name(*attr)).collect();
            (key.name.as_str(), format!("no two have the same {}", names.join(" and ")))
        });
        let subtypes = schema.entities().filter(|other| *other != entity && schema.is_a(*other, entity));
        let starts_here = |name: &str| name.eq_ignore_ascii_case(schema.entity_name(entity));
        let makers =
            templates.definitions().filter(|(_, it)| templates.catalog.first_entity(it).is_some_and(starts_here));
        let mut lists = vec![
            ("Subtypes", subtypes.map(|it| schema.entity_name(it).to_owned()).collect()),
            ("Templates that start with it", makers.map(|(_, it)| it.name.text.clone()).collect()),
            ("Parts that can be assigned to it", parts(entity, templates)),
            ("What can refer to it", referrers(schema, &layout)),
        ];
        lists.retain(|(_, names)| !names.is_empty());
        lists.iter_mut().for_each(|(_, names)| names.sort());
        Self {
            name: schema.entity_name(entity),
            is_abstract: schema.is_abstract(entity),
            supertypes: lineage().skip(1).map(|it| it.name.as_str()).collect(),
            attributes: layout.slots.iter().map(attribute).collect(),
            lists,
            rules: conditions.chain(keys).collect(),
        }
    }
}

/// The base templates that a rule can ask of it.
fn parts(entity: EntityId, templates: &TemplateSet<'_>) -> Vec<String> {
    let bases = templates.definitions().filter(|(_, definition)| definition.kind == TemplateKind::Base);
    let assignable = bases.filter(|(template, definition)| {
        templates.plan(*template).is_ok_and(|plan| anchor(plan, definition, &[entity], templates.schema).is_some())
    });
    assignable.map(|(_, definition)| definition.name.text.clone()).collect()
}

/// As `Entity.attribute`, each under the entity that declares it.
fn referrers(schema: &Schema, target: &Layout) -> Vec<String> {
    let mut referrers = Vec::new();
    for entity in schema.entities() {
        let slots = schema.layout(entity).slots.into_iter().filter(|slot| schema[slot.attr].owner == entity);
        let admitting = slots.filter(|slot| schema.admits(slot, target));
        referrers
            .extend(admitting.map(|it| format!("{}.{}", schema.entity_name(entity), schema.attribute_name(it.attr))));
    }
    referrers
}

/// Recursion is as deep as aggregates nest, which the reader of schemas limits.
fn type_text(schema: &Schema, ty: &Type) -> String {
    let plain = match schema.domain(ty) {
        Domain::Plain(plain) => plain,
        Domain::Enumeration(values) => return one_of(values),
        Domain::Select(select) => {
            let name = |member: &Named| match member {
                Named::Entity(entity) => schema.entity_name(*entity).to_owned(),
                Named::Type(ty) => schema[*ty].name.clone(),
            };
            let more = select.members.len().saturating_sub(MOST_MEMBERS);
            let rest = (more > 0).then(|| format!("one of {more} more"));
            return one_of(select.members.iter().take(MOST_MEMBERS).map(name).chain(rest));
        }
    };
    match plain {
        Type::Integer => "integer".to_owned(),
        Type::Real | Type::Number => "number".to_owned(),
        Type::Boolean => "true or false".to_owned(),
        Type::Logical => "true, false or unknown".to_owned(),
        Type::String(_) => "text".to_owned(),
        Type::Binary(_) => "binary".to_owned(),
        Type::Generic | Type::Defined(_) => "anything".to_owned(),
        Type::Entity(entity) => schema.entity_name(*entity).to_owned(),
        Type::Aggregate(aggregate) => {
            let bounds = match (aggregate.bounds.low, aggregate.bounds.high) {
                (Bound::Fixed(low), Bound::Fixed(high)) => format!(" [{low}:{high}]"),
                (Bound::Fixed(low), _) if low > 0 => format!(" [{low}:?]"),
                _ => String::new(),
            };
            format!("{}{bounds} of {}", aggregate.kind.keyword(), type_text(schema, &aggregate.member))
        }
    }
}
