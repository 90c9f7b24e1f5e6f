//! Templates: their definitions, and the one engine that recognises, expands, lists and explains them.

pub mod argument;
pub mod combination;
pub mod conventions;
pub mod definition;
mod example;
pub mod expand;
pub mod fitting;
pub mod identity;
pub mod matcher;
pub mod moment;
pub mod plan;
pub mod portrait;
pub mod scene;
pub mod terms;
pub mod trail;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use conventions::{Conventions, Described};
use definition::{Catalog, Definition, Flaw, Model, Role};
use plan::{Context, Plan};

use crate::error::Error;
use crate::rdl::{ClassId, ReferenceData};
use crate::schema::{AttrId, EntityId, Layout, Schema};

/// The templates in force. Each is compiled for a schema when it is first needed.
pub struct Templates {
    pub catalog: Catalog,
    compiled: Mutex<Vec<Arc<Compiled>>>,
}

struct Compiled {
    schema_name: String,
    model: Model,
    conventions: Conventions,
    plans: Vec<OnceLock<Result<Plan, Flaw>>>,
    sought: OnceLock<Vec<(usize, Start)>>,
    /// By class.
    described: Vec<OnceLock<Described>>,
}

/// The entity that a template's path starts at, as far as that is plain without compiling it.
#[derive(Clone, Copy)]
pub enum Start {
    At(EntityId),
    NotInSchema,
    Unknown,
}

/// The templates of one model, for one schema.
pub struct Rules<'a> {
    pub context: Context<'a>,
    compiled: Arc<Compiled>,
}

impl Templates {
    pub fn load(packs: &[PathBuf]) -> Result<Self, Error> {
        Ok(Self { catalog: Catalog::load(packs)?, compiled: Mutex::default() })
    }

    pub fn rules<'a>(&'a self, model: Model, schema: &'a Schema, rdl: &'a ReferenceData) -> Result<Rules<'a>, Error> {
        let mut all = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        let compiled = match all.iter().find(|known| known.model == model && known.schema_name == schema.name()) {
            Some(known) => Arc::clone(known),
            None => {
                let plans = self.catalog.definitions.iter().map(|_| OnceLock::new()).collect();
                let (schema_name, conventions) = (schema.name().to_owned(), Conventions::of(model, schema)?);
                let members = rdl.libraries().flat_map(|library| rdl.members(library));
                let described = members.map(|_| OnceLock::new()).collect();
                let compiled =
                    Arc::new(Compiled { schema_name, model, conventions, plans, sought: OnceLock::new(), described });
                all.push(Arc::clone(&compiled));
                compiled
            }
        };
        Ok(Rules { context: Context { catalog: &self.catalog, schema, rdl }, compiled })
    }

    /// Finds the first fault in the rule packs. A template is sound if it suits any one of the schemas.
    pub fn verify(&self, model: Model, schemas: &[&Schema], rdl: &ReferenceData) -> Result<(), Error> {
        let all: Vec<Rules<'_>> =
            schemas.iter().map(|schema| self.rules(model, schema, rdl)).collect::<Result<_, _>>()?;
        let mut flaws = Vec::new();
        for (template, definition) in self.catalog.definitions.iter().enumerate().filter(|(_, it)| it.model == model) {
            let is_ours = self.catalog.is_bundled(&definition.name);
            let flaw_under = |rules: &Rules<'_>| match rules.plan(template) {
                Ok(plan) => plan
                    .lack
                    .iter()
                    .chain(&plan.obstacle)
                    .find(|flaw| !is_ours || !self.catalog.is_bundled_flaw(flaw))
                    .cloned(),
                Err(flaw) => Some(flaw.clone()),
            };
            flaws.extend(
                all.iter()
                    .map(flaw_under)
                    .collect::<Option<Vec<Flaw>>>()
                    .and_then(|under_each| under_each.into_iter().next()),
            );
        }
        // A pack's fault also breaks the bundled templates that build on it, and the pack's own line says more.
        let first = flaws.into_iter().min_by_key(|flaw| self.catalog.is_bundled_flaw(flaw));
        first.map_or(Ok(()), |flaw| Err(self.catalog.error(flaw)))
    }
}

impl<'a> Rules<'a> {
    pub fn model(&self) -> Model {
        self.compiled.model
    }

    pub fn conventions(&self) -> &Conventions {
        &self.compiled.conventions
    }

    pub fn plan(&self, template: usize) -> Result<&Plan, &Flaw> {
        self.compiled.plans[template].get_or_init(|| Plan::compile(template, self.context)).as_ref()
    }

    pub fn described(&self, class: ClassId) -> &Described {
        let (Context { schema, rdl, .. }, convention) = (self.context, self.conventions().classification.as_ref());
        let describe = || convention.map(|convention| convention.described(class, schema, rdl)).unwrap_or_default();
        self.compiled.described[class.index()].get_or_init(describe)
    }

    pub fn plan_named(&self, name: &str) -> Option<&Plan> {
        self.definitions()
            .find(|(_, definition)| definition.name.text == name)
            .and_then(|(template, _)| self.plan(template).ok())
    }

    pub fn definition(&self, plan: &Plan) -> &'a Definition {
        &self.context.catalog.definitions[plan.template]
    }

    /// This model's templates, each with its index in the catalog.
    pub fn definitions(&self) -> impl Iterator<Item = (usize, &'a Definition)> + use<'a> {
        let model = self.model();
        self.context.catalog.definitions.iter().enumerate().filter(move |(_, definition)| definition.model == model)
    }

    /// Whether some template writes such a reference, although the schema forbids it.
    pub fn tolerates(&self, attr: AttrId, target: &Layout) -> bool {
        let conflicting = self
            .definitions()
            .filter(|(_, it)| it.parameters.iter().any(|parameter| !parameter.conflicting.is_empty()));
        conflicting.filter_map(|(template, _)| self.plan(template).ok()).any(|plan| {
            let links = plan.nodes.iter().flat_map(|node| &node.links).filter(|link| link.attr == Some(attr));
            links
                .filter_map(|link| plan.nodes[link.target].given.as_ref())
                .flat_map(|given| &given.conflicting)
                .any(|entity| target.is_a(*entity))
        })
    }

    /// The templates that are looked for in data, the most specific first.
    pub fn sought(&self) -> &[(usize, Start)] {
        self.compiled.sought.get_or_init(|| self.list_sought())
    }

    fn list_sought(&self) -> Vec<(usize, Start)> {
        // Other standards have an `organization` too, which is not the one that the bundled templates mean.
        let is_plcs = !self.conventions().classes.is_empty();
        let is_sought = |(_, definition): &(usize, &Definition)| match definition.role {
            Role::Base if definition.marks.is_empty() => false,
            Role::Base | Role::Supporting => is_plcs || !self.context.catalog.is_bundled(&definition.name),
            Role::Record => true,
        };
        let mut sought: Vec<_> = self.definitions().filter(is_sought).collect();
        let depth = |definition: &Definition| {
            definition.shadows.iter().map(|name| name.text.as_str()).collect::<foldhash::HashSet<_>>().len()
        };
        let specificity = |(template, definition): &(usize, &Definition)| {
            (definition.role == Role::Record, depth(definition), definition.marks.len(), *template)
        };
        sought.sort_by_cached_key(|template| std::cmp::Reverse(specificity(template)));
        let start = |definition| match self.context.catalog.first_entity(definition) {
            Some(name) => self.context.schema.entity(name).map_or(Start::NotInSchema, Start::At),
            None => Start::Unknown,
        };
        sought.into_iter().map(|(template, definition)| (template, start(definition))).collect()
    }
}
