//! The values that a match gives the parameters of its call.

use std::borrow::Cow;

use smallvec::SmallVec;
use typed_index_collections::TiVec;

use super::choice::Choice;
use super::claims::codes_for_further_calls;
use super::losses;
use crate::step::dataset::Id;
use crate::template::definition::Type;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::plan::{Check, Plan};
use crate::template::recognize::Binding;

const USUAL_BYTES: usize = 64;

#[derive(PartialEq, Eq)]
enum ListedValue<'m> {
    Text(Cow<'m, str>),
    Instance(Id),
}

type Values<'m> = SmallVec<[ListedValue<'m>; 1]>;

/// The arguments of one call. There may be a million calls, so the texts are in one string, and defaults are left out.
pub struct Arguments {
    /// The instances that it refers to, in the order of the parameters.
    pub references: SmallVec<[(ParameterId, Id); 3]>,
    texts: String,
    /// For each of the texts, its parameter and where it ends.
    ends: Vec<(ParameterId, u32)>,
    /// Those whose one value is the plan's default.
    as_default: ParameterSet,
    /// Those whose value is the system of a code that a further call gives.
    pub code_systems: ParameterSet,
    /// Those that a call may leave out.
    pub may_be_left_out: ParameterSet,
}

impl Arguments {
    pub fn of(choice: &Choice<'_>) -> Self {
        let (plan, parameters) = (choice.matched.plan, &choice.matched.definition().parameters);
        let values: TiVec<ParameterId, Values<'_>> = parameters.keys().map(|it| values_of(choice, it)).collect();
        let code_systems: ParameterSet = codes_for_further_calls(choice).iter().map(|coded| coded.parameter).collect();
        let (references, ends, as_default, may_be_left_out) = Default::default();
        let texts = String::with_capacity(USUAL_BYTES);
        let mut arguments = Self { references, texts, ends, as_default, code_systems, may_be_left_out };
        for ((parameter, own), info) in values.iter_enumerated().zip(&plan.parameters) {
            let is_coded = code_systems.contains(parameter);
            if !is_coded && matches!(&own[..], [ListedValue::Text(text)] if info.default.as_deref() == Some(text)) {
                arguments.as_default.insert(parameter);
            } else {
                own.iter().for_each(|value| arguments.add(parameter, value));
            }
            if info.default_from.is_some_and(|other| *own == values[other] && is_coded == code_systems.contains(other))
            {
                arguments.may_be_left_out.insert(parameter);
            }
        }
        arguments.may_be_left_out =
            arguments.may_be_left_out.union(arguments.as_default.without(arguments.of_zones(plan)));
        arguments
    }

    fn add(&mut self, parameter: ParameterId, value: &ListedValue<'_>) {
        match value {
            ListedValue::Instance(instance) => self.references.push((parameter, *instance)),
            ListedValue::Text(text) => {
                self.texts.push_str(text);
                self.ends.push((parameter, self.texts.len() as u32));
            }
        }
    }

    /// A time zone is always given, since a call that leaves it out draws a warning.
    fn of_zones(&self, plan: &Plan) -> ParameterSet {
        let of_zone = |check: &Check| match *check {
            Check::TimeZone { sense, hours, .. } => {
                Some([sense, if self.as_default.contains(sense) { sense } else { hours }])
            }
            _ => None,
        };
        plan.checks.iter().filter_map(of_zone).flatten().collect()
    }

    /// Each with its parameter, in the form of a checked argument.
    pub fn texts<'s>(&'s self, plan: &'s Plan) -> impl Iterator<Item = (ParameterId, &'s str)> {
        let own = self.ends.iter().scan(0, |start, (parameter, end)| {
            Some((*parameter, self.texts.get(std::mem::replace(start, *end) as usize..*end as usize)?))
        });
        own.chain(self.as_default.iter().filter_map(|it| Some((it, plan.parameters[it].default.as_deref()?))))
    }
}

/// A call has one value for a parameter, but for the items of its one assignment. A PLCSlib property has them all.
#[inline]
fn values_of<'m>(choice: &Choice<'m>, parameter: ParameterId) -> Values<'m> {
    let matched = choice.matched;
    let definition = matched.definition();
    let value = |binding: Binding<'m>| match binding {
        Binding::Instance(instance) => Some(ListedValue::Instance(instance)),
        Binding::Class(class_ref) => Some(ListedValue::Text(
            class_ref
                .resolution
                .class()
                .map_or(class_ref.name, |class| matched.context.templates.rdl.name(class))
                .into(),
        )),
        _ => binding.argument().map(ListedValue::Text),
    };
    let mut values = Values::new();
    if definition.model.is_nested() {
        matched.root().find_all(parameter, &mut |_, binding| values.extend(value(binding)));
    } else if matches!(definition.parameters[parameter].kind, Type::Subtype) {
        let named = choice.cursors().find(|cursor| cursor.node().expansion.subtype.parameter == Some(parameter));
        values.extend(named.and_then(losses::subtype).map(|name| ListedValue::Text(name.into())));
    } else if definition.parameters[parameter].is_many {
        let items = choice.cursors().flat_map(|cursor| cursor.children()).filter_map(|child| child.own(parameter));
        values.extend(items.filter_map(value));
    } else if let Some(only) = choice.value(parameter).and_then(value) {
        values.push(only);
    }
    values
}
