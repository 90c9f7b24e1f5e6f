//! Reads the rules of a built-in model, each with its plain wording, into that model's declarations.

use crate::base::text::TextError;
use crate::step::schema::express::{Parsed, Parser};
use crate::step::schema::model::Wording;
use crate::step::schema::syntax::{
    Algorithm, Declarations, EntityDecl, Expr, Form, GlobalRule, Name, Operator, OriginDecl, UniqueRule, WhereRule,
};

pub fn add_rules<'a>(model: &mut Declarations<'a>, text: &'a str) -> Parsed<()> {
    let parser = &mut super::versioned(text)?;
    while !parser.is_at_end() {
        if let Some(function) = parser.routine(model)? {
            model.routines.push(function);
            continue;
        }
        let (sort, owner) = (parser.any_word().unwrap_or_default(), parser.name()?);
        let label = parser.after(".", Parser::name)?.map(|label| label.text.to_owned());
        match sort.text {
            "rule" => rules_of(model, owner)?.push(where_rule(parser, label)?),
            "global" => {
                parser.expect("for")?;
                let (entities, rules) = (vec![parser.name()?], vec![where_rule(parser, label)?]);
                model.rules.push(GlobalRule { name: owner, entities, body: Algorithm::default(), rules });
            }
            "key" => {
                parser.expect(":")?;
                let attributes = parser.separated(",", Parser::attribute_name)?;
                entity(model, owner)?.keys.push(UniqueRule { label, attributes, wording: Some(wording(parser)?) });
            }
            "inverse" => {
                let mut attributes = entity(model, owner)?.attributes.iter_mut();
                match attributes.find(|it| Some(it.name.name.text) == label.as_deref()).map(|it| &mut it.origin) {
                    Some(OriginDecl::Inverse(_, known)) => *known = Some(wording(parser)?),
                    _ => return Err(TextError::at(owner.span, "this entity has no such inverse")),
                }
            }
            "exclude" => {
                parser.expect(":").and_then(|()| parser.expect("{"))?;
                let entities = super::names(parser);
                let wording = parser.expect("}").and_then(|()| wording(parser))?;
                let rule = |(entity, number): (Name<'a>, usize)| WhereRule {
                    label: Some(format!("wr{number}")),
                    condition: is_not_a(entity),
                    wording: Some(Wording { message: wording.message.replace("{}", entity.text), ..wording.clone() }),
                };
                rules_of(model, owner)?.extend(entities.into_iter().zip(1..).map(rule));
            }
            _ => return Err(TextError::at(sort.span, "expected rule, global, key, inverse, exclude or a function")),
        }
    }
    Ok(())
}

fn entity<'m, 'a>(model: &'m mut Declarations<'a>, name: Name<'_>) -> Parsed<&'m mut EntityDecl<'a>> {
    model.entities.iter_mut().find(|it| it.name.text == name.text).ok_or_else(|| name.unknown("entity", []))
}

fn rules_of<'m, 'a>(model: &'m mut Declarations<'a>, owner: Name<'_>) -> Parsed<&'m mut Vec<WhereRule<'a>>> {
    match model.types.iter().position(|it| it.name.text == owner.text) {
        Some(index) => Ok(&mut model.types[index].rules),
        None => entity(model, owner).map(|entity| &mut entity.rules),
    }
}

fn where_rule<'a>(parser: &mut Parser<'a>, label: Option<String>) -> Parsed<WhereRule<'a>> {
    parser.expect(":")?;
    Ok(WhereRule { label, condition: parser.expression()?, wording: Some(wording(parser)?) })
}

fn wording(parser: &mut Parser<'_>) -> Parsed<Wording> {
    let mut text = |word| parser.expect(word).and_then(|()| parser.string());
    let wording = Wording { message: text("says")?, help: text("help")? };
    parser.expect(";").map(|()| wording)
}

/// `NOT ('entity' IN TYPEOF(SELF))`
fn is_not_a(entity: Name<'_>) -> Expr<'_> {
    let node = |form| Expr { form, text: entity.text, span: entity.span, height: 1 };
    let types = node(Form::Call("TYPEOF".into(), vec![node(Form::Name("SELF".into()))]));
    let is_a = Form::Operation(Operator::In, Box::new([node(Form::String(entity.text.to_owned())), types]));
    node(Form::Not(Box::new(node(is_a))))
}
