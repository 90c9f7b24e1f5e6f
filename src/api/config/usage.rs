//! Makes a checker of a configuration, and says what was in force and which parts had no effect.

use std::path::{Path, PathBuf};

use super::Config;
use super::zipped::WithGates;
use crate::api::Checker;
use crate::api::files::Files;
use crate::base::error::Error;
use crate::base::paths;
use crate::base::visible::visible;
use crate::check::engine::Engine;
use crate::finding::policy::Level;
use crate::report::format::settings::{Configuration, Pack, SetUpFile, SetUpKind, Settings};
use crate::report::{Baseline, Report};
use crate::template::definition::{Catalog, Model};

impl Config {
    /// Returns a checker that applies no baseline, for a job that does not judge the data.
    pub fn checker(self, files: &dyn Files) -> Result<Checker, Error> {
        self.checker_with(None, files)
    }

    /// Returns a checker that applies the baseline, if the configuration names one.
    pub fn checker_with_baseline(mut self, files: &dyn Files) -> Result<Checker, Error> {
        let parse = |path| Baseline::parse(self.gate.listing(SetUpKind::Baseline, files).open(path), path);
        let baseline = self.baseline.as_deref().map(parse).transpose()?;
        self.checker_with(baseline, files)
    }

    fn checker_with(mut self, baseline: Option<Baseline>, files: &dyn Files) -> Result<Checker, Error> {
        let files = &WithGates { gates: &self.zips, others: files };
        let mut engine = self.setup.engine_noting(files, &mut self.gate)?;
        engine.users_to_list = baseline.as_ref().map(Baseline::named_users).unwrap_or_default();
        engine.names_identities = baseline.is_some();
        Checker { engine, config: self, baseline }.with_known_rules()
    }

    /// The files and folders that are read for the set-up, and so must not be written.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.setup.paths().chain(&self.paths)
    }

    /// Whether `exclude` names a file, or a folder that the file is in. The path must be resolved.
    pub fn excludes(&self, path: &Path) -> bool {
        let mut patterns = self.exclude.iter().filter(|patterns| path.starts_with(patterns.path()));
        patterns.any(|patterns| patterns.matched_path_or_any_parents(path, false).is_ignore())
    }

    /// Returns the settings as a report shows them. `baseline` is the baseline that was applied.
    pub fn settings(&self, engine: &Engine, report: &Report, baseline: Option<&PathBuf>) -> Settings {
        let shown = |path: &PathBuf| paths::with_slashes(path);
        let codes = |level| self.policy.names_at(level);
        let locale = self.setup.tables.locale(None);
        let previous = report.previous.iter().flatten().filter_map(|file| {
            Some(SetUpFile { kind: SetUpKind::Previous, path: file.path.clone(), sha256: file.sha256.clone()? })
        });
        let mut set_up: Vec<SetUpFile> = self.gate.files.iter().cloned().chain(previous).collect();
        set_up.sort();
        set_up.dedup();
        Settings {
            set_up,
            fingerprint: self.gate.fingerprint(engine, &self.policy),
            packs: self.setup.rules.iter().map(|path| Pack { path: shown(path) }).collect(),
            profiles: self.setup.profiles.clone(),
            configuration: Configuration {
                path: self.paths.first().map(shown),
                schemas: self.setup.schemas.iter().map(|schema| shown(&schema.path)).collect(),
                base: self.setup.base.as_ref().map(shown),
                baseline: baseline.map(shown),
                together: self.setup.delivery().is_some(),
                previous: self.setup.previous.iter().map(shown).collect(),
                require_records: self.setup.requires_records,
                deny: codes(Level::Deny),
                warn: codes(Level::Warn),
                allow: codes(Level::Allow),
                deny_warnings: self.policy.denies_warnings,
                exclude: self.exclude_patterns.clone(),
                period: self.setup.period.as_ref().map(ToString::to_string),
                zone: locale.zone.map(|zone| zone.name),
                dates: locale.dates.map(|order| order.name()),
                encoding: locale.encoding.map(|encoding| encoding.name()),
            },
        }
    }

    /// Returns a note on each rule pack and profile whose templates are all of one model, if some files are of the other.
    pub fn inapplicable_packs(&self, catalog: &Catalog, report: &Report) -> Vec<String> {
        let mut notes = Vec::new();
        let profiles = self.setup.profiles().unwrap_or_default().into_iter();
        let profiles = profiles.map(|profile| (Path::new(profile.path), format!("the profile {}", profile.name())));
        let packs = self.setup.rules.iter().map(|path| (path.as_path(), format!("the rule pack {}", path.display())));
        for (path, name) in profiles.chain(packs) {
            let in_pack = catalog.added_files().filter(|(file, _)| Path::new(file).starts_with(path));
            let models: Vec<Model> = in_pack.map(|(_, model)| model).collect();
            let mut missed = report.data_files().filter(|file| !models.contains(&Model::of_format(file.format)));
            let (Some(model), Some(first)) = (models.first(), missed.next()) else { continue };
            let files = match missed.count() {
                0 => first.path.clone(),
                others => format!("{} and {others} more", first.path),
            };
            let (own, other, example) = match model {
                Model::Ap239 => ("AP239", "PLCSlib XML", "ActualProductUsage"),
                Model::Ap239e3 => ("AP239 edition 3", "data of another model", "representing_product_usage"),
                Model::Plcslib => ("PLCSlib", "AP239 data", "representing_product_usage"),
            };
            let message = format!("{name} is written for {own}, and does not apply to {files} ({other})");
            let help = format!("such data needs rules on its own templates, such as {example}");
            notes.push(format!("{}; {help}", visible(&message)));
        }
        notes
    }
}
