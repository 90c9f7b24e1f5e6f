//! A finding about a record, with what is needed to tell whether another one stands for it.

use crate::base::text::Span;
use crate::check::repairs::PartToAdd;
use crate::finding::{Code, Finding};
use crate::rdl::ClassId;
use crate::step::dataset::Id;
use crate::step::schema::AttrId;
use crate::template::ids::{NodeId, TemplateId};
use crate::template::naming::RecordName;
use crate::template::plan::{Edge, RuleId};
use crate::template::recognize::{Match, MatchCursor};

pub struct RecordFinding {
    pub finding: Finding,
    pub cause: Cause,
    /// It is told of a supporting record, or of a base template, and not of a business record.
    pub is_supporting: bool,
    /// What it says is missing, if another fault could be why.
    pub missing: Option<Missing>,
    pub remedy: Option<Remedy>,
}

/// What would mend a fault, where that may take new instances. Until those are worked out, the help is in words.
#[derive(Debug, Clone, Copy)]
pub enum Remedy {
    /// The reference at this span is to name another class.
    Class { reference: Span, class: ClassId },
    /// The help opens with the condition.
    Part { part: PartToAdd, condition: &'static str },
}

impl Remedy {
    /// For an edge that no candidate has. Only a part that refers to the instance can be added without a change to it.
    pub fn part(holder: MatchCursor<'_>, edge: &Edge, condition: &'static str) -> Option<Self> {
        let node = edge.branches.first().filter(|branch| branch.is_backward)?.child;
        let part =
            PartToAdd { template: holder.matched.plan.template, node, holder: (holder.instance(), holder.node_id()) };
        Some(Self::Part { part, condition })
    }
}

impl RecordFinding {
    pub fn new(matched: Match<'_>, cause: Cause, finding: Finding) -> Self {
        Self { finding, cause, is_supporting: is_supporting(matched), missing: None, remedy: None }
    }

    pub fn into_finding(self) -> Finding {
        Finding { cause: Some(self.cause.instance.0), ..self.finding }
    }

    /// Also makes the finding the matched record's. `aspect` tells it from that record's others of the same code.
    pub fn claimed(matched: Match<'_>, cause: Cause, finding: Finding, aspect: &str) -> Self {
        Self::new(matched, cause, RecordName::of(matched).claim(finding, aspect))
    }
}

pub fn is_supporting(matched: Match<'_>) -> bool {
    !matched.definition().is_enforced_record()
}

/// Equal for one fault, whichever record and template met it. It holds nothing that is numbered per template.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Cause {
    pub code: Code,
    /// Where the fault is, which need not be where it is reported.
    pub instance: Id,
    pub detail: Detail,
}

/// Tells apart the faults of one code in one instance.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Detail {
    None,
    Attribute(AttrId),
    /// A part of the root, by its parameter's name: a record may lack two parts of one shape.
    Part(Option<AttrId>, String),
    Rule(RuleId),
    /// A `rule` clause, which may be written once for each of several templates.
    NamedRule(String),
}

impl Cause {
    pub fn new(code: Code, instance: Id) -> Self {
        Self { code, instance, detail: Detail::None }
    }

    pub fn with(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Missing {
    /// An assignment, which would have referred to the instance.
    Referrer(MissingPart),
    /// What the instance should refer to.
    Target,
}

/// A part that would have been a candidate for this node, and have referred through this attribute.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct MissingPart {
    pub template: TemplateId,
    pub node: NodeId,
    pub attr: AttrId,
}
