//! Sets a checker up.

use std::path::{Path, PathBuf};

use super::Checker;
use super::config::Config;
use super::files::InMemory;
use super::setup::{LibraryPath, SchemaPath, Setup};
use crate::base::error::Error;
use crate::base::threads;
use crate::finding::Code;
use crate::finding::policy::{Level, Selector};
use crate::table::settings::DateOrder;

/// What a [`Checker`] knows beyond the bundled schema, libraries and templates, and how strict it is.
///
/// Of several settings for one code, the last holds.
#[derive(Default)]
#[must_use]
pub struct CheckerBuilder {
    setup: Setup,
    files: InMemory,
    configs: Vec<PathBuf>,
    /// The baseline to use, or none, in place of the baseline of the configuration.
    baseline: Option<Option<PathBuf>>,
    levels: Vec<(Selector, Level)>,
    denies_warnings: bool,
    zone: Option<String>,
    period: Option<String>,
    encoding: Option<String>,
}

impl Checker {
    /// Starts from the bundled schema, libraries and templates.
    pub fn builder() -> CheckerBuilder {
        CheckerBuilder::default()
    }
}

impl CheckerBuilder {
    /// Gives the contents of a file, so that they are not read from the disk. This serves every path of a set-up but
    /// those of [previous](Self::previous) files, whether a method or the configuration names it, or a folder above it.
    ///
    /// ```
    /// use plcs_validator::{Checker, Verdict};
    ///
    /// let pack = std::fs::read_to_string("examples/rules/end-date.tpl")?;
    /// let strict = Checker::builder()
    ///     .file("plcs.toml", "rules = ['packs']")
    ///     .file("packs/end-date.tpl", pack)
    ///     .config("plcs.toml")
    ///     .build()?;
    ///
    /// let endless = ["examples/rules/end-date.fail.calls"];
    /// assert_eq!(Checker::builder().build()?.check_paths(endless).verdict(), Verdict::Passed);
    /// assert_eq!(strict.check_paths(endless).verdict(), Verdict::Failed);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn file(mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Self {
        self.files.add(path.as_ref(), contents.into());
        self
    }

    /// Starts from the settings of a `plcs.toml`, or of a zip that holds one with all that it names. The other methods
    /// add to them or win over them, as options do, and so does a further call. Without this method no configuration
    /// is read.
    pub fn config(mut self, path: impl Into<PathBuf>) -> Self {
        self.configs.push(path.into());
        self
    }

    /// Accepts the findings that a baseline lists, so that only new findings fail a check.
    pub fn baseline(mut self, path: impl Into<PathBuf>) -> Self {
        self.baseline = Some(Some(path.into()));
        self
    }

    /// Uses no baseline, though the configuration names one.
    pub fn without_baseline(mut self) -> Self {
        self.baseline = Some(None);
        self
    }

    /// Adds a reference data library, which data sets know by the name that it gives itself.
    pub fn library(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup.libraries.push(LibraryPath { urn: None, path: path.into() });
        self
    }

    /// Adds a reference data library, which data sets know as `urn`.
    pub fn library_as(mut self, urn: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.setup.libraries.push(LibraryPath { urn: Some(urn.into()), path: path.into() });
        self
    }

    /// Uses only the libraries that are added here.
    pub fn without_bundled_libraries(mut self) -> Self {
        self.setup.without_bundled_libraries = true;
        self
    }

    /// Adds a file or folder of template definitions.
    pub fn rules(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup.rules.push(path.into());
        self
    }

    /// Adds a bundled rule pack, such as `plausibility`.
    pub fn profile(mut self, name: impl Into<String>) -> Self {
        self.setup.profiles.push(name.into());
        self
    }

    /// Adds an EXPRESS schema. It replaces a built-in one of the same name.
    pub fn schema(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup.schemas.push(SchemaPath { name: None, path: path.into() });
        self
    }

    /// Adds an EXPRESS schema, which the header of a file may also call `name`.
    pub fn schema_as(mut self, name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.setup.schemas.push(SchemaPath { name: Some(name.into()), path: path.into() });
        self
    }

    /// Names the Part 21 file in which the `'#n'` references of template calls are looked up.
    pub fn base(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup.base = Some(path.into());
        self
    }

    /// Takes the files of each check as one delivery, so that keys and running totals hold across them.
    pub fn together(mut self) -> Self {
        self.setup.is_together = true;
        self
    }

    /// Adds a file, folder or zip that was accepted earlier, to hold each delivery against. It implies
    /// [`Self::together`], and is read anew for each check.
    pub fn previous(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup.previous.push(path.into());
        self
    }

    /// Makes a data set with no business record an error.
    pub fn require_records(mut self) -> Self {
        self.setup.requires_records = true;
        self
    }

    /// Adds a register, which rules name as in `product in fleet.tail_no`. A workbook must have just one sheet.
    pub fn register(mut self, name: impl Into<String>, path: impl Into<std::path::PathBuf>) -> Self {
        self.setup.registers.push(super::RegisterPath { name: name.into(), path: path.into(), sheet: None });
        self
    }

    /// Sets the reporting period: `2024-09`, `2024` or `2024-09-01..2024-09-15`. To a check, a new record of another day
    /// is an error. An expansion, a summary and an export leave such a record out.
    pub fn period(mut self, period: impl Into<String>) -> Self {
        self.period = Some(period.into());
        self
    }

    /// Sets the time zone of a table's times that give none: `UTC`, `+01:00` or `Europe/London`.
    pub fn zone(mut self, zone: impl Into<String>) -> Self {
        self.zone = Some(zone.into());
        self
    }

    /// Names the encoding of tables and calls that are not Unicode, such as `windows-1251` or `Shift_JIS`.
    pub fn encoding(mut self, name: impl Into<String>) -> Self {
        self.encoding = Some(name.into());
        self
    }

    /// Says how a table's dates such as `04/03/2024` are read.
    pub fn dates(mut self, order: DateOrder) -> Self {
        self.setup.tables.given.dates = Some(order);
        self
    }

    /// Reports the findings of a code as errors.
    pub fn deny(self, code: Code) -> Self {
        self.set(Selector::Code(code), Level::Deny)
    }

    /// Reports the findings of a code as warnings.
    pub fn warn(self, code: Code) -> Self {
        self.set(Selector::Code(code), Level::Warn)
    }

    /// Counts the findings of a code, and does not report them.
    pub fn allow(self, code: Code) -> Self {
        self.set(Selector::Code(code), Level::Allow)
    }

    /// Reports as errors the findings of one rule of a code, as [`Diagnostic::rule`](crate::Diagnostic::rule) names it.
    pub fn deny_rule(self, code: Code, rule: impl Into<String>) -> Self {
        self.set(Selector::Rule(code, rule.into()), Level::Deny)
    }

    /// Reports the findings of one rule as warnings.
    pub fn warn_rule(self, code: Code, rule: impl Into<String>) -> Self {
        self.set(Selector::Rule(code, rule.into()), Level::Warn)
    }

    /// Counts the findings of one rule, and does not report them.
    pub fn allow_rule(self, code: Code, rule: impl Into<String>) -> Self {
        self.set(Selector::Rule(code, rule.into()), Level::Allow)
    }

    /// Lets any warning fail a check.
    pub fn deny_warnings(mut self) -> Self {
        self.denies_warnings = true;
        self
    }

    fn set(mut self, selector: Selector, level: Level) -> Self {
        self.levels.push((selector, level));
        self
    }

    /// Loads all that was named.
    ///
    /// # Errors
    ///
    /// If a configuration, baseline, library, schema, rule pack or base file is unreadable or faulty, or a zone,
    /// encoding, profile or rule is unknown.
    pub fn build(mut self) -> Result<Checker, Error> {
        self.setup.period = self.period.map(|text| text.parse().map_err(Error::new)).transpose()?;
        self.setup.tables.given.zone = self.zone.map(|name| name.parse().map_err(Error::new)).transpose()?;
        self.setup.tables.given.encoding = self.encoding.map(|name| name.parse().map_err(Error::new)).transpose()?;
        let mut config = Config::load(&self.configs, &self.files)?;
        config.setup.lay_over(self.setup);
        self.levels.into_iter().for_each(|setting| config.policy.set(&[setting]));
        config.policy.denies_warnings |= self.denies_warnings;
        config.baseline = self.baseline.unwrap_or(config.baseline);
        threads::run(None, || config.checker_with_baseline(&self.files))
    }
}
