//! The findings about one class name. They read the same in a data set and in a call.

use crate::finding::{Code, Finding, Severity, one_of, quoted, with_article};
use crate::rdl::{ClassId, LibraryId, ReferenceData, STD};
use crate::template::plan::Restrictions;
use crate::text::Span;
use crate::util::suggest;

/// A finding's repair is a new text for the name, which each form writes in its own way.
pub type Repairable = (Finding, Option<String>);

const ANCESTORS_SHOWN: usize = 6;

/// Searching costs a pass over all classes, so a file of a million unknown names is spared it after the first few.
pub const MOST_SUGGESTIONS: usize = 1000;

pub fn unknown_class(span: Span, name: &str, library: LibraryId, may_suggest: bool, rdl: &ReferenceData) -> Repairable {
    let urn = rdl.urn(library);
    let finding = Finding::new(Code::UnknownClass, span, format!("{urn} has no class {}", quoted(name)));
    let finding = Finding { identity: Some(format!("{urn} {name}")), ..finding };
    let elsewhere = rdl.libraries().find_map(|other| rdl.lookup(other, name));
    let nearest =
        |classes: &mut dyn Iterator<Item = ClassId>| suggest::nearest_by(name, classes, |class| rdl.name(*class));
    if let Some(class) = elsewhere {
        return (finding.help(format!("it is a class of {}; name that library", rdl.urn(rdl.home(class)))), None);
    }
    if may_suggest && let Some(class) = nearest(&mut rdl.offered(library)) {
        let meant = rdl.name(class);
        let repair = suggest::is_slip(name, meant).then(|| meant.to_owned());
        return (finding.help(format!("did you mean {meant}?")), repair);
    }
    if may_suggest && let Some(class) = nearest(&mut rdl.classes()) {
        return (finding.help(format!("did you mean {}, of {}?", rdl.name(class), rdl.urn(rdl.home(class)))), None);
    }
    let help = "`plcs rdl search` finds a class; one of your own belongs in your own library, loaded with --rdl";
    (finding.help(help), None)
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

pub fn unknown_library(span: Span, urn: &str, rdl: &ReferenceData) -> Repairable {
    let message = format!("the library {} is not loaded, so its classes could not be checked", quoted(urn));
    let finding = Finding { identity: Some(urn.to_owned()), ..Finding::new(Code::UnknownLibrary, span, message) };
    let meant = rdl.libraries().map(|library| rdl.urn(library)).find(|known| suggest::is_slip(urn, known));
    let help = match meant {
        Some(meant) => format!("did you mean {meant}? If not, load the library with --rdl FILE"),
        None => {
            format!("load it with --rdl FILE, or with --rdl {}=FILE if the file does not name itself so", quoted(urn))
        }
    };
    (finding.help(help), meant.map(str::to_owned))
}

/// For a class's IRI that is a bare name, or a library whose URN is empty.
pub fn without_library(finding: Finding, written: &str) -> Finding {
    let message = format!("{} names no library, so its classes could not be checked", quoted(written));
    Finding { message, ..finding }
        .help(format!("the standard library is {STD}; in PLCSlib a class is an IRI, as in {STD}#Unit"))
}

pub fn respelt(span: Span, name: &str, class: ClassId, rdl: &ReferenceData) -> Repairable {
    let proper = rdl.name(class);
    let finding = Finding::new(Code::Spelling, span, format!("the class {} is spelt with spaces", quoted(name)));
    (Finding { identity: Some(proper.to_owned()), ..finding }.help(format!("write {proper}")), Some(proper.to_owned()))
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
    needs: &str,
    rdl: &ReferenceData,
) -> Finding {
    let (name, ancestors) = (rdl.name(class), rdl.ancestors(class));
    // The root of all classes says nothing.
    let telling = ancestors.iter().filter(|ancestor| !rdl.parents(**ancestor).is_empty() || ancestors.len() == 1);
    let ancestors: Vec<&str> = telling.take(ANCESTORS_SHOWN).map(|ancestor| rdl.name(*ancestor)).collect();
    let finding = Finding::new(Code::NotASubclass, span, format!("{record} has {name} as {place}"));
    match ancestors.first() {
        Some(parent) => {
            let help = format!("{needs} {name} is under {}.", ancestors.join(", "));
            finding.label(format!("{name}, a kind of {parent}")).help(help)
        }
        None => finding.label(name).help(needs),
    }
}

pub fn needs(template: &str, restrictions: &Restrictions, rdl: &ReferenceData) -> String {
    format!("{template} needs {}, or a subclass.", restrictions.describe(rdl))
}

pub fn wrong_entity(span: Span, class: &str, item: &str, entities: &[&str]) -> Finding {
    let due = one_of(entities.iter().map(|entity| with_article(entity)));
    Finding::new(Code::WrongEntity, span, format!("the class {class} is put on {item}, which it does not describe"))
        .help(format!("{class} describes {due}; classify that record instead"))
}
