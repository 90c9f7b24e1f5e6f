//! Makes a checker of a configuration, and says which parts of it had no effect.

use std::path::Path;

use super::Config;
use crate::api::Checker;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::check::engine::Engine;
use crate::report::Report;
use crate::step::forms::Form;
use crate::template::definition::{Catalog, Model};

impl Config {
    pub fn checker(&self) -> Result<Checker, Error> {
        self.checker_on(self.setup.engine()?)
    }

    pub fn checker_on(&self, engine: Engine) -> Result<Checker, Error> {
        Checker { engine, policy: self.policy.clone(), extras: Default::default(), delivery: None }.with_known_rules()
    }

    /// A note on each rule pack and profile that does not apply to some of the files, where it has templates of only
    /// one model and they are of the other.
    pub fn inapplicable_packs(&self, catalog: &Catalog, report: &Report) -> Vec<String> {
        let mut notes = Vec::new();
        let profiles = self.setup.profiles().unwrap_or_default().into_iter();
        let profiles = profiles.map(|profile| (Path::new(profile.path), format!("the profile {}", profile.name())));
        let packs = self.setup.rules.iter().map(|path| (path.as_path(), format!("the rule pack {}", path.display())));
        for (path, name) in profiles.chain(packs) {
            let in_pack = catalog.added_files().filter(|(file, _)| Path::new(file).starts_with(path));
            let models: Vec<Model> = in_pack.map(|(_, model)| model).collect();
            let model_of = |format| if format == Form::PlcslibXml.name() { Model::Plcslib } else { Model::Ap239 };
            let mut missed = report.files.iter().filter(|file| !models.contains(&model_of(file.format)));
            let (Some(model), Some(first)) = (models.first(), missed.next()) else { continue };
            let files = match missed.count() {
                0 => first.path.clone(),
                others => format!("{} and {others} more", first.path),
            };
            let (own, other, example) = match model {
                Model::Ap239 => ("AP239", "PLCSlib XML", "ActualProductUsage"),
                Model::Plcslib => ("PLCSlib", "AP239 data", "representing_product_usage"),
            };
            let message = format!("{name} is written for {own}, and does not apply to {files} ({other})");
            let help = format!("such data needs rules on its own templates, such as {example}");
            notes.push(format!("{}; {help}", visible(&message)));
        }
        notes
    }
}
