//! One series of readings over time, as a line with its falls marked.

use std::io::{self, Write};

use super::calendar::{day, period};
use crate::delivery::summary::{Reading, Series};
use crate::report::format::markup::Escaped;
use crate::report::format::products::wording::{amount, measure};
use crate::report::format::summary::{counted, grouped};

/// In the drawing's own units.
const WIDTH: f64 = 300.0;
const HEIGHT: f64 = 100.0;
/// A long series is drawn by this many stretches of time, each with its lowest and highest reading and its first fall.
const STRETCHES: f64 = 30.0;
/// A series of no more readings has each drawn as a dot.
const MOST_DOTS: usize = 40;

/// Places readings in the drawing.
struct Scale {
    first: i64,
    last: i64,
    lowest: f64,
    highest: f64,
}

impl Scale {
    fn x(&self, reading: &Reading) -> f64 {
        WIDTH * share((reading.time.earliest() - self.first) as f64, (self.last - self.first) as f64)
    }

    fn point(&self, reading: &Reading) -> String {
        let y = HEIGHT * share(self.highest - reading.value, self.highest - self.lowest);
        format!("{:.0} {y:.0}", self.x(reading))
    }

    /// A line of no length with round ends is a dot, which stays round however the drawing is stretched.
    fn dots<'a>(&self, readings: impl Iterator<Item = &'a Reading>) -> String {
        readings.map(|reading| format!("M{}h0", self.point(reading))).collect()
    }
}

/// The middle, where all values are the same.
fn share(part: f64, whole: f64) -> f64 {
    let share = part / whole;
    if share.is_finite() { share } else { 0.5 }
}

pub fn write(series: &Series, out: &mut dyn Write) -> io::Result<()> {
    let readings = &series.readings;
    let Some((first, last)) = readings.first().zip(readings.last()) else { return Ok(()) };
    writeln!(
        out,
        r#"<figure class="series"><figcaption><b>{}</b> {} <small>on {}</small></figcaption>"#,
        amount(last.value),
        Escaped(&measure(series)),
        day(last.time)
    )?;
    if readings.len() > 1 {
        write_line(readings, first, last, out)?;
    }
    if let Some(fall) = series.falls().next() {
        let others = match series.falls().count() - 1 {
            0 => String::new(),
            1 => " 1 more reading is below an earlier one.".to_owned(),
            others => format!(" {} more readings are below an earlier one.", grouped(others)),
        };
        let (from, to) = (amount(fall.fell_from.unwrap_or(fall.value)), amount(fall.value));
        writeln!(out, r#"<p class="fell">Fell from {from} to {to} on {}.{others}</p>"#, day(fall.time))?;
    }
    writeln!(out, "</figure>")
}

fn write_line(readings: &[Reading], first: &Reading, last: &Reading, out: &mut dyn Write) -> io::Result<()> {
    let values = || readings.iter().map(|reading| reading.value);
    let scale = Scale {
        first: first.time.earliest(),
        last: last.time.earliest(),
        lowest: values().fold(first.value, f64::min),
        highest: values().fold(first.value, f64::max),
    };
    let is_short = readings.len() <= MOST_DOTS;
    let drawn = if is_short { readings.to_vec() } else { thinned(readings, &scale) };
    let line: Vec<String> = drawn.iter().map(|reading| scale.point(reading)).collect();
    let dots = if is_short { scale.dots(drawn.iter()) } else { String::new() };
    let falls = scale.dots(drawn.iter().filter(|reading| reading.fell_from.is_some()));
    let count = counted(readings.len(), "reading");
    writeln!(
        out,
        r#"<div class="plot"><p class="range"><span>{}</span> <span>{}</span></p><svg viewBox="0 0 {WIDTH} {HEIGHT}" preserveAspectRatio="none" role="img" aria-label="{count}, from {} to {}, {}"><path class="trend" d="M{}"/><path class="dots" d="{dots}"/><path class="falls" d="{falls}"/></svg>"#,
        amount(scale.highest),
        amount(scale.lowest),
        amount(first.value),
        amount(last.value),
        period(first.time, last.time),
        line.join(" "),
    )?;
    let thinning = if drawn.len() < readings.len() { format!(", {} drawn", drawn.len()) } else { String::new() };
    writeln!(
        out,
        r#"<p class="axis"><span>{}</span> <span>{count}{thinning}</span> <span>{}</span></p></div>"#,
        day(first.time),
        day(last.time)
    )
}

fn thinned(readings: &[Reading], scale: &Scale) -> Vec<Reading> {
    let stretch = |reading: &Reading| (scale.x(reading) / WIDTH * STRETCHES) as usize;
    let mut kept = Vec::new();
    for readings in readings.chunk_by(|a, b| stretch(a) == stretch(b)) {
        let by_value = |a: &usize, b: &usize| readings[*a].value.total_cmp(&readings[*b].value);
        let lowest = (0..readings.len()).min_by(by_value);
        let highest = (0..readings.len()).max_by(by_value);
        let fall = readings.iter().position(|reading| reading.fell_from.is_some());
        let mut chosen: Vec<usize> = [lowest, highest, fall].into_iter().flatten().collect();
        chosen.sort_unstable();
        chosen.dedup();
        kept.extend(chosen.into_iter().map(|index| readings[index]));
    }
    kept
}
