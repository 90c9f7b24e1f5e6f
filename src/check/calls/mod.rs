//! Holds each call against its template. What only shows between calls is left to the checks of the data set that
//! the calls expand to.

mod added_part;
mod arguments;
mod classes;
mod references;
mod site;
mod unsuited;

use foldhash::HashMap;
use rayon::prelude::*;

pub use added_part::identify_added_part;
pub use references::BaseInstances;

use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::fact::CallFact;
use crate::finding::{Code, Finding};
use crate::step::forms::calls::Call;
use crate::template::definition::Model;
use crate::template::expand::Invocation;
use crate::template::plan::{Plan, TemplateSet};
use arguments::Binder;
use references::Resolver;
use site::CallSite;

const CALLS_PER_RUN: usize = 1 << 11;

pub struct CheckedCalls<'a> {
    pub invocations: Vec<Invocation<'a>>,
    /// For each thing that is referred to and of which nothing is known, the call that first refers to it.
    pub unknown: Vec<u32>,
    pub findings: Vec<Finding>,
}

/// `is_final` makes an unresolved reference an error: nothing is left that could resolve it.
pub fn check<'a>(
    text: &'a str,
    calls: &'a [Call<'a>],
    templates: &'a TemplateSet<'a>,
    base: Option<&BaseInstances<'_>>,
    is_final: bool,
) -> CheckedCalls<'a> {
    let mut findings = Vec::new();
    let mut plans: HashMap<&str, Result<&Plan, Box<Finding>>> = HashMap::default();
    let mut labels: HashMap<&str, (Span, Option<usize>)> = HashMap::default();
    labels.reserve(calls.iter().filter(|call| call.label.is_some()).count());
    let mut sites = Vec::with_capacity(calls.len());
    for call in calls {
        let name = call.name.of(text);
        let plan = (!call.is_broken).then(|| &*plans.entry(name).or_insert_with(|| plan_of(name, templates)));
        if let Some(label) = call.label {
            let (first, _) =
                *labels.entry(label.of(text)).or_insert((label, matches!(plan, Some(Ok(_))).then_some(sites.len())));
            findings.extend((first != label).then(|| duplicate_label(text, first, label)));
        }
        match plan {
            Some(Ok(plan)) => {
                sites.push(CallSite {
                    text,
                    call,
                    plan,
                    definition: templates.definition(plan),
                    given: Default::default(),
                });
            }
            Some(Err(finding)) => {
                let mut finding = Finding { span: call.name, ..Finding::clone(finding) };
                finding.patch.iter_mut().flat_map(|patch| &mut patch.replacements).for_each(|it| it.span = call.name);
                findings.push(finding);
            }
            None => {}
        }
    }
    let mut invocations = bind(&mut sites, templates, &mut findings);
    let new_resolver = || Resolver::new(templates, &labels, base, is_final);
    let mut resolver = resolve(&sites, &mut invocations, new_resolver);
    findings.append(&mut resolver.findings);
    CheckedCalls { invocations, unknown: resolver.unknown, findings }
}

/// What is said of a fault depends on those before it: a library is reported once, for all calls. So the runs that have
/// none are done side by side, and the others again in their order.
fn bind<'a>(
    sites: &mut [CallSite<'a>],
    templates: &'a TemplateSet<'a>,
    findings: &mut Vec<Finding>,
) -> Vec<Invocation<'a>> {
    let if_sound = |run: &mut [CallSite<'a>]| -> Option<Vec<Invocation<'a>>> {
        let mut binder = Binder::new(templates);
        run.iter_mut().map(|site| Some(binder.bind(site)).filter(|_| binder.findings.is_empty())).collect()
    };
    let sound: Vec<_> = sites.par_chunks_mut(CALLS_PER_RUN).with_max_len(1).map(if_sound).collect();
    let (mut binder, mut invocations) = (Binder::new(templates), Vec::with_capacity(sites.len()));
    for (run, sound) in sites.chunks_mut(CALLS_PER_RUN).zip(sound) {
        invocations.extend(sound.unwrap_or_else(|| run.iter_mut().map(|site| binder.bind(site)).collect()));
    }
    findings.append(&mut binder.findings);
    invocations
}

/// In the same way as [`bind`], since the unknown targets are numbered in their order.
fn resolve<'a>(
    sites: &[CallSite<'_>],
    invocations: &mut [Invocation<'_>],
    new_resolver: impl Fn() -> Resolver<'a> + Sync,
) -> Resolver<'a> {
    let of_run = |resolver: &mut Resolver<'a>, run: usize| {
        let (mut resolved, first) = (Vec::new(), run * CALLS_PER_RUN);
        for (index, (site, own)) in sites.iter().zip(&*invocations).skip(first).take(CALLS_PER_RUN).enumerate() {
            resolver.resolve(site, own, invocations, |parameter, argument| resolved.push((index, parameter, argument)));
        }
        resolved
    };
    let if_sound = |run: usize| {
        let mut resolver = new_resolver();
        Some(of_run(&mut resolver, run)).filter(|_| resolver.findings.is_empty() && resolver.unknown.is_empty())
    };
    let sound: Vec<_> =
        (0..sites.len().div_ceil(CALLS_PER_RUN)).into_par_iter().with_max_len(1).map(if_sound).collect();
    let mut resolver = new_resolver();
    let resolved: Vec<_> =
        sound.into_iter().enumerate().map(|(run, sound)| sound.unwrap_or_else(|| of_run(&mut resolver, run))).collect();
    invocations.par_chunks_mut(CALLS_PER_RUN).zip(resolved).for_each(|(run, resolved)| {
        resolved.into_iter().for_each(|(index, parameter, argument)| run[index].arguments[parameter] = argument);
    });
    resolver
}

/// The finding has no place yet.
fn plan_of<'a>(name: &str, templates: &'a TemplateSet<'a>) -> Result<&'a Plan, Box<Finding>> {
    let catalog = templates.catalog;
    let refusal = |fact: CallFact| Finding::of(fact, Span::default()).identity(name);
    let Some(template) = catalog.find(name) else {
        let meant = suggest::nearest(name, templates.definitions().map(|(_, it)| it.name.text.as_str()));
        let hint = meant.is_none().then(|| catalog.suggest(name, Some(Model::Ap239))).flatten();
        let finding =
            refusal(CallFact::UnknownTemplate { name: name.to_owned(), meant: meant.map(str::to_owned), hint });
        return Err(Box::new(meant.into_iter().fold(finding, |it, meant| it.unsafe_patch(Span::default(), meant))));
    };
    if catalog.definitions[template].model != Model::Ap239 {
        return Err(Box::new(refusal(CallFact::TemplateOfPlcslib { name: name.to_owned() })));
    }
    let plan = templates.plan(template).and_then(|plan| plan.expand_error.as_ref().map_or(Ok(plan), Err));
    plan.map_err(|error| {
        let message = format!("{name} cannot be expanded under this schema: {}", error.message);
        let finding = Finding::new(Code::NotChecked, Span::default(), message).identity(name);
        Box::new(finding.help("replace the template, for this schema, in a rule pack"))
    })
}

fn duplicate_label(text: &str, first: Span, later: Span) -> Finding {
    let whole = |label: Span| Span { start: label.start - 1, ..label };
    Finding::new(Code::DuplicateId, whole(later), format!("the label {} is used twice", whole(later).of(text)))
        .related(whole(first), "the first, which stands")
        .help("give this call a label that no other has")
}
