//! Reads template calls: `@1 /template(parameter='value', …)/`. What they mean is for the templates to say.
//!
//! There is one parser, and two ways to go on after a fault. [`read`] reports it and skips to the next call, so that
//! one fault gives one finding. [`read_drafts`] takes up the next argument, for an editor.

mod drafts;
mod file;
mod notation;
mod parser;
mod text;

pub use drafts::{DraftCall, read_drafts};
pub use file::{read, read_from};
pub use notation::NOTATION;
pub use parser::{Argument, Call, DraftArgument, label_length};
pub use text::{write_text, written};
