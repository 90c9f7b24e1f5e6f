//! The findings about one class name. They read the same in a data set and in a call.

use super::repairs::Meant;
use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::{Code, Finding, Severity, one_of, quoted, with_article};
use crate::rdl::{ClassId, LibraryId, ReferenceData, STD};
use crate::template::plan::Restrictions;

/// Searching costs a pass over all classes, so a file of a million unknown names is spared it after the first few.
pub const MOST_SUGGESTIONS: usize = 1000;

/// Where the class is in another library, each form says in its own way how to name that.
pub fn unknown_class(span: Span, name: &str, library: LibraryId, meant: Meant, rdl: &ReferenceData) -> Finding {
    let urn = rdl.urn(library);
    let mut message = format!("{urn} has no class {}", quoted(name));
    let home = |class: ClassId| rdl.urn(rdl.home(class));
    let help = match meant {
        Meant::Elsewhere(class) => {
            message += &format!(", but {} has", home(class));
            format!("name the library {}", home(class))
        }
        Meant::Due(class) => format!("write {}, which is due here", rdl.name(class)),
        Meant::Similar(class) if rdl.lookup(library, rdl.name(class)) != Some(class) => {
            format!("did you mean {}, of {}?", rdl.name(class), home(class))
        }
        Meant::Slip(class) | Meant::Similar(class) => format!("did you mean {}?", rdl.name(class)),
        Meant::Nothing => {
            "`plcs rdl search` finds a class; one of your own belongs in your own library, loaded with --rdl".to_owned()
        }
    };
    Finding { identity: Some(format!("{urn} {name}")), ..Finding::new(Code::UnknownClass, span, message).help(help) }
}

pub fn without_name(span: Span, written: &str, urn: &str) -> Finding {
    let finding =
        Finding::new(Code::UnknownClass, span, "this class has no name, so it says nothing of what it classifies");
    Finding { identity: Some(format!("{urn} {written}")), ..finding }.help("write its name").severity(Severity::Warning)
}

/// For a name in a branch that its library does not list in full.
pub fn unlisted(finding: Finding, restrictions: &Restrictions, rdl: &ReferenceData) -> Finding {
    let branch = restrictions.describe(rdl);
    finding.help(format!(
        "the library does not list every {branch}, so this one could not be checked; --rdl loads one that has it"
    ))
}

/// Also returns the library that its URN is a slip for.
pub fn unknown_library<'r>(span: Span, urn: &str, rdl: &'r ReferenceData) -> (Finding, Option<&'r str>) {
    let message = format!("the library {} is not loaded, so its classes could not be checked", quoted(urn));
    let finding = Finding { identity: Some(urn.to_owned()), ..Finding::new(Code::UnknownLibrary, span, message) };
    let meant = rdl.libraries().map(|library| rdl.urn(library)).find(|known| suggest::is_slip(urn, known));
    let help = match meant {
        Some(meant) => format!("did you mean {meant}? If not, load the library with --rdl FILE"),
        None => {
            format!("load it with --rdl FILE, or with --rdl {}=FILE if the file does not name itself so", quoted(urn))
        }
    };
    (finding.help(help), meant)
}

/// For a class's IRI that is a bare name, or a library whose URN is empty.
pub fn without_library(finding: Finding, written: &str) -> Finding {
    let message = format!("{} names no library, so its classes could not be checked", quoted(written));
    Finding { message, ..finding }
        .help(format!("the standard library is {STD}; in PLCSlib a class is an IRI, as in {STD}#Unit"))
}

pub fn respelt(span: Span, name: &str, class: ClassId, rdl: &ReferenceData) -> Finding {
    let proper = rdl.name(class);
    let finding = Finding::new(Code::Spelling, span, format!("the class {} is spelt with spaces", quoted(name)));
    Finding { identity: Some(proper.to_owned()), ..finding }.help(format!("write {proper}"))
}

pub fn deprecated(span: Span, class: ClassId, rdl: &ReferenceData) -> Finding {
    let (name, urn) = (rdl.name(class), rdl.urn(rdl.home(class)));
    let finding = Finding::new(Code::Deprecated, span, format!("{urn} marks the class {name} as deprecated"));
    let help = format!("`plcs rdl show {name}` gives its notes, and the classes near it");
    Finding { identity: Some(format!("{urn} {name}")), ..finding }.help(help)
}

/// `place` is what the class is to the record, as in `its identifier class`.
pub fn not_a_subclass(
    span: Span,
    record: &str,
    place: &str,
    class: ClassId,
    allowed: &Restrictions,
    rdl: &ReferenceData,
) -> Finding {
    let (name, allowed) = (rdl.name(class), allowed.describe(rdl));
    let reason = match rdl.parents(class).first() {
        Some(parent) => format!("that is a kind of {}, not of {allowed}", rdl.name(*parent)),
        None => format!("that is no kind of {allowed}"),
    };
    Finding::new(Code::NotASubclass, span, format!("{record} has {name} as {place}: {reason}")).label(name)
}

/// The class to take: the one that is due, or else how to find one.
pub fn choice(due: Option<ClassId>, allowed: &Restrictions, rdl: &ReferenceData) -> String {
    match (due, allowed.choices(rdl)) {
        (Some(class), _) => format!("the class {}", rdl.name(class)),
        (None, Some([only])) => format!("one of the classes that `plcs rdl tree {}` lists", rdl.name(*only)),
        (None, _) => format!("the class {}, or a subclass", allowed.describe(rdl)),
    }
}

pub fn wrong_entity(span: Span, class: &str, item: &str, entities: &[&str]) -> Finding {
    let due = one_of(entities.iter().map(|entity| with_article(entity)));
    Finding::new(Code::WrongEntity, span, format!("the class {class} is put on {item}, which it does not describe"))
        .help(format!("{class} describes {due}; classify that record instead"))
}
