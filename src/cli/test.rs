//! `plcs test`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::Console;
use super::setup::SetupArgs;
use crate::api::PackResults;
use crate::base::error::Error;
use crate::base::paths;
use crate::base::visible::visible;
use crate::report::Verdict;

const MOST_REASONS_SHOWN: usize = 5;
const EXAMPLES: &str = "\
Examples:
  plcs test rules/
  plcs test rules/ --period 2024-09

A test is a file or a folder beside the rules. NAME.pass.* must draw no finding of the rule NAME, and
NAME.fail.* at least one.

Exit status:
  0  every test passes
  1  a test fails
  2  the pack, or the data of a test, could not be checked";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file or folder of rules
    pack: PathBuf,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let checker = args.setup.resolve()?.for_testing(&args.pack).announced_checker(console)?;
    let results = checker.test_pack(&args.pack)?;
    console.print(|out| write(&results, console, out))?;
    Ok(results.tests.iter().map(|test| test.verdict).max().unwrap_or(Verdict::Passed))
}

fn write(results: &PackResults, console: &Console, out: &mut dyn Write) -> io::Result<()> {
    for test in &results.tests {
        let word = match test.verdict {
            Verdict::Passed if console.is_quiet => continue,
            Verdict::Passed => "ok",
            Verdict::Failed => "FAILED",
            Verdict::Incomplete => "NOT CHECKED",
        };
        writeln!(out, "{word}: {}", visible(&paths::with_slashes(&test.path)))?;
        test.reasons.iter().take(MOST_REASONS_SHOWN).try_for_each(|reason| writeln!(out, "  {}", visible(reason)))?;
        if test.reasons.len() > MOST_REASONS_SHOWN {
            writeln!(out, "  and {} more", test.reasons.len() - MOST_REASONS_SHOWN)?;
        }
    }
    if !results.untested_rules.is_empty() {
        let names = results.untested_rules.join(", ");
        writeln!(out, "{}", console.stdout.wrap("Rules with no test: ", "  ", &visible(&names)))?;
    }
    let passed = results.tests.iter().filter(|test| test.verdict == Verdict::Passed).count();
    match results.tests.len() {
        0 => writeln!(out, "The pack has no test. Put NAME.pass.csv and NAME.fail.csv beside the rule NAME."),
        _ if console.is_quiet => Ok(()),
        all => writeln!(out, "Tests passed: {passed} of {all}."),
    }
}
