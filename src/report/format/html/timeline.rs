//! When usages and work took place, as bars. A drawing stretches to any width, so its text is set outside it.

use std::io::{self, Write};

use super::calendar::Calendar;
use crate::delivery::summary::{Activity, Role};
use crate::report::format::summary::{counted, grouped};

/// In a drawing's own units. A bar leaves a gap on either side.
const SLOT_WIDTH: usize = 10;
const BAR_WIDTH: usize = 8;
const BAR_HEIGHT: usize = 20;
/// So that one usage shows beside a thousand.
const LEAST_BAR_HEIGHT: usize = 2;
/// Fewer slots leave room on the right, and do not grow into blocks.
const LEAST_SLOTS: usize = 7;

/// The activities that start in each slot. One with no start is counted at its end.
pub struct Counts {
    usages: Vec<usize>,
    jobs: Vec<usize>,
}

impl Counts {
    pub fn of(activities: &[Activity], calendar: &Calendar) -> Self {
        let mut counts = Self { usages: vec![0; calendar.slots()], jobs: vec![0; calendar.slots()] };
        for activity in activities {
            let Some(date) = activity.dates().next() else { continue };
            let slots = match activity.role {
                Role::Usage => &mut counts.usages,
                Role::Work => &mut counts.jobs,
            };
            slots[calendar.slot_of(date)] += 1;
        }
        counts
    }

    pub fn is_empty(&self) -> bool {
        most(&self.usages) == 0 && most(&self.jobs) == 0
    }

    pub fn most_usages(&self) -> usize {
        most(&self.usages)
    }
}

fn most(counts: &[usize]) -> usize {
    counts.iter().copied().max().unwrap_or(0)
}

fn width(calendar: &Calendar) -> usize {
    calendar.slots().max(LEAST_SLOTS) * SLOT_WIDTH
}

/// Each slot that has something, with its count.
fn filled(counts: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    counts.iter().copied().enumerate().filter(|(_, count)| *count > 0)
}

fn left_of(slot: usize) -> usize {
    slot * SLOT_WIDTH + (SLOT_WIDTH - BAR_WIDTH) / 2
}

/// The whole delivery: a row of bars for usages, one for jobs, and the same as a table.
pub fn write_chart(counts: &Counts, calendar: &Calendar, out: &mut dyn Write) -> io::Result<()> {
    let unit = calendar.unit();
    writeln!(out, r#"<figure class="card timeline">"#)?;
    for (counts, noun, heading) in [(&counts.usages, "usage", "Usages"), (&counts.jobs, "job", "Jobs")] {
        let Some((busiest, most)) = filled(counts).min_by_key(|(_, count)| std::cmp::Reverse(*count)) else { continue };
        let peak = format!("at most {} ({})", grouped(most), calendar.label(busiest));
        writeln!(out, r#"<p class="{noun}"><b>{heading} per {unit}</b> <small>at most {}</small></p>"#, grouped(most))?;
        write!(
            out,
            r#"<svg class="{noun}" viewBox="0 0 {} 100" preserveAspectRatio="none" role="img" aria-label="{heading} per {unit}: {peak}">"#,
            width(calendar)
        )?;
        for (slot, count) in filled(counts) {
            let height = (count * 100 / most).max(LEAST_BAR_HEIGHT);
            write!(
                out,
                r#"<rect x="{}" y="{}" width="{BAR_WIDTH}" height="{height}"><title>{}: {}</title></rect>"#,
                left_of(slot),
                100 - height,
                calendar.label(slot),
                counted(count, noun)
            )?;
        }
        writeln!(out, "</svg>")?;
    }
    write_axis(calendar, out)?;
    write_table(counts, calendar, out)?;
    writeln!(out, "</figure>")
}

/// The first slot and the last, under their bars.
fn write_axis(calendar: &Calendar, out: &mut dyn Write) -> io::Result<()> {
    let share = calendar.slots() * SLOT_WIDTH * 100 / width(calendar);
    write!(out, r#"<p class="axis" style="width:{share}%"><span>{}</span>"#, calendar.label(0))?;
    if calendar.slots() > 1 {
        write!(out, " <span>{}</span>", calendar.label(calendar.slots() - 1))?;
    }
    writeln!(out, "</p>")
}

fn write_table(counts: &Counts, calendar: &Calendar, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<details class="numbers"><summary>As a table</summary><table><thead><tr><th>From<th class="n">Usages<th class="n">Jobs<tbody>"#
    )?;
    for (slot, (usages, jobs)) in counts.usages.iter().zip(&counts.jobs).enumerate() {
        if usages + jobs > 0 {
            let (label, usages, jobs) = (calendar.label(slot), grouped(*usages), grouped(*jobs));
            writeln!(out, r#"<tr><td>{label}<td class="n">{usages}<td class="n">{jobs}"#)?;
        }
    }
    writeln!(out, "</table></details>")
}

/// One product: its usages as bars, of which `scale` fill the height, and a mark under each slot that has a job.
pub fn write_strip(counts: &Counts, scale: usize, calendar: &Calendar, out: &mut dyn Write) -> io::Result<()> {
    const MARK_HEIGHT: usize = 5;
    const HEIGHT: usize = BAR_HEIGHT + 2 + MARK_HEIGHT;
    let bar = |slot, foot: usize, height: usize| format!("M{} {foot}v-{height}h{BAR_WIDTH}v{height}z", left_of(slot));
    let usages: String = filled(&counts.usages)
        .map(|(slot, count)| bar(slot, BAR_HEIGHT, (count * BAR_HEIGHT / scale.max(1)).max(LEAST_BAR_HEIGHT)))
        .collect();
    let jobs: String = filled(&counts.jobs).map(|(slot, _)| bar(slot, HEIGHT, MARK_HEIGHT)).collect();
    write!(
        out,
        r#"<svg class="strip" viewBox="0 0 {} {HEIGHT}" preserveAspectRatio="none" role="img" aria-label="Usages: {}. Jobs: {}."><path class="ground" d="M0 {BAR_HEIGHT}h{}v1H0z"/><path class="usage" d="{usages}"/><path class="job" d="{jobs}"/></svg>"#,
        width(calendar),
        extent(&counts.usages, calendar),
        extent(&counts.jobs, calendar),
        calendar.slots() * SLOT_WIDTH,
    )
}

/// `from 4 Mar 2024 to 11 Mar 2024`.
fn extent(counts: &[usize], calendar: &Calendar) -> String {
    let mut slots = filled(counts).map(|(slot, _)| slot);
    match (slots.next(), slots.last()) {
        (None, _) => "none".to_owned(),
        (Some(only), None) => calendar.label(only),
        (Some(first), Some(last)) => format!("from {} to {}", calendar.label(first), calendar.label(last)),
    }
}
