//! Turns the simple types of an XML schema into those of a model.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use regex_lite::Regex;

use super::tree::{Node, Refusal};

/// What would end a word or a declaration of the model.
const RESERVED: &AsciiSet = &CONTROLS.add(b' ').add(b';').add(b'%');

/// The types of XML Schema that are strings of a pattern.
pub const PATTERNED: [(&str, &str); 6] = [
    ("language", "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
    (
        "duration",
        r"-?P((\d+Y(\d+M)?(\d+D)?|\d+M(\d+D)?|\d+D)(T(\d+H(\d+M)?(\d+(\.\d+)?S)?|\d+M(\d+(\.\d+)?S)?|\d+(\.\d+)?S))?|T(\d+H(\d+M)?(\d+(\.\d+)?S)?|\d+M(\d+(\.\d+)?S)?|\d+(\.\d+)?S))",
    ),
    ("decimal", r"[+-]?(\d+(\.\d*)?|\.\d+)"),
    ("nonNegativeInteger", r"\+?\d+|-0+"),
    ("positiveInteger", r"\+?0*[1-9]\d*"),
    ("hexBinary", "([0-9a-fA-F]{2})*"),
];

/// The model's name for a type of XML Schema, unless that is one of [`PATTERNED`].
pub fn plain(name: &str) -> Option<&'static str> {
    Some(match name.strip_prefix("xsd:")? {
        "string" | "normalizedString" | "token" | "anyURI" => "string",
        "dateTime" => "dateTime",
        "double" | "float" => "double",
        "integer" => "integer",
        "boolean" => "boolean",
        "ID" => "ID",
        _ => return None,
    })
}

pub fn facet(name: &str, value: &str) -> String {
    format!("{name} '{}", utf8_percent_encode(value, RESERVED))
}

/// The base of a `simpleType` and its facets, as words of a declaration.
pub fn restriction(node: &Node) -> Result<String, Refusal> {
    node.only(&["name"])?;
    let [restriction] = node.children.as_slice() else { return Err(node.refusal("a `simpleType` has one definition")) };
    if restriction.tag != "restriction" {
        return Err(restriction.unexpected());
    }
    let base = restriction.require("base")?;
    let mut words =
        vec![plain(base).ok_or_else(|| restriction.unread(&format!("a restriction of `{base}`")))?.to_owned()];
    for child in &restriction.children {
        words.push(match (child.tag.as_str(), child.get("value")) {
            ("enumeration", Some(value)) if words[0] == "string" => facet("value", value),
            ("pattern", Some(pattern)) => {
                // These mean one thing in XML Schema and another, or nothing, to the engine.
                let differs =
                    pattern.replace("[^", "[").contains(['^', '$']) || pattern.contains("-[") && subtracts(pattern);
                if differs || Regex::new(pattern).is_err() {
                    return Err(child.unread(&format!("the pattern `{pattern}`")));
                }
                facet("pattern", pattern)
            }
            _ => return Err(child.unexpected()),
        });
    }
    Ok(words.join(" "))
}

/// Whether one class of characters opens inside another, as in `[a-z-[aeiou]]`.
fn subtracts(pattern: &str) -> bool {
    pattern.split(']').any(|part| part.matches('[').count() > 1)
}
