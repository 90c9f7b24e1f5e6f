//! `plcs completions`.

use std::collections::BTreeSet;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use clap_complete::Shell;

use super::Console;
use crate::base::error::Error;
use crate::finding::Code;
use crate::report::Verdict;
use crate::template::definition::{Catalog, Profile};

const EXAMPLES: &str = "\
Examples:
  plcs completions bash > ~/.local/share/bash-completion/completions/plcs
  plcs completions fish > ~/.config/fish/completions/plcs.fish";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args, command: Command, console: &Console) -> Result<Verdict, Error> {
    let names = Names::bundled()?;
    let mut command = command.mut_subcommands(|inner| {
        let is_explain = inner.get_name() == "explain";
        inner.mut_args(|arg| names.offer(arg, is_explain))
    });
    // The generator panics where a write fails, as it does on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "plcs", &mut script);
    if args.shell == Shell::Fish {
        // Its generator offers values only after an option.
        let all = names.all().join(" ");
        script.extend(format!("complete -c plcs -n '__fish_seen_subcommand_from explain' -a '{all}'\n").bytes());
    }
    console.print(|out| out.write_all(&script))?;
    Ok(Verdict::Passed)
}

/// What is built in. The parser itself takes any name, since a rule pack adds more.
struct Names {
    /// With their families.
    codes: Vec<String>,
    templates: Vec<String>,
    profiles: Vec<String>,
}

impl Names {
    fn bundled() -> Result<Self, Error> {
        let with_family = |code: &Code| [code.name().split('/').next().unwrap_or_default(), code.name()];
        let codes: BTreeSet<&str> = Code::ALL.iter().flat_map(with_family).collect();
        Ok(Self {
            codes: codes.into_iter().map(str::to_owned).collect(),
            templates: Catalog::load(&[], Vec::new())?.names().map(str::to_owned).collect(),
            profiles: Profile::all().map(|profile| profile.name().to_owned()).collect(),
        })
    }

    fn all(&self) -> Vec<String> {
        [&self.codes[..], &self.templates, &self.profiles].concat()
    }

    fn offer(&self, arg: Arg, is_of_explain: bool) -> Arg {
        let names = match arg.get_id().as_str() {
            "deny" | "warn" | "allow" => self.codes.clone(),
            "template" => self.templates.clone(),
            "profile" => self.profiles.clone(),
            "name" if is_of_explain => self.all(),
            _ => return arg,
        };
        arg.value_parser(PossibleValuesParser::new(names.into_iter().map(|name| &*name.leak())))
    }
}
