//! `plcs rdl check`.

use anstyle::AnsiColor;

use super::Console;
use super::classes::mention;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::rdl::{ClassId, Problem, ReferenceData};
use crate::report::Verdict;

const MOST_NAMED: usize = 8;
/// A suggestion compares a name with every class, so only the first problems get one.
const MOST_SUGGESTIONS: usize = 100;

pub fn run(rdl: &ReferenceData, console: &Console) -> Result<Verdict, Error> {
    let problems = rdl.problems();
    let style = console.stdout.style(AnsiColor::Red.on_default().bold());
    console.print(|out| {
        for (place, problem) in problems.iter().enumerate() {
            let (heading, message, help) = wording(rdl, problem, place < MOST_SUGGESTIONS);
            writeln!(out, "{style}{heading}{style:#}: {}\n  help: {}", visible(&message), visible(&help))?;
        }
        if console.is_quiet {
            return Ok(());
        }
        let counted = |count, one, many| format!("{count} {}", if count == 1 { one } else { many });
        let found =
            if problems.is_empty() { "no problems".into() } else { counted(problems.len(), "problem", "problems") };
        let (classes, libraries) = (rdl.classes().count(), rdl.libraries().count());
        writeln!(
            out,
            "Checked {} in {}: {found}.",
            counted(classes, "class", "classes"),
            counted(libraries, "library", "libraries")
        )
    })?;
    Ok(if problems.is_empty() { Verdict::Passed } else { Verdict::Failed })
}

fn wording(rdl: &ReferenceData, problem: &Problem<'_>, may_suggest: bool) -> (&'static str, String, String) {
    let load_it = "load the file that defines it with --rdl; nothing is ever fetched";
    match problem {
        Problem::MissingImport(library, import) => {
            ("missing import", format!("{} imports {import}, which is not loaded", rdl.urn(*library)), load_it.into())
        }
        Problem::MissingParent(parent, children) => {
            let help = match (rdl.library_of_iri(parent), may_suggest.then(|| rdl.nearest_to_iri(parent)).flatten()) {
                (_, Some(meant)) => format!("did you mean {}?", mention(rdl, meant, None)),
                (Some(library), None) => format!("{} has no such class: declare it, or name another", rdl.urn(library)),
                (None, None) => load_it.into(),
            };
            ("missing parent", format!("no loaded library has {parent}, a parent of {}", listed(rdl, children)), help)
        }
        Problem::Cycle(classes) => {
            let help = "they count as one class; remove a subClassOf, or say owl:equivalentClass if that is meant";
            ("cycle", format!("these are subclasses of each other: {}", listed(rdl, classes)), help.into())
        }
        Problem::SameButForCase(classes) => {
            let help = "rename one: names are case-sensitive, so a slip in a data set would pick the other class";
            ("letter case", format!("these names differ only in case: {}", listed(rdl, classes)), help.into())
        }
    }
}

fn listed(rdl: &ReferenceData, classes: &[ClassId]) -> String {
    let named = classes.iter().take(MOST_NAMED).map(|class| mention(rdl, *class, None));
    let rest = classes.len().checked_sub(MOST_NAMED).filter(|rest| *rest > 0).map(|rest| format!("and {rest} more"));
    named.chain(rest).collect::<Vec<_>>().join(", ")
}
