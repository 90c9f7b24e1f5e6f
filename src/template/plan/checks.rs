//! Compiles the `check` clauses: what a template asks that its path cannot say.

use super::compiled::{Check, PeriodBound, Plan};
use super::context::PlanContext;
use super::conventions::Field;
use super::restriction::Restrictions;
use crate::template::definition::{Call, Definition, Operand, Type, Word};
use crate::template::ids::ParameterId;
use crate::text::TextError;

/// Each check's name and arguments.
const CHECKS: [(&str, &[&str]); 4] = [
    ("period", &["start", "start_class", "end", "end_class"]),
    ("never_decreases", &["value", "at", "per"]),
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
            "never_decreases" => Some(Check::NeverDecreases {
                value: self.parameter("value")?,
                at: self.parameter("at")?,
                per: self.parameters("per")?,
            }),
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

    /// Where the schema lacks the entity, the check has nothing to do.
    fn discouraged(&self, plan: &mut Plan) -> Result<Option<Check>, TextError> {
        let field = self.text("by")?;
        let help = self.text("help")?.text.clone();
        let by = Field::find(self.context.schema, &field.text);
        if by.is_none() {
            plan.unresolved_name.get_or_insert_with(|| field.error("the schema has no such `Entity.attribute`"));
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
        let parameter = |operand: &Operand| match operand {
            Operand::Parameter(word) => self.definition.known_parameter(word),
            other => Err(other.word().error(format!("{name} takes a parameter, written with @"))),
        };
        self.named(name).map(parameter).collect()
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
