//! Unpacks gzip and zip, told by their first bytes.

use std::io::{Cursor, Read};

use crate::error::Error;
use crate::limits;

/// ISO 10303-21 edition 3, annex A.4, gives the root file of an archive this name.
const ROOT_MEMBER: &str = "ISO-10303.p21";

pub fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
    match bytes.as_slice() {
        [0x1f, 0x8b, ..] => read_capped(flate2::read::MultiGzDecoder::new(bytes.as_slice()), bytes.len()),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => unzip(&bytes),
        _ => Ok(bytes),
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the archive cannot be unpacked: {cause}"))
        .with_help("if the transfer broke off, ask for the file again")
}

fn unzip(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw());
        let is_finder_metadata = name.starts_with("__MACOSX/") || name.ends_with(".DS_Store");
        if !member.is_dir() && !is_finder_metadata {
            members.push((index, name == ROOT_MEMBER));
        }
    }
    let index = match (members.as_slice(), members.iter().find(|(_, is_root)| *is_root)) {
        ([(only, _)], _) | (_, Some((only, _))) => *only,
        _ => {
            let message = format!("the archive holds {} files, and a data set is one file", members.len());
            return Err(Error::new(message).with_help("unpack it, and check the folder"));
        }
    };
    read_capped(archive.by_index(index).map_err(damaged)?, bytes.len())
}

fn read_capped(unpacker: impl Read, packed_size: usize) -> Result<Vec<u8>, Error> {
    let cap = (packed_size as u64 * limits::UNPACKED_RATIO).clamp(limits::UNPACKED_FLOOR, limits::FILE_BYTES);
    let mut bytes = Vec::new();
    unpacker.take(cap + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > cap {
        let message = format!("the archive is past the unpacked size limit, which for its size is {} MiB", cap >> 20);
        return Err(Error::new(message).with_help("if you trust the archive, unpack it and check the result"));
    }
    Ok(bytes)
}
