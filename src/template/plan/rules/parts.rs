//! Compiles the step of a path that leads to a part: `assigning_location(Start_location)`, or a short name for one.

use super::compiled::{AssignedPart, ValueSource, ValueType};
use super::scope::Scope;
use crate::base::text::TextError;
use crate::finding::{one_of, with_article};
use crate::step::schema::{EntityId, Schema};
use crate::template::definition::rule::Step;
use crate::template::definition::{Definition, Model, TemplateKind, Type, Word};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::compiled::Plan;
use crate::template::plan::conventions::{Field, ShortName};
use crate::template::plan::restriction::Restrictions;

pub struct CompiledPart {
    pub part: AssignedPart,
    pub value_type: ValueType,
    pub called: Vec<String>,
    /// How many of the following steps name one of its parameters.
    pub further_steps: usize,
}

/// The names that lead to a part, the short ones first.
pub fn names<'a>(scope: &Scope<'a>, model: Model) -> impl Iterator<Item = &'a str> + use<'a> {
    let templates = scope.context.catalog.definitions.iter().filter(move |it| it.model == model);
    let short = scope.conventions.parts.keys().map(String::as_str);
    short.chain(templates.filter(|it| it.kind == TemplateKind::Base).map(|it| it.name.text.as_str()))
}

/// `subject` are the entities that the part is assigned to, and `rest` the steps after this one. `None` if the step
/// names no template.
pub fn compile(
    scope: &Scope<'_>,
    model: Model,
    subject: &[EntityId],
    step: &Step,
    rest: &[Step],
) -> Result<Option<CompiledPart>, TextError> {
    let (catalog, name) = (scope.context.catalog, &step.name);
    let short = scope.conventions.parts.get(&name.text);
    let Some(template) = catalog.find(short.map_or(&name.text, |short| &short.template)) else { return Ok(None) };
    let definition = &catalog.definitions[template];
    if definition.model != model {
        return Err(name.error(format!("{} is a template of the other model", name.text)));
    }
    let plan = (scope.plan_of)(template)
        .map_err(|cause| name.error(format!("{} cannot be used under this schema: {}", name.text, cause.message)))?;
    let (item, item_field) = anchor(plan, definition, subject, scope.context.schema).ok_or_else(|| {
        let subject = one_of(subject.iter().map(|entity| scope.context.schema.entity_name(*entity)));
        let help = format!(
            "`plcs explain {}` shows what can be assigned to it",
            subject.split([',', ' ']).next().unwrap_or_default()
        );
        let error = name.error(format!(
            "{} is not assigned to {}",
            name.text,
            if subject.is_empty() { "anything" } else { &subject }
        ));
        if subject.is_empty() { error } else { error.help(help) }
    })?;
    let class_parameter = class_parameter(plan, definition);
    let classes = written_classes(step, short);
    let class = match class_parameter {
        _ if classes.is_empty() => None,
        Some(parameter) => Some((parameter, scope.classes(&classes)?)),
        None => return Err(name.error(format!("{} has no class", name.text)).help("leave the parentheses empty")),
    };

    let main = main_reading(scope, plan, item, class_parameter);
    let mut called = vec![noun(scope, plan, &main, class_parameter, class.as_ref().map(|(_, classes)| classes))];
    let (reading, further_steps) = match (definition.leading_parameter(rest), rest.first()) {
        (Some((parameter, steps)), _) if parameter != item => {
            called.push(scope.called(plan, parameter));
            (ValueSource::Parameter(parameter, scope.type_of(plan, parameter)), steps)
        }
        (_, None) => (main, 0),
        (_, Some(Step { classes: Some(_), .. })) => (ValueSource::Root, 0),
        (_, Some(next)) if has_attribute(scope, plan, &next.name.text) => (ValueSource::Root, 0),
        (_, Some(next)) => return Err(no_parameter(&next.name, definition, item)),
    };
    let (value_type, what) = match &reading {
        ValueSource::Parameter(parameter, value_type) => (value_type.clone(), parameter.index().to_string()),
        ValueSource::Date => (ValueType::Date, "date".to_owned()),
        ValueSource::Root => (ValueType::Instance(plan.root().entities.clone()), "root".to_owned()),
    };
    let must_be_whole = short.is_none() && rest.is_empty();
    let is_identifier =
        catalog.find(&scope.conventions.identifier.template).is_some_and(|it| has_same_root(scope, it, plan));
    let classes: Vec<&str> = classes.iter().map(|class| class.text.as_str()).collect();
    let key = format!("{template:?} {item:?} {classes:?} {what} {must_be_whole}");
    let part = AssignedPart { key, template, item, item_field, class, reading, must_be_whole, is_identifier };
    Ok(Some(CompiledPart { part, value_type, called, further_steps }))
}

/// Whether the first instance of a part has an attribute of this name.
fn has_attribute(scope: &Scope<'_>, plan: &Plan, name: &str) -> bool {
    plan.root().entities.iter().any(|entity| scope.context.schema.attribute(*entity, name).is_some())
}

fn has_same_root(scope: &Scope<'_>, template: TemplateId, plan: &Plan) -> bool {
    (scope.plan_of)(template).is_ok_and(|other| other.root().entities == plan.root().entities)
}

fn no_parameter(name: &Word, definition: &Definition, item: ParameterId) -> TextError {
    let parameters =
        definition.parameters.iter_enumerated().filter(|(id, it)| *id != item && !matches!(it.kind, Type::Library));
    let known: Vec<&str> = parameters.map(|(_, parameter)| parameter.name.text.as_str()).collect();
    name.unknown_among(&format!("parameter of {} named", definition.name.text), &known)
}

fn written_classes(step: &Step, short: Option<&ShortName>) -> Vec<Word> {
    let implied = || short.and_then(|short| short.class.clone()).map(|text| Word { text, ..step.name.clone() });
    step.classes.clone().filter(|classes| !classes.is_empty()).unwrap_or_else(|| implied().into_iter().collect())
}

/// How a template is assigned to an instance of one of some entities, or with none of any: the parameter, and the field of
/// the template's first instance. A parameter that is made for the entity wins over one that takes any.
pub fn anchor(
    plan: &Plan,
    definition: &Definition,
    subject: &[EntityId],
    schema: &Schema,
) -> Option<(ParameterId, Field)> {
    let entity = *plan.root().entities.first()?;
    let layout = schema.layout(entity);
    let subtypes: Vec<EntityId> =
        schema.entities().filter(|it| subject.iter().any(|above| schema.is_a(*it, *above))).collect();
    let candidates = plan.root().pattern.edges.iter().filter_map(|edge| {
        let branch = edge.branches.first().filter(|branch| !branch.is_backward)?;
        let node = &plan.nodes[branch.child];
        let given = node.given.as_ref().filter(|given| !definition.parameters[given.parameter].is_optional)?;
        let slot = layout.slots.get(layout.position(branch.attr?)?)?;
        let takes = |it: &EntityId| {
            (given.takes_any || node.entities.iter().any(|taken| schema.is_a(*it, *taken)))
                && schema.admits(slot, &schema.layout(*it))
        };
        let is_second_choice = given.takes_any != subject.is_empty();
        let found = (given.parameter, Field { entity, attr: slot.attr });
        (subject.is_empty() || subtypes.iter().any(takes)).then_some((is_second_choice, found))
    });
    candidates.min_by_key(|(is_second_choice, _)| *is_second_choice).map(|(_, found)| found)
}

/// That which classifies the first instance, or else the first of all.
fn class_parameter(plan: &Plan, definition: &Definition) -> Option<ParameterId> {
    let of_root = plan.root().pattern.edges.iter().filter(|edge| edge.classifies).flat_map(|edge| edge.binds.iter());
    of_root.chain(definition.parameters.keys()).find(|id| matches!(definition.parameters[*id].kind, Type::Class(_)))
}

/// A part stands for its date; else for the first value that a call must give; else for its class.
fn main_reading(scope: &Scope<'_>, plan: &Plan, item: ParameterId, class: Option<ParameterId>) -> ValueSource {
    if scope.are_dates(&plan.root().entities) {
        return ValueSource::Date;
    }
    let mut parameters = scope.definition(plan).parameters.iter_enumerated();
    let first = parameters.find(|(id, it)| *id != item && Some(*id) != class && it.is_mandatory()).map(|(id, _)| id);
    first.or(class).map_or(ValueSource::Root, |id| ValueSource::Parameter(id, scope.type_of(plan, id)))
}

/// What a person calls the part. Its class says most: `Date_actual_end` is an `end date`.
fn noun(
    scope: &Scope<'_>,
    plan: &Plan,
    main: &ValueSource,
    class_parameter: Option<ParameterId>,
    classes: Option<&Restrictions>,
) -> String {
    let value = if let ValueSource::Parameter(parameter, _) = main { Some(*parameter) } else { class_parameter };
    let kind = value.map_or_else(|| with_article(&plan.root().entity_name), |id| scope.called(plan, id));
    let Some(classes) = classes else { return kind };
    let names = classes.classes().map(|class| scope.context.rdl.name(class));
    if matches!(main, ValueSource::Parameter(_, ValueType::Class)) {
        return format!("{kind} {}", one_of(names));
    }
    one_of(names.map(|name| {
        let lowered =
            |word: &str| if word.chars().any(char::is_lowercase) { word.to_lowercase() } else { word.to_owned() };
        let mut words: Vec<String> = name.split('_').map(lowered).collect();
        if words.len() > 1 {
            words.retain(|word| !scope.conventions.unspoken.contains(word));
        }
        if words.first() == Some(&kind) {
            words.rotate_left(1);
        }
        words.join(" ")
    }))
}
