//! The prefixes in scope. quick-xml's own resolver takes a namespace as written, and OWL files write theirs as entities.

use foldhash::HashMap;

/// An interned namespace name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Namespace(u32);

impl Namespace {
    pub const NONE: Self = Self(0);
    pub const XML: Self = Self(1);
    pub const XMLNS: Self = Self(2);
    pub const XSI: Self = Self(3);

    /// Whether an attribute of this namespace speaks to the XML processor, and is no part of the data.
    pub fn is_of_xml(self) -> bool {
        (Self::XML..=Self::XSI).contains(&self)
    }
}

const WELL_KNOWN: [&str; 4] = [
    "",
    "http://www.w3.org/XML/1998/namespace",
    "http://www.w3.org/2000/xmlns/",
    "http://www.w3.org/2001/XMLSchema-instance",
];

/// Why Namespaces in XML forbids a binding, if it does. The empty prefix is the default namespace.
pub fn objection(prefix: &str, uri: &str) -> Option<&'static str> {
    let is_of = |namespace: Namespace| uri == WELL_KNOWN[namespace.0 as usize];
    if prefix == "xmlns" || is_of(Namespace::XMLNS) {
        Some("the prefix 'xmlns' and its namespace are reserved, and cannot be declared")
    } else if (prefix == "xml") != is_of(Namespace::XML) {
        Some("the prefix 'xml' and its namespace are reserved for each other")
    } else if !prefix.is_empty() && uri.is_empty() {
        Some("a prefix cannot be bound to an empty namespace")
    } else {
        None
    }
}

#[derive(Clone)]
pub struct Namespaces<'t> {
    uris: Vec<String>,
    known: HashMap<String, Namespace>,
    /// Kept apart from the prefixes, since nearly every element asks for it.
    default: Namespace,
    prefixes: HashMap<&'t str, Namespace>,
    /// For each binding in scope: its depth, its prefix, and the binding that it hides.
    hidden: Vec<(usize, &'t str, Option<Namespace>)>,
}

impl<'t> Namespaces<'t> {
    pub fn new() -> Self {
        Self {
            uris: WELL_KNOWN.map(str::to_owned).into(),
            known: WELL_KNOWN.map(str::to_owned).into_iter().zip((0..).map(Namespace)).collect(),
            default: Namespace::NONE,
            prefixes: HashMap::from_iter([("xml", Namespace::XML), ("xmlns", Namespace::XMLNS)]),
            hidden: Vec::new(),
        }
    }

    pub fn uri(&self, namespace: Namespace) -> &str {
        &self.uris[namespace.0 as usize]
    }

    /// That of an element with no prefix.
    pub fn of_unprefixed(&self) -> Namespace {
        self.default
    }

    /// The empty prefix is the default namespace.
    pub fn bind(&mut self, depth: usize, prefix: &'t str, uri: &str) {
        let namespace = self.known.get(uri).copied().unwrap_or_else(|| {
            let namespace = Namespace(self.uris.len() as u32);
            self.uris.push(uri.to_owned());
            self.known.insert(uri.to_owned(), namespace);
            namespace
        });
        let previous = self.set(prefix, Some(namespace));
        self.hidden.push((depth, prefix, previous));
    }

    fn set(&mut self, prefix: &'t str, namespace: Option<Namespace>) -> Option<Namespace> {
        match namespace {
            Some(namespace) if prefix.is_empty() => Some(std::mem::replace(&mut self.default, namespace)),
            Some(namespace) => self.prefixes.insert(prefix, namespace),
            None => self.prefixes.remove(prefix),
        }
    }

    /// Ends the scope of the bindings made at this depth.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        while let Some((_, prefix, previous)) = self.hidden.pop_if(|binding| binding.0 >= depth) {
            self.set(prefix, previous);
        }
    }

    /// A name's namespace, unless its prefix is not declared, and its local part.
    pub fn resolve<'n>(&self, name: &'n str) -> (Option<Namespace>, &'n str) {
        match name.bytes().position(|byte| byte == b':') {
            Some(colon) => (self.prefixes.get(&name[..colon]).copied(), &name[colon + 1..]),
            None => (Some(self.default), name),
        }
    }
}
