//! Writes indented JSON that is safe on a terminal, with a list of any length in it.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{CompactFormatter, Formatter, PrettyFormatter};

use super::parallel::write_each;
use crate::base::visible::is_hidden;

/// Writes any value, so that it reads back as the same value.
pub fn write_json(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    write_item(value, 0, &mut text)?;
    out.write_all(&text).and_then(|()| writeln!(out))
}

/// The same for a document that has an empty list under a key, at a depth. `list` writes what belongs there.
pub fn write_around(
    document: &impl Serialize,
    (key, depth): (&str, usize),
    out: &mut dyn Write,
    list: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut text = Vec::new();
    write_item(document, 0, &mut text)?;
    // No string holds a line break, so this cannot be part of one.
    let empty = format!("{}\"{key}\": []", new_line(depth));
    let start =
        memchr::memmem::find(&text, empty.as_bytes()).ok_or_else(|| io::Error::other("no place for the list"))?;
    let (before, after) = text.split_at(start + empty.len());
    out.write_all(before.strip_suffix(b"[]").unwrap_or(before))?;
    list(out)?;
    out.write_all(after).and_then(|()| writeln!(out))
}

/// A list that lies inside so many others, or objects. Its items are one deeper.
pub fn write_list<T: Send + Sync>(
    items: impl Iterator<Item = T>,
    depth: usize,
    out: &mut dyn Write,
    write: impl Fn(&T, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let mut items = items.enumerate().peekable();
    if items.peek().is_none() {
        return write!(out, "[]");
    }
    let indent = new_line(depth + 1);
    write_each(items, out, |(index, item), out| {
        out.push(if *index == 0 { b'[' } else { b',' });
        out.extend_from_slice(indent.as_bytes());
        write(item, out)
    })?;
    write!(out, "{}]", new_line(depth))
}

/// A value that lies inside so many lists and objects.
pub fn write_item(value: &impl Serialize, depth: usize, out: &mut Vec<u8>) -> io::Result<()> {
    let mut formatter = PrettyFormatter::new();
    (0..depth).try_for_each(|_| formatter.begin_array(&mut io::sink()))?;
    let start = out.len();
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, formatter))?;
    // serde_json has escaped what JSON demands. The other hidden characters can only be inside strings.
    if out[start..].iter().fold(0, |highest, byte| highest.max(*byte)) < 0x7f {
        return Ok(());
    }
    let text = String::from_utf8(out.split_off(start)).map_err(io::Error::other)?;
    let mut written = 0;
    for (at, hidden) in text.match_indices(|character| character >= '\x7f' && is_hidden(character)) {
        out.write_all(&text.as_bytes()[written..at])?;
        hidden.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
        written = at + hidden.len();
    }
    out.write_all(&text.as_bytes()[written..])
}

/// Writes an object as [`write_item`] would. It is several times as quick, for those of which there can be millions.
pub struct Object<'o> {
    out: &'o mut Vec<u8>,
    depth: usize,
    opening: u8,
}

impl Object<'_> {
    /// It must get at least one member.
    #[inline]
    pub fn write(depth: usize, out: &mut Vec<u8>, fill: impl FnOnce(&mut Object<'_>)) {
        fill(&mut Object { out, depth, opening: b'{' });
        start_line(depth, out);
        out.push(b'}');
    }

    #[inline(always)]
    fn key(&mut self, key: &'static str) {
        self.out.push(std::mem::replace(&mut self.opening, b','));
        start_line(self.depth + 1, self.out);
        self.out.push(b'"');
        self.out.extend_from_slice(key.as_bytes());
        self.out.extend_from_slice(b"\": ");
    }

    /// `null` for no text.
    #[inline(always)]
    pub fn text<'t>(&mut self, key: &'static str, text: impl Into<Option<&'t str>>) {
        self.key(key);
        match text.into() {
            Some(text) => write_text(text, self.out),
            None => self.out.extend_from_slice(b"null"),
        }
    }

    #[inline(always)]
    pub fn number(&mut self, key: &'static str, number: usize) {
        self.key(key);
        // Writing to memory cannot fail.
        let _ = CompactFormatter.write_u64(self.out, number as u64);
    }

    /// `null` for no value.
    #[inline(always)]
    pub fn object<T>(&mut self, key: &'static str, value: Option<T>, fill: impl FnOnce(T, &mut Object<'_>)) {
        self.key(key);
        match value {
            Some(value) => Object::write(self.depth + 1, self.out, |object| fill(value, object)),
            None => self.out.extend_from_slice(b"null"),
        }
    }

    #[inline(always)]
    pub fn objects<T>(&mut self, key: &'static str, values: &[T], fill: impl Fn(&T, &mut Object<'_>)) {
        self.key(key);
        if values.is_empty() {
            return self.out.extend_from_slice(b"[]");
        }
        for (index, value) in values.iter().enumerate() {
            self.out.push(if index == 0 { b'[' } else { b',' });
            start_line(self.depth + 2, self.out);
            Object::write(self.depth + 2, self.out, |object| fill(value, object));
        }
        start_line(self.depth + 1, self.out);
        self.out.push(b']');
    }
}

fn write_text(text: &str, out: &mut Vec<u8>) {
    let needs_no_escape = |byte: u8| matches!(byte, b' '..=b'~') & (byte != b'"') & (byte != b'\\');
    if text.bytes().fold(true, |is_plain, byte| is_plain & needs_no_escape(byte)) {
        out.push(b'"');
        out.extend_from_slice(text.as_bytes());
        out.push(b'"');
    } else {
        // A text always has a form in JSON, and writing to memory cannot fail.
        let _ = write_item(&text, 0, out);
    }
}

/// For a depth of at most seven. A copy of a fixed length takes one instruction, where any other takes a call.
#[inline(always)]
fn start_line(depth: usize, out: &mut Vec<u8>) {
    let end = out.len() + 1 + 2 * depth;
    out.extend_from_slice(b"\n               ");
    out.truncate(end);
}

fn new_line(depth: usize) -> String {
    format!("\n{}", "  ".repeat(depth))
}
