//! One loaded library.

use std::ops::Range;
use std::sync::OnceLock;

use super::ids::LibraryId;
use super::partition::Contents;

pub struct Library {
    pub urn: String,
    /// The statements as they were written. The store rewrites numbers and dates, which an export must not.
    pub contents: Contents,
    pub members: Range<u32>,
    pub imports: Vec<LibraryId>,
    pub missing_imports: Vec<String>,
    pub fingerprint: OnceLock<String>,
}
