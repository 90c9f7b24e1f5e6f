//! Tells when two records, or two things that records refer to, are the same to the business.

use foldhash::HashMap;
use smallvec::SmallVec;
use typed_index_collections::TiVec;

use super::alias::{Alias, Identity, key_hash};
use super::context::MatchContext;
use super::folding::FoldedKey;
use super::key_values::{Alternatives, HubValues, KeyReader, KeyValue, KeyValues, weight};
use super::matcher::{Matcher, Mode};
use super::matches::Match;
use crate::step::dataset::{Data, Id, Value};
use crate::template::definition::argument::{self, NULL};
use crate::template::ids::TemplateId;
use crate::template::plan::conventions::Field;
use crate::template::plan::{KeyPath, Plan};

const LONGEST_CHAIN: usize = 4;
/// Of one product or person. Every record that refers to it pays for each.
pub const MOST_ALIASES: usize = 256;

pub struct Identities<'a> {
    context: &'a MatchContext<'a>,
    identifier: Option<IdentifierReader<'a>>,
    known: HashMap<Id, Identity>,
    /// By template, and then by key.
    hubs: TiVec<TemplateId, Vec<HubValues>>,
    /// Some rule looks for near duplicates, so keys are hashed in the way that serves that too.
    folds: bool,
    /// The values of the key that was read last, by its record, its template and its index.
    last: Option<((Id, TemplateId, usize), KeyValues)>,
    /// The instances of which a limit has left something out.
    truncated: Vec<Id>,
}

/// Reads identifiers by the template that the model's conventions name.
struct IdentifierReader<'a> {
    plan: &'a Plan,
    /// Through which an identifier refers to what it identifies.
    item: Field,
    path: KeyPath,
    hubs: HubValues,
    matcher: Matcher<'a>,
}

impl<'a> IdentifierReader<'a> {
    fn new(context: &'a MatchContext<'a>) -> Option<Self> {
        let convention = &context.templates.conventions().identifier;
        let plan = context.templates.plan_named(&convention.template)?;
        let definition = context.templates.definition(plan);
        let parameters: Vec<_> = convention.by.iter().filter_map(|name| definition.parameter(name)).collect();
        let link = plan.root().expansion.links.iter().find(|link| plan.nodes[link.target].given.is_some())?;
        Some(Self {
            plan,
            item: Field { entity: *plan.root().entities.first()?, attr: link.attr? },
            path: KeyPath::new(&plan.nodes, plan.root, &parameters),
            hubs: HubValues::default(),
            matcher: Matcher::new(context, Mode::WithoutGiven),
        })
    }
}

impl<'a> Identities<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        Self {
            context,
            identifier: IdentifierReader::new(context),
            known: HashMap::default(),
            hubs: vec![Vec::new(); context.templates.catalog.definitions.len()].into(),
            folds: context.templates.catalog.seeks_near_duplicates,
            last: None,
            truncated: Vec::new(),
        }
    }

    /// The instance, and then what each stands for: a view, its version, their product.
    pub fn chain(context: &MatchContext<'_>, instance: Id) -> SmallVec<[Id; LONGEST_CHAIN]> {
        let fields = &context.templates.conventions().stands_for;
        let next = |instance: &Id| fields.iter().find_map(|field| field.follow(context.dataset, *instance));
        std::iter::successors(Some(instance), next).take(LONGEST_CHAIN).collect()
    }

    /// Every whole value that a record has for one of its template's keys.
    pub fn key_values(&mut self, matched: Match<'_>, index: usize) -> KeyValues {
        let mut values = self.sums(matched, index);
        if self.folds {
            self.last = Some(((matched.root().instance(), matched.plan.template, index), values.clone()));
        }
        for value in &mut values {
            value.hash = key_hash((matched.plan.keys[index].id, value.hash));
        }
        values
    }

    /// As [`Self::key_values`], with each hash as [`FoldedKey`] describes it.
    pub fn folded_key_values(&mut self, matched: Match<'_>, index: usize) -> impl Iterator<Item = FoldedKey> + use<> {
        let wanted = (matched.root().instance(), matched.plan.template, index);
        let values = match self.last.take() {
            Some((read, values)) if read == wanted => values,
            _ => self.sums(matched, index),
        };
        let id = matched.plan.keys[index].id;
        values.into_iter().filter_map(move |value| Some(FoldedKey::new(id, value.hash, value.codes, value.holder?)))
    }

    #[inline(always)]
    fn sums(&mut self, matched: Match<'_>, index: usize) -> KeyValues {
        let (key, folds) = (&matched.plan.keys[index], self.folds);
        let mut hubs = std::mem::take(&mut self.hubs[matched.plan.template]);
        hubs.resize_with(matched.plan.keys.len(), HubValues::default);
        let mut reader = KeyReader::new(&key.path, &mut hubs[index], |instance| self.of(instance));
        reader.folds = folds;
        let mut values = reader.read(matched.root());
        let truncated = reader.truncated;
        self.truncated.extend(truncated);
        self.hubs[matched.plan.template] = hubs;
        values.retain(|value| value.holder.is_some() && key.mandatory.without(value.bound).is_empty());
        values
    }

    /// An instance is known by its identifiers, else by its names, and in any case by being that one instance. So one
    /// `Person` is one person, whoever employs them.
    pub fn of(&mut self, instance: Id) -> Identity {
        if let Some(known) = self.known.get(&instance) {
            return known.clone();
        }
        let chain = Self::chain(self.context, instance);
        let base = chain.last().copied().unwrap_or(instance);
        let mut identity = Identity::default();
        for holder in identified(self.context, instance) {
            identity.0.extend(self.identifiers(holder).0);
        }
        if identity.0.is_empty() && self.is_unknown_owner(instance) {
            // It adds nothing to a key, as an unknown owner that a key spells out adds nothing.
            identity.0.push(Alias::default());
        }
        if identity.0.is_empty() {
            identity = self.names(&chain);
            if instance == base && !identity.0.is_empty() {
                self.add_memberships(base, &mut identity);
            }
        }
        identity.0.sort_unstable();
        identity.0.dedup();
        if identity.0.len() > MOST_ALIASES {
            self.truncated.push(base);
            identity.0.truncate(MOST_ALIASES);
        }
        identity.0.push(self.context.instance_alias(base));
        self.known.insert(instance, identity.clone());
        identity
    }

    /// The least text that an instance is identified by.
    pub fn name(&mut self, instance: Id) -> Option<String> {
        let text = |identifier: Match<'_>| {
            let parameter = identifier.plan.root().pattern.reads.first()?.parameter;
            identifier.root().own(parameter)?.text().filter(|text| *text != NULL).map(str::to_owned)
        };
        self.read_identifiers(instance, text).into_iter().min()
    }

    /// What `read` gives for each of an instance's identifiers, as a match of the template that gives identifiers.
    pub fn read_identifiers<T>(&mut self, instance: Id, read: impl Fn(Match<'_>) -> Option<T>) -> Vec<T> {
        let context = self.context;
        let Some(IdentifierReader { plan, item, matcher, .. }) = &mut self.identifier else { return Vec::new() };
        let assignments = identified(context, instance).flat_map(|holder| context.referring(holder, *item));
        assignments.take(MOST_ALIASES).filter_map(|assignment| read(matcher.follow(plan, assignment)?)).collect()
    }

    /// The instances of which a limit has left something out since this was last asked.
    pub fn take_truncated(&mut self) -> Vec<Id> {
        if let Some(identifier) = &mut self.identifier {
            self.truncated.extend(identifier.matcher.take_truncated());
        }
        std::mem::take(&mut self.truncated)
    }

    /// The aliases that an instance has by its identifiers. An owner is known by its own alone, and anything else by
    /// its own together with their owners'.
    fn identifiers(&mut self, instance: Id) -> Identity {
        let context = self.context;
        let reference = context.templates.conventions().owner_reference.filter(|_| !self.is_owner(instance));
        let mut owners = HashMap::default();
        if let Some((reference, identifier)) = reference.zip(self.identifier.as_ref()) {
            for assignment in context.referring(instance, identifier.item).take(MOST_ALIASES) {
                if let Some(owner) = reference.follow(context.dataset, assignment) {
                    owners.insert(assignment, self.identifiers_with(owner, &HashMap::default()));
                }
            }
        }
        self.identifiers_with(instance, &owners)
    }

    /// `owners` has the owner of each identifier that refers to one.
    fn identifiers_with(&mut self, instance: Id, owners: &HashMap<Id, Identity>) -> Identity {
        let Some(IdentifierReader { plan, item, path, hubs, matcher }) = &mut self.identifier else {
            return Identity::default();
        };
        let context = self.context;
        let position = context.templates.conventions().identifier.by.len();
        let mut reader = KeyReader::new(path, hubs, |instance| Identity([context.instance_alias(instance)][..].into()));
        reader.folds = self.folds;
        let mut alternatives = Alternatives::default();
        for (count, assignment) in context.referring(instance, *item).enumerate() {
            if count == MOST_ALIASES {
                self.truncated.push(instance);
                break;
            }
            let Some(matched) = matcher.follow(plan, assignment) else { continue };
            let mut values = reader.read(matched.root());
            if let Some(owner) = owners.get(&assignment).filter(|owner| !owner.0.is_empty()) {
                let owned = |value: &KeyValue, alias: &Alias| KeyValue {
                    hash: value.hash.wrapping_add(alias.hash.wrapping_mul(weight(position))),
                    codes: value.codes.union(alias.codes.moved_by(position)),
                    ..*value
                };
                values = values.iter().flat_map(|value| owner.0.iter().map(|alias| owned(value, alias))).collect();
            }
            alternatives.add(matched.root(), 0, values);
        }
        self.truncated.extend(reader.truncated);
        let values = alternatives.finish().into_iter().filter(|value| value.holder.is_some());
        Identity(values.map(|value| Alias { hash: value.hash, codes: value.codes }).collect())
    }

    fn is_owner(&self, instance: Id) -> bool {
        let kind = self.context.dataset.kind(instance);
        self.context.templates.conventions().owners.iter().any(|entity| kind.is_a(*entity))
    }

    /// For an instance with no usable identifier: whether it is an owner, and says that it is unknown.
    fn is_unknown_owner(&self, instance: Id) -> bool {
        let context = self.context;
        let Some(identifier) = &self.identifier else { return false };
        self.is_owner(instance) && context.referring(instance, identifier.item).next().is_some()
    }

    /// A bare person is the same as a person of that name in any organization that this one is a member of.
    fn add_memberships(&mut self, person: Id, identity: &mut Identity) {
        let context = self.context;
        let conventions = context.templates.conventions();
        for field in conventions.stands_for.iter().filter(|it| conventions.also_identified.contains(&it.entity)) {
            for member in context.referring(person, *field).take(MOST_ALIASES) {
                identity.0.extend(self.names(&[member, person]).0);
            }
        }
    }

    /// By the conventional names that any instance of the chain has. Without the first there is no such identity.
    fn names(&mut self, chain: &[Id]) -> Identity {
        let context = self.context;
        let mut identity = Identity::default();
        for (position, field) in context.templates.conventions().names.iter().enumerate() {
            let part = match chain.iter().find_map(|id| field.of(context.dataset, *id)).map(Value::data) {
                Some(Data::String(name)) if is_name(name) => Identity::of(name),
                Some(Data::List(members)) => {
                    let names: Vec<&str> = members.filter_map(Value::scalar_text).filter(|it| is_name(it)).collect();
                    if names.is_empty() {
                        continue;
                    }
                    Identity::of(names)
                }
                Some(Data::Reference(target)) => {
                    let mut organization = self.identifiers(target);
                    organization.0.push(context.instance_alias(target));
                    organization
                }
                _ if position == 0 => break,
                _ => continue,
            };
            identity = if position == 0 { part } else { identity.and(&part, position) };
        }
        identity
    }
}

/// Whether a text names someone, and is no placeholder.
fn is_name(text: &str) -> bool {
    argument::is_sent(text) && text != NULL
}

/// Returns the members of an instance's chain whose identifiers count as that instance's own.
pub fn identified<'a>(context: &'a MatchContext<'_>, instance: Id) -> impl Iterator<Item = Id> + 'a {
    let chain = Identities::chain(context, instance);
    let base = chain.last().copied();
    let entities = &context.templates.conventions().also_identified;
    chain
        .into_iter()
        .filter(move |id| Some(*id) == base || entities.iter().any(|it| context.dataset.kind(*id).is_a(*it)))
}
