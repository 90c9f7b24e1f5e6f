//! `no near duplicates`: finds the keys that are equal once their texts are folded, and are not equal as written.

use foldhash::HashSet;
use rayon::prelude::*;

use super::sample::Spelling;

/// The first use of each further spelling, after a record that has another. Equal keys are not this rule's business.
/// The files before `first_current` were accepted earlier.
pub fn clashes(spellings: &mut [Spelling], first_current: u32) -> Vec<(Spelling, Spelling)> {
    spellings.par_sort_unstable_by_key(|it| (it.value.hash, it.subject.file, it.start, it.subject, it.value.spelling));
    let groups = spellings.chunk_by(|a, b| a.value.hash == b.value.hash).filter(|group| group.len() > 1);
    let mut pairs: Vec<_> =
        groups.flat_map(in_group).filter(|(_, later)| later.subject.file >= first_current).collect();
    // An owner in two spellings is one fault, and makes near duplicates of all that it owns. Business records are each
    // worth a finding. Of the supporting ones the simplest stands for the rest, which is the owner itself.
    pairs.sort_by_key(|(_, later)| (later.rank, later.subject.file, later.start));
    let mut differences = HashSet::default();
    pairs.retain(|(first, later)| differences.insert(first.value.difference(&later.value)) || later.rank == 0);
    pairs
}

/// As with equal keys, two owners whose codes differ are not one because their names agree.
fn in_group(group: &[Spelling]) -> Vec<(Spelling, Spelling)> {
    let record = |it: &Spelling| (it.subject.file, it.subject.root);
    let mut seen = HashSet::default();
    let mut firsts: Vec<&Spelling> = Vec::new();
    let mut pairs = Vec::new();
    for later in group {
        let is_near =
            |first: &&&Spelling| record(first) != record(later) && first.value.alias().is_same_as(later.value.alias());
        if seen.insert(later.value.spelling) {
            pairs.extend(firsts.iter().find(is_near).map(|first| (**first, *later)));
        }
        if firsts.iter().all(|first| first.value.codes != later.value.codes) {
            firsts.push(later);
        }
    }
    pairs
}
