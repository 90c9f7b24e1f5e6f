//! Draws one finding or error. miette draws the source, and is handed only the lines that it shows.

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

use anstyle::AnsiColor;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan,
    SpanContents,
};
use textwrap::core::display_width;

use super::context::{Terminal, tone};
use super::snippet::Snippet;
use super::wrap;
use crate::base::error::Error;
use crate::base::text::Location;
use crate::base::visible::visible;
use crate::finding::{Code, Severity};
use crate::report::Diagnostic;

/// The width of a line of source where no terminal sets one, and the least that it is cut to for its label's sake.
const DEFAULT_WIDTH: usize = 140;
const LEAST_WIDTH: usize = 12;
/// A label is not wrapped more narrowly than this.
const LEAST_LABEL_WIDTH: usize = 24;
/// Room for a line number, the bar and two ellipses.
const GUTTER: usize = 14;

#[derive(Debug)]
pub struct Frame {
    code: Option<Code>,
    severity: Severity,
    message: String,
    help: Option<String>,
    terminal: Terminal,
    /// The lines that are shown, one after another.
    text: String,
    lines: Vec<Line>,
    /// Each with its column in the file.
    labels: Vec<(LabeledSpan, u32)>,
    /// The places in tables, ready drawn.
    rows: String,
}

#[derive(Debug)]
struct Line {
    path: String,
    number: u32,
    range: Range<usize>,
}

impl Frame {
    /// The help must be safe to show.
    fn new(severity: Severity, message: &str, help: Option<&str>, terminal: Terminal) -> Self {
        let (message, help) = (visible(message).into_owned(), help.map(str::to_owned));
        let (text, lines, labels, rows) = Default::default();
        Self { code: None, severity, message, help, terminal, text, lines, labels, rows }
    }

    pub fn of_diagnostic(diagnostic: &Diagnostic, terminal: Terminal) -> Self {
        let mut frame = Self::new(diagnostic.severity, &diagnostic.message, diagnostic.help.as_deref(), terminal);
        frame.code = Some(diagnostic.code);
        frame.rows = super::rows::draw(diagnostic, terminal);
        frame.mark(&diagnostic.location, diagnostic.label.clone());
        for note in &diagnostic.related {
            frame.mark(&note.location, Some(note.message.clone()));
        }
        frame
    }

    pub fn of_error(error: &Error, terminal: Terminal) -> Self {
        let help = error.help().map(visible);
        let Some(location) = error.location() else {
            return Self::new(Severity::Error, &error.to_string(), help.as_deref(), terminal);
        };
        let mut frame = Self::new(Severity::Error, error.message(), help.as_deref(), terminal);
        frame.mark(location, None);
        frame
    }

    fn mark(&mut self, location: &Location, label: Option<String>) {
        if location.cell.is_some() {
            return;
        }
        let (snippet, label) = match self.terminal.room() {
            Some(room) => fitted(location, label.as_deref(), room),
            None => (Snippet::of(location, DEFAULT_WIDTH), label),
        };
        let (path, text) = (visible(&location.path).into_owned(), snippet.line() + "\n");
        let is_same = |line: &&Line| {
            line.number == location.line && line.path == path && self.text.get(line.range.clone()) == Some(&text)
        };
        let start = self.lines.iter().find(is_same).map_or(self.text.len(), |line| line.range.start);
        if start == self.text.len() {
            self.text.push_str(&text);
            self.lines.push(Line { path, number: location.line, range: start..self.text.len() });
        }
        let span = (start + snippet.before.len(), snippet.marked.len());
        let labelled =
            if self.labels.is_empty() { LabeledSpan::new_primary_with_span } else { LabeledSpan::new_with_span };
        self.labels.push((labelled(label, span), location.column));
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (terminal, severity) = (self.terminal, self.severity);
        let style = terminal.style(tone(severity));
        if let Some(code) = self.code {
            writeln!(out, "{style}{severity}[{code}]{style:#}\n")?;
        }
        let sign = if severity == Severity::Error { '×' } else { '⚠' };
        let [first, rest] = [sign, '│'].map(|sign| format!("  {style}{sign}{style:#} "));
        writeln!(out, "{}", terminal.wrap(&first, &rest, &self.message))?;
        for line in self.rows.lines().chain(self.source()?.lines().skip(1)) {
            // A long path gets a line to itself.
            match line.split_once("╭─[").filter(|_| terminal.room().is_some_and(|room| display_width(line) > room))
            {
                Some((indent, place)) => {
                    let place = terminal.wrap("", "", place.strip_suffix(']').unwrap_or(place));
                    writeln!(out, "{place}\n{indent}╭────")?;
                }
                None => writeln!(out, "{line}")?,
            }
        }
        self.write_help(out)
    }

    /// The lines of source with their labels, after a line that is meant for a message.
    fn source(&self) -> io::Result<String> {
        let theme = if self.terminal.has_color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let mut drawn = String::new();
        GraphicalReportHandler::new_themed(theme).render_report(&mut drawn, self).map_err(io::Error::other)?;
        Ok(drawn)
    }

    fn write_help(&self, out: &mut dyn Write) -> io::Result<()> {
        const INDENT: &str = "        ";
        let style = self.terminal.style(AnsiColor::Cyan.on_default());
        let heading = format!("  {style}help:{style:#} ");
        for (index, line) in self.help.iter().flat_map(|help| help.lines()).enumerate() {
            if index > 0 && line.starts_with(' ') {
                // It is to be pasted, so the terminal may fold it, but nothing must break it.
                writeln!(out, "  {line}")?;
            } else {
                writeln!(out, "{}", self.terminal.wrap(if index == 0 { &heading } else { INDENT }, INDENT, line))?;
            }
        }
        Ok(())
    }
}

/// A label hangs from the middle of the marked text. Its line is cut until that leaves it room, and then it is wrapped.
fn fitted(location: &Location, label: Option<&str>, room: usize) -> (Snippet, Option<String>) {
    let mut width = room.saturating_sub(GUTTER);
    let Some(label) = label else { return (Snippet::of(location, width), None) };
    let longest_word = label.split(' ').map(display_width).max().unwrap_or(0);
    let needed = longest_word.max(display_width(label).min(LEAST_LABEL_WIDTH));
    // The line's number between its margins, and the `╰── ` before the label.
    let margins = location.line.to_string().len() + 8;
    loop {
        let snippet = Snippet::of(location, width);
        let left = room.saturating_sub(margins + display_width(&snippet.before) + display_width(&snippet.marked) / 2);
        if left >= needed || width <= LEAST_WIDTH {
            return (snippet, Some(textwrap::fill(label, wrap::options(left))));
        }
        width -= 2;
    }
}

impl SourceCode for Frame {
    /// Refuses a span over two lines, which keeps miette from joining lines that are no neighbours.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let holds_span =
            |line: &&Line| line.range.contains(&span.offset()) && span.offset() + span.len() < line.range.end;
        let line = self.lines.iter().find(holds_span).ok_or(MietteError::OutOfBounds)?;
        let text = self.text.get(line.range.clone()).unwrap_or_default();
        let column = self.labels.iter().find(|(label, _)| label.inner() == span).map_or(1, |(_, column)| *column);
        let (number, column) = (line.number.saturating_sub(1) as usize, column.saturating_sub(1) as usize);
        let range = line.range.clone().into();
        // Any count of lines makes miette try to join, which it must for two labels on one line.
        Ok(Box::new(MietteSpanContents::new_named(line.path.clone(), text.as_bytes(), range, number, column, 1)))
    }
}

/// The message is not left to miette, which cannot keep a long word within the width.
impl fmt::Display for Frame {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for Frame {}

impl miette::Diagnostic for Frame {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().map(|(label, _)| label.clone())))
    }
}
