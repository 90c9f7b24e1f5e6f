//! Resolves the names in declarations, which makes them a schema.

mod entities;
mod types;
mod undeclared;

use super::compile::{Formula, FormulaOwner};
use super::layout::EntityId;
use super::model::{DefinedType, Entity, FormulaId, Named, Rule, RuleId, Schema, Type, TypeId, Underlying};
use super::syntax::{Declarations, Expr, Name, TypeDecl, WhereRule};
use crate::base::limits;
use crate::base::text::TextError;

struct Builder<'d> {
    schema: Schema,
    /// By [`FormulaId`]. They are compiled once all that they may name is known.
    formulas: Vec<(FormulaOwner, Formula<'d>)>,
}

impl Schema {
    pub fn build(declarations: &Declarations<'_>) -> Result<Self, TextError> {
        let schema = Self { name: declarations.name.text.to_owned(), ..Self::default() };
        let mut builder = Builder { schema, formulas: Vec::new() };
        builder.declare_names(declarations)?;
        builder.declare_stand_ins(declarations)?;
        builder.define_types(&declarations.types)?;
        builder.define_entities(declarations)?;
        let global_rules =
            declarations.rules.iter().map(|it| builder.rules(FormulaOwner::Algorithm, it.name, &it.rules));
        let global_rules = global_rules.collect();
        let program = super::compile::compile(&builder.schema, declarations, &builder.formulas, global_rules)?;
        Ok(Self { program, ..builder.schema })
    }

    pub(super) fn resolve_entity(&self, name: Name<'_>) -> Result<EntityId, TextError> {
        let known = self.entities.iter().map(|entity| entity.name.as_str());
        self.entity(name.text).ok_or_else(|| name.unknown("entity", known))
    }

    /// Numbers a rule by its place if it has no label.
    fn add_rule(&mut self, owner: &str, place: usize, rule: &WhereRule<'_>, formula: FormulaId) -> RuleId {
        let name = rule_name(owner, rule.label.as_deref(), place);
        self.rules.push(Rule { name, formula, text: rule.condition.text.to_owned(), wording: rule.wording.clone() });
        RuleId(self.rules.len() as u32 - 1)
    }
}

fn rule_name(owner: &str, label: Option<&str>, place: usize) -> String {
    label.map_or_else(|| format!("{owner}.{}", place + 1), |label| [owner, ".", label].concat())
}

impl<'d> Builder<'d> {
    fn declare_names(&mut self, declarations: &Declarations<'_>) -> Result<(), TextError> {
        let entities = declarations.entities.iter().zip(0..).map(|(it, id)| (it.name, Named::Entity(EntityId(id))));
        let types = declarations.types.iter().zip(0..).map(|(it, id)| (it.name, Named::Type(TypeId(id))));
        for (name, named) in types.chain(entities) {
            if !self.schema.names.insert(name.text, named) {
                return Err(name.declared_twice());
            }
            if self.schema.names.len() > limits::ENTITY_NAMES {
                let message = format!("the schema is past the limit of {} entities and types", limits::ENTITY_NAMES);
                return Err(TextError::at(name.span, message));
            }
        }
        let entities = declarations.entities.iter();
        self.schema.entities =
            entities.map(|it| Entity { name: it.name.text.to_owned(), ..Entity::default() }).collect();
        let blank = |it: &TypeDecl<'_>| DefinedType {
            name: it.name.text.to_owned(),
            underlying: Underlying::Plain(Type::Generic),
            rules: Vec::new(),
        };
        self.schema.types = declarations.types.iter().map(blank).collect();
        Ok(())
    }

    fn formula(&mut self, context: FormulaOwner, expr: &'d Expr<'d>) -> FormulaId {
        self.formulas.push((context, Formula::Written(expr)));
        FormulaId(self.formulas.len() as u32 - 1)
    }

    fn rules(&mut self, context: FormulaOwner, owner: Name<'_>, rules: &'d [WhereRule<'d>]) -> Vec<RuleId> {
        let add = |(place, rule): (usize, &'d WhereRule<'d>)| {
            let formula = self.formula(context, &rule.condition);
            self.schema.add_rule(owner.text, place, rule, formula)
        };
        rules.iter().enumerate().map(add).collect()
    }
}
