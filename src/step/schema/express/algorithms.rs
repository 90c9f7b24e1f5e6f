//! Parses functions, procedures, global rules and their statements.

use super::{Parsed, Parser};
use crate::step::schema::syntax::{Algorithm, Counter, Declarations, GlobalRule, Repeat, Routine, Statement, Variable};

impl<'a> Parser<'a> {
    /// A function or a procedure, if one starts here. The entities and types that it declares join the schema's.
    pub fn routine(&mut self, schema: &mut Declarations<'a>) -> Parsed<Option<Routine<'a>>> {
        let is_function = self.eat("FUNCTION");
        if !is_function && !self.eat("PROCEDURE") {
            return Ok(None);
        }
        let name = self.name()?;
        let mut parameters = Vec::new();
        if self.eat("(") && !self.eat(")") {
            parameters.extend(self.separated(";", Self::variable_group)?.into_iter().flatten());
            self.expect(")")?;
        }
        let result = if is_function { Some(self.expect(":").and_then(|()| self.type_ref())?) } else { None };
        self.expect(";")?;
        let body = self.nested(|parser| parser.algorithm(schema))?;
        self.close(if is_function { "END_FUNCTION" } else { "END_PROCEDURE" })?;
        Ok(Some(Routine { name, parameters, result, body }))
    }

    pub(super) fn global_rule(&mut self, schema: &mut Declarations<'a>) -> Parsed<GlobalRule<'a>> {
        let name = self.name()?;
        self.expect("FOR")?;
        let entities = self.listed(Self::name)?;
        self.expect(";")?;
        let (body, rules) = (self.algorithm(schema)?, self.where_clause()?);
        self.close("END_RULE")?;
        Ok(GlobalRule { name, entities, body, rules })
    }

    fn algorithm(&mut self, schema: &mut Declarations<'a>) -> Parsed<Algorithm<'a>> {
        let mut algorithm = Algorithm::default();
        loop {
            if self.eat("CONSTANT") {
                algorithm.locals.extend(self.variables("END_CONSTANT")?);
            } else if self.eat("LOCAL") {
                algorithm.locals.extend(self.variables("END_LOCAL")?);
            } else if let Some(routine) = self.routine(schema)? {
                algorithm.routines.push(routine);
            } else if !self.data_declaration(schema)? {
                return Ok(Algorithm { statements: self.statements()?, ..algorithm });
            }
        }
    }

    pub(super) fn variables(&mut self, end: &str) -> Parsed<Vec<Variable<'a>>> {
        let groups = self.clauses(Self::variable_group)?;
        self.close(end)?;
        Ok(groups.into_iter().flatten().collect())
    }

    /// `VAR a, b : type := value`
    fn variable_group(&mut self) -> Parsed<Vec<Variable<'a>>> {
        let is_shared = self.eat("VAR");
        let names = self.separated(",", Self::name)?;
        self.expect(":")?;
        let (ty, value) = (self.type_ref()?, self.after(":=", Self::expression)?);
        Ok(names.into_iter().map(|name| Variable { name, ty: ty.clone(), value: value.clone(), is_shared }).collect())
    }

    fn statements(&mut self) -> Parsed<Vec<Statement<'a>>> {
        let mut statements = Vec::new();
        while self.is_at(";") || (self.is_at_name() && !self.is_at("END")) {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn statements_until(&mut self, end: &str) -> Parsed<Vec<Statement<'a>>> {
        let statements = self.statements()?;
        self.expect(end).map(|()| statements)
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        let statement = self.nested(Self::open_statement)?;
        self.expect(";").map(|()| statement)
    }

    /// A statement without its semicolon.
    fn open_statement(&mut self) -> Parsed<Statement<'a>> {
        Ok(match () {
            () if self.is_at(";") => Statement::Block(Vec::new()),
            () if self.eat("ALIAS") => self.alias()?,
            () if self.eat("BEGIN") => Statement::Block(self.statements_until("END")?),
            () if self.eat("CASE") => self.case()?,
            () if self.eat("ESCAPE") => Statement::Escape,
            () if self.eat("IF") => self.conditional()?,
            () if self.eat("REPEAT") => self.repeat()?,
            () if self.eat("RETURN") => Statement::Return((!self.is_at(";")).then(|| self.expression()).transpose()?),
            () if self.eat("SKIP") => Statement::Skip,
            () if self.is_ahead(1, ";") => Statement::Call(self.name()?, Vec::new()),
            () if self.is_ahead(1, "(") => Statement::Call(self.name()?, self.listed(Self::expression)?),
            () => {
                let target = self.qualified()?;
                self.expect(":=")?;
                Statement::Assign(target, self.expression()?)
            }
        })
    }

    fn alias(&mut self) -> Parsed<Statement<'a>> {
        let name = self.name()?;
        self.expect("FOR")?;
        let target = self.qualified()?;
        self.expect(";")?;
        Ok(Statement::Alias(name, target, self.statements_until("END_ALIAS")?))
    }

    fn case(&mut self) -> Parsed<Statement<'a>> {
        let selector = self.expression()?;
        self.expect("OF")?;
        let mut arms = Vec::new();
        while !self.is_at("OTHERWISE") && !self.is_at("END_CASE") {
            let labels = self.separated(",", Self::expression)?;
            self.expect(":")?;
            arms.push((labels, self.statement()?));
        }
        let otherwise = self.after("OTHERWISE", |parser| parser.expect(":").and_then(|()| parser.statement()))?;
        self.expect("END_CASE")?;
        Ok(Statement::Case { selector, arms, otherwise: otherwise.map(Box::new) })
    }

    fn conditional(&mut self) -> Parsed<Statement<'a>> {
        let condition = self.expression()?;
        self.expect("THEN")?;
        let (then, otherwise) = (self.statements()?, self.after("ELSE", Self::statements)?);
        self.expect("END_IF")?;
        Ok(Statement::If(condition, then, otherwise.unwrap_or_default()))
    }

    fn repeat(&mut self) -> Parsed<Statement<'a>> {
        let mut counter = None;
        if self.is_ahead(1, ":=") {
            let name = self.name()?;
            self.advance();
            let from = self.expression()?;
            self.expect("TO")?;
            counter = Some(Counter { name, from, to: self.expression()?, by: self.after("BY", Self::expression)? });
        }
        let while_condition = self.after("WHILE", Self::expression)?;
        let until_condition = self.after("UNTIL", Self::expression)?;
        self.expect(";")?;
        let body = self.statements_until("END_REPEAT")?;
        Ok(Statement::Repeat(Box::new(Repeat { counter, while_condition, until_condition, body })))
    }
}
