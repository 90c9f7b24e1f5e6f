//! `plcs explain`.

mod code;

use super::Console;
use super::setup::SetupArgs;
use crate::error::Error;
use crate::finding::Code;
use crate::policy::Selector;
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs explain
  plcs explain rdl/not-a-subclass
  plcs explain representing_product_usage";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A finding's code, a family of codes, or a template [default: list them all]
    name: Option<String>,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let (terminal, codes) = (console.stdout, Code::ALL.iter().copied());
    match args.name.as_deref().map(Selector::parse) {
        Some(Ok(Selector::Code(code))) => console.print(|out| code::write(code, terminal, out))?,
        Some(Ok(family)) => {
            console.print(|out| code::write_list(codes.filter(|code| family.selects(*code)), terminal, out))?
        }
        // A template of this name is looked for here, in `args.setup.resolve()?.checker()?.engine`.
        Some(Err(no_code)) => return Err(no_code),
        // The list of templates follows that of the codes.
        None => console.print(|out| code::write_list(codes, terminal, out))?,
    }
    Ok(Verdict::Passed)
}
