//! Compiles the `check` clauses: what a template asks that its path cannot say.

use super::compiled::{Check, PeriodBound, Plan, RuleId, RunningTotal};
use super::context::PlanContext;
use super::conventions::Field;
use super::node::Node;
use super::restriction::Restrictions;
use crate::base::text::TextError;
use crate::step::schema::Schema;
use crate::template::definition::{Call, Definition, Operand, Type, Word};
use crate::template::ids::ParameterId;

/// Each check's name and arguments.
const CHECKS: [(&str, &[&str]); 9] = [
    ("own_period", &["start", "end"]),
    ("start_or_end", &["start", "end"]),
    ("period", &["start", "start_class", "end", "end_class"]),
    ("never_decreases", &["value", "at", "per"]),
    ("one_value", &["of", "per"]),
    ("one_date", &["of"]),
    ("one_class", &["of"]),
    ("discouraged", &["by", "help"]),
    ("time_zone", &["sense", "hours", "minutes"]),
];

pub fn compile(plan: &mut Plan, definition: &Definition, context: PlanContext<'_>) -> Result<(), TextError> {
    for call in &definition.checks {
        let check = CheckCall { call, definition, context }.compile(plan)?;
        plan.checks.extend(check);
    }
    Ok(())
}

struct CheckCall<'a> {
    call: &'a Call,
    definition: &'a Definition,
    context: PlanContext<'a>,
}

impl<'a> CheckCall<'a> {
    fn compile(&self, plan: &mut Plan) -> Result<Option<Check>, TextError> {
        self.require_known_names()?;
        Ok(match self.call.name.text.as_str() {
            "period" => Some(Check::Period {
                start: self.period_bound("start", "start_class", plan)?,
                end: self.period_bound("end", "end_class", plan)?,
            }),
            name @ ("own_period" | "start_or_end") => Some(Check::OwnPeriod {
                start: self.parameter("start")?,
                end: self.parameter("end")?,
                needs_one: name == "start_or_end",
            }),
            "never_decreases" => Some(Check::NeverDecreases(self.running_total(plan)?)),
            "one_value" => Some(Check::OneValue { of: self.parameter("of")?, per: self.parameters("per")? }),
            "one_date" => Some(Check::OneDate { of: self.parameter("of")? }),
            "one_class" => Some(Check::OneClass { of: self.parameter("of")? }),
            "discouraged" => self.discouraged(plan)?,
            // `time_zone` was taken up with the path, as it is inherited by callers. Its arguments are left to check.
            _ => {
                self.parameter("sense")?;
                self.parameter("hours")?;
                self.parameters("minutes")?;
                None
            }
        })
    }

    fn require_known_names(&self) -> Result<(), TextError> {
        let name = &self.call.name;
        let Some((_, known)) = CHECKS.iter().find(|(known, _)| *known == name.text) else {
            return Err(name.unknown("check", CHECKS.map(|(known, _)| known)));
        };
        match self.call.arguments.iter().find(|(argument, _)| !known.contains(&argument.text.as_str())) {
            Some((unknown, _)) => Err(unknown.unknown("argument", known.iter().copied())),
            None => Ok(()),
        }
    }

    /// A `per` is a parameter, or a class that the path fixes.
    fn running_total(&self, plan: &Plan) -> Result<RunningTotal, TextError> {
        let mut total = RunningTotal {
            id: RuleId::of(&self.call.name),
            value: self.parameter("value")?,
            at: self.parameter("at")?,
            per: Vec::new(),
            per_class: Vec::new(),
        };
        for operand in self.named("per") {
            let Operand::Fixed(class, _) = operand else {
                total.per.push(self.as_parameter("per", operand)?);
                continue;
            };
            let has_it =
                |node: &Node| node.class.as_ref().is_some_and(|rule| rule.name.constant() == Some(&class.text));
            match plan.nodes.position(has_it) {
                Some(node) => total.per_class.push(node),
                None if plan.unresolved_name.is_some() => {}
                None => {
                    return Err(class.error("per takes a parameter, written with @, or a class that the path fixes"));
                }
            }
        }
        Ok(total)
    }

    /// Where the schema lacks the entity, the check has nothing to do.
    fn discouraged(&self, plan: &mut Plan) -> Result<Option<Check>, TextError> {
        let field = self.text("by")?;
        let help = self.text("help")?.text.clone();
        let by = Field::find(self.context.schema, &field.text);
        if by.is_none() {
            plan.unresolved_name.get_or_insert_with(|| no_such_field(field, self.context.schema));
        }
        Ok(by.map(|by| Check::Discouraged { by, help }))
    }

    fn period_bound(&self, name: &'a str, class_name: &'a str, plan: &mut Plan) -> Result<PeriodBound, TextError> {
        let class = self.named(class_name).next().map(|_| self.text(class_name)).transpose()?;
        let parameter = self.parameter(name)?;
        let Some(class) = class else { return Ok(PeriodBound { parameter, class: None }) };
        if !matches!(self.definition.parameters[parameter].kind, Type::Class(_)) {
            return Err(class.error(format!("with {class_name}, {name} must be a class parameter")));
        }
        let class = Restrictions::to_class(class, None, self.context.rdl, &mut plan.unresolved_name);
        Ok(PeriodBound { parameter, class: Some(class) })
    }

    fn named(&self, name: &'a str) -> impl Iterator<Item = &'a Operand> + use<'a> {
        self.call.arguments.iter().filter(move |(argument, _)| argument.text == name).map(|(_, operand)| operand)
    }

    fn absent(&self, name: &str) -> TextError {
        self.call.name.error(format!("the check needs the argument {name}"))
    }

    fn parameters(&self, name: &'a str) -> Result<Vec<ParameterId>, TextError> {
        self.named(name).map(|operand| self.as_parameter(name, operand)).collect()
    }

    fn as_parameter(&self, name: &str, operand: &Operand) -> Result<ParameterId, TextError> {
        match operand {
            Operand::Parameter(word) => self.definition.known_parameter(word),
            other => Err(other.word().error(format!("{name} takes a parameter, written with @"))),
        }
    }

    fn parameter(&self, name: &'a str) -> Result<ParameterId, TextError> {
        self.parameters(name)?.first().copied().ok_or_else(|| self.absent(name))
    }

    fn text(&self, name: &'a str) -> Result<&'a Word, TextError> {
        match self.named(name).next() {
            Some(Operand::Fixed(word, _)) => Ok(word),
            Some(other) => Err(other.word().error(format!("{name} takes a text in apostrophes"))),
            None => Err(self.absent(name)),
        }
    }
}

fn no_such_field(field: &Word, schema: &Schema) -> TextError {
    let Some((entity, attribute)) = field.text.split_once('.') else { return field.error("write `Entity.attribute`") };
    let word = |text: &str| Word { text: text.to_owned(), ..field.clone() };
    match schema.entity(entity) {
        None => word(entity).unknown("entity", schema.entity_names()),
        Some(known) => {
            let attributes = schema.layout(known).slots.into_iter().map(|slot| schema.attribute_name(slot.attr));
            word(attribute).unknown_among(&format!("attribute of {entity} named"), &attributes.collect::<Vec<_>>())
        }
    }
}
