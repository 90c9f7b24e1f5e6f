//! Splits a definition file into words, texts and signs, and steps through them.

use super::word::Word;
use crate::base::text::{FileId, Span, TextError};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum TokenKind {
    Name,
    Text,
    Sign,
    End,
}

#[derive(Debug, Clone, Copy)]
struct Token {
    kind: TokenKind,
    span: Span,
}

pub struct Tokens<'t> {
    text: &'t str,
    file: FileId,
    /// The next one last.
    ahead: Vec<Token>,
    /// Those that have been read, in order.
    behind: Vec<Token>,
}

fn name_length(text: &[u8]) -> usize {
    let continues = |(at, byte): &(usize, &u8)| {
        byte.is_ascii_alphanumeric()
            || **byte == b'_'
            || **byte == b'-' && text.get(at + 1).is_some_and(u8::is_ascii_alphabetic)
    };
    text.iter().enumerate().take_while(continues).count()
}

/// With its apostrophes. A text ends on the line where it begins.
fn text_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text.get(at..)?.iter().position(|byte| b"'\n\r".contains(byte))?;
        match text.get(at..)? {
            [b'\'', b'\'', ..] => at += 2,
            [b'\'', ..] => return Some(at + 1),
            _ => return None,
        }
    }
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, file: FileId) -> Result<Self, TextError> {
        let mut ahead = Vec::new();
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let start = text.len() - rest.len();
            let error = |message: &str| TextError::new(file, Span::new(start, start + first.len_utf8()), message);
            let (kind, length) = match rest.as_bytes() {
                [b'-', b'-', ..] => (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
                [b'-' | b'<', b'>', ..] | [b'<' | b'>' | b'!' | b'=', b'=', ..] => (Some(TokenKind::Sign), 2),
                [b'.', b'.', b'.', ..] => (Some(TokenKind::Sign), 3),
                bytes @ [b'\'', ..] => (
                    Some(TokenKind::Text),
                    text_length(bytes).ok_or_else(|| error("this text is not closed on its line"))?,
                ),
                bytes if first.is_ascii_alphanumeric() || first == '_' => (Some(TokenKind::Name), name_length(bytes)),
                _ if "/(),=@^%$.:|<>+-*".contains(first) => (Some(TokenKind::Sign), 1),
                _ => {
                    let help = "a text stands in straight apostrophes, and a comment begins with --";
                    return Err(error("this character has no meaning here").help(help));
                }
            };
            ahead.extend(kind.map(|kind| Token { kind, span: Span::new(start, start + length) }));
            rest = rest[length..].trim_start();
        }
        ahead.reverse();
        Ok(Self { text, file, ahead, behind: Vec::new() })
    }

    fn peek(&self) -> Token {
        let end = self.text.trim_end().len();
        self.ahead.last().copied().unwrap_or(Token { kind: TokenKind::End, span: Span::new(end, end) })
    }

    pub fn is_at_end(&self) -> bool {
        self.ahead.is_empty()
    }

    pub fn is_at(&self, written: &str) -> bool {
        self.next_text() == written
    }

    pub fn next_text(&self) -> &'t str {
        self.peek().span.of(self.text)
    }

    /// Where the next token starts.
    pub fn position(&self) -> u32 {
        self.peek().span.start
    }

    /// All that has been read from a position on, as one line with no comments.
    pub fn since(&self, start: u32) -> Word {
        let (mut text, mut end) = (String::new(), start);
        for token in &self.behind[self.behind.partition_point(|token| token.span.start < start)..] {
            if token.span.start > end {
                text.push(' ');
            }
            text.push_str(token.span.of(self.text));
            end = token.span.end;
        }
        Word { text, file: self.file, span: Span { start, end } }
    }

    fn advance(&mut self) -> bool {
        self.ahead.pop().map(|token| self.behind.push(token)).is_some()
    }

    pub fn is_at_text(&self) -> bool {
        self.peek().kind == TokenKind::Text
    }

    pub fn take(&mut self, written: &str) -> bool {
        self.is_at(written) && self.advance()
    }

    /// Takes two tokens, or neither.
    pub fn take_both(&mut self, first: &str, second: &str) -> bool {
        self.is_before(second) && self.take(first) && self.advance()
    }

    /// Whether the token after the next is this. An empty text stands for the end of the file.
    pub fn is_before(&self, written: &str) -> bool {
        self.ahead.iter().nth_back(1).map_or("", |token| token.span.of(self.text)) == written
    }

    pub fn expected(&self, what: &str) -> TextError {
        let Token { kind, span } = self.peek();
        let found =
            if kind == TokenKind::End { "the end of the file".to_owned() } else { format!("`{}`", span.of(self.text)) };
        TextError::new(self.file, span, format!("expected {what}, but found {found}"))
    }

    pub fn expect(&mut self, written: &str) -> Result<(), TextError> {
        if self.take(written) { Ok(()) } else { Err(self.expected(&format!("`{written}`"))) }
    }

    fn word(&mut self, kind: TokenKind, what: &str) -> Result<Word, TextError> {
        let token = self.ahead.pop_if(|token| token.kind == kind).ok_or_else(|| self.expected(what))?;
        self.behind.push(token);
        let written = token.span.of(self.text);
        let text =
            if kind == TokenKind::Text { written[1..written.len() - 1].replace("''", "'") } else { written.to_owned() };
        Ok(Word { text, file: self.file, span: token.span })
    }

    pub fn name(&mut self, what: &str) -> Result<Word, TextError> {
        self.word(TokenKind::Name, what)
    }

    /// Names with these signs and no space between them: `max-12`, or `7.5`.
    pub fn joined(&mut self, what: &str, signs: &[&str]) -> Result<Word, TextError> {
        let first = self.name(what)?;
        let mut end = first.span.end;
        while self.position() == end
            && (self.peek().kind == TokenKind::Name || signs.iter().any(|sign| self.is_at(sign)))
        {
            end = self.peek().span.end;
            self.advance();
        }
        Ok(self.since(first.span.start))
    }

    pub fn text(&mut self) -> Result<Word, TextError> {
        self.word(TokenKind::Text, "a text in apostrophes")
    }

    /// Texts in a row are one, so that prose can run over several lines.
    pub fn prose(&mut self) -> Result<String, TextError> {
        let mut prose = self.text()?.text;
        while self.is_at_text() {
            prose = format!("{prose} {}", self.text()?.text);
        }
        Ok(prose)
    }

    pub fn name_or_text(&mut self, what: &str) -> Result<Word, TextError> {
        if self.is_at_text() { self.text() } else { self.name(what) }
    }

    /// A parameter's name, which may have parts: `ids.role`.
    pub fn parameter(&mut self) -> Result<Word, TextError> {
        let mut word = self.name("a parameter's name")?;
        while self.take(".") {
            let part = self.name("a name")?;
            (word.text, word.span.end) = (format!("{}.{}", word.text, part.text), part.span.end);
        }
        Ok(word)
    }

    pub fn list<T>(
        &mut self,
        separator: &str,
        item: impl Fn(&mut Self) -> Result<T, TextError>,
    ) -> Result<Vec<T>, TextError> {
        let mut items = vec![item(self)?];
        while self.take(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
