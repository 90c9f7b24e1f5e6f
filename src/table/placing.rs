//! Moves the findings on a table's calls to the cells that those calls came from.

use foldhash::HashMap;

use super::calls::{CallOrigin, TableCalls};
use super::definition::{TIME_CLASS, TIME_PARTS, Table, choices, folded};
use super::find::FoundTable;
use crate::base::text::{FileId, Row, Span};
use crate::finding::fact::{Fact, TableFact};
use crate::finding::wording::{AllowedClasses, Cell, Front, Medium};
use crate::finding::{Code, Finding};
use crate::step::forms::calls;
use crate::template::plan::TemplateSet;

pub struct CellPlacer<'r> {
    pub origins: &'r TableCalls<'r>,
    /// It starts with the calls of the tables.
    pub text: &'r str,
    pub templates: &'r TemplateSet<'r>,
    pub front: Front,
}

/// A column of a row.
#[derive(Clone, Copy)]
struct Site<'r> {
    file: FileId,
    table: usize,
    found: &'r FoundTable<'r>,
    row: &'r Row,
    column: usize,
    is_faulty: bool,
    /// The call repeats the identifier and the time of the row's record.
    repeats: bool,
}

/// The findings that are kept, with the index of each finding that stands for a whole column.
#[derive(Default)]
pub struct Reported {
    pub findings: Vec<Finding>,
    by_column: HashMap<(usize, usize, Code), usize>,
}

impl<'r> CellPlacer<'r> {
    /// The file and the cell that a related place of a finding stands for.
    pub fn related_place(&self, span: Span, finding: &Finding) -> Option<(FileId, Span)> {
        let site = self.site(span, finding)?;
        Some((site.file, site.found.place(site.row, site.column)))
    }

    /// Moves a finding to its cell, words it and reports it, unless it only repeats another.
    pub fn report(&self, mut finding: Finding, reported: &mut Reported) {
        let Some(site) = self.site(finding.span, &finding) else {
            finding.word(self.front.reading(Medium::Table(None)));
            return reported.findings.push(finding);
        };
        let Site { found, row, column, .. } = site;
        let follows_a_fault =
            matches!(finding.code, Code::MissingParameter | Code::InvalidValue | Code::UnresolvedReference);
        let is_said_of_record =
            matches!(finding.code, Code::ImpossibleDate | Code::DuplicateKey | Code::RedundantInstance);
        if site.is_faulty && follows_a_fault || site.repeats && is_said_of_record {
            return;
        }

        (finding.file, finding.patch, finding.instance) = (site.file, None, None);
        finding.span = if finding.code == Code::ImpossibleDate {
            found.place_of_day(row, column)
        } else {
            found.place(row, column)
        };
        finding.template = Some(found.table().record_call().template_name.clone());
        finding.parameter = Some(found.table().columns[column].name.clone());
        finding.record = finding.record.take().or_else(|| found.record(row));
        // Where the sheet has no such column, what is wrong with it is wrong in every row.
        let (source, name) = (&found.header.columns[column], &found.table().columns[column].name);
        let is_of_column = source.cells.is_empty() && finding.rule.is_none() && finding.code != Code::DuplicateKey;
        let is_given = is_of_column && source.value.is_some();
        let is_absent = is_of_column && !is_given && finding.code == Code::MissingParameter;
        if is_absent {
            let fact = TableFact::DemandedColumn { column: name.clone() };
            finding =
                Finding { file: site.file, ..found.on_table(fact, found.place_of_new_column(), name).parameter(name) };
        }
        self.word(&mut finding, site, is_given);
        if !is_given && !is_absent {
            return reported.findings.push(finding);
        }
        let index = *reported.by_column.entry((site.table, column, finding.code)).or_insert(reported.findings.len());
        if index == reported.findings.len() {
            reported.findings.push(finding);
        }
        if self.origins.lists_rows {
            reported.findings[index].users.push(found.row_name(row).into());
        }
    }

    fn site(&self, span: Span, finding: &Finding) -> Option<Site<'r>> {
        let (index, call) = self.origins.call_at(span.start)?;
        let origin = self.origins.rows.get(call.row as usize)?;
        let (file, found) = self.origins.tables.get(origin.table)?;
        let end = self.origins.calls.get(index + 1).map(|next| next.start as usize);
        let line = self.text.get(call.start as usize..end.unwrap_or(self.text.len()))?.lines().next()?;
        let (parsed, _) = calls::read(line);
        let mut arguments = parsed.iter().flat_map(|call| &call.arguments);
        let marked = arguments.find(|it| it.span.range().contains(&((span.start - call.start) as usize)));
        let column = column(found.table(), call, marked.map(|it| it.name.of(line)), finding);
        let is_faulty = origin.faulty & 1 << column != 0 || call.definition.repeats && origin.faulty != 0;
        Some(Site {
            file: *file,
            table: origin.table,
            found,
            row: origin.row,
            column,
            is_faulty,
            repeats: call.definition.repeats,
        })
    }

    /// `is_given` says that the column's value comes from `plcs.toml`, and that the finding stands for all rows.
    fn word(&self, finding: &mut Finding, Site { found, row, column, .. }: Site<'_>, is_given: bool) {
        let (table, rdl) = (found.table(), self.templates.rdl);
        let text = found.entry(row, column).map(|entry| entry.text).unwrap_or_default();
        let is_wrong_class = matches!(finding.code, Code::NotASubclass | Code::UnknownClass);
        let restrictions = is_wrong_class.then(|| table.restrictions(column, self.templates)).flatten();
        let cell = Cell {
            table: &table.name,
            row: row.number,
            subject: found.subject(row),
            called: found.called(column),
            name: found.cell_name(row, column),
            text: &text,
            shares_its_date: found.shares_a_cell(column),
            allowed: restrictions.map(|it| AllowedClasses { kind: it.describe(rdl), names: choices(it, rdl) }),
            given_to_all_rows: is_given.then_some(table.columns[column].name.as_str()),
        };
        finding.word(self.front.reading(Medium::Table(Some(&cell))));
    }
}

/// `marked` is the argument that a finding's span is on, if it is on one.
fn column(table: &Table, call: &CallOrigin<'_>, marked: Option<&str>, finding: &Finding) -> usize {
    let (definition, time) = (call.definition, call.time.map(usize::from));
    let filled = |name: &str| definition.arguments.iter().find(|it| it.name == name).and_then(|it| table.column_of(it));
    let parameter = marked.or(finding.parameter.as_deref());
    let is_of_class = finding.code.family() == "rdl";
    let is_of_time = matches!(finding.code, Code::EndBeforeStart | Code::ImpossibleDate | Code::OutsidePeriod)
        || parameter.is_some_and(|name| TIME_PARTS.contains(&name) || name == TIME_CLASS && !is_of_class);
    // No argument fills a parameter that a pack has added. Its column has the name of its noun, or else the end of its
    // own name: `start_location` is in the column `location`.
    let named = || {
        let name = folded(parameter.filter(|_| marked.is_none() && finding.code == Code::MissingParameter)?);
        let noun = finding.fact.as_deref().and_then(Fact::lacking).and_then(|called| called.rsplit(' ').next());
        let called = noun.and_then(|noun| table.column(noun));
        let declared = table.declared().filter(|(column, _)| *column != table.record_call().column);
        called.or(declared.filter(|(_, it)| name.ends_with(&folded(&it.name))).map(|(column, _)| column).last())
    };
    let is_record = std::ptr::eq(definition, table.record_call());
    let own = if is_record { definition.column } else { time.unwrap_or(definition.column) };
    let of_time = time.or(definition.times.first().copied()).filter(|_| is_of_time);
    // A reference to the record says nothing of where the fault is.
    let of_argument = parameter.and_then(filled).filter(|it| is_record || *it != table.record_call().column);
    // A rule on a kind names a field, and a field has the name of its column.
    let of_field = finding.parameter.as_deref().filter(|_| finding.rule.is_some()).and_then(|name| table.column(name));
    of_field.or(of_time).or(of_argument).or_else(|| named().filter(|_| is_record)).unwrap_or(own)
}
