//! Writes an output file whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::setup::is_standard_stream;
use crate::error::Error;
use crate::util::paths;

/// The format that the ending of a file's name stands for, in any letter case.
pub fn format_by_ending<F: Copy>(path: &Path, endings: &[(&str, F)]) -> Option<F> {
    let ending = path.extension()?;
    endings.iter().find(|(known, _)| ending.eq_ignore_ascii_case(known)).map(|(_, format)| *format)
}

pub struct OutputFile {
    path: PathBuf,
    is_durable: bool,
}

impl OutputFile {
    /// Refuses a path that is one of the inputs, or a file in an input folder. Call it before the work is done.
    pub fn new(path: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let output = Self { path: path.to_owned(), is_durable: false };
        if path.is_dir() {
            return Err(output.unwritable("it is a folder"));
        }
        if !paths::resolved(path).parent().is_some_and(Path::is_dir) {
            return Err(output.unwritable("its folder does not exist"));
        }
        if let Some(existing) = paths::canonical(path).ok().filter(|existing| existing.is_file()) {
            let holds_it = |input: &Path| {
                paths::canonical(if is_standard_stream(input) { Path::new("/dev/stdin") } else { input })
                    .is_ok_and(|input| existing.starts_with(input))
            };
            if inputs.into_iter().any(|input| holds_it(input.as_ref())) {
                return Err(output.unwritable("it is one of the inputs").with_help("name another file"));
            }
        }
        Ok(output)
    }

    /// For a user's only copy: the new file is on the disk before it replaces the old, so a power cut loses neither.
    pub fn durable(self) -> Self {
        Self { is_durable: true, ..self }
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        self.replace(write).map_err(|cause| self.unwritable(cause))
    }

    fn replace(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::with_capacity(64 << 10, file);
            write(&mut out).and_then(|()| out.flush())
        };
        let existing = fs::metadata(&self.path).ok();
        // A device, a pipe or an open stream is written to, not replaced, even where the stream leads to a file.
        let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| self.path.starts_with(stream));
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) || is_stream {
            return fill(&File::options().append(true).open(&self.path)?);
        }
        let target = paths::canonical(&self.path).unwrap_or_else(|_| paths::resolved(&self.path));
        // Opened in the ordinary way, the draft gets the permissions of any new file.
        let draft = tempfile::Builder::new()
            .prefix(".plcs-")
            .make_in(target.parent().unwrap_or(Path::new(".")), |path| File::create_new(path))?;
        if let Some(existing) = existing {
            keep_owner(draft.as_file(), &existing);
            draft.as_file().set_permissions(existing.permissions())?;
        }
        fill(draft.as_file())?;
        if self.is_durable {
            draft.as_file().sync_all()?;
        }
        draft.persist(&target)?;
        Ok(())
    }

    fn unwritable(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("cannot be written: {cause}")).in_file(&self.path.display().to_string())
    }
}

/// Only root may give a file away, and others only to a group of their own, so a refusal is no fault.
#[cfg(unix)]
fn keep_owner(file: &File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &fs::Metadata) {}
