//! A call's references: `'@2'` to another call, `'@2.view'` to one of its instances, and `'#65'` into the base.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::site::CallSite;
use super::unsuited;
use crate::base::text::Span;
use crate::check::repairs::representatives;
use crate::finding::fact::{CallFact, UnsuitedReference};
use crate::finding::{Finding, Severity};
use crate::step::dataset::Id;
use crate::step::forms::calls::Call;
use crate::template::expand::{Argument, Invocation, ReferenceChooser, Suitability, Target};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::TemplateSet;
use crate::template::recognize::MatchContext;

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
}

pub struct Resolver<'a> {
    templates: &'a TemplateSet<'a>,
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

/// A target, and why it would not do alone.
type Offer = (Target, Option<UnsuitedReference>);

fn with_one_that_suits(mut offers: SmallVec<[Offer; 1]>) -> Result<Vec<Target>, UnsuitedReference> {
    let none_suits = offers.iter().all(|(_, refusal)| refusal.is_some());
    match offers.first_mut().and_then(|(_, refusal)| refusal.take()).filter(|_| none_suits) {
        Some(refusal) => Err(refusal),
        None => Ok(offers.into_iter().map(|(target, _)| target).collect()),
    }
}

impl<'a> Resolver<'a> {
    pub fn new(
        templates: &'a TemplateSet<'a>,
        labels: &'a HashMap<&'a str, (Span, Option<usize>)>,
        base: Option<&'a BaseInstances<'a>>,
        is_final: bool,
    ) -> Self {
        let (in_base, numbers, unknown, findings) = Default::default();
        Self {
            templates,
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

    /// `set` is told what each reference of one call comes to.
    pub fn resolve(
        &mut self,
        site: &CallSite<'_>,
        own: &Invocation<'_>,
        all: &[Invocation<'_>],
        mut set: impl FnMut(ParameterId, Argument<'static>),
    ) {
        for (parameter, _) in own.arguments.iter_enumerated().filter(|(_, it)| matches!(it, Argument::Instances(..))) {
            let Some((value, span)) = site.argument(parameter) else { continue };
            let named: SmallVec<[&str; 2]> = references(value).collect();
            let targets = match named.len() {
                2.. if !site.definition.parameters[parameter].is_many => {
                    Err(UnsuitedReference::Several { written: value.to_owned() })
                }
                0 => Err(UnsuitedReference::Malformed { written: value.to_owned() }),
                _ => (named.iter().map(|reference| self.target(site, parameter, reference, span, all)))
                    .collect::<Result<_, _>>()
                    .and_then(with_one_that_suits),
            };
            match targets {
                Ok(targets) => set(parameter, Argument::Instances(targets, span.start)),
                Err(refusal) => {
                    let finding = unsuited::finding(refusal, site, parameter, span, self.templates);
                    self.findings.push(site.claim(finding, site.name(parameter)));
                    set(parameter, Argument::Faulty(span.start));
                }
            }
        }
    }

    fn target(
        &mut self,
        site: &CallSite<'_>,
        parameter: ParameterId,
        reference: &str,
        span: Span,
        all: &[Invocation<'_>],
    ) -> Result<Offer, UnsuitedReference> {
        let known = if let Some(label) = reference.strip_prefix('@').filter(|label| !label.is_empty()) {
            let (label, part) = label.split_once('.').map_or((label, None), |(label, part)| (label, Some(part)));
            match self.labels.get(label) {
                Some((_, Some(index))) => return self.offered(site, parameter, reference, part, *index, &all[*index]),
                broken => broken.is_some(),
            }
        } else {
            let name =
                digits(reference).ok_or_else(|| UnsuitedReference::Malformed { written: reference.to_owned() })?;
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
        let (call, parameter, reference) = (site.subject(), site.name(parameter).to_owned(), reference.to_owned());
        let fact = if reference.starts_with('@') {
            CallFact::UnknownLabel { call, parameter, reference }
        } else {
            CallFact::UnknownInstance { call, parameter, reference, has_base: self.base.is_some() }
        };
        let severity = if self.is_final { Severity::Error } else { Severity::Warning };
        Finding::of(fact, span).severity(severity)
    }

    fn offered(
        &mut self,
        site: &CallSite<'_>,
        parameter: ParameterId,
        reference: &str,
        part: Option<&str>,
        index: usize,
        other: &Invocation<'_>,
    ) -> Result<Offer, UnsuitedReference> {
        let made = || other.plan.references.iter().filter(|(_, node)| other.makes(&other.plan.nodes[*node]));
        let named = || made().filter(|(name, _)| part.is_none_or(|part| part == name)).map(|(_, node)| *node);
        let chosen = self.chooser.choose(site.plan, parameter, other.plan, named());
        if let Some((_, node)) = chosen.filter(|(suitability, _)| *suitability < Suitability::Beside) {
            return Ok((Target::Made(index, node), None));
        }
        let is_named = |name: &str| part.is_none_or(|part| part == name);
        let left_out = other.plan.references.iter().filter(|(name, _)| is_named(name)).map(|(_, node)| *node);
        let if_made = self.chooser.choose(site.plan, parameter, other.plan, left_out);
        if let Some((_, node)) = if_made.filter(|(suitability, _)| *suitability < Suitability::Beside) {
            return Err(unsuited::left_out(reference, other, node, self.templates));
        }
        if part.is_some() && named().next().is_none() {
            let label = reference.split('.').next().unwrap_or_default();
            let offered = made().map(|(name, _)| format!("{label}.{name}")).collect();
            return Err(UnsuitedReference::NoSuchPart { written: reference.to_owned(), offered });
        }
        let definition = self.templates.definition(other.plan);
        let entity = named().next().map(|node| other.plan.nodes[node].entity_name.as_str());
        let noun = definition.noun.as_deref().filter(|_| part.is_none()).or(entity);
        let refusal = UnsuitedReference::Other { written: reference.to_owned(), found: noun.map(str::to_owned) };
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
    ) -> Result<Offer, UnsuitedReference> {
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
            let clean: Vec<Id> = representatives(base.context, instance)
                .into_iter()
                .filter(|id| matches!(suitability(*id), Some(Suitability::Clean(_))))
                .collect();
            Some((own, if let [only] = clean[..] { only } else { instance }))
        });
        let refusal = || UnsuitedReference::Other {
            written: dataset.name(instance).unwrap_or_default(),
            found: Some(dataset.kind(instance).name().to_owned()),
        };
        suited
            .map(|(suitability, id)| (Target::Base(id), (suitability == Suitability::Beside).then(refusal)))
            .ok_or_else(refusal)
    }
}
