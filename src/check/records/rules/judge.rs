//! Holds a record against its template's rules.

use foldhash::HashSet;
use smallvec::SmallVec;

use super::breach::Breaches;
use super::counts::Tally;
use super::evaluate::{Evaluation, class_of};
use super::fields::{RuleFields, go_together};
use super::sample::{Period, Spelling, Subject};
use super::samples::RuleSamples;
use super::violation::Violation;
use crate::check::classes::{ClassUsage, Dependent};
use crate::check::records::record_finding::{RecordFinding, is_supporting};
use crate::check::records::suppression::SeenCauses;
use crate::finding::Severity;
use crate::record::FieldReader;
use crate::step::dataset::Id;
use crate::step::schema::program::Logical;
use crate::template::definition::TemplateKind;
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::naming::RecordName;
use crate::template::plan::rules::{Datum, Demand, Rule, RuleSet, Source, ValueSource};
use crate::template::recognize::{Identities, Identity, KeyHash, Match, MatchContext, key_hash};
use crate::template::values::Reader;
use crate::template::values::{Rows, is_too_many, rows};
use crate::template::values::{Value, Values};

/// What the rules have made of some records.
#[derive(Default)]
pub struct Verdicts {
    pub findings: Vec<RecordFinding>,
    pub samples: RuleSamples,
    pub tally: Tally,
    pub class_usage: ClassUsage,
    /// The instances of which a limit has left something out.
    pub truncated: Vec<Id>,
    seen: SeenCauses,
}

impl Verdicts {
    pub fn append(&mut self, other: Self) {
        self.findings.extend(other.findings);
        self.samples.append(other.samples);
        self.tally.append(other.tally);
        self.class_usage.append(other.class_usage);
        self.truncated.extend(other.truncated);
    }
}

/// What one thread keeps from record to record.
pub struct Judge<'a> {
    context: &'a MatchContext<'a>,
    reader: Reader<'a>,
    field_reader: FieldReader<'a>,
    /// Those of the present record that its rules on a kind need.
    fields: RuleFields,
    /// The present record's values of some parameters. One rule after another often reads the same.
    rows: Option<(ParameterSet, Rows)>,
    /// The series that some block has been given already.
    series: HashSet<KeyHash>,
}

/// One record, and how it is named if that is needed.
#[derive(Clone, Copy)]
pub struct Case<'c> {
    pub matched: Match<'c>,
    pub rules: &'c RuleSet,
    pub name: &'c dyn Fn() -> RecordName,
}

impl<'a> Judge<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        let (reader, field_reader) = (Reader::new(context), FieldReader::new(context));
        Self { context, reader, field_reader, fields: RuleFields::default(), rows: None, series: HashSet::default() }
    }

    /// A base template's rules have a pass of their own. Those that do not suit the schema have been reported.
    #[inline]
    pub fn check_record(&mut self, matched: Match<'_>, identities: &mut Identities<'a>, verdicts: &mut Verdicts) {
        let definition = matched.definition();
        if !definition.rules.is_empty()
            && definition.kind != TemplateKind::Base
            && let Ok(rules) = self.context.templates.rules(matched.plan)
        {
            self.check(Case { matched, rules, name: &|| RecordName::of(matched) }, |_| true, identities, verdicts);
        }
    }

    pub(super) fn check(
        &mut self,
        case: Case<'_>,
        is_applied: impl Fn(&Rule) -> bool,
        identities: &mut Identities<'a>,
        verdicts: &mut Verdicts,
    ) {
        let (context, matched) = (self.context, case.matched);
        self.begin_record(case, identities);
        let mut known_series = std::mem::take(&mut self.series);
        for (index, rule) in case.rules.rules.iter().enumerate().filter(|(_, rule)| is_applied(rule)) {
            let subject = Subject {
                file: 0,
                root: matched.root().instance(),
                template: matched.plan.template,
                rule: index as u32,
            };
            let (mut is_key_sampled, mut has_failed) = (false, false);
            self.for_each_combination(case, rule, |values| {
                let mut evaluation = Evaluation { context, identities, values };
                if rule.premise.as_ref().is_some_and(|premise| evaluation.truth(premise) != Logical::True) {
                    return;
                }
                let is_met = matches!(&rule.demand, Demand::Condition(it) if evaluation.truth(it) != Logical::False);
                if is_met || rule.exception.as_ref().is_some_and(|it| evaluation.truth(it) == Logical::True) {
                    return;
                }
                match &rule.demand {
                    Demand::Condition(condition) => {
                        has_failed = true;
                        let violation = Violation::new(matched, rule, evaluation.culprit(condition), values);
                        if verdicts.seen.is_new(&violation.cause, is_supporting(matched)) {
                            let record = (case.name)();
                            verdicts.findings.push(violation.finding(matched, &breaches(case, rule, values, &record)));
                        }
                    }
                    Demand::NoOverlap { start, end, per } => {
                        let of = |variable: &usize| identity(context, &values[*variable].datum, identities);
                        let Some(series) = series(rule, per.iter().map(of)) else { return };
                        let id = series.id();
                        if known_series.insert(id) {
                            verdicts.samples.series.add(&series);
                        }
                        verdicts.samples.add_period(subject, id, values[*start], values[*end]);
                    }
                    Demand::NoNearDuplicates if std::mem::replace(&mut is_key_sampled, true) => {}
                    Demand::NoNearDuplicates => verdicts.samples.add_keys(subject, matched, rule, identities),
                }
            });
            let count = verdicts.tally.of(rule.id);
            count.checked += 1;
            count.failed += usize::from(has_failed);
            self.require_slips(case, rule, &mut verdicts.class_usage);
        }
        self.series = known_series;
        verdicts.truncated.append(&mut self.reader.truncated);
    }

    fn begin_record(&mut self, Case { matched, rules, .. }: Case<'_>, identities: &mut Identities<'_>) {
        self.reader.begin_record(&rules.parts);
        self.rows = None;
        if !rules.fields.is_empty() {
            self.field_reader.paths.slips.clear();
            let fields = self.field_reader.read(matched, rules.fields, identities);
            self.fields = RuleFields { fields, doubtful: self.field_reader.doubtful };
            self.reader.truncated.append(&mut self.field_reader.paths.truncated);
        }
    }

    /// Calls `visit` with one value for each variable, in every way that they can be chosen.
    fn for_each_combination(&mut self, case: Case<'_>, rule: &Rule, mut visit: impl FnMut(&[&Value])) {
        let root = case.matched.root();
        let type_of = |parameter: ParameterId| {
            rule.variables.iter().find_map(|variable| match &variable.source {
                Source::Own(ValueSource::Parameter(id, value_type)) if *id == parameter => Some(value_type),
                _ => None,
            })
        };
        if self.rows.as_ref().is_none_or(|(parameters, _)| *parameters != rule.parameters) {
            self.rows = rows(root, rule.parameters, &type_of).map(|rows| (rule.parameters, rows));
        }
        let Some((_, rows)) = &self.rows else {
            return self.reader.truncated.push(root.instance());
        };
        let mut choices: SmallVec<[Values; 6]> = SmallVec::new();
        for row in rows {
            for (index, variable) in rule.variables.iter().enumerate() {
                if let Source::Field(field, view) = variable.source {
                    choices.push(self.fields.values(root.instance(), field, view, variable.reduction));
                } else if index == choices.len() {
                    choices.push(self.reader.values(case.matched, &case.rules.parts, variable, row));
                } else if variable.row_parameter().is_some() {
                    choices[index] = self.reader.values(case.matched, &case.rules.parts, variable, row);
                }
            }
            if choices.iter().all(|values| values.len() == 1) {
                visit(&choices.iter().flatten().collect::<SmallVec<[&Value; 6]>>());
                continue;
            }
            let lengths = choices.iter().map(SmallVec::len);
            if is_too_many(lengths.clone().chain([rows.len()])) {
                return self.reader.truncated.push(root.instance());
            }
            // The number of a combination is read as digits, each in the base of one variable's number of values.
            for mut number in 0..lengths.product() {
                let digit = |values: &'_ Values| {
                    let index = number % values.len();
                    number /= values.len();
                    index
                };
                let values: SmallVec<[&Value; 6]> =
                    choices.iter().map(digit).zip(&choices).map(|(index, values)| &values[index]).collect();
                if go_together(&values) {
                    visit(&values);
                }
            }
        }
    }

    /// A class that is nearly one that a rule reads must not let the record slip past an error with a warning.
    fn require_slips(&mut self, case: Case<'_>, rule: &Rule, usage: &mut ClassUsage) {
        let is_on_kind = case.matched.definition().rules[rule.written].kind.is_some();
        let of_fields = self.field_reader.paths.slips.iter().copied().filter(|_| is_on_kind);
        for class in self.reader.slips.drain(..).chain(of_fields) {
            if case.matched.definition().rules[rule.written].severity == Severity::Error {
                usage.required.entry(class).or_insert_with(|| {
                    let RecordName { label, template, .. } = (case.name)();
                    Dependent { record: label, template, parameter: None, is_supporting: is_supporting(case.matched) }
                });
            }
        }
    }

    /// Gives `word` what a rule needs to be worded for a record, with the first value of each variable.
    pub(super) fn with_breaches<T>(
        &mut self,
        case: Case<'_>,
        rule: &Rule,
        word: impl FnOnce(&Breaches<'_>) -> T,
    ) -> Option<T> {
        self.begin_record(case, &mut Identities::new(self.context));
        let (mut word, mut worded) = (Some(word), None);
        self.for_each_combination(case, rule, |values| {
            if let Some(word) = word.take() {
                worded = Some(word(&breaches(case, rule, values, &(case.name)())));
            }
        });
        worded
    }
}

fn breaches<'w>(case: Case<'w>, rule: &'w Rule, values: &'w [&'w Value], record: &'w RecordName) -> Breaches<'w> {
    let written = &case.matched.definition().rules[rule.written];
    Breaches { context: case.matched.context, rules: case.rules, rule, written, values, record }
}

/// Nothing if one of the values is unknown.
fn series(rule: &Rule, per: impl Iterator<Item = Option<Identity>>) -> Option<Identity> {
    per.enumerate().try_fold(Identity::of(rule.id), |series, (position, one)| Some(series.and(&one?, position)))
}

fn identity(context: &MatchContext<'_>, datum: &Datum, identities: &mut Identities<'_>) -> Option<Identity> {
    Some(match datum {
        Datum::Instance(instance) => identities.of(*instance),
        Datum::Text(text) => Identity::of(text),
        Datum::Number(number) => Identity::of((number + 0.0).to_bits()),
        Datum::Date(date) => Identity::of(date.earliest()),
        Datum::Class(_) => {
            let class = class_of(context, datum)?;
            let known = class.resolution.class().map(|known| context.templates.rdl.canonical(known));
            Identity::of((known.ok_or((class.name, class.urn)), class.code))
        }
        Datum::AnyOf(members) => {
            Identity(members.iter().filter_map(|it| identity(context, it, identities)).flat_map(|it| it.0).collect())
        }
        Datum::Unknown | Datum::Duration(_) | Datum::Presence(_) => return None,
    })
}

impl RuleSamples {
    /// A period that ends before it starts has been reported as that.
    fn add_period(&mut self, subject: Subject, series: KeyHash, start: &Value, end: &Value) {
        let (place, end) = (start.place, end.date());
        if let Some(start) = start.date().filter(|start| !end.is_some_and(|end| end.is_before(*start))) {
            self.periods.push(Period { subject, series, start, end, place });
        }
    }

    fn add_keys(&mut self, subject: Subject, matched: Match<'_>, rule: &Rule, identities: &mut Identities<'_>) {
        let start = matched.context.dataset.start(subject.root);
        for (key, index) in matched.plan.keys.iter().zip(0..) {
            let rank = if is_supporting(matched) { u8::try_from(key.parameters.len()).unwrap_or(u8::MAX) } else { 0 };
            for mut value in identities.folded_key_values(matched, usize::from(index)) {
                value.hash = key_hash((rule.id, value.hash));
                self.spellings.push(Spelling { subject, value, key: index, start, rank });
            }
        }
    }
}
