//! Runs functions, procedures and their statements.

use smallvec::SmallVec;

use super::instances::DEAR;
use super::value::Val;
use super::{EvalResult, Halt, Invocation, Machine};
use crate::step::schema::program::{Expr, Logical, Repeat, RoutineId, Statement, Variable};
use crate::step::schema::syntax::{Arithmetic, Comparison};

/// The results of functions that are kept at a time, which take some 100 MB.
const MOST_RESULTS: usize = 1_800_000;

/// Where a statement leads.
enum Flow<'a> {
    Next,
    Escape,
    Skip,
    Return(Val<'a>),
}

impl<'a> Machine<'a> {
    /// Runs the statements of a global rule, and leaves its variables in place for its conditions.
    pub fn enter(&mut self, routine: RoutineId) -> EvalResult<()> {
        self.frames[routine.0 as usize] = self.variables.len();
        self.variables.resize(self.variables.len() + self.schema[routine].variables.len(), Val::default());
        self.block(&self.schema[routine].statements).map(drop)
    }

    pub(super) fn call(&mut self, id: RoutineId, arguments: &'a [Expr]) -> EvalResult<Val<'a>> {
        let (routine, base) = (&self.schema[id], self.variables.len());
        let outer = self.frames[id.0 as usize];
        let outcome = self.deeper(|machine| {
            for argument in arguments {
                let value = machine.value(argument)?;
                machine.variables.push(value);
            }
            let (invocation, steps) = (machine.invocation(id, base), machine.steps);
            if let Some(known) = invocation.and_then(|invocation| machine.results.get(&invocation)) {
                return Ok(known.clone());
            }
            machine.spend(routine.variables.len())?;
            machine.variables.resize(base + routine.variables.len(), Val::default());
            machine.frames[id.0 as usize] = base;
            let result = machine.run(id, arguments.len())?;
            machine.frames[id.0 as usize] = outer;
            for position in &routine.shared {
                let value = std::mem::take(&mut machine.variables[base + position]);
                machine.assign(&arguments[*position], value)?;
            }
            if let Some(invocation) = invocation.filter(|_| steps - machine.steps > DEAR) {
                if machine.results.len() == MOST_RESULTS {
                    machine.results.clear();
                }
                machine.results.insert(invocation, result.clone());
            }
            Ok(result)
        });
        self.frames[id.0 as usize] = outer;
        self.variables.truncate(base);
        outcome
    }

    /// The call whose arguments lie on the stack from `base`, if its result may be kept. Published rules climb from
    /// each point of a shape to all that uses it, and so pass the same instances thousands of times.
    fn invocation(&self, id: RoutineId, base: usize) -> Option<Invocation> {
        if !self.schema[id].is_pure || self.readings.is_some() {
            return None;
        }
        match &self.variables[base..] {
            [only] => Some((id, only.instance()?, None)),
            [first, second] => Some((id, first.instance()?, Some(second.instance()?))),
            _ => None,
        }
    }

    fn run(&mut self, id: RoutineId, parameters: usize) -> EvalResult<Val<'a>> {
        for slot in 0..parameters as u32 {
            let parameter = Variable { routine: id, slot };
            self.set(parameter, self.variables[self.address(parameter)].clone())?;
        }
        let routine = &self.schema[id];
        match (self.block(&routine.statements)?, &routine.result) {
            (Flow::Return(value), Some(ty)) => self.coerce(value, ty),
            _ => Ok(Val::default()),
        }
    }

    fn block(&mut self, statements: &'a [Statement]) -> EvalResult<Flow<'a>> {
        self.deeper(|machine| {
            for statement in statements {
                match machine.execute(statement)? {
                    Flow::Next => {}
                    jump => return Ok(jump),
                }
            }
            Ok(Flow::Next)
        })
    }

    fn execute(&mut self, statement: &'a Statement) -> EvalResult<Flow<'a>> {
        self.spend(1)?;
        match statement {
            Statement::Assign(target, value) => self.value(value).and_then(|value| self.assign(target, value))?,
            Statement::Extend(variable, terms) => {
                let terms: SmallVec<[Val<'a>; 2]> =
                    terms.iter().map(|term| self.value(term)).collect::<EvalResult<_>>()?;
                let start = self.take(*variable);
                let sum = terms.into_iter().try_fold(start, |sum, term| self.arithmetic(Arithmetic::Add, sum, term))?;
                self.set(*variable, sum)?;
            }
            Statement::Call(routine, arguments) => drop(self.call(*routine, arguments)?),
            Statement::Block(statements) => return self.block(statements),
            Statement::Case { selector, arms, otherwise } => {
                let action = self.chosen(selector, arms)?.or(otherwise.as_deref());
                return self.block(action.map_or(&[], std::slice::from_ref));
            }
            Statement::If(condition, then, otherwise) => {
                let holds = self.truth(condition)? == Logical::True;
                return self.block(if holds { then } else { otherwise });
            }
            Statement::Repeat(repeat) => return self.repeat(repeat),
            Statement::Return(value) => return self.value(value).map(Flow::Return),
            Statement::Escape => return Ok(Flow::Escape),
            Statement::Skip => return Ok(Flow::Skip),
        }
        Ok(Flow::Next)
    }

    fn chosen(&mut self, selector: &'a Expr, arms: &'a [(Vec<Expr>, Statement)]) -> EvalResult<Option<&'a Statement>> {
        let selector = self.value(selector)?;
        for (label, action) in arms.iter().flat_map(|(labels, action)| labels.iter().map(move |it| (it, action))) {
            let label = self.value(label)?;
            if self.equal(&selector, &label)? == Logical::True {
                return Ok(Some(action));
            }
        }
        Ok(None)
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> EvalResult<Flow<'a>> {
        let Some((counter, [first, last, step])) = &repeat.counter else {
            loop {
                if let Some(end) = self.round(repeat)? {
                    return Ok(end);
                }
            }
        };
        let (mut current, last, step) = (self.value(first)?, self.value(last)?, self.value(step)?);
        let goes_on = match step.number() {
            None => return Ok(Flow::Next),
            Some(0.0) => return Err(Halt::Failed(&"a loop counts in steps of zero")),
            Some(step) if step > 0.0 => Comparison::LessOrEqual,
            Some(_) => Comparison::GreaterOrEqual,
        };
        while self.compare(goes_on, &current, &last)? == Logical::True {
            self.set(*counter, current.clone())?;
            if let Some(end) = self.round(repeat)? {
                return Ok(end);
            }
            current = self.arithmetic(Arithmetic::Add, current, step.clone())?;
        }
        Ok(Flow::Next)
    }

    /// Where the loop leads, if this round is its last.
    fn round(&mut self, repeat: &'a Repeat) -> EvalResult<Option<Flow<'a>>> {
        self.spend(1)?;
        let holds = |machine: &mut Self, condition: &'a Option<Expr>| {
            condition.as_ref().map(|condition| Ok(machine.truth(condition)? == Logical::True)).transpose()
        };
        if holds(self, &repeat.while_condition)? == Some(false) {
            return Ok(Some(Flow::Next));
        }
        Ok(match self.block(&repeat.body)? {
            Flow::Escape => Some(Flow::Next),
            Flow::Return(value) => Some(Flow::Return(value)),
            Flow::Next | Flow::Skip => (holds(self, &repeat.until_condition)? == Some(true)).then_some(Flow::Next),
        })
    }
}
