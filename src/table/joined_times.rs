//! Joins the cells of a time that a log keeps in several columns, into one text that can be read as a time.

use std::borrow::Cow;

use super::cells::Entry;
use super::time;
use crate::base::text::Content;

/// Many programs store a day as its midnight, and a time as one of the day on which their calendar starts.
const MIDNIGHTS: [&str; 3] = [" 00:00", " 00:00:00", "T00:00:00"];
const FIRST_DAYS: [&str; 2] = ["1899-12-30 ", "1899-12-31 "];

/// The day comes first, in one cell or as a year, a month and a day in three. The time of day may follow.
pub fn join(cells: &[Option<Entry<'_>>]) -> String {
    let (day, rest): (Cow<'_, str>, _) = match cells {
        [Some(year), Some(month), Some(day), rest @ ..] if is_digits(&year.text, 4..=4) => {
            (format!("{}-{}-{}", year.text, month.text, day.text).into(), rest)
        }
        [Some(day), rest @ ..] => {
            (MIDNIGHTS.iter().find_map(|it| day.text.strip_suffix(it)).unwrap_or(&day.text).into(), rest)
        }
        [None, rest @ ..] | rest @ [] => ("".into(), rest),
    };
    let is_day = time::parse(&day).is_some_and(|time| time.clock.is_none());
    let has_half_day =
        |cell: &Entry<'_>| ["am", "pm"].iter().any(|it| cell.text.replace('.', "").eq_ignore_ascii_case(it));
    let is_day = is_day && !rest.iter().flatten().any(has_half_day);
    let mut further = rest.iter().flatten();
    let clock = further.next().map(|cell| match is_day.then(|| time_of_day(cell)).flatten() {
        Some(clock) => Cow::Owned(clock),
        None => FIRST_DAYS.iter().find_map(|it| cell.text.strip_prefix(it)).unwrap_or(&cell.text).into(),
    });
    let texts: Vec<Cow<'_, str>> =
        [day].into_iter().chain(clock).chain(further.map(|it| Cow::Borrowed(&*it.text))).collect();
    texts.join(" ").trim_start().to_owned()
}

/// Gives `05:17` for `517`, `0517` and `5.17`. One or two digits are minutes after midnight,
/// since a spreadsheet drops the zeros of `0009`.
pub fn time_of_day(cell: &Entry<'_>) -> Option<String> {
    let text = &*cell.text;
    if is_digits(text, 1..=4) {
        let padded = format!("{text:0>4}");
        return Some(format!("{}:{}", &padded[..2], &padded[2..]));
    }
    let (hour, minute) = text.split_once(['.', ','])?;
    // A number cell shows 15.20 as 15.2.
    let fewest = if matches!(cell.content, Content::Number { .. }) { 1 } else { 2 };
    (is_digits(hour, 1..=2) && is_digits(minute, fewest..=2)).then(|| format!("{hour}:{minute:0<2}"))
}

fn is_digits(text: &str, count: std::ops::RangeInclusive<usize>) -> bool {
    count.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}
