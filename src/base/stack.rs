//! Room for recursion whose depth has a limit, but one that a worker thread's stack might not hold.

#[cfg(not(target_family = "wasm"))]
use stacker::maybe_grow;

/// A browser's stack cannot grow, so there the limits are what keeps within it.
#[cfg(target_family = "wasm")]
fn maybe_grow<T>(_: usize, _: usize, work: impl FnOnce() -> T) -> T {
    work()
}

/// What a caller may use before it asks again, with the large frames of a debug build.
const NEEDED: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;

#[inline]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    maybe_grow(NEEDED, SEGMENT, work)
}

/// For recursion in another crate, which does not ask for room as it goes. Pages that are never touched cost nothing.
pub fn with_bytes<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    maybe_grow(bytes + NEEDED, bytes + SEGMENT, work)
}
