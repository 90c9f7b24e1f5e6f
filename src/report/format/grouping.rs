//! Which findings the reports for a person show together.

use crate::report::{Group, Report};

/// How much of each cause a report shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    /// One line, with its count.
    Statistics,
    /// One entry, with a few of its findings.
    #[default]
    Grouped,
    /// Every finding.
    Ungrouped,
}

/// A report of so few findings is read at a glance, and is not grouped.
const FEW_IN_ALL: usize = 10;
/// The most findings of one cause that are shown. A cause with more findings gets one entry for them all.
pub const FEW_OF_A_CAUSE: usize = 3;

impl Detail {
    pub fn groups(self, report: &Report) -> bool {
        self == Self::Grouped && report.finding_count() > FEW_IN_ALL
    }
}

pub fn is_one_entry(group: &Group<'_>) -> bool {
    group.count > FEW_OF_A_CAUSE
}
