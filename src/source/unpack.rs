//! Tells from a file's first bytes how it is packed, and takes that packing off.

use super::allowance::Allowance;
use super::archive::{Archive, split_zip};
use super::inflate::gunzip;
use super::workbook;
use crate::base::error::Error;
use crate::base::limits;

pub enum Unpacked {
    /// A workbook is a zip too, but it is one file.
    Plain(Vec<u8>),
    /// With the number of packings around its members.
    Zip(Archive, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Packing {
    Gzip,
    Zip,
}

impl Packing {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // A member, the end of an empty zip, or a zip that was ready to be split.
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Some(Self::Zip),
            _ => None,
        }
    }
}

pub fn is_packed(bytes: &[u8]) -> bool {
    Packing::of(bytes).is_some()
}

/// Takes off any gzip, and opens a zip. `depth` is the number of packings that the bytes came out of.
pub fn unpack(mut bytes: Vec<u8>, mut depth: usize, allowance: &Allowance) -> Result<Unpacked, Error> {
    loop {
        let Some(packing) = Packing::of(&bytes) else {
            return refuse_other_packing(&bytes).map(|()| Unpacked::Plain(bytes));
        };
        depth += 1;
        if depth > limits::ARCHIVE_DEPTH {
            return Err(limits::packed_too_deeply());
        }
        if packing == Packing::Zip {
            let archive = Archive::open(bytes, allowance)?;
            let is_one_file = workbook::is_workbook(&archive, allowance)?;
            return Ok(if is_one_file {
                Unpacked::Plain(archive.into_packed())
            } else {
                Unpacked::Zip(archive, depth)
            });
        }
        bytes = gunzip(&bytes, allowance)?;
    }
}

/// The bytes of the one file that is wanted, out of any packing, and its path within the zips: `/a.zip/b.stp`.
pub fn single_file(mut bytes: Vec<u8>) -> Result<(Vec<u8>, String), Error> {
    let allowance = Allowance::for_size(bytes.len());
    let (mut depth, mut inside) = (0, String::new());
    loop {
        match unpack(bytes, depth, &allowance)? {
            Unpacked::Plain(plain) => return Ok((plain, inside)),
            Unpacked::Zip(archive, inner_depth) => {
                let member = archive.main_file()?;
                bytes = archive.read(member, &allowance)?;
                inside.extend(["/", &member.unique_name]);
                depth = inner_depth;
            }
        }
    }
}

/// Such a file is sound, so it must not be reported as faulty text.
fn refuse_other_packing(bytes: &[u8]) -> Result<(), Error> {
    // The record that ends a zip has the number of its part, from 0.
    if matches!(bytes.last_chunk::<22>(), Some([b'P', b'K', 5, 6, 1..=255, ..])) {
        return Err(split_zip());
    }
    let is_tar = matches!(bytes.get(257..265), Some(b"ustar\x0000" | b"ustar  \0"));
    let name = match bytes {
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => "bzip2",
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => "xz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "Zstandard",
        [0x04, 0x22, 0x4d, 0x18, ..] => "LZ4",
        [0x1f, 0x9d, ..] => "Unix compress",
        [b'7', b'z', 0xbc, 0xaf, 0x27, 0x1c, ..] => "7z",
        [b'R', b'a', b'r', b'!', 0x1a, 0x07, ..] => "RAR",
        _ if is_tar => "tar",
        _ => return Ok(()),
    };
    Err(Error::new(format!("the file is packed with a compression that is not read: {name}"))
        .with_help("unpack it and check the result; gzip and zip are read as they are"))
}
