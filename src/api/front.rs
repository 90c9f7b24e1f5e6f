//! Where a job sends its output and its progress: to the command line, or to the writer of a caller of the library.

use std::io::{self, BufWriter, Write};
use std::sync::{Mutex, PoisonError};

use super::{Outcome, contained};
use crate::base::error::Error;
use crate::base::threads;

/// What an output holds, as far as that decides which files it may replace.
pub enum Content {
    Calls,
    /// A CSV file with this header.
    Csv(Vec<String>),
    Workbook,
    Database,
    Other,
}

/// An output that is ready to be written. It is never held in memory as a whole, unless its format needs that.
pub struct Output<'a> {
    pub content: Content,
    /// How much the output holds, where that is worth saying: `12 records`.
    pub amount: Option<String>,
    pub write: &'a dyn Fn(&mut dyn Write) -> io::Result<()>,
}

pub trait Front: Sync {
    /// Is told the size of each file when it has been read.
    fn finish_file(&self, _size: u64) {}

    /// Is told that the files of a delivery have all been read, before the output is made.
    fn finish_reading(&self, _so_far: &Outcome) {}

    fn write(&self, output: Output<'_>) -> Result<(), Error>;
}

impl Content {
    pub fn csv(header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Csv(header.into_iter().map(Into::into).collect())
    }
}

/// The front of a caller of the library.
pub struct Writer<W>(Mutex<W>);

impl<W> Writer<W> {
    pub fn new(out: W) -> Self {
        Self(Mutex::new(out))
    }
}

impl<W: Write + Send> Front for Writer<W> {
    fn write(&self, output: Output<'_>) -> Result<(), Error> {
        write_to(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner), output.write)
    }
}

pub fn write_to(out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::new(out);
    let written = write(&mut out).and_then(|()| out.flush());
    written.map_err(|cause| Error::new(format!("the output cannot be written: {cause}")))
}

/// Does a job for a caller of the library: on threads with room to recurse, and with a panic turned into an error.
pub fn job(work: impl FnOnce() -> Result<Outcome, Error> + Send) -> Result<Outcome, Error> {
    threads::run(None, || contained(work))
}
