//! The text of a cell: a number as its format shows it, and a date in the form of ISO 8601.

use std::borrow::Cow;
use std::collections::HashMap;

use jiff::civil::{Date, Time, date};
use jiff::{SignedDuration, Span, SpanRelativeTo};
use ssfmt::{FormatOptions, NumberFormat};

use crate::base::text::Content;

/// From here on a spreadsheet shows a number with no format as `1.04E+11`, and from here on it drops digits.
const LEAST_ABRIDGED: f64 = 1e11;
const LEAST_ROUNDED: f64 = 1e15;
/// The number of the day after 9999-12-31.
const DAYS: f64 = 2_958_466.0;
const MILLISECONDS_A_DAY: i64 = 86_400_000;
/// Excel allows no longer format.
const LONGEST_FORMAT: usize = 255;

/// What a cell stores.
#[derive(Clone, Copy)]
pub enum Value<'v> {
    Text(&'v str),
    Bool(bool),
    Number(f64),
    /// A number with the text that the spreadsheet showed for it.
    ShownNumber(f64, &'v str),
    /// A date, a time or a duration in the form of ISO 8601.
    Iso(&'v str),
    Error(&'v str),
    /// A formula with no stored value.
    Uncalculated,
}

/// The year from which a workbook counts its days.
#[derive(Clone, Copy, PartialEq)]
pub enum Epoch {
    Of1900,
    Of1904,
}

/// The number formats of an Excel workbook. A cell names a style by its index, and a style names a format by its id.
#[derive(Default)]
pub struct Styles {
    formats: HashMap<u32, CellFormat>,
    format_ids: Vec<u32>,
    general: CellFormat,
}

impl Styles {
    pub fn define_format(&mut self, id: u32, code: &str) {
        self.formats.insert(id, CellFormat::of(code));
    }

    pub fn add_style(&mut self, format_id: u32) {
        if let Some(code) = built_in_code(format_id) {
            self.formats.entry(format_id).or_insert_with(|| CellFormat::of(code));
        }
        self.format_ids.push(format_id);
    }

    pub fn format(&self, style: usize) -> &CellFormat {
        self.format_ids.get(style).and_then(|id| self.formats.get(id)).unwrap_or(&self.general)
    }
}

/// The codes of the East Asian and Thai formats depend on the language. Only their kind matters here.
fn built_in_code(id: u32) -> Option<&'static str> {
    match id {
        27..=31 | 36 | 50..=58 | 71..=74 | 81 => Some("yyyy-mm-dd"),
        32..=35 | 75..=78 | 80 => Some("h:mm:ss"),
        79 => Some("[h]:mm:ss"),
        _ => ssfmt::format_code_from_id(id),
    }
}

#[derive(Default)]
pub struct CellFormat {
    digits: Digits,
    has_exponent: bool,
    is_date: bool,
    /// A format such as `[h]:mm` counts hours past 24.
    is_duration: bool,
    /// Tells midnight from a day with no time.
    has_time: bool,
    has_fractions: bool,
}

#[derive(Default)]
enum Digits {
    /// The number is given in full. That is so for `General`, and for an exponent, which would hide digits.
    #[default]
    Plain,
    Formatted(Box<NumberFormat>),
    /// The code before and after the `General` or `@` of a format such as `"SN-"General`.
    Between(String, String),
}

impl CellFormat {
    pub fn of(code: &str) -> Self {
        let signs = signs_of(code);
        let general = signs.find("general").map(|start| (start, start + "general".len()));
        let general = general.or(signs.find('@').filter(|_| !signs.contains(';')).map(|start| (start, start + 1)));
        let signs = signs.replace("general", "0");
        let has_exponent = signs.contains("0e+") || signs.contains("0e-") || signs.contains("#e+");
        let first_sign = signs.chars().find(|sign| "dmyhs0#?@".contains(*sign));
        let is_date = first_sign.is_some_and(|sign| sign.is_ascii_alphabetic());
        let digits = match general.and_then(|(start, end)| code.get(..start).zip(code.get(end..))) {
            _ if is_date || has_exponent || code.len() > LONGEST_FORMAT => Digits::Plain,
            Some(("", "")) => Digits::Plain,
            Some((before, after)) => Digits::Between(before.to_owned(), after.to_owned()),
            None if !signs.contains(['0', '#']) => Digits::Plain,
            None => NumberFormat::parse(code).map_or(Digits::Plain, |format| Digits::Formatted(format.into())),
        };
        let (has_time, has_fractions) = (signs.contains('h'), signs.contains("s.0"));
        Self { digits, has_exponent, is_date, is_duration: signs.contains('['), has_time, has_fractions }
    }

    /// Tells what matters of a date's format from the text that it gave, such as `5 Mar 2024 00:00`.
    pub fn of_shown_date(shown: &str) -> Self {
        let numbers = shown.split(|it: char| !it.is_ascii_digit()).filter(|it| !it.is_empty()).count();
        let has_time = shown.contains(':') || numbers > 3 || shown.ends_with("0000") || shown.ends_with(" AM");
        let seconds = shown.splitn(3, ':').nth(2).unwrap_or_default();
        let has_fractions = matches!(seconds.as_bytes(), [_, _, b'.' | b',', b'0'..=b'9', ..]);
        Self { is_date: numbers > 0, has_time, has_fractions, ..Self::default() }
    }

    /// Gives nothing for a cell that looks empty.
    pub fn show<'v>(&self, value: Value<'v>, epoch: Epoch) -> Option<(Cow<'v, str>, Content)> {
        let (text, content): (Cow<'v, str>, _) = match value {
            Value::Text(text) => (text.into(), Content::Text),
            Value::Bool(is_true) => (if is_true { "TRUE" } else { "FALSE" }.into(), Content::Text),
            Value::Number(number) => match self.date(number, epoch) {
                Some(text) => (text.into(), Content::Date),
                None => self.number(number),
            },
            Value::ShownNumber(number, shown) => shown_number(number, shown),
            Value::Iso(text) => (self.iso(text.trim()).map_or(text.into(), Cow::Owned), Content::Date),
            Value::Error(text) => (if text.trim().is_empty() { "#N/A" } else { text }.into(), Content::Error),
            Value::Uncalculated => ("=…".into(), Content::Formula),
        };
        Some((text, content)).filter(|(text, _)| !text.trim().is_empty())
    }

    fn number(&self, stored: f64) -> (Cow<'static, str>, Content) {
        let value = without_noise(stored);
        let plain = value.to_string();
        let apply = |format: &NumberFormat| format.try_format(value, &FormatOptions::default()).ok();
        let formatted = match &self.digits {
            Digits::Formatted(format) if value.is_finite() => apply(format),
            Digits::Between(before, after) if value.is_finite() => {
                let decimals = plain.split_once('.').map(|(_, it)| format!(".{}", "0".repeat(it.len().min(15))));
                let code = format!("{before}0{}{after}", decimals.unwrap_or_default());
                NumberFormat::parse(&code).ok().as_ref().and_then(apply)
            }
            _ => None,
        };
        let formatted = formatted.filter(|text| has_digit(text));
        let shows_all = formatted.is_some() && matches!(self.digits, Digits::Formatted(_));
        let is_abridged = self.has_exponent || value.abs() >= if shows_all { LEAST_ROUNDED } else { LEAST_ABRIDGED };
        (formatted.unwrap_or(plain).into(), Content::Number { value, is_abridged })
    }

    /// A date is stored as days since an epoch, and its time as a fraction, which is seldom exact.
    fn date(&self, days: f64, epoch: Epoch) -> Option<String> {
        if !self.is_date || !(0.0..DAYS).contains(&days) {
            return None;
        }
        let milliseconds = self.rounded(days * MILLISECONDS_A_DAY as f64);
        if self.is_duration || days < 1.0 {
            return Some(clock(milliseconds));
        }
        // Excel counts a 29 February 1900, which never was, as day 60.
        let start = match (epoch, milliseconds / MILLISECONDS_A_DAY) {
            (Epoch::Of1904, _) => date(1904, 1, 1),
            (Epoch::Of1900, ..60) => date(1899, 12, 31),
            (Epoch::Of1900, 60) => return None,
            (Epoch::Of1900, _) => date(1899, 12, 30),
        };
        day_and_time(start, milliseconds, self.has_time)
    }

    /// Gives nothing for a text that is to stay as it is.
    fn iso(&self, text: &str) -> Option<String> {
        let (text, zone) = text.split_at(zone_start(text));
        let text = with_nine_decimals(text);
        if text.starts_with('P') {
            let duration = text.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
            return Some(clock(self.rounded(duration.as_secs_f64() * 1000.0)));
        }
        let since_midnight = |time: &str| {
            Some(self.rounded(time.parse::<Time>().ok()?.duration_since(Time::midnight()).as_secs_f64() * 1000.0))
        };
        let (day, time) = match text.split_once(['T', ' ']) {
            Some((day, time)) => (day, Some(since_midnight(time)?)),
            None if text.contains(':') => ("", Some(since_midnight(&text)?)),
            None => (&*text, None),
        };
        // A time of day with no date is stored on the day from which the days are counted.
        if matches!(day, "" | "1899-12-30" | "1899-12-31") {
            return Some(clock(time.unwrap_or_default()) + zone);
        }
        let has_time = self.has_time || !self.is_date && time.is_some();
        let shown = day_and_time(day.parse().ok()?, time.unwrap_or_default(), has_time)?;
        Some(if shown.contains(':') && !zone.is_empty() { shown.replace(' ', "T") + zone } else { shown })
    }

    /// Rounds milliseconds to the second, unless the format shows fractions of one.
    fn rounded(&self, milliseconds: f64) -> i64 {
        let step = if self.has_fractions { 1.0 } else { 1000.0 };
        ((milliseconds / step).round() * step) as i64
    }
}

/// A spreadsheet keeps 15 digits, and what follows them in the result of a formula is noise.
fn without_noise(stored: f64) -> f64 {
    if stored.fract() == 0.0 { stored } else { format!("{stored:.14e}").parse().unwrap_or(stored) }
}

fn has_digit(text: &str) -> bool {
    text.contains(|character: char| character.is_ascii_digit())
}

fn shown_number(stored: f64, shown: &str) -> (Cow<'_, str>, Content) {
    let value = without_noise(stored);
    let has_exponent = shown.as_bytes().windows(3).any(|it| matches!(it, [b'0'..=b'9', b'E' | b'e', b'+' | b'-']));
    if has_exponent || !has_digit(shown) {
        return CellFormat { has_exponent, ..CellFormat::default() }.number(value);
    }
    (shown.into(), Content::Number { value, is_abridged: value.abs() >= LEAST_ROUNDED })
}

/// Where the `Z` or the offset after a time starts, or else the end of the text.
fn zone_start(text: &str) -> usize {
    let time = text.find(':').unwrap_or(text.len());
    text[time..].find(['Z', '+', '-']).map_or(text.len(), |zone| time + zone)
}

/// Excel writes up to 17 decimals of a second, and jiff reads nine.
fn with_nine_decimals(text: &str) -> Cow<'_, str> {
    let Some((whole, fraction)) = text.split_once('.') else { return text.into() };
    let rest = fraction.trim_start_matches(|it: char| it.is_ascii_digit());
    format!("{whole}.{}{rest}", &fraction[..(fraction.len() - rest.len()).min(9)]).into()
}

fn day_and_time(start: Date, milliseconds: i64, shows_midnight: bool) -> Option<String> {
    let day = start.checked_add(SignedDuration::from_hours(milliseconds / MILLISECONDS_A_DAY * 24)).ok()?;
    let time = milliseconds % MILLISECONDS_A_DAY;
    Some(if time == 0 && !shows_midnight { day.to_string() } else { format!("{day} {}", clock(time)) })
}

fn clock(milliseconds: i64) -> String {
    let (seconds, fraction) = (milliseconds / 1000, milliseconds % 1000);
    let minutes = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    match (seconds % 60, fraction) {
        (0, 0) => minutes,
        (second, 0) => format!("{minutes}:{second:02}"),
        (second, _) => format!("{minutes}:{second:02}.{fraction:03}"),
    }
}

/// A format's code in lower case, with spaces in place of what it quotes, escapes or has in brackets, so that each
/// sign keeps its offset. The brackets of an elapsed time, such as `[h]`, are kept.
fn signs_of(code: &str) -> String {
    let (mut signs, mut rest) = (String::new(), code);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let until = |end: char| after.find(end).map_or(after.len(), |index| index + 1);
        let enclosed = match first {
            '"' => until('"'),
            '[' => until(']'),
            '\\' | '_' | '*' => after.chars().next().map_or(0, char::len_utf8),
            _ => 0,
        };
        let token;
        (token, rest) = rest.split_at(first.len_utf8() + enclosed);
        let token = token.to_ascii_lowercase();
        let is_elapsed = matches!(&*token, "[h]" | "[hh]" | "[m]" | "[mm]" | "[s]" | "[ss]");
        signs += &if enclosed == 0 || is_elapsed { token } else { " ".repeat(token.len()) };
    }
    signs
}
