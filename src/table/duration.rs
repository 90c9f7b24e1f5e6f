//! Lengths of time as people write them, and the short names of units.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use jiff::{Span, SpanRelativeTo};

static UNITS: LazyLock<BTreeMap<String, Vec<String>>> = LazyLock::new(|| {
    toml::from_str(include_str!("../../rules/tables/units.toml")).expect("the bundled units.toml is sound")
});

/// The class of a unit that is written as `hrs` or `KM`.
pub fn unit(text: &str) -> Option<&'static str> {
    let text = text.trim_end_matches('.');
    UNITS.iter().find(|(_, names)| names.iter().any(|it| it.eq_ignore_ascii_case(text))).map(|(class, _)| &**class)
}

/// The hours in `1:18`, `1:18:30`, `1h18`, `1h 18m`, `78 min` or `PT1H18M`. A bare number is for the caller to read.
pub fn hours(text: &str) -> Option<f64> {
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == 'P') {
        return None;
    }
    let clock = text.strip_suffix(['h', 'H']).unwrap_or(text).trim_end();
    let seconds = of_clock(clock).or_else(|| {
        let span: Span = text.to_ascii_lowercase().parse().ok()?;
        Some(span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?.as_secs_f64())
    });
    Some(seconds? / 3600.0)
}

/// In seconds. The hours may be past 24, as those of a meter are.
fn of_clock(text: &str) -> Option<f64> {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse::<u32>().ok())?;
    let sixtieth = |text: &str| digits(text).filter(|number| text.len() == 2 && *number < 60);
    let (hours, rest) = text.split_once([':', 'h', 'H'])?;
    let (minutes, seconds) = rest.trim_start().split_once(':').unwrap_or((rest.trim_start(), "00"));
    Some(f64::from(digits(hours.trim_end())?) * 3600.0 + f64::from(sixtieth(minutes)? * 60 + sixtieth(seconds)?))
}
