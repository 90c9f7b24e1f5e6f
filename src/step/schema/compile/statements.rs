//! Compiles statements.

use super::calls::check_count;
use super::{Binding, Compiled, Compiler};
use crate::base::text::TextError;
use crate::step::schema::program::{Expr, PROCEDURES, Repeat, RoutineId, Statement, Variable};
use crate::step::schema::syntax::{self, Arithmetic, Name, Operator};

/// Whether an expression is `variable + a + b`.
fn adds_to(mut sum: &Expr, variable: Variable) -> bool {
    while let Expr::Operation(Operator::Arithmetic(Arithmetic::Add), sides) = sum {
        sum = &sides[0];
    }
    matches!(sum, Expr::Variable(first) if *first == variable)
}

fn assignment(target: Expr, mut value: Expr) -> Statement {
    match target {
        Expr::Variable(variable) if adds_to(&value, variable) => {
            let mut terms = Vec::new();
            while let Expr::Operation(_, sides) = value {
                let [rest, term] = *sides;
                terms.push(term);
                value = rest;
            }
            terms.reverse();
            Statement::Extend(variable, terms)
        }
        _ => Statement::Assign(target, value),
    }
}

impl<'d> Compiler<'d> {
    pub(super) fn statements(
        &mut self,
        routine: RoutineId,
        statements: &'d [syntax::Statement<'d>],
    ) -> Compiled<Vec<Statement>> {
        statements.iter().map(|statement| self.statement(routine, statement)).collect()
    }

    fn statement(&mut self, routine: RoutineId, statement: &'d syntax::Statement<'d>) -> Compiled<Statement> {
        let outer_bindings = self.bindings.len();
        let compiled = crate::base::stack::with_room(|| self.scoped_statement(routine, statement));
        self.bindings.truncate(outer_bindings);
        compiled
    }

    fn scoped_statement(&mut self, routine: RoutineId, statement: &'d syntax::Statement<'d>) -> Compiled<Statement> {
        use syntax::Statement as Written;
        Ok(match statement {
            Written::Alias(name, target, body) => {
                let (target, hint) = self.hinted(target)?;
                let alias = Binding::Alias(self.formula(target));
                self.bindings.push((name.text, alias, hint));
                Statement::Block(self.statements(routine, body)?)
            }
            Written::Assign(target, value) => assignment(self.target(target)?, self.expr(value)?),
            Written::Block(body) => Statement::Block(self.statements(routine, body)?),
            Written::Call(name, arguments) => self.procedure_call(*name, arguments)?,
            Written::Case { selector, arms, otherwise } => {
                let selector = self.expr(selector)?;
                let arm =
                    |(labels, action): &'d (Vec<_>, _)| Ok((self.exprs(labels)?, self.statement(routine, action)?));
                let arms = arms.iter().map(arm).collect::<Compiled<_>>()?;
                let otherwise = otherwise.as_ref().map(|action| self.statement(routine, action)).transpose()?;
                Statement::Case { selector, arms, otherwise: otherwise.map(Box::new) }
            }
            Written::Escape => Statement::Escape,
            Written::If(condition, then, otherwise) => {
                let condition = self.expr(condition)?;
                Statement::If(condition, self.statements(routine, then)?, self.statements(routine, otherwise)?)
            }
            Written::Repeat(repeat) => Statement::Repeat(Box::new(self.repeat(routine, repeat)?)),
            Written::Return(value) => Statement::Return(self.optional(value.as_ref())?.unwrap_or_default()),
            Written::Skip => Statement::Skip,
        })
    }

    fn repeat(&mut self, routine: RoutineId, repeat: &'d syntax::Repeat<'d>) -> Compiled<Repeat> {
        let mut counter = None;
        if let Some(written) = &repeat.counter {
            let step = self.optional(written.by.as_ref())?.unwrap_or(Expr::Integer(1));
            let range = [self.expr(&written.from)?, self.expr(&written.to)?, step];
            counter = Some((self.new_variable(routine, written.name, None), range));
        }
        Ok(Repeat {
            counter,
            while_condition: self.optional(repeat.while_condition.as_ref())?,
            until_condition: self.optional(repeat.until_condition.as_ref())?,
            body: self.statements(routine, &repeat.body)?,
        })
    }

    fn target(&mut self, written: &'d syntax::Expr<'d>) -> Compiled<Expr> {
        let target = self.expr(written)?;
        let mut root = &target;
        loop {
            root = match root {
                Expr::Variable(_) | Expr::Undeclared(_) => return Ok(target),
                Expr::Attribute(base, _) | Expr::Group(base, _) | Expr::Deep(base) => base,
                Expr::Index(parts) => &parts[0],
                Expr::Slice(parts) => &parts[0],
                Expr::Alias(formula) => &self.program.formulas[formula.0 as usize],
                _ => {
                    return Err(TextError::at(written.span, "only a variable, or a part of one, can be given a value"));
                }
            };
        }
    }

    fn procedure_call(&mut self, name: Name<'d>, arguments: &'d [syntax::Expr<'d>]) -> Compiled<Statement> {
        if let Some((routine, signature)) = self.routine(name) {
            check_count(name, signature.parameters.len(), arguments.len())?;
            let argument = |(parameter, argument): (&syntax::Variable<'_>, _)| {
                if parameter.is_shared { self.target(argument) } else { self.expr(argument) }
            };
            let arguments = signature.parameters.iter().zip(arguments).map(argument).collect::<Compiled<_>>()?;
            return Ok(Statement::Call(routine, arguments));
        }
        let Some((_, builtin, count)) = PROCEDURES.iter().find(|known| name.is(known.0)) else {
            let cause = name.unknown("procedure", self.routine_names());
            return Ok(Statement::Return(self.undeclared(cause)));
        };
        check_count(name, *count, arguments.len())?;
        Ok(Statement::Assign(self.target(&arguments[0])?, Expr::Builtin(*builtin, self.exprs(arguments)?)))
    }
}
