//! Holds one time against many, in a constant number of steps.
//!
//! A time is before one of a set if it is before the one that begins last. There are three to choose from, since two
//! times with zones compare in UTC, and a bare date compares with any other by the local clock.

use crate::step::dataset::Id;
use crate::template::recognize::TimeInterval;

/// A date assignment, with its time.
pub type Dated = (Id, TimeInterval);

#[derive(Default)]
pub struct Extremes {
    last_to_begin: [Option<Dated>; 3],
    first_to_end: [Option<Dated>; 3],
}

impl Extremes {
    pub fn add(&mut self, dated: Dated) {
        let time = dated.1;
        if time.has_zone() {
            self.offer(0, dated, |time| time);
            self.offer(1, dated, TimeInterval::without_zone);
        } else {
            self.offer(2, dated, |time| time);
        }
    }

    fn offer(&mut self, slot: usize, dated: Dated, view: fn(TimeInterval) -> TimeInterval) {
        let time = view(dated.1);
        if self.last_to_begin[slot].is_none_or(|(_, kept)| view(kept).earliest() < time.earliest()) {
            self.last_to_begin[slot] = Some(dated);
        }
        if self.first_to_end[slot].is_none_or(|(_, kept)| time.latest() < view(kept).latest()) {
            self.first_to_end[slot] = Some(dated);
        }
    }

    /// One that the time is wholly before.
    pub fn after(&self, time: TimeInterval) -> Option<Dated> {
        self.last_to_begin.into_iter().flatten().find(|(_, kept)| time.is_before(*kept))
    }

    /// One that the time has no moment in common with.
    pub fn differing_from(&self, time: TimeInterval) -> Option<Dated> {
        self.after(time).or_else(|| self.first_to_end.into_iter().flatten().find(|(_, kept)| kept.is_before(time)))
    }
}
