//! The values that a match gives the parameters of its call.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::choice::Choice;
use super::losses;
use crate::dataset::Id;
use crate::template::definition::{Model, Type};
use crate::template::ids::ParameterId;
use crate::template::recognize::Binding;

#[derive(PartialEq, Eq)]
pub enum ListedValue<'m> {
    Text(Cow<'m, str>),
    /// The system of a code that a further call gives.
    CodeSystem(Cow<'m, str>),
    Instance(Id),
}

pub type Values<'m> = SmallVec<[ListedValue<'m>; 1]>;

/// A call has one value for a parameter, but for the items of its one assignment. A PLCSlib property has them all.
#[inline]
pub fn values_of<'m>(choice: &Choice<'m>, parameter: ParameterId) -> Values<'m> {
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
    if definition.model == Model::Plcslib {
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
