//! A call's classes: known, and within their restrictions.

use std::borrow::Cow;

use foldhash::HashMap;

use super::site::CallSite;
use crate::base::text::Span;
use crate::check::class_findings::{self, MOST_SUGGESTIONS};
use crate::check::repairs::{ClassPlace, Meant};
use crate::finding::fact::{ClassAdvice, ClassHint, ClassRole};
use crate::finding::{Finding, Patch, Severity};
use crate::rdl::{ClassId, LibraryId, ReferenceData};
use crate::template::expand::{Argument, Invocation};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::naming::called;
use crate::template::plan::{ClassVerdict, Resolution};

pub struct ClassChecker<'a> {
    rdl: &'a ReferenceData,
    /// A library that is not loaded is reported once. This is the index of its finding.
    unknown_libraries: HashMap<&'a str, usize>,
    /// Many calls have the same slip.
    meant: HashMap<(TemplateId, ParameterId, LibraryId, &'a str), Meant>,
}

/// One class argument.
#[derive(Clone, Copy)]
struct Named<'s, 'a> {
    site: &'s CallSite<'a>,
    parameter: ParameterId,
    name: &'a str,
    library_parameter: Option<ParameterId>,
    /// Of the name, or else of the library.
    span: Span,
}

fn severity(is_error: bool) -> Severity {
    if is_error { Severity::Error } else { Severity::Warning }
}

impl<'a> ClassChecker<'a> {
    pub fn new(rdl: &'a ReferenceData) -> Self {
        Self { rdl, unknown_libraries: HashMap::default(), meant: HashMap::default() }
    }

    pub fn check(
        &mut self,
        site: &CallSite<'a>,
        parameter: ParameterId,
        invocation: &mut Invocation<'a>,
        findings: &mut Vec<Finding>,
    ) {
        let (rdl, info) = (self.rdl, &site.plan.parameters[parameter]);
        let (Argument::Simple(Cow::Borrowed(name), _), Some(library)) =
            (invocation.arguments[parameter].clone(), &info.library)
        else {
            return;
        };
        let urn = match library.parameter.map(|library| &invocation.arguments[library]) {
            Some(Argument::Simple(Cow::Borrowed(urn), _)) => *urn,
            Some(Argument::Faulty(_)) => return,
            _ => library.fixed.as_deref().unwrap_or_default(),
        };
        let urn_span = library.parameter.and_then(|it| site.argument(it)).map(|(_, span)| span);
        let Some(span) = site.argument(parameter).map(|(_, span)| span).or(urn_span) else { return };
        let named = Named { site, parameter, name, library_parameter: library.parameter, span };
        let claimed = |finding| site.claim(finding, site.name(parameter));
        let simple = |text| Argument::Simple(Cow::Borrowed(text), Some(span.start));

        let resolution = Resolution::of(name, urn, rdl);
        let urn = resolution.library(name, urn, rdl);
        match resolution {
            Resolution::UnknownLibrary => self.unknown_library(named, urn, urn_span, findings),
            Resolution::UnknownClass(library) => findings.push(claimed(self.unknown_class(named, library))),
            Resolution::Respelt(class) => {
                let patch = site.setting(parameter, rdl.name(class)).map(|edit| Patch::safe([edit]));
                findings.push(claimed(class_findings::respelt(span, name, class, rdl).patch(patch)));
                invocation.arguments[parameter] = simple(rdl.name(class));
            }
            // A whole IRI is written out as a name in its library, as any reader expects it.
            Resolution::Known(class) if name != rdl.name(class) => {
                if let Some(library) = library.parameter {
                    invocation.arguments[parameter] = simple(rdl.name(class));
                    invocation.arguments[library] = simple(urn);
                }
            }
            Resolution::Known(_) | Resolution::Null | Resolution::Blank | Resolution::Faulty => {}
        }
        let Some(class) = resolution.class() else { return };
        if info.restrictions.judge(resolution, rdl) == ClassVerdict::Outside(class) {
            findings.push(claimed(self.not_a_subclass(named, class, urn)));
        } else if rdl.is_deprecated(class) {
            findings.push(claimed(class_findings::deprecated(span, class, rdl)));
        }
    }

    fn unknown_library(
        &mut self,
        named: Named<'_, 'a>,
        urn: &'a str,
        given: Option<Span>,
        findings: &mut Vec<Finding>,
    ) {
        let Named { site, parameter, library_parameter, .. } = named;
        let severity = severity(!site.plan.parameters[parameter].restrictions.is_empty());
        let (finding, meant) = class_findings::unknown_library(given.unwrap_or(named.span), urn, None, self.rdl);
        let is_in_argument = |library: &ParameterId| site.argument(*library).is_some_and(|(written, _)| written == urn);
        let edit = meant.and_then(|meant| site.setting(library_parameter.filter(is_in_argument)?, meant));
        let patch = edit.map(|edit| Patch::guessed([edit]));
        let index = *self.unknown_libraries.entry(urn).or_insert(findings.len());
        if let Some(first) = findings.get_mut(index) {
            first.severity = first.severity.max(severity);
            first.patch.iter_mut().zip(patch).for_each(|(first, later)| first.append(later));
        } else {
            let property = site.name(library_parameter.unwrap_or(parameter));
            findings.push(site.claim(finding.severity(severity).patch(patch), property));
        }
    }

    fn unknown_class(&mut self, named: Named<'_, 'a>, library: LibraryId) -> Finding {
        let (Named { site, parameter, name, span, .. }, rdl) = (named, self.rdl);
        let restrictions = &site.plan.parameters[parameter].restrictions;
        let is_error = restrictions.rule_out(name, rdl);
        let unknown = |hint, setting| {
            class_findings::unknown_class(span, name, rdl.urn(library), hint, setting, None)
                .severity(severity(is_error))
        };
        if !is_error && !restrictions.is_empty() {
            return unknown(ClassHint::Unlisted { branch: restrictions.describe(rdl) }, None);
        }
        let key = (site.plan.template, parameter, library, name);
        let meant = match self.meant.get(&key) {
            Some(known) => *known,
            None if self.meant.len() >= MOST_SUGGESTIONS => Meant::Nothing,
            None => *self.meant.entry(key).or_insert(named.place(rdl).meant(name, library, &|_| true, rdl)),
        };
        let hint = class_findings::hint(meant, library, rdl);
        match (meant, named.library_parameter) {
            (Meant::Slip(class) | Meant::Due(class), _) => {
                unknown(hint, None).patch(site.setting(parameter, rdl.name(class)).map(|edit| Patch::guessed([edit])))
            }
            (Meant::Elsewhere(class), Some(library)) => {
                let (setting, patch) = site.proposal(library, rdl.urn(rdl.home(class)));
                unknown(hint, Some(setting)).patch(patch)
            }
            _ => unknown(hint, None),
        }
    }

    fn not_a_subclass(&self, named: Named<'_, 'a>, class: ClassId, urn: &str) -> Finding {
        let (Named { site, parameter, span, .. }, rdl) = (named, self.rdl);
        let place = named.place(rdl);
        let role = ClassRole::Parameter(called(site.plan, site.definition, parameter).to_owned());
        let due = place.instead_of(rdl.name(class), rdl);
        let is_offered = |due: &ClassId| Resolution::of(rdl.name(*due), urn, rdl) == Resolution::Known(*due);
        let (setting, patch) = due.filter(is_offered).map(|due| site.proposal(parameter, rdl.name(due))).unzip();
        let advice = setting.map_or_else(
            || ClassAdvice::Argument {
                parameter: site.name(parameter).to_owned(),
                choice: class_findings::choice(due, &place.allowed, rdl),
            },
            ClassAdvice::Set,
        );
        let fact = class_findings::not_a_subclass(site.subject().to_string(), role, class, &place.allowed, advice, rdl);
        Finding::of(fact, span).patch(patch.flatten())
    }
}

impl Named<'_, '_> {
    fn place(self, rdl: &ReferenceData) -> ClassPlace {
        let info = &self.site.plan.parameters[self.parameter];
        ClassPlace::new(&info.restrictions, info.default.as_deref(), rdl)
    }
}
