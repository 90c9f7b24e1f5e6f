//! What a data set holds and its calls do not.

use std::collections::{BTreeMap, BTreeSet};

use super::choice::{Choice, Part, is_code};
use super::claims::{Claims, codes_for_further_calls, says_more};
use crate::dataset::{Data, Id, KindId, Value};
use crate::schema::AttrId;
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
    fn add(&mut self, context: &MatchContext<'_>, loss: Loss, instance: Id) {
        self.0.entry((loss, context.dataset.kind_id(instance))).or_default().insert(instance);
    }

    /// Notes what a call does not say of the instances that it stands for.
    pub fn add_of_call(&mut self, choice: &Choice<'_>) {
        let context = choice.matched.context;
        if context.templates.model() != Model::Ap239 {
            return;
        }
        let written_later = codes_for_further_calls(choice);
        for Part { cursor, parent, .. } in choice.parts().filter(|part| part.cursor.node().given.is_none()) {
            if let Some(classification) = parent.filter(|_| cursor.node().class.is_some()) {
                let is_left = says_more(classification);
                if is_code(cursor) && !is_left && written_later.iter().all(|it| it.code != cursor.node_id()) {
                    self.add(context, Loss::Code, cursor.instance());
                } else if !is_code(cursor) && is_replaced(cursor, is_left) {
                    self.add(context, Loss::Class, classification.instance());
                }
                continue;
            }
            self.add_of_instance(cursor);
            for field in &context.templates.conventions().names {
                if let Some(target) = field.follow(context.dataset, cursor.instance()).filter(|it| choice.merges(*it)) {
                    self.add(context, Loss::Unidentified, target);
                }
            }
        }
    }

    fn add_of_instance(&mut self, cursor: MatchCursor<'_>) {
        let (context, node, id) = (cursor.matched.context, cursor.node(), cursor.instance());
        let instance = context.dataset.instance(id);
        if !instance.kind().name().eq_ignore_ascii_case(&node.entity_name) && subtype(cursor).is_none() {
            self.add(context, Loss::Subtype(node.entity_name.clone()), id);
        }
        for write in &node.expansion.writes {
            match instance.get(write.attr) {
                Some(value) if value.is_faulty() || value.members().any(Value::is_faulty) => {
                    self.add(context, Loss::Faulty, id);
                }
                Some(value) if says_something(value) && !is_carried(value, write, node) => {
                    self.add(context, Loss::Value(write.attr), id);
                }
                _ => {}
            }
        }
    }

    /// Notes the instances, and the items of assignments, that no call accounts for.
    pub fn add_unclaimed(&mut self, context: &MatchContext<'_>, claims: &Claims) {
        for id in context.dataset.ids().filter(|id| claims.is_open(context, *id)) {
            self.add(context, if claims.has(id) { Loss::Items } else { Loss::Whole }, id);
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
fn is_replaced(class: MatchCursor<'_>, is_given_later: bool) -> bool {
    let rdl = class.matched.context.templates.rdl;
    let fixed = class.node().class.as_ref().and_then(|rule| rule.name.constant());
    let (Some(fixed), Some(named)) = (fixed, class.class_ref()) else { return false };
    match named.resolution.class() {
        Some(known) if rdl.name(known) == fixed => false,
        Some(known) => !is_given_later || !rdl.ancestors(known).into_iter().any(|it| rdl.name(it) == fixed),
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
    write.source.parameter.is_some()
        || write.source.fixed.as_deref().is_some_and(|fixed| !differs_from(value, fixed))
        || node.expansion.links.iter().any(|link| link.attr == Some(write.attr))
}
