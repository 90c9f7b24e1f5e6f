//! Dates and times as people write them. Whether such a day exists is for the checks of calls to say.

use jiff::fmt::strtime;
use serde::Deserialize;

/// How a table's dates with slashes, such as `04/03/2024`, are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DateOrder {
    /// As 4 March.
    DayFirst,
    /// As April 3.
    MonthFirst,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// A year of two digits below this is of the 2000s, as in POSIX.
const FIRST_OF_1900S: i32 = 69;
/// The offsets that are no whole hours, in minutes, of the zones that have been in use since 1983.
const UNEVEN_OFFSETS: [i32; 17] =
    [-570, -510, -270, -210, -150, 210, 270, 330, 345, 390, 510, 525, 570, 630, 690, 765, 825];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WrittenTime<'t> {
    pub year: i32,
    pub has_short_year: bool,
    pub day: WrittenDay,
    pub clock: Option<Clock<'t>>,
    /// In minutes ahead of UTC.
    pub offset: Option<i32>,
    /// The offset could be the end of a period instead, as in `09:30-11:00`.
    pub may_be_period: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WrittenDay {
    Plain {
        month: i32,
        day: i32,
    },
    /// `04/03/2024` or `04-03-2024`, which countries read in either order.
    Slashed(i32, i32),
    /// `04.03.2024`, which those that write it read day first.
    Dotted(i32, i32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Clock<'t> {
    pub hour: i32,
    pub minute: Option<i32>,
    pub second: Option<i32>,
    /// The digits after the second's point.
    pub fraction: &'t str,
}

impl Clock<'_> {
    /// A spreadsheet stores a time as a fraction of a day, which is seldom exact, and some programs write out the
    /// error: `10:59:59.9999998`. For a time within a millisecond of a whole second, this gives the seconds to add
    /// once the fraction is dropped.
    pub fn noise(&self) -> Option<i64> {
        match self.fraction.split_at_checked(3) {
            Some(("999", rest)) if !rest.is_empty() => Some(1),
            Some(("000", _)) => Some(0),
            _ => None,
        }
    }
}

/// Whether some place keeps its clocks so many minutes ahead of UTC.
pub fn is_offset_of_a_zone(minutes: i32) -> bool {
    minutes % 60 == 0 && (-12..=14).contains(&(minutes / 60)) || UNEVEN_OFFSETS.contains(&minutes)
}

/// The only order in which two numbers can be a day and a month.
pub fn order_shown(first: i32, second: i32) -> Option<DateOrder> {
    match (first, second) {
        (13..=31, 1..=12) => Some(DateOrder::DayFirst),
        (1..=12, 13..=31) => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

pub fn month_name(month: i32) -> String {
    let name = usize::try_from(month - 1).ok().and_then(|index| MONTHS.get(index)).copied().unwrap_or("?");
    name.split_at_checked(1).map_or_else(String::new, |(initial, rest)| initial.to_uppercase() + rest)
}

pub fn parse(text: &str) -> Option<WrittenTime<'_>> {
    if let Some(time) = date_time_group(text) {
        return Some(time);
    }
    let mut rest = Rest(text);
    if rest.name(&WEEKDAYS).is_some() {
        rest.skip(&['.', ',']);
    }
    let (year, day) = rest.day()?;
    let is_iso = rest.0.starts_with(['T', 't']);
    let clock = rest.time_of_day()?;
    let offset = if rest.0.trim().is_empty() { None } else { Some(offset(rest.0)?) };
    let ends_later = |(clock, offset): (Clock<'_>, i32)| {
        clock.second.is_none() && -offset > clock.hour * 60 + clock.minute.unwrap_or(0)
    };
    let may_be_period = !is_iso && rest.0.starts_with(['-', '−']) && clock.zip(offset).is_some_and(ends_later);
    let (has_short_year, number) = (year.len() == 2, number(year)?);
    let year = if has_short_year { full_year(number) } else { number };
    Some(WrittenTime { year, has_short_year, day, clock, offset, may_be_period })
}

fn full_year(short: i32) -> i32 {
    short + if short < FIRST_OF_1900S { 2000 } else { 1900 }
}

/// `051517Z JAN 13`, as in a military signal: the day, the time, the letter of the zone, the month and the year. Two
/// digits are the rule for such a year, so they draw no warning.
fn date_time_group(text: &str) -> Option<WrittenTime<'_>> {
    let mut rest = Rest(text);
    let digits = rest.digits(6..=6)?;
    rest.skip(&[]);
    let (letter, after) = rest.0.split_at_checked(1)?;
    let letter = letter.to_ascii_uppercase();
    let east = "ZABCDEFGHIKLM".find(&letter).map(|hours| hours as i32);
    let hours = east.or_else(|| Some(-1 - "NOPQRSTUVWXY".find(&letter)? as i32))?;
    rest = Rest(after.trim_start());
    let month = rest.name(&MONTHS)?;
    rest.skip(&[]);
    let year = rest.year().filter(|_| rest.0.is_empty())?;
    let clock = Clock { hour: number(&digits[2..4])?, minute: number(&digits[4..]), second: None, fraction: "" };
    Some(WrittenTime {
        year: if year.len() == 2 { full_year(number(year)?) } else { number(year)? },
        has_short_year: false,
        day: WrittenDay::Plain { month, day: number(&digits[..2])? },
        clock: Some(clock),
        offset: Some(hours * 60),
        may_be_period: false,
    })
}

/// Reads a text by a pattern of `strptime`. A row that has its day and no time of day fits the pattern's start.
pub fn parse_as(format: &str, text: &str) -> Option<WrittenTime<'static>> {
    let of_day = || strtime::parse(format.rsplit_once(' ')?.0, text).ok().filter(|time| time.hour().is_none());
    let time = strtime::parse(format, text).ok().or_else(of_day)?;
    let (date, part) = (time.to_date().ok()?, |part: Option<i8>| part.map(i32::from));
    let clock = part(time.hour()).map(|hour| Clock {
        hour,
        minute: part(time.minute()),
        second: part(time.second()),
        fraction: "",
    });
    Some(WrittenTime {
        year: date.year().into(),
        has_short_year: false,
        day: WrittenDay::Plain { month: date.month().into(), day: date.day().into() },
        clock,
        offset: time.offset().map(|offset| offset.seconds() / 60),
        may_be_period: false,
    })
}

/// Says why a pattern of `strptime` cannot give a day, if it cannot. It is tried on a text that it has written itself.
pub fn format_fault(format: &str) -> Option<String> {
    let mut sample = strtime::BrokenDownTime::from(jiff::civil::datetime(2024, 3, 14, 9, 30, 0, 0));
    sample.set_offset(Some(jiff::tz::Offset::UTC));
    match sample.to_string(format) {
        Err(cause) => Some(cause.to_string()),
        Ok(text) => parse_as(format, &text).is_none().then(|| "it does not give a year, a month and a day".to_owned()),
    }
}

/// `Z`, `UTC`, `+01:00`, `-0500` or `GMT+1`, in minutes ahead of UTC.
pub fn offset(text: &str) -> Option<i32> {
    let mut rest = Rest(text.trim());
    let is_named = ["utc", "gmt", "z"].into_iter().any(|name| rest.word(name));
    rest.skip(&[]);
    let sign = match rest.sign(&['+', '-', '−']) {
        Some('+') => 1,
        Some(_) => -1,
        None => return (is_named && rest.0.is_empty()).then_some(0),
    };
    let (hours, minutes) = match rest.digits(1..=4)? {
        digits if digits.len() > 2 => digits.split_at(digits.len() - 2),
        hours if rest.sign(&[':']).is_some() => (hours, rest.digits(2..=2)?),
        hours => (hours, "0"),
    };
    let (hours, minutes) = (number(hours)?, number(minutes)?);
    (rest.0.is_empty() && hours < 24 && minutes < 60).then_some(sign * (hours * 60 + minutes))
}

/// `04-Mar` or `Mar-24`: what a spreadsheet makes of `4-3` or `MAR24`.
pub fn is_partial_date(text: &str) -> bool {
    let is_month =
        |word: &str| word.len() == 3 && word.ends_with(char::is_lowercase) && Rest(word).name(&MONTHS).is_some();
    let is_number = |word: &str| (1..=2).contains(&word.len()) && number(word).is_some();
    text.split_once('-').is_some_and(|(a, b)| is_month(a) && is_number(b) || is_number(a) && is_month(b))
}

fn number(digits: &str) -> Option<i32> {
    digits.parse().ok()
}

/// What is left to read.
struct Rest<'t>(&'t str);

impl<'t> Rest<'t> {
    fn skip(&mut self, signs: &[char]) {
        self.0 = self.0.trim_start_matches(|it: char| it.is_whitespace() || signs.contains(&it));
    }

    fn sign(&mut self, signs: &[char]) -> Option<char> {
        let sign = self.0.chars().next().filter(|first| signs.contains(first))?;
        self.0 = &self.0[sign.len_utf8()..];
        Some(sign)
    }

    /// All the digits that stand here, if there are so many.
    fn digits(&mut self, count: std::ops::RangeInclusive<usize>) -> Option<&'t str> {
        let length = Some(self.0.bytes().take_while(u8::is_ascii_digit).count()).filter(|it| count.contains(it))?;
        let digits;
        (digits, self.0) = self.0.split_at(length);
        Some(digits)
    }

    fn word(&mut self, word: &str) -> bool {
        let found = self.0.split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.map(|(_, rest)| self.0 = rest).is_some()
    }

    /// One of some names, or its first three letters or more. They count from 1.
    fn name(&mut self, names: &[&str]) -> Option<i32> {
        let (word, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_alphabetic).count());
        let is_start =
            |name: &&str| word.len() >= 3 && name.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        let index = names.iter().position(is_start)?;
        self.0 = rest;
        Some(index as i32 + 1)
    }

    fn day_of_month(&mut self) -> Option<i32> {
        let day = number(self.digits(1..=2)?)?;
        ["st", "nd", "rd", "th"].into_iter().any(|ending| self.word(ending));
        Some(day)
    }

    /// One that a colon follows is an hour, in a date with no year.
    fn year(&mut self) -> Option<&'t str> {
        self.digits(4..=4).or_else(|| self.digits(2..=2)).filter(|_| !self.0.starts_with(':'))
    }

    fn day(&mut self) -> Option<(&'t str, WrittenDay)> {
        const BETWEEN: [char; 4] = ['-', '/', '.', ','];
        if let Some(digits) = self.digits(8..=8) {
            return Some((
                &digits[..4],
                WrittenDay::Plain { month: number(&digits[4..6])?, day: number(&digits[6..])? },
            ));
        }
        if let Some(year) = self.digits(4..=4) {
            self.sign(&['-', '/', '.'])?;
            let month = self.name(&MONTHS).or_else(|| number(self.digits(1..=2)?))?;
            self.sign(&['-', '/', '.'])?;
            return Some((year, WrittenDay::Plain { month, day: number(self.digits(1..=2)?)? }));
        }
        if let Some(month) = self.name(&MONTHS) {
            self.skip(&BETWEEN);
            let day = self.day_of_month()?;
            self.skip(&BETWEEN);
            return Some((self.year()?, WrittenDay::Plain { month, day }));
        }
        let first = self.day_of_month()?;
        let between = self.sign(&['-', '/', '.']);
        self.skip(&[]);
        if let Some(month) = self.name(&MONTHS) {
            self.skip(&BETWEEN);
            return Some((self.year()?, WrittenDay::Plain { month, day: first }));
        }
        let second = number(self.digits(1..=2)?)?;
        let day = if self.sign(&[between?])? == '.' { WrittenDay::Dotted } else { WrittenDay::Slashed };
        self.skip(&[]);
        Some((self.year()?, day(first, second)))
    }

    /// Fails for a time that cannot be read, and gives nothing where there is none.
    fn time_of_day(&mut self) -> Option<Option<Clock<'t>>> {
        let is_iso = self.sign(&['T', 't']).is_some();
        self.skip(&[',']);
        if self.word("at ") {
            self.skip(&[]);
        }
        let Some(digits) = self.digits(1..=6) else { return (!is_iso).then_some(None) };
        let (hour, minute, second) = match digits.len() {
            3 | 4 => (&digits[..digits.len() - 2], Some(&digits[digits.len() - 2..]), None),
            6 => (&digits[..2], Some(&digits[2..4]), Some(&digits[4..])),
            5 => return None,
            _ if self.sign(&[':', 'h']).is_some() => {
                let minute = self.digits(2..=2)?;
                (digits, Some(minute), if self.sign(&[':']).is_some() { Some(self.digits(2..=2)?) } else { None })
            }
            _ => (digits, None, None),
        };
        let fraction = if second.is_some() && self.sign(&['.', ',']).is_some() { self.digits(1..=40)? } else { "" };
        self.skip(&[]);
        let mut is_said = |words: [&str; 2]| words.into_iter().any(|word| self.word(word));
        let hour = match (number(hour)?, is_said(["am", "a.m."]), is_said(["pm", "p.m."])) {
            (hour @ 0..=12, true, false) => hour % 12,
            (hour @ 1..=11, false, true) => hour + 12,
            (hour @ 12.., false, true) => hour,
            (hour, false, false) if minute.is_some() || is_iso => hour,
            _ => return None,
        };
        let (minute, second) = (minute.and_then(number), second.and_then(number));
        Some(Some(Clock { hour, minute, second, fraction: fraction.trim_end_matches('0') }))
    }
}
