//! Gives new instances their names, and makes the classes and libraries that they need.
//!
//! The findings are taken in turn, so the names do not depend on the threads. Repairs that need one class all add it by
//! the same edit, which is then made once.

use foldhash::{HashMap, HashSet};

use crate::base::text::free_number;
use crate::rdl::{ClassId, LibraryId};
use crate::step::dataset::{Id, InstanceRef, InstanceWriter, NewInstance, NewValue, Scalar, TextEdit};
use crate::step::schema::{AttrId, EntityId, NO_VALUE};
use crate::template::plan::Resolution;
use crate::template::recognize::MatchContext;

pub struct Additions<'a> {
    pub(super) context: &'a MatchContext<'a>,
    /// Found when the first name is wanted, since that takes a pass over the text.
    pub(super) next_number: Option<u64>,
    shared: NewClasses,
    /// The classes that a repair is to name by correcting an instance. Adding one as well would make it redundant.
    corrected: HashSet<ClassId>,
    /// The first few instances of an entity.
    pub(super) samples: HashMap<EntityId, Vec<Id>>,
}

#[derive(Default)]
pub struct NewClasses {
    classes: HashMap<ClassId, Needed>,
    libraries: HashMap<LibraryId, Needed>,
}

/// An instance, with all that must be added for it to be there.
#[derive(Clone)]
pub struct Needed {
    pub instance: InstanceRef,
    pub new: Vec<NewInstance>,
}

impl<'a> Additions<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        let (shared, corrected, samples) = Default::default();
        Self { context, next_number: None, shared, corrected, samples }
    }

    pub(super) fn writer(&self) -> Option<&'static InstanceWriter> {
        self.context.dataset.notation.writer
    }

    /// The start of the record whose manner and place new classes follow.
    pub(super) fn model(&self) -> Option<usize> {
        Some(self.context.dataset.start(self.context.classes.named().first()?.instance) as usize)
    }

    pub(super) fn free_name(&mut self) -> Option<String> {
        let prefix = self.writer()?.name_prefix;
        let number = *self.next_number.get_or_insert_with(|| free_number(self.context.dataset.text, prefix));
        self.next_number = Some(number + 1);
        Some(format!("{prefix}{number}"))
    }

    /// `None` for an XML element that has no name of its own.
    pub fn existing(&self, id: Id) -> Option<InstanceRef> {
        let dataset = self.context.dataset;
        let name = dataset.name(id).filter(|_| dataset.borrowed_name(id).is_none())?;
        let is_plain = !name.contains(char::is_control) && !dataset.ambiguous.contains(&id);
        let (entity, start) = (dataset.kind(id).name().to_owned(), Some(dataset.start(id) as usize));
        is_plain.then_some(InstanceRef { name, entity, start })
    }

    /// Whether an instance may be corrected to name this class: no other does, or is about to.
    pub fn may_correct_to(&mut self, class: ClassId) -> bool {
        self.context.classes.naming(class).is_none() && self.corrected.insert(class)
    }

    /// For a repair. It is `None` while another repair is to bring the class about.
    pub fn class(&mut self, class: ClassId) -> Option<Needed> {
        if self.corrected.contains(&class) {
            return None;
        }
        self.with_shared(|additions, shared| additions.class_among(class, shared))
    }

    /// The same for the library that a class is at home in.
    pub fn library_of(&mut self, class: ClassId) -> Option<Needed> {
        self.with_shared(|additions, shared| additions.library_among(class, shared))
    }

    fn with_shared<T>(&mut self, work: impl FnOnce(&mut Self, &mut NewClasses) -> T) -> T {
        let mut shared = std::mem::take(&mut self.shared);
        let outcome = work(self, &mut shared);
        self.shared = shared;
        outcome
    }

    pub(super) fn class_among(&mut self, class: ClassId, made: &mut NewClasses) -> Option<Needed> {
        if let Some(named) = self.context.classes.naming(class) {
            return Some(Needed { instance: self.existing(named)?, new: Vec::new() });
        }
        if let Some(needed) = made.classes.get(&class) {
            return Some(needed.clone());
        }
        let holder = self.context.templates.conventions().classes.first()?;
        let needed = match holder.library {
            Some([to_library, _]) => {
                let Needed { instance: library, new } = self.library_among(class, made)?;
                let name = text(self.context.templates.rdl.name(class));
                let values = [(holder.name.attr, name), (to_library.attr, NewValue::Reference(library))];
                self.make(holder.name.entity, &values, new)?
            }
            None => self.make(holder.name.entity, &[(holder.name.attr, text(&self.iri(class)?))], Vec::new())?,
        };
        Some(made.classes.entry(class).or_insert(needed).clone())
    }

    fn library_among(&mut self, class: ClassId, made: &mut NewClasses) -> Option<Needed> {
        let (context, rdl) = (self.context, self.context.templates.rdl);
        let [_, urn] = context.templates.conventions().classes.first()?.library?;
        let home = rdl.home(class);
        if let Some(needed) = made.libraries.get(&home) {
            return Some(needed.clone());
        }
        let is_home =
            |id: &Id| urn.of(context.dataset, *id).and_then(|urn| rdl.library(urn.scalar_text()?)) == Some(home);
        let needed = match self.samples(urn.entity).iter().copied().find(is_home) {
            Some(library) => Needed { instance: self.existing(library)?, new: Vec::new() },
            None => self.make(urn.entity, &[(urn.attr, text(rdl.urn(home)))], Vec::new())?,
        };
        Some(made.libraries.entry(home).or_insert(needed).clone())
    }

    pub(super) fn samples(&mut self, entity: EntityId) -> &[Id] {
        const MOST_SAMPLES: usize = 64;
        let first_few = || self.context.dataset.instances_of(entity).into_iter().take(MOST_SAMPLES).collect();
        self.samples.entry(entity).or_insert_with(first_few)
    }

    /// In a namespace that the file uses already, if one has the class.
    pub fn iri(&self, class: ClassId) -> Option<String> {
        const MOST_TRIED: usize = 64;
        let rdl = self.context.templates.rdl;
        let used = self.context.classes.named().iter().take(MOST_TRIED).map(|named| named.urn.to_owned());
        let namespaces = used.chain([format!("{}#", rdl.urn(rdl.home(class)))]);
        let mut iris = namespaces.map(|namespace| namespace + rdl.name(class));
        iris.find(|iri| Resolution::of_iri(iri, rdl) == Resolution::Known(class))
    }

    /// Any other attribute is unset if it may be, and otherwise says nothing.
    fn make(&mut self, entity: EntityId, given: &[(AttrId, NewValue)], mut new: Vec<NewInstance>) -> Option<Needed> {
        let schema = self.context.templates.schema;
        let values = schema.layout(entity).slots.into_iter().map(|slot| {
            let value = match given.iter().find(|(attr, _)| *attr == slot.attr) {
                Some((_, value)) => value.clone(),
                None if schema.is_derived(&slot) => NewValue::Derived,
                None if schema.is_optional(&slot) => NewValue::Unset,
                None => text(NO_VALUE),
            };
            (schema.attribute_name(slot.attr).to_owned(), value)
        });
        let entity = schema.entity_name(entity).to_owned();
        let made = NewInstance { name: self.free_name()?, entity, values: values.collect() };
        let instance = made.reference();
        new.push(made);
        Some(Needed { instance, new })
    }

    /// One edit for each, so that another repair can share any of them.
    pub fn insertions(&self, new: &[NewInstance]) -> Option<Vec<TextEdit>> {
        let insert = |one| (self.writer()?.insert)(self.context.dataset.text, self.model()?, std::slice::from_ref(one));
        new.iter().map(insert).collect()
    }

    /// `add this line:` and the line, indented as a help has what is to be pasted. `remark` follows those words.
    pub fn lines_to_add(&self, new: &[NewInstance], remark: &str) -> Option<String> {
        let first = || self.context.dataset.ids().next().map(|id| self.context.dataset.start(id) as usize);
        let lines = (self.writer()?.lines)(self.context.dataset.text, self.model().or_else(first)?, new)?;
        let opening = if lines.len() == 1 { "add this line" } else { "add these lines" };
        Some(format!("{opening}{remark}:\n  {}", lines.join("\n  ")))
    }

    /// The help that goes with [`Self::redirect`]. `meaning` is what the needed instance stands for.
    pub fn redirect_help(&self, old: &str, to: &Needed, meaning: &str) -> Option<String> {
        let mut help = format!("replace {old} with {} ({meaning})", to.instance.name);
        if !to.new.is_empty() {
            help += &format!(", and {}", self.lines_to_add(&to.new, "")?);
        }
        Some(help)
    }

    /// The edits that add what is needed, and make the reference at a span name it.
    pub fn redirect(&self, reference: crate::base::text::Span, to: &Needed) -> Option<Vec<TextEdit>> {
        let dataset = self.context.dataset;
        let is_nested_element = reference.of(dataset.text).starts_with('<');
        let mut edits = self.insertions(&to.new).filter(|_| self.writer().is_some() && !is_nested_element)?;
        edits.push((dataset.notation.rewrite)(dataset.text, reference, &to.instance.name));
        Some(edits)
    }
}

fn text(text: &str) -> NewValue {
    NewValue::Simple(Scalar::String, text.to_owned())
}
