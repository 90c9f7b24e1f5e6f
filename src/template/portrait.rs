//! A template in words, for `plcs explain` and the reference page.

use super::Rules;
use super::definition::{Definition, Model, Parameter, Role, Type};
use super::plan::{Check, Limit, Mark, Node, ParameterId, Plan, Presence};
use super::{argument, example};
use crate::finding::{one_of, with_article};

pub struct Portrait<'a> {
    pub definition: &'a Definition,
    pub parameters: Vec<ParameterPortrait<'a>>,
    /// Sentences, each under its heading.
    pub sections: Vec<(&'static str, Vec<String>)>,
    /// The instances as an indented tree.
    pub shape: Vec<String>,
    pub example: Vec<String>,
}

pub struct ParameterPortrait<'a> {
    pub name: &'a str,
    pub kind: String,
    /// `mandatory`, `optional`, or the default.
    pub presence: String,
    pub about: String,
}

impl<'a> Portrait<'a> {
    pub fn of(plan: &'a Plan, rules: &'a Rules<'a>) -> Self {
        let definition = rules.definition(plan);
        let parameter = |(index, parameter): (ParameterId, &'a Parameter)| {
            let traits = &plan.parameters[index];
            let presence = match (&traits.default, &parameter.default_from) {
                (_, Some(other)) => format!("default as {}", other.text),
                (Some(default), _) => format!("default {}", argument::shown(&parameter.kind, default)),
                (None, None) => if parameter.is_optional { "optional" } else { "mandatory" }.to_owned(),
            };
            let inferred = parameter.is_inferred.then(|| "Inferred.".to_owned());
            let about = traits.about.iter().cloned().chain(inferred).collect::<Vec<_>>().join(" ");
            ParameterPortrait {
                name: &parameter.name.text,
                kind: kind(parameter, &traits.limits, rules),
                presence,
                about,
            }
        };
        let names = |parameters: &[ParameterId]| {
            parameters.iter().map(|it| definition.parameters[*it].name.text.as_str()).collect::<Vec<_>>().join(", ")
        };
        let repeat =
            if definition.role == Role::Record { "template/duplicate-key" } else { "template/redundant-instance" };
        let keys =
            plan.keys.iter().map(|key| format!("{}: {}. A repeat is {repeat}.", key.name, names(&key.parameters)));
        let offers = plan
            .references
            .iter()
            .map(|(name, node)| format!("{name}, {}", with_article(&plan.nodes[*node].entity_name)));
        let sections = [
            ("Recognised", recognition(plan, definition, rules)),
            ("Key", keys.collect()),
            ("Checks", plan.checks.iter().map(|check| describe_check(check, &names, rules)).collect()),
            ("Offers", offers.collect()),
            ("Inferred", definition.inferred.clone()),
        ];
        let is_called_directly =
            definition.model == Model::Ap239 && !(definition.is_shared && definition.role == Role::Base);
        let mut shape = Vec::new();
        draw(plan, plan.root(), definition, String::new(), 0, &mut shape);
        Self {
            definition,
            parameters: definition.parameters.iter().enumerate().map(parameter).collect(),
            sections: sections.into_iter().filter(|(_, lines)| !lines.is_empty()).collect(),
            shape,
            example: if is_called_directly { example::calls(plan, rules) } else { Vec::new() },
        }
    }
}

fn kind(parameter: &Parameter, limits: &[Limit], rules: &Rules<'_>) -> String {
    let kind = match &parameter.kind {
        Type::Text if parameter.is_known => "text, not '/NULL'".to_owned(),
        Type::Text => "text".to_owned(),
        Type::Integer => "integer".to_owned(),
        Type::Real | Type::Number(_) => "number".to_owned(),
        Type::Boolean => "true or false".to_owned(),
        Type::DateTime => "YYYY-MM-DDThh:mm:ssZ".to_owned(),
        Type::Enumeration(values) => one_of(values.iter().map(|value| &value.text)),
        Type::Class(_) if parameter.is_free => "free text, stored as a class".to_owned(),
        Type::Class(_) if limits.is_empty() => "any class".to_owned(),
        Type::Class(_) => format!("class within {}", Limit::describe(limits, rules.context.rdl)),
        Type::Library => "library".to_owned(),
        Type::Entity(names) if names.is_empty() => "any instance".to_owned(),
        Type::Entity(names) => one_of(names.iter().chain(&parameter.conflicting).map(|name| &name.text)),
    };
    let count = if parameter.is_many {
        ", one or more"
    } else if parameter.is_single {
        ", at most one"
    } else {
        ""
    };
    kind + count
}

fn recognition(plan: &Plan, definition: &Definition, rules: &Rules<'_>) -> Vec<String> {
    let mark = |mark: &Mark| match mark {
        Mark::Bound(parameter) => format!("it has {}", definition.parameters[*parameter].name.text),
        Mark::Class { limits, .. } => {
            format!("its path has a class within {}", Limit::describe(limits, rules.context.rdl))
        }
    };
    let marks: Vec<String> = plan.marks.iter().map(mark).collect();
    let condition = if marks.is_empty() { String::new() } else { format!(", if {}", marks.join(" and ")) };
    let finer =
        rules.definitions().filter(|(_, other)| other.shadows.iter().any(|name| name.text == definition.name.text));
    let finer: Vec<&str> = finer.map(|(_, other)| other.name.text.as_str()).collect();
    let exception = if finer.is_empty() { String::new() } else { format!(", unless it is {}", one_of(finer)) };
    vec![match definition.role {
        Role::Base if marks.is_empty() => "Only as a part of other templates.".to_owned(),
        Role::Base => format!("Its classes are checked in every {}{condition}.", plan.root().entity_name),
        Role::Supporting | Role::Record => format!("In every {}{condition}{exception}.", plan.root().entity_name),
    }]
}

fn describe_check(check: &Check, names: &impl Fn(&[ParameterId]) -> String, rules: &Rules<'_>) -> String {
    match check {
        Check::Period { .. } => {
            "No two starts differ, no two ends differ, and the end is not before the start.".to_owned()
        }
        Check::NeverDecreases { value, at, per } => {
            format!(
                "For the same {}: {} is never lower than at an earlier {}.",
                names(per),
                names(&[*value]),
                names(&[*at])
            )
        }
        Check::Discouraged { by, help } => {
            format!("{} is discouraged: {help}.", rules.context.schema.entity_name(by.entity))
        }
        Check::TimeZone { sense, hours, .. } => {
            format!(
                "A call with no {} is taken as UTC, with a warning; ahead and behind need {}.",
                names(&[*sense]),
                names(&[*hours])
            )
        }
    }
}

/// A class is shown on the line of what points at it.
fn draw(plan: &Plan, node: &Node, definition: &Definition, link: String, depth: usize, lines: &mut Vec<String>) {
    let parameter = |index: ParameterId| format!("@{}", definition.parameters[index].name.text);
    let class_of = |node: &Node| {
        node.class
            .as_ref()
            .map(|rule| rule.name.parameter.map(parameter).or(rule.name.fixed.clone()).unwrap_or_default())
    };
    let children = || {
        node.edges
            .iter()
            .flat_map(|edge| edge.branches.iter().enumerate().map(move |(way, branch)| (edge, way, branch)))
    };
    let classes =
        children().filter_map(|(_, _, branch)| class_of(&plan.nodes[branch.child])).map(|class| format!("as {class}"));
    let values: Vec<String> = node.reads.iter().map(|read| parameter(read.parameter)).chain(classes).collect();
    let name = node.given.as_ref().map_or_else(|| node.entity_name.clone(), |given| parameter(given.parameter));
    lines.push(format!("{}{link}{name} {}", "  ".repeat(depth), values.join(", ")).trim_end().to_owned());
    for (edge, way, branch) in children().filter(|(_, _, branch)| plan.nodes[branch.child].class.is_none()) {
        let manner = if way > 0 {
            "or "
        } else if edge.presence == Presence::Required {
            ""
        } else {
            "optional "
        };
        let link = if branch.is_backward {
            format!("{manner}← {} of ", branch.attr_name)
        } else {
            format!("{manner}{} → ", branch.attr_name)
        };
        draw(plan, &plan.nodes[branch.child], definition, link, depth + 1, lines);
    }
}
