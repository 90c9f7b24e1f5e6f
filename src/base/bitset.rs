//! A set of small numbers, so that "is a kind of" is one bit test.

/// Most sets are of the kinds of one data set, which are seldom more than 64. Those need no allocation.
#[derive(Debug, Clone, Default)]
pub struct BitSet {
    first: u64,
    rest: Vec<u64>,
}

impl BitSet {
    /// Returns whether the member is new.
    #[inline]
    pub fn insert(&mut self, member: usize) -> bool {
        let is_new = !self.contains(member);
        if self.rest.len() < member / 64 {
            self.rest.resize(member / 64, 0);
        }
        let word = if member < 64 { &mut self.first } else { &mut self.rest[member / 64 - 1] };
        *word |= 1 << (member % 64);
        is_new
    }

    #[inline(always)]
    pub fn contains(&self, member: usize) -> bool {
        self.word(member / 64) >> (member % 64) & 1 == 1
    }

    /// The members from `64 * index` on, a bit for each of 64.
    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        if index == 0 { self.first } else { self.rest.get(index - 1).copied().unwrap_or(0) }
    }

    fn words(&self) -> impl Iterator<Item = u64> + '_ {
        std::iter::once(self.first).chain(self.rest.iter().copied())
    }

    pub fn is_empty(&self) -> bool {
        self.folded() == 0
    }

    /// The highest member.
    pub fn last(&self) -> Option<usize> {
        let (index, word) = self.words().enumerate().filter(|(_, word)| *word != 0).last()?;
        Some(index * 64 + word.ilog2() as usize)
    }

    /// The members, modulo 64.
    pub fn folded(&self) -> u64 {
        self.words().fold(0, |folded, word| folded | word)
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.first & other.first != 0 || self.rest.iter().zip(&other.rest).any(|(ours, theirs)| ours & theirs != 0)
    }

    pub fn union_with(&mut self, other: &Self) {
        if self.rest.len() < other.rest.len() {
            self.rest.resize(other.rest.len(), 0);
        }
        self.first |= other.first;
        self.rest.iter_mut().zip(&other.rest).for_each(|(ours, theirs)| *ours |= theirs);
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let (mut word, mut index) = (self.first, 0);
        std::iter::from_fn(move || {
            while word == 0 {
                (word, index) = (*self.rest.get(index)?, index + 1);
            }
            let lowest = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(index * 64 + lowest)
        })
    }
}

impl FromIterator<usize> for BitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| _ = set.insert(member));
        set
    }
}
