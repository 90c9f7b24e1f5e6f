//! Finds the records of a delivery that bear on a record of another file.

use foldhash::HashSet;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::replacement::Revisions;
use crate::check::records::{Clash, Comparables, KeyUse, RuleSamples, Sample, Samples, repeated_keys};
use crate::step::dataset::Id;

pub struct DeliveredFile {
    pub is_previous: bool,
    pub comparables: Comparables,
}

/// What is to be said of one record.
#[derive(Clone, Copy)]
pub enum Mention {
    Duplicate(KeyUse),
    FirstUse(KeyUse),
    /// A previous file holds it too.
    Resent(KeyUse),
    Accepted(KeyUse),
    /// It is lower than at an earlier date.
    Fall(Sample),
    /// It is higher than a previous file says for a later date.
    Excess(Sample),
    OtherReading(Sample),
    /// It breaks a rule over several records.
    Breach(Clash),
    Counterpart(Clash),
}

impl Mention {
    /// An index into the files that were compared.
    pub fn file(&self) -> usize {
        match self {
            Self::Duplicate(used) | Self::FirstUse(used) | Self::Resent(used) | Self::Accepted(used) => {
                used.file as usize
            }
            Self::Fall(sample) | Self::Excess(sample) | Self::OtherReading(sample) => sample.file as usize,
            Self::Breach(clash) | Self::Counterpart(clash) => clash.subject().file as usize,
        }
    }
}

/// One finding to be. Its subject is never in a previous file.
pub struct Relation {
    pub subject: Mention,
    pub other: Mention,
}

/// A record, by the index of its file and its root.
pub type RecordPlace = (u32, Id);

pub struct Relations {
    /// Where several accepted copies have the highest revision, a record has one after another for each.
    pub all: Vec<Relation>,
    /// No rule holds for these records, since a higher revision replaces them.
    pub replaced: HashSet<RecordPlace>,
    /// These were told to clash with a record of their own file that is replaced.
    pub cleared: HashSet<RecordPlace>,
}

/// What a file has already reported by itself is left out. Of two files, the first in the list is the earlier.
pub fn relations(files: Vec<DeliveredFile>) -> Relations {
    let mut revisions = Revisions::default();
    let is_previous: Vec<bool> = files.iter().map(|file| file.is_previous).collect();
    let mut current = Vec::new();
    let mut previous = Vec::new();
    let mut samples = Samples::default();
    let mut of_rules = RuleSamples::default();
    let mut repeats_in_file = Vec::new();
    let mut falls_in_file = HashSet::default();
    for (file, index) in files.into_iter().zip(0..) {
        let comparables = file.comparables.numbered(index);
        if file.is_previous { &mut previous } else { &mut current }.extend(comparables.key_uses);
        revisions.add(index, comparables.revisions);
        samples.append(comparables.samples);
        of_rules.append(comparables.of_rules);
        repeats_in_file.extend(comparables.repeats);
        falls_in_file.extend(comparables.falls.iter().map(Sample::place));
    }
    let replaced = revisions.replaced(previous.iter().chain(&current).flatten());
    samples.all.retain(|sample| !replaced.contains(&(sample.file, sample.root)));
    let cleared = of_rules.leave_out(|file, root| replaced.contains(&(file, root))).into_iter().collect();
    // The first key says which record it is. Any other is a rule, and holds only among the records that stand.
    let stands = |used: &KeyUse| !replaced.contains(&(used.file, used.root)) && !revisions.of(used).is_withdrawn;
    previous.iter_mut().chain(&mut current).for_each(|uses| uses.retain(|used| used.key == 0 || stands(used)));
    let of_rules = rule_relations(of_rules, &previous, &current, &is_previous);
    let of_keys = || key_relations(&current, previous, &repeats_in_file, &revisions);
    let of_series = || series_relations(&mut samples, &is_previous, &falls_in_file);
    let (mut relations, of_series) = rayon::join(of_keys, of_series);
    relations.extend(of_series.into_iter().chain(of_rules));
    Relations { all: relations, replaced, cleared }
}

/// The previous files come first.
fn rule_relations(
    mut samples: RuleSamples,
    previous: &[Vec<KeyUse>],
    current: &[Vec<KeyUse>],
    is_previous: &[bool],
) -> Vec<Relation> {
    let repeats = if samples.has_periods() { repeated_keys(&[previous, current].concat()) } else { Vec::new() };
    let first_current = is_previous.iter().take_while(|is_previous| **is_previous).count() as u32;
    let relation =
        |(subject, other)| Relation { subject: Mention::Breach(subject), other: Mention::Counterpart(other) };
    samples.clashes(&repeats, first_current).into_iter().map(relation).collect()
}

fn key_relations(
    current: &[Vec<KeyUse>],
    previous: Vec<Vec<KeyUse>>,
    in_file: &[KeyUse],
    revisions: &Revisions,
) -> Vec<Relation> {
    let mut told: HashSet<_> = in_file.iter().map(KeyUse::place).collect();
    let mut relations = Vec::new();
    for (first, later) in repeated_keys(&revisions.told_apart(current)) {
        if told.insert(later.place()) {
            relations.push(Relation { subject: Mention::Duplicate(later), other: Mention::FirstUse(first) });
        }
    }
    let accepted = AcceptedKeys::new(previous, revisions);
    let uses = current.par_iter().flatten().filter(|used| !told.contains(&used.place()));
    let mut held: Vec<_> = uses.map(|used| (*used, accepted.find(used))).filter(|(_, it)| !it.is_empty()).collect();
    // A template's first key says which record it is. Any other is a rule, which only a new record can break.
    held.sort_by_key(|(used, copies)| (used.key, copies.first().map(|it| accepted.rank(it))));
    let mut resent: HashSet<RecordPlace> = HashSet::default();
    for (used, copies) in held {
        if used.key == 0 && resent.insert((used.file, used.root)) {
            let relation = |copy| Relation { subject: Mention::Resent(used), other: Mention::Accepted(copy) };
            relations.extend(copies.into_iter().map(relation));
        } else if !resent.contains(&(used.file, used.root)) && told.insert(used.place()) {
            let relation =
                |copy: &KeyUse| Relation { subject: Mention::Duplicate(used), other: Mention::FirstUse(*copy) };
            relations.extend(copies.first().map(relation));
        }
    }
    relations
}

/// The keys of the previous files, by their hashes.
struct AcceptedKeys<'a> {
    uses: Vec<KeyUse>,
    revisions: &'a Revisions,
}

impl<'a> AcceptedKeys<'a> {
    fn new(blocks: Vec<Vec<KeyUse>>, revisions: &'a Revisions) -> Self {
        let mut uses = Vec::with_capacity(blocks.iter().map(Vec::len).sum());
        blocks.into_iter().for_each(|block| uses.extend(block));
        uses.par_sort_unstable_by_key(|used| {
            (used.hash, used.codes, std::cmp::Reverse((used.file, used.start, used.root)))
        });
        uses.dedup_by_key(|used| (used.hash, used.codes, used.file, revisions.of(used).number));
        Self { uses, revisions }
    }

    /// The copy that stands has the least rank.
    fn rank(&self, used: &KeyUse) -> impl Ord + use<> {
        std::cmp::Reverse((self.revisions.of(used).number, used.file, used.start))
    }

    /// The copies of the highest revision, with the one that stands first.
    fn find(&self, used: &KeyUse) -> SmallVec<[KeyUse; 1]> {
        let rest = &self.uses[self.uses.partition_point(|accepted| accepted.hash < used.hash)..];
        let equal = rest.iter().take_while(|accepted| accepted.hash == used.hash);
        let mut copies: SmallVec<[KeyUse; 1]> =
            equal.filter(|it| it.alias().is_same_as(used.alias())).copied().collect();
        copies.sort_by_key(|copy| self.rank(copy));
        let highest = copies.first().map(|copy| self.revisions.of(copy).number);
        copies.retain(|copy| Some(self.revisions.of(copy).number) == highest);
        copies
    }
}

/// A fall is told of the later reading, unless that has been accepted already.
fn series_relations(samples: &mut Samples, is_previous: &[bool], in_file: &HashSet<(u32, Id)>) -> Vec<Relation> {
    let is_current = |sample: &Sample| is_previous.get(sample.file as usize) == Some(&false);
    let relation = |(higher, later): (Sample, Sample)| {
        if is_current(&later) {
            let relation = Relation { subject: Mention::Fall(later), other: Mention::OtherReading(higher) };
            (!in_file.contains(&later.place())).then_some(relation)
        } else {
            is_current(&higher)
                .then_some(Relation { subject: Mention::Excess(higher), other: Mention::OtherReading(later) })
        }
    };
    samples.falls().into_iter().filter_map(relation).collect()
}
