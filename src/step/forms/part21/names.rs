//! Resolves instance names, which may be sparse or enormous, to dense indices.

use foldhash::HashMap;

use crate::step::dataset::{Id, Name};

/// Stands for a name that is absent or too long for a number. Its text tells which.
pub const IRREGULAR_NAME: u64 = u64::MAX;

const ABSENT: u32 = u32::MAX;

/// Numbers that rise in even steps, as most writers give them: by one, or by ten.
#[derive(Default, Clone, Copy)]
struct Series {
    first: u64,
    last: u64,
    step: u64,
    count: u64,
}

impl Series {
    /// Returns whether the number goes on with the series, and so is now its last.
    #[inline(always)]
    fn extend(&mut self, number: u64) -> bool {
        match (self.count, number.checked_sub(self.last)) {
            _ if number == IRREGULAR_NAME => return false,
            (2.., Some(step)) if step == self.step => {}
            (1, Some(step @ 1..)) => self.step = step,
            (0, _) => (self.first, self.step) = (number, 1),
            _ => return false,
        }
        (self.last, self.count) = (number, self.count + 1);
        true
    }

    fn joined(mut self, later: Self) -> Option<Self> {
        let is_even = later.numbers().take(2).all(|number| self.extend(number));
        let count = self.count + later.count.saturating_sub(2);
        (is_even && later.count > 0).then_some(Self { last: later.last, count, ..self })
    }

    fn numbers(self) -> impl Iterator<Item = u64> {
        (0..self.count).map(move |index| self.first + index * self.step)
    }

    #[inline(always)]
    fn position(&self, number: u64) -> Option<Id> {
        let distance = number.checked_sub(self.first)?;
        let index =
            if self.step > 1 { distance.is_multiple_of(self.step).then(|| distance / self.step)? } else { distance };
        (index < self.count).then_some(Id(index as u32))
    }
}

/// The number in the name of each record of a run, or else [`IRREGULAR_NAME`].
#[derive(Default)]
pub struct Numbering {
    leading: Series,
    rest: Vec<u64>,
}

impl Numbering {
    #[inline(always)]
    pub fn push(&mut self, number: u64) {
        if !(self.rest.is_empty() && self.leading.extend(number)) {
            self.rest.push(number);
        }
    }

    pub fn largest(&self) -> u64 {
        self.rest.iter().copied().filter(|number| *number != IRREGULAR_NAME).fold(self.leading.last, u64::max)
    }
}

#[derive(Default)]
pub struct Names {
    count: u32,
    /// The numbers of the first instances. In most files that is all of them, and no table is needed.
    leading: Series,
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

    /// Names the next instances. `written` gives the name of a record of the run. Returns each later record of a name,
    /// after the first, which keeps it.
    pub fn define_run(&mut self, numbering: &Numbering, written: impl Fn(usize) -> Option<String>) -> Vec<(Id, Id)> {
        let (first, mut leading) = (self.count, numbering.leading);
        if let Some(joined) = self.leading.joined(leading).filter(|_| self.leading.count == u64::from(first)) {
            (self.leading, self.count, leading) = (joined, joined.count as u32, Series::default());
        }
        let mut duplicates = Vec::new();
        for number in leading.numbers().chain(numbering.rest.iter().copied()) {
            let id = Id(self.count);
            self.count += 1;
            duplicates
                .extend(self.define(number, id, || written((id.0 - first) as usize)).map(|earlier| (earlier, id)));
        }
        duplicates
    }

    #[inline]
    fn define(&mut self, number: u64, id: Id, written: impl FnOnce() -> Option<String>) -> Option<Id> {
        if let Some(earlier) = self.leading.position(number) {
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
    fn find_number(&self, number: u64) -> Option<Id> {
        self.leading.position(number).or_else(|| {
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(10), failure_persistence: None, ..ProptestConfig::with_cases(2000) })]

        #[test]
        fn a_name_means_its_first_record(
            usual in prop::sample::select(&[1i64, 2, 10][..]),
            runs in prop::collection::vec(prop::collection::vec(prop::option::weighted(0.1, -12i64..3000), 0..5), 1..8),
        ) {
            let (mut names, mut all, mut duplicates) = (Names::with_room(10, 100_000), Vec::<u64>::new(), Vec::new());
            for steps in runs {
                let mut numbering = Numbering::default();
                for step in steps {
                    let step = step.map_or(usual, |step| if step % 2 == 0 { step } else { step % 13 - 6 });
                    all.push(all.last().unwrap_or(&0).saturating_add_signed(step));
                    numbering.push(*all.last().unwrap());
                }
                duplicates.extend(names.define_run(&numbering, |_| None));
            }
            let first = |number: u64| all.iter().position(|it| *it == number).map(|index| Id(index as u32));
            for number in all.iter().flat_map(|number| number.saturating_sub(11)..number + 11) {
                prop_assert_eq!(names.find(Name::Number(number as usize)), first(number));
            }
            let uses = all.iter().zip(0..).map(|(number, index)| (first(*number).unwrap(), Id(index)));
            prop_assert_eq!(duplicates, uses.filter(|(first, later)| first != later).collect::<Vec<_>>());
        }
    }
}
