//! The scoring rule: what an edge's best candidate means for the node that the edge hangs on.
//!
//! The matcher turns each verdict into a penalty, so that it can rank candidates and tell a perfect match. The checks
//! turn the same verdicts into findings.

use super::context::MatchContext;
use super::values::ValueState;
use crate::step::dataset::Id;
use crate::template::plan::{AttributeRead, Branch, Edge, Plan, Presence};

/// The penalty for what may have to be reported.
pub const FAULT: u16 = 4;
/// For a part that has a class where it should have none. It gives way to a doubtful part, but not to a faulty one.
pub const STAND_IN: u16 = 2;
/// For what only has to be looked at. It weighs less, so that a part that may be whole is chosen over one that is not.
pub const DOUBT: u16 = 1;

/// How far a candidate's class is from the one that is sought. The better comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ClassFit {
    /// Also where no class is sought.
    Fits,
    /// A fault that is already reported hides the class.
    HiddenByFault,
    Unknown,
    Wrong,
    Missing,
    /// The class shows that the instance is some other part. No match keeps it.
    OtherPart,
}

/// The lower is the better: the fit decides, and then the penalty.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    pub fit: ClassFit,
    pub penalty: u16,
}

impl Score {
    pub const PERFECT: Self = Self::of_penalty(0);

    pub const fn of_penalty(penalty: u16) -> Self {
        Self { fit: ClassFit::Fits, penalty }
    }

    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        self.fit = self.fit.max(other.fit);
        self.penalty = self.penalty.saturating_add(other.penalty);
    }

    #[inline(always)]
    pub fn of_value(read: &AttributeRead, state: ValueState) -> Self {
        Self::of_penalty(match state {
            ValueState::Absent if read.is_needed => FAULT,
            ValueState::Invalid => FAULT,
            ValueState::Faulty => DOUBT,
            ValueState::Sound | ValueState::Null | ValueState::Absent => 0,
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EdgeVerdict {
    /// The best candidate fits. It has this penalty, for what is wrong further out.
    Satisfied(u16),
    /// There is no such part, and none is needed.
    NotNeeded,
    /// The part is optional, and its best candidate does not fit.
    Doubtful,
    /// No candidate fits, and a fault that is already reported may be why.
    Excused,
    /// No candidate fits. With none at all, the fit is `Missing`.
    Unsatisfied(ClassFit),
}

impl EdgeVerdict {
    /// `lacks_text` is that of the parent: a `'/NULL'` identifier needs neither a class nor an owner.
    #[inline(always)]
    pub fn of(
        context: &MatchContext<'_>,
        plan: &Plan,
        edge: &Edge,
        parent: Id,
        lacks_text: bool,
        best: Option<Score>,
    ) -> Self {
        let fit = match (best, edge.presence) {
            (Some(Score { fit: ClassFit::Fits, penalty }), _) => return Self::Satisfied(penalty),
            (Some(_), Presence::Lenient | Presence::IfBound(_)) => return Self::Doubtful,
            (None, Presence::Lenient | Presence::IfBound(_)) => return Self::NotNeeded,
            (Some(best), Presence::Required) => best.fit,
            (None, Presence::Required) if edge.is_selective => ClassFit::OtherPart,
            (None, Presence::Required) => ClassFit::Missing,
        };
        if lacks_text && fit == ClassFit::Missing {
            Self::NotNeeded
        } else if is_excused(context, plan, edge, parent, best.is_some()) {
            Self::Excused
        } else {
            Self::Unsatisfied(fit)
        }
    }

    /// What the edge adds to its node's score. Only an edge that classifies the node passes its fit on.
    #[inline(always)]
    pub fn score(self, edge: &Edge) -> Score {
        let failed = |fit, penalty| Score { fit: if edge.classifies { fit } else { ClassFit::Fits }, penalty };
        match self {
            Self::Satisfied(penalty) if edge.presence == Presence::Lenient => Score::of_penalty(penalty.min(DOUBT)),
            Self::Satisfied(penalty) => Score::of_penalty(penalty),
            Self::NotNeeded => Score::PERFECT,
            Self::Doubtful => Score::of_penalty(DOUBT),
            Self::Excused | Self::Unsatisfied(ClassFit::HiddenByFault) => failed(ClassFit::HiddenByFault, DOUBT),
            Self::Unsatisfied(fit) => failed(fit, FAULT),
        }
    }
}

/// Whether a fault that is already reported may be why an instance lacks a fitting part.
pub fn is_excused(context: &MatchContext<'_>, plan: &Plan, edge: &Edge, parent: Id, has_candidate: bool) -> bool {
    let dataset = context.dataset;
    let is_broken = |instance: Id| dataset.kind(instance).is_broken;
    let may_be_lost = |branch: &Branch| {
        if branch.is_backward {
            return dataset.is_partial || context.has_faulty_referrer(parent, &plan.nodes[branch.child]);
        }
        let Some(value) = branch.attr.and_then(|attr| dataset.get(parent, attr)) else { return false };
        value.members().any(|member| member.is_faulty() || member.reference().is_some_and(is_broken))
    };
    is_broken(parent) && !has_candidate || edge.branches.iter().any(may_be_lost)
}
