//! An export that selected nothing is well formed, and must not pass like a month with no fault.

use crate::base::text::Span;
use crate::finding::fact::RecordFact;
use crate::finding::wording::{Front, Medium};
use crate::finding::{Finding, Severity};
use crate::source::Source;
use crate::step::forms::Form;

// Stored baselines know these findings by the texts that were once their messages.
const NO_ROW: &str = "there is no row under the header";
const NO_INSTANCE: &str = "the data set is empty";
const NO_RECORD: &str = "the data set has no business record";

/// Returns the warning for a PLCS data set that holds nothing.
pub fn no_instances(form: Form, source: &Source, front: Front) -> Finding {
    finding(RecordFact::NoInstances, NO_INSTANCE, form, source, front)
}

/// Returns the error for a data set that must hold a business record, and has none.
pub fn no_records(form: Form, source: &Source, front: Front) -> Finding {
    finding(RecordFact::NoBusinessRecord, NO_RECORD, form, source, front).severity(Severity::Error)
}

fn finding(fact: RecordFact, identity: &str, form: Form, source: &Source, front: Front) -> Finding {
    let start = source.grid.get().map_or_else(|| start_of_data(form, &source.text), |grid| grid.start());
    let (identity, medium) = match form {
        Form::Calls => (identity, Medium::Calls),
        _ if form.is_table() => (NO_ROW, Medium::Table(None)),
        _ => (identity, Medium::ExchangeFile),
    };
    let mut finding = Finding::of(fact, start.unwrap_or_default()).identity(identity);
    finding.word(front.reading(medium));
    finding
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
