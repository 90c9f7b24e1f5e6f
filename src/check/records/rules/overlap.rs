//! `no overlap`: finds the periods of one series that have time in common.
//!
//! The periods are sorted by their starts. One overlaps an earlier one exactly if it overlaps that which ends last, so
//! a single pass that remembers this one is enough.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::sample::Period;
use crate::check::records::keys::KeyUse;
use crate::step::dataset::Id;
use crate::template::plan::TimeInterval;

/// Each period that overlaps an earlier one, after that one. `repeats` pairs the records that have one key, and the
/// files before `first_current` were accepted earlier.
pub fn clashes(periods: &mut Vec<Period>, repeats: &[(KeyUse, KeyUse)], first_current: u32) -> Vec<(Period, Period)> {
    drop_copies(periods, repeats, first_current);
    let end_last = |period: &Period| period.end.map_or(i64::MAX, TimeInterval::earliest);
    periods.par_sort_unstable_by_key(|it| (it.series, it.start.earliest(), end_last(it), it.subject));
    let mut pairs = Vec::new();
    for series in periods.chunk_by(|a, b| a.series == b.series) {
        let mut longest: Option<&Period> = None;
        for period in series {
            if let Some(earlier) = longest.filter(|earlier| overlaps(earlier, period)) {
                pairs.push((*earlier, *period));
            }
            if period.end.is_some() && longest.is_none_or(|longest| end_last(longest) < end_last(period)) {
                longest = Some(period);
            }
        }
    }
    pairs
}

/// Times that may be equal are, so one period may start as the other ends. One with no end is known only to have begun.
fn overlaps(earlier: &Period, later: &Period) -> bool {
    let record = |period: &Period| (period.subject.file, period.subject.root);
    record(earlier) != record(later)
        && earlier.end.is_some_and(|end| later.start.is_before(end))
        && later.end.is_none_or(|end| earlier.start.is_before(end))
}

/// A record that is sent twice is reported as that, and does not also overlap itself. The first copy stands, unless it
/// was accepted earlier and has changed since.
fn drop_copies(periods: &mut Vec<Period>, repeats: &[(KeyUse, KeyUse)], first_current: u32) {
    let mut originals: HashMap<(u32, Id), (u32, Id)> = HashMap::default();
    for (first, later) in repeats.iter().filter(|(first, _)| first.key == 0) {
        let first = (first.file, first.root);
        let original = *originals.entry(first).or_insert(first);
        originals.entry((later.file, later.root)).or_insert(original);
    }
    if originals.is_empty() {
        return;
    }
    periods.par_sort_unstable_by_key(|it| (it.subject, it.series, it.start.earliest()));
    let mut standing: HashMap<_, usize> = HashMap::default();
    let mut dropped = HashSet::default();
    for (index, period) in periods.iter().enumerate() {
        let Some(original) = originals.get(&(period.subject.file, period.subject.root)) else { continue };
        let Some(before) = standing.insert((*original, period.series), index) else { continue };
        let earlier = &periods[before];
        let is_same = (earlier.start, earlier.end) == (period.start, period.end);
        let is_superseded = earlier.subject.file < first_current && earlier.subject.file != period.subject.file;
        if !is_same && is_superseded {
            dropped.insert(before);
        } else if is_same || overlaps(earlier, period) || overlaps(period, earlier) {
            dropped.insert(index);
            standing.insert((*original, period.series), before);
        }
    }
    let mut indices = 0..;
    periods.retain(|_| indices.next().is_some_and(|index| !dropped.contains(&index)));
}
