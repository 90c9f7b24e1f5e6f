//! Turns bytes into text: reads, unpacks and decodes them.

mod allowance;
mod archive;
mod decode;
mod detect;
mod inflate;
mod named_encoding;
mod repack;
mod splice;
mod unpack;
mod workbook;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

pub use allowance::Allowance;
pub use archive::{Archive, Member};
pub use decode::{Encoding, EncodingFault, is_encoding_name, is_plain_text};
pub use named_encoding::NamedEncoding;
pub use repack::{holds_any, repack};
pub use unpack::{Unpacked, is_packed, unpack};
pub use workbook::WorkbookKind;

use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{Extract, Grid, WantedPages};

/// The text of one file, unpacked and in UTF-8, with its line ends as they were.
#[derive(Debug, Clone)]
pub struct Source {
    /// As the user wrote it, for reports.
    pub path: String,
    pub text: String,
    pub encoding: Encoding,
    pub encoding_fault: Option<EncodingFault>,
    pub had_byte_order_mark: bool,
    /// The bytes, where their encoding is a guess, so that they can be read again in one that the user names.
    pub undecoded: Option<Vec<u8>>,
    /// The cells of a workbook, or those of a text once it has been taken for a table.
    pub grid: OnceLock<Grid>,
    /// The text of a workbook is that of its cells.
    pub workbook: Option<WorkbookKind>,
    /// Where the path is that of a zip with one file, the path of that file within it: `march.zip/log.csv`.
    pub member_path: Option<String>,
}

impl Source {
    #[cfg(test)]
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::from_bytes(&path.to_string_lossy(), read_file(path)?)
    }

    /// Of a zip, this is its only file or its root file.
    pub fn from_bytes(path: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let (bytes, inside) = unpack::single_file(bytes).map_err(|error| error.in_file(path))?;
        let member_path = (!inside.is_empty()).then(|| format!("{path}{inside}"));
        Ok(Self { member_path, ..Self::from_unpacked(path, bytes)? })
    }

    pub fn from_unpacked(path: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let allowance = Allowance::for_size(bytes.len());
        Self::from_unpacked_within(path, bytes, &allowance)
    }

    /// A workbook has still to be unpacked.
    pub fn from_unpacked_within(path: &str, bytes: Vec<u8>, allowance: &Allowance) -> Result<Self, Error> {
        if workbook::starts_workbook(&bytes) {
            let (kind, workbook) = workbook::read(bytes, allowance).map_err(|error| error.in_file(path))?;
            return Ok(Self {
                grid: workbook.grid.into(),
                workbook: Some(kind),
                ..Self::from_text(path, workbook.text)
            });
        }
        let decoded = decode::decode(bytes).map_err(|error| error.in_file(path))?;
        let decode::Decoded { text, encoding, encoding_fault, had_byte_order_mark, undecoded } = decoded;
        if text.len() as u64 > limits::FILE_BYTES {
            return Err(limits::file_too_large().in_file(path));
        }
        workbook::refuse_other_form(path, &text).map_err(|error| error.in_file(path))?;
        Ok(Self { encoding, encoding_fault, had_byte_order_mark, undecoded, ..Self::from_text(path, text) })
    }

    /// For text that is already decoded: a bundled file, or an editor's buffer.
    pub fn from_text(path: &str, text: impl Into<String>) -> Self {
        Self {
            path: path.to_owned(),
            text: text.into(),
            encoding: Encoding::Utf8,
            encoding_fault: None,
            had_byte_order_mark: false,
            undecoded: None,
            grid: OnceLock::new(),
            workbook: None,
            member_path: None,
        }
    }

    pub fn is_workbook(&self) -> bool {
        self.workbook.is_some()
    }

    /// Its path, and the paths that it has when it is unpacked.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let paths = std::iter::once(self.path.as_str()).chain(self.member_path.as_deref());
        paths.flat_map(|path| std::iter::once(path).chain(path.strip_suffix(".gz")))
    }

    /// What gives the spans of findings their lines and columns, and in a table their cells.
    pub fn extract(&self, wanted: &WantedPages) -> Extract {
        match self.grid.get() {
            Some(grid) => Extract::of_grid(&self.path, &self.text, grid, wanted),
            None => Extract::new(&self.path, &self.text, wanted),
        }
    }
}

fn unreadable(cause: io::Error) -> Error {
    Error::new(format!("cannot be read: {cause}"))
}

pub fn read_stream(reader: impl Read) -> Result<Vec<u8>, Error> {
    read_all(reader, 0)
}

fn read_all(reader: impl Read, expected: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(expected + 1);
    reader.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(limits::file_too_large()) } else { Ok(bytes) }
}

pub fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.len() > limits::FILE_BYTES {
        return Err(limits::file_too_large());
    }
    #[cfg(unix)]
    if metadata.is_file() && metadata.len() > PIECE as u64 {
        return read_in_parallel(&file, metadata.len() as usize).map_err(unreadable);
    }
    read_all(file, metadata.len() as usize)
}

#[cfg(unix)]
const PIECE: usize = 1 << 20;

/// Most of the time goes to faulting in fresh pages, which this shares out among the threads. Mapping the file would
/// spare that, but then a writer that shortens it during the check would end the process.
#[cfg(unix)]
fn read_in_parallel(file: &File, length: usize) -> io::Result<Vec<u8>> {
    use rayon::prelude::*;
    use std::os::unix::fs::FileExt;

    let mut bytes = bytemuck::try_zeroed_vec(length).map_err(|()| io::ErrorKind::OutOfMemory)?;
    let pieces = bytes.par_chunks_mut(PIECE).enumerate();
    pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64))?;
    Ok(bytes)
}
