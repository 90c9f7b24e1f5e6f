//! What the findings of one cause have in common.

use std::ops::Range;
use std::sync::Arc;

use super::particulars::Particulars;
use super::{Code, Finding, Severity, with_article};

/// What may stand between the members of a list of particulars, which counts as one however long it is.
const SEPARATORS: [&str; 7] = [", ", ",", " and ", " or ", "', '", "' and '", "' or '"];

/// Equal for findings that break the same rule in the same way, and are repaired alike, whichever records they are on.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Gist {
    code: Code,
    severity: Severity,
    rule: Option<Arc<str>>,
    /// The template, the parameter, and the attribute or rule of a schema.
    scope: [Option<String>; 3],
    /// The message's wording, cut at each particular.
    pub message: Vec<String>,
    /// The same of the help, without any lines to paste.
    help: Vec<String>,
}

/// A part of a message in which the findings of one cause may differ.
#[derive(Debug, PartialEq, Eq)]
pub struct Particular {
    /// What is shown for it.
    pub text: String,
    /// What to show if they do differ, from the closest to the most general.
    general: [String; 2],
}

impl Particular {
    fn new(text: &str, record: Option<&str>) -> Self {
        let general = match text.split_once(" '").or(text.rsplit_once(' ')) {
            Some((noun, _)) if Some(text) == record => [with_article(noun), "a record".to_owned()],
            _ if text.starts_with('#') => ["#…", "…"].map(str::to_owned),
            _ => ["…", "…"].map(str::to_owned),
        };
        Self { text: text.to_owned(), general }
    }

    /// Makes it stand for another as well.
    pub fn include(&mut self, other: &Self) {
        if self.general[0] != other.general[0] {
            self.general[0] = self.general[1].clone();
        }
        if self.text != other.text {
            self.text = self.general[0].clone();
        }
    }
}

impl Gist {
    /// Also returns the particulars of the message.
    pub fn of(finding: Finding) -> (Self, Vec<Particular>) {
        let Finding { code, severity, rule, mut template, parameter, aspect, .. } = finding;
        let record = finding.record.as_deref();
        // A wrong class or an impossible day is one slip, whatever kinds of record it is in.
        let kind_is_beside_the_point = matches!(code.family(), "rdl" | "value");
        let kind = template.take_if(|_| kind_is_beside_the_point);
        // In XML an instance can have any name, and a record with no identifier goes by that of its instance.
        let unnamed = record.filter(|record| !record.ends_with('\'') && !record.starts_with("the "));
        let of_record = if kind_is_beside_the_point { record } else { unnamed.and_then(|it| it.rsplit(' ').next()) };
        let names = [finding.instance.as_deref(), of_record, kind.as_deref()];
        let (message, particulars) = split(&finding.message, Particulars::of_message(code, record), names);
        // The lines that add a missing part depend on what else the file has, and tell nothing of the cause.
        let help = finding.help.as_deref().filter(|_| code != Code::MissingParameter);
        let advice = help.and_then(|help| help.lines().next()).unwrap_or_default();
        let (help, _) = split(advice, Particulars::ALL, names);
        let particulars = particulars.into_iter().map(|text| Particular::new(text, record)).collect();
        (Self { code, severity, rule, scope: [template, parameter, aspect], message, help }, particulars)
    }
}

/// The pieces of wording, and the particulars between them.
fn split<'t>(text: &'t str, rules: Particulars<'_>, names: [Option<&str>; 3]) -> (Vec<String>, Vec<&'t str>) {
    let mut found: Vec<Range<usize>> = rules.find(text).collect();
    found.extend(names.into_iter().flatten().filter(|name| !name.is_empty()).flat_map(|name| words(text, name)));
    found.sort_by_key(|range| range.start);
    found.dedup_by(|next, last| {
        let is_joined = text.get(last.end..next.start).is_none_or(|it| it.is_empty() || SEPARATORS.contains(&it));
        if is_joined {
            last.end = last.end.max(next.end);
        }
        is_joined
    });
    let starts = std::iter::once(0).chain(found.iter().map(|range| range.end));
    let ends = found.iter().map(|range| range.start).chain([text.len()]);
    let wording = starts.zip(ends).map(|(start, end)| text[start..end].to_owned()).collect();
    (wording, found.into_iter().map(|range| &text[range]).collect())
}

/// Where a name stands as a whole word.
fn words<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    let is_inside = |character: char| character.is_alphanumeric() || matches!(character, '_' | '-');
    let found = text.match_indices(name).map(|(start, _)| start..start + name.len());
    found.filter(move |range| !text[..range.start].ends_with(is_inside) && !text[range.end..].starts_with(is_inside))
}
