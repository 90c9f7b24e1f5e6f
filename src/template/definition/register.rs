//! A register: a list that a programme keeps, such as its fleet, and that rules hold values against.

use std::sync::{Arc, OnceLock};

use foldhash::{HashMap, HashSet};

use super::rule::{Expr, ExprKind, Step};
use crate::base::suggest;
use crate::base::text::TextError;

/// A longer column is not searched for an entry that is more than one slip away, since each search reads all of it.
const MOST_SEARCHED: usize = 2000;
const LONGEST_ENTRY: usize = 64;

pub struct Register {
    pub name: String,
    pub path: String,
    pub columns: Vec<String>,
    /// Each has a cell for every column.
    pub rows: Vec<Vec<Option<Box<str>>>>,
    /// By column. Only a column that a rule names is indexed.
    indexed: Vec<OnceLock<Arc<RegisterColumn>>>,
}

/// The entries of one column.
#[derive(Debug)]
pub struct RegisterColumn {
    pub register: String,
    pub name: String,
    entries: HashSet<Box<str>>,
    /// The bits of each entry that is a number. They are worked out for the first number that is looked for.
    numbers: OnceLock<HashSet<u64>>,
    /// It is made for the first finding.
    by_look: OnceLock<HashMap<Vec<char>, Box<str>>>,
}

impl Register {
    pub fn new(name: String, path: String, columns: Vec<String>, rows: Vec<Vec<Option<Box<str>>>>) -> Self {
        let indexed = columns.iter().map(|_| OnceLock::new()).collect();
        Self { name, path, columns, rows, indexed }
    }

    /// The column that the choices of an `in` name, if they are one name such as `fleet.tail_no`.
    pub fn column_named(registers: &[Self], choices: &[Expr]) -> Result<Option<Arc<RegisterColumn>>, TextError> {
        let [Expr { kind: ExprKind::Path(path), .. }] = choices else { return Ok(None) };
        let [Step { name: register, classes: None }, Step { name: column, classes: None }] = &path.steps[..] else {
            return Ok(None);
        };
        let Some(register) = registers.iter().find(|it| it.name == register.text) else { return Ok(None) };
        let mut columns = register.columns.iter().zip(&register.indexed).enumerate();
        let Some((index, (name, indexed))) = columns.find(|(_, (name, _))| **name == column.text) else {
            let error = column.error(format!("the register {} has no column {}", register.name, column.text));
            return Err(error.help(format!("{} has {}", register.path, register.columns.join(", "))));
        };
        let index = || RegisterColumn {
            register: register.name.clone(),
            name: name.clone(),
            entries: register.rows.iter().filter_map(|row| row.get(index)?.clone()).collect(),
            numbers: OnceLock::new(),
            by_look: OnceLock::new(),
        };
        Ok(Some(indexed.get_or_init(|| Arc::new(index())).clone()))
    }
}

impl RegisterColumn {
    pub fn contains(&self, text: &str) -> bool {
        self.entries.contains(text)
    }

    /// `1003.50` is the number 1003.5.
    pub fn contains_number(&self, number: f64) -> bool {
        let parsed = || self.entries.iter().filter_map(|entry| entry.parse().ok()).map(f64::to_bits).collect();
        self.numbers.get_or_init(parsed).contains(&number.to_bits())
    }

    pub fn sorted(&self) -> Vec<&str> {
        let mut entries: Vec<&str> = self.entries.iter().map(|entry| &**entry).collect();
        entries.sort_unstable();
        entries
    }

    /// The entry that was probably meant. A column may have a million, so they are not compared one by one: the text's
    /// own look is looked up, and then each look that is one slip away from it.
    pub fn nearest(&self, text: &str) -> Option<&str> {
        let by_look =
            self.by_look.get_or_init(|| self.sorted().into_iter().rev().map(|it| (look(it), it.into())).collect());
        let written = Some(look(text)).filter(|written| written.len() <= LONGEST_ENTRY)?;
        let entry = |look: &Vec<char>| by_look.get(look).map(|entry| &**entry);
        let slipped = || slips(&written).iter().filter_map(entry).min();
        let searched = || suggest::nearest(text, (self.entries.len() <= MOST_SEARCHED).then(|| self.sorted())?);
        entry(&written).or_else(slipped).or_else(searched)
    }
}

/// A text without its case and its punctuation, and with each letter that looks like a digit as that digit.
fn look(text: &str) -> Vec<char> {
    let plain = text.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_uppercase);
    let digit = |letter| match letter {
        'O' => '0',
        'I' | 'L' => '1',
        other => other,
    };
    plain.map(digit).collect()
}

/// All that differ by one character that is added, dropped or replaced, or by two that have changed places.
fn slips(written: &[char]) -> Vec<Vec<char>> {
    let mut all = Vec::new();
    for at in 0..=written.len() {
        let (before, after) = written.split_at(at);
        for character in ('0'..='9').chain('A'..='Z') {
            all.push([before, &[character], after].concat());
            all.extend(after.get(1..).map(|rest| [before, &[character], rest].concat()));
        }
        all.extend(after.get(1..).map(|rest| [before, rest].concat()));
        if let [one, other, rest @ ..] = after {
            all.push([before, &[*other, *one], rest].concat());
        }
    }
    all
}
