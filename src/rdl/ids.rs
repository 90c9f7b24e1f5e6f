//! How classes and libraries are told apart.

/// The URN of the standard library.
pub const STD: &str = "urn:plcs:rdl:std";

/// A class, or an individual, which counts as a kind of its classes. Ordered by library, and then by name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

/// The standard library comes first, and the others by URN.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LibraryId(pub u32);

impl ClassId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl LibraryId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
