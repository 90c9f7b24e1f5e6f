//! Writes the `key`, `unique` and `keyref` of a root element as declarations of a model.

use super::tree::{Node, Refusal};
use crate::step::forms::xml::is_name;

fn is_plain_name(text: &str) -> bool {
    is_name(text) && !text.contains(':')
}

pub fn declarations(root: &Node) -> Result<String, Refusal> {
    let keys: foldhash::HashSet<_> =
        root.children.iter().filter(|it| it.tag != "keyref").filter_map(|it| it.get("name")).collect();
    let mut text = String::new();
    for node in &root.children {
        let rule = match node.tag.as_str() {
            "key" | "unique" => node.tag.clone(),
            "keyref" if keys.contains(node.require("refer")?) => format!("keyref {}", node.require("refer")?),
            "keyref" => return Err(node.refusal(format!("the schema declares no key `{}`", node.require("refer")?))),
            _ => return Err(node.unexpected()),
        };
        let [selector, field] = node.children.as_slice() else {
            return Err(node.unread("a key that has not one field"));
        };
        let attribute = field.require("xpath")?.strip_prefix('@').filter(|name| is_plain_name(name));
        let attribute = attribute.ok_or_else(|| field.unread("a field that is not an attribute"))?;
        text += &format!("{rule} {} {attribute}", node.name()?);
        for path in selector.require("xpath")?.split('|').map(str::trim) {
            let path = path.strip_prefix("./").filter(|rest| !rest.starts_with('/')).unwrap_or(path);
            if !path.strip_prefix(".//").unwrap_or(path).split('/').all(is_plain_name) {
                return Err(selector.unread(&format!("the path `{path}`")));
            }
            text.extend([" ", path]);
        }
        text += ";\n";
    }
    Ok(text)
}
