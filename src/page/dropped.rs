//! The files that are dropped on the page. They come without their folders, so each is known by its name alone.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::api::config::Config;
use crate::api::{Files, LibraryPath, SchemaPath, has_extension, is_rule_file};
use crate::base::error::Error;
use crate::base::paths;

/// The endings of libraries that no data set has. A library with another ending must be named in `plcs.toml`.
const LIBRARY_EXTENSIONS: &[&str] = &["owl", "rdf", "rdfs", "ttl", "n3", "nt", "jsonld", "owx", "ofn", "omn", "obo"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Data,
    Library,
    Rules,
    Schema,
    Base,
    Configuration,
    /// A baseline or an earlier delivery, which the configuration names.
    Unused,
}

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
    pub role: Role,
}

#[derive(Default)]
pub struct Dropped(pub Vec<File>);

impl Role {
    fn by_name(name: &Path) -> Self {
        match () {
            () if is_rule_file(name) => Self::Rules,
            () if has_extension(name, &["toml"]) => Self::Configuration,
            () if has_extension(name, &["exp", "xsd"]) => Self::Schema,
            () if has_extension(name, LIBRARY_EXTENSIONS) => Self::Library,
            () => Self::Data,
        }
    }
}

impl Dropped {
    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.0.push(File { role: Role::by_name(Path::new(&name)), name, bytes });
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &File> {
        self.0.iter().filter(move |file| file.role == role)
    }

    fn position(&self, path: &Path) -> Option<usize> {
        let name = paths::file_name(path);
        let name = name.rsplit('\\').next().unwrap_or_default();
        let exact = self.0.iter().position(|file| file.name == name);
        exact.or_else(|| self.0.iter().position(|file| file.name.eq_ignore_ascii_case(name)))
    }

    /// The configuration, with each file that it names pointed at a dropped one, and the other dropped files added.
    pub fn configuration(&mut self) -> Result<Config, Error> {
        let mut config = match self.with_role(Role::Configuration).collect::<Vec<_>>().as_slice() {
            [] => Config::default(),
            [only] => Config::load(&[PathBuf::from(&only.name)], self)?,
            _ => return Err(Error::new("there are several configurations").with_help("remove all but one")),
        };
        let setup = &mut config.setup;
        let libraries = setup.libraries.iter_mut().map(|library| (&mut library.path, Role::Library));
        let schemas = setup.schemas.iter_mut().map(|schema| (&mut schema.path, Role::Schema));
        let rules = setup.rules.iter_mut().map(|path| (path, Role::Rules));
        let unused = setup.previous.iter_mut().chain(&mut config.baseline).map(|path| (path, Role::Unused));
        let mut named = Vec::new();
        for (path, role) in
            libraries.chain(schemas).chain(rules).chain(setup.base.iter_mut().map(|it| (it, Role::Base))).chain(unused)
        {
            if let Some(index) = self.position(path) {
                (self.0[index].role, *path) = (role, self.0[index].name.clone().into());
                named.push(index);
            }
        }
        // A folder stands for the dropped files of its kind that nothing else names.
        let others = |role| -> Vec<PathBuf> {
            let all = self.0.iter().enumerate();
            all.filter(|(index, file)| file.role == role && !named.contains(index))
                .map(|(_, it)| it.name.clone().into())
                .collect()
        };
        let is_folder = |path: &Path| path.extension().is_none() && self.position(path).is_none();
        let (libraries, rules) = (others(Role::Library), others(Role::Rules));
        let folders: Vec<LibraryPath> =
            setup.libraries.extract_if(.., |it| is_folder(&it.path) && !libraries.is_empty()).collect();
        let urn = if let [only] = folders.as_slice() { only.urn.clone() } else { None };
        setup.libraries.extend(libraries.into_iter().map(|path| LibraryPath { urn: urn.clone(), path }));
        setup.rules.retain(|path| !is_folder(path) || rules.is_empty());
        setup.rules.extend(rules);
        setup.schemas.extend(others(Role::Schema).into_iter().map(|path| SchemaPath { name: None, path }));
        Ok(config)
    }
}

impl Files for Dropped {
    fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Error> {
        let Some(file) = self.position(path).map(|index| &self.0[index]) else {
            let error = Error::new("plcs.toml names this, and it is not among the files");
            return Err(error.with_help("add it, or for a folder the files in it").in_file(&paths::with_slashes(path)));
        };
        Ok((file.name.clone(), file.bytes.clone()))
    }

    fn under(&self, _: &Path) -> Option<Result<Vec<PathBuf>, Error>> {
        None
    }
}
