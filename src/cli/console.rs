//! Standard output and standard error.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use anstream::{AutoStream, stream::RawStream};
use anstyle::{AnsiColor, Style};
use clap::ColorChoice;

use crate::base::error::Error;
use crate::base::visible::visible;
use crate::report::format::verdicts::{self, Standing};
use crate::report::format::{self, Detail, Frame, LogSafe, Terminal, summary};
use crate::report::{Report, Verdict};
use crate::source::Source;
use crate::table;

pub struct Console {
    pub stdout: Terminal,
    pub stderr: Terminal,
    pub is_quiet: bool,
}

impl Console {
    pub fn new(color: ColorChoice, is_quiet: bool) -> Self {
        let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok()).filter(|width| *width > 0);
        let width = |size: Option<(terminal_size::Width, _)>| size.map(|(width, _)| usize::from(width.0)).or(asked);
        let stdout_width = width(terminal_size::terminal_size_of(io::stdout()));
        let stderr_width = width(terminal_size::terminal_size_of(io::stderr()));
        Self {
            stdout: Terminal { has_color: has_color(color, &io::stdout()), width: stdout_width },
            stderr: Terminal { has_color: has_color(color, &io::stderr()), width: stderr_width },
            is_quiet,
        }
    }

    /// Writes to standard output. A reader that has left, such as `head`, is no error and changes no verdict.
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                Err(Error::new(format!("standard output cannot be written: {cause}")))
            }
            _ => Ok(()),
        }
    }

    /// Writes to standard error. If that fails, there is nowhere left to say so.
    pub fn tell(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut out = BufWriter::new(LogSafe::prose(io::stderr().lock()));
        let _ = write(&mut out).and_then(|()| out.flush());
    }

    /// One line on standard error, unless the run is quiet.
    pub fn note(&self, line: &str) {
        if !self.is_quiet {
            self.tell(|out| writeln!(out, "{}", self.stderr.wrap("", "", &visible(line))));
        }
    }

    /// Even a quiet run says this, since the user expects something of the option.
    pub fn unused_option(&self, option: &str, reason: &str) {
        let note = self.stderr.wrap("note: ", "  ", &format!("{option} has no effect, since {reason}"));
        self.tell(|out| writeln!(out, "{note}"));
    }

    /// Even a quiet run says these, since they may be why something is not checked.
    pub fn warnings<'a>(&self, warnings: impl IntoIterator<Item = &'a Error>) {
        for warning in warnings {
            let help = warning.help().map(|help| format!("; {help}")).unwrap_or_default();
            let line = self.stderr.wrap("warning: ", "  ", &visible(&format!("{warning}{help}")));
            self.tell(|out| writeln!(out, "{line}"));
        }
    }

    pub fn error(&self, error: &Error) {
        self.tell(|out| Frame::of_error(error, self.stderr).write(out));
        if let Some(sample) = error.sample() {
            self.tell(|out| writeln!(out, "\n{sample}"));
        }
    }

    /// Shows findings on standard error, for a command whose standard output holds something else.
    pub fn findings(&self, report: &Report) {
        self.tell(|out| format::write_findings(report, Detail::Grouped, self.stderr, out));
    }

    /// Even a quiet run says this, since their rows are not in what the command writes.
    pub fn passed_over_sheets(&self, sources: &[Source]) {
        let sheets: Vec<String> = sources.iter().flat_map(table::sheets_passed_over).collect();
        if !sheets.is_empty() {
            let line = self.stderr.wrap("Passed over: ", "  ", &visible(&sheets.join(", ")));
            self.tell(|out| writeln!(out, "{line}."));
        }
    }

    pub fn shows_progress(&self) -> bool {
        !self.is_quiet && io::stderr().is_terminal()
    }

    /// The lines that end a run.
    pub fn write_summary(&self, report: &Report, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut LogSafe::prose(out);
        if !self.is_quiet {
            write_verdicts(report, terminal, out)?;
        }
        let caution = terminal.style(AnsiColor::Yellow.on_default());
        for caveat in summary::caveats(report) {
            writeln!(out, "{caution}{}{caution:#}", terminal.wrap("", "  ", &caveat))?;
        }
        if self.is_quiet {
            return Ok(());
        }
        for remark in summary::remarks(report).into_iter().chain(summary::repairs(report)) {
            writeln!(out, "{}", terminal.wrap("", "  ", &remark))?;
        }
        let color = if report.verdict() == Verdict::Passed { AnsiColor::Green } else { AnsiColor::Red };
        let style = terminal.style(color.on_default().bold());
        let (verdict, rest) = summary::closing_line(report);
        writeln!(out, "{}", terminal.wrap("", "  ", &format!("{style}{verdict}{style:#}: {rest}.")))
    }
}

fn write_verdicts(report: &Report, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    for (standing, line) in verdicts::table(report) {
        let style = terminal.style(match standing {
            Some(Standing::Unchecked | Standing::Failed) => AnsiColor::Red.on_default(),
            Some(Standing::PartlyChecked) => AnsiColor::Yellow.on_default(),
            Some(Standing::Passed) => Style::new(),
            None => Style::new().dimmed(),
        });
        writeln!(out, "{style}{line}{style:#}")?;
    }
    Ok(())
}

/// Left to itself, colour follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
fn has_color(choice: ColorChoice, stream: &impl RawStream) -> bool {
    let shows_colors = choice != ColorChoice::Never && (!stream.is_terminal() || switch_to_ansi());
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => shows_colors && AutoStream::choice(stream) != anstream::ColorChoice::Never,
    }
}

/// A console of Windows prints escape sequences as text until it is told not to, and an old one cannot be told.
#[cfg(windows)]
fn switch_to_ansi() -> bool {
    anstyle_query::windows::enable_ansi_colors() == Some(true) || anstyle_query::term_supports_ansi_color()
}

#[cfg(not(windows))]
fn switch_to_ansi() -> bool {
    true
}
