//! The expressions and algorithms of a schema, with every name resolved, ready to be evaluated.

use super::layout::{AttrId, EntityId};
use super::syntax::{Comparison, Operator};
use super::types::{FormulaId, Named, Role, RuleId, Type, TypeId};
use crate::base::text::TextError;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RoutineId(pub u32);

/// The name of an attribute, shared by all attributes of that name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Symbol(pub u32);

#[derive(Debug, Default)]
pub struct Program {
    pub formulas: Vec<Expr>,
    pub routines: Vec<Routine>,
    pub constants: Vec<Constant>,
    pub global_rules: Vec<GlobalRule>,
    /// By [`AttrId`].
    pub symbols: Vec<Symbol>,
    /// Each use of a name that the schema does not declare.
    pub undeclared: Vec<TextError>,
}

/// A declared constant, or an aggregate of literals, which is worth building only once.
#[derive(Debug)]
pub struct Constant {
    pub name: Option<String>,
    pub ty: Type,
    pub value: Expr,
}

/// A function, a procedure, or the statements of a global rule.
#[derive(Debug, Default)]
pub struct Routine {
    /// The types of the parameters, and then of the other variables.
    pub variables: Vec<Type>,
    /// The positions of the `VAR` parameters.
    pub shared: Vec<usize>,
    pub result: Option<Type>,
    /// A function that is inside no other algorithm, so that only its arguments decide its result.
    pub is_pure: bool,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub struct GlobalRule {
    pub entities: Vec<EntityId>,
    pub routine: RoutineId,
    pub rules: Vec<RuleId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Variable {
    pub routine: RoutineId,
    pub slot: u32,
}

/// How an attribute is found in an instance whose entity is known only when the rule runs.
#[derive(Debug, Clone, Copy)]
pub struct Selector {
    /// The attribute, if the declared type tells it. It settles between two of one name in a complex instance.
    pub root: Option<AttrId>,
    pub symbol: Symbol,
}

/// In the order in which EXPRESS compares them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Logical {
    False,
    Unknown,
    True,
}

impl From<bool> for Logical {
    #[inline]
    fn from(is_true: bool) -> Self {
        if is_true { Self::True } else { Self::False }
    }
}

impl std::ops::Not for Logical {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        if self == Self::Unknown { self } else { Self::from(self == Self::False) }
    }
}

#[derive(Debug, Default)]
pub enum Expr {
    #[default]
    Indeterminate,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    String(Box<str>),
    Binary(Box<str>),
    Enumeration(TypeId, Box<str>),
    Constant(usize),
    /// `SELF`
    Subject,
    Variable(Variable),
    /// The variable of a query, counted from the innermost.
    Candidate(usize),
    /// What an `ALIAS` stands for.
    Alias(FormulaId),
    /// All instances of an entity.
    Population(EntityId),
    /// An attribute of `SELF`.
    Own(Selector),
    Attribute(Box<Self>, Selector),
    Group(Box<Self>, EntityId),
    Index(Box<[Self; 2]>),
    Slice(Box<[Self; 3]>),
    Not(Box<Self>),
    Negate(Box<Self>),
    Operation(Operator, Box<[Self; 2]>),
    Interval([Comparison; 2], Box<[Self; 3]>),
    /// The source and the condition.
    Query(Box<[Self; 2]>),
    Aggregate(Vec<(Self, Option<Self>)>),
    Call(RoutineId, Vec<Self>),
    Builtin(Builtin, Vec<Self>),
    Construct(EntityId, Vec<(AttrId, Self)>),
    /// `'S.NAME' IN TYPEOF(value)`
    IsA(Box<Self>, Named),
    /// `SIZEOF(['S.A', 'S.B'] * TYPEOF(value))`
    CountTypes(Box<Self>, Vec<Named>),
    /// `TYPEOF(value\entity)`, where it is compared with the types of the whole value.
    GroupTypes(Box<Self>, EntityId),
    /// `USEDIN(value, 'S.ENTITY.ATTRIBUTE')`
    UsedIn(Box<Self>, Role),
    /// A name that the schema does not declare: an index into [`Program::undeclared`].
    Undeclared(usize),
    /// Stands at intervals in a high tree, where the evaluator must see to its stack.
    Deep(Box<Self>),
}

#[derive(Debug)]
pub enum Statement {
    Assign(Expr, Expr),
    /// `variable := variable + a + b`, which grows an aggregate where it is.
    Extend(Variable, Vec<Expr>),
    Block(Vec<Self>),
    Call(RoutineId, Vec<Expr>),
    Case {
        selector: Expr,
        arms: Vec<(Vec<Expr>, Self)>,
        otherwise: Option<Box<Self>>,
    },
    Escape,
    If(Expr, Vec<Self>, Vec<Self>),
    Repeat(Box<Repeat>),
    Return(Expr),
    Skip,
}

#[derive(Debug)]
pub struct Repeat {
    /// The variable, with its first value, its last, and its step.
    pub counter: Option<(Variable, [Expr; 3])>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Debug, Clone, Copy)]
pub enum Builtin {
    /// A function of one real.
    Math(fn(f64) -> f64),
    Abs,
    Atan,
    BitLength,
    Exists,
    Format,
    HiBound,
    HiIndex,
    /// The procedure, as a function that gives the new list.
    Insert,
    Length,
    LoBound,
    LoIndex,
    Nvl,
    Odd,
    /// Likewise.
    Remove,
    RolesOf,
    SizeOf,
    TypeOf,
    UsedIn,
    Value,
    ValueIn,
    ValueUnique,
}

/// The built-in functions (ISO 10303-11, clause 15), with their numbers of arguments.
pub const FUNCTIONS: [(&str, Builtin, usize); 29] = [
    ("ABS", Builtin::Abs, 1),
    ("ACOS", Builtin::Math(f64::acos), 1),
    ("ASIN", Builtin::Math(f64::asin), 1),
    ("ATAN", Builtin::Atan, 2),
    ("BLENGTH", Builtin::BitLength, 1),
    ("COS", Builtin::Math(f64::cos), 1),
    ("EXISTS", Builtin::Exists, 1),
    ("EXP", Builtin::Math(f64::exp), 1),
    ("FORMAT", Builtin::Format, 2),
    ("HIBOUND", Builtin::HiBound, 1),
    ("HIINDEX", Builtin::HiIndex, 1),
    ("LENGTH", Builtin::Length, 1),
    ("LOBOUND", Builtin::LoBound, 1),
    ("LOG", Builtin::Math(f64::ln), 1),
    ("LOG2", Builtin::Math(f64::log2), 1),
    ("LOG10", Builtin::Math(f64::log10), 1),
    ("LOINDEX", Builtin::LoIndex, 1),
    ("NVL", Builtin::Nvl, 2),
    ("ODD", Builtin::Odd, 1),
    ("ROLESOF", Builtin::RolesOf, 1),
    ("SIN", Builtin::Math(f64::sin), 1),
    ("SIZEOF", Builtin::SizeOf, 1),
    ("SQRT", Builtin::Math(f64::sqrt), 1),
    ("TAN", Builtin::Math(f64::tan), 1),
    ("TYPEOF", Builtin::TypeOf, 1),
    ("USEDIN", Builtin::UsedIn, 2),
    ("VALUE", Builtin::Value, 1),
    ("VALUE_IN", Builtin::ValueIn, 2),
    ("VALUE_UNIQUE", Builtin::ValueUnique, 1),
];

pub const PROCEDURES: [(&str, Builtin, usize); 2] = [("INSERT", Builtin::Insert, 3), ("REMOVE", Builtin::Remove, 2)];

impl Expr {
    /// The source and the condition of a query that this says must find nothing.
    pub fn forbidden_query(&self) -> Option<&[Self; 2]> {
        let (condition, must_hold) = if let Self::Not(inner) = self.bare() { (&**inner, false) } else { (self, true) };
        let Self::Operation(Operator::Compare(comparison), sides) = condition.bare() else { return None };
        let (measured, limit) = match (sides[0].bare(), sides[1].bare()) {
            (zero @ Self::Integer(0), size) if *comparison == Comparison::Equal => (size, zero),
            sides => sides,
        };
        let means_none = match (comparison, limit) {
            (Comparison::Equal | Comparison::LessOrEqual, Self::Integer(0)) | (Comparison::Less, Self::Integer(1)) => {
                true
            }
            (Comparison::NotEqual | Comparison::Greater, Self::Integer(0))
            | (Comparison::GreaterOrEqual, Self::Integer(1)) => false,
            _ => return None,
        };
        let Self::Builtin(Builtin::SizeOf, arguments) = measured else { return None };
        match arguments.first()?.bare() {
            Self::Query(parts) if means_none == must_hold => Some(parts),
            _ => None,
        }
    }

    fn bare(&self) -> &Self {
        if let Self::Deep(inner) = self { inner } else { self }
    }
}

/// Published long forms keep the names of the modules that they were made from, so a prefix counts for nothing.
pub fn without_prefix(name: &str) -> &str {
    name.split_once('.').map_or(name, |(_, rest)| rest)
}
