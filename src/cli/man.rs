//! `plcs man`.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;

use super::Console;
use crate::base::error::Error;
use crate::report::Verdict;

/// One page for all commands, so that one file installs the manual.
pub fn run(command: Command, console: &Console) -> Result<Verdict, Error> {
    console.print(|out| {
        let page = Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        command.get_subcommands().try_for_each(|subcommand| write_command(subcommand, out))
    })?;
    Ok(Verdict::Passed)
}

fn write_command(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
    let mut sections = Vec::new();
    let page = Man::new(command.clone());
    page.render_synopsis_section(&mut sections)?;
    page.render_description_section(&mut sections)?;
    if !command.has_subcommands() {
        page.render_options_section(&mut sections)?;
    }
    out.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
    if let Some(examples) = command.get_after_help() {
        let escaped = examples.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
        writeln!(out, ".PP\n.nf\n{escaped}\n.fi")?;
    }
    command.get_subcommands().try_for_each(|subcommand| write_command(subcommand, out))
}
