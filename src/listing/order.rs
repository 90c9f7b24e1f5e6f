//! Puts the entries in the order in which a person would write them, and gives labels to those that are referred to.

use foldhash::HashMap;

use super::call::{Arguments, ListedCall, ListedValue};
use crate::dataset::Id;
use crate::template::definition::argument::{self, NULL};
use crate::template::definition::{Definition, TemplateKind, Type};
use crate::template::expand::ReferenceChooser;
use crate::template::ids::{NodeId, ParameterId, TemplateId};
use crate::template::plan::Check;
use crate::template::recognize::{Identities, MatchContext};

pub struct Row<'a> {
    pub definition: &'a Definition,
    pub label: Option<usize>,
    pub root: Id,
    /// The name of the root instance.
    pub instance: Option<String>,
    /// For each parameter, its values.
    pub items: Vec<Vec<Item>>,
    /// For each parameter, whether a call may leave it out.
    pub is_default: Vec<bool>,
    /// It is here only because another row refers to it, or because it characterizes one.
    pub is_secondary: bool,
}

pub enum Item {
    Text(String),
    /// The system of a code that a further call gives. As the class of this call, it would be a second class.
    CodeSystem(String),
    /// `@2`, `@2.view`, or the instance's own name where no call stands for it; and the record that it is.
    Reference(String, Option<String>),
}

impl Item {
    pub fn text(&self) -> &str {
        let (Self::Text(text) | Self::CodeSystem(text) | Self::Reference(text, _)) = self;
        text
    }
}

type Offers = HashMap<Id, (usize, NodeId)>;

/// Where no entry stands for a view, the entry of its version will do, or else that of its product.
pub fn offer(context: &MatchContext<'_>, offers: &Offers, instance: Id) -> Option<(usize, NodeId)> {
    offers.get(&instance).or_else(|| Identities::chain(context, instance).iter().find_map(|id| offers.get(id))).copied()
}

pub fn rows<'a>(
    context: &'a MatchContext<'a>,
    mut entries: Vec<ListedCall<'a>>,
    offers: &Offers,
    only: Option<TemplateId>,
) -> Vec<Row<'a>> {
    const LONGEST_CHAIN: usize = 64;
    let top = |index: usize| {
        std::iter::successors(Some(index), |index| entries[*index].anchor).take(LONGEST_CHAIN).last().unwrap_or(index)
    };
    let referred = |index: usize| {
        entries[index].instances().filter_map(|instance| offer(context, offers, instance)).map(|(entry, _)| entry)
    };
    let is_chosen = |index: usize| only.is_none_or(|only| entries[index].plan.template == only);

    let mut is_kept: Vec<bool> = (0..entries.len()).map(|index| is_chosen(index) || is_chosen(top(index))).collect();
    let mut is_referred = vec![false; entries.len()];
    let mut open: Vec<usize> = (0..entries.len()).filter(|index| is_kept[*index]).collect();
    while let Some(index) = open.pop() {
        for target in referred(index) {
            is_referred[target] = true;
            open.extend((!std::mem::replace(&mut is_kept[target], true)).then_some(target));
        }
    }
    let mut order: Vec<usize> = (0..entries.len()).filter(|index| is_kept[*index]).collect();
    order.sort_by_cached_key(|index| {
        let (entry, head) = (&entries[*index], &entries[top(*index)]);
        let place = if entry.anchor.is_none() { 1 } else { 2 * u8::from(!entry.is_supply) };
        (
            context.templates.definition(head.plan).kind == TemplateKind::Record,
            context.dataset.start(head.root),
            top(*index),
            place,
            *index,
        )
    });

    let labels: HashMap<usize, usize> = order.iter().copied().filter(|index| is_referred[*index]).zip(1..).collect();
    let secondary: Vec<bool> = order.iter().map(|index| !is_chosen(*index)).collect();
    let mut chooser = ReferenceChooser::new(context.templates.schema);
    let mut row = |(index, is_secondary): (usize, bool)| {
        let values = std::mem::take(&mut entries[index].values);
        let (entry, definition) = (&entries[index], context.templates.definition(entries[index].plan));
        let is_default = values.keys().map(|parameter| is_default(entry, &values, parameter)).collect();
        let mut item = |parameter: ParameterId, value: ListedValue| match value {
            ListedValue::Text(text) => Item::Text(argument::shown(&definition.parameters[parameter].kind, &text)),
            ListedValue::CodeSystem(name) => Item::CodeSystem(name),
            ListedValue::Instance(instance) => match offer(context, offers, instance)
                .and_then(|(target, node)| Some((&entries[target], labels.get(&target)?, node)))
            {
                Some((target, label, node)) => {
                    let references = &target.plan.references;
                    let chosen = chooser
                        .choose(entry.plan, parameter, target.plan, references.iter().map(|(_, node)| *node))
                        .map(|(_, node)| node);
                    let is_exact = offers.contains_key(&instance);
                    let part =
                        references.iter().find(|(_, offered)| *offered == node && chosen != Some(node) && is_exact);
                    Item::Reference(
                        part.map_or_else(|| format!("@{label}"), |(part, _)| format!("@{label}.{part}")),
                        target.record.clone(),
                    )
                }
                None => Item::Reference(context.dataset.name(instance).unwrap_or_default(), None),
            },
        };
        let items = values.into_iter_enumerated().map(|(parameter, values)| {
            let declared = &definition.parameters[parameter];
            // What a record merely refers to may have no identifier, and its call must still expand.
            let is_unknown = values.is_empty()
                && declared.is_mandatory()
                && definition.kind != TemplateKind::Record
                && matches!(declared.kind, Type::Text);
            values
                .into_iter()
                .chain(is_unknown.then(|| ListedValue::Text(NULL.to_owned())))
                .map(|value| item(parameter, value))
                .collect()
        });
        let (label, instance) = (labels.get(&index).copied(), context.dataset.name(entry.root));
        Row { definition, label, root: entry.root, instance, items: items.collect(), is_default, is_secondary }
    };
    order.into_iter().zip(secondary).map(&mut row).collect()
}

/// A time zone is always given, since a call that leaves it out draws a warning.
fn is_default(entry: &ListedCall<'_>, values: &Arguments, parameter: ParameterId) -> bool {
    let has_default = |parameter: ParameterId| matches!(&values[parameter][..], [ListedValue::Text(text)] if entry.plan.parameters[parameter].default.as_ref() == Some(text));
    let is_copy = |other: ParameterId| values[parameter] == values[other];
    let is_of_zone = |check: &Check| match *check {
        Check::TimeZone { sense, hours, .. } => parameter == sense || parameter == hours && !has_default(sense),
        _ => false,
    };
    has_default(parameter) && !entry.plan.checks.iter().any(is_of_zone)
        || entry.plan.parameters[parameter].default_from.is_some_and(is_copy)
}
