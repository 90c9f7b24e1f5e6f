//! What a data set's records can be compared by once its text is gone.

use super::keys::KeyUse;
use super::revisions::Revisions;
use super::rules::RuleSamples;
use super::series::{Sample, Samples};
use crate::step::dataset::Id;
use crate::template::definition::Catalog;

#[derive(Default)]
pub struct Comparables {
    /// In blocks.
    pub key_uses: Vec<Vec<KeyUse>>,
    pub samples: Samples,
    pub of_rules: RuleSamples,
    pub revisions: Revisions,
    /// Those that the data set has a finding on by itself.
    pub repeats: Vec<KeyUse>,
    pub falls: Vec<Sample>,
}

impl Comparables {
    /// Keeps the business records from an instance on. Supporting records repeat freely across files, and so do the
    /// records of a base, which come first.
    pub fn of_business_records(mut self, catalog: &Catalog, first: Id) -> Self {
        let is_kept = |used: &&KeyUse| used.root >= first && catalog.definitions[used.template].is_enforced_record();
        let mut key_uses: Vec<KeyUse> = self.key_uses.iter().flatten().filter(is_kept).copied().collect();
        key_uses.shrink_to_fit();
        self.samples.all.retain(|sample| sample.root >= first);
        self.samples.all.shrink_to_fit();
        self.of_rules.keep_for_delivery(catalog, first);
        Self { key_uses: vec![key_uses], ..self }
    }

    /// Gives the data set its number among several.
    pub fn numbered(mut self, file: u32) -> Self {
        self.key_uses.iter_mut().flatten().chain(&mut self.repeats).for_each(|used| used.file = file);
        self.samples.all.iter_mut().chain(&mut self.falls).for_each(|sample| sample.file = file);
        self.of_rules.number(file);
        self
    }
}
