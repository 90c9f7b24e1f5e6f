//! The words and numbers that the table and the HTML report share.

use crate::format::summary::{counted, grouped};
use crate::summary::{Product, Series, Summary};
use crate::template::recognize::TimeInterval;

pub fn id(product: &Product) -> &str {
    product.id.as_deref().unwrap_or("(no identifier)")
}

/// `2024-03-31`, in UTC.
pub fn day(time: TimeInterval) -> String {
    let text = time.in_utc_form().unwrap_or_default();
    text.split('T').next().unwrap_or_default().to_owned()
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
pub fn loss(summary: &Summary) -> Option<String> {
    (summary.lost > 0).then(|| format!("{} left out because of a fault.", counted(summary.lost, "record")))
}

/// Why else the figures may be lower than a reader expects.
pub fn remarks(summary: &Summary) -> Vec<String> {
    let remarks = [
        (summary.repeated, "record", "with the key of another, and not counted again"),
        (summary.totals.untimed_usages, "usage", "without a sound start and end, and so not in the hours"),
        (summary.without_product, "job", "on no product"),
    ];
    let present = remarks.into_iter().filter(|(count, ..)| *count > 0);
    present.map(|(count, noun, rest)| format!("{} {rest}.", counted(count, noun))).collect()
}
