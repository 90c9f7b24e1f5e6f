//! `plcs completions`.

use clap::Command;

use super::Console;
use crate::error::Error;
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs completions bash > ~/.local/share/bash-completion/completions/plcs
  plcs completions fish > ~/.config/fish/completions/plcs.fish";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: &Args, mut command: Command, console: &Console) -> Result<Verdict, Error> {
    // The generator panics where a write fails, as it does on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "plcs", &mut script);
    console.print(|out| out.write_all(&script))?;
    Ok(Verdict::Passed)
}
