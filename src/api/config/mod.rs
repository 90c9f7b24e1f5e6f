//! Reads `plcs.toml`.

mod tables;
mod usage;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::Spanned;

use super::RegisterPath;
use crate::api::files::Files;
use crate::api::gate::Gate;
use crate::api::{LibraryPath, SchemaPath, Setup};
use crate::base::error::Error;
use crate::base::paths;
use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::policy::{Level, Policy, Selector};
use crate::record::ReportingPeriod;
use crate::report::format::settings::SetUpKind;
use crate::source::{NamedEncoding, Source};
use crate::table::settings::{DateOrder, DecimalMark, Locale, TableSettings, Zone};
use crate::template::definition::Profile;

pub const FILE_NAME: &str = "plcs.toml";
const VERSION: i64 = 1;
const KEYS: &[&str] = &[
    "version",
    "rdl",
    "no-bundled-rdl",
    "rules",
    "registers",
    "profile",
    "schema",
    "base",
    "together",
    "previous",
    "period",
    "deny",
    "warn",
    "allow",
    "deny-warnings",
    "require-records",
    "baseline",
    "exclude",
    "zone",
    "dates",
    "decimal",
    "encoding",
    "table",
];

/// The settings of a project, with its paths made usable from the working directory.
#[derive(Default)]
pub struct Config {
    /// The file that the settings came from.
    pub path: Option<PathBuf>,
    pub setup: Setup,
    pub policy: Policy,
    pub baseline: Option<PathBuf>,
    pub exclude: Option<Gitignore>,
    /// The digests of the files are wanted, whatever the format of the report.
    pub lists_digests: bool,
    /// The patterns of `exclude`, as they are written.
    exclude_patterns: Vec<String>,
    /// What has been read for the set-up so far.
    gate: Gate,
}

#[derive(Deserialize)]
struct Versioned {
    version: Option<Spanned<i64>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Written {
    rdl: Vec<String>,
    no_bundled_rdl: bool,
    rules: Vec<PathBuf>,
    registers: BTreeMap<Spanned<String>, WrittenRegister>,
    profile: Vec<Spanned<String>>,
    schema: Vec<PathBuf>,
    base: Option<PathBuf>,
    deny: Vec<Spanned<String>>,
    warn: Vec<Spanned<String>>,
    allow: Vec<Spanned<String>>,
    deny_warnings: bool,
    require_records: bool,
    together: bool,
    previous: Vec<PathBuf>,
    period: Option<ReportingPeriod>,
    baseline: Option<PathBuf>,
    exclude: Vec<Spanned<String>>,
    zone: Option<Zone>,
    dates: Option<DateOrder>,
    decimal: Option<DecimalMark>,
    encoding: Option<NamedEncoding>,
    table: Vec<tables::Section>,
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "expected a file, or { file = \"…\", sheet = \"…\" }")]
enum WrittenRegister {
    File(PathBuf),
    Sheet { file: PathBuf, sheet: Option<String> },
}

impl Config {
    /// The nearest `plcs.toml`, from an absolute folder upwards.
    pub fn find(folder: &Path) -> Option<PathBuf> {
        folder.ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| path.symlink_metadata().is_ok())
    }

    pub fn load(path: &Path, files: &dyn Files) -> Result<Self, Error> {
        let mut gate = Gate::default();
        let file = File(gate.listing(SetUpKind::Configuration, files).open(path)?);
        file.check_version()?;
        file.check_keys()?;
        let written: Written = file.parse()?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let in_folder = |paths: Vec<PathBuf>| paths.into_iter().map(|path| folder.join(path)).collect();
        let library = |entry: &String| {
            let Ok(library) = entry.parse::<LibraryPath>();
            LibraryPath { path: folder.join(library.path), ..library }
        };
        let register = |(name, written): (&Spanned<String>, &WrittenRegister)| {
            RegisterPath::check_name(name.get_ref()).map_err(|cause| file.place(Error::new(cause), name))?;
            let (path, sheet) = match written {
                WrittenRegister::File(path) => (path, None),
                WrittenRegister::Sheet { file, sheet } => (file, sheet.clone()),
            };
            Ok(RegisterPath { name: name.get_ref().clone(), path: folder.join(path), sheet })
        };
        let registers = written.registers.iter().map(register).collect::<Result<_, Error>>()?;
        Ok(Self {
            path: Some(path.to_owned()),
            policy: file.policy(&written)?,
            exclude: file.patterns(&written.exclude, path)?,
            exclude_patterns: written.exclude.iter().map(|pattern| pattern.get_ref().clone()).collect(),
            gate,
            lists_digests: false,
            baseline: written.baseline.map(|path| folder.join(path)),
            setup: Setup {
                libraries: written.rdl.iter().map(library).collect(),
                without_bundled_libraries: written.no_bundled_rdl,
                profiles: written.profile.iter().map(|name| file.profile(name)).collect::<Result<_, _>>()?,
                rules: in_folder(written.rules),
                registers,
                schemas: written.schema.iter().map(|entry| SchemaPath::parse(entry, folder)).collect(),
                base: written.base.map(|path| folder.join(path)),
                requires_records: written.require_records,
                is_together: written.together,
                previous: in_folder(written.previous),
                period: written.period,
                tables: TableSettings {
                    given: Locale::default(),
                    configured: Locale {
                        zone: written.zone,
                        dates: written.dates,
                        decimal: written.decimal,
                        encoding: written.encoding,
                    },
                    mappings: written.table.iter().map(|it| file.mapping(it, path)).collect::<Result<_, _>>()?,
                },
            },
        })
    }
}

struct File(Source);

impl File {
    fn place<T>(&self, error: Error, at: &Spanned<T>) -> Error {
        error.at(&self.0.path, &self.0.text, Span::new(at.span().start, at.span().end))
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T, Error> {
        toml::from_str(&self.0.text).map_err(|cause| {
            let error = Error::new(format!("the configuration cannot be read: {}", cause.message()));
            self.place(error, &Spanned::new(cause.span().unwrap_or(0..0), ()))
        })
    }

    fn check_version(&self) -> Result<(), Error> {
        let Some(version) = self.parse::<Versioned>()?.version.filter(|version| *version.get_ref() != VERSION) else {
            return Ok(());
        };
        let message = format!("the configuration is of version {}, and this plcs reads {VERSION}", version.get_ref());
        Err(self.place(Error::new(message).with_help("update plcs"), &version))
    }

    fn check_keys(&self) -> Result<(), Error> {
        let keys: BTreeMap<Spanned<String>, IgnoredAny> = self.parse()?;
        let unknown = keys.keys().filter(|key| !KEYS.contains(&key.get_ref().as_str()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(()) };
        let help = match suggest::nearest(key.get_ref(), KEYS.iter().copied()) {
            Some(meant) => format!("did you mean '{meant}'?"),
            None => format!("the keys are {}", KEYS.join(", ")),
        };
        Err(self.place(Error::new(format!("'{}' is no key of {FILE_NAME}", key.get_ref())).with_help(help), key))
    }

    fn policy(&self, written: &Written) -> Result<Policy, Error> {
        let mut settings = Vec::new();
        for (names, level) in
            [(&written.deny, Level::Deny), (&written.warn, Level::Warn), (&written.allow, Level::Allow)]
        {
            for name in names {
                settings.push((Selector::parse(name.get_ref()).map_err(|error| self.place(error, name))?, level));
            }
        }
        let mut policy = Policy::default();
        policy.set(&settings);
        policy.denies_warnings = written.deny_warnings;
        Ok(policy)
    }

    fn profile(&self, name: &Spanned<String>) -> Result<String, Error> {
        Ok(Profile::named(name.get_ref()).map_err(|error| self.place(error, name))?.name().to_owned())
    }

    fn patterns(&self, patterns: &[Spanned<String>], path: &Path) -> Result<Option<Gitignore>, Error> {
        let Some(first) = patterns.first() else { return Ok(None) };
        let faulty = |cause: ignore::Error, at| self.place(Error::new(format!("this is no pattern: {cause}")), at);
        let mut builder = GitignoreBuilder::new(paths::resolved(path).parent().unwrap_or(Path::new("")));
        for pattern in patterns {
            // Git would match nothing with the `./` that people write for "from here".
            let anchored = pattern.get_ref().strip_prefix("./").map(|rest| format!("/{rest}"));
            builder
                .add_line(None, anchored.as_ref().unwrap_or(pattern.get_ref()))
                .map_err(|cause| faulty(cause, pattern))?;
        }
        builder.build().map(Some).map_err(|cause| faulty(cause, first))
    }
}
