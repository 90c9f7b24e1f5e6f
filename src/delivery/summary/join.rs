//! Sorts the records that stand under their products, and adds them up.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::product::{Activity, Measure, Product, Reading, Role, Series, Totals};
use crate::delivery::Standing;
use crate::record::{Fields, Named, Record, Value};
use crate::template::definition::{FIELDS, FieldId};
use crate::template::recognize::{KeyHash, first_mentions, key_hash};

#[derive(Debug, Default)]
pub struct Summary {
    /// The products that a record names, in the order of `id` and `owner`. Those with no identifier come last.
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

/// A product, or the whole delivery, while its records are gathered.
#[derive(Default)]
struct Gathered<'a> {
    /// Of the names that the files give the product, the least.
    name: Option<&'a Named>,
    totals: Totals,
    activities: Vec<Activity>,
    /// By what they measure.
    series: BTreeMap<KeyHash, (Measure, Vec<Reading>)>,
}

impl Summary {
    pub fn of(standing: &Standing<'_>) -> Self {
        let records = || standing.records.iter().map(|copy| copy.record).filter(|it| it.layout.kind.is_some());
        let groups = product_groups(records());
        let mut products: BTreeMap<usize, Gathered<'_>> = BTreeMap::new();
        let mut whole = Gathered::default();
        for record in records() {
            let activity = activity(record);
            whole.count(record, activity);
            for product in record.fields.products() {
                products.entry(groups[&Arc::as_ptr(product)]).or_default().add(product, record, activity);
            }
        }
        let mut products: Vec<Product> = products.into_values().map(Gathered::finish).collect();
        products.sort_by(|a, b| (a.id.is_none(), &a.id, &a.owner).cmp(&(b.id.is_none(), &b.id, &b.owner)));
        Self {
            products,
            totals: whole.totals,
            activities: whole.activities,
            lost: standing.lost,
            repeated: standing.repeated,
            without_product: records().filter(|record| record.fields.products().next().is_none()).count(),
        }
    }
}

/// Each file, and each thread that read it, has a name of its own for a product. Those of one product get one number.
fn product_groups<'a>(records: impl Iterator<Item = &'a Record>) -> HashMap<*const Named, usize> {
    let (mut groups, mut distinct) = (HashMap::default(), Vec::new());
    for product in records.flat_map(|record| record.fields.products()) {
        groups.entry(Arc::as_ptr(product)).or_insert_with(|| {
            distinct.push(&product.identity);
            distinct.len() - 1
        });
    }
    let firsts = first_mentions(distinct.into_iter());
    groups.values_mut().for_each(|index| *index = firsts[*index]);
    groups
}

/// Nothing for a reading.
fn activity(record: &Record) -> Option<Activity> {
    let role = match record.layout.kind_name() {
        "usage" => Role::Usage,
        "work" => Role::Work,
        _ => return None,
    };
    let fields = &record.fields;
    let day =
        fields.get(FIELDS.day).iter().find_map(|it| if let Value::Time(day) = it.value { Some(day) } else { None });
    Some(Activity { role, day, start: fields.time(FIELDS.start), end: fields.time(FIELDS.end), hours: fields.hours() })
}

impl<'a> Gathered<'a> {
    fn count(&mut self, record: &Record, activity: Option<Activity>) {
        if let Some(activity) = activity {
            self.totals.add_activity(&activity);
            self.activities.push(activity);
        } else if let Some(date) = record.fields.time(FIELDS.date) {
            record.fields.stated(FIELDS.value).iter().for_each(|_| self.totals.add_reading(date));
        }
    }

    fn add(&mut self, product: &'a Named, record: &Record, activity: Option<Activity>) {
        let rank = |named: &&'a Named| (named.names.first(), named.owner.as_ref().map(|owner| owner.names.first()));
        self.name = self.name.into_iter().chain(product.name().map(|_| product)).min_by_key(rank);
        self.count(record, activity);
        let fields = &record.fields;
        for amount in fields.stated(FIELDS.value) {
            let (Some(value), Some(time)) = (amount.value.number(), fields.time(FIELDS.date)) else { continue };
            let [unit, qualifier, subclass] =
                [FIELDS.unit, FIELDS.qualifier, FIELDS.subclass].map(|field| paired(fields, field, amount.pair));
            let meaning = key_hash([&unit, &qualifier, &subclass].map(|values| meaning(values.clone())));
            let new = || {
                let measure = Measure { unit: listed(unit), qualifier: listed(qualifier), subclass: listed(subclass) };
                (measure, Vec::new())
            };
            self.series.entry(meaning).or_insert_with(new).1.push(Reading { value, time, fell_from: None });
        }
    }

    fn finish(self) -> Product {
        let mut series: Vec<Series> =
            self.series.into_values().map(|(measure, all)| Series::new(measure, all)).collect();
        series.sort_by(|a, b| a.measure.cmp(&b.measure));
        Product {
            id: self.name.and_then(Named::name).map(str::to_owned),
            owner: self.name.and_then(|named| named.owner.as_ref()?.name()).map(str::to_owned),
            totals: self.totals,
            activities: self.activities,
            series,
        }
    }
}

/// The values of a field that go with one amount of a reading.
fn paired(fields: &Fields, field: FieldId, pair: u16) -> impl Iterator<Item = &Value> + Clone {
    fields.stated(field).iter().filter(move |entry| entry.pair == 0 || entry.pair == pair).map(|entry| &entry.value)
}

/// Equal for two lists of the same texts, or of equivalent classes.
fn meaning<'a>(values: impl Iterator<Item = &'a Value>) -> KeyHash {
    let of = |value: &Value| if let Value::Class(class) = value { class.meaning } else { key_hash(value.text()) };
    values.map(of).fold(0, KeyHash::wrapping_add)
}

fn listed<'a>(values: impl Iterator<Item = &'a Value>) -> Option<String> {
    let texts: Vec<_> = values.filter_map(Value::text).collect();
    (!texts.is_empty()).then(|| texts.join(", "))
}
