//! Reads a compressed stream to its end, within an allowance.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;

use super::allowance::{Allowance, most_unpacked};
use crate::base::error::Error;
use crate::base::limits;

/// The limits are looked at after so many bytes, so that a bomb is stopped long before its end.
const STEP: u64 = 1 << 20;

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the archive is damaged or cut short: {cause}"))
        .with_help("if the transfer broke off, ask for the file again")
        .malformed()
}

/// Appends the next part of a stream to `bytes`, and tells whether there was one.
pub fn read_step(stream: &mut impl Read, bytes: &mut Vec<u8>, allowance: &Allowance) -> Result<bool, Error> {
    let before = bytes.len();
    let outcome = stream.take(STEP).read_to_end(bytes);
    allowance.spend((bytes.len() - before) as u64)?;
    match outcome {
        Ok(length) => Ok(length > 0),
        Err(cause) if cause.kind() == io::ErrorKind::OutOfMemory => Err(Error::new(format!("cannot be read: {cause}"))),
        Err(cause) => Err(damaged(cause)),
    }
}

/// Joins the members of a gzip file. Tapes and block devices pad them with zeros.
pub fn gunzip(packed: &[u8], allowance: &Allowance) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut rest = packed;
    while !rest.is_empty() {
        let mut member = GzDecoder::new(rest);
        while read_step(&mut member, &mut bytes, allowance)? {
            let limit = most_unpacked(packed.len() - member.get_ref().len());
            if bytes.len() as u64 > limit {
                return Err(limits::unpacks_too_large(limit));
            }
        }
        rest = member.into_inner();
        while let [0, after @ ..] = rest {
            rest = after;
        }
    }
    Ok(bytes)
}
