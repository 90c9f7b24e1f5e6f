//! Writes an output file whole or not at all, never over an input, and not over a user's data unless it is told to.

mod attributes;
mod kind;
mod original;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use kind::Kind;
pub use original::{Original, Stamp, require_writable};

use super::setup::is_standard_stream;
use crate::base::error::Error;
use crate::base::paths;

/// The format that the ending of a file's name stands for, in any letter case.
pub fn format_by_ending<F: Copy>(path: &Path, endings: &[(&str, F)]) -> Option<F> {
    let ending = path.extension()?;
    endings.iter().find(|(known, _)| ending.eq_ignore_ascii_case(known)).map(|(_, format)| *format)
}

/// The option of every command that writes a file.
#[derive(Debug, Clone, Copy, Default, clap::Args)]
pub struct Overwrite {
    /// Write over a file even if it holds data, such as an exchange file or a workbook; never over an input
    #[arg(long)]
    force: bool,
}

pub struct OutputFile {
    path: PathBuf,
    is_durable: bool,
    /// What the file must still hold at the moment when it is replaced.
    original: Option<Original>,
}

impl OutputFile {
    /// `kind` is what the command will write. This refuses a path that is one of the inputs or a file in an input
    /// folder, and without `--force` a file that holds data of another kind. Call it as early as the kind is known.
    pub fn new(
        path: &Path,
        kind: &Kind,
        overwrite: Overwrite,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, Error> {
        let output = Self { path: path.to_owned(), is_durable: false, original: None };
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
            let is_guarded = !overwrite.force && !is_open_stream(path);
            if let Some(loss) = is_guarded.then(|| kind.loss_in_replacing(&Kind::of_file(path))).flatten() {
                let error = Error::new(format!("the file exists and is {loss}, so it is not written over"));
                let help = "name another file for the output, or add --force to replace this one";
                return Err(error.with_help(help).in_file(&path.display().to_string()));
            }
        }
        Ok(output)
    }

    /// For the repaired form of a file, which replaces it only if it is writable and has not changed meanwhile.
    pub fn in_place(path: &Path, original: Original) -> Result<Self, Error> {
        require_writable(path)?;
        Ok(Self { path: path.to_owned(), is_durable: true, original: Some(original) })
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
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) || is_open_stream(&self.path) {
            return fill(&File::options().append(true).open(&self.path)?);
        }
        let target = paths::canonical(&self.path).unwrap_or_else(|_| paths::resolved(&self.path));
        // Opened in the ordinary way, the draft gets the permissions of any new file.
        let draft = tempfile::Builder::new()
            .prefix(".plcs-")
            .make_in(target.parent().unwrap_or(Path::new(".")), |path| File::create_new(path))?;
        if let Some(existing) = existing {
            attributes::copy(&target, &existing, draft.as_file())?;
        }
        fill(draft.as_file())?;
        if self.is_durable {
            draft.as_file().sync_all()?;
        }
        if let Some(original) = &self.original {
            original.require_unchanged(&self.path)?;
        }
        draft.persist(&target)?;
        Ok(())
    }

    fn unwritable(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("cannot be written: {cause}")).in_file(&self.path.display().to_string())
    }
}

fn is_open_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| path.starts_with(stream))
}
