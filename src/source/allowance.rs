//! How much one packed file may unpack to, with all that it holds at any depth.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::error::Error;
use crate::base::limits;

/// Shared by the threads that unpack the members of one file. Which of them passes a limit is a matter of timing, but
/// whether one does is not, so the error belongs to the file as a whole. A file that is past both limits is refused
/// for the one that was reached first.
pub struct Allowance {
    most_bytes: u64,
    bytes: AtomicU64,
    members: AtomicU64,
}

impl Allowance {
    pub fn for_size(packed_size: usize) -> Self {
        Self { most_bytes: most_unpacked(packed_size), bytes: AtomicU64::new(0), members: AtomicU64::new(0) }
    }

    pub(super) fn spend(&self, bytes: u64) -> Result<(), Error> {
        // A workbook may state any amount, and the sum must not wrap around.
        self.bytes.fetch_add(bytes.min(self.most_bytes + 1), Ordering::Relaxed);
        self.check()
    }

    pub(super) fn count_member(&self) -> Result<(), Error> {
        self.members.fetch_add(1, Ordering::Relaxed);
        self.check()
    }

    /// Refuses a stated size that is too much, before any time goes to unpacking.
    pub fn expect(&self, size: u64) -> Result<(), Error> {
        if size > self.most_bytes { self.spend(self.most_bytes + 1) } else { self.check() }
    }

    /// Fails once a limit has been passed.
    pub fn check(&self) -> Result<(), Error> {
        if self.members.load(Ordering::Relaxed) > limits::ARCHIVE_MEMBERS {
            return Err(limits::too_many_members());
        }
        let is_too_large = self.bytes.load(Ordering::Relaxed) > self.most_bytes;
        if is_too_large { Err(limits::unpacks_too_large(self.most_bytes)) } else { Ok(()) }
    }
}

pub(super) fn most_unpacked(packed_size: usize) -> u64 {
    (packed_size as u64).saturating_mul(limits::UNPACKED_RATIO).clamp(limits::UNPACKED_FLOOR, limits::FILE_BYTES)
}
