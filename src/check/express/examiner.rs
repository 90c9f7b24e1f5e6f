//! Runs evaluations within their budgets, and collects what comes of them from all threads.
//!
//! A rule that runs away on a few instances is given up for all later ones. A thread may learn of that late, so what
//! it found past that point is dropped, and the outcome is that of one thread going through the instances in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashSet;
use rayon::prelude::*;

use super::passed::{Passed, Signature};
use super::task::{NO_INSTANCE, Task};
use super::wording;
use crate::base::bitset::BitSet;
use crate::base::limits;
use crate::finding::Finding;
use crate::step::dataset::{Address, Id, Instance};
use crate::step::evaluate::{EvalResult, Halt, Machine, World};

struct Violation {
    task: Task,
    id: Id,
    finding: Finding,
    rejects: Option<Address>,
}

#[derive(Default)]
struct Book {
    violations: Vec<Violation>,
    failures: Vec<(Task, Id, Halt)>,
    runaways: BTreeMap<Task, Vec<Id>>,
}

pub struct Ledger {
    /// The steps that one evaluation may take.
    limit: usize,
    rule_count: usize,
    /// By task: the last instance that it is still tried on.
    horizons: Vec<AtomicU32>,
    book: Mutex<Book>,
}

impl Ledger {
    pub fn new(world: &World<'_>) -> Self {
        let rule_count = world.schema.rules().count();
        let tasks = 0..rule_count + world.schema.attribute_count();
        Self {
            limit: limits::RULE_STEPS + world.dataset.text.len() / limits::BYTES_PER_RULE_STEP,
            rule_count,
            horizons: tasks.map(|_| AtomicU32::new(u32::MAX)).collect(),
            book: Mutex::default(),
        }
    }

    #[inline]
    fn index(&self, task: Task) -> usize {
        match task {
            Task::Rule(rule) => rule.0 as usize,
            Task::Attribute(attr) => self.rule_count + attr.0 as usize,
        }
    }

    #[inline]
    fn is_tried(&self, task: Task, id: Id) -> bool {
        id.0 <= self.horizons[self.index(task)].load(Ordering::Relaxed)
    }

    fn book(&self) -> MutexGuard<'_, Book> {
        self.book.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn record_failure(&self, task: Task, id: Id, halt: Halt) {
        let mut book = self.book();
        book.failures.push((task, id, halt));
        if matches!(halt, Halt::OutOfSteps | Halt::TooDeep) {
            let runaways = book.runaways.entry(task).or_default();
            runaways.push(id);
            runaways.sort_unstable();
            if let Some(last) = runaways.get(limits::RULE_RUNAWAYS - 1) {
                self.horizons[self.index(task)].store(last.0, Ordering::Relaxed);
            }
        }
    }

    /// The values that have broken a rule of their type.
    pub fn rejected(&self) -> HashSet<Address> {
        self.book().violations.iter().filter(|it| self.is_tried(it.task, it.id)).filter_map(|it| it.rejects).collect()
    }

    /// Visits each instance whose kind has something to do, in parallel.
    pub fn visit<'a, P: Sync>(
        &'a self,
        world: &'a World<'a>,
        plans: &[Vec<P>],
        visit: impl Fn(&mut Examiner<'a>, Instance<'a>, &[P]) + Sync,
    ) {
        let kinds: BitSet = (0..plans.len()).filter(|kind| !plans[*kind].is_empty()).collect();
        world.dataset.runs_of(&kinds).for_each(|run| {
            let mut examiner = None;
            for instance in run {
                let examiner = examiner.get_or_insert_with(|| Examiner::new(world, self));
                visit(examiner, instance, &plans[instance.kind_id.index()]);
            }
        });
    }

    pub fn into_findings(self, world: &World<'_>) -> Vec<Finding> {
        let Book { mut violations, mut failures, .. } = std::mem::take(&mut *self.book());
        violations.retain(|entry| self.is_tried(entry.task, entry.id));
        violations.sort_by_key(|entry| (entry.finding.span, entry.task, entry.id));
        failures.retain(|(task, id, _)| self.is_tried(*task, *id));
        failures.sort_by_key(|(task, id, _)| (*task, *id));
        let unchecked = failures.chunk_by(|one, other| one.0 == other.0).map(|failures| {
            let (task, id, halt) = failures[0];
            let is_given_up = !self.is_tried(task, NO_INSTANCE);
            wording::not_checked(world, task, id, halt, (!is_given_up).then_some(failures.len() - 1))
        });
        violations.into_iter().map(|entry| entry.finding).chain(unchecked).collect()
    }
}

/// One thread's share of the work.
pub struct Examiner<'a> {
    pub world: &'a World<'a>,
    ledger: &'a Ledger,
    machine: Machine<'a>,
    limit: usize,
    /// By task: the steps that it has taken and not yet earned back. So a rule that is slow on every instance
    /// runs out as well as one that never ends.
    debts: Vec<usize>,
    passed: Passed,
    /// Whether all that was tried lately has had a result, and no finding.
    is_clean: bool,
}

impl<'a> Examiner<'a> {
    pub fn new(world: &'a World<'a>, ledger: &'a Ledger) -> Self {
        Self {
            world,
            ledger,
            machine: Machine::new(world),
            limit: ledger.limit,
            debts: Vec::new(),
            passed: Passed::default(),
            is_clean: true,
        }
    }

    /// For a global rule, which has an examiner to itself and so many further steps.
    pub fn take_global_rule(&mut self, steps: usize) {
        self.machine.keeps_results = true;
        self.limit = self.limit.saturating_add(steps);
    }

    /// Runs checks that read nothing but the values of this signature, unless the same have passed them before.
    #[inline(always)]
    pub fn unless_passed(&mut self, signature: Option<Signature>, checks: impl FnOnce(&mut Self)) {
        if !signature.is_some_and(|signature| self.passed.contains(signature)) {
            self.run(signature, checks);
        }
    }

    #[inline(never)]
    fn run(&mut self, signature: Option<Signature>, checks: impl FnOnce(&mut Self)) {
        (self.is_clean, self.machine.has_seen_identity) = (true, false);
        checks(self);
        if let Some(signature) = signature.filter(|_| self.is_clean && !self.machine.has_seen_identity) {
            self.passed.insert(signature);
        }
    }

    /// Nothing if the work depends on a reported fault, or fails, which is then recorded.
    #[inline]
    pub fn attempt<T>(
        &mut self,
        task: Task,
        id: Id,
        work: impl FnOnce(&mut Machine<'a>) -> EvalResult<T>,
    ) -> Option<T> {
        if !self.ledger.is_tried(task, id) {
            return None;
        }
        let index = self.ledger.index(task);
        if self.debts.len() <= index {
            self.debts.resize(index + 1, 0);
        }
        let debt = &mut self.debts[index];
        self.machine.begin(self.limit - debt.saturating_sub(limits::RULE_STEPS_PER_INSTANCE));
        let outcome = work(&mut self.machine);
        *debt = self.limit - self.machine.steps;
        match outcome {
            Ok(result) => return Some(result),
            Err(Halt::Doubtful) => {}
            Err(halt) => {
                if halt == Halt::OutOfSteps {
                    *debt = 0;
                }
                self.ledger.record_failure(task, id, halt);
            }
        }
        self.is_clean = false;
        None
    }

    /// Does some work again, and says what it read of the instances.
    pub fn read_by<T>(&mut self, subject: Id, work: impl FnOnce(&mut Machine<'a>) -> T) -> Option<String> {
        wording::readings(self.world, subject, self.machine.readings(self.limit, |machine| drop(work(machine))))
    }

    pub fn report(&mut self, task: Task, id: Id, finding: Finding) {
        self.is_clean = false;
        self.ledger.book().violations.push(Violation { task, id, finding, rejects: None });
    }

    /// Reports a value, which then counts as faulty.
    pub fn reject(&mut self, task: Task, id: Id, value: Address, finding: Finding) {
        self.is_clean = false;
        self.ledger.book().violations.push(Violation { task, id, finding, rejects: Some(value) });
    }
}
