//! Resolves types: references to them, defined types, and the full extent of selects and enumerations.

use super::{Builder, Formula, FormulaOwner};
use crate::base::bitset::BitSet;
use crate::base::limits;
use crate::base::text::TextError;
use crate::step::schema::model::{
    Aggregate, AggregateKind, Bound, Extent, FormulaId, Named, Schema, Select, Type, TypeId, Underlying,
};
use crate::step::schema::syntax::{Choices, Expr, Form, Name, TypeBody, TypeDecl, TypeRef, Width};

/// Takes a bound that is no plain number.
type Defer<'f, 'd> = &'f mut dyn FnMut(&'d Expr<'d>) -> Result<FormulaId, TextError>;

fn bound<'d>(expr: &'d Expr<'d>, defer: Defer<'_, 'd>) -> Result<Bound, TextError> {
    Ok(match &expr.form {
        Form::Indeterminate => Bound::Open,
        Form::Integer(number) => Bound::Fixed(*number),
        _ => Bound::Computed(defer(expr)?),
    })
}

fn width<'d>(width: Option<&'d Width<'d>>, defer: Defer<'_, 'd>) -> Result<Extent, TextError> {
    let Some(width) = width else { return Ok(Extent::default()) };
    let high = bound(&width.length, defer)?;
    Ok(Extent { low: if width.is_fixed { high } else { Bound::Open }, high })
}

impl Schema {
    pub(in crate::step::schema) fn resolve_name(&self, name: Name<'_>) -> Result<Named, TextError> {
        self.named(name.text).ok_or_else(|| name.unknown("type or entity", self.type_names()))
    }

    /// All that may stand where a type does.
    pub(super) fn type_names(&self) -> impl Iterator<Item = &str> {
        let types = self.types.iter().map(|ty| ty.name.as_str());
        types.chain(self.entity_names()).chain(["STRING", "INTEGER", "REAL", "NUMBER", "BOOLEAN"])
    }

    pub(in crate::step::schema) fn resolve_type<'d>(
        &self,
        ty: &'d TypeRef<'d>,
        defer: Defer<'_, 'd>,
    ) -> Result<Type, TextError> {
        Ok(match ty {
            TypeRef::Integer => Type::Integer,
            TypeRef::Real => Type::Real,
            TypeRef::Number => Type::Number,
            TypeRef::Boolean => Type::Boolean,
            TypeRef::Logical => Type::Logical,
            TypeRef::Generic => Type::Generic,
            TypeRef::String(length) => Type::String(width(length.as_deref(), defer)?),
            TypeRef::Binary(length) => Type::Binary(width(length.as_deref(), defer)?),
            TypeRef::Named(name) => match self.resolve_name(*name)? {
                Named::Entity(entity) => Type::Entity(entity),
                Named::Type(defined) => Type::Defined(defined),
            },
            TypeRef::Aggregate(aggregate) => Type::Aggregate(Box::new(Aggregate {
                kind: aggregate.kind,
                bounds: match &aggregate.bounds {
                    Some((low, high)) => Extent { low: bound(low, defer)?, high: bound(high, defer)? },
                    None => Extent::default(),
                },
                is_unique: aggregate.is_unique || aggregate.kind == AggregateKind::Set,
                has_optional_members: aggregate.has_optional_members,
                member: crate::base::stack::with_room(|| self.resolve_type(&aggregate.member, defer))?,
            })),
        })
    }

    /// Whether a type stands on something other than itself, within the nesting limit. A select ends the descent,
    /// as a value in one names its type.
    fn is_founded(&self, ty: TypeId) -> bool {
        let start = Type::Defined(ty);
        let below = |ty: &&'_ Type| -> Option<TypeId> {
            let mut ty = *ty;
            while let Type::Aggregate(aggregate) = ty {
                ty = &aggregate.member;
            }
            ty.defined()
        };
        let step = |ty: &&Type| match &self[below(ty)?].underlying {
            Underlying::Plain(plain) => Some(plain),
            _ => None,
        };
        std::iter::successors(Some(&start), step).nth(limits::NESTING).is_none()
    }

    fn flattened(&self, members: &[Named]) -> Select {
        let mut select = Select { members: members.to_vec(), ..Select::default() };
        let mut seen = BitSet::default();
        let mut waiting: Vec<Named> = members.iter().rev().copied().collect();
        while let Some(member) = waiting.pop() {
            match member {
                Named::Entity(entity) => drop(select.entities.insert(entity.0 as usize)),
                Named::Type(ty) if !seen.insert(ty.0 as usize) => {}
                Named::Type(ty) => match &self[self.chain(ty).last().unwrap_or(ty)].underlying {
                    Underlying::Select(inner) => {
                        select.selects.push(ty);
                        waiting.extend(inner.members.iter().rev());
                    }
                    Underlying::Plain(Type::Entity(entity)) => waiting.push(Named::Entity(*entity)),
                    _ => select.types.push(ty),
                },
            }
        }
        select
    }
}

fn choices_of<'d>(declaration: &'d TypeDecl<'d>) -> Option<&'d Choices<'d>> {
    match &declaration.body {
        TypeBody::Enumeration(choices) | TypeBody::Select(choices) => Some(choices),
        TypeBody::Plain(_) => None,
    }
}

impl<'d> Builder<'d> {
    pub(super) fn resolve_type(&mut self, context: FormulaOwner, ty: &'d TypeRef<'d>) -> Result<Type, TextError> {
        self.schema.resolve_type(ty, &mut |expr| {
            self.formulas.push((context, Formula::Written(expr)));
            Ok(FormulaId(self.formulas.len() as u32 - 1))
        })
    }

    pub(super) fn define_types(&mut self, declarations: &'d [TypeDecl<'d>]) -> Result<(), TextError> {
        let all_choices = self.extended_choices(declarations)?;
        for ((declaration, choices), id) in declarations.iter().zip(all_choices).zip(self.schema.types()) {
            let underlying = match &declaration.body {
                TypeBody::Plain(ty) => Underlying::Plain(self.resolve_type(FormulaOwner::Type(id), ty)?),
                TypeBody::Enumeration(_) => {
                    Underlying::Enumeration(choices.iter().map(|name| name.text.to_owned()).collect())
                }
                TypeBody::Select(_) => {
                    let members: Result<_, _> = choices.iter().map(|name| self.schema.resolve_name(*name)).collect();
                    Underlying::Select(Select { members: members?, ..Select::default() })
                }
            };
            let rules = self.rules(FormulaOwner::Type(id), declaration.name, &declaration.rules);
            let defined = &mut self.schema.types[id.0 as usize];
            (defined.underlying, defined.rules) = (underlying, rules);
        }
        if let Some((endless, _)) =
            declarations.iter().zip(self.schema.types()).find(|it| !self.schema.is_founded(it.1))
        {
            return Err(endless_type(endless.name));
        }
        for id in self.schema.types() {
            if let Underlying::Select(select) = &self.schema[id].underlying {
                self.schema.types[id.0 as usize].underlying =
                    Underlying::Select(self.schema.flattened(&select.members));
            }
        }
        Ok(())
    }

    /// For each type, its own choices, those of the types that it is based on, and those of its extensions.
    fn extended_choices(&self, declarations: &'d [TypeDecl<'d>]) -> Result<Vec<Vec<Name<'d>>>, TextError> {
        let own = |index: usize| choices_of(&declarations[index]).map_or(&[][..], |choices| &choices.names);
        let mut all: Vec<Vec<Name<'d>>> = (0..declarations.len()).map(|index| own(index).to_vec()).collect();
        for (index, declaration) in declarations.iter().enumerate() {
            let (mut extension, mut depth) = (declaration, 0);
            while let Some(name) = choices_of(extension).and_then(|choices| choices.based_on) {
                let base = match self.schema.resolve_name(name)? {
                    // A stand-in has nothing to add.
                    Named::Type(base) if base.0 as usize >= declarations.len() => break,
                    Named::Type(base) => Some(base.0 as usize),
                    Named::Entity(_) => None,
                };
                let is_alike = |base: &usize| {
                    std::mem::discriminant(&declarations[*base].body) == std::mem::discriminant(&declaration.body)
                };
                let unlike =
                    || TextError::at(name.span, format!("`{}` is not of the same sort as its extension", name.text));
                let base = base.filter(is_alike).ok_or_else(unlike)?;
                all[index].extend(own(base));
                all[base].extend(own(index));
                (extension, depth) = (&declarations[base], depth + 1);
                if depth > limits::NESTING {
                    return Err(endless_type(declaration.name));
                }
            }
        }
        Ok(all)
    }
}

fn endless_type(name: Name<'_>) -> TextError {
    let limit = limits::NESTING;
    TextError::at(name.span, format!("`{}` is defined by itself, or through more than {limit} other types", name.text))
}
