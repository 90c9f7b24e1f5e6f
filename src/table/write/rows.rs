//! Fills tables with the records of a data set, and says what the rows do not carry.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::calls::{self, Draft, Filler};
use crate::base::visible::{is_hidden, visible};
use crate::finding::quoted;
use crate::rdl::ReferenceData;
use crate::record::{Record, Value};
use crate::table::definition::{Column, Kind, Table};
use crate::table::{as_seen, is_error_value, time};
use crate::template::definition::{FIELDS, Model, TemplateKind};
use crate::template::listing::{Item, Row};

/// Excel holds no more characters in a cell.
const LONGEST_TEXT: usize = 32_767;
const TO_THE_SECOND: &str = "2024-03-04T09:30:00";

pub struct FilledTable<'a> {
    pub table: &'a Table,
    /// Each has a cell for every column of the table.
    pub rows: Vec<Vec<Option<String>>>,
}

/// What the rows do not hold: for each kind of thing, how often, and the first record that has it.
#[derive(Default)]
pub struct Uncarried(pub BTreeMap<String, (usize, Option<String>)>);

impl<'a> FilledTable<'a> {
    pub fn blank(table: &'a Table) -> Self {
        Self { table, rows: Vec::new() }
    }

    /// Returns the declared columns and the parameters that some row needs, each after its index.
    pub fn columns(&self) -> Vec<(usize, &'a Column)> {
        let is_used = |index: usize| self.rows.iter().any(|row| row[index].is_some());
        self.table
            .columns
            .iter()
            .enumerate()
            .filter(|(index, column)| !column.is_parameter || is_used(*index))
            .collect()
    }

    /// A script may count on the columns of the first release, so a CSV file has a newer one only where it is used.
    pub fn csv_columns(&self) -> Vec<(usize, &'a Column)> {
        let mut columns = self.columns();
        columns.retain(|(index, column)| !column.is_newer || self.rows.iter().any(|row| row[*index].is_some()));
        columns
    }
}

impl Uncarried {
    pub fn add(&mut self, what: String, record: Option<String>) {
        self.0.entry(what).or_insert((0, record)).0 += 1;
    }
}

/// Whether a table holds the records that a listed call stands for. In another model than that of the table's calls,
/// those are the records of the kind that the table is named after.
pub fn holds(table: &Table, call: &Row<'_>) -> bool {
    match call.definition.model {
        Model::Ap239 => table.record_call().template_name == call.definition.name.text,
        _ => call.definition.record_kind.is_some_and(|kind| kind.name == table.name),
    }
}

/// Of several tables for one template, the last gets its records, which is a pack's.
pub fn fill<'a>(
    tables: &[&'a Table],
    records: &[Record],
    listed: &[Row<'_>],
    rdl: &ReferenceData,
) -> (Vec<FilledTable<'a>>, Uncarried) {
    let mut filler = Filler::new(listed, rdl);
    let records: HashMap<_, &Record> = records.iter().map(|record| (record.root, record)).collect();
    let mut filled: Vec<FilledTable<'a>> = tables.iter().map(|table| FilledTable::blank(table)).collect();
    let mut uncarried = Uncarried::default();
    for (index, call) in listed.iter().enumerate() {
        let Some(filled) = filled.iter_mut().rfind(|it| holds(it.table, call)) else { continue };
        let (table, has_calls) = (filled.table, call.definition.model == Model::Ap239);
        let mut draft = if has_calls { filler.row(table, index) } else { Draft::blank(table) };
        if !has_calls {
            draft.lost.push("whatever a record holds beyond its fields".to_owned());
        }
        if let Some(record) = records.get(&call.root) {
            put_fields(table, record, &mut draft);
        }
        finish(table, &mut draft);
        draft.used.into_iter().chain([index]).for_each(|index| filler.is_used[index] = true);
        let record = calls::name(call).map(|name| format!("{} {}", call.definition.noun(), quoted(name)));
        draft.lost.into_iter().for_each(|what| uncarried.add(what, record.clone()));
        filled.rows.push(draft.cells);
    }
    for (call, _) in listed.iter().zip(filler.is_used).filter(|(_, is_used)| !is_used) {
        let referred = call.items.iter().flatten().find_map(|item| match item {
            Item::Reference(_, record) => record.clone(),
            _ => None,
        });
        match (call.definition.kind, calls::name(call)) {
            (TemplateKind::Record, name) => {
                uncarried.add(format!("a whole {}", call.definition.noun()), name.map(quoted))
            }
            _ if call.definition.model != Model::Ap239 => {}
            (TemplateKind::Base, _) => uncarried.add(format!("what {} gives", call.definition.name.text), referred),
            (_, name) => uncarried.add(format!("a whole {}", call.definition.noun()), name.map(quoted)),
        }
    }
    (filled, uncarried)
}

/// Gives each column that is a field the record's value. Of several values, a cell holds the first.
fn put_fields(table: &Table, record: &Record, draft: &mut Draft) {
    let names_classes = table.columns.iter().zip(&draft.cells).any(|(it, cell)| it.is_parameter && cell.is_some());
    let text_of = |field| match &record.fields.get(field).first()?.value {
        Value::Time(time) => Some(time.in_local_form()),
        Value::Flag(_) => Some("yes".to_owned()),
        other => Some(other.text()?.into_owned()),
    };
    for (column, cell) in table.columns.iter().zip(&mut draft.cells) {
        let Some(field) = record.layout.kind.and_then(|kind| kind.field(&column.name)) else { continue };
        let Some(mut text) = text_of(field) else { continue };
        if column.kind == Kind::Identifiers {
            let members = record.fields.stated(field).iter().filter_map(|entry| entry.value.text());
            text = members.collect::<Vec<_>>().join("; ");
        }
        // A column of classes speaks of the identifier that the calls have, which may be another of the record's.
        let is_classed = names_classes && [FIELDS.id, FIELDS.owner].contains(&field);
        // The file may give a number or a second with more digits than a record keeps.
        let is_exact = cell.as_ref().is_some_and(|written| match column.kind.is_time() {
            true => written.contains('.') && written.split('.').next() == text.get(..TO_THE_SECOND.len()),
            false => field == FIELDS.value && written.parse::<f64>() == text.parse(),
        });
        let is_implied =
            field == FIELDS.product_owner && cell.is_none() && text_of(FIELDS.owner).as_ref() == Some(&text);
        if !(is_classed || is_exact || is_implied) {
            *cell = Some(text);
        }
    }
}

/// Puts the cells into the form in which they are read again, and notes what that loses.
fn finish(table: &Table, draft: &mut Draft) {
    tidy_times(table, draft);
    for (column, cell) in table.columns.iter().zip(&mut draft.cells) {
        let Some(text) = cell else { continue };
        let kept = as_cell(text);
        if kept != *text || is_error_value(text) {
            draft.lost.push(format!("the exact text of the {}", column.name));
            *text = kept;
        }
    }
    for group in table.required.iter().filter(|group| group.iter().all(|it| draft.cells[*it].is_none())) {
        draft.lost.push(format!("a mandatory {} that the data does not give", table.columns[group[0]].name));
    }
    draft.lost.sort();
    draft.lost.dedup();
}

/// Zero seconds are left out unless another time of the row has seconds, since that is how a row is read.
fn tidy_times(table: &Table, draft: &mut Draft) {
    let cells = table.columns.iter().zip(&mut draft.cells).filter(|(column, _)| column.kind.is_time());
    let times: Vec<(&Column, &mut String)> =
        cells.filter_map(|(column, cell)| Some((column, cell.as_mut()?))).collect();
    let mut clocks = times.iter().filter_map(|(_, text)| time::parse(text)?.clock);
    let has_seconds = clocks.any(|clock| clock.second.is_some_and(|it| it != 0) || !clock.fraction.is_empty());
    for (column, text) in times {
        let Some(written) = time::parse(text) else { continue };
        if written.offset.is_some_and(|minutes| !time::is_offset_of_a_zone(minutes)) {
            draft.lost.push(format!("an offset of the {} that no time zone has", column.name));
        }
        if !has_seconds
            && written.clock.is_some_and(|clock| clock.second.is_some())
            && let Some((colon, _)) = text.match_indices(':').nth(1)
        {
            text.replace_range(colon..colon + ":00".len(), "");
        }
    }
}

/// The text as it would be read again. What would act on a terminal is spelt out.
pub fn as_cell(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | '\t' => character.to_string(),
        _ => visible(character.encode_utf8(&mut [0; 4])).into_owned(),
    };
    let text = as_seen(text.trim().into());
    let whole = if text.contains(is_hidden) { text.chars().map(shown).collect() } else { text.into_owned() };
    if whole.len() > LONGEST_TEXT { whole.chars().take(LONGEST_TEXT).collect() } else { whole }
}
