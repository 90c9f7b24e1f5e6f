//! Writes random records that have a schema's structure, so that nothing but its rules can be broken.

use crate::check::structure::size_range;
use crate::step::schema::model::{Aggregate, Domain, Type};
use crate::step::schema::{Layout, Schema};

/// With the strings that the rules of AP239 look for.
const TEXTS: [&str; 16] = [
    "",
    "/IGNORE",
    "part",
    "tool",
    "raw material",
    "external",
    "supplied item",
    "supplied document",
    "document parameters",
    "document creation",
    "document size",
    "document format",
    "document content",
    "creating system",
    "file size",
    "data format",
];
const NUMBERS: [i64; 14] = [-1, 0, 0, 1, 1, 2, 3, 3, 12, 23, 24, 31, 59, 61];

struct Writer<'s> {
    schema: &'s Schema,
    records: Vec<Layout>,
    state: u64,
}

/// `copies` records of each entity that can stand alone.
pub fn population(schema: &Schema, copies: usize, seed: u64) -> String {
    let layouts = schema.entities().map(|entity| schema.layout(entity)).filter(|it| schema.conflict(it).is_none());
    let records: Vec<Layout> = layouts.flat_map(|layout| vec![layout; copies]).collect();
    let mut writer = Writer { schema, records: records.clone(), state: seed };
    let lines = records.iter().enumerate().map(|(number, layout)| writer.record(number + 1, layout));
    lines.collect()
}

impl Writer<'_> {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit.max(1)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.below(choices.len())).cloned()
    }

    fn record(&mut self, number: usize, layout: &Layout) -> String {
        let schema = self.schema;
        let values = layout.slots.iter().map(|slot| match () {
            () if schema.is_derived(slot) => "*".to_owned(),
            () if schema.is_optional(slot) && self.below(2) == 0 => "$".to_owned(),
            () => self.value(&schema[slot.declarations[0]].ty).unwrap_or_else(|| "$".to_owned()),
        });
        format!("#{number}={}({});\n", layout.name.to_uppercase(), values.collect::<Vec<_>>().join(","))
    }

    fn value(&mut self, ty: &Type) -> Option<String> {
        let schema = self.schema;
        Some(match schema.domain(ty) {
            Domain::Plain(Type::Integer) => self.pick(&NUMBERS)?.to_string(),
            Domain::Plain(Type::Real | Type::Number) => format!("{}.", self.pick(&NUMBERS)?),
            Domain::Plain(Type::Boolean | Type::Logical) => self.pick(&[".T.", ".F."])?.to_owned(),
            Domain::Plain(Type::String(width)) => match width.high.fixed() {
                Some(length) => format!("'{:01$}'", self.below(1 << 20), length.min(22) as usize),
                None => format!("'{}'", self.pick(&TEXTS)?),
            },
            Domain::Plain(Type::Binary(_)) => "\"0FFFFFFFF\"".to_owned(),
            Domain::Plain(Type::Aggregate(aggregate)) => self.aggregate(aggregate)?,
            Domain::Enumeration(items) => format!(".{}.", self.pick(items)?.to_uppercase()),
            Domain::Select(select)
                if select.entities.is_empty() || (!select.types.is_empty() && self.below(2) == 0) =>
            {
                let selected = self.pick(&select.types)?;
                format!("{}({})", schema[selected].name.to_uppercase(), self.value(&Type::Defined(selected))?)
            }
            domain => {
                let fitting: Vec<usize> =
                    (0..self.records.len()).filter(|at| domain.admits(&self.records[*at])).collect();
                format!("#{}", self.pick(&fitting)? + 1)
            }
        })
    }

    fn aggregate(&mut self, aggregate: &Aggregate) -> Option<String> {
        let (least, most) = size_range(aggregate.kind, aggregate.bounds.low.fixed(), aggregate.bounds.high.fixed());
        let wanted = (least.unwrap_or(0) + self.below(3) as i64).min(most.unwrap_or(i64::MAX)) as usize;
        let mut members = Vec::new();
        for _ in 0..wanted * 8 {
            let member = self.value(&aggregate.member)?;
            if members.len() < wanted && !(aggregate.is_unique && members.contains(&member)) {
                members.push(member);
            }
        }
        Some(format!("({})", members.join(",")))
    }
}
