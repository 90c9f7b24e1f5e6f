//! Writes out what `plcs list` found. `table/write` writes its tables.

pub mod calls;
pub mod json;
pub mod losses;

/// The form of a listing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ListFormat {
    /// Template calls, which `plcs expand` reads
    Calls,
    /// An array with one object for each call
    Json,
    /// The one table that --template names
    Csv,
    /// A workbook with a sheet for each table
    Xlsx,
}

impl ListFormat {
    /// The endings of a file's name that choose a format.
    pub(crate) const ENDINGS: &[(&str, Self)] = &[("json", Self::Json), ("csv", Self::Csv), ("xlsx", Self::Xlsx)];
}
