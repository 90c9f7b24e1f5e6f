//! Takes the output and the progress of a job that writes one file, or standard output.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::output::Overwrite;
use super::progress::Progress;
use super::setup::SetupArgs;
use super::{Console, OutputFile};
use crate::api::{Content, Front, Outcome, Output};
use crate::base::error::Error;

pub struct CommandFront<'a> {
    console: &'a Console,
    setup: &'a SetupArgs,
    /// `None` for standard output.
    path: Option<&'a Path>,
    overwrite: Overwrite,
    /// The files that must not be written.
    inputs: Vec<PathBuf>,
    progress: Mutex<Option<Progress>>,
}

impl<'a> CommandFront<'a> {
    pub fn new(
        console: &'a Console,
        setup: &'a SetupArgs,
        path: Option<&'a Path>,
        overwrite: Overwrite,
        inputs: Vec<PathBuf>,
    ) -> Self {
        Self { console, setup, path, overwrite, inputs, progress: Mutex::new(None) }
    }

    /// Returns the file to write, or why that file must not be replaced by this content.
    pub fn file(&self, content: Content) -> Result<Option<OutputFile>, Error> {
        self.path.map(|path| OutputFile::new(path, &content.into(), self.overwrite, &self.inputs)).transpose()
    }

    pub fn show_progress(&self, doing: &'static str, sizes: impl Iterator<Item = u64>) {
        *self.progress() = Some(Progress::over(self.console, doing, sizes));
    }

    fn progress(&self) -> MutexGuard<'_, Option<Progress>> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Front for CommandFront<'_> {
    fn finish_file(&self, size: u64) {
        self.progress().iter().for_each(|progress| progress.finish_file(size));
    }

    fn finish_reading(&self, so_far: &Outcome) {
        *self.progress() = None;
        self.setup.note_problems(so_far, self.console);
    }

    fn write(&self, Output { content, amount, write }: Output<'_>) -> Result<(), Error> {
        // On a terminal, the bar would be drawn among the lines of the output.
        let progress = self.progress().take().filter(|_| self.path.is_some() || !io::stdout().is_terminal());
        self.file(content)?.map_or_else(|| self.console.print(write), |file| file.write(write))?;
        drop(progress);
        if let Some((amount, path)) = amount.zip(self.path) {
            self.console.note(&format!("Wrote {amount} to {}.", path.display()));
        }
        Ok(())
    }
}

/// Refuses to print a workbook. `path` is the file that the workbook would go to, if there is one.
pub fn require_place_for_workbook(path: Option<&Path>) -> Result<(), Error> {
    require_place_for("a workbook", "xlsx", path)
}

/// Refuses to print an output that is no text.
pub fn require_place_for(output: &str, ending: &str, path: Option<&Path>) -> Result<(), Error> {
    if path.is_none() && io::stdout().is_terminal() {
        let help = format!("add -o FILE.{ending}");
        return Err(Error::new(format!("{output} cannot be shown on a terminal")).with_help(help));
    }
    Ok(())
}
