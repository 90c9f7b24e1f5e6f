//! Compiles a template's `field` clauses, which say where its records keep each field of their kind.

use super::compiled::{AssignedPart, Source, ValueSource, ValueType, Variable};
use super::paths::Variables;
use super::scope::Scope;
use crate::base::text::TextError;
use crate::template::definition::rule::Path;
use crate::template::definition::{FieldClause, FieldId, FieldType};
use crate::template::ids::ParameterId;
use crate::template::plan::Plan;

/// Where one template keeps its fields.
#[derive(Default)]
pub struct FieldPlaces {
    /// In the order in which the fields are declared.
    pub fields: Vec<(FieldId, Vec<FieldPlace>)>,
    /// The parts that the paths lead through.
    pub parts: Vec<AssignedPart>,
    /// Why a bundled place is left out: it names what the schema or the libraries lack, and so no data has.
    pub left_out: Option<TextError>,
}

/// One way in which a template keeps a field. Of several, the first that gives a value counts.
pub struct FieldPlace {
    pub value: Variable,
    pub unit: Option<Variable>,
}

impl FieldPlaces {
    /// The parameter that is the field, if one is. The parameter for an amount's unit is the field of that unit.
    pub fn parameter(&self, field: FieldId) -> Option<ParameterId> {
        self.fields.iter().find_map(|(kept, places)| {
            let place = places.first()?;
            let unit = place.unit.as_ref().filter(|_| kept.unit() == Some(field));
            let variable = if *kept == field { &place.value } else { unit? };
            match variable.source {
                Source::Own(ValueSource::Parameter(parameter, _)) if variable.steps.is_empty() => Some(parameter),
                _ => None,
            }
        })
    }
}

pub fn compile_places<'a>(plan: &'a Plan, scope: Scope<'a>) -> Result<FieldPlaces, TextError> {
    let mut all = FieldPlaces::default();
    for clause in &scope.definition(plan).fields {
        let mut variables = Variables { scope, plan, parts: &mut all.parts, all: Vec::new(), kind: None };
        match places(clause, &mut variables) {
            Ok(places) => all.fields.push((clause.field, places)),
            Err(error) if scope.context.catalog.is_bundled(clause.name.file) => _ = all.left_out.get_or_insert(error),
            Err(error) => return Err(error),
        }
    }
    all.fields.sort_by_key(|(field, _)| *field);
    Ok(all)
}

fn places(clause: &FieldClause, variables: &mut Variables<'_, '_>) -> Result<Vec<FieldPlace>, TextError> {
    let field_type = clause.field.value_type();
    let mut typed = |path: &Path, due: FieldType| match variables.compile(path, None)? {
        (variable, found) if suits(due, &found) => Ok(variable),
        (_, found) => {
            let (text, name) = (&path.word.text, &clause.name.text);
            Err(path.word.error(format!("`{text}` is {}, which the field {name} cannot hold", found.name())))
        }
    };
    let mut all = Vec::new();
    for (value, unit) in &clause.places {
        if unit.is_some() != matches!(field_type, FieldType::Amount | FieldType::Hours) {
            let message = if unit.is_some() { "this field has no unit" } else { "this field needs a unit" };
            return Err(value.word.error(message).help("an amount or a length of time is written `VALUE in UNIT`"));
        }
        let unit = unit.as_ref().map(|unit| typed(unit, FieldType::Class)).transpose()?;
        all.push(FieldPlace { value: typed(value, field_type)?, unit });
    }
    Ok(all)
}

fn suits(due: FieldType, found: &ValueType) -> bool {
    match due {
        FieldType::Text => matches!(found, ValueType::Text),
        FieldType::Name | FieldType::Owner => matches!(found, ValueType::Text | ValueType::Instance(_)),
        FieldType::Product => matches!(found, ValueType::Instance(_)),
        FieldType::Start | FieldType::End | FieldType::Time => matches!(found, ValueType::Date),
        FieldType::Amount | FieldType::Hours => matches!(found, ValueType::Number),
        FieldType::Class => matches!(found, ValueType::Class),
        FieldType::Revision => matches!(found, ValueType::Text | ValueType::Number),
        FieldType::Flag => true,
    }
}
