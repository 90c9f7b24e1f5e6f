//! Reads the records of a data set. A plain check reads none: only a command that asks for them pays.

use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::field_reader::FieldReader;
use super::{Layout, Record, parameters};
use crate::base::threads::with_tools;
use crate::template::definition::{FieldId, FieldSet};
use crate::template::ids::TemplateId;
use crate::template::plan::{Plan, TemplateSet};
use crate::template::recognize::{Alias, Identities, Identity, Match, MatchContext, Matcher, Mode, RecordRoot};

const RECORDS_IN_A_BLOCK: usize = 4096;

/// How much of a data set is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    /// The fields of usages, jobs and readings.
    Kinds,
    /// Those, and the parameters of every record that is a kind of its own.
    AllKinds,
    /// Also the parameters of usages, jobs and readings that no field holds.
    Everything,
}

/// The records of one data set, in the order of its instances.
#[derive(Debug, Clone, Default)]
pub struct Records {
    pub all: Vec<Record>,
    /// The number of records that a fault has left with nothing to count.
    pub lost: usize,
}

/// What one thread keeps from record to record.
pub struct RecordReader<'a> {
    context: &'a MatchContext<'a>,
    fields: FieldReader<'a>,
    identities: Identities<'a>,
    layouts: HashMap<TemplateId, Arc<Layout>>,
}

impl Records {
    pub fn read<'a>(context: &'a MatchContext<'a>, roots: &[RecordRoot], extent: Extent) -> Self {
        let templates = context.templates;
        let is_wanted = |record: &&RecordRoot| {
            let definition = &templates.catalog.definitions[record.template];
            definition.is_enforced_record() && (definition.record_kind.is_some() || extent != Extent::Kinds)
        };
        let tools = || (Matcher::new(context, Mode::Thorough), RecordReader::new(context));
        let read_block = with_tools(tools, |(matcher, reader), roots: &[RecordRoot]| {
            let mut block = Self::default();
            for RecordRoot { root, template } in roots.iter().filter(is_wanted) {
                let matched = templates.plan(*template).ok().and_then(|plan| matcher.follow(plan, *root));
                match matched.map(|matched| reader.read(matched, extent)).filter(Record::is_countable) {
                    Some(record) => block.all.push(record),
                    None => block.lost += 1,
                }
            }
            block
        });
        let blocks: Vec<Self> = roots.par_chunks(RECORDS_IN_A_BLOCK).map(read_block).collect();
        let mut records = Self { all: Vec::with_capacity(blocks.iter().map(|it| it.all.len()).sum()), lost: 0 };
        for block in blocks {
            records.all.extend(block.all);
            records.lost += block.lost;
        }
        records
    }
}

impl<'a> RecordReader<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        let (fields, identities) = (FieldReader::new(context), Identities::new(context));
        Self { context, fields, identities, layouts: HashMap::default() }
    }

    pub fn read(&mut self, matched: Match<'_>, extent: Extent) -> Record {
        let layout = || Arc::new(Layout::of(matched.plan, self.context.templates));
        let layout = self.layouts.entry(matched.plan.template).or_insert_with(layout).clone();
        let fields = self.fields.read(matched, FieldSet::ALL, &mut self.identities);
        self.fields.paths.slips.clear();
        let wanted = if layout.kind.is_none() || extent == Extent::Everything { &layout.parameters[..] } else { &[] };
        let parameters = parameters::read(matched, wanted, &mut self.fields.names, &mut self.identities);
        let (root, has_faults) =
            (matched.root().instance(), !matched.root().may_be_whole() || !self.fields.doubtful.is_empty());
        Record { key: self.key(matched), layout, root, fields, parameters, has_faults }
    }

    /// A template's first key says which record it is. Any other is a rule that a pack has added. A record that has no
    /// value for that key is the same as no other.
    fn key(&mut self, matched: Match<'_>) -> Identity {
        let mut key = Identity::default();
        if !matched.plan.keys.is_empty() {
            let values = self.identities.key_values(matched, 0);
            key.0.extend(values.iter().map(|value| Alias { hash: value.hash, codes: value.codes }));
        }
        if key.0.is_empty() {
            key.0.push(self.context.instance_alias(matched.root().instance()));
        }
        key
    }
}

impl Layout {
    pub fn of(plan: &Plan, templates: &TemplateSet<'_>) -> Self {
        let definition = templates.definition(plan);
        let named = |field| {
            let parameter = templates.places(plan).ok()?.parameter(field)?;
            Some((field, definition.parameters[parameter].property().to_owned()))
        };
        Self {
            kind: definition.record_kind,
            template: definition.name.text.clone(),
            field_parameters: FieldId::all().filter_map(named).collect(),
            parameters: parameters::layout(plan, templates),
        }
    }
}
