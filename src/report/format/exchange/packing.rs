//! Packs a file as it is written. No time goes into the archive, so a rerun gives the same bytes.

use std::io::{self, Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Gzip,
    Zip,
}

impl Packing {
    pub fn by_ending(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Self::Gzip),
            "zip" => Some(Self::Zip),
            _ => None,
        }
    }

    /// `name` is what a zip calls its only file.
    pub fn write(
        self,
        name: &str,
        out: &mut dyn Write,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        if self == Self::Gzip {
            let mut packer = flate2::write::GzEncoder::new(out, flate2::Compression::default());
            content(&mut packer)?;
            return packer.try_finish();
        }
        let mut packer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        packer.start_file(name, SimpleFileOptions::default().last_modified_time(zip::DateTime::default()))?;
        content(&mut packer)?;
        out.write_all(packer.finish()?.get_ref())
    }
}
