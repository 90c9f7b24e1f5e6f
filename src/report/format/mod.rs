//! Writes a report out. Each format is one module with one `write`, and does its own escaping.

mod choice;
pub mod closing;
mod columns;
mod concise;
mod context;
mod entry;
pub mod exchange;
pub mod export;
pub mod findings_table;
#[cfg(feature = "cli")]
mod frame;
mod github;
mod gitlab;
mod grouping;
mod html;
mod json;
mod json_text;
mod junit;
pub mod listing;
mod log_safe;
mod markup;
mod parallel;
#[cfg(feature = "cli")]
mod pretty;
pub mod products;
mod rows;
mod sarif;
pub mod settings;
mod shacl;
mod snippet;
mod statistics;
pub mod summary;
pub mod verdicts;
pub mod wrap;

pub use choice::ReportFormat;
pub use context::{Context, Terminal};
pub use entry::gravest;
#[cfg(feature = "cli")]
pub use frame::Frame;
pub use grouping::Detail;
pub use json_text::write_json;
pub use log_safe::LogSafe;
#[cfg(feature = "cli")]
pub use pretty::write_findings;
