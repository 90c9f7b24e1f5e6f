//! Checks calls by expanding them, and running the checks of a data set over the result. That is why a fault has the
//! same code in a call as in an exchange file.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::base::{BASE_FILE, CheckedBase};
use super::call_files::CallFiles;
use super::pipeline::count;
use super::{Analysis, Engine, Purpose};
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{FileId, Span};
use crate::check::calls::{BaseInstances, identify_added_part};
use crate::finding::{Code, Finding, Findings};
use crate::source::Source;
use crate::step::dataset::{Builder, Id, Referrers};
use crate::step::forms::calls::{self, Call};
use crate::step::forms::{Form, Reading, Syntax, part21};
use crate::table::Reported;
use crate::template::definition::{Model, TemplateKind};
use crate::template::expand::{Expansion, Invocation, write_instances};
use crate::template::ids::TemplateId;
use crate::template::plan::{Plan, TemplateSet};
use crate::template::recognize::MatchContext;
use crate::template::recognize::RecordRoot;

/// The base, ready for one file's calls to be matched against it.
#[derive(Clone, Copy)]
struct BaseInUse<'a> {
    checked: &'a CheckedBase,
    context: &'a MatchContext<'a>,
}

/// What is kept of a call once it is expanded.
struct Called<'a> {
    plan: &'a Plan,
    start: u32,
    /// The first instance that it makes.
    root: Option<Id>,
}

impl<'a> Called<'a> {
    fn all(invocations: Vec<Invocation<'a>>, expansion: Expansion) -> Vec<Self> {
        let of = |(index, Invocation { plan, start, .. }): (usize, Invocation<'a>)| Self {
            plan,
            start,
            root: expansion.instance(index, plan.root),
        };
        invocations.into_par_iter().enumerate().map(of).collect()
    }
}

impl Engine {
    pub(super) fn analyse_calls<T>(
        &self,
        files: &CallFiles<'_>,
        form: Form,
        purpose: Purpose,
        visit: impl FnOnce(Analysis<'_>) -> T,
    ) -> Result<T, Error> {
        // A table cannot refer into the base, so it meets it only where both are to be written.
        let Some(base) = self.base.as_ref().filter(|_| !form.is_table()) else {
            return self.expand(files, form, &self.template_set(Model::Ap239)?, None, purpose, visit);
        };
        let checked = base.checked(|| self.check_base(&base.source))?;
        let schema = self.schemas.find(&checked.schema).unwrap_or_else(|| self.schemas.ap239());
        let templates = self.templates.set_for(Model::Ap239, schema, &self.rdl)?;
        let dataset = checked.as_checked.copy_onto(&base.source.text);
        let referrers = Referrers::new(&dataset);
        let context = MatchContext::new(&dataset, &referrers, &templates);
        self.expand(files, form, &templates, Some(BaseInUse { checked, context: &context }), purpose, visit)
    }

    fn check_base(&self, base: &Source) -> Result<CheckedBase, Error> {
        let unusable = |cause: &str| Error::new(format!("cannot be the base: {cause}")).in_file(&base.path);
        if Syntax::of(&base.text) != Syntax::Part21 {
            return Err(unusable("it is not a Part 21 file"));
        }
        let reading = part21::read(base).map_err(|error| error.in_file(&base.path))?;
        let as_read = reading.dataset.copy_onto("");
        let reader_findings = reading.findings.clone();
        let schema_names = reading.schema_names.clone();
        self.examine(Form::Part21, reading, Purpose::Check, |Analysis { checked, context, .. }| {
            let first_error = checked.findings.first(|finding| finding.is_error());
            let is_unreadable = checked.instances == 0 && first_error.is_some();
            match context {
                Some(context) if !is_unreadable => Ok(CheckedBase {
                    as_read,
                    reader_findings,
                    schema_names,
                    as_checked: context.dataset.copy_onto(""),
                    schema: context.templates.schema.name().to_owned(),
                    own_faults: checked.findings.heads().map(|finding| (finding.code, finding.span)).collect(),
                }),
                _ => Err(unusable(first_error.as_ref().map_or("", |finding| &finding.message))),
            }
        })?
    }

    fn expand<T>(
        &self,
        files: &CallFiles<'_>,
        form: Form,
        templates: &TemplateSet<'_>,
        base: Option<BaseInUse<'_>>,
        purpose: Purpose,
        visit: impl FnOnce(Analysis<'_>) -> T,
    ) -> Result<T, Error> {
        let (calls, mut findings) = files.read();
        let named = base.map(|base| BaseInstances::new(base.context, &calls));
        let must_resolve = base.is_some() || purpose == Purpose::Expand;
        let mut checked = files.check(&calls, templates, named.as_ref(), must_resolve);
        findings.extend(checked.findings);
        // The faults of what is left out have been reported by the pass that chose it. Only the instances that remain
        // are judged now.
        let omits = files.omit(&mut checked.invocations, templates);
        if omits {
            findings.clear();
            checked.unknown.clear();
        }

        // A data set has one text, so the calls are put after the base, and start at `offset`.
        let joined = base.map(|base| format!("{}\n{}", base.context.dataset.text, files.text));
        let text = joined.as_deref().unwrap_or(&files.text);
        let offset = u32::try_from(text.len()).map_err(|_| limits::file_too_large())? - files.text.len() as u32;
        let mut builder =
            base.map_or_else(Builder::default, |base| Builder::extending(base.checked.as_read.copy_onto(text)));
        let mut expansion = base.map_or_else(Expansion::default, |base| Expansion::upon(base.context));
        let carried = builder.next_id().index();
        write_instances(&mut expansion, &mut checked.invocations, &checked.unknown, offset, &mut builder)?;
        let dataset = builder.finish(text, calls::NOTATION);
        let called = Called::all(checked.invocations, expansion);

        let mut reading = Reading { dataset, findings: Findings::default(), schema_names: Vec::new() };
        if let Some(base) = base {
            reading.dataset.is_partial = base.context.dataset.is_partial;
            reading.dataset.ambiguous.clone_from(&base.context.dataset.ambiguous);
            reading.findings.clone_from(&base.checked.reader_findings);
            reading.schema_names.clone_from(&base.checked.schema_names);
        }
        self.examine(form, reading, purpose, |mut analysis| {
            let mut later = std::mem::take(&mut analysis.checked.findings);
            if let Some(base) = base
                && purpose != Purpose::Expand
            {
                let own_faults = &base.checked.own_faults;
                later.retain(|it| it.span.start >= offset || !own_faults.contains(&(it.code, it.span)));
            }
            for finding in &mut findings {
                finding.cause = root_of_call(finding, &called, &calls).map(u32::from);
            }
            let mut later: Vec<Finding> = later.iter().collect();
            later.sort_by_key(|finding| (finding.span.start, finding.code));
            later.iter_mut().for_each(|finding| relocate(finding, offset));
            later.iter_mut().for_each(|finding| identify_added_part(finding, templates.catalog));
            merge(&mut findings, later);
            findings
                .iter_mut()
                .filter(|finding| finding.file == FileId::CURRENT)
                .for_each(|finding| attribute(finding, &files.text, &calls));
            analysis.checked.findings = files.finish(findings, templates, !omits).into();
            analysis.checked.rows_left_out = files.tables.left_out;
            analysis.checked.instances -= carried + checked.unknown.len();
            analysis.checked.templates = count(&records_of(&called, &analysis.records, templates), templates);
            let place = |finding: &mut Finding| {
                relocate(finding, offset);
                if finding.file == FileId::CURRENT {
                    attribute(finding, &files.text, &calls);
                }
                let mut reported = Reported::default();
                files.place(finding.clone(), templates, &mut reported);
                if let Some(placed) = reported.findings.pop() {
                    *finding = placed;
                }
            };
            visit(Analysis { first_own: Id(carried as u32), loss: files.loss(), place: &place, ..analysis })
        })
    }
}

/// Each call counts under its own template, unless further calls have made it one of a more specific template.
fn records_of(called: &[Called<'_>], recognised: &[RecordRoot], templates: &TemplateSet<'_>) -> Vec<RecordRoot> {
    let recognised: HashMap<Id, TemplateId> = recognised.iter().map(|record| (record.root, record.template)).collect();
    let record = |call: &Called<'_>| {
        let (root, called) = (call.root?, call.plan.template);
        let is_base = templates.definition(call.plan).kind == TemplateKind::Base;
        let is_finer = |template: &&TemplateId| {
            is_base || templates.plan(**template).is_ok_and(|plan| plan.shadows.contains(&called))
        };
        Some(RecordRoot { root, template: recognised.get(&root).filter(is_finer).copied().unwrap_or(called) })
    };
    called.par_iter().filter_map(record).collect()
}

/// From the joined text back to the base or to the calls.
fn relocate(finding: &mut Finding, offset: u32) {
    let place = |span: Span| match span.start.checked_sub(offset) {
        Some(start) => (FileId::CURRENT, Span { start, end: span.end - offset }),
        None => (BASE_FILE, span),
    };
    (finding.file, finding.span) = place(finding.span);
    for related in &mut finding.related {
        (related.file, related.span) = place(related.span);
    }
    // The base is not the file that is being checked, so no change to it is offered.
    let is_in_base = finding.file == BASE_FILE;
    finding.patch.take_if(|patch| is_in_base || patch.replacements.iter().any(|it| it.span.start < offset));
    for replacement in finding.patch.iter_mut().flat_map(|patch| &mut patch.replacements) {
        replacement.span = place(replacement.span).1;
    }
}

/// A class is checked both on its argument and in the data set. One finding stands for both, the graver.
fn merge(findings: &mut Vec<Finding>, later: Vec<Finding>) {
    let is_about_class = |finding: &Finding| finding.code.family() == "rdl" && finding.file == FileId::CURRENT;
    let mut places: HashMap<Span, Vec<usize>> = HashMap::default();
    let mut libraries: HashMap<Option<String>, usize> = HashMap::default();
    for (index, finding) in findings.iter().enumerate().filter(|(_, finding)| is_about_class(finding)) {
        places.entry(finding.span).or_default().push(index);
        libraries.extend((finding.code == Code::UnknownLibrary).then(|| (finding.identity.clone(), index)));
    }
    let refused: HashSet<Span> = findings.iter().filter(|it| it.code == Code::NotASubclass).map(|it| it.span).collect();
    let with_wrong_class: HashSet<u32> =
        findings.iter().filter(|it| it.code == Code::NotASubclass).filter_map(|it| it.cause).collect();
    let unknown: HashSet<Option<String>> =
        findings.iter().filter(|it| it.code == Code::UnknownClass).map(|it| it.identity.clone()).collect();
    for finding in later {
        let mut here = places.get(&finding.span).filter(|_| is_about_class(&finding)).into_iter().flatten().copied();
        let twin = here.find(|index| findings[*index].code == finding.code);
        let twin =
            twin.or_else(|| libraries.get(&finding.identity).copied().filter(|_| finding.code == Code::UnknownLibrary));
        match twin {
            Some(twin) => {
                let twin = &mut findings[twin];
                twin.severity = twin.severity.max(finding.severity);
                // A library is reported once, for all the calls that name it.
                if finding.code == Code::UnknownLibrary {
                    twin.cause = finding.subject;
                }
            }
            // A call says which template it means, so a wrong marker there is an error already.
            None if finding.code == Code::NearMiss
                && finding.cause.is_some_and(|it| with_wrong_class.contains(&it)) => {}
            None if is_about_class(&finding) && refused.contains(&finding.span) => {}
            None if finding.code == Code::UnknownClass
                && !finding.is_error()
                && unknown.contains(&finding.identity) => {}
            None => findings.push(finding),
        }
    }
}

fn call_at<'a, 't>(span: Span, calls: &'a [Call<'t>]) -> Option<&'a Call<'t>> {
    calls.get(calls.partition_point(|call| call.span.start <= span.start).checked_sub(1)?)
}

/// The first instance that the call of a finding makes.
fn root_of_call(finding: &Finding, called: &[Called<'_>], calls: &[Call<'_>]) -> Option<Id> {
    let start = call_at(finding.span, calls)?.head.start;
    called[called.binary_search_by_key(&start, |call| call.start).ok()?].root
}

/// Names the call and the parameter that a finding is on.
fn attribute(finding: &mut Finding, text: &str, calls: &[Call<'_>]) {
    let Some(call) = call_at(finding.span, calls) else { return };
    finding.instance = call.label.map(|label| format!("@{}", label.of(text)));
    if call.is_broken || finding.code == Code::UnknownTemplate || finding.code.family() == "syntax" {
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
