//! Reads what a product, a method, an organization or a person is called, and what a class is.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::value::{Class, Named};
use crate::rdl::ClassId;
use crate::step::dataset::{Data, Id};
use crate::step::schema::EntityId;
use crate::template::definition::argument::{self, NULL};
use crate::template::naming::content;
use crate::template::plan::rules::Datum;
use crate::template::recognize::{Binding, Identities, Identity, Match, MatchContext, MatchCursor, key_hash};
use crate::template::values::Value;

/// A text after its rank, which is the place of its class among the preferred ones, or else a greater number.
type Ranked = (usize, Box<str>);
type Texts = SmallVec<[Ranked; 1]>;

/// Many records refer to each product and each class, so what is read of one is kept.
pub struct Names<'a> {
    context: &'a MatchContext<'a>,
    things: HashMap<Id, Arc<Named>>,
    /// By the instances that hold the texts.
    owners: HashMap<SmallVec<[Id; 2]>, Arc<Named>>,
    classes: HashMap<Id, Arc<Class>>,
}

/// One identifier of a thing.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Identifier {
    text: Ranked,
    /// Empty where the identifier refers to its owner, or has none.
    owner: Texts,
    assignment: Id,
}

impl<'a> Names<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        Self { context, things: HashMap::default(), owners: HashMap::default(), classes: HashMap::default() }
    }

    /// The product that an item is, or is a version or a view of. A document is no product.
    pub fn product(&self, item: Id) -> Option<Id> {
        let product = *Identities::chain(self.context, item).last()?;
        let kind = self.context.dataset.kind(product);
        let is_among = |entities: &[EntityId]| entities.iter().any(|entity| kind.is_a(*entity));
        let [products, others] = &self.context.templates.conventions().products;
        (is_among(products) && !is_among(others)).then_some(product)
    }

    /// Of several identifiers the least is shown, so that their order in the file does not matter.
    pub fn thing(&mut self, instance: Id, identities: &mut Identities<'_>) -> Arc<Named> {
        if let Some(known) = self.things.get(&instance) {
            return known.clone();
        }
        let context = self.context;
        let identifiers = self.identifiers(instance, identities);
        let owner = identifiers.first().and_then(|shown| {
            let reference = context.templates.conventions().owner_reference;
            let Some(owner) = reference.and_then(|it| it.follow(context.dataset, shown.assignment)) else {
                return of_texts(shown.owner.clone());
            };
            of_texts(self.identifiers(owner, identities).into_iter().map(|it| it.text).collect())
        });
        let of_person = self.personal_name(instance).map(|name| (0, name.into()));
        let names: Texts = of_person.into_iter().chain(identifiers.into_iter().map(|it| it.text)).collect();
        let base = Identities::chain(context, instance).pop().unwrap_or(instance);
        let content = names.is_empty().then(|| content(context.dataset, base));
        let named = Named { names, owner, identity: identities.of(instance), instance: Some(instance), content };
        self.things.entry(instance).or_insert(Arc::new(named)).clone()
    }

    /// The organization whose identifiers have these texts.
    pub fn owner(&mut self, texts: &[&Value]) -> Option<Arc<Named>> {
        let holders: SmallVec<[Id; 2]> = texts.iter().map(|text| text.place.holder).collect();
        if let Some(known) = self.owners.get(&holders) {
            return Some(known.clone());
        }
        let ranked = |value: &&Value| {
            let Datum::Text(text) = &value.datum else { return None };
            let ranks = self.context.classes_of(value.place.holder).map(|class| self.rank(class.resolution.class()));
            Some((ranks.min().unwrap_or(usize::MAX), Box::from(&**text)))
        };
        let named = of_texts(texts.iter().filter_map(ranked).collect())?;
        Some(self.owners.entry(holders).or_insert(named).clone())
    }

    /// The class that an instance names.
    pub fn class(&mut self, instance: Id) -> Option<Arc<Class>> {
        if let Some(known) = self.classes.get(&instance) {
            return Some(known.clone());
        }
        let (class, rdl) = (self.context.classes.of(instance)?, self.context.templates.rdl);
        let known = class.resolution.class();
        let name = class.code.or_else(|| known.map(|known| rdl.name(known))).unwrap_or(class.name);
        let meaning = key_hash((known.map(|known| rdl.canonical(known)).ok_or((class.name, class.urn)), class.code));
        Some(self.classes.entry(instance).or_insert(Arc::new(Class { name: name.into(), meaning, instance })).clone())
    }

    /// The unit of a number. Where a model keeps a prefix apart, the two are joined, and the standard class of that name
    /// is the unit. So ISO's `metre` with `kilo` is the `kilometre` of the other forms.
    pub fn unit(&mut self, name: Id, number: Id) -> Option<Arc<Class>> {
        let (class, context) = (self.class(name)?, self.context);
        let Some([to_unit, to_prefix]) = context.templates.conventions().unit_prefix else { return Some(class) };
        let prefix = to_unit.follow(context.dataset, number).and_then(|unit| to_prefix.follow(context.dataset, unit));
        let prefix = prefix.and_then(|prefix| self.class(prefix));
        let joined = format!("{}{}", prefix.as_ref().map_or("", |prefix| &prefix.name), class.name);
        let rdl = context.templates.rdl;
        let meaning = match rdl.library(crate::rdl::STD).and_then(|library| rdl.lookup(library, &joined)) {
            Some(known) => key_hash((Ok::<_, (&str, &str)>(rdl.canonical(known)), None::<&str>)),
            None if prefix.is_none() => return Some(class),
            None => key_hash(&joined),
        };
        Some(Arc::new(Class { name: joined.into(), meaning, instance: name }))
    }

    /// Sorted, so that the one to show comes first.
    fn identifiers(&self, instance: Id, identities: &mut Identities<'_>) -> Vec<Identifier> {
        let convention = &self.context.templates.conventions().identifier;
        let read = |matched: Match<'_>| {
            let (root, definition) = (matched.root(), matched.definition());
            let text = self.ranked(root, root.own(definition.parameter(convention.by.first()?)?)?)?;
            let mut owner = Texts::new();
            if let Some(parameter) = definition.parameter(&convention.owner) {
                root.find_all(parameter, &mut |holder, binding| owner.extend(self.ranked(holder, binding)));
            }
            owner.sort_unstable();
            Some(Identifier { text, owner, assignment: root.instance() })
        };
        let mut identifiers = identities.read_identifiers(instance, read);
        identifiers.sort_unstable();
        identifiers
    }

    fn ranked(&self, holder: MatchCursor<'_>, binding: Binding<'_>) -> Option<Ranked> {
        let text = binding.text().filter(|text| *text != NULL)?;
        Some((self.rank(holder.class().and_then(|class| class.resolution.class())), text.into()))
    }

    fn rank(&self, class: Option<ClassId>) -> usize {
        let (rdl, preferred) = (self.context.templates.rdl, &self.context.templates.conventions().identifier.preferred);
        let lineage = class.into_iter().flat_map(|class| [class].into_iter().chain(rdl.ancestors(class)));
        let ranks = lineage.filter_map(|class| preferred.iter().position(|name| name == rdl.name(class)));
        ranks.min().unwrap_or(usize::MAX)
    }

    /// The family name of a person, and after a comma the given name.
    fn personal_name(&self, instance: Id) -> Option<String> {
        let (context, chain) = (self.context, Identities::chain(self.context, instance));
        let mut texts = context.templates.conventions().names.iter().map(|attribute| {
            match chain.iter().find_map(|link| attribute.of(context.dataset, *link))?.data() {
                Data::String(text) if argument::is_sent(text) && text != NULL => Some(text),
                _ => None,
            }
        });
        let family_name = texts.next()??;
        Some([family_name].into_iter().chain(texts.flatten()).collect::<Vec<_>>().join(", "))
    }
}

/// A thing that is known only by some texts. With no text there is no such thing.
pub fn of_texts(mut names: Texts) -> Option<Arc<Named>> {
    names.sort_unstable();
    let identity = Identity::of(&names.first()?.1);
    Some(Arc::new(Named { names, owner: None, identity, instance: None, content: None }))
}
