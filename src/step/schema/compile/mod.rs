//! Resolves the names in a schema's expressions and algorithms, once, ahead of evaluation.

mod calls;
mod expressions;
mod statements;

use super::layout::EntityId;
use super::model::{Domain, FormulaId, RuleId, Schema, Type, TypeId, Underlying};
use super::names::Names;
use super::program::{Constant, Expr, GlobalRule, Program, Routine, RoutineId, Statement, Symbol, Variable};
use super::syntax::{self, Algorithm, Declarations, Name, TypeRef};
use crate::base::text::TextError;

type Compiled<T> = Result<T, TextError>;

/// What `SELF` is in a formula.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FormulaOwner {
    Entity(EntityId),
    Type(TypeId),
    /// There is none in a function or a global rule.
    Algorithm,
}

pub enum Formula<'d> {
    Written(&'d syntax::Expr<'d>),
    /// Stands in for a declaration that is missing, so that data which needs it is not passed in silence.
    Undeclared(TextError),
}

/// The entity that a value, or its members, are declared to be of.
type Hint = Option<EntityId>;

#[derive(Clone, Copy)]
enum Binding {
    Constant(usize),
    Variable(Variable),
    /// The variable of a query, counted from the outermost.
    Candidate(usize),
    Alias(FormulaId),
    Population(EntityId),
}

struct Compiler<'d> {
    schema: &'d Schema,
    program: Program,
    symbols: Names<Symbol>,
    items: Names<TypeId>,
    constants: Names<(Binding, Hint)>,
    /// By [`RoutineId`]; a global rule has none.
    signatures: Vec<Option<&'d syntax::Routine<'d>>>,
    /// The innermost last, in both.
    routine_scopes: Vec<Names<RoutineId>>,
    bindings: Vec<(&'d str, Binding, Hint)>,
    context: FormulaOwner,
    open_queries: usize,
}

/// `formulas` are by [`FormulaId`], and `global_rules` hold the rules of each of the declared ones.
pub fn compile<'d>(
    schema: &'d Schema,
    declarations: &'d Declarations<'d>,
    formulas: &[(FormulaOwner, Formula<'d>)],
    global_rules: Vec<Vec<RuleId>>,
) -> Compiled<Program> {
    let mut compiler = Compiler::new(schema);
    compiler.program.formulas.resize_with(formulas.len(), Expr::default);
    let routines = compiler.declare_routines(&declarations.routines)?;
    compiler.constants(&declarations.constants)?;
    compiler.routines(&declarations.routines, routines)?;
    for (index, (context, formula)) in formulas.iter().enumerate().filter(|(_, it)| it.0 != FormulaOwner::Algorithm) {
        compiler.context = *context;
        compiler.program.formulas[index] = match formula {
            Formula::Written(expr) => compiler.expr(expr)?,
            Formula::Undeclared(cause) => compiler.undeclared(cause.clone()),
        };
    }
    compiler.context = FormulaOwner::Algorithm;
    for (declaration, rules) in declarations.rules.iter().zip(global_rules) {
        compiler.global_rule(declaration, rules)?;
    }
    Ok(compiler.program)
}

impl<'d> Compiler<'d> {
    fn new(schema: &'d Schema) -> Self {
        let (mut symbols, mut items, mut program) = (Names::default(), Names::default(), Program::default());
        for attribute in &schema.attributes {
            let next = Symbol(symbols.len() as u32);
            program.symbols.push(*symbols.get_or_insert(&attribute.name, next));
        }
        for ty in schema.types() {
            if let Underlying::Enumeration(values) = &schema[ty].underlying {
                values.iter().for_each(|value| _ = items.insert(value, ty));
            }
        }
        Self {
            schema,
            program,
            symbols,
            items,
            constants: Names::default(),
            signatures: Vec::new(),
            routine_scopes: Vec::new(),
            bindings: Vec::new(),
            context: FormulaOwner::Algorithm,
            open_queries: 0,
        }
    }

    fn hint(&self, ty: &Type) -> Hint {
        if let Domain::Plain(Type::Entity(entity)) = self.schema.innermost(ty) { Some(*entity) } else { None }
    }

    /// The hint of a type whose bounds cannot be compiled here or yet.
    fn written_hint(&self, ty: &TypeRef<'_>) -> Hint {
        self.hint(&self.schema.resolve_type(ty, &mut |_| Ok(FormulaId(0))).ok()?)
    }

    fn formula(&mut self, expr: Expr) -> FormulaId {
        self.program.formulas.push(expr);
        FormulaId(self.program.formulas.len() as u32 - 1)
    }

    /// Published schemas have such names in branches that data seldom reaches, so only a rule that gets there fails.
    fn undeclared(&mut self, cause: TextError) -> Expr {
        self.program.undeclared.push(cause);
        Expr::Undeclared(self.program.undeclared.len() - 1)
    }

    fn resolve_type(&mut self, ty: &'d TypeRef<'d>) -> Compiled<Type> {
        if let Some(Err(cause)) = ty.name().map(|name| self.schema.resolve_name(name)) {
            self.program.undeclared.push(cause);
            return Ok(Type::Generic);
        }
        self.schema.resolve_type(ty, &mut |bound| self.expr(bound).map(|bound| self.formula(bound)))
    }

    fn constants(&mut self, constants: &'d [syntax::Variable<'d>]) -> Compiled<()> {
        for (index, constant) in constants.iter().enumerate() {
            if !self.constants.insert(constant.name.text, (Binding::Constant(index), self.written_hint(&constant.ty))) {
                return Err(constant.name.declared_twice());
            }
            let name = Some(constant.name.text.to_owned());
            self.program.constants.push(Constant { name, ty: Type::Generic, value: Expr::Indeterminate });
        }
        for (index, constant) in constants.iter().enumerate() {
            let value =
                constant.value.as_ref().ok_or_else(|| TextError::at(constant.name.span, "a constant needs a value"));
            let value = value?;
            // ISO's model of AP239 edition 3 has constants such as `ExternalOwlClass()`, which stay indeterminate.
            let lacks_arguments = matches!(&value.form, syntax::Form::Call(name, arguments)
                if arguments.is_empty() && self.schema.entity(name.text).is_some());
            match self.expr(value) {
                Err(_) if lacks_arguments => {}
                compiled => self.program.constants[index].value = compiled?,
            }
            self.program.constants[index].ty = self.resolve_type(&constant.ty)?;
        }
        Ok(())
    }

    fn new_routine(&mut self, signature: Option<&'d syntax::Routine<'d>>) -> RoutineId {
        self.signatures.push(signature);
        self.program.routines.push(Routine::default());
        RoutineId(self.signatures.len() as u32 - 1)
    }

    /// Opens a scope, in which these may call one another.
    fn declare_routines(&mut self, routines: &'d [syntax::Routine<'d>]) -> Compiled<Vec<RoutineId>> {
        let ids: Vec<RoutineId> = routines.iter().map(|routine| self.new_routine(Some(routine))).collect();
        let mut scope = Names::default();
        if let Some((twice, _)) = routines.iter().zip(&ids).find(|(it, id)| !scope.insert(it.name.text, **id)) {
            return Err(twice.name.declared_twice());
        }
        self.routine_scopes.push(scope);
        Ok(ids)
    }

    fn routines(&mut self, routines: &'d [syntax::Routine<'d>], ids: Vec<RoutineId>) -> Compiled<()> {
        for (routine, id) in routines.iter().zip(ids) {
            let result = |compiler: &mut Self| routine.result.as_ref().map(|ty| compiler.resolve_type(ty)).transpose();
            let result =
                crate::base::stack::with_room(|| self.algorithm(id, &routine.parameters, &routine.body, result))?;
            let shared = routine.parameters.iter().enumerate().filter(|(_, parameter)| parameter.is_shared);
            let compiled = &mut self.program.routines[id.0 as usize];
            (compiled.result, compiled.shared) = (result, shared.map(|(position, _)| position).collect());
            compiled.is_pure = self.routine_scopes.len() == 1 && routine.result.is_some() && compiled.shared.is_empty();
        }
        Ok(())
    }

    fn new_variable(&mut self, routine: RoutineId, name: Name<'d>, hint: Hint) -> Variable {
        let variables = &mut self.program.routines[routine.0 as usize].variables;
        let variable = Variable { routine, slot: variables.len() as u32 };
        variables.push(Type::Generic);
        self.bindings.push((name.text, Binding::Variable(variable), hint));
        variable
    }

    /// Compiles a body, and then `last` in its scope.
    fn algorithm<T>(
        &mut self,
        id: RoutineId,
        parameters: &'d [syntax::Variable<'d>],
        body: &'d Algorithm<'d>,
        last: impl FnOnce(&mut Self) -> Compiled<T>,
    ) -> Compiled<T> {
        let outer_bindings = self.bindings.len();
        let inner_routines = self.declare_routines(&body.routines)?;
        let declared = || parameters.iter().chain(&body.locals);
        let variables: Vec<_> =
            declared().map(|it| self.new_variable(id, it.name, self.written_hint(&it.ty))).collect();
        let mut statements = Vec::new();
        for (declaration, variable) in declared().zip(variables) {
            let ty = self.resolve_type(&declaration.ty)?;
            self.program.routines[id.0 as usize].variables[variable.slot as usize] = ty;
            if let Some(value) = &declaration.value {
                statements.push(Statement::Assign(Expr::Variable(variable), self.expr(value)?));
            }
        }
        self.routines(&body.routines, inner_routines)?;
        statements.extend(self.statements(id, &body.statements)?);
        self.program.routines[id.0 as usize].statements = statements;
        let last = last(self);
        self.routine_scopes.pop();
        self.bindings.truncate(outer_bindings);
        last
    }

    fn global_rule(&mut self, declaration: &'d syntax::GlobalRule<'d>, rules: Vec<RuleId>) -> Compiled<()> {
        let mut entities = Vec::new();
        for name in &declaration.entities {
            let entity = self.schema.resolve_entity(*name)?;
            self.bindings.push((name.text, Binding::Population(entity), Some(entity)));
            entities.push(entity);
        }
        let routine = self.new_routine(None);
        self.algorithm(routine, &[], &declaration.body, |compiler| {
            for (written, rule) in declaration.rules.iter().zip(&rules) {
                let formula = compiler.schema[*rule].formula;
                compiler.program.formulas[formula.0 as usize] = compiler.expr(&written.condition)?;
            }
            Ok(())
        })?;
        self.bindings.clear();
        self.program.global_rules.push(GlobalRule { entities, routine, rules });
        Ok(())
    }
}
