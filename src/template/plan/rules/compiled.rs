//! A compiled rule.

use regex_lite::Regex;

use super::datum::Datum;
use crate::base::text::TextError;
use crate::step::schema::EntityId;
use crate::template::definition::RegisterColumn;
use crate::template::definition::rule::{Arithmetic, Comparison};
use crate::template::definition::{FieldId, FieldSet};
use crate::template::definition::{Type, Word};
use crate::template::ids::{ParameterId, ParameterSet, TemplateId};
use crate::template::plan::compiled::RuleId;
use crate::template::plan::conventions::Field;
use crate::template::plan::restriction::Restrictions;

/// The rules of one template.
#[derive(Default)]
pub struct RuleSet {
    pub rules: Vec<Rule>,
    /// Each once, however many paths lead through it, so that it is looked for once in a record.
    pub parts: Vec<AssignedPart>,
    /// The fields that its rules on a kind need.
    pub fields: FieldSet,
    /// Why a rule of a profile is left out: it names what the schema or the libraries lack, and so no data has.
    pub left_out: Option<TextError>,
}

pub struct Rule {
    pub id: RuleId,
    /// An index into the definition's rules.
    pub written: usize,
    pub variables: Vec<Variable>,
    /// Those that its variables start from one value at a time.
    pub parameters: ParameterSet,
    pub premise: Option<Condition>,
    pub demand: Demand,
    pub exception: Option<Condition>,
    pub message: Option<Vec<MessagePiece>>,
}

/// The numbers are indices into the rule's variables, here and in all that follows.
pub enum Demand {
    Condition(Condition),
    NoOverlap { start: usize, end: usize, per: Vec<usize> },
    NoNearDuplicates,
}

pub enum MessagePiece {
    Text(String),
    Record,
    Value(Term),
}

pub enum Condition {
    Has(usize),
    Compare(Comparison, Term, Term),
    In(Term, Vec<Term>),
    InRegister(Term, std::sync::Arc<RegisterColumn>),
    /// With the pattern as it is written.
    Matches(Term, Regex, String),
    Within(Term, Restrictions),
    Is(Term, Vec<EntityId>),
    Not(Box<Self>),
    And(Box<Self>, Box<Self>),
    Or(Box<Self>, Box<Self>),
}

#[derive(Clone)]
pub enum Term {
    /// With its text.
    Constant(Datum, String),
    Variable(usize),
    Arithmetic(Arithmetic, Box<[Self; 2]>, String),
}

pub struct Variable {
    /// The path, as it is written.
    pub text: String,
    /// What a person calls each step's value, the outermost last: `product`, `identifier`.
    pub called: Vec<String>,
    pub source: Source,
    pub steps: Vec<Step>,
    pub reduction: Option<Reduction>,
}

/// Makes one value of all that a path's last step leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reduction {
    Has,
    Count,
    Min,
    Max,
    AnyOf,
}

pub enum Source {
    /// The record's own instance, for the steps to start from.
    Record,
    Own(ValueSource),
    /// That of the file's header.
    TimeStamp,
    /// A field of the record, for a rule on a kind.
    Field(FieldId, FieldView),
}

/// How a rule takes the value of a field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldView {
    /// A class is a class, and a product or a method is the text that it is known by.
    Usual,
    /// A class is its name.
    Text,
    /// A product or a method is that thing itself, so that two with one name and two owners stay apart.
    Thing,
}

/// What is taken from a match.
#[derive(Clone)]
pub enum ValueSource {
    Parameter(ParameterId, ValueType),
    /// The date that its first instance is, or assigns.
    Date,
    /// Its first instance.
    Root,
}

pub enum Step {
    /// Whichever of these the instance has.
    Attribute(Vec<Field>, ValueType),
    /// An index into the parts.
    Part(usize),
}

/// An assignment to an instance, as a base template makes it.
pub struct AssignedPart {
    /// Equal for two parts that give the same values.
    pub key: String,
    pub template: TemplateId,
    /// The parameter that takes the instance, and the field that leads to it.
    pub item: ParameterId,
    pub item_field: Field,
    /// The parameter for its class, and what that must be within.
    pub class: Option<(ParameterId, Restrictions)>,
    pub reading: ValueSource,
    /// It counts only with all that its template requires, and not as soon as it has the value.
    pub must_be_whole: bool,
    /// It identifies, so that of a version is not that of its product.
    pub is_identifier: bool,
}

#[derive(Debug, Clone)]
pub enum ValueType {
    Text,
    /// A text that can only be one of a few: an enumeration or a boolean.
    Choice(Type),
    Number,
    Date,
    Duration,
    Class,
    /// Of one of these entities. With none, of any.
    Instance(Vec<EntityId>),
}

impl ValueType {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Text | Self::Choice(_) => "a text",
            Self::Number => "a number",
            Self::Date => "a date",
            Self::Duration => "a duration",
            Self::Class => "a class",
            Self::Instance(_) => "an instance",
        }
    }

    pub fn one_of(values: impl IntoIterator<Item = String>) -> Self {
        Self::Choice(Type::Enumeration(values.into_iter().map(|text| Word { text, ..Word::default() }).collect()))
    }
}

impl Variable {
    /// The parameter that it starts from, if it takes that one value at a time.
    pub fn row_parameter(&self) -> Option<ParameterId> {
        match self.source {
            Source::Own(ValueSource::Parameter(id, _)) if self.reduction.is_none() || !self.steps.is_empty() => {
                Some(id)
            }
            _ => None,
        }
    }
}

impl Term {
    pub fn variables(&self, found: &mut Vec<usize>) {
        match self {
            Self::Constant(..) => {}
            Self::Variable(variable) if found.contains(variable) => {}
            Self::Variable(variable) => found.push(*variable),
            Self::Arithmetic(_, operands, _) => operands.iter().for_each(|operand| operand.variables(found)),
        }
    }
}

impl Condition {
    /// Adds those that it reads, in the order in which they are written.
    pub fn variables(&self, found: &mut Vec<usize>) {
        match self {
            Self::Has(variable) => Term::Variable(*variable).variables(found),
            Self::Compare(_, left, right) => [left, right].iter().for_each(|term| term.variables(found)),
            Self::In(term, choices) => [term].into_iter().chain(choices).for_each(|term| term.variables(found)),
            Self::Matches(term, ..) | Self::InRegister(term, _) | Self::Within(term, _) | Self::Is(term, _) => {
                term.variables(found)
            }
            Self::Not(inner) => inner.variables(found),
            Self::And(left, right) | Self::Or(left, right) => [left, right].iter().for_each(|it| it.variables(found)),
        }
    }
}
