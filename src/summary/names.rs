//! Tells a product from any other item, and reads what it is called.

use super::facts::{Label, Name, NamedProduct};
use super::rules::ProductRules;
use crate::dataset::Id;
use crate::rdl::ReferenceData;
use crate::schema::EntityId;
use crate::template::definition::argument::NULL;
use crate::template::plan::conventions::Field;
use crate::template::recognize::{Binding, ClassRef, Identities, Match, MatchContext, MatchCursor};

pub struct Names<'a> {
    context: &'a MatchContext<'a>,
    rules: &'a ProductRules,
    entities: Vec<EntityId>,
    except: Vec<EntityId>,
    owner_field: Option<Field>,
}

impl<'a> Names<'a> {
    pub fn new(context: &'a MatchContext<'a>, rules: &'a ProductRules) -> Self {
        let schema = context.templates.schema;
        let known = |names: &[String]| names.iter().filter_map(|name| schema.entity(name)).collect();
        Self {
            context,
            rules,
            entities: known(&rules.entities),
            except: known(&rules.except),
            owner_field: Field::find(schema, &rules.owner_field),
        }
    }

    /// The product that an item is, or is a version or a view of.
    pub fn product(&self, item: Id) -> Option<Id> {
        let product = *Identities::chain(self.context, item).last()?;
        let kind = self.context.dataset.kind(product);
        let is_among = |entities: &[EntityId]| entities.iter().any(|entity| kind.is_a(*entity));
        (is_among(&self.entities) && !is_among(&self.except)).then_some(product)
    }

    pub fn of(&self, product: Id, identities: &mut Identities<'_>) -> NamedProduct {
        let mut identity = identities.of(product);
        let read = |matched: Match<'_>| {
            let name = Name { id: self.identifier(matched)?, owner: self.owner(matched) };
            Some((name, matched.root().instance()))
        };
        let Some((mut name, identifier)) = identities.read_identifiers(product, read).into_iter().min() else {
            return NamedProduct { identity, name: None };
        };
        if let Some(owner) = self.owner_field.and_then(|field| field.follow(self.context.dataset, identifier)) {
            name.owner = identities.read_identifiers(owner, |matched| self.identifier(matched)).into_iter().min();
            // Such an owner is no part of an identity, yet two owners may give out the same serial number.
            if name.owner.is_some() {
                identity = identity.and(&identities.of(owner), 1);
            }
        }
        NamedProduct { identity, name: Some(name) }
    }

    fn identifier(&self, matched: Match<'_>) -> Option<Label> {
        let text = self.context.templates.conventions().identifier.by.first()?;
        self.label(matched.root(), matched.root().own(matched.definition().parameter(text)?)?)
    }

    fn owner(&self, matched: Match<'_>) -> Option<Label> {
        let parameter = matched.definition().parameter(&self.rules.owner_parameter)?;
        let mut labels = Vec::new();
        matched.root().find_all(parameter, &mut |holder, binding| labels.extend(self.label(holder, binding)));
        labels.into_iter().min()
    }

    fn label(&self, holder: MatchCursor<'_>, binding: Binding<'_>) -> Option<Label> {
        let text = binding.text().filter(|text| *text != NULL)?;
        let rdl = self.context.templates.rdl;
        let class = holder.class().and_then(|class| class.resolution.class());
        let lineage = class.into_iter().flat_map(|class| [class].into_iter().chain(rdl.ancestors(class)));
        let ranks = lineage.filter_map(|class| self.rules.preferred.iter().position(|name| name == rdl.name(class)));
        Some(Label { rank: ranks.min().unwrap_or(usize::MAX), text: text.to_owned() })
    }
}

/// As its library spells it. A code is called by its own text.
pub fn class_name<'a>(class: &ClassRef<'a>, rdl: &'a ReferenceData) -> &'a str {
    class.code.or_else(|| class.resolution.class().map(|known| rdl.name(known))).unwrap_or(class.name)
}
