//! Reads `plcs.toml`.

mod tables;
mod usage;
mod zipped;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::Spanned;

use self::zipped::{WithGates, ZippedGate};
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
use crate::source::{self, Allowance, NamedEncoding, Source, Unpacked};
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
    /// The files and zips that the settings came from.
    pub paths: Vec<PathBuf>,
    zips: Vec<ZippedGate>,
    pub setup: Setup,
    pub policy: Policy,
    pub baseline: Option<PathBuf>,
    pub exclude: Vec<Gitignore>,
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
    no_bundled_rdl: Option<bool>,
    rules: Vec<PathBuf>,
    registers: BTreeMap<Spanned<String>, WrittenRegister>,
    profile: Vec<Spanned<String>>,
    schema: Vec<PathBuf>,
    base: Option<PathBuf>,
    deny: Vec<Spanned<String>>,
    warn: Vec<Spanned<String>>,
    allow: Vec<Spanned<String>>,
    deny_warnings: Option<bool>,
    require_records: Option<bool>,
    together: Option<bool>,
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

    /// Reads each `plcs.toml`, or zip with one in it. Lists are joined, and a later value wins.
    pub fn load(paths: &[PathBuf], files: &dyn Files) -> Result<Self, Error> {
        let mut config = Self::default();
        for path in paths {
            let (name, bytes) = config.gate.listing(SetUpKind::Configuration, files).read(path)?;
            let allowance = Allowance::for_size(bytes.len());
            match source::unpack(bytes, 0, &allowance).map_err(|error| error.in_file(&name))? {
                Unpacked::Plain(bytes) => config.add(Source::from_unpacked(&name, bytes)?, path, None)?,
                Unpacked::Zip(archive, _) => {
                    let zip = ZippedGate::new(path, archive, allowance).map_err(|error| error.in_file(&name))?;
                    let inner = zip.configuration().map_err(|error| error.in_file(&name))?;
                    let source = config.gate.listing(SetUpKind::Configuration, &zip).open(&inner)?;
                    config.add(source, &inner, Some(&zip))?;
                    config.zips.push(zip);
                }
            }
            config.paths.push(path.clone());
        }
        Ok(config)
    }

    /// Returns what the set-up is to be read through: the zips among the configurations, and else `others`.
    pub fn files<'a>(&'a self, others: &'a dyn Files) -> impl Files {
        WithGates { gates: &self.zips, others }
    }

    fn add(&mut self, source: Source, path: &Path, zip: Option<&ZippedGate>) -> Result<(), Error> {
        let file = File(source);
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
        // Patterns are for the data, which is never in the zip.
        let root = &match zip {
            Some(_) => paths::working_directory(),
            None => paths::resolved(path).parent().map(Path::to_owned).unwrap_or_default(),
        };
        file.add_policy(&written, &mut self.policy)?;
        let setup = Setup {
            libraries: written.rdl.iter().map(library).collect(),
            profiles: written.profile.iter().map(|name| file.profile(name)).collect::<Result<_, _>>()?,
            rules: in_folder(written.rules),
            registers,
            schemas: written.schema.iter().map(|entry| SchemaPath::parse(entry, folder)).collect(),
            base: written.base.map(|path| folder.join(path)),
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
                mappings: written.table.iter().map(|it| file.mapping(it, root)).collect::<Result<_, _>>()?,
            },
            ..Setup::default()
        };
        if let Some(zip) = zip {
            file.refuse_in_zip("previous", !setup.previous.is_empty())?;
            file.refuse_in_zip("baseline", written.baseline.is_some())?;
            setup.paths().try_for_each(|path| zip.inner(path).map(drop))?;
        }
        self.setup.lay_over(setup);
        for (setting, given) in [
            (&mut self.setup.without_bundled_libraries, written.no_bundled_rdl),
            (&mut self.setup.requires_records, written.require_records),
            (&mut self.setup.is_together, written.together),
            (&mut self.policy.denies_warnings, written.deny_warnings),
        ] {
            *setting = given.unwrap_or(*setting);
        }
        self.baseline = written.baseline.map(|path| folder.join(path)).or(self.baseline.take());
        self.exclude.extend(file.patterns(&written.exclude, root)?);
        self.exclude_patterns.extend(written.exclude.into_iter().map(Spanned::into_inner));
        Ok(())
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

    /// These keys name the files of one project, which a gate that is handed to others knows nothing of.
    fn refuse_in_zip(&self, key: &str, is_set: bool) -> Result<(), Error> {
        let keys: BTreeMap<Spanned<String>, IgnoredAny> = self.parse()?;
        let Some(at) = keys.keys().find(|it| is_set && it.get_ref() == key) else { return Ok(()) };
        let help = format!("remove the key, and give it with --{key} or in a second --config");
        Err(self.place(Error::new(format!("a gate in a zip cannot set '{key}'")).with_help(help), at))
    }

    fn add_policy(&self, written: &Written, policy: &mut Policy) -> Result<(), Error> {
        let mut settings = Vec::new();
        for (names, level) in
            [(&written.deny, Level::Deny), (&written.warn, Level::Warn), (&written.allow, Level::Allow)]
        {
            for name in names {
                settings.push((Selector::parse(name.get_ref()).map_err(|error| self.place(error, name))?, level));
            }
        }
        policy.set(&settings);
        Ok(())
    }

    fn profile(&self, name: &Spanned<String>) -> Result<String, Error> {
        Ok(Profile::named(name.get_ref()).map_err(|error| self.place(error, name))?.name().to_owned())
    }

    fn patterns(&self, patterns: &[Spanned<String>], root: &Path) -> Result<Option<Gitignore>, Error> {
        let Some(first) = patterns.first() else { return Ok(None) };
        let faulty = |cause: ignore::Error, at| self.place(Error::new(format!("this is no pattern: {cause}")), at);
        let mut builder = GitignoreBuilder::new(root);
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
