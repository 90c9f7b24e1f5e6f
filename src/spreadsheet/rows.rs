//! Runs a table's definition backwards: finds, for the calls of a listing, the row that would make them.
//!
//! The record's call is laid over the table's call of that template, which fills the columns that its arguments name.
//! A reference is followed to the table's call with that label, and so on. Then the calls that refer to the record are
//! laid over the table's other calls. Whatever finds no column, or another value already in it, is not carried.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::finding::quoted;
use crate::listing::{Item, Row};
use crate::rdl::ReferenceData;
use crate::table::definition::{Column, RowCall, RowValue, TIME_CLASS, TIME_PARTS, Table};
use crate::table::{as_seen, is_error_value, time};
use crate::template::definition::TemplateKind;
use crate::template::definition::argument::NULL;
use crate::util::visible::{is_hidden, visible};

/// Excel holds no more characters in a cell.
const LONGEST_TEXT: usize = 32_767;

pub struct FilledTable<'a> {
    pub table: &'a Table,
    /// Each has a cell for every column of the table.
    pub rows: Vec<Vec<Option<String>>>,
}

/// What the rows do not hold: for each kind of thing, how often, and the first record that has it.
#[derive(Default)]
pub struct Uncarried(pub BTreeMap<String, (usize, Option<String>)>);

/// A row while it is filled. It is copied to try a call that may not suit.
#[derive(Clone)]
struct Draft {
    cells: Vec<Option<String>>,
    lost: Vec<String>,
    /// The listed calls that it stands for.
    used: Vec<usize>,
}

struct Filler<'a, 'r> {
    listed: &'a [Row<'r>],
    rdl: &'a ReferenceData,
    labelled: HashMap<usize, usize>,
    /// For each listed call, the assignments that refer to it.
    assignments: HashMap<usize, Vec<usize>>,
}

impl<'a> FilledTable<'a> {
    pub fn blank(table: &'a Table) -> Self {
        Self { table, rows: Vec::new() }
    }

    /// Those that are declared, and the parameters that some row needs.
    pub fn columns(&self) -> Vec<(usize, &'a Column)> {
        let is_used = |index: usize| self.rows.iter().any(|row| row[index].is_some());
        self.table
            .columns
            .iter()
            .enumerate()
            .filter(|(index, column)| !column.is_parameter || is_used(*index))
            .collect()
    }
}

impl Uncarried {
    fn add(&mut self, what: String, record: Option<String>) {
        self.0.entry(what).or_insert((0, record)).0 += 1;
    }
}

/// Of several tables for one template, the last gets its records, which is a pack's.
pub fn fill<'a>(tables: &[&'a Table], listed: &[Row<'_>], rdl: &ReferenceData) -> (Vec<FilledTable<'a>>, Uncarried) {
    let labelled = listed.iter().enumerate().filter_map(|(index, call)| Some((call.label?, index))).collect();
    let mut filler = Filler { listed, rdl, labelled, assignments: HashMap::default() };
    for (index, call) in listed.iter().enumerate().filter(|(_, call)| call.definition.kind == TemplateKind::Base) {
        for target in call.items.iter().flatten().filter_map(|item| filler.target(item)).collect::<Vec<_>>() {
            filler.assignments.entry(target).or_default().push(index);
        }
    }
    let mut filled: Vec<FilledTable<'a>> = tables.iter().map(|table| FilledTable::blank(table)).collect();
    let (mut uncarried, mut is_used) = (Uncarried::default(), vec![false; listed.len()]);
    for (index, call) in listed.iter().enumerate() {
        let is_its = |it: &&mut FilledTable<'a>| it.table.record_call().template_name == call.definition.name.text;
        let Some(filled) = filled.iter_mut().rfind(is_its) else { continue };
        let Draft { cells, mut lost, used } = filler.row(filled.table, index);
        used.into_iter().for_each(|index| is_used[index] = true);
        lost.sort();
        lost.dedup();
        let record = name(call).map(|name| format!("{} {}", call.definition.noun(), quoted(name)));
        lost.into_iter().for_each(|what| uncarried.add(what, record.clone()));
        filled.rows.push(cells);
    }
    for (call, _) in listed.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        let referred = call.items.iter().flatten().find_map(|item| match item {
            Item::Reference(_, record) => record.clone(),
            _ => None,
        });
        match (call.definition.kind, name(call)) {
            (TemplateKind::Base, _) => uncarried.add(format!("what {} gives", call.definition.name.text), referred),
            (_, name) => uncarried.add(format!("a whole {}", call.definition.noun()), name.map(quoted)),
        }
    }
    (filled, uncarried)
}

fn items<'r, 'a>(call: &'r Row<'a>, parameter: &str) -> &'r [Item<'a>] {
    call.definition.parameter(parameter).and_then(|it| call.items.get(usize::from(it))).map_or(&[], |items| items)
}

fn text<'r>(call: &'r Row<'_>, parameter: &str) -> Option<&'r str> {
    match items(call, parameter).first()? {
        Item::Text(text) => Some(text),
        Item::CodeSystem(_) | Item::Reference(..) => None,
    }
}

fn name<'r>(call: &'r Row<'_>) -> Option<&'r str> {
    text(call, &call.definition.named_by.as_ref()?.text)
}

impl Filler<'_, '_> {
    /// The listed call that `@2` or `@2.view` refers to.
    fn target(&self, item: &Item) -> Option<usize> {
        let Item::Reference(reference, _) = item else { return None };
        self.labelled.get(&reference.strip_prefix('@')?.split('.').next()?.parse().ok()?).copied()
    }

    fn row(&self, table: &Table, record: usize) -> Draft {
        let mut draft = Draft { cells: vec![None; table.columns.len()], lost: Vec::new(), used: Vec::new() };
        self.lay(table, table.record_call(), record, &mut draft);
        let label = table.record_call().label;
        let is_on_record = |call: &&RowCall| {
            call.arguments.iter().any(|it| matches!(it.value, RowValue::Label(it) if Some(it) == label))
        };
        for assignment in self.assignments.get(&record).into_iter().flatten() {
            let listed = &self.listed[*assignment];
            let suits = |call: &&RowCall| {
                let has_room = match call.times.is_empty() {
                    true => draft.cells[call.column].is_none(),
                    false => self.time_column(table, call, listed, &draft).is_some(),
                };
                let is_as_fixed = call.arguments.iter().all(|it| match &it.value {
                    RowValue::Fixed(class) => text(listed, &it.name).is_some_and(|it| self.is_a(it, class)),
                    _ => true,
                });
                call.template_name == listed.definition.name.text && has_room && is_as_fixed
            };
            if let Some(call) = table.calls.iter().filter(is_on_record).find(suits) {
                self.lay(table, call, *assignment, &mut draft);
            }
        }
        tidy_times(table, &mut draft);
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
        draft
    }

    /// Recurses only to calls that stand earlier in the table's definition.
    fn lay(&self, table: &Table, call: &RowCall, index: usize, draft: &mut Draft) {
        let listed = &self.listed[index];
        draft.used.push(index);
        let is_record = std::ptr::eq(call, table.record_call());
        let time = self.time_column(table, call, listed, draft);
        if let Some(column) = time {
            draft.cells[column] = time_text(listed);
        }
        let lose = |draft: &mut Draft, parameter: &str| {
            let of = if is_record { &table.noun } else { &table.columns[time.unwrap_or(call.column)].name };
            draft.lost.push(format!("the {parameter} of the {of}"));
        };
        let parameters = listed.definition.parameter_names().zip(&listed.items).zip(&listed.is_default);
        let mut references = Vec::new();
        for ((name, items), is_default) in parameters.filter(|((_, items), _)| !items.is_empty()) {
            let (written, value) =
                (text(listed, name), call.arguments.iter().find(|it| it.name == name).map(|it| &it.value));
            let is_of_time = time.is_some_and(|it| {
                TIME_PARTS.contains(&name) || name == TIME_CLASS && table.columns[it].class.as_deref() == written
            });
            let is_carried = match value {
                _ if is_of_time => true,
                // The column for the class of a time holds for the first time that the row has.
                _ if name == TIME_CLASS && time != call.times.first().copied() => false,
                Some(RowValue::Label(label)) => {
                    references.push((*label, name, items));
                    true
                }
                Some(RowValue::Fixed(fixed)) => written == Some(fixed),
                Some(RowValue::Column(column, otherwise)) => {
                    let (cell, is_parameter) = (&mut draft.cells[*column], table.columns[*column].is_parameter);
                    let is_implied = is_parameter && otherwise.as_deref().map_or(*is_default, |it| Some(it) == written);
                    if cell.is_none() && !is_implied && (is_record || !is_parameter) {
                        *cell = written.map(str::to_owned);
                    }
                    cell.as_deref().map_or(is_implied, |cell| Some(cell) == written)
                }
                None => *is_default || written == Some(NULL),
            };
            if !is_carried {
                lose(draft, name);
            }
        }
        // The record's own arguments come first, since its owner is the row's.
        for (label, name, items) in
            references.into_iter().filter(|(label, ..)| Some(*label) != table.record_call().label)
        {
            if let Some(target) = self.target(&items[0]) {
                self.follow(table, label, target, draft);
            } else {
                lose(draft, name);
            }
            if items.len() > 1 {
                lose(draft, &format!("further {name}"));
            }
        }
    }

    /// Of the table's calls with a label, takes the one that loses least.
    fn follow(&self, table: &Table, label: usize, target: usize, draft: &mut Draft) {
        let listed = &self.listed[target];
        let mut calls = table.calls.iter().filter(|call| call.label == Some(label));
        let tried = calls.clone().filter(|call| call.template_name == listed.definition.name.text).map(|call| {
            let mut tried = draft.clone();
            self.lay(table, call, target, &mut tried);
            tried
        });
        if let Some(best) = tried.min_by_key(|tried| tried.lost.len()) {
            *draft = best;
        } else if let Some(call) = calls.next() {
            // A part that stands where a product should still has an identifier.
            draft.cells[call.column] = draft.cells[call.column].take().or(name(listed).map(str::to_owned));
            draft.lost.push(format!("that the {} is a {}", table.columns[call.column].name, listed.definition.noun()));
            draft.used.push(target);
        }
    }

    fn time_column(&self, table: &Table, call: &RowCall, listed: &Row<'_>, draft: &Draft) -> Option<usize> {
        let is_of_class = |class: &String| text(listed, TIME_CLASS).is_some_and(|it| self.is_a(it, class));
        let is_open = |column: &usize| {
            draft.cells[*column].is_none() && table.columns[*column].class.as_ref().is_none_or(is_of_class)
        };
        call.times.iter().copied().find(is_open)
    }

    fn is_a(&self, name: &str, ancestor: &str) -> bool {
        let class = |name: &str| self.rdl.libraries().find_map(|library| self.rdl.lookup(library, name));
        name == ancestor
            || class(name).zip(class(ancestor)).is_some_and(|(class, ancestor)| self.rdl.is_a(class, ancestor))
    }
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

/// In the form of ISO 8601, and with its offset. A date cell has no room for one.
fn time_text(call: &Row<'_>) -> Option<String> {
    let [year, month, day, hour, minute, second, sense, hours, minutes] = TIME_PARTS.map(|part| text(call, part));
    let mut time = format!("{:0>4}-{:0>2}-{:0>2}", year?, month?, day?);
    let Some(hour) = hour else { return Some(time) };
    time += &format!("T{hour:0>2}");
    let second = second.and_then(|it| it.parse::<f64>().ok()).map(f64::abs);
    if minute.is_some() || second.is_some() {
        time += &format!(":{:0>2}", minute.unwrap_or("0"));
    }
    if let Some(second) = second {
        time += &format!(":{}{second}", if second < 10.0 { "0" } else { "" });
    }
    let offset = |sign| format!("{sign}{:0>2}:{:0>2}", hours.unwrap_or("0"), minutes.unwrap_or("0"));
    Some(match sense {
        Some("ahead") => time + &offset('+'),
        Some("behind") => time + &offset('-'),
        _ => time + "Z",
    })
}

/// The text as it would be read again. What would act on a terminal is spelt out.
fn as_cell(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | '\t' => character.to_string(),
        _ => visible(character.encode_utf8(&mut [0; 4])).into_owned(),
    };
    let text = as_seen(text.trim().into());
    let whole = if text.contains(is_hidden) { text.chars().map(shown).collect() } else { text.into_owned() };
    if whole.len() > LONGEST_TEXT { whole.chars().take(LONGEST_TEXT).collect() } else { whole }
}
