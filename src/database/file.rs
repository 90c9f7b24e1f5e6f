//! Writes a database as a file, and knows such a file again by its header.

use std::io::{self, Write};

use super::Database;

const SIGNATURE: &[u8] = b"SQLite format 3\0";
const HEADER_BYTES: usize = 100;
const FIRST_CHANGE: [u8; 4] = 1u32.to_be_bytes();
/// Fields of the header, each after its offset: the change counter, the `application_id`, and the copy of the counter
/// that vouches for the file's size. SQLite raises the counter whenever another program changes the file.
const MARKS: [(usize, [u8; 4]); 3] = [(24, FIRST_CHANGE), (68, *b"PLCS"), (92, FIRST_CHANGE)];

impl Database {
    pub fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        let bytes = self.connection.serialize("main").map_err(io::Error::other)?;
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>().ok_or(io::ErrorKind::UnexpectedEof)?;
        let mut header = *header;
        for (offset, mark) in MARKS {
            header[offset..offset + mark.len()].copy_from_slice(&mark);
        }
        out.write_all(&header).and_then(|()| out.write_all(rest))
    }
}

pub fn is_database(opening: &[u8]) -> bool {
    opening.starts_with(SIGNATURE)
}

/// Whether `plcs` wrote the database, and nothing has changed it since.
pub fn is_as_written(opening: &[u8]) -> bool {
    MARKS.iter().all(|(offset, mark)| opening.get(*offset..).is_some_and(|rest| rest.starts_with(mark)))
}
