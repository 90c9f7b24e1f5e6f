//! A call, ready to be expanded.

use std::borrow::Cow;

use typed_index_collections::TiVec;

use crate::step::dataset::Id;
use crate::template::ids::{NodeId, ParameterId, ParameterSet};
use crate::template::plan::{Node, Plan, ValueSource};

/// A call whose arguments have been checked.
pub struct Invocation<'a> {
    pub plan: &'a Plan,
    /// Where the call starts in the text.
    pub start: u32,
    pub arguments: TiVec<ParameterId, Argument<'a>>,
    /// Classes that the path fixes, each with the one that a table writes in its place.
    pub replaced_classes: &'a [(String, String)],
}

#[derive(Debug, Clone)]
pub enum Argument<'a> {
    Absent,
    /// Its fault is reported, at this offset.
    Faulty(u32),
    /// As Part 21 has it. A default has no offset.
    Simple(Cow<'a, str>, Option<u32>),
    Instances(Vec<Target>, u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Base(Id),
    /// A node of the invocation with this index.
    Made(usize, NodeId),
    /// Something of which nothing is known. Equal numbers are the same thing.
    Unknown(usize),
}

impl Invocation<'_> {
    #[inline]
    pub fn makes(&self, node: &Node) -> bool {
        let is_absent = |parameter| matches!(self.arguments[parameter], Argument::Absent);
        node.given.is_none() && !node.expansion.is_alternative && !node.expansion.needs.iter().any(is_absent)
    }

    /// How many instances it makes for a node, if it makes any.
    pub(super) fn copies(&self, node: &Node) -> usize {
        match node.expansion.repeats_for.map(|parameter| &self.arguments[parameter]) {
            Some(Argument::Instances(targets, _)) => targets.len().max(1),
            _ => 1,
        }
    }

    /// The parameters whose arguments go into some instance.
    pub fn used(&self) -> ParameterSet {
        let of_node = |node: &Node| {
            let given = node.expansion.links.iter().filter_map(|link| self.plan.nodes[link.target].given.as_ref());
            node.expansion
                .writes
                .iter()
                .filter_map(|write| write.source.parameter)
                .chain(given.map(|given| given.parameter))
                .collect()
        };
        self.plan
            .nodes
            .iter()
            .filter(|node| self.makes(node))
            .map(of_node)
            .fold(ParameterSet::default(), ParameterSet::union)
    }

    /// The text, unless it is absent, and its place; or else where its fault is.
    #[inline]
    pub(super) fn value<'s>(&'s self, source: &'s ValueSource) -> Result<(Option<&'s str>, u32), u32> {
        match source.parameter.map(|parameter| &self.arguments[parameter]) {
            Some(Argument::Faulty(start)) => Err(*start),
            Some(Argument::Simple(text, start)) => Ok((Some(text), start.unwrap_or(self.start))),
            _ => {
                let replaced = self.replaced_classes.iter().find(|(old, _)| Some(old) == source.fixed.as_ref());
                Ok((replaced.map(|(_, new)| new).or(source.fixed.as_ref()).map(String::as_str), self.start))
            }
        }
    }
}
