//! Counts the records that each rule has checked, and those that have failed it.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::template::definition::Catalog;
use crate::template::plan::RuleId;

#[derive(Debug, Clone, Copy, Default)]
pub struct RuleCount {
    pub checked: usize,
    pub failed: usize,
}

/// By the rule's name, which the rules for several templates may share.
pub type RuleCounts = BTreeMap<String, RuleCount>;

impl std::ops::AddAssign for RuleCount {
    fn add_assign(&mut self, other: Self) {
        self.checked += other.checked;
        self.failed += other.failed;
    }
}

/// The counts of one block of records.
#[derive(Default)]
pub struct Tally(HashMap<RuleId, RuleCount>);

impl Tally {
    pub fn of(&mut self, rule: RuleId) -> &mut RuleCount {
        self.0.entry(rule).or_default()
    }

    pub fn append(&mut self, other: Self) {
        other.0.into_iter().for_each(|(rule, count)| *self.of(rule) += count);
    }

    pub fn by_name(mut self, catalog: &Catalog) -> RuleCounts {
        let mut counts = RuleCounts::new();
        for (_, rule) in catalog.rules() {
            if let Some(count) = self.0.remove(&RuleId::of(&rule.name)) {
                *counts.entry(rule.name.text.clone()).or_default() += count;
            }
        }
        counts
    }
}
