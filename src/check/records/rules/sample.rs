//! What one record leaves for a rule over several. It holds no text, so it outlives its file.

use crate::step::dataset::Id;
use crate::template::ids::TemplateId;
use crate::template::plan::TimeInterval;
use crate::template::recognize::{FoldedKey, KeyHash};
use crate::template::values::Place;

/// One rule, on one record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Subject {
    /// The data set's number, where several are compared.
    pub file: u32,
    pub root: Id,
    pub template: TemplateId,
    /// An index into the template's compiled rules.
    pub rule: u32,
}

#[derive(Clone, Copy)]
pub struct Period {
    pub subject: Subject,
    /// Equal for the periods that must not overlap.
    pub series: KeyHash,
    pub start: TimeInterval,
    pub end: Option<TimeInterval>,
    /// That of the start.
    pub place: Place,
}

#[derive(Clone, Copy)]
pub struct Spelling {
    pub subject: Subject,
    /// Its hash is also of the rule.
    pub value: FoldedKey,
    /// An index into the template's keys.
    pub key: u16,
    /// Where the record is in the text.
    pub start: u32,
    /// 0 for a business record. For a supporting one, the number of parameters in its key.
    pub rank: u8,
}

/// One side of two samples that break a rule together.
#[derive(Clone, Copy)]
pub enum Clash {
    Period(Period),
    Spelling(Spelling),
}

impl Clash {
    pub fn subject(&self) -> Subject {
        match self {
            Self::Period(period) => period.subject,
            Self::Spelling(spelling) => spelling.subject,
        }
    }
}
