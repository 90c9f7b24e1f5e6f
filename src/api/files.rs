//! Where the files of a set-up come from.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use crate::base::error::Error;
use crate::base::paths;
use crate::source::{self, Source};

pub trait Files {
    /// Returns the name that reports know a file by, and its bytes.
    fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Error>;

    fn open(&self, path: &Path) -> Result<Source, Error> {
        self.read(path).and_then(|(name, bytes)| Source::from_bytes(&name, bytes))
    }

    /// Returns the files at any depth in a folder, but for hidden files. Returns nothing if the path is no folder.
    fn under(&self, path: &Path) -> Option<Result<Vec<PathBuf>, Error>>;
}

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Error> {
        let name = paths::with_slashes(path);
        let bytes = source::read_file(path).map_err(|error| error.in_file(&name))?;
        Ok((name, bytes))
    }

    fn under(&self, path: &Path) -> Option<Result<Vec<PathBuf>, Error>> {
        let unreadable = |cause| Error::new(format!("cannot be read: {cause}")).in_file(&paths::with_slashes(path));
        path.is_dir().then(|| {
            let entries = ignore::WalkBuilder::new(path).standard_filters(false).hidden(true).build();
            let found = entries.map(|entry| entry.map(ignore::DirEntry::into_path).map_err(unreadable));
            found.filter(|found| !found.as_ref().is_ok_and(|found| found.is_dir())).collect()
        })
    }
}

/// Files whose contents a caller has given. Any other path is looked for on the disk.
#[derive(Default)]
pub struct InMemory(BTreeMap<PathBuf, Vec<u8>>);

impl InMemory {
    pub fn add(&mut self, path: &Path, bytes: Vec<u8>) {
        self.0.insert(without_dots(path), bytes);
    }
}

impl Files for InMemory {
    fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Error> {
        match self.0.get(&without_dots(path)) {
            Some(bytes) => Ok((paths::with_slashes(path), bytes.clone())),
            None => Disk.read(path),
        }
    }

    fn under(&self, path: &Path) -> Option<Result<Vec<PathBuf>, Error>> {
        let folder = without_dots(path);
        let inside: Vec<PathBuf> = self.0.keys().filter(|file| file.starts_with(&folder)).cloned().collect();
        match inside.first() {
            None => Disk.under(path),
            Some(first) if *first == folder => None,
            Some(_) => Some(Ok(inside)),
        }
    }
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}
