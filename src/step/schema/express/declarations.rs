//! Parses schemas, types and entities.

use super::lexer::Class;
use super::{Parsed, Parser};
use crate::step::schema::model::AggregateKind;
use crate::step::schema::syntax::{
    AggregateRef, AttributeDecl, AttributeName, Choices, Declarations, EntityDecl, Name, OriginDecl, SubtypeConstraint,
    Subtypes, TypeBody, TypeDecl, TypeRef, UniqueRule, WhereRule, Width,
};

impl<'a> Parser<'a> {
    pub(super) fn schema(&mut self) -> Parsed<Declarations<'a>> {
        self.expect("SCHEMA")
            .map_err(|error| error.help("a schema is an EXPRESS file, which starts `SCHEMA name;`"))?;
        let mut schema = Declarations { name: self.name()?, ..Declarations::default() };
        if self.token().class == Class::String {
            self.advance();
        }
        self.expect(";")?;
        while !self.is_at("END_SCHEMA") {
            if self.is_at("USE") || self.is_at("REFERENCE") {
                // Nothing of a short form is used, so it need not be understood.
                schema.interface = Some(self.token().span);
                while !self.is_at("END_SCHEMA") && !self.is_at_end() {
                    self.advance();
                }
            } else if self.eat("CONSTANT") {
                schema.constants.extend(self.variables("END_CONSTANT")?);
            } else if self.eat("RULE") {
                let rule = self.global_rule(&mut schema)?;
                schema.rules.push(rule);
            } else if let Some(routine) = self.routine(&mut schema)? {
                schema.routines.push(routine);
            } else if !self.data_declaration(&mut schema)? {
                return Err(self.expected("a declaration or `END_SCHEMA`"));
            }
        }
        self.close("END_SCHEMA")?;
        Ok(schema)
    }

    /// An entity, a type or a subtype constraint, if one starts here.
    pub(super) fn data_declaration(&mut self, schema: &mut Declarations<'a>) -> Parsed<bool> {
        if self.eat("ENTITY") {
            schema.entities.push(self.entity()?);
        } else if self.eat("TYPE") {
            schema.types.push(self.defined_type()?);
        } else if self.eat("SUBTYPE_CONSTRAINT") {
            schema.subtype_constraints.push(self.subtype_constraint()?);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn defined_type(&mut self) -> Parsed<TypeDecl<'a>> {
        let name = self.name()?;
        self.expect("=")?;
        if self.eat("EXTENSIBLE") {
            self.eat("GENERIC_ENTITY");
        }
        let body = if self.eat("ENUMERATION") {
            self.eat("OF");
            TypeBody::Enumeration(self.choices()?)
        } else if self.eat("SELECT") {
            TypeBody::Select(self.choices()?)
        } else {
            TypeBody::Plain(self.type_ref()?)
        };
        self.expect(";")?;
        let rules = self.where_clause()?;
        self.close("END_TYPE")?;
        Ok(TypeDecl { name, body, rules })
    }

    fn choices(&mut self) -> Parsed<Choices<'a>> {
        let based_on = self.after("BASED_ON", Self::name)?;
        let has_names = if based_on.is_some() { self.eat("WITH") } else { self.is_at("(") };
        Ok(Choices { based_on, names: if has_names { self.listed(Self::name)? } else { Vec::new() } })
    }

    pub fn type_ref(&mut self) -> Parsed<TypeRef<'a>> {
        if !self.is_at_name() {
            return Err(self.expected("a type"));
        }
        let name = self.advance();
        if let Some(kind) = AggregateKind::ALL.into_iter().find(|kind| name.is(kind.keyword())) {
            return self.nested(|parser| parser.aggregate_type(kind));
        }
        Ok(match () {
            () if name.is("STRING") => TypeRef::String(self.width()?),
            () if name.is("BINARY") => TypeRef::Binary(self.width()?),
            () if name.is("INTEGER") => TypeRef::Integer,
            () if name.is("NUMBER") => TypeRef::Number,
            () if name.is("BOOLEAN") => TypeRef::Boolean,
            () if name.is("LOGICAL") => TypeRef::Logical,
            // A precision is the least that a system must keep. It puts no limit on a value.
            () if name.is("REAL") => self.width().map(|_| TypeRef::Real)?,
            () if name.is("GENERIC") || name.is("GENERIC_ENTITY") => {
                self.after(":", Self::name).map(|_| TypeRef::Generic)?
            }
            () => TypeRef::Named(name),
        })
    }

    fn width(&mut self) -> Parsed<Option<Box<Width<'a>>>> {
        self.after("(", |parser| {
            let length = parser.expression()?;
            parser.expect(")")?;
            Ok(Box::new(Width { length, is_fixed: parser.eat("FIXED") }))
        })
    }

    fn aggregate_type(&mut self, kind: AggregateKind) -> Parsed<TypeRef<'a>> {
        self.after(":", Self::name)?;
        let bounds = self.after("[", |parser| {
            let low = parser.expression()?;
            parser.expect(":")?;
            let high = parser.expression()?;
            parser.expect("]").map(|()| (low, high))
        })?;
        self.expect("OF")?;
        let (has_optional_members, is_unique) = (self.eat("OPTIONAL"), self.eat("UNIQUE"));
        let member = self.type_ref()?;
        Ok(TypeRef::Aggregate(Box::new(AggregateRef { kind, bounds, is_unique, has_optional_members, member })))
    }

    fn entity(&mut self) -> Parsed<EntityDecl<'a>> {
        let mut entity = EntityDecl { name: self.name()?, is_abstract: self.eat("ABSTRACT"), ..EntityDecl::default() };
        if self.eat("SUPERTYPE") {
            entity.subtypes = self.after("OF", Self::subtypes)?;
        }
        if self.eat("SUBTYPE") {
            self.expect("OF")?;
            entity.supertypes = self.listed(Self::name)?;
        }
        self.expect(";")?;
        entity.attributes = self.clauses(Self::explicit_attributes)?.into_iter().flatten().collect();
        if self.eat("DERIVE") {
            entity.attributes.extend(self.clauses(Self::derived_attribute)?);
        }
        if self.eat("INVERSE") {
            entity.attributes.extend(self.clauses(Self::inverse_attribute)?);
        }
        if self.eat("UNIQUE") {
            entity.keys = self.clauses(|parser| {
                let label = parser.label();
                Ok(UniqueRule { label, attributes: parser.separated(",", Self::attribute_name)?, wording: None })
            })?;
        }
        entity.rules = self.where_clause()?;
        self.close("END_ENTITY")?;
        Ok(entity)
    }

    pub fn subtypes(&mut self) -> Parsed<Subtypes<Name<'a>>> {
        fn joined<E>(mut parts: Vec<Subtypes<E>>, join: fn(Vec<Subtypes<E>>) -> Subtypes<E>) -> Subtypes<E> {
            if parts.len() == 1 { parts.remove(0) } else { join(parts) }
        }
        let factor = |parser: &mut Self| Ok(joined(parser.separated("AND", Self::subtypes_term)?, Subtypes::And));
        self.nested(|parser| Ok(joined(parser.separated("ANDOR", factor)?, Subtypes::AndOr)))
    }

    fn subtypes_term(&mut self) -> Parsed<Subtypes<Name<'a>>> {
        if self.eat("ONEOF") {
            self.listed(Self::subtypes).map(Subtypes::OneOf)
        } else if self.eat("(") {
            let inner = self.subtypes()?;
            self.expect(")").map(|()| inner)
        } else {
            self.name().map(Subtypes::Entity)
        }
    }

    fn subtype_constraint(&mut self) -> Parsed<SubtypeConstraint<'a>> {
        self.name()?;
        self.expect("FOR")?;
        let entity = self.name()?;
        self.expect(";")?;
        let is_abstract = self.after("ABSTRACT", |parser| parser.close("SUPERTYPE"))?.is_some();
        let total_over = self.after("TOTAL_OVER", |parser| {
            let names = parser.listed(Self::name)?;
            parser.expect(";").map(|()| names)
        })?;
        let mut subtypes = None;
        if !self.is_at("END_SUBTYPE_CONSTRAINT") {
            subtypes = Some(self.subtypes()?);
            self.expect(";")?;
        }
        self.close("END_SUBTYPE_CONSTRAINT")?;
        Ok(SubtypeConstraint { entity, is_abstract, total_over: total_over.unwrap_or_default(), subtypes })
    }

    /// `name`, `entity.name` or `SELF\entity.name`.
    pub fn attribute_name(&mut self) -> Parsed<AttributeName<'a>> {
        if self.eat("SELF") {
            self.expect("\\")?;
        }
        let first = self.name()?;
        Ok(match self.after(".", Self::name)? {
            Some(name) => AttributeName { entity: Some(first), name },
            None => AttributeName { entity: None, name: first },
        })
    }

    fn declared_name(&mut self) -> Parsed<(AttributeName<'a>, Option<Name<'a>>)> {
        Ok((self.attribute_name()?, self.after("RENAMED", Self::name)?))
    }

    fn explicit_attributes(&mut self) -> Parsed<Vec<AttributeDecl<'a>>> {
        let names = self.separated(",", Self::declared_name)?;
        self.expect(":")?;
        let (is_optional, ty) = (self.eat("OPTIONAL"), self.type_ref()?);
        let declare = |(name, renamed)| AttributeDecl {
            name,
            renamed,
            ty: ty.clone(),
            is_optional,
            origin: OriginDecl::Explicit,
        };
        Ok(names.into_iter().map(declare).collect())
    }

    fn computed_attribute(
        &mut self,
        word: &str,
        origin: impl FnOnce(&mut Self) -> Parsed<OriginDecl<'a>>,
    ) -> Parsed<AttributeDecl<'a>> {
        let (name, renamed) = self.declared_name()?;
        self.expect(":")?;
        let ty = self.type_ref()?;
        self.expect(word)?;
        Ok(AttributeDecl { name, renamed, ty, is_optional: false, origin: origin(self)? })
    }

    fn derived_attribute(&mut self) -> Parsed<AttributeDecl<'a>> {
        self.computed_attribute(":=", |parser| parser.expression().map(OriginDecl::Derived))
    }

    fn inverse_attribute(&mut self) -> Parsed<AttributeDecl<'a>> {
        self.computed_attribute("FOR", |parser| Ok(OriginDecl::Inverse(parser.attribute_name()?, None)))
    }

    fn label(&mut self) -> Option<String> {
        (self.token().class == Class::Word && self.is_ahead(1, ":")).then(|| {
            let label = self.advance().text.to_owned();
            self.advance();
            label
        })
    }

    pub(super) fn where_clause(&mut self) -> Parsed<Vec<WhereRule<'a>>> {
        let mut rules = Vec::new();
        if self.eat("WHERE") {
            while self.is_at_name() || !matches!(self.token().class, Class::Word | Class::End) {
                rules.push(WhereRule { label: self.label(), condition: self.expression()?, wording: None });
                self.expect(";")?;
            }
        }
        Ok(rules)
    }
}
