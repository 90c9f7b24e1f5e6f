//! Reads parameter lists into cells.

use super::cursor::{Cursor, is_keyword_byte, is_line_break, unwrapped};
use super::laxity::{Laxities, Laxity};
use super::recent::Recent;
use super::{scan, strings};
use crate::base::limits;
use crate::base::text::Span;
use crate::step::dataset::{BadMembers, Block, Cell, Scalar};

/// Wider than the curly quotes of calls, which only draw a warning: here any of these is an error with a repair.
pub const FALSE_APOSTROPHES: [char; 6] = ['‘', '’', '“', '”', '´', '`'];

/// The margins of a value's text.
const BARE: usize = 0;
const QUOTED: usize = 1;

/// Why a record cannot be read. The cursor stands at the cause.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SyntaxError {
    Expected(&'static str),
    /// The string that opens at this offset runs to the end, or is followed by what cannot follow a value.
    String(usize),
    UnclosedComment,
    Malformed(&'static str),
    NestedTooDeeply,
    TooManyValues,
}

pub struct Parser<'t> {
    pub cursor: Cursor<'t>,
    pub block: Block,
    pub laxities: Laxities,
    /// Strings in typographic quotes, each with its text.
    pub curly_strings: Vec<(Span, &'t str)>,
    pub recent: Recent,
    /// The positions of the lists and typed values that are not yet closed.
    open: Vec<usize>,
    /// No comment that opens from here on is closed. Known so that the search for the end is made once.
    unclosed_from: usize,
}

impl<'t> Parser<'t> {
    pub fn new(cursor: Cursor<'t>) -> Self {
        Self::filling(Block::new(cursor.at, None), cursor)
    }

    pub fn filling(block: Block, cursor: Cursor<'t>) -> Self {
        let (laxities, curly_strings, recent, open) = Default::default();
        Self { cursor, block, laxities, curly_strings, recent, open, unclosed_from: usize::MAX }
    }

    /// Skips spaces and comments, and returns the byte after them.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<Option<u8>, SyntaxError> {
        loop {
            match self.cursor.byte() {
                Some(b' ' | b'\t'..=b'\r') => self.cursor.at += 1,
                Some(b'/' | b'\\') if self.skip_comment()? => {}
                next => return Ok(next),
            }
        }
    }

    /// The print directives `\N\` and `\F\` count as comments.
    #[cold]
    fn skip_comment(&mut self) -> Result<bool, SyntaxError> {
        let start = self.cursor.at;
        if !self.cursor.take_all("/*") {
            return Ok(self.cursor.take_all("\\N\\") || self.cursor.take_all("\\F\\"));
        }
        if start >= self.unclosed_from || !self.cursor.close_comment() {
            (self.cursor.at, self.unclosed_from) = (start, start.min(self.unclosed_from));
            return Err(SyntaxError::UnclosedComment);
        }
        for (offset, character) in self.cursor.since(start).char_indices().filter(|(_, c)| !c.is_ascii()) {
            self.laxities.note(Laxity::NotAscii, Span::new(start + offset, start + offset + character.len_utf8()));
        }
        Ok(true)
    }

    #[inline(always)]
    pub fn expect(&mut self, wanted: u8, what: &'static str) -> Result<(), SyntaxError> {
        if self.cursor.byte() != Some(wanted) && self.peek()? != Some(wanted) {
            return Err(SyntaxError::Expected(what));
        }
        self.cursor.at += 1;
        Ok(())
    }

    /// An entity's or a type's name, with any line breaks in it.
    pub fn keyword(&mut self, what: &'static str) -> Result<&'t str, SyntaxError> {
        self.peek()?;
        let start = self.cursor.at;
        self.cursor.take(b'!');
        if self.cursor.take_if(|byte| byte.is_ascii_alphabetic() || byte == b'_').is_none() {
            self.cursor.at = start;
            return Err(SyntaxError::Expected(what));
        }
        // Most names are on one line, and that much is passed without looking for line breaks.
        self.cursor.at += self.cursor.rest().iter().take_while(|byte| is_keyword_byte(**byte)).count();
        self.cursor.take_while(is_keyword_byte);
        self.note_case(start);
        Ok(self.cursor.since(start))
    }

    pub fn note_case(&mut self, start: usize) {
        if self.cursor.since(start).bytes().any(|byte| byte.is_ascii_lowercase()) {
            self.laxities.note(Laxity::LowerCase, self.cursor.span_since(start));
        }
    }

    /// Reads from just past an opening parenthesis to just past its partner, and counts the values between them.
    #[inline(always)]
    pub fn parameters(&mut self) -> Result<usize, SyntaxError> {
        self.open.clear();
        let (mut count, mut is_list_empty) = (0, true);
        loop {
            let (usual, is_closed) = self.usual_values(self.open.is_empty());
            count += if self.open.is_empty() { usual } else { 0 };
            if is_closed {
                return Ok(count);
            }
            is_list_empty &= usual == 0;
            if self.any_value(&mut count, &mut is_list_empty)? {
                return Ok(count);
            }
        }
    }

    /// Reads a value and what follows it, or else the opening of a list. Returns whether the parameters have ended.
    #[inline(never)]
    fn any_value(&mut self, count: &mut usize, is_list_empty: &mut bool) -> Result<bool, SyntaxError> {
        let next = self.peek()?;
        let start = self.cursor.at;
        let is_closing = std::mem::replace(is_list_empty, next == Some(b'(')) && next == Some(b')');
        *count += usize::from(self.open.is_empty() && !is_closing);
        let cell = match next {
            Some(b'\'') => self.string()?,
            Some(b'#') => self.reference()?,
            Some(b'$') => self.single(Cell::unset(start)),
            Some(b'(') => {
                self.cursor.at += 1;
                return self.open(Cell::list(start, 0)).map(|()| false);
            }
            Some(b'0'..=b'9' | b'-' | b'+') => self.number()?,
            _ if is_closing => return self.separator(false, start),
            Some(b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!') => return self.open_typed().map(|()| false),
            _ => self.rarer_value(next)?,
        };
        self.block.add(cell);
        self.separator(next == Some(b'\''), start)
    }

    /// Reads closing parentheses up to a comma. Returns whether the outermost list is closed.
    #[inline(always)]
    fn separator(&mut self, mut follows_string: bool, value_start: usize) -> Result<bool, SyntaxError> {
        loop {
            match self.peek()? {
                Some(b',') => {
                    self.cursor.at += 1;
                    return Ok(false);
                }
                Some(b')') => {
                    let Some(position) = self.open.pop() else {
                        self.cursor.at += 1;
                        return Ok(true);
                    };
                    self.block.enclose(position).map_err(|misfit| match misfit {
                        BadMembers::TooMany => SyntaxError::TooManyValues,
                        BadMembers::NotOneTypedValue => SyntaxError::Malformed("a typed value holds exactly one value"),
                    })?;
                    self.cursor.at += 1;
                    follows_string = false;
                }
                _ if follows_string => return Err(SyntaxError::String(value_start)),
                _ => return Err(SyntaxError::Expected("`,` or `)`")),
            }
        }
    }

    #[inline(always)]
    fn single(&mut self, cell: Cell) -> Cell {
        self.cursor.at += 1;
        cell
    }

    #[inline(always)]
    fn open(&mut self, cell: Cell) -> Result<(), SyntaxError> {
        if self.open.len() >= limits::NESTING {
            return Err(SyntaxError::NestedTooDeeply);
        }
        self.open.push(self.block.position());
        self.block.add(cell);
        Ok(())
    }

    fn open_typed(&mut self) -> Result<(), SyntaxError> {
        let start = self.cursor.at;
        self.keyword("a value")?;
        let name = self.token(start, Scalar::Enumeration, BARE);
        if self.peek()? != Some(b'(') {
            self.cursor.at = start;
            return Err(SyntaxError::Expected("a value"));
        }
        self.cursor.at += 1;
        self.open(Cell::typed(start, 0))?;
        self.block.add(name);
        Ok(())
    }

    /// The simple value from `start` to here, whose text lies between two margins.
    #[inline(always)]
    fn token(&mut self, start: usize, scalar: Scalar, margin: usize) -> Cell {
        let inside = Span::new(start + margin, self.cursor.at - margin);
        let written = inside.of(self.cursor.text);
        if written.bytes().any(is_line_break) {
            return self.block.store(start, scalar, unwrapped(written));
        }
        Cell::excerpt(start, scalar, self.recent.first_of(self.cursor.text, inside))
    }

    #[inline(always)]
    fn string(&mut self) -> Result<Cell, SyntaxError> {
        let start = self.cursor.at;
        self.cursor.at += 1;
        let rest = self.cursor.rest();
        let length = scan::plain_length(rest);
        if matches!(rest.get(length..length + 2), Some([b'\'', b',' | b')' | b' '])) {
            self.cursor.at += length + 1;
            return Ok(Cell::excerpt(start, Scalar::String, Span::new(start + 1, start + 1 + length)));
        }
        self.escaped_string(start)
    }

    #[inline(never)]
    fn escaped_string(&mut self, start: usize) -> Result<Cell, SyntaxError> {
        let decoded = strings::decode(&mut self.cursor);
        if !decoded.is_closed {
            return Err(SyntaxError::String(start));
        }
        self.laxities.note_string(&decoded);
        if self.cursor.text.get(start + 1..self.cursor.at - 1) == Some(&decoded.text) {
            return Ok(self.token(start, Scalar::String, QUOTED));
        }
        Ok(self.block.store(start, Scalar::String, decoded.text))
    }

    /// The digits of an instance name, saturating.
    #[inline(always)]
    pub fn digits(&mut self) -> Option<u64> {
        let (number, mut count) = scan::number(self.cursor.rest());
        let mut number = u64::from(number);
        self.cursor.at += count;
        while let Some(byte) = self.cursor.take_if(|byte| byte.is_ascii_digit()) {
            (number, count) = (number.saturating_mul(10).saturating_add(u64::from(byte - b'0')), count + 1);
        }
        (count > 0).then_some(number)
    }

    #[inline(always)]
    pub fn reference(&mut self) -> Result<Cell, SyntaxError> {
        let start = self.cursor.at;
        self.cursor.at += 1;
        match self.digits() {
            Some(number) if number <= Cell::MAX_PAYLOAD as u64 => Ok(Cell::name(start, number as usize)),
            Some(_) => Ok(self.token(start, Scalar::LongName, BARE)),
            None => {
                self.cursor.at = start;
                Err(SyntaxError::Malformed("an instance name is `#` and digits"))
            }
        }
    }

    #[inline(always)]
    fn number(&mut self) -> Result<Cell, SyntaxError> {
        let start = self.cursor.at;
        let rest = self.cursor.rest();
        let (value, length) = scan::number(rest);
        if (1..=Cell::SMALL_DIGITS).contains(&length) && matches!(rest.get(length), Some(b',' | b')' | b' ')) {
            self.cursor.at += length;
            return Ok(Cell::small_integer(start, length, value));
        }
        self.signed_or_real(start)
    }

    pub fn signed_or_real(&mut self, start: usize) -> Result<Cell, SyntaxError> {
        let (is_digit, is_sign) = (|byte: u8| byte.is_ascii_digit(), |byte: u8| matches!(byte, b'-' | b'+'));
        self.cursor.take_if(is_sign);
        let whole = self.cursor.take_while(is_digit);
        let has_point = self.cursor.take(b'.');
        let fraction = self.cursor.take_while(is_digit);
        let has_exponent = self.cursor.take_all("E");
        if has_exponent {
            self.cursor.take_if(is_sign);
        }
        if whole + fraction == 0 || (has_exponent && self.cursor.take_while(is_digit) == 0) {
            self.cursor.at = start;
            return Err(SyntaxError::Malformed("a number is written as 12, -1.5 or 1.5E3"));
        }
        let may_overflow = has_exponent || whole > f64::MAX_10_EXP as usize;
        if may_overflow && unwrapped(self.cursor.since(start)).parse().is_ok_and(f64::is_infinite) {
            self.cursor.at = start;
            return Err(SyntaxError::Malformed("this number is too large: none past 1.797E308 can be held"));
        }
        if !has_point && !has_exponent {
            return Ok(self.token(start, Scalar::Integer, BARE));
        }
        if whole == 0 || !has_point {
            self.laxities.note(Laxity::LooseReal, self.cursor.span_since(start));
        } else if has_exponent {
            self.note_case(start);
        }
        Ok(self.token(start, Scalar::Real, BARE))
    }

    pub fn rarer_value(&mut self, first: Option<u8>) -> Result<Cell, SyntaxError> {
        let start = self.cursor.at;
        let mut ahead = Cursor::new(self.cursor.text, start + 1);
        match first {
            Some(b'*') => Ok(self.single(Cell::derived(start))),
            Some(b'.') if ahead.take_if(|byte| byte.is_ascii_digit()).is_some() => self.signed_or_real(start),
            Some(b'.') => {
                if ahead.take_while(is_keyword_byte) == 0 || !ahead.take(b'.') {
                    return Err(SyntaxError::Malformed("an enumeration stands between two dots, as in .EXACT."));
                }
                self.cursor = ahead;
                self.note_case(start);
                Ok(self.token(start, Scalar::Enumeration, QUOTED))
            }
            Some(b'"') => {
                let has_count = ahead.take_if(|byte| matches!(byte, b'0'..=b'3')).is_some();
                ahead.take_while(|byte| byte.is_ascii_hexdigit());
                if !has_count || !ahead.take(b'"') {
                    return Err(SyntaxError::Malformed(
                        "a string stands in apostrophes; double quotes hold binary digits",
                    ));
                }
                self.cursor = ahead;
                if ahead.since(start).bytes().any(|byte| byte.is_ascii_lowercase()) {
                    self.laxities.note(Laxity::LowerCaseDigits, ahead.span_since(start));
                }
                Ok(self.token(start, Scalar::Binary, QUOTED))
            }
            // Edition 3: a value that the REFERENCE section finds in another file. It is resolved like an instance.
            Some(b'@') if ahead.take_while(|byte| byte.is_ascii_digit()) > 0 => {
                self.cursor = ahead;
                Ok(self.token(start, Scalar::LongName, BARE))
            }
            _ => self.curly_string().ok_or(SyntaxError::Expected("a value")),
        }
    }

    fn curly_string(&mut self) -> Option<Cell> {
        const LONGEST: usize = 4096;
        let (text, start) = (self.cursor.text, self.cursor.at);
        let from = start + self.cursor.character().filter(|first| FALSE_APOSTROPHES.contains(first))?.len_utf8();
        let within = text.get(from..text.floor_char_boundary(from + LONGEST))?;
        let mut quotes = within.match_indices(|character| character == '\'' || FALSE_APOSTROPHES.contains(&character));
        let (length, quote) =
            quotes.find(|(at, quote)| strings::ends_value(Cursor::new(text, from + at + quote.len())))?;
        let content = within.get(..length).filter(|content| !content.contains(");"))?;
        self.cursor.at = from + length + quote.len();
        self.curly_strings.push((self.cursor.span_since(start), content));
        Some(self.block.store(start, Scalar::String, unwrapped(content)))
    }
}
