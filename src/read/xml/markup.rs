//! Checks the markup that holds no data: the XML declaration, comments and processing instructions.

use super::characters::is_name;
use super::faults::{Faults, invalid};
use super::node::is_space;
use crate::finding::quoted;
use crate::source::is_encoding_name;
use crate::text::Span;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";

/// Checks the declaration that a text opens with, and returns its length: 0 if there is none.
pub fn opening_declaration(source: &str, faults: &mut Faults) -> usize {
    let Some(rest) = source.strip_prefix("<?xml").filter(|rest| rest.starts_with(|c| is_space(c) || c == '?')) else {
        return 0;
    };
    // One that is not closed properly still ends before the next tag.
    let Some(stop) = rest.find(['<', '>']) else { return 0 };
    let body = if rest[stop..].starts_with('>') { &rest[..=stop] } else { rest[..stop].trim_end_matches(is_space) };
    let length = "<?xml".len() + body.len();
    if let Err(fault) = check_declaration(body) {
        let help = format!("write it as {DECLARATION}, with the file's own encoding");
        faults.add("declaration", || invalid(Span::new(0, length), format!("the XML declaration {fault}"), help));
    }
    length
}

/// `body` follows `<?xml`. The error completes "the XML declaration".
fn check_declaration(body: &str) -> Result<(), String> {
    let mut rest = body.strip_suffix("?>").ok_or("does not end in '?>'")?;
    // Searching this iterator uses it up as far as the name found, which refuses repeats and a wrong order.
    let mut names_left = ["version", "encoding", "standalone"].into_iter();
    let mut has_version = false;
    while !rest.chars().all(is_space) {
        let (name, value, after) = setting(rest).ok_or("holds something that is not written as name=\"value\"")?;
        if !rest.starts_with(is_space) {
            return Err(format!("has no space before {}", quoted(name)));
        }
        let (is_sound, expected) = match name {
            "version" => (is_version(value), "1.0"),
            "encoding" => (is_encoding_name(value), "a name such as UTF-8"),
            "standalone" => (matches!(value, "yes" | "no"), "yes or no"),
            _ => return Err(format!("holds {}, but may hold only version, encoding and standalone", quoted(name))),
        };
        if !names_left.any(|allowed| allowed == name) {
            return Err(format!("has {name} twice or out of order: the order is version, encoding, standalone"));
        }
        if !is_sound {
            return Err(format!("gives {name} as {}, which is not {expected}", quoted(value)));
        }
        has_version |= name == "version";
        rest = after;
    }
    if has_version { Ok(()) } else { Err("has no version".to_owned()) }
}

/// Splits `name="value"` off a text.
fn setting(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.split_once('=')?;
    let (value, after) = literal(rest.trim_start_matches(is_space))?;
    Some((name.trim_matches(is_space), value, after))
}

/// What stands in the quotes that a text opens with, and what follows them.
pub fn literal(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    text[1..].split_once(quote)
}

fn is_version(text: &str) -> bool {
    text.strip_prefix("1.").is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit()))
}

pub fn check_comment(source: &str, span: Span, faults: &mut Faults) {
    // The first hyphen of the closing `-->` stays, since the text may not end in a hyphen either.
    let text = span.of(source).strip_prefix("<!--").and_then(|rest| rest.strip_suffix("->")).unwrap_or_default();
    if let Some(found) = text.find("--") {
        let start = span.end as usize - "->".len() - text.len() + found;
        let help = "write '- -' or '==' instead: two hyphens may only open and close a comment";
        faults.add("comment", || invalid(Span::new(start, start + 2), "a comment holds '--'", help));
    }
}

/// For every `<?…?>` but the declaration that opens the text.
pub fn check_instruction(source: &str, span: Span, faults: &mut Faults) {
    let body = span.of(source).strip_prefix("<?").and_then(|rest| rest.strip_suffix("?>")).unwrap_or_default();
    let target = body.split(is_space).next().unwrap_or_default();
    if target == "xml" {
        let before = Span::new(0, span.start as usize);
        faults.add("misplaced declaration", || {
            if before.of(source).chars().all(is_space) {
                let help = "remove it: the declaration must be the first thing in the file";
                invalid(before, "there is space before the XML declaration", help).safe_patch(before, "")
            } else {
                let help = "move it to the very start, before any comment, or remove it if one is there";
                invalid(span, "the XML declaration is not the first thing in the file", help)
            }
        });
    } else if target.eq_ignore_ascii_case("xml") {
        let help = format!("write the declaration in lower case, at the very start: {DECLARATION}");
        faults.add("reserved target", || invalid(span, format!("the name {} is reserved", quoted(target)), help));
    } else if !is_name(target) {
        let help = "write it as <?name text?>, with no space before the name and no colon in it";
        faults.add("target", || invalid(span, "this processing instruction does not start with a name", help));
    }
}
