//! Resolves instance names, which may be sparse or enormous, to dense indices.

use foldhash::HashMap;

use super::records::IRREGULAR_NAME;
use crate::dataset::{Id, Name};

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Names {
    /// By number, as far as that wastes little memory.
    dense: Vec<u32>,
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
        let dense_length = largest.saturating_add(1).min(count as u64 * 8 + 1024);
        Self { dense: vec![ABSENT; dense_length as usize], ..Self::default() }
    }

    /// Returns the instance that has the name already, if one does. That one keeps it.
    #[inline]
    pub fn define(&mut self, number: u64, id: Id, written: impl FnOnce() -> Option<String>) -> Option<Id> {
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

    #[inline]
    pub fn find(&self, name: Name<'_>) -> Option<Id> {
        let by_number = |number: u64| {
            let dense = usize::try_from(number).ok().and_then(|number| self.dense.get(number));
            dense.or_else(|| self.sparse.get(&number))
        };
        let index = match name {
            Name::Number(number) => by_number(number as u64),
            Name::Long(written) => match written.strip_prefix('#').and_then(|digits| digits.parse().ok()) {
                Some(number) if number != IRREGULAR_NAME => by_number(number),
                _ => self.irregular.get(&normalized(written)),
            },
        };
        index.filter(|index| **index != ABSENT).map(|index| Id(*index))
    }
}
