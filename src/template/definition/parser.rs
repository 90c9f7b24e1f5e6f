//! Parses a definition file into blocks of clauses.

use super::kinds::{FieldId, RecordKind};
use super::lexer::Tokens;
use super::path::{call, path};
use super::rule::Rule;
use super::rule_parser::places;
use super::rule_parser::rule;
use super::syntax::FieldClause;
use super::syntax::{Call, Key, Model, Parameter, Statement, TemplateKind, Type};
use super::word::Word;
use crate::base::suggest;
use crate::base::text::{FileId, TextError};

/// The newest version of the format that this release reads.
const VERSION: u32 = 1;

const CLAUSES: [&str; 26] = [
    "about",
    "inferred",
    "topic",
    "keywords",
    "model",
    "record",
    "supporting",
    "shared",
    "when",
    "provisional",
    "enforce",
    "except",
    "overrides",
    "parameter",
    "parameters",
    "restrict",
    "require",
    "default",
    "reference",
    "key",
    "kind",
    "field",
    "check",
    "rule",
    "path",
    "end",
];
const TYPES: [&str; 11] = [
    "text",
    "integer",
    "real",
    "boolean",
    "datetime",
    "enumeration",
    "number",
    "class",
    "library",
    "entity",
    "subtype",
];
const OPTIONS: [&str; 15] = [
    "default",
    "within",
    "conflicting",
    "except",
    "unclassified",
    "optional",
    "many",
    "known",
    "free",
    "single",
    "closed",
    "inferred",
    "called",
    "about",
    "example",
];

/// `template … end` or `tighten … end`.
#[derive(Clone)]
pub struct Block {
    pub name: Word,
    pub is_tightening: bool,
    pub extends: Option<Word>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone)]
pub enum Clause {
    About(String),
    Inferred(String),
    Topic(String),
    Keywords(Vec<Word>),
    Model(Model),
    Kind {
        kind: TemplateKind,
        noun: String,
        named_by: Option<Word>,
    },
    Shared,
    When(Vec<Word>),
    /// With the markers that hold only as long as it is provisional.
    Provisional(Vec<Word>),
    Enforce,
    Except(Vec<Word>),
    Overrides(Vec<Word>),
    Parameter(Box<Parameter>),
    ParametersFrom {
        template: Word,
        are_optional: bool,
    },
    Restrict(Word, Vec<Word>),
    Require(Vec<Word>),
    Default(Word, Word),
    References(Vec<Word>),
    /// With the template whose first key it is, if it is not a key of its own.
    Key(Key, Option<Word>),
    RecordKind(&'static RecordKind),
    Field(FieldClause),
    Check(Call),
    Rule(Box<Rule>),
    Path(Vec<Statement>),
}

impl Clause {
    /// Whether it asks something of the data, other than by a rule.
    pub fn is_demand(&self) -> bool {
        matches!(self, Self::Restrict(..) | Self::Require(_) | Self::Key(..) | Self::Check(_) | Self::Path(_))
    }
}

pub fn parse(text: &str, file: FileId) -> Result<Vec<Block>, TextError> {
    let mut tokens = Tokens::new(text, file)?;
    tokens
        .expect("plcs-rules")
        .map_err(|error| error.help(format!("a rule file begins with `plcs-rules {VERSION}`")))?;
    let version = tokens.name("the format's version")?;
    if !version.text.parse().is_ok_and(|version: u32| (1..=VERSION).contains(&version)) {
        let message = format!("this release reads version {VERSION} of the rule format, not {}", version.text);
        return Err(version.error(message).help("upgrade plcs"));
    }
    let mut blocks = block(&mut tokens)?;
    while !tokens.is_at_end() {
        blocks.extend(block(&mut tokens)?);
    }
    Ok(blocks)
}

/// A `tighten` with several names gives a block for each.
fn block(tokens: &mut Tokens<'_>) -> Result<Vec<Block>, TextError> {
    let is_tightening = tokens.take("tighten");
    if !is_tightening && !tokens.take("template") {
        let error = tokens.expected("`template` or `tighten`");
        return Err(match suggest::nearest(tokens.next_text(), ["template", "tighten", "rule"]) {
            Some("rule") => error.help("a rule stands between `tighten TEMPLATE` and `end`"),
            Some(meant) => error.help(format!("did you mean `{meant}`?")),
            None => error,
        });
    }
    let mut names = vec![tokens.name("a template's name")?];
    while is_tightening && tokens.take(",") {
        names.push(tokens.name("a template's name")?);
    }
    let extends = (!is_tightening && tokens.take("extends")).then(|| tokens.name("a template's name")).transpose()?;
    let mut clauses = Vec::new();
    while !tokens.take("end") {
        clauses.push(clause(tokens)?);
    }
    let clauses = std::iter::repeat_n(clauses, names.len());
    let block = |(name, clauses)| Block { name, is_tightening, extends: extends.clone(), clauses };
    Ok(names.into_iter().zip(clauses).map(block).collect())
}

fn classes(tokens: &mut Tokens<'_>) -> Result<Vec<Word>, TextError> {
    tokens.list("|", |tokens| tokens.name_or_text("a class"))
}

fn names(tokens: &mut Tokens<'_>, separator: &str) -> Result<Vec<Word>, TextError> {
    tokens.list(separator, |tokens| tokens.name("a name"))
}

fn markers(tokens: &mut Tokens<'_>) -> Result<Vec<Word>, TextError> {
    tokens.list(",", |tokens| if tokens.is_at_text() { tokens.text() } else { tokens.parameter() })
}

fn clause(tokens: &mut Tokens<'_>) -> Result<Clause, TextError> {
    let keyword = tokens.name("a clause or `end`")?;
    Ok(match keyword.text.as_str() {
        "about" => Clause::About(tokens.prose()?),
        "inferred" => Clause::Inferred(tokens.prose()?),
        "model" if tokens.take("ap239") => Clause::Model(Model::Ap239),
        "model" if tokens.take("plcslib") => Clause::Model(Model::Plcslib),
        "model" if tokens.take("ap239e3") => Clause::Model(Model::Ap239e3),
        "model" => return Err(tokens.expected("`ap239`, `ap239e3` or `plcslib`")),
        word @ ("record" | "supporting") => {
            let noun = tokens.text()?.text;
            let named_by = tokens.take("named").then(|| tokens.expect("by").and_then(|()| tokens.parameter()));
            let kind = if word == "record" { TemplateKind::Record } else { TemplateKind::Supporting };
            Clause::Kind { kind, noun, named_by: named_by.transpose()? }
        }
        "shared" => Clause::Shared,
        "topic" => Clause::Topic(tokens.text()?.text),
        "keywords" => Clause::Keywords(tokens.list(",", Tokens::text)?),
        "when" => Clause::When(markers(tokens)?),
        "provisional" => Clause::Provisional(if tokens.take("when") { markers(tokens)? } else { Vec::new() }),
        "enforce" => Clause::Enforce,
        "except" => Clause::Except(names(tokens, "|")?),
        "overrides" => Clause::Overrides(names(tokens, ",")?),
        "parameter" => Clause::Parameter(Box::new(parameter(tokens)?)),
        "parameters" => {
            tokens.expect("from")?;
            let template = tokens.name("a template's name")?;
            let are_optional = tokens.take(",").then(|| tokens.expect("optional")).transpose()?.is_some();
            Clause::ParametersFrom { template, are_optional }
        }
        "restrict" => {
            let name = tokens.parameter()?;
            tokens.expect("to")?;
            Clause::Restrict(name, classes(tokens)?)
        }
        "require" if tokens.is_before("(") => {
            let help = "a further part is required with `rule NAME: has TEMPLATE(Class)`";
            return Err(keyword.error("`require` takes parameters, and not a part").help(help));
        }
        "require" => Clause::Require(tokens.list(",", Tokens::parameter)?),
        "default" => Clause::Default(tokens.parameter()?, tokens.text()?),
        "reference" => Clause::References(names(tokens, ",")?),
        "key" => {
            let name = tokens.text()?;
            let like = tokens.take("like").then(|| tokens.name("a template's name")).transpose()?;
            tokens.expect(":")?;
            Clause::Key(Key { origin: name.clone(), name, parameters: tokens.list(",", Tokens::parameter)? }, like)
        }
        "kind" => {
            let name = tokens.name("a kind of record")?;
            let names: Vec<&str> = RecordKind::all().iter().map(|kind| kind.name.as_str()).collect();
            Clause::RecordKind(RecordKind::named(&name.text).ok_or_else(|| name.unknown_among("kind", &names))?)
        }
        "field" => Clause::Field(field(tokens)?),
        "check" => Clause::Check(call(tokens)?),
        "rule" => Clause::Rule(Box::new(rule(tokens, &CLAUSES)?)),
        "path" => Clause::Path(path(tokens)?),
        _ => return Err(keyword.unknown("clause", CLAUSES)),
    })
}

fn field(tokens: &mut Tokens<'_>) -> Result<FieldClause, TextError> {
    let name = tokens.name("a field")?;
    let field = FieldId::named(&name.text).ok_or_else(|| name.unknown("field", FieldId::all().map(FieldId::name)))?;
    if field.is_worked_out() {
        return Err(name.error(format!("the field {} is worked out from others, so no template keeps it", name.text)));
    }
    tokens.expect(":")?;
    Ok(FieldClause { name, field, places: places(tokens)? })
}

fn parameter(tokens: &mut Tokens<'_>) -> Result<Parameter, TextError> {
    let name = tokens.parameter()?;
    tokens.expect(":")?;
    let mut parameter = Parameter { name, kind: kind(tokens)?, ..Parameter::default() };
    while tokens.take(",") {
        let option = tokens.name("an option")?;
        let (is_class, is_entity) =
            (matches!(parameter.kind, Type::Class(_)), matches!(parameter.kind, Type::Entity(_)));
        match option.text.as_str() {
            "free" if matches!(parameter.kind, Type::DateTime) => parameter.is_free = true,
            "within" | "free" if !is_class => return Err(option.error("this option is for a class")),
            "conflicting" | "except" | "many" if !is_entity => return Err(option.error("this option is for an entity")),
            "default" if is_entity => return Err(option.error("an instance cannot be a default")),
            "default" if tokens.take("@") => parameter.default_from = Some(tokens.parameter()?),
            "default" => parameter.default = Some(tokens.text()?),
            "within" => parameter.restrictions.push(classes(tokens)?),
            "conflicting" => parameter.conflicting = names(tokens, "|")?,
            "except" => parameter.excluded = names(tokens, "|")?,
            "unclassified" => parameter.is_unclassified = true,
            "optional" => parameter.is_optional = true,
            "many" => parameter.is_many = true,
            "known" => parameter.is_known = true,
            "free" => parameter.is_free = true,
            "single" => parameter.is_single = true,
            "closed" => parameter.is_closed = true,
            "inferred" => parameter.is_inferred = true,
            "called" => parameter.called = Some(tokens.text()?.text),
            "about" => parameter.about = Some(tokens.prose()?),
            "example" => parameter.example = Some(tokens.text()?.text),
            _ => return Err(option.unknown_among("option", &OPTIONS)),
        }
    }
    Ok(parameter)
}

fn kind(tokens: &mut Tokens<'_>) -> Result<Type, TextError> {
    let name = tokens.name("a type")?;
    Ok(match name.text.as_str() {
        "text" => Type::Text,
        "integer" => Type::Integer,
        "real" => Type::Real,
        "boolean" => Type::Boolean,
        "datetime" => Type::DateTime,
        "library" => Type::Library,
        "subtype" => Type::Subtype,
        "enumeration" => Type::Enumeration(names(tokens, "|")?),
        "number" => Type::Number(tokens.name("the name of a type of the schema")?),
        "class" => Type::Class(tokens.take("in").then(|| tokens.parameter()).transpose()?),
        "entity" if tokens.take("any") => Type::Entity(Vec::new()),
        "entity" => Type::Entity(names(tokens, "|")?),
        _ => return Err(name.unknown_among("type", &TYPES)),
    })
}
