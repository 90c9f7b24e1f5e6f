//! Declarations as they are written, before their names are resolved. Every source of a schema yields these.

use super::types::{AggregateKind, Wording};
use crate::base::suggest;
use crate::base::text::{Span, TextError};

#[derive(Debug, Clone, Copy, Default)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Name<'_> {
    pub fn is(self, other: &str) -> bool {
        self.text.eq_ignore_ascii_case(other)
    }

    /// For a name that nothing declares, with the nearest that something does.
    pub fn unknown<'n>(self, what: &str, known: impl IntoIterator<Item = &'n str>) -> TextError {
        let help = suggest::nearest(self.text, known).map(|nearest| format!("did you mean `{nearest}`?"));
        TextError { help, ..TextError::at(self.span, format!("the schema declares no {what} `{}`", self.text)) }
    }

    pub fn declared_twice(self) -> TextError {
        TextError::at(self.span, format!("`{}` is declared twice", self.text))
    }
}

/// For declarations that are made in code, and have no place in a text.
impl<'a> From<&'a str> for Name<'a> {
    fn from(text: &'a str) -> Self {
        Self { text, span: Span::default() }
    }
}

#[derive(Debug, Default)]
pub struct Declarations<'a> {
    pub name: Name<'a>,
    /// The first `USE FROM` or `REFERENCE FROM`, which make it a short form.
    pub interface: Option<Span>,
    pub types: Vec<TypeDecl<'a>>,
    pub entities: Vec<EntityDecl<'a>>,
    pub subtype_constraints: Vec<SubtypeConstraint<'a>>,
    pub constants: Vec<Variable<'a>>,
    pub routines: Vec<Routine<'a>>,
    pub rules: Vec<GlobalRule<'a>>,
}

#[derive(Debug, Clone)]
pub enum TypeRef<'a> {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Box<Width<'a>>>),
    Binary(Option<Box<Width<'a>>>),
    Generic,
    Named(Name<'a>),
    Aggregate(Box<AggregateRef<'a>>),
}

impl<'a> TypeRef<'a> {
    /// The name that it is, or that its innermost members have.
    pub fn name(&self) -> Option<Name<'a>> {
        let mut ty = self;
        while let Self::Aggregate(aggregate) = ty {
            ty = &aggregate.member;
        }
        if let Self::Named(name) = ty { Some(*name) } else { None }
    }
}

#[derive(Debug, Clone)]
pub struct Width<'a> {
    pub length: Expr<'a>,
    pub is_fixed: bool,
}

#[derive(Debug, Clone)]
pub struct AggregateRef<'a> {
    pub kind: AggregateKind,
    pub bounds: Option<(Expr<'a>, Expr<'a>)>,
    pub is_unique: bool,
    pub has_optional_members: bool,
    pub member: TypeRef<'a>,
}

#[derive(Debug)]
pub struct TypeDecl<'a> {
    pub name: Name<'a>,
    pub body: TypeBody<'a>,
    pub rules: Vec<WhereRule<'a>>,
}

#[derive(Debug)]
pub enum TypeBody<'a> {
    Plain(TypeRef<'a>),
    Enumeration(Choices<'a>),
    Select(Choices<'a>),
}

#[derive(Debug, Default)]
pub struct Choices<'a> {
    pub based_on: Option<Name<'a>>,
    pub names: Vec<Name<'a>>,
}

#[derive(Debug, Default)]
pub struct EntityDecl<'a> {
    pub name: Name<'a>,
    pub is_abstract: bool,
    pub supertypes: Vec<Name<'a>>,
    pub subtypes: Option<Subtypes<Name<'a>>>,
    pub attributes: Vec<AttributeDecl<'a>>,
    pub keys: Vec<UniqueRule<'a>>,
    pub rules: Vec<WhereRule<'a>>,
}

/// Which subtypes an instance may be of at once.
#[derive(Debug, Clone)]
pub enum Subtypes<E> {
    Entity(E),
    OneOf(Vec<Self>),
    And(Vec<Self>),
    AndOr(Vec<Self>),
}

#[derive(Debug)]
pub struct SubtypeConstraint<'a> {
    pub entity: Name<'a>,
    pub is_abstract: bool,
    pub total_over: Vec<Name<'a>>,
    pub subtypes: Option<Subtypes<Name<'a>>>,
}

/// `name`, or `SELF\entity.name`.
#[derive(Debug, Clone, Copy)]
pub struct AttributeName<'a> {
    pub entity: Option<Name<'a>>,
    pub name: Name<'a>,
}

#[derive(Debug)]
pub struct AttributeDecl<'a> {
    /// With an entity, this redeclares that entity's attribute.
    pub name: AttributeName<'a>,
    pub renamed: Option<Name<'a>>,
    pub ty: TypeRef<'a>,
    pub is_optional: bool,
    pub origin: OriginDecl<'a>,
}

impl<'a> AttributeDecl<'a> {
    pub fn explicit(name: Name<'a>, ty: TypeRef<'a>, is_optional: bool) -> Self {
        let name = AttributeName { entity: None, name };
        Self { name, renamed: None, ty, is_optional, origin: OriginDecl::Explicit }
    }
}

#[derive(Debug)]
pub enum OriginDecl<'a> {
    Explicit,
    Derived(Expr<'a>),
    Inverse(AttributeName<'a>, Option<Wording>),
}

#[derive(Debug)]
pub struct WhereRule<'a> {
    pub label: Option<String>,
    pub condition: Expr<'a>,
    pub wording: Option<Wording>,
}

#[derive(Debug)]
pub struct UniqueRule<'a> {
    pub label: Option<String>,
    pub attributes: Vec<AttributeName<'a>>,
    pub wording: Option<Wording>,
}

/// A constant, a parameter or a local variable.
#[derive(Debug)]
pub struct Variable<'a> {
    pub name: Name<'a>,
    pub ty: TypeRef<'a>,
    pub value: Option<Expr<'a>>,
    /// A procedure's `VAR` parameter.
    pub is_shared: bool,
}

/// What functions, procedures and global rules consist of.
#[derive(Debug, Default)]
pub struct Algorithm<'a> {
    pub routines: Vec<Routine<'a>>,
    pub locals: Vec<Variable<'a>>,
    pub statements: Vec<Statement<'a>>,
}

/// A function or, without a result, a procedure.
#[derive(Debug)]
pub struct Routine<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Variable<'a>>,
    pub result: Option<TypeRef<'a>>,
    pub body: Algorithm<'a>,
}

#[derive(Debug)]
pub struct GlobalRule<'a> {
    pub name: Name<'a>,
    pub entities: Vec<Name<'a>>,
    pub body: Algorithm<'a>,
    pub rules: Vec<WhereRule<'a>>,
}

#[derive(Debug)]
pub enum Statement<'a> {
    Alias(Name<'a>, Expr<'a>, Vec<Self>),
    Assign(Expr<'a>, Expr<'a>),
    Block(Vec<Self>),
    Call(Name<'a>, Vec<Expr<'a>>),
    Case { selector: Expr<'a>, arms: Vec<(Vec<Expr<'a>>, Self)>, otherwise: Option<Box<Self>> },
    Escape,
    If(Expr<'a>, Vec<Self>, Vec<Self>),
    Repeat(Box<Repeat<'a>>),
    Return(Option<Expr<'a>>),
    Skip,
}

#[derive(Debug)]
pub struct Repeat<'a> {
    pub counter: Option<Counter<'a>>,
    pub while_condition: Option<Expr<'a>>,
    pub until_condition: Option<Expr<'a>>,
    pub body: Vec<Statement<'a>>,
}

#[derive(Debug)]
pub struct Counter<'a> {
    pub name: Name<'a>,
    pub from: Expr<'a>,
    pub to: Expr<'a>,
    pub by: Option<Expr<'a>>,
}

#[derive(Debug, Clone)]
pub struct Expr<'a> {
    pub form: Form<'a>,
    pub text: &'a str,
    pub span: Span,
    /// Of the tree below, so that the parser can bound the recursion of all that walks it.
    pub height: usize,
}

#[derive(Debug, Clone)]
pub enum Form<'a> {
    Indeterminate,
    Integer(i64),
    Real(f64),
    String(String),
    /// The bits, as `0` and `1`.
    Binary(&'a str),
    Name(Name<'a>),
    Call(Name<'a>, Vec<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Negate(Box<Expr<'a>>),
    Operation(Operator, Box<[Expr<'a>; 2]>),
    /// `{low < item <= high}`
    Interval([Comparison; 2], Box<[Expr<'a>; 3]>),
    /// The variable, then the source and the condition.
    Query(Name<'a>, Box<[Expr<'a>; 2]>),
    /// Each member, with the number of times that it is repeated.
    Aggregate(Vec<(Expr<'a>, Option<Expr<'a>>)>),
    Attribute(Box<Expr<'a>>, Name<'a>),
    Group(Box<Expr<'a>>, Name<'a>),
    Index(Box<[Expr<'a>; 2]>),
    Slice(Box<[Expr<'a>; 3]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Compare(Comparison),
    And,
    Or,
    Xor,
    /// `:=:`
    Same,
    /// `:<>:`
    NotSame,
    In,
    Like,
    /// `||`
    Combine,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Modulo,
    Power,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
