//! The forms of text, each with its reader and its writer. Every reader yields the same kind of data set.

pub mod calls;
pub mod csv;
pub mod domain;
mod form;
pub mod part21;
pub mod part28;
mod time_stamp;
pub mod xml;
pub mod xml_forms;

pub use form::{Form, Syntax};
pub use time_stamp::time_stamp;

use crate::base::text::Span;
use crate::finding::Findings;
use crate::step::dataset::Dataset;

/// What a reader makes of a text.
pub struct Reading<'t> {
    pub dataset: Dataset<'t>,
    pub findings: Findings,
    /// The schemas that the file says it follows, without their object identifiers.
    pub schema_names: Vec<(String, Span)>,
}
