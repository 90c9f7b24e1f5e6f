//! Applies repairs: checks a text, makes the edits that go together, and checks it again until none is left.

mod choice;
#[cfg(feature = "cli")]
pub mod diff;

use std::collections::BTreeMap;

use crate::checker::{Checker, contained};
use crate::error::Error;
use crate::finding::{Applicability, Code, Packed, Patch};
use crate::source::Source;
use choice::Choice;

/// A repair can bring a hidden fault to light, and two that overlap take a pass each. A few passes are the rule, so this
/// is met only where each fault ends the reading, as a wrong end tag does.
pub const MOST_PASSES: usize = 100;

/// What became of one data set.
pub struct Fixed {
    /// In the encoding that they had, unless that was the fault.
    pub bytes: Vec<u8>,
    /// The number of findings of each code that were repaired.
    pub repaired: BTreeMap<Code, usize>,
    /// There may be more to repair than the passes allowed.
    pub is_unfinished: bool,
}

/// Makes the repairs that are no less safe than `boldest`, of the findings that are not allowed. Returns nothing if
/// there is none.
pub fn fix(checker: &Checker, name: &str, bytes: Vec<u8>, boldest: Applicability) -> Result<Option<Fixed>, Error> {
    let mut fixed = Fixed { bytes, repaired: BTreeMap::new(), is_unfinished: true };
    for _ in 0..MOST_PASSES {
        let source = checker.engine.tables.settings.settled(Source::from_unpacked(name, fixed.bytes.clone())?)?;
        let patches = contained(|| patches(checker, &source, boldest)).map_err(|error| error.in_file(name))?;
        let choice = Choice::among(patches.iter().map(|(_, patch)| patch));
        if choice.taken.is_empty() {
            fixed.is_unfinished = false;
            break;
        }
        fixed.bytes = if choice.recodes {
            source.edited_text(&choice.edits).into_bytes()
        } else {
            source.edited_bytes(&fixed.bytes, &choice.edits).map_err(|error| error.in_file(name))?
        };
        choice.taken.iter().for_each(|index| *fixed.repaired.entry(patches[*index].0).or_default() += 1);
    }
    Ok(Some(fixed).filter(|fixed| !fixed.repaired.is_empty()))
}

/// In the order of their findings.
fn patches(checker: &Checker, source: &Source, boldest: Applicability) -> Result<Vec<(Code, Patch)>, Error> {
    let findings = checker.engine.check(source)?.findings;
    let is_wanted = |finding: &Packed<'_>| {
        let head = finding.head;
        head.applicability().is_some_and(|applicability| applicability <= boldest)
            && checker.policy.severity_of(head.code, finding.rule(), head.severity).is_some()
    };
    let wanted = findings.packed().filter(is_wanted).map(Packed::unpack);
    let mut patches: Vec<_> = wanted.filter_map(|it| Some((it.span.start, it.code, it.patch?))).collect();
    patches.sort_by_key(|(start, code, _)| (*start, *code));
    Ok(patches.into_iter().map(|(_, code, patch)| (code, *patch)).collect())
}
