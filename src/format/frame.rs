//! Draws one finding or error with miette, which is handed only the lines that it shows.

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan,
    SpanContents,
};

use super::context::Terminal;
use super::snippet::Snippet;
use crate::error::Error;
use crate::finding::{Code, Severity};
use crate::report::Diagnostic;
use crate::text::Location;
use crate::util::visible::visible;

/// The width of a line of source where no terminal sets one, and the least that is worth showing.
const DEFAULT_WIDTH: usize = 140;
const LEAST_WIDTH: usize = 40;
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
    fn new(severity: Severity, message: &str, help: Option<&str>, terminal: Terminal) -> Self {
        let (message, help) = (visible(message).into_owned(), help.map(|help| visible(help).into_owned()));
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
        let Some(location) = error.location() else {
            return Self::new(Severity::Error, &error.to_string(), error.help(), terminal);
        };
        let mut frame = Self::new(Severity::Error, error.message(), error.help(), terminal);
        frame.mark(location, None);
        frame
    }

    fn mark(&mut self, location: &Location, label: Option<String>) {
        if location.cell.is_some() {
            return;
        }
        let width = self.terminal.width.map_or(DEFAULT_WIDTH, |width| width.saturating_sub(GUTTER).max(LEAST_WIDTH));
        let snippet = Snippet::of(location, width);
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
        let theme = if self.terminal.has_color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        // A log is searched by line, so only a terminal gets its messages wrapped.
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_width(self.terminal.width.unwrap_or(DEFAULT_WIDTH).max(LEAST_WIDTH))
            .with_wrap_lines(self.terminal.width.is_some())
            .with_break_words(false);
        let mut drawn = String::new();
        handler.render_report(&mut drawn, self).map_err(io::Error::other)?;
        if !self.rows.is_empty() {
            // They go after the message, which is all that a frame with no place and no help draws.
            let (bare, mut head) = (Self::new(self.severity, &self.message, None, self.terminal), String::new());
            handler.render_report(&mut head, &Self { code: self.code, ..bare }).map_err(io::Error::other)?;
            drawn.insert_str(if drawn.starts_with(&head) { head.len() } else { drawn.len() }, &self.rows);
        }
        out.write_all(drawn.as_bytes())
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

impl fmt::Display for Frame {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Frame {}

impl miette::Diagnostic for Frame {
    fn code<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.code?))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity {
            Severity::Warning => miette::Severity::Warning,
            Severity::Error => miette::Severity::Error,
        })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().map(|(label, _)| label.clone())))
    }
}
