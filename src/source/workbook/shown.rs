//! The text of a cell: a number as its format shows it, and a date in the form of ISO 8601.

use std::borrow::Cow;

use calamine::{Data, DataRef, ExcelDateTime, Style};
use jiff::SignedDuration;
use jiff::civil::Date;
use ssfmt::{FormatOptions, NumberFormat};

use crate::text::Content;

/// From here on a spreadsheet shows a number with no format as `1.04E+11`, and from here on it drops digits.
const LEAST_ABRIDGED: f64 = 1e11;
const LEAST_ROUNDED: f64 = 1e15;
/// The number of the day after 9999-12-31.
const DAYS: f64 = 2_958_466.0;
const MILLISECONDS_A_DAY: f64 = 86_400_000.0;
/// Excel allows no longer format.
const LONGEST_FORMAT: usize = 255;

#[derive(Default)]
pub struct CellFormat {
    /// None for `General`, and for an exponent, which hides digits.
    digits: Option<NumberFormat>,
    has_exponent: bool,
    /// Tells midnight from a day with no time.
    has_time: bool,
    has_fractions: bool,
}

impl CellFormat {
    pub fn of(style: &Style) -> Self {
        let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
        let signs = signs_of(code);
        let has_exponent = signs.contains("e+") || signs.contains("e-");
        let shows_digits = signs.contains(['0', '#']) && !has_exponent && code.len() <= LONGEST_FORMAT;
        Self {
            digits: shows_digits.then(|| NumberFormat::parse(code).ok()).flatten(),
            has_exponent,
            has_time: signs.contains('h'),
            has_fractions: signs.contains("s.0"),
        }
    }

    /// Nothing for a cell that looks empty.
    pub fn show<'v>(&self, value: &'v DataRef<'_>) -> Option<(Cow<'v, str>, Content)> {
        let (text, content): (Cow<'v, str>, _) = match value {
            DataRef::Empty => return None,
            DataRef::String(text) => (text.into(), Content::Text),
            DataRef::SharedString(text) => ((*text).into(), Content::Text),
            DataRef::Bool(is_true) => (if *is_true { "TRUE" } else { "FALSE" }.into(), Content::Text),
            DataRef::Int(number) => self.number(*number as f64),
            DataRef::Float(number) => self.number(*number),
            DataRef::DateTime(date) => match self.date(date) {
                Some(text) => (text.into(), Content::Date),
                None => Self::default().number(date.as_f64()),
            },
            DataRef::DateTimeIso(text) => (text.into(), Content::Date),
            DataRef::DurationIso(text) => {
                let duration = text.parse::<SignedDuration>().ok().filter(|it| !it.is_negative());
                (duration.map_or(text.into(), |it| clock(it.as_millis() as i64).into()), Content::Date)
            }
            DataRef::Error(error) => (error.to_string().into(), Content::Error),
        };
        Some((text, content)).filter(|(text, _)| !text.trim().is_empty())
    }

    fn number(&self, stored: f64) -> (Cow<'static, str>, Content) {
        // A spreadsheet keeps 15 digits, and what follows them in the result of a formula is noise.
        let value = if stored.fract() == 0.0 { stored } else { format!("{stored:.14e}").parse().unwrap_or(stored) };
        let formatted = self.digits.as_ref().and_then(|it| it.try_format(value, &FormatOptions::default()).ok());
        let formatted = formatted.filter(|text| text.contains(|character: char| character.is_ascii_digit()));
        let least = if formatted.is_some() { LEAST_ROUNDED } else { LEAST_ABRIDGED };
        let is_abridged = self.has_exponent || value.abs() >= least;
        (formatted.unwrap_or_else(|| value.to_string()).into(), Content::Number { value, is_abridged })
    }

    /// A date is stored as days since an epoch, and its time as a fraction, which is seldom exact.
    fn date(&self, date: &ExcelDateTime) -> Option<String> {
        let days = Some(date.as_f64()).filter(|days| (0.0..DAYS).contains(days))?;
        let step = if self.has_fractions { 1.0 } else { 1000.0 };
        let rounded = |days: f64| ((days * MILLISECONDS_A_DAY / step).round() * step) as i64;
        if date.is_duration() || days < 1.0 {
            return Some(clock(rounded(days)));
        }
        let (year, month, day, hour, ..) = date.to_ymd_hms_milli();
        let mut day = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        let mut time = rounded(days.fract());
        if time == MILLISECONDS_A_DAY as i64 {
            // calamine rounds too, and may have gone on to the next day itself.
            (day, time) = (if hour == 0 { day } else { day.tomorrow().ok()? }, 0);
        }
        Some(if time == 0 && !self.has_time { day.to_string() } else { format!("{day} {}", clock(time)) })
    }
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

/// A format's code in lower case, without what it quotes, escapes or has in brackets.
fn signs_of(code: &str) -> String {
    let (mut signs, mut characters) = (String::new(), code.chars());
    while let Some(character) = characters.next() {
        match character {
            '"' => _ = characters.find(|it| *it == '"'),
            '[' => _ = characters.find(|it| *it == ']'),
            '\\' | '_' | '*' => _ = characters.next(),
            _ => signs.push(character.to_ascii_lowercase()),
        }
    }
    signs
}

pub fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::String(text) => DataRef::SharedString(text),
        Data::Bool(is_true) => DataRef::Bool(*is_true),
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::DateTime(date) => DataRef::DateTime(*date),
        Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
        Data::Error(error) => DataRef::Error(error.clone()),
    }
}
