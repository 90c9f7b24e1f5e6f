//! What the names in a rule are looked up in.

use super::compiled::ValueType;
use crate::base::text::TextError;
use crate::step::schema::EntityId;
use crate::template::definition::{Definition, Type, Word};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::compiled::Plan;
use crate::template::plan::context::PlanContext;
use crate::template::plan::conventions::Conventions;
use crate::template::plan::restriction::Restrictions;

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub context: PlanContext<'a>,
    pub conventions: &'a Conventions,
    pub plan_of: &'a dyn Fn(TemplateId) -> Result<&'a Plan, &'a TextError>,
}

impl<'a> Scope<'a> {
    pub fn definition(&self, plan: &Plan) -> &'a Definition {
        &self.context.catalog.definitions[plan.template]
    }

    pub fn classes(&self, names: &[Word]) -> Result<Restrictions, TextError> {
        let mut unresolved = None;
        let restrictions = Restrictions::resolve(&[names.to_vec()], self.context.rdl, &mut unresolved);
        unresolved.map_or(Ok(restrictions), Err)
    }

    pub fn type_of(&self, plan: &Plan, id: ParameterId) -> ValueType {
        let parameter = &self.definition(plan).parameters[id];
        match &parameter.kind {
            Type::Text | Type::Library | Type::Subtype => ValueType::Text,
            Type::Class(_) if parameter.is_free => ValueType::Text,
            Type::Class(_) => ValueType::Class,
            Type::Integer | Type::Real | Type::Number(_) => ValueType::Number,
            Type::DateTime => ValueType::Date,
            Type::Boolean | Type::Enumeration(_) => ValueType::Choice(parameter.kind.clone()),
            Type::Entity(_) => {
                self.type_of_instance(plan.parameters[id].node.map_or(&[], |node| &plan.nodes[node].entities))
            }
        }
    }

    /// An instance that is a date counts as that date.
    pub fn type_of_instance(&self, entities: &[EntityId]) -> ValueType {
        if self.are_dates(entities) { ValueType::Date } else { ValueType::Instance(entities.to_vec()) }
    }

    /// Whether each is a date, a date and time, or an assignment of either.
    pub fn are_dates(&self, entities: &[EntityId]) -> bool {
        let calendar = &self.conventions.calendar;
        let fields = [calendar.date.map(|[year, ..]| year), calendar.date_time.map(|[day, _]| day), calendar.assigned];
        let is_date =
            |entity: &EntityId| fields.iter().flatten().any(|it| self.context.schema.is_a(*entity, it.entity));
        !entities.is_empty() && entities.iter().all(is_date)
    }

    /// What a person calls a parameter.
    pub fn called(&self, plan: &Plan, id: ParameterId) -> String {
        let name = || self.definition(plan).parameters[id].name.text.replace('_', " ");
        plan.parameters[id].called.clone().unwrap_or_else(name)
    }
}
