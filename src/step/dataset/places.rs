//! Where the values of a block start in the text. Only findings ask, so a reader that can find a record's values again
//! need not keep their places.

#[derive(Debug, Default, Clone)]
pub struct Places {
    /// Those that are kept, and then those of the record that is being read.
    starts: Vec<u32>,
    kept: usize,
    /// For each unbroken run of kept places: the position of its first value, and its index in `starts`.
    stretches: Vec<(u32, u32)>,
}

impl Places {
    #[inline(always)]
    pub fn add(&mut self, start: u32) {
        self.starts.push(start);
    }

    /// Keeps the places of the latest record, whose first value has this position.
    pub fn keep(&mut self, position: u32) {
        let index = self.kept as u32;
        if self.stretches.last().is_none_or(|(first, at)| position - first != index - at) {
            self.stretches.push((position, index));
        }
        self.kept = self.starts.len();
    }

    #[inline(always)]
    pub fn forget(&mut self) {
        self.starts.truncate(self.kept);
    }

    pub fn shrink_to_fit(&mut self) {
        self.starts.shrink_to_fit();
    }

    pub fn get(&self, position: u32) -> Option<u32> {
        let (earlier, later) = self.stretches.split_at(self.stretches.partition_point(|(first, _)| *first <= position));
        let ((first, index), end) = (earlier.last()?, later.first().map_or(self.kept, |(_, index)| *index as usize));
        self.starts.get(*index as usize..end)?.get((position - first) as usize).copied()
    }
}
