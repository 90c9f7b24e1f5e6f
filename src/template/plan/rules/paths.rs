//! Compiles a rule's paths into variables.

use super::compiled::FieldView;
use super::compiled::{AssignedPart, Reduction, Source, Step, ValueSource, ValueType, Variable};
use super::parts;
use super::scope::Scope;
use crate::base::text::TextError;
use crate::finding::all_of;
use crate::finding::one_of;
use crate::step::schema::{Base, EntityId};
use crate::template::definition::rule::{self as written, Path};
use crate::template::definition::{FieldId, FieldType, RecordKind};
use crate::template::definition::{Type, Word};
use crate::template::plan::compiled::Plan;
use crate::template::plan::conventions::Field;

const TIME_STAMP: &str = "time_stamp";
const OWN_DATE: &str = "date";
const IDENTIFIER: &str = "id";

/// The variables of one rule.
pub struct Variables<'a, 'p> {
    pub scope: Scope<'a>,
    pub plan: &'a Plan,
    pub parts: &'p mut Vec<AssignedPart>,
    pub all: Vec<Variable>,
    /// The kind whose fields the paths name, if they do not start from the template's parameters.
    pub kind: Option<&'static RecordKind>,
}

impl Variables<'_, '_> {
    /// A path that is written twice is one variable, so that it has the same value in both places.
    pub fn add(&mut self, path: &Path, reduction: Option<Reduction>) -> Result<(usize, ValueType), TextError> {
        let (variable, value_type) = self.compile(path, reduction)?;
        Ok((self.index_of(variable), value_type))
    }

    /// As [`Self::add`], and where the path names a field, that field is taken in this way.
    pub fn add_as(&mut self, path: &Path, view: FieldView) -> Result<(usize, ValueType), TextError> {
        let (mut variable, value_type) = self.compile(path, None)?;
        if let Source::Field(_, taken) = &mut variable.source {
            *taken = view;
        }
        Ok((self.index_of(variable), value_type))
    }

    fn index_of(&mut self, variable: Variable) -> usize {
        let view = |it: &Variable| if let Source::Field(_, view) = it.source { Some(view) } else { None };
        let is_same =
            |it: &Variable| (&it.text, it.reduction, view(it)) == (&variable.text, variable.reduction, view(&variable));
        self.all.iter().position(is_same).unwrap_or_else(|| {
            self.all.push(variable);
            self.all.len() - 1
        })
    }

    /// The field that a path names, in a rule on a kind.
    pub fn field(&self, path: &Path) -> Option<FieldId> {
        // `no overlap` implies these two names, whatever it is written on.
        let name = match path.steps.first()?.name.text.as_str() {
            "start_date" => "start",
            "end_date" => "end",
            name => name,
        };
        self.kind?.field(name)
    }

    fn compile_field(
        &self,
        kind: &RecordKind,
        path: &Path,
        reduction: Option<Reduction>,
    ) -> Result<(Variable, ValueType), TextError> {
        let Some(field) = self.field(path) else {
            let name = path.steps.first().map_or(&path.word, |step| &step.name);
            let error = name.unknown(&format!("field of {} named", kind.name), kind.field_names().chain([TIME_STAMP]));
            return Err(error.or_help(|| format!("its fields are {}", all_of(kind.field_names()))));
        };
        if !matches!(path.steps[..], [written::Step { classes: None, .. }]) {
            let help = "write the name of the field alone; a rule on a template can follow parts and references";
            return Err(path.word.error(format!("the field {} has no parts", field.name())).help(help));
        }
        let value_type = match field.value_type() {
            FieldType::Text | FieldType::Name | FieldType::Owner | FieldType::Product => ValueType::Text,
            FieldType::Start | FieldType::End | FieldType::Time => ValueType::Date,
            FieldType::Amount | FieldType::Hours | FieldType::Revision => ValueType::Number,
            FieldType::Class => ValueType::Class,
            FieldType::Flag => ValueType::Choice(Type::Boolean),
        };
        let (text, source) = (field.name().to_owned(), Source::Field(field, FieldView::Usual));
        Ok((Variable { called: vec![text.clone()], text, source, steps: Vec::new(), reduction }, value_type))
    }

    pub fn type_of(&mut self, path: &Path) -> Result<ValueType, TextError> {
        Ok(self.compile(path, None)?.1)
    }

    /// The identifiers of the instances that a path leads to, which stand for them beside a text.
    pub fn add_identifiers(&mut self, path: &Path) -> Result<usize, TextError> {
        let name = Word { text: IDENTIFIER.to_owned(), ..path.word.clone() };
        let steps = path.steps.iter().cloned().chain([written::Step { name, classes: Some(Vec::new()) }]).collect();
        let (index, _) = self.add(&Path { word: path.word.clone(), steps }, Some(Reduction::AnyOf))?;
        let called = self.compile(path, None)?.0.called;
        self.all[index].called = called;
        Ok(index)
    }

    pub fn compile(&mut self, path: &Path, reduction: Option<Reduction>) -> Result<(Variable, ValueType), TextError> {
        if let Some(kind) = self.kind.filter(|_| path.word.text != TIME_STAMP) {
            return self.compile_field(kind, path, reduction);
        }
        let (source, mut value_type, called, mut rest) = self.source(path);
        let text = path.word.text.trim_start_matches('@').to_owned();
        let mut variable =
            Variable { text, called: called.into_iter().collect(), source, steps: Vec::new(), reduction };
        while let Some((step, further)) = rest.split_first() {
            let ValueType::Instance(entities) = &value_type else {
                let before = variable.called.last().map_or("value", String::as_str);
                let message = format!("the {before} is {}, which has no `{}`", value_type.name(), step.name.text);
                return Err(step.name.error(message));
            };
            let model = self.scope.definition(self.plan).model;
            let is_first = rest.len() == path.steps.len();
            if let Some(compiled) = parts::compile(&self.scope, model, entities, step, further)? {
                let known = self.parts.iter().position(|part| part.key == compiled.part.key);
                variable.steps.push(Step::Part(known.unwrap_or(self.parts.len())));
                self.parts.extend(known.is_none().then_some(compiled.part));
                variable.called.extend(compiled.called);
                (value_type, rest) = (compiled.value_type, &further[compiled.further_steps..]);
            } else if step.classes.is_some() {
                return Err(step.name.unknown("template", parts::names(&self.scope, model)));
            } else if is_first {
                return Err(self.no_such_value(&step.name));
            } else {
                let (fields, found) = self.attribute(entities, &step.name)?;
                variable.steps.push(Step::Attribute(fields, found.clone()));
                variable.called.push(step.name.text.replace('_', " "));
                (value_type, rest) = (found, further);
            }
        }
        Ok((variable, value_type))
    }

    /// Also returns its type, what it is called, and the steps that follow it.
    fn source<'p>(&self, path: &'p Path) -> (Source, ValueType, Option<String>, &'p [written::Step]) {
        let (scope, plan) = (&self.scope, self.plan);
        if let Some((parameter, steps)) = scope.definition(plan).leading_parameter(&path.steps) {
            let value_type = scope.type_of(plan, parameter);
            let source = Source::Own(ValueSource::Parameter(parameter, value_type.clone()));
            return (source, value_type, Some(scope.called(plan, parameter)), &path.steps[steps..]);
        }
        match path.steps.as_slice() {
            [written::Step { name, classes: None }, rest @ ..] if name.text == TIME_STAMP => {
                (Source::TimeStamp, ValueType::Date, Some("file's time stamp".to_owned()), rest)
            }
            [written::Step { name, classes: None }]
                if name.text == OWN_DATE && scope.are_dates(&plan.root().entities) =>
            {
                (Source::Own(ValueSource::Date), ValueType::Date, Some(OWN_DATE.to_owned()), &[])
            }
            steps => (Source::Record, ValueType::Instance(plan.root().entities.clone()), None, steps),
        }
    }

    fn no_such_value(&self, name: &Word) -> TextError {
        let definition = self.scope.definition(self.plan);
        let known = definition.parameter_names().chain(parts::names(&self.scope, definition.model)).chain([TIME_STAMP]);
        let error = name.unknown(&format!("parameter or part of {} named", definition.name.text), known);
        let rdl = self.scope.context.rdl;
        let help = match name.text.split_once('-') {
            _ if name.text == "end" => "on a template, the end date is `end_date`".to_owned(),
            Some((left, right)) if error.help.is_none() => format!("to subtract, write spaces: `{left} - {right}`"),
            _ if rdl.classes().any(|class| rdl.name(class) == name.text) => {
                format!("a class follows `within`, or stands in the parentheses of a part: `has class({})`", name.text)
            }
            _ if error.help.is_some() => return error,
            _ => format!("`plcs explain {}` lists its parameters; a text stands in apostrophes", definition.name.text),
        };
        error.help(help)
    }

    fn attribute(&self, entities: &[EntityId], name: &Word) -> Result<(Vec<Field>, ValueType), TextError> {
        let schema = self.scope.context.schema;
        let field = |entity: &EntityId| Some(Field { entity: *entity, attr: schema.attribute(*entity, &name.text)? });
        let fields: Vec<Field> = entities.iter().filter_map(field).collect();
        let slot = |field: &Field| schema.layout(field.entity).slots.into_iter().find(|slot| slot.attr == field.attr);
        let Some(slot) = fields.first().and_then(slot) else { return Err(self.no_such_attribute(entities, name)) };
        let value_type = match schema.shape(&slot).base {
            Base::Instance => self.scope.type_of_instance(&schema.target_entities(&slot)),
            Base::String | Base::Other => ValueType::Text,
            Base::Integer | Base::Real | Base::Typed(_) => ValueType::Number,
            Base::Boolean => ValueType::Choice(Type::Boolean),
            Base::Enumeration(values) => ValueType::one_of(values),
        };
        Ok((fields, value_type))
    }

    fn no_such_attribute(&self, entities: &[EntityId], name: &Word) -> TextError {
        let schema = self.scope.context.schema;
        let slots = entities.iter().flat_map(|entity| schema.layout(*entity).slots);
        let model = self.scope.definition(self.plan).model;
        let known = slots.map(|slot| schema.attribute_name(slot.attr)).chain(parts::names(&self.scope, model));
        let Some(first) = entities.first().map(|entity| schema.entity_name(*entity)) else {
            let help = "the value may be of any entity, so only its parts can be read, as with `id`";
            return name.unknown("part", known).or_help(|| help.to_owned());
        };
        let owners = one_of(entities.iter().take(3).map(|entity| schema.entity_name(*entity)));
        let error = name.unknown(&format!("attribute or part of {owners} named"), known);
        error.or_help(|| format!("`plcs explain {first}` lists them"))
    }
}
