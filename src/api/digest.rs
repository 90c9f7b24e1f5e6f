//! The SHA-256 of a file as it was received, taken beside its check.

use sha2::{Digest, Sha256};

use crate::base::error::Error;
use crate::base::hex::hex;
use crate::report::Report;
use crate::source::{self, Source};

/// Unpacking and decoding use the bytes up, and a copy would double the memory that a large file takes. But most
/// files become their text unchanged, and that can be hashed while it is checked.
pub enum PendingDigest {
    Unwanted,
    OfText,
    Taken(String),
}

impl PendingDigest {
    pub fn of(bytes: &[u8]) -> Self {
        if source::is_plain_text(bytes) { Self::OfText } else { Self::Taken(sha256(bytes)) }
    }

    /// Adds the digest of a zip to the report on what it holds.
    pub fn of_zip(self, name: &str, mut report: Report) -> Report {
        let Self::Taken(digest) = self else { return report };
        match report.files.as_mut_slice() {
            [] => {}
            [only] if only.path == name => only.sha256 = Some(digest),
            _ => drop(report.archives.insert(name.to_owned(), digest)),
        }
        report
    }

    /// Runs the check of the text that the bytes gave, and gives its result with the digest.
    pub fn beside<T: Send>(
        self,
        source: &Result<Source, Error>,
        check: impl FnOnce() -> T + Send,
    ) -> (T, Option<String>) {
        match (self, source) {
            // The hash is the longest piece that cannot be shared out, so it starts first.
            (Self::OfText, Ok(source)) => {
                let (digest, result) = rayon::join(|| sha256(source.text.as_bytes()), check);
                (result, Some(digest))
            }
            (Self::Taken(digest), _) => (check(), Some(digest)),
            _ => (check(), None),
        }
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}
