//! Standard output and standard error.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use anstream::{AutoStream, stream::RawStream};
use clap::ColorChoice;

use crate::api::Remark;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::report::Report;
use crate::report::format::{self, Detail, Frame, LogSafe, Terminal};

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

    /// Even a quiet run names an unused option, since the user expects something of the option.
    pub fn unused_option(&self, option: &str, reason: &str) {
        let note = self.stderr.wrap("note: ", "  ", &format!("{option} has no effect, since {reason}"));
        self.tell(|out| writeln!(out, "{note}"));
    }

    /// Even a quiet run shows the slips in a set-up, since they may be why something is not checked.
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

    pub fn remarks(&self, remarks: &[Remark]) {
        for remark in remarks {
            match remark {
                Remark::Aside(line) => self.note(line),
                Remark::Caveat(line) => self.tell(|out| writeln!(out, "{line}")),
                Remark::OnSetup(line) => self.tell(|out| writeln!(out, "note: {line}")),
                Remark::LeftOut(heading, what) => {
                    self.tell(|out| writeln!(out, "{}", self.stderr.wrap(&format!("{heading}: "), "  ", what)));
                }
            }
        }
    }

    pub fn shows_progress(&self) -> bool {
        !self.is_quiet && io::stderr().is_terminal()
    }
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
