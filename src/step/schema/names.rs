//! A table of names, in which letter case does not count.

use foldhash::HashMap;
use smallvec::SmallVec;

#[derive(Debug)]
pub struct Names<T>(HashMap<Box<[u8]>, T>);

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T> Names<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        let mut key = SmallVec::<[u8; 64]>::from_slice(name.as_bytes());
        key.make_ascii_lowercase();
        self.0.get(key.as_slice())
    }

    /// Returns whether the name is new. If it is not, the earlier meaning stands.
    pub fn insert(&mut self, name: &str, meaning: T) -> bool {
        let count = self.0.len();
        self.get_or_insert(name, meaning);
        self.0.len() > count
    }

    pub fn get_or_insert(&mut self, name: &str, meaning: T) -> &T {
        self.0.entry(name.as_bytes().to_ascii_lowercase().into()).or_insert(meaning)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
