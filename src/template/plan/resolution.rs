//! What the name of a class comes to in the reference data.

use crate::rdl::{ClassId, LibraryId, ReferenceData};
use crate::template::definition::argument::{NULL, is_sent};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Resolution {
    Known(ClassId),
    /// Known once its spaces are underscores.
    Respelt(ClassId),
    UnknownClass(LibraryId),
    UnknownLibrary,
    /// `'/NULL'`: the sender has no class to give.
    Null,
    /// `''` or `'/IGNORE'`: the name is left out.
    Blank,
    /// The name or the library has a fault that is already reported.
    Faulty,
}

impl Resolution {
    /// Of a name in the library of a URN, or of a whole IRI, which names its own.
    pub fn of(name: &str, urn: &str, rdl: &ReferenceData) -> Self {
        if name == NULL {
            return Self::Null;
        }
        if !is_sent(name) {
            return Self::Blank;
        }
        let library = rdl.library(urn);
        if let Some(class) = library.and_then(|library| rdl.lookup(library, name)) {
            return Self::Known(class);
        }
        if split_iri(name).is_some() || rdl.lookup_iri(name).is_some() {
            return Self::of_iri(name, rdl);
        }
        let Some(library) = library else { return Self::UnknownLibrary };
        if name.contains(' ')
            && let Some(class) = rdl.lookup(library, &name.trim().replace(' ', "_"))
        {
            return Self::Respelt(class);
        }
        Self::UnknownClass(library)
    }

    pub fn of_iri(iri: &str, rdl: &ReferenceData) -> Self {
        if !is_sent(iri) || iri.ends_with(['#', ':', '/']) {
            return Self::Blank;
        }
        if let Some(class) = rdl.lookup_iri(iri) {
            return Self::Known(class);
        }
        if let Some(class) = rdl.labelled(iri.trim()) {
            return Self::Respelt(class);
        }
        if iri.contains(' ')
            && let Some(class) = rdl.lookup_iri(&iri.replace(' ', "_"))
        {
            return Self::Respelt(class);
        }
        let of_label = || rdl.labelled_library().filter(|_| !iri.contains(':'));
        rdl.library_of_iri(iri).or_else(of_label).map_or(Self::UnknownLibrary, Self::UnknownClass)
    }

    /// The URN of the library that a name was looked up in, which an IRI decides for itself.
    pub fn library<'a>(self, name: &'a str, urn: &'a str, rdl: &'a ReferenceData) -> &'a str {
        match (self, split_iri(name)) {
            (Self::Known(class) | Self::Respelt(class), Some(_)) => rdl.urn(rdl.home(class)),
            (Self::UnknownLibrary, Some((namespace, _))) => namespace,
            _ => urn,
        }
    }

    #[inline]
    pub fn class(self) -> Option<ClassId> {
        match self {
            Self::Known(class) | Self::Respelt(class) => Some(class),
            _ => None,
        }
    }
}

/// The namespace and the name, of what is written as an IRI.
pub fn split_iri(written: &str) -> Option<(&str, &str)> {
    let is_iri = ["urn:", "http://", "https://"].iter().any(|scheme| written.starts_with(scheme));
    if is_iri { written.rsplit_once(['#', '/', ':']) } else { None }
}
