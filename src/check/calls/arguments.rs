//! A call's simple arguments: known, present and of their types.

use std::borrow::Cow;
use std::num::NonZeroU32;

use super::classes::ClassChecker;
use super::site::CallSite;
use crate::base::suggest;
use crate::finding::fact::CallFact;
use crate::finding::{Finding, Patch, one_of};
use crate::template::definition::Type;
use crate::template::definition::argument::{self, IGNORE, NULL};
use crate::template::expand::{Argument, Invocation};
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::naming::called;
use crate::template::plan::{Check, TemplateSet};

pub struct Binder<'a> {
    templates: &'a TemplateSet<'a>,
    pub findings: Vec<Finding>,
    classes: ClassChecker<'a>,
}

impl<'a> Binder<'a> {
    pub fn new(templates: &'a TemplateSet<'a>) -> Self {
        Self { templates, findings: Vec::new(), classes: ClassChecker::new(templates.rdl) }
    }

    fn report(&mut self, site: &CallSite<'_>, parameter: ParameterId, finding: Finding) {
        self.findings.push(site.claim(finding, site.name(parameter)));
    }

    /// References are left empty, since a label may be defined further on.
    pub fn bind(&mut self, site: &mut CallSite<'a>) -> Invocation<'a> {
        let misspelt = self.match_names(site);
        let (site, start) = (&*site, site.call.head.start);
        let value = |parameter| {
            if misspelt.contains(parameter) { Argument::Faulty(start) } else { self.value(site, parameter) }
        };
        let arguments = site.given.keys().map(value).collect();
        let mut invocation = Invocation { plan: site.plan, start, arguments, replaced_classes: &[] };
        let is_given = |parameter| misspelt.contains(parameter) || site.argument(parameter).is_some();
        let parts = site.plan.added_parts.iter().copied().filter(|part| !part.iter().any(is_given));
        let left_out = parts.fold(ParameterSet::default(), ParameterSet::union);
        self.missing(site, left_out, &mut invocation);
        for (parameter, declared) in site.definition.parameters.iter_enumerated() {
            if let (Argument::Absent, Some(other)) =
                (&invocation.arguments[parameter], site.plan.parameters[parameter].default_from)
            {
                invocation.arguments[parameter] = invocation.arguments[other].clone();
            }
            if matches!(declared.kind, Type::Class(_)) && !declared.is_free {
                self.classes.check(site, parameter, &mut invocation, &mut self.findings);
            }
        }
        for check in &site.plan.checks {
            if let Check::TimeZone { sense, hours, minutes } = *check
                && !left_out.contains(sense)
            {
                self.time_zone(site, [Some(sense), Some(hours), minutes], &mut invocation);
            }
        }
        invocation
    }

    /// Returns the parameters that an unknown name was probably meant to be.
    fn match_names(&mut self, site: &mut CallSite<'a>) -> ParameterSet {
        let (text, call, definition) = (site.text, site.call, site.definition);
        site.given = vec![None; definition.parameters.len()].into();
        let mut strays = Vec::new();
        for (argument, number) in call.arguments.iter().zip(1..) {
            match definition.parameter(argument.name.of(text)) {
                Some(parameter) if site.given[parameter].is_none() => site.given[parameter] = NonZeroU32::new(number),
                other => strays.push((argument, other.and_then(|parameter| site.as_written(parameter)))),
            }
        }
        let mut misspelt = ParameterSet::default();
        for (argument, first) in strays {
            let (name, template) = (argument.name.of(text), &definition.name.text);
            let open = site
                .given
                .keys()
                .filter(|parameter| site.given[*parameter].is_none() && !misspelt.contains(*parameter));
            let shortened = |parameter: &ParameterId| name.len() > 3 && site.name(*parameter).contains(name);
            let meant = suggest::nearest_by(name, open.clone(), |parameter| site.name(*parameter))
                .or_else(|| open.filter(shortened).min_by_key(|parameter| site.name(*parameter).len()));
            let unknown = |meant: Option<&str>, is_given| {
                let (template, name, meant) = (template.clone(), name.to_owned(), meant.map(str::to_owned));
                Finding::of(CallFact::UnknownParameter { template, name, meant, is_given }, argument.name)
            };
            let finding = match (first, meant) {
                (Some(first), _) => {
                    let fact = CallFact::RepeatedArgument { call: site.subject(), parameter: name.to_owned() };
                    Finding::of(fact, argument.span).see(first.span)
                }
                (None, Some(meant)) => {
                    misspelt.insert(meant);
                    unknown(Some(site.name(meant)), false).unsafe_patch(argument.name, site.name(meant))
                }
                (None, None) => unknown(suggest::nearest(name, definition.parameter_names()), true),
            };
            self.findings.push(site.claim(finding, name));
        }
        misspelt
    }

    fn value(&mut self, site: &CallSite<'a>, parameter: ParameterId) -> Argument<'a> {
        let declared = &site.definition.parameters[parameter];
        let Some((text, span)) = site.argument(parameter) else {
            let default = site.plan.parameters[parameter].default.as_deref();
            return default.map_or(Argument::Absent, |default| Argument::Simple(Cow::Borrowed(default), None));
        };
        if text == IGNORE || text == NULL && !self.may_be_null(site, parameter) {
            let fact = CallFact::Placeholder {
                call: site.subject(),
                called: called(site.plan, site.definition, parameter).to_owned(),
                parameter: site.name(parameter).to_owned(),
                written: text.to_owned(),
            };
            self.report(site, parameter, Finding::of(fact, site.call.head).see(span));
            return Argument::Faulty(span.start);
        }
        let subtypes = &site.plan.parameters[parameter].subtypes;
        let is_allowed = subtypes.is_empty() || subtypes.iter().any(|name| name.eq_ignore_ascii_case(text));
        match if is_allowed { argument::checked(&declared.kind, text) } else { Err(one_of(subtypes)) } {
            Ok(_) if matches!(declared.kind, Type::Entity(_)) => Argument::Instances(Vec::new(), span.start),
            Ok(checked) => Argument::Simple(checked, Some(span.start)),
            Err(expected) => {
                let (meant, patch) =
                    meant_value(&declared.kind, text).map(|meant| site.proposal(parameter, meant)).unzip();
                let fact = CallFact::InvalidArgument {
                    call: site.subject(),
                    parameter: site.name(parameter).to_owned(),
                    written: text.to_owned(),
                    expected,
                    meant,
                };
                self.report(site, parameter, Finding::of(fact, span).patch(patch.flatten()));
                Argument::Faulty(span.start)
            }
        }
    }

    /// A class may be unknown only together with the text that it is the class of.
    fn may_be_null(&self, site: &CallSite<'a>, parameter: ParameterId) -> bool {
        let (plan, declared) = (site.plan, &site.definition.parameters[parameter]);
        if !matches!(declared.kind, Type::Class(_)) || plan.parameters[parameter].restrictions.is_empty() {
            return !declared.is_known;
        }
        let is_null = |parameter: ParameterId| {
            site.argument(parameter).map(|(text, _)| text).or(plan.parameters[parameter].default.as_deref())
                == Some(NULL)
        };
        let mut holders = plan
            .nodes
            .iter()
            .filter(|node| node.pattern.edges.iter().any(|edge| edge.classifies && edge.binds.contains(parameter)));
        holders.any(|node| node.pattern.reads.iter().any(|read| is_null(read.parameter)))
    }

    fn missing(&mut self, site: &CallSite<'a>, left_out: ParameterSet, invocation: &mut Invocation<'a>) {
        let (plan, parameters) = (site.plan, &site.definition.parameters);
        let is_absent = |parameter: &ParameterId| matches!(invocation.arguments[*parameter], Argument::Absent);
        let absent: ParameterSet = parameters.keys().filter(is_absent).collect();
        let mandatory: ParameterSet =
            parameters.keys().filter(|parameter| parameters[*parameter].is_mandatory()).collect();
        let mut missing = absent.intersection(mandatory).without(left_out);
        // An optional argument that would be dropped in silence makes those that it depends on mandatory.
        let optional: ParameterSet = parameters
            .keys()
            .filter(|it| parameters[*it].is_optional && site.argument(*it).is_some() && !absent.contains(*it))
            .collect();
        if !optional.is_empty() {
            let unused = optional.without(invocation.used());
            let holders = plan.nodes.iter().filter(|node| {
                !node.pattern.own_parameters.intersection(unused).is_empty()
                    || node.expansion.links.iter().any(|link| {
                        plan.nodes[link.target].given.as_ref().is_some_and(|given| unused.contains(given.parameter))
                    })
            });
            missing = holders.fold(missing, |missing, node| missing.union(node.expansion.needs.intersection(absent)));
        }
        missing.iter().for_each(|parameter| invocation.arguments[parameter] = Argument::Faulty(invocation.start));
        while let Some(first) = missing.iter().next() {
            let group = self.group(site, first, mandatory, missing);
            let fact = CallFact::NoArgument {
                call: site.subject(),
                called: called(plan, site.definition, first).to_owned(),
                parameters: group.iter().map(|parameter| site.name(parameter).to_owned()).collect(),
            };
            self.report(site, first, Finding::of(fact, site.call.head));
            missing = missing.without(group);
        }
    }

    /// The widest part that is absent as a whole and begins with this parameter.
    fn group(
        &self,
        site: &CallSite<'a>,
        first: ParameterId,
        mandatory: ParameterSet,
        missing: ParameterSet,
    ) -> ParameterSet {
        let parts =
            site.plan.nodes.iter().flat_map(|node| &node.pattern.edges).map(|edge| edge.binds.intersection(mandatory));
        let absent = parts.filter(|part| part.contains(first) && part.without(missing).is_empty());
        absent.max_by_key(|part| part.iter().count()).unwrap_or_else(|| ParameterSet::of(first))
    }

    fn time_zone(&mut self, site: &CallSite<'a>, parts: [Option<ParameterId>; 3], invocation: &mut Invocation<'a>) {
        let [Some(sense), Some(hours), _] = parts else { return };
        if site.argument(sense).is_some_and(|(word, _)| word == "exact") {
            return;
        }
        let zone = site.plan.nodes.iter().find(|node| node.pattern.own_parameters.contains(sense));
        let is_faulty = |parameter: &ParameterId| matches!(invocation.arguments[*parameter], Argument::Faulty(_));
        // A time that is left out, or is missing as a whole, has no zone to lack.
        let is_undated = site
            .plan
            .nodes
            .iter()
            .filter(|node| {
                node.pattern.edges.iter().any(|edge| edge.binds.contains(sense)) && !node.pattern.reads.is_empty()
            })
            .any(|time| {
                time.pattern.reads.iter().any(|read| read.is_needed && site.argument(read.parameter).is_none())
                    && site.argument(sense).is_none()
            });
        if is_undated || !zone.is_some_and(|zone| invocation.makes(zone)) || parts.iter().flatten().any(is_faulty) {
            return;
        }
        let has_offset = |part: &Option<ParameterId>| part.and_then(|part| site.argument(part)).is_some();
        let is_zero = |part: &Option<ParameterId>| {
            !part
                .is_some_and(|part| matches!(&invocation.arguments[part], Argument::Simple(amount, _) if amount != "0"))
        };
        let is_exact = matches!(&invocation.arguments[sense], Argument::Simple(word, _) if word == "EXACT");
        let is_default_ours = site.definition.parameters[sense]
            .default
            .as_ref()
            .is_none_or(|default| self.templates.catalog.is_bundled(default.file));
        let (name, head) = (|parameter| site.name(parameter).to_owned(), site.call.head);
        let (lacking, fact) = match site.argument(sense) {
            None if !is_default_ours => return,
            None if !parts[1..].iter().any(has_offset) => {
                let fact = CallFact::NoTimeZone { call: site.subject(), sense: name(sense), hours: name(hours) };
                let patch = site.setting(sense, "exact").map(|edit| Patch::guessed([edit]));
                return self.report(site, sense, Finding::of(fact, head).patch(patch));
            }
            None if !parts[1..].iter().all(is_zero) => {
                (sense, CallFact::OffsetWithoutSense { call: site.subject(), sense: name(sense) })
            }
            Some(_) if !is_exact && !has_offset(&Some(hours)) => {
                (hours, CallFact::SenseWithoutOffset { call: site.subject(), hours: name(hours) })
            }
            _ => return,
        };
        self.report(site, lacking, Finding::of(fact, head));
        invocation.arguments[lacking] = Argument::Faulty(head.start);
    }
}

/// The value of an enumeration that a text is a slip for.
fn meant_value<'k>(kind: &'k Type, written: &str) -> Option<&'k str> {
    let Type::Enumeration(values) = kind else { return None };
    values.iter().map(|value| value.text.as_str()).find(|value| suggest::is_slip(written.trim_matches('.'), value))
}
