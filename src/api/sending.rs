//! Chooses the records that go into an exchange file: all of them, only the new ones, or only the sound ones.
//!
//! The inputs are expanded and judged. Where records are to be left out, the findings say which, and the inputs are
//! expanded again without them. One finding may stand for several records, so that is repeated until no error is left.

use std::collections::BTreeSet;

use super::exchange::{ExchangeFile, Stamp};
use super::{Checker, ExpandOptions, Input, Outcome, Remark};
use crate::base::error::Error;
use crate::base::text::FileId;
use crate::base::visible::visible;
use crate::check::engine::{Analysis, Omission, Site, file_id};
use crate::finding::policy::{Level, Selector};
use crate::finding::{Code, Finding, all_of, quoted};
use crate::record::{Extent, Records};
use crate::report::format::summary::{self, counted};
use crate::report::{Found, Report, Verdict};
use crate::source::Source;
use crate::step::forms::Syntax;
use crate::step::forms::calls::write_text;
use crate::table::Pattern;
use crate::template::definition::FIELDS;

const MOST_PASSES: usize = 20;
const MESSAGE: &str = include_str!("../../rules/dexlib/message.calls");
const MESSAGE_NAME: &str = "<message>";

pub struct Sending<'a> {
    checker: &'a Checker,
    options: &'a ExpandOptions,
    sources: Vec<Source>,
    /// The inputs once more, where they are to be held against previous files.
    to_compare: Vec<Input>,
    stamp: Stamp,
}

/// What one expansion gave.
struct Pass {
    report: Report,
    /// The places of the errors as the engine gave them. No policy makes a faulty value fit to write.
    errors: Vec<Site>,
    /// The records outside the period, each with what it is called.
    outside_period: Vec<(Site, Option<String>)>,
    /// What each business record is called, if that was asked for.
    records: Vec<String>,
    owners: BTreeSet<String>,
    is_empty: bool,
    file: Option<ExchangeFile>,
}

impl<'a> Sending<'a> {
    pub fn new(
        checker: &'a Checker,
        inputs: Vec<(Input, Source)>,
        options: &'a ExpandOptions,
        stamp: Stamp,
    ) -> Result<Self, Error> {
        let has_previous = !checker.config.setup.previous.is_empty();
        if options.only_new && !has_previous {
            let help = "name what was sent with --previous, or with previous in plcs.toml";
            return Err(Error::new("only new records are wanted, but nothing says what was sent").with_help(help));
        }
        if options.marking.is_some() && options.message.is_none() {
            return Err(Error::new("a marking belongs to a message").with_help("add --message ID"));
        }
        let (mut to_compare, sources): (Vec<Input>, _) = inputs.into_iter().unzip();
        to_compare.retain(|_| has_previous);
        Ok(Self { checker, options, sources, to_compare, stamp })
    }

    /// Where there is no file, the last remark of the outcome says why.
    pub fn write(mut self) -> Result<(Outcome, Option<ExchangeFile>), Error> {
        let mut omission = Omission::default();
        let mut pass = self.pass(&omission)?;
        let all_records = std::mem::take(&mut pass.records);
        let mut remarks = Vec::new();
        let mut compared = self.compare(&mut omission, &mut remarks);
        let own = std::mem::take(&mut pass.report);
        let is_outside = |found: &Found<'_>| found.head().code == Code::OutsidePeriod;
        let new_outside = compared.as_ref().map(|report| self.sites(report, is_outside)).unwrap_or_default();
        remarks.extend(leave_out_other_days(&mut pass, compared.as_mut(), &new_outside, &mut omission));
        // A check is more lenient with a reference to nothing, so its report may lack an error that matters here.
        let is_enough = |report: &Report| report.verdict() != Verdict::Passed || own.verdict() == Verdict::Passed;
        let mut outcome = Outcome::of(compared.filter(is_enough).unwrap_or(own));
        outcome.note_sheets_passed_over(&self.sources);
        outcome.remarks.extend(summary::rows_left_out(&outcome.report).map(Remark::Caveat).into_iter().chain(remarks));

        let has_errors = !pass.errors.is_empty() || outcome.report.findings().any(|it| it.head().is_error());
        let refusal = match outcome.verdict {
            Verdict::Incomplete => Some("Nothing was written."),
            _ if has_errors && self.options.partial => None,
            Verdict::Passed if has_errors => {
                Some("Nothing was written: plcs.toml allows an error that cannot be written.")
            }
            Verdict::Passed if pass.is_empty => Some("Nothing was written: there is no row under any header."),
            Verdict::Passed => None,
            _ => Some("Nothing was written."),
        };
        if let Some(reason) = refusal {
            return Ok(refused(outcome, reason));
        }
        if !omission.sites.is_empty() {
            pass = self.pass(&omission)?;
            // A new record that is lost here would never be sent, so the count is proved before anything is written.
            if all_records.len() > pass.records.len() + omission.sites.len() && !has_errors {
                let reason = "Nothing was written: what was sent cannot be left out without a new record.";
                return Ok(refused(outcome, reason));
            }
        }
        if has_errors {
            let wanted = if omission.sites.is_empty() { all_records } else { std::mem::take(&mut pass.records) };
            let Some(sound) = self.without_faults(&mut omission, pass, &outcome.report)? else {
                return Ok(refused(outcome, "Nothing was written: the errors cannot be left out record by record."));
            };
            outcome.remarks.extend(left_out(&wanted, &sound.records, &outcome.report));
            (pass, outcome.verdict) = (sound, Verdict::Failed);
        }
        if pass.records.is_empty() && !omission.sites.is_empty() {
            let reason =
                if has_errors || !self.options.only_new { "no record is left" } else { "there is nothing new" };
            outcome.remarks.push(Remark::Caveat(format!("Nothing was written: {reason}.")));
            return Ok((outcome, None));
        }
        if let Some(id) = &self.options.message {
            self.sources.push(self.message(id, &pass.owners)?);
            pass = self.pass(&Omission { has_message: true, ..omission })?;
        }
        match pass.file {
            Some(file) => Ok((outcome, Some(file))),
            None => {
                Ok(refused(Outcome { remarks: outcome.remarks, ..Outcome::of(pass.report) }, "Nothing was written."))
            }
        }
    }

    /// Checks the inputs as a delivery, where there are previous files. Notes which records were sent already.
    fn compare(&mut self, omission: &mut Omission, remarks: &mut Vec<Remark>) -> Option<Report> {
        let inputs = Some(std::mem::take(&mut self.to_compare)).filter(|inputs| !inputs.is_empty())?;
        let (checker, mut policy) = (self.checker, self.checker.config.policy.clone());
        if self.options.only_new {
            policy.set(&[(Selector::Code(Code::Repeated), Level::Warn)]);
        }
        let mut run = checker.run();
        (run.policy, run.delivery) = (&policy, checker.config.setup.delivery());
        let mut report = run.check(checker.select(inputs, &[]), &|_| {});
        if self.options.only_new {
            let is_sent = |found: &Found<'_>| found.head().code == Code::Repeated;
            omission.sites = self.sites(&report, is_sent);
            let grown = report.findings().filter(|it| is_sent(it) && it.packed.aspect().is_some()).count();
            report.files.iter_mut().for_each(|file| file.findings.retain(|found| !is_sent(&found)));
            let sent = counted(omission.sites.len(), "record");
            remarks.extend(
                (!omission.sites.is_empty()).then(|| Remark::Aside(format!("Left out {sent} that had been sent."))),
            );
            let grown = (grown > 0)
                .then(|| format!("{grown} of those now say more than was sent. To send that, raise their revision."));
            remarks.extend(grown.map(Remark::Caveat));
        }
        Some(report)
    }

    /// Leaves records out until the rest has no error. Gives nothing if an error belongs to no record.
    fn without_faults(&self, omission: &mut Omission, mut pass: Pass, report: &Report) -> Result<Option<Pass>, Error> {
        let is_error = |found: &Found<'_>| found.head().is_error();
        let is_on_header =
            |found: Found<'_>| found.diagnostic().location.cell.is_some_and(|it| it.row == it.header_row);
        if report.findings().filter(is_error).any(is_on_header) {
            return Ok(None);
        }
        omission.of_faulty = true;
        omission.sites.extend(self.sites(report, is_error));
        for _ in 0..MOST_PASSES {
            omission.sites.append(&mut pass.errors);
            pass = self.pass(omission)?;
            pass.errors.extend(self.sites(&pass.report, is_error));
            if pass.errors.is_empty() {
                return Ok(Some(pass));
            }
        }
        Ok(None)
    }

    fn sites(&self, report: &Report, is_wanted: impl Fn(&Found<'_>) -> bool) -> Vec<Site> {
        let site = |found: Found<'_>| {
            let index = self.sources.iter().position(|source| source.path == found.path())?;
            Some(site(found.packed.unpack(), file_id(index)))
        };
        report.findings().filter(is_wanted).filter_map(site).collect()
    }

    fn pass(&self, omission: &Omission) -> Result<Pass, Error> {
        let options = self.options;
        self.checker.engine.expand_all(&self.sources, omission, |analysis| {
            let names_records = options.partial
                || options.only_new
                || options.message.is_some()
                || self.checker.engine.period.is_some();
            let records = names_records.then(|| analysis.read_records(Extent::AllKinds)).flatten().unwrap_or_default();
            let Analysis { checked, dataset, context, .. } = &analysis;
            let outside =
                checked.findings.packed().filter(|it| it.head.code == Code::OutsidePeriod).map(|it| it.unpack());
            let outside_period = outside.map(|it| (site(it.clone(), it.file), it.record)).collect();
            let errors =
                checked.findings.packed().filter(|it| it.head.is_error() && it.head.code != Code::OutsidePeriod);
            let errors: Vec<Site> = errors.map(|it| site(it.unpack(), it.head.file)).collect();
            let context = context.filter(|_| errors.is_empty());
            let has_calls = self.sources.iter().any(|it| Syntax::of(&it.text) == Syntax::Calls);
            let is_of_tables = !has_calls && analysis.first_own.index() == 0;
            let file = context
                .map(|it| self.checker.file_of(it, &analysis, is_of_tables, options, &self.stamp))
                .transpose()?;
            let is_empty = dataset.len() == 0;
            let mut report = self.checker.run().report_on_all(&self.sources, analysis.checked);
            drop_outside_period(&mut report);
            let (records, owners) = (names(&records), owners(&records));
            Ok(Pass { report, errors, outside_period, records, owners, is_empty, file })
        })?
    }

    /// The calls of a message. Its date is the time stamp of the header.
    fn message(&self, id: &str, owners: &BTreeSet<String>) -> Result<Source, Error> {
        let only = owners.first().filter(|_| owners.len() == 1);
        let owner = only.or(self.options.organizations.first()).ok_or_else(|| {
            let whose = if owners.is_empty() {
                "no owner".to_owned()
            } else {
                all_of(owners.iter().take(3).map(|it| quoted(it)))
            };
            Error::new(format!("a message has one owner, and the records are of {whose}"))
                .with_help("name the sender with --organization")
        })?;
        let marking = self.options.marking.as_deref();
        let lines = MESSAGE.lines().filter(|line| marking.is_some() || !line.contains("{marking}"));
        let pattern = Pattern::parse(&lines.collect::<Vec<_>>().join("\n")).unwrap_or(Pattern(Vec::new()));
        let time = jiff::tz::TimeZone::UTC.to_datetime(self.stamp.time);
        let text = pattern.fill(|name, out| {
            let text = match name.as_str() {
                "id" => id.to_owned(),
                "owner" => owner.clone(),
                "marking" => marking.unwrap_or_default().to_owned(),
                "year" => time.year().to_string(),
                "month" => time.month().to_string(),
                "day" => time.day().to_string(),
                "hour" => time.hour().to_string(),
                "minute" => time.minute().to_string(),
                _ => time.second().to_string(),
            };
            write_text(&text, out);
        });
        Ok(Source::from_text(MESSAGE_NAME, text))
    }
}

fn drop_outside_period(report: &mut Report) {
    report.files.iter_mut().for_each(|file| file.findings.retain(|found| found.head().code != Code::OutsidePeriod));
}

/// A correction of an accepted record is sent whatever its day, since no later period would hold it either.
/// `new_outside` are the records outside the period that were never accepted, one of which may share a correction's name.
fn leave_out_other_days(
    pass: &mut Pass,
    compared: Option<&mut Report>,
    new_outside: &[Site],
    omission: &mut Omission,
) -> Option<Remark> {
    let mut corrected = BTreeSet::new();
    if let Some(report) = compared {
        drop_outside_period(report);
        let corrections = report.findings().filter(|found| found.head().code == Code::Corrected);
        corrected.extend(corrections.map(|found| found.packed.unpack().record));
    }
    pass.outside_period.retain(|(site, record)| !corrected.contains(record) || new_outside.contains(site));
    let count = pass.outside_period.len();
    omission.sites.extend(pass.outside_period.drain(..).map(|(site, _)| site));
    (count > 0).then(|| Remark::Caveat(format!("Left out: {} outside the period.", counted(count, "record"))))
}

fn site(finding: Finding, file: FileId) -> Site {
    Site { file, span: finding.span, template: finding.template }
}

pub fn refused(mut outcome: Outcome, reason: &str) -> (Outcome, Option<ExchangeFile>) {
    outcome.remarks.push(Remark::Caveat(reason.to_owned()));
    (Outcome { verdict: outcome.verdict.max(Verdict::Failed), ..outcome }, None)
}

fn names(records: &Records) -> Vec<String> {
    records
        .all
        .iter()
        .map(|record| record.name().map_or_else(|| record.layout.template.clone(), |it| quoted(&it)))
        .collect()
}

fn owners(records: &Records) -> BTreeSet<String> {
    let owners = records.all.iter().flat_map(|record| record.fields.stated(FIELDS.owner));
    owners.filter_map(|entry| Some(entry.value.text()?.into_owned())).collect()
}

/// Names the records that are among `wanted` and not among `written`, which is in the same order, and then the faulty
/// rows that gave no record to name.
fn left_out(wanted: &[String], written: &[String], report: &Report) -> Vec<Remark> {
    let mut written_names = written.iter().peekable();
    let mut names: Vec<String> =
        wanted.iter().filter(|name| written_names.next_if_eq(name).is_none()).cloned().collect();
    let mut known: BTreeSet<String> = names.iter().cloned().collect();
    for diagnostic in report.findings().filter(|it| it.head().is_error()).map(|it| it.diagnostic()) {
        let row = diagnostic.location.cell.map(|cell| format!("row {}", cell.row));
        let name = diagnostic.record.as_deref().map(quoted).or(row);
        names.extend(name.filter(|name| known.insert(name.clone())));
    }
    let named = (!names.is_empty()).then(|| Remark::LeftOut("Left out", format!("{}.", visible(&names.join(", ")))));
    let size = format!("The file is partial: it holds {}.", counted(written.len(), "record"));
    named.into_iter().chain((!written.is_empty()).then_some(Remark::Caveat(size))).collect()
}
