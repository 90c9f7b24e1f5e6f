//! What a job is to read: a path, or bytes that are already in memory.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::base::error::Error;
use crate::base::paths;
use crate::source::{self, Source};

/// Data to be read, in any form and encoding, packed or not.
#[derive(Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) path: Option<PathBuf>,
    pub(crate) size: u64,
    /// Whether the input was asked for outright, and not found in a folder.
    pub(super) is_named: bool,
    /// Whether the bytes were given, and are not what the path holds.
    pub(super) is_given: bool,
    /// The bytes that cannot be had again from the path.
    kept: Mutex<Option<Result<Vec<u8>, Error>>>,
}

/// A file as it was given or found, before any unpacking.
#[derive(Clone, Copy)]
pub struct Outer<'a> {
    pub name: &'a str,
    /// `None` for bytes that came from no file.
    pub origin: Option<&'a Path>,
    /// Whether the file was asked for outright, and not found in a folder.
    pub is_named: bool,
}

impl Input {
    /// What standard input is called in reports.
    pub(crate) const STDIN_NAME: &str = "<stdin>";

    /// A file or a zip. To check, export or summarise, it may also be a folder.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        let size = path.metadata().map_or(0, |metadata| metadata.len());
        Self::on_disk(path, size)
    }

    /// The contents of a file. Reports and baselines know them as `name`.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::of_stream(name.into(), Ok(bytes.into()))
    }

    /// Bytes that came from no file, or why they could not be read.
    pub(crate) fn of_stream(name: String, bytes: Result<Vec<u8>, Error>) -> Self {
        let size = bytes.as_ref().map_or(0, |bytes| bytes.len() as u64);
        Self { name, path: None, size, is_named: true, is_given: true, kept: Mutex::new(Some(bytes)) }
    }

    /// Bytes that stand for the file at a path, so that the patterns of `plcs.toml` and a baseline apply to them.
    pub(crate) fn in_place_of(path: PathBuf, bytes: Vec<u8>) -> Self {
        Self { path: Some(path.clone()), ..Self::bytes(paths::with_slashes(&path), bytes) }
    }

    pub(super) fn on_disk(path: PathBuf, size: u64) -> Self {
        let name = paths::with_slashes(&path);
        Self { name, path: Some(path), size, is_named: true, is_given: false, kept: Mutex::new(None) }
    }

    /// The same input with other contents.
    pub(super) fn with_bytes(&self, bytes: Vec<u8>) -> Self {
        Self { path: self.path.clone(), ..Self::bytes(&self.name, bytes) }
    }

    pub(super) fn outer(&self) -> Outer<'_> {
        Outer { name: &self.name, origin: self.path.as_deref(), is_named: self.is_named }
    }

    /// Reads the input as one text. Of a zip, that is its only file or its root file.
    pub(crate) fn into_source(self) -> Result<Source, Error> {
        Source::from_bytes(&self.name, self.read(false).map_err(|error| error.in_file(&self.name))?)
    }

    /// A pipe can be read only once, so where it `is_needed_again` a copy is kept.
    pub(super) fn read(&self, is_needed_again: bool) -> Result<Vec<u8>, Error> {
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = kept().take();
        let bytes = match (earlier, &self.path) {
            (Some(bytes), _) => bytes,
            (None, Some(path)) => source::read_file(path),
            (None, None) => Err(Error::new("cannot be read again")),
        };
        if is_needed_again && (self.is_given || !self.path.as_ref().is_some_and(|path| path.is_file())) {
            *kept() = Some(bytes.clone());
        }
        bytes
    }
}
