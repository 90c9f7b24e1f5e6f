//! Writes a report out. Each format is one module with one `write`, and does its own escaping.

#[cfg(feature = "cli")]
mod choice;
mod columns;
mod concise;
mod context;
mod entry;
#[cfg(feature = "cli")]
pub mod export;
mod frame;
mod github;
mod gitlab;
mod grouping;
pub mod html;
mod json;
mod json_text;
mod junit;
mod log_safe;
mod markup;
mod parallel;
#[cfg(feature = "cli")]
mod pretty;
pub mod products;
mod rows;
mod sarif;
mod settings;
mod shacl;
mod snippet;
mod statistics;
pub mod summary;
pub mod verdicts;
pub mod wrap;

#[cfg(feature = "cli")]
pub use choice::Format;
pub use context::{Context, Terminal};
pub use entry::gravest;
#[cfg(feature = "cli")]
pub use frame::Frame;
pub use grouping::Detail;
pub use json_text::write_json;
pub use log_safe::LogSafe;
#[cfg(feature = "cli")]
pub use pretty::write_findings;
