//! The Part 21 file that calls refer into. It is read and checked when the first call file needs it, and only then.

use std::sync::OnceLock;

use foldhash::HashSet;

use crate::base::error::Error;
use crate::base::text::{FileId, Span};
use crate::base::threads;
use crate::finding::{Code, Findings};
use crate::source::Source;
use crate::step::dataset::Dataset;

/// The base comes second among the texts of a check.
pub const BASE_FILE: FileId = FileId(1);

pub struct Base {
    pub source: Source,
    checked: OnceLock<Result<CheckedBase, Error>>,
}

/// What every call file needs of the base. The data sets are kept without their text, which [`Base`] owns.
pub struct CheckedBase {
    /// As the reader left it, for the calls' instances to be added to.
    pub as_read: Dataset<'static>,
    pub reader_findings: Findings,
    pub schema_names: Vec<(String, Span)>,
    /// Bound to its schema and with its faults marked, for references to be looked up in.
    pub as_checked: Dataset<'static>,
    /// The name of that schema.
    pub schema: String,
    /// What is wrong with the base alone, and so is no fault of the calls.
    pub own_faults: HashSet<(Code, Span)>,
}

impl Base {
    pub fn new(source: Source) -> Self {
        Self { source, checked: OnceLock::new() }
    }

    /// Only the first caller's `check` is run. The others wait for it.
    pub fn checked(&self, check: impl FnOnce() -> Result<CheckedBase, Error> + Send) -> Result<&CheckedBase, Error> {
        let check_apart = || {
            threads::run_apart(check)
                .map_err(|cause| Error::new(format!("no thread could be started to check the base: {cause}")))?
        };
        self.checked.get_or_init(check_apart).as_ref().map_err(Error::clone)
    }
}
