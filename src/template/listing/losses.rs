//! What a data set holds and its calls do not.

use std::collections::{BTreeMap, BTreeSet};

use super::choice::{Choice, ChosenPart, is_code};
use super::claims::{Claims, codes_for_further_calls, says_more};
use crate::step::dataset::{Data, Id, KindId, Value};
use crate::step::schema::AttrId;
use crate::template::definition::Model;
use crate::template::definition::argument::is_sent;
use crate::template::plan::{AttributeWrite, Node};
use crate::template::recognize::{MatchContext, MatchCursor, differs_from};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// No call stands for the instance.
    Whole,
    /// It is of a subtype, and a call makes this entity.
    Subtype(String),
    /// An attribute that no parameter carries.
    Value(AttrId),
    /// A value that has a finding, such as a day that does not exist.
    Faulty,
    /// Some of the items of an assignment.
    Items,
    /// A classification whose class the template does not let a call choose.
    Class,
    /// A code, of which a call has only the code system.
    Code,
    /// A shared record that others are known by, and that has only `'/NULL'` for an identifier, as another has.
    Unidentified,
}

/// For each kind of loss and each entity, the instances that hold what is lost.
#[derive(Default)]
pub struct Losses(pub BTreeMap<(Loss, KindId), BTreeSet<Id>>);

impl Losses {
    pub fn add(&mut self, context: &MatchContext<'_>, loss: Loss, instance: Id) {
        self.0.entry((loss, context.dataset.kind_id(instance))).or_default().insert(instance);
    }

    /// Notes the instances, and the items of assignments, that no call accounts for.
    pub fn add_unclaimed(&mut self, context: &MatchContext<'_>, claims: &Claims) {
        for id in claims.all_open(context, 0..context.dataset.len()) {
            self.add(context, if claims.has(id) { Loss::Items } else { Loss::Whole }, id);
        }
    }
}

/// What a call does not say of the instances that it stands for.
pub fn of_call(choice: &Choice<'_>) -> Vec<(Loss, Id)> {
    let (context, mut losses) = (choice.matched.context, Vec::new());
    if context.templates.model() != Model::Ap239 {
        return losses;
    }
    let written_later = codes_for_further_calls(choice);
    let names = if choice.may_merge() { &context.templates.conventions().names[..] } else { &[] };
    for ChosenPart { cursor, parent, .. } in choice.parts().filter(|part| part.cursor.node().given.is_none()) {
        let Some(classification) = parent.filter(|_| cursor.node().class.is_some()) else {
            of_instance(cursor, &mut losses);
            let named = names.iter().filter_map(|field| field.follow(context.dataset, cursor.instance()));
            losses.extend(named.filter(|it| choice.merges(*it)).map(|it| (Loss::Unidentified, it)));
            continue;
        };
        if !is_code(cursor) {
            losses.extend(is_replaced(cursor, classification).then(|| (Loss::Class, classification.instance())));
        } else if !says_more(classification) && written_later.iter().all(|it| it.code != cursor.node_id()) {
            losses.push((Loss::Code, cursor.instance()));
        }
    }
    losses
}

fn of_instance(cursor: MatchCursor<'_>, losses: &mut Vec<(Loss, Id)>) {
    let (node, id) = (cursor.node(), cursor.instance());
    let instance = cursor.matched.context.dataset.instance(id);
    let name = instance.kind().name();
    if name != node.entity_name && !name.eq_ignore_ascii_case(&node.entity_name) && subtype(cursor).is_none() {
        losses.push((Loss::Subtype(node.entity_name.clone()), id));
    }
    for write in &node.expansion.writes {
        match instance.get(write.attr) {
            Some(value) if value.is_faulty() || value.members().any(Value::is_faulty) => {
                losses.push((Loss::Faulty, id))
            }
            Some(value)
                if write.source.parameter.is_none() && says_something(value) && !is_carried(value, write, node) =>
            {
                losses.push((Loss::Value(write.attr), id));
            }
            _ => {}
        }
    }
}

/// The entity of a candidate, if it is a subtype of its node's, and a parameter can name it.
pub fn subtype(cursor: MatchCursor<'_>) -> Option<&str> {
    let subtypes = &cursor.matched.plan.parameters[cursor.node().expansion.subtype.parameter?].subtypes;
    let name = cursor.matched.context.dataset.kind(cursor.instance()).name();
    subtypes.iter().skip(1).map(String::as_str).find(|subtype| subtype.eq_ignore_ascii_case(name))
}

/// Whether a call writes a fixed class in place of this one. Where a further call gives the class, a superclass beside
/// it changes nothing.
fn is_replaced(class: MatchCursor<'_>, classification: MatchCursor<'_>) -> bool {
    let rdl = class.matched.context.templates.rdl;
    let Some(fixed) = class.node().class.as_ref().and_then(|rule| rule.name.constant()) else { return false };
    let Some(named) = class.class_ref() else { return false };
    match named.resolution.class() {
        Some(known) if rdl.name(known) == fixed => false,
        Some(known) => !says_more(classification) || !rdl.ancestors(known).into_iter().any(|it| rdl.name(it) == fixed),
        None => named.name != fixed,
    }
}

fn says_something(value: Value<'_>) -> bool {
    value.members().any(|member| match member.data() {
        Data::Unset | Data::Derived => false,
        Data::String(text) => is_sent(text),
        _ => true,
    })
}

fn is_carried(value: Value<'_>, write: &AttributeWrite, node: &Node) -> bool {
    node.expansion.links.iter().any(|link| link.attr == Some(write.attr))
        || write.source.fixed.as_deref().is_some_and(|fixed| !differs_from(value, fixed))
}
