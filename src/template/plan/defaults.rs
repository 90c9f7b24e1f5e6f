//! Keeps the default of a class parameter within its restrictions, which a rule pack may have narrowed.

use super::compiled::Plan;
use super::restriction::{Restrictions, found_elsewhere};
use crate::base::text::TextError;
use crate::rdl::{ReferenceData, STD};
use crate::template::definition::{Definition, Parameter, Type, Word};
use crate::template::ids::ParameterId;

pub fn narrow(plan: &mut Plan, definition: &Definition, rdl: &ReferenceData) -> Result<(), TextError> {
    for (id, parameter) in definition.parameters.iter_enumerated() {
        if let (Type::Class(_), Some(default)) = (&parameter.kind, &parameter.default)
            && plan.unresolved_name.is_none()
        {
            let default = find_library(plan, id, default, rdl);
            narrow_default(plan, id, parameter, &default, rdl)?;
        }
    }
    Ok(())
}

/// A default class that is not in the standard library brings its own as the default library. Returns its name there.
fn find_library(plan: &mut Plan, id: ParameterId, default: &Word, rdl: &ReferenceData) -> Word {
    let library = plan.parameters[id].library.as_ref().and_then(|library| library.parameter);
    let library = library.filter(|library| plan.parameters[*library].default.as_deref() == Some(STD));
    let Some((library, (name, urn))) = library.zip(found_elsewhere(&default.text, STD, rdl)) else {
        return default.clone();
    };
    plan.parameters[id].default = Some(name.to_owned());
    plan.parameters[library].default = Some(urn.to_owned());
    Word { text: name.to_owned(), ..default.clone() }
}

/// A default that a restriction to one class has ruled out becomes that class. With several, there is no telling which.
fn narrow_default(
    plan: &mut Plan,
    id: ParameterId,
    parameter: &Parameter,
    default: &Word,
    rdl: &ReferenceData,
) -> Result<(), TextError> {
    let info = &plan.parameters[id];
    let library = info.library.clone().unwrap_or_default();
    let urn = library.parameter.and_then(|library| plan.parameters[library].default.clone()).or(library.fixed);
    let written = Restrictions::to_class(default, Some(urn.as_deref().unwrap_or(STD)), rdl, &mut plan.unresolved_name);
    if written.classes().all(|class| info.restrictions.admit(class, rdl)) {
        return Ok(());
    }
    let Some([class]) = info.restrictions.choices(rdl) else {
        let name = &parameter.name.text;
        let place = parameter.restrictions.last().and_then(|words| words.first()).unwrap_or(default);
        let message = format!("the default of {name}, {}, is not {}", default.text, info.restrictions.describe(rdl));
        let help = format!("a restriction can only narrow; give another default with `default {name} '…'`");
        return Err(place.error(message).help(help));
    };
    let class = *class;
    plan.parameters[id].default = Some(rdl.name(class).to_owned());
    if let Some(library) = library.parameter {
        plan.parameters[library].default = Some(rdl.urn(rdl.home(class)).to_owned());
    }
    Ok(())
}
