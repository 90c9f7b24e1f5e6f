//! An export that selected nothing is well formed, and must not pass like a month with no fault.

use crate::base::text::Span;
use crate::finding::{Code, Finding, Severity};
use crate::source::Source;
use crate::step::forms::Form;

/// Of a PLCS data set.
pub fn no_instances(form: Form, source: &Source) -> Finding {
    if form.is_table() {
        return finding(form, source, "there is no row under the header").help("add a row for each record");
    }
    finding(form, source, "the data set is empty").help("check what the export selected, and export it again")
}

/// Where records are required.
pub fn no_records(form: Form, source: &Source) -> Finding {
    if form.is_table() {
        return no_instances(form, source).severity(Severity::Error);
    }
    finding(form, source, "the data set has no business record")
        .help("check what the export selected; `plcs explain` lists the templates of business records")
        .severity(Severity::Error)
}

fn finding(form: Form, source: &Source, message: &str) -> Finding {
    let start = source.grid.get().map_or_else(|| start_of_data(form, &source.text), |grid| grid.start());
    Finding::new(Code::NoRecords, start.unwrap_or_default(), message)
}

/// The keyword `DATA`, or the name of the root element.
fn start_of_data(form: Form, text: &str) -> Option<Span> {
    let pattern = match form {
        Form::Part21 => r"(?im)(?:^|;)\s*(DATA)\s*[;(]",
        Form::Calls => return None,
        _ => r"(<[^?!/\s>][^/\s>]*)",
    };
    let found = regex_lite::Regex::new(pattern).ok()?.captures(text)?.get(1)?;
    Some(Span::new(found.start(), found.end()))
}
