//! Resolves entities: their supertypes, attributes and rules.

use super::{Builder, FormulaOwner, rule_name};
use crate::base::bitset::BitSet;
use crate::base::limits;
use crate::base::text::TextError;
use crate::step::schema::layout::{AttrId, EntityId};
use crate::step::schema::model::{Attribute, Key, Origin, Role, RuleId, Schema, Type};
use crate::step::schema::syntax::{
    AttributeDecl, AttributeName, Declarations, EntityDecl, Expr, Form, Name, OriginDecl, Subtypes,
};

impl Schema {
    fn resolve_entities(&self, names: &[Name<'_>]) -> Result<Vec<EntityId>, TextError> {
        names.iter().map(|name| self.resolve_entity(*name)).collect()
    }

    fn resolve_subtypes(&self, subtypes: &Subtypes<Name<'_>>) -> Result<Subtypes<EntityId>, TextError> {
        let all = |parts: &[_]| parts.iter().map(|part| self.resolve_subtypes(part)).collect::<Result<_, _>>();
        crate::base::stack::with_room(|| match subtypes {
            Subtypes::Entity(name) => self.resolve_entity(*name).map(Subtypes::Entity),
            Subtypes::OneOf(parts) => all(parts).map(Subtypes::OneOf),
            Subtypes::And(parts) => all(parts).map(Subtypes::And),
            Subtypes::AndOr(parts) => all(parts).map(Subtypes::AndOr),
        })
    }

    /// The first declaration of an attribute that `entity` has.
    fn resolve_attribute(&self, entity: EntityId, written: AttributeName<'_>) -> Result<AttrId, TextError> {
        let owner = written.entity.map_or(Ok(entity), |name| self.resolve_entity(name))?;
        if let Some(name) = written.entity.filter(|_| !self.is_a(entity, owner)) {
            let message = format!("`{}` is not a supertype of `{}`", name.text, self.entity_name(entity));
            return Err(TextError::at(name.span, message));
        }
        self.declaration(owner, written.name.text).map(|attr| self[attr].root).ok_or_else(|| {
            let known = self.declarations(owner).map(|attr| self.attribute_name(attr));
            let message = format!("`{}` has no attribute `{}`", self.entity_name(owner), written.name.text);
            TextError { message, ..written.name.unknown("attribute", known) }
        })
    }

    /// The attribute of `entity` that an expression consists of, if it is no more than that.
    fn alias_of(&self, entity: EntityId, expr: &Expr<'_>) -> Option<AttrId> {
        let is_self = |expr: &Expr<'_>| matches!(expr.form, Form::Name(name) if name.is("SELF"));
        let (owner, name) = match &expr.form {
            Form::Name(name) => (entity, name),
            Form::Attribute(base, name) if is_self(base) => (entity, name),
            Form::Attribute(base, name) => match &base.form {
                Form::Group(base, owner) if is_self(base) => (self.entity(owner.text)?, name),
                _ => return None,
            },
            _ => return None,
        };
        self.attribute(owner, name.text)
    }
}

impl<'d> Builder<'d> {
    pub(super) fn define_entities(&mut self, declarations: &'d Declarations<'d>) -> Result<(), TextError> {
        let entities = &declarations.entities;
        for (index, declaration) in entities.iter().enumerate() {
            let supertypes = self.schema.resolve_entities(&declaration.supertypes)?;
            let subtypes = declaration.subtypes.as_ref().map(|it| self.schema.resolve_subtypes(it)).transpose()?;
            let entity = &mut self.schema.entities[index];
            (entity.is_abstract, entity.supertypes) = (declaration.is_abstract, supertypes);
            entity.subtypes.extend(subtypes);
        }
        for constraint in &declarations.subtype_constraints {
            let id = self.schema.resolve_entity(constraint.entity)?;
            let total_over = self.schema.resolve_entities(&constraint.total_over)?;
            let subtypes = constraint.subtypes.as_ref().map(|it| self.schema.resolve_subtypes(it)).transpose()?;
            let entity = &mut self.schema.entities[id.0 as usize];
            entity.is_abstract |= constraint.is_abstract;
            entity.subtypes.extend(subtypes);
            entity.total_over.extend(Some(total_over).filter(|cover| !cover.is_empty()));
        }
        for id in self.schema.entities() {
            self.define_entity(entities, id, 0)?;
        }
        entities
            .iter()
            .zip(self.schema.entities())
            .try_for_each(|(declaration, id)| self.link_inverses(declaration, id))
    }

    /// Defines the supertypes first. An entity with a lineage is done.
    fn define_entity(&mut self, all: &'d [EntityDecl<'d>], id: EntityId, depth: usize) -> Result<(), TextError> {
        if !self.schema[id].lineage.is_empty() {
            return Ok(());
        }
        let (index, declaration) = (id.0 as usize, &all[id.0 as usize]);
        let (mut lineage, mut seen) = (Vec::new(), BitSet::default());
        if depth <= limits::NESTING {
            for supertype in self.schema[id].supertypes.clone() {
                crate::base::stack::with_room(|| self.define_entity(all, supertype, depth + 1))?;
                lineage.extend(self.schema[supertype].lineage.iter().filter(|entity| seen.insert(entity.0 as usize)));
            }
        }
        if depth.max(lineage.len()) > limits::NESTING {
            let (name, limit) = (declaration.name, limits::NESTING);
            let message = format!("`{}` is its own supertype, or has more than {limit} of them", name.text);
            return Err(TextError::at(name.span, message));
        }
        lineage.push(id);
        self.schema.entities[index].lineage = lineage;
        self.schema.entities[index].rules = self.rules(FormulaOwner::Entity(id), declaration.name, &declaration.rules);
        for attribute in &declaration.attributes {
            self.define_attribute(id, attribute)?;
        }
        for (place, key) in declaration.keys.iter().enumerate() {
            let attributes = key.attributes.iter().map(|name| self.schema.resolve_attribute(id, *name));
            let name = rule_name(declaration.name.text, key.label.as_deref(), place);
            match attributes.collect() {
                Ok(attributes) => {
                    self.schema.entities[index].keys.push(Key { name, attributes, wording: key.wording.clone() });
                }
                Err(cause) => _ = self.leave_unchecked(id, &name, cause),
            }
        }
        Ok(())
    }

    /// For a part of an entity's declaration that names an attribute which is not there.
    fn leave_unchecked(&mut self, entity: EntityId, name: &str, cause: TextError) -> RuleId {
        let rule = self.stand_in_rule(FormulaOwner::Entity(entity), name, cause);
        self.schema.entities[entity.0 as usize].rules.push(rule);
        rule
    }

    fn define_attribute(&mut self, owner: EntityId, declaration: &'d AttributeDecl<'d>) -> Result<(), TextError> {
        let id = AttrId(self.schema.attributes.len() as u32);
        let name = declaration.renamed.unwrap_or(declaration.name.name);
        let is_namesake = |attr: &AttrId| self.schema[*attr].root == *attr && name.is(&self.schema[*attr].name);
        let root = match declaration.name.entity {
            Some(_) => match self.schema.resolve_attribute(owner, declaration.name) {
                Ok(root) => root,
                Err(cause) => {
                    self.leave_unchecked(owner, &format!("{}.{}", self.schema.entity_name(owner), name.text), cause);
                    return Ok(());
                }
            },
            None if self.schema[owner].attributes.iter().any(is_namesake) => return Err(name.declared_twice()),
            None => id,
        };
        let origin = match &declaration.origin {
            OriginDecl::Explicit => Origin::Explicit,
            OriginDecl::Derived(expr) => Origin::Derived {
                formula: self.formula(FormulaOwner::Entity(owner), expr),
                alias_of: self.schema.alias_of(owner, expr),
            },
            // The other entity may not be defined yet, so the role is filled in later.
            OriginDecl::Inverse(_, wording) => {
                Origin::Inverse { role: Role { entity: owner, attr: id }, wording: wording.clone() }
            }
        };
        let (ty, is_optional) =
            (self.resolve_type(FormulaOwner::Entity(owner), &declaration.ty)?, declaration.is_optional);
        self.schema.attributes.push(Attribute { name: name.text.to_owned(), owner, root, ty, is_optional, origin });
        self.schema.entities[owner.0 as usize].attributes.push(id);
        Ok(())
    }

    fn link_inverses(&mut self, declaration: &EntityDecl<'_>, owner: EntityId) -> Result<(), TextError> {
        for attribute in &declaration.attributes {
            let OriginDecl::Inverse(through, _) = attribute.origin else { continue };
            let name = attribute.renamed.unwrap_or(attribute.name.name);
            let is_it = |id: &AttrId| {
                name.is(&self.schema[*id].name)
                    && matches!(self.schema[*id].origin, Origin::Inverse { role, .. } if role.attr == *id)
            };
            let Some(id) = self.schema[owner].attributes.iter().copied().find(is_it) else { continue };
            let ty = &self.schema[id].ty;
            let &Type::Entity(entity) = (if let Type::Aggregate(aggregate) = ty { &aggregate.member } else { ty })
            else {
                return Err(TextError::at(attribute.name.name.span, "an inverse attribute must be of an entity"));
            };
            match self.schema.resolve_attribute(entity, through) {
                Ok(attr) => {
                    if let Origin::Inverse { role, .. } = &mut self.schema.attributes[id.0 as usize].origin {
                        *role = Role { entity, attr };
                    }
                }
                Err(cause) => {
                    let name = format!("{}.{}", self.schema.entity_name(owner), name.text);
                    let rule = self.leave_unchecked(owner, &name, cause);
                    // A rule that reads it gets no further than this one.
                    let formula = self.schema[rule].formula;
                    self.schema.attributes[id.0 as usize].origin = Origin::Derived { formula, alias_of: None };
                }
            }
        }
        Ok(())
    }
}
