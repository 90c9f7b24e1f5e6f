//! Writes a data set in the default binding, with one instance to a line.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::new_instances::capitalized;
use crate::step::dataset::{Data, Dataset, Id, Scalar, Spelling, Value};
use crate::step::forms::part21::{Heading, Numbers};
use crate::step::forms::xml::notation::literal;
use crate::step::forms::xml::write::{DECLARATION, INEXACT, XSI, escaped, is_kept};
use crate::step::schema::Schema;

const COMMON: &str = "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common";

/// For each kind of thing that XML cannot hold, the instances that have it.
pub type Losses = BTreeMap<&'static str, Vec<Id>>;

/// The file in pieces. `#7` becomes `i7`. There is nothing to write if a record is broken or a value faulty.
pub fn write(dataset: &Dataset<'_>, schema: &Schema, heading: &Heading<'_>) -> Option<(Vec<String>, Losses)> {
    let numbers = Numbers::of(dataset)?;
    let entry = |name: &str, text: &str| format!("<ex:{name}>{}</ex:{name}>", escaped(text));
    let parties = [("author", heading.authors), ("organization", heading.organizations)];
    let parties = parties.iter().filter(|(_, names)| !names.is_empty());
    let parties: String = parties.map(|(role, names)| entry(role, &names.join("; "))).collect();
    let header = format!(
        "{DECLARATION}<ex:iso_10303_28 version=\"2.0\" xmlns:ex=\"{COMMON}\" {XSI}>\n  \
         <ex:iso_10303_28_header>{}{}{parties}{}</ex:iso_10303_28_header>\n  \
         <uos id=\"uos_1\" xmlns=\"urn:iso10303-28:schema/{}\">\n",
        entry("name", heading.file_name),
        entry("time_stamp", heading.time_stamp),
        entry("preprocessor_version", concat!("plcs ", env!("CARGO_PKG_VERSION"))),
        capitalized(heading.schema),
    );
    let runs = dataset.runs().map(|mut run| {
        let mut writer = Writer { dataset, schema, numbers: &numbers, out: String::new(), lost: Vec::new() };
        run.try_for_each(|id| writer.instance(id)).map(|()| (writer.out, writer.lost))
    });
    let (mut pieces, mut losses) = (vec![header], Losses::new());
    for (piece, lost) in runs.collect::<Option<Vec<_>>>()? {
        pieces.push(piece);
        lost.into_iter().for_each(|(what, id)| losses.entry(what).or_default().push(id));
    }
    pieces.push("  </uos>\n</ex:iso_10303_28>\n".to_owned());
    Some((pieces, losses))
}

struct Writer<'a> {
    dataset: &'a Dataset<'a>,
    schema: &'a Schema,
    numbers: &'a Numbers,
    out: String,
    lost: Vec<(&'static str, Id)>,
}

impl Writer<'_> {
    /// A complex instance is named after its leaves, with hyphens between them.
    fn element(&self, id: Id) -> Option<String> {
        let parts = match &self.dataset.kind(id).spelling {
            Spelling::Simple(name) => return Some(capitalized(name)),
            Spelling::Complex(parts) => parts,
        };
        let all: Vec<_> = parts.iter().map(|(name, _)| self.schema.entity(name)).collect::<Option<_>>()?;
        let leaves = all.iter().filter(|it| !all.iter().any(|other| other != *it && self.schema.is_a(*other, **it)));
        Some(leaves.map(|leaf| capitalized(self.schema.entity_name(*leaf))).collect::<Vec<_>>().join("-"))
    }

    fn instance(&mut self, id: Id) -> Option<()> {
        let (dataset, element) = (self.dataset, self.element(id)?);
        self.out += &format!("    <{element} id=\"i{}\">", self.numbers.get(id)?);
        for (slot, value) in dataset.kind(id).sound_layout()?.slots.iter().zip(dataset.values(id)) {
            if !matches!(value.data(), Data::Unset | Data::Derived) {
                self.within(&capitalized(self.schema.attribute_name(slot.attr)), value, id)?;
            }
        }
        self.out.extend(["</", &element, ">\n"]);
        Some(())
    }

    fn within(&mut self, element: &str, value: Value<'_>, holder: Id) -> Option<()> {
        self.out.extend(["<", element, ">"]);
        self.value(value, holder)?;
        self.out.extend(["</", element, ">"]);
        Some(())
    }

    /// Recurses no deeper than the reader lets lists nest.
    fn value(&mut self, value: Value<'_>, holder: Id) -> Option<()> {
        match value.data() {
            Data::Faulty | Data::Dangling | Data::Derived => return None,
            Data::Unset => self.out.push_str("<ex:string-wrapper xsi:nil=\"true\"/>"),
            Data::Reference(to) => {
                self.out += &format!("<{} ref=\"i{}\" xsi:nil=\"true\"/>", self.element(to)?, self.numbers.get(to)?)
            }
            Data::Integer(digits) | Data::Real(digits) => self.out.push_str(digits),
            Data::String(text) => {
                self.lost.extend((!is_kept(text)).then_some((INEXACT, holder)));
                self.out += &escaped(text);
            }
            Data::Enumeration(word) => self.out += &literal(Scalar::Enumeration, &word.to_ascii_uppercase()),
            Data::Binary(digits) => {
                let (unused, bits) = digits.split_at_checked(1)?;
                self.lost.extend((unused != "0").then_some(("the number of unused bits in a binary", holder)));
                self.out.push_str(bits);
            }
            Data::Typed(name, inner) => self.within(&format!("{}-wrapper", capitalized(name)), inner, holder)?,
            Data::List(members) => {
                for member in members {
                    match wrapper(member) {
                        Some(wrapper) => self.within(wrapper, member, holder)?,
                        None => self.value(member, holder)?,
                    }
                }
            }
        }
        Some(())
    }
}

/// The element around a member of a list that is no element by itself.
fn wrapper(member: Value<'_>) -> Option<&'static str> {
    Some(match member.data() {
        Data::Integer(_) => "ex:long-wrapper",
        Data::Real(_) => "ex:double-wrapper",
        Data::String(_) | Data::Enumeration(_) => "ex:string-wrapper",
        Data::Binary(_) => "ex:hexBinary-wrapper",
        Data::List(_) => "Seq-value",
        _ => return None,
    })
}
