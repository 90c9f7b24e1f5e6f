//! The fact that a record breaks a rule of a pack or a profile.

use crate::finding::Code;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BrokenRule {
    pub name: String,
    pub record: String,
    pub breach: Breach,
    pub advice: RuleAdvice,
}

/// How the record breaks the rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Breach {
    /// The rule's own message, with its values filled in. Every audience gets it unchanged.
    Own {
        message: String,
        names_record: bool,
    },
    /// `subject` and `demand` restate the two sides of the test that failed: `the start`, `be after 2020-01-01`.
    Value {
        subject: String,
        value: String,
        demand: String,
    },
    /// No single test is to blame.
    Unmet {
        condition: String,
    },
    /// `path` names the parts that lead from the record to the one in question, which is the last.
    Absent {
        path: Vec<String>,
    },
    Forbidden {
        path: Vec<String>,
    },
    Incomplete {
        path: Vec<String>,
        called: Option<String>,
        is_wrong: bool,
    },
    NearDuplicate {
        other: String,
    },
    /// `per` names what the two records have in common.
    Overlap {
        other: String,
        per: Vec<String>,
    },
}

/// What would mend the record. `condition` is the rule as it is written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RuleAdvice {
    /// The rule's own help. Every audience gets it unchanged.
    Own(String),
    /// The entry of a register that was probably meant, with the rule's own help.
    Nearest {
        entry: String,
        own: Option<String>,
    },
    /// `has_premise` says that the rule could also be met in another way.
    Add {
        addition: Option<Addition>,
        condition: String,
        has_premise: bool,
    },
    Remove {
        condition: String,
    },
    Correct {
        condition: String,
    },
    /// What the rule has read of the record: `it has no end`, `hours is 30`.
    Review {
        readings: Vec<String>,
    },
    SpellAlike,
    Separate {
        per: Vec<String>,
    },
}

/// How to add a part that is missing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Addition {
    /// The part is there, and lacks something of this template.
    Completion { template: String },
    /// `arguments` give the part's class, and `item` is the parameter that refers to the record.
    Call { template: String, arguments: Vec<(String, String)>, item: String },
    /// Without an attribute, the instance is written inside its owner.
    Instance { entity: String, class: Option<String>, owner: String, attribute: Option<String> },
}

impl BrokenRule {
    pub fn code(&self) -> Code {
        Code::PackConstraint
    }
}
