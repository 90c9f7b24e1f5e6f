//! Finds the records that each fault touches, so that a baseline accepts it for those alone.
//!
//! A fault in an owner, a class or a product is reported once, however many records use it. Were a baseline to know it
//! by that alone, every new record with the same fault would pass.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use crate::base::threads::with_tools;
use crate::finding::{Code, Findings, Packed};
use crate::step::dataset::{Id, Value};
use crate::template::definition::TemplateKind;
use crate::template::naming::{content, full_identity};
use crate::template::recognize::RecordRoot;
use crate::template::recognize::{Identities, MatchContext, Matcher, Mode};

/// How far a fault may lie beyond what a record refers to: a date's time's zone is two steps away.
const MOST_STEPS_BACK: usize = 3;
const RECORDS_PER_TASK: usize = 1024;

/// An instance in a record's match.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    instance: Id,
    /// An index into the records.
    record: u32,
    is_own: bool,
}

pub fn attach<'a>(context: &'a MatchContext<'a>, records: &[RecordRoot], findings: &mut Findings) {
    if findings.packed().all(|finding| cause(finding).is_none() && finding.names().users.is_empty()) {
        return;
    }
    let index = UseIndex::new(context, records);
    let causes: Vec<Id> = findings.packed().filter_map(cause).collect::<HashSet<_>>().into_iter().collect();
    let users: HashMap<Id, Users> = causes.into_par_iter().map(|cause| (cause, index.users(cause))).collect();
    let wanted: Vec<u32> =
        users.values().flat_map(|users| &users.records).copied().collect::<HashSet<_>>().into_iter().collect();
    let tools = || (Matcher::new(context, Mode::Thorough), Identities::new(context));
    let name = with_tools(tools, |(matcher, identities), index: u32| {
        let record = records.get(index as usize)?;
        let matched = matcher.follow(context.templates.plan(record.template).ok()?, record.root)?;
        Some((index, Arc::from(full_identity(matched, identities))))
    });
    let names: HashMap<u32, Arc<str>> = wanted.into_par_iter().filter_map(name).collect();
    findings.rename(|finding| {
        let mut named = finding.names();
        if let Some(users) = cause(finding).and_then(|cause| users.get(&cause)) {
            let records = users.records.iter().filter_map(|index| names.get(index).cloned());
            let others = users.others.iter().map(|it| content(context.dataset, *it).into());
            named.users.to_mut().extend(records.chain(others));
        }
        if !named.users.is_sorted() {
            named.users.to_mut().sort_unstable();
        }
        named
    });
}

/// The instance that has the fault. Some findings are on whichever instance comes first or last in the file, and their
/// users would change with its order.
fn cause(finding: Packed<'_>) -> Option<Id> {
    let depends_on_order =
        matches!(finding.head.code, Code::Nonconforming | Code::RedundantInstance | Code::DuplicateKey);
    if depends_on_order { None } else { finding.names().cause.or(finding.head.subject()).map(Id) }
}

#[derive(Default)]
struct Users {
    records: HashSet<u32>,
    /// What a faulty class is put on, where that is part of no record.
    others: Vec<Id>,
}

struct UseIndex<'a> {
    context: &'a MatchContext<'a>,
    records: &'a [RecordRoot],
    by_instance: Vec<Use>,
    /// The own instances of each supporting record.
    parts: HashMap<u32, Vec<Id>>,
}

impl<'a> UseIndex<'a> {
    fn new(context: &'a MatchContext<'a>, records: &'a [RecordRoot]) -> Self {
        let uses_in = |matcher: &mut Matcher<'a>, (task, records): (usize, &[RecordRoot])| {
            let mut uses = Vec::new();
            for (record, index) in records.iter().zip((task * RECORDS_PER_TASK) as u32..) {
                // A later release may recognise more such records, which must not bring accepted findings back.
                let is_provisional = context.templates.catalog.definitions[record.template].is_provisional;
                let plan = context.templates.plan(record.template).ok().filter(|_| !is_provisional);
                let matched = plan.and_then(|plan| matcher.follow(plan, record.root));
                let cursors = matched.into_iter().flat_map(|it| it.all()).filter(|it| it.node().class.is_none());
                uses.extend(cursors.map(|it| Use {
                    instance: it.instance(),
                    record: index,
                    is_own: it.node().pattern.is_own,
                }));
            }
            uses
        };
        let tasks = records.par_chunks(RECORDS_PER_TASK).enumerate();
        let mut by_instance: Vec<Use> =
            tasks.flat_map_iter(with_tools(|| Matcher::new(context, Mode::Thorough), uses_in)).collect();
        by_instance.par_sort_unstable();
        let mut index = Self { context, records, by_instance, parts: HashMap::default() };
        let mut parts: HashMap<u32, Vec<Id>> = HashMap::default();
        for used in index.by_instance.iter().filter(|used| used.is_own && !index.is_business(used.record)) {
            parts.entry(used.record).or_default().push(used.instance);
        }
        index.parts = parts;
        index
    }

    fn is_business(&self, record: u32) -> bool {
        self.context.templates.catalog.definitions[self.records[record as usize].template].kind == TemplateKind::Record
    }

    fn uses_of(&self, instance: Id) -> &[Use] {
        let rest = &self.by_instance[self.by_instance.partition_point(|used| used.instance < instance)..];
        &rest[..rest.partition_point(|used| used.instance == instance)]
    }

    fn users(&self, cause: Id) -> Users {
        let mut users = Users::default();
        let classes = self.classes_named_by(cause);
        for classification in classes.iter().flat_map(|class| self.context.referrers.all(*class)).map(|it| it.id()) {
            if !self.add_direct(classification, &mut users) {
                let items: Vec<Id> =
                    self.targets(classification).filter(|it| !self.add_owners(*it, &mut users)).collect();
                users.others.extend(items);
            }
        }
        if classes.is_empty() && !self.add_nearest(cause, &mut users) {
            for target in self.targets(cause) {
                self.add_owners(target, &mut users);
            }
        }
        // Whoever uses a product or a work order uses its faults.
        let supporting: Vec<&Vec<Id>> = users.records.iter().filter_map(|record| self.parts.get(record)).collect();
        let further = supporting.into_iter().flatten().flat_map(|part| self.uses_of(*part));
        users.records.extend(further.map(|used| used.record).filter(|record| self.is_business(*record)));
        users
    }

    /// Where the cause is a class or a library. A library that is not loaded is reported once for all its classes.
    fn classes_named_by(&self, cause: Id) -> Vec<Id> {
        let context = self.context;
        let conventions = context.templates.conventions();
        let mut urn_fields = conventions.classes.iter().filter_map(|holder| holder.library).map(|[_, urn]| urn);
        let urn = match context.classes.of(cause) {
            Some(class) if !class.is_of_unknown_library() || class.library.is_some() => return vec![cause],
            Some(class) => Some(class.urn),
            None => urn_fields.find_map(|field| field.of(context.dataset, cause)?.scalar_text()),
        };
        let Some(urn) = urn else { return Vec::new() };
        context.classes.named().iter().filter(|class| class.urn == urn).map(|class| class.instance).collect()
    }

    /// What an instance refers to, but for classes.
    fn targets(&self, instance: Id) -> impl Iterator<Item = Id> {
        let references = self.context.dataset.values(instance).flat_map(Value::references);
        references.map(|(_, target)| target).filter(|target| self.context.classes.of(*target).is_none())
    }

    /// Adds the records whose matches hold the instance. A business record's own fault is not that of others that
    /// refer to it. Returns whether there were any.
    fn add_direct(&self, instance: Id, users: &mut Users) -> bool {
        let uses = self.uses_of(instance);
        if uses.iter().any(|used| used.is_own && self.is_business(used.record)) {
            return self.add_owners(instance, users);
        }
        users.records.extend(uses.iter().map(|used| used.record));
        !uses.is_empty()
    }

    fn add_owners(&self, instance: Id, users: &mut Users) -> bool {
        let mut owners = self.uses_of(instance).iter().filter(|used| used.is_own).peekable();
        let has_any = owners.peek().is_some();
        users.records.extend(owners.map(|used| used.record));
        has_any
    }

    /// Goes back along references until it meets records. Returns whether it did.
    fn add_nearest(&self, cause: Id, users: &mut Users) -> bool {
        let mut reached: HashSet<Id> = [cause].into_iter().collect();
        for _ in 0..=MOST_STEPS_BACK {
            reached.retain(|instance| !self.add_direct(*instance, users));
            reached =
                reached.iter().flat_map(|instance| self.context.referrers.all(*instance)).map(|it| it.id()).collect();
        }
        !users.records.is_empty()
    }
}
