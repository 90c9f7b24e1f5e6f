//! Words the findings of rules: a built-in rule by its plain message, and any other by its text and what it read.

use super::task::{NO_INSTANCE, Task};
use crate::base::limits;
use crate::base::text::Span;
use crate::check::structure::wording::count_of;
use crate::finding::{Code, Finding, quoted};
use crate::step::dataset::{Dataset, Id};
use crate::step::evaluate::{Datum, Halt, Val, ValueRead, World};
use crate::step::schema::model::{Rule, RuleId};
use crate::step::schema::{EntityId, on_one_line};

const LONGEST_QUOTE: usize = 320;
const READINGS_SHOWN: usize = 6;
const MEMBERS_SHOWN: usize = 4;

pub fn shown(dataset: &Dataset<'_>, value: &Val<'_>) -> String {
    fn at_depth(dataset: &Dataset<'_>, value: &Val<'_>, depth: usize) -> String {
        match &value.datum {
            Datum::Indeterminate => "unset".to_owned(),
            Datum::Logical(logical) => format!("{logical:?}").to_ascii_uppercase(),
            Datum::Integer(number) => number.to_string(),
            Datum::Real(number) => format!("{number:?}"),
            Datum::Enumeration(item) => (*item).to_owned(),
            Datum::Instance(id)
                if depth > 0
                    && let Some(name) = dataset.name(*id) =>
            {
                name
            }
            Datum::Instance(id) => dataset.describe(*id),
            Datum::String(text) | Datum::Name(text) => quoted(text),
            Datum::Binary(bits) => count_of(bits.len(), "bit"),
            Datum::Built(built) => format!("a computed {}", built.entity_name()),
            Datum::Aggregate(members) if depth > 1 => format!("[{}]", count_of(members.len(), "member")),
            Datum::Aggregate(members) => {
                let first = members.iter().take(MEMBERS_SHOWN).map(|member| at_depth(dataset, member, depth + 1));
                let rest = (members.len() > MEMBERS_SHOWN).then(|| format!("{} more", members.len() - MEMBERS_SHOWN));
                format!("[{}]", first.chain(rest).collect::<Vec<_>>().join(", "))
            }
        }
    }
    at_depth(dataset, value, 0)
}

/// `load = 570.0, weight of #1 = 190.0`: first what the rule itself read, and then what its functions did.
pub fn readings(world: &World<'_>, subject: Id, mut readings: Vec<ValueRead<'_>>) -> Option<String> {
    readings.sort_by_key(|reading| reading.depth);
    let mut lines: Vec<String> = Vec::new();
    for reading in readings {
        let owner = reading.owner.filter(|owner| *owner != subject).and_then(|owner| world.dataset.name(owner));
        let owner = owner.map(|name| format!(" of {name}")).unwrap_or_default();
        let line = format!("{}{owner} = {}", reading.name, shown(world.dataset, &reading.value));
        if !lines.contains(&line) {
            lines.push(line);
        }
        if lines.len() == READINGS_SHOWN {
            break;
        }
    }
    (!lines.is_empty()).then(|| lines.join(", "))
}

pub fn with_readings(help: String, readings: Option<String>) -> String {
    readings.into_iter().fold(help, |help, readings| format!("{help} (here {readings})"))
}

fn quote(rule: &Rule) -> String {
    let line = on_one_line(&rule.text);
    line.char_indices().nth(LONGEST_QUOTE).map_or_else(|| line.clone(), |(cut, _)| format!("{}…", &line[..cut]))
}

pub fn broken(rule: &Rule, subject: &str, span: Span, readings: Option<String>) -> Finding {
    let (statement, help) = match &rule.wording {
        Some(wording) => (wording.message.clone(), with_readings(wording.help.clone(), readings)),
        None => (quote(rule), with_readings("change the data so that this holds".to_owned(), readings)),
    };
    let message = format!("{subject} breaks the rule {}: {statement}", rule.name);
    Finding::new(Code::Constraint, span, message).help(help).rule(&rule.name).aspect(&rule.name)
}

pub fn broken_by(world: &World<'_>, rule: RuleId, id: Id, readings: Option<String>) -> Finding {
    broken(&world.schema[rule], &world.dataset.describe(id), world.dataset.head(id), readings).on(id)
}

/// Of a global rule that blames no instance. It is placed at the last that it concerns, which made one too many.
pub fn broken_by_all(
    world: &World<'_>,
    rule: RuleId,
    concerned: &[Id],
    counts: impl Iterator<Item = (EntityId, usize)>,
    readings: Option<String>,
) -> Finding {
    let World { schema, dataset, .. } = world;
    let counts =
        counts.map(|(entity, count)| format!("{} of {}", count_of(count, "instance"), schema.entity_name(entity)));
    let readings = counts.chain(readings).collect::<Vec<_>>().join(", ");
    let in_order = || concerned.iter().map(|id| (dataset.start(*id), *id));
    let last = in_order().max().map_or(NO_INSTANCE, |(_, id)| id);
    let finding = placed(broken(&schema[rule], "the data set", Span::default(), Some(readings)), dataset, last);
    let first = in_order().min().filter(|(_, first)| *first != last);
    first.into_iter().fold(finding, |finding, (_, first)| finding.related(dataset.head(first), "the first of them"))
}

fn placed(finding: Finding, dataset: &Dataset<'_>, id: Id) -> Finding {
    if id == NO_INSTANCE { finding } else { Finding { span: dataset.head(id), ..finding.on(id) } }
}

/// `others` is the number of further failures, unless the task was given up.
pub fn not_checked(world: &World<'_>, task: Task, id: Id, halt: Halt, others: Option<usize>) -> Finding {
    let World { schema, dataset, .. } = world;
    let (name, what) = match task {
        Task::Rule(rule) => (schema[rule].name.clone(), "rule"),
        Task::Attribute(attr) => {
            (format!("{}.{}", schema.entity_name(schema[attr].owner), schema[attr].name), "declaration of")
        }
    };
    let rule = if let Task::Rule(rule) = task { Some(&schema[rule]) } else { None };
    let written = rule.filter(|rule| !rule.text.is_empty());
    let (cause, advice) = match halt {
        Halt::Failed(cause) => {
            ((*cause).to_owned(), "look for a value that the schema does not expect, or for a fault in the schema")
        }
        Halt::Undeclared(index) => (schema.program().undeclared[index].message.clone(), "correct the schema"),
        Halt::TooDeep => (
            format!("it runs past the limit of {} nested calls, or builds too deep a value", limits::RULE_DEPTH),
            "look for instances that refer to one another in a ring, or for a fault in the schema",
        ),
        Halt::OutOfSteps | Halt::Doubtful => (
            "it runs past the step limit".to_owned(),
            "the rule has a loop that does not end, or takes too long on so many instances: try a smaller file",
        ),
    };
    let subject = if id == NO_INSTANCE { "the data set".to_owned() } else { dataset.describe(id) };
    let extent = match others {
        Some(0) => String::new(),
        Some(others) => format!(", nor for {others} more"),
        None => ", and was given up for later records".to_owned(),
    };
    let message = match (rule, written) {
        (Some(_), None) => format!("the check could not be finished for {subject}{extent}: {cause}"),
        _ => format!("the {what} {name} could not be evaluated for {subject}{extent}: {cause}"),
    };
    let way_out = rule.map(|_| format!(", or go without it by --allow {}:{name}", Code::NotChecked));
    let quote = written.map(|rule| format!("; the rule is {}", quote(rule)));
    let help = format!("{advice}{}{}", way_out.unwrap_or_default(), quote.unwrap_or_default());
    let finding = Finding::new(Code::NotChecked, Span::default(), message).help(help).aspect(name);
    placed(rule.into_iter().fold(finding, |finding, rule| finding.rule(&rule.name)), dataset, id)
}
