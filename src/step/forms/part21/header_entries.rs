//! Holds the header's entries against what ISO 10303-21, 8.2, asks of them.

use super::laxity::nonconforming;
use crate::base::text::{Span, lines_before, with_own_lines};
use crate::finding::{Finding, Patch};
use crate::step::dataset::{Data, TextEdit, Value};

pub struct Entry<'a> {
    /// In upper case.
    pub name: String,
    pub name_span: Span,
    /// From the name to the closing parenthesis.
    pub span: Span,
    pub values: Vec<Value<'a>>,
}

struct Due {
    name: &'static str,
    /// Each attribute's name, whether it is a list, and what says nothing there.
    attributes: &'static [(&'static str, bool, &'static str)],
    example: &'static str,
}

const FILE_SCHEMA: &str = "FILE_SCHEMA";
const ASSUMED_SCHEMA: &str = "('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF')";

const REPEATABLE: [&str; 3] = ["FILE_POPULATION", "SECTION_LANGUAGE", "SECTION_CONTEXT"];

const DUE: [Due; 3] = [
    Due {
        name: "FILE_DESCRIPTION",
        attributes: &[("description", true, "('')"), ("implementation level", false, "'2;1'")],
        example: "(('Usage feedback'),'2;1');",
    },
    Due {
        name: "FILE_NAME",
        attributes: &[
            ("name", false, "''"),
            ("time stamp", false, "''"),
            ("author", true, "('')"),
            ("organization", true, "('')"),
            ("preprocessor version", false, "''"),
            ("originating system", false, "''"),
            ("authorization", false, "''"),
        ],
        example: "('march.stp','2024-03-01T09:00:00',(''),(''),'','','');",
    },
    Due {
        name: FILE_SCHEMA,
        attributes: &[("schema names", true, ASSUMED_SCHEMA)],
        example: "(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));",
    },
];

/// The three entries, with nothing in them but what a reader assumes.
pub fn blank_entries() -> impl Iterator<Item = String> {
    DUE.iter().map(Due::blank)
}

pub fn header_fault(span: Span, message: impl Into<String>, help: impl Into<String>) -> Finding {
    nonconforming("header", span, message, help)
}

fn second_text<'a>(entries: &[Entry<'a>], due: &Due) -> Option<(&'a str, Span)> {
    let value = entries.iter().find(|entry| entry.name == due.name)?.values.get(1)?;
    Some((value.scalar_text()?, value.span()))
}

/// The implementation level, such as `2;1`, whose first number tells the edition.
pub fn level<'a>(entries: &[Entry<'a>]) -> Option<(&'a str, Span)> {
    second_text(entries, &DUE[0])
}

pub fn time_stamp<'a>(entries: &[Entry<'a>]) -> Option<(&'a str, Span)> {
    second_text(entries, &DUE[1])
}

/// As they are written, each with its object identifier.
pub fn schema_identifiers<'a>(entries: &[Entry<'a>]) -> impl Iterator<Item = (&'a str, Span)> {
    let entry = entries.iter().find(|entry| entry.name == FILE_SCHEMA);
    let values = entry.into_iter().flat_map(|entry| &entry.values).flat_map(|value| value.members());
    values.filter_map(|value| Some((value.scalar_text()?, value.span())))
}

pub fn schema_names(entries: &[Entry<'_>]) -> Vec<(String, Span)> {
    let named = |(identifier, span): (&str, Span)| {
        let name = identifier.split('{').next()?.trim().trim_end_matches('.').trim_end();
        (!name.is_empty()).then(|| (name.to_owned(), span))
    };
    schema_identifiers(entries).filter_map(named).collect()
}

/// An entry that the standard does not have, or has only once. A user's own begins with `!`.
pub fn first_surplus(text: &str, entries: &[Entry<'_>]) -> Option<Finding> {
    let mut firsts: Vec<&Entry<'_>> = Vec::new();
    entries.iter().find_map(|entry| {
        let name = entry.name.as_str();
        if name.starts_with('!') || REPEATABLE.contains(&name) {
            return None;
        }
        if name != "SCHEMA_POPULATION" && DUE.iter().all(|due| due.name != name) {
            let help = format!("write !{name}, as an entry of your own");
            let finding = header_fault(entry.name_span, format!("Part 21 has no header entry {name}"), help);
            return Some(finding.safe_patch(Span::at(entry.span.start as usize), "!"));
        }
        let Some(first) = firsts.iter().find(|first| first.name == name) else {
            firsts.push(entry);
            return None;
        };
        let finding = header_fault(entry.name_span, format!("the header has {name} twice"), "remove one of them");
        let is_copy = first.span.of(text) == entry.span.of(text) && text[entry.span.end as usize..].starts_with(';');
        let removal = (with_own_lines(text, Span { end: entry.span.end + 1, ..entry.span }), String::new());
        Some(finding.related(first.name_span, "the first, which stands").patch(is_copy.then(|| Patch::safe([removal]))))
    })
}

/// Among the three entries that every header has. `closing` is the token after the last entry.
pub fn first_fault(text: &str, entries: &[Entry<'_>], closing: Span) -> Option<Finding> {
    DUE.iter().enumerate().find_map(|(position, due)| {
        let Some(index) = entries.iter().position(|entry| entry.name == due.name) else {
            let at = entries.get(position).map_or(closing, |next| next.span).start as usize;
            let assumption = if due.name == FILE_SCHEMA { ", so AP239 is assumed" } else { "" };
            let finding = due.fault(closing, format!("the header has no {}{assumption}", due.name));
            return Some(finding.safe_patch(Span::at(at), lines_before(text, at, [due.blank()])));
        };
        let entry = &entries[index];
        due.faulty_values(text, entry).or_else(|| misplaced(text, entry, entries.get(position)?)).or_else(|| {
            let list = entry.values.first().filter(|_| due.name == FILE_SCHEMA && schema_names(entries).is_empty())?;
            let finding = due.fault(entry.name_span, "the header names no schema, so AP239 is assumed".to_owned());
            Some(finding.safe_patch(list.span(), ASSUMED_SCHEMA))
        })
    })
}

fn misplaced(text: &str, entry: &Entry<'_>, in_its_place: &Entry<'_>) -> Option<Finding> {
    (entry.span != in_its_place.span).then(|| {
        let order = "the header begins with FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, in that order";
        let swap = [(entry.span, in_its_place.span), (in_its_place.span, entry.span)];
        header_fault(entry.name_span, format!("{} is out of place in the header", entry.name), order)
            .patch(Patch::safe(swap.map(|(place, other)| (place, other.of(text).to_owned()))))
    })
}

impl Due {
    fn blank(&self) -> String {
        let blanks: Vec<&str> = self.attributes.iter().map(|(.., blank)| *blank).collect();
        format!("{}({});", self.name, blanks.join(","))
    }

    fn fault(&self, span: Span, message: String) -> Finding {
        header_fault(span, message, format!("write it as {}{}", self.name, self.example))
    }

    fn faulty_values(&self, text: &str, entry: &Entry<'_>) -> Option<Finding> {
        let (name, count) = (self.name, entry.values.len());
        let is_faulty = |(value, (_, is_list, _)): &(&Value<'_>, &(&str, bool, &str))| {
            let holds_strings = value.members().count() > 0 && value.members().all(Value::is_string);
            !holds_strings || *is_list != matches!(value.data(), Data::List(_))
        };
        let faulty = || entry.values.iter().zip(self.attributes).filter(is_faulty);
        let finding = if count == self.attributes.len() {
            let (value, (attribute, is_list, _)) = faulty().next()?;
            let due = if *is_list { "a list of one or more strings" } else { "a string" };
            self.fault(value.span(), format!("the {attribute} in the header's {name} must be {due}"))
        } else {
            let message = format!("the header's {name} has {count} values, and takes {}", self.attributes.len());
            self.fault(entry.name_span, message)
        };
        let reshaped = faulty().map(|(value, (_, is_list, blank))| reshaped(text, *value, *is_list, blank));
        let edits: Option<Vec<TextEdit>> = reshaped.chain(self.completed(entry)).collect();
        Some(finding.patch(edits.map(Patch::safe)))
    }

    /// The edit for a wrong number of values: those that lack are added, and further ones go if they say nothing.
    fn completed(&self, entry: &Entry<'_>) -> Option<Option<TextEdit>> {
        let closing = entry.span.end as usize - 1;
        if let Some(lacking) = self.attributes.get(entry.values.len()..) {
            let blanks: Vec<&str> = lacking.iter().map(|(.., blank)| *blank).collect();
            let comma = if entry.values.is_empty() { "" } else { "," };
            return (!blanks.is_empty()).then(|| Some((Span::at(closing), format!("{comma}{}", blanks.join(",")))));
        }
        let (kept, further) = entry.values.split_at(self.attributes.len());
        let end = kept.last().filter(|_| further.iter().all(|value| says_nothing(*value)));
        Some(end.map(|last| (Span::new(last.span().end as usize, closing), String::new())))
    }
}

fn says_nothing(value: Value<'_>) -> bool {
    value.members().all(|member| member.is_unset() || member.scalar_text() == Some(""))
}

/// The same texts, in the shape that is due.
fn reshaped(text: &str, value: Value<'_>, is_list: bool, blank: &str) -> Option<TextEdit> {
    let as_string = |member: Value<'_>| match member.data() {
        Data::String(_) => Some(member.span().of(text).to_owned()),
        Data::Integer(digits) | Data::Real(digits) => Some(format!("'{digits}'")),
        Data::Unset => Some("''".to_owned()),
        _ => None,
    };
    let strings: Vec<String> = value.members().map(as_string).collect::<Option<_>>()?;
    let proper = match strings.as_slice() {
        _ if says_nothing(value) => blank.to_owned(),
        _ if is_list => format!("({})", strings.join(",")),
        [only] => only.clone(),
        _ => return None,
    };
    Some((value.span(), proper))
}
