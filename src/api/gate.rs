//! Keeps what a checker was set up from, so that a report can say what its verdict was given on.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::digest::sha256;
use super::files::Files;
use crate::base::error::Error;
use crate::check::engine::{Engine, SetupTexts};
use crate::finding::policy::{Level, Policy};
use crate::report::format::settings::{SetUpFile, SetUpKind};
use crate::source::Source;
use crate::template::definition::QueryRule;

/// The files of a set-up, and the parts of them that decide a verdict.
#[derive(Default)]
pub struct Gate {
    pub files: Vec<SetUpFile>,
    /// A digest of each part of the fingerprint. No path goes into one.
    parts: Vec<String>,
}

/// Opens files of one kind, and lists each with the digest of the very bytes that were read.
struct Listing<'a> {
    kind: SetUpKind,
    files: &'a dyn Files,
    listed: RefCell<&'a mut Vec<SetUpFile>>,
}

impl Files for Listing<'_> {
    fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Error> {
        let (name, bytes) = self.files.read(path)?;
        self.listed.borrow_mut().push(SetUpFile { kind: self.kind, path: name.clone(), sha256: sha256(&bytes) });
        Ok((name, bytes))
    }

    fn under(&self, path: &Path) -> Option<Result<Vec<PathBuf>, Error>> {
        self.files.under(path)
    }
}

impl Gate {
    /// Returns `files`, such that each file which is opened through them is listed as one of `kind`.
    pub fn listing<'a>(&'a mut self, kind: SetUpKind, files: &'a dyn Files) -> impl Files {
        Listing { kind, files, listed: RefCell::new(&mut self.files) }
    }

    /// Takes the texts that an engine is about to be loaded from into the fingerprint.
    pub fn add_texts(&mut self, texts: &SetupTexts) {
        for source in texts.rules.iter().flatten() {
            match QueryRule::name_of(&source.path) {
                None => self.add("pack", "", &source.text),
                Some(name) if QueryRule::version(&source.text).is_some() => self.add("query", name, &source.text),
                Some(_) => {}
            }
        }
        for (path, text) in texts.profiles.iter().flat_map(|profile| profile.queries()) {
            self.add("query", QueryRule::name_of(path).unwrap_or_default(), text);
        }
        texts.libraries.iter().for_each(|it| self.add_source("library", it.urn.as_deref(), &it.source));
        texts.schemas.iter().for_each(|it| self.add_source("schema", it.name.as_deref(), &it.source));
        for register in &texts.registers {
            // The cells count, and not the file, so a register is the same as CSV and as a workbook.
            let rows = register
                .rows
                .iter()
                .flat_map(|row| row.iter().flat_map(|it| [it.as_deref().unwrap_or_default(), "\0"]));
            self.add(
                "register",
                &format!("{} {}", register.name, register.columns.join(" ")),
                &rows.collect::<String>(),
            );
        }
        texts.profiles.iter().for_each(|profile| self.add("profile", "", profile.text));
        self.add("bundled libraries", "", if texts.without_bundled_libraries { "no" } else { "yes" });
    }

    /// `name` is what data knows the source by, where the set-up gives that.
    fn add_source(&mut self, kind: &str, name: Option<&str>, source: &Result<Source, Error>) {
        if let Ok(source) = source {
            self.add(kind, name.unwrap_or_default(), &source.text);
        }
    }

    fn add(&mut self, kind: &str, name: &str, text: &str) {
        self.parts.push(part(kind, name, text));
    }

    /// One digest of all that was added, in whatever order, and of the severities.
    pub fn fingerprint(&self, engine: &Engine, policy: &Policy) -> String {
        let mut parts = self.parts.clone();
        // The version stands for the checks, templates, libraries and schemas that are built in.
        parts.push(part("tool", "", env!("CARGO_PKG_VERSION")));
        parts.extend(engine.rdl.libraries().map(|library| part("urn", engine.rdl.urn(library), "")));
        for (name, level) in [("deny", Level::Deny), ("warn", Level::Warn), ("allow", Level::Allow)] {
            parts.extend(policy.names_at(level).iter().map(|selected| part(name, selected, "")));
        }
        parts.extend(policy.denies_warnings.then(|| part("deny warnings", "", "")));
        parts.extend(engine.requires_records.then(|| part("require records", "", "")));
        parts.sort();
        parts.dedup();
        format!("sha256:{}", sha256(parts.concat().as_bytes()))
    }
}

/// A checkout or an editor may change the line ends of a text, and the last of them, and nothing of its meaning.
fn part(kind: &str, name: &str, text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    sha256(format!("{kind}\0{name}\0{}", text.trim_end_matches('\n')).as_bytes())
}
