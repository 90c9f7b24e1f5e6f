//! `plcs lsp`.

use super::setup::SetupArgs;
use crate::base::error::Error;
use crate::report::Verdict;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Some editors pass this to every server.
    #[arg(long, hide = true)]
    stdio: bool,

    #[command(flatten)]
    setup: SetupArgs,
}

/// The protocol wants exit status 1 of a server that is ended with no `shutdown` before.
pub fn run(args: &Args) -> Result<Verdict, Error> {
    match crate::lsp::serve(&|nearest| args.setup.resolve_with(|| nearest)) {
        Ok(true) => Ok(Verdict::Passed),
        Ok(false) => Ok(Verdict::Failed),
        Err(cause) => Err(Error::new(format!("the editor cannot be reached: {cause}"))),
    }
}
