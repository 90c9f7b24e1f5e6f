//! What a run was set up with, so that a reader of its report can repeat it.

use std::path::PathBuf;

use serde::Serialize;

use crate::api::config::Config;
use crate::base::paths;
use crate::finding::policy::Level;

#[derive(Serialize)]
pub struct Settings {
    pub packs: Vec<Pack>,
    pub profiles: Vec<String>,
    pub configuration: Configuration,
}

#[derive(Serialize)]
pub struct Pack {
    pub path: String,
}

/// What was in force, whether it came from `plcs.toml` or from an option.
#[derive(Serialize)]
pub struct Configuration {
    /// That of `plcs.toml`.
    pub path: Option<String>,
    pub schemas: Vec<String>,
    pub base: Option<String>,
    pub baseline: Option<String>,
    pub together: bool,
    pub previous: Vec<String>,
    pub require_records: bool,
    pub deny: Vec<String>,
    pub warn: Vec<String>,
    pub allow: Vec<String>,
    pub deny_warnings: bool,
    /// For tables, unless a section of `plcs.toml` says otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zone: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<&'static str>,
}

impl Settings {
    pub fn of(config: &Config) -> Self {
        let shown = |path: &PathBuf| paths::with_slashes(path);
        let codes = |level| config.policy.names_at(level);
        let locale = config.setup.tables.locale(None);
        Self {
            packs: config.setup.rules.iter().map(|path| Pack { path: shown(path) }).collect(),
            profiles: config.setup.profiles.clone(),
            configuration: Configuration {
                path: config.path.as_ref().map(shown),
                schemas: config.setup.schemas.iter().map(|schema| shown(&schema.path)).collect(),
                base: config.setup.base.as_ref().map(shown),
                baseline: config.baseline.as_ref().map(shown),
                together: config.setup.delivery().is_some(),
                previous: config.setup.previous.iter().map(shown).collect(),
                require_records: config.setup.requires_records,
                deny: codes(Level::Deny),
                warn: codes(Level::Warn),
                allow: codes(Level::Allow),
                deny_warnings: config.policy.denies_warnings,
                zone: locale.zone.map(|zone| zone.name),
                dates: locale.dates.map(|order| order.name()),
                encoding: locale.encoding.map(|encoding| encoding.name()),
            },
        }
    }
}
