//! What one cell means to its column. Where that is in doubt, there is a finding, and never a guess in silence.

use std::borrow::Cow;
use std::num::NonZeroU32;

use foldhash::HashMap;

use super::cells::Entry;
use super::cells::list_members;
use super::columns;
use super::conventions::Conventions;
use super::definition::Kind;
use super::duration;
use super::find::FoundTable;
use super::number;
use super::settings::DecimalMark;
use super::settings::DurationUnit;
use super::time::{self, WrittenDay};
use crate::base::text::{Content, Row, Span};
use crate::finding::fact::{Assumption, BadCell, IdentifierDoubt, TableFact};
use crate::finding::{Code, Finding};

/// What people and programs write where they have nothing.
const PLACEHOLDERS: [&str; 17] = [
    "n/a",
    "na",
    "n.a.",
    "<na>",
    "nan",
    "inf",
    "null",
    "(null)",
    "\\n",
    "nil",
    "none",
    "(blank)",
    "unknown",
    "undefined",
    "tba",
    "tbc",
    "tbd",
];
const DITTO_MARKS: [&str; 8] = ["\"", "''", "”", "〃", "-\"-", "ditto", "as above", "same as above"];

#[derive(Clone)]
pub enum Value<'a> {
    Empty,
    /// Its fault is reported.
    Faulty,
    Text(Cow<'a, str>),
    Time(Time),
}

/// It may not exist, as 30 February does not. The checks of calls find that.
#[derive(Clone)]
pub struct Time {
    /// The year, the month, the day and the hour.
    pub parts: [i32; 4],
    pub minute: Option<i32>,
    pub second: Option<Cow<'static, str>>,
    /// In minutes ahead of UTC.
    pub offset: i32,
    /// The cell has no time of day, so the hour and the minute are assumed.
    pub is_day: bool,
}

pub struct ValueReader<'a, 'f> {
    pub found: &'f FoundTable<'a>,
    pub conventions: Conventions<'a>,
    pub findings: Vec<Finding>,
    /// Where the rows that are being read belong to a second header, the index of its finding.
    pub other_header: Option<usize>,
    /// What has been said of a column, or of the whole table, with the index of its finding. It is not said again.
    said: HashMap<(Option<usize>, &'static str), usize>,
    /// Whether a finding that stands for many rows lists them.
    lists_rows: bool,
}

impl<'a, 'f> ValueReader<'a, 'f> {
    pub fn new(found: &'f FoundTable<'a>, lists_rows: bool) -> Self {
        Self {
            found,
            conventions: Conventions::of(found),
            findings: Vec::new(),
            other_header: None,
            said: HashMap::default(),
            lists_rows,
        }
    }

    /// Reports a cause at its first row only. `finding` gives the finding, which stands for the later rows too.
    pub fn report_once(
        &mut self,
        row: &Row,
        column: Option<usize>,
        cause: &'static str,
        finding: impl FnOnce(&Self) -> Finding,
    ) {
        let index = *self.said.entry((column, cause)).or_insert(self.findings.len());
        if index == self.findings.len() {
            self.findings.push(finding(self));
        }
        self.add_user(index, row);
    }

    /// Notes that the finding of an index stands for this row too.
    pub fn add_user(&mut self, index: usize, row: &Row) {
        if self.lists_rows {
            self.findings[index].users.push(self.found.row_name(row).into());
        }
    }

    /// The first error that keeps whole rows from being read, unlike one that spoils a single cell.
    pub fn first_loss(&self) -> Option<&Finding> {
        let loses_rows = |(index, finding): &(usize, &Finding)| {
            finding.is_error() && (finding.code.leaves_unchecked() || self.said.values().any(|it| it == index))
        };
        self.findings.iter().enumerate().find(loses_rows).map(|(_, finding)| finding)
    }

    pub fn check_header(&mut self) {
        let first = self.findings.len();
        columns::check(self.found, &mut self.findings);
        for (index, finding) in self.findings.iter_mut().enumerate().skip(first).filter(|(_, it)| it.is_error()) {
            if finding.code == Code::MissingParameter {
                self.said.entry((None, "absent column")).or_insert(index);
            }
            if self.lists_rows {
                finding.users = self.found.rows().iter().map(|row| self.found.row_name(row).into()).collect();
            }
        }
    }

    /// A finding that stands for all the cells of a column with the same cause.
    pub fn on_column(&self, fact: TableFact, place: Span, column: usize, cause: &str) -> Finding {
        let name = &self.found.table().columns[column].name;
        self.found.on_table(fact, place, &format!("{name}: {cause}")).parameter(name)
    }

    /// Reports how a cell was read, once for its column. Stored baselines know the finding by `cause`.
    pub fn assume(
        &mut self,
        row: &Row,
        column: usize,
        text: &str,
        cause: &'static str,
        assumption: impl FnOnce() -> Assumption,
    ) {
        self.report_once(row, Some(column), cause, |reader| {
            let fact = TableFact::AssumedCell {
                called: reader.found.called(column),
                text: text.to_owned(),
                assumption: assumption(),
            };
            reader.on_column(fact, reader.found.place(row, column), column, cause)
        });
    }

    /// Reports a cell that cannot be read.
    pub fn refuse(&mut self, row: &Row, column: usize, text: &str, fault: BadCell) -> Value<'a> {
        let (subject, called) = (self.found.subject(row), self.found.called(column));
        let finding =
            self.found.on_row(TableFact::RefusedCell { subject, called, text: text.to_owned(), fault }, row, column);
        if self.found.header.columns[column].cells.is_empty() {
            // A value that plcs.toml gives to all rows is one fault.
            self.report_once(row, Some(column), "given", |_| finding);
        } else {
            self.findings.push(finding);
        }
        Value::Faulty
    }

    pub fn read(&mut self, row: &'a Row, column: usize) -> Value<'a> {
        let Some(entry) = self.found.entry(row, column) else { return Value::Empty };
        match (entry.content, self.found.table().columns[column].kind) {
            (Content::Error, _) => self.refuse(row, column, &entry.text, BadCell::SpreadsheetError),
            (Content::Formula, _) => {
                let (subject, called) = (self.found.subject(row), self.found.called(column));
                self.findings.push(self.found.on_row(TableFact::FormulaWithoutValue { subject, called }, row, column));
                Value::Faulty
            }
            (_, Kind::Time | Kind::End) => self.time(row, column, &entry),
            (_, Kind::Number) => match self.is_in_hours(row).then(|| duration::hours(&entry.text)).flatten() {
                Some(hours) => Value::Text(hours.to_string().into()),
                None => self.number(row, column, &entry),
            },
            (_, Kind::Hours | Kind::Duration) => self.hours(row, column, &entry),
            (_, Kind::Unit) => Value::Text(self.unit(row, &entry.text).map_or(entry.text, Cow::Borrowed)),
            (_, Kind::Identifiers) if list_members(&entry.text).next().is_none() => Value::Empty,
            (_, Kind::Identifiers) => {
                self.doubt_identifier(row, column, &entry);
                Value::Text(entry.text)
            }
            (_, Kind::Identifier) => {
                self.doubt_identifier(row, column, &entry);
                Value::Text(entry.text)
            }
            (_, Kind::Revision) => match entry.text.strip_suffix(".0").unwrap_or(&entry.text).parse::<NonZeroU32>() {
                Ok(revision) => Value::Text(revision.to_string().into()),
                Err(_) => self.refuse(row, column, &entry.text, BadCell::NoRevision),
            },
            (_, Kind::Flag) => match flag(&entry.text) {
                Some(true) => Value::Text("yes".into()),
                Some(false) => Value::Empty,
                None => self.refuse(row, column, &entry.text, BadCell::NoFlag),
            },
            (_, Kind::Text | Kind::Class) => Value::Text(entry.text),
        }
    }

    /// A spreadsheet turns what looks like a number or a date into one, and what was typed is then lost.
    fn doubt_identifier(&mut self, row: &Row, column: usize, Entry { text, content }: &Entry<'_>) {
        if self.found.header.columns[column].pattern.is_some() {
            return;
        }
        // In a workbook, a text cell holds what was meant.
        let was_converted = self.found.delimiter.is_some() || *content != Content::Text;
        let is_abridged = matches!(content, Content::Number { is_abridged: true, .. });
        let (cause, doubt) = if *content == Content::Date || was_converted && looks_like_date(text) {
            ("date", IdentifierDoubt::Date)
        } else if is_abridged || is_number(text) && (text.contains("E+") || text.contains("e+")) {
            ("exponent", IdentifierDoubt::Exponent)
        } else if was_converted && looks_like_amount(text) {
            ("number", IdentifierDoubt::Number)
        } else if is_date_and_time(text) {
            ("time", IdentifierDoubt::Time)
        } else if is_placeholder(text) {
            ("placeholder", IdentifierDoubt::Placeholder)
        } else if DITTO_MARKS.iter().any(|it| it.eq_ignore_ascii_case(text)) {
            ("ditto", IdentifierDoubt::Ditto)
        } else {
            return;
        };
        self.assume(row, column, text, cause, || Assumption::Identifier(doubt));
    }

    /// The class of a unit that is written in short. Where the row names a library for it, it is that library's own.
    fn unit(&self, row: &Row, text: &str) -> Option<&'static str> {
        let mut columns = self.found.table().columns.iter().enumerate();
        let library = columns.find(|(_, it)| it.is_parameter && it.name.ends_with("unit_ecl_id"));
        duration::unit(text).filter(|_| library.is_none_or(|(column, _)| self.found.entry(row, column).is_none()))
    }

    fn is_in_hours(&self, row: &Row) -> bool {
        let column = self.found.table().columns.iter().position(|column| column.kind == Kind::Unit);
        column.and_then(|it| self.found.entry(row, it)).is_some_and(|unit| self.unit(row, &unit.text) == Some("hour"))
    }

    fn hours(&mut self, row: &Row, column: usize, entry: &Entry<'_>) -> Value<'a> {
        if let Some(hours) = duration::hours(&entry.text) {
            return Value::Text(hours.to_string().into());
        }
        let is_bare = matches!(entry.content, Content::Number { .. }) || number::is_number(&entry.text);
        if !is_bare || entry.text.starts_with(['-', '−']) {
            return self.refuse(row, column, &entry.text, BadCell::NoDuration);
        }
        let unit = self.found.log_keys().and_then(|log| log.duration_unit);
        let is_in_minutes =
            self.found.table().columns[column].kind == Kind::Duration && unit == Some(DurationUnit::Minutes);
        match self.number(row, column, entry) {
            Value::Text(text) if is_in_minutes => text
                .parse::<f64>()
                .map_or(Value::Text(text), |minutes| Value::Text((minutes / 60.0).to_string().into())),
            other => other,
        }
    }

    fn number(&mut self, row: &Row, column: usize, Entry { text, content }: &Entry<'_>) -> Value<'a> {
        match content {
            Content::Number { value, .. } if value.is_finite() => return Value::Text(value.to_string().into()),
            Content::Date => return self.refuse(row, column, text, BadCell::DateForNumber),
            _ => {}
        }
        let evidence = &self.conventions.decimal[column];
        let [with_point, with_comma] = [DecimalMark::Point, DecimalMark::Comma].map(|mark| number::read(text, mark));
        let is_point_plain = !text.contains(',') && !self.conventions.is_continental && evidence.conflict().is_none();
        let mark = self.found.locale.decimal.or(evidence.settled()).or(is_point_plain.then_some(DecimalMark::Point));
        match (with_point, with_comma, mark) {
            (Some(one), Some(other), _) if one == other => Value::Text(one.into()),
            (Some(number), None, _) | (None, Some(number), _) => Value::Text(number.into()),
            (Some(number), _, Some(DecimalMark::Point)) | (_, Some(number), Some(DecimalMark::Comma)) => {
                Value::Text(number.into())
            }
            (Some(_), Some(_), None) => self.refuse(row, column, text, BadCell::AmbiguousNumber),
            (None, None, _) => self.refuse(row, column, text, BadCell::NoNumber),
        }
    }
}

fn is_placeholder(text: &str) -> bool {
    PLACEHOLDERS.iter().any(|it| it.eq_ignore_ascii_case(text))
        || text.chars().all(|it| matches!(it, '-' | '–' | '—' | '?' | '.'))
}

/// `20240304 001` is rather a day and a running number.
fn is_date_and_time(text: &str) -> bool {
    text.contains([':', 'T']) && time::parse(text).is_some_and(|time| time.clock.is_some())
}

fn is_number(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit()) && number::is_number(text)
}

/// `1042.0` or `1,042`, but not a version such as `2.0`.
fn looks_like_amount(text: &str) -> bool {
    let Some((whole, last)) = text.rsplit_once([',', '.', ' ']) else { return false };
    let is_grouped = last.len() == 3 && whole.rsplit([',', '.', ' ']).next().is_some_and(|group| group.len() <= 3);
    (is_grouped || whole.len() > 1 && matches!(last, "0" | "00")) && is_number(text)
}

/// As a spreadsheet writes one. `2024-03-04` and `24-01-17` may well be meant as identifiers.
fn looks_like_date(text: &str) -> bool {
    time::is_partial_date(text)
        || time::parse(text).is_some_and(|time| match time.day {
            WrittenDay::Slashed(..) => !time.has_short_year || text.contains('/'),
            WrittenDay::Dotted(..) => !time.has_short_year,
            WrittenDay::Plain { .. } => false,
        })
}

pub fn flag(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "true" | "x" | "1" => Some(true),
        "no" | "false" | "0" => Some(false),
        _ => None,
    }
}
