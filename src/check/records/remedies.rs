//! Completes the findings whose help or repair adds instances. It takes them in turn, since each needs free names.

use foldhash::HashMap;

use super::record_finding::{RecordFinding, Remedy};
use crate::base::text::Span;
use crate::check::repairs::{Additions, Draft};
use crate::finding::{Finding, Patch};
use crate::rdl::ClassId;
use crate::template::recognize::MatchContext;

/// Of a part that a million records lack, the later findings keep their help in words.
const MOST_SHOWN_DRAFTS: usize = 1000;

pub fn complete(context: &MatchContext<'_>, all: Vec<RecordFinding>, additions: &mut Additions<'_>) -> Vec<Finding> {
    let mut shown = HashMap::default();
    let complete = |mut found: RecordFinding| {
        let (draft, condition) = match found.remedy {
            None => (None, ""),
            Some(Remedy::Class { reference, class }) => (other_class(context, reference, class, additions), ""),
            Some(Remedy::Part { part, condition }) => {
                let count: &mut usize = shown.entry((part.template, part.node)).or_default();
                let draft = (*count < MOST_SHOWN_DRAFTS).then(|| Draft::of(part, additions)).flatten();
                *count += usize::from(draft.as_ref().is_none_or(|draft| draft.patch.is_none()));
                (draft, condition)
            }
        };
        if let Some(Draft { help, patch }) = draft {
            found.finding = found.finding.help(format!("{condition}{help}")).patch(patch);
        }
        found.into_finding()
    };
    all.into_iter().map(complete).collect()
}

fn other_class(
    context: &MatchContext<'_>,
    reference: Span,
    class: ClassId,
    additions: &mut Additions<'_>,
) -> Option<Draft> {
    let needed = additions.class(class)?;
    let patch = Patch::guessed(additions.redirect(reference, &needed)?);
    let old: String = reference.of(context.dataset.text).chars().filter(|it| !it.is_control()).collect();
    let help = additions.redirect_help(&old, &needed, context.templates.rdl.name(class))?;
    Some(Draft { help, patch: Some(patch) })
}
