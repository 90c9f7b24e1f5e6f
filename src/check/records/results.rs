//! All that is gathered from the records of one block of instances.

use std::sync::Arc;

use super::conflicts::Conflict;
use super::keys::KeyUse;
use super::record_finding::RecordFinding;
use super::rules::Verdicts;
use super::series::Samples;
use crate::check::classes::ClassUsage;
use crate::step::dataset::Id;
use crate::template::naming::RecordName;
use crate::template::recognize::RecordRoot;

#[derive(Default)]
pub struct BlockResults {
    pub records: Vec<RecordRoot>,
    pub findings: Vec<RecordFinding>,
    pub key_uses: Vec<KeyUse>,
    pub samples: Samples,
    pub verdicts: Verdicts,
    pub class_usage: ClassUsage,
    /// The instances of which a limit has left something out.
    pub truncated: Vec<Id>,
    pub conflicts: Vec<Conflict>,
    /// The tracked instances, each with a record that it is a part of.
    pub members: Vec<(Id, Arc<RecordName>)>,
}

impl BlockResults {
    /// Joins the blocks in order. The uses of keys are many, so they are handed back block by block, uncopied.
    pub fn join(blocks: Vec<Self>) -> (Self, Vec<Vec<KeyUse>>) {
        let mut all = Self::default();
        let mut key_uses = Vec::new();
        all.records.reserve(blocks.iter().map(|block| block.records.len()).sum());
        all.verdicts.samples.reserve(blocks.iter().map(|block| &block.verdicts.samples));
        for block in blocks {
            all.records.extend(block.records);
            all.findings.extend(block.findings);
            key_uses.push(block.key_uses);
            all.samples.append(block.samples);
            all.verdicts.append(block.verdicts);
            all.class_usage.append(block.class_usage);
            all.truncated.extend(block.truncated);
            all.conflicts.extend(block.conflicts);
            all.members.extend(block.members);
        }
        (all, key_uses)
    }
}
