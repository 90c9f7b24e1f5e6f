//! What a table's file does not say itself: its zone, the order of its dates, and what its headers mean.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

use ignore::gitignore::Gitignore;
use jiff::tz::{Offset, TimeZone};
use serde::Deserialize;

use super::definition::{Table, folded};
use super::pattern::Pattern;
use super::time;
pub use super::time::DateOrder;
use crate::base::error::Error;
use crate::base::text::Location;
use crate::base::{paths, suggest};
use crate::finding::{all_of, quoted};
use crate::source::{NamedEncoding, Source};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum DecimalMark {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct Zone {
    pub name: String,
    pub rules: TimeZone,
}

/// What is known of how some tables are written.
#[derive(Debug, Clone, Default)]
pub struct Locale {
    pub zone: Option<Zone>,
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalMark>,
    pub encoding: Option<NamedEncoding>,
}

#[derive(Debug, Clone, Default)]
pub struct TableSettings {
    /// From the command line. It wins over a mapping's.
    pub given: Locale,
    /// From the top of `plcs.toml`. A mapping's wins over it.
    pub configured: Locale,
    pub mappings: Vec<Mapping>,
}

/// A `[[table]]` section of `plcs.toml`.
#[derive(Debug, Clone)]
pub struct Mapping {
    /// None for all files.
    pub files: Option<Gitignore>,
    pub sheet: Option<String>,
    pub table: Option<(String, Location)>,
    /// For some columns of a table, the headers of the cells that are joined to fill them.
    pub columns: Vec<(Key, Vec<String>)>,
    /// For some columns, what holds where a row has nothing.
    pub values: Vec<(Key, String)>,
    pub locale: Locale,
    pub log: LogKeys,
}

/// The keys of a section that are for a log which was not made for PLCS. `docs/logs.md` explains each.
#[derive(Debug, Clone, Default)]
pub struct LogKeys {
    pub build: Vec<(Key, Pattern<String>)>,
    /// Here and in `only`, the key is a header of the file.
    pub skip: Vec<(Key, Vec<String>)>,
    pub only: Vec<(Key, Vec<String>)>,
    pub missing: Vec<String>,
    pub replace: Vec<(Key, BTreeMap<String, String>)>,
    pub overnight: bool,
    pub duration_unit: Option<DurationUnit>,
    pub formats: Vec<(Key, String)>,
    pub header: Vec<String>,
    pub until: Option<String>,
    pub also: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DurationUnit {
    Hours,
    Minutes,
}

const MOST_HEADERS_SHOWN: usize = 30;
/// The names in a pattern of `build` that are no headers.
pub const OWN_NAMES: [&str; 3] = ["n", "sheet", "file"];

/// The name of a table's column, and where the configuration has it.
#[derive(Debug, Clone)]
pub struct Key {
    pub name: String,
    pub at: Location,
}

impl DateOrder {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::DayFirst => "day-first",
            Self::MonthFirst => "month-first",
        }
    }
}

impl FromStr for Zone {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let fixed = || Some(TimeZone::fixed(Offset::from_seconds(time::offset(name)? * 60).ok()?));
        let rules = fixed().or_else(|| TimeZone::get(name).ok().filter(|zone| !zone.is_unknown())).ok_or_else(|| {
            let known: Vec<String> = jiff::tz::db().available().map(|it| it.as_str().to_owned()).collect();
            let city = |zone: &&String| zone.rsplit('/').next().is_some_and(|city| city.eq_ignore_ascii_case(name));
            let meant = known.iter().find(city).map(String::as_str);
            match meant.or_else(|| suggest::nearest(name, known.iter().map(String::as_str).filter(|it| it.contains('/')))) {
                Some(meant) => format!("there is no such time zone; did you mean {meant}?"),
                None => "there is no such time zone; write UTC, an offset such as +01:00, or a name such as Europe/London"
                    .to_owned(),
            }
        })?;
        Ok(Self { name: name.to_owned(), rules })
    }
}

impl TryFrom<String> for Zone {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl Locale {
    pub fn or(&self, other: &Self) -> Self {
        Self {
            zone: self.zone.clone().or_else(|| other.zone.clone()),
            dates: self.dates.or(other.dates),
            decimal: self.decimal.or(other.decimal),
            encoding: self.encoding.or(other.encoding),
        }
    }
}

impl TableSettings {
    pub fn locale(&self, mapping: Option<&Mapping>) -> Locale {
        self.given.or(mapping.map_or(&self.given, |mapping| &mapping.locale)).or(&self.configured)
    }
}

impl Mapping {
    /// A packed file is known by its own name, and by that of what it holds.
    pub fn covers(&self, source: &Source) -> bool {
        let Some(files) = &self.files else { return true };
        source.names().any(|name| {
            let path = paths::resolved(Path::new(name));
            // Of a file outside the project, only the name can match.
            let relative = path.strip_prefix(files.path()).ok().or(path.file_name().map(Path::new));
            relative.is_some_and(|relative| files.matched_path_or_any_parents(relative, false).is_ignore())
        })
    }

    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        let LogKeys { build, replace, formats, .. } = &self.log;
        let of_texts = self.values.iter().chain(formats).map(|(key, _)| key);
        let others = build.iter().map(|(key, _)| key).chain(replace.iter().map(|(key, _)| key));
        self.columns.iter().map(|(key, _)| key).chain(of_texts).chain(others)
    }

    /// Every header of the file that the section names, after the key that names it.
    pub fn headers(&self) -> impl Iterator<Item = (&Key, &str)> {
        let joined = self.columns.iter().flat_map(|(key, headers)| headers.iter().map(move |it| (key, it.as_str())));
        let built = self.log.build.iter().flat_map(|(key, pattern)| pattern.names().map(move |it| (key, it.as_str())));
        let tested = self.log.skip.iter().chain(&self.log.only).map(|(key, _)| (key, key.name.as_str()));
        joined.chain(built.filter(|(_, name)| !OWN_NAMES.contains(name))).chain(tested)
    }

    /// Whether the section has a key, or names a column, that the first release did not know. A section that has
    /// neither must mean what it meant then.
    pub fn is_newer(&self, table: &Table) -> bool {
        let LogKeys { build, skip, only, missing, replace, overnight, duration_unit, formats, header, until, also } =
            &self.log;
        let lengths = [build.len(), skip.len(), only.len(), missing.len(), replace.len(), formats.len(), header.len()];
        let is_newer = |key: &Key| table.column(&key.name).is_some_and(|column| table.columns[column].is_newer);
        lengths != [0; 7]
            || *overnight
            || *also
            || duration_unit.is_some()
            || until.is_some()
            || self.keys().any(is_newer)
    }

    /// The error for the first header that the section names, and that is not among those of a file.
    pub(super) fn absent_header(&self, path: &str, headers: &[String]) -> Option<Error> {
        let (key, absent) = self.headers().find(|(_, name)| !headers.iter().any(|it| folded(it) == folded(name)))?;
        let help = match suggest::nearest(absent, headers.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean {}?", quoted(meant)),
            None => format!("its headers are {}", all_of(headers.iter().take(MOST_HEADERS_SHOWN).map(|it| quoted(it)))),
        };
        let error = Error::new(format!("{path} has no header {}", quoted(absent)));
        Some(error.with_help(help).at_location(key.at.clone()))
    }

    pub fn suits(&self, table: &Table) -> bool {
        self.table.as_ref().is_none_or(|(name, _)| *name == table.name)
            && self.keys().all(|key| table.column(&key.name).is_some())
    }

    /// Fails unless some table has all the columns that it names.
    pub(super) fn verify(&self, tables: &[Table]) -> Result<(), Error> {
        let is_named = |table: &&Table| self.table.as_ref().is_none_or(|(name, _)| *name == table.name);
        let known = |table: &&Table| self.keys().filter(|key| table.column(&key.name).is_some()).count();
        let Some(nearest) = tables.iter().rev().filter(is_named).max_by_key(known) else {
            let Some((name, at)) = &self.table else { return Ok(()) };
            let names: Vec<&str> = tables.iter().map(|table| table.name.as_str()).collect();
            let error = Error::new(format!("there is no table '{name}'"));
            return Err(error.with_help(format!("the tables are {}", names.join(", "))).at_location(at.clone()));
        };
        let is_no_time = |key: &&Key| nearest.column(&key.name).is_some_and(|it| !nearest.columns[it].kind.is_time());
        if let Some(key) = self.log.formats.iter().map(|(key, _)| key).find(is_no_time) {
            let error = Error::new(format!("the column {} holds no times, so it takes no format", key.name));
            return Err(error.at_location(key.at.clone()));
        }
        let Some(key) = self.keys().find(|key| nearest.column(&key.name).is_none()) else { return Ok(()) };
        let names: Vec<&str> = nearest.declared().map(|(_, column)| column.name.as_str()).collect();
        let help = match suggest::nearest(&key.name, names.iter().copied()) {
            Some(meant) => format!("did you mean '{meant}'?"),
            None => format!("its columns are {}; your own header goes on the right of the =", names.join(", ")),
        };
        let error = Error::new(format!("the table {} has no column '{}'", nearest.name, key.name));
        Err(error.with_help(help).at_location(key.at.clone()))
    }
}
