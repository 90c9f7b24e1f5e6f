//! A fault in a record's parts, and its wording.

use super::naming::{RecordName, content};
use super::parts::Context;
use crate::check::class_wording;
use crate::dataset::{Data, Id, Value};
use crate::finding::{Code, Finding, one_of, quoted, with_article};
use crate::schema::AttrId;
use crate::template::argument::NULL;
use crate::template::definition::{Definition, Type};
use crate::template::moment::Moment;
use crate::template::plan::{Edge, Expectation, Limit, Node, ParameterId, Parameters, Plan, Read};
use crate::template::trail::At;

#[derive(Clone, Copy)]
pub struct Fault<'t> {
    pub at: At<'t>,
    pub kind: Kind<'t>,
    pub context: Context<'t>,
}

#[derive(Clone, Copy)]
pub enum Kind<'t> {
    NoValue(&'t Read),
    InvalidValue(&'t Read),
    NoPart(&'t Edge),
    /// The class that the edge leads to is `'/NULL'`.
    NullClass(&'t Edge),
    WrongClass(At<'t>),
    /// With the first, which stands.
    TooMany(ParameterId, At<'t>),
}

/// Equal for one fault, whichever record and template met it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct FaultKey(pub Code, pub Id, pub Option<AttrId>, pub Option<String>);

/// The sound reference that stands where an edge wants another entity.
fn stray<'t>(at: At<'t>, edge: &Edge) -> Option<(Value<'t>, Id)> {
    let attr = edge.branches.iter().find(|branch| !branch.is_backward)?.attr?;
    at.trail.scene.dataset.get(at.instance(), attr)?.members().find_map(|value| Some((value, value.reference()?)))
}

/// What a parameter is called in a message.
pub fn called<'a>(plan: &'a Plan, definition: &'a Definition, parameter: ParameterId) -> &'a str {
    plan.parameters[parameter].called.as_deref().unwrap_or(&definition.parameters[parameter].name.text)
}

impl<'t> Fault<'t> {
    fn definition(&self) -> &'t Definition {
        self.at.trail.scene.rules.definition(self.at.trail.plan)
    }

    fn called(&self, parameter: Option<ParameterId>) -> &'t str {
        parameter.map_or("part", |parameter| called(self.at.trail.plan, self.definition(), parameter))
    }

    pub fn key(&self) -> FaultKey {
        let (instance, attr_of) = (self.at.instance(), |edge: &Edge| edge.branches.first()?.attr);
        match self.kind {
            Kind::NoValue(read) => FaultKey(Code::MissingParameter, instance, Some(read.attr), None),
            Kind::InvalidValue(read) => FaultKey(Code::InvalidValue, instance, Some(read.attr), None),
            Kind::NoPart(edge) | Kind::NullClass(edge) => {
                // One record may lack two parts of one shape. A shared instance has one fault, under any name.
                let is_root = instance == self.at.trail.root().instance() && !self.definition().is_shared;
                let name =
                    self.parameter().filter(|_| is_root).map(|it| self.definition().parameters[it].name.text.clone());
                FaultKey(Code::MissingParameter, instance, attr_of(edge), name)
            }
            Kind::WrongClass(_) => FaultKey(Code::NotASubclass, instance, None, None),
            Kind::TooMany(..) => FaultKey(Code::InvalidValue, instance, None, None),
        }
    }

    /// Of a group of parameters, the one that stands for all: the first that a call must give.
    fn leader(&self, group: Parameters) -> Option<ParameterId> {
        let parameters = &self.definition().parameters;
        let named = group.iter().filter(|index| !matches!(parameters[*index].kind, Type::Library));
        named.clone().find(|index| parameters[*index].is_mandatory()).or_else(|| { named }.next())
    }

    fn of_part(&self) -> Option<ParameterId> {
        self.context.part.and_then(|part| self.leader(part.binds)).or_else(|| self.leader(self.at.node().binds))
    }

    pub fn parameter(&self) -> Option<ParameterId> {
        match self.kind {
            Kind::NoValue(read) | Kind::InvalidValue(read) => Some(read.parameter),
            Kind::TooMany(parameter, _) => Some(parameter),
            Kind::WrongClass(class) => class.node().class.as_ref()?.name.parameter.or_else(|| self.of_part()),
            Kind::NoPart(edge) | Kind::NullClass(edge) => {
                // A date where a date and time is due still gives the day, and lacks the hour.
                let (scene, plan) = (self.at.trail.scene, self.at.trail.plan);
                let found = stray(self.at, edge).map(|(_, found)| found);
                let supplied = plan
                    .nodes
                    .iter()
                    .filter(|node| node.given.is_none() && found.is_some_and(|found| scene.is_of(node, found)));
                let lacking = supplied.fold(edge.binds, |lacking, node| lacking.without(node.own_parameters));
                self.leader(lacking).or_else(|| self.of_part())
            }
        }
    }

    pub fn finding(&self, record: &RecordName) -> Option<Finding> {
        let (dataset, instance) = (self.at.trail.scene.dataset, self.at.instance());
        let (parameter, label) = (self.parameter(), record.label.as_str());
        let called = self.called(parameter);
        let finding = match self.kind {
            Kind::NoValue(read) => self.no_value(read, record, called)?,
            Kind::NoPart(edge) | Kind::NullClass(edge) => self.no_part(edge, record, called)?,
            Kind::InvalidValue(read) => self.invalid_value(read, label, called)?.on(instance),
            Kind::WrongClass(class) => self.wrong_class(class, label, called)?.on(instance),
            Kind::TooMany(_, first) => {
                Finding::new(Code::InvalidValue, dataset.head(instance), format!("{label} has more than one {called}"))
                    .related(dataset.head(first.instance()), format!("the first {called}"))
                    .help("keep one, and remove the other")
                    .on(instance)
            }
        };
        let parameter = parameter.map(|parameter| self.definition().parameters[parameter].property().to_owned());
        let identity = (!self.context.is_exclusive).then(|| content(dataset, instance));
        let aspect = parameter.clone().unwrap_or_default();
        Some(record.claim(Finding { parameter, identity, ..finding }, &aspect))
    }

    fn child(&self, edge: &Edge) -> Option<&'t Node> {
        self.at.trail.plan.nodes.get(edge.branches.first()?.child)
    }

    fn missing(&self, record: &RecordName, message: String) -> Finding {
        let span = self.at.trail.scene.dataset.head(record.root);
        Finding::new(Code::MissingParameter, span, message).on(record.root)
    }

    fn no_value(&self, read: &Read, record: &RecordName, called: &str) -> Option<Finding> {
        let scene = self.at.trail.scene;
        let (value, attribute) =
            (scene.dataset.get(self.at.instance(), read.attr)?, scene.rules.context.schema.attribute_name(read.attr));
        let note = match value.scalar_text() {
            Some(NULL) => format!("{} says that it is unknown", quoted(NULL)),
            Some(text) => format!("{} gives no value", quoted(text)),
            None => format!("{attribute} is not set"),
        };
        let finding = self.missing(record, format!("{} has no {called}", record.label)).related(value.span(), note);
        Some(finding.help(format!("{} needs the {called}: write it there", record.template)))
    }

    fn no_part(&self, edge: &Edge, record: &RecordName, called: &str) -> Option<Finding> {
        let (dataset, instance) = (self.at.trail.scene.dataset, self.at.instance());
        let (branch, child, holder) = (edge.branches.first()?, self.child(edge)?, dataset.describe(instance));
        let classes = self.limits_under(child).map(|limits| self.allowed(limits));
        let (mut message, mut note) =
            (format!("{} has no {called}", record.label), format!("this has no {}", child.entity_name));
        let mut place = dataset.head(instance);
        let repair = if edge.classifies && instance != record.root {
            message = format!(
                "{} has no class for its {}",
                record.label,
                self.called(self.leader(self.at.node().binds).or(self.of_part()))
            );
            note = "this has no class".to_owned();
            format!("classify {holder}{}", classes.map_or_else(String::new, |classes| format!(" as {classes}")))
        } else if branch.is_backward {
            let classified = classes.map_or_else(String::new, |classes| format!(", classified as {classes}"));
            format!("add {} with {holder} as its {}{classified}", with_article(&child.entity_name), branch.attr_name)
        } else {
            if let Some((value, found)) = stray(self.at, edge) {
                (place, note) = (value.span(), format!("this is {}", with_article(dataset.kind(found).name())));
            }
            format!("give {holder} {} as its {}", with_article(&child.entity_name), branch.attr_name)
        };
        let finding = self.missing(record, message).help(format!("{} needs one: {repair}", record.template));
        Some(if place == finding.span { finding } else { finding.related(place, note) })
    }

    /// The limits on the class of a node, or on the node itself if it is a class.
    fn limits_under(&self, node: &'t Node) -> Option<&'t [Limit]> {
        let classifier = |node: &&'t Node| self.child(node.edges.iter().find(|edge| edge.classifies)?);
        let rule = std::iter::successors(Some(node), classifier).find_map(|node| node.class.as_ref())?;
        Some(rule.limits.as_slice()).filter(|limits| !limits.is_empty())
    }

    fn allowed(&self, limits: &[Limit]) -> String {
        Limit::describe(limits, self.at.trail.scene.rules.context.rdl)
    }

    fn wrong_class(&self, class: At<'t>, label: &str, called: &str) -> Option<Finding> {
        let (scene, rule, term) = (self.at.trail.scene, class.node().class.as_ref()?, class.term()?);
        let (dataset, rdl) = (scene.dataset, scene.rules.context.rdl);
        let mut values = dataset.values(self.at.instance()).flat_map(Value::members);
        let span = values.find(|value| value.reference() == Some(class.instance()))?.span();
        let place =
            if rule.name.parameter.is_some() { format!("its {called}") } else { format!("the class of its {called}") };
        let mut needs = class_wording::needs(&self.definition().name.text, &rule.limits, rdl);
        let narrowest = Limit::narrowest(&rule.limits, rdl);
        if let [Limit { classes, .. }] = narrowest.as_slice() {
            for (class, name) in
                classes.iter().filter_map(|class| Some((class, dataset.name(scene.terms.naming(*class)?)?)))
            {
                needs +=
                    &format!(" {} is {name} in this file.", if classes.len() == 1 { "It" } else { rdl.name(*class) });
            }
        }
        Some(class_wording::not_a_subclass(span, label, &place, term.meaning.class()?, &needs, rdl))
    }

    fn invalid_value(&self, read: &Read, label: &str, called: &str) -> Option<Finding> {
        let dataset = self.at.trail.scene.dataset;
        let value = dataset.get(self.at.instance(), read.attr)?.members().next()?;
        let written = value.untyped().scalar_text().unwrap_or_default();
        let finding =
            |what: &str| Finding::new(Code::InvalidValue, value.span(), format!("the {called} of {label} is {what}"));
        Some(match (&read.expects, value.data()) {
            (Expectation::Number(due), Data::Typed(name, _)) => {
                finding(&with_article(name)).help(format!("write a number as {}(300.)", due.to_ascii_uppercase()))
            }
            (Expectation::OneOf(values), _) => finding(&quoted(written)).help(format!("write {}", one_of(values))),
            _ => {
                let finding = finding(&format!("{}, which is not of the form YYYY-MM-DDThh:mm:ssZ", quoted(written)));
                match Moment::parse(written).and_then(|moment| Some((moment.has_zone(), moment.in_utc_form()?))) {
                    Some((true, proper)) => {
                        let (span, replacement) = (dataset.notation.rewrite)(dataset.text, value.span(), &proper);
                        finding.help(format!("write it in UTC, in whole seconds: {proper}")).fix(span, replacement)
                    }
                    Some((false, proper)) => {
                        finding.help(format!("it has no time zone; if it is in UTC, write {proper}"))
                    }
                    None => finding.help("write the day and the time in UTC, as in 2024-02-12T09:30:00Z"),
                }
            }
        })
    }
}
