//! The words and numbers that the table and the HTML report share.

use crate::base::visible::visible;
use crate::delivery::summary::{Product, Series, Summary};
use crate::delivery::{RecordCopy, Standing};
use crate::report::format::summary::{counted, grouped};
use crate::template::definition::FIELDS;
use crate::template::recognize::TimeInterval;

pub fn id(product: &Product) -> &str {
    product.id.as_deref().unwrap_or("(no identifier)")
}

/// `2024-03-31`, as the time's own zone has it, which is also how a period and a month are told.
pub fn day(time: TimeInterval) -> String {
    time.day().in_iso_form()
}

/// `1,204.5`, with every digit that the number has.
pub fn amount(value: f64) -> String {
    const PLAIN: std::ops::Range<f64> = 1e-6..1e15;
    if value != 0.0 && !PLAIN.contains(&value.abs()) {
        return format!("{value:e}");
    }
    with_groups(&value.to_string())
}

/// `1,204.5`, always to a tenth, so that a column of them lines up.
pub fn hours(value: f64) -> String {
    with_groups(&format!("{value:.1}"))
}

fn with_groups(number: &str) -> String {
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    whole.parse().map_or_else(|_| number.to_owned(), |whole| format!("{sign}{}{fraction}", grouped(whole)))
}

/// `hour`, or `hour (Engine_hours, above 150 kph)`.
pub fn measure(series: &Series) -> String {
    let measure = &series.measure;
    let unit = measure.unit.as_deref().unwrap_or("(no unit)");
    let details: Vec<&str> = measure.subclass.iter().chain(&measure.qualifier).map(String::as_str).collect();
    if details.is_empty() { unit.to_owned() } else { format!("{unit} ({})", details.join(", ")) }
}

/// What a fault has cost the figures.
pub fn loss(lost: usize) -> Option<String> {
    (lost > 0).then(|| format!("{} left out because of a fault.", counted(lost, "record")))
}

/// Names the records whose copies contradict each other, and the copy of each that counts.
pub fn conflicts(standing: &Standing<'_>) -> Vec<String> {
    const MOST_NAMED: usize = 5;
    let line = |[stands, other]: &[RecordCopy<'_>; 2]| {
        let id = stands.record.fields.stated(FIELDS.id).first().map(|id| id.value.shown());
        let name = id.unwrap_or_else(|| format!("a record of {}", stands.record.layout.kind_name()));
        let (path, other) = (visible(stands.path), visible(other.path));
        match path == other {
            true => format!("Copies of {name} differ in {path}; the last one counts."),
            false => format!("Copies of {name} differ in {other} and {path}; the one in {path} counts."),
        }
    };
    let others = standing.conflicts.len().saturating_sub(MOST_NAMED);
    let rest = (others > 0).then(|| format!("The copies of {} differ too.", counted(others, "more record")));
    standing.conflicts.iter().take(MOST_NAMED).map(line).chain(rest).collect()
}

pub fn repeats(repeated: usize) -> Option<String> {
    (repeated > 0).then(|| format!("{} with the key of another, and not counted again.", counted(repeated, "record")))
}

/// Why else the figures may be lower than a reader expects.
pub fn remarks(summary: &Summary) -> Vec<String> {
    let remarks = [
        (summary.totals.untimed_usages, "usage", "without a sound start and end, and so not in the hours"),
        (summary.without_product, "job", "on no product"),
    ];
    let present = remarks.into_iter().filter(|(count, ..)| *count > 0);
    let worded = present.map(|(count, noun, rest)| format!("{} {rest}.", counted(count, noun)));
    repeats(summary.repeated).into_iter().chain(worded).collect()
}
