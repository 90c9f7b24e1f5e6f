//! Writes the types of some XML schemas as the declarations of a model.

use std::collections::BTreeMap;

use super::constraints;
use super::simple_types::{self, PATTERNED};
use super::tree::{Node, Refusal};
use crate::step::forms::domain::simple::Simple;

/// How deeply types may extend each other, and groups and elements nest.
const DEEPEST: usize = 64;
/// Groups that use each other several times multiply what they hold.
const MOST_PARTICLES: usize = 1_000_000;
const WIDTH: usize = 120;

struct Facts<'a> {
    types: BTreeMap<&'a str, &'a Node>,
    groups: BTreeMap<&'a str, &'a Node>,
    /// The declarations of simple types, and of the objects that stand for the text of a select.
    made: BTreeMap<String, String>,
    particles: usize,
}

/// The members of one type.
#[derive(Default)]
struct Members<'a> {
    words: Vec<String>,
    elements: Vec<&'a str>,
    /// The type has no name, and only groups what it holds.
    is_wrapper: bool,
}

fn suffix(bounds: (u32, u32)) -> String {
    match bounds {
        (1, 1) => String::new(),
        (0, 1) => "?".into(),
        (0, u32::MAX) => "*".into(),
        (1, u32::MAX) => "+".into(),
        (min, u32::MAX) => format!("{{{min},}}"),
        (min, max) => format!("{{{min},{max}}}"),
    }
}

pub fn declaration(head: String, words: impl IntoIterator<Item = String>) -> String {
    let lines = words.into_iter().fold(vec![head], |mut lines, word| {
        match lines.last_mut().filter(|line| line.len() + word.len() + 1 < WIDTH) {
            Some(line) => line.extend([" ", &word]),
            None => lines.push(format!("    {word}")),
        }
        lines
    });
    lines.join("\n") + ";\n"
}

fn extension(ty: &Node) -> Option<&Node> {
    ty.children.first().filter(|it| it.tag.ends_with("Content"))?.children.first().filter(|it| it.tag == "extension")
}

/// `files` are a schema and then those that it imports.
pub fn facts(title: &str, files: &[&Node]) -> Result<String, Refusal> {
    let mut facts = Facts { types: BTreeMap::new(), groups: BTreeMap::new(), made: BTreeMap::new(), particles: 0 };
    let (mut roots, mut homes) = (Vec::new(), BTreeMap::new());
    for file in files {
        file.only(&["targetNamespace", "version", "elementFormDefault", "attributeFormDefault"])?;
        let namespace = file.require("targetNamespace")?;
        if namespace.is_empty() || namespace.contains(|it: char| it.is_whitespace() || it == ';') {
            return Err(file.unread(&format!("the namespace `{namespace}`")));
        }
        // A name with no prefix in a path would select nothing.
        let has_keys = |node: &Node| node.tag == "element" && node.children.iter().any(|it| it.tag != "complexType");
        if file.get("elementFormDefault") == Some("qualified") && file.children.iter().any(has_keys) {
            return Err(file.unread("keys on qualified elements"));
        }
        if file.get("attributeFormDefault") == Some("qualified") {
            return Err(file.unread("qualified attributes"));
        }
        let form = if file.get("elementFormDefault") == Some("qualified") { " qualified" } else { "" };
        homes.insert(file.file, format!("in {namespace}{form};\n"));
        for node in &file.children {
            let known = match node.tag.as_str() {
                "import" => None,
                "element" => {
                    roots.push(node);
                    None
                }
                "complexType" | "simpleType" if Simple::named(node.name()?).is_some() || node.name()? == "ref" => {
                    return Err(node.unread("a type with the name of one of XML Schema's own"));
                }
                "complexType" | "simpleType" => facts.types.insert(node.name()?, node),
                "group" => facts.groups.insert(node.name()?, node),
                _ => return Err(node.unexpected()),
            };
            if known.is_some() {
                return Err(node.refusal(format!("`{}` is declared twice", node.name()?)));
            }
        }
    }
    let mut declarations = Vec::new();
    for root in roots {
        root.only(&["name", "type"])?;
        let ty = root.get("type").ok_or_else(|| root.unread("a root element whose type has no name"))?;
        facts.complex_type(root, ty)?;
        declarations.push((root.file, format!("root {} {ty};\n{}", root.name()?, constraints::declarations(root)?)));
    }
    let complex = facts.types.values().filter(|node| node.tag == "complexType");
    let mut lineages = complex.map(|node| facts.lineage(node)).collect::<Result<Vec<_>, _>>()?;
    lineages.sort_by_cached_key(|lineage| lineage.iter().rev().map(|it| it.get("name")).collect::<Vec<_>>());
    for lineage in &lineages {
        declarations.push((lineage[0].file, facts.declare(lineage)?));
    }
    let is_container = |it: &&Vec<&Node>| it.len() > 1 && it[it.len() - 1].get("name") == Some("DataContainer");
    let container = lineages.iter().find(is_container).and_then(|lineage| lineage[0].get("name"));
    let mut text = format!("version 1\ntitle {};\nprefix n0;\n", title.replace(';', ","));
    text.extend(container.map(|name| format!("container {name};\n")));
    let (simple, texts): (Vec<_>, Vec<_>) = facts.made.into_values().partition(|it| it.starts_with("simple"));
    text.extend(simple.into_iter().chain(texts));
    let mut home = None;
    for (file, declaration) in declarations {
        text.extend(homes.get(&file).filter(|_| home.replace(file) != Some(file)).map(String::as_str));
        text += &declaration;
    }
    Ok(text)
}

impl<'a> Facts<'a> {
    fn complex_type(&self, user: &Node, name: &str) -> Result<&'a Node, Refusal> {
        let found = self.types.get(name).copied().filter(|node| node.tag == "complexType");
        found.ok_or_else(|| user.refusal(format!("the schema declares no complex type `{name}`")))
    }

    /// The type, and then its supertypes.
    fn lineage(&self, mut node: &'a Node) -> Result<Vec<&'a Node>, Refusal> {
        let mut lineage = vec![node];
        while let Some(extension) = extension(node).filter(|_| node.children[0].tag == "complexContent") {
            if lineage.len() > DEEPEST {
                return Err(extension.refusal("this type extends itself, or too many others"));
            }
            node = self.complex_type(extension, extension.require("base")?)?;
            lineage.push(node);
        }
        Ok(lineage)
    }

    fn declare(&mut self, lineage: &[&'a Node]) -> Result<String, Refusal> {
        let (node, mut members) = (lineage[0], Members::default());
        node.only(&["name", "abstract", "mixed"])?;
        let has_uid = |ty: &&Node| {
            let is_uid = |it: &Node| it.tag == "attribute" && it.get("name") == Some("uid");
            extension(ty).unwrap_or(ty).children.iter().any(is_uid)
        };
        let mut head = format!("{} {}", if lineage.iter().any(has_uid) { "object" } else { "frame" }, node.name()?);
        head += if node.is("abstract") { " !abstract" } else { "" };
        head.extend(lineage.get(1).and_then(|it| it.get("name")).map(|name| format!(" < {name}")));
        // The inherited members are walked only so that an element which repeats the name of one is noticed.
        for ty in lineage.iter().rev() {
            members.words.clear();
            self.body(ty, &mut members, 0)?;
        }
        if node.name()? == "Id" && self.types.contains_key("Identifier") {
            members.words.iter_mut().filter(|it| *it == "@id?:string").for_each(|it| *it = "@id?:Identifier".into());
        }
        Ok(declaration(head, members.words))
    }

    fn body(&mut self, ty: &'a Node, members: &mut Members<'a>, depth: usize) -> Result<(), Refusal> {
        if ty.is("mixed") || ty.children.first().is_some_and(|content| content.is("mixed")) {
            members.words.push("!mixed".into());
        }
        let mut holder = ty;
        if let Some(content) = ty.children.first().filter(|it| it.tag.ends_with("Content")) {
            holder = extension(ty).ok_or_else(|| content.children.first().unwrap_or(content).unexpected())?;
            if content.tag == "simpleContent" {
                members.words.push(format!("=Text:{}", self.simple(holder, holder.require("base")?)?));
            } else if members.is_wrapper {
                return Err(holder.unread("an extension in a type with no name"));
            }
        }
        for node in &holder.children {
            if node.tag == "attribute" {
                members.words.push(self.attribute(node)?);
            } else {
                self.particle(node, (1, 1), members, depth)?;
            }
        }
        Ok(())
    }

    fn attribute(&mut self, node: &'a Node) -> Result<String, Refusal> {
        node.only(&["name", "type", "use"])?;
        let bounds = match node.get("use") {
            None | Some("optional") => "?",
            Some("required") => "",
            Some(other) => return Err(node.unread(&format!("`use=\"{other}\"`"))),
        };
        let ty = match (node.name()?, node.get("type"), node.children.first()) {
            (_, _, Some(inline)) => self.inline(inline)?,
            ("idRoleRef" | "idContextRef", ..) | (_, Some("xsd:IDREF"), _) => "ref".into(),
            (name, Some("xsd:ID"), _) if name != "uid" => return Err(node.unread("an `ID` that is not `uid`")),
            (_, ty, _) => self.simple(node, ty.unwrap_or("xsd:string"))?,
        };
        Ok(format!("@{}{bounds}:{ty}", node.name()?))
    }

    fn inline(&mut self, node: &Node) -> Result<String, Refusal> {
        let name = format!("{}.{}", node.file, node.span.start);
        self.made.insert(name.clone(), format!("simple {name} {};\n", simple_types::restriction(node)?));
        Ok(name)
    }

    /// The model's name for a simple type, which is declared on the way.
    fn simple(&mut self, user: &Node, name: &str) -> Result<String, Refusal> {
        if let Some(plain) = simple_types::plain(name) {
            return Ok(plain.into());
        }
        let definition = match (name.strip_prefix("xsd:"), self.types.get(name)) {
            (Some(own), _) => match PATTERNED.iter().find(|(name, _)| *name == own) {
                Some((_, pattern)) => format!("string {}", simple_types::facet("pattern", pattern)),
                None => return Err(user.unread(&format!("the type `{name}`"))),
            },
            (None, Some(node)) if node.tag == "simpleType" => simple_types::restriction(node)?,
            (None, Some(_)) => return Err(user.unread(&format!("the complex type `{name}` as a value"))),
            (None, None) => return Err(user.refusal(format!("the schema declares no type `{name}`"))),
        };
        self.made.insert(name.into(), format!("simple {name} {definition};\n"));
        Ok(name.into())
    }

    /// What a particle is once a group's name is followed, and how often it comes within these bounds.
    fn resolve(&mut self, node: &'a Node, outer: (u32, u32), depth: usize) -> Result<(&'a Node, (u32, u32)), Refusal> {
        self.particles += 1;
        if depth > DEEPEST || self.particles > MOST_PARTICLES {
            return Err(node.refusal("this holds itself, or nests too much"));
        }
        let own = node.bounds()?;
        if outer != (1, 1) && own.0 > 1 {
            return Err(node.unread("a least number of elements within a repetition"));
        }
        let bounds = (own.0.saturating_mul(outer.0), own.1.saturating_mul(outer.1));
        if node.tag != "group" {
            return Ok((node, bounds));
        }
        let name = node.require("ref")?;
        let group = self.groups.get(name).and_then(|group| group.children.first());
        Ok((group.ok_or_else(|| node.refusal(format!("the schema declares no group `{name}`")))?, bounds))
    }

    fn particle(
        &mut self,
        node: &'a Node,
        outer: (u32, u32),
        members: &mut Members<'a>,
        depth: usize,
    ) -> Result<(), Refusal> {
        match self.resolve(node, outer, depth)? {
            (node, bounds) if node.tag == "element" => self.element(node, bounds, false, members, depth),
            (node, bounds) if node.tag == "sequence" && (bounds == (1, 1) || node.children.len() < 2) => {
                node.children.iter().try_for_each(|child| self.particle(child, bounds, members, depth + 1))
            }
            (node, _) if node.tag == "sequence" => Err(node.unread("a `sequence` that is optional or repeats")),
            (node, (min, max)) if node.tag == "choice" => {
                let mut alternatives = Vec::new();
                let may_be_empty = self.alternatives(node, &mut alternatives, depth + 1)?;
                members.words.push(format!("[{}", suffix((if may_be_empty { 0 } else { min }, max))));
                let first = members.elements.len();
                for (element, bounds) in alternatives {
                    // Selects that overlap offer one element twice.
                    if !members.elements[first..].contains(&element.name()?) {
                        self.element(element, bounds, members.is_wrapper, members, depth)?;
                    }
                }
                members.words.push("]".into());
                Ok(())
            }
            (node, _) => Err(node.unexpected()),
        }
    }

    /// Gathers the elements of a choice and of the choices in it. Returns whether it may hold nothing.
    fn alternatives(
        &mut self,
        choice: &'a Node,
        found: &mut Vec<(&'a Node, (u32, u32))>,
        depth: usize,
    ) -> Result<bool, Refusal> {
        let mut may_be_empty = false;
        for child in &choice.children {
            let (node, bounds) = self.resolve(child, (1, 1), depth)?;
            may_be_empty |= bounds.0 == 0;
            match node.tag.as_str() {
                "element" => found.push((node, bounds)),
                "choice" if bounds.1 == 1 => may_be_empty |= self.alternatives(node, found, depth + 1)?,
                other => return Err(child.unread(&format!("such a `{other}` within a `choice`"))),
            }
        }
        Ok(may_be_empty)
    }

    fn element(
        &mut self,
        node: &'a Node,
        bounds: (u32, u32),
        is_of_select: bool,
        members: &mut Members<'a>,
        depth: usize,
    ) -> Result<(), Refusal> {
        node.only(&["name", "type", "minOccurs", "maxOccurs"])?;
        let name = node.name()?;
        if bounds.1 == 0 {
            return Ok(());
        }
        if members.elements.contains(&name) {
            return Err(node.unread(&format!("a second element `{name}` in one type")));
        }
        members.elements.push(name);
        let head = format!("{name}{}", suffix(bounds));
        let simple = match (node.get("type"), node.children.as_slice()) {
            (None, [inline]) if inline.tag == "complexType" => {
                inline.only(&["mixed"])?;
                let mut inner = Members { is_wrapper: true, ..Members::default() };
                self.body(inline, &mut inner, depth + 1)?;
                members.words.extend([head + "("].into_iter().chain(inner.words).chain([")".into()]));
                return Ok(());
            }
            (None, [inline]) if inline.tag == "simpleType" => self.inline(inline)?,
            (_, [.., other]) => return Err(other.unread(&format!("`{}` within an inner element", other.tag))),
            (None, []) => return Err(node.unread("an element with no type")),
            (Some(ty), []) if self.complex_type(node, ty).is_ok() => {
                members.words.push(match ty {
                    "Reference" => head + ":ref",
                    _ if ty == name => head,
                    _ => format!("{head}:{ty}"),
                });
                return Ok(());
            }
            (Some(ty), []) => self.simple(node, ty)?,
        };
        // A text among the references of a select becomes an object, so that the select always gives a reference.
        let attribute = if name == "ClassString" { "Class" } else { "Text" };
        let object = format!("object {name} ={attribute}:{simple};\n");
        let is_free = is_of_select && !self.types.contains_key(name) && Simple::named(name).is_none();
        let is_made = is_free && *self.made.entry(name.into()).or_insert_with(|| object.clone()) == object;
        members.words.push(if is_made { head } else { format!("{head}:{simple}") });
        Ok(())
    }
}
