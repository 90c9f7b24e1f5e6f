//! What a table is: its columns, and the calls that one row makes.

use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use super::pattern::Pattern;
use crate::rdl::ReferenceData;
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::{Restrictions, TemplateSet};

/// A set of columns is the bits of a `u128`.
pub const MOST_COLUMNS: usize = 128;

/// The parameters that a call's `time` fills, as far as its template has them.
pub const TIME_CLASS: &str = "date_class_name";
pub const TIME_PARTS: [&str; 9] =
    ["year", "month", "day", "hour", "minute", "second", "sense", "hour_offset", "minute_offset"];

/// Columns, calls and labels are named by their indices, which [`load`](super::load) has checked.
pub struct Table {
    pub name: String,
    pub about: String,
    /// The template of a row's record, and what a person calls one.
    pub template: TemplateId,
    pub noun: String,
    /// Those that the definition declares, and then the record's class and library parameters.
    pub columns: Vec<Column>,
    /// A row must fill a column of each of these.
    pub required: Vec<Vec<usize>>,
    pub calls: Vec<RowCall>,
    /// The call that makes the record.
    pub record: usize,
    pub labels: usize,
}

pub struct Column {
    pub name: String,
    pub kind: Kind,
    /// Of a time, what happened then.
    pub class: Option<String>,
    pub about: String,
    pub example: Option<String>,
    /// It is not declared, but is a parameter of the record's template.
    pub is_parameter: bool,
    /// The first release did not read this column, so a section of `plcs.toml` from that time does not either.
    pub is_newer: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Identifier,
    #[default]
    Text,
    /// Several identifiers, with `;` between them. A call that is for such a column is made for each.
    Identifiers,
    Class,
    /// A class that may also be written as people abridge units.
    Unit,
    Number,
    /// A number of hours, which may be written as `1:18` too.
    Hours,
    /// As `Hours`, but a section of `plcs.toml` may say that a bare number is in minutes.
    Duration,
    /// A whole number from 1 on.
    Revision,
    /// `yes` and its like. `no` and its like are as an empty cell.
    Flag,
    Time,
    /// A time that is the end of its day where only the day is given, unless a call takes it as a day.
    End,
}

pub struct RowCall {
    pub template: TemplateId,
    pub template_name: String,
    pub label: Option<usize>,
    /// The column that it stands for. Without a value there the call is left out, unless it makes the record.
    pub column: usize,
    pub when: Option<usize>,
    pub unless: Option<usize>,
    pub arguments: Vec<RowArgument>,
    /// It takes the first of these that the row fills, and that no earlier call has taken.
    pub times: Vec<usize>,
    /// The call takes only a date that has no time of day.
    pub is_for_days: bool,
    /// Those of [`TIME_PARTS`] that the template has.
    pub time_parts: [bool; TIME_PARTS.len()],
    pub replaced_classes: Vec<(String, String)>,
    /// Rows that give it the same texts share one call.
    pub is_made_once: bool,
    /// The call repeats the identifier and the time of the record, so their faults are not reported on it again.
    pub repeats: bool,
}

pub struct RowArgument {
    pub parameter: ParameterId,
    pub name: String,
    pub value: RowValue,
    /// The template's own.
    pub default: Option<String>,
}

pub enum RowValue {
    Fixed(String),
    /// With what holds where the cell is empty.
    Column(usize, Option<String>),
    Label(usize),
    /// A text that is put together from columns, as in `{id} removal`.
    Joined(Pattern<usize>),
}

impl Kind {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Number | Self::Hours | Self::Duration)
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Time | Self::End)
    }
}

/// A header without its case, spaces, hyphens and underscores.
pub fn folded(header: &str) -> String {
    let counts = |character: &char| !character.is_whitespace() && !matches!(character, '-' | '_' | '\u{feff}');
    header.nfc().filter(counts).flat_map(char::to_lowercase).collect()
}

impl Table {
    pub fn column(&self, name: &str) -> Option<usize> {
        let name = folded(name);
        self.columns.iter().position(|column| folded(&column.name) == name)
    }

    pub fn declared(&self) -> impl Iterator<Item = (usize, &Column)> {
        self.columns.iter().enumerate().filter(|(_, column)| !column.is_parameter)
    }

    pub fn record_call(&self) -> &RowCall {
        &self.calls[self.record]
    }

    /// The column that an argument's value comes from, be it through another call.
    pub fn column_of(&self, argument: &RowArgument) -> Option<usize> {
        match argument.value {
            RowValue::Fixed(_) | RowValue::Joined(_) => None,
            RowValue::Column(column, _) => Some(column),
            RowValue::Label(label) => self.calls.iter().find(|call| call.label == Some(label)).map(|call| call.column),
        }
    }

    /// What the templates demand of a column's classes, if anything.
    pub fn restrictions<'s>(&self, column: usize, templates: &'s TemplateSet<'_>) -> Option<&'s Restrictions> {
        std::iter::once(self.record_call()).chain(&self.calls).find_map(|call| {
            let is_its = |argument: &&RowArgument| matches!(argument.value, RowValue::Column(it, _) if it == column);
            let parameter = call.arguments.iter().find(is_its)?.parameter;
            Some(&templates.plan(call.template).ok()?.parameters[parameter].restrictions).filter(|it| !it.is_empty())
        })
    }
}

/// The names to offer for a cell: the allowed classes that have no subclass and are no mere headings, in order.
pub fn choices<'r>(restrictions: &Restrictions, rdl: &'r ReferenceData) -> Vec<&'r str> {
    let allowed = rdl.classes().filter(|class| restrictions.admit(*class, rdl) && !rdl.is_deprecated(*class));
    let mut names: Vec<&str> = allowed.filter(|class| rdl.children(*class).is_empty()).map(|it| rdl.name(it)).collect();
    // A heading that has no member yet is told by its name: `Ratio_unit`, under `Unit`.
    let headings: Vec<String> = restrictions.classes().map(|it| format!("_{}", rdl.name(it).to_lowercase())).collect();
    let is_heading = |name: &&str| headings.iter().any(|heading| name.ends_with(heading));
    if !names.iter().all(is_heading) {
        names.retain(|name| !is_heading(name));
    }
    names.sort_by_key(|name| name.to_lowercase());
    names.dedup();
    names
}
