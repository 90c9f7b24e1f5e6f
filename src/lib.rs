//! Checks PLCS (ISO 10303-239) data against its schema, its reference data and its templates.
//!
//! A [`Checker`] takes files or bytes and gives a [`Report`]. A fault in the data is a [`Diagnostic`]; an [`Error`]
//! says that something could not be checked at all.
//!
//! ```
//! use plcs_validator::{Checker, Code, Verdict};
//!
//! let checker = Checker::builder().allow(Code::Nonconforming).build()?;
//! let report = checker.check_bytes("pasted.stp", "#1=ORGANIZATION('K1','Depot');\n#1=ORGANIZATION('K2','Yard');");
//!
//! assert_eq!(report.verdict(), Verdict::Failed);
//! let found: Vec<_> = report.diagnostics().map(|found| (found.code, found.location.line)).collect();
//! assert_eq!(found, [(Code::DuplicateId, 2)]);
//! # Ok::<(), plcs_validator::Error>(())
//! ```
//!
//! A checker also does the job of each command. It reads [`Input`]s, writes to any writer, and returns an [`Outcome`]
//! with what the command would say on standard error. Each method has an example.
//!
//! | Job | Method | Options |
//! | --- | --- | --- |
//! | Set up, from paths or [from texts](CheckerBuilder::file) | [`Checker::builder`] | [`CheckerBuilder`] |
//! | Check, with reports and [baselines](CheckOptions::write_baseline) | [`Checker::check`] | [`CheckOptions`] |
//! | Repair a file | [`Checker::fix`] | [`FixOptions`] |
//! | Turn tables, calls or exchange files into an exchange file of any form | [`Checker::expand`] | [`ExpandOptions`] |
//! | List the records of a data set | [`Checker::list`] | [`ListOptions`] |
//! | Export the records of a delivery | [`Checker::export`] | [`ExportOptions`] |
//! | Add up what was delivered | [`Checker::summarise`] | [`SummaryOptions`] |
//!
//! The features `cli` and `lsp`, which are on by default, are for the `plcs` command. A program that uses the library
//! can leave them out with `default-features = false`, and then lacks only the pretty format of reports.

#![deny(clippy::print_stdout, clippy::print_stderr, clippy::dbg_macro)]
// Much of what only a command or an editor uses, such as the explanations, needs no crate of its own and so has no gate.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

mod api;
mod base;
mod check;

/// The `plcs` command itself, which is no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(clippy::print_stdout, clippy::print_stderr)]
pub mod cli;

mod database;
mod delivery;
mod finding;

/// What the targets under `fuzz/` need beyond the API.
#[cfg(feature = "fuzz")]
#[doc(hidden)]
pub mod fuzz;

#[cfg(feature = "lsp")]
#[allow(clippy::print_stdout, clippy::print_stderr)]
mod lsp;

/// What `plcs.html` runs, which is no part of the API either.
#[cfg(feature = "page")]
#[doc(hidden)]
pub mod page;

mod rdl;
mod record;
mod report;
mod source;
mod step;
mod table;
mod template;

pub use api::{
    CheckOptions, Checker, CheckerBuilder, ExpandOptions, ExportOptions, FixOptions, Input, ListOptions, Outcome,
    SummaryOptions,
};
pub use base::error::Error;
pub use base::text::Location;
pub use finding::{Applicability, Code, Severity};
pub use report::format::ReportFormat;
pub use report::format::exchange::ExchangeForm;
pub use report::format::export::ExportFormat;
pub use report::format::listing::ListFormat;
pub use report::format::products::{SummaryFormat, SummaryGrouping};
pub use report::{Diagnostic, Edit, FileReport, Note, Repair, Report, Verdict};
pub use table::settings::DateOrder;
