//! A file as it was given or found, or bytes that came from none.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::contents::Outer;
use super::walk;
use crate::base::error::Error;
use crate::base::paths;
use crate::source;

/// Bytes that came from no file, or why they could not be read.
pub struct Unfiled<'a> {
    pub name: &'a str,
    pub bytes: Result<Vec<u8>, Error>,
}

pub struct Input {
    pub name: String,
    pub path: Option<PathBuf>,
    pub size: u64,
    is_named: bool,
    /// Its bytes were given, and are not what the path holds.
    is_given: bool,
    /// What cannot be had again from the path.
    kept: Mutex<Option<Result<Vec<u8>, Error>>>,
}

impl Input {
    pub fn of_file(file: walk::File) -> Self {
        let name = paths::with_slashes(&file.path);
        let walk::File { path, size, is_named, bytes } = file;
        Self { name, path: Some(path), size, is_named, is_given: bytes.is_some(), kept: Mutex::new(bytes.map(Ok)) }
    }

    pub fn of_bytes(Unfiled { name, bytes }: Unfiled<'_>) -> Self {
        let size = bytes.as_ref().map_or(0, |bytes| bytes.len() as u64);
        Self { name: name.to_owned(), path: None, size, is_named: true, is_given: true, kept: Mutex::new(Some(bytes)) }
    }

    pub fn outer(&self) -> Outer<'_> {
        Outer { name: &self.name, origin: self.path.as_deref(), is_named: self.is_named }
    }

    /// A pipe can be read only once, so where it `is_needed_again` a copy is kept.
    pub fn read(&self, is_needed_again: bool) -> Result<Vec<u8>, Error> {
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
