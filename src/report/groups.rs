//! Groups the findings of a report by cause: the same slip in many records.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};

use super::Report;
use super::placed::Found;
use crate::base::visible::visible;
use crate::finding::{Code, Gist, Head, Packed, Particular, Severity};

/// The findings of one cause.
pub struct Group<'a> {
    /// The first few, in the order of the report. There is at least one.
    pub examples: Vec<Example<'a>>,
    pub count: usize,
    /// The business records that they are on, and the instances of those that are on none.
    pub records: usize,
    pub files: usize,
    wording: Vec<String>,
    particulars: Vec<Particular>,
    last_file: Option<usize>,
    last_record: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct Example<'a> {
    pub found: Found<'a>,
    /// The index of its file in the report.
    pub file: usize,
    /// Its index among the findings of all files.
    pub number: usize,
}

/// What is known of the findings that share a wording, and so a cause.
struct Wording<'a> {
    group: usize,
    /// Those of the first, as long as no later one has differed.
    particulars: Vec<Option<&'a str>>,
}

#[derive(Default)]
struct Tally<'a> {
    groups: Vec<Group<'a>>,
    by_gist: HashMap<Gist, usize>,
    /// The hashes of the business records of each group.
    records: HashSet<u64>,
}

impl Report {
    /// In the order of their first findings, and each with at most so many examples.
    pub(crate) fn groups(&self, examples: usize) -> Vec<Group<'_>> {
        let (mut tally, mut number) = (Tally::default(), 0);
        for (file, report) in self.files.iter().enumerate() {
            let mut wordings: HashMap<_, Wording<'_>> = HashMap::default();
            for found in report.findings.iter() {
                let Head { code, severity, .. } = *found.head();
                let key = (found.position.block, found.packed.wording_number(), code, severity);
                let wording = wordings.entry(key).or_insert_with(|| Wording {
                    group: tally.group_of(found.packed),
                    particulars: found.packed.particulars().map(Some).collect(),
                });
                // So a finding is unpacked only if it is the first to show that a particular varies.
                if wording.meets(found.packed) {
                    tally.group_of(found.packed);
                }
                tally.count(wording.group, Example { found, file, number }, examples);
                number += 1;
            }
        }
        tally.groups
    }
}

impl Wording<'_> {
    /// Returns whether the finding differs where all before it agreed.
    fn meets(&mut self, packed: Packed<'_>) -> bool {
        let compared = self.particulars.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        if compared == 0 {
            return false;
        }
        let pairs = self.particulars[..compared].iter_mut().zip(packed.particulars());
        pairs.filter_map(|(common, own)| common.take_if(|common| *common != own)).count() > 0
    }
}

impl<'a> Tally<'a> {
    /// Finds or starts the group of a finding, and notes in which particulars it differs from the others.
    fn group_of(&mut self, packed: Packed<'_>) -> usize {
        let (gist, particulars) = Gist::of(packed.unpack());
        if let Some(&index) = self.by_gist.get(&gist) {
            for (common, own) in self.groups[index].particulars.iter_mut().zip(particulars) {
                common.include(&own);
            }
            return index;
        }
        self.groups.push(Group {
            examples: Vec::new(),
            count: 0,
            records: 0,
            files: 0,
            wording: gist.message.clone(),
            particulars,
            last_file: None,
            last_record: None,
        });
        self.by_gist.insert(gist, self.groups.len() - 1);
        self.groups.len() - 1
    }

    fn count(&mut self, index: usize, example: Example<'a>, examples: usize) {
        let Example { found, file, .. } = example;
        let group = &mut self.groups[index];
        group.count += 1;
        group.files += usize::from(group.last_file.replace(file) != Some(file));
        if group.examples.len() < examples.max(1) {
            group.examples.push(example);
        }
        // Records with one key have one name.
        let name = found.packed.names().record.filter(|_| found.head().code != Code::DuplicateKey);
        let record = match &name {
            Some(name) => Some(FixedState::default().hash_one((index, file, name))),
            None => found.head().subject().map(|instance| (file as u64) << 32 | u64::from(instance)),
        };
        // The findings on one instance are neighbours, while the instances of a business record may lie anywhere.
        let is_same = std::mem::replace(&mut group.last_record, record) == record;
        let is_new = record.is_none_or(|record| !is_same && (name.is_none() || self.records.insert(record)));
        group.records += usize::from(is_new);
    }
}

impl<'a> Group<'a> {
    pub fn first(&self) -> Found<'a> {
        self.examples[0].found
    }

    pub fn code(&self) -> Code {
        self.first().head().code
    }

    pub fn severity(&self) -> Severity {
        self.first().head().severity
    }

    /// The message, with `…` or a general word for what differs between the findings.
    pub fn message(&self) -> String {
        let particulars = self.particulars.iter().map(|common| common.text.as_str()).chain([""]);
        let pieces = self.wording.iter().zip(particulars).flat_map(|(wording, particular)| [wording, particular]);
        visible(&pieces.collect::<String>()).into_owned()
    }
}
