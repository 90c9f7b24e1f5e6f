//! Keeps out of each command's help the options that do not bear on it. They are shared with other commands, and stay
//! accepted, since a script may give all commands the same ones.

use clap::Command;

const OF_TEMPLATES: &[&str] = &["rules", "profile", "schema"];
const OF_DATA: &[&str] = &["base", "period", "zone", "dates", "encoding"];

/// Returns the ids of the options to hide. `path` is a command's name, after those of the commands that it is under.
fn without_effect(path: &[&str]) -> Vec<&'static str> {
    match path {
        ["explain"] => [OF_DATA, &["quiet"]].concat(),
        ["new"] => [OF_DATA, &["profile", "schema", "jobs"]].concat(),
        ["rdl", "show"] => [OF_DATA, &["jobs"]].concat(),
        ["rdl", ..] => [OF_DATA, OF_TEMPLATES, &["jobs"]].concat(),
        ["lsp"] => vec!["zone", "dates", "encoding", "color", "quiet"],
        ["completions" | "man"] => vec!["jobs", "color", "quiet"],
        _ => Vec::new(),
    }
}

pub fn trimmed(mut command: Command) -> Command {
    // This hands the shared options down to each command.
    command.build();
    hide(command, &[])
}

fn hide(command: Command, path: &[&str]) -> Command {
    let hidden = without_effect(path);
    let command = command.mut_args(|arg| if hidden.contains(&arg.get_id().as_str()) { arg.hide(true) } else { arg });
    command.mut_subcommands(|inner| {
        let name = inner.get_name().to_owned();
        hide(inner, &[path, &[&name]].concat())
    })
}
