//! Who reads a finding: what they have before them, and how they run the program.

use super::words::{Words, say};
use crate::finding::{Code, quoted};

#[derive(Clone, Copy)]
pub struct Audience<'a> {
    pub medium: Medium<'a>,
    pub front: Front,
}

/// What the data is written as.
#[derive(Clone, Copy)]
pub enum Medium<'a> {
    /// Instances and their attributes.
    ExchangeFile,
    /// Calls and their parameters.
    Calls,
    /// Rows, columns and cells. A fact that was found in a row's calls comes with the cell that it is shown on.
    Table(Option<&'a Cell<'a>>),
}

/// How the program is run, which decides what a help can ask for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Front {
    /// It has options, commands and `plcs.toml`.
    #[default]
    CommandLine,
    /// The page in a browser has a few settings, and takes libraries, packs and `plcs.toml` as dropped files.
    #[cfg_attr(not(feature = "page"), allow(dead_code))]
    Page,
}

/// One column of one row.
pub struct Cell<'a> {
    pub table: &'a str,
    pub row: u32,
    /// The row's record, or else the row: `product usage 'S-1'`, `row 7`.
    pub subject: String,
    /// The column's name, with the sheet's own headers for it.
    pub called: String,
    /// `C5`, if the sheet has the column.
    pub name: Option<String>,
    pub text: &'a str,
    /// It is given for a finding on a class, where the templates restrict the column's classes.
    pub allowed: Option<AllowedClasses<'a>>,
    /// The column's name, where its value comes from `plcs.toml` and the finding stands for all rows.
    pub given_to_all_rows: Option<&'a str>,
    /// The cell is a time of day, whose date stands in a column that another time uses too.
    pub shares_its_date: bool,
}

pub struct AllowedClasses<'a> {
    /// What they are all kinds of.
    pub kind: String,
    pub names: Vec<&'a str>,
}

impl<'a> Audience<'a> {
    pub(super) fn cell(self) -> Option<&'a Cell<'a>> {
        if let Medium::Table(cell) = self.medium { cell } else { None }
    }

    pub(super) fn has_table(self) -> bool {
        matches!(self.medium, Medium::Table(_))
    }
}

impl Front {
    pub fn reading(self, medium: Medium<'_>) -> Audience<'_> {
        Audience { medium, front: self }
    }

    pub(super) fn choose<T>(self, on_command_line: T, in_page: T) -> T {
        match self {
            Self::CommandLine => on_command_line,
            Self::Page => in_page,
        }
    }
}

impl Cell<'_> {
    /// `product usage 'S-1' has 'soon' as its start`.
    pub(super) fn statement(&self) -> String {
        format!("{} has {} as its {}", self.subject, quoted(self.text), self.called)
    }

    /// Words a fact whose particulars are all of instances or calls, and so would tell a sheet's reader nothing.
    pub(super) fn faulty(&self, code: Code) -> Words {
        say(format!("{}: {}", self.statement(), code.explanation().title.to_lowercase()))
            .help(format!("correct the {} in row {}", self.called, self.row))
    }

    /// Words the lack of a value. `lacking` is what the template calls it, for a value that has no cell.
    pub(super) fn lacks(&self, lacking: &str) -> Words {
        match &self.name {
            Some(name) if self.text.is_empty() => {
                say(format!("{} has no {}", self.subject, self.called)).help(format!("fill in {name}"))
            }
            Some(name) if self.text.starts_with('/') => {
                say(format!("{}, which stands for no value", self.statement())).help(format!("write the real one in {name}"))
            }
            _ => say(format!("{} has no {lacking}", self.subject)).help(format!(
                "a rule pack asks for that, and no column of the table {} holds it; the pack can define a table that does",
                self.table
            )),
        }
    }
}
