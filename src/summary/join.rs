//! Joins the facts of all files.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::facts::{Activity, Block, Content, Facts, Measure, Name, RecordFacts};
use super::product::{Product, Reading, Series, Totals};
use crate::template::recognize::{Identity, IdentityGroups};

#[derive(Debug, Default)]
pub struct Summary {
    /// Those that a business record names, in the order of `id` and `owner`. Those with no identifier come last.
    pub products: Vec<Product>,
    /// A record counts once here, however many products it names.
    pub totals: Totals,
    pub activities: Vec<Activity>,
    /// The records that a fault has left with nothing to count.
    pub lost: usize,
    /// The records that have the key of another, and are not counted again.
    pub repeated: usize,
    /// The work that names no product. It is in the totals.
    pub without_product: usize,
}

/// A record, with the number of products and series in the blocks before its own.
#[derive(Clone, Copy)]
struct Placed<'a> {
    record: &'a RecordFacts,
    products_before: usize,
    series_before: usize,
}

/// A product, or the whole delivery, while its records are gathered.
#[derive(Default)]
struct Gathered<'a> {
    name: Option<&'a Name>,
    totals: Totals,
    activities: Vec<Activity>,
    /// By the index of each series' first mention.
    series: BTreeMap<usize, Vec<Reading>>,
}

impl Summary {
    /// `files` are in the order of their paths.
    pub fn of<'a>(files: impl Iterator<Item = &'a Facts>) -> Self {
        let blocks: Vec<&Block> = files.flat_map(|file| &file.blocks).collect();
        let named_products = || blocks.iter().flat_map(|block| &block.products);
        let named_series = || blocks.iter().flat_map(|block| &block.series);
        let first_products = first_mentions(named_products().map(|product| &product.identity));
        let first_series = first_mentions(named_series().map(|series| &series.identity));

        let mut products: BTreeMap<usize, Gathered<'_>> = BTreeMap::new();
        for (product, first) in named_products().zip(&first_products) {
            let gathered = products.entry(*first).or_default();
            gathered.name = gathered.name.into_iter().chain(&product.name).min();
        }

        let records = all_records(&blocks);
        let distinct = distinct(&records);
        let mut whole = Gathered::default();
        for Placed { record, products_before, series_before } in &distinct {
            whole.count(&record.content);
            // A record may name one product twice, as by its version and its view.
            let mut named: Vec<usize> =
                record.products.iter().map(|product| first_products[products_before + *product as usize]).collect();
            named.sort_unstable();
            named.dedup();
            for product in named {
                products.entry(product).or_default().add(&record.content, &first_series[*series_before..]);
            }
        }

        let measures: Vec<&Measure> = named_series().map(|series| &series.measure).collect();
        let mut products: Vec<_> = products.into_values().filter_map(|product| product.finish(&measures)).collect();
        products.sort_by(|a, b| (a.id.is_none(), &a.id, &a.owner).cmp(&(b.id.is_none(), &b.id, &b.owner)));
        Self {
            products,
            totals: whole.totals,
            activities: whole.activities,
            lost: blocks.iter().map(|block| block.lost).sum(),
            repeated: records.len() - distinct.len(),
            without_product: distinct.iter().filter(|placed| placed.record.products.is_empty()).count(),
        }
    }
}

/// For each identity, the index of the first that is one with it. Unlike a group's id, that is the same in every run.
fn first_mentions<'a>(identities: impl Iterator<Item = &'a Identity>) -> Vec<usize> {
    let mut groups = IdentityGroups::default();
    let ids: Vec<_> = identities.map(|identity| groups.add(identity)).collect();
    let group_of = groups.resolve();
    let mut firsts = HashMap::default();
    ids.iter().enumerate().map(|(index, id)| *firsts.entry(group_of.get(id)).or_insert(index)).collect()
}

fn all_records<'a>(blocks: &[&'a Block]) -> Vec<Placed<'a>> {
    let mut records = Vec::new();
    let mut products_before = 0;
    let mut series_before = 0;
    for block in blocks {
        records.extend(block.records.iter().map(|record| Placed { record, products_before, series_before }));
        products_before += block.products.len();
        series_before += block.series.len();
    }
    records
}

/// One record for each key. A sortie may be sent again once it has ended, so the first of the fullest stands.
fn distinct<'a>(records: &[Placed<'a>]) -> Vec<Placed<'a>> {
    let fullness = |placed: &Placed<'_>| match &placed.record.content {
        Content::Activity(activity) => (activity.dates().count(), placed.record.products.len()),
        Content::Readings(samples) => (samples.len(), 0),
    };
    let firsts = first_mentions(records.iter().map(|placed| &placed.record.key));
    let mut fullest: Vec<Option<&Placed<'a>>> = vec![None; records.len()];
    for (placed, first) in records.iter().zip(firsts) {
        if fullest[first].is_none_or(|kept| fullness(placed) > fullness(kept)) {
            fullest[first] = Some(placed);
        }
    }
    fullest.into_iter().flatten().copied().collect()
}

impl Gathered<'_> {
    fn count(&mut self, content: &Content) {
        match content {
            Content::Activity(activity) => {
                self.totals.add_activity(activity);
                self.activities.push(*activity);
            }
            Content::Readings(samples) => samples.iter().for_each(|sample| self.totals.add_reading(sample.time)),
        }
    }

    /// `first_series` has the first mention of each series of the record's block.
    fn add(&mut self, content: &Content, first_series: &[usize]) {
        self.count(content);
        let Content::Readings(samples) = content else { return };
        for sample in samples {
            let reading = Reading { value: sample.value, time: sample.time, fell_from: None };
            self.series.entry(first_series[sample.series as usize]).or_default().push(reading);
        }
    }

    /// Nothing for a product that only a lost or a repeated record names.
    fn finish(self, measures: &[&Measure]) -> Option<Product> {
        if self.activities.is_empty() && self.series.is_empty() {
            return None;
        }
        let mut series: Vec<Series> =
            self.series.into_iter().map(|(first, readings)| Series::new(measures[first].clone(), readings)).collect();
        series.sort_by(|a, b| a.measure.cmp(&b.measure));
        Some(Product {
            id: self.name.map(|name| name.id.text.clone()),
            owner: self.name.and_then(|name| name.owner.as_ref()).map(|owner| owner.text.clone()),
            totals: self.totals,
            activities: self.activities,
            series,
        })
    }
}
