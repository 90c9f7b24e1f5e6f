//! Room for recursion whose depth has a limit, but one that a worker thread's stack might not hold.

/// What a caller may use before it asks again, with the large frames of a debug build.
const NEEDED: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;

#[inline]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(NEEDED, SEGMENT, work)
}

/// For recursion in another crate, which does not ask for room as it goes. Pages that are never touched cost nothing.
pub fn with_bytes<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes + NEEDED, bytes + SEGMENT, work)
}
