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
//! The features `cli` and `lsp`, which are on by default, are only for the `plcs` command. A program that uses the
//! library can leave them out with `default-features = false`.

#![deny(clippy::print_stdout, clippy::print_stderr, clippy::dbg_macro)]
// Much of what a command or an editor uses, such as the formats of reports, needs no crate of its own and so has no gate.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

mod api;
mod base;
mod check;

/// The `plcs` command itself, which is no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(clippy::print_stdout, clippy::print_stderr)]
pub mod cli;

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

pub use api::{Checker, CheckerBuilder};
pub use base::error::Error;
pub use base::text::Location;
pub use finding::{Applicability, Code, Severity};
pub use report::{Diagnostic, Edit, FileReport, Note, Repair, Report, Verdict};
pub use table::settings::DateOrder;
