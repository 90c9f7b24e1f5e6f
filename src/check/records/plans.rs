//! Which templates are tried on which instances. Only those that a data set has a use for are compiled.

use crate::base::bitset::BitSet;
use crate::base::text::TextError;
use crate::finding::{Code, Finding};
use crate::step::schema::EntityId;
use crate::template::definition::Definition;
use crate::template::plan::{Plan, RootEntity};
use crate::template::recognize::MatchContext;

/// The templates to try on the instances of one kind, the most specific first.
#[derive(Clone, Default)]
pub struct KindPlans<'a> {
    pub own: Vec<&'a Plan>,
    /// Those of business records that start at a subtype. An instance can only be a near miss of these.
    pub of_subtypes: Vec<&'a Plan>,
}

/// There is a finding for each template that is needed and cannot be compiled.
pub fn by_kind<'a>(context: &'a MatchContext<'a>, findings: &mut Vec<Finding>) -> Vec<KindPlans<'a>> {
    let templates = context.templates;
    let mut plans = vec![KindPlans::default(); context.dataset.kinds.len()];
    for &(template, root) in templates.sought() {
        let definition = &templates.catalog.definitions[template];
        if let RootEntity::Known(entity) = root
            && definition.is_enforced_record()
        {
            for kind in supertype_kinds(context, entity).iter() {
                plans[kind].of_subtypes.extend(templates.plan(template).ok());
            }
        }
        let is_wanted = |kind: &usize| {
            let mut excluded = definition.excluded.iter().filter_map(|name| templates.schema.entity(&name.text));
            !excluded.any(|entity| context.kinds_of(entity).contains(*kind))
        };
        match root {
            RootEntity::Known(entity) if !context.kinds_of(entity).iter().any(|kind| is_wanted(&kind)) => continue,
            RootEntity::NotInSchema => continue,
            RootEntity::Known(_) | RootEntity::Unknown => {}
        }
        match templates.plan(template) {
            Ok(plan) => {
                let kinds = plan.root().entities.iter().flat_map(|entity| context.kinds_of(*entity).iter());
                for kind in kinds.filter(is_wanted) {
                    plans[kind].own.push(plan);
                }
            }
            // A bundled template has no business with the data of another standard.
            Err(_) if !templates.is_plcs() && templates.catalog.is_bundled(definition.name.file) => {}
            // It would have found no error.
            Err(_) if definition.is_provisional && definition.rules.is_empty() => {}
            Err(error) => findings.extend(not_applied(context, definition, root, "", error)),
        }
    }
    findings.extend(rules_not_applied(context));
    plans
}

/// A pack is sound if it suits any one of the schemas, which need not be this one.
fn rules_not_applied(context: &MatchContext<'_>) -> impl Iterator<Item = Finding> {
    let templates = context.templates;
    let has_own =
        |definition: &Definition| definition.rules.iter().any(|it| !templates.catalog.is_bundled(it.name.file));
    templates.definitions().filter(move |(_, definition)| has_own(definition)).filter_map(|(template, definition)| {
        let plan = templates.plan(template).ok()?;
        let root = RootEntity::Known(*plan.root().entities.first()?);
        not_applied(context, definition, root, "the rules of ", templates.rules(plan).err()?)
    })
}

/// The kinds that are of supertypes of an entity, and of nothing else: a plain `Activity`, but no `Directed_activity`.
fn supertype_kinds(context: &MatchContext<'_>, entity: EntityId) -> BitSet {
    let schema = context.templates.schema;
    context.dataset.kinds_where(|kind| {
        kind.sound_layout().is_some_and(|layout| layout.entity_ids().all(|it| it != entity && schema.is_a(entity, it)))
    })
}

fn not_applied(
    context: &MatchContext<'_>,
    definition: &Definition,
    root: RootEntity,
    opening: &str,
    error: &TextError,
) -> Option<Finding> {
    let dataset = context.dataset;
    let first = match root {
        RootEntity::Known(entity) => *dataset.instances_of(entity).first()?,
        RootEntity::NotInSchema | RootEntity::Unknown => dataset.ids().next()?,
    };
    let name = &definition.name.text;
    let message = format!("{opening}{name} cannot be applied under this schema: {}", error.message);
    let finding = Finding::new(Code::NotChecked, dataset.head(first), message);
    Some(finding.on(first).aspect(name).help("replace the template, for this schema, in a rule pack"))
}
