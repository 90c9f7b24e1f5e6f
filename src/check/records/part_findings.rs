//! Gathers the fact, the places and the repair of a fault in a record's parts.

use super::part_fault::{PartFault, Problem};
use crate::base::text::Span;
use crate::check::class_findings;
use crate::finding::fact::{Absence, BadValue, ClassAdvice, ClassRole, Lack, RecordFact};
use crate::finding::{Finding, Patch};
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
    let found = FaultInRecord { fault, matched, dataset, record, called: called(matched, parameter) };
    let mut finding = match fault.problem {
        Problem::NoValue(read) => found.no_value(read)?,
        Problem::NoPart(edge) => found.no_part(edge)?,
        Problem::NoClass(_, class) => found.no_class(class)?,
        Problem::InvalidValue(read) => found.invalid_value(read)?.on(instance),
        Problem::WrongClass(class) => found.wrong_class(class)?.on(instance),
        Problem::TooMany(_, first) => found.too_many(first).on(instance),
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

struct FaultInRecord<'a, 'm> {
    fault: &'a PartFault<'m>,
    matched: Match<'m>,
    dataset: &'m Dataset<'m>,
    record: &'a RecordName,
    /// The fault's parameter, as a person calls it.
    called: &'m str,
}

impl<'m> FaultInRecord<'_, 'm> {
    fn missing(&self, fact: RecordFact) -> Finding {
        Finding::of(fact, self.dataset.head(self.record.root)).on(self.record.root)
    }

    /// Returns what the record and the fault's parameter are called.
    fn names(&self) -> (String, String) {
        (self.record.label.clone(), self.called.to_owned())
    }

    fn no_value(&self, read: &AttributeRead) -> Option<Finding> {
        let value = self.dataset.get(self.fault.cursor.instance(), read.attr)?;
        let absence = match value.scalar_text() {
            Some(NULL) => Absence::Unknown(NULL.to_owned()),
            Some(text) => Absence::Blank(text.to_owned()),
            None => {
                Absence::Unset { attribute: self.matched.context.templates.schema.attribute_name(read.attr).to_owned() }
            }
        };
        let written = value.span().of(self.dataset.text);
        let literal =
            (written.starts_with(['\'', '$']) && !written.contains(char::is_control)).then(|| written.to_owned());
        let (record, called) = self.names();
        Some(self.missing(RecordFact::NoValue { record, called, absence, literal }).see(value.span()))
    }

    fn no_part(&self, edge: &Edge) -> Option<Finding> {
        let Self { fault, dataset, record, .. } = self;
        let (instance, branch, child) = (fault.cursor.instance(), edge.branches.first()?, self.child(edge)?);
        let attribute = branch.attr_name.to_string();
        let mut place = dataset.head(instance);
        let lack = if let Some((code, text)) = fault.code() {
            place = dataset.head(code);
            Lack::CodeSystem { code: text.to_owned(), instance: dataset.describe(code) }
        } else if edge.classifies && instance == record.root && edge.binds.is_empty() {
            Lack::ClassOfRecord { attribute }
        } else if edge.classifies && instance != record.root {
            self.class_of_part()
        } else if branch.is_backward {
            Lack::Referrer { attribute }
        } else if let Some((value, found)) = fault.other_target(edge) {
            place = value.span();
            let kind = dataset.kind(found);
            let is_excluded = child.given.iter().flat_map(|given| &given.excluded).any(|entity| kind.is_a(*entity));
            Lack::Target { attribute, found: Some(kind.name().to_owned()), is_excluded }
        } else {
            Lack::Target { attribute, found: None, is_excluded: false }
        };
        let (record, called) = self.names();
        let (holder, entity, classes) =
            (dataset.describe(instance), child.entity_name.clone(), self.allowed_classes(child));
        let finding = self.missing(RecordFact::NoPart { record, called, holder, entity, classes, lack });
        Some(if place == finding.span { finding } else { finding.see(place) })
    }

    fn no_class(&self, class: MatchCursor<'m>) -> Option<Finding> {
        let part = self.fault.parameter().map(|_| without_class(self.called).to_owned());
        let place = class.class_ref()?.value.map_or_else(|| self.dataset.head(class.instance()), Value::span);
        let classes = self.allowed_classes(class.node());
        Some(self.missing(RecordFact::NoClassName { record: self.record.label.clone(), part, classes }).see(place))
    }

    fn class_of_part(&self) -> Lack {
        let node = self.fault.cursor.node();
        let part = without_class(called(self.matched, self.fault.leader(node.pattern.binds).or(self.fault.of_part())));
        let is_shared = !node.pattern.is_own && node.pattern.binds.is_empty();
        Lack::ClassOfPart { part: part.to_owned(), shared_entity: is_shared.then(|| node.entity_name.clone()) }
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
        let (record, called) = self.names();
        let role = match rule.name.parameter {
            Some(_) => ClassRole::Parameter(called),
            None if self.fault.parameter().is_none() => ClassRole::OfRecord,
            None => ClassRole::OfPart(called),
        };
        let named = class.class_ref()?;
        let choice = class_findings::choice(self.fault.due_class(class), &rule.restrictions, rdl);
        let advice = match named.code {
            Some(code) => ClassAdvice::CodeSystem { code: code.to_owned(), choice },
            None if self.fault.has_further_items() => ClassAdvice::OwnClassification(choice),
            None => ClassAdvice::Reference(choice),
        };
        let fact =
            class_findings::not_a_subclass(record, role, named.resolution.class()?, &rule.restrictions, advice, rdl);
        Some(Finding::of(fact, span))
    }

    fn too_many(&self, first: MatchCursor<'_>) -> Finding {
        let (record, called) = self.names();
        Finding::of(RecordFact::SeveralParts { record, called }, self.dataset.head(self.fault.cursor.instance()))
            .see(self.dataset.head(first.instance()))
    }

    fn invalid_value(&self, read: &AttributeRead) -> Option<Finding> {
        let value = self.dataset.get(self.fault.cursor.instance(), read.attr)?.members().next()?;
        let written = value.untyped().scalar_text().unwrap_or_default();
        let (fault, patch) = match (&read.expects, value.data()) {
            (Expectation::Number(due), Data::Typed(name, _)) => {
                (BadValue::NoNumber { found: name.to_string(), due: due.to_string() }, None)
            }
            (Expectation::OneOf(values), _) => {
                let scalar = value.untyped().scalar().unwrap_or(Scalar::String);
                let choices = values.iter().map(|value| (self.dataset.notation.literal)(scalar, value)).collect();
                (BadValue::NoChoice { written: written.to_owned(), choices }, None)
            }
            _ => self.time_form(value.span(), written),
        };
        let (record, called) = self.names();
        Some(Finding::of(RecordFact::InvalidValue { record, called, fault }, value.span()).patch(patch))
    }

    /// A time with no zone is repaired only as a guess, and a mere day is not repaired at all.
    fn time_form(&self, span: Span, written: &str) -> (BadValue, Option<Patch>) {
        let time = TimeInterval::parse(written);
        let (has_zone, proper) = (time.is_some_and(|time| time.has_zone()), time.and_then(|time| time.in_utc_form()));
        let fraction = written.split_once('.').map(|(_, fraction)| fraction.trim_start_matches('0'));
        let loses_fraction = fraction.is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit()));
        let patch = proper.as_ref().filter(|_| has_zone || written.contains(':')).map(|proper| {
            let edit = (self.dataset.notation.rewrite)(self.dataset.text, span, proper);
            if has_zone && !loses_fraction { Patch::safe([edit]) } else { Patch::guessed([edit]) }
        });
        (BadValue::TimeForm { written: written.to_owned(), proper, has_zone }, patch)
    }
}
