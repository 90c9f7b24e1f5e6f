//! What a summary and an export share: reading the records of a delivery, and saying which are missing.

use super::walk::Selection;
use super::{Front, Outcome, Remark, Run};
use crate::base::error::Error;
use crate::delivery::Standing;
use crate::finding::Code;
use crate::report::format::products::wording;
use crate::report::format::summary::{counted, omissions};
use crate::report::{Report, Verdict};

impl Run<'_> {
    /// Faults in the data do not change the verdict, unless they leave a file with no records at all.
    pub(super) fn read_records(&self, selection: Selection, front: &dyn Front) -> Outcome {
        let mut outcome = Outcome::of(self.check(selection, &|size| front.finish_file(size)));
        outcome.errors = unread(&outcome.report);
        outcome.verdict = if outcome.errors.is_empty() { Verdict::Passed } else { Verdict::Incomplete };
        front.finish_reading(&outcome);
        outcome
    }
}

/// To a check, a file that holds no data is faulty. To a summary or an export, it is a file that could not be read.
fn unread(report: &Report) -> Vec<Error> {
    let mut errors = report.unchecked.clone();
    for file in &report.files {
        let gave_nothing = file.records.is_none() || (file.instances == 0 && file.is_partly_checked());
        if gave_nothing {
            let cause = file.findings.iter().find(|found| file.gaps.contains(&found.head().code));
            let cause = cause.map_or("it holds no data that is understood".to_owned(), |it| it.diagnostic().message);
            errors.push(Error::new(format!("cannot be read: {cause}")).in_file(&file.path));
        }
    }
    errors
}

/// Says which records the output lacks. `asides` are the job's own remarks on its figures.
pub fn what_is_missing(
    report: &Report,
    standing: &Standing<'_>,
    asides: impl IntoIterator<Item = String>,
) -> Vec<Remark> {
    let caveats = omissions(report).into_iter().chain(wording::loss(standing.lost)).chain(wording::conflicts(standing));
    let left_out = [
        (standing.outside_period, "outside the period"),
        (standing.replaced, "replaced by a higher revision"),
        (standing.withdrawn, "withdrawn"),
    ];
    let left_out = left_out.into_iter().filter(|(count, _)| *count > 0);
    let caveats = caveats.chain(left_out.map(|(count, why)| format!("Left out: {} {why}.", counted(count, "record"))));
    let errors = report.findings().filter(|it| it.head().is_error() && it.head().code != Code::OutsidePeriod).count();
    let errors = (errors > 0).then(|| format!("The data has {}, which `plcs check` shows.", counted(errors, "error")));
    caveats.map(Remark::Caveat).chain(asides.into_iter().chain(errors).map(Remark::Aside)).collect()
}
