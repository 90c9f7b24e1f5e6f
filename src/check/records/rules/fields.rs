//! Gives a rule on a kind the values of a record's fields.

use smallvec::SmallVec;

use crate::record::{self, Entry, Fields};
use crate::step::dataset::Id;
use crate::template::definition::{FIELDS, FieldId, FieldSet};
use crate::template::plan::rules::{Datum, FieldView, Reduction};
use crate::template::values::{Found, Place, Value, Values};

/// The fields of the record that is being judged.
#[derive(Default)]
pub struct RuleFields {
    pub fields: Fields,
    /// The fields in which a fault, which is already reported, may hide a value.
    pub doubtful: FieldSet,
}

impl RuleFields {
    /// There is at least one value, which is unknown if the record lacks the field.
    pub fn values(&self, root: Id, field: FieldId, view: FieldView, reduction: Option<Reduction>) -> Values {
        let mut found = Found::default();
        for entry in self.fields.get(field) {
            let Some(datum) = datum(&entry, view) else { continue };
            found.add(Value { field: Some((entry.field, entry.pair)), ..Value::new(datum, entry.place) });
        }
        if found.count == 0 && field == FIELDS.revision {
            found.add(Value::new(Datum::Number(self.fields.revision().into()), Place::of(root)));
        }
        found.is_doubtful = self.doubtful.intersects(field.sources());
        match reduction {
            Some(reduction) => [found.reduce(reduction, || root)].into(),
            None if found.values.is_empty() => [Value::new(Datum::Unknown, Place::of(root))].into(),
            None => found.values,
        }
    }
}

/// Nothing for a thing with no identifier, unless the thing itself is wanted.
fn datum(entry: &Entry, view: FieldView) -> Option<Datum> {
    Some(match (&entry.value, view) {
        (record::Value::Named(named), FieldView::Thing) if named.instance.is_some() => Datum::Instance(named.instance?),
        (record::Value::Class(class), FieldView::Usual | FieldView::Thing) => Datum::Class(class.instance),
        (record::Value::Number(number), _) => Datum::Number(*number),
        (record::Value::Time(time), _) => Datum::Date(*time),
        (record::Value::Text(text), _) => Datum::Text(text.clone()),
        (other, _) => Datum::Text(other.text()?.into()),
    })
}

/// Whether some values can be read together. An amount is not read with the unit of another amount.
pub fn go_together(values: &[&Value]) -> bool {
    let pairs: SmallVec<[u16; 6]> = values.iter().filter_map(|it| Some(it.field?.1)).filter(|it| *it != 0).collect();
    pairs.windows(2).all(|two| two[0] == two[1])
}
