//! Words the facts of calls.

use std::fmt;

use super::audience::{Audience, Cell, Front};
use super::words::{Words, say};
use crate::finding::fact::{CallFact, CallName, Setting, UnsuitedReference, Wanted};
use crate::finding::{one_of, quoted, with_article};

pub fn words(fact: &CallFact, audience: Audience<'_>) -> Words {
    match audience.cell() {
        Some(cell) => on_cell(fact, cell),
        None => on_call(fact, audience.front),
    }
}

fn on_cell(fact: &CallFact, cell: &Cell<'_>) -> Words {
    match fact {
        CallFact::NoArgument { called, .. } => cell.lacks(called),
        CallFact::Placeholder { called, written, .. } => cell.lacks(called).note(will_not_do(written)),
        CallFact::InvalidArgument { expected, meant, .. } => {
            say(cell.statement()).help(format!("write {}", meant.as_ref().map_or(expected, |meant| &meant.value)))
        }
        _ => cell.faulty(fact.code()),
    }
}

fn will_not_do(written: &str) -> String {
    format!("{} will not do here", quoted(written))
}

fn on_call(fact: &CallFact, front: Front) -> Words {
    match fact {
        CallFact::UnknownTemplate { name, meant, hint } => {
            let otherwise = front.choose(
                "`plcs explain` lists the templates, and --rules loads your own",
                "if it is a template of your own, add its rule pack to the files",
            );
            let help = meant.as_ref().map(|meant| format!("did you mean {meant}?"));
            say(format!("there is no template {}", quoted(name)))
                .help(help.as_deref().or(hint.as_deref()).unwrap_or(otherwise))
        }
        CallFact::TemplateOfPlcslib { name } => say(format!(
            "{name} is a template of PLCSlib, whose data is XML and not calls"
        ))
        .help(front.choose("`plcs explain` lists the templates that can be called", "call a template of DEXlib")),
        CallFact::UnknownParameter { template, name, meant, is_given } => {
            let help = match (meant, front) {
                (Some(meant), _) if *is_given => format!("did you mean {meant}? The call gives that already"),
                (Some(meant), _) => format!("did you mean {meant}?"),
                (None, Front::CommandLine) => format!("`plcs explain {template}` lists its parameters"),
                (None, Front::Page) => "correct its name, or remove the argument".to_owned(),
            };
            say(format!("{template} has no parameter {}", quoted(name))).help(help)
        }
        CallFact::RepeatedArgument { call, parameter } => {
            say(format!("{call} gives {parameter} twice")).note("the first, which stands").help("remove one of them")
        }
        CallFact::NoArgument { call, called, parameters } => {
            let wanted: Vec<String> = parameters.iter().map(|parameter| format!("{parameter}='…'")).collect();
            say(format!("{call} has no {called}")).help(format!("add {}", wanted.join(", ")))
        }
        CallFact::Placeholder { call, called, parameter, written } => say(format!("{call} has no {called}"))
            .note(will_not_do(written))
            .help(format!("give the real {called} as {parameter}")),
        CallFact::InvalidArgument { call, parameter, written, expected, meant } => {
            say(format!("{call} has {} as its {parameter}", quoted(written)))
                .help(meant.as_ref().map_or_else(|| format!("write {expected}"), set))
        }
        CallFact::NoTimeZone { call, sense, hours } => say(format!("{call} gives no time zone, so UTC is assumed"))
            .help(format!("add {sense}='exact' for UTC; for an hour ahead of it, add {sense}='ahead', {hours}='1'")),
        CallFact::OffsetWithoutSense { call, sense } => say(format!("{call} has no {sense}"))
            .help(format!("add {sense}='ahead' for a time that is ahead of UTC, or {sense}='behind'")),
        CallFact::SenseWithoutOffset { call, hours } => say(format!("{call} has no {hours}"))
            .help(format!("add {hours}='1', with the hours by which your time is ahead of UTC or behind it")),
        CallFact::UnknownLabel { call, parameter, reference } => {
            let reference = quoted(reference);
            say(format!("{call} has {reference} as its {parameter}, but no call has that label"))
                .help(format!("write {} before the call that it means", reference.trim_matches('\'')))
        }
        CallFact::UnknownInstance { call, parameter, reference, has_base } => {
            let (cause, help) = if *has_base {
                ("the base has no such instance", format!("name an instance of {}", base(front)))
            } else {
                let way = front.choose("with --base FILE", "as the base in plcs.toml");
                ("there is no base to look in", format!("give the Part 21 file that holds it {way}"))
            };
            say(format!("{call} has {} as its {parameter}, but {cause}", quoted(reference))).help(help)
        }
        CallFact::UnsuitedReference { call, parameter, fault, wanted } => {
            unsuited(call, parameter, fault, wanted.as_ref(), front)
        }
    }
}

fn base(front: Front) -> &'static str {
    front.choose("the --base file", "the base file")
}

fn unsuited(
    call: &CallName,
    parameter: &str,
    fault: &UnsuitedReference,
    wanted: Option<&Wanted>,
    front: Front,
) -> Words {
    let has = |written: &str| format!("{call} has {written} as its {parameter}");
    match fault {
        UnsuitedReference::Malformed { written } => say(has(&quoted(written)))
            .help(format!("write a reference: '@1' for a labelled call, or '#65' for an instance of {}", base(front))),
        UnsuitedReference::Several { written } => {
            say(has(&quoted(written))).help("give one reference, as '@1' for a call or '#65' for an instance")
        }
        UnsuitedReference::NoSuchPart { written, offered } => {
            say(has(&quoted(written))).help(format!("write {}", one_of(offered.iter().map(|it| format!("'{it}'")))))
        }
        UnsuitedReference::LeftOut { label, part, parameters } => {
            let argument =
                |(name, is_reference): &(String, bool)| format!("{name}='{}…'", if *is_reference { "@" } else { "" });
            let arguments: Vec<String> = parameters.iter().map(argument).collect();
            say(format!("{}, but {label} has no {part}", has(label)))
                .help(format!("add {} to {label}", arguments.join(", ")))
        }
        UnsuitedReference::Other { written, found } => {
            let found = found.as_deref().map_or_else(|| "nothing to refer to".to_owned(), with_article);
            let Some(Wanted { entities, maker }) = wanted else {
                return say(format!("{}, but {written} is {found}", has(written)))
                    .help(format!("refer to something else: the schema does not let this apply to {found}"));
            };
            let entities = one_of(entities.iter().map(|entity| with_article(entity)));
            let (noun, help) = match maker {
                Some((noun, template)) => {
                    (with_article(noun), format!("refer to a call of {template}, or to {entities} of the base"))
                }
                None => (entities.clone(), format!("refer to {entities}")),
            };
            say(format!("in {call}, {parameter} must be {noun}, but {written} is {found}")).help(help)
        }
    }
}

/// `add unit='hour'`.
pub(super) fn set(Setting { parameter, literal, is_given, .. }: &Setting) -> String {
    format!("{} {parameter}={literal}", if *is_given { "write" } else { "add" })
}

impl fmt::Display for CallName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Record(record) => out.write_str(record),
            Self::Template(template) => write!(out, "this call of {template}"),
        }
    }
}
