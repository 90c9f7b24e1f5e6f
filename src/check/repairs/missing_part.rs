//! Drafts the instances of a part that a record lacks, by running that piece of its template's path forwards.
//!
//! Where the template gives every value, the draft is a repair. Where a value is the sender's to give, such as a date,
//! an example stands in for it, and the draft is only shown.

use foldhash::HashMap;

use super::additions::{Additions, NewClasses};
use super::class_choice::ClassPlace;
use crate::finding::{Patch, all_of};
use crate::step::dataset::{Id, InstanceRef, NewInstance, NewValue, Scalar};
use crate::template::definition::{TemplateKind, Type, argument};
use crate::template::ids::{NodeId, ParameterId, TemplateId};
use crate::template::naming::called;
use crate::template::plan::{AttributeWrite, ClassRule, Node, Plan, Presence, ValueForm};
use crate::template::recognize::{Matcher, Mode};

/// What the year, the month, the day and the hour are called together.
const DATE: &str = "date";

/// A part that would refer to an instance of the data.
#[derive(Debug, Clone, Copy)]
pub struct PartToAdd {
    pub template: TemplateId,
    /// The part's first node.
    pub node: NodeId,
    /// The instance that lacks it, and its node.
    pub holder: (Id, NodeId),
}

pub struct Draft {
    pub help: String,
    pub patch: Option<Patch>,
}

impl Draft {
    pub fn of(part: PartToAdd, additions: &mut Additions<'_>) -> Option<Self> {
        // Lines that are only shown bring their own classes, since those of a repair may never be added.
        let first_number = additions.next_number;
        let shown = Drafter::new(additions, Some(NewClasses::default())).part(part)?;
        if shown.own_values.is_empty() && !shown.has_examples {
            let after_shown = std::mem::replace(&mut additions.next_number, first_number);
            if let Some(repair) = Drafter::new(additions, None).part(part) {
                let edits = additions.insertions(&repair.instances);
                return Some(Self { help: repair.help(additions)?, patch: edits.map(Patch::guessed) });
            }
            additions.next_number = additions.next_number.max(after_shown);
        }
        Some(Self { help: shown.help(additions)?, patch: None })
    }
}

#[derive(Default)]
struct Lines {
    instances: Vec<NewInstance>,
    /// What the examples stand for: `date`.
    own_values: Vec<String>,
    /// What the instances of the file are that the lines refer to: `#23 is Date_actual_start`.
    legend: Vec<String>,
    /// One of those is a mere example.
    has_examples: bool,
}

impl Lines {
    fn help(&self, additions: &Additions<'_>) -> Option<String> {
        let own = (!self.own_values.is_empty()).then(|| format!(", with your own {}", all_of(&self.own_values)));
        let legend = (!self.legend.is_empty()).then(|| format!(" ({})", self.legend.join("; ")));
        additions.lines_to_add(&self.instances, &own.into_iter().chain(legend).collect::<String>())
    }
}

struct Drafter<'d, 'a> {
    additions: &'d mut Additions<'a>,
    /// `None` where new classes are shared with other repairs.
    own_classes: Option<NewClasses>,
    lines: Lines,
}

/// One run through a plan, with the instance that each node has so far.
struct Run<'a> {
    plan: &'a Plan,
    instances: HashMap<NodeId, InstanceRef>,
    /// What to call all its examples, where it makes an instance that another plan is given.
    called: Option<&'a str>,
}

impl<'d, 'a> Drafter<'d, 'a> {
    fn new(additions: &'d mut Additions<'a>, own_classes: Option<NewClasses>) -> Self {
        Self { additions, own_classes, lines: Lines::default() }
    }

    fn part(mut self, PartToAdd { template, node, holder }: PartToAdd) -> Option<Lines> {
        let plan = self.additions.context.templates.plan(template).ok().filter(|plan| plan.expand_error.is_none())?;
        let instances = HashMap::from_iter([(holder.1, self.additions.existing(holder.0)?)]);
        self.make(&mut Run { plan, instances, called: None }, node)?;
        Some(self.lines)
    }

    /// Recurses along the plan's tree, and at most once into another plan.
    fn make(&mut self, run: &mut Run<'a>, id: NodeId) -> Option<InstanceRef> {
        let node = &run.plan.nodes[id];
        let schema = self.additions.context.templates.schema;
        let entity = schema.entity_name(*node.entities.first()?).to_owned();
        let position = self.lines.instances.len();
        let mut made = NewInstance { name: self.additions.free_name()?, entity, values: Vec::new() };
        run.instances.insert(id, made.reference());
        for edge in node.pattern.edges.iter().filter(|edge| edge.presence == Presence::Required) {
            let branch = edge.branches.first()?;
            let child =
                if branch.is_backward { self.make(run, branch.child)? } else { self.target(run, branch.child)? };
            run.instances.insert(branch.child, child);
        }
        for write in &node.expansion.writes {
            made.values.push((schema.attribute_name(write.attr).to_owned(), self.value(run, node, write, &made.name)?));
        }
        let reference = made.reference();
        self.lines.instances.insert(position, made);
        Some(reference)
    }

    /// What a new instance refers to: a class, something that the file shares, or a further new instance.
    fn target(&mut self, run: &mut Run<'a>, id: NodeId) -> Option<InstanceRef> {
        let node = &run.plan.nodes[id];
        if let Some(rule) = &node.class {
            return self.class(run, rule);
        }
        let parameter = node.given.as_ref().map(|given| given.parameter).or_else(|| node.pattern.binds.iter().next());
        let called = parameter.map(|parameter| self.called(run, parameter));
        if node.given.is_some()
            && run.called.is_none()
            && let Some(plan) = self.base_template_for(node)
        {
            called.into_iter().for_each(|called| self.note_own_value(called));
            return self.make(&mut Run { plan, instances: HashMap::default(), called }, plan.root);
        }
        let is_shared = node.given.is_some() || !node.pattern.is_own;
        match is_shared.then(|| self.sample(run.plan, id)).flatten() {
            Some(sample) => {
                self.lines.legend.extend(called.map(|called| format!("{} is an example of the {called}", sample.name)));
                self.lines.has_examples |= called.is_some();
                Some(sample)
            }
            None if node.given.is_some() => None,
            None => self.make(run, id),
        }
    }

    /// One that makes such an instance from simple values alone, as a date is made.
    fn base_template_for(&self, node: &Node) -> Option<&'a Plan> {
        let templates = self.additions.context.templates;
        let (template, _) = templates.definitions().find(|(_, definition)| {
            definition.kind == TemplateKind::Base
                && templates.catalog.first_entity(definition) == Some(&node.entity_name)
                && !definition.parameters.iter().any(|parameter| matches!(parameter.kind, Type::Entity(_)))
        })?;
        templates.plan(template).ok()
    }

    /// The first instance of the file that would do for a node.
    fn sample(&mut self, plan: &'a Plan, id: NodeId) -> Option<InstanceRef> {
        let mut matcher = Matcher::new(self.additions.context, Mode::Thorough);
        let mut of_entity =
            |entity| self.additions.samples(entity).iter().copied().find(|it| matcher.would_fit(plan, id, *it));
        let sample = plan.nodes[id].entities.iter().copied().find_map(&mut of_entity)?;
        self.additions.existing(sample)
    }

    fn class(&mut self, run: &Run<'a>, rule: &ClassRule) -> Option<InstanceRef> {
        let rdl = self.additions.context.templates.rdl;
        let class = ClassPlace::of(rule, run.plan, rdl).default.or_else(|| {
            let parameter = rule.name.parameter?;
            let example = run.plan.parameters[parameter].example.as_deref();
            self.note_own_value(self.called(run, parameter));
            let first_allowed = || rule.restrictions.choices(rdl)?.first().copied();
            ClassPlace::new(&rule.restrictions, example, rdl).default.or_else(first_allowed)
        })?;
        let needed = match &mut self.own_classes {
            Some(own) => self.additions.class_among(class, own)?,
            None => self.additions.class(class)?,
        };
        if needed.new.is_empty() {
            self.lines.legend.push(format!("{} is {}", needed.instance.name, rdl.name(class)));
        }
        let new: Vec<_> = needed.new.into_iter().filter(|new| !self.lines.instances.contains(new)).collect();
        self.lines.instances.extend(new);
        Some(needed.instance)
    }

    fn value(&mut self, run: &Run<'a>, node: &Node, write: &AttributeWrite, holder: &str) -> Option<NewValue> {
        let simple = |scalar, text| NewValue::Simple(scalar, text);
        let members: Vec<NewValue> = match (&write.form, self.text(run, write, holder)) {
            (ValueForm::Derived, _) => return Some(NewValue::Derived),
            (ValueForm::Links, _) => {
                let links = node.expansion.links.iter().filter(|link| link.attr == Some(write.attr));
                links.filter_map(|link| run.instances.get(&link.target).cloned()).map(NewValue::Reference).collect()
            }
            (_, None) => Vec::new(),
            (ValueForm::String, Some(text)) => vec![simple(Scalar::String, text)],
            (ValueForm::Integer, Some(text)) => vec![simple(Scalar::Integer, text)],
            (ValueForm::Real, Some(text)) => vec![simple(Scalar::Real, text)],
            (ValueForm::Enumeration, Some(text)) => vec![simple(Scalar::Enumeration, text)],
            (ValueForm::Typed(name), Some(text)) => vec![NewValue::Typed(name.clone(), text)],
        };
        match members.first() {
            None if write.is_optional => Some(NewValue::Unset),
            _ if write.is_aggregate => Some(NewValue::List(members)),
            first => first.cloned(),
        }
    }

    fn text(&mut self, run: &Run<'a>, write: &AttributeWrite, holder: &str) -> Option<String> {
        let Some(parameter) = write.source.parameter else { return write.source.fixed.clone() };
        let declared = &self.additions.context.templates.definition(run.plan).parameters[parameter];
        let info = &run.plan.parameters[parameter];
        if info.default.is_some() || declared.is_optional {
            return info.default.clone().or_else(|| write.source.fixed.clone());
        }
        let calendar = &self.additions.context.templates.conventions().calendar;
        let is_of_date = [calendar.date, calendar.time].iter().flatten().flatten().any(|it| it.attr == write.attr);
        self.note_own_value(if is_of_date { DATE } else { self.called(run, parameter) });
        let example = info
            .example
            .as_deref()
            .and_then(|example| argument::checked(&declared.kind, example).ok().map(String::from));
        Some(match &declared.kind {
            // The definition's example could be the key of another record.
            Type::Text => {
                let number = holder.trim_start_matches(|next: char| !next.is_ascii_digit());
                format!("YOUR-{}-{number}", self.called(run, parameter).to_ascii_uppercase().replace(' ', "-"))
            }
            _ if example.is_some() => return example,
            Type::DateTime => "2024-03-12T09:00:00Z".to_owned(),
            Type::Boolean => "F".to_owned(),
            Type::Enumeration(values) => values.first()?.text.clone(),
            _ => "1".to_owned(),
        })
    }

    fn called(&self, run: &Run<'a>, parameter: ParameterId) -> &'a str {
        let definition = self.additions.context.templates.definition(run.plan);
        run.called.unwrap_or_else(|| called(run.plan, definition, parameter))
    }

    /// A `date` adds nothing to a `start date`.
    fn note_own_value(&mut self, called: &str) {
        if !self.lines.own_values.iter().any(|noted| noted == called || called == DATE && noted.ends_with(DATE)) {
            self.lines.own_values.push(called.to_owned());
        }
    }
}
