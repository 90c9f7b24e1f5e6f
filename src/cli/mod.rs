//! The command line. Each command is a module with its `Args` and a `run`.

mod check;
mod checking;
mod completions;
mod console;
mod expand;
mod explain;
mod export;
mod fix;
mod front;
mod help;
mod init;
mod list;
#[cfg(feature = "lsp")]
mod lsp;
mod man;
mod new;
mod output;
mod progress;
mod rdl;
mod reports;
mod setup;
mod summary;
mod table_args;
mod test;
#[cfg(windows)]
mod wildcards;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, Parser, Subcommand};

use console::Console;
use output::OutputFile;

use crate::api::contained;
use crate::base::error::Error;
use crate::base::threads;
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs check march.stp
  plcs check deliveries/ --output report.html
  plcs fix march.stp --diff
  plcs expand march.xlsx -o march.stp
  plcs summary march.zip
  plcs explain rdl/not-a-subclass";

/// Checks PLCS (ISO 10303-239) data against its schema, its reference data and its templates
#[derive(Debug, Parser)]
#[command(name = "plcs", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// The number of threads [default: one for each core]
    #[arg(long, short, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    jobs: Option<u16>,

    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value_t, help_heading = "General")]
    color: ColorChoice,

    /// Show no progress and no summary
    #[arg(long, short, global = true, help_heading = "General")]
    quiet: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Check exchange files, spreadsheets, template calls and XML
    Check(check::Args),

    /// Repair the faults whose remedy follows from the data
    Fix(fix::Args),

    /// Show what was delivered, product by product
    Summary(summary::Args),

    /// Write the records of any files as JSON, CSV, a workbook or a SQLite file, each record once
    Export(export::Args),

    /// Explain a finding's code or a template, or list them all
    Explain(explain::Args),

    /// Write a first plcs.toml for a log that has headers of its own
    Init(init::Args),
    /// Write a blank workbook to fill in
    New(new::Args),

    /// Turn spreadsheets, template calls or exchange files into one exchange file
    #[command(visible_alias = "convert")]
    Expand(expand::Args),

    /// Print a data set's business records as template calls, JSON, CSV or a workbook
    List(list::Args),

    /// Run the tests of a rule pack
    Test(test::Args),

    /// Look into the reference data
    Rdl(rdl::Args),

    /// Serve an editor, as a language server on standard input and output
    #[cfg(feature = "lsp")]
    Lsp(lsp::Args),

    /// Print a shell's completions
    Completions(completions::Args),

    /// Print the manual page, in roff
    Man,
}

impl Command {
    #[cfg(windows)]
    fn with_wildcards_expanded(mut self) -> Self {
        match &mut self {
            Self::Check(args) => wildcards::expand(&mut args.paths),
            Self::Fix(args) => wildcards::expand(&mut args.paths),
            Self::Summary(args) => wildcards::expand(&mut args.paths),
            Self::Export(args) => wildcards::expand(&mut args.paths),
            Self::Expand(args) => wildcards::expand(&mut args.files),
            _ => {}
        }
        self
    }

    fn run(&self, console: &Console) -> Result<Verdict, Error> {
        match self {
            Self::Check(args) => check::run(args, console),
            Self::Fix(args) => fix::run(args, console),
            Self::Summary(args) => summary::run(args, console),
            Self::Export(args) => export::run(args, console),
            Self::Explain(args) => explain::run(args, console),
            Self::Init(args) => init::run(args, console),
            Self::New(args) => new::run(args, console),
            Self::Expand(args) => expand::run(args, console),
            Self::List(args) => list::run(args, console),
            Self::Test(args) => test::run(args, console),
            Self::Rdl(args) => rdl::run(args, console),
            #[cfg(feature = "lsp")]
            Self::Lsp(args) => lsp::run(args),
            Self::Completions(args) => completions::run(args, Cli::command(), console),
            Self::Man => man::run(help::trimmed(Cli::command().disable_help_subcommand(true)), console),
        }
    }
}

/// Runs the `plcs` command on the arguments of this process.
pub fn run() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| {
        let is_help =
            matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand);
        let trimmed = is_help.then(|| help::trimmed(Cli::command()).try_get_matches().err());
        trimmed.flatten().unwrap_or(error).exit()
    });
    #[cfg(windows)]
    let cli = Cli { command: cli.command.with_wildcards_expanded(), ..cli };
    let console = Console::new(cli.color, cli.quiet);
    let outcome = threads::run(cli.jobs.map(usize::from), || contained(|| cli.command.run(&console)));
    let verdict = outcome.unwrap_or_else(|error| {
        console.error(&error);
        Verdict::Incomplete
    });
    ExitCode::from(match verdict {
        Verdict::Passed => 0,
        Verdict::Failed => 1,
        Verdict::Incomplete => 2,
    })
}
