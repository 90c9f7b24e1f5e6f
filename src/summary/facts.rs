//! What one file gives to the summary.

use smallvec::SmallVec;

use crate::template::recognize::{Identity, TimeInterval};

#[derive(Debug, Clone)]
pub struct Facts {
    pub(super) blocks: Vec<Block>,
}

/// Some records of a file, with the products and the series that they name.
#[derive(Debug, Clone, Default)]
pub struct Block {
    pub products: Vec<NamedProduct>,
    pub series: Vec<NamedSeries>,
    pub records: Vec<RecordFacts>,
    /// The records that a fault has left with nothing to count.
    pub lost: usize,
}

#[derive(Debug, Clone)]
pub struct NamedProduct {
    pub identity: Identity,
    pub name: Option<Name>,
}

#[derive(Debug, Clone)]
pub struct NamedSeries {
    pub identity: Identity,
    pub measure: Measure,
}

/// An identifier and its owner. Of several, the least is shown, so the order of files and records does not matter.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    pub id: Label,
    pub owner: Option<Label>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    /// The place of its class among those that are preferred, or else a greater number.
    pub rank: usize,
    pub text: String,
}

/// What the readings of one series measure.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Measure {
    pub unit: Option<String>,
    /// The free text that qualifies them.
    pub qualifier: Option<String>,
    /// Their class, where it is narrower than the template's own.
    pub subclass: Option<String>,
}

#[derive(Debug, Clone)]
pub struct RecordFacts {
    pub key: Identity,
    /// Indices into the products of its block.
    pub products: SmallVec<[u32; 2]>,
    pub content: Content,
}

#[derive(Debug, Clone)]
pub enum Content {
    Activity(Activity),
    /// One for each unit.
    Readings(SmallVec<[Sample; 1]>),
}

#[derive(Debug, Clone, Copy)]
pub struct Sample {
    /// An index into the series of its block.
    pub series: u32,
    pub value: f64,
    pub time: TimeInterval,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Usage,
    Work,
}

#[derive(Debug, Clone, Copy)]
pub struct Activity {
    pub role: Role,
    pub start: Option<TimeInterval>,
    pub end: Option<TimeInterval>,
}

impl Activity {
    pub fn dates(&self) -> impl Iterator<Item = TimeInterval> + use<> {
        self.start.into_iter().chain(self.end)
    }

    /// In milliseconds. Nothing without two times of day, or if it ends before it starts.
    pub fn duration(&self) -> Option<i64> {
        let (start, end) = self.start.zip(self.end)?;
        let is_known = start.has_zone() && end.has_zone() && !end.is_before(start);
        // An end of `09:30` is not before a start of `09:30:20`.
        is_known.then(|| (end.earliest() - start.earliest()).max(0))
    }
}
