//! Tells when two records, or two things that records refer to, are the same to the business.

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};
use typed_index_collections::TiVec;

use super::context::MatchContext;
use super::key_values::{HubValues, KeyHash, KeyHashes, KeyReader, KeyValues, MOST_KEY_VALUES, key_hash, simple_hash};
use super::matcher::{Matcher, Mode};
use super::matches::{Binding, Match};
use crate::dataset::{Data, Id, Referrer, Value};
use crate::template::definition::argument::{self, NULL};
use crate::template::ids::TemplateId;
use crate::template::plan::{KeyPath, Plan};

const LONGEST_CHAIN: usize = 4;

pub struct Identities<'a> {
    context: &'a MatchContext<'a>,
    matcher: Matcher<'a>,
    identifier: Option<(&'a Plan, KeyPath, HubValues)>,
    known: HashMap<Id, KeyHashes>,
    /// By template, and then by key.
    hubs: TiVec<TemplateId, Vec<HubValues>>,
}

impl<'a> Identities<'a> {
    pub fn new(context: &'a MatchContext<'a>) -> Self {
        let convention = &context.templates.conventions().identifier;
        let identifier = context.templates.plan_named(&convention.template).map(|plan| {
            let definition = context.templates.definition(plan);
            let parameters: Vec<_> = convention.by.iter().filter_map(|name| definition.parameter(name)).collect();
            (plan, KeyPath::new(&plan.nodes, plan.root, &parameters), HubValues::default())
        });
        let hubs = vec![Vec::new(); context.templates.catalog.definitions.len()].into();
        Self {
            context,
            matcher: Matcher::new(context, Mode::WithoutGiven),
            identifier,
            known: HashMap::default(),
            hubs,
        }
    }

    /// Every combination of values that a record has for the parameters of one of its template's keys.
    pub fn key_values(&mut self, matched: Match<'_>, key: usize) -> KeyValues {
        let mut hubs = std::mem::take(&mut self.hubs[matched.plan.template]);
        hubs.resize_with(matched.plan.keys.len(), HubValues::default);
        let (path, identify) = (&matched.plan.keys[key].path, |instance| self.of(instance));
        let found = KeyReader { path, hubs: &mut hubs[key], identify }.read(matched.root());
        self.hubs[matched.plan.template] = hubs;
        found
    }

    /// The hash that a value is best known by.
    pub fn of_binding(&mut self, binding: Binding<'_>) -> Option<KeyHash> {
        simple_hash(binding, self.context.templates.rdl)
            .map_or_else(|instance| self.of(instance).first().copied(), Some)
    }

    /// The instance, and then what each stands for: a view, its version, their product.
    pub fn chain(context: &MatchContext<'_>, instance: Id) -> SmallVec<[Id; LONGEST_CHAIN]> {
        let fields = &context.templates.conventions().stands_for;
        let next = |instance: &Id| fields.iter().find_map(|field| field.follow(context.dataset, *instance));
        std::iter::successors(Some(instance), next).take(LONGEST_CHAIN).collect()
    }

    /// Two instances are the same if they share a hash: by their identifiers, else by their names, and in any case
    /// by being one instance. That last hash comes last.
    pub fn of(&mut self, instance: Id) -> KeyHashes {
        if let Some(known) = self.known.get(&instance) {
            return known.clone();
        }
        let (dataset, conventions) = (self.context.dataset, self.context.templates.conventions());
        let chain = Self::chain(self.context, instance);
        let base = chain.last().copied().unwrap_or(instance);
        let is_identified = |id: &&Id| {
            **id == base || conventions.also_identified.iter().any(|entity| dataset.kind(**id).is_a(*entity))
        };
        let mut hashes: KeyHashes = chain.iter().filter(is_identified).flat_map(|id| self.identifiers(*id)).collect();
        let mut last = base;
        if hashes.is_empty() {
            hashes = self.names(&chain);
            // A bare person is the same as that person in any organization.
            let standing_for =
                conventions.stands_for.iter().filter(|field| conventions.also_identified.contains(&field.entity));
            let (context, is_named) = (self.context, !hashes.is_empty());
            for field in standing_for.filter(|_| is_named && instance == base) {
                for member in context.referrers.of_kinds(base, context.kinds_of(field.entity)).take(MOST_KEY_VALUES) {
                    hashes.extend(self.names(&[member.id(), base]));
                }
            }
            last = if is_named { instance } else { base };
        }
        hashes.sort_unstable();
        hashes.truncate(MOST_KEY_VALUES);
        hashes.push(key_hash(last));
        self.known.insert(instance, hashes.clone());
        hashes
    }

    fn identifiers(&mut self, instance: Id) -> KeyHashes {
        let (context, mut hashes) = (self.context, KeyHashes::new());
        let Some((plan, path, hubs)) = &mut self.identifier else { return hashes };
        let mut reader = KeyReader { path, hubs, identify: |instance| smallvec![key_hash(instance)] };
        for entity in &plan.root().entities {
            let is_assigned = |referrer: &Referrer| {
                let mut given =
                    plan.root().expansion.links.iter().filter(|link| plan.nodes[link.target].given.is_some());
                given
                    .next()
                    .and_then(|link| link.attr)
                    .is_some_and(|attr| context.referrers.is_through(*referrer, attr, instance))
            };
            for referrer in context
                .referrers
                .of_kinds(instance, context.kinds_of(*entity))
                .filter(is_assigned)
                .take(MOST_KEY_VALUES)
            {
                let Some(matched) = self.matcher.follow(plan, referrer.id()) else { continue };
                let found = reader.read(matched.root());
                hashes.extend(found.iter().filter(|found| found.holder.is_some()).map(|found| found.hash));
            }
        }
        hashes
    }

    fn names(&mut self, chain: &[Id]) -> KeyHashes {
        let (dataset, mut hashes): (_, KeyHashes) = (self.context.dataset, smallvec![0]);
        for (index, field) in self.context.templates.conventions().names.iter().enumerate() {
            let parts: KeyHashes = match chain.iter().find_map(|id| field.of(dataset, *id)).map(|value| value.data()) {
                Some(Data::String(name)) if argument::is_sent(name) && name != NULL => smallvec![key_hash(name)],
                Some(Data::List(names)) => smallvec![key_hash(names.map(Value::scalar_text).collect::<Vec<_>>())],
                Some(Data::Reference(target)) => {
                    self.identifiers(target).into_iter().chain([key_hash(target)]).collect()
                }
                _ if index == 0 => return KeyHashes::new(),
                _ => continue,
            };
            hashes = hashes
                .iter()
                .flat_map(|so_far| parts.iter().map(move |part| key_hash((so_far, index, part))))
                .collect();
        }
        hashes.retain(|hash| *hash != 0);
        hashes
    }
}
