//! The steps from a template's written rules to their compiled forms.

use super::compiled::{AssignedPart, Demand, MessagePiece, Reduction, Rule, RuleSet, ValueType, Variable};
use super::compiled::{FieldView, Source};
use super::paths::Variables;
use super::scope::Scope;
use crate::base::text::TextError;
use crate::template::definition::rule::{self as written, Message, Path};
use crate::template::plan::compiled::{Plan, RuleId};

pub fn compile<'a>(plan: &'a Plan, scope: Scope<'a>) -> Result<RuleSet, TextError> {
    let mut set = RuleSet::default();
    for (index, written) in scope.definition(plan).rules.iter().enumerate() {
        match rule(written, index, plan, scope, &mut set.parts) {
            Ok(rule) => set.rules.push(rule),
            Err(error) if scope.context.catalog.is_bundled(written.name.file) => _ = set.left_out.get_or_insert(error),
            Err(error) => return Err(error),
        }
    }
    for variable in set.rules.iter().flat_map(|rule| &rule.variables) {
        if let Source::Field(field, _) = variable.source {
            set.fields = set.fields.union(field.sources());
        }
    }
    Ok(set)
}

fn rule<'a>(
    written: &written::Rule,
    index: usize,
    plan: &'a Plan,
    scope: Scope<'a>,
    parts: &mut Vec<AssignedPart>,
) -> Result<Rule, TextError> {
    let mut variables = Variables { scope, plan, parts, all: Vec::new(), kind: written.kind };
    let premise = written.premise.as_ref().map(|premise| variables.condition(premise)).transpose()?;
    let demand = demand(&written.demand, &mut variables)?;
    let exception = written.exception.as_ref().map(|exception| variables.condition(exception)).transpose()?;
    if matches!(&demand, Demand::Condition(_)) && variables.all.is_empty() {
        let error = written.name.error(format!("the rule {} reads nothing of the record", written.name.text));
        return Err(error.help("a parameter is written without apostrophes"));
    }
    let message = written.message.as_ref().map(|written| message(written, &mut variables)).transpose()?;
    let parameters = variables.all.iter().filter_map(Variable::row_parameter).collect();
    let id = RuleId::of(&written.name);
    Ok(Rule { id, written: index, variables: variables.all, parameters, premise, demand, exception, message })
}

fn demand(written: &written::Demand, variables: &mut Variables<'_, '_>) -> Result<Demand, TextError> {
    match written {
        written::Demand::Condition(condition) => variables.condition(condition).map(Demand::Condition),
        written::Demand::NoOverlap { start, end, per } => {
            let mut date = |path: &Path, reduction| match variables.add(path, Some(reduction))? {
                (variable, ValueType::Date) => Ok(variable),
                (_, other) => Err(path.word.error(format!("`{}` is {}, and not a date", path.word.text, other.name()))),
            };
            let (start, end) = (date(start, Reduction::Min)?, date(end, Reduction::Max)?);
            let per =
                per.iter().map(|path| Ok(variables.add_as(path, FieldView::Thing)?.0)).collect::<Result<_, _>>()?;
            Ok(Demand::NoOverlap { start, end, per })
        }
        written::Demand::NoNearDuplicates(words) if variables.plan.keys.is_empty() => {
            let name = &variables.scope.definition(variables.plan).name.text;
            Err(words.error(format!("{name} has no key to compare")).help("give it one with `key 'Name': p, q`"))
        }
        written::Demand::NoNearDuplicates(_) => Ok(Demand::NoNearDuplicates),
    }
}

fn message(written: &Message, variables: &mut Variables<'_, '_>) -> Result<Vec<MessagePiece>, TextError> {
    let mut piece = |piece: &written::MessagePiece| match piece {
        written::MessagePiece::Text(text) => Ok(MessagePiece::Text(text.clone())),
        written::MessagePiece::Record => Ok(MessagePiece::Record),
        written::MessagePiece::Value(value) => variables.shown(value).map(MessagePiece::Value),
    };
    let pieces = written.pieces.iter().map(&mut piece).collect::<Result<_, _>>();
    pieces.map_err(|error| written.place(error))
}
