//! What the templates add to the schema: references that they tolerate, and what makes a repair likely or useless.

use std::sync::OnceLock;

use foldhash::HashSet;

use crate::step::schema::{AttrId, EntityId, Layout};
use crate::template::plan::{Node, TemplateSet};

#[derive(Default)]
pub struct Hints<'t> {
    templates: Option<&'t TemplateSet<'t>>,
    /// Only a file with a fault needs it, and it takes every plan.
    survey: OnceLock<Survey>,
}

#[derive(Default)]
struct Survey {
    /// The attributes that hold a parameter or a fixed value, each with its entity.
    read: HashSet<(EntityId, AttrId)>,
    made: HashSet<EntityId>,
}

impl<'t> Hints<'t> {
    pub fn of(templates: &'t TemplateSet<'t>) -> Self {
        Self { templates: Some(templates), survey: OnceLock::new() }
    }

    /// Whether a template writes such a reference, although the schema forbids it.
    pub(super) fn tolerates(&self, attr: AttrId, target: &Layout) -> bool {
        self.templates.is_some_and(|templates| templates.tolerates(attr, target))
    }

    /// Whether the attribute itself holds a value, as an identifier's text does, so that `'/IGNORE'` will not do there.
    pub(super) fn is_read(&self, holder: &Layout, attr: AttrId) -> bool {
        holder.entity_ids().any(|entity| self.survey().read.contains(&(entity, attr)))
    }

    pub(super) fn is_made(&self, entity: EntityId) -> bool {
        self.survey().made.contains(&entity)
    }

    fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            let mut survey = Survey::default();
            let Some(templates) = self.templates else { return survey };
            let plans = templates.definitions().filter_map(|(template, _)| templates.plan(template).ok());
            let made = plans.flat_map(|plan| &plan.nodes).filter(|node| node.given.is_none());
            for Node { entities, expansion, pattern, .. } in made {
                let of_parameters = expansion.writes.iter().filter(|write| write.source.parameter.is_some());
                let attrs =
                    of_parameters.map(|write| write.attr).chain(pattern.fixed_values.iter().map(|(attr, _)| *attr));
                survey.read.extend(attrs.flat_map(|attr| entities.iter().map(move |entity| (*entity, attr))));
                survey.made.extend(entities);
            }
            survey
        })
    }
}
