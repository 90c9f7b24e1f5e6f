//! Compiles expressions, and the names in them.

use std::f64::consts;

use super::FormulaOwner;
use super::{Binding, Compiled, Compiler, Hint};
use crate::base::text::TextError;
use crate::step::schema::model::{Domain, Named, Type, TypeId};
use crate::step::schema::program::{Constant, Expr, Logical, Selector};
use crate::step::schema::syntax::{self, Form, Name};

/// The levels of a tree between two [`Expr::Deep`].
const LEVELS_PER_CHECK: usize = 16;

impl<'d> Compiler<'d> {
    pub(super) fn expr(&mut self, written: &'d syntax::Expr<'d>) -> Compiled<Expr> {
        self.hinted(written).map(|(expr, _)| expr)
    }

    pub(super) fn exprs(&mut self, written: &'d [syntax::Expr<'d>]) -> Compiled<Vec<Expr>> {
        written.iter().map(|expr| self.expr(expr)).collect()
    }

    pub(super) fn optional(&mut self, written: Option<&'d syntax::Expr<'d>>) -> Compiled<Option<Expr>> {
        written.map(|expr| self.expr(expr)).transpose()
    }

    fn triple(&mut self, parts: &'d [syntax::Expr<'d>; 3]) -> Compiled<Box<[Expr; 3]>> {
        Ok(Box::new([self.expr(&parts[0])?, self.expr(&parts[1])?, self.expr(&parts[2])?]))
    }

    pub(super) fn hinted(&mut self, written: &'d syntax::Expr<'d>) -> Compiled<(Expr, Hint)> {
        let (expr, hint) = crate::base::stack::with_room(|| self.form(&written.form))?;
        let is_deep = written.height.is_multiple_of(LEVELS_PER_CHECK) && !matches!(expr, Expr::String(_));
        Ok((if is_deep { Expr::Deep(Box::new(expr)) } else { expr }, hint))
    }

    fn form(&mut self, form: &'d Form<'d>) -> Compiled<(Expr, Hint)> {
        let expr = match form {
            Form::Indeterminate => Expr::Indeterminate,
            Form::Integer(number) => Expr::Integer(*number),
            Form::Real(number) => Expr::Real(*number),
            Form::String(text) => Expr::String(text.as_str().into()),
            Form::Binary(bits) => Expr::Binary((*bits).into()),
            Form::Name(name) => return self.name(*name),
            Form::Call(name, arguments) => return self.call(*name, arguments),
            Form::Not(inner) => Expr::Not(Box::new(self.expr(inner)?)),
            Form::Negate(inner) => Expr::Negate(Box::new(self.expr(inner)?)),
            Form::Operation(operator, sides) => {
                let ((left, hint), right) = (self.hinted(&sides[0])?, self.expr(&sides[1])?);
                return Ok((self.operation(*operator, left, right), hint));
            }
            Form::Interval(comparisons, parts) => Expr::Interval(*comparisons, self.triple(parts)?),
            Form::Query(variable, parts) => return self.query(*variable, parts),
            Form::Aggregate(members) => self.aggregate(members)?,
            Form::Attribute(base, name) => return self.attribute(base, *name),
            Form::Group(base, name) => {
                return match self.schema.resolve_entity(*name) {
                    Ok(entity) => Ok((Expr::Group(Box::new(self.expr(base)?), entity), Some(entity))),
                    Err(cause) => Ok((self.undeclared(cause), None)),
                };
            }
            Form::Index(parts) => {
                let (base, hint) = self.hinted(&parts[0])?;
                return Ok((Expr::Index(Box::new([base, self.expr(&parts[1])?])), hint));
            }
            Form::Slice(parts) => Expr::Slice(self.triple(parts)?),
        };
        Ok((expr, None))
    }

    fn query(&mut self, variable: Name<'d>, parts: &'d [syntax::Expr<'d>; 2]) -> Compiled<(Expr, Hint)> {
        let (source, hint) = self.hinted(&parts[0])?;
        self.bindings.push((variable.text, Binding::Candidate(self.open_queries), hint));
        self.open_queries += 1;
        let condition = self.expr(&parts[1]);
        self.open_queries -= 1;
        self.bindings.pop();
        Ok((Expr::Query(Box::new([source, condition?])), hint))
    }

    fn aggregate(&mut self, written: &'d [(syntax::Expr<'d>, Option<syntax::Expr<'d>>)]) -> Compiled<Expr> {
        let member = |(value, count): &'d (_, Option<_>)| Ok((self.expr(value)?, self.optional(count.as_ref())?));
        let members: Vec<_> = written.iter().map(member).collect::<Compiled<_>>()?;
        let is_literal = |(value, count): &(Expr, Option<Expr>)| {
            count.is_none()
                && matches!(value, Expr::Integer(_) | Expr::Real(_) | Expr::String(_) | Expr::Enumeration(..))
        };
        if members.is_empty() || !members.iter().all(is_literal) {
            return Ok(Expr::Aggregate(members));
        }
        self.program.constants.push(Constant { name: None, ty: Type::Generic, value: Expr::Aggregate(members) });
        Ok(Expr::Constant(self.program.constants.len() - 1))
    }

    fn own_entity(&self) -> Hint {
        match self.context {
            FormulaOwner::Entity(entity) => Some(entity),
            FormulaOwner::Type(ty) => self.hint(&Type::Defined(ty)),
            FormulaOwner::Algorithm => None,
        }
    }

    /// A variable, an attribute or a constant: what hides a type or an enumeration's item of the same name.
    fn value_named(&self, name: Name<'_>) -> Option<(Expr, Hint)> {
        let bound = |(binding, hint): (Binding, Hint)| {
            let expr = match binding {
                Binding::Constant(index) => Expr::Constant(index),
                Binding::Variable(variable) => Expr::Variable(variable),
                Binding::Candidate(level) => Expr::Candidate(self.open_queries - 1 - level),
                Binding::Alias(formula) => Expr::Alias(formula),
                Binding::Population(entity) => Expr::Population(entity),
            };
            (expr, hint)
        };
        let own = || {
            let (selector, hint) = self.selector(self.own_entity(), name).filter(|it| it.0.root.is_some())?;
            Some((Expr::Own(selector), hint))
        };
        let local = self.bindings.iter().rev().find(|binding| name.is(binding.0));
        local.map(|it| bound((it.1, it.2))).or_else(own).or_else(|| self.constants.get(name.text).copied().map(bound))
    }

    fn name(&mut self, name: Name<'d>) -> Compiled<(Expr, Hint)> {
        if name.is("SELF") && self.context != FormulaOwner::Algorithm {
            return Ok((Expr::Subject, self.own_entity()));
        }
        if let Some(value) = self.value_named(name) {
            return Ok(value);
        }
        let expr = match () {
            () if name.is("TRUE") => Expr::Logical(Logical::True),
            () if name.is("FALSE") => Expr::Logical(Logical::False),
            () if name.is("UNKNOWN") => Expr::Logical(Logical::Unknown),
            () if name.is("PI") => Expr::Real(consts::PI),
            () if name.is("CONST_E") => Expr::Real(consts::E),
            () if let Some(ty) = self.items.get(name.text) => Expr::Enumeration(*ty, name.text.into()),
            () if self.routine(name).is_some() => return self.call(name, &[]),
            () if let Some(entity) = self.schema.entity(name.text) => {
                return Ok((Expr::Population(entity), Some(entity)));
            }
            () => {
                let own = self.own_entity().into_iter().flat_map(|entity| self.schema.declarations(entity));
                let own = own.map(|attr| self.schema.attribute_name(attr));
                let constants = self.program.constants.iter().filter_map(|constant| constant.name.as_deref());
                let known = self.bindings.iter().map(|binding| binding.0).chain(own).chain(constants);
                let cause = name.unknown("attribute, variable or constant", known);
                self.undeclared(cause)
            }
        };
        Ok((expr, None))
    }

    /// Nothing if no entity has such an attribute.
    fn selector(&self, entity: Hint, name: Name<'_>) -> Option<(Selector, Hint)> {
        let declaration = entity.and_then(|entity| self.schema.declaration(entity, name.text));
        let declaration = declaration.map(|attr| &self.schema[attr]);
        let selector = Selector { root: declaration.map(|it| it.root), symbol: *self.symbols.get(name.text)? };
        Some((selector, declaration.and_then(|it| self.hint(&it.ty))))
    }

    fn attribute(&mut self, base: &'d syntax::Expr<'d>, name: Name<'d>) -> Compiled<(Expr, Hint)> {
        if let Form::Name(first) = base.form
            && let Some(Named::Type(ty)) = self.schema.named(first.text)
        {
            // An attribute is often named after its type, and then the item decides which of the two is meant.
            let item = self.item(ty, name);
            if item.is_ok() || self.value_named(first).is_none() {
                return Ok((item.unwrap_or_else(|cause| self.undeclared(cause)), None));
            }
        }
        let (base, entity) = self.hinted(base)?;
        let Some((selector, hint)) = self.selector(entity, name) else {
            let known = self.schema.attributes.iter().map(|attribute| attribute.name.as_str());
            return Ok((self.undeclared(name.unknown("attribute", known)), None));
        };
        let is_own = match &base {
            Expr::Group(inner, group) if let FormulaOwner::Entity(own) = self.context => {
                matches!(**inner, Expr::Subject) && self.schema.is_a(own, *group)
            }
            base => matches!(base, Expr::Subject),
        };
        Ok((if is_own { Expr::Own(selector) } else { Expr::Attribute(Box::new(base), selector) }, hint))
    }

    fn item(&self, ty: TypeId, name: Name<'_>) -> Compiled<Expr> {
        let values = if let Domain::Enumeration(values) = self.schema.domain_of(ty) { values } else { &[] };
        if values.iter().any(|value| name.is(value)) {
            return Ok(Expr::Enumeration(ty, name.text.into()));
        }
        let message = format!("`{}` has no value `{}`", self.schema[ty].name, name.text);
        Err(TextError { message, ..name.unknown("value", values.iter().map(String::as_str)) })
    }
}
