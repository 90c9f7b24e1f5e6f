//! Applies repairs: checks a text, makes the edits that go together, and checks it again until none is left.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::choice::Choice;
use super::survivors;
use crate::api::{Checker, contained};
use crate::base::error::Error;
use crate::finding::{Applicability, Code, Finding, Findings, Packed};
use crate::source::Source;

/// A repair can bring a hidden fault to light, and two that overlap take a pass each. A few passes are the rule, so this
/// is met only where each fault ends the reading, as a wrong end tag does.
pub const MOST_PASSES: usize = 100;

/// What became of one data set.
pub struct Fixed {
    /// The repaired file, in the encoding that it had, unless that encoding was the fault.
    pub bytes: Vec<u8>,
    /// The number of findings of each code that were repaired.
    pub repaired: BTreeMap<Code, usize>,
    /// There may be more to repair than the passes allowed.
    pub is_unfinished: bool,
}

/// Makes the repairs that are no less safe than `boldest`, of the findings that are not allowed. Returns nothing if
/// there is none.
pub fn fix(checker: &Checker, name: &str, bytes: Vec<u8>, boldest: Applicability) -> Result<Option<Fixed>, Error> {
    let read = |bytes: &[u8]| {
        let source = checker.engine.tables.settings.settled(Source::from_unpacked(name, bytes.to_vec())?)?;
        let findings = contained(|| Ok(checker.engine.check(&source)?.findings)).map_err(|it| it.in_file(name))?;
        Ok::<_, Error>((source, findings))
    };
    let (mut source, mut findings) = read(&bytes)?;
    let mut fixed = Fixed { bytes, repaired: BTreeMap::new(), is_unfinished: true };
    let mut in_vain: HashSet<(Code, String)> = HashSet::default();
    for _ in 0..MOST_PASSES {
        let mut wanted = repairable(checker, &findings, boldest);
        wanted.retain(|finding| !in_vain.contains(&(finding.code, finding.message.clone())));
        let choice = Choice::among(wanted.iter().filter_map(|finding| finding.patch.as_deref()));
        if choice.taken.is_empty() {
            fixed.is_unfinished = false;
            break;
        }
        let bytes = if choice.recodes {
            source.edited_text(&choice.edits).into_bytes()
        } else {
            source.edited_bytes(&fixed.bytes, &choice.edits).map_err(|error| error.in_file(name))?
        };
        let (edited, left) = read(&bytes)?;
        let taken = || choice.taken.iter().map(|index| &wanted[*index]);
        let survivors = survivors::among(taken(), &choice.edits, &left);
        if survivors.is_empty() {
            taken().for_each(|finding| *fixed.repaired.entry(finding.code).or_default() += 1);
            (fixed.bytes, source, findings) = (bytes, edited, left);
        } else {
            // The pass is dropped, and is made again without the repairs that did not remove their findings.
            in_vain.extend(survivors.into_iter().map(|finding| (finding.code, finding.message.clone())));
        }
    }
    Ok(Some(fixed).filter(|fixed| !fixed.repaired.is_empty()))
}

/// Returns the findings whose repairs are wanted, in the order of the text.
fn repairable(checker: &Checker, findings: &Findings, boldest: Applicability) -> Vec<Finding> {
    let is_wanted = |finding: &Packed<'_>| {
        let head = finding.head;
        head.applicability().is_some_and(|applicability| applicability <= boldest)
            && checker.config.policy.severity_of(head.code, finding.rule(), head.severity).is_some()
    };
    let mut wanted: Vec<Finding> = findings.packed().filter(is_wanted).map(Packed::unpack).collect();
    wanted.retain(|finding| finding.patch.is_some());
    wanted.sort_by_key(|finding| (finding.span.start, finding.code));
    wanted
}
