//! Decides which copy of each record counts, where several files hold it.

use crate::record::{Comparison, Record, Records, ReportingPeriod};
use crate::template::recognize::first_mentions;

/// The records of one file.
#[derive(Clone, Copy)]
pub struct RecordFile<'a> {
    pub path: &'a str,
    /// It is being delivered now, and is not one of the files that were accepted before.
    pub is_new: bool,
    pub records: &'a Records,
}

/// One copy of a record, with the file that holds it.
#[derive(Clone, Copy)]
pub struct RecordCopy<'a> {
    pub record: &'a Record,
    pub path: &'a str,
    /// For a copy that stands, whether any new file holds the record.
    pub is_new: bool,
}

/// The records that stand: one for each key.
#[derive(Default)]
pub struct Standing<'a> {
    /// In the order of their files' paths, and within a file in that of its text.
    pub records: Vec<RecordCopy<'a>>,
    /// Each copy that stands though another says something else, followed by that other copy.
    pub conflicts: Vec<[RecordCopy<'a>; 2]>,
    /// The number of copies that do not stand, and are not counted again.
    pub repeated: usize,
    /// The number of copies that a higher revision replaces.
    pub replaced: usize,
    pub withdrawn: usize,
    /// The number of records that would stand, but are of a day outside the period.
    pub outside_period: usize,
    /// The number of records that a fault has left with nothing to count.
    pub lost: usize,
}

impl<'a> Standing<'a> {
    pub fn of(files: impl Iterator<Item = RecordFile<'a>>) -> Self {
        let mut files: Vec<RecordFile<'a>> = files.collect();
        files.sort_by_key(|file| file.path);
        let copies_in = |file: &RecordFile<'a>| {
            let RecordFile { path, is_new, records } = *file;
            records.all.iter().map(move |record| RecordCopy { record, path, is_new })
        };
        let copies: Vec<RecordCopy<'a>> = files.iter().flat_map(copies_in).collect();
        let firsts = first_mentions(copies.iter().map(|copy| &copy.record.key));
        let mut by_key: Vec<(usize, usize)> = firsts.into_iter().zip(0..).collect();
        by_key.sort_unstable();

        let mut standing = Self { lost: files.iter().map(|file| file.records.lost).sum(), ..Self::default() };
        let mut chosen = Vec::new();
        for same_key in by_key.chunk_by(|a, b| a.0 == b.0) {
            let revision = |index: &usize| copies[*index].record.fields.revision();
            let mut indices: Vec<usize> = same_key.iter().map(|(_, index)| *index).collect();
            let highest = indices.iter().map(revision).max();
            indices.retain(|index| Some(revision(index)) == highest);
            standing.replaced += same_key.len() - indices.len();
            chosen.extend(standing.choose(&copies, &indices));
        }
        chosen.sort_unstable_by_key(|(index, _)| *index);
        let all = chosen.len();
        standing.records =
            chosen.into_iter().map(|(_, copy)| copy).filter(|it| !it.record.fields.is_withdrawn()).collect();
        standing.withdrawn = all - standing.records.len();
        standing
    }

    /// Leaves out the records of other days. A correction may move a record, so the copy that stands is chosen first.
    pub fn within(mut self, period: Option<&ReportingPeriod>) -> Self {
        let all = self.records.len();
        self.records.retain(|copy| period.is_none_or(|period| period.holds(&copy.record.fields)));
        Self { outside_period: all - self.records.len(), ..self }
    }

    /// Of the copies of one revision, the last stands. But a new copy that only adds to an accepted one replaces it,
    /// whatever the names of their files. Returns the index of the copy, with the copy.
    fn choose(&mut self, copies: &[RecordCopy<'a>], indices: &[usize]) -> Option<(usize, RecordCopy<'a>)> {
        let keeps = |earlier: usize, later: usize| {
            let (earlier, later) = (copies[earlier].record, copies[later].record);
            earlier.fields.is_withdrawn() == later.fields.is_withdrawn() && Comparison::of(earlier, later).is_same()
        };
        let last = *indices.last()?;
        let last_new = indices.iter().copied().rfind(|index| copies[*index].is_new);
        let index = last_new.filter(|new| *new == last || keeps(last, *new)).unwrap_or(last);
        let copy = RecordCopy { is_new: last_new.is_some(), ..copies[index] };
        let contrary = indices.iter().find(|other| **other != index && !keeps(**other, index));
        self.conflicts.extend(contrary.map(|other| [copy, copies[*other]]));
        self.repeated += indices.len() - 1;
        Some((index, copy))
    }
}
