//! Moves through Part 21 text. A line break may fall inside any token and means nothing (ISO 10303-21, 5.6).

use std::borrow::Cow;

use crate::base::text::Span;

#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    pub text: &'t str,
    pub at: usize,
}

pub fn is_keyword_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// A token's text without the line breaks in it.
pub fn unwrapped(token: &str) -> Cow<'_, str> {
    if memchr::memchr2(b'\n', b'\r', token.as_bytes()).is_some() {
        Cow::Owned(token.replace(['\n', '\r'], ""))
    } else {
        Cow::Borrowed(token)
    }
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, at: usize) -> Self {
        Self { text, at }
    }

    /// The byte here, be it a line break.
    #[inline(always)]
    pub fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    pub fn rest(&self) -> &'t [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    pub fn character(&self) -> Option<char> {
        self.text.get(self.at..)?.chars().next()
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.text.len()
    }

    pub fn since(&self, start: usize) -> &'t str {
        self.text.get(start..self.at).unwrap_or_default()
    }

    pub fn span_since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// Takes the next byte that is no line break, if it passes the test. Otherwise stays.
    #[inline(always)]
    pub fn take_if(&mut self, test: impl Fn(u8) -> bool) -> Option<u8> {
        let mut ahead = *self;
        loop {
            let byte = ahead.byte()?;
            ahead.at += 1;
            if !is_line_break(byte) {
                return test(byte).then(|| {
                    *self = ahead;
                    byte
                });
            }
        }
    }

    #[inline(always)]
    pub fn take(&mut self, wanted: u8) -> bool {
        self.take_if(|byte| byte == wanted).is_some()
    }

    /// Returns how many bytes were taken, line breaks aside.
    #[inline(always)]
    pub fn take_while(&mut self, test: impl Fn(u8) -> bool + Copy) -> usize {
        std::iter::from_fn(|| self.take_if(test)).count()
    }

    /// Takes all of these bytes, in any letter case, or none.
    pub fn take_all(&mut self, wanted: &str) -> bool {
        let mut ahead = *self;
        let is_there = wanted.bytes().all(|wanted| ahead.take_if(|byte| byte.eq_ignore_ascii_case(&wanted)).is_some());
        if is_there {
            *self = ahead;
        }
        is_there
    }

    pub fn skip_spaces(&mut self) {
        while matches!(self.byte(), Some(b' ' | b'\t'..=b'\r')) {
            self.at += 1;
        }
    }

    /// From inside a comment to just past its end. Stays if it has none.
    pub fn close_comment(&mut self) -> bool {
        let mut ends = memchr::memchr_iter(b'*', self.rest()).map(|star| Self::new(self.text, self.at + star + 1));
        ends.find_map(|mut end| end.take(b'/').then_some(end)).map(|end| *self = end).is_some()
    }

    /// Whether `#12 = NAME` or `#12 = (` stands here.
    pub fn is_at_record(mut self) -> bool {
        if self.byte() != Some(b'#') {
            return false;
        }
        self.at += 1;
        let has_name = self.take_while(|byte| byte.is_ascii_digit()) > 0;
        self.skip_spaces();
        if !has_name || !self.take(b'=') {
            return false;
        }
        self.skip_spaces();
        self.byte().is_some_and(|byte| byte.is_ascii_alphabetic() || matches!(byte, b'(' | b'!' | b'/'))
    }

    /// Whether a keyword that opens or closes a section stands here.
    pub fn is_at_section(self) -> bool {
        let is_followed_by = |keyword: &str, followers: &[u8]| {
            let mut ahead = self;
            ahead.take_all(keyword) && {
                ahead.skip_spaces();
                ahead.byte().is_none_or(|byte| followers.contains(&byte))
            }
        };
        is_followed_by("ENDSEC", b";/EeDd")
            || is_followed_by("DATA", b";(/#")
            || is_followed_by("END-ISO-10303-21", b";/")
    }
}
