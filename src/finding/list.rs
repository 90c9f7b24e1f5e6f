//! Any number of findings, each [packed](super::pack) as it is added.

use rayon::prelude::*;

use super::Finding;
use super::pack::{Block, Head, Model, Names, Packed, Site};
use super::wording::Audience;

const BLOCK_FINDINGS: usize = 4096;

/// In the order in which they were added. Nothing is copied when two are joined.
#[derive(Debug, Clone, Default)]
pub struct Findings {
    blocks: Vec<Block>,
}

/// Where a finding is in its list, until one is removed. An earlier finding has a lower position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub block: u32,
    index: u32,
}

impl Findings {
    pub fn push(&mut self, finding: Finding) {
        self.add(|block| block.pack(&finding));
    }

    pub(super) fn push_like(&mut self, model: &Model, site: &Site<'_>) {
        self.add(|block| block.pack_like(model, site));
    }

    fn add(&mut self, pack: impl FnOnce(&mut Block) -> Head) {
        if self.blocks.last().is_none_or(|last| last.heads.len() >= BLOCK_FINDINGS) {
            self.blocks.last_mut().into_iter().for_each(Block::shrink_to_fit);
            self.blocks.push(Block::default());
        }
        if let Some(block) = self.blocks.last_mut() {
            let head = pack(block);
            block.heads.push(head);
        }
    }

    pub fn append(&mut self, mut other: Self) {
        self.blocks.append(&mut other.blocks);
    }

    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.heads.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.iter().all(|block| block.heads.is_empty())
    }

    pub fn heads(&self) -> impl Iterator<Item = &Head> {
        self.blocks.iter().flat_map(|block| &block.heads)
    }

    /// A block at a time, for work side by side.
    pub fn parts(&self) -> impl IndexedParallelIterator<Item = impl Iterator<Item = Packed<'_>>> {
        self.blocks.par_iter().map(|block| block.heads.iter().map(move |head| Packed { head, block }))
    }

    pub fn heads_mut(&mut self) -> impl Iterator<Item = &mut Head> {
        self.blocks.iter_mut().flat_map(|block| &mut block.heads)
    }

    pub fn packed(&self) -> impl Iterator<Item = Packed<'_>> {
        self.blocks.iter().flat_map(|block| block.heads.iter().map(move |head| Packed { head, block }))
    }

    /// Unpacks each. Where the head says enough, [`Self::heads`] is far quicker.
    pub fn iter(&self) -> impl Iterator<Item = Finding> {
        self.packed().map(Packed::unpack)
    }

    /// Returns the first finding in the text that passes a test.
    pub fn first(&self, test: impl Fn(&Head) -> bool) -> Option<Finding> {
        let passing = self.packed().filter(|packed| test(packed.head));
        passing.min_by_key(|Packed { head, .. }| (head.file, head.span.start, head.code)).map(Packed::unpack)
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> {
        let blocks = self.blocks.iter().zip(0..);
        blocks.flat_map(|(it, block)| (0..it.heads.len() as u32).map(move |index| Position { block, index }))
    }

    pub fn at(&self, position: Position) -> Packed<'_> {
        let block = &self.blocks[position.block as usize];
        Packed { head: &block.heads[position.index as usize], block }
    }

    pub fn change_at(&mut self, position: Position, change: impl FnOnce(&mut Finding)) {
        change_in(&mut self.blocks[position.block as usize], position.index as usize, change);
    }

    /// Changes the findings that pass a test, side by side.
    pub fn change(&mut self, test: impl Fn(&Head) -> bool + Sync, change: impl Fn(&mut Finding) + Sync) {
        self.blocks.par_iter_mut().for_each(|block| {
            for index in 0..block.heads.len() {
                if test(&block.heads[index]) {
                    change_in(block, index, &change);
                }
            }
        });
    }

    /// Words the findings that are still facts.
    pub fn word(&mut self, audience: Audience<'_>) {
        self.blocks.par_iter_mut().filter(|block| !block.facts.is_empty()).for_each(|block| {
            for index in 0..block.heads.len() {
                if (Packed { head: &block.heads[index], block }).names().fact.is_some() {
                    change_in(block, index, |finding| finding.word(audience));
                }
            }
            block.facts = Vec::new();
        });
    }

    /// Gives each finding new names, side by side. This is quicker than [`Self::change`].
    pub fn rename(&mut self, rename: impl for<'a> Fn(Packed<'a>) -> Names<'a> + Sync) {
        self.blocks.par_iter_mut().for_each(|block| block.rename(&rename));
    }

    /// Keeps each finding for which a head is returned, under that head.
    pub fn filter_map(&mut self, mut keep: impl FnMut(Packed<'_>) -> Option<Head>) {
        for block in &mut self.blocks {
            let mut heads = std::mem::take(&mut block.heads);
            heads.retain_mut(|head| keep(Packed { head, block }).map(|kept| *head = kept).is_some());
            block.heads = heads;
        }
        self.blocks.retain(|block| !block.heads.is_empty());
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&Head) -> bool) {
        self.filter_map(|packed| keep(packed.head).then_some(*packed.head));
    }
}

fn change_in(block: &mut Block, index: usize, change: impl FnOnce(&mut Finding)) {
    let mut finding = Packed { head: &block.heads[index], block }.unpack();
    change(&mut finding);
    block.heads[index] = block.pack(&finding);
}

impl Extend<Finding> for Findings {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        findings.into_iter().for_each(|finding| self.push(finding));
    }
}

impl FromIterator<Finding> for Findings {
    fn from_iter<I: IntoIterator<Item = Finding>>(findings: I) -> Self {
        let mut all = Self::default();
        all.extend(findings);
        all
    }
}

impl FromIterator<Self> for Findings {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self { blocks: parts.into_iter().flat_map(|part| part.blocks).collect() }
    }
}

impl From<Vec<Finding>> for Findings {
    fn from(findings: Vec<Finding>) -> Self {
        let parts = findings.into_par_iter().chunks(BLOCK_FINDINGS).map(Self::from_iter);
        parts.collect::<Vec<Self>>().into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::base::text::{FileId, Span};
    use crate::finding::{Code, Severity};

    fn finding() -> impl Strategy<Value = Finding> {
        let text = || "(#12|@a|'|''|'é1'|[ .:(-]|2024-02|Grade_2|x9|é|\n|\0|a long run of plain words){0,8}";
        let span = || any::<(u32, u32)>().prop_map(|(start, end)| Span { start, end });
        let optional = prop::array::uniform9(prop::option::of(text()));
        let placed = || prop::collection::vec((span(), text()), 0..3);
        let numbers = prop::array::uniform2(prop::option::of(0..u32::MAX));
        (prop::sample::select(Code::ALL), span(), text(), optional, placed(), placed(), numbers).prop_map(
            |(code, span, message, optional, notes, edits, [subject, cause])| {
                let [label, help, instance, template, parameter, rule, record, identity, aspect] = optional;
                let users = notes.iter().map(|(_, text)| text.as_str().into()).collect();
                let mut finding = Finding::new(code, span, message).severity(Severity::Warning);
                finding = notes.into_iter().fold(finding, |finding, (span, text)| finding.related(span, text));
                let patch = crate::finding::Patch::new(crate::finding::Applicability::Unsafe, edits);
                finding = finding.patch(subject.map(|_| if cause.is_some() { patch.recoding() } else { patch }));
                let (file, rule) = (FileId(span.end % 3), rule.map(Into::into));
                finding = Finding { file, subject, cause, label, help, instance, template, ..finding };
                Finding { parameter, rule, record, identity, aspect, users, ..finding }
            },
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_finding_comes_out_as_it_went_in(all in prop::collection::vec(finding(), 0..6)) {
            let mut packed: Findings = all.iter().chain(&all).cloned().collect();
            packed.rename(|packed| packed.names());
            packed.change(|head| head.span.start % 2 == 0, |_| {});
            prop_assert_eq!(packed.iter().collect::<Vec<_>>(), [&all[..], &all[..]].concat());
        }
    }
}
