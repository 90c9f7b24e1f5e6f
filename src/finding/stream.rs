//! Numbers and texts, one after another in a string.
//!
//! A number is written six bits to a character, and the seventh says that more follow. So all of it is ASCII, the
//! whole is valid UTF-8, and a text can be handed out as a slice without being validated again.

const MORE: u8 = 0x40;

#[derive(Debug, Clone, Default)]
pub struct Writer(String);

impl Writer {
    pub fn with_capacity(bytes: usize) -> Self {
        Self(String::with_capacity(bytes))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn shrink_to_fit(&mut self) {
        // An allocator may shrink in place, and keep the rest from being used.
        if self.0.capacity() > self.0.len() + self.0.len() / 8 {
            self.0 = self.0.as_str().to_owned();
        }
    }

    #[inline]
    pub fn number(&mut self, mut number: usize) {
        while number >= usize::from(MORE) {
            self.0.push(char::from(number as u8 % MORE + MORE));
            number /= usize::from(MORE);
        }
        self.0.push(char::from(number as u8));
    }

    #[inline]
    pub fn text(&mut self, text: &str) {
        self.number(text.len());
        self.0.push_str(text);
    }

    #[inline]
    pub fn optional(&mut self, text: Option<&str>) {
        self.number(text.map_or(0, |text| text.len() + 1));
        if let Some(text) = text {
            self.0.push_str(text);
        }
    }
}

/// It must be asked for the same things, in the same order, as were written.
pub struct Reader<'a> {
    stream: &'a str,
    at: usize,
}

impl<'a> Reader<'a> {
    pub fn new(stream: &'a str) -> Self {
        Self { stream, at: 0 }
    }

    pub fn is_at_end(&self) -> bool {
        self.at == self.stream.len()
    }

    #[inline]
    pub fn number(&mut self) -> usize {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.stream.as_bytes()[self.at];
            self.at += 1;
            number |= usize::from(byte % MORE) << shift;
            if byte < MORE {
                return number;
            }
            shift += MORE.trailing_zeros();
        }
    }

    #[inline]
    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.stream[self.at - length..self.at]
    }

    #[inline]
    pub fn text(&mut self) -> &'a str {
        let length = self.number();
        self.take(length)
    }

    #[inline]
    pub fn optional(&mut self) -> Option<&'a str> {
        self.number().checked_sub(1).map(|length| self.take(length))
    }
}
