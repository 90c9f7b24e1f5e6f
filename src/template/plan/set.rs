//! The templates in force, each compiled for a schema when it is first needed.

use std::cmp::Reverse;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashSet;
use typed_index_collections::TiVec;

use super::compile::compile;
use super::compiled::Plan;
use super::context::PlanContext;
use super::conventions::{Conventions, Described};
use super::rules::FieldPlaces;
use super::rules::{self, RuleSet, Scope};
use crate::base::error::Error;
use crate::base::text::TextError;
use crate::rdl::{ClassId, ReferenceData};
use crate::step::schema::{AttrId, EntityId, Layout, Schema};
use crate::template::definition::{Catalog, Definition, Model, TemplateKind};
use crate::template::ids::TemplateId;

/// The definitions, and what has been compiled of them so far.
pub struct Templates {
    pub catalog: Catalog,
    caches: Mutex<Vec<Arc<Cache>>>,
}

/// All that is worked out once for one model and schema.
struct Cache {
    schema_name: String,
    model: Model,
    conventions: Conventions,
    plans: TiVec<TemplateId, OnceLock<Result<Plan, TextError>>>,
    rules: TiVec<TemplateId, OnceLock<Result<RuleSet, TextError>>>,
    places: TiVec<TemplateId, OnceLock<Result<FieldPlaces, TextError>>>,
    sought: OnceLock<Vec<(TemplateId, RootEntity)>>,
    /// By class.
    described: Vec<OnceLock<Described>>,
}

/// The entity that a template's path starts at, as far as that is plain without compiling it.
#[derive(Clone, Copy)]
pub enum RootEntity {
    Known(EntityId),
    NotInSchema,
    Unknown,
}

/// The templates of one model, for one schema.
pub struct TemplateSet<'a> {
    pub catalog: &'a Catalog,
    pub schema: &'a Schema,
    pub rdl: &'a ReferenceData,
    cache: Arc<Cache>,
}

impl Templates {
    pub fn new(catalog: Catalog) -> Self {
        Self { catalog, caches: Mutex::default() }
    }

    pub fn set_for<'a>(
        &'a self,
        model: Model,
        schema: &'a Schema,
        rdl: &'a ReferenceData,
    ) -> Result<TemplateSet<'a>, Error> {
        let mut caches = self.caches.lock().unwrap_or_else(PoisonError::into_inner);
        let cache = match caches.iter().find(|cache| cache.model == model && cache.schema_name == schema.name()) {
            Some(cache) => Arc::clone(cache),
            None => {
                let classes = rdl.libraries().flat_map(|library| rdl.members(library));
                let cache = Arc::new(Cache {
                    schema_name: schema.name().to_owned(),
                    model,
                    conventions: Conventions::of(model, schema)?,
                    plans: self.catalog.definitions.iter().map(|_| OnceLock::new()).collect(),
                    rules: self.catalog.definitions.iter().map(|_| OnceLock::new()).collect(),
                    places: self.catalog.definitions.iter().map(|_| OnceLock::new()).collect(),
                    sought: OnceLock::new(),
                    described: classes.map(|_| OnceLock::new()).collect(),
                });
                caches.push(Arc::clone(&cache));
                cache
            }
        };
        Ok(TemplateSet { catalog: &self.catalog, schema, rdl, cache })
    }

    /// Finds the first error in the rule packs. A template is sound if it suits any one of the schemas.
    pub fn verify(&self, model: Model, schemas: &[&Schema], rdl: &ReferenceData) -> Result<(), Error> {
        let sets: Vec<TemplateSet<'_>> =
            schemas.iter().map(|schema| self.set_for(model, schema, rdl)).collect::<Result<_, _>>()?;
        let mut errors = Vec::new();
        for (template, _) in sets.iter().take(1).flat_map(TemplateSet::definitions) {
            let under_each: Option<Vec<&TextError>> = sets.iter().map(|set| set.pack_error(template)).collect();
            errors.extend(under_each.and_then(|under_each| under_each.first().copied()));
        }
        // A pack's error also breaks the bundled templates that build on it, and the pack's own line says more.
        match errors.into_iter().min_by_key(|error| self.catalog.is_bundled(error.file)) {
            Some(first) => Err(self.catalog.error(first.clone())),
            None => Ok(()),
        }
    }
}

impl<'a> TemplateSet<'a> {
    pub fn model(&self) -> Model {
        self.cache.model
    }

    #[inline]
    pub fn conventions(&self) -> &Conventions {
        &self.cache.conventions
    }

    /// Other standards have an `organization` too, which is not the one that the bundled templates mean.
    pub fn is_plcs(&self) -> bool {
        !self.conventions().classes.is_empty()
    }

    pub fn plan(&self, template: TemplateId) -> Result<&Plan, &TextError> {
        let context = PlanContext { catalog: self.catalog, schema: self.schema, rdl: self.rdl };
        self.cache.plans[template].get_or_init(|| compile(template, context)).as_ref()
    }

    #[inline]
    pub fn rules(&self, plan: &Plan) -> Result<&RuleSet, &TextError> {
        self.cache.rules[plan.template].get_or_init(|| self.in_scope(plan, rules::compile)).as_ref()
    }

    /// Where a template's records keep their fields.
    #[inline]
    pub fn places(&self, plan: &Plan) -> Result<&FieldPlaces, &TextError> {
        self.cache.places[plan.template].get_or_init(|| self.in_scope(plan, rules::compile_places)).as_ref()
    }

    fn in_scope<T>(&self, plan: &Plan, compile: for<'s> fn(&'s Plan, Scope<'s>) -> T) -> T {
        let context = PlanContext { catalog: self.catalog, schema: self.schema, rdl: self.rdl };
        let plan_of = |template| self.plan(template);
        compile(plan, Scope { context, conventions: self.conventions(), plan_of: &plan_of })
    }

    pub fn plan_named(&self, name: &str) -> Option<&Plan> {
        let (template, _) = self.definitions().find(|(_, definition)| definition.name.text == name)?;
        self.plan(template).ok()
    }

    #[inline]
    pub fn definition(&self, plan: &Plan) -> &'a Definition {
        &self.catalog.definitions[plan.template]
    }

    /// This model's templates.
    pub fn definitions(&self) -> impl Iterator<Item = (TemplateId, &'a Definition)> + use<'a> {
        let model = self.model();
        self.catalog.definitions.iter_enumerated().filter(move |(_, definition)| definition.model == model)
    }

    /// The entities that a class belongs on.
    pub fn described(&self, class: ClassId) -> &Described {
        self.cache.described[class.index()].get_or_init(|| match &self.conventions().classification {
            Some(convention) => convention.described(class, self.schema, self.rdl),
            None => Described::default(),
        })
    }

    /// Whether some template writes such a reference, although the schema forbids it.
    pub fn tolerates(&self, attr: AttrId, target: &Layout) -> bool {
        let has_conflict = |definition: &Definition| definition.parameters.iter().any(|it| !it.conflicting.is_empty());
        let conflicting = self.definitions().filter(|(_, definition)| has_conflict(definition));
        conflicting.filter_map(|(template, _)| self.plan(template).ok()).any(|plan| {
            let links = plan.nodes.iter().flat_map(|node| &node.expansion.links).filter(|link| link.attr == Some(attr));
            links
                .filter_map(|link| plan.nodes[link.target].given.as_ref())
                .flat_map(|given| &given.conflicting)
                .any(|entity| target.is_a(*entity))
        })
    }

    /// The templates that are looked for in data, the most specific first.
    pub fn sought(&self) -> &[(TemplateId, RootEntity)] {
        self.cache.sought.get_or_init(|| {
            let mut sought: Vec<_> = self.definitions().filter(|(_, definition)| self.is_sought(definition)).collect();
            sought.sort_by_cached_key(|(template, definition)| Reverse((specificity(definition), *template)));
            sought.into_iter().map(|(template, definition)| (template, self.root_entity(definition))).collect()
        })
    }

    fn is_sought(&self, definition: &Definition) -> bool {
        match definition.kind {
            TemplateKind::Base if definition.markers.is_empty() => false,
            TemplateKind::Base | TemplateKind::Supporting => {
                self.is_plcs() || !self.catalog.is_bundled(definition.name.file)
            }
            TemplateKind::Record => true,
        }
    }

    fn root_entity(&self, definition: &Definition) -> RootEntity {
        match self.catalog.first_entity(definition) {
            Some(name) => self.schema.entity(name).map_or(RootEntity::NotInSchema, RootEntity::Known),
            None => RootEntity::Unknown,
        }
    }

    /// What is wrong with a template under this schema. A bundled one may name what the schema lacks.
    fn pack_error(&self, template: TemplateId) -> Option<&TextError> {
        let plan = match self.plan(template) {
            Ok(plan) => plan,
            Err(error) => return Some(error),
        };
        let is_bundled = self.catalog.is_bundled(self.definition(plan).name.file);
        let mut errors = plan.unresolved_name.iter().chain(&plan.expand_error);
        let of_rules = || match self.rules(plan) {
            Ok(rules) => rules.left_out.as_ref().filter(|_| !is_bundled),
            Err(error) => Some(error),
        };
        let of_plan = errors.find(|error| !is_bundled || !self.catalog.is_bundled(error.file));
        of_plan.or_else(of_rules).or_else(|| self.places(plan).err())
    }
}

/// A template is more specific than any that it shadows, so that it is tried before them.
fn specificity(definition: &Definition) -> (bool, bool, usize, usize) {
    let shadowed: HashSet<&str> = definition.shadows.iter().map(|name| name.text.as_str()).collect();
    // A supporting template may take the place of a record's, as a step of a job takes that of an activity.
    let ranks_as_record =
        definition.kind == TemplateKind::Record || (definition.kind != TemplateKind::Base && !shadowed.is_empty());
    (ranks_as_record, !definition.is_provisional, shadowed.len(), definition.markers.len())
}
