//! Checks calls by expanding them, and running the checks of a data set over the result. That is why a fault has the
//! same code in a call as in an exchange file.

use foldhash::{HashMap, HashSet};

use super::pipeline::{count, sort};
use super::{Analysis, Engine, Purpose};
use crate::check::calls::{self as check, BaseInstances};
use crate::check::records::Record;
use crate::dataset::{Builder, Id};
use crate::error::Error;
use crate::finding::{Code, Finding};
use crate::limits;
use crate::read::calls::{self, Call};
use crate::read::{Form, Reading, Syntax, part21};
use crate::source::Source;
use crate::template::definition::{Model, TemplateKind};
use crate::template::expand::{Expansion, Invocation, write_instances};
use crate::template::ids::TemplateId;
use crate::template::plan::TemplateSet;
use crate::template::recognize::MatchContext;
use crate::text::Span;

/// The base, checked on its own.
#[derive(Clone, Copy)]
struct BaseFile<'a> {
    source: &'a Source,
    context: &'a MatchContext<'a>,
    findings: &'a [Finding],
}

impl Engine {
    pub(super) fn analyse_calls<T>(
        &self,
        source: &Source,
        purpose: Purpose,
        visit: impl FnOnce(Analysis<'_>) -> T,
    ) -> Result<T, Error> {
        let Some(base) = self.base() else {
            return self.expand(source, &self.template_set(Model::Ap239)?, None, purpose, visit);
        };
        let unusable = |cause: &str| Error::new(format!("cannot be the base: {cause}")).in_file(&base.path);
        if Syntax::of(&base.text) != Syntax::Part21 {
            return Err(unusable("it is not a Part 21 file"));
        }
        let reading = part21::read(base).map_err(|error| error.in_file(&base.path))?;
        self.examine(Form::Part21, reading, Purpose::Check, |Analysis { checked, context, .. }| {
            let first_error = checked.findings.iter().find(|finding| finding.is_error());
            let context = context.filter(|_| checked.instances > 0 || first_error.is_none());
            let context = context.ok_or_else(|| unusable(first_error.map_or("", |finding| &finding.message)))?;
            self.expand(
                source,
                context.templates,
                Some(BaseFile { source: base, context, findings: &checked.findings }),
                purpose,
                visit,
            )
        })?
    }

    fn expand<T>(
        &self,
        source: &Source,
        templates: &TemplateSet<'_>,
        base_file: Option<BaseFile<'_>>,
        purpose: Purpose,
        visit: impl FnOnce(Analysis<'_>) -> T,
    ) -> Result<T, Error> {
        let (calls, mut findings) = calls::read(&source.text);
        let base = base_file.map(|base_file| BaseInstances::new(base_file.context, &calls));
        let checked =
            check::check(&source.text, &calls, templates, base.as_ref(), base.is_some() || purpose == Purpose::Expand);
        findings.extend(checked.findings);

        let joined = base_file.map(|base_file| format!("{}\n{}", base_file.source.text, source.text));
        let text = joined.as_deref().unwrap_or(&source.text);
        let offset = u32::try_from(text.len()).map_err(|_| limits::file_too_large())? - source.text.len() as u32;
        let (mut builder, mut expansion, mut from_base) =
            (Builder::default(), Expansion::default(), (Vec::new(), Vec::new()));
        if let Some(base_file) = base_file {
            let Reading { dataset, findings, schema_names } = part21::read(base_file.source)?;
            (builder, expansion, from_base) =
                (Builder::extending(dataset), Expansion::upon(base_file.context), (findings, schema_names));
        }
        let carried = builder.next_id().index();
        write_instances(&mut expansion, &checked.invocations, &checked.unknown, offset, &mut builder)?;
        let mut dataset = builder.finish(text, calls::NOTATION);
        if let Some(base_file) = base_file {
            (dataset.is_partial, dataset.ambiguous) =
                (base_file.context.dataset.is_partial, base_file.context.dataset.ambiguous.clone());
        }

        let reading = Reading { dataset, findings: from_base.0, schema_names: from_base.1 };
        self.examine(Form::Calls, reading, purpose, |mut analysis| {
            let mut later = std::mem::take(&mut analysis.checked.findings);
            if purpose != Purpose::Expand {
                let known: HashSet<(Code, Span)> =
                    base_file.iter().flat_map(|it| it.findings).map(|it| (it.code, it.span)).collect();
                let is_known =
                    |finding: &Finding| finding.span.start < offset && known.contains(&(finding.code, finding.span));
                later.retain(|finding| !is_known(finding));
            }
            later.iter_mut().for_each(|finding| relocate(finding, offset));
            merge(&mut findings, later);
            findings
                .iter_mut()
                .filter(|finding| !finding.is_in_base)
                .for_each(|finding| attribute(finding, &source.text, &calls));
            sort(&mut findings);
            analysis.checked.findings = findings;
            analysis.checked.instances -= carried + checked.unknown.len();
            analysis.checked.templates =
                count(&records_of(&checked.invocations, &expansion, &analysis.records, templates), templates);
            visit(analysis)
        })
    }
}

/// Each call counts under its own template, unless further calls have made it one of a more specific template.
fn records_of(
    invocations: &[Invocation<'_>],
    expansion: &Expansion,
    recognised: &[Record],
    templates: &TemplateSet<'_>,
) -> Vec<Record> {
    let recognised: HashMap<Id, TemplateId> = recognised.iter().map(|record| (record.root, record.template)).collect();
    let record = |(index, invocation): (usize, &Invocation<'_>)| {
        let (root, called) = (expansion.instance(index, invocation.plan.root)?, invocation.plan.template);
        let is_base = templates.definition(invocation.plan).kind == TemplateKind::Base;
        let is_finer = |template: &&TemplateId| {
            is_base || templates.plan(**template).is_ok_and(|plan| plan.shadows.contains(&called))
        };
        Some(Record { root, template: recognised.get(&root).filter(is_finer).copied().unwrap_or(called) })
    };
    invocations.iter().enumerate().filter_map(record).collect()
}

/// From the joined text back to the base or to the calls.
fn relocate(finding: &mut Finding, offset: u32) {
    let shift = |span: &mut Span| {
        let is_in_base = span.start < offset;
        if !is_in_base {
            (span.start, span.end) = (span.start - offset, span.end - offset);
        }
        is_in_base
    };
    finding.is_in_base = shift(&mut finding.span);
    finding.related.iter_mut().for_each(|related| related.is_in_base = shift(&mut related.span));
    finding.fix.take_if(|fix| shift(&mut fix.span));
}

/// A class is checked both on its argument and in the data set. One finding stands for both, the graver.
fn merge(findings: &mut Vec<Finding>, later: Vec<Finding>) {
    let is_about_class = |finding: &Finding| finding.code.name().starts_with("rdl/") && !finding.is_in_base;
    let mut places: HashMap<Span, Vec<usize>> = HashMap::default();
    let mut libraries: HashMap<Option<String>, usize> = HashMap::default();
    for (index, finding) in findings.iter().enumerate().filter(|(_, finding)| is_about_class(finding)) {
        places.entry(finding.span).or_default().push(index);
        libraries.extend((finding.code == Code::UnknownLibrary).then(|| (finding.identity.clone(), index)));
    }
    let refused: HashSet<Span> = findings.iter().filter(|it| it.code == Code::NotASubclass).map(|it| it.span).collect();
    let unknown: HashSet<Option<String>> =
        findings.iter().filter(|it| it.code == Code::UnknownClass).map(|it| it.identity.clone()).collect();
    for finding in later {
        let mut here = places.get(&finding.span).filter(|_| is_about_class(&finding)).into_iter().flatten().copied();
        let twin = here.find(|index| findings[*index].code == finding.code);
        let twin =
            twin.or_else(|| libraries.get(&finding.identity).copied().filter(|_| finding.code == Code::UnknownLibrary));
        match twin {
            Some(twin) => findings[twin].severity = findings[twin].severity.max(finding.severity),
            None if is_about_class(&finding) && refused.contains(&finding.span) => {}
            None if finding.code == Code::UnknownClass
                && !finding.is_error()
                && unknown.contains(&finding.identity) => {}
            None => findings.push(finding),
        }
    }
}

/// Names the call and the parameter that a finding is on.
fn attribute(finding: &mut Finding, text: &str, calls: &[Call<'_>]) {
    let call_at = |span: Span| calls.get(calls.partition_point(|call| call.span.start <= span.start).checked_sub(1)?);
    let Some(call) = call_at(finding.span) else { return };
    finding.instance = call.label.map(|label| format!("@{}", label.of(text)));
    if call.is_broken || finding.code == Code::UnknownTemplate || finding.code.name().starts_with("syntax/") {
        return;
    }
    finding.template = Some(call.name.of(text).to_owned());
    if let Ok(index) = call.arguments.binary_search_by_key(&finding.span, |argument| argument.span) {
        finding.parameter = call.arguments.get(index).map(|argument| argument.name.of(text).to_owned());
    }
    if finding.code == Code::DuplicateKey {
        finding.span = call.head;
    }
}
