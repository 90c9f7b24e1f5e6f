//! Compiles calls and operations, and folds the idioms that most rules consist of.

use super::{Compiled, Compiler, Hint};
use crate::base::text::TextError;
use crate::step::schema::layout::{AttrId, EntityId};
use crate::step::schema::model::Named;
use crate::step::schema::program::{Builtin, Expr, FUNCTIONS, RoutineId, without_prefix};
use crate::step::schema::syntax::{self, Arithmetic, Comparison, Name, Operator};

pub fn check_count(name: Name<'_>, wanted: usize, given: usize) -> Compiled<()> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    Err(TextError::at(name.span, format!("`{}` takes {wanted} argument{plural}, not {given}", name.text)))
}

/// The argument, if the expression is a call of `TYPEOF`.
fn typed_value(expr: &mut Expr) -> Option<&mut Expr> {
    if let Expr::Builtin(Builtin::TypeOf, arguments) = expr { arguments.first_mut() } else { None }
}

/// `TYPEOF(SELF\entity) <> TYPEOF(SELF)` is how a schema says that an instance is of a subtype.
fn narrowed_to_group(mut side: Expr) -> Expr {
    match typed_value(&mut side) {
        Some(Expr::Group(value, entity)) => Expr::GroupTypes(std::mem::take(value), *entity),
        _ => side,
    }
}

impl<'d> Compiler<'d> {
    pub(super) fn routine(&self, name: Name<'_>) -> Option<(RoutineId, &'d syntax::Routine<'d>)> {
        let id = *self.routine_scopes.iter().rev().find_map(|scope| scope.get(name.text))?;
        Some((id, self.signatures[id.0 as usize]?))
    }

    pub(super) fn routine_names(&self) -> impl Iterator<Item = &'d str> {
        self.signatures.iter().flatten().map(|routine| routine.name.text)
    }

    pub(super) fn call(&mut self, name: Name<'d>, arguments: &'d [syntax::Expr<'d>]) -> Compiled<(Expr, Hint)> {
        if let Some((routine, signature)) = self.routine(name) {
            check_count(name, signature.parameters.len(), arguments.len())?;
            let no_result =
                || TextError::at(name.span, format!("`{}` is a procedure, which gives no value", name.text));
            let hint = self.written_hint(signature.result.as_ref().ok_or_else(no_result)?);
            return Ok((Expr::Call(routine, self.exprs(arguments)?), hint));
        }
        if let Some((_, builtin, count)) = FUNCTIONS.iter().find(|known| name.is(known.0)) {
            check_count(name, *count, arguments.len())?;
            let arguments = self.exprs(arguments)?;
            return Ok(self.builtin(*builtin, arguments));
        }
        match self.schema.named(name.text) {
            Some(Named::Entity(entity)) => Ok((self.constructor(name, entity, arguments)?, Some(entity))),
            _ => {
                let cause = name.unknown("function", self.routine_names().chain(FUNCTIONS.map(|known| known.0)));
                Ok((self.undeclared(cause), None))
            }
        }
    }

    /// A constructor takes what its entity adds. Some schemas give the inherited attributes as well.
    fn constructor(&mut self, name: Name<'_>, entity: EntityId, arguments: &'d [syntax::Expr<'d>]) -> Compiled<Expr> {
        let own: Vec<AttrId> = self.schema.stored_attributes(entity).collect();
        let all: Vec<AttrId> = self.schema.layout(entity).slots.iter().map(|slot| slot.attr).collect();
        let attributes = if arguments.len() == all.len() { all } else { own };
        check_count(name, attributes.len(), arguments.len())?;
        Ok(Expr::Construct(entity, attributes.into_iter().zip(self.exprs(arguments)?).collect()))
    }

    /// What a string means beside `TYPEOF`.
    fn type_named(&self, written: &Expr) -> Option<Named> {
        let Expr::String(text) = written else { return None };
        self.schema.named(without_prefix(text))
    }

    fn types_named(&self, written: &Expr) -> Option<Vec<Named>> {
        let Expr::Constant(index) = written else { return None };
        let Expr::Aggregate(members) = &self.program.constants[*index].value else { return None };
        let mut all = Vec::new();
        for (member, _) in members {
            all.extend(Some(self.type_named(member)?).filter(|named| !all.contains(named)));
        }
        Some(all)
    }

    fn builtin(&self, builtin: Builtin, mut arguments: Vec<Expr>) -> (Expr, Hint) {
        match (builtin, &mut arguments[..]) {
            (Builtin::UsedIn, [value, Expr::String(role)]) if let Some(role) = self.schema.role(role) => {
                return (Expr::UsedIn(Box::new(std::mem::take(value)), role), Some(role.entity));
            }
            (Builtin::SizeOf, [Expr::Operation(Operator::Arithmetic(Arithmetic::Multiply), sides)]) => {
                for (names, types) in [(0, 1), (1, 0)] {
                    if let Some((names, value)) = self.types_named(&sides[names]).zip(typed_value(&mut sides[types])) {
                        return (Expr::CountTypes(Box::new(std::mem::take(value)), names), None);
                    }
                }
            }
            _ => {}
        }
        (Expr::Builtin(builtin, arguments), None)
    }

    pub(super) fn operation(&self, operator: Operator, left: Expr, mut right: Expr) -> Expr {
        match (operator, &left, &mut right) {
            (Operator::Arithmetic(Arithmetic::Add), Expr::String(left), Expr::String(right)) => {
                return Expr::String([&**left, right].concat().into());
            }
            (Operator::In, name, types) => {
                if let Some((named, value)) = self.type_named(name).zip(typed_value(types)) {
                    return Expr::IsA(Box::new(std::mem::take(value)), named);
                }
            }
            (Operator::Compare(Comparison::Equal | Comparison::NotEqual), ..) => {
                return Expr::Operation(operator, Box::new([left, right].map(narrowed_to_group)));
            }
            _ => {}
        }
        Expr::Operation(operator, Box::new([left, right]))
    }
}
