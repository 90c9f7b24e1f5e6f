//! Where the files of a set-up come from.

use std::path::{Path, PathBuf};

use crate::base::error::Error;
use crate::base::paths;
use crate::source::Source;

pub trait Files {
    fn open(&self, path: &Path) -> Result<Source, Error>;

    /// The files at any depth in a folder, but for hidden ones. Nothing if the path is no folder.
    fn under(&self, path: &Path) -> Option<Result<Vec<PathBuf>, Error>>;
}

pub struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> Result<Source, Error> {
        Source::open(path)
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
