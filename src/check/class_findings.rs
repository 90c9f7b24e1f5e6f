//! The findings about one class name, which are the same in a data set and in a call.

use super::repairs::Meant;
use crate::base::suggest;
use crate::base::text::Span;
use crate::finding::fact::{ClassAdvice, ClassChoice, ClassFact, ClassHint, ClassRole, Setting};
use crate::finding::{Finding, Severity};
use crate::rdl::{ClassId, LibraryId, ReferenceData, STD};
use crate::template::plan::Restrictions;

/// Searching costs a pass over all classes, so a file of a million unknown names is spared it after the first few.
pub const MOST_SUGGESTIONS: usize = 1000;

/// Says what an unknown class of a library may have been meant to be.
pub fn hint(meant: Meant, library: LibraryId, rdl: &ReferenceData) -> ClassHint {
    let (name, home) = (|class| rdl.name(class).to_owned(), |class| rdl.urn(rdl.home(class)).to_owned());
    match meant {
        Meant::Elsewhere(class) => ClassHint::Elsewhere { library: home(class) },
        Meant::Due(class) => ClassHint::Due { name: name(class) },
        Meant::Similar(class) if rdl.lookup(library, rdl.name(class)) != Some(class) => {
            ClassHint::Similar { name: name(class), library: Some(home(class)) }
        }
        Meant::Slip(class) | Meant::Similar(class) => ClassHint::Similar { name: name(class), library: None },
        Meant::Nothing => ClassHint::Nothing,
    }
}

pub fn unknown_class(
    span: Span,
    name: &str,
    urn: &str,
    hint: ClassHint,
    setting: Option<Setting>,
    dependent: Option<String>,
) -> Finding {
    let fact = ClassFact::UnknownClass { library: urn.to_owned(), name: name.to_owned(), hint, setting, dependent };
    Finding::of(fact, span).identity(format!("{urn} {name}"))
}

pub fn without_name(span: Span, written: &str, urn: &str) -> Finding {
    Finding::of(ClassFact::Unnamed, span).identity(format!("{urn} {written}")).severity(Severity::Warning)
}

/// Also returns the library that the URN is a slip for.
pub fn unknown_library<'r>(
    span: Span,
    urn: &str,
    dependent: Option<String>,
    rdl: &'r ReferenceData,
) -> (Finding, Option<&'r str>) {
    let meant = rdl.libraries().map(|library| rdl.urn(library)).find(|known| suggest::is_slip(urn, known));
    let fact = ClassFact::UnknownLibrary { urn: urn.to_owned(), meant: meant.map(str::to_owned), dependent };
    (Finding::of(fact, span).identity(urn), meant)
}

/// The library's URN is empty here, and so is the finding's identity.
pub fn without_library(span: Span, written: &str, dependent: Option<String>) -> Finding {
    Finding::of(ClassFact::NoLibrary { written: written.to_owned(), standard: STD, dependent }, span).identity("")
}

pub fn respelt(span: Span, name: &str, class: ClassId, rdl: &ReferenceData) -> Finding {
    let proper = rdl.name(class);
    if let Some(iri) = rdl.iris(class).next().filter(|_| rdl.has_label(class)) {
        return Finding::of(ClassFact::GivenByLabel { label: proper.to_owned(), iri: iri.to_owned() }, span)
            .identity(proper);
    }
    Finding::of(ClassFact::SpeltWithSpaces { written: name.to_owned(), proper: proper.to_owned() }, span)
        .identity(proper)
}

pub fn deprecated(span: Span, class: ClassId, rdl: &ReferenceData) -> Finding {
    let (name, urn) = (rdl.name(class), rdl.urn(rdl.home(class)));
    Finding::of(ClassFact::Deprecated { library: urn.to_owned(), name: name.to_owned() }, span)
        .identity(format!("{urn} {name}"))
}

pub fn not_a_subclass(
    record: String,
    role: ClassRole,
    class: ClassId,
    allowed: &Restrictions,
    advice: ClassAdvice,
    rdl: &ReferenceData,
) -> ClassFact {
    let parent = rdl.parents(class).first().map(|parent| rdl.name(*parent).to_owned());
    ClassFact::NotASubclass {
        record,
        role,
        name: rdl.name(class).to_owned(),
        parent,
        allowed: allowed.describe(rdl),
        advice,
    }
}

/// Returns the class that is due, or else the classes among which to choose.
pub fn choice(due: Option<ClassId>, allowed: &Restrictions, rdl: &ReferenceData) -> ClassChoice {
    match (due, allowed.choices(rdl)) {
        (Some(class), _) => ClassChoice::Exactly(rdl.name(class).to_owned()),
        (None, Some([only])) => ClassChoice::Under(rdl.name(*only).to_owned()),
        (None, _) => ClassChoice::Allowed,
    }
}
