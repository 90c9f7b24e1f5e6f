//! What a run was set up with, so that a reader of its report can repeat it.

use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Settings {
    pub packs: Vec<Pack>,
    pub profiles: Vec<String>,
    pub configuration: Configuration,
}

#[derive(Clone, Serialize)]
pub struct Pack {
    pub path: String,
}

/// What was in force, whether it came from `plcs.toml` or from an option.
#[derive(Clone, Serialize)]
pub struct Configuration {
    /// The path of `plcs.toml`.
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
