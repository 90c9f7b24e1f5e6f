//! Which findings are reported, and how much each weighs.

use std::collections::BTreeMap;

use crate::base::error::Error;
use crate::base::suggest;
use crate::finding::{Code, Severity};

/// The codes whose findings name a rule.
const WITH_RULES: [Code; 4] = [Code::Constraint, Code::Unique, Code::NotChecked, Code::PackConstraint];

/// From the most lenient to the strictest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

/// The findings that one name in an option stands for.
#[derive(Debug, Clone)]
pub enum Selector {
    Family(&'static str),
    Code(Code),
    /// `template/constraint:overlap`.
    Rule(Code, String),
}

impl Selector {
    pub fn parse(name: &str) -> Result<Self, Error> {
        let families = || Code::ALL.iter().map(|code| code.family());
        if let Some(family) = families().find(|family| *family == name) {
            return Ok(Self::Family(family));
        }
        let (name, rule) = name.split_once(':').map_or((name, None), |(code, rule)| (code, Some(rule)));
        let code = Code::named(name).ok_or_else(|| {
            let help = match suggest::nearest(name, families()).or(Code::nearest(name).map(Code::name)) {
                Some(meant) => format!("did you mean '{meant}'?"),
                None => "`plcs explain` lists the codes".to_owned(),
            };
            Error::new(format!("'{name}' is no code or family of codes")).with_help(help)
        })?;
        rule.map_or(Ok(Self::Code(code)), |rule| Self::of_rule(code, rule))
    }

    fn of_rule(code: Code, rule: &str) -> Result<Self, Error> {
        if !WITH_RULES.contains(&code) {
            let help = format!("only these have: {}", WITH_RULES.map(Code::name).join(", "));
            return Err(Error::new(format!("{code} has no rules")).with_help(help));
        }
        Ok(Self::Rule(code, rule.to_owned()))
    }

    /// Whether it stands for all findings of the code.
    pub fn selects(&self, code: Code) -> bool {
        match self {
            Self::Family(family) => code.family() == *family,
            Self::Code(selected) => code == *selected,
            Self::Rule(..) => false,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Policy {
    levels: BTreeMap<Code, Level>,
    /// These win over `levels`. Their names are in lower case, since EXPRESS knows no case.
    rules: BTreeMap<(Code, String), Level>,
    pub denies_warnings: bool,
}

impl Policy {
    /// Lays settings over the earlier ones. Among themselves, a rule wins over its code, a code over its family, and
    /// then the stricter.
    pub fn set(&mut self, settings: &[(Selector, Level)]) {
        for &code in Code::ALL {
            let applying = settings.iter().filter(|(selector, _)| selector.selects(code));
            let ranked = applying.map(|(selector, level)| (matches!(selector, Selector::Code(_)), *level));
            if let Some((_, level)) = ranked.max() {
                self.levels.insert(code, level);
                self.rules.retain(|(of, _), _| *of != code);
            }
        }
        let mut strictest_last: Vec<_> = settings.iter().collect();
        strictest_last.sort_by_key(|(_, level)| *level);
        for (selector, level) in strictest_last {
            if let Selector::Rule(code, rule) = selector {
                self.rules.insert((*code, rule.to_ascii_lowercase()), *level);
            }
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = (Code, &str, Level)> {
        self.rules.iter().map(|((code, name), level)| (*code, name.as_str(), *level))
    }

    /// The codes and the rules that are set to a level, as an option names them.
    pub fn names_at(&self, level: Level) -> Vec<String> {
        let codes = self.levels.iter().filter(|(_, set)| **set == level).map(|(code, _)| code.to_string());
        let rules = self.rules.iter().filter(|(_, set)| **set == level);
        codes.chain(rules.map(|((code, rule), _)| format!("{code}:{rule}"))).collect()
    }

    /// Of a finding that a check has `given` this severity. `None` if it is allowed.
    pub fn severity_of(&self, code: Code, rule: Option<&str>, given: Severity) -> Option<Severity> {
        let of_rule = |code: Code| {
            let is_named =
                |(of, name): &(Code, String)| *of == code && rule.is_some_and(|it| it.eq_ignore_ascii_case(name));
            self.rules.iter().find(|(key, _)| is_named(key)).map(|(_, level)| level)
        };
        // Where a rule may be broken, it need not be evaluated.
        let of_constraint = || of_rule(Code::Constraint).filter(|it| code == Code::NotChecked && **it == Level::Allow);
        match of_rule(code).or_else(of_constraint).or_else(|| self.levels.get(&code)) {
            None => Some(given),
            Some(Level::Allow) => None,
            Some(Level::Warn) => Some(Severity::Warning),
            Some(Level::Deny) => Some(Severity::Error),
        }
    }
}
