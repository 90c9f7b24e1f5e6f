//! Takes the facts from a file's records, by matching each of them again.

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::facts::{Activity, Block, Content, Facts, Measure, NamedSeries, RecordFacts, Role, Sample};
use super::names::{Names, class_name};
use super::rules::{CountsAs, Rules, TemplateRule};
use crate::check::records::Record;
use crate::dataset::Id;
use crate::engine::Analysis;
use crate::error::Error;
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::Check;
use crate::template::recognize::{
    Alias, Binding, Identities, Identity, KeyHash, Match, MatchContext, Matcher, Mode, Reading, period_dates, readings,
};
use crate::util::threads::with_tools;

const RECORDS_IN_A_BLOCK: usize = 8192;

impl Facts {
    /// Nothing where there is no schema to read the file by.
    pub fn of(analysis: &Analysis<'_>) -> Result<Option<Self>, Error> {
        let Some(context) = analysis.context else { return Ok(None) };
        let rules = Rules::bundled()?;
        let names = Names::new(context, &rules.products);
        let mut by_template: HashMap<TemplateId, Option<TemplateRule<'_>>> = HashMap::default();
        for Record { template, .. } in &analysis.records {
            let rule = || rules.of_template(context.templates.plan(*template).ok()?, context.templates);
            by_template.entry(*template).or_insert_with(rule);
        }
        let tools = || (Matcher::new(context, Mode::Thorough), Identities::new(context));
        let read_block = with_tools(tools, |(matcher, identities), records: &[Record]| {
            let mut reader = BlockReader::new(context, &names, identities);
            // The records of a base are no part of the delivery.
            for record in records.iter().filter(|record| record.root >= analysis.first_own) {
                let Some(Some(rule)) = by_template.get(&record.template) else { continue };
                match matcher.follow(rule.plan, record.root).and_then(|matched| reader.record(matched, rule)) {
                    Some(record) => reader.block.records.push(record),
                    None => reader.block.lost += 1,
                }
            }
            reader.block
        });
        Ok(Some(Self { blocks: analysis.records.par_chunks(RECORDS_IN_A_BLOCK).map(read_block).collect() }))
    }
}

struct BlockReader<'r, 'a> {
    context: &'a MatchContext<'a>,
    names: &'r Names<'a>,
    identities: &'r mut Identities<'a>,
    /// Where each product and each series is in the block.
    products: HashMap<Id, u32>,
    series: HashMap<KeyHash, u32>,
    block: Block,
}

impl<'r, 'a> BlockReader<'r, 'a> {
    fn new(context: &'a MatchContext<'a>, names: &'r Names<'a>, identities: &'r mut Identities<'a>) -> Self {
        let (products, series, block) = Default::default();
        Self { context, names, identities, products, series, block }
    }

    /// Nothing if a fault has left it with nothing to count.
    fn record(&mut self, matched: Match<'_>, rule: &TemplateRule<'_>) -> Option<RecordFacts> {
        let products = self.products(matched, rule.product);
        let content = match rule.counts_as {
            CountsAs::Work => Content::Activity(activity(matched, Role::Work)),
            _ if products.is_empty() => return None,
            CountsAs::Usage => Content::Activity(activity(matched, Role::Usage)),
            CountsAs::Reading => Content::Readings(self.readings(matched, rule)?),
        };
        Some(RecordFacts { key: self.key(matched), products, content })
    }

    /// The first key says which record it is. Any other is a rule that a pack has added.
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

    fn products(&mut self, matched: Match<'_>, parameter: ParameterId) -> SmallVec<[u32; 2]> {
        let mut indices = SmallVec::new();
        matched.root().find_all(parameter, &mut |_, binding| {
            let Binding::Instance(item) = binding else { return };
            let Some(product) = self.names.product(item) else { return };
            indices.push(*self.products.entry(product).or_insert_with(|| {
                self.block.products.push(self.names.of(product, self.identities));
                self.block.products.len() as u32 - 1
            }));
        });
        indices
    }

    fn readings(&mut self, matched: Match<'_>, rule: &TemplateRule<'_>) -> Option<SmallVec<[Sample; 1]>> {
        // A pack may add a second check of the same values, which would count them twice.
        let total = matched.plan.checks.iter().find_map(|check| match check {
            Check::NeverDecreases(total) => Some(total),
            _ => None,
        })?;
        let mut samples = SmallVec::new();
        for reading in readings(matched, total, self.identities).iter().filter(|it| it.amount.is_finite()) {
            let identity = &reading.value.identity;
            let series = *self.series.entry(identity.id()).or_insert_with(|| {
                let measure = measure(reading, rule, self.context);
                self.block.series.push(NamedSeries { identity: identity.clone(), measure });
                self.block.series.len() as u32 - 1
            });
            samples.push(Sample { series, value: reading.amount, time: reading.time });
        }
        (!samples.is_empty()).then_some(samples)
    }
}

/// From its first start to its last end.
fn activity(matched: Match<'_>, role: Role) -> Activity {
    let period = matched.plan.checks.iter().find_map(|check| match check {
        Check::Period { start, end } => Some((start, end)),
        _ => None,
    });
    let Some((start, end)) = period else { return Activity { role, start: None, end: None } };
    let times = |bound| period_dates(matched, bound).into_iter().map(|date| date.time);
    Activity {
        role,
        start: times(start).min_by_key(|time| (!time.has_zone(), time.earliest())),
        end: times(end).max_by_key(|time| (time.has_zone(), time.earliest())),
    }
}

fn measure(reading: &Reading<'_>, rule: &TemplateRule<'_>, context: &MatchContext<'_>) -> Measure {
    let name = |binding: &Binding<'_>| match binding {
        Binding::Class(class) => Some(class_name(class, context.templates.rdl).to_owned()),
        other => other.text().map(str::to_owned),
    };
    let names_of = |wanted: Option<ParameterId>| -> Vec<String> {
        let values = reading.value.per.iter().filter(|(parameter, _)| Some(*parameter) == wanted);
        values.filter_map(|(_, binding)| name(binding)).collect()
    };
    let qualifiers = names_of(rule.qualifier);
    let mut subclasses: Vec<String> = reading.kinds.iter().filter_map(name).collect();
    subclasses.retain(|class| Some(class.as_str()) != rule.class && !qualifiers.contains(class));
    Measure { unit: joined(names_of(rule.unit)), qualifier: joined(qualifiers), subclass: joined(subclasses) }
}

/// The same whatever their order in the file.
fn joined(mut names: Vec<String>) -> Option<String> {
    names.sort_unstable();
    names.dedup();
    (!names.is_empty()).then(|| names.join(", "))
}
