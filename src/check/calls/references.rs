//! A call's references: `'@2'` to another call, `'@2.view'` to one of its instances, and `'#65'` into the base.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::site::CallSite;
use crate::dataset::Id;
use crate::finding::{Code, Finding, Severity, one_of, quoted, with_article};
use crate::read::calls::Call;
use crate::template::definition::Type;
use crate::template::expand::{Argument, Invocation, ReferenceChooser, Suitability, Target};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::TemplateSet;
use crate::template::recognize::MatchContext;
use crate::text::Span;

/// The instances of the base that the calls name.
pub struct BaseInstances<'a> {
    context: &'a MatchContext<'a>,
    named: HashMap<String, Id>,
}

/// `'@1, @2'`, with or without parentheses.
fn references(value: &str) -> impl Iterator<Item = &str> {
    value.split(|c: char| c.is_whitespace() || matches!(c, ',' | '(' | ')')).filter(|reference| !reference.is_empty())
}

fn digits(name: &str) -> Option<&str> {
    let digits = name
        .strip_prefix('#')
        .filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    Some(digits.trim_start_matches('0'))
}

impl<'a> BaseInstances<'a> {
    pub fn new(context: &'a MatchContext<'a>, calls: &[Call<'_>]) -> Self {
        let values = calls.iter().flat_map(|call| &call.arguments).flat_map(|argument| references(&argument.value));
        let wanted: HashSet<&str> = values.filter_map(digits).collect();
        let named =
            |id: Id| Some((digits(&context.dataset.name(id)?).filter(|name| wanted.contains(name))?.to_owned(), id));
        let found: Vec<(String, Id)> = context.dataset.runs().flat_map_iter(|run| run.filter_map(named)).collect();
        Self { context, named: found.into_iter().rev().collect() }
    }

    /// All that stands for an instance: a person as an organization's member, a product's versions and their views.
    fn stand_ins(&self, instance: Id) -> Vec<Id> {
        let (context, mut found) = (self.context, vec![instance]);
        for field in context.templates.conventions().stands_for.iter().rev() {
            let referring = |target: &Id| context.referring(*target, *field);
            found.extend(found.iter().flat_map(referring).collect::<Vec<_>>());
        }
        found
    }
}

pub struct Resolver<'a> {
    chooser: ReferenceChooser<'a>,
    /// Each label's place, and its invocation unless its call is broken.
    labels: &'a HashMap<&'a str, (Span, Option<usize>)>,
    base: Option<&'a BaseInstances<'a>>,
    is_final: bool,
    /// What an instance of the base comes to, for a template's parameter.
    in_base: HashMap<(TemplateId, ParameterId, Id), Option<(Suitability, Id)>>,
    numbers: HashMap<String, usize>,
    pub unknown: Vec<u32>,
    pub findings: Vec<Finding>,
}

/// Why a reference does not suit: what it is, and what to write.
type Refusal = (String, String);

/// A target, and why it would not do alone.
type Offer = (Target, Option<Refusal>);

fn with_one_that_suits(mut offers: Vec<Offer>) -> Result<Vec<Target>, Refusal> {
    let none_suits = offers.iter().all(|(_, refusal)| refusal.is_some());
    match offers.first_mut().and_then(|(_, refusal)| refusal.take()).filter(|_| none_suits) {
        Some(refusal) => Err(refusal),
        None => Ok(offers.into_iter().map(|(target, _)| target).collect()),
    }
}

impl<'a> Resolver<'a> {
    pub fn new(
        templates: &TemplateSet<'a>,
        labels: &'a HashMap<&'a str, (Span, Option<usize>)>,
        base: Option<&'a BaseInstances<'a>>,
        is_final: bool,
    ) -> Self {
        let (in_base, numbers, unknown, findings) = Default::default();
        Self {
            chooser: ReferenceChooser::new(templates.schema),
            labels,
            base,
            is_final,
            in_base,
            numbers,
            unknown,
            findings,
        }
    }

    pub fn resolve(&mut self, site: &CallSite<'_>, index: usize, invocations: &mut [Invocation<'_>]) {
        for (parameter, declared) in site.definition.parameters.iter_enumerated() {
            let (Argument::Instances(..), Some((value, span))) =
                (&invocations[index].arguments[parameter], site.argument(parameter))
            else {
                continue;
            };
            let targets = match references(value).count() {
                2.. if !declared.is_many => {
                    Err((quoted(value), "give one reference, as '@1' for a call or '#65' for an instance".to_owned()))
                }
                0 => Err(malformed(value)),
                _ => references(value)
                    .map(|reference| self.target(site, parameter, reference, span, invocations))
                    .collect::<Result<_, _>>()
                    .and_then(with_one_that_suits),
            };
            invocations[index].arguments[parameter] = match targets {
                Ok(targets) => Argument::Instances(targets, span.start),
                Err((found, help)) => {
                    let message = format!("{} has {found} as its {}", site.subject(), site.name(parameter));
                    self.findings.push(
                        site.claim(Finding::new(Code::InvalidValue, span, message).help(help), site.name(parameter)),
                    );
                    Argument::Faulty(span.start)
                }
            };
        }
    }

    fn target(
        &mut self,
        site: &CallSite<'_>,
        parameter: ParameterId,
        reference: &str,
        span: Span,
        all: &[Invocation<'_>],
    ) -> Result<Offer, Refusal> {
        let known = if let Some(label) = reference.strip_prefix('@').filter(|label| !label.is_empty()) {
            let (label, part) = label.split_once('.').map_or((label, None), |(label, part)| (label, Some(part)));
            match self.labels.get(label) {
                Some((_, Some(index))) => return self.offered(site, parameter, reference, part, *index, &all[*index]),
                broken => broken.is_some(),
            }
        } else {
            let name = digits(reference).ok_or_else(|| malformed(reference))?;
            if let Some((base, instance)) = self.base.and_then(|base| Some((base, *base.named.get(name)?))) {
                return self.instance_of(base, instance, site, parameter);
            }
            false
        };
        if !known {
            self.findings.push(site.claim(self.unresolved(site, parameter, reference, span), site.name(parameter)));
        }
        let number = *self.numbers.entry(reference.to_owned()).or_insert(self.unknown.len());
        if number == self.unknown.len() {
            self.unknown.push(site.call.head.start);
        }
        Ok((Target::Unknown(number), None))
    }

    fn unresolved(&self, site: &CallSite<'_>, parameter: ParameterId, reference: &str, span: Span) -> Finding {
        let (cause, help) = match (reference.starts_with('@'), self.base) {
            (true, _) => ("no call has that label", "put the label before a call, as in @1 /representing_…(…)/"),
            (false, Some(_)) => ("the base has no such instance", "name an instance of the --base file"),
            (false, None) => ("there is no base to look in", "give the Part 21 file that holds it with --base"),
        };
        let message =
            format!("{} has {} as its {}, but {cause}", site.subject(), quoted(reference), site.name(parameter));
        let severity = if self.is_final { Severity::Error } else { Severity::Warning };
        Finding::new(Code::UnresolvedReference, span, message).help(help).severity(severity)
    }

    fn offered(
        &mut self,
        site: &CallSite<'_>,
        parameter: ParameterId,
        reference: &str,
        part: Option<&str>,
        index: usize,
        other: &Invocation<'_>,
    ) -> Result<Offer, Refusal> {
        let made = || other.plan.references.iter().filter(|(_, node)| other.makes(&other.plan.nodes[*node]));
        let named = || made().filter(|(name, _)| part.is_none_or(|part| part == name)).map(|(_, node)| *node);
        let chosen = self.chooser.choose(site.plan, parameter, other.plan, named());
        if let Some((_, node)) = chosen.filter(|(suitability, _)| *suitability < Suitability::Beside) {
            return Ok((Target::Made(index, node), None));
        }
        if part.is_some() && named().next().is_none() {
            return Err((quoted(reference), format!("that call offers {}", one_of(made().map(|(name, _)| name)))));
        }
        let entities = one_of(named().map(|node| with_article(&other.plan.nodes[node].entity_name)));
        let found = if entities.is_empty() { "nothing".to_owned() } else { entities };
        let refusal = (format!("{reference}, which offers {found},"), wanted(site, parameter));
        match chosen {
            Some((_, node)) => Ok((Target::Made(index, node), Some(refusal))),
            None => Err(refusal),
        }
    }

    /// Where the template's own form contradicts the schema, the one instance that suits both is taken instead.
    fn instance_of(
        &mut self,
        base: &BaseInstances<'_>,
        instance: Id,
        site: &CallSite<'_>,
        parameter: ParameterId,
    ) -> Result<Offer, Refusal> {
        let (dataset, chooser) = (base.context.dataset, &self.chooser);
        let suited = self.in_base.entry((site.plan.template, parameter, instance)).or_insert_with(|| {
            let suitability = |id: Id| {
                dataset
                    .kind(id)
                    .sound_layout()
                    .map_or(Some(Suitability::Clean(0)), |layout| chooser.suitability(site.plan, parameter, layout))
            };
            let own = suitability(instance)?;
            if own != Suitability::Conflicting {
                return Some((own, instance));
            }
            let clean: Vec<Id> = base
                .stand_ins(instance)
                .into_iter()
                .filter(|id| matches!(suitability(*id), Some(Suitability::Clean(_))))
                .collect();
            Some((own, if let [only] = clean[..] { only } else { instance }))
        });
        let refusal = || (dataset.describe(instance), wanted(site, parameter));
        suited
            .map(|(suitability, id)| (Target::Base(id), (suitability == Suitability::Beside).then(refusal)))
            .ok_or_else(refusal)
    }
}

fn malformed(value: &str) -> Refusal {
    (
        quoted(value),
        "write a reference: '@1' for a labelled call, or '#65' for an instance of the --base file".to_owned(),
    )
}

fn wanted(site: &CallSite<'_>, parameter: ParameterId) -> String {
    let declared = &site.definition.parameters[parameter];
    match &declared.kind {
        Type::Entity(names) if !names.is_empty() => {
            format!(
                "refer to {}",
                one_of(names.iter().chain(&declared.conflicting).map(|name| with_article(&name.text)))
            )
        }
        _ => format!("the schema does not let {} apply to that", site.definition.name.text),
    }
}
