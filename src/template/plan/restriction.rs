//! The classes that a template allows in some place. Every class, in data or in a call, is judged here.

use std::sync::OnceLock;

use super::resolution::{Resolution, split_iri};
use crate::base::suggest;
use crate::base::text::TextError;
use crate::finding::one_of;
use crate::rdl::{ClassId, ReferenceData, STD};
use crate::template::definition::Word;

/// A class must be within each of these. There are several where a parameter is passed from template to template, or
/// is tightened; with none, any class will do.
#[derive(Debug, Clone, Default)]
pub struct Restrictions(Vec<ClassRestriction>);

/// `A | B`: one of these classes, or a subclass.
#[derive(Debug, Clone, Default)]
struct ClassRestriction {
    names: Vec<String>,
    /// Those that the loaded libraries have.
    classes: Vec<ClassId>,
    /// With all their subclasses. Only an unknown name needs them.
    members: OnceLock<Vec<ClassId>>,
}

/// How a named class stands to some restrictions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ClassVerdict {
    /// It is within them, or there are none.
    Allowed,
    Outside(ClassId),
    /// The class or its library is not known, and there are restrictions.
    Unknown,
    NotGiven,
    /// A fault that is already reported hides it.
    Faulty,
}

impl Restrictions {
    /// The first name that no library has is left in `unresolved`.
    pub fn resolve(written: &[Vec<Word>], rdl: &ReferenceData, unresolved: &mut Option<TextError>) -> Self {
        Self(written.iter().map(|words| ClassRestriction::resolve(words, None, rdl, unresolved)).collect())
    }

    /// To one class and its subclasses. It is looked up in `library`, if that is given.
    pub fn to_class(
        class: &Word,
        library: Option<&str>,
        rdl: &ReferenceData,
        unresolved: &mut Option<TextError>,
    ) -> Self {
        Self(vec![ClassRestriction::resolve(std::slice::from_ref(class), library, rdl, unresolved)])
    }

    pub fn add(&mut self, further: &Self) {
        self.0.extend(further.0.iter().cloned());
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The classes that they name.
    pub fn classes(&self) -> impl Iterator<Item = ClassId> {
        self.0.iter().flat_map(|restriction| restriction.classes.iter().copied())
    }

    #[inline]
    pub fn admit(&self, class: ClassId, rdl: &ReferenceData) -> bool {
        self.0.iter().all(|restriction| restriction.admits(class, rdl))
    }

    #[inline]
    pub fn judge(&self, resolution: Resolution, rdl: &ReferenceData) -> ClassVerdict {
        match resolution {
            Resolution::Faulty => ClassVerdict::Faulty,
            Resolution::Null | Resolution::Blank => ClassVerdict::NotGiven,
            Resolution::Known(class) | Resolution::Respelt(class) if !self.admit(class, rdl) => {
                ClassVerdict::Outside(class)
            }
            Resolution::UnknownClass(_) | Resolution::UnknownLibrary if !self.is_empty() => ClassVerdict::Unknown,
            _ => ClassVerdict::Allowed,
        }
    }

    /// Whether an unknown name is that of an allowed class, but for a slip in its spelling or its library.
    pub fn admit_as_slip(&self, unknown: &str, rdl: &ReferenceData) -> bool {
        self.0.iter().all(|restriction| restriction.admits_as_slip(unknown, rdl))
    }

    /// Whether a name that its library lacks is an error here. It is not where the libraries say that they do not list
    /// all that is allowed, unless it is a slip, or another library has it.
    pub fn rule_out(&self, unknown: &str, rdl: &ReferenceData) -> bool {
        let may_be_unlisted = |restriction: &ClassRestriction| {
            restriction.is_incomplete(rdl)
                && !restriction.admits_as_slip(unknown, rdl)
                && in_any_library(unknown, rdl).is_none()
        };
        !self.0.iter().all(may_be_unlisted)
    }

    /// The classes to choose from, where one restriction says all that the others do.
    pub fn choices(&self, rdl: &ReferenceData) -> Option<&[ClassId]> {
        match self.narrowest(rdl).as_slice() {
            [only] => Some(&only.classes),
            _ => None,
        }
    }

    /// `Organization_identification_code or Organization_name`.
    pub fn describe(&self, rdl: &ReferenceData) -> String {
        let described: Vec<String> = self.narrowest(rdl).iter().map(|restriction| one_of(&restriction.names)).collect();
        described.join(", and also ")
    }

    /// Those that no other makes needless.
    fn narrowest(&self, rdl: &ReferenceData) -> Vec<&ClassRestriction> {
        let mut kept: Vec<&ClassRestriction> = Vec::new();
        for restriction in &self.0 {
            if !kept.iter().any(|earlier| earlier.implies(restriction, rdl)) {
                kept.retain(|earlier| !restriction.implies(earlier, rdl));
                kept.push(restriction);
            }
        }
        kept
    }
}

impl ClassRestriction {
    /// A name is looked up in `library`, or with none in the standard library and then in all. An IRI names its own.
    fn resolve(words: &[Word], library: Option<&str>, rdl: &ReferenceData, unresolved: &mut Option<TextError>) -> Self {
        let mut restriction = Self::default();
        for word in words {
            let in_library = |urn: &str| rdl.lookup(rdl.library(urn)?, &word.text);
            let class = match library {
                _ if word.text.contains(':') => rdl.lookup_iri(&word.text),
                Some(urn) => in_library(urn),
                None => in_library(STD).or_else(|| in_any_library(&word.text, rdl)),
            };
            if class.is_none() {
                unresolved.get_or_insert_with(|| no_such_class(word, rdl));
            }
            restriction.names.push(class.map_or(word.text.as_str(), |class| rdl.name(class)).to_owned());
            restriction.classes.extend(class);
        }
        restriction
    }

    #[inline]
    fn admits(&self, class: ClassId, rdl: &ReferenceData) -> bool {
        self.classes.iter().any(|allowed| rdl.is_a(class, *allowed))
    }

    fn admits_as_slip(&self, unknown: &str, rdl: &ReferenceData) -> bool {
        let members = self.members.get_or_init(|| rdl.classes().filter(|class| self.admits(*class, rdl)).collect());
        let mut names = self.names.iter().map(String::as_str).chain(members.iter().map(|class| rdl.name(*class)));
        names.any(|name| suggest::is_slip(split_iri(unknown).map_or(unknown, |(_, name)| name), name))
    }

    fn is_incomplete(&self, rdl: &ReferenceData) -> bool {
        self.classes.iter().any(|class| rdl.is_marked_incomplete(*class))
    }

    fn implies(&self, wider: &Self, rdl: &ReferenceData) -> bool {
        !self.classes.is_empty() && self.classes.iter().all(|class| wider.admits(*class, rdl))
    }
}

/// The name and the library of a class that is written with no library of its own, and that the default one lacks:
/// it is an IRI, or is in another.
pub fn found_elsewhere<'r>(written: &str, default_urn: &str, rdl: &'r ReferenceData) -> Option<(&'r str, &'r str)> {
    if rdl.library(default_urn).is_some_and(|library| rdl.lookup(library, written).is_some()) {
        return None;
    }
    let class = if written.contains(':') { rdl.lookup_iri(written) } else { in_any_library(written, rdl) }?;
    Some((rdl.name(class), rdl.urn(rdl.home(class))))
}

fn in_any_library(name: &str, rdl: &ReferenceData) -> Option<ClassId> {
    rdl.libraries().find_map(|library| rdl.lookup(library, name))
}

fn no_such_class(word: &Word, rdl: &ReferenceData) -> TextError {
    let error = word.unknown("class", rdl.classes().map(|class| rdl.name(class)));
    match in_any_library(&word.text, rdl) {
        Some(class) => error.help(format!("it is in {}", rdl.urn(rdl.home(class)))),
        None if error.help.is_some() => error,
        None => error.help("load its library with --rdl"),
    }
}
