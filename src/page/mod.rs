//! What `plcs.html` does with the files that are dropped on it. `packaging/page` binds this to the browser.

mod dropped;

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use self::dropped::{Dropped, Role};
use crate::api::config::Config;
use crate::api::fix;
use crate::api::walk::{self, Selection};
use crate::api::{Checker, Expanded, Extras, Files, Provenance};
use crate::base::error::Error;
use crate::finding::Applicability;
use crate::record::Extent;
use crate::report::format::{Context, Detail, Terminal, html, summary};
use crate::report::{FileReport, Report, Verdict};
use crate::source::{self, Source};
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
    /// The unsafe ones.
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

    fn prepare(&mut self) -> Result<(Config, Checker), Error> {
        let mut config = self.files.configuration()?;
        let (setup, settings) = (&mut config.setup, &self.settings);
        setup.is_together |= settings.together || !setup.previous.is_empty();
        setup.profiles.extend(settings.profiles.iter().cloned());
        setup.profiles.sort();
        setup.profiles.dedup();
        setup.tables.given.dates = settings.dates;
        setup.tables.given.zone = settings.zone.as_ref().map(|name| name.parse().map_err(Error::new)).transpose()?;
        let mut checker = config.checker_on(config.setup.engine_from(&self.files)?)?;
        checker.engine.names_identities = false;
        Ok((config, checker))
    }

    /// Checks the data sets, and gives the HTML report too. `on_checked` is told the size of each finished file.
    pub fn check(mut self, on_checked: &(dyn Fn(u64) + Sync)) -> Result<(Outcome, Vec<u8>), Error> {
        let (mut config, mut checker) = self.prepare()?;
        let mut notes: Vec<String> = checker.warnings().map(ToString::to_string).collect();
        notes.extend(checker.engine.rdl.missing_import_notes());
        if config.baseline.take().is_some() {
            notes.push("The page uses no baseline, so it also shows the findings that yours accepts.".to_owned());
        }
        if !std::mem::take(&mut config.setup.previous).is_empty() {
            notes.push("The page does not hold the files against earlier deliveries, as plcs.toml asks.".to_owned());
        }
        let roles = self.files.0.iter().map(|file| (file.name.clone(), file.role)).collect();
        let names: Vec<String> = self.files.with_role(Role::Data).map(|file| file.name.clone()).collect();
        if names.is_empty() {
            return Ok((Outcome { roles, notes, checked: None }, Vec::new()));
        }
        (checker.extras, checker.delivery) =
            (Extras { digests: true, records: Some(Extent::Kinds), skips_comparison: false }, config.setup.delivery());
        let report = checker.check_selection(selection(self.files, &config), None, on_checked);
        notes.extend(config.inapplicable_packs(&checker.engine.templates.catalog, &report));
        let context = Context {
            rdl: &checker.engine.rdl,
            config: &config,
            terminal: Terminal::default(),
            detail: Detail::Grouped,
        };
        let mut page = Vec::new();
        html::write(&report, &context, &mut page).map_err(|cause| Error::new(cause.to_string()))?;
        Ok((Outcome { roles, notes, checked: Some(Checked::of(&report, &names)) }, page))
    }

    /// One file with its safe repairs made, or with all, packed as it was.
    pub fn repair(mut self, name: &str, with_unsafe: bool) -> Result<Vec<u8>, Error> {
        let (config, checker) = self.prepare()?;
        self.files.0.retain(|file| file.name == name);
        let bytes = self.files.0.first().map(|file| file.bytes.clone()).unwrap_or_default();
        let report = checker.check_selection(selection(self.files, &config), None, &|_| {});
        let boldest = if with_unsafe { Applicability::Unsafe } else { Applicability::Safe };
        let wanted: BTreeSet<&str> = report.repairable_paths(boldest).collect();
        let mut repair = |name: &str, bytes| Ok(fix::fix(&checker, name, bytes, boldest)?.map(|fixed| fixed.bytes));
        source::repack(name, bytes, &wanted, &mut repair)?
            .ok_or_else(|| Error::new("nothing could be repaired").in_file(name))
    }

    /// The exchange file for some tables and files of calls. `modified` is the time of their last change, in seconds.
    pub fn expand(mut self, names: &[String], modified: i64) -> Result<Vec<u8>, Error> {
        let (_, checker) = self.prepare()?;
        let open = |name: &String| self.files.open(Path::new(name));
        let sources: Vec<Source> = names.iter().map(open).collect::<Result<_, _>>()?;
        let (input, modified) =
            (names.first().map(Path::new), jiff::Timestamp::from_second(modified).unwrap_or_default());
        match checker.expand(&sources, &Provenance { input, modified, authors: &[], organizations: &[] })? {
            (_, Expanded::Written(pieces, _)) => Ok(pieces.concat().into_bytes()),
            (report, Expanded::Refused(reason)) => {
                let errors = report.findings().filter(|found| found.head().is_error());
                let first = errors.map(|found| format!(" The first error is {}", found.diagnostic())).next();
                Err(Error::new(format!("{reason}{}", first.unwrap_or_default())))
            }
        }
    }

    /// With a sheet for each table, those of the dropped rule packs too.
    pub fn blank_workbook(mut self) -> Result<Vec<u8>, Error> {
        self.prepare()?.1.blank_workbook()
    }
}

fn selection(files: Dropped, config: &Config) -> Selection {
    let data = files.0.into_iter().filter(|file| file.role == Role::Data);
    let files = data.map(|it| walk::File {
        path: it.name.into(),
        size: it.bytes.len() as u64,
        is_named: true,
        bytes: Some(it.bytes),
    });
    let filter = walk::Filter { patterns: config.exclude.clone(), other_files: Vec::new() };
    Selection { files: files.collect(), filter, ..Selection::default() }
}

impl Checked {
    fn of(report: &Report, names: &[String]) -> Self {
        let repairable = |name: &String| {
            let is_in_it = |file: &&FileReport| source::holds_any(name, &BTreeSet::from([file.path.as_str()]));
            let count = |kind| report.files.iter().filter(is_in_it).map(|file| file.repairable(kind)).sum();
            let (safe, likely) = (count(Applicability::Safe), count(Applicability::Unsafe));
            (safe + likely > 0).then(|| Repairable { name: name.clone(), safe, likely })
        };
        let exchange_forms = [Form::Part21, Form::Part28, Form::PlcslibXml].map(Form::name);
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
