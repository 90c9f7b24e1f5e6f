//! Resolves instance names, which may be sparse or enormous, to dense indices.

use std::ops::{Range, RangeInclusive};

use foldhash::HashMap;

use crate::dataset::{Id, Name};

/// Stands for a name that is absent or too long for a number. Its text tells which.
pub const IRREGULAR_NAME: u64 = u64::MAX;

const ABSENT: u32 = u32::MAX;

/// The number in the name of each record of a run, or else [`IRREGULAR_NAME`]. Most writers count up by one.
#[derive(Default)]
pub struct Numbering(Vec<(u64, u64)>);

impl Numbering {
    #[inline(always)]
    pub fn push(&mut self, number: u64) {
        match self.0.last_mut() {
            Some((_, last)) if number.checked_sub(1) == Some(*last) && number != IRREGULAR_NAME => *last = number,
            _ => self.0.push((number, number)),
        }
    }

    pub fn stretches(&self) -> impl Iterator<Item = RangeInclusive<u64>> {
        self.0.iter().map(|(first, last)| *first..=*last)
    }

    pub fn largest(&self) -> Option<u64> {
        self.0.iter().map(|(_, last)| *last).filter(|number| *number != IRREGULAR_NAME).max()
    }
}

#[derive(Default)]
pub struct Names {
    /// The numbers of the first instances, as far as they count up by one. In most files that is all of them.
    counted: Range<u64>,
    /// By number, as far as that wastes little memory.
    dense: Vec<u32>,
    dense_length: usize,
    sparse: HashMap<u64, u32>,
    /// Names too long for a number, and the `@` names of edition 3.
    irregular: HashMap<String, u32>,
}

fn normalized(name: &str) -> String {
    let (sign, digits) = name.split_at_checked(1).unwrap_or_default();
    format!("{sign}{}", digits.trim_start_matches('0'))
}

impl Names {
    pub fn with_room(count: usize, largest: u64) -> Self {
        let dense_length = largest.saturating_add(1).min(count as u64 * 8 + 1024) as usize;
        Self { dense_length, ..Self::default() }
    }

    /// Gives the numbers to the instances from `first` on, if they go on with the count. Returns how many they are.
    pub fn count_on(&mut self, numbers: &RangeInclusive<u64>, first: Id) -> Option<u64> {
        let (start, end) = (*numbers.start(), numbers.end().checked_add(1)?);
        if first.index() == 0 {
            self.counted = start..start;
        }
        (start == self.counted.end && u64::from(first.0) == start - self.counted.start).then(|| {
            self.counted.end = end;
            end - start
        })
    }

    /// Returns the instance that has the name already, if one does. That one keeps it.
    #[inline]
    pub fn define(&mut self, number: u64, id: Id, written: impl FnOnce() -> Option<String>) -> Option<Id> {
        if let Some(earlier) = self.find_counted(number) {
            return Some(earlier);
        }
        if self.dense.is_empty() {
            self.dense = vec![ABSENT; self.dense_length];
        }
        let entry = match usize::try_from(number).ok().and_then(|number| self.dense.get_mut(number)) {
            Some(entry) => entry,
            None if number == IRREGULAR_NAME => self.irregular.entry(normalized(&written()?)).or_insert(ABSENT),
            None => self.sparse.entry(number).or_insert(ABSENT),
        };
        if *entry != ABSENT {
            return Some(Id(*entry));
        }
        *entry = id.0;
        None
    }

    #[inline(always)]
    pub fn find(&self, name: Name<'_>) -> Option<Id> {
        match name {
            Name::Number(number) => self.find_number(number as u64),
            Name::Long(written) => self.find_long(written),
        }
    }

    #[inline(always)]
    fn find_counted(&self, number: u64) -> Option<Id> {
        self.counted.contains(&number).then(|| Id((number - self.counted.start) as u32))
    }

    #[inline(always)]
    fn find_number(&self, number: u64) -> Option<Id> {
        self.find_counted(number).or_else(|| {
            let dense = usize::try_from(number).ok().and_then(|number| self.dense.get(number));
            dense.or_else(|| self.sparse.get(&number)).filter(|index| **index != ABSENT).map(|index| Id(*index))
        })
    }

    #[inline(never)]
    fn find_long(&self, written: &str) -> Option<Id> {
        match written.strip_prefix('#').and_then(|digits| digits.parse().ok()) {
            Some(number) if number != IRREGULAR_NAME => self.find_number(number),
            _ => self.irregular.get(&normalized(written)).map(|index| Id(*index)),
        }
    }
}
