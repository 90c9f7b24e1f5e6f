//! Writes the instances of calls. Every value is placed on the argument that it comes from, so that the checks of a
//! data set, run on them, point into the calls.

use foldhash::HashMap;
use rayon::prelude::*;

use super::expansion::Expansion;
use super::invocation::{Argument, Invocation, Target};
use crate::base::error::Error;
use crate::step::dataset::{Builder, Cell, Id, KindId, Scalar, Spelling};
use crate::template::ids::{NodeId, TemplateId};
use crate::template::plan::{AttributeWrite, Node, ValueForm};

const CALLS_PER_RUN: usize = 1 << 10;

/// Adds the instances of all invocations, and one broken instance for each unknown target, which is given by its place.
/// `offset` is added to every place. The arguments are dropped as they are written, since they take more memory than the
/// instances do.
pub fn write_instances(
    expansion: &mut Expansion,
    invocations: &mut [Invocation<'_>],
    unknown: &[u32],
    offset: u32,
    builder: &mut Builder,
) -> Result<(), Error> {
    let first_unknown = builder.next_id().0;
    for start in unknown {
        let kind = builder.kinds.intern(Spelling::Simple("".into()), true)?;
        builder.push(kind, (start + offset) as usize, &[])?;
    }
    expansion.allot(invocations, builder.next_id())?;
    let write_run = |(number, run): (usize, &mut [Invocation<'_>])| {
        let (builder, kinds, cells) = Default::default();
        let mut writer = InstanceWriter { expansion, builder, offset, first_unknown, kinds, cells, copy: None };
        for (invocation, index) in run.iter_mut().zip(number * CALLS_PER_RUN..) {
            writer.make(index, invocation)?;
            invocation.arguments = Default::default();
        }
        writer.builder.end_block();
        Ok(writer.builder)
    };
    let runs: Vec<Result<Builder, Error>> =
        invocations.par_chunks_mut(CALLS_PER_RUN).with_max_len(1).enumerate().map(write_run).collect();
    runs.into_iter().try_for_each(|run| builder.append(run?))
}

struct InstanceWriter<'a> {
    expansion: &'a Expansion,
    builder: Builder,
    offset: u32,
    first_unknown: u32,
    kinds: HashMap<(TemplateId, NodeId), KindId>,
    /// The values of the instance that is being written.
    cells: Vec<Cell>,
    /// Which of its parameter's instances it is for, if its node is repeated.
    copy: Option<usize>,
}

impl InstanceWriter<'_> {
    fn make(&mut self, index: usize, invocation: &Invocation<'_>) -> Result<(), Error> {
        for (id, node) in invocation.plan.nodes.iter_enumerated() {
            if !self.expansion.is_made_by(index, id) {
                continue;
            }
            let kind = self.kind(invocation, id)?;
            for copy in 0..invocation.copies(node) {
                self.cells.clear();
                self.copy = node.expansion.repeats_for.map(|_| copy);
                for write in &node.expansion.writes {
                    self.attribute(index, invocation, node, write);
                }
                self.builder.push(kind, self.place(invocation.start), &self.cells)?;
            }
        }
        Ok(())
    }

    fn kind(&mut self, invocation: &Invocation<'_>, id: NodeId) -> Result<KindId, Error> {
        let (node, key) = (&invocation.plan.nodes[id], (invocation.plan.template, id));
        let mut intern =
            |name: &str| self.builder.kinds.intern(Spelling::Simple(name.to_ascii_uppercase().into()), false);
        match (invocation.value(&node.expansion.subtype), self.kinds.get(&key)) {
            (Ok((Some(subtype), _)), _) => intern(subtype),
            (_, Some(kind)) => Ok(*kind),
            (_, None) => intern(&node.entity_name).inspect(|kind| _ = self.kinds.insert(key, *kind)),
        }
    }

    fn place(&self, start: u32) -> usize {
        (start + self.offset) as usize
    }

    fn attribute(&mut self, index: usize, invocation: &Invocation<'_>, node: &Node, write: &AttributeWrite) {
        let (position, call) = (self.cells.len(), self.place(invocation.start));
        match (&write.form, invocation.value(&write.source)) {
            (ValueForm::Derived, _) => return self.cells.push(Cell::derived(call)),
            (ValueForm::Links, _) => {
                let targets = node.expansion.links.iter().filter(|link| link.attr == Some(write.attr));
                targets.for_each(|link| self.references(index, invocation, link.target));
            }
            (_, Err(start)) => self.cells.push(Cell::faulty(self.place(start))),
            (_, Ok((None, _))) => {}
            (form, Ok((Some(text), start))) => self.simple(form, text, self.place(start)),
        }
        // Now that the values are known, give them the attribute's shape: `$`, a list, or one value.
        let start = self.cells.get(position).map(|first| first.start as usize);
        match start {
            None if write.is_optional || !write.is_aggregate => self.cells.push(Cell::unset(call)),
            _ if write.is_aggregate => {
                self.cells.insert(position, Cell::list(start.unwrap_or(call), self.cells.len() - position))
            }
            Some(_) if write.form == ValueForm::Links => self.cells.truncate(position + 1),
            _ => {}
        }
    }

    fn simple(&mut self, form: &ValueForm, text: &str, start: usize) {
        if let ValueForm::Typed(name) = form {
            let name = self.builder.store_once(start, Scalar::Enumeration, name);
            self.cells.extend([Cell::typed(start, 2), name]);
        }
        let scalar = match form {
            ValueForm::Integer => Scalar::Integer,
            ValueForm::Real | ValueForm::Typed(_) => Scalar::Real,
            ValueForm::Enumeration => Scalar::Enumeration,
            ValueForm::String | ValueForm::Derived | ValueForm::Links => Scalar::String,
        };
        let cell = self.builder.store_once(start, scalar, text);
        self.cells.push(cell);
    }

    fn references(&mut self, index: usize, invocation: &Invocation<'_>, target: NodeId) {
        let node = &invocation.plan.nodes[target];
        let Some(given) = &node.given else {
            // The reference to a class is where a finding about that class is placed.
            let named_at = node
                .class
                .as_ref()
                .map(|rule| invocation.value(&rule.name).map_or_else(|start| start, |(_, start)| start));
            let start = self.place(named_at.unwrap_or(invocation.start));
            let Some(Id(first)) = self.expansion.instance(index, target) else { return };
            let ids = (first..).take(invocation.copies(node));
            return self.cells.extend(ids.map(|id| Cell::reference(start, Id(id))));
        };
        match &invocation.arguments[given.parameter] {
            Argument::Faulty(start) => self.cells.push(Cell::faulty(self.place(*start))),
            Argument::Instances(targets, start) => {
                let (start, expansion, first_unknown) = (self.place(*start), self.expansion, self.first_unknown);
                let targets = self.copy.and_then(|copy| targets.get(copy..=copy)).unwrap_or(targets);
                let ids = targets.iter().filter_map(|target| match *target {
                    Target::Base(id) => Some(id),
                    Target::Made(invocation, node) => expansion.instance(invocation, node),
                    Target::Unknown(number) => Some(Id(first_unknown + number as u32)),
                });
                // Two labels may stand for one shared instance, and a set holds it once.
                let mut seen = (targets.len() > 1).then(foldhash::HashSet::default);
                self.cells.extend(
                    ids.filter(|id| seen.as_mut().is_none_or(|seen| seen.insert(*id)))
                        .map(|id| Cell::reference(start, id)),
                );
            }
            Argument::Absent | Argument::Simple(..) => {}
        }
    }
}
