//! Spares a check the wording of a finding that it has already worded for another record.

use std::hash::Hash;

use foldhash::HashMap;

use super::pack::{Model, Site};
use super::{Finding, Findings};

/// A fault that is different in each record gains nothing here, and must not fill the memory.
const MOST_MODELS: usize = 512;

/// The key must decide all of a finding but its [`Site`].
pub struct Repeats<K>(HashMap<K, Option<Model>>);

impl<K> Default for Repeats<K> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Hash + Eq> Repeats<K> {
    /// Adds the finding that `word` gives, or the same without asking it.
    pub fn push(&mut self, findings: &mut Findings, key: K, site: &Site<'_>, word: impl FnOnce() -> Finding) {
        let is_plain =
            |name: &&str| matches!(name.as_bytes(), [b'#', digits @ ..] if digits.iter().all(u8::is_ascii_digit));
        if !site.names.iter().all(|name| name.len() > 1 && is_plain(name)) {
            return findings.push(word());
        }
        match self.0.get(&key) {
            Some(Some(model)) if model.suits(site.span) => findings.push_like(model, site),
            Some(_) => findings.push(word()),
            None => {
                let finding = word();
                if self.0.len() < MOST_MODELS {
                    self.0.insert(key, Model::of(&finding, site));
                }
                findings.push(finding);
            }
        }
    }
}
