//! Words a fault in a record's parts.

use super::part_fault::{PartFault, Problem};
use crate::check::class_wording;
use crate::finding::{Code, Finding, Patch, one_of, quoted, with_article};
use crate::step::dataset::{Data, Dataset, Scalar, Value};
use crate::template::definition::argument::NULL;
use crate::template::ids::ParameterId;
use crate::template::naming::{self, RecordName, content};
use crate::template::plan::{AttributeRead, Edge, Expectation, Node};
use crate::template::recognize::{Match, MatchCursor, TimeInterval};

pub fn finding(fault: &PartFault<'_>, record: &RecordName) -> Option<Finding> {
    let matched = fault.cursor.matched;
    let dataset = matched.context.dataset;
    let instance = fault.instance();
    let parameter = fault.parameter();
    let wording = Wording { fault, matched, dataset, record, called: called(matched, parameter) };
    let mut finding = match fault.problem {
        Problem::NoValue(read) => wording.no_value(read)?,
        Problem::NoPart(edge) => wording.no_part(edge)?,
        Problem::NoClass(_, class) => wording.no_class(class)?,
        Problem::InvalidValue(read) => wording.invalid_value(read)?.on(instance),
        Problem::WrongClass(class) => wording.wrong_class(class)?.on(instance),
        Problem::TooMany(_, first) => wording.too_many(first).on(instance),
    };
    let property = parameter.map(|parameter| matched.definition().parameters[parameter].property());
    finding.parameter = property.map(str::to_owned);
    if !fault.approach.is_exclusive || fault.is_in_class() {
        // Which record it is told of depends on the order of the file, so a baseline knows it by the shared instance.
        finding.identity = Some(content(dataset, instance));
    }
    Some(record.claim(finding, property.unwrap_or_default()))
}

fn called(matched: Match<'_>, parameter: Option<ParameterId>) -> &str {
    parameter.map_or("part", |parameter| naming::called(matched.plan, matched.definition(), parameter))
}

/// `identifier`, for a parameter that is called `identifier class`.
fn without_class(called: &str) -> &str {
    called.strip_suffix(" class").unwrap_or(called)
}

struct Wording<'a, 'm> {
    fault: &'a PartFault<'m>,
    matched: Match<'m>,
    dataset: &'m Dataset<'m>,
    record: &'a RecordName,
    /// The fault's parameter, as a person calls it.
    called: &'m str,
}

impl<'m> Wording<'_, 'm> {
    fn missing(&self, message: String) -> Finding {
        Finding::new(Code::MissingParameter, self.dataset.head(self.record.root), message).on(self.record.root)
    }

    fn no_value(&self, read: &AttributeRead) -> Option<Finding> {
        let value = self.dataset.get(self.fault.cursor.instance(), read.attr)?;
        let note = match value.scalar_text() {
            Some(NULL) => format!("{} says that it is unknown", quoted(NULL)),
            Some(text) => format!("{} gives no value", quoted(text)),
            None => format!("{} is not set", self.matched.context.templates.schema.attribute_name(read.attr)),
        };
        let finding = self.missing(format!("{} has no {}", self.record.label, self.called));
        let help = match value.span().of(self.dataset.text) {
            written if written.starts_with(['\'', '$']) && !written.contains(char::is_control) => {
                format!("replace {written} with the {}", self.called)
            }
            _ => format!("write the {} there", self.called),
        };
        Some(finding.related(value.span(), note).help(help))
    }

    fn no_part(&self, edge: &Edge) -> Option<Finding> {
        let Self { fault, dataset, record, .. } = self;
        let instance = fault.cursor.instance();
        let holder = dataset.describe(instance);
        let branch = edge.branches.first()?;
        let child = self.child(edge)?;
        let entity = with_article(&child.entity_name);
        let classes = self.allowed_classes(child);

        let mut message = format!("{} has no {}", record.label, self.called);
        let mut note = format!("this has no {}", child.entity_name);
        let mut place = dataset.head(instance);
        let help = if let Some((code, text)) = fault.code() {
            message =
                format!("the code {} of {} does not say which code system it is from", quoted(text), record.label);
            (place, note) = (dataset.head(code), "this has no class".to_owned());
            let system = classes.map(|classes| format!(", which must be {classes} or a subclass")).unwrap_or_default();
            format!("classify {} with its code system{system}", dataset.describe(code))
        } else if edge.classifies && instance == record.root && edge.binds.is_empty() {
            let classes = classes.unwrap_or_else(|| "anything".to_owned());
            message = format!("{} is not classified as {classes}", record.label);
            format!("add {entity} of the class {classes}, with {holder} as its {}", branch.attr_name)
        } else if edge.classifies && instance != record.root {
            message = format!("{} has no class for {}", record.label, self.classified_part());
            note = "this has no class".to_owned();
            format!("classify {holder}{}", classes.map(|classes| format!(" as {classes}")).unwrap_or_default())
        } else if branch.is_backward {
            let classified = classes.map(|classes| format!(", classified as {classes}")).unwrap_or_default();
            format!("add {entity} with {holder} as its {}{classified}", branch.attr_name)
        } else {
            if let Some((value, found)) = fault.other_target(edge) {
                place = value.span();
                let kind = dataset.kind(found);
                note = format!("this is {}", with_article(kind.name()));
                if child.given.iter().flat_map(|given| &given.excluded).any(|entity| kind.is_a(*entity)) {
                    note += &format!(", which will not do as the {}", self.called);
                }
            }
            format!("give {holder} {entity} as its {}", branch.attr_name)
        };
        let finding = self.missing(message).help(help);
        Some(if place == finding.span { finding } else { finding.related(place, note) })
    }

    fn no_class(&self, class: MatchCursor<'m>) -> Option<Finding> {
        let message = match self.fault.parameter() {
            Some(_) => format!("{} has no class for its {}", self.record.label, without_class(self.called)),
            None => format!("{} has no class", self.record.label),
        };
        let place = class.class_ref()?.value.map_or_else(|| self.dataset.head(class.instance()), Value::span);
        let choice = self.allowed_classes(class.node()).map(|classes| format!(": {classes}, or a subclass"));
        let help = format!("write the name of a class there{}", choice.unwrap_or_default());
        Some(self.missing(message).related(place, "this names no class").help(help))
    }

    /// What a class is the class of: `its identifier`, or `the Numerical_representation_context of its usage value`.
    fn classified_part(&self) -> String {
        let node = self.fault.cursor.node();
        let part = without_class(called(self.matched, self.fault.leader(node.pattern.binds).or(self.fault.of_part())));
        if node.pattern.is_own || !node.pattern.binds.is_empty() {
            format!("its {part}")
        } else {
            format!("the {} of its {part}", node.entity_name)
        }
    }

    fn child(&self, edge: &Edge) -> Option<&'m Node> {
        self.matched.plan.nodes.get(edge.branches.first()?.child)
    }

    /// The restrictions on the class of a node, or on the node itself if it is a class.
    fn allowed_classes(&self, node: &'m Node) -> Option<String> {
        let classifier = |node: &&'m Node| self.child(node.pattern.edges.iter().find(|edge| edge.classifies)?);
        let rule = std::iter::successors(Some(node), classifier).find_map(|node| node.class.as_ref())?;
        (!rule.restrictions.is_empty()).then(|| rule.restrictions.describe(self.matched.context.templates.rdl))
    }

    fn wrong_class(&self, class: MatchCursor<'m>) -> Option<Finding> {
        let rdl = self.matched.context.templates.rdl;
        let rule = class.node().class.as_ref()?;
        let span = self.fault.reference_to(class)?.span();
        let place = match rule.name.parameter {
            Some(_) => format!("its {}", self.called),
            None if self.fault.parameter().is_none() => "its class".to_owned(),
            None => format!("the class of its {}", self.called),
        };
        let named = class.class_ref()?;
        let choice = class_wording::choice(self.fault.due_class(class), &rule.restrictions, rdl);
        let help = match named.code {
            Some(code) => format!("give the code {} another code system: {choice}", quoted(code)),
            None if self.fault.has_further_items() => {
                format!("other items share this classification, so give this one its own, with {choice}")
            }
            None => format!("refer instead to {choice}"),
        };
        let found = named.resolution.class()?;
        Some(class_wording::not_a_subclass(span, &self.record.label, &place, found, &rule.restrictions, rdl).help(help))
    }

    fn too_many(&self, first: MatchCursor<'_>) -> Finding {
        let message = format!("{} has more than one {}", self.record.label, self.called);
        Finding::new(Code::InvalidValue, self.dataset.head(self.fault.cursor.instance()), message)
            .related(self.dataset.head(first.instance()), format!("the first {}", self.called))
            .help("keep one, and remove the other")
    }

    fn invalid_value(&self, read: &AttributeRead) -> Option<Finding> {
        let value = self.dataset.get(self.fault.cursor.instance(), read.attr)?.members().next()?;
        let written = value.untyped().scalar_text().unwrap_or_default();
        let finding = |what: &str| {
            let message = format!("the {} of {} is {what}", self.called, self.record.label);
            Finding::new(Code::InvalidValue, value.span(), message)
        };
        Some(match (&read.expects, value.data()) {
            (Expectation::Number(due), Data::Typed(name, _)) => {
                finding(&with_article(name)).help(format!("write a number as {}(300.)", due.to_ascii_uppercase()))
            }
            (Expectation::OneOf(values), _) => {
                let scalar = value.untyped().scalar().unwrap_or(Scalar::String);
                let typed = values.iter().map(|value| (self.dataset.notation.literal)(scalar, value));
                finding(&quoted(written)).help(format!("write {}", one_of(typed)))
            }
            _ => {
                let what = format!("{}, which is not of the form YYYY-MM-DDThh:mm:ssZ", quoted(written));
                self.with_proper_time(finding(&what), written)
            }
        })
    }

    fn with_proper_time(&self, finding: Finding, written: &str) -> Finding {
        match TimeInterval::parse(written).and_then(|time| Some((time.has_zone(), time.in_utc_form()?))) {
            Some((true, proper)) => {
                let edit = (self.dataset.notation.rewrite)(self.dataset.text, finding.span, &proper);
                let fraction = written.split_once('.').map(|(_, fraction)| fraction.trim_start_matches('0'));
                let loses_fraction = fraction.is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit()));
                let patch = if loses_fraction { Patch::guessed([edit]) } else { Patch::safe([edit]) };
                finding.help(format!("write it in UTC, in whole seconds: {proper}")).patch(patch)
            }
            Some((false, proper)) => {
                let edit = (self.dataset.notation.rewrite)(self.dataset.text, finding.span, &proper);
                let has_time_of_day = written.contains(':');
                let help = format!("it has no time zone; if it is in UTC, write {proper}");
                finding.help(help).patch(has_time_of_day.then(|| Patch::guessed([edit])))
            }
            None => finding.help("write the day and the time in UTC, as in 2024-02-12T09:30:00Z"),
        }
    }
}
