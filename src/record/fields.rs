//! The values of a record's fields, and the fields that are worked out from those.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::value::{Named, Value};
use crate::template::definition::{FIELDS, FieldId, FieldType};
use crate::template::plan::{MILLISECONDS_IN_AN_HOUR, TimeInterval};
use crate::template::values::Place;

/// One value of one field.
#[derive(Debug, Clone)]
pub struct Entry {
    /// For a value that is worked out, the field that it comes from.
    pub field: FieldId,
    /// A reading may give 300 kilometres and 7 hours. An amount and its unit then share a number here, counted from 1.
    /// Every other value has 0, and goes with all of them.
    pub pair: u16,
    pub value: Value,
    /// In the data set that it was read from.
    pub place: Place,
}

/// All that a record states, sorted by field.
#[derive(Debug, Clone, Default)]
pub struct Fields(pub(super) Box<[Entry]>);

pub type Entries<'a> = SmallVec<[Cow<'a, Entry>; 1]>;

impl Entry {
    fn with(&self, value: Value) -> Cow<'static, Self> {
        Cow::Owned(Self { value, field: self.field, pair: self.pair, place: self.place })
    }
}

impl Fields {
    /// Every value that the data gives a field. [`Self::get`] says which of them count.
    pub fn stated(&self, field: FieldId) -> &[Entry] {
        let rest = &self.0[self.0.partition_point(|entry| entry.field < field)..];
        &rest[..rest.iter().take_while(|entry| entry.field == field).count()]
    }

    /// The values of any field, be it stated or worked out. The revision of a record that states none is not among them.
    pub fn get(&self, field: FieldId) -> Entries<'_> {
        let known = &*FIELDS;
        if field == known.hours {
            self.hours_entry().into_iter().collect()
        } else if field == known.day || field == known.month {
            let Some((entry, day)) = self.day() else { return Entries::new() };
            smallvec![entry.with(if field == known.day { Value::Time(day) } else { Value::Text(month(day).into()) })]
        } else if field == known.product_owner {
            let owner = |entry: &Entry| Some(entry.with(Value::Named(entry.value.named()?.owner.clone()?)));
            self.stated(known.product).iter().filter_map(owner).collect()
        } else if matches!(field.value_type(), FieldType::Start | FieldType::End) {
            self.bound(field).map(Cow::Borrowed).into_iter().collect()
        } else {
            self.stated(field).iter().map(Cow::Borrowed).collect()
        }
    }

    fn bound(&self, field: FieldId) -> Option<&Entry> {
        let is_end = field.value_type() == FieldType::End;
        self.stated(field).iter().min_by_key(|entry| entry.value.time().map(|time| time.rank_as_bound(is_end)))
    }

    pub fn time(&self, field: FieldId) -> Option<TimeInterval> {
        self.bound(field)?.value.time()
    }

    pub fn products(&self) -> impl Iterator<Item = &Arc<Named>> + Clone {
        self.stated(FIELDS.product).iter().filter_map(|entry| entry.value.named())
    }

    pub fn hours(&self) -> Option<f64> {
        self.hours_entry()?.value.number()
    }

    fn hours_entry(&self) -> Option<Cow<'_, Entry>> {
        if let Some(duration) = self.stated(FIELDS.duration).first() {
            return Some(Cow::Borrowed(duration));
        }
        let (start, last) = (self.time(FIELDS.start)?, self.bound(FIELDS.end)?);
        let end = last.value.time()?;
        // An end of `09:30` is not before a start of `09:30:20`, and gives no time at all.
        let milliseconds = (end.earliest() - start.earliest()).max(0);
        let is_known = start.has_time_of_day() && end.has_time_of_day() && !end.is_before(start);
        is_known.then(|| last.with(Value::Number(milliseconds as f64 / MILLISECONDS_IN_AN_HOUR)))
    }

    /// The local day of the start, or else of the end or the date, with the entry that it comes from.
    pub fn day(&self) -> Option<(&Entry, TimeInterval)> {
        let entry = [FIELDS.start, FIELDS.end, FIELDS.date].into_iter().find_map(|field| self.bound(field))?;
        Some((entry, entry.value.time()?.day()))
    }

    pub fn is_withdrawn(&self) -> bool {
        !self.stated(FIELDS.withdrawn).is_empty()
    }

    pub fn revision(&self) -> u32 {
        self.stated(FIELDS.revision).first().and_then(|entry| entry.value.number()).map_or(1, |number| number as u32)
    }
}

/// `2024-04`.
pub fn month(day: TimeInterval) -> String {
    let text = day.in_iso_form();
    text.rsplit_once('-').map_or_else(String::new, |(month, _)| month.to_owned())
}
