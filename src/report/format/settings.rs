//! What a run was set up with, so that a reader of its report can repeat it.

use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Settings {
    pub packs: Vec<Pack>,
    pub profiles: Vec<String>,
    pub configuration: Configuration,
    pub set_up: Vec<SetUpFile>,
    /// Equal for two runs with the same rules, libraries, schemas and severities.
    pub fingerprint: String,
}

/// A file that the data was checked against.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct SetUpFile {
    pub kind: SetUpKind,
    pub path: String,
    pub sha256: String,
}

/// In the order in which a report lists them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub enum SetUpKind {
    Configuration,
    Pack,
    Register,
    Library,
    Schema,
    Base,
    Baseline,
    Previous,
}

impl From<SetUpKind> for &str {
    fn from(kind: SetUpKind) -> Self {
        match kind {
            SetUpKind::Configuration => "configuration",
            SetUpKind::Pack => "pack",
            SetUpKind::Register => "register",
            SetUpKind::Library => "library",
            SetUpKind::Schema => "schema",
            SetUpKind::Base => "base",
            SetUpKind::Baseline => "baseline",
            SetUpKind::Previous => "previous",
        }
    }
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exclude: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<String>,
    /// For tables, unless a section of `plcs.toml` says otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zone: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<&'static str>,
}
