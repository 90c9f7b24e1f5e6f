//! Applies the rules over many records: the queries of packs and profiles, on the records that stand.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use super::data_sets::Location;
use super::input::Input;
use super::walk::Filter;
use super::{Checker, Remark, Run};
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::check::engine::{Checked, Engine};
use crate::database::{Answer, Confined, Database, QueryError};
use crate::delivery::{self, ColumnType, ExportCell, ExportTable, RecordCopy, RowOnRecord, Standing};
use crate::finding::{Code, Finding, all_of};
use crate::record::{Extent, Layout, ReportingPeriod};
use crate::report::{FileReport, Report};
use crate::source::Source;
use crate::step::forms::Form;
use crate::template::definition::QueryRule;

/// The rules that a run applies, and what they need of its files.
#[derive(Default)]
pub struct Queries<'c> {
    rules: Vec<&'c QueryRule>,
    /// Of the templates that are kinds of their own, and that a rule may read.
    layouts: Vec<Layout>,
}

/// What the rules have found, free of the records.
#[derive(Default)]
struct Answers {
    /// By the path of the record's file.
    on_records: BTreeMap<String, Vec<RowOnRecord>>,
    /// For each rule, the findings that are on no record.
    on_rules: Vec<Vec<Finding>>,
    /// For each rule, the number of new records in the tables that it names.
    checked: Vec<usize>,
    faults: Vec<Error>,
    /// For each file with a record that no query saw, since a different copy in another file stands.
    unseen: Vec<Error>,
}

impl<'c> Queries<'c> {
    pub fn in_force(engine: &'c Engine) -> Self {
        let all = engine.templates.catalog.queries.iter();
        Self::of(all.filter(|rule| engine.period.is_some() || !rule.is_only_for_periods).collect(), engine)
    }

    fn of(rules: Vec<&'c QueryRule>, engine: &Engine) -> Self {
        let definitions = engine.templates.catalog.definitions.iter_enumerated();
        let read = definitions.filter(|(_, it)| {
            it.is_enforced_record() && it.record_kind.is_none() && rules.iter().any(|rule| rule.mentions(&it.name.text))
        });
        let layouts = read.filter_map(|(template, definition)| {
            let templates = engine.template_set(definition.model).ok()?;
            Some(Layout::of(templates.plan(template).ok()?, &templates))
        });
        Self { layouts: layouts.collect(), rules }
    }

    /// Finds the faults that show on empty tables, so that a faulty pack is refused before any file is read.
    pub fn verify(engine: &Engine) -> Result<(), Error> {
        // The tests hold the bundled queries, so that a run need not.
        let of_packs = engine.templates.catalog.queries.iter().filter(|rule| rule.profile.is_none());
        let queries = Queries::of(of_packs.collect(), engine);
        if queries.rules.is_empty() {
            return Ok(());
        }
        let database = queries.database(&queries.tables(&Standing::default()), engine, 0)?;
        for rule in &queries.rules {
            let query = database.prepare(&rule.text).map_err(|error| placed(error, rule))?;
            if column(&query.columns(), "message").is_none() {
                let error = Error::new("the query has no column `message`").at(&rule.path, &rule.text, rule.opening);
                return Err(error.with_help("name the text of the finding so: SELECT … AS message"));
            }
        }
        Ok(())
    }

    /// Which records of a file the rules need, if there are any rules.
    pub fn extent(&self) -> Option<Extent> {
        (!self.rules.is_empty()).then_some(if self.layouts.is_empty() { Extent::Kinds } else { Extent::AllKinds })
    }

    fn mention(&self, table: &str) -> bool {
        self.rules.iter().any(|rule| rule.mentions(table))
    }

    /// Those of an export that a rule may read. A template with no record has an empty table here.
    fn tables<'a>(&'a self, standing: &Standing<'a>) -> Vec<ExportTable<'a>> {
        let mut tables = ExportTable::all(standing);
        tables.retain(|table| self.mention(table.name));
        for layout in &self.layouts {
            if tables.iter().all(|table| table.name != layout.template) {
                tables.push(ExportTable::of_template(layout));
            }
        }
        tables
    }

    fn database(&self, tables: &[ExportTable<'_>], engine: &Engine, register_rows: usize) -> Result<Confined, Error> {
        let mut database = Database::of(tables)?;
        for register in engine.templates.catalog.registers.iter().filter(|register| self.mention(&register.name)) {
            let columns: Vec<_> = register.columns.iter().map(|name| (name.as_str(), ColumnType::Text)).collect();
            let rows = register.rows.iter().take(register_rows).map(|row| {
                let cells = (0..columns.len()).map(|place| row.get(place).and_then(Option::as_deref));
                cells.map(|it| it.map_or(ExportCell::Unknown, |text| ExportCell::Text(text.into()))).collect::<Vec<_>>()
            });
            database.add_table(&register.name, &columns, rows).map_err(|error| error.in_file(&register.path))?;
        }
        database.confine()
    }
}

impl Run<'_> {
    /// Adds what the queries find to a report whose files have their records.
    pub(super) fn apply_queries(&self, inputs: &[Input], current: &[Location], filter: &Filter, report: &mut Report) {
        let answers = if report.files.is_empty() { Ok(Answers::default()) } else { self.ask(report) };
        let answers = answers.unwrap_or_else(|error| Answers { faults: vec![error], ..Answers::default() });
        report.unchecked.extend(answers.faults);
        // In a delivery, copies that differ have a finding of their own.
        let unseen = answers.unseen.into_iter().filter(|_| self.delivery.is_none());
        report.unchecked.extend(unseen);
        // A report shows only the records that it has asked for, and none of a previous file.
        report.previous.iter_mut().flatten().for_each(|file| file.records = None);
        for file in &mut report.files {
            file.records = file.records.take().filter(|_| self.extras.records.is_some());
            file.records.iter_mut().for_each(|it| it.all.retain(|record| record.layout.kind.is_some()));
        }

        let wanted: Vec<_> = current.iter().filter_map(|it| Some((it, answers.on_records.get(&it.path)?))).collect();
        let sides = self.read_again(&wanted, inputs, &|_| filter, report, delivery::place);
        let mut by_path: BTreeMap<&str, _> = wanted.iter().map(|(it, _)| it.path.as_str()).zip(sides).collect();
        for file in &mut report.files {
            let sides = by_path.remove(file.path.as_str()).into_iter().flatten().flatten();
            let findings = sides.map(|side| side.into_finding(&mut file.findings)).collect();
            self.add_findings(file, findings);
        }

        for ((rule, findings), checked) in self.queries.rules.iter().zip(answers.on_rules).zip(answers.checked) {
            let count = report.rules.entry(rule.name.clone()).or_default();
            count.checked += checked;
            count.failed += findings.iter().filter(|it| it.code == Code::PackConstraint).count();
            if !findings.is_empty() {
                let source = Source::from_text(&rule.path, rule.text.as_str());
                let file = self.weigh(&source, Checked::new(Form::Calls, 0, findings.into()));
                let origin = rule.profile.is_none().then(|| rule.path.clone().into());
                report.files.push(FileReport { format: FileReport::OF_A_QUERY, origin, ..file });
            }
        }
        report.files.sort_by(|a, b| a.path.cmp(&b.path));
    }

    fn ask(&self, report: &Report) -> Result<Answers, Error> {
        let standing = report.standing();
        let tables = self.queries.tables(&standing);
        let database = self.queries.database(&tables, &self.engine, usize::MAX)?;
        let period = self.engine.period.as_ref().map(ReportingPeriod::days);
        let current: HashSet<&str> = report.files.iter().map(|file| file.path.as_str()).collect();
        let in_two_files = standing.conflicts.iter().filter(|[stands, other]| stands.path != other.path);
        let unseen = |(path, other): (&str, &str)| {
            let message =
                format!("the queries could not see a record, since {} has a different copy of it", visible(other));
            Error::new(message).with_help("--together names the record").in_file(path)
        };
        let paths: BTreeMap<&str, &str> = in_two_files.map(|[stands, other]| (other.path, stands.path)).collect();
        let mut answers = Answers { unseen: paths.into_iter().map(unseen).collect(), ..Answers::default() };
        for rule in &self.queries.rules {
            let answer = database.prepare(&rule.text).and_then(|query| {
                if query.needs_period() && period.is_none() { Ok(None) } else { query.run(period).map(Some) }
            });
            let (mut on_rule, mut checked) = (Vec::new(), 0);
            match answer {
                Ok(Some(answer)) => {
                    let read = tables.iter().filter(|table| rule.mentions(table.name)).flat_map(|it| &it.records);
                    let found = findings(rule, &answer, &tables);
                    checked = read.filter(|(_, copy)| copy.is_new).count().max(found.len());
                    for (finding, copy, field) in found {
                        // Of two copies that disagree, the one that stands may be in a previous file.
                        match copy.filter(|copy| current.contains(copy.path)) {
                            Some(copy) => {
                                let of_file = answers.on_records.entry(copy.path.to_owned()).or_default();
                                of_file.push(RowOnRecord::new(finding, copy.record, field.as_deref()));
                            }
                            None => on_rule.push(finding),
                        }
                    }
                }
                Ok(None) => on_rule.extend(self.not_checked(rule, "it needs a period", "give one with --period")),
                Err(QueryError::OverBudget(reason)) => {
                    let help = "look for a recursion with no end, or a join that pairs every row with every other";
                    on_rule.extend(self.not_checked(rule, &reason, help));
                }
                Err(fault) => answers.faults.push(placed(fault, rule)),
            }
            answers.on_rules.push(on_rule);
            answers.checked.push(checked);
        }
        Ok(answers)
    }

    /// A rule that may be broken need not be checked.
    fn not_checked(&self, rule: &QueryRule, reason: &str, help: &str) -> Option<Finding> {
        self.policy.severity_of(Code::PackConstraint, Some(&rule.name), rule.severity)?;
        let message = format!("the rule {} was not checked: {reason}", visible(&rule.name));
        Some(Finding::new(Code::NotChecked, rule.opening, message).rule(&rule.name).help(help).identity(&rule.name))
    }
}

impl Checker {
    /// Says which rules a job has left out, if it writes records and applies no query.
    pub(super) fn unapplied_queries(&self) -> Option<Remark> {
        let names: Vec<_> = self.engine.templates.catalog.queries.iter().map(|rule| visible(&rule.name)).collect();
        let note = || format!("Only `plcs check` applies the rules over many records: {}.", all_of(&names));
        (!names.is_empty()).then(|| Remark::Caveat(note()))
    }
}

/// A finding for each distinct row, with its record and its field. A row on a record that is not new gives none.
fn findings<'a, 'r>(
    rule: &QueryRule,
    answer: &'a Answer,
    tables: &[ExportTable<'r>],
) -> Vec<(Finding, Option<RecordCopy<'r>>, Option<Cow<'a, str>>)> {
    let columns = ["message", "record", "field"].map(|name| column(&answer.columns, name));
    let mut seen = HashSet::new();
    let of_row = |row: &'a [ExportCell<'static>]| {
        let [message, record, field] = columns.map(|place| text(row.get(place?)?));
        let number = record.and_then(|it| it.parse::<usize>().ok());
        let copy = number.and_then(|number| tables.iter().find_map(|table| table.record(number)));
        // A record with several products has several rows.
        if copy.is_some_and(|copy| !copy.is_new || !seen.insert((number, message.clone(), field.clone()))) {
            return None;
        }
        // One unknown value makes a whole joined text unknown, and the row is a finding all the same.
        let message = message.filter(|it| !it.is_empty());
        let message = message.unwrap_or_else(|| format!("the rule {} is broken", rule.name).into());
        let finding = Finding::new(Code::PackConstraint, rule.opening, visible(&message));
        let help = rule.help.as_deref().map(|help| visible(help).into_owned());
        Some((Finding { help, ..finding.rule(&rule.name).severity(rule.severity) }, copy, field))
    };
    answer.rows().filter_map(of_row).collect()
}

fn column(columns: &[String], name: &str) -> Option<usize> {
    columns.iter().position(|it| it.eq_ignore_ascii_case(name))
}

fn text<'a>(cell: &'a ExportCell<'_>) -> Option<Cow<'a, str>> {
    match cell {
        ExportCell::Text(text) => Some(Cow::Borrowed(text)),
        ExportCell::Integer(number) => Some(number.to_string().into()),
        ExportCell::Number(number) => Some(number.to_string().into()),
        _ => None,
    }
}

/// A fault that SQLite does not place is given the line on which the statement begins.
fn placed(mut error: QueryError, rule: &QueryRule) -> Error {
    if let QueryError::Faulty { offset, .. } = &mut error {
        offset.get_or_insert(rule.opening.start as usize);
    }
    error.placed(&rule.path, &rule.text)
}
