//! The errors that the readers of libraries share.

use crate::base::error::Error;
use crate::finding::Finding;
use crate::source::Source;

/// `what` completes "the library is".
pub fn not_read(what: &str) -> Error {
    Error::new(format!("the library is {what}, which is not read"))
        .with_help("save it as RDF/XML, Turtle, N-Triples or JSON-LD; in Protégé, use File > Save as")
}

/// What is a finding in a data set makes a library unusable.
pub fn refusal(source: &Source, finding: Finding) -> Error {
    let error = Error::new(format!("the library cannot be read: {}", finding.message));
    finding.help.into_iter().fold(error.at(&source.path, &source.text, finding.span), Error::with_help)
}
