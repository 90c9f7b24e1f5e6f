//! Compiles what a template asks beyond its path: its marks, defaults, keys and named checks.

use super::{Context, Limit, NodeId, ParameterId, Parameters, Plan, Route};
use crate::rdl::STD;
use crate::template::conventions::Field;
use crate::template::definition::{self, Call, Definition, Flaw, Operand, Type, Word};

#[derive(Debug, Clone)]
pub enum Mark {
    Bound(ParameterId),
    Class { node: NodeId, limits: Vec<Limit> },
}

#[derive(Debug, Clone)]
pub struct Key {
    pub name: String,
    /// The same for every template that inherits the key, so that their records are compared with each other.
    pub family: (usize, u32),
    /// The identifier first.
    pub parameters: Vec<ParameterId>,
    /// Those without which a record has no key.
    pub mandatory: Parameters,
    pub route: Route,
}

/// The date of the part that binds a parameter, if that is within the limit.
#[derive(Debug, Clone)]
pub struct Dated {
    pub parameter: ParameterId,
    pub limit: Option<Limit>,
}

#[derive(Debug, Clone)]
pub enum Check {
    /// One start, one end, and the end not before the start.
    Period { start: Dated, end: Dated },
    /// Among records that agree in `per`, the value is never lower than at an earlier date.
    NeverDecreases { value: ParameterId, at: ParameterId, per: Vec<ParameterId> },
    /// Nothing refers to the record through this field.
    Discouraged { by: Field, help: String },
    /// A call gives its time zone whole, or draws a warning for giving none.
    TimeZone { sense: ParameterId, hours: ParameterId, minutes: Option<ParameterId> },
}

/// Each check's name and arguments.
const CHECKS: [(&str, &[&str]); 4] = [
    ("period", &["start", "start_class", "end", "end_class"]),
    ("never_decreases", &["value", "at", "per"]),
    ("discouraged", &["by", "help"]),
    ("time_zone", &["sense", "hours", "minutes"]),
];

pub fn attach(plan: &mut Plan, definition: &Definition, context: Context<'_>) -> Result<(), Flaw> {
    plan.named_by = definition.named_by.as_ref().map(|name| definition.known_parameter(name)).transpose()?;
    plan.shadows = definition.shadows.iter().filter_map(|name| context.catalog.find(&name.text)).collect();
    plan.has_exceptions =
        definition.parameters.iter().any(|parameter| parameter.is_free || !parameter.conflicting.is_empty());
    for mark in &definition.marks {
        let mark = compile_mark(mark, plan, definition, context)?;
        plan.marks.push(mark);
    }
    put_marked_edges_first(plan);
    for key in &definition.keys {
        let parameters: Vec<_> =
            key.parameters.iter().map(|name| definition.known_parameter(name)).collect::<Result<_, _>>()?;
        let is_mandatory =
            |index: &ParameterId| Some(index) == parameters.first() || !definition.parameters[*index].is_optional;
        let (family, mandatory) =
            ((key.name.file, key.name.span.start), parameters.iter().copied().filter(is_mandatory).collect());
        let route = Route::new(plan, &parameters);
        plan.keys.push(Key { name: key.name.text.clone(), family, parameters, mandatory, route });
    }
    for call in &definition.checks {
        let check = Arguments { call, definition, context }.compile(&mut plan.lack)?;
        plan.checks.extend(check);
    }
    (0..definition.parameters.len()).try_for_each(|index| fit_default(plan, index, definition, context))
}

/// The parameters whose values a check of a faultless record reads. A record with no name is known by them all.
pub fn parameters_read(plan: &Plan) -> Parameters {
    let of_check = |check: &Check| match check {
        Check::Period { start, end } => vec![start.parameter, end.parameter],
        Check::NeverDecreases { value, at, per } => [&[*value, *at], per.as_slice()].concat(),
        Check::Discouraged { .. } | Check::TimeZone { .. } => Vec::new(),
    };
    let marks =
        plan.marks.iter().filter_map(|mark| if let Mark::Bound(parameter) = mark { Some(*parameter) } else { None });
    let names = plan.named_by.map_or(0..plan.parameters.len(), |name| name..name + 1);
    let keys = plan.keys.iter().flat_map(|key| key.parameters.iter().copied());
    plan.checks.iter().flat_map(of_check).chain(marks).chain(names).chain(keys).collect()
}

fn compile_mark(
    mark: &definition::Mark,
    plan: &mut Plan,
    definition: &Definition,
    context: Context<'_>,
) -> Result<Mark, Flaw> {
    let parameter = definition.parameter(&mark.name.text);
    let mut rules = plan.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node.class.as_ref()?)));
    let is_fixed = |fixed: &Option<String>| parameter.is_none() && fixed.as_ref() == Some(&mark.name.text);
    match rules
        .find(|(_, rule)| rule.name.parameter == parameter && (parameter.is_some() || is_fixed(&rule.name.fixed)))
    {
        Some((node, rule)) if mark.limits.is_empty() => Ok(Mark::Class { node, limits: rule.limits.clone() }),
        Some((node, _)) => {
            let limits = mark.limits.iter().map(|words| Limit::of(words, None, context.rdl, &mut plan.lack));
            Ok(Mark::Class { node, limits: limits.collect() })
        }
        None => match parameter {
            Some(parameter) => Ok(Mark::Bound(parameter)),
            // The schema has no place for the class, so nothing can bear the mark.
            None if plan.lack.is_some() => Ok(Mark::Class { node: NodeId::MAX, limits: Vec::new() }),
            None => Err(mark.name.unknown("parameter or fixed class", definition.parameter_names())),
        },
    }
}

/// So that matching can give up before it has done the rest.
fn put_marked_edges_first(plan: &mut Plan) {
    let leads_to = |start: NodeId, wanted: NodeId| {
        let mut open = vec![start];
        std::iter::from_fn(|| {
            let node = open.pop()?;
            open.extend(plan.nodes[node].edges.iter().flat_map(|edge| &edge.branches).map(|branch| branch.child));
            Some(node)
        })
        .any(|node| node == wanted)
    };
    let (marked, others): (Vec<_>, Vec<_>) = plan.root().edges.iter().cloned().partition(|edge| {
        plan.marks.iter().any(|mark| match mark {
            Mark::Bound(parameter) => edge.binds.contains(*parameter),
            Mark::Class { node, .. } => edge.branches.iter().any(|branch| leads_to(branch.child, *node)),
        })
    });
    plan.marked_edges = marked.len();
    plan.nodes[plan.root].edges = [marked, others].concat();
}

/// A default that a restriction to one class has ruled out becomes that class.
fn fit_default(plan: &mut Plan, index: ParameterId, definition: &Definition, context: Context<'_>) -> Result<(), Flaw> {
    let (rdl, traits, parameter) = (context.rdl, &plan.parameters[index], &definition.parameters[index]);
    let (Type::Class(_), Some(default), None) = (&parameter.kind, &parameter.default, &plan.lack) else {
        return Ok(());
    };
    let library = traits.library.clone().unwrap_or_default();
    let urn = library.parameter.and_then(|library| plan.parameters[library].default.clone()).or(library.fixed);
    let own = Limit::of(std::slice::from_ref(default), Some(urn.as_deref().unwrap_or(STD)), rdl, &mut plan.lack);
    if own.classes.iter().all(|class| traits.limits.iter().all(|limit| limit.admits(*class, rdl))) {
        return Ok(());
    }
    match (Limit::narrowest(&traits.limits, rdl).as_slice(), parameter.limits.last().and_then(|words| words.first())) {
        ([Limit { classes, .. }], _) if classes.len() == 1 => {
            let class = classes[0];
            plan.parameters[index].default = Some(rdl.name(class).to_owned());
            if let Some(library) = library.parameter {
                plan.parameters[library].default = Some(rdl.urn(rdl.home(class)).to_owned());
            }
            Ok(())
        }
        (_, restriction) => {
            let (name, allowed) = (&parameter.name.text, Limit::describe(&traits.limits, rdl));
            let flaw = restriction
                .unwrap_or(default)
                .flaw(format!("the default of {name}, {}, is not {allowed}", default.text));
            Err(flaw.help(format!("a restriction can only narrow; give another default with `default {name} '…'`")))
        }
    }
}

struct Arguments<'a> {
    call: &'a Call,
    definition: &'a Definition,
    context: Context<'a>,
}

impl<'a> Arguments<'a> {
    /// A time zone has been taken up with the path. A check on an entity that the schema lacks has nothing to do.
    fn compile(&self, lack: &mut Option<Flaw>) -> Result<Option<Check>, Flaw> {
        let name = &self.call.name;
        let (_, known) = CHECKS
            .iter()
            .find(|(known, _)| *known == name.text)
            .ok_or_else(|| name.unknown("check", CHECKS.map(|check| check.0)))?;
        if let Some((unknown, _)) =
            self.call.arguments.iter().find(|(argument, _)| !known.contains(&argument.text.as_str()))
        {
            return Err(unknown.unknown("argument", known.iter().copied()));
        }
        Ok(match name.text.as_str() {
            "period" => Some(Check::Period { start: self.dated("start", lack)?, end: self.dated("end", lack)? }),
            "never_decreases" => {
                let (value, at) = (self.parameter("value")?, self.parameter("at")?);
                Some(Check::NeverDecreases { value, at, per: self.parameters("per")? })
            }
            "discouraged" => {
                let (word, help) = (self.text("by")?, self.text("help")?.text.clone());
                let by = Field::find(self.context.schema, &word.text);
                if by.is_none() {
                    lack.get_or_insert_with(|| word.flaw("the schema has no such `Entity.attribute`"));
                }
                by.map(|by| Check::Discouraged { by, help })
            }
            _ => self.parameter("sense").and(self.parameter("hours")).and(self.parameters("minutes")).map(|_| None)?,
        })
    }

    fn named(&self, name: &'a str) -> impl Iterator<Item = &'a Operand> + use<'a> {
        self.call.arguments.iter().filter(move |(argument, _)| argument.text == name).map(|(_, operand)| operand)
    }

    fn absent(&self, name: &str) -> Flaw {
        self.call.name.flaw(format!("the check needs the argument {name}"))
    }

    fn parameters(&self, name: &'a str) -> Result<Vec<ParameterId>, Flaw> {
        let parameter = |operand: &Operand| match operand {
            Operand::Parameter(word) => self.definition.known_parameter(word),
            other => Err(other.word().flaw(format!("{name} takes a parameter, written with @"))),
        };
        self.named(name).map(parameter).collect()
    }

    fn parameter(&self, name: &'a str) -> Result<ParameterId, Flaw> {
        self.parameters(name)?.first().copied().ok_or_else(|| self.absent(name))
    }

    fn text(&self, name: &'a str) -> Result<&'a Word, Flaw> {
        match self.named(name).next() {
            Some(Operand::Fixed(word, _)) => Ok(word),
            Some(other) => Err(other.word().flaw(format!("{name} takes a text in apostrophes"))),
            None => Err(self.absent(name)),
        }
    }

    fn dated(&self, name: &'a str, lack: &mut Option<Flaw>) -> Result<Dated, Flaw> {
        let class_argument = if name == "start" { "start_class" } else { "end_class" };
        let class = self.named(class_argument).next().map(|_| self.text(class_argument)).transpose()?;
        let parameter = self.parameter(name)?;
        if let Some(class) = class.filter(|_| !matches!(self.definition.parameters[parameter].kind, Type::Class(_))) {
            return Err(class.flaw(format!("with {class_argument}, {name} must be a class parameter")));
        }
        Ok(Dated {
            parameter,
            limit: class.map(|class| Limit::of(std::slice::from_ref(class), None, self.context.rdl, lack)),
        })
    }
}
