//! Words the faults of structure, and guesses what an unknown name was meant to be.

use super::model::{Content, Member, Model, Role, Type, WrittenAs};
use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::{Code, Finding, one_of, quoted, with_article};
use crate::step::forms::xml::{Element, Name, Namespace, Text, notation};

/// Renaming an element rewrites all that is between its tags, which may be the whole file.
const LONGEST_FIX: usize = 4096;

/// `LocationAssignment l2`, as the data set will describe it.
fn described(element: &Element<'_>) -> String {
    let uid = element.attribute(Namespace::NONE, "uid");
    uid.map_or_else(|| element.name.local.to_owned(), |uid| format!("{} {}", element.name.local, uid.text.trim()))
}

/// The member that an unknown name probably stands for.
#[derive(Clone, Copy)]
pub struct Guess {
    pub position: usize,
    /// The content can be checked as that member's, with no risk of a flood.
    pub is_sure: bool,
    /// The type that the name itself gives.
    pub subtype: Option<&'static Type>,
}

pub fn unknown_name(
    model: &'static Model,
    source: &str,
    owner: &'static Type,
    place: WrittenAs,
    name: Name<'_>,
) -> (Finding, Option<Guess>) {
    let (written, span) = (name.local, name.local_span());
    let sort = if place == WrittenAs::Attribute { "attribute" } else { "element" };
    let message = format!("{} has no {sort} {}", owner.name, quoted(written));
    let finding = Finding::new(Code::UnknownEntity, span, message).aspect(written);
    let members = || owner.members_in(place);
    if let Some(ty) = model.named(written).filter(|_| place == WrittenAs::Element) {
        let admits = |member: &Member| model.nested_type(member).is_some_and(|nested| model.is_a(ty, nested.index));
        if let Some((position, member)) = members().find(|(_, member)| admits(member)) {
            let help = format!(
                "write <{0} xsi:type=\"{1}:{written}\">, with {1} the prefix of {2}",
                member.name, model.prefix, model.title
            );
            return (finding.help(help), Some(Guess { position, is_sure: true, subtype: Some(ty) }));
        }
        let wraps = |nested: &Type| nested.role == Role::Wrapper && nested.members.iter().any(admits);
        if let Some((position, member)) = members().find(|(_, member)| model.nested_type(member).is_some_and(wraps)) {
            let help = format!("put it inside <{}>", member.name);
            return (finding.help(help), Some(Guess { position, is_sure: false, subtype: None }));
        }
        return (finding.help(format!("{} belongs elsewhere: move it, or remove it", with_article(written))), None);
    }
    match suggest::nearest_by(written, members(), |(_, member)| member.name) {
        Some((position, member)) => {
            let guess = Guess { position, is_sure: suggest::is_slip(written, member.name), subtype: None };
            let (span, replacement) = (notation::XML.rewrite)(source, span, member.name);
            let mut finding = finding.help(format!("did you mean {}?", member.name));
            if guess.is_sure && replacement.len() <= LONGEST_FIX {
                finding = finding.unsafe_patch(span, replacement);
            }
            (finding, Some(guess))
        }
        None if (1..=8).contains(&members().count()) => {
            (finding.help(format!("it may have {}", one_of(members().map(|(_, member)| member.name)))), None)
        }
        None => (finding.help(format!("remove it: the {} model has no place for it", model.title)), None),
    }
}

/// `due` is the namespace of the member of that name.
pub fn foreign_name(model: &Model, name: Name<'_>, uri: &str, due: &str) -> Finding {
    let shown =
        |uri: &str| if uri.is_empty() { "no namespace".to_owned() } else { format!("the namespace {}", quoted(uri)) };
    let why = if model.accepts(uri, model.namespace()) || uri.is_empty() {
        "which the XSD does not allow here".to_owned()
    } else {
        format!("which is not {}'s", model.title)
    };
    Finding::new(Code::UnknownEntity, name.span, format!("{} is in {}, {why}", quoted(name.local), shown(uri)))
        .aspect(name.local)
        .help(format!("write it in {}, or remove it", shown(due)))
}

/// Also returns the type to read the element as, if any is likely.
pub fn wrong_subtype(
    model: &'static Model,
    declared: &'static Type,
    name: &str,
    span: Span,
) -> (Finding, Option<&'static Type>) {
    let subtypes = || model.types.iter().filter(|ty| ty.role != Role::Wrapper && model.is_a(ty, declared.index));
    let choice = || match subtypes().count() {
        1 => format!("remove xsi:type: {} has no subtypes", declared.name),
        2..=8 => format!("write {}", one_of(subtypes().map(|ty| ty.name))),
        _ => format!("write {}, or one of its subtypes", declared.name),
    };
    if model.named(name).is_some() {
        let message = format!("xsi:type names {name}, which is not a kind of {}", declared.name);
        return (Finding::new(Code::WrongType, span, message).help(choice()), None);
    }
    let finding = Finding::new(Code::UnknownEntity, span, format!("{} has no type {}", model.title, quoted(name)));
    match suggest::nearest_by(name, subtypes(), |ty| ty.name) {
        Some(meant) if suggest::is_slip(name, meant.name) => {
            let local = Span { start: span.end.saturating_sub(name.len() as u32).max(span.start), ..span };
            (finding.help(format!("did you mean {}?", meant.name)).unsafe_patch(local, meant.name), Some(meant))
        }
        _ => (finding.help(choice()), None),
    }
}

pub fn foreign_type(model: &Model, written: &Text<'_>) -> Finding {
    Finding::new(
        Code::UnknownEntity,
        written.span,
        format!("the type {} is not in {}'s namespace", quoted(&written.text), model.title),
    )
    .help(format!("bind its prefix to {}", model.namespace()))
}

pub fn untyped_container(model: &Model, container: &Type, element: &Element<'_>) -> Finding {
    Finding::new(Code::MissingValue, element.span, "DataContainer has no xsi:type, so it can hold nothing")
        .help(format!("add xsi:type=\"{0}:{1}\" xmlns:{0}=\"{2}\"", model.prefix, container.name, container.namespace))
}

pub fn is_abstract(model: &Model, element: &Element<'_>, ty: &Type) -> Finding {
    let concrete = model.types.iter().filter(|it| !it.is_abstract && model.is_a(it, ty.index));
    Finding::new(
        Code::Abstract,
        element.span,
        format!("{} is of the type {}, which is abstract", described(element), ty.name),
    )
    .help(format!("name a subtype with xsi:type, such as {}", one_of(concrete.take(8).map(|it| it.name))))
}

pub fn out_of_order(element: &Element<'_>, child: &Element<'_>, previous: &Member) -> Finding {
    let (name, previous) = (child.name.local, previous.name);
    let message = format!("{name} is out of order in {}: it belongs before {previous}", described(element));
    Finding::new(Code::UnknownEntity, child.name.span, message)
        .aspect(name)
        .help(format!("the XSD fixes the order of elements: move {name} up, or {previous} down"))
}

pub fn tolerated(element: &Element<'_>) -> Finding {
    let message = format!("the XSD does not allow {} directly in the DataContainer", with_article(element.name.local));
    Finding::new(Code::Nonconforming, element.name.span, message)
        .help("it is read here, as are any others; for other tools, define it inside a PersonOrganizationInPosition")
}

fn alternatives(ty: &Type, choice: usize) -> String {
    let names = || ty.members.iter().filter(|it| it.choice == Some(choice as u16)).map(|it| it.name);
    if names().count() <= 8 { one_of(names()) } else { format!("elements such as {}", one_of(names().take(3))) }
}

pub fn too_few_choices(element: &Element<'_>, ty: &Type, choice: usize) -> Finding {
    let min = ty.choices[choice].min;
    let (code, lack) = if min > 1 {
        (Code::Aggregate, format!("needs {min} or more of"))
    } else {
        (Code::MissingValue, "has no".into())
    };
    Finding::new(code, element.span, format!("{} {lack} {}", described(element), alternatives(ty, choice)))
        .aspect(element.name.local)
        .help("add one of them")
}

pub fn too_many_choices(element: &Element<'_>, ty: &Type, choice: usize, extra: &Element<'_>) -> Finding {
    let message =
        format!("{} has more than {} of {}", described(element), ty.choices[choice].max, alternatives(ty, choice));
    Finding::new(Code::Aggregate, extra.span, message).aspect(element.name.local).help("remove this one")
}

pub fn stray_attribute(element: &Element<'_>, name: Name<'_>, source: &str) -> Finding {
    let message = format!("{} may not have {}", element.name.local, name.span.of(source));
    Finding::new(Code::UnknownEntity, name.span, message).aspect(name.local).help("remove it")
}

pub fn too_few(element: &Element<'_>, member: &Member, count: u32) -> Finding {
    let (owner, name) = (described(element), member.name);
    let finding = match member.place {
        WrittenAs::Attribute => {
            Finding::new(Code::MissingValue, element.span, format!("{owner} has no attribute {name}"))
                .help(format!("add {name}=\"…\""))
        }
        _ if count == 0 => Finding::new(Code::MissingValue, element.span, format!("{owner} has no {name}"))
            .help(format!("add {}", example(member))),
        _ => Finding::new(
            Code::Aggregate,
            element.span,
            format!("{owner} has {count} {name}, and needs {} or more", member.min),
        )
        .help(format!("add {}", example(member))),
    };
    finding.aspect(name)
}

fn example(member: &Member) -> String {
    let name = member.name;
    if member.content == Content::Reference {
        format!("<{name} uidRef=\"…\"/>")
    } else {
        format!("<{name}>…</{name}>")
    }
}

pub fn too_many(model: &Model, element: &Element<'_>, member: &Member, extra: &Element<'_>) -> Finding {
    let is_wrapper = model.nested_type(member).is_some_and(|nested| nested.role == Role::Wrapper);
    let help = if is_wrapper {
        format!("move what this one holds into the first {}", member.name)
    } else {
        "remove this one".into()
    };
    Finding::new(
        Code::Aggregate,
        extra.span,
        format!("{} has more than {} {}", described(element), member.max, member.name),
    )
    .aspect(member.name)
    .help(help)
}

pub fn stray_text(element: &Element<'_>, ty: &Type, text: &Text<'_>) -> Finding {
    let help = match ty.members.first() {
        _ if text.is_blank() => "remove the space: this element must be empty".to_owned(),
        Some(member) if ty.name == "Reference" => format!("write <{} {}=\"…\"/>", element.name.local, member.name),
        Some(member) if ty.role == Role::Wrapper => format!("it holds only elements, such as {}", example(member)),
        _ => "remove the text: this element holds only elements".to_owned(),
    };
    Finding::new(Code::WrongType, text.span, format!("{} holds the text {}", described(element), quoted(&text.text)))
        .help(help)
}

pub fn part_of_a_value(element: &Element<'_>, part: Name<'_>) -> Finding {
    let message = format!("{} holds a plain value, and has no {}", element.name.local, quoted(part.local));
    Finding::new(Code::UnknownEntity, part.span, message)
        .aspect(part.local)
        .help("write the value as the element's text")
}

pub fn nil_with_content(element: &Element<'_>) -> Finding {
    Finding::new(Code::WrongType, element.span, format!("{} is marked nil, but is not empty", element.name.local))
        .help("remove xsi:nil")
}
