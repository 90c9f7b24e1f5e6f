//! Keeps a file's text from giving commands to the runner of GitHub Actions, which reads all that a step prints.
//!
//! It obeys `##[name]` anywhere in a line, and `::name::` at the start of one, after any spaces. The last sign of each
//! opening is written as an escape of the format, so that a program still reads the same text.

use std::io::{self, Write};

pub struct LogSafe<W> {
    inner: W,
    /// What stands for a `[`.
    bracket: &'static str,
    /// Whether a line may begin with a file's text.
    is_prose: bool,
    /// The last signs that were written, the latest first, with each run of spaces as one.
    recent: [u8; 3],
}

impl<W: Write> LogSafe<W> {
    pub fn prose(inner: W) -> Self {
        Self { is_prose: true, ..Self::quoted(inner, r"\x5b") }
    }

    /// For a format that has a file's text only within its own quotes or tags.
    pub fn quoted(inner: W, bracket: &'static str) -> Self {
        Self { inner, bracket, is_prose: false, recent: [b'\n'; 3] }
    }

    /// What `recent` would be after these bytes. The runner trims the spaces of Unicode too, so all of that counts.
    fn recent_after(&self, bytes: &[u8]) -> [u8; 3] {
        let is_space = |byte: u8| matches!(byte, b' ' | b'\t') || !byte.is_ascii();
        let mut signs =
            bytes.iter().rev().chain(&self.recent).map(|&byte| if is_space(byte) { b' ' } else { byte }).peekable();
        std::array::from_fn(|_| {
            let sign = signs.next().unwrap_or(b'\n');
            while sign == b' ' && signs.next_if_eq(&b' ').is_some() {}
            sign
        })
    }
}

impl<W: Write> Write for LogSafe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut written = 0;
        for at in memchr::memchr2_iter(b'[', if self.is_prose { b':' } else { b'[' }, bytes) {
            let escape = match (bytes[at], self.recent_after(&bytes[..at])) {
                (b'[', [b'#', b'#', _]) => self.bracket,
                (b':', [b':', b'\n', _] | [b':', b' ', b'\n']) => r"\x3a",
                _ => continue,
            };
            self.inner.write_all(&bytes[written..at])?;
            self.inner.write_all(escape.as_bytes())?;
            written = at + 1;
        }
        self.inner.write_all(&bytes[written..])?;
        self.recent = self.recent_after(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opening_is_found_however_the_text_is_cut() {
        let text = "::a::b\nx ###[c] # [d]\n \u{a0} ::e x::y\n";
        for size in 1..=text.len() {
            let mut out = LogSafe::prose(Vec::new());
            text.as_bytes().chunks(size).for_each(|piece| out.write_all(piece).unwrap());
            assert_eq!(str::from_utf8(&out.inner).unwrap(), ":\\x3aa::b\nx ###\\x5bc] # [d]\n \u{a0} :\\x3ae x::y\n");
        }
    }
}
