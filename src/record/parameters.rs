//! Reads the parameters that no field holds: all those of a template that is a kind of its own, and any that a pack
//! has added to a usage or a job.

use std::sync::Arc;

use super::names::{self, Names};
use super::value::Value;
use crate::template::definition::FIELDS;
use crate::template::definition::argument::NULL;
use crate::template::definition::{Definition, Type};
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::naming::called;
use crate::template::plan::{Check, PeriodBound, Plan, TemplateSet};
use crate::template::recognize::{Binding, Identities, Match, period_dates};

/// One parameter, or all the parameters of one date.
#[derive(Debug)]
pub struct ParameterField {
    pub name: String,
    /// The parameter that a finding on it names.
    pub property: String,
    /// What a message calls it.
    pub called: String,
    /// It is part of the key, and so is equal in all copies of a record.
    pub is_key: bool,
    source: ParameterSource,
}

#[derive(Debug, Clone, Copy)]
enum ParameterSource {
    Plain(ParameterId),
    /// The values of a parameter that are no products, such as a document that was worked on. A field has the rest.
    OtherItems(ParameterId),
    /// The dates on this edge of the root, which is where the parameter is bound.
    Dates(usize, ParameterId),
    /// The starts, or else the ends, of the check with this index.
    Period {
        check: usize,
        is_start: bool,
    },
}

/// Dates are listed first, and each as a whole, so that they compare as times and their zones make no difference.
pub fn layout(plan: &Plan, templates: &TemplateSet<'_>) -> Vec<ParameterField> {
    let definition = templates.definition(plan);
    let of_key: ParameterSet = plan.keys.iter().take(1).flat_map(|key| &key.parameters).copied().collect();
    let field = |name: &str, called: &str, parameter: ParameterId, source| ParameterField {
        name: name.to_owned(),
        property: definition.parameters[parameter].property().to_owned(),
        called: called.to_owned(),
        is_key: of_key.contains(parameter),
        source,
    };
    let (mut fields, mut done) = (Vec::new(), held_by_fields(definition));
    for (check, bounds) in plan.checks.iter().enumerate() {
        let Check::Period { start, end } = bounds else { continue };
        for (bound, name, is_start) in [(start, "start", true), (end, "end", false)] {
            let source = ParameterSource::Period { check, is_start };
            fields.push(field(name, name, bound.parameter, source));
            done.insert(bound.parameter);
        }
    }
    if let Some(items) = templates.places(plan).ok().and_then(|places| places.parameter(FIELDS.product)) {
        let name = &definition.parameters[items].name.text;
        fields.push(field(name, called(plan, definition, items), items, ParameterSource::OtherItems(items)));
    }
    let of_dates = date_parameters(plan, templates);
    for (index, edge) in plan.root().pattern.edges.iter().enumerate().filter(|(_, it)| !it.binds.intersects(done)) {
        let Some(parameter) = edge.binds.iter().find(|parameter| of_dates.contains(*parameter)) else { continue };
        let declared = &definition.parameters[parameter];
        let is_whole_date = matches!(declared.kind, Type::Entity(_) | Type::DateTime);
        let called = if is_whole_date { called(plan, definition, parameter) } else { "date" };
        fields.push(field(&declared.name.text, called, parameter, ParameterSource::Dates(index, parameter)));
    }
    for (id, parameter) in definition.parameters.iter_enumerated() {
        if !done.union(of_dates).contains(id) && !matches!(parameter.kind, Type::Library | Type::Subtype) {
            fields.push(field(&parameter.name.text, called(plan, definition, id), id, ParameterSource::Plain(id)));
        }
    }
    fields
}

/// The parameters that the places of a template's fields start from.
fn held_by_fields(definition: &Definition) -> ParameterSet {
    let paths = definition.fields.iter().flat_map(|clause| clause.paths());
    paths.filter_map(|path| Some(definition.leading_parameter(&path.steps)?.0)).collect()
}

/// The parameters that are dates, or parts of one.
fn date_parameters(plan: &Plan, templates: &TemplateSet<'_>) -> ParameterSet {
    let calendar = &templates.conventions().calendar;
    let attributes = [calendar.date, calendar.time, calendar.offset].into_iter().flatten().flatten();
    let entities: Vec<_> = attributes.chain(calendar.date_time.into_iter().flatten()).map(|it| it.entity).collect();
    let of_calendar = plan.nodes.iter().filter(|node| node.entities.iter().any(|it| entities.contains(it)));
    let declared = templates.definition(plan).parameters.iter_enumerated();
    let texts = declared.filter(|(_, parameter)| matches!(parameter.kind, Type::DateTime)).map(|(id, _)| id).collect();
    of_calendar.map(|node| node.pattern.own_parameters).fold(texts, ParameterSet::union)
}

pub fn read(
    matched: Match<'_>,
    layout: &[ParameterField],
    names: &mut Names<'_>,
    identities: &mut Identities<'_>,
) -> Box<[(u16, Value)]> {
    let (root, mut all) = (matched.root(), Vec::new());
    for (field, index) in layout.iter().zip(0..) {
        let mut add = |value: Value| all.push((index, value));
        match field.source {
            ParameterSource::Plain(parameter) => plain(matched, parameter, names, identities).into_iter().for_each(add),
            ParameterSource::OtherItems(parameter) => {
                let mut items = plain(matched, parameter, names, identities);
                items.retain(|item| item.named().and_then(|it| names.product(it.instance?)).is_none());
                items.into_iter().for_each(add);
            }
            ParameterSource::Dates(edge, parameter) => {
                let parts = root.candidates(edge).filter(|part| root.counts(*part));
                parts.filter_map(|part| part.time(parameter)).for_each(|time| add(Value::Time(time)));
            }
            ParameterSource::Period { check, is_start } => {
                let Some(Check::Period { start, end }) = matched.plan.checks.get(check) else { continue };
                let bound: &PeriodBound = if is_start { start } else { end };
                let (dates, rdl) = (period_dates(matched, bound), matched.context.templates.rdl);
                for date in &dates {
                    match (matched.definition().record_kind, date.class) {
                        (None, _) => add(Value::Time(date.time)),
                        // A field has these times. Of several, it matters too which is the take-off and which the engine start.
                        (Some(_), Some((class, _))) if dates.len() > 1 => {
                            add(Value::Text(format!("{} as {}", date.time.in_iso_form(), rdl.name(class)).into()));
                        }
                        (Some(_), _) => {}
                    }
                }
            }
        }
    }
    all.into()
}

fn plain(
    matched: Match<'_>,
    parameter: ParameterId,
    names: &mut Names<'_>,
    identities: &mut Identities<'_>,
) -> Vec<Value> {
    let (mut values, mut shared) = (Vec::new(), smallvec::SmallVec::new());
    matched.root().find_all(parameter, &mut |holder, binding| match (binding, binding.number()) {
        (_, Some(number)) => values.push(Value::Number(number)),
        (Binding::Instance(instance), _) => values.push(Value::Named(names.thing(instance, identities))),
        (Binding::Class(class), _) => values.extend(names.class(class.instance).map(Value::Class)),
        _ => match binding.argument().filter(|text| text != NULL) {
            Some(text) if holder.node().pattern.is_own => values.push(Value::Text(Arc::from(&*text))),
            // Such texts are ways to name one shared thing, as an owner's name and its code are.
            text => shared.extend(text.map(|text| (0, Box::from(&*text)))),
        },
    });
    values.extend(names::of_texts(shared).map(Value::Named));
    values
}
