//! Changes files inside their packing, and packs them again as they were.

use std::collections::BTreeSet;
use std::io::{self, Cursor, Write};

use flate2::bufread::GzDecoder;
use flate2::{Compression, GzBuilder};
use foldhash::HashMap;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::allowance::Allowance;
use super::archive::Archive;
use super::inflate::gunzip;
use super::unpack::Packing;
use crate::base::error::Error;
use crate::base::limits;

/// Takes a file's name and its bytes, and gives new bytes or none.
pub type Change<'a> = &'a mut dyn FnMut(&str, Vec<u8>) -> Result<Option<Vec<u8>>, Error>;

/// Offers `change` each file that is `wanted`, by the name that a report gives it. Returns nothing if none was changed.
pub fn repack(
    name: &str,
    bytes: Vec<u8>,
    wanted: &BTreeSet<&str>,
    change: Change<'_>,
) -> Result<Option<Vec<u8>>, Error> {
    Repacker { allowance: Allowance::for_size(bytes.len()), wanted, change }.file(name, bytes, 0)
}

/// Whether a file, or one that is packed in it, is among some that a report names.
pub fn holds_any(name: &str, names: &BTreeSet<&str>) -> bool {
    let inside = format!("{name}/");
    names.contains(name) || names.range(inside.as_str()..).next().is_some_and(|next| next.starts_with(&inside))
}

struct Repacker<'a> {
    allowance: Allowance,
    wanted: &'a BTreeSet<&'a str>,
    change: Change<'a>,
}

impl Repacker<'_> {
    fn file(&mut self, name: &str, bytes: Vec<u8>, depth: usize) -> Result<Option<Vec<u8>>, Error> {
        let unpackable = |cause: io::Error| Error::new(format!("cannot be packed again: {cause}")).in_file(name);
        match Packing::of(&bytes) {
            None if self.wanted.contains(name) => (self.change)(name, bytes),
            None => Ok(None),
            Some(_) if depth >= limits::ARCHIVE_DEPTH => Err(limits::packed_too_deeply()),
            Some(Packing::Gzip) => {
                let changed = self.file(name, gunzip(&bytes, &self.allowance)?, depth + 1)?;
                changed.map(|content| gzip_like(&bytes, &content).map_err(unpackable)).transpose()
            }
            Some(Packing::Zip) => {
                let archive = Archive::open(bytes, &self.allowance)?;
                let changed = self.members(name, &archive, depth + 1)?;
                (!changed.is_empty()).then(|| zip_like(&archive, changed).map_err(unpackable)).transpose()
            }
        }
    }

    /// The new contents, by where their members start in the archive.
    fn members(&mut self, zip: &str, archive: &Archive, depth: usize) -> Result<HashMap<u64, Vec<u8>>, Error> {
        let only = archive.only_file().map(|only| only.start());
        let mut changed = HashMap::default();
        for member in &archive.members {
            let name =
                if only == Some(member.start()) { zip.to_owned() } else { format!("{zip}/{}", member.unique_name) };
            if holds_any(&name, self.wanted) {
                let content = self.file(&name, archive.read(member, &self.allowance)?, depth)?;
                changed.extend(content.map(|content| (member.start(), content)));
            }
        }
        Ok(changed)
    }
}

/// With the name, the time and the comment of the old one.
fn gzip_like(old: &[u8], content: &[u8]) -> io::Result<Vec<u8>> {
    let mut builder = GzBuilder::new();
    if let Some(header) = GzDecoder::new(old).header() {
        builder = builder.mtime(header.mtime()).operating_system(header.operating_system());
        builder = header.filename().into_iter().fold(builder, GzBuilder::filename);
        builder = header.comment().into_iter().fold(builder, GzBuilder::comment);
    }
    let mut encoder = builder.write(Vec::new(), Compression::default());
    encoder.write_all(content)?;
    encoder.finish()
}

/// The other members are copied as they are packed.
fn zip_like(archive: &Archive, mut changed: HashMap<u64, Vec<u8>>) -> io::Result<Vec<u8>> {
    let mut old = ZipArchive::new(Cursor::new(archive.bytes()))?;
    let mut left: BTreeSet<u64> = archive.members.iter().map(|member| member.start()).collect();
    let mut new = ZipWriter::new(Cursor::new(Vec::new())).set_auto_large_file();
    new.set_raw_comment(old.comment().into())?;
    for index in 0..old.len() {
        let member = old.by_index_raw(index)?;
        left.remove(&member.header_start());
        let Some(content) = changed.remove(&member.header_start()) else {
            new.raw_copy_file(member)?;
            continue;
        };
        // Deflate64 can be read and not written.
        let is_stored = member.compression() == CompressionMethod::STORE;
        let method = if is_stored { CompressionMethod::STORE } else { CompressionMethod::DEFLATE };
        let options = member.options().compression_method(method).into_full_options();
        new.start_file(member.name()?, options.with_file_comment(member.comment()))?;
        new.write_all(&content)?;
    }
    if !left.is_empty() {
        return Err(io::Error::other("two of its files have one name"));
    }
    Ok(new.finish()?.into_inner())
}
