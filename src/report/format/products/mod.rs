//! Writes out what `plcs summary` found.

mod csv;
mod json;
mod months;
mod table;
pub mod wording;

use std::io::{self, Write};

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

/// What each product's figures are split by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum SummaryGrouping {
    /// A row for each product and month
    Month,
}

pub fn csv_headings(by: Option<SummaryGrouping>) -> &'static [&'static str] {
    if by.is_some() { &months::CSV_HEADINGS } else { &csv::HEADINGS }
}

impl SummaryFormat {
    /// The endings of a file's name that choose a format.
    pub(crate) const ENDINGS: &[(&str, Self)] = &[("csv", Self::Csv), ("json", Self::Json)];

    pub(crate) fn write(self, summary: &Summary, by: Option<SummaryGrouping>, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Table if by.is_some() => months::write_table(summary, out),
            Self::Csv if by.is_some() => months::write_csv(summary, out),
            Self::Table => table::write(summary, out),
            Self::Csv => csv::write(summary, out),
            Self::Json => json::write(summary, by.is_some(), out),
        }
    }
}
