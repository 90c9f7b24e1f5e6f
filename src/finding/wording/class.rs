//! Words the facts of classes and libraries.

use super::audience::{AllowedClasses, Audience, Cell, Front};
use super::call;
use super::words::{Words, say};
use crate::base::suggest;
use crate::finding::fact::{ClassAdvice, ClassChoice, ClassFact, ClassHint, ClassRole};
use crate::finding::{one_of, quoted, with_article};

const MOST_CHOICES_SHOWN: usize = 16;

pub fn words(fact: &ClassFact, audience: Audience<'_>) -> Words {
    let front = audience.front;
    if let Some(words) = audience.cell().and_then(|cell| on_cell(fact, cell, front)) {
        return words;
    }
    match fact {
        ClassFact::UnknownClass { library, name, hint, setting, dependent } => {
            let mut message = format!("{library} has no class {}", quoted(name));
            if let ClassHint::Elsewhere { library } = hint {
                message += &format!(", but {library} has");
            }
            let setting = setting.as_ref().filter(|_| !audience.has_table());
            with_dependent(message, dependent).help(setting.map_or_else(|| find_class(hint, front), call::set))
        }
        ClassFact::Unnamed => {
            say("this class has no name, so it says nothing of what it classifies").help("write its name")
        }
        ClassFact::UnknownLibrary { urn, meant, dependent } => {
            let urn = quoted(urn);
            let help = match (meant, front) {
                (Some(meant), Front::CommandLine) => {
                    format!("did you mean {meant}? If not, load the library with --rdl FILE")
                }
                (Some(meant), Front::Page) => format!("did you mean {meant}? If not, add the library to the files"),
                (None, Front::CommandLine) => {
                    format!("load it with --rdl FILE, or with --rdl {urn}=FILE if the file does not name itself so")
                }
                (None, Front::Page) => "add the library to the files".to_owned(),
            };
            with_dependent(format!("the library {urn} is not loaded, so its classes could not be checked"), dependent)
                .help(help)
        }
        ClassFact::NoLibrary { written, standard, dependent } => with_dependent(
            format!("{} names no library, so its classes could not be checked", quoted(written)),
            dependent,
        )
        .help(format!("the standard library is {standard}; in PLCSlib a class is an IRI, as in {standard}#Unit")),
        ClassFact::GivenByLabel { label, iri } => say(format!("the class {} is given by its label", quoted(label)))
            .help(format!("refer to an ExternalOwlClass whose Class is {iri}")),
        ClassFact::SpeltWithSpaces { written, proper } => {
            say(format!("the class {} is spelt with spaces", quoted(written))).help(format!("write {proper}"))
        }
        ClassFact::Deprecated { library, name } => {
            say(format!("{library} marks the class {name} as deprecated")).help(front.choose(
                format!("`plcs rdl show {name}` gives its notes, and the classes near it"),
                "choose a class that is still in use".to_owned(),
            ))
        }
        ClassFact::NotASubclass { record, role, name, parent, allowed, advice } => {
            let role = match role {
                ClassRole::Parameter(called) => format!("its {called}"),
                ClassRole::OfRecord => "its class".to_owned(),
                ClassRole::OfPart(called) => format!("the class of its {called}"),
            };
            let reason = match parent {
                Some(parent) => format!("that is a kind of {parent}, not of {allowed}"),
                None => format!("that is no kind of {allowed}"),
            };
            let record = audience.cell().map_or(record, |cell| &cell.subject);
            say(format!("{record} has {name} as {role}: {reason}"))
                .label(name)
                .help(replace_class(advice, allowed, audience))
        }
        ClassFact::WrongEntity { name, item, entities } => {
            let due = one_of(entities.iter().map(|entity| with_article(entity)));
            say(format!("the class {name} is put on {item}, which it does not describe"))
                .help(format!("{name} describes {due}; classify that record instead"))
        }
    }
}

/// Words a class that its column does not allow, and offers the column's choices.
fn on_cell(fact: &ClassFact, cell: &Cell<'_>, front: Front) -> Option<Words> {
    let is_known = match fact {
        ClassFact::NotASubclass { .. } => true,
        ClassFact::UnknownClass { .. } | ClassFact::Unnamed => false,
        _ => return None,
    };
    let AllowedClasses { kind, names } = cell.allowed.as_ref().filter(|_| !cell.text.is_empty())?;
    let meant = suggest::nearest(cell.text, names.iter().copied());
    let mut help = match meant {
        Some(meant) => format!("did you mean {meant}?"),
        None if (1..=MOST_CHOICES_SHOWN).contains(&names.len()) => format!("write {}", one_of(names)),
        None => format!("write a kind of {kind}{}", front.choose("; `plcs rdl tree NAME` lists those of one", "")),
    };
    if is_known {
        return Some(say(format!("{}, which is no kind of {kind}", cell.statement())).help(help));
    }
    if meant.is_none() {
        let way = front.choose("--rdl loads it", "add that to the files");
        help += &format!(". One of your own needs its library: {way}, and a further column names it");
    }
    Some(say(format!("{}, which is not known", cell.statement())).help(help))
}

fn with_dependent(message: String, dependent: &Option<String>) -> Words {
    say(match dependent {
        Some(record) => format!("{message}; {record} depends on it"),
        None => message,
    })
}

fn find_class(hint: &ClassHint, front: Front) -> String {
    match hint {
        ClassHint::Elsewhere { library } => format!("name the library {library}"),
        ClassHint::Due { name } => format!("write {name}, which is due here"),
        ClassHint::Similar { name, library: Some(library) } => format!("did you mean {name}, of {library}?"),
        ClassHint::Similar { name, library: None } => format!("did you mean {name}?"),
        ClassHint::Unlisted { branch } => {
            let way = front.choose("--rdl loads one that has it", "add one that has it to the files");
            format!("the library does not list every {branch}, so this one could not be checked; {way}")
        }
        ClassHint::Nothing => front
            .choose(
                "`plcs rdl search` finds a class; one of your own belongs in your own library, loaded with --rdl",
                "a class of your own belongs in your own library, which you can add to the files",
            )
            .to_owned(),
    }
}

fn replace_class(advice: &ClassAdvice, allowed: &str, audience: Audience<'_>) -> String {
    let chosen = |choice: &ClassChoice| match (choice, audience.front) {
        (ClassChoice::Exactly(name), _) => format!("the class {name}"),
        (ClassChoice::Under(name), Front::CommandLine) => {
            let quote = if name.contains(' ') { "\"" } else { "" };
            format!("one of the classes that `plcs rdl tree {quote}{name}{quote}` lists")
        }
        (ClassChoice::Under(name), Front::Page) => format!("a kind of {name}"),
        (ClassChoice::Allowed, _) => format!("the class {allowed}, or a subclass"),
    };
    match advice {
        ClassAdvice::Set(setting) if audience.has_table() => format!("write {}", setting.value),
        ClassAdvice::Argument { choice, .. } | ClassAdvice::Reference(choice) if audience.has_table() => {
            format!("write {}", chosen(choice))
        }
        ClassAdvice::Set(setting) => call::set(setting),
        ClassAdvice::Argument { parameter, choice } => format!("give {parameter} {}", chosen(choice)),
        ClassAdvice::CodeSystem { code, choice } => {
            format!("give the code {} another code system: {}", quoted(code), chosen(choice))
        }
        ClassAdvice::OwnClassification(choice) => {
            format!("other items share this classification, so give this one its own, with {}", chosen(choice))
        }
        ClassAdvice::Reference(choice) => format!("refer instead to {}", chosen(choice)),
    }
}
