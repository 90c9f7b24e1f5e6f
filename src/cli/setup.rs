//! The options that say what data is checked against, which several commands share.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::table_args::TableArgs;
use crate::api::config::Config;
use crate::api::{Checker, LibraryPath, SchemaPath};
use crate::base::error::Error;
use crate::base::paths;
use crate::source::Source;
use crate::step::forms::Form;

/// What standard input is called in reports.
pub const STDIN_NAME: &str = "<stdin>";

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What to check against")]
pub struct SetupArgs {
    /// Add a reference data library; URN= is the name that data sets know it by
    #[arg(long, value_name = "[URN=]FILE", global = true)]
    rdl: Vec<LibraryPath>,

    /// Use only the libraries given with --rdl
    #[arg(long, global = true)]
    no_bundled_rdl: bool,

    /// Add a file or folder of template definitions
    #[arg(long, value_name = "PATH", global = true)]
    rules: Vec<PathBuf>,

    /// Add a bundled rule pack, such as plausibility
    #[arg(long, value_name = "NAME", value_delimiter = ',', global = true)]
    profile: Vec<String>,

    /// Add an EXPRESS schema, picked by the name in FILE_SCHEMA; NAME= is a further name for it
    #[arg(long, value_name = "[NAME=]FILE", global = true)]
    schema: Vec<PathBuf>,

    /// The Part 21 file in which a call file's '#n' references are looked up
    #[arg(long, value_name = "FILE", global = true)]
    base: Option<PathBuf>,

    /// The configuration [default: the nearest plcs.toml, from the working directory upwards]
    #[arg(long, value_name = "FILE", global = true)]
    config: Option<PathBuf>,

    /// Read no plcs.toml
    #[arg(long, conflicts_with = "config", global = true)]
    no_config: bool,

    #[command(flatten)]
    tables: TableArgs,
}

/// An option of [`SetupArgs`] that a run may have no use for.
#[derive(Debug, Clone, Copy)]
pub enum SetupOption {
    Rdl,
    NoBundledRdl,
    Rules,
    Profile,
    Schema,
    Base,
    Config,
}

impl SetupArgs {
    /// The configuration, with these options laid over it.
    pub fn resolve(&self) -> Result<Config, Error> {
        let here = paths::working_directory();
        let nearest = || Config::find(&here).map(|path| paths::relative_to(&here, &path).into());
        self.resolve_with(nearest)
    }

    /// As [`Self::resolve`], with another way to find the configuration that no option names.
    pub fn resolve_with(&self, nearest: impl FnOnce() -> Option<PathBuf>) -> Result<Config, Error> {
        let path = if self.no_config { None } else { self.config.clone().or_else(nearest) };
        let mut config = path.as_deref().map(Config::load).transpose()?.unwrap_or_default();
        let setup = &mut config.setup;
        let is_same_file = |a: &Path, b: &Path| paths::resolved(a) == paths::resolved(b);
        let replaces = |given: &LibraryPath, configured: &LibraryPath| {
            given.urn == configured.urn && (given.urn.is_some() || is_same_file(&given.path, &configured.path))
        };
        setup.libraries.retain(|configured| !self.rdl.iter().any(|given| replaces(given, configured)));
        setup.libraries.extend(self.rdl.iter().cloned());
        setup.without_bundled_libraries |= self.no_bundled_rdl;
        setup.rules.retain(|configured| !self.rules.iter().any(|given| is_same_file(given, configured)));
        setup.rules.extend(self.rules.iter().cloned());
        let schemas: Vec<SchemaPath> = self.schema.iter().map(|it| SchemaPath::parse(it, Path::new(""))).collect();
        let is_same_schema = |a: &SchemaPath, b: &SchemaPath| a.name == b.name && is_same_file(&a.path, &b.path);
        setup.schemas.retain(|configured| !schemas.iter().any(|given| is_same_schema(given, configured)));
        setup.schemas.extend(schemas);
        setup.profiles.extend(self.profile.iter().cloned());
        setup.profiles.sort();
        setup.profiles.dedup();
        setup.base = self.base.clone().or(setup.base.take());
        setup.tables.given = self.tables.locale();
        Ok(config)
    }

    /// Says of each of these options that it has no effect, if it was given. A configuration serves all commands and
    /// files, so nothing is said of its keys.
    pub fn note_unused(&self, options: &[SetupOption], reason: &str, console: &Console) {
        for option in options {
            let (name, is_given) = match option {
                SetupOption::Rdl => ("--rdl", !self.rdl.is_empty()),
                SetupOption::NoBundledRdl => ("--no-bundled-rdl", self.no_bundled_rdl),
                SetupOption::Rules => ("--rules", !self.rules.is_empty()),
                SetupOption::Profile => ("--profile", !self.profile.is_empty()),
                SetupOption::Schema => ("--schema", !self.schema.is_empty()),
                SetupOption::Base => ("--base", self.base.is_some()),
                SetupOption::Config => ("--config", self.config.is_some()),
            };
            if is_given {
                console.unused_option(name, reason);
            }
        }
    }

    /// The same for the options that apply to none of the files that were read, given the names of their forms.
    pub fn note_unused_on(&self, forms: &[&str], console: &Console) {
        if forms.is_empty() {
            return;
        }
        if !forms.contains(&Form::Calls.name()) {
            self.note_unused(&[SetupOption::Base], "no file that was read holds template calls", console);
        }
        if forms.iter().all(|form| *form == Form::PlcslibXml.name()) {
            self.note_unused(&[SetupOption::Schema], "PLCSlib XML has no EXPRESS schema", console);
        }
    }

    /// The same for `plcs explain`, which loads nothing to explain a code.
    pub fn note_unused_by_explain(&self, is_of_code: bool, console: &Console) {
        use SetupOption::{Base, Config, NoBundledRdl, Profile, Rdl, Rules, Schema};
        self.note_unused(&[Base], "`plcs explain` reads no template calls", console);
        if is_of_code {
            self.note_unused(
                &[Rdl, NoBundledRdl, Rules, Profile, Schema, Config],
                "a code always means the same",
                console,
            );
        }
    }
}

impl Config {
    /// The checker, after a warning of each slip in what it has loaded.
    pub fn announced_checker(&self, console: &Console) -> Result<Checker, Error> {
        self.checker().inspect(|checker| console.warnings(checker.warnings()))
    }

    /// The files and folders that are read for the set-up, and so must not be written.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        let setup = &self.setup;
        let libraries = setup.libraries.iter().map(|library| &library.path);
        libraries
            .chain(&setup.rules)
            .chain(setup.schemas.iter().map(|schema| &schema.path))
            .chain(&setup.base)
            .chain(&self.path)
    }
}

/// Whether an argument stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads a file, or standard input for `-`.
pub fn read_input(path: &Path) -> Result<Source, Error> {
    if is_standard_stream(path) { Source::from_reader(STDIN_NAME, std::io::stdin().lock()) } else { Source::open(path) }
}
