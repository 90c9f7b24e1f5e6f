//! What one cell means to its column. Where that is in doubt, there is a finding, and never a guess in silence.

use std::borrow::Cow;

use foldhash::HashSet;

use super::cells::Entry;
use super::conventions::Conventions;
use super::definition::Kind;
use super::find::FoundTable;
use super::number;
use super::settings::DecimalMark;
use super::time::{self, WrittenDay};
use crate::finding::{Code, Finding, quoted};
use crate::text::{Content, Row, Span};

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
    /// Unset if zero.
    pub second: Option<String>,
    /// In minutes ahead of UTC.
    pub offset: i32,
}

pub struct ValueReader<'a, 'f> {
    pub found: &'f FoundTable<'a>,
    pub conventions: Conventions<'a>,
    pub findings: Vec<Finding>,
    /// What has been said of a column, or of the whole table, and is not said again.
    said: HashSet<(Option<usize>, &'static str)>,
}

impl<'a, 'f> ValueReader<'a, 'f> {
    pub fn new(found: &'f FoundTable<'a>) -> Self {
        Self { found, conventions: Conventions::of(found), findings: Vec::new(), said: HashSet::default() }
    }

    pub fn is_new(&mut self, column: Option<usize>, cause: &'static str) -> bool {
        self.said.insert((column, cause))
    }

    /// A finding that stands for all the cells of a column with the same cause.
    pub fn on_column(&self, code: Code, place: Span, column: usize, cause: &str, message: String) -> Finding {
        let name = &self.found.table().columns[column].name;
        self.found.on_table(code, place, &format!("{name}: {cause}"), message).parameter(name)
    }

    /// `word` gives the message and the help.
    pub fn assume(&mut self, row: &Row, column: usize, cause: &'static str, word: impl FnOnce() -> (String, String)) {
        if self.is_new(Some(column), cause) {
            let (message, help) = word();
            let finding = self.on_column(Code::Assumed, self.found.place(row, column), column, cause, message);
            self.findings.push(finding.label("the first such cell").help(help));
        }
    }

    /// `why` follows the value in the message.
    pub fn refuse(&mut self, code: Code, row: &Row, column: usize, text: &str, why: &str, help: String) -> Value<'a> {
        let (subject, called) = (self.found.subject(row), self.found.called(column));
        let message = format!("{subject} has {} as its {called}, {why}", quoted(text));
        // A value that plcs.toml gives to all rows is one fault.
        if !self.found.header.columns[column].cells.is_empty() || self.is_new(Some(column), "given") {
            self.findings.push(self.found.on_row(code, row, column, message).help(help));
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
        let is_number = || {
            text.starts_with(|it: char| it.is_ascii_digit())
                && number::read(text, DecimalMark::Point).or_else(|| number::read(text, DecimalMark::Comma)).is_some()
        };
        let is_of_text_file = self.found.delimiter.is_some();
        let is_date = || {
            time::parse(text).is_some_and(|it| {
                matches!(it.day, WrittenDay::Slashed(..) | WrittenDay::Dotted(..)) && !it.has_short_year
                    || matches!(it.day, WrittenDay::Slashed(..)) && text.contains('/')
            })
        };
        let is_grouped = || {
            text.len() > 4
                && text
                    .rsplit_once([',', '.', '\u{a0}', '\u{202f}'])
                    .is_some_and(|(whole, last)| last.len() == 3 && whole.len() <= 3)
        };
        let (cause, became) = match content {
            Content::Date => ("date", "a date"),
            Content::Number { is_abridged: true, .. } => ("exponent", "a number of which it may have dropped digits"),
            _ if (text.contains("E+") || text.contains("e+")) && is_number() => {
                ("exponent", "a number of which it may have dropped digits")
            }
            Content::Text if is_of_text_file && (time::is_partial_date(text) || is_date()) => ("date", "a date"),
            Content::Text
                if is_of_text_file && (text.ends_with(".0") && text.len() > 3 || is_grouped()) && is_number() =>
            {
                ("number", "a number")
            }
            _ => return,
        };
        let found = self.found;
        self.assume(row, column, cause, || {
            let (called, text) = (found.called(column), quoted(text));
            (
                format!("the {called} is taken as {text}, though a spreadsheet seems to have made it {became}"),
                "if that is not the identifier, format the column as text and type it again".to_owned(),
            )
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
