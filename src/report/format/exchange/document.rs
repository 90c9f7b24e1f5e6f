//! What the writers of the domain models share: the envelope, the objects that many records refer to, and the account
//! of what is not carried.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use crate::finding::quoted;
use crate::record::{Named, Record, Value};
use crate::step::forms::part21::Heading;
use crate::step::forms::xml::write::{DECLARATION, INEXACT, XSI, escaped, is_kept};
use crate::table::write::Uncarried;
use crate::template::definition::{FIELDS, FieldId};
use crate::template::plan::TimeInterval;
use crate::template::recognize::MatchContext;

pub struct Document<'a> {
    pub context: &'a MatchContext<'a>,
    uncarried: &'a mut Uncarried,
    /// The lines of the data container, by the name of their element. PLCSlib wants them in that order.
    roots: BTreeMap<&'static str, String>,
    /// The uid of each shared object, by its element and its content.
    shared: HashMap<(&'static str, String), String>,
    /// The place in `products` of each, by its identifier.
    product_places: HashMap<String, usize>,
    pub products: Vec<Product>,
    uids: usize,
    /// What the record at hand loses.
    lost: Vec<String>,
}

/// A product holds the assignments of all its records, so it is written last.
#[derive(Default)]
pub struct Product {
    pub id: String,
    pub assignments: String,
    pub readings: String,
}

pub fn element(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

pub fn reference(name: &str, uid: &str) -> String {
    format!("<{name} uidRef=\"{uid}\"/>")
}

/// The values of a field, if the record's kind has it.
pub fn values<'r>(record: &'r Record, field: &str) -> impl Iterator<Item = &'r Value> + use<'r> {
    FieldId::named(field).into_iter().flat_map(|field| record.fields.stated(field)).map(|entry| &entry.value)
}

pub fn owner(record: &Record) -> Option<&Arc<Named>> {
    values(record, "owner").find_map(Value::named)
}

impl<'a> Document<'a> {
    pub fn new(context: &'a MatchContext<'a>, uncarried: &'a mut Uncarried) -> Self {
        let (roots, shared, product_places, products, lost) = Default::default();
        Self { context, uncarried, roots, shared, product_places, products, uids: 0, lost }
    }

    pub fn lose(&mut self, what: impl Into<String>) {
        self.lost.push(what.into());
    }

    pub fn finish_record(&mut self, record: &Record) {
        self.lost.sort();
        self.lost.dedup();
        self.lost.drain(..).for_each(|what| self.uncarried.add(what, record.name().map(|name| quoted(&name))));
    }

    pub fn text(&mut self, text: &str) -> String {
        self.lost.extend((!is_kept(text)).then(|| INEXACT.to_owned()));
        escaped(text)
    }

    /// The things in a field, each with its name. One that has no name cannot be written.
    pub fn named<'r>(&mut self, record: &'r Record, field: &str) -> Vec<(&'r str, &'r Named)> {
        let things = || values(record, field).filter_map(Value::named);
        if things().any(|thing| thing.name().is_none()) {
            self.lose(format!("a {field} that has no identifier"));
        }
        things().filter_map(|thing| Some((thing.name()?, &**thing))).collect()
    }

    /// The same, where the form has room for one.
    pub fn one_named<'r>(&mut self, record: &'r Record, field: &str) -> Option<(&'r str, &'r Named)> {
        let all = self.named(record, field);
        self.lost.extend((all.len() > 1).then(|| format!("a further {field}")));
        all.first().copied()
    }

    /// The start, end or date as an `xs:dateTime`, which has no way to give a day alone. Such an end is left out where
    /// there is a start, since any time of day would add hours that nobody reported.
    pub fn time(&mut self, record: &Record, field: FieldId, in_utc: bool) -> Option<String> {
        let (time, name): (TimeInterval, _) = (record.fields.time(field)?, field.name());
        let utc = time.in_utc()?;
        if record.fields.stated(field).len() > 1 {
            self.lose(format!("a further {name}"));
        }
        if !time.has_time_of_day() {
            if field == FIELDS.end && record.fields.time(FIELDS.start).is_some() {
                self.lose("an end that is only a day");
                return None;
            }
            self.lose(format!("that the {name} is only a day: it is written as 00:00 UTC"));
        } else if !time.has_zone() {
            self.lose(format!("that the {name} has no time zone: it is written as UTC"));
        }
        let local = time.in_local_form();
        let offset = local.split_once('T').and_then(|(_, clock)| clock.get(clock.find(['+', '-'])?..));
        if in_utc {
            self.lost.extend(offset.map(|_| format!("the time zone of the {name}: it is written in UTC")));
            self.lost.extend((utc.subsec_nanosecond() != 0).then(|| format!("a fraction of a second in the {name}")));
            return Some(utc.strftime("%Y-%m-%dT%H:%M:%SZ").to_string());
        }
        let Some(offset) = offset else { return Some(format!("{utc}Z")) };
        let clock = local.strip_suffix(offset)?;
        Some(format!("{clock}{}{offset}", ":00".repeat(2usize.saturating_sub(clock.matches(':').count()))))
    }

    pub fn uid(&mut self) -> String {
        self.uids += 1;
        format!("i{}", self.uids)
    }

    /// An object to nest in another. Its tag is its element, and after that any attributes.
    pub fn object(&mut self, tag: &str, content: &str) -> String {
        tagged(tag, &self.uid(), content)
    }

    /// Adds an object to the data container, and returns its uid.
    pub fn root(&mut self, tag: &'static str, content: &str) -> String {
        let uid = self.uid();
        self.add(tag, &tagged(tag, &uid, content));
        uid
    }

    pub fn add(&mut self, tag: &'static str, xml: &str) {
        self.roots.entry(tag).or_default().extend(["    ", xml, "\n"]);
    }

    /// The uid of an object that is written once for each key.
    pub fn shared(&mut self, tag: &'static str, key: String, content: impl FnOnce(&mut Self) -> String) -> String {
        self.once(tag, key, |document| {
            let content = content(document);
            document.root(tag, &content)
        })
    }

    /// The same, where `write` adds the object and returns its uid.
    pub fn once(&mut self, tag: &'static str, key: String, write: impl FnOnce(&mut Self) -> String) -> String {
        let key = (tag, key);
        if let Some(uid) = self.shared.get(&key) {
            return uid.clone();
        }
        let uid = write(self);
        self.shared.insert(key, uid.clone());
        uid
    }

    /// The uid of a class, which is given by its IRI, or by its name in the standard library.
    pub fn class(&mut self, class: &str) -> String {
        let iri = if class.contains(':') { class.to_owned() } else { format!("urn:plcs:rdl:std#{class}") };
        self.shared("ExternalOwlClass", iri.clone(), |_| element("Class", &escaped(&iri)))
    }

    /// `context` is the uid of the owner.
    pub fn identifier(&mut self, id: &str, role: &str, context: Option<&str>) -> String {
        let context = context.map(|uid| format!(" idContextRef=\"{uid}\"")).unwrap_or_default();
        let tag = format!("Identifier id=\"{}\" idRoleRef=\"{}\"{context}", self.text(id), self.class(role));
        self.object(&tag, "")
    }

    /// The record's identifier, and its revision if it states one.
    pub fn record_id(&mut self, record: &Record, role: &str, owner: Option<&str>) -> String {
        let mut all = self.identifier(&record.name().unwrap_or_default(), role, owner);
        if values(record, "revision").next().is_some() {
            all += &self.identifier(&record.fields.revision().to_string(), "Version_identification_code", None);
        }
        element("Id", &all)
    }

    pub fn product(&mut self, serial: &str, role: &str, owner: Option<&str>) -> &mut Product {
        let next = self.products.len();
        let place = *self.product_places.entry(format!("{owner:?}{serial}")).or_insert(next);
        if place == next {
            let id = element("Id", &self.identifier(serial, role, owner));
            self.products.push(Product { id, ..Product::default() });
        }
        &mut self.products[place]
    }

    /// `root` is the name of the root element, and `container` the type of the data container.
    pub fn finish(self, root: &str, namespaces: &str, container: &str, heading: &Heading<'_>) -> Vec<String> {
        let party = |role, names: &[String]| match names {
            [] => String::new(),
            _ => element(role, &element("Name", &escaped(&names.join("; ")))),
        };
        let header = [
            element("Name", &escaped(heading.file_name)),
            element("TimeStamp", heading.time_stamp),
            party("Author", heading.authors),
            party("Organization", heading.organizations),
            element("PreprocessorVersion", concat!("plcs ", env!("CARGO_PKG_VERSION"))),
        ];
        let header = element("Header", &header.concat());
        let opening = format!(
            "{DECLARATION}<{root} {namespaces} {XSI}>\n  {header}\n  <DataContainer xsi:type=\"{container}\">\n"
        );
        [opening]
            .into_iter()
            .chain(self.roots.into_values())
            .chain([format!("  </DataContainer>\n</{root}>\n")])
            .collect()
    }
}

pub fn tagged(tag: &str, uid: &str, content: &str) -> String {
    let (name, attributes) = tag.split_at(tag.find(' ').unwrap_or(tag.len()));
    match content {
        "" => format!("<{name} uid=\"{uid}\"{attributes}/>"),
        _ => format!("<{name} uid=\"{uid}\"{attributes}>{content}</{name}>"),
    }
}
