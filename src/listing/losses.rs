//! What may tell the listed records apart, and yet is in no call. Without it, expansion may take two things for one.

use std::collections::{BTreeMap, BTreeSet};

use super::choice::{Choice, Part, is_code};
use super::claims::{Claims, codes_for_further_calls, says_more};
use crate::dataset::{Id, Value};
use crate::template::recognize::MatchContext;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// An attribute that things are known by, and that no parameter carries.
    Name(String),
    /// A code, of which a call has only the code system.
    Code,
    Classification,
    Identifier,
    /// A shared record that others are known by, and that has only `'/NULL'` for an identifier, as another has.
    Unidentified,
}

/// For each kind of loss, the instances that hold what is lost.
#[derive(Default)]
pub struct Losses(pub BTreeMap<Loss, BTreeSet<Id>>);

impl Losses {
    fn add(&mut self, loss: Loss, instance: Id) {
        self.0.entry(loss).or_default().insert(instance);
    }

    /// Notes what a call does not say of the instances that it stands for.
    pub fn add_of_call(&mut self, choice: &Choice<'_>) {
        let context = choice.matched.context;
        let written_later = codes_for_further_calls(choice);
        for Part { cursor, parent, .. } in choice.parts().filter(|part| part.cursor.node().given.is_none()) {
            let is_left = parent.is_some_and(says_more) || written_later.iter().any(|it| it.code == cursor.node_id());
            if is_code(cursor) && !is_left {
                self.add(Loss::Code, cursor.instance());
            }
            for field in &context.templates.conventions().names {
                let Some(value) = field.of(context.dataset, cursor.instance()) else { continue };
                if let Some(target) = value.reference().filter(|target| choice.merges(*target)) {
                    self.add(Loss::Unidentified, target);
                }
                let is_read = cursor.node().pattern.reads.iter().any(|read| read.attr == field.attr);
                if !is_read && value.members().any(Value::is_string) {
                    self.add(
                        Loss::Name(context.templates.schema.attribute_name(field.attr).to_owned()),
                        cursor.instance(),
                    );
                }
            }
        }
    }

    /// Notes the classes and identifiers that listed instances have, and that no call gives them.
    pub fn add_unclaimed(&mut self, context: &MatchContext<'_>, claims: &Claims) {
        let conventions = context.templates.conventions();
        let classification = conventions.classification.as_ref().map(|it| (Loss::Classification, it.items.entity));
        let identifying = context.templates.plan_named(&conventions.identifier.template);
        let identification = identifying.and_then(|plan| Some((Loss::Identifier, *plan.root().entities.first()?)));
        // A class is no item here: the assignment points at it, or it is a code, which is a loss of its own.
        let is_listed_item = |item: Id| claims.has(item) && context.classes.of(item).is_none();
        for (loss, entity) in classification.into_iter().chain(identification) {
            for assignment in context.dataset.instances_of(entity).into_iter().filter(|it| !claims.has(*it)) {
                let values = context.dataset.values(assignment).flat_map(Value::members);
                if values.filter_map(Value::reference).any(is_listed_item) {
                    self.add(loss.clone(), assignment);
                }
            }
        }
    }
}
