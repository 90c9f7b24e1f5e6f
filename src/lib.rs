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

#![deny(clippy::print_stdout, clippy::print_stderr, clippy::dbg_macro)]

mod check;
mod checker;

/// The `plcs` command itself, which is no part of the API.
#[doc(hidden)]
#[allow(clippy::print_stdout, clippy::print_stderr)]
pub mod cli;

mod config;
mod dataset;
mod engine;
mod error;
mod evaluate;
mod finding;
mod fix;
mod format;
mod limits;
mod listing;
#[allow(clippy::print_stdout, clippy::print_stderr)]
mod lsp;
mod policy;
mod rdl;
mod read;
mod report;
mod schema;
mod source;
mod spreadsheet;
mod summary;
mod table;
mod template;
mod text;
mod util;

pub use checker::{Checker, CheckerBuilder};
pub use error::Error;
pub use finding::{Applicability, Code, Severity};
pub use report::{Diagnostic, Edit, FileReport, Note, Repair, Report, Verdict};
pub use table::settings::DateOrder;
pub use text::Location;
