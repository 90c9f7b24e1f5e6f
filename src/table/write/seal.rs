//! Tells whether a workbook is still as `plcs` wrote it.
//!
//! A document property cannot tell, since spreadsheets keep those when they save. So the comment that ends the zip
//! holds a digest of all the bytes before it. A program that saves the workbook drops the comment, or changes the bytes.

use sha2::{Digest, Sha256};

use crate::base::hex::hex;

const LABEL: &str = "plcs sha256 ";
const COMMENT_BYTES: usize = LABEL.len() + 64;

fn comment(before: &[u8]) -> String {
    format!("{LABEL}{}", hex(&Sha256::digest(before)))
}

/// The zip must have no comment yet. Its last two bytes are then the length of the comment.
pub fn sealed(mut zip: Vec<u8>) -> Vec<u8> {
    zip.truncate(zip.len().saturating_sub(2));
    zip.extend((COMMENT_BYTES as u16).to_le_bytes());
    zip.extend(comment(&zip).into_bytes());
    zip
}

#[cfg(feature = "cli")]
pub fn is_as_written(zip: &[u8]) -> bool {
    let (before, end) = zip.split_at(zip.len().saturating_sub(COMMENT_BYTES));
    end == comment(before).as_bytes() || is_from_before_seals(zip).unwrap_or(false)
}

/// Earlier releases wrote no seal. Their workbooks have no author, were last saved at the start of 2000, and have
/// members with no time. Every spreadsheet puts the present time in one of those places when it saves.
#[cfg(feature = "cli")]
fn is_from_before_seals(zip: &[u8]) -> Option<bool> {
    use std::io::{Cursor, Read};

    let mut archive = zip::ZipArchive::new(Cursor::new(zip)).ok()?;
    let mut properties = String::new();
    archive.by_name("docProps/core.xml").ok()?.take(4096).read_to_string(&mut properties).ok()?;
    let marks = ["<dc:creator></dc:creator>", ">2000-01-01T00:00:00Z</dcterms:modified>"];
    let mut members = 0..archive.len();
    let has_no_time =
        |index| archive.by_index_raw(index).is_ok_and(|it| it.last_modified() == Some(Default::default()));
    Some(marks.iter().all(|mark| properties.contains(mark)) && members.all(has_no_time))
}
