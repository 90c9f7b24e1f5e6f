//! Finds and opens the files that a checker is set up from. The engine sees only their texts.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::files::Files;
use super::gate::Gate;
use super::queries::Queries;
use crate::base::error::Error;
use crate::base::paths;
use crate::check::engine::{Engine, SetupTexts};
use crate::rdl::LibraryText;
use crate::record::ReportingPeriod;
use crate::report::format::settings::SetUpKind;
use crate::source::Source;
use crate::step::schema::SchemaText;
use crate::table::{self, PlainTable, settings::TableSettings};
use crate::template::definition::{Profile, RecordKind, Register};

const PACK_EXTENSION: &str = "tpl";

/// What a folder is searched for. The syntaxes that are not read are here so that they are refused, not passed over.
const LIBRARY_EXTENSIONS: &[&str] = &[
    "owl", "rdf", "rdfs", "xml", "ttl", "n3", "nt", "jsonld", "json", "stp", "step", "p21", "stpz", "gz", "owx", "ofn",
    "omn", "obo",
];

/// What to check against, besides what is built in.
#[derive(Debug, Clone, Default)]
pub struct Setup {
    pub libraries: Vec<LibraryPath>,
    pub without_bundled_libraries: bool,
    pub profiles: Vec<String>,
    pub rules: Vec<PathBuf>,
    pub registers: Vec<RegisterPath>,
    pub schemas: Vec<SchemaPath>,
    pub base: Option<PathBuf>,
    pub requires_records: bool,
    /// The files of a run are one delivery.
    pub is_together: bool,
    /// Files and folders that were accepted earlier.
    pub previous: Vec<PathBuf>,
    pub period: Option<ReportingPeriod>,
    pub tables: TableSettings,
}

/// A file or folder of reference data: what `--rdl [URN=]FILE` names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LibraryPath {
    /// The name that data sets know the library by, where the file does not give it.
    pub urn: Option<String>,
    pub path: PathBuf,
}

impl FromStr for LibraryPath {
    type Err = Infallible;

    fn from_str(argument: &str) -> Result<Self, Infallible> {
        // A scheme of one letter is a Windows drive.
        let is_scheme = |text: &str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let has_scheme = |text: &str| text.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme));
        Ok(match argument.split_once('=') {
            Some((urn, path)) if has_scheme(urn) => Self { urn: Some(urn.to_owned()), path: path.into() },
            _ => Self { urn: None, path: argument.into() },
        })
    }
}

/// A register: what `--register NAME=FILE` names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RegisterPath {
    pub name: String,
    pub path: PathBuf,
    pub sheet: Option<String>,
}

impl RegisterPath {
    /// The name is also that of a table in a query, so it must be a plain word that no kind of record has.
    pub fn check_name(name: &str) -> Result<(), String> {
        let is_word = name.starts_with(|it: char| it.is_ascii_alphabetic())
            && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        match RecordKind::named(&name.to_lowercase()) {
            Some(_) => Err(format!("{name} is a kind of record, so no register can have that name")),
            None if is_word => Ok(()),
            None => Err(format!(
                "{name:?} is no name for a register: begin with a letter, and go on with letters, digits and _"
            )),
        }
    }
}

impl FromStr for RegisterPath {
    type Err = String;

    fn from_str(argument: &str) -> Result<Self, String> {
        let (name, path) = argument.split_once('=').ok_or("write a name and a file, as in fleet=fleet.csv")?;
        Self::check_name(name).map(|()| Self { name: name.to_owned(), path: path.into(), sheet: None })
    }
}

/// A file of schemas: what `--schema [NAME=]FILE` names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SchemaPath {
    /// A further name, by which the header of a file may ask for the schema.
    pub name: Option<String>,
    pub path: PathBuf,
}

impl SchemaPath {
    /// A relative path starts at `folder`. A file whose own name has a `=` in it goes first.
    pub fn parse(argument: &Path, folder: &Path) -> Self {
        let whole = folder.join(argument);
        let parts = argument.to_str().and_then(|argument| argument.split_once('='));
        match parts.filter(|(name, _)| !name.is_empty() && !name.contains(['/', '\\']) && !whole.exists()) {
            Some((name, path)) => Self { name: Some(name.to_owned()), path: folder.join(path) },
            None => Self { name: None, path: whole },
        }
    }
}

impl Setup {
    /// Adds what options or a builder give to what `plcs.toml` has set. A file that both name is loaded once.
    pub fn lay_over(&mut self, given: Self) {
        let is_same_file = |a: &Path, b: &Path| paths::resolved(a) == paths::resolved(b);
        let is_same_library =
            |a: &LibraryPath, b: &LibraryPath| a.urn == b.urn && (a.urn.is_some() || is_same_file(&a.path, &b.path));
        let is_same_schema = |a: &SchemaPath, b: &SchemaPath| a.name == b.name && is_same_file(&a.path, &b.path);
        self.libraries.retain(|configured| !given.libraries.iter().any(|it| is_same_library(it, configured)));
        self.libraries.extend(given.libraries);
        self.rules.retain(|configured| !given.rules.iter().any(|it| is_same_file(it, configured)));
        self.rules.extend(given.rules);
        self.schemas.retain(|configured| !given.schemas.iter().any(|it| is_same_schema(it, configured)));
        self.schemas.extend(given.schemas);
        for register in given.registers {
            self.registers.retain(|configured| !configured.name.eq_ignore_ascii_case(&register.name));
            self.registers.push(register);
        }
        self.profiles.extend(given.profiles);
        self.profiles.sort();
        self.profiles.dedup();
        self.previous.extend(given.previous);
        self.base = given.base.or(self.base.take());
        self.without_bundled_libraries |= given.without_bundled_libraries;
        self.requires_records |= given.requires_records;
        self.period = given.period.or(self.period.take());
        self.is_together |= given.is_together;
        self.tables.given = given.tables.given;
        self.tables.configured = given.tables.configured.or(&self.tables.configured);
        // The first section that fits a table is used, and a later configuration wins.
        self.tables.mappings.splice(..0, given.tables.mappings);
    }

    /// The files and folders that an engine is loaded from.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let libraries = self.libraries.iter().map(|library| &library.path);
        libraries
            .chain(&self.rules)
            .chain(self.registers.iter().map(|register| &register.path))
            .chain(self.schemas.iter().map(|schema| &schema.path))
            .chain(&self.base)
    }

    pub fn engine(&self, files: &dyn Files) -> Result<Engine, Error> {
        self.engine_noting(files, &mut Gate::default())
    }

    /// Loads an engine, and adds all that it is loaded from to `gate`.
    pub(super) fn engine_noting(&self, files: &dyn Files, gate: &mut Gate) -> Result<Engine, Error> {
        let base = self.base.as_deref().map(|path| gate.listing(SetUpKind::Base, files).open(path)).transpose()?;
        let libraries = self.library_texts(&gate.listing(SetUpKind::Library, files));
        let schemas = self.schema_texts(&gate.listing(SetUpKind::Schema, files));
        let rules = self.rule_texts(&gate.listing(SetUpKind::Pack, files));
        let registers = self.read_registers(&gate.listing(SetUpKind::Register, files))?;
        let texts = SetupTexts {
            registers,
            base,
            libraries,
            without_bundled_libraries: self.without_bundled_libraries,
            schemas,
            profiles: self.profiles()?,
            rules,
            tables: self.tables.clone(),
        };
        gate.add_texts(&texts);
        let mut engine = Engine::load(texts)?;
        engine.period.clone_from(&self.period);
        engine.requires_records = self.requires_records;
        Queries::verify(&engine)?;
        Ok(engine)
    }

    /// Returns the previous files if the run is a delivery. A run that names previous files is always a delivery.
    pub fn delivery(&self) -> Option<Vec<PathBuf>> {
        (self.is_together || !self.previous.is_empty()).then(|| self.previous.clone())
    }

    pub fn library_texts(&self, files: &dyn Files) -> Vec<LibraryText> {
        let mut texts = Vec::new();
        for library in &self.libraries {
            let text = |path: &Path, source| LibraryText {
                urn: library.urn.clone(),
                stem: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                source,
            };
            match library_files(&library.path, files) {
                Ok(paths) => texts.extend(paths.iter().map(|path| text(path, self.library_source(path, files)))),
                Err(error) => texts.push(text(&library.path, Err(error))),
            }
        }
        texts
    }

    fn read_registers(&self, files: &dyn Files) -> Result<Vec<Register>, Error> {
        let read = |register: &RegisterPath| {
            RegisterPath::check_name(&register.name).map_err(Error::new)?;
            let source = self.tables.settled(files.open(&register.path)?)?;
            let table = PlainTable::read(&source, register.sheet.as_deref())?;
            Ok(Register::new(register.name.clone(), source.path, table.columns, table.rows))
        };
        self.registers.iter().map(read).collect()
    }

    /// A list of classes in a table is given as the library that it stands for.
    fn library_source(&self, path: &Path, files: &dyn Files) -> Result<Source, Error> {
        match files.open(path)? {
            list if list.is_workbook() || table::has_table_name(&list) => {
                table::library_of(&self.tables.settled(list)?)
            }
            library => Ok(library),
        }
    }

    pub fn schema_texts(&self, files: &dyn Files) -> Vec<SchemaText> {
        let mut texts = Vec::new();
        for schema in &self.schemas {
            let text = SchemaText { name: schema.name.clone(), source: files.open(&schema.path) };
            let imported = text.xsd().map(|xsd| super::imports::beside(&schema.path, xsd, files));
            texts.push(text);
            texts.extend(imported.into_iter().flatten().map(|source| SchemaText { name: None, source: Ok(source) }));
        }
        texts
    }

    pub fn profiles(&self) -> Result<Vec<Profile>, Error> {
        self.profiles.iter().map(|name| Profile::named(name)).collect()
    }

    /// A file that is named twice, or is in two of the folders, is read once.
    pub fn rule_texts(&self, files: &dyn Files) -> Vec<Result<Source, Error>> {
        let mut texts = Vec::new();
        let mut seen = Vec::new();
        for pack in &self.rules {
            let found = match pack_files(pack, files) {
                Ok(found) => found,
                Err(error) => return vec![Err(error)],
            };
            for path in found {
                let canonical = paths::canonical(&path).unwrap_or_else(|_| path.clone());
                if !seen.contains(&canonical) {
                    texts.push(files.open(&path));
                    seen.push(canonical);
                }
            }
        }
        texts
    }
}

fn library_files(library: &Path, files: &dyn Files) -> Result<Vec<PathBuf>, Error> {
    // Protégé leaves its index of imports beside the ontologies.
    let is_catalog = |path: &Path| path.file_name().is_some_and(|name| name == "catalog-v001.xml");
    let is_library = |path: &Path| has_extension(path, LIBRARY_EXTENSIONS) && !is_catalog(path);
    let if_none = Error::new("the folder holds no reference data library")
        .with_help("libraries are looked for in files such as *.owl, *.rdf, *.ttl, *.nt, *.jsonld and *.stp");
    files_at(library, files, is_library, if_none)
}

fn pack_files(pack: &Path, files: &dyn Files) -> Result<Vec<PathBuf>, Error> {
    let if_none = Error::new("the folder holds no template definition").with_help(format!(
        "in a folder, the names of rule files end in .{PACK_EXTENSION}, for a query in .sql, or for a table in .table.toml"
    ));
    files_at(pack, files, is_rule_file, if_none)
}

pub fn is_rule_file(path: &Path) -> bool {
    has_extension(path, &[PACK_EXTENSION, "sql"]) || table::is_definition(&path.to_string_lossy())
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// The file that is named, whatever its name; or the wanted files under a folder, in order.
fn files_at(
    named: &Path,
    files: &dyn Files,
    is_wanted: impl Fn(&Path) -> bool,
    if_none: Error,
) -> Result<Vec<PathBuf>, Error> {
    let Some(all) = files.under(named) else { return Ok(vec![named.to_owned()]) };
    let mut wanted: Vec<PathBuf> = all?.into_iter().filter(|path| is_wanted(path)).collect();
    if wanted.is_empty() {
        return Err(if_none.in_file(&paths::with_slashes(named)));
    }
    wanted.sort();
    Ok(wanted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Disk;
    use crate::template::definition::Catalog;

    #[test]
    fn every_file_under_rules_is_bundled() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let mut bundled: Vec<PathBuf> = Catalog::load(&Profile::all().collect::<Vec<_>>(), Vec::new())
            .unwrap()
            .paths()
            .map(|path| root.join(path))
            .collect();
        bundled.extend(table::BUNDLED.map(|(path, _)| root.join(path)));
        bundled.sort();
        assert_eq!(bundled, pack_files(&root.join("rules"), &Disk).unwrap());
    }
}
