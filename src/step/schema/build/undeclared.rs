//! Declares the types and entities that a schema uses and does not declare.
//!
//! The tools that make long forms drop a select that has no members, and leave the attributes of that type. Each such
//! name gets a stand-in that admits anything, with a rule that cannot be evaluated. So data that never uses it is
//! checked in full, and other data is reported as not checked.

use super::{Builder, Formula, FormulaOwner};
use crate::base::limits;
use crate::base::suggest;
use crate::base::text::TextError;
use crate::step::schema::layout::EntityId;
use crate::step::schema::model::{DefinedType, Entity, FormulaId, Named, Rule, RuleId, Type, TypeId, Underlying};
use crate::step::schema::syntax::{Declarations, Name, OriginDecl, Subtypes, TypeBody};

/// The names that can only be those of entities.
fn entity_names<'d>(declarations: &'d Declarations<'d>) -> Vec<Name<'d>> {
    let mut names = Vec::new();
    let mut subtypes: Vec<&Subtypes<Name<'d>>> = Vec::new();
    for entity in &declarations.entities {
        names.extend(&entity.supertypes);
        subtypes.extend(&entity.subtypes);
        let inverses = entity.attributes.iter().filter(|it| matches!(it.origin, OriginDecl::Inverse(..)));
        names.extend(inverses.filter_map(|it| it.ty.name()));
    }
    for constraint in &declarations.subtype_constraints {
        names.extend(constraint.total_over.iter().chain([&constraint.entity]));
        subtypes.extend(&constraint.subtypes);
    }
    while let Some(next) = subtypes.pop() {
        match next {
            Subtypes::Entity(name) => names.push(*name),
            Subtypes::OneOf(parts) | Subtypes::And(parts) | Subtypes::AndOr(parts) => subtypes.extend(parts),
        }
    }
    names.extend(declarations.rules.iter().flat_map(|rule| &rule.entities));
    names
}

fn type_names<'d>(declarations: &'d Declarations<'d>) -> Vec<Name<'d>> {
    let attributes = declarations.entities.iter().flat_map(|entity| &entity.attributes);
    let mut names: Vec<Name<'d>> = attributes.filter_map(|attribute| attribute.ty.name()).collect();
    for declaration in &declarations.types {
        match &declaration.body {
            TypeBody::Plain(ty) => names.extend(ty.name()),
            TypeBody::Select(choices) => names.extend(choices.names.iter().chain(&choices.based_on)),
            TypeBody::Enumeration(choices) => names.extend(choices.based_on),
        }
    }
    names
}

impl<'d> Builder<'d> {
    /// A name that is surely a slip for a declared one is refused, since its author is at hand to correct it.
    pub(super) fn declare_stand_ins(&mut self, declarations: &'d Declarations<'d>) -> Result<(), TextError> {
        let entities = entity_names(declarations).into_iter().map(|name| (name, true));
        let mut count = 0;
        for (name, is_entity) in entities.chain(type_names(declarations).into_iter().map(|name| (name, false))) {
            let Err(cause) = self.schema.resolve_name(name) else { continue };
            // Schemas have pairs such as `action_item` and `action_items`.
            let is_plural =
                |one: &str, other: &str| one.strip_suffix(['s', 'S']).is_some_and(|it| it.eq_ignore_ascii_case(other));
            let is_meant = |known: &str| {
                suggest::is_slip(name.text, known) && !is_plural(name.text, known) && !is_plural(known, name.text)
            };
            count += 1;
            if self.schema.type_names().any(is_meant) || count > limits::UNDECLARED_NAMES {
                return Err(cause);
            }
            if is_entity { self.declare_entity(name, cause) } else { self.declare_type(name, cause) }
        }
        Ok(())
    }

    fn declare_entity(&mut self, name: Name<'_>, cause: TextError) {
        let id = EntityId(self.schema.entities.len() as u32);
        let rules = vec![self.stand_in_rule(FormulaOwner::Entity(id), name.text, cause)];
        self.schema.names.insert(name.text, Named::Entity(id));
        self.schema.entities.push(Entity { name: name.text.to_owned(), lineage: vec![id], rules, ..Entity::default() });
    }

    fn declare_type(&mut self, name: Name<'_>, cause: TextError) {
        let id = TypeId(self.schema.types.len() as u32);
        let rules = vec![self.stand_in_rule(FormulaOwner::Type(id), name.text, cause)];
        self.schema.names.insert(name.text, Named::Type(id));
        let underlying = Underlying::Plain(Type::Generic);
        self.schema.types.push(DefinedType { name: name.text.to_owned(), underlying, rules });
    }

    pub(super) fn stand_in_rule(&mut self, owner: FormulaOwner, name: &str, cause: TextError) -> RuleId {
        let formula = FormulaId(self.formulas.len() as u32);
        self.formulas.push((owner, Formula::Undeclared(cause)));
        self.schema.rules.push(Rule { name: name.to_owned(), formula, text: String::new(), wording: None });
        RuleId(self.schema.rules.len() as u32 - 1)
    }
}
