//! Unpacks gzip and zip, told by their first bytes.

use std::io::{self, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use crate::error::Error;
use crate::limits;

/// ISO 10303-21 edition 3, annex A.4, gives the root file of an archive this name.
const ROOT_MEMBER: &str = "ISO-10303.p21";

pub fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
    match bytes.as_slice() {
        [0x1f, 0x8b, ..] => {
            read_capped(MultiGzDecoder::new(bytes.as_slice()), |unpacker| bytes.len() - unpacker.get_ref().len())
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => unzip(&bytes),
        _ => Ok(bytes),
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the archive is damaged or cut short: {cause}"))
        .with_help("if the transfer broke off, ask for the file again")
        .malformed()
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
    let member = archive.by_index(index).map_err(damaged)?;
    if member.size() > most_unpacked(bytes.len()) {
        return Err(past_the_limit());
    }
    read_capped(member, |_| bytes.len())
}

fn most_unpacked(packed_size: usize) -> u64 {
    (packed_size as u64).saturating_mul(limits::UNPACKED_RATIO).clamp(limits::UNPACKED_FLOOR, limits::FILE_BYTES)
}

fn past_the_limit() -> Error {
    let ratio = limits::UNPACKED_RATIO;
    Error::new(format!("the archive is past the unpacked size limit of {ratio} times its own size, or 4 GiB"))
        .with_help("if you trust the archive, unpack it and check the result")
}

/// `packed_so_far` tells how much input the unpacker has taken, so that a bomb is stopped long before its end.
fn read_capped<R: Read>(mut unpacker: R, packed_so_far: impl Fn(&R) -> usize) -> Result<Vec<u8>, Error> {
    const STEP: u64 = 1 << 20;
    let failed = |cause: io::Error| {
        if cause.kind() == io::ErrorKind::OutOfMemory { super::unreadable(cause) } else { damaged(cause) }
    };
    let mut bytes = Vec::new();
    while unpacker.by_ref().take(STEP).read_to_end(&mut bytes).map_err(failed)? > 0 {
        if bytes.len() as u64 > most_unpacked(packed_so_far(&unpacker)) {
            return Err(past_the_limit());
        }
    }
    Ok(bytes)
}
