//! `plcs rdl tree`.

use std::io::{self, Write};

use super::Console;
use super::classes::{find, mention};
use crate::base::bitset::BitSet;
use crate::base::error::Error;
use crate::rdl::{ClassId, LibraryId, ReferenceData};

/// Deeper levels are numbered, not indented, or a long chain of classes would fill the disk with margins.
const DEEPEST_INDENT: usize = 32;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A name, a label or an IRI [default: every class that has no parent]
    class: Option<String>,

    /// Draw only this many levels
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

pub fn run(args: &Args, rdl: &ReferenceData, console: &Console) -> Result<(), Error> {
    let roots = args.class.as_ref().map_or_else(|| Ok(roots(rdl)), |class| find(rdl, class))?;
    let mut tree = Tree { rdl, depth: args.depth.unwrap_or(usize::MAX), drawn: BitSet::default() };
    console.print(|out| roots.into_iter().try_for_each(|root| tree.draw(root, out)))
}

/// The classes with nothing above them. Of a cycle with nothing above it, one.
fn roots(rdl: &ReferenceData) -> Vec<ClassId> {
    let has_parent =
        |class: &ClassId| rdl.parents(*class).iter().any(|parent| rdl.canonical(*parent) != rdl.canonical(*class));
    let lower: BitSet = rdl.all().filter(has_parent).map(|class| rdl.canonical(class).index()).collect();
    by_title(rdl, rdl.all().filter(|class| rdl.canonical(*class) == *class && !lower.contains(class.index())))
}

fn by_title(rdl: &ReferenceData, classes: impl Iterator<Item = ClassId>) -> Vec<ClassId> {
    let mut classes: Vec<_> = classes.collect();
    classes.sort_by_cached_key(|class| rdl.title(*class).to_lowercase());
    classes
}

struct Tree<'a> {
    rdl: &'a ReferenceData,
    depth: usize,
    /// The classes whose children have been drawn.
    drawn: BitSet,
}

impl Tree<'_> {
    fn draw(&mut self, root: ClassId, out: &mut dyn Write) -> io::Result<()> {
        // For each level, the parent's library and the children still to draw, last first.
        let mut levels: Vec<(Option<LibraryId>, Vec<ClassId>)> = vec![(None, vec![root])];
        while let Some((here, siblings)) = levels.last_mut() {
            let (here, Some(class)) = (*here, siblings.pop()) else {
                levels.pop();
                continue;
            };
            let level = levels.len() - 1;
            for (place, (_, left)) in levels.iter().enumerate().take(DEEPEST_INDENT + 1).skip(1) {
                let lines = if place == level { ["├── ", "└── "] } else { ["│   ", "    "] };
                out.write_all(lines[usize::from(left.is_empty())].as_bytes())?;
            }
            if level > DEEPEST_INDENT {
                write!(out, "[{level}] ")?;
            }
            let children = self.rdl.children(class);
            let remark = match () {
                () if children.is_empty() => "",
                () if level >= self.depth => " …",
                () if !self.drawn.insert(class.index()) => " (see above)",
                () => {
                    let ordered = by_title(self.rdl, children.iter().copied());
                    levels.push((Some(self.rdl.home(class)), ordered.into_iter().rev().collect()));
                    ""
                }
            };
            writeln!(out, "{}{remark}", mention(self.rdl, class, here))?;
        }
        Ok(())
    }
}
