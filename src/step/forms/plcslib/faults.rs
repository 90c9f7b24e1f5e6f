//! Words the faults of structure, and guesses what an unknown name was meant to be.

use super::model::{Content, MODEL, Member, Role, Type, WrittenAs};
use super::root;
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

pub fn unknown_name(source: &str, owner: &'static Type, place: WrittenAs, name: Name<'_>) -> (Finding, Option<Guess>) {
    let (written, span) = (name.local, name.local_span());
    let sort = if place == WrittenAs::Attribute { "attribute" } else { "element" };
    let message = format!("{} has no {sort} {}", owner.name, quoted(written));
    let finding = Finding::new(Code::UnknownEntity, span, message).aspect(written);
    let members = || owner.members_in(place);
    if let Some(ty) = MODEL.named(written).filter(|_| place == WrittenAs::Element) {
        let admits = |member: &Member| MODEL.nested_type(member).is_some_and(|nested| MODEL.is_a(ty, nested.index));
        if let Some((position, member)) = members().find(|(_, member)| admits(member)) {
            let help = format!("write <{} xsi:type=\"plcs:{written}\">, with plcs the prefix of PLCSlib", member.name);
            return (finding.help(help), Some(Guess { position, is_sure: true, subtype: Some(ty) }));
        }
        let wraps = |nested: &Type| nested.role == Role::Wrapper && nested.members.iter().any(admits);
        if let Some((position, member)) = members().find(|(_, member)| MODEL.nested_type(member).is_some_and(wraps)) {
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
        None => (finding.help("remove it: the PLCSlib model has no place for it"), None),
    }
}

pub fn foreign_name(name: Name<'_>, uri: &str) -> Finding {
    let message = format!("{} is in the namespace {}, which is not PLCSlib's", quoted(name.local), quoted(uri));
    Finding::new(Code::UnknownEntity, name.span, message)
        .aspect(name.local)
        .help("write it in no namespace, or remove it")
}

/// Also returns the type to read the element as, if any is likely.
pub fn wrong_subtype(declared: &'static Type, name: &str, span: Span) -> (Finding, Option<&'static Type>) {
    let subtypes = || MODEL.types.iter().filter(|ty| ty.role != Role::Wrapper && MODEL.is_a(ty, declared.index));
    let choice = || match subtypes().count() {
        1 => format!("remove xsi:type: {} has no subtypes", declared.name),
        2..=8 => format!("write {}", one_of(subtypes().map(|ty| ty.name))),
        _ => format!("write {}, or one of its subtypes", declared.name),
    };
    if MODEL.named(name).is_some() {
        let message = format!("xsi:type names {name}, which is not a kind of {}", declared.name);
        return (Finding::new(Code::WrongType, span, message).help(choice()), None);
    }
    let finding = Finding::new(Code::UnknownEntity, span, format!("PLCSlib has no type {}", quoted(name)));
    match suggest::nearest_by(name, subtypes(), |ty| ty.name) {
        Some(meant) if suggest::is_slip(name, meant.name) => {
            let local = Span { start: span.end.saturating_sub(name.len() as u32).max(span.start), ..span };
            (finding.help(format!("did you mean {}?", meant.name)).unsafe_patch(local, meant.name), Some(meant))
        }
        _ => (finding.help(choice()), None),
    }
}

pub fn foreign_type(written: &Text<'_>) -> Finding {
    Finding::new(
        Code::UnknownEntity,
        written.span,
        format!("the type {} is not in PLCSlib's namespace", quoted(&written.text)),
    )
    .help(format!("bind its prefix to {}", root::PSM))
}

pub fn untyped_container(element: &Element<'_>) -> Finding {
    Finding::new(Code::MissingValue, element.span, "DataContainer has no xsi:type, so it can hold nothing")
        .help(format!("add xsi:type=\"plcs:{}\" xmlns:plcs=\"{}\"", root::CONTAINER, root::PSM))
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

pub fn too_many(element: &Element<'_>, member: &Member, extra: &Element<'_>) -> Finding {
    let is_wrapper = MODEL.nested_type(member).is_some_and(|nested| nested.role == Role::Wrapper);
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
