//! The EXPRESS evaluator: three-valued logic over a data set, within a budget of steps.
//!
//! A [`World`] is shared by all threads, and each has its own [`Machine`]. What saves steps is kept for one evaluation
//! or for one global rule, and all else that is kept costs none, so a verdict never depends on how the work was divided.

mod aggregates;
mod assign;
mod builtins;
mod compare;
mod expressions;
mod halt;
mod instances;
mod operators;
mod profile;
mod statements;
mod text;
mod types;
mod usage;
mod value;

use std::rc::Rc;
use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

pub use halt::{EvalResult, Halt};
use profile::Profile;
pub use value::{Datum, Val};

use crate::base::bitset::BitSet;
use crate::base::limits;
use crate::step::dataset::{Address, Dataset, Id, Referrers};
use crate::step::schema::model::{FormulaId, Role, TypeId};
use crate::step::schema::program::{Logical, RoutineId};
use crate::step::schema::{AttrId, EntityId, Schema};

/// What rules are evaluated over.
pub struct World<'a> {
    pub dataset: &'a Dataset<'a>,
    pub schema: &'a Schema,
    referrers: &'a Referrers<'a>,
    /// Values that count as faulty, though the data set does not mark them.
    pub rejected: HashSet<Address>,
    /// By kind. A broken kind has none.
    profiles: Vec<OnceLock<Option<Profile>>>,
    /// By entity: the kinds that are of it, or are broken and may have been meant to be.
    possible_kinds: Vec<OnceLock<BitSet>>,
    /// The attributes in which some record has a faulty value.
    faulty_attributes: OnceLock<BitSet>,
}

impl<'a> World<'a> {
    pub fn new(dataset: &'a Dataset<'a>, referrers: &'a Referrers<'a>, schema: &'a Schema) -> Self {
        Self {
            dataset,
            schema,
            referrers,
            rejected: HashSet::default(),
            profiles: dataset.kinds.iter().map(|_| OnceLock::new()).collect(),
            possible_kinds: schema.entities().map(|_| OnceLock::new()).collect(),
            faulty_attributes: OnceLock::new(),
        }
    }
}

/// A value that a rule has read, to show beside its finding.
pub struct ValueRead<'a> {
    /// How many calls deep it was read.
    pub depth: usize,
    pub owner: Option<Id>,
    pub name: &'a str,
    pub value: Val<'a>,
}

/// What is dear to build, and may be asked for again and again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Memo {
    Stored(Address),
    Population(EntityId),
    Users(Id, Option<Role>),
    Inverse(Id, AttrId),
    Roles(Id),
}

/// A function, and its one or two arguments, which are instances.
type Invocation = (RoutineId, Id, Option<Id>);

/// Values of one sort have the same types.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Sort {
    Instance(Vec<EntityId>),
    Other(Option<TypeId>, &'static [&'static str]),
}

pub struct Machine<'a> {
    pub world: &'a World<'a>,
    schema: &'a Schema,
    /// What is left of the budget.
    pub steps: usize,
    /// Set when a result may depend on which instance `SELF` is, and not only on the values of its attributes.
    pub has_seen_identity: bool,
    depth: usize,
    /// `SELF`
    subject: Val<'a>,
    variables: Vec<Val<'a>>,
    /// By routine: where the variables of its latest call begin.
    frames: Vec<usize>,
    candidates: Vec<Val<'a>>,
    /// The pairs of instances whose comparison is under way or has come out true.
    presumed_equal: HashSet<(Id, Id)>,
    is_finding_bound: bool,
    readings: Option<Vec<ValueRead<'a>>>,
    constants: Vec<Option<Val<'a>>>,
    memos: HashMap<Memo, EvalResult<Val<'a>>>,
    /// Derived attributes that took long. They are kept for one evaluation only, as they save steps.
    derived: HashMap<(Id, AttrId), Val<'a>>,
    /// The same for the results of functions.
    results: HashMap<Invocation, Val<'a>>,
    /// Set for a machine that evaluates one global rule, where the results serve all the instances that it looks at.
    pub keeps_results: bool,
    built_profiles: HashMap<Vec<EntityId>, Rc<Profile>>,
    type_names: HashMap<Sort, Val<'a>>,
}

impl<'a> Machine<'a> {
    pub fn new(world: &'a World<'a>) -> Self {
        let program = world.schema.program();
        Self {
            world,
            schema: world.schema,
            steps: 0,
            has_seen_identity: false,
            depth: 0,
            subject: Val::default(),
            variables: Vec::new(),
            frames: vec![0; program.routines.len()],
            candidates: Vec::new(),
            presumed_equal: HashSet::default(),
            is_finding_bound: false,
            readings: None,
            constants: vec![None; program.constants.len()],
            memos: HashMap::default(),
            derived: HashMap::default(),
            results: HashMap::default(),
            keeps_results: false,
            built_profiles: HashMap::default(),
            type_names: HashMap::default(),
        }
    }

    /// Starts an evaluation.
    #[inline]
    pub fn begin(&mut self, steps: usize) {
        self.steps = steps;
        if !self.derived.is_empty() {
            self.derived = HashMap::default();
        }
        if !self.results.is_empty() && !self.keeps_results {
            self.results = HashMap::default();
        }
    }

    /// The truth of a rule's condition for `SELF`.
    #[inline]
    pub fn verdict(&mut self, condition: FormulaId, subject: Val<'a>) -> EvalResult<Logical> {
        self.subject = subject;
        self.truth(&self.schema[condition])
    }

    /// The values that some work reads.
    pub fn readings(&mut self, steps: usize, work: impl FnOnce(&mut Self)) -> Vec<ValueRead<'a>> {
        self.begin(steps);
        self.readings = Some(Vec::new());
        work(self);
        self.readings.take().unwrap_or_default()
    }

    #[cold]
    fn note(&mut self, owner: Option<Id>, name: &'a str, value: &Val<'a>) {
        // What the rule itself reads still has room when its functions have used up theirs.
        const MOST: usize = 256;
        let depth = self.depth;
        if let Some(readings) =
            self.readings.as_mut().filter(|readings| readings.len() < if depth == 0 { 2 * MOST } else { MOST })
        {
            readings.push(ValueRead { depth, owner, name, value: value.clone() });
        }
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> EvalResult<()> {
        self.steps = self.steps.checked_sub(steps).ok_or(Halt::OutOfSteps)?;
        Ok(())
    }

    /// Every unbounded recursion passes through here.
    #[inline]
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> EvalResult<T>) -> EvalResult<T> {
        if self.depth >= limits::RULE_DEPTH {
            return Err(Halt::TooDeep);
        }
        self.depth += 1;
        let outcome = crate::base::stack::with_room(|| work(self));
        self.depth -= 1;
        outcome
    }

    #[inline]
    fn with_subject<T>(&mut self, subject: Val<'a>, work: impl FnOnce(&mut Self) -> EvalResult<T>) -> EvalResult<T> {
        let outer = std::mem::replace(&mut self.subject, subject);
        let outcome = self.deeper(work);
        self.subject = outer;
        outcome
    }

    /// Does work whose result is kept. It costs no steps, since it would cost none the next time.
    fn once<T>(&mut self, work: impl FnOnce(&mut Self) -> EvalResult<T>) -> EvalResult<T> {
        let (steps, readings) = (self.steps, self.readings.take());
        let outcome = work(self);
        self.readings = readings;
        if outcome.as_ref().err() != Some(&Halt::OutOfSteps) {
            self.steps = steps;
        }
        outcome
    }

    fn remembered(&mut self, memo: Memo, work: impl FnOnce(&mut Self) -> EvalResult<Val<'a>>) -> EvalResult<Val<'a>> {
        if let Some(known) = self.memos.get(&memo) {
            return known.clone();
        }
        let outcome = self.once(work);
        if matches!(outcome, Ok(_) | Err(Halt::Doubtful)) {
            self.memos.insert(memo, outcome.clone());
        }
        outcome
    }
}
