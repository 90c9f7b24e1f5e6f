//! Wraps text for a terminal, at spaces only, so that names and paths stay whole.

use textwrap::core::display_width;
use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};

use super::context::Terminal;

/// A narrower terminal is taken to be this wide.
const LEAST_WIDTH: usize = 40;

/// Only a word that is longer than the width makes a longer line.
pub fn options<'a>(width: usize) -> Options<'a> {
    Options::new(width)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation)
        .wrap_algorithm(WrapAlgorithm::FirstFit)
        .break_words(false)
}

impl Terminal {
    /// The width to wrap at. A log is searched by line, so it has none.
    pub fn room(self) -> Option<usize> {
        self.width.map(|width| width.max(LEAST_WIDTH))
    }

    /// A text of one line, as lines that fit. The first starts with `first`, and the others with `rest`.
    pub fn wrap(self, first: &str, rest: &str, text: &str) -> String {
        let Some(room) = self.room() else { return format!("{first}{text}") };
        let mut lines = Vec::new();
        let wrapped = textwrap::wrap(text, options(room).initial_indent(first).subsequent_indent(rest));
        for (line, indent) in wrapped.iter().zip(std::iter::once(first).chain(std::iter::repeat(rest))) {
            // A long path may still fit without the indent.
            match line.strip_prefix(indent).filter(|_| display_width(line) > room) {
                Some(word) if lines.is_empty() && !indent.is_empty() => lines.extend([indent.trim_end(), word]),
                Some(word) => lines.push(word),
                None => lines.push(line),
            }
        }
        lines.join("\n")
    }
}
