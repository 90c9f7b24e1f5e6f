//! Writes the instances and values that a repair adds.

use super::extent::extent;
use super::write::{push_list, push_scalar};
use crate::base::text::{Span, lines_before};
use crate::step::dataset::{InstanceWriter, NewInstance, NewValue, Scalar};

pub const WRITER: InstanceWriter = InstanceWriter {
    name_prefix: "#",
    lines: |_, _, instances| Some(instances.iter().map(record).collect()),
    insert: |text, start, instances| Some((Span::at(start), lines_before(text, start, instances.iter().map(record)))),
    extent,
    set: |_, _, span, _, new| Some((span, written(|out| push_value(out, new)))),
};

pub fn literal(scalar: Scalar, text: &str) -> String {
    written(|out| push_scalar(out, scalar, text))
}

fn written<T>(push: impl FnOnce(&mut String) -> T) -> String {
    let mut out = String::new();
    push(&mut out);
    out
}

fn record(instance: &NewInstance) -> String {
    let values = instance.values.iter().map(|(_, value)| value);
    format!("{}={};", instance.name, written(|out| push_list(out, &instance.entity, values, push_value)))
}

fn push_value(out: &mut String, new: &NewValue) -> Option<()> {
    match new {
        NewValue::Unset => out.push('$'),
        NewValue::Derived => out.push('*'),
        NewValue::Simple(scalar, text) => push_scalar(out, *scalar, text),
        NewValue::Typed(name, digits) => {
            push_list(out, name, [NewValue::Simple(Scalar::Real, digits.clone())].iter(), push_value)?;
        }
        NewValue::Reference(target) => out.push_str(&target.name),
        NewValue::List(members) => push_list(out, "", members.iter(), push_value)?,
    }
    Some(())
}
