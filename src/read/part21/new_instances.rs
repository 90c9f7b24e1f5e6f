//! Writes the instances and values that a repair adds.

use super::extent::extent;
use super::strings;
use super::write::proper_real;
use crate::dataset::{InstanceWriter, NewInstance, NewValue, Scalar};
use crate::text::{Span, lines_before};

pub const WRITER: InstanceWriter = InstanceWriter {
    name_prefix: "#",
    lines: |_, _, instances| Some(instances.iter().map(record).collect()),
    insert: |text, start, instances| Some((Span::at(start), lines_before(text, start, instances.iter().map(record)))),
    extent,
    set: |_, _, span, _, new| Some((span, value(new))),
};

pub fn literal(scalar: Scalar, text: &str) -> String {
    match scalar {
        Scalar::String => strings::encoded(text),
        Scalar::Enumeration => format!(".{}.", text.to_ascii_uppercase()),
        Scalar::Real => proper_real(text),
        _ => text.to_owned(),
    }
}

fn record(instance: &NewInstance) -> String {
    let values = list(instance.values.iter().map(|(_, value)| value));
    format!("{}={}{values};", instance.name, instance.entity.to_ascii_uppercase())
}

fn list<'v>(members: impl Iterator<Item = &'v NewValue>) -> String {
    format!("({})", members.map(value).collect::<Vec<_>>().join(","))
}

fn value(new: &NewValue) -> String {
    match new {
        NewValue::Unset => "$".to_owned(),
        NewValue::Derived => "*".to_owned(),
        NewValue::Simple(scalar, text) => literal(*scalar, text),
        NewValue::Typed(name, digits) => format!("{}({})", name.to_ascii_uppercase(), proper_real(digits)),
        NewValue::Reference(target) => target.name.clone(),
        NewValue::List(members) => list(members.iter()),
    }
}
