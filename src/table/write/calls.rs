//! Runs a table's definition backwards, to find what a row can carry of the calls of a listing.
//!
//! The record's call is laid over the table's call of that template, which fills the columns that its arguments name.
//! A reference is followed to the table's call with that label, and so on. Then the calls that refer to the record are
//! laid over the table's other calls. Whatever finds no column, or another value already in it, is not carried.
//! The columns that are fields get their values from the record instead; see [`rows`](super::rows).

use foldhash::HashMap;

use crate::rdl::ReferenceData;
use crate::table::definition::{Kind, RowCall, RowValue, TIME_CLASS, TIME_PARTS, Table};
use crate::template::definition::argument::NULL;
use crate::template::listing::{Item, Row};

/// A row while it is filled. It is copied to try a call that may not suit.
#[derive(Clone)]
pub struct Draft {
    pub cells: Vec<Option<String>>,
    pub lost: Vec<String>,
    /// The listed calls that it stands for.
    pub used: Vec<usize>,
    /// The listed call that each label of the table has been followed to.
    followed: Vec<(usize, usize)>,
}

pub struct Filler<'a, 'r> {
    listed: &'a [Row<'r>],
    rdl: &'a ReferenceData,
    labelled: HashMap<usize, usize>,
    /// For each listed call, the assignments that refer to it.
    assignments: HashMap<usize, Vec<usize>>,
    /// For each listed call, whether some row stands for it already.
    pub is_used: Vec<bool>,
}

impl Draft {
    pub fn blank(table: &Table) -> Self {
        Self { cells: vec![None; table.columns.len()], lost: Vec::new(), used: Vec::new(), followed: Vec::new() }
    }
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

pub fn name<'r>(call: &'r Row<'_>) -> Option<&'r str> {
    text(call, &call.definition.named_by.as_ref()?.text)
}

impl<'a, 'r> Filler<'a, 'r> {
    pub fn new(listed: &'a [Row<'r>], rdl: &'a ReferenceData) -> Self {
        let labelled = listed.iter().enumerate().filter_map(|(index, call)| Some((call.label?, index))).collect();
        let mut filler =
            Self { listed, rdl, labelled, assignments: HashMap::default(), is_used: vec![false; listed.len()] };
        for (index, call) in listed.iter().enumerate().filter(|(_, call)| call.definition.record_kind.is_none()) {
            for target in call.items.iter().flatten().filter_map(|item| filler.target(item)).collect::<Vec<_>>() {
                filler.assignments.entry(target).or_default().push(index);
            }
        }
        filler
    }

    /// The listed call that `@2` or `@2.view` refers to.
    fn target(&self, item: &Item) -> Option<usize> {
        let Item::Reference(reference, _) = item else { return None };
        self.labelled.get(&reference.strip_prefix('@')?.split('.').next()?.parse().ok()?).copied()
    }

    pub fn row(&self, table: &Table, record: usize) -> Draft {
        let mut draft = Draft::blank(table);
        self.lay(table, table.record_call(), record, &mut draft);
        let label = table.record_call().label;
        let is_on_record = |call: &&RowCall| {
            call.arguments.iter().any(|it| matches!(it.value, RowValue::Label(it) if Some(it) == label))
        };
        for assignment in self.assignments.get(&record).into_iter().flatten() {
            let listed = &self.listed[*assignment];
            let suits = |call: &&RowCall| {
                let has_room = match call.times.is_empty() || call.repeats {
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
        draft
    }

    /// Recurses only to calls that stand earlier in the table's definition.
    fn lay(&self, table: &Table, call: &RowCall, index: usize, draft: &mut Draft) {
        let listed = &self.listed[index];
        draft.used.push(index);
        let is_record = std::ptr::eq(call, table.record_call());
        let time = self.time_column(table, call, listed, draft).filter(|_| !call.repeats);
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
                // The row gives such a call the time of its record.
                _ if call.repeats && (TIME_PARTS.contains(&name) || name == TIME_CLASS) => {
                    let of_record = draft.used.first().and_then(|record| text(&self.listed[*record], name));
                    value.is_some() || written == of_record
                }
                Some(RowValue::Joined(pattern)) => {
                    let joined = pattern.fill(|column, out| out.extend(draft.cells[*column].as_deref()));
                    written == Some(&joined)
                }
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
            // A work order has the method of its first row, whatever the methods of its other rows are.
            if call.is_made_once && self.is_used[index] {
                continue;
            }
            let of_label = table.calls.iter().find(|call| call.label == Some(label)).map(|call| call.column);
            let list = of_label.filter(|column| table.columns[*column].kind == Kind::Identifiers);
            for item in items.iter().take(if list.is_some() { items.len() } else { 1 }) {
                let earlier = draft.followed.iter().find(|(followed, _)| *followed == label && list.is_none());
                match (self.target(item), earlier) {
                    (Some(target), Some((_, earlier))) if target == *earlier => {}
                    (Some(target), None) => {
                        list.into_iter().for_each(|column| draft.cells[column] = None);
                        self.follow(table, label, target, draft);
                        draft.followed.push((label, target));
                    }
                    _ => lose(draft, name),
                }
            }
            if items.len() > 1 && list.is_none() {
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
