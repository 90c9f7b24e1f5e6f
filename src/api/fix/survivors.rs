//! Finds the repairs that did not remove their findings.

use foldhash::HashMap;

use crate::base::text::Span;
use crate::finding::{Finding, Findings};

/// Returns those of the `repaired` findings that are still among the findings of the edited text. A finding is still
/// there if the same one starts where the edits have moved its place to. The edits are in the order of the text.
pub fn among<'f>(
    repaired: impl Iterator<Item = &'f Finding>,
    edits: &[(Span, &str)],
    left: &Findings,
) -> Vec<&'f Finding> {
    let growth = edits.iter().scan(0, |total, (span, text)| {
        *total += text.len() as i64 - i64::from(span.end - span.start);
        Some(*total)
    });
    let growth: Vec<i64> = [0].into_iter().chain(growth).collect();
    let mut by_place: HashMap<_, Vec<&Finding>> = HashMap::default();
    for finding in repaired {
        let before = edits.partition_point(|(span, _)| span.end <= finding.span.start);
        // Where the marked text is deleted, whatever has the same fault at that place is another finding.
        if edits.get(before).is_none_or(|(span, text)| span.start > finding.span.start || !text.is_empty()) {
            let start = i64::from(finding.span.start) + growth[before];
            by_place.entry((finding.code, start)).or_default().push(finding);
        }
    }
    let mut survivors = Vec::new();
    for packed in left.packed() {
        if let Some(earlier) = by_place.get(&(packed.head.code, packed.head.span.start.into())) {
            let now = packed.unpack();
            survivors.extend(earlier.iter().filter(|it| it.message == now.message && it.label == now.label));
        }
    }
    survivors
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Code;

    #[test]
    fn a_finding_that_has_only_moved_survives() {
        let at = |start, message| Finding::new(Code::MissingParameter, Span::new(start, start + 2), message);
        let (repaired, edits) = ([at(10, "one"), at(20, "other")], [(Span::at(5), "abc"), (Span::at(40), "new")]);
        let left = vec![at(13, "one"), at(23, "a hidden fault")].into();
        assert_eq!(among(repaired.iter(), &edits, &left), [&repaired[0]]);
    }
}
