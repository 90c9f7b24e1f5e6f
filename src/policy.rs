//! Which findings are reported, and how much each weighs.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::finding::{Code, Severity};
use crate::util::suggest;

/// From the most lenient to the strictest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

/// The codes that one name in an option stands for.
#[derive(Debug, Clone, Copy)]
pub enum Selector {
    Family(&'static str),
    Code(Code),
}

impl Selector {
    pub fn parse(name: &str) -> Result<Self, Error> {
        let families = || Code::ALL.iter().map(|code| code.family());
        if let Some(family) = families().find(|family| *family == name) {
            return Ok(Self::Family(family));
        }
        Code::named(name).map(Self::Code).ok_or_else(|| {
            let help = match suggest::nearest(name, families()).or(Code::nearest(name).map(Code::name)) {
                Some(meant) => format!("did you mean '{meant}'?"),
                None => "`plcs explain` lists the codes".to_owned(),
            };
            Error::new(format!("'{name}' is no code or family of codes")).with_help(help)
        })
    }

    pub fn selects(self, code: Code) -> bool {
        match self {
            Self::Family(family) => code.family() == family,
            Self::Code(selected) => code == selected,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Policy {
    levels: BTreeMap<Code, Level>,
    pub denies_warnings: bool,
}

impl Policy {
    /// Lays settings over the earlier ones. Among themselves, a code wins over its family, and then the stricter.
    pub fn set(&mut self, settings: &[(Selector, Level)]) {
        for &code in Code::ALL {
            let applying = settings.iter().filter(|(selector, _)| selector.selects(code));
            let ranked = applying.map(|(selector, level)| (matches!(selector, Selector::Code(_)), *level));
            if let Some((_, level)) = ranked.max() {
                self.levels.insert(code, level);
            }
        }
    }

    /// The codes that are set to a level.
    pub fn codes_at(&self, level: Level) -> impl Iterator<Item = Code> {
        self.levels.iter().filter(move |(_, set)| **set == level).map(|(code, _)| *code)
    }

    /// Of a finding that a check has `given` this severity. `None` if it is allowed.
    pub fn severity_of(&self, code: Code, given: Severity) -> Option<Severity> {
        match self.levels.get(&code) {
            None => Some(given),
            Some(Level::Allow) => None,
            Some(Level::Warn) => Some(Severity::Warning),
            Some(Level::Deny) => Some(Severity::Error),
        }
    }
}
