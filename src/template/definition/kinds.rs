//! The kinds of record and their fields, as `rules/kinds/kinds.toml` declares them.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

/// One of the declared fields. The same field may belong to several kinds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldId(u8);

/// Some fields, with a bit for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct FieldSet(u64);

/// `kinds.toml` explains each type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FieldType {
    Text,
    Name,
    Owner,
    Product,
    Start,
    End,
    Time,
    Amount,
    Hours,
    Class,
    Revision,
    Flag,
}

#[derive(Debug)]
pub struct RecordKind {
    pub name: String,
    pub about: String,
    /// In the order of an export's columns.
    pub fields: Vec<FieldId>,
    /// A record that lacks one of these fields cannot be counted.
    pub needs: Vec<FieldId>,
}

/// The fields that the program itself computes with.
pub struct WellKnown {
    pub id: FieldId,
    pub owner: FieldId,
    pub product: FieldId,
    pub product_owner: FieldId,
    pub start: FieldId,
    pub end: FieldId,
    pub date: FieldId,
    pub duration: FieldId,
    pub value: FieldId,
    pub unit: FieldId,
    pub qualifier: FieldId,
    pub subclass: FieldId,
    pub revision: FieldId,
    pub withdrawn: FieldId,
    pub hours: FieldId,
    pub day: FieldId,
    pub month: FieldId,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    kind: Vec<WrittenKind>,
    field: Vec<WrittenField>,
    hours: BTreeMap<String, f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenKind {
    name: String,
    about: String,
    fields: Vec<String>,
    #[serde(default)]
    needs: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenField {
    name: String,
    r#type: FieldType,
    about: String,
    unit: Option<String>,
    #[serde(default)]
    from: Vec<String>,
    #[serde(default, rename = "adds-up")]
    adds_up: bool,
    #[serde(default)]
    except: Vec<String>,
}

static WRITTEN: LazyLock<Written> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../rules/kinds/kinds.toml")).expect("the bundled kinds.toml is sound")
});

pub static FIELDS: LazyLock<WellKnown> = LazyLock::new(|| WellKnown {
    id: declared("id"),
    owner: declared("owner"),
    product: declared("product"),
    product_owner: declared("product_owner"),
    start: declared("start"),
    end: declared("end"),
    date: declared("date"),
    duration: declared("duration"),
    value: declared("value"),
    unit: declared("unit"),
    qualifier: declared("type"),
    subclass: declared("subclass"),
    revision: declared("revision"),
    withdrawn: declared("withdrawn"),
    hours: declared("hours"),
    day: declared("day"),
    month: declared("month"),
});

fn declared(name: &str) -> FieldId {
    FieldId::named(name).expect("the bundled kinds.toml declares each field that it names")
}

/// The hours in one of a unit, such as `minute`.
pub fn hours_in(unit: &str) -> Option<f64> {
    WRITTEN.hours.get(unit).copied()
}

impl RecordKind {
    pub fn all() -> &'static [Self] {
        static KINDS: LazyLock<Vec<RecordKind>> = LazyLock::new(|| {
            let ids = |names: &[String]| names.iter().map(|name| declared(name)).collect();
            let kind = |it: &WrittenKind| RecordKind {
                name: it.name.clone(),
                about: it.about.clone(),
                fields: ids(&it.fields),
                needs: ids(&it.needs),
            };
            WRITTEN.kind.iter().map(kind).collect()
        });
        &KINDS
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|kind| kind.name == name)
    }

    pub fn field(&self, name: &str) -> Option<FieldId> {
        FieldId::named(name).filter(|field| self.fields.contains(field))
    }

    pub fn field_names(&self) -> impl Iterator<Item = &'static str> {
        self.fields.iter().map(|field| field.name())
    }
}

impl PartialEq for RecordKind {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl FieldId {
    /// Every field, in the order in which they are declared.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..WRITTEN.field.len() as u8).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|field| field.name() == name)
    }

    fn written(self) -> &'static WrittenField {
        &WRITTEN.field[usize::from(self.0)]
    }

    pub fn name(self) -> &'static str {
        &self.written().name
    }

    pub fn about(self) -> &'static str {
        &self.written().about
    }

    pub fn value_type(self) -> FieldType {
        self.written().r#type
    }

    /// The field that holds the unit of an amount.
    pub fn unit(self) -> Option<Self> {
        Self::named(self.written().unit.as_ref()?)
    }

    /// Whether several amounts in this field are parts of one sum.
    pub fn adds_up(self) -> bool {
        self.written().adds_up
    }

    /// The names of the classes of an assignment whose value does not count for this field.
    pub fn excepted_classes(self) -> &'static [String] {
        &self.written().except
    }

    pub fn is_worked_out(self) -> bool {
        !self.written().from.is_empty()
    }

    /// The fields that must be read from a data set before this one is known.
    pub fn sources(self) -> FieldSet {
        let amounts = Self::all().filter(|amount| amount.unit() == Some(self));
        self.written().from.iter().map(|name| declared(name)).chain(amounts).chain([self]).collect()
    }
}

impl FieldSet {
    pub const ALL: Self = Self(u64::MAX);

    pub fn contains(self, field: FieldId) -> bool {
        self.0 & 1 << field.0 != 0
    }

    pub fn insert(&mut self, field: FieldId) {
        self.0 |= 1 << field.0;
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl FromIterator<FieldId> for FieldSet {
    fn from_iter<I: IntoIterator<Item = FieldId>>(fields: I) -> Self {
        Self(fields.into_iter().fold(0, |bits, field| bits | 1 << field.0))
    }
}
