//! Names a key that two records have, and the values that tell the two records apart.

use crate::finding::{all_of, quoted};
use crate::step::dataset::Id;
use crate::template::definition::Type;
use crate::template::ids::ParameterId;
use crate::template::naming::{RecordName, called};
use crate::template::plan::{Check, Key};
use crate::template::recognize::{Binding, Identities, Match, MatchCursor, TimeInterval, period_dates};

/// `the identifier 'TASK-9' of Northfield Aero`. `holder` is the instance that gives this one of the record's identifiers.
pub fn key_value(matched: Match<'_>, key: &Key, holder: Id, identities: &mut Identities<'_>) -> String {
    let (plan, definition) = (matched.plan, matched.definition());
    let part = matched.all().find(|cursor| cursor.instance() == holder);
    let mut parts: Vec<String> = Vec::new();
    for (position, &parameter) in key.parameters.iter().enumerate() {
        let within = part.and_then(|part| part.find(parameter));
        let Some((_, binding)) = within.or_else(|| matched.root().find(parameter)) else { continue };
        let is_class = matches!(definition.parameters[parameter].kind, Type::Class(_));
        let Some(value) = shown(matched, binding, identities).filter(|_| position == 0 || !is_class) else { continue };
        match parts.as_mut_slice() {
            // What hangs on the identifier itself is its owner.
            [identifier] if within.is_some() => *identifier += &format!(" of {}", value.trim_matches('\'')),
            _ => parts.push(format!("the {} {value}", called(plan, definition, parameter))),
        }
    }
    all_of(parts)
}

/// `work done 'TASK-9', 2024-02-12 09:30 UTC, product 'SN-1042'`.
pub fn particulars(matched: Match<'_>, key: &Key, identities: &mut Identities<'_>) -> String {
    let definition = matched.definition();
    let is_item =
        |id: &ParameterId| matches!(definition.parameters[*id].kind, Type::Entity(_)) && !key.parameters.contains(id);
    let mut named = definition.parameters.keys().filter(is_item).filter_map(|parameter| {
        let (_, Binding::Instance(instance)) = matched.root().find(parameter)? else { return None };
        let stands_for_another = Identities::chain(matched.context, instance).len() > 1;
        let name = quoted(&identities.name(instance)?);
        Some((stands_for_another, format!("{} {name}", called(matched.plan, definition, parameter))))
    });
    // A product is given by a version or a view, which stands for it.
    let item = named.by_ref().max_by_key(|(stands_for_another, _)| *stands_for_another).map(|(_, item)| item);
    let facts = [Some(RecordName::of(matched).label), date(matched).map(|date| date.to_string()), item];
    facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn shown(matched: Match<'_>, binding: Binding<'_>, identities: &mut Identities<'_>) -> Option<String> {
    let Binding::Instance(instance) = binding else { return binding.text().map(quoted) };
    let dataset = matched.context.dataset;
    let personal_name = || {
        let name = matched.context.templates.conventions().names.first()?;
        let chain = Identities::chain(matched.context, instance);
        Some(chain.into_iter().find_map(|id| name.of(dataset, id)?.scalar_text())?.to_owned())
    };
    identities.name(instance).or_else(personal_name).map(|name| quoted(&name)).or_else(|| dataset.name(instance))
}

fn date(matched: Match<'_>) -> Option<TimeInterval> {
    matched.plan.checks.iter().find_map(|check| match check {
        Check::Period { start, end } => {
            [start, end].into_iter().find_map(|bound| Some(period_dates(matched, bound).first()?.time))
        }
        Check::NeverDecreases(total) => {
            let is_date = |part: &MatchCursor<'_>| part.is_best() && part.leads_to(total.at);
            matched.root().children().find(is_date)?.time(total.at)
        }
        _ => None,
    })
}
