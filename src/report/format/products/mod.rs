//! Writes out what `plcs summary` found.

mod csv;
mod json;
mod table;
pub mod wording;

use std::io::{self, Write};

pub use csv::HEADINGS as CSV_HEADINGS;

use crate::delivery::summary::Summary;

/// The form of a summary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum SummaryFormat {
    /// Columns, for a terminal
    Table,
    /// For a spreadsheet
    Csv,
    /// For programs
    Json,
}

impl SummaryFormat {
    /// The endings of a file's name that choose a format.
    pub(crate) const ENDINGS: &[(&str, Self)] = &[("csv", Self::Csv), ("json", Self::Json)];

    pub(crate) fn write(self, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Table => table::write(summary, out),
            Self::Csv => csv::write(summary, out),
            Self::Json => json::write(summary, out),
        }
    }
}
