//! The tool that writes the facts of an EXPRESS schema in the compact form, as a test that they are up to date.

use crate::source::Source;
use crate::step::schema::express::{self, on_one_line};
use crate::step::schema::syntax::{
    AttributeDecl, Declarations, EntityDecl, Expr, Form, Name, OriginDecl, Subtypes, TypeBody, TypeDecl, TypeRef,
};

const RENEW: &str = "PLCS_RENEW=1 cargo test --lib compact -- --ignored";

fn model(schema: &Declarations<'_>) -> String {
    let mut lines = vec![
        "-- The entities, attributes and types of AP239. README.md describes the form.".to_owned(),
        format!("-- Written by `{RENEW}`."),
        format!("version {};\nmodel {};\n", super::VERSION, schema.name.text),
    ];
    lines.extend(schema.types.iter().map(defined_type).chain([String::new()]));
    lines.extend(schema.entities.iter().map(entity).chain([String::new()]));
    lines.join("\n")
}

fn names(names: &[Name<'_>]) -> String {
    names.iter().map(|name| name.text).collect::<Vec<_>>().join(" ")
}

fn defined_type(declaration: &TypeDecl<'_>) -> String {
    let (sort, body) = match &declaration.body {
        TypeBody::Plain(plain) => ("type", type_ref(plain)),
        TypeBody::Enumeration(choices) => ("enum", names(&choices.names)),
        TypeBody::Select(choices) => ("select", names(&choices.names)),
    };
    format!("{sort} {}: {body};", declaration.name.text)
}

fn type_ref(ty: &TypeRef<'_>) -> String {
    match ty {
        TypeRef::Named(name) => name.text.to_owned(),
        TypeRef::String(None) => "string".to_owned(),
        TypeRef::Integer | TypeRef::Real | TypeRef::Number | TypeRef::Boolean | TypeRef::Logical => {
            format!("{ty:?}").to_lowercase()
        }
        TypeRef::Aggregate(aggregate) if !aggregate.is_unique && !aggregate.has_optional_members => {
            let bounds = aggregate.bounds.as_ref().map(|(low, high)| format!("[{}:{}]", low.text, high.text));
            format!("{}{} of {}", aggregate.kind.keyword(), bounds.unwrap_or_default(), type_ref(&aggregate.member))
        }
        _ => panic!("AP239 had no type like {ty:?}"),
    }
}

fn subtypes(constraint: &Subtypes<Name<'_>>) -> String {
    let joined = |parts: &[_], by| parts.iter().map(subtypes).collect::<Vec<_>>().join(by);
    match constraint {
        Subtypes::Entity(name) => name.text.to_owned(),
        Subtypes::OneOf(parts) => format!("oneof({})", joined(parts, ", ")),
        Subtypes::And(parts) => format!("({})", joined(parts, " and ")),
        Subtypes::AndOr(parts) => format!("({})", joined(parts, " andor ")),
    }
}

fn entity(entity: &EntityDecl<'_>) -> String {
    let mut words = Vec::from_iter(entity.is_abstract.then(|| "abstract".to_owned()));
    words.push(format!("entity {}", entity.name.text));
    words.extend((!entity.supertypes.is_empty()).then(|| format!("< {}", names(&entity.supertypes))));
    words.extend(entity.subtypes.as_ref().map(|constraint| format!("> {}", subtypes(constraint))));
    format!("{} {{{} }}", words.join(" "), entity.attributes.iter().map(attribute).collect::<String>())
}

fn attribute(attribute: &AttributeDecl<'_>) -> String {
    let owner = attribute.name.entity.map(|entity| format!("{}.", entity.text)).unwrap_or_default();
    let mark = if attribute.is_optional { "?" } else { "" };
    let origin = match &attribute.origin {
        OriginDecl::Explicit => String::new(),
        OriginDecl::Derived(expr) => format!(" = {}", derivation(expr)),
        OriginDecl::Inverse(through, _) => format!(" via {}", through.name.text),
    };
    format!(" {owner}{}{mark}: {}{origin};", attribute.name.name.text, type_ref(&attribute.ty))
}

/// No entity of AP239 inherits two attributes of one name, so none needs its group.
fn derivation(expr: &Expr<'_>) -> String {
    match &expr.form {
        Form::Attribute(base, name) if derivation(base) == "SELF" => name.text.to_owned(),
        Form::Attribute(base, name) => format!("{}.{}", derivation(base), name.text),
        Form::Group(base, _) => derivation(base),
        _ => on_one_line(expr.text),
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_built_in_model_has_the_facts_of_the_standard() {
    let standard = Source::open("../shared/reference/ap239_arm_lf_dexlib.exp".as_ref()).unwrap();
    let facts = model(&express::parse(&standard.text).unwrap()[0]);
    let path = "rules/ap239/model.txt";
    if std::env::var_os("PLCS_RENEW").is_some() {
        std::fs::write(path, &facts).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == facts, "{path} is stale: run `{RENEW}`");
}
