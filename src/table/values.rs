//! What one cell means to its column. Where that is in doubt, there is a finding, and never a guess in silence.

use std::borrow::Cow;

use foldhash::HashMap;

use super::cells::Entry;
use super::columns;
use super::conventions::Conventions;
use super::definition::Kind;
use super::find::FoundTable;
use super::number;
use super::settings::DecimalMark;
use super::time::{self, WrittenDay};
use crate::base::text::{Content, Row, Span};
use crate::finding::{Code, Finding, quoted};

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
    names_rows: bool,
}

impl<'a, 'f> ValueReader<'a, 'f> {
    pub fn new(found: &'f FoundTable<'a>, names_rows: bool) -> Self {
        Self {
            found,
            conventions: Conventions::of(found),
            findings: Vec::new(),
            other_header: None,
            said: HashMap::default(),
            names_rows,
        }
    }

    /// Reports a cause at its first row only. `word` gives the finding, which stands for the later rows too.
    pub fn report_once(
        &mut self,
        row: &Row,
        column: Option<usize>,
        cause: &'static str,
        word: impl FnOnce(&Self) -> Finding,
    ) {
        let index = *self.said.entry((column, cause)).or_insert(self.findings.len());
        if index == self.findings.len() {
            self.findings.push(word(self));
        }
        self.add_user(index, row);
    }

    /// Notes that the finding of an index stands for this row too.
    pub fn add_user(&mut self, index: usize, row: &Row) {
        if self.names_rows {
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
            if self.names_rows {
                finding.users = self.found.rows().iter().map(|row| self.found.row_name(row).into()).collect();
            }
        }
    }

    /// A finding that stands for all the cells of a column with the same cause.
    pub fn on_column(&self, code: Code, place: Span, column: usize, cause: &str, message: String) -> Finding {
        let name = &self.found.table().columns[column].name;
        self.found.on_table(code, place, &format!("{name}: {cause}"), message).parameter(name)
    }

    /// `word` gives the message and the help.
    pub fn assume(&mut self, row: &Row, column: usize, cause: &'static str, word: impl FnOnce() -> (String, String)) {
        self.report_once(row, Some(column), cause, |reader| {
            let (message, help) = word();
            let finding = reader.on_column(Code::Assumed, reader.found.place(row, column), column, cause, message);
            finding.label("the first such cell").help(help)
        });
    }

    /// `why` follows the value in the message.
    pub fn refuse(&mut self, code: Code, row: &Row, column: usize, text: &str, why: &str, help: String) -> Value<'a> {
        let (subject, called) = (self.found.subject(row), self.found.called(column));
        let message = format!("{subject} has {} as its {called}, {why}", quoted(text));
        let finding = self.found.on_row(code, row, column, message).help(help);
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
            (Content::Error, _) => {
                let help = "correct the formula in this cell, or type its value".to_owned();
                self.refuse(Code::InvalidValue, row, column, &entry.text, "which is an error of the spreadsheet", help)
            }
            (Content::Formula, _) => {
                let (subject, called) = (self.found.subject(row), self.found.called(column));
                let message = format!("the {called} of {subject} is a formula with no stored value");
                let help = "open the workbook in a spreadsheet and save it, which stores the value of each formula";
                self.findings.push(self.found.on_row(Code::InvalidValue, row, column, message).help(help));
                Value::Faulty
            }
            (_, Kind::Time | Kind::End) => self.time(row, column, &entry),
            (_, Kind::Number) => self.number(row, column, &entry),
            (_, Kind::Identifier) => {
                self.doubt_identifier(row, column, &entry);
                Value::Text(entry.text)
            }
            (_, Kind::Text | Kind::Class) => Value::Text(entry.text),
        }
    }

    /// A spreadsheet turns what looks like a number or a date into one, and what was typed is then lost.
    fn doubt_identifier(&mut self, row: &Row, column: usize, Entry { text, content }: &Entry<'_>) {
        const RETYPE: &str = "if that is not the identifier, format the column as text and type it again";
        // In a workbook, a text cell holds what was meant.
        let was_converted = self.found.delimiter.is_some() || *content != Content::Text;
        let is_abridged = matches!(content, Content::Number { is_abridged: true, .. });
        let (cause, doubt, help) = if *content == Content::Date || was_converted && looks_like_date(text) {
            ("date", "a spreadsheet seems to have made it a date", RETYPE)
        } else if is_abridged || is_number(text) && (text.contains("E+") || text.contains("e+")) {
            ("exponent", "a spreadsheet has made it a number, and may have dropped digits", RETYPE)
        } else if was_converted && looks_like_amount(text) {
            ("number", "a spreadsheet seems to have made it a number", RETYPE)
        } else if is_date_and_time(text) {
            ("time", "it is a date and a time", "if a cell of this row is missing, move the others to their columns")
        } else if is_placeholder(text) {
            ("placeholder", "that seems to stand for none", "write the real one, or leave the cell empty")
        } else if DITTO_MARKS.iter().any(|it| it.eq_ignore_ascii_case(text)) {
            ("ditto", "that seems to stand for the cell above", "write it out in each row")
        } else {
            return;
        };
        let found = self.found;
        self.assume(row, column, cause, || {
            (format!("the {} is taken as {}, though {doubt}", found.called(column), quoted(text)), help.to_owned())
        });
    }

    fn number(&mut self, row: &Row, column: usize, Entry { text, content }: &Entry<'_>) -> Value<'a> {
        let refuse =
            |reader: &mut Self, why: &str, help| reader.refuse(Code::InvalidValue, row, column, text, why, help);
        match content {
            Content::Number { value, .. } if value.is_finite() => return Value::Text(value.to_string().into()),
            Content::Date => {
                let help = "format the column as a number, and type the value again, such as 1204.5".to_owned();
                return refuse(self, "which is a date or a time, and no number", help);
            }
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
            (Some(_), Some(_), None) => {
                let (whole, sign) = (text.replace([',', '.'], ""), if text.contains(',') { "comma" } else { "point" });
                let why = format!(
                    "which is ambiguous: nothing in its column shows whether the {sign} marks decimals or thousands"
                );
                let help = format!(
                    "write {whole} if it marks thousands, or {text}0 if it marks decimals; or set decimal = \",\" or \".\" in plcs.toml"
                );
                refuse(self, &why, help)
            }
            (None, None, _) => {
                refuse(self, "which is no number", "write the number alone, such as 1204.5 or 1204,5".to_owned())
            }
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
    text.starts_with(|first: char| first.is_ascii_digit())
        && [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| number::read(text, mark).is_some())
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
