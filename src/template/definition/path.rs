//! Parses an instantiation path, which is in the notation of DEXlib.

use super::lexer::Tokens;
use super::syntax::{Call, Holder, InstanceSource, Manner, Operand, Statement, Strictness};
use crate::base::text::TextError;

/// Reads statements up to `end`.
pub fn path(tokens: &mut Tokens<'_>) -> Result<Vec<Statement>, TextError> {
    let mut statements = Vec::new();
    while !tokens.is_at("end") {
        statements.push(statement(tokens)?);
    }
    Ok(statements)
}

fn statement(tokens: &mut Tokens<'_>) -> Result<Statement, TextError> {
    if tokens.take("%") {
        return binding(tokens);
    }
    if tokens.take("^") {
        let name = tokens.name("an instance's name")?;
        if tokens.take("is") {
            return Ok(Statement::Subtype(name, operand(tokens)?));
        }
        tokens.expect(".")?;
        return assignment(tokens, Holder::Named(name));
    }
    let manner = if tokens.take("optional") {
        Manner::Optional
    } else if tokens.take("or") {
        Manner::Alternative
    } else {
        Manner::Plain
    };
    if manner == Manner::Alternative || tokens.is_at("/") {
        tokens.expect("/")?;
        let call = call(tokens)?;
        tokens.expect("/")?;
        return Ok(Statement::Call(call, manner));
    }
    let entity = tokens.name("an entity, a call or `end`")?;
    if entity.text == "rule" && !tokens.is_at(".") && tokens.is_before(":") {
        return Err(entity.error("a rule cannot stand in the path").help("move it before `path`, which comes last"));
    }
    if manner == Manner::Plain && tokens.take(".") {
        return assignment(tokens, Holder::Latest(entity));
    }
    Ok(Statement::Make(entity, manner))
}

fn binding(tokens: &mut Tokens<'_>) -> Result<Statement, TextError> {
    tokens.expect("^")?;
    let name = tokens.name("a name for the instance")?;
    tokens.expect("=")?;
    let binding = if tokens.take("$") {
        let template = tokens.name("a template's name")?;
        tokens.expect(".")?;
        InstanceSource::Reference { template, name: tokens.name("a reference parameter")? }
    } else if tokens.take("@") {
        InstanceSource::Parameter(tokens.parameter()?)
    } else if tokens.take("^") {
        InstanceSource::Named(tokens.name("an instance's name")?)
    } else {
        InstanceSource::Entity(tokens.name("an entity, `@parameter` or `$template.reference`")?)
    };
    tokens.expect("%")?;
    Ok(Statement::Bind(name, binding))
}

fn assignment(tokens: &mut Tokens<'_>, holder: Holder) -> Result<Statement, TextError> {
    let names = tokens.list("|", |tokens| tokens.name("an attribute's name"))?;
    if !tokens.take("=") && !tokens.take("->") {
        return Err(tokens.expected("`=` or `->`"));
    }
    Ok(Statement::Set { holder, names, value: operand(tokens)? })
}

/// `name(argument=operand, …)`, of a template or a check.
pub fn call(tokens: &mut Tokens<'_>) -> Result<Call, TextError> {
    let mut call = Call { name: tokens.name("a name")?, arguments: Vec::new(), passes_rest: false };
    tokens.expect("(")?;
    while !tokens.take(")") {
        if tokens.take("...") {
            call.passes_rest = true;
        } else {
            let name = tokens.parameter()?;
            tokens.expect("=")?;
            call.arguments.push((name, operand(tokens)?));
        }
        if !tokens.take(",") && !tokens.is_at(")") {
            return Err(tokens.expected("`,` or `)`"));
        }
    }
    Ok(call)
}

fn operand(tokens: &mut Tokens<'_>) -> Result<Operand, TextError> {
    if tokens.take("@") {
        return Ok(Operand::Parameter(tokens.parameter()?));
    }
    if tokens.take("^") {
        return Ok(Operand::Instance(tokens.name("an instance's name")?));
    }
    let strictness = if tokens.take("only") {
        Strictness::Only
    } else if tokens.take("prefer") {
        Strictness::Preferred
    } else if tokens.is_at_text() {
        Strictness::Required
    } else {
        return Err(tokens.expected("`'text'`, `@parameter` or `^instance`"));
    };
    Ok(Operand::Fixed(tokens.text()?, strictness))
}
