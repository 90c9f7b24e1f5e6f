//! What `plcs.html` does with the files that are dropped on it. `packaging/page` binds this to the browser.

mod dropped;

use std::collections::BTreeSet;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use self::dropped::{Dropped, Role};
use crate::api::{Checker, ExpandOptions, FixOptions, Input, Setup, View};
use crate::base::error::Error;
use crate::finding::Applicability;
use crate::finding::wording::Front;
use crate::report::format::{ReportFormat, summary};
use crate::report::{FileReport, Report, Verdict};
use crate::source;
use crate::step::forms::Form;
use crate::table::settings::DateOrder;

/// The page's controls. Each stands for the option of its name.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Settings {
    together: bool,
    profiles: Vec<String>,
    zone: Option<String>,
    dates: Option<DateOrder>,
}

/// One piece of work, on some files.
#[derive(Default)]
pub struct Job {
    files: Dropped,
    settings: Settings,
}

/// All that the page shows of a check.
#[derive(Serialize)]
pub struct Outcome {
    /// Each file's name, and what it was taken for.
    roles: Vec<(String, Role)>,
    /// What a command would say on standard error.
    notes: Vec<String>,
    /// Nothing where there is no data set among the files.
    checked: Option<Checked>,
}

#[derive(Serialize)]
struct Checked {
    verdict: &'static str,
    summary: String,
    repairable: Vec<Repairable>,
    /// The tables and files of calls, where they have passed.
    expandable: Vec<String>,
}

#[derive(Serialize)]
struct Repairable {
    name: String,
    safe: usize,
    /// The number of unsafe repairs.
    likely: usize,
}

impl Job {
    /// A job with no files yet.
    pub fn new(settings: Settings) -> Self {
        Self { files: Dropped::default(), settings }
    }

    /// Adds a file, whose name tells what it is for.
    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.files.add(name, bytes);
    }

    /// Returns the checker, and a note on each setting of the configuration that the page cannot follow.
    fn prepare(&mut self) -> Result<(Checker, Vec<String>), Error> {
        let (mut config, settings) = (self.files.configuration()?, &self.settings);
        let mut given =
            Setup { is_together: settings.together, profiles: settings.profiles.clone(), ..Setup::default() };
        given.tables.given.dates = settings.dates;
        given.tables.given.zone = settings.zone.as_ref().map(|name| name.parse().map_err(Error::new)).transpose()?;
        let mut notes = Vec::new();
        if config.baseline.is_some() {
            notes.push("The page uses no baseline, so it also shows the findings that yours accepts.".to_owned());
        }
        if !std::mem::take(&mut config.setup.previous).is_empty() {
            given.is_together = true;
            notes.push("The page does not hold the files against earlier deliveries, as plcs.toml asks.".to_owned());
        }
        config.setup.lay_over(given);
        let mut checker = config.checker(&self.files)?;
        checker.engine.front = Front::Page;
        Ok((checker, notes))
    }

    /// Takes a dropped file out of the job, as an input.
    fn take(&mut self, name: &str) -> Result<Input, Error> {
        let file = self.files.0.extract_if(.., |file| file.name == name).next();
        let file = file.ok_or_else(|| Error::new("is not among the files").in_file(name))?;
        Ok(Input::in_place_of(file.name.into(), file.bytes))
    }

    /// Checks the data sets, and gives the HTML report too. `on_checked` is told the size of each finished file.
    pub fn check(mut self, on_checked: &(dyn Fn(u64) + Sync)) -> Result<(Outcome, Vec<u8>), Error> {
        let (checker, unfollowed) = self.prepare()?;
        let mut notes: Vec<String> = checker.warnings().map(ToString::to_string).collect();
        notes.extend(checker.missing_imports().chain(unfollowed));
        let roles = self.files.0.iter().map(|file| (file.name.clone(), file.role)).collect();
        let names: Vec<String> = self.files.with_role(Role::Data).map(|file| file.name.clone()).collect();
        if names.is_empty() {
            return Ok((Outcome { roles, notes, checked: None }, Vec::new()));
        }
        let data = self.files.0.into_iter().filter(|file| file.role == Role::Data);
        let selection =
            checker.select(data.map(|file| Input::in_place_of(file.name.into(), file.bytes)).collect(), &[]);
        let outcome = checker.check_selection(selection, &[ReportFormat::Html], false, on_checked);
        notes.extend(outcome.notes());
        let mut page = Vec::new();
        let written = checker.write_report(&outcome, ReportFormat::Html, View::default(), &mut page);
        written.map_err(|cause| Error::new(cause.to_string()))?;
        Ok((Outcome { roles, notes, checked: Some(Checked::of(&outcome.report, &names)) }, page))
    }

    /// Returns one file with its safe repairs made, or with all its repairs, packed as it was.
    pub fn repair(mut self, name: &str, with_unsafe: bool) -> Result<Vec<u8>, Error> {
        let (checker, _) = self.prepare()?;
        let options = FixOptions { makes_unsafe_repairs: with_unsafe, is_diff: false };
        let repaired = checker.repair_input(&self.take(name)?, &options)?;
        Ok(repaired.ok_or_else(|| Error::new("nothing could be repaired").in_file(name))?.bytes)
    }

    /// The exchange file for some tables and files of calls. `modified` is the time of their last change, in seconds.
    pub fn expand(mut self, names: &[String], modified: i64) -> Result<Vec<u8>, Error> {
        let (checker, _) = self.prepare()?;
        let inputs = names.iter().map(|name| self.take(name)).collect::<Result<_, _>>()?;
        let modified = UNIX_EPOCH.checked_add(Duration::from_secs(modified.try_into().unwrap_or(0)));
        let options = ExpandOptions::default().time_stamp(modified.unwrap_or(UNIX_EPOCH));
        let (outcome, file) = checker.exchange_file(inputs, &options)?;
        let Some(file) = file else {
            let error = outcome.report.findings().find(|found| found.head().is_error());
            let error = error.map(|found| format!(" The first error is {}", found.diagnostic())).unwrap_or_default();
            return Err(Error::new(outcome.notes().last().unwrap_or_default() + &error));
        };
        let mut bytes = Vec::new();
        file.write(&mut bytes).map_err(|cause| Error::new(cause.to_string()))?;
        Ok(bytes)
    }

    /// Returns a workbook with a sheet for each table, including the tables of the dropped rule packs.
    pub fn blank_workbook(mut self) -> Result<Vec<u8>, Error> {
        self.prepare()?.0.blank_workbook()
    }
}

impl Checked {
    fn of(report: &Report, names: &[String]) -> Self {
        let repairable = |name: &String| {
            let is_in_it = |file: &&FileReport| source::holds_any(name, &BTreeSet::from([file.path.as_str()]));
            let count = |kind| report.files.iter().filter(is_in_it).map(|file| file.repairable(kind)).sum();
            let (safe, likely) = (count(Applicability::Safe), count(Applicability::Unsafe));
            (safe + likely > 0).then(|| Repairable { name: name.clone(), safe, likely })
        };
        let exchange_forms =
            [Form::Part21, Form::Part28, Form::PlcslibXml, Form::Ap239e3Xml, Form::DomainXml].map(Form::name);
        let is_expandable = |file: &&FileReport| {
            !exchange_forms.contains(&file.format) && names.contains(&file.path) && file.instances > 0
        };
        let expandable = report.files.iter().filter(is_expandable).filter(|_| report.verdict() == Verdict::Passed);
        Self {
            verdict: report.verdict().name(),
            summary: format!("{}: {}.", summary::verdict_word(report.verdict()), summary::findings(report)),
            repairable: names.iter().filter_map(repairable).collect(),
            expandable: expandable.map(|file| file.path.clone()).collect(),
        }
    }
}
