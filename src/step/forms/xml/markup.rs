//! Checks the markup that holds no data: the XML declaration, comments and processing instructions.

use super::characters::is_name;
use super::faults::{Faults, invalid};
use super::node::is_space;
use crate::base::text::{Span, line_end};
use crate::finding::{Patch, quoted};
use crate::source::is_encoding_name;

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
        let (span, proper) = (Span::new(0, length), proper_declaration(body));
        let finding = invalid(span, format!("the XML declaration {fault}"), format!("write it as {proper}"));
        faults.add("declaration", || finding.safe_patch(span, proper));
    }
    length
}

/// It keeps the encoding that the text was read in, and what is said of standing alone.
fn proper_declaration(body: &str) -> String {
    let kept = |name: &str, is_sound: fn(&str) -> bool| {
        let (_, value, _) =
            setting(&body[body.find(name)?..]).filter(|(found, value, _)| *found == name && is_sound(value))?;
        Some(format!(" {name}=\"{value}\""))
    };
    let settings = [kept("encoding", is_encoding_name), kept("standalone", |value| matches!(value, "yes" | "no"))];
    format!("<?xml version=\"1.0\"{}?>", settings.into_iter().flatten().collect::<String>())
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
    let start = (span.end as usize).saturating_sub("->".len() + text.len());
    if let Some(found) = text.find("--") {
        let help = "write '- -' or '==' instead: two hyphens may only open and close a comment";
        let pairs = text.as_bytes().windows(2).zip(start + 1..).filter(|(pair, _)| pair == b"--");
        let spaces = pairs.map(|(_, between)| (Span::at(between), " ".to_owned()));
        let first = Span::new(start + found, start + found + 2);
        faults.add("comment", || invalid(first, "a comment holds '--'", help).patch(Patch::safe(spaces)));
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
                let is_first = !before.of(source).contains("<?xml ");
                let moved = is_first.then(|| (Span::at(0), format!("{}{}", span.of(source), line_end(source))));
                invalid(span, "the XML declaration is not the first thing in the file", help)
                    .patch(Patch::safe(moved.into_iter().chain([(span, String::new())])))
            }
        });
    } else if target.eq_ignore_ascii_case("xml") {
        let help = format!("write the declaration in lower case, at the very start: {DECLARATION}");
        let finding = invalid(span, format!("the name {} is reserved", quoted(target)), help);
        let lowered = (span.start == 0).then(|| Patch::safe([(Span::new(0, "<?xml".len()), "<?xml".to_owned())]));
        faults.add("reserved target", || finding.patch(lowered));
    } else if !is_name(target) {
        let help = "write it as <?name text?>, with no space before the name and no colon in it";
        faults.add("target", || invalid(span, "this processing instruction does not start with a name", help));
    }
}
