//! Reads the compact form in which a built-in model is kept. `rules/ap239/README.md` describes it.

mod rules;
#[cfg(test)]
mod write;

pub use rules::add_rules;

use super::express::{Parsed, Parser};
use super::syntax::{AttributeDecl, Choices, Declarations, EntityDecl, Name, OriginDecl, TypeBody, TypeDecl};

const VERSION: &str = "1";

fn versioned(text: &str) -> Parsed<Parser<'_>> {
    let mut parser = Parser::new(text)?;
    ["version", VERSION, ";"].into_iter().try_for_each(|word| parser.expect(word))?;
    Ok(parser)
}

pub fn model(text: &str) -> Parsed<Declarations<'_>> {
    let parser = &mut versioned(text)?;
    parser.expect("model")?;
    let mut model = Declarations { name: parser.name()?, ..Declarations::default() };
    parser.expect(";")?;
    while !parser.is_at_end() {
        let is_abstract = parser.eat("abstract");
        if parser.eat("entity") {
            model.entities.push(EntityDecl { is_abstract, ..entity(parser)? });
        } else {
            model.types.push(defined_type(parser)?);
        }
    }
    Ok(model)
}

fn names<'a>(parser: &mut Parser<'a>) -> Vec<Name<'a>> {
    std::iter::from_fn(|| parser.any_word()).collect()
}

fn defined_type<'a>(parser: &mut Parser<'a>) -> Parsed<TypeDecl<'a>> {
    let (sort, name) = (parser.name()?, parser.name()?);
    parser.expect(":")?;
    let body = match sort.text {
        "select" => TypeBody::Select(Choices { based_on: None, names: names(parser) }),
        "enum" => TypeBody::Enumeration(Choices { based_on: None, names: names(parser) }),
        _ => TypeBody::Plain(parser.type_ref()?),
    };
    parser.expect(";")?;
    Ok(TypeDecl { name, body, rules: Vec::new() })
}

fn entity<'a>(parser: &mut Parser<'a>) -> Parsed<EntityDecl<'a>> {
    let mut entity = EntityDecl { name: parser.name()?, ..EntityDecl::default() };
    if parser.eat("<") {
        entity.supertypes = names(parser);
    }
    entity.subtypes = parser.after(">", Parser::subtypes)?;
    parser.expect("{")?;
    while !parser.eat("}") {
        let (name, is_optional) = (parser.attribute_name()?, parser.eat("?"));
        parser.expect(":")?;
        let ty = parser.type_ref()?;
        let origin = match () {
            () if parser.eat("=") => OriginDecl::Derived(parser.expression()?),
            () if parser.eat("via") => OriginDecl::Inverse(parser.attribute_name()?, None),
            () => OriginDecl::Explicit,
        };
        parser.expect(";")?;
        entity.attributes.push(AttributeDecl { name, renamed: None, ty, is_optional, origin });
    }
    Ok(entity)
}
