//! Checks the `key`, `unique` and `keyref` of an XSD, in a pass of their own over the text.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::base::text::Span;
use crate::finding::{Code, Finding, quoted};
use crate::step::forms::xml::{Element, Namespace, Node, Parser, Stop, Text};

pub struct Constraint {
    pub name: &'static str,
    /// The index of the root that it is declared on.
    pub root: usize,
    pub rule: Rule,
    pub attribute: &'static str,
    /// Each is `A/B` from the root, or `.//A/B` from anywhere.
    pub paths: Vec<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    Key,
    Unique,
    RefersTo(&'static str),
}

impl Constraint {
    fn selects(path: &str, names: &[&str]) -> bool {
        let (steps, is_anchored) = path.strip_prefix(".//").map_or((path, true), |steps| (steps, false));
        let mut names = names.iter().rev();
        steps.rsplit('/').all(|step| names.next() == Some(&step)) && !(is_anchored && names.next().is_some())
    }
}

struct Pass<'m, 't> {
    parser: Parser<'t>,
    /// By the last step of the path.
    selectors: HashMap<&'m str, Vec<(&'m Constraint, &'m str)>>,
    names: Vec<&'t str>,
    values: HashSet<(&'m str, Cow<'t, str>)>,
    /// The key that each must be a value of, and the uid of the object that holds it.
    references: Vec<(&'m str, Text<'t>, Option<Cow<'t, str>>)>,
    findings: Vec<Finding>,
    reported: HashSet<u32>,
}

/// The parser stands just inside the root.
pub fn check(constraints: &[Constraint], root: usize, parser: Parser<'_>) -> Result<Vec<Finding>, Stop> {
    let mut selectors: HashMap<_, Vec<_>> = HashMap::default();
    for constraint in constraints.iter().filter(|constraint| constraint.root == root) {
        for path in &constraint.paths {
            selectors.entry(path.rsplit('/').next().unwrap_or(path)).or_default().push((constraint, *path));
        }
    }
    let (names, values, references, findings, reported) = Default::default();
    let mut pass = Pass { parser, selectors, names, values, references, findings, reported };
    pass.children(None)?;
    for (key, value, holder) in std::mem::take(&mut pass.references) {
        if !pass.values.contains(&(key, value.text.clone())) {
            let message = format!("{} names no element that the XSD's key {key} selects", quoted(&value.text));
            pass.report(
                Code::WrongType,
                value.span,
                message,
                "refer to an element of the type that is due here",
                holder.as_ref(),
            );
        }
    }
    Ok(pass.findings)
}

impl<'t> Pass<'_, 't> {
    /// Several constraints may select one place, which has one fault all the same.
    fn report(&mut self, code: Code, span: Span, message: String, help: &str, holder: Option<&Cow<'t, str>>) {
        if self.reported.insert(span.start) {
            let instance = holder.map(|uid| uid.to_string());
            self.findings.push(Finding { instance, ..Finding::new(code, span, message).help(help) });
        }
    }

    /// The parser's nesting limit bounds the recursion.
    fn children(&mut self, holder: Option<&Cow<'t, str>>) -> Result<(), Stop> {
        while let Some(node) = self.parser.next_significant()? {
            let Node::Element(element) = node else { continue };
            let holder = element.attribute(Namespace::NONE, "uid").map(|uid| &uid.text).or(holder);
            self.names.push(element.name.local);
            self.element(&element, holder);
            self.children(holder)?;
            self.names.pop();
        }
        Ok(())
    }

    fn element(&mut self, element: &Element<'t>, holder: Option<&Cow<'t, str>>) {
        let candidates = self.selectors.get(element.name.local).into_iter().flatten();
        let mut selecting: Vec<_> =
            candidates.filter(|(_, path)| Constraint::selects(path, &self.names)).map(|it| it.0).collect();
        selecting.dedup_by_key(|constraint| constraint.name);
        for &Constraint { name, rule, attribute, .. } in selecting {
            match (element.attribute(Namespace::NONE, attribute).map(|it| it.trimmed(self.parser.source)), rule) {
                (None, Rule::Key) => {
                    let message = format!(
                        "{} has no attribute {attribute}, which the XSD's key {name} needs",
                        element.name.local
                    );
                    self.report(Code::MissingValue, element.span, message, "add the attribute", holder);
                }
                (None, _) => {}
                (Some(value), Rule::RefersTo(key)) => self.references.push((key, value, holder.cloned())),
                (Some(value), _) => {
                    if !self.values.insert((name, value.text.clone())) {
                        let message = format!(
                            "the {attribute} {} is used twice, which the XSD's {name} forbids",
                            quoted(&value.text)
                        );
                        self.report(Code::DuplicateId, value.span, message, "give this element another value", holder);
                    }
                }
            }
        }
    }
}
