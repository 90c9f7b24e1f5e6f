//! The faults that leave a document's meaning plain, so that reading goes on.

use crate::base::text::Span;
use crate::finding::{Code, Finding};

/// A tool that makes a fault makes it everywhere, so each kind gives one finding, at its first place. Its repair
/// mends every place.
#[derive(Clone, Default)]
pub struct Faults(Vec<RepeatedFault>);

#[derive(Clone)]
struct RepeatedFault {
    kind: &'static str,
    first: Finding,
    count: usize,
}

impl Faults {
    pub fn add(&mut self, kind: &'static str, finding: impl FnOnce() -> Finding) {
        match self.0.iter_mut().find(|fault| fault.kind == kind) {
            Some(fault) => {
                fault.count += 1;
                if let Some(patch) = &mut fault.first.patch {
                    finding().patch.into_iter().for_each(|later| patch.append(*later));
                }
            }
            None => self.0.push(RepeatedFault { kind, first: finding().aspect(kind), count: 1 }),
        }
    }

    pub fn into_findings(self) -> Vec<Finding> {
        let finding = |fault: RepeatedFault| match fault.count {
            1 => fault.first,
            count => fault.first.label(format!("the first of {count} in this file")),
        };
        self.0.into_iter().map(finding).collect()
    }
}

pub fn invalid(span: Span, message: impl Into<String>, help: impl Into<String>) -> Finding {
    Finding::new(Code::InvalidSyntax, span, message).help(help)
}
